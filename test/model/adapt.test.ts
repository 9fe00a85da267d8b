import { describe, expect, it } from "vitest";
import { check, converge, run } from "../../src/index.js";
import { cellCentroids } from "../../src/mesh/geometry.js";
import { groupNamed } from "../../src/mesh/groups.js";
import { uniformCells } from "../../src/mesh/cell-set.js";
import { cellKind } from "../../src/mesh/kinds.js";
import { meshFrom, pointAt } from "../../src/mesh/mesh.js";
import { markCells } from "../../src/model/adapt/marking.js";
import { summaryLines } from "../../src/node/summary-text.js";
import { Forest } from "../../src/mesh/refine/bisect/forest.js";
import { leavesOf } from "../../src/mesh/refine/bisect/leaves.js";
import { prepare } from "../../src/model/prepare.js";
import { estimateError } from "../../src/physics/estimator/residual.js";
import { Monitor } from "../../src/runtime/monitor.js";
import { openArena } from "../../src/runtime/runtime.js";
import { seededRandom } from "../../src/runtime/random.js";
import { renderReport } from "../../src/view/report.js";
import { expectSound } from "../mesh/soundness.js";
import { expectClose, failureOf } from "../support/assertions.js";
import { block, square, unitBox } from "../support/models.js";
import { meshOf } from "./mesh-support.js";

const ONCE = { tolerance: 0, maxCycles: 1 };
const spend = (maxUnknowns, more = {}) => ({ tolerance: 0, maxUnknowns, ...more });
const plate = (changes = {}) => square({ mesh: unitBox("triangle", 2), adapt: spend(200), ...changes });
const cyclesOf = async (model) => (await run(model)).summary.adapt.cycles;
const estimateOf = async (changes) => (await cyclesOf(plate({ adapt: ONCE, ...changes })))[0].estimate;

async function withPrepared(model, action) {
  const [arena, monitor] = [openArena(1), new Monitor()];
  try {
    return await action(await prepare(model, { arena, monitor, limits: {} }), { time: 0, monitor });
  } finally {
    arena.release();
  }
}

function slopeOf(cycles, errorOf) {
  const last = cycles.at(-1);
  const first = cycles.findLast(({ unknowns }) => 8 * unknowns <= last.unknowns);
  return Math.log(errorOf(last) / errorOf(first)) / Math.log(last.unknowns / first.unknowns);
}
const errorOf = ({ errors }) => errors.u.h1;

