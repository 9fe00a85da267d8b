import { describe, expect, test } from "vitest";
import { run } from "../../src/model/run.js";
import { gaps } from "../cases/poroelasticity/compare.js";
import { expectToResume } from "../support/checkpoints.js";

/** A footing beside a well, on ground with a stiff and tight lens. */
const ground = (changes = {}, rock = {}, lens = {}) => ({
  physics: "poroelasticity",
  mesh: {
    box: { min: [0, 0], max: [10, 10], cells: [8, 8] },
    groups: { lens: { cells: "abs(x - 5) < 2.5 && abs(y - 5) < 1.3" } },
  },
  materials: [
    { young: 2e7, poisson: 0.3, permeability: 1e-13, viscosity: 1e-3, storage: 1e-8, ...rock },
    { group: "lens", young: 1e8, permeability: 1e-15, ...lens },
  ],
  boundaries: [
    { group: "ymin", displacement: [0, 0] },
    { group: "ymax", normalTraction: "-1e5*(x < 5)", pressure: 0 },
  ],
  wells: { W: { at: [8, 2], radius: 0.05, rate: -2e-5 } },
  time: { end: 3000, step: 1000 },
  output: { every: 3 },
  ...changes,
});

const SCHEMES = [
  { form: "triangular" },
  "fixedStress",
  { acceleration: "gmres" },
  "iterative",
  "fullyCoupled",
  "conjugateGradient",
];

describe("the coupling schemes in poroelasticity", () => {
  test.each([
    ["finite volumes", ground()],
    ["mixed flow of order 1", ground({ method: { order: 2, flow: { type: "mixed", order: 1 } } })],
    [
      "a permeability that follows the stress",
      ground({}, { permeabilityLaw: { type: "exponential", sensitivity: 1e-5 } }),
    ],
  ])("agree with %s", async (_, model) => {
    const reference = await run({ ...model, solver: { method: "lu", tolerance: 1e-11 } });
    for (const coupling of SCHEMES) {
      const result = await run({ ...model, coupling });
      const { imbalance, stored } = result.summary.fluid;
      expect(Math.max(...gaps(result, reference)), JSON.stringify(coupling)).toBeLessThan(1e-5);
      expect(Math.abs(imbalance / stored), JSON.stringify(coupling)).toBeLessThan(1e-6);
    }
  });

  test.each([
    ["undrained and incompressible", { time: { end: 1e-6, step: 1e-6 } }, { storage: 0 }, {}],
    ["drained at once", { time: { end: 1e13, step: 1e13 } }, {}, {}],
    ["nearly incompressible", {}, { poisson: 0.499 }, {}],
    ["of high contrast", {}, { permeability: 1e-9 }, { young: 1e13, permeability: 1e-21 }],
  ])("the block preconditioner solves ground that is %s", async (_, changes, rock, lens) => {
    const model = ground(changes, rock, lens);
    const blocks = await run({ ...model, solver: { preconditioner: "block" } });
    expect(Math.max(...gaps(blocks, await run(model)))).toBeLessThan(1e-5);
    expect(blocks.summary.solver.iterations).toBeLessThan(30);
  });

  test("later steps of a smooth history start from the earlier ones", async () => {
    const lastOf = async (steps) => {
      const time = { end: 5000 * steps, step: 5000 };
      return (await run(ground({ time, solver: { preconditioner: "block" } }))).summary.solver.iterations;
    };
    expect(await lastOf(14)).toBeLessThan(0.5 * (await lastOf(1)));
  });

  test("sweeps that diverge end with status 3 and a remedy", async () => {
    const failure = run(ground({ coupling: { scheme: "fixedStress", schur: "none" } }, { storage: 1e-10 }));
    await expect(failure).rejects.toMatchObject({
      status: 3,
      message: expect.stringMatching(/diverged.*coupling\.schur/),
    });
  });

  test.each([{ form: "triangular" }, "fixedStress"])("%j resumes from a checkpoint", (coupling) =>
    expectToResume(ground({ coupling, time: { end: 6000, step: 1000 } })),
  );
});
