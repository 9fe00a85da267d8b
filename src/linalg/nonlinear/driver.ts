/** Newton's method and its cheaper relatives, for one load step after another. */
import type { Arena, F64 } from "../../runtime/arena.js";
import type { Monitor } from "../../runtime/monitor.js";
import { formatNumber } from "../../runtime/wording.js";
import { MACHINE_PRECISION } from "../attempt.js";
import { clearFixed, eliminate } from "../fixed.js";
import type { SparseMatrix } from "../matrix.js";
import type { SolverOptions } from "../options.js";
import { NO_SOLVE, type SolveReport } from "../solver.js";
import { Vectors } from "../vectors.js";
import { forcingTerm } from "./forcing.js";
import { type Sample, searchAdmissible, searchEnergy, searchResidual } from "./line-search.js";
import { type NonlinearOptions, withDefaults } from "./options.js";
import type { NonlinearProblem, NonlinearSummary } from "./problem.js";
import { relax } from "./relaxation.js";
import { ReusedSolver } from "./reuse.js";
import { SecantUpdates } from "./secant.js";

/** `patience` is how many iterations may pass without a new lowest residual. */
const NEWTON_LIMITS = { iterations: 40, patience: 10 };
const OTHER_LIMITS = { iterations: 1000, patience: 50 };
const SECANT_PAIRS: Partial<Record<NonlinearOptions["method"], number>> = { bfgs: 30, crisfield: 1 };
/** A secant update takes the first inverse for one fixed map, so its solves must be this good. */
const SECANT_FORCING = 1e-4;
/** A linear solve that failed still gives a step, if it reduced its residual this much. */
const USABLE_REDUCTION = 0.5;
/** Growth of the residual that ends a solve. */
const DIVERGENCE = 1e8;
/** Round-off is accepted as the cause of a stall only after this reduction: a collapse, too, makes |K||x| huge. */
const ROUNDOFF_REDUCTION = 1e-5;
/** What continuation leaves of a prescribed change is rounding, below this part of it. */
const NEGLIGIBLE_SHIFT = 1e-9;

export interface DriverSettings {
  readonly solver: SolverOptions;
  readonly nonlinear?: Partial<NonlinearOptions>;
  readonly monitor: Monitor;
}

export interface NonlinearStep {
  /** Holds the values that the fixed unknowns are to take. */
  readonly prescribed?: F64;
  /** Of the load step, by which continuation scales the last increment. */
  readonly length?: number;
  readonly tolerance?: number;
}

export interface NonlinearReport extends SolveReport {
  /** Of this solve. */
  nonlinearIterations: number;
  /** Whether it failed, so that a shorter step is worth a try. */
  retry: boolean;
  nonlinear: NonlinearSummary;
}

/** One solve under way. */
interface Search {
  readonly x: F64;
  /** At x, with its norm and the size that judges it. */
  readonly residual: F64;
  norm: number;
  scale: number;
  /** The scale where the solve began, which still counts if the step takes all load away. */
  firstScale: number;
  readonly step: F64;
  /** Where the step begins. */
  readonly origin: F64;
  readonly work: F64;
  /** What the fixed unknowns have yet to move by. */
  shift?: F64;
  /** For a problem that may be unstable: the iterate with the lowest residual. */
  lowest?: F64;
  readonly tolerance: number;
  /** Of the residual, at the start and after each iteration. */
  readonly norms: number[];
  readonly relatives: number[];
  steps: number;
  linearIterations: number;
}

export class NonlinearDriver {
  private readonly options: NonlinearOptions;
  private readonly vectors: Vectors;
  private readonly linear: ReusedSolver;
  private readonly counts = { solves: 0, iterations: 0, matrices: 0 };
  private residuals: number[] = [];
  private lastLinear: SolveReport = NO_SOLVE;
  /** The last matrix, and what the fixed unknowns took out of it. */
  private held?: { matrix: SparseMatrix; removed?: SparseMatrix };
  /** Whether a method that keeps one matrix for many steps has it. */
  private hasLastingMatrix = false;
  /** The state that was last accepted, and the increment that led to it over a step of some length. */
  private accepted?: F64;
  private increment?: { values: F64; length: number };
  private length = 1;

  constructor(
    private readonly arena: Arena,
    private readonly problem: NonlinearProblem,
    private readonly settings: DriverSettings,
  ) {
    this.options = withDefaults(settings.nonlinear);
    this.vectors = new Vectors(arena, problem.size);
    this.linear = new ReusedSolver(arena, settings.solver, this.options.reuse);
  }