describe("the estimator", () => {
  it("has the values worked out by hand on the two halves of a square", async () => {
    const mesh = unitBox("triangle", 1);
    // u = 0, so only the source counts: Σ |E|·f²|E|/k.
    expectClose(await estimateOf({ mesh, materials: [{ source: 3, diffusivity: 2 }] }), 1.5);
    // u = xy at the corners is min(x, y): a jump of √2 along the diagonal, of length √2, with h = 1/√2.
    const boundaries = [{ group: "boundary", value: "x*y" }];
    expectClose(await estimateOf({ mesh, materials: [], boundaries }), Math.SQRT2);
    // A value that vanishes at the corners: 1/h ∫x²(1 − x)² on two sides.
    const bulge = [{ group: "boundary", value: "x*(1 - x)" }];
    expectClose(
      await estimateOf({ mesh, materials: [], boundaries: bulge }),
      Math.sqrt((2 * Math.SQRT2) / 30),
    );
  });

  it.each(["triangle", "tetrahedron"])(
    "vanishes on each %s for a solution that the elements hold",
    async (cell) => {
      const zeros = cell === "triangle" ? [] : [0];
      const layered = {
        mesh: {
          ...unitBox(cell, 2),
          groups: { right: { cells: "x > 0.5" }, sheet: { faces: "abs(x - 0.5) < 1e-9" } },
        },
        materials: [{ diffusivity: 1 }, { group: "right", diffusivity: 4 }],
        boundaries: [
          { group: "xmin", inflow: 1 },
          { group: ["xmin", "xmin"], inflow: 1 },
          { group: "sheet", inflow: 3 },
          { group: "xmax", transfer: "2 + y", ambient: 7 },
          { group: "xmax", inflow: "-5 - 6*(2 + y)" },
        ],
      };
      expect(await estimateOf(layered)).toBeLessThan(1e-12);
      const varying = {
        mesh: unitBox(cell, 2),
        materials: [
          {
            diffusivity: ["1 + x", "2 + y", ...zeros.map(() => 1)],
            velocity: [2, 1, ...zeros],
            reaction: 3,
            source: "1 + 3*(x + 2*y)",
          },
        ],
        boundaries: [
          { group: ["xmin", "ymin"], value: "x + 2*y" },
          { group: "xmax", inflow: 2 },
          { group: "ymax", inflow: 6 },
        ],
      };
      expect(await estimateOf(varying)).toBeLessThan(1e-12);
    },
  );

  it.each(["triangle", "tetrahedron"])(
    "vanishes for a linear solution on each %s with hanging nodes",
    async (cell) => {
      const forest = new Forest(meshOf(unitBox(cell, 1)), 3);
      for (let round = 0; round < 9; round++) forest.refine([0, round]);
      const { mesh, simplices, hangingIndex } = leavesOf(forest);
      const model = square({
        mesh,
        materials: [{ diffusivity: 3, reaction: 2, source: "2*(1 + x - 2*y)" }],
        boundaries: [
          { group: "xmin", value: "1 - 2*y" },
          { group: "ymin", inflow: 6 },
          { group: "ymax", inflow: -6 },
          { group: "xmax", transfer: 3, ambient: "3 - 2*y" },
        ],
      });
      const { squares, energy } = await withPrepared(model, async ({ entries, space }, moment) => {
        const u = (await run(model)).field("u").values;
        return estimateError(space.arena, { mesh, simplices, u, entries }, moment);
      });
      expect(hangingIndex).toBeGreaterThan(1);
      expect(Math.max(...squares)).toBeLessThan(1e-24);
      expectClose(energy, 15);
    },
  );

  it("is the same on a surface in space as in the plane", async () => {
    const conditions = {
      boundaries: [
        { group: "xmin", value: 1 },
        { group: "ymax", transfer: 2 },
      ],
    };
    const tilted = { ...unitBox("triangle", 3), map: ["0.6*x", "y", "0.8*x"] };
    expectClose(
      await estimateOf({ ...conditions, mesh: tilted }),
      await estimateOf({ ...conditions, mesh: unitBox("triangle", 3) }),
      1e-10,
    );
  });

  it("takes a very large transfer as it does a prescribed value", async () => {
    const given = { mesh: unitBox("triangle", 8), materials: [] };
    const stiff = await estimateOf({
      ...given,
      boundaries: [{ group: "ymin", transfer: 1e12, ambient: "sin(3*x)" }],
    });
    expectClose(
      stiff,
      await estimateOf({ ...given, boundaries: [{ group: "ymin", value: "sin(3*x)" }] }),
      0.03,
    );
  });

  it.each([1e-200, 1e200])("refuses a source of %d, whose squares cannot be held", async (source) => {
    expect((await failureOf(() => estimateOf({ materials: [{ source }] }))).status).toBe(3);
  });

  it("sums the fluxes of three sheets that meet on a line", async () => {
    // Each sheet runs from the z axis to an edge at unit distance. With 3, 0 and 0 there, the axis is at 1.
    const ends = [
      [0, 0],
      [1, 0],
      [0, 1],
      [-0.6, -0.8],
    ];
    const points = Float64Array.from(ends.flatMap((end) => [...end, 0, ...end, 1]));
    const cells = uniformCells(
      cellKind("triangle"),
      Int32Array.from([2, 4, 6].flatMap((p) => [0, p, 1, 1, p, p + 1])),
    );
    const edgesAt = (...firsts) => ({
      faces: uniformCells(cellKind("line"), Int32Array.from(firsts.flatMap((p) => [p, p + 1]))),
    });
    const groups = new Map([
      ["high", edgesAt(2)],
      ["low", edgesAt(4, 6)],
    ]);
    const mesh = { ...meshFrom(2, points, cells, groups), spaceDim: 3 };
    const boundaries = [
      { group: "high", value: 3 },
      { group: "low", value: 0 },
    ];
    expect(await estimateOf({ mesh, materials: [], boundaries })).toBeLessThan(1e-12);
    const cycles = await cyclesOf(plate({ mesh, boundaries, adapt: spend(400, { hangingIndex: 2 }) }));
    expect(slopeOf(cycles, ({ estimate }) => estimate)).toBeLessThan(-0.45);
  });

  it("sees nothing inside cells whose value is prescribed", async () => {
    const mesh = { ...unitBox("triangle", 2), groups: { left: { cells: "x < 0.5" } } };
    const materials = [{ group: "left", source: 9 }];
    const boundaries = [
      { group: "left", value: 0 },
      { group: "xmax", value: 1 },
    ];
    expect(await estimateOf({ mesh, materials, boundaries })).toBeLessThan(1e-12);
  });

  it("keeps in step with the error under varying coefficients, inflow and transfer", async () => {
    const cycles = await cyclesOf(
      plate({
        materials: [
          {
            diffusivity: "1 + x*y",
            reaction: 2,
            source: "exp(2*x)*((5*(1 + x*y) + 2 - 2*y)*cos(3*y) + 3*x*sin(3*y))",
          },
        ],
        boundaries: [
          { group: "xmin", value: "cos(3*y)" },
          { group: "ymax", inflow: "-3*(1 + x)*exp(2*x)*sin(3)" },
          { group: "xmax", transfer: 5, ambient: "exp(2)*cos(3*y)*(1 + 2*(1 + y)/5)" },
        ],
        exact: { u: "exp(2*x)*cos(3*y)" },
        adapt: spend(1000),
      }),
    );
    const ratios = cycles
      .filter(({ unknowns }) => unknowns > 50)
      .map((cycle) => cycle.estimate / errorOf(cycle));
    expect(Math.min(...ratios)).toBeGreaterThan(1);
    expect(Math.max(...ratios) / Math.min(...ratios)).toBeLessThan(1.15);
    expect(slopeOf(cycles, errorOf)).toBeCloseTo(-0.5, 1);
  });

  it("is the same part of the solution in any units", async () => {
    const inUnits = (length, k, u) =>
      cyclesOf(
        plate({
          mesh: { box: { min: [0, 0], max: [length, 0.7 * length], cells: [3, 2], cell: "triangle" } },
          materials: [{ diffusivity: k, source: (k * u) / length ** 2, reaction: (90 * k) / length ** 2 }],
          boundaries: [
            { group: "xmin", value: u },
            { group: "ymax", transfer: (40 * k) / length },
          ],
          adapt: ONCE,
        }),
      );
    expectClose((await inUnits(1e-3, 400, 1e5))[0].relative, (await inUnits(1, 1, 1))[0].relative, 1e-10);
  });
});

