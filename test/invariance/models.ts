/** Small models of every physics, in any frame. Each takes a mesh of meshes.ts, and the keys that it is to have besides. */
import { polygonsInSpace } from "./meshes.js";

function dimensionOf({ box, voronoi, region, extrude }) {
  return extrude ? 3 : region ? 2 : ((box ?? voronoi)?.min.length ?? 3);
}

/** What every model has, and what its physics needs to know of the mesh. */
const modelOf = (physics, define) => (meshIn, more) => (frame) => {
  const mesh = meshIn(frame);
  const dim = dimensionOf(mesh);
  const vector = (...components) => components.slice(0, dim);
  const upwards = (value) => [0, 0, 0].slice(0, dim).with(-1, value);
  const sides = mesh.file
    ? ["imin", "imax", "bottom", "top"]
    : ["xmin", "xmax", ...(dim === 3 ? ["zmin", "zmax"] : ["ymin", "ymax"])];
  const [left, right, base, top] = sides;
  const height = dim === 3 ? `(${frame.Z} - 20)` : `(${frame.Y} - 30)`;
  const setting = { ...frame, dim, vector, upwards, left, right, base, top, height };
  const own = define(setting);
  const {
    materials = [],
    boundaries = [],
    groups,
    ...extra
  } = (typeof more === "function" ? more(setting) : more) ?? {};
  const [inside, other] = [vector(...frame.at(23.3, 7.7, 11.9)), vector(...frame.at(36.1, 26.3, 4.7))];
  const output = { probes: { inside }, lines: { across: { from: inside, to: other, samples: 3 } } };
  return {
    physics,
    mesh: { ...mesh, groups: { east: { cells: `${frame.X} > 21.7` }, ...groups } },
    ...(!mesh.network && { output }),
    ...own,
    materials: [...own.materials, ...materials],
    boundaries: [...own.boundaries, ...boundaries],
    ...extra,
  };
};

export const diffusion = modelOf("diffusion", ({ m, s, K, X, left, right }) => ({
  materials: [
    { diffusivity: (2 * m * m) / s, source: `${K / s}*(1 - ${X}/50)`, reaction: 1e-3 / s },
    { group: "east", diffusivity: (30 * m * m) / s },
  ],
  boundaries: [
    { group: left, value: 20 * K },
    { group: right, transfer: (0.5 * m) / s, ambient: 70 * K },
  ],
}));

export const transport =
  (method, time = {}) =>
  ({ m, s, K, Y, vector }) => ({
    method,
    materials: [{ velocity: vector(3, 1, 0.5).map((speed) => (speed * m) / s) }],
    initial: { u: `${K}*(20 + ${Y})` },
    time: { end: 6 * s, step: 2 * s, theta: 0.5, ...time },
  });

export const system = modelOf("system", ({ m, s, K, vector, left, right }) => ({
  unknowns: ["u", "w"],
  materials: [
    { equation: "u", diffusivity: (2 * m * m) / s, source: K / s },
    { equation: "u", unknown: "w", reaction: 0.01 / s },
    { equation: "w", diffusivity: (5 * m * m) / s, drift: vector((0.1 * m) / s, 0, 0) },
    { equation: "w", unknown: "u", reaction: -0.02 / s },
  ],
  boundaries: [
    { group: left, equation: "u", value: K },
    { group: right, equation: "w", value: 3 * K },
  ],
}));

const rock = ({ MPa }) => [
  { young: 200 * MPa, poisson: 0.3 },
  { group: "east", young: 900 * MPa },
];

export const elasticity = modelOf("elasticity", (frame) => {
  const { m, kPa, X, upwards, base, top } = frame;
  return {
    materials: [...rock(frame), { bodyForce: upwards((-20 * kPa) / m) }],
    boundaries: [
      { group: base, displacement: 0 },
      { group: top, normalTraction: `${-10 * kPa}*${X}` },
    ],
  };
});

export const yielding =
  (model, more) =>
  ({ s, kPa }) => ({
    materials: [{ plasticity: { model, cohesion: 230 * kPa, frictionAngle: 25, dilationAngle: 20 } }],
    time: { end: s, step: s },
    ...more,
  });

