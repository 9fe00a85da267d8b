import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { check, run } from "../../src/index.js";
import { totalMeasure } from "../../src/mesh/geometry.js";
import { seededRandom } from "../../src/runtime/random.js";
import { groupMeasure, meshOf } from "../model/mesh-support.js";

const DOME = "examples/field-subsidence/sand.grdecl";

const box = (cell, cells) => ({ min: cells.map(() => 0), max: cells.map(() => 1), cells, cell });
const grid = (count) => box("quadrilateral", [count, count]);
const circle = (center, radius) => [{ center, radius }];

const flow = (mesh, rest = {}) => ({
  physics: "darcy",
  mesh,
  method: { order: 1 },
  materials: [{ permeability: 1 }],
  boundaries: [{ group: "boundary", pressure: 0 }],
  solver: { method: "cholesky" },
  ...rest,
});

const measureOf = async (mesh, method = { order: 1 }) => (await check(flow(mesh, { method }))).mesh.measure;

/** All that a unit source in a group supplies leaves through the boundary. */
async function areaOf(mesh, group) {
  const materials = [{ permeability: 1 }, { group, source: 1 }];
  return -(await run(flow(mesh, { materials }))).summary.groups.boundary.inflow;
}

describe("a grid cut by curves", () => {
  it.each([
    ["in general position", [0.43, 0.52], 0.31],
    ["that touches grid lines at vertices", [0.5, 0.5], 0.25],
    ["that touches the middles of edges", [0.375, 0.375], 0.125],
    ["through vertices", [0.5, 0.5], Math.SQRT2 / 4],
    ["that touches the boundary", [0.5, 0.5], 0.5],
    ["within one cell", [0.6, 0.37], 0.02],
    ["that touches one edge from within a cell", [0.6, 0.3], 0.05],
    ["that just crosses a grid line", [0.4, 0.45], 0.2 + 1e-7],
    ["that just misses a grid line", [0.4, 0.45], 0.2 - 1e-7],
    ["that just misses vertices", [0.5, 0.5], Math.SQRT2 / 4 + 1e-8],
  ])("has the area of a circle %s", async (_, center, radius) => {
    const outline = circle(center, radius);
    const exact = Math.PI * radius ** 2;
    expect(await areaOf({ box: grid(4), cut: { regions: [{ name: "disc", outline }] } }, "disc")).toBeCloseTo(
      exact,
      10,
    );
    expect(await measureOf({ box: grid(4), cut: { outline } })).toBeCloseTo(exact, 12);
    expect(await measureOf({ box: grid(4), cut: { holes: [{ outline }] } })).toBeCloseTo(1 - exact, 12);
  });

  it.each([0.25 + 1e-9, Math.SQRT2 / 4 + 1.5e-9])(
    "closes a gap of just the tolerance, at a radius of %d",
    async (radius) => {
      const cut = { outline: circle([0.5, 0.5], radius) };
      expect(await measureOf({ box: grid(4), cut })).toBeCloseTo(Math.PI * radius ** 2, 7);
    },
  );

  it("has the areas of seeded ellipses, on any cells", async () => {
    const random = seededRandom(8);
    const backgrounds = [
      { box: grid(5) },
      { box: box("triangle", [4, 3]) },
      { voronoi: { min: [0, 0], max: [1, 1], cells: 20, seed: 2 } },
    ];
    for (let trial = 0; trial < 12; trial++) {
      const [x, y, a, b, shear] = [0.4, 0.4, 0.01, 0.01, 0].map((least) => least + 0.19 * random());
      const outline = [
        { curve: [`${x} + ${a}*cos(t) + ${shear}*sin(t)`, `${y} + ${b}*sin(t)`], t: [0, "2*pi"] },
      ];
      const mesh = { ...backgrounds[trial % 3], cut: { holes: [{ outline }] } };
      expect(await measureOf(mesh)).toBeCloseTo(1 - Math.PI * a * b, 11);
    }
  });

  it("fills the square with sound polygons under seeded curves that cross and end anywhere", () => {
    const random = seededRandom(3);
    for (let trial = 0; trial < 10; trial++) {
      const arc = () => ({
        curve: [0, 1].map(() => `${random()} + ${0.05 + 0.5 * random()}*sin(t + ${6 * random()})`),
        t: [0, 3],
      });
      const cut = {
        lines: [0, 1, 2].map(() => ({
          path: [
            [random(), random()],
            [random(), random()],
          ],
        })),
      };
      cut.lines.push({ path: [arc()] }, { path: [arc()] });
      const mesh = meshOf({ box: grid(3), cut });
      expect(totalMeasure(mesh)).toBeCloseTo(1, 12);
      expect(totalMeasure(meshOf(mesh))).toBeCloseTo(1, 12);
    }
  });

  it("names the parts between lines that cross, leave the grid, have a kink or run along edges", async () => {
    const lines = [
      { path: [{ curve: ["t", "t^2"], t: [-1, 2] }] },
      { path: [{ curve: ["t", 0.5], t: [0, 1] }] },
    ];
    const mesh = { box: grid(4), cut: { lines, parts: { corner: [0.1, 0.3] } } };
    expect(await areaOf(mesh, "corner")).toBeCloseTo((2 / 3) * 0.5 ** 1.5, 9);
    const kinked = {
      lines: [{ path: [{ curve: ["t", "0.3 + abs(t - 0.4)/2"] }] }],
      parts: { below: [0.5, 0.1] },
    };
    expect(await areaOf({ box: grid(4), cut: kinked }, "below")).toBeCloseTo(0.3 + (0.16 + 0.36) / 4, 6);
  });

  it("serves other physics as straight polygons, and can be extruded", () => {
    const cut = { regions: [{ name: "disc", outline: circle([0.5, 0.5], 0.3) }] };
    const mesh = meshOf({ box: grid(16), cut, extrude: { layers: [{ to: 2 }] } });
    expect(groupMeasure(mesh, "disc") / (2 * Math.PI * 0.09)).toBeCloseTo(0.995, 2);
  });

  it("takes an inflow over the true length of a curve, and gives the radial flow to a well", async () => {
    const cut = {
      outline: circle([0.5, 0.5], 0.47),
      holes: [{ name: "well", outline: circle([0.5, 0.5], 0.15) }],
    };
    cut.outline[0].name = "rim";
    const boundaries = [
      { group: "rim", pressure: 0 },
      { group: "well", inflow: 1 },
    ];
    const { summary } = await run(
      flow(
        { box: grid(12), cut },
        { method: { order: 3 }, boundaries, output: { probes: { near: [0.7, 0.52] } } },
      ),
    );
    expect(summary.groups.well.inflow).toBeCloseTo(0.3 * Math.PI, 12);
    expect(summary.probes.near.pressure).toBeCloseTo(0.15 * Math.log(0.47 / Math.hypot(0.2, 0.02)), 4);
  });

  it("draws the curve, and probes the right side of it", async () => {
    const mesh = { box: grid(2), cut: { regions: [{ name: "disc", outline: circle([0, 0], 0.8) }] } };
    const pressure = "x^2 + y^2 < 0.64 ? x^2 + y^2 : (x^2 + y^2 + 9*0.64)/10";
    const materials = [
      { permeability: 10, source: -4 },
      { group: "disc", permeability: 1 },
    ];
    const within = [0.799 * Math.cos(0.17), 0.799 * Math.sin(0.17)];
    const rest = {
      method: { order: 2 },
      materials,
      boundaries: [{ group: "boundary", pressure }],
      output: { probes: { within } },
    };
    const result = await run(flow(mesh, rest));
    expect(result.summary.probes.within.pressure).toBeCloseTo(0.799 ** 2, 10);
    expect(groupMeasure(result.mesh, "disc")).toBeCloseTo(0.16 * Math.PI, 3);
    expect(result.field("pressure").values.length).toBe(result.mesh.cells.kinds.length);
  });

  it.each([
    [{}, /give an outline/],
    [{ holes: [{ outline: circle([3, 3], 1) }] }, /holes\[0\].*outside the mesh/],
    [{ outline: circle([3, 3], 1) }, /nothing of the mesh/],
    [{ regions: [{ name: "xmin", outline: circle([0, 0], 1) }] }, /already has a group "xmin"/],
    [
      {
        lines: [
          {
            path: [
              [0, 0.4],
              [0.9, 0.4],
            ],
          },
        ],
        parts: { a: [0.1, 0.1], b: [0.1, 0.9] },
      },
      /no curve separates/,
    ],
    [{ holes: [{ outline: circle([0, 0], 0.5) }], parts: { a: [0.1, 0.1] } }, /parts\.a.*outside the mesh/],
  ])("refuses %j", (cut, message) => {
    expect(() => meshOf({ box: grid(3), cut })).toThrow(message);
  });
});