  get summary(): NonlinearSummary {
    const { options, counts, linear, residuals } = this;
    const { setups, searches } = linear;
    return { method: options.method, ...counts, setups, ...(searches > 0 && { searches }), residuals };
  }

  /** Improves x, and ends with a residual there. A failure is reported, and leaves x as it was. */
  solve(x: F64, { prescribed, length = 1, tolerance }: NonlinearStep = {}): Promise<NonlinearReport> {
    this.length = length;
    this.counts.solves++;
    return this.arena.scopeAsync(async (scratch) => {
      const start = scratch.clone(x);
      const [residual, step, origin, work] = [0, 1, 2, 3].map(() => scratch.f64(x.length));
      const search: Search = {
        ...{ x, residual, step, origin, work },
        ...{ norm: NaN, scale: 0, firstScale: 0, norms: [], relatives: [], steps: 0, linearIterations: 0 },
        shift: prescribed && this.shiftTowards(prescribed, x, scratch.f64(x.length)),
        tolerance: tolerance ?? this.options.tolerance ?? this.settings.solver.tolerance,
      };
      const cause = await this.iterate(scratch, search);
      const failure = cause && !(await this.relax(search)) ? cause : undefined;
      if (failure) {
        this.vectors.copy(x, start);
        this.hasLastingMatrix = false;
        this.linear.forget();
      }
      this.counts.iterations += search.steps;
      if (search.steps > 0) this.residuals = search.relatives.filter(Number.isFinite);
      return {
        ...this.lastLinear,
        converged: !failure,
        failure,
        iterations: search.linearIterations,
        nonlinearIterations: search.steps,
        retry: failure !== undefined,
        nonlinear: this.summary,
      };
    });
  }

  /** Call when a step is committed. The first increment holds the loads that act at once, and predicts nothing. */
  accept(x: F64): void {
    if (this.options.method === "constant-stiffness") this.hasLastingMatrix = this.held !== undefined;
    if (!this.options.continuation) return;
    if (this.accepted) {
      const values = this.increment?.values ?? this.arena.f64(x.length);
      this.vectors.combine(values, 1, x, -1, this.accepted);
      this.increment = { values, length: this.length };
    }
    this.vectors.copy((this.accepted ??= this.arena.f64(x.length)), x);
  }

  /** Drops all that later steps would reuse and `save` lacks: the matrix that it keeps, and the solver's set-up. */
  forget(): void {
    this.hasLastingMatrix = false;
    this.linear.reset();
  }

  /** The counts, and what continuation needs. */
  save(): Record<string, Float64Array> {
    const { counts, accepted, increment } = this;
    return {
      nonlinearCounts: Float64Array.of(
        counts.solves,
        counts.iterations,
        counts.matrices,
        this.linear.setups,
        this.linear.searches,
      ),
      ...(accepted && { nonlinearAccepted: accepted.toArray() }),
      ...(increment && {
        nonlinearIncrement: increment.values.toArray(),
        nonlinearLength: Float64Array.of(increment.length),
      }),
    };
  }

  /** A driver that has gone further keeps its own counts, since they include failed solves. */
  restore(saved: Readonly<Record<string, ArrayLike<number> | undefined>>): void {
    const { arena, counts, linear } = this;
    const { nonlinearCounts, nonlinearAccepted, nonlinearIncrement, nonlinearLength } = saved;
    if (nonlinearCounts && counts.solves < nonlinearCounts[0])
      [counts.solves, counts.iterations, counts.matrices, linear.setups, linear.searches] =
        Array.from(nonlinearCounts);
    this.accepted?.free();
    this.increment?.values.free();
    this.accepted = nonlinearAccepted && arena.f64(nonlinearAccepted);
    this.increment = nonlinearIncrement && {
      values: arena.f64(nonlinearIncrement),
      length: nonlinearLength![0],
    };
  }

  /** Undefined if the fixed unknowns are where they should be. */
  private shiftTowards(prescribed: F64, x: F64, shift: F64): F64 | undefined {
    const { fixed } = this.problem;
    const [target, now, values] = [prescribed.view, x.view, shift.view];
    for (let i = 0; fixed && i < values.length; i++) if (fixed[i]) values[i] = target[i] - now[i];
    return this.vectors.largest(shift) > 0 ? shift : undefined;
  }

