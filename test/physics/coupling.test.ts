import { describe, expect, test } from "vitest";
import { withColumn } from "../support/coupled-column.js";

const gap = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i]))) / Math.max(...b.map(Math.abs));

function solved(coupling, options = {}, steps = 4, length = 0.02) {
  return withColumn(coupling, options, async ({ coupler, flow, advance, pressures }) => {
    const report = await advance(steps, length);
    const { contents, drained } = flow.accepted;
    const lost = contents.reduce((sum, content) => sum + content, drained);
    return { report, pressures: pressures(), lost, ...coupler.findings().coupling };
  });
}

const SWEEPING = [
  "fixedStress",
  "iterative",
  { scheme: "fixedStress", acceleration: "gmres" },
  { scheme: "fixedStress", acceleration: "gmres", test: "unknowns" },
  { scheme: "fixedStress", test: "unknowns" },
  { scheme: "fixedStress", test: "porosity", tolerance: 1e-7 },
];
const WITH_LINEAR_SOLID = [
  { scheme: "monolithic", form: "triangular" },
  { scheme: "monolithic", form: "diagonal" },
  { scheme: "monolithic", solid: { method: "cg", preconditioner: "jacobi", tolerance: 1e-2 } },
  { scheme: "fixedStress", test: "residual", tolerance: 1e-8 },
  { scheme: "fixedStress", schur: "diagonal" },
  { scheme: "fixedStress", schur: "adaptive" },
  "fullyCoupled",
  { scheme: "fullyCoupled", acceleration: "gmres" },
  { scheme: "fullyCoupled", acceleration: "bicgstab" },
  "conjugateGradient",
];

