/** A solver for a series of matrices, which keeps its preconditioner or factorisation while that saves work. */
import type { Arena, Pointer } from "../../runtime/arena.js";
import { log } from "../../runtime/math.js";
import type { Monitor } from "../../runtime/monitor.js";
import type { SolverOptions } from "../options.js";
import { LinearSolver, type SolveReport } from "../solver.js";
import type { LinearSystem } from "../system.js";

/** What a set-up costs, in iterations. Work is counted and not timed, so that every run decides alike. */
const SETUP_COST = 12;
/** From this iteration on, a solve is given up if its rate so far would take it this far past its budget. */
const FIRST_FORECAST = 3;
const HOPELESS = 1.5;
const LONGEST_PAUSE = 8;

interface Setup {
  readonly arena: Arena;
  readonly solver: LinearSolver;
  /** Whether the matrix has had new values since. */
  isStale: boolean;
  /** Of the last solve with its own values. */
  report?: SolveReport;
  /** Iterations for each factor of e in the residual, in that solve. */
  rate: number;
  /** The matrices that it has served, and the iterations that this has cost: its own, and those of being stale. */
  matrices: number;
  cost: number;
  /** Whether the last matrix cost more than their mean, which can then only rise. */
  isWorn: boolean;
}

export class ReusedSolver {
  /** How many have been made. */
  setups = 0;
  /** How often deflation has sought rigid bodies: in all, and since the memory was cleared. */
  searches = 0;
  private searchesInMemory = 0;
  private readonly memory = new Map<string, unknown>();
  private system?: LinearSystem;
  private setup?: Setup;
  /** After a reuse that failed at once, so many matrices get their own set-up. It doubles at each such failure. */
  private pause = 0;
  private nextPause = 1;

  constructor(
    private readonly arena: Arena,
    private readonly options: SolverOptions,
    private readonly reuse = true,
  ) {}

  /** Call after each assembly. Only new values in the same matrix can inherit a set-up. */
  take(system: LinearSystem): void {
    const isPaused = this.pause-- > 0;
    if (!this.reuse || isPaused || system.matrix !== this.system?.matrix) this.forget();
    this.system = { ...system, hints: { ...system.hints, memory: this.memory } };
    if (this.setup) this.setup.isStale = true;
  }

  /** Frees the set-up. */
  forget(): void {
    this.setup?.arena.release();
    this.setup = undefined;
  }

  /** Frees it, and drops all else that was learnt of earlier matrices. */
  reset(): void {
    this.forget();
    this.memory.clear();
    this.searchesInMemory = 0;
    [this.pause, this.nextPause] = [0, 1];
  }

  /** Solves A·x = b, starting from x. Failing to converge is reported, not thrown. */
  async solve(
    b: Pointer,
    x: Pointer,
    monitor: Monitor,
    tolerance = this.options.tolerance,
  ): Promise<SolveReport> {
    let wasted = 0;
    if (this.setup?.isStale) {
      const report = this.setup.isWorn
        ? undefined
        : await this.solveStale(this.setup, b, x, monitor, tolerance);
      if (report?.converged) return report;
      wasted = report?.iterations ?? 0;
      this.forget();
    }
    const setup = (this.setup ??= this.newSetup());
    const warnings = monitor.warnings.length;
    const report = (setup.report = await setup.solver.solve(b, x, monitor, tolerance));
    // The nonlinear residual judges the result, whatever one of its many linear solves had to say.
    monitor.warnings.length = warnings;
    const { searches = this.searchesInMemory } = report.details as { searches?: number };
    this.searches += searches - this.searchesInMemory;
    this.searchesInMemory = searches;
    if (report.residual > 0 && report.residual < 1) setup.rate = report.iterations / -log(report.residual);
    return { ...report, iterations: report.iterations + wasted };
  }

  private newSetup(): Setup {
    const arena = this.arena.child();
    const solver = new LinearSolver(arena, this.system!, this.options);
    this.setups++;
    return { arena, solver, isStale: false, rate: 0, matrices: 1, cost: SETUP_COST, isWorn: false };
  }

  private async solveStale(
    setup: Setup,
    b: Pointer,
    x: Pointer,
    monitor: Monitor,
    tolerance: number,
  ): Promise<SolveReport | undefined> {
    const expected = Math.max(1, setup.rate * -log(tolerance));
    const budget = Math.min(Math.ceil(expected + SETUP_COST), this.options.maxIterations ?? Infinity);
    const report = await this.arena.scopeAsync(async (scratch) => {
      const old = setup.solver.attempt;
      const attempt = old?.inheritedBy(scratch, this.system!, budget);
      if (!old || !attempt) return undefined;
      const preconditioner = old.direct ? old.method : old.preconditioner;
      const named = { ...setup.report!, method: attempt.method, preconditioner };
      await monitor.enter("solve");
      const steps = attempt.solve(b, x, tolerance);
      for (;;) {
        const { done, value } = steps.next();
        const { iterations, residual } = value;
        if (done) return { ...named, iterations, residual, converged: value.outcome === "converged" };
        await monitor.report({ fraction: iterations / budget, iteration: iterations, residual });
        const forecast = residual < 1 ? (iterations * log(tolerance)) / log(residual) : Infinity;
        if (iterations >= Math.max(FIRST_FORECAST, expected) && forecast > HOPELESS * budget)
          return { ...named, iterations, residual, converged: false };
      }
    });
    if (report) this.account(setup, report.converged, Math.max(0, report.iterations - expected));
    return report;
  }

  private account(setup: Setup, converged: boolean, excess: number): void {
    if (converged) {
      setup.isWorn = excess > setup.cost / setup.matrices;
      setup.cost += excess;
      setup.matrices++;
      this.nextPause = 1;
    } else if (setup.matrices === 1) {
      this.pause = this.nextPause;
      this.nextPause = Math.min(LONGEST_PAUSE, 2 * this.nextPause);
    }
  }
}