  /** Returns why it failed, if it did. */
  private async iterate(arena: Arena, search: Search): Promise<string | undefined> {
    const { options, vectors } = this;
    const { x, residual, step, origin, work, norms } = search;
    const isNewton =
      options.method === "newton" || (options.method === "constant-stiffness" && !this.hasLastingMatrix);
    const limits = isNewton ? NEWTON_LIMITS : OTHER_LIMITS;
    // A method or a limit that the user chose is not to be worked around.
    const mayRelax = this.problem.mayBeUnstable && options.method === "newton" && !options.maxIterations;
    const pairs = SECANT_PAIRS[options.method];
    const secant = pairs ? new SecantUpdates(arena, vectors, pairs) : undefined;
    const before = secant && arena.f64(x.length);
    const stop = (what: string): string => `the nonlinear iteration ${what}.`;

    await this.evaluate(search);
    search.firstScale = search.scale;
    if (search.shift || !(this.relative(search) <= search.tolerance)) await this.predict(search);
    for (let lowestAt = 0; ; search.steps++) {
      const { steps, shift } = search;
      if (!Number.isFinite(search.norm))
        return stop(`reached a state that the model does not allow, in iteration ${steps}`);
      if (!shift) {
        this.record(search, search.norm);
        if (this.isConverged(search)) return undefined;
        // The first iteration often raises the residual, and what follows may still be steady progress.
        if (steps === 1 || search.norm < norms[lowestAt]) lowestAt = steps;
        if (lowestAt === steps && mayRelax) vectors.copy((search.lowest ??= arena.f64(x.length)), x);
        const reached = `a relative residual of ${formatNumber(this.relative(search), 2)}`;
        if (search.norm > DIVERGENCE * norms[lowestAt]) return stop(`diverged in iteration ${steps}`);
        if (steps - lowestAt >= limits.patience)
          return stop(`stalled at ${reached} after ${steps} iterations`);
        if (steps >= (options.maxIterations ?? limits.iterations))
          return stop(`reached only ${reached} in ${steps}, the limit of nonlinear.maxIterations`);
      }

      if (isNewton || (steps === 0 && !this.hasLastingMatrix)) await this.assemble();
      vectors.scale(work, -1, residual);
      if (shift) {
        this.held!.removed!.multiplyAdd(work, -1, shift, work);
        this.keepEquations(work);
        this.record(search, vectors.norm(work));
      }
      const solve = (): Promise<SolveReport> => this.solveLinear(search, secant !== undefined);
      const report = await (secant ? secant.apply(work, step, solve) : solve());
      if (!report.converged && !(report.residual < USABLE_REDUCTION))
        return stop(`found no step in iteration ${steps + 1}: ${report.failure?.replace(/\.$/, "")}`);

      if (before) vectors.copy(before, residual);
      this.problem.limit?.(x, step);
      await this.move(search);
      if (before && !shift) {
        vectors.combine(step, 1, x, -1, origin);
        vectors.combine(before, 1, residual, -1, before);
        secant.add(step, before);
      }
    }
  }

  /** After Newton's method has failed. Returns whether this found a solution. */
  private async relax(search: Search): Promise<boolean> {
    const { vectors } = this;
    const { x, residual, step, origin, work, lowest } = search;
    if (!lowest) return false;
    const moveTo = (point: F64, length = 0): Promise<void> => {
      vectors.combine(x, 1, point, length, length ? step : point);
      return this.evaluate(search);
    };
    await moveTo(lowest);
    return relax({
      advance: async (damping) => {
        await this.assemble(damping);
        vectors.copy(origin, x);
        vectors.scale(work, -1, residual);
        const report = await this.solveLinear(search, false);
        const before = vectors.dot(step, residual);
        if (!(before < 0 && report.residual < USABLE_REDUCTION)) return NaN;
        await moveTo(origin, 1);
        return Number.isFinite(search.norm) ? vectors.dot(step, residual) / before : NaN;
      },
      retreat: () => moveTo(origin),
      settles: () => {
        search.steps = search.norms.length;
        this.record(search, search.norm);
        return this.isConverged(search);
      },
    });
  }

  private async evaluate(search: Search): Promise<void> {
    const { problem } = this;
    await this.settings.monitor.enter("assemble");
    search.scale = await problem.residual(search.x, search.residual);
    this.keepEquations(search.residual);
    search.norm = Number.isFinite(search.scale) ? this.vectors.norm(search.residual) : NaN;
  }

  /** Leaves the rows that this process must balance. */
  private keepEquations(residual: F64): void {
    const { fixed, halo } = this.problem;
    if (fixed) clearFixed(residual, fixed);
    halo?.clear(residual.view);
  }

  private relative(search: Search, norm = search.norm): number {
    return norm === 0 ? 0 : norm / (Math.max(search.scale, search.firstScale) || norm);
  }

  private record(search: Search, norm: number): void {
    search.norms.push(norm);
    search.relatives.push(this.relative(search, norm));
  }

  private isConverged(search: Search): boolean {
    const relative = this.isRoundoff(search) ? 0 : this.relative(search);
    return this.problem.isConverged?.(relative, search.tolerance) ?? relative <= search.tolerance;
  }

