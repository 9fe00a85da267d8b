/** The linear solver of one side, which is kept for as long as the side's matrix. */
import type { Attempt } from "../../linalg/attempt.js";
import type { SolverOptions } from "../../linalg/options.js";
import { LinearSolver, type SolveReport } from "../../linalg/solver.js";
import type { LinearSystem, Preconditioner } from "../../linalg/system.js";
import { Vectors } from "../../linalg/vectors.js";
import type { Arena, F64, Pointer } from "../../runtime/arena.js";
import type { Monitor } from "../../runtime/monitor.js";
import { Setback } from "./setback.js";

/** No solve is asked for more, which round-off would seldom allow. */
const DEEPEST_REDUCTION = 1e-11;

export interface Tally {
  solves: number;
  iterations: number;
  /** Of the last solve. */
  report?: SolveReport;
}

export class SideSolver {
  readonly vectors: Vectors;
  private readonly solver: LinearSolver;

  constructor(
    private readonly arena: Arena,
    private readonly side: "solid" | "flow",
    readonly system: LinearSystem,
    options: SolverOptions,
    /** The model's bound on ‖b − Ax‖/‖b‖ for this side. It replaces what a scheme asks for. */
    private readonly tolerance: number | undefined,
    private readonly tally: Tally,
    private readonly monitor: Monitor,
  ) {
    this.vectors = new Vectors(arena, system.matrix.size);
    this.solver = new LinearSolver(arena, { ...system, isInner: true }, options);
  }

  /** The factor by which a residual must fall to be `tolerance` of the whole right side, residual + A·state. */
  reductionTo(tolerance: number, residual: F64, state: F64, free?: F64): number {
    return this.arena.scope((scratch) => {
      const whole = scratch.f64(residual.length);
      this.system.matrix.multiplyAdd(residual, 1, state, whole);
      if (free) this.vectors.multiplyEntries(whole, whole, free);
      this.system.hints?.halo?.clear(whole.view);
      return (tolerance * this.vectors.norm(whole)) / this.vectors.norm(residual);
    });
  }

  /**
   * Finds the change of a state that reduces its residual by a factor. Returns false, with no change, if the
   * residual is small enough already.
   */
  async correct(residual: F64, state: F64, change: F64, wanted: number, free?: F64): Promise<boolean> {
    const { tolerance, vectors } = this;
    const size = vectors.norm(residual);
    if (!Number.isFinite(size)) throw new Setback(`the ${this.side}'s residual is no longer finite.`);
    vectors.clear(change);
    const reduction = tolerance === undefined ? wanted : this.reductionTo(tolerance, residual, state, free);
    if (size === 0 || !(reduction < 1)) return false;
    const report = await this.run(residual, change, reduction);
    this.tally.solves++;
    this.tally.iterations += report.iterations;
    return true;
  }

  /** About A⁻¹, for the price of one iteration. */
  async approximateInverse(): Promise<Preconditioner> {
    const { approximateInverse } = await this.prepared();
    return approximateInverse;
  }

  /** A⁻¹ to a relative residual, as an operator for a Krylov loop. */
  async inverse(wanted: number): Promise<Preconditioner> {
    const attempt = await this.prepared();
    const { vectors, tally } = this;
    const reduction = Math.max(this.tolerance ?? wanted, DEEPEST_REDUCTION);
    return {
      size: vectors.size,
      symmetric: this.system.symmetric,
      variable: true,
      nonlinear: true,
      apply(b, x) {
        vectors.clear(x);
        // A solve that falls short slows the outer iteration, whose recomputed residual has the last word.
        const steps = attempt.solve(b, x, reduction);
        let step = steps.next();
        while (!step.done) step = steps.next();
        tally.solves++;
        tally.iterations += step.value.iterations;
      },
    };
  }

  /** Sets the solver up, if that is still to do. */
  async prepared(): Promise<Attempt> {
    if (!this.solver.attempt) {
      await this.arena.scopeAsync((scratch) =>
        this.run(scratch.f64(this.vectors.size), scratch.f64(this.vectors.size), DEEPEST_REDUCTION),
      );
    }
    return this.solver.attempt!;
  }

  private async run(b: Pointer, x: Pointer, reduction: number): Promise<SolveReport> {
    const report = await this.solver.solve(b, x, this.monitor, Math.max(reduction, DEEPEST_REDUCTION));
    this.tally.report = report;
    if (report.converged) return report;
    const failure = report.failure!.replaceAll("solver.", `coupling.${this.side}.`);
    throw new Setback(`for the ${this.side}, ${failure}`, report);
  }
}
