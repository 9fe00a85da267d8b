import { describe, expect, test } from "vitest";
import { NonlinearDriver } from "../../src/linalg/nonlinear/driver.js";
import { solverSchema } from "../../src/linalg/options.js";
import { Monitor } from "../../src/runtime/monitor.js";
import { fivePoint, inArena, range } from "../support/matrices.js";

const SIDE = 24;
const SIZE = SIDE * SIDE;
const cubic = { force: (u) => 0.02 * u ** 3, slope: (u) => 0.06 * u * u };
const shape = range(SIZE).map((i) => Math.sin((3 * (i % SIDE)) / SIDE) * (0.2 + i / SIZE));

/** A membrane on nonlinear springs, loaded so that `level` times the shape solves it. Its last row is held. */
function membrane(arena, { springs = cubic, wind = 0, solver = {}, ...nonlinear } = {}) {
  const linear = fivePoint(arena, SIDE, wind).matrix;
  const system = fivePoint(arena, SIDE, wind);
  const [x, load, exact] = [arena.f64(SIZE), arena.f64(SIZE), arena.f64(SIZE)];
  const resist = (u, out) => {
    linear.apply(u, out);
    out.view.set(out.view.map((value, i) => value + springs.force(u.view[i])));
  };
  const problem = {
    size: SIZE,
    fixed: Uint8Array.from(shape, (_, i) => Number(i >= SIZE - SIDE)),
    async residual(u, r) {
      resist(u, r);
      r.view.set(r.view.map((value, i) => value - load.view[i]));
      return r.view.every(Number.isFinite) ? Math.hypot(...load.view) : NaN;
    },
    async matrix(kind) {
      const { values, start, index } = system.matrix;
      values.view.set(linear.values.view);
      for (let row = 0; kind === "tangent" && row < SIZE; row++)
        values.view[index.view.indexOf(row, start.view[row])] += springs.slope(x.view[row]);
      return system;
    },
  };
  const settings = { solver: solverSchema.parse(solver), nonlinear, monitor: new Monitor() };
  const driver = new NonlinearDriver(arena, problem, settings);
  async function stepTo(level) {
    exact.view.set(shape.map((value) => level * value));
    resist(exact, load);
    const report = await driver.solve(x, { prescribed: exact });
    if (report.converged) driver.accept(x);
    return { ...report, error: Math.max(...x.view.map((value, i) => Math.abs(value - exact.view[i]))) };
  }
  return { driver, x, stepTo };
}

const march = (options, levels = [0.2, 0.4, 0.6, 0.8]) =>
  inArena(1, async (arena) => {
    const { stepTo } = membrane(arena, options);
    const reports = [];
    for (const level of levels) reports.push(await stepTo(level));
    return { ...reports.at(-1), reports };
  });

describe("the methods", () => {
  test.each(["newton", "modified-newton", "linear-stiffness", "constant-stiffness", "bfgs", "crisfield"])(
    "%s finds the known solution of every step",
    async (method) => {
      for (const wind of [0, 0.3])
        for (const { error } of (await march({ method, wind })).reports) expect(error).toBeLessThan(1e-6);
    },
  );

  test("each forms as many matrices as its name says", async () => {
    const of = async (method) =>
      (await march({ method, continuation: false })).reports.map((r) => r.nonlinear);
    const newton = (await of("newton")).at(-1);
    expect(newton.matrices).toBe(newton.iterations);
    expect((await of("modified-newton")).at(-1).matrices).toBe(4);
    expect((await of("linear-stiffness")).at(-1).matrices).toBe(1);
    const constant = await of("constant-stiffness");
    expect(constant.at(-1).matrices).toBe(constant[0].iterations);
  });

  test("secant updates beat the matrix that they start from", async () => {
    const count = async (method) => (await march({ method }, [2])).nonlinearIterations;
    const [bfgs, crisfield, modified] = [
      await count("bfgs"),
      await count("crisfield"),
      await count("modified-newton"),
    ];
    expect(bfgs).toBeLessThanOrEqual(crisfield);
    expect(crisfield).toBeLessThan(modified);
  });

  test.each([{}, { method: "cg", preconditioner: "ic0" }])("Newton has order 2, with %j", async (solver) => {
    const { residuals } = (await march({ solver, tolerance: 1e-13 }, [4])).nonlinear;
    const near = residuals.slice(0, -1).flatMap((r, k) => (r < 1e-2 ? [[r, residuals[k + 1]]] : []));
    expect(near.length).toBeGreaterThan(1);
    for (const [before, after] of near) expect(after).toBeLessThan(Math.max(200 * before ** 2, 1e-13));
  });
});