export const finiteStrain =
  (more) =>
  ({ MPa, X, top }) => ({
    deformation: "finite",
    boundaries: [{ group: top, normalTraction: `${-0.5 * MPa}*${X}` }],
    ...more,
  });

/** On the group `crack`, which a box gets halfway along x. */
export const fault =
  (isBox, more) =>
  ({ m, kPa, X, left, vector }) => ({
    ...(isBox && { groups: { crack: { faces: `abs(${X} - 20) < 2.6` } } }),
    faults: [
      { group: "crack", friction: 0.2, cohesion: 5 * kPa, weakening: { friction: 0.18, distance: 0.05 * m } },
    ],
    boundaries: [{ group: left, traction: vector(150 * kPa, 0, 0) }],
    ...more,
  });

export const stokes = modelOf("stokes", ({ m, s, Pa, Y, vector, left, right, base, top }) => ({
  materials: [
    { viscosity: 3 * Pa * s, bodyForce: vector(`${(1e-3 * Pa) / m}*${Y}`, 0, 0) },
    { group: "east", drag: (0.05 * Pa * s) / (m * m) },
  ],
  boundaries: [
    { group: left, normalTraction: -2 * Pa },
    { group: right, traction: 0 },
    { group: base, velocity: 0 },
    { group: top, velocity: vector((0.5 * m) / s, 0, 0) },
  ],
}));

export const cavity = ({ left, right }) => ({ boundaries: [{ group: [left, right], velocity: 0 }] });

const water = ({ m, kg, mD, cP }) => [
  { permeability: 100 * mD, viscosity: cP, fluidDensity: (1000 * kg) / m ** 3 },
  { group: "east", permeability: 7 * mD },
];
const gravityOf = ({ m, s, upwards }) => upwards((-9.81 * m) / (s * s));

export const darcy = modelOf("darcy", (frame) => {
  const { m, day, MPa, left, right } = frame;
  return {
    gravity: gravityOf(frame),
    materials: water(frame),
    boundaries: [
      { group: left, inflow: (0.01 * m) / day },
      { group: right, pressure: MPa },
    ],
  };
});

export const fractures = (more) => (frame) => {
  const { m, mD, at, dim } = frame;
  const segments = [{ points: [at(0, 8.2), at(31, 19.3)] }, { points: [at(25.3, 3), at(17.1, 27)] }];
  const [open, sealing] = dim === 3 ? polygonsInSpace(frame) : segments;
  return {
    fractures: [
      { ...open, aperture: 1e-3 * m, permeability: 1e7 * mD },
      { ...sealing, aperture: 0.1 * m, permeability: 0.1 * mD, normalPermeability: 0.1 * mD },
    ],
    ...more,
  };
};

export const wells =
  (more) =>
  ({ m, day, MPa, at, dim }) => ({
    wells: {
      upright: {
        at: at(11.3, 11.9),
        radius: 0.05 * m,
        rate: (-0.5 * m ** dim) / day,
        bottomHolePressure: 0.1 * MPa,
      },
      ...(dim === 3 && {
        slanted: { path: [at(24, 4, 19), at(37, 26, 3)], radius: 0.05 * m, bottomHolePressure: 1.2 * MPa },
      }),
    },
    ...more,
  });

export const poroelasticity = modelOf("poroelasticity", (frame) => {
  const { m, s, kg, MPa, kPa, X, at, vector, left, right, base, top, height } = frame;
  return {
    gravity: gravityOf(frame),
    materials: [
      ...rock(frame),
      ...water(frame),
      { biot: 0.9, storage: 1e-4 / MPa, density: (2000 * kg) / m ** 3 },
    ],
    initial: {
      pressure: { hydrostatic: MPa, at: vector(...at(0, 30, 20)) },
      effectiveStress: `${10 * kPa}*${height}`,
    },
    boundaries: [
      { group: base, displacement: 0 },
      { group: top, normalTraction: `${-MPa} - ${10 * kPa}*${X}` },
      { group: right, pressure: 0.9 * MPa },
      { group: left, inflow: (1e-7 * m) / s },
    ],
    time: { end: 3000 * s, step: 1000 * s },
  };
});