it("marks the fewest cells that hold the fraction", () => {
  const random = seededRandom(5);
  for (let trial = 0; trial < 50; trial++) {
    const squares = Float64Array.from({ length: 1 + trial }, () => random() ** 8);
    const fraction = trial % 10 === 0 ? 1 : random();
    const marked = markCells(squares, fraction).map((cell) => squares[cell]);
    const [sum, total] = [marked, [...squares]].map((values) => values.reduce((a, b) => a + b));
    expect(sum).toBeGreaterThanOrEqual(fraction * total * (1 - 1e-12));
    if (fraction < 1) expect(sum - Math.min(...marked)).toBeLessThan(fraction * total);
    expect(marked.length).toBe(squares.filter((square) => square >= Math.min(...marked)).length);
  }
});

describe("the loop", () => {
  it("restores the order 1/2 on an L-shape, where uniform refinement has 1/3", async () => {
    const u = "(x^2 + y^2)^(1/3)*cos(2/3*atan2(x + y, y - x))";
    const model = {
      physics: "diffusion",
      mesh: {
        region: {
          outline: [
            [0, 0],
            [1, 0],
            [1, 1],
            [-1, 1],
            [-1, -1],
            [0, -1],
          ],
          size: 0.5,
        },
      },
      boundaries: [{ group: "boundary", value: u }],
      exact: { u },
    };
    const adapted = await cyclesOf({ ...model, adapt: spend(2400) });
    const uniform = await cyclesOf({ ...model, adapt: spend(2400, { fraction: 1 }) });
    const hanging = await cyclesOf({ ...model, method: { type: "vem" }, adapt: spend(2400) });
    for (const cycles of [adapted, hanging]) {
      expect(Math.abs(slopeOf(cycles, errorOf) + 1 / 2)).toBeLessThan(0.04);
      expect(Math.abs(slopeOf(cycles, ({ estimate }) => estimate) + 1 / 2)).toBeLessThan(0.04);
    }
    expect(hanging.at(-1).hangingNodes).toBeGreaterThan(100);
    expect(Math.abs(slopeOf(uniform, errorOf) + 1 / 3)).toBeLessThan(0.04);
  });

  it("stops at the first cycle within the tolerance, and gives what a plain run on that mesh does", async () => {
    const seen = new Set();
    const output = { probes: { centre: [0.5, 0.5] } };
    const result = await run(plate({ adapt: { tolerance: 0.5 }, output }), {
      onProgress: ({ cycle }) => cycle && seen.add(cycle.index),
    });
    const { adapt, warnings, digest, probes } = result.summary;
    expect([adapt.stopped, warnings, seen.size]).toEqual(["tolerance", [], adapt.cycles.length]);
    expect(adapt.cycles.findIndex(({ relative }) => relative <= 0.5)).toBe(adapt.cycles.length - 1);
    expect((await run(square({ mesh: result.mesh, output }))).summary).toMatchObject({ digest, probes });

    const { values, location } = result.field("estimate");
    expect([location, values.length]).toEqual(["cell", result.summary.mesh.cells]);
    expectClose(Math.hypot(...values), adapt.cycles.at(-1).estimate);
    expect(summaryLines(result).join("\n")).toMatch(
      /within the tolerance[^]*cycle +cells +unknowns +estimate/,
    );
    expect(renderReport(result)).toMatch(/Adaptive cycles[^]*<svg[^]*estimate: slope/);
  });

  it.each([
    [{ maxUnknowns: 60 }, "maxUnknowns"],
    [{ maxCycles: 3 }, "maxCycles"],
  ])("keeps the budget %j, and warns that the tolerance is not met", async (adapt, stopped) => {
    const { summary } = await run(plate({ adapt }));
    expect(summary.adapt.stopped).toBe(stopped);
    expect(summary.unknowns).toBeLessThanOrEqual(60);
    expect(summary.warnings).toEqual([expect.stringContaining(`Raise adapt.${stopped}`)]);
  });

  it("stops at a jump in the prescribed value, and says where", async () => {
    const boundaries = [
      { group: "xmax", value: 0 },
      { group: "ymax", value: 1 },
    ];
    const mesh = { box: { min: [1e6, 0], max: [1e6 + 1, 1], cells: [1, 1], cell: "triangle" } };
    const { summary } = await run(plate({ mesh, materials: [], boundaries, adapt: {} }));
    expect(summary.adapt.stopped).toBe("precision");
    expect(summary.warnings[0]).toMatch(/cells at \(1.*too small.*prescribed value jumps/);
  });

  it("goes as far at map coordinates as at the origin", async () => {
    const lastAt = async (x0, y0) => {
      const mesh = {
        box: { min: [x0, y0], max: [x0 + 1 / 64, y0 + 1 / 64], cells: [2, 2], cell: "triangle" },
      };
      const { cycles, stopped } = (await run(plate({ mesh, adapt: { tolerance: 0.6 } }))).summary.adapt;
      expect(stopped).toBe("tolerance");
      return cycles.at(-1).relative;
    };
    expectClose(await lastAt(5e5, 7e6), await lastAt(0, 0), 0.1);
  });

  it("is not misled by a high level, or else warns", async () => {
    const at = async (value) =>
      (await run(plate({ boundaries: [{ group: "boundary", value }], adapt: { maxCycles: 1 } }))).summary;
    const [low, high, higher] = [await at(0), await at(1e7), await at(1e9)];
    expectClose(high.adapt.cycles[0].relative, low.adapt.cycles[0].relative, 1e-5);
    expect(higher.warnings.join()).toMatch(/varies too little beside its level/);
  });

  it.each([0, 300])("does not refine the constant %d", async (value) => {
    const model = plate({ materials: [], boundaries: [{ group: "xmin", value }], adapt: {} });
    expect(await cyclesOf(model)).toHaveLength(1);
  });

  it("carries typed arrays along, and solves given models on each mesh", async () => {
    const mesh = meshOf(unitBox("triangle", 2));
    const diffusivity = cellCentroids(mesh)
      .filter((_, i) => i % 2 === 0)
      .map((x) => (x < 0.5 ? 1 : 7));
    const source = mesh.points.filter((_, i) => i % 2 === 1);
    const height = { physics: "diffusion", boundaries: [{ group: "boundary", value: "y" }] };
    const results = await Promise.all(
      [
        { materials: [{ diffusivity: "x < 0.5 ? 1 : 7", source: "y" }] },
        { materials: [{ diffusivity, source }] },
        { materials: [{ diffusivity, source: { field: "height.u" } }], given: { height } },
      ].map(
        async (changes) =>
          (await cyclesOf(plate({ mesh, adapt: { maxCycles: 4, fraction: 1 }, ...changes }))).at(-1).estimate,
      ),
    );
    expectClose(results, Array(3).fill(results[0]), 1e-9);
  });

  it("gives the same bits on two threads", async () => {
    const model = plate({
      mesh: unitBox("tetrahedron", 7),
      materials: [{ source: "exp(9*x)" }],
      adapt: { maxCycles: 2 },
    });
    const [one, two] = [await run(model, { threads: 1 }), await run(model, { threads: 2 })];
    expect(two.summary.adapt).toEqual(one.summary.adapt);
    expect(two.summary.digest).toBe(one.summary.digest);
  });

  it("can be cancelled, and keeps a caller's limits", async () => {
    const controller = new AbortController();
    const onProgress = ({ cycle }) => cycle?.index === 3 && controller.abort();
    expect((await failureOf(() => run(plate(), { signal: controller.signal, onProgress }))).status).toBe(130);
    for (const limits of [{ cells: 30 }, { unknowns: 30 }, { steps: 2 }]) {
      const { status, message } = await failureOf(() => run(plate(), { limits }));
      expect([status, message]).toEqual([4, expect.stringMatching(/limit of.*adapt\.max/)]);
    }
  });

  it("needs no more memory for many cycles than for one", async () => {
    const model = plate({ mesh: unitBox("triangle", 20), adapt: { maxCycles: 25, fraction: 0.001 } });
    expect((await run(model, { limits: { bytes: 2e6 } })).summary.adapt.cycles).toHaveLength(25);
  });
});

describe("new points", () => {
  const radii = (mesh, group, axes = 2) =>
    Array.from(groupNamed(mesh, group).faces.nodes, (point) =>
      Math.hypot(...pointAt(mesh, point).subarray(0, axes)),
    );
  const disc = (more) => ({ region: { outline: [{ center: [0, 0], radius: 1 }], size: 0.7, ...more } });

  it("lie on a region's curves", async () => {
    const { mesh } = await run(plate({ mesh: disc() }));
    expectSound(mesh);
    for (const radius of radii(mesh, "boundary")) expectClose(radius, 1);
  });

  it("follow cells of second order", async () => {
    const curved = meshOf(disc({ order: 2 }));
    const { mesh, summary } = await run(plate({ mesh: curved, method: { order: 1 }, adapt: spend(500) }));
    expectSound(mesh);
    for (const radius of radii(mesh, "boundary")) expectClose(radius, 1, 1e-3);
    expectClose(summary.mesh.measure, Math.PI, 3e-3);
  });

  it("follow a map, but for those that hang", async () => {
    const map = ["(1 + x)*cos(y)", "(1 + x)*sin(y)", "z"];
    const { mesh } = await run(plate({ mesh: { ...unitBox("tetrahedron", 2), map } }));
    expectSound(mesh);
    for (const radius of radii(mesh, "xmax")) expectClose(radius, 2);
    const hanging = await run(
      plate({ mesh: { ...unitBox("tetrahedron", 2), map }, adapt: spend(200, { hangingIndex: 5 }) }),
    );
    expectSound(hanging.mesh, { measure: 1.5, tolerance: 0.02 });
  });

  it("are refused where they would fold a cell", async () => {
    const mesh = { ...unitBox("triangle", 1), map: ["x", "y + 3*sin(pi*x)*(1 - y)*x"] };
    expect((await failureOf(() => run(plate({ mesh })))).message).toMatch(/folds.*finer there/);
  });
});

it.each([
  [block({ mesh: unitBox("tetrahedron", 1), adapt: {} }), /^adapt: .*not for elasticity.*mesh.refine/],
  [plate({ time: { end: 1, step: 1 } }), /^adapt: .*steady/],
  [plate({ method: { order: 2 } }), /^method.order: .*order 1 only/],
  [
    plate({
      mesh: {
        region: {
          outline: [
            [0, 0],
            [1, 0],
            [0, 1],
          ],
          size: 1,
          order: 2,
        },
      },
    }),
    /Set method.order to 1/,
  ],
  [square({ adapt: {} }), /16 of the kind quadrilateral.*cell: triangle/],
  [plate({ mesh: unitBox("line", 2) }), /this mesh is 1D/],
  [plate({ loads: [{ at: [0.5, 0.5], source: 1 }] }), /^loads: .*infinite energy/],
  [plate({ method: { type: "fem" }, adapt: { hangingIndex: 1 } }), /^adapt.hangingIndex: .*vem/],
  [plate({ adapt: { tolerence: 0.1 } }), /Did you mean "tolerance"/],
  [plate({ adapt: { fraction: 0 } }), /^adapt.fraction/],
  [square({ given: { first: { physics: "diffusion", adapt: {} } } }), /^given.first.adapt/],
])("refuses what it cannot do, in run and in check: %#", async (model, message) => {
  for (const action of [run, check])
    expect(await failureOf(() => action(model))).toMatchObject({
      status: 2,
      message: expect.stringMatching(message),
    });
});

it("is checked on its first mesh, and refused by converge", async () => {
  expect((await check(plate())).unknowns).toBe(9);
  expect((await failureOf(() => converge(plate()))).message).toMatch(/^adapt: converge/);
});