describe("the aids", () => {
  test("continuation solves a proportional path at once, and leaves a reversal alone", async () => {
    const { reports } = await march({}, [1, 2, 3, 2]);
    expect(reports[2].nonlinearIterations).toBeLessThanOrEqual(1);
    const plain = await march({ continuation: false }, [1, 2, 3, 2]);
    expect(plain.reports[2].nonlinearIterations).toBeGreaterThan(2);
    expect(reports[3].nonlinearIterations).toBe(plain.nonlinearIterations);
  });

  test("the line search saves an iteration that would swing for ever", async () => {
    const springs = { force: (u) => 50 * Math.atan(u), slope: (u) => 50 / (1 + u * u) };
    expect((await march({ springs }, [10, 0.1])).error).toBeLessThan(1e-6);
    expect((await march({ springs, lineSearch: false }, [10, 0.1])).converged).toBe(false);
  });

  test("inexact solves take fewer linear iterations", async () => {
    const solver = { method: "cg", preconditioner: "jacobi" };
    const exact = await march({ solver, inexact: false }, [4]);
    expect((await march({ solver }, [4])).iterations).toBeLessThan(0.6 * exact.iterations);
  });

  test.each(["auto", "amg", "ilu0", "ssor", "deflation"])(
    "a set-up of %s is reused",
    async (preconditioner) => {
      const options = { solver: { preconditioner }, continuation: false };
      const [kept, fresh] = [await march(options), await march({ ...options, reuse: false })];
      expect(kept.error).toBeLessThan(1e-6);
      expect(fresh.nonlinear.setups).toBe(fresh.nonlinear.matrices);
      expect(kept.nonlinear.setups).toBeLessThan(kept.nonlinear.matrices / 3);
    },
  );

  test.each([
    [{ method: "cholesky" }, { method: "gmres", preconditioner: "cholesky" }],
    [
      { method: "cg", preconditioner: "ic0" },
      { method: "cg", preconditioner: "ic0" },
    ],
  ])("a solve under an old set-up of %j names what ran", async (solver, names) => {
    expect(await march({ solver, continuation: false }, [0.01, 0.02])).toMatchObject(names);
  });

  test("a set-up that no longer fits is replaced", async () => {
    const { nonlinear, error } = await march({}, [0.01, 100]);
    expect(error).toBeLessThan(1e-4);
    expect(nonlinear.setups).toBeGreaterThan(1);
  });

  test("a restored driver gives the same bits", () =>
    inArena(1, async (arena) => {
      const [first, second] = [membrane(arena), membrane(arena)];
      for (const level of [1, 2]) await first.stepTo(level);
      first.driver.forget();
      second.x.view.set(first.x.view);
      second.driver.restore(first.driver.save());
      expect(await second.stepTo(3.5)).toEqual(await first.stepTo(3.5));
      expect(second.x.toArray()).toEqual(first.x.toArray());
    }));
});

describe("endings", () => {
  test("taking all load away converges, and so does a tolerance below round-off", async () => {
    expect((await march({}, [1, 0])).error).toBeLessThan(1e-12);
    expect((await march({ tolerance: 1e-30 }, [1])).converged).toBe(true);
  });

  test("a failure names its cause, and leaves the start as it was", () =>
    inArena(1, async (arena) => {
      const { stepTo, x } = membrane(arena, { maxIterations: 2 });
      const report = await stepTo(10);
      expect(report).toMatchObject({ converged: false, retry: true });
      expect(report.failure).toMatch(/reached only .* nonlinear.maxIterations/);
      expect(report.nonlinear.residuals).toHaveLength(3);
      expect(x.view.every((value) => value === 0)).toBe(true);
    }));
});