const oilAndWater = ({ m, kg, cP, MPa }) => ({
  water: { density: (1020 * kg) / m ** 3, viscosity: 0.5 * cP, compressibility: 4e-4 / MPa },
  oil: { density: (850 * kg) / m ** 3, viscosity: 3 * cP, compressibility: 1e-3 / MPa },
});

export const multiphase = modelOf("multiphase", (frame) => {
  const { m, day, mD, MPa, kPa, at, along, dim, left } = frame;
  return {
    gravity: gravityOf(frame),
    fluids: oilAndWater(frame),
    curves: {
      water: {
        residuals: [0.2, 0.15],
        capillaryPressure: { model: "brooks-corey", pressure: 5 * kPa, lambda: 2 },
      },
    },
    equilibrium: { datum: along(dim - 1, 15), pressure: 20 * MPa, waterContact: along(dim - 1, 2) },
    materials: [
      { porosity: 0.25, permeability: 100 * mD },
      { group: "east", permeability: 30 * mD },
    ],
    boundaries: [{ group: left, waterInflow: (0.02 * m) / day }],
    wells: { producer: { at: at(35.3, 16.9), radius: 0.05 * m, bottomHolePressure: 19.5 * MPa } },
    time: { end: 15 * day, step: 5 * day, adaptive: false },
    nonlinear: { tolerance: 1e-9 },
  };
});

export const blackOil = (more) => (frame) => {
  const { m, kg, cP, MPa, along, dim } = frame;
  const rows = (...table) =>
    table.map(([pressure, factor, viscosity]) => [pressure * MPa, factor, viscosity * cP]);
  const live = [
    { dissolvedGas: 25, table: rows([5, 1.11, 2.2]) },
    { dissolvedGas: 100, table: rows([20, 1.31, 1.1], [30, 1.29, 1.25]) },
  ];
  const [gasContact, waterContact] = [16, 3].map((height) => along(dim - 1, height));
  return {
    fluids: {
      water: oilAndWater(frame).water,
      oil: { density: (860 * kg) / m ** 3, live },
      gas: { density: (0.85 * kg) / m ** 3, table: rows([5, 0.024, 0.014], [30, 0.004, 0.026]) },
    },
    curves: { water: { residuals: [0.2, 0.15] }, gas: { residuals: [0.03, 0.1] } },
    equilibrium: { datum: gasContact, pressure: 20 * MPa, gasContact, waterContact },
    ...more,
  };
};

export const deforming = (more) => (frame) => ({
  materials: rock(frame),
  boundaries: [
    { group: frame.base, displacement: 0 },
    { group: frame.top, normalTraction: -100 * frame.kPa },
  ],
  ...more,
});

/** Probes and a line on the faces, edges and corners of a box, where cells and the sides of a fault meet. */
export const onFaces = (more) => (frame) => {
  const place = (...metres) => frame.vector(...frame.at(...metres));
  const probes = { corner: place(20, 15, 10), edge: place(20, 10, 5), outer: place(40, 30, 20) };
  const lines = { along: { from: place(20, 0, 10), to: place(20, 30, 10), samples: 5 } };
  return { output: { probes, lines }, ...(typeof more === "function" ? more(frame) : more) };
};

export const wellsOnEdges = ({ m, MPa, at }) => ({
  wells: {
    upright: { at: at(20, 10), radius: 0.05 * m, bottomHolePressure: 2 * MPa },
    level: { path: [at(0, 20, 10), at(40, 20, 10)], radius: 0.05 * m, bottomHolePressure: 0.5 * MPa },
  },
});

export const cellsAcrossContact =
  (more) =>
  ({ MPa, along, dim }) => ({
    equilibrium: {
      datum: along(dim - 1, 15),
      pressure: 20 * MPa,
      waterContact: along(dim - 1, 6),
      levels: 5,
    },
    ...more,
  });
