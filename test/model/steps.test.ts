import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Scope } from "../../src/expression/compile.js";
import { check, run } from "../../src/index.js";
import { March } from "../../src/model/steps/march.js";
import { plannedSteps, timeSchema, timetableOf } from "../../src/model/time.js";
import { Monitor } from "../../src/runtime/monitor.js";
import { porolith, scratchFolder } from "../support/cli.js";
import { square, TIGHT, unitBox } from "../support/models.js";

const REPORT = { method: "none", preconditioner: "none", iterations: 1, residual: 0, details: {} };

/** Adds up the lengths of its steps, and spoils the sum in those that `judge` fails. */
function adder(judge) {
  const evolution = {
    sum: 0,
    async advance(step) {
      const verdict = judge(step);
      evolution.sum = verdict ? evolution.sum + step.length : NaN;
      return { ...REPORT, converged: Boolean(verdict), retry: true, failure: "too long.", ...verdict };
    },
    save: () => ({ sum: Float64Array.of(evolution.sum) }),
    restore: ({ sum }) => void (evolution.sum = sum[0]),
  };
  return evolution;
}

async function marchThrough(evolution, time, problem = {}) {
  const timetable = time && timetableOf(timeSchema.parse(time), new Scope({}), problem);
  const plan = timetable && !timetable.aims ? plannedSteps(timetable) : undefined;
  const march = new March(evolution, new Monitor(), timetable, plan);
  const times = [];
  while (!march.isDone) {
    const { failure } = await march.advance();
    if (failure) return { march, times, failure };
    times.push(march.clock.state.time);
  }
  return { march, times };
}

describe("the steps of a run", () => {
  it("land on report times and stops, and keep their own grid", async () => {
    const time = { end: 4, step: 1, report: [1.5, 3 + 1e-9, 9] };
    const { times } = await marchThrough(
      adder(() => ({})),
      time,
      { stops: [0, 0.25, 1.5] },
    );
    expect(times).toEqual([0.25, 1, 1.5, 2, 3 + 1e-9, 4]);
  });

  it("cover the time once, whichever fail", () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.double({ min: 0.01, max: 9.9, noNaN: true }), { maxLength: 4 }),
        fc.double({ min: 0.02, max: 2, noNaN: true }),
        fc.boolean(),
        async (stops, longest, adaptive) => {
          const evolution = adder(({ time, length }) => (time < 3 || time > 6 || length < longest) && {});
          const { times, failure } = await marchThrough(evolution, { end: 10, step: 1, adaptive }, { stops });
          expect(failure).toBeUndefined();
          expect(evolution.sum).toBeCloseTo(10, 4);
          expect(times.at(-1)).toBe(10);
          for (const stop of stops) expect(times.some((time) => Math.abs(time - stop) < 1e-10)).toBe(true);
          expect(times.filter((time) => time > 7).length).toBeLessThan(20);
        },
      ),
      { seed: 3, numRuns: 40 },
    ));

  it("close in on a collapse, and go back to the last state before it", async () => {
    const evolution = adder(({ time }) => time <= 2.7 && {});
    const { march, failure } = await marchThrough(evolution, { end: 5, step: 1, minStep: 0.001 });
    expect(failure.error).toMatchObject({ status: 3, message: expect.stringMatching(/too long.*t = 2\.69/) });
    expect(march.time).toBeGreaterThan(2.699);
    expect(evolution.sum).toBeCloseTo(march.time, 12);
  });

  it("take the load of a model without time in parts", async () => {
    const { failure, march } = await marchThrough(
      adder(({ time, share }) => time === 0 && share < 0.6 && {}),
    );
    expect(failure.error.message).toMatch(/beyond 0\.599/);
    expect(march.time).toBe(0);
  });

  it("follow the change and the iterations that are reported", async () => {
    const time = { end: 100, step: 0.01, adaptive: true };
    const lengthOf = ({ times }) => times.at(-4) - times.at(-5);
    const byChange = adder(({ length }) => ({ nonlinearIterations: 2, change: length / 3 }));
    expect(lengthOf(await marchThrough(byChange, time))).toBeCloseTo(3, 9);
    const byIterations = adder(({ length }) => ({ nonlinearIterations: Math.ceil(4 * length) }));
    expect(lengthOf(await marchThrough(byIterations, time))).toBeCloseTo(1.9, 0);
  });
});