  /** Whether the residual has stopped falling at what rounding x would leave. */
  private isRoundoff(search: Search): boolean {
    const { x, residual, work, norm, norms, steps } = search;
    if (steps === 0 || norm < norms[steps - 1] / 2) return false;
    const { rows, grain, handle } = this.held!.matrix;
    this.arena.runtime.parallel("productOfMagnitudes", rows, grain, handle, x, residual, work);
    const floor = MACHINE_PRECISION * this.vectors.norm(work);
    const isReduced = Math.min(this.relative(search), norm / norms[0]) <= ROUNDOFF_REDUCTION;
    return norm <= floor && (isReduced || norms[0] <= floor);
  }

  /** Continuation: repeats the last increment, unless the load has turned. */
  private async predict(search: Search): Promise<void> {
    const { vectors, increment, problem } = this;
    const { x, step, origin, work, shift } = search;
    if (!increment) return;
    vectors.combine(work, 1, x, -1, this.accepted!);
    if (vectors.largest(work) > 0) return;
    vectors.scale(step, this.length / increment.length, increment.values);
    if (!shift) {
      if (problem.fixed) clearFixed(step, problem.fixed);
      const hasEnergy = (problem.merit ?? "energy") === "energy";
      if (hasEnergy && !(vectors.dot(step, search.residual) < 0)) return;
      const { norm } = search;
      await this.move(search, hasEnergy ? "energy" : "none");
      if (hasEnergy ? Number.isFinite(search.norm) : search.norm < norm) return;
    } else {
      const [left, wanted, predicted] = [work.view, shift.view, step.view];
      for (let i = 0; i < left.length; i++) if (problem.fixed![i]) left[i] = wanted[i] - predicted[i];
      const part = vectors.norm(work) / vectors.norm(shift);
      if (!(part < 1)) return;
      vectors.copy(origin, x);
      vectors.combine(x, 1, x, 1, step);
      if (part < NEGLIGIBLE_SHIFT) vectors.combine(x, 1, x, 1, work);
      await this.evaluate(search);
      if (Number.isFinite(search.norm)) {
        vectors.copy(shift, work);
        if (part < NEGLIGIBLE_SHIFT) search.shift = undefined;
        return;
      }
    }
    vectors.copy(x, origin);
    await this.evaluate(search);
  }

  private async assemble(damping?: number): Promise<void> {
    const { problem } = this;
    const isLinear = this.options.method === "linear-stiffness";
    await this.settings.monitor.enter("assemble");
    const system = await problem.matrix(isLinear ? "linear" : "tangent", damping);
    this.hasLastingMatrix = isLinear;
    if (system === "unchanged") return;
    this.counts.matrices++;
    this.held?.removed?.free();
    const removed = problem.fixed && eliminate(this.arena, system.matrix, problem.fixed);
    this.held = { matrix: system.matrix, removed };
    this.linear.take(system);
  }

  /** step = K⁻¹·work */
  private async solveLinear(search: Search, isSecant: boolean): Promise<SolveReport> {
    const { solver, monitor } = this.settings;
    const { work, step, relatives, tolerance } = search;
    const forcing = Math.min(forcingTerm(relatives, tolerance), isSecant ? SECANT_FORCING : 1);
    this.vectors.clear(step);
    const reduction = this.options.inexact ? Math.max(forcing, solver.tolerance) : solver.tolerance;
    const report = await this.linear.solve(work, step, monitor, reduction);
    if (this.problem.fixed) clearFixed(step, this.problem.fixed);
    search.linearIterations += report.iterations;
    return (this.lastLinear = report);
  }

  /** Goes along the step. The fixed unknowns go the whole way at once. */
  private async move(
    search: Search,
    merit = this.options.lineSearch ? (this.problem.merit ?? "energy") : "none",
  ): Promise<void> {
    const { vectors } = this;
    const { x, residual, step, origin, shift } = search;
    const sample = (): Sample => ({
      norm: search.norm,
      slope: Number.isFinite(search.norm) ? vectors.dot(step, residual) : NaN,
    });
    const probe = async (length: number): Promise<Sample> => {
      vectors.combine(x, 1, origin, length, step);
      await this.evaluate(search);
      return sample();
    };
    const start = sample();
    vectors.combine(origin, 1, x, shift ? 1 : 0, shift ?? x);
    search.shift = undefined;
    if (shift) await probe(1);
    else if (merit === "none") await searchAdmissible(probe);
    else if (merit === "energy" && start.slope < 0) await searchEnergy(start, probe);
    else await searchResidual(start, probe);
  }
}
