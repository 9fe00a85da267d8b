import { describe, expect, it } from "vitest";
import { check, converge, run } from "../../src/index.js";
import { expectClose, failureOf } from "../support/assertions.js";
import { TIGHT } from "../support/models.js";
import { POLYGON_FAMILIES, POLYHEDRON_FAMILIES, polygonMesh } from "../support/polytopes.js";

const box = (cell, cells) => ({ box: { min: cells.map(() => 0), max: cells.map(() => 1), cells, cell } });
const voronoi = (dim, cells) => ({
  voronoi: { min: Array(dim).fill(0), max: Array(dim).fill(1), cells, seed: 3 },
});
const WARP = ["x + 0.3*x*(1-x)*sin(7*y*z)", "y + 0.3*y*(1-y)*cos(5*x+3*z*z)", "z + 0.3*z*(1-z)*sin(9*x*y)"];

const MESHES = [
  ["lines", 1, box("line", [3])],
  ["triangles", 2, box("triangle", [2, 3])],
  ["polygons", 2, voronoi(2, 9)],
  ["tetrahedra", 3, box("tetrahedron", [1, 2, 1])],
  ["warped hexahedra", 3, { ...box("hexahedron", [2, 2, 2]), map: WARP }],
  ["polyhedra", 3, voronoi(3, 6)],
];

const TENSOR = [
  [3, 1, 0.5],
  [1, 2, -0.4],
  [0.5, -0.4, 1],
];

/** p = sⁿ for a linear s, under a full tensor. */
function power(dim, n) {
  const slope = [1, -0.7, 0.4].slice(0, dim);
  const permeability = TENSOR.slice(0, dim).map((row) => row.slice(0, dim));
  const image = permeability.map((row) => row.reduce((sum, k, j) => sum + k * slope[j], 0) / 2);
  const s = `(1 + ${slope.map((a, i) => `${a}*${"xyz"[i]}`).join(" + ")})`;
  const along = image.reduce((sum, k, i) => sum + k * slope[i], 0);
  return {
    physics: "darcy",
    materials: [{ permeability, viscosity: 2, source: n < 2 ? 0 : `${-n * (n - 1) * along}*${s}^${n - 2}` }],
    boundaries: [
      { group: "xmax", inflow: `${n * image[0]}*${s}^${n - 1}` },
      { group: ["xmin", "ymin", "ymax", "zmin", "zmax"].slice(0, 2 * dim - 1), pressure: `${s}^${n}` },
    ],
    exact: { pressure: `${s}^${n}`, velocity: image.map((k) => `${-n * k}*${s}^${n - 1}`) },
    output: { probes: { inside: [0.3, 0.6, 0.2].slice(0, dim) } },
  };
}