describe("the curves of a region", () => {
  it("are followed, unless the order is 0 or the geometry straight", async () => {
    const mesh = { region: { outline: circle([1, 2], 1), size: 0.7 } };
    expect(await measureOf(mesh)).toBeCloseTo(Math.PI, 12);
    expect(await measureOf(mesh, { order: 0, geometry: "curved" })).toBeCloseTo(Math.PI, 12);
    expect(await measureOf(mesh, { order: 0 })).toBeLessThan(3.13);
    expect(await measureOf(mesh, { order: 2, geometry: "straight" })).toBeLessThan(3.13);
  });
});

describe("a map", () => {
  const SHELL = ["(1 + x)*cos(y)*cos(z)", "(1 + x)*sin(y)*cos(z)", "(1 + x)*sin(z)"];
  const voronoi = (dim) => ({
    voronoi: { min: Array(dim).fill(0), max: Array(dim).fill(1), cells: 5, seed: 1 },
  });

  it.each([{ box: box("hexahedron", [1, 2, 2]) }, { box: box("tetrahedron", [1, 2, 2]) }, voronoi(3)])(
    "gives the volume and the area of a spherical shell on %j",
    async (source) => {
      const boundaries = [
        { group: "xmin", pressure: 0 },
        { group: "xmax", inflow: 1 },
      ];
      const { summary } = await run(
        flow({ ...source, map: SHELL }, { boundaries, method: { geometry: "curved" } }),
      );
      expect(summary.mesh.measure).toBeCloseTo((7 / 3) * Math.sin(1), 10);
      expect(summary.groups.xmax.inflow).toBeCloseTo(4 * Math.sin(1), 10);
    },
  );

  it.each([{ box: grid(2) }, { box: box("triangle", [2, 3]) }, voronoi(2)])(
    "that mirrors gives the area of a ring on %j",
    async (source) => {
      expect(await measureOf({ ...source, map: ["(1 + x)*sin(y)", "(1 + x)*cos(y)"] })).toBeCloseTo(1.5, 10);
    },
  );

  it("carries the curves of a cut", async () => {
    const mesh = {
      box: grid(3),
      cut: { outline: circle([0.5, 0.5], 0.4) },
      map: ["2*x + 1e3", "y + sin(x)"],
    };
    expect(await measureOf(mesh)).toBeCloseTo(0.32 * Math.PI, 10);
  });

  it("is not followed where it only distorts the inside", async () => {
    const mesh = { box: grid(3), map: ["x + 0.05*sin(2*pi*x)*sin(pi*y)", "y"] };
    expect((await check(flow(mesh))).method.geometry).toBeUndefined();
    expect((await check(flow(mesh, { method: { geometry: "curved" } }))).method.geometry).toBe("curved");
  });

  it("may have a kink along faces, but not within cells", async () => {
    const roof = (count) => ({ box: grid(count), map: ["x", "y*(1 + abs(x - 0.5) + x^2)"] });
    expect(await measureOf(roof(4))).toBeCloseTo(1 + 1 / 4 + 1 / 3, 12);
    const inside = { box: grid(3), map: ["x", "y*(1 + abs(x - 0.4))"] };
    expect((await check(flow(inside))).warnings.join()).toMatch(/straight sides.*kink/);
    await expect(check(flow(inside, { method: { geometry: "curved" } }))).rejects.toThrow(
      /method\.geometry.*kink/,
    );
  });

  it("is asked for in vain on a mesh without one", async () => {
    await expect(check(flow({ box: grid(2) }, { method: { geometry: "curved" } }))).rejects.toThrow(
      /no curves/,
    );
  });
});

