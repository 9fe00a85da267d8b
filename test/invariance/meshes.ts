/** Small meshes of a block of 40 × 30 (× 20) m, in any frame. Each has the sides xmin … zmax. */
const SIZE = [40, 30, 20];
const DIMENSIONS = { line: 1, triangle: 2, quadrilateral: 2, tetrahedron: 3, hexahedron: 3 };

const cornersOf = ({ at }, dim) => ({ min: at(0, 0, 0).slice(0, dim), max: at(...SIZE).slice(0, dim) });

export const box =
  (cell, ...cells) =>
  (frame) => ({ box: { ...cornersOf(frame, DIMENSIONS[cell]), cells, cell } });

/** Its sides stay where they were, and no two cells are alike. */
export const bent =
  (cell, ...cells) =>
  (frame) => {
    const { m } = frame;
    const [X, Y, Z] = [frame.X, frame.Y, frame.Z].map((metres, axis) => (axis < cells.length ? metres : "0"));
    const map = [
      `x + ${2.5 * m}*sin(pi*${X}/40)*cos(${Y}/17 + ${Z}/23 + 0.3)`,
      `y + ${2 * m}*sin(pi*${Y}/30)*cos(${X}/13 - ${Z}/19)`,
      `z + ${1.2 * m}*sin(pi*${Z}/20)*cos(${X}/29 + ${Y}/16)`,
    ];
    return { ...box(cell, ...cells)(frame), map: map.slice(0, cells.length) };
  };

export const voronoi = (dim, cells) => (frame) => ({
  voronoi: { ...cornersOf(frame, dim), cells, seed: 3, lloyd: 3 },
});

/** With a hole, and the line `crack`. */
export const region =
  (order = 1, size = 9) =>
  ({ m, at }) => ({
    region: {
      outline: [
        { to: at(0, 0), name: "xmin" },
        { to: at(40, 0), name: "ymin" },
        { to: at(40, 30), name: "xmax" },
        { to: at(0, 30), name: "ymax" },
      ],
      holes: [{ name: "hole", outline: [{ center: at(9.3, 21.1), radius: 4.1 * m }] }],
      lines: [{ name: "crack", path: [at(14.2, 6.3), at(33.1, 17.9)] }],
      size: size * m,
      order,
    },
  });

/** With sharp corners, lines that cross, and a size that varies. Its round numbers give many ties. */
export const drawing = (frame) => {
  const { m, at, X } = frame;
  const { outline } = region()(frame).region;
  const lines = [
    { path: [at(0, 0), at(40, 10)] },
    { path: [at(0, 0), at(40, 30)] },
    { path: [at(10, 30), at(10, 0)] },
  ];
  const regions = [{ name: "disk", outline: [{ center: at(20, 15), radius: 10 * m }] }];
  return { region: { outline, lines, regions, size: `${m}*(2 + ${X}/10)` } };
};

/** Level faces that are all warped, with neither diagonal the better. */
export const saddles = (frame) => {
  const { m, X, Y } = frame;
  return {
    ...box("hexahedron", 4, 3, 2)(frame),
    map: ["x", "y", `z - ${m}*cos(pi*${X}/10)*cos(pi*${Y}/10)`],
  };
};

/** The middle layer pinches out, which gives wedges, pyramids and tetrahedra. */
export const layers = (plane) => (frame) => {
  const { m, along, X, Y } = frame;
  const horizon = (metres) => `${along(2, 0)} + ${m}*(${metres})`;
  const layers = [
    { to: horizon(`7 + ${Y}/20`) },
    { to: horizon(`13 - ${X}/7 - ${Y}/11`) },
    { to: along(2, 20) },
  ];
  return { ...plane(frame), extrude: { from: along(2, 0), layers } };
};

/** A grid that is cut along a circle and a curve. */
export const cutGrid = (frame) => {
  const { m, at, along } = frame;
  const curve = [`${along(0, 0)} + ${m}*t`, `${along(1, 0)} + ${m}*(9 + 3*sin(t/9))`];
  const holes = [{ name: "hole", outline: [{ center: at(9.3, 21.1), radius: 4.1 * m }] }];
  return {
    ...box("quadrilateral", 5, 4)(frame),
    cut: { holes, lines: [{ path: [{ curve, t: [-1, 41] }] }] },
  };
};

export const polygonsInSpace = ({ at }) => [
  { name: "a", points: [at(0, 8, 0), at(27, 14, 0), at(27, 17, 20), at(0, 11, 20)] },
  { name: "b", points: [at(9, 1, 6), at(40, 1, 9.1), at(40, 28, 11.8), at(9, 28, 8.7)] },
];

export const network = (cell) => (frame) => ({
  network: {
    ...cornersOf(frame, 3),
    fractures: [
      ...polygonsInSpace(frame),
      { random: { count: 2, radius: [12 * frame.m, 16 * frame.m], seed: 5 } },
    ],
    keep: ["xmin", "xmax"],
    aperture: 1e-3 * frame.m,
    size: 11 * frame.m,
    cell,
  },
});

/** Leaning pillars and a fault, as the text of a file. Its sides are imin … top. */
export function cornerPointText({ at, along }) {
  const [nx, ny, nz] = [4, 2, 2];
  const [pillars, depths] = [[], []];
  for (let j = 0; j <= ny; j++) {
    for (let i = 0; i <= nx; i++) {
      const lean = i % nx === 0 ? 0 : 2 + j / 2;
      for (const [x, y, z] of [at(10 * i, 15 * j, 30), at(10 * i + lean, 15 * j, -10)])
        pillars.push(x, y, -z);
    }
  }
  for (let k = 0; k < 2 * nz; k++) {
    for (let j = 0; j < 2 * ny; j++) {
      for (let i = 0; i < 2 * nx; i++) {
        const [x, y, level] = [i, j, k].map((index) => (index + 1) >> 1);
        const drop = i >= nx ? 3 * y - 2 : 0;
        depths.push(-along(2, 20 - 10 * level + Math.sin(x + 2 * y) - drop));
      }
    }
  }
  return `SPECGRID\n${nx} ${ny} ${nz} 1 F /\nCOORD\n${pillars.join("\n")} /\nZCORN\n${depths.join("\n")} /\n`;
}

export const cornerPoint = (more) => () => ({ file: "grid.grdecl", ...more });
