/** Solves a linear problem at one time after another, by the θ scheme. A steady problem is a single step. */
import { symmetryOf } from "../linalg/api/load.js";
import type { SparseMatrix } from "../linalg/matrix.js";
import type { SolveReport } from "../linalg/solver.js";
import { Vectors } from "../linalg/vectors.js";
import type { Arena, F64 } from "../runtime/arena.js";
import { holdsOnAllRanks } from "../runtime/communicator.js";
import type { Monitor } from "../runtime/monitor.js";
import { assembleMatrix, elementSets, integrate, type MatrixTerm, termsUseTime } from "../spaces/assembly.js";
import { clearFixed, Constraints } from "../spaces/constraints.js";
import { spaceHints } from "../spaces/hints.js";
import { emptyLike, emptyMatrix } from "../spaces/pattern.js";
import type { Space } from "../spaces/space.js";
import { HeldSystem } from "./held-system.js";
import type { Gauge, LinearProblem } from "./physics.js";
import type { SolveSettings, Step } from "./problem.js";
import { requireStable, UNCHECKED_STABILITY } from "./stability.js";

/** The matrix of a step of some length, with its solver. */
interface StepOperator {
  readonly held: HeldSystem;
  readonly length: number;
}

/** A matrix that is assembled again only if its terms depend on time. */
class TermMatrix {
  readonly usesTime: boolean;
  private assembledAt?: number;
  private isExpired = false;

  constructor(
    private readonly space: Space,
    private readonly terms: readonly MatrixTerm[],
    readonly matrix: SparseMatrix,
  ) {
    this.usesTime = termsUseTime(terms);
  }

  expire(): void {
    this.isExpired = true;
  }

  async update(time: number, monitor: Monitor): Promise<void> {
    if (this.assembledAt !== undefined) {
      if (!this.isExpired && (!this.usesTime || time === this.assembledAt)) return;
      this.matrix.values.view.fill(0);
    }
    await assembleMatrix(this.space, this.terms, this.matrix, { time, monitor });
    this.assembledAt = time;
    this.isExpired = false;
  }
}

/** Flags the unknowns that are not fixed and whose rows hold only zeros. */
function emptyRows({ arena, size, rows, grain, handle }: SparseMatrix, fixed: Uint8Array): Uint8Array {
  return arena.scope((scratch) => {
    const [ones, zeros, sums] = [scratch.f64(size), scratch.f64(size), scratch.f64(size)];
    ones.view.fill(1);
    arena.runtime.parallel("productOfMagnitudes", rows, grain, handle, ones, zeros, sums);
    const magnitudes = sums.view;
    return fixed.map((isFixed, unknown) => Number(!isFixed && magnitudes[unknown] === 0));
  });
}

export class Stepper {
  /** The solution, which the caller may set before the first step. */
  readonly solution: F64;
  /** After a step: what the fixed unknowns need to balance their rows. */
  readonly residual: F64;
  readonly constraints: Constraints;
  /** For a problem with exchanges: the smallest diagonal entry of the last matrix. */
  softest = Infinity;
  private readonly monitor: Monitor;
  private readonly vectors: Vectors;
  private readonly matrix: SparseMatrix;
  private readonly stiffness: TermMatrix;
  private readonly mass?: TermMatrix;
  private readonly load: F64;
  private readonly solverMemory = new Map<string, unknown>();
  private massless?: Uint8Array;
  private loadTime?: number;
  private isSymmetric?: boolean;
  private operator?: StepOperator;

  constructor(
    private readonly space: Space,
    private readonly problem: LinearProblem,
    private readonly gauge: Gauge | undefined,
    private readonly settings: SolveSettings,
  ) {
    const { arena } = space;
    this.monitor = settings.monitor;
    this.matrix = emptyMatrix(
      arena,
      space,
      problem.size,
      problem.stiffness.flatMap(({ blocks }) => blocks),
    );
    const { size } = this.matrix;
    [this.solution, this.residual, this.load] = [arena.f64(size), arena.f64(size), arena.f64(size)];
    this.vectors = new Vectors(arena, size);
    this.constraints = new Constraints(space, problem.size, [
      ...problem.prescriptions,
      ...(gauge?.pins ?? []),
    ]);
    // Without a mass, the stiffness is the step's matrix, and needs no copy.
    const hasMass = problem.mass.length > 0;
    this.stiffness = new TermMatrix(
      space,
      problem.stiffness,
      hasMass ? emptyLike(arena, this.matrix) : this.matrix,
    );
    if (hasMass) this.mass = new TermMatrix(space, problem.mass, emptyLike(arena, this.matrix));
  }

  /** (M/Δt + θ K₁) u₁ = M u₀/Δt + θ f₁ + (1 − θ)(f₀ − K₀ u₀), where 0 is the time `start`. */
  async advance(step: Step, start = 0): Promise<SolveReport> {
    const { vectors, solution, residual, constraints, monitor } = this;
    await monitor.enter("assemble");
    return this.space.arena.scopeAsync(async (scratch) => {
      const rightSide = await this.rightSide(scratch, step, start);
      const { held } = await this.operatorFor(step);
      const prescribed = residual;
      vectors.clear(prescribed);
      await constraints.impose(prescribed, step.time);
      const before = this.mass && step.theta < 0.5 ? scratch.clone(solution) : undefined;
      const report = await held.solve(rightSide, prescribed, solution);
      if (before) this.checkStability(scratch, before, step);
      held.findResidual(rightSide, solution, residual);
      this.space.halo?.clear(residual.view);
      this.gauge?.normalise(solution);
      return report;
    });
  }

