/** Solving a system to a tolerance, with fall-backs, progress and an honest report. */
import type { Arena, Pointer } from "../runtime/arena.js";
import { atKey, notSolved } from "../runtime/errors.js";
import { log } from "../runtime/math.js";
import type { Monitor } from "../runtime/monitor.js";
import { formatNumber } from "../runtime/wording.js";
import { Attempt, type Ending, type Outcome } from "./attempt.js";
import { type Candidate, plansFor } from "./auto.js";
import { Breakdown, SharedBreakdown, Singular, TooLarge, Unfit } from "./breakdown.js";
import { nameOf } from "./catalogue.js";
import { analysisOf } from "./direct/factorise.js";
import { KINDS } from "./direct/numeric.js";
import type { NonlinearSummary } from "./nonlinear/problem.js";
import { AUTO, type SolverOptions } from "./options.js";
import { type Regularity, regularityOf } from "./regularity.js";
import { follow } from "./steps.js";
import type { LinearSystem } from "./system.js";
import { Vectors } from "./vectors.js";

/** Past this, or its reciprocal, the squares in a norm would overflow or vanish, so a system is scaled first. */
const LARGEST_SAFE_ENTRY = 1e100;

export interface SolveReport {
  converged: boolean;
  method: string;
  preconditioner: string;
  /** 0 for a direct method. */
  iterations: number;
  /** The recomputed ‖b − Ax‖/‖b‖. */
  residual: number;
  /** What the method and the preconditioner tell of themselves. */
  details: Record<string, unknown>;
  /** Why `auto` chose as it did. */
  reason?: string;
  /** Why it did not converge, and a way out. */
  failure?: string;
  /** @internal Set if the matrix proved singular: an unknown, from 0, that its equations leave open. */
  openUnknown?: number;
  /** @internal From a nonlinear solve, whose `iterations` are those of all its linear ones. */
  nonlinear?: NonlinearSummary;
}

/** Stands for the last solve where none was needed. */
export const NO_SOLVE: Readonly<SolveReport> = {
  converged: true,
  method: "none",
  preconditioner: "none",
  iterations: 0,
  residual: 0,
  details: {},
};

function describeEnding({ outcome, iterations, residual }: Ending): string {
  const reached = `a relative residual of ${formatNumber(residual, 2)}`;
  const count = `${iterations} iteration${iterations === 1 ? "" : "s"}`;
  if (outcome === "exhausted") return `reached only ${reached} in ${count}`;
  if (outcome === "diverged") return `diverged after ${count}`;
  const when = iterations > 0 ? ` after ${count}` : "";
  return `${outcome === "stalled" ? "stalled" : "broke down"} at ${reached}${when}`;
}

function titleOf({ method, preconditioner }: Pick<SolveReport, "method" | "preconditioner">): string {
  return preconditioner === "none" ? method : `${method} with ${preconditioner}`;
}

/** How one plan fared. Its `failure` has no way out yet. */
interface Trial {
  readonly report: SolveReport;
  readonly ending: Outcome | "unready" | "singular";
}

function unready(plan: Candidate, error: Breakdown): Trial {
  const names = { method: nameOf(plan.method), preconditioner: nameOf(plan.preconditioner) };
  const report = { converged: false, ...names, iterations: 0, residual: 1, details: {} };
  const factorsWhole = KINDS.some((kind) => kind === names.method || kind === names.preconditioner);
  if (error instanceof Singular && factorsWhole) {
    return {
      report: { ...report, failure: `${error.message}.`, openUnknown: error.unknown },
      ending: "singular",
    };
  }
  const cause = error instanceof Singular ? "one of its coarse or local problems is singular" : error.message;
  return {
    report: { ...report, failure: `${titleOf(names)} could not be set up: ${cause}` },
    ending: "unready",
  };
}

const WAYS_OUT: Partial<Record<Trial["ending"], string>> = {
  exhausted: "Raise solver.maxIterations, or choose",
  diverged: "A stationary iteration may need a lower omega or damping; otherwise choose",
  breakdown: "The matrix may be singular, or it or the preconditioner indefinite; choose",
};

function withWayOut({ report, ending }: Trial): SolveReport {
  const wayOut = WAYS_OUT[ending] ?? "The matrix may be singular; if not, choose";
  return {
    ...report,
    failure: `${report.failure}. ${wayOut} another solver.method or solver.preconditioner.`,
  };
}

/** A solver for one matrix. Its set-up is done at the first solve, and kept for further right-hand sides. */
export class LinearSolver {
  private readonly plans: Candidate[];
  /** The plan in use, and what became of the last one that failed before it. */
  private planIndex = 0;
  private setback?: string;
  /** Of the solve at hand. */
  private tolerance = 0;
  private current?: { arena: Arena; attempt: Attempt; regularity?: Regularity };

  constructor(
    private readonly arena: Arena,
    private readonly system: LinearSystem,
    private readonly options: SolverOptions,
  ) {
    this.plans = plansFor(arena, system, options);
  }

  /** Solves A·x = b, starting from x. Failing to converge is reported, not thrown. */
  solve(b: Pointer, x: Pointer, monitor: Monitor, tolerance = this.options.tolerance): Promise<SolveReport> {
    this.tolerance = tolerance;
    return this.arena.scopeAsync(async (scratch) => {
      const vectors = new Vectors(scratch, this.system.matrix.size);
      const largest = vectors.largest(b);
      const isSafe = largest < LARGEST_SAFE_ENTRY && largest > 1 / LARGEST_SAFE_ENTRY;
      if (isSafe || !Number.isFinite(largest + 1 / largest)) return this.tryPlans(b, x, monitor);
      const scaled = scratch.f64(vectors.size);
      vectors.scale(scaled, 1 / largest, b);
      vectors.scale(x, 1 / largest, x);
      const report = await this.tryPlans(scaled, x, monitor);
      vectors.scale(x, largest, x);
      return report;
    });
  }

