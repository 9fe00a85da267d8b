/** One method with one preconditioner, set up for one matrix. */
import type { Arena, F64, Pointer } from "../runtime/arena.js";
import { badInput } from "../runtime/errors.js";
import { Breakdown, Unfit } from "./breakdown.js";
import {
  createPreconditioner,
  type Iteration,
  methods,
  nameOf,
  type Problem,
  supplied,
} from "./catalogue.js";
import { presumedDefinite } from "./character.js";
import { onSide, type Side } from "./krylov/side.js";
import type { Plan } from "./options.js";
import { isShared, sharedOverRanks } from "./ranks/shared-matrix.js";
import type { Steps } from "./steps.js";
import type { LinearSystem, Preconditioner } from "./system.js";
import { Vectors } from "./vectors.js";

/** `roundoff` counts as converged: the residual is above the tolerance, but no arithmetic could do better. */
export type Outcome = "converged" | "roundoff" | "exhausted" | "stalled" | "diverged" | "breakdown";

export interface Step {
  readonly iterations: number;
  /** Relative to ‖b‖. */
  readonly residual: number;
}

export interface Ending extends Step {
  readonly outcome: Outcome;
}

/** One cycle cannot reduce its residual further than this, whatever its recurrence says. */
const DEEPEST_REDUCTION = 1e-15;
/** A backward error below this is round-off. */
export const MACHINE_PRECISION = 16 * Number.EPSILON;
/** A singular matrix can show a tiny backward error through a huge x, but not with a residual this small. */
const LARGEST_ROUNDOFF_RESIDUAL = 1e-3;
/** A cycle that claims convergence has stalled if the true residual did not fall by this factor. */
const CONFIRMED_PROGRESS = 0.5;
/** The same for a cycle that ended at its restart or at a breakdown. */
const LEAST_PROGRESS = 0.999;
/** After a claim of convergence that the true residual did not bear out, a cycle aims this much lower. */
const TIGHTENING = 0.2;
/** Cycles in a row that an erratic method may spend without a new lowest residual. */
const ERRATIC_PATIENCE = 5;
/** Rounding x alone leaves a residual of about this part of ‖|b| + |A||x|‖. */
const ROUNDING = Number.EPSILON / 2;
/** A residual at that floor ends the solve at once if the tolerance is this many times lower. */
const OUT_OF_REACH = 4;
const DIVERGENCE = 1e12;

export class Attempt {
  readonly method: string;
  readonly preconditioner: string;
  readonly direct: boolean;
  /** Whether the set-up proves that the matrix is not singular. */
  readonly provesRegular: boolean;
  private readonly system: LinearSystem;
  /** Across ranks, for a caller whose vectors have values at the ghosts. */
  private readonly ownRightSide?: F64;
  private readonly problem: Problem;
  private readonly iteration: Iteration;
  private readonly vectors: Vectors;

  constructor(
    private readonly arena: Arena,
    given: LinearSystem,
    private readonly plan: Plan,
  ) {
    given.matrix.unfold();
    const system = (this.system = sharedOverRanks(arena, { ...given, mayFold: false }));
    if (system.matrix !== given.matrix) this.ownRightSide = arena.f64(given.matrix.size);
    const { part, options } = methods.resolve(plan.method);
    const { matrix } = system;
    this.direct = part.direct ?? false;
    this.provesRegular = this.direct && options.checkSingular === true;
    this.method = part.name;
    this.preconditioner = this.direct || part.stationary ? "none" : nameOf(plan.preconditioner);
    if (part.needsSymmetry && !system.symmetric) {
      throw badInput(
        `${this.method} needs a symmetric matrix, and this one is not. Use gmres, bicgstab or auto.`,
      );
    }
    const choice = part.stationary ? plan.method : plan.preconditioner;
    const presumed = part.needsSymmetry ? presumedDefinite(arena, system) : system;
    // Any other preconditioner may hold on to the matrix's address while one within it is set up.
    const mayFold = given.mayFold && this.preconditioner === "amg";
    const preconditioner = createPreconditioner(
      arena,
      { ...presumed, mayFold },
      this.direct ? "none" : choice,
    );
    if (part.needsSymmetry && !preconditioner.symmetric) {
      throw new Unfit(
        `${this.method} needs a symmetric preconditioner, and this one is not. Use gmres or bicgstab.`,
      );
    }
    this.vectors = new Vectors(arena, matrix.size);
    this.problem = {
      system,
      matrix,
      preconditioner,
      correction: arena.f64(matrix.size),
      residual: arena.f64(matrix.size),
    };
    this.iteration = onSide(arena, this.problem, (options.side as Side | undefined) ?? "right", (problem) =>
      part.create(arena, problem, options),
    );
  }