describe("bilinear faces", () => {
  const method = { order: 1, warpedFaces: "bilinear" };
  const pillars = (cell, layers) => ({ box: box(cell, [3, 2]), extrude: { layers } });

  it("give the volume and the area under a saddle", async () => {
    const boundaries = [
      { group: "zmin", pressure: 0 },
      { group: "zmax", inflow: "1/sqrt(1 + x^2 + y^2)" },
    ];
    const { summary } = await run(
      flow(pillars("quadrilateral", [{ to: "1 + x*y" }]), { method, boundaries }),
    );
    expect(summary.mesh.measure).toBeCloseTo(1.25, 13);
    expect(summary.groups.zmax.inflow).toBeCloseTo(1, 12);
  });

  it.each([
    [
      "hexahedra",
      {
        box: box("hexahedron", [2, 2, 2]),
        map: ["x + 0.2*sin(5*y*z)", "y + 0.2*cos(4*x*z)", "z + 0.2*sin(6*x*y)"],
      },
    ],
    [
      "a layer that pinches out",
      pillars("quadrilateral", [{ to: "1 + 0.3*sin(5*x*y)" }, { to: 1.1 }, { to: 2 }]),
    ],
  ])("reproduce a linear pressure on %s", async (_, mesh) => {
    const pressure = "1 + x - 2*y + 3*z";
    const rest = {
      method: { ...method, geometry: "straight" },
      boundaries: [{ group: "boundary", pressure }],
      exact: { pressure, velocity: [-1, 2, -3] },
    };
    const { errors } = (await run(flow(mesh, rest))).summary;
    expect(errors.pressure.l2 + errors.velocity.l2).toBeLessThan(1e-11);
  });
});