describe("the schemes on a consolidating column", () => {
  test("auto follows Terzaghi's series", async () => {
    const { pressures } = await solved("auto", { cells: 40 }, 200, 0.001);
    const [capacity, undrained] = [0.6, 0.5 / 0.6];
    const exact = pressures.map((_, i) => {
      let sum = 0;
      for (let n = 0; n < 20; n++) {
        const wave = (n + 0.5) * Math.PI;
        sum +=
          ((2 * (-1) ** n) / wave) *
          Math.cos((wave * (i + 0.5)) / 40) *
          Math.exp((-wave * wave * 0.2) / capacity);
      }
      return undrained * sum;
    });
    expect(gap(pressures, exact)).toBeLessThan(3e-3);
  });

  test.each([
    ["linear", {}, [...SWEEPING, ...WITH_LINEAR_SOLID, { scheme: "fixedStress", acceleration: "bicgstab" }]],
    ["nonlinear flow", { stiffening: 3 }, [...SWEEPING, ...WITH_LINEAR_SOLID]],
    ["nonlinear solid", { softening: 0.5 }, SWEEPING],
    ["nonlinear flow and solid", { softening: 0.5, stiffening: 3 }, SWEEPING],
  ])("agree and conserve the fluid: %s", async (_, options, schemes) => {
    const reference = await solved({ tolerance: 1e-10 }, options);
    expect(reference.report.failure).toBeUndefined();
    for (const scheme of schemes) {
      const { report, pressures, lost } = await solved(scheme, options);
      const name = JSON.stringify(scheme);
      expect(report.failure, name).toBeUndefined();
      expect(gap(pressures, reference.pressures), name).toBeLessThan(1e-5);
      expect(Math.abs(lost), name).toBeLessThan(1e-7);
    }
  });

  test.each([
    { method: "lu" },
    { method: "bicgstab", preconditioner: "ilu0" },
    { method: "bicgstab" },
    { method: "minres" },
  ])("monolithic takes the solver %j", async (solver) => {
    const { report, pressures } = await solved("auto", { solver });
    expect(report).toMatchObject({ converged: true, ...solver });
    expect(gap(pressures, (await solved("auto")).pressures)).toBeLessThan(1e-6);
  });

  test("a step of no length is the undrained response, also with nothing compressible", async () => {
    for (const scheme of ["auto", { form: "triangular" }, "fixedStress", { acceleration: "gmres" }]) {
      const { pressures } = await solved(scheme, { storage: 0 }, 1, 0);
      for (const pressure of pressures) expect(pressure).toBeCloseTo(1, 5);
    }
  });

  test("a column at rest stays so", async () => {
    for (const scheme of [...SWEEPING, ...WITH_LINEAR_SOLID, "auto", "explicit"]) {
      const { report, pressures } = await solved(scheme, { load: () => 0 }, 2);
      expect(report.converged).toBe(true);
      expect(pressures.every((pressure) => pressure === 0)).toBe(true);
    }
  });

  test("Anderson's method shortens the sweeps of a softening solid", async () => {
    const options = { softening: 0.9 };
    const [plain, automatic] = [await solved("fixedStress", options), await solved("auto", options)];
    expect(automatic.acceleration).toBe("gmres");
    expect(automatic.iterations).toBeLessThan(0.7 * plain.iterations);
  });

  test("the explicit scheme is of first order, and conserves the fluid", async () => {
    const options = { load: (time) => -time };
    const errors = [];
    for (const steps of [20, 40, 80]) {
      const [lagged, coupled] = [
        await solved("explicit", options, steps, 0.4 / steps),
        await solved("auto", options, steps, 0.4 / steps),
      ];
      expect(Math.abs(lagged.lost)).toBeLessThan(1e-12);
      errors.push(gap(lagged.pressures, coupled.pressures));
    }
    expect(errors[0] / errors[1]).toBeCloseTo(2, 0);
    expect(errors[1] / errors[2]).toBeCloseTo(2, 0);
  });

  test("the explicit scheme solves the solid only when it is due, and the decoupled flow feels no load", async () => {
    const options = { load: (time) => -time };
    expect((await solved({ every: 4 }, options, 12)).solidSolves).toBe(3);
    expect((await solved({ porosityChange: 1 }, options, 12)).solidSolves).toBe(0);
    const { pressures, solidSolves } = await solved("decoupled", options);
    expect([Math.max(...pressures), solidSolves]).toEqual([0, 4]);
  });

  test("several flow steps in one converge to one answer, closer to that of short steps", async () => {
    const options = { load: (time) => -time, storage: 1, stiffening: 3 };
    const fine = await solved("auto", options, 24, 0.01);
    const coarse = await solved("auto", options, 3, 0.08);
    const results = [];
    for (const scheme of [
      { scheme: "fixedStress" },
      { acceleration: "gmres" },
      { scheme: "conjugateGradient" },
    ])
      results.push(await solved({ ...scheme, flowSteps: 4 }, options, 3, 0.08));
    for (const { report, pressures, lost } of results) {
      expect(report.failure).toBeUndefined();
      expect(gap(pressures, fine.pressures)).toBeLessThan(0.5 * gap(coarse.pressures, fine.pressures));
      expect(Math.abs(lost)).toBeLessThan(1e-8);
    }
    expect(gap(results[1].pressures, results[0].pressures)).toBeLessThan(1e-5);
  });

  test.each([
    [{ scheme: "fixedStress", schur: "none" }, /diverged after .*coupling\.schur to unconfined/],
    [{ scheme: "fullyCoupled", schur: "none" }, /diverged after .*coupling\.schur to unconfined/],
    [{ scheme: "explicit", schur: "none" }, /explicit coupling is unstable/],
    [
      { scheme: "fixedStress", maxIterations: 2 },
      /reached only .* in 2 iterations\. Raise coupling\.maxIterations/,
    ],
  ])("%j fails with a remedy", async (scheme, message) => {
    const { report } = await solved(scheme, {}, 12);
    expect(report).toMatchObject({ converged: false, retry: false });
    expect(report.failure).toMatch(message);
  });

  test.each([
    [{ scheme: "monolithic", every: 2 }, {}, /coupling\.every: .*explicit or decoupled/],
    ["monolithic", { softening: 1 }, /coupling\.scheme: monolithic needs a linear elastic solid/],
    [{ acceleration: "bicgstab" }, { stiffening: 1 }, /coupling\.acceleration: .*Use gmres/],
    [{ schur: "none", factor: 2 }, {}, /coupling\.factor/],
    [{ form: "diagonal" }, { solver: { method: "lu" } }, /solver names another way/],
    ["auto", { solver: { method: "cg" } }, /solver\.method: cg does not suit/],
    ["auto", { solver: { method: "cholesky" } }, /solver\.method: .*not definite\. Use ldlt or lu/],
  ])("%j with %j is refused", async (scheme, options, message) => {
    await expect(solved(scheme, options)).rejects.toThrow(message);
  });

  test.each([{ form: "triangular" }, { schur: "adaptive", test: "stress" }, { every: 2 }])(
    "%j resumes to the same bits",
    async (scheme) => {
      const options = { load: () => -1, cells: 30 };
      const { saved, expected } = await withColumn(
        scheme,
        options,
        async ({ coupler, solid, flow, advance, pressures }) => {
          await advance(3, 0.02);
          const saved = { coupler: coupler.save(), flow: flow.accepted, solid: solid.unknowns.toArray() };
          await advance(4, 0.02);
          return { saved, expected: [pressures(), coupler.findings()] };
        },
      );
      const resumed = await withColumn(
        scheme,
        options,
        async ({ coupler, solid, flow, advance, pressures }) => {
          coupler.restore(saved.coupler);
          flow.accepted = saved.flow;
          solid.unknowns.view.set(saved.solid);
          await advance(4, 0.02);
          return [pressures(), coupler.findings()];
        },
      );
      expect(resumed).toEqual(expected);
    },
  );
});