  /** The long part of the set-up, if the method has one. */
  *prepare(): Steps {
    yield* this.iteration.prepare?.() ?? [];
  }

  get details(): Record<string, unknown> {
    return { ...this.problem.preconditioner.details, ...this.iteration.details?.() };
  }

  /** About A⁻¹, at the price of one iteration: the factors of a direct method, or else the preconditioner. */
  get approximateInverse(): Preconditioner {
    const { preconditioner } = this.problem;
    if (!this.direct) return preconditioner;
    return {
      size: preconditioner.size,
      symmetric: this.system.symmetric,
      apply: (b, x) => this.solveOnce(b, x),
    };
  }

  /**
   * An attempt on new values of the matrix, with this one's preconditioner or factors. Undefined for a stationary
   * method, which is its own preconditioner.
   */
  inheritedBy(arena: Arena, system: LinearSystem, maxIterations: number): Attempt | undefined {
    const { part } = methods.resolve(this.plan.method);
    if (part.stationary) return undefined;
    try {
      this.problem.preconditioner.refresh?.();
    } catch (error) {
      if (error instanceof Breakdown) return undefined;
      throw error;
    }
    // A transformation holds the old values in place of the matrix.
    const preconditioner = Object.create(this.approximateInverse, { transformation: { value: undefined } });
    const fits = !this.direct && (system.symmetric || !part.needsSymmetry);
    const method = fits ? this.plan.method : { type: "gmres", flexible: true };
    return new Attempt(arena, system, { method, preconditioner: supplied(preconditioner), maxIterations });
  }

  /** x = the result of one step from zero, unchecked: all that a direct method needs. */
  solveOnce(b: Pointer, x: Pointer): void {
    const { vectors, iteration, problem } = this;
    vectors.copy(problem.residual, b);
    vectors.clear(problem.correction);
    iteration.start();
    iteration.step();
    iteration.finish?.();
    vectors.copy(x, problem.correction);
  }

  /** Improves x, yielding after each iteration. */
  *solve(b: Pointer, x: Pointer, tolerance: number): Generator<Step, Ending> {
    const { system, ownRightSide } = this;
    if (!ownRightSide || !isShared(system)) return yield* this.cycles(b, x, tolerance);
    const { channel } = system.matrix.borderProduct;
    this.vectors.copy(ownRightSide, b);
    channel.clear(ownRightSide);
    channel.clear(x);
    const ending = yield* this.cycles(ownRightSide, x, tolerance);
    channel.exchange(x);
    return ending;
  }