describe("mixed virtual elements", () => {
  it.each(MESHES)("reproduce a velocity of their order on %s", async (_name, dim, mesh) => {
    for (const order of dim === 3 ? [0, 1, 2] : [0, 1, 3, 5]) {
      const { summary } = await run({ ...power(dim, order + 1), mesh, method: { order } });
      expect(summary.errors.velocity.l2).toBeLessThan(1e-9);
      expect(summary.errors.pressure.h1).toBeLessThan(1e-9);
      expect(summary.probes.inside.pressure).toBeCloseTo([1.3, 0.88, 0.96][dim - 1] ** (order + 1), 9);
      expect(summary.balance.largestImbalance).toBeLessThan(1e-11 * summary.balance.throughflow);
    }
  });

  it.each([
    ...Object.entries(POLYGON_FAMILIES).map((entry) => [...entry, 2]),
    ...Object.entries(POLYHEDRON_FAMILIES).map((entry) => [...entry, 3]),
  ])("pass the patch test on the family %s", async (_name, family, dim) => {
    const mesh = family(dim === 2 ? 4 : 2);
    for (const method of [{}, { family: "bdm" }, { warpedFaces: "fan", stabilization: "moments" }]) {
      const model = power(dim, method.family ? 2 : 1);
      const boundaries = [{ group: "boundary", pressure: model.exact.pressure }];
      const { summary } = await run({ ...model, boundaries, mesh, method, solver: TIGHT });
      expect(summary.errors.velocity.l2).toBeLessThan(1e-8);
    }
  });

  it("keep their order with a reaction, convection and a varying tensor", async () => {
    const model = {
      physics: "darcy",
      mesh: voronoi(2, 12),
      materials: [
        {
          permeability: [
            ["1 + x", 0.5],
            [0.5, 1],
          ],
          convection: [1, "y"],
          reaction: "2 + y",
          source: "exp(x + y)*(2*y - x)",
        },
      ],
      boundaries: [{ group: "boundary", pressure: "exp(x + y)" }],
      exact: { pressure: "exp(x + y)", velocity: ["-(0.5 + x)*exp(x + y)", "(y - 1.5)*exp(x + y)"] },
      solver: TIGHT,
    };
    for (const order of [0, 1, 3]) {
      const { levels } = await converge({ ...model, method: { order } }, { levels: 3 });
      for (const field of ["pressure", "velocity"])
        expect(levels[2].orders[field].l2).toBeGreaterThan(order + 0.8);
    }
    const { levels } = await converge({ ...model, exact: undefined, method: { order: 2 } }, { levels: 3 });
    expect(levels[2].orders.velocity.l2).toBeGreaterThan(2.7);
  });

  it("need about as many iterations on a finer grid", async () => {
    for (const order of [0, 2]) {
      const count = async (n) => {
        const changes = {
          mesh: box("triangle", [n, n]),
          method: { order },
          solver: { preconditioner: "amg" },
        };
        const model = column({ ...changes, materials: power(2, 1).materials });
        return (await run(model)).summary.solver.iterations;
      };
      expect(await count(48)).toBeLessThanOrEqual(1.35 * (await count(16)));
    }
  });
});

const column = (changes = {}) => ({
  physics: "darcy",
  mesh: box("quadrilateral", [8, 3]),
  materials: [{ permeability: 1 }],
  boundaries: [
    { group: "xmin", pressure: 1 },
    { group: "xmax", pressure: 0 },
  ],
  ...changes,
});