it("reproduces a linear pressure on the bilinear faces of a faulted corner-point grid", async () => {
  const rest = {
    method: { order: 1, warpedFaces: "bilinear" },
    boundaries: [{ group: "boundary", pressure: "x + 2*y - z" }],
    exact: { velocity: [-1, -2, 1] },
    solver: { tolerance: 1e-12 },
  };
  const { summary } = await run(flow({ file: "dome.grdecl" }, rest), { files: () => readFileSync(DOME) });
  expect(summary.errors.velocity.l2 / Math.sqrt(summary.mesh.measure)).toBeLessThan(1e-8);
});

it("gives curved cells the same bits on any number of threads", async () => {
  const model = flow({
    box: grid(6),
    cut: { holes: [{ outline: circle([0.4, 0.5], 0.2) }] },
    map: ["x", "y + sin(x)"],
  });
  model.boundaries[0].pressure = "x*y";
  const [one, two] = [await run(model, { threads: 1 }), await run(model, { threads: 2 })];
  expect(two.summary.digest).toBe(one.summary.digest);
});

describe("a mesh with curves", () => {
  const mesh = { box: grid(4), cut: { holes: [{ name: "well", outline: circle([0.4, 0.45], 0.2) }] } };
  const boundaries = [
    { group: "well", pressure: 1 },
    { group: "xmax", pressure: 0 },
  ];

  it("is straight where it has fractures, and says so", async () => {
    const fractures = [
      {
        points: [
          [0.5, 0.1],
          [0.8, 0.9],
        ],
        aperture: 1e-3,
        permeability: 10,
      },
    ];
    const { summary } = await run(flow(mesh, { boundaries, fractures }));
    expect(summary.warnings.join()).toMatch(/straight sides, since fractures/);
    expect(summary.groups.well.inflow).toBeCloseTo(-summary.groups.xmax.inflow, 10);
  });

  it("from a map is straight where it has fractures too", async () => {
    const mapped = { box: grid(3), map: ["x", "y*(1 + x^2)"] };
    const fractures = [
      {
        points: [
          [0.5, 0.1],
          [0.8, 0.9],
        ],
        aperture: 1e-3,
        permeability: 10,
      },
    ];
    expect((await check(flow(mapped, { fractures }))).warnings.join()).toMatch(/since fractures/);
    await expect(check(flow(mapped, { fractures, method: { geometry: "curved" } }))).rejects.toThrow(
      /fractures cut straight/,
    );
  });

  it("gives another physics a flow on the straight cells that they share", async () => {
    const { mesh: _, ...given } = flow(mesh, { boundaries });
    const { summary } = await run({
      physics: "diffusion",
      mesh,
      given: { flow: given },
      materials: [{ diffusivity: 0.1, velocity: { field: "flow.velocity" } }],
      boundaries: [{ group: "well", value: 1 }],
    });
    expect(summary.given.flow.mesh.measure).toBe(summary.mesh.measure);
    expect(summary.fields.u.min).toBeCloseTo(1, 6);
  });
});