  /** Every cycle solves for a correction to the recomputed residual, so the ending never rests on a recurrence. */
  private *cycles(b: Pointer, x: Pointer, tolerance: number): Generator<Step, Ending> {
    const { vectors, iteration } = this;
    const { preconditioner, correction, residual } = this.problem;
    const { maxIterations } = this.plan;
    const scale = vectors.norm(b);
    if (scale === 0) {
      vectors.clear(x);
      return { outcome: "converged", iterations: 0, residual: 0 };
    }

    let steps = 0;
    let reached = this.recompute(b, x, residual) / scale;
    let lowest = reached;
    let idleCycles = 0;
    let aim = tolerance;
    let isRestart = false;
    const ending = (outcome: Outcome): Ending => {
      preconditioner.afterSolve?.();
      return { outcome, iterations: this.direct ? 0 : steps, residual: reached };
    };
    while (!(reached <= tolerance)) {
      const target = Math.max(aim, DEEPEST_REDUCTION * reached);
      const firstStep = steps;
      const lastStep = Math.min(maxIterations, steps + (iteration.cycleLength ?? Infinity));
      let estimate: number = preconditioner.start && !isRestart ? this.takeStart(b, x, scale) : reached;
      vectors.clear(correction);
      iteration.start();
      while (estimate > target && estimate < DIVERGENCE && steps < lastStep) {
        estimate = iteration.step() / scale;
        if (!Number.isNaN(estimate)) yield { iterations: ++steps, residual: estimate };
      }
      iteration.finish?.();
      reached = this.takeCorrection(b, x, scale);
      if (reached <= tolerance) break;

      const claimed = estimate <= target;
      const progressed = reached < lowest * (claimed ? CONFIRMED_PROGRESS : LEAST_PROGRESS);
      // A claim of a small gain proves nothing when it fails: the next cycle, aiming lower, decides.
      const wasModest = claimed && target > TIGHTENING * lowest;
      isRestart = !claimed && steps === lastStep;
      idleCycles = progressed || wasModest ? 0 : idleCycles + 1;
      lowest = Math.min(lowest, reached);
      const mayGoOn = progressed && steps < maxIterations;
      const isHopeless = aim < tolerance && claimed && reached > OUT_OF_REACH * tolerance;
      const floor = mayGoOn ? ROUNDING : MACHINE_PRECISION;
      if ((!mayGoOn || isHopeless) && this.isRoundoff(b, x, reached, floor / scale))
        return ending("roundoff");
      if (claimed) aim *= TIGHTENING;
      if (mayGoOn) continue;
      if (steps >= maxIterations) return ending("exhausted");
      if (!(estimate < DIVERGENCE)) return ending(Number.isNaN(estimate) ? "breakdown" : "diverged");
      if (steps === firstStep || idleCycles > (iteration.erratic ? ERRATIC_PATIENCE : 0))
        return ending("stalled");
    }
    return ending("converged");
  }

  /** Adds a cycle's correction to x, and returns the new relative residual. */
  private takeCorrection(b: Pointer, x: Pointer, scale: number): number {
    const { correction, residual } = this.problem;
    this.vectors.combine(correction, 1, x, 1, correction);
    const reached = this.recompute(b, correction, residual) / scale;
    // Conjugate gradients can raise the residual while it lowers the error, so only a wild x is dropped.
    if (!(reached < DIVERGENCE)) return this.recompute(b, x, residual) / scale;
    this.vectors.copy(x, correction);
    return reached;
  }

  /** Adds the preconditioner's start vector to x, and returns the new relative residual. */
  private takeStart(b: Pointer, x: Pointer, scale: number): number {
    const { preconditioner, correction, residual } = this.problem;
    preconditioner.start!(residual, correction);
    return this.takeCorrection(b, x, scale);
  }

  private recompute(b: Pointer, x: Pointer, residual: F64): number {
    this.system.matrix.multiplyAdd(b, -1, x, residual);
    return this.vectors.norm(residual);
  }

  /** Whether a relative residual is no more than a part of ‖|b| + |A||x|‖, against which it is a backward error. */
  private isRoundoff(b: Pointer, x: Pointer, reached: number, part: number): boolean {
    if (!this.provesRegular && reached > LARGEST_ROUNDOFF_RESIDUAL) return false;
    const magnitudes = this.problem.correction;
    this.system.matrix.magnitudes(b, x, magnitudes);
    return reached <= part * this.vectors.norm(magnitudes);
  }
}