describe("darcy", () => {
  it("gives cell means, and reads probes and lines from the cell's polynomial", async () => {
    const lines = { across: { from: [0, 0.4], to: [1, 0.5], samples: 4 } };
    const result = await run(column({ output: { lines, probes: { near: [0.01, 0.9] } } }));
    const { values, location, components } = result.field("pressure");
    expect([location, components, result.field("velocity").components]).toEqual(["cell", 1, 2]);
    expectClose(
      values,
      values.map((_, cell) => 1 - ((cell % 8) + 0.5) / 8),
    );
    expectClose(
      result.lines.across.rows.map((row) => row[3]),
      [1, 2 / 3, 1 / 3, 0],
    );
    const { probes, fields, groups, balance, method } = result.summary;
    expectClose([probes.near.pressure, ...probes.near.velocity], [0.99, 1, 0]);
    expectClose(Object.values(fields.pressure), [1 / 16, 15 / 16, 0.5]);
    expectClose([groups.xmin.inflow, groups.xmax.inflow, balance.throughflow], [1, -1, 1]);
    expect(method).toMatchObject({ type: "mixed", order: 0, family: "rt" });
  });

  it("finds a small flow under a large hydrostatic pressure, at coordinates of map size", async () => {
    const hydrostatic = "20e6 - 1000*9.81*(z + 2000)";
    const { summary } = await run({
      physics: "darcy",
      mesh: { voronoi: { min: [5e5, 6e6, -2100], max: [5e5 + 400, 6e6 + 300, -1900], cells: 300 } },
      gravity: [0, 0, "-9.81 m/s^2"],
      materials: [{ permeability: "100 mD", viscosity: "1 cP", fluidDensity: "1000 kg/m^3" }],
      boundaries: [
        { group: "xmin", pressure: `${hydrostatic} + 10` },
        { group: "xmax", pressure: hydrostatic },
      ],
      solver: { preconditioner: "amg" },
    });
    const rate = (9.869233e-14 / 1e-3) * (10 / 400) * 300 * 200;
    expectClose([summary.groups.xmin.inflow, summary.groups.xmax.inflow], [rate, -rate], 1e-6);
    expect(summary.balance.largestImbalance).toBeLessThan(1e-8 * rate);
  });

  it("balances the little that passes a seal", async () => {
    const mesh = { ...box("triangle", [30, 30]), groups: { seal: { cells: "x > 0.4 && x < 0.6" } } };
    const materials = [{ permeability: 1 }, { group: "seal", permeability: 1e-7 }];
    const { summary } = await run(column({ mesh, materials, solver: { preconditioner: "amg" } }));
    const rate = 1 / (0.8 + 0.2e7);
    expectClose([summary.groups.xmin.inflow, summary.groups.xmax.inflow], [rate, -rate], 1e-7);
  });

  it.each([0, 1])(
    "balances beside fractures that carry 1e8 times the rock's flow, at order %i",
    async (order) => {
      const fractures = [
        [
          [0.1, 0.13],
          [0.8, 0.61],
        ],
        [
          [0.3, 0.87],
          [0.71, 0.2],
        ],
        [
          [0.85, 0.1],
          [0.93, 0.95],
        ],
      ].map((points) => ({ points, aperture: 0.01, permeability: 1e10 }));
      const model = column({ mesh: box("quadrilateral", [30, 30]), method: { order }, fractures });
      const solve = async (solver) => (await run({ ...model, solver })).summary;
      const [{ groups, balance, solver }, direct] = [
        await solve({ preconditioner: "amg" }),
        await solve({ method: "cholesky" }),
      ];
      expect(solver.iterations).toBeLessThan(100);
      expect(balance.largestImbalance).toBeLessThan(1e-8 * balance.throughflow);
      expectClose([groups.xmin.inflow, -groups.xmax.inflow], Array(2).fill(direct.groups.xmin.inflow), 1e-7);
    },
  );

  it("passes a crossing through half an aperture from either side, at the harmonic mean", async () => {
    const conduit = {
      points: [
        [0, 0.4],
        [1, 0.4],
      ],
      aperture: 0.01,
      permeability: 100,
    };
    const seal = {
      points: [
        [0.55, 0],
        [0.55, 1],
      ],
      aperture: 0.02,
      permeability: 1e-3,
    };
    const rateOf = async (...fractures) =>
      (await run(column({ materials: [{ permeability: 1e-12 }], fractures }))).summary.groups.xmin.inflow;
    expectClose(await rateOf(conduit, seal), 1, 1e-9);
    const crossing = (0.02 * (1 / 100 + 1 / 1e-3)) / 2 / 0.01;
    expectClose(await rateOf(conduit, { ...seal, normalPermeability: 1e-3 }), 1 / (1 + crossing), 1e-7);
  });

  it("gives a zero mean under inflows alone, and refuses those that do not balance", async () => {
    for (const order of [0, 2]) {
      const model = column({
        method: { order },
        materials: [{ permeability: 1, source: -2 }],
        boundaries: [{ group: "xmax", inflow: 2 }],
        exact: { pressure: "x^2 - 1/3" },
      });
      const { summary } = await run(model);
      expect(summary.warnings).toEqual([
        expect.stringMatching(/the domain is cut off from every pressure condition/),
      ]);
      expect(summary.fields.pressure.integral).toBeCloseTo(0, 12);
      expect(summary.errors.pressure.l2).toBeLessThan(order === 0 ? 0.05 : 1e-11);
    }
    for (const action of [run, check]) {
      const failure = await failureOf(() => action(column({ boundaries: [{ group: "xmax", inflow: 2 }] })));
      expect(failure).toMatchObject({
        status: 3,
        message: expect.stringMatching(/add up to 2, and nothing lets/),
      });
    }
  });

  it("sees past gravity whether a closed body's sources balance", async () => {
    const closed = (source) =>
      column({
        gravity: [0, -10],
        materials: [{ permeability: 1, fluidDensity: 1e3, source }],
        boundaries: [],
      });
    for (const source of [0, "1e-3*(x - 0.5)"]) {
      const { summary } = await run(closed(source));
      expect(summary.warnings).toHaveLength(1);
      expectClose(summary.fields.pressure.max, 1e4 / 3, 1e-7);
    }
    expect(await failureOf(() => run(closed(1e-3)))).toMatchObject({ status: 3 });
  });

  it("warns where convection outweighs the permeability, and of cells that it straightens", async () => {
    const warningsOf = async (changes) => (await run(column(changes))).summary.warnings;
    const materials = [{ permeability: [0.5, 100], convection: [24, 0] }];
    expect(await warningsOf({ materials })).toEqual([expect.stringMatching(/Péclet number of 3 at/)]);
    expect(await warningsOf({ materials, method: { order: 3 } })).toEqual([]);
    const { mesh } = await run({ physics: "diffusion", mesh: box("triangle", [2, 2]), method: { order: 2 } });
    expect(await warningsOf({ mesh })).toEqual([expect.stringMatching(/by their corners/)]);
  });

  it("names a part that is cut off", async () => {
    const square = (x) => [
      [x, 0],
      [x + 1, 0],
      [x + 1, 1],
      [x, 1],
    ];
    const mesh = polygonMesh([square(0), square(2)]);
    const faces = {
      kinds: Uint8Array.of(1),
      start: Int32Array.of(0, 2),
      nodes: mesh.cells.nodes.slice(0, 2),
    };
    const result = await run(
      column({
        mesh: { ...mesh, groups: new Map([["well", { faces }]]) },
        boundaries: [{ group: "well", pressure: 7 }],
      }),
    );
    expect(result.summary.warnings[0]).toMatch(/the part at \(2.5, 0.5\) is cut off/);
    expectClose(result.field("pressure").values, [7, 0]);
  });

  it("follows values that change with time", async () => {
    const { probes } = await run(
      column({
        materials: [{ permeability: "1 + t" }],
        boundaries: [
          { group: "xmin", inflow: "t" },
          { group: "xmax", pressure: 0 },
        ],
        time: { end: 3, step: 1 },
        output: { probes: { inlet: [0, 0.5] } },
      }),
    );
    expectClose(
      probes.rows.map((row) => row[1]),
      [0, 1 / 2, 2 / 3, 3 / 4],
    );
  });

  it("takes arrays and functions, and gives its velocity to a later model", async () => {
    const permeability = Float64Array.from({ length: 24 }, (_, cell) => (cell % 8 < 4 ? 1 : 3));
    const viscosity = async (points) => new Float64Array(points.length / 2).fill(0.5);
    const { mesh, ...flow } = column({ materials: [{ permeability, viscosity }] });
    const { summary } = await run({
      physics: "diffusion",
      mesh,
      given: { flow },
      materials: [{ velocity: { field: "flow.velocity" }, source: 3 }],
      boundaries: [{ group: ["xmin", "xmax"], value: "x" }],
      exact: { u: "x" },
    });
    expectClose(summary.given.flow.groups.xmin.inflow, 3);
    expect(summary.errors.u.l2).toBeLessThan(1e-10);
  });

  it("gives the same bits on any number of threads", async () => {
    const model = { ...power(3, 3), mesh: voronoi(3, 60), method: { order: 1 }, exact: undefined };
    const [one, three] = [await run(model, { threads: 1 }), await run(model, { threads: 3 })];
    expect(three.summary.digest).toBe(one.summary.digest);
  });

  it.each([
    [{ materials: [] }, /no entry gives permeability/],
    [
      { materials: [{ permeability: "x - 0.5" }] },
      /materials\[0\].permeability: must be positive, but is -[\d.]+ at \(/,
    ],
    [
      {
        materials: [
          {
            permeability: [
              [1, 2],
              [2, 1],
            ],
          },
        ],
      },
      /must be positive definite/,
    ],
    [{ materials: [{ permeability: 1, aperture: 1 }] }, /aperture: applies to a mesh of surfaces/],
    [{ gravity: [0, -9.81] }, /gravity: .*Give fluidDensity/],
    [
      { gravity: [0, 0, -9.81], materials: [{ permeability: 1, fluidDensity: 1 }] },
      /gravity: needs a list of 2/,
    ],
    [{ method: { family: "bdm", order: 0 } }, /bdm begins at order 1/],
    [{ method: { order: 6 } }, /method.order/],
    [{ method: { type: "fem" } }, /method.type: .*mixed/],
    [{ method: { serendipity: true } }, /method.serendipity: does not apply to type: mixed/],
    [{ initial: { pressure: 1 } }, /initial: needs time/],
    [{ adapt: { tolerance: 0.1 } }, /adapt/],
  ])("refuses %j", async (changes, message) => {
    expect(await failureOf(() => run(column(changes)))).toMatchObject({
      status: 2,
      message: expect.stringMatching(message),
    });
  });
});