  /** What the last solve set up, if that is still held. */
  get attempt(): Attempt | undefined {
    return this.current?.attempt;
  }

  private async tryPlans(b: Pointer, x: Pointer, monitor: Monitor): Promise<SolveReport> {
    const warnings: string[] = [];
    let failed: Trial | undefined;
    for (; ; this.planIndex++) {
      const plan = this.plans[this.planIndex];
      const trial = await this.tryPlan(plan, b, x, monitor, failed !== undefined);
      if (trial?.ending === "singular") return trial.report;
      if (trial?.report.converged) {
        for (const warning of warnings) monitor.warn(warning);
        const reason = this.setback ?? plan.reason;
        return reason ? { ...trial.report, reason } : trial.report;
      }
      if (trial && !(plan.tentative && trial.ending === "unready")) {
        failed = trial;
        this.setback = trial.report.failure;
        warnings.push(`${this.setback}; another solver took over.`);
      }
      // A limit that the user set is not to be worked around.
      const isAtLimit = trial?.ending === "exhausted" && this.options.maxIterations !== undefined;
      if (isAtLimit) return withWayOut(trial);
      this.current?.arena.release();
      this.current = undefined;
      if (this.planIndex === this.plans.length - 1) break;
      if (trial && !(trial.report.residual < 1))
        this.arena.runtime.doubles(x, this.system.matrix.size).fill(0);
    }
    // Another right-hand side may fare better.
    this.planIndex = 0;
    this.setback = undefined;
    return withWayOut(failed!);
  }

  /**
   * The report of a solve, corrected if `auto` chose to iterate and the matrix is singular: an iteration converges
   * on that too, if the right-hand side happens to be consistent. The check is made once for each set-up.
   */
  async confirm(report: SolveReport, monitor: Monitor): Promise<SolveReport> {
    const { current, options } = this;
    const leftToAuto =
      options.method === AUTO && options.preconditioner === AUTO && options.maxIterations === undefined;
    if (!report.converged || !leftToAuto || !current || current.attempt.provesRegular) return report;
    current.regularity ??= await this.arena.scopeAsync((scratch) =>
      follow(regularityOf(scratch, this.system, current.attempt), monitor),
    );
    const { regularity } = current;
    if (regularity instanceof Singular)
      return {
        ...report,
        converged: false,
        failure: `${regularity.message}.`,
        openUnknown: regularity.unknown,
      };
    if (regularity === "doubtful")
      monitor.warn(
        "the matrix may be singular, so that this is one solution of many; it is too large to tell.",
      );
    return report;
  }

  /** Undefined if the plan is passed over: it costs too much, or it cannot be had and is not the only hope. */
  private async setUp(plan: Candidate, monitor: Monitor, hasFailed: boolean): Promise<Attempt | undefined> {
    const arena = this.arena.child();
    try {
      if (plan.mostOperations !== undefined) {
        const { operations } = await follow(analysisOf(arena, this.system), monitor);
        if (operations > plan.mostOperations) return undefined;
      }
      const attempt = new Attempt(arena, { ...this.system, tolerance: this.options.tolerance }, plan);
      await follow(attempt.prepare(), monitor);
      this.current = { arena, attempt };
      return attempt;
    } catch (error) {
      if (error instanceof Breakdown) throw error;
      const isDispensable = hasFailed || plan !== this.plans.at(-1);
      if (
        isDispensable &&
        (error instanceof TooLarge || (error instanceof Unfit && this.options.method === AUTO))
      )
        return undefined;
      return atKey(["solver"], () => {
        throw error;
      });
    } finally {
      if (!this.current) arena.release();
    }
  }

  private async tryPlan(
    plan: Candidate,
    b: Pointer,
    x: Pointer,
    monitor: Monitor,
    hasFailed: boolean,
  ): Promise<Trial | undefined> {
    await monitor.enter("setup");
    let attempt: Attempt | undefined;
    try {
      attempt = this.current?.attempt ?? (await this.setUp(plan, monitor, hasFailed));
    } catch (error) {
      if (!(error instanceof Breakdown)) throw error;
      // Other ranks may not have met it, and would not follow to the next plan.
      if (this.system.hints?.halo && !(error instanceof SharedBreakdown))
        throw notSolved(withWayOut(unready(plan, error)).failure!);
      return unready(plan, error);
    }
    if (!attempt) return undefined;

    await monitor.enter("solve");
    const ending = await this.iterate(attempt, b, x, monitor);
    const { outcome, iterations, residual } = ending;
    const converged = outcome === "converged" || outcome === "roundoff";
    if (outcome === "roundoff" && !this.system.isInner) {
      monitor.warn(
        `round-off keeps the relative residual at ${formatNumber(residual, 2)}, above the tolerance; the solution is as accurate as double precision allows.`,
      );
    }
    const { method, preconditioner, details } = attempt;
    const report: SolveReport = { converged, method, preconditioner, iterations, residual, details };
    if (!converged) report.failure = `${titleOf(report)} ${describeEnding(ending)}`;
    return { report, ending: outcome };
  }

  private async iterate(attempt: Attempt, b: Pointer, x: Pointer, monitor: Monitor): Promise<Ending> {
    const { tolerance } = this;
    const steps = attempt.solve(b, x, tolerance);
    let fraction = 0;
    for (let step = steps.next(); ; step = steps.next()) {
      if (step.done) return step.value;
      const { iterations, residual } = step.value;
      fraction = Math.min(1, Math.max(fraction, log(residual) / log(tolerance)));
      await monitor.report({ fraction, iteration: iterations, residual });
    }
  }
}