describe("a model with time", () => {
  const decay = (time) => ({
    physics: "diffusion",
    mesh: unitBox("line", 8),
    method: { order: 4 },
    materials: [{ capacity: 1 }],
    boundaries: [{ group: "boundary", value: 0 }],
    initial: { u: "sin(pi*x)" },
    exact: { u: "sin(pi*x)*exp(-pi^2*t)" },
    solver: TIGHT,
    time,
  });

  it("has an error that goes as the root of the tolerance", async () => {
    const [rough, fine] = await Promise.all(
      [1e-3, 1e-5].map(async (tolerance) => {
        return (await run(decay({ end: 0.2, step: 1e-4, adaptive: { tolerance } }))).summary;
      }),
    );
    expect(rough.errors.u.l2 / fine.errors.u.l2).toBeGreaterThan(5);
    expect(fine.time.steps / rough.time.steps).toBeLessThan(15);
    expect(fine.errors.u.l2).toBeLessThan(1e-3);
  });

  it("takes a step again when a load starts within it", async () => {
    const model = square({
      materials: [{ capacity: 1, source: "t < 5 ? 1 : 1 + min(t - 5, 0.1)*100" }],
      time: { end: 10, step: 0.001, adaptive: true },
    });
    const { summary, probes } = await run(model);
    expect(summary.time.cutBacks).toBeGreaterThan(0);
    expect(probes.rows.filter(([time]) => time > 5 && time < 5.2).length).toBeGreaterThan(5);
    expect(summary.time.steps).toBeLessThan(400);
  });

  it("keeps the fields at the report times alone", async () => {
    const { frames } = await run(decay({ end: 0.1, step: 0.007, report: 0.04 }));
    expect(frames.map(({ time }) => time)).toEqual([0, 0.04, 0.08, 0.1]);
  });

  it.each([
    [{ minStep: 2 }, /time\.minStep: is above/],
    [{ report: [1, -1] }, /time\.report\[1\]: must be positive/],
    [{ report: 1e-9 }, /steps at most/],
    [{ step: [1, 2], adaptive: true }, /time\.step: adaptive steps need only/],
  ])("refuses %j", (keys, message) =>
    expect(check(decay({ end: 3, step: 1, ...keys }))).rejects.toThrow(message),
  );

  const easyAtFirst = (end) =>
    square({
      mesh: unitBox("quadrilateral", 8),
      materials: [{ capacity: 1, source: "t < 2.5 ? 0 : x" }],
      boundaries: [{ group: "xmin", inflow: 1e-30 }],
      initial: { u: 1 },
      solver: { method: "cg", preconditioner: "jacobi", maxIterations: 3, tolerance: 1e-3 },
      output: { probes: { middle: [0.5, 0.5] } },
      time: { end, step: 1 },
    });

  it("gives its last converged state when it fails", async () => {
    const { result, status } = await run(easyAtFirst(4)).catch((error) => error);
    const shorter = await run(easyAtFirst(2));
    expect(status).toBe(3);
    expect(result.summary).toMatchObject({ converged: false, time: { end: 2, steps: 2 } });
    expect(result.frames).toEqual(shorter.frames);
    expect(result.probes).toEqual(shorter.probes);
    expect(result.summary.groups).toEqual(shorter.summary.groups);
  });

  it("writes that state, and ends with status 3", () => {
    const folder = scratchFolder({ "m.json": JSON.stringify(easyAtFirst(4)) });
    const { status, stderr } = porolith(folder, "run", "m.json");
    expect([status, stderr]).toEqual([3, expect.stringMatching(/at t = 2\..* are in m\.out/)]);
    expect(JSON.parse(readFileSync(join(folder, "m.out/summary.json"), "utf8")).converged).toBe(false);
    for (const file of ["report.html", "result.vtu", "series/step-00002.vtu"])
      expect(existsSync(join(folder, "m.out", file))).toBe(true);
  });
});