  /** Whether the next solve depends on earlier ones by more than their solution. */
  get remembers(): boolean {
    return this.solverMemory.size > 0;
  }

  forget(): void {
    this.solverMemory.clear();
    this.operator?.held.arena.release();
    this.operator = undefined;
    // Without a mass, the stiffness itself has lost its fixed rows.
    if (!this.mass) this.stiffness.expire();
  }

  /** Of the last step's matrix. */
  conditionNumber(): Promise<number> {
    return this.operator!.held.conditionNumber();
  }

  /** Frees the matrices and the solver, after the last step. */
  finish(): void {
    if (this.operator && this.problem.exchanges.length > 0) this.softest = this.operator.held.softest;
    this.operator?.held.arena.release();
    for (const matrix of [this.matrix, this.stiffness.matrix, this.mass?.matrix]) matrix?.free();
  }

  private hasSymmetry(arena: Arena, matrix: SparseMatrix): boolean {
    const { communicator } = arena.runtime;
    return this.problem.symmetric ?? holdsOnAllRanks(communicator, symmetryOf(arena, matrix) === "symmetric");
  }

  /** Overwrites `before`, the solution at the step's start. */
  private checkStability(arena: Arena, before: F64, step: Step): void {
    // With θ = 0 the step's own matrix is the mass alone, and says nothing of transport.
    this.isSymmetric ??= this.hasSymmetry(arena, this.stiffness.matrix);
    if (!this.isSymmetric) this.monitor.warn(UNCHECKED_STABILITY);
    this.vectors.combine(before, 1, this.solution, -1, before);
    clearFixed(before, this.constraints.fixed);
    requireStable(
      arena,
      { stiffness: this.stiffness.matrix, mass: this.mass!.matrix, halo: this.space.halo },
      before,
      step,
    );
  }

  private async updateLoad(time: number): Promise<void> {
    const terms = this.problem.loads.map(({ term }) => term);
    if (this.loadTime === time || (this.loadTime !== undefined && !termsUseTime(terms))) return;
    const moment = { time, monitor: this.monitor };
    this.vectors.clear(this.load);
    await integrate(this.space, terms, this.load, moment);
    this.gauge?.balance(this.load, moment);
    this.loadTime = time;
  }

  private async rightSide(arena: Arena, { time, length, theta }: Step, before: number): Promise<F64> {
    const { vectors, mass, stiffness, solution, load, monitor } = this;
    if (!mass) {
      await this.updateLoad(time);
      return load;
    }
    const rightSide = arena.f64(solution.length);
    await mass.update(time - (1 - theta) * length, monitor);
    mass.matrix.multiplyAdd(0, 1 / length, solution, rightSide);
    if (theta < 1) {
      await stiffness.update(before, monitor);
      await this.updateLoad(before);
      // Prescribed values act from the first instant, whatever the initial state has there.
      const start = arena.clone(solution);
      await this.constraints.impose(start, before);
      stiffness.matrix.multiplyAdd(rightSide, theta - 1, start, rightSide);
      vectors.combine(rightSide, 1, rightSide, 1 - theta, load);
      // An equation with no time derivative holds at the step's end. As a mean of both ends, it would swing for ever.
      if (mass.usesTime || !this.massless) this.massless = emptyRows(mass.matrix, this.constraints.fixed);
      clearFixed(rightSide, this.massless);
    }
    await this.updateLoad(time);
    vectors.combine(rightSide, 1, rightSide, theta, load);
    return rightSide;
  }

  /** The last step's operator, if nothing in it has changed. */
  private async operatorFor({ time, length, theta }: Step): Promise<StepOperator> {
    const { space, problem, matrix, stiffness, mass, constraints } = this;
    const unchanged = !stiffness.usesTime && (!mass || (!mass.usesTime && length === this.operator?.length));
    if (this.operator && unchanged) return this.operator;
    this.operator?.held.arena.release();

    await stiffness.update(time, this.monitor);
    const arena = space.arena.child();
    if (mass)
      new Vectors(arena, matrix.values.length).combine(
        matrix.values,
        theta,
        stiffness.matrix.values,
        1 / length,
        mass.matrix.values,
      );
    const { size, modes } = problem;
    const hints = {
      ...spaceHints({ space, size, modes, fixed: constraints.fixed }),
      memory: this.solverMemory,
      elements:
        mass || problem.symmetric === undefined
          ? undefined
          : (owner: Arena, wanted: { matrices: boolean }) =>
              elementSets(owner, space, problem.stiffness, size, time, wanted.matrices),
    };
    const symmetric = this.hasSymmetry(arena, matrix);
    const system = {
      matrix,
      symmetric,
      definite: problem.definite,
      hints,
      mayFold: !mass && !stiffness.usesTime,
    };
    return (this.operator = {
      held: new HeldSystem(arena, system, constraints.fixed, this.settings),
      length,
    });
  }
}
