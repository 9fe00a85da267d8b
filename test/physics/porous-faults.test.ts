import { expect, test } from "vitest";
import { check, run } from "../../src/index.js";
import { expectClose, failureOf } from "../support/assertions.js";
import { expectToResume } from "../support/checkpoints.js";
import { faultRows, on } from "../support/faults.js";

const NORMAL = 10;
const ROCK = { young: 100, poisson: 0.25, biot: 0.8, permeability: 1, viscosity: 1, storage: 0.01 };

/** Two layers with a fault between them, under a load on top. */
const layers = (fault, more = {}) => ({
  physics: "poroelasticity",
  mesh: { box: { min: [0, -1], max: [3, 1], cells: [3, 4] }, groups: { fault: { faces: on("y") } } },
  materials: [ROCK],
  initial: { stress: -NORMAL, pressure: 1 },
  faults: [{ group: "fault", friction: 0.5, ...fault }],
  boundaries: [
    { group: ["xmin", "xmax"], displacement: { x: 0 } },
    { group: "ymin", displacement: [0, 0], pressure: 1 },
    { group: "ymax", normalTraction: -NORMAL, pressure: 5 },
  ],
  solver: { tolerance: 1e-11 },
  coupling: { tolerance: 1e-10 },
  ...more,
});

test.each(["tpfa", "mpfa", { type: "mixed", order: 1 }])(
  "a fault lets fluid through unless it seals: %o",
  async (flow) => {
    const [open, sealed] = [
      await run(layers({ pressure: "mean" }, { method: { flow } })),
      await run(layers({ sealing: true }, { method: { flow } })),
    ];
    expectClose(open.summary.groups.ymax.inflow, 3 * 2, 1e-8);
    expectClose(open.summary.faults.fault.normalTraction.max, 0.8 * 3 - NORMAL, 1e-8);
    expect(Math.abs(sealed.summary.groups.ymax.inflow)).toBeLessThan(1e-8);
    expectClose(sealed.summary.faults.fault.normalTraction.max, 0.8 * 5 - NORMAL, 1e-8);
  },
);

test.each([
  ["max", 5],
  ["mean", 3],
  ["min", 1],
])("the %s of the two pressures sets the slip", async (pressure, value) => {
  const model = layers(
    { sealing: true, pressure, biot: 1 },
    { materials: [{ ...ROCK, biot: 0 }], initial: { stress: [0, -NORMAL, 0], pressure: 1 } },
  );
  model.boundaries = [
    { group: "boundary", displacement: { y: 0 } },
    { group: "ymin", displacement: [0, 0], pressure: 1 },
    { group: "ymax", displacement: [0.3, 0], pressure: 5 },
  ];
  const { slip } = (await run(model)).summary.faults.fault;
  expectClose(slip.max, 0.3 - (0.5 * (NORMAL - value)) / 20, 1e-8);
});

test.each([
  [{ stress: ["0.7*(20*y - 30)", "20*y - 30", "0.7*(20*y - 30)"] }],
  [{ effectiveStress: ["0.7*(20*y - 30) + 8*(1 - y)", "20*y - 30 + 8*(1 - y)", 0] }],
  [{ equilibrium: true }],
])("a fault that holds changes nothing in a consolidation under gravity, from %o", async (initial) => {
  const { faults, ...whole } = layers(
    { friction: 2 },
    {
      gravity: [0, -10],
      // Its patches of cells end at a fault.
      method: { pressureStabilization: 0 },
      materials: [{ ...ROCK, density: 2, fluidDensity: 1, source: "-x" }],
      initial: { ...initial, pressure: { hydrostatic: 0, at: [0, 1] } },
      time: { end: 0.02, step: 0.01 },
    },
  );
  whole.boundaries = [
    whole.boundaries[0],
    { group: "ymin", displacement: [0, 0] },
    { ...whole.boundaries[2], pressure: 0 },
  ];
  const [plain, faulted] = [await run(whole), await run({ ...whole, faults })];
  for (const name of ["displacement", "pressure"])
    expectClose(faulted.field(name).values, plain.field(name).values, 1e-6);
  const { normalTraction, faultPressure, displacement } = faulted.frames[0].onFaults;
  expectClose([...faultPressure, ...normalTraction], [10, 10, 10, 10, -22, -22, -22, -22], 1e-8);
  expect(Math.max(...displacement.map(Math.abs))).toBe(0);
  expect(faultRows(faulted, "slip").flatMap(({ value }) => value)).toEqual(Array(8).fill(0));
});

test("a fault is refused where it meets a rigid plate", async () => {
  const model = layers({});
  model.boundaries = [
    { group: "xmin", displacement: [0, 0], pressure: 0 },
    { group: "xmax", rigidPlate: { x: -1 } },
  ];
  const error = await failureOf(() => run(model));
  expect(error.message).toMatch(/faults\[0\]: it meets a rigid plate at \(3, 0\)/);
});

test("a run resumes to the same bits while a fault weakens", () => {
  const model = layers(
    { sealing: true, weakening: { friction: 0.3, distance: 0.1 } },
    { time: { end: 1.2, step: 0.1 } },
  );
  model.boundaries = [
    { group: ["xmin", "xmax"], normalTraction: -NORMAL },
    { group: "ymin", displacement: [0, 0], pressure: 1 },
    { group: "ymax", displacement: ["0.5*t", 0], pressure: 5 },
  ];
  return expectToResume({ ...model, solver: {}, coupling: {} });
});

test.each(["faces", "connections"])("a sealing fault parts two phases that flow through %s", async (way) => {
  const fluid = { density: 1, viscosity: 1, compressibility: 0.01 };
  const { materials, ...model } = layers({ sealing: true });
  const { summary, field } = await run({
    ...model,
    physics: "multiphase",
    mesh: { ...model.mesh, box: { ...model.mesh.box, cells: [1, 2] } },
    fluids: { oil: fluid, water: fluid },
    materials: [{ young: 100, poisson: 0.25, biot: 0.8, permeability: 1, porosity: 0.2 }],
    initial: { ...model.initial, waterSaturation: 0.3 },
    ...(way === "connections" && {
      connections: { cells: Int32Array.of(0, 1), transmissibilities: Float64Array.of(3) },
    }),
    time: { end: 100, step: 10, adaptive: false },
  });
  expectClose(field("pressure").values, [1, 5], 1e-6);
  expectClose(summary.faults.fault.normalTraction.max, 0.8 * 5 - NORMAL, 1e-6);
});

test("a check finds a friction that goes wrong later", async () => {
  const error = await failureOf(() =>
    check(layers({ friction: "0.5 - t*x" }, { time: { end: 1, step: 0.1 } })),
  );
  expect(error.message).toMatch(/faults\[0\]\.friction: must be zero or positive.*t = 1/);
});
