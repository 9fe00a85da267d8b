/** A solid with a history under its loads, springs and supports, brought to rest one step after another. */
import { conditionNumber } from "../../linalg/condition.js";
import { eliminate } from "../../linalg/fixed.js";
import type { SparseMatrix } from "../../linalg/matrix.js";
import { NonlinearDriver, type NonlinearReport } from "../../linalg/nonlinear/driver.js";
import type { NonlinearOptions } from "../../linalg/nonlinear/options.js";
import type { NonlinearProblem } from "../../linalg/nonlinear/problem.js";
import type { LinearSystem } from "../../linalg/system.js";
import { Vectors } from "../../linalg/vectors.js";
import type { Arena, F64 } from "../../runtime/arena.js";
import { assembleMatrix, elementSets, integrate, type Moment, termsUseTime } from "../../spaces/assembly.js";
import { Constraints } from "../../spaces/constraints.js";
import { spaceHints } from "../../spaces/hints.js";
import { emptyLike, emptyMatrix } from "../../spaces/pattern.js";
import type { Contact } from "../faults/contact.js";
import { FaultDriver } from "../faults/driver.js";
import { groupTotals } from "../group-totals.js";
import type { LinearProblem } from "../physics.js";
import type { GroupTotals, SavedState, SolveSettings, Step } from "../problem.js";
import type { InelasticSolid } from "./solid.js";

/** What rounding leaves of a residual, for the size of the forces of the initial stress. */
const ROUNDING = 1e-13;

const COLLAPSE =
  "The material is yielding, and the load may be more than it can bear. To follow a collapse, prescribe a displacement in place of the force.";

export interface EquilibriumSettings extends SolveSettings {
  readonly nonlinear?: Partial<NonlinearOptions>;
  readonly contact?: Contact;
}

export class Equilibrium implements NonlinearProblem {
  readonly size: number;
  readonly constraints: Constraints;
  /** The displacement at hand. */
  readonly displacement: F64;
  /** At the last residual, what the fixed unknowns need to balance their rows. */
  readonly reactions: F64;
  /** Whether a point yields at the last residual. */
  yields = false;
  readonly faults?: FaultDriver;
  private readonly arena: Arena;
  private readonly vectors: Vectors;
  private readonly driver: NonlinearDriver;
  private readonly tangent: SparseMatrix;
  private readonly tieMatrix?: SparseMatrix;
  /** The internal forces of the initial state, what is added to the loads for good, and the step's loads. */
  private readonly initialForces: F64;
  private readonly standingLoads: F64;
  private readonly loads: F64;
  private readonly prescribed: F64;
  private system?: LinearSystem;
  private furtherLoads?: F64;
  private step: Step = { time: 0, length: 1, theta: 1 };
  /** Where the last residual was found. */
  private trial: F64;
  /** When the matrix was assembled, if it is the elastic one. */
  private elasticAt?: number;
  /** The forces that judge a residual: the largest of the steps so far, and those of the last residual. */
  private scales = { largest: 0, last: 0 };

  /** Of `problem`, the stiffness is not used but for the ties. */
  constructor(
    readonly solid: InelasticSolid,
    private readonly problem: LinearProblem,
    private readonly settings: EquilibriumSettings,
  ) {
    const { space } = solid;
    const arena = (this.arena = space.arena.child());
    const ties = problem.ties ?? [];
    this.tangent = emptyMatrix(
      arena,
      space,
      problem.size,
      ties.flatMap(({ term }) => term.blocks),
    );
    if (ties.length > 0) this.tieMatrix = emptyLike(arena, this.tangent);
    this.size = this.tangent.size;
    this.vectors = new Vectors(space.arena, this.size);
    [this.displacement, this.reactions, this.initialForces, this.standingLoads, this.loads, this.prescribed] =
      Array.from({ length: 6 }, () => space.arena.f64(this.size));
    this.trial = this.displacement;
    this.constraints = new Constraints(space, problem.size, problem.prescriptions);
    this.faults = settings.contact && new FaultDriver(arena, this, settings.contact, settings);
    this.driver = this.faults?.driver ?? new NonlinearDriver(arena, this, settings);
  }

  get fixed(): Uint8Array {
    return this.constraints.fixed;
  }

  get moment(): Moment {
    return { time: this.step.time, monitor: this.settings.monitor };
  }

  /**
   * Once the solid has its initial stress. If that is `inBalance`, whatever it leaves of the loads at t = 0 is taken
   * to be held by forces that never change.
   */
  async start(inBalance = false): Promise<void> {
    const { solid, vectors, initialForces, standingLoads } = this;
    await solid.addForces(solid.displacement, initialForces, this.moment);
    await this.faults?.start(this.moment);
    const tolerance = this.settings.nonlinear?.tolerance ?? this.settings.solver.tolerance;
    this.scales.largest = (ROUNDING * vectors.norm(initialForces)) / tolerance;
    if (inBalance) await this.addLoads(standingLoads);
    // The projected change of volume would disturb a stress that is in equilibrium, wherever cells are distorted.
    else if (this.scales.largest > 0) await solid.addUnprojectedForces(standingLoads, this.moment);
    if (!inBalance) this.faults?.addInitialForces(standingLoads);
    vectors.combine(standingLoads, 1, initialForces, -1, standingLoads);
  }

  /** Goes back to the committed state, and takes the loads and prescribed values of a step. */
  async begin(step: Step): Promise<void> {
    const { solid, vectors, loads, prescribed, tieMatrix } = this;
    const { share = 1 } = step;
    this.step = step;
    await this.settings.monitor.enter("assemble");
    vectors.copy(this.displacement, solid.displacement);
    await this.faults?.begin(this.moment, step.share);
    vectors.copy(loads, this.standingLoads);
    await this.addLoads(loads);
    // A part of the load lies between what holds the initial stress and the whole.
    if (share < 1) vectors.combine(loads, share, loads, 1 - share, this.initialForces);
    await this.constraints.impose(prescribed, step.time);
    if (share < 1) vectors.scale(prescribed, share, prescribed);
    if (!tieMatrix) return;
    tieMatrix.values.view.fill(0);
    await assembleMatrix(solid.space, this.tieTerms, tieMatrix, this.moment);
  }

  /** From the displacement at hand. `furtherLoads`, such as those of a pore pressure, act beside the step's. */
  async solve(furtherLoads?: F64): Promise<NonlinearReport> {
    const { displacement, prescribed, step } = this;
    this.furtherLoads = furtherLoads;
    const report = await (this.faults ?? this.driver).solve(displacement, {
      prescribed,
      length: step.length,
    });
    return report.converged || !this.yields
      ? report
      : { ...report, failure: `${report.failure} ${COLLAPSE}` };
  }

  /** Commits the displacement at hand. */
  async accept(): Promise<void> {
    if (this.faults) await this.faults.accept(this.reactions);
    else this.driver.accept(this.displacement);
    await this.solid.commit(this.displacement, this.moment);
    this.scales.largest = this.scales.last;
  }

  async residual(displacement: F64, residual: F64): Promise<number> {
    const { vectors, reactions, initialForces, loads, furtherLoads, scales } = this;
    this.trial = displacement;
    vectors.clear(reactions);
    this.yields = await this.solid.addForces(displacement, reactions, this.moment);
    this.tieMatrix?.multiplyAdd(reactions, 1, displacement, reactions);
    // What has changed since the initial state judges the residual, which an in-situ stress would otherwise dwarf.
    vectors.combine(residual, 1, reactions, -1, initialForces);
    const resisting = vectors.norm(residual);
    vectors.combine(reactions, 1, reactions, -1, loads);
    if (furtherLoads) vectors.combine(reactions, 1, reactions, -1, furtherLoads);
    vectors.combine(residual, 1, residual, -1, reactions);
    scales.last = Math.max(scales.largest, resisting, vectors.norm(residual));
    vectors.copy(residual, reactions);
    return scales.last;
  }

  async matrix(kind: "tangent" | "linear"): Promise<LinearSystem | "unchanged"> {
    const { solid, problem, tangent, moment } = this;
    const { space } = solid;
    const isElastic = kind === "linear" || (!this.yields && solid.kinematics.isLinear);
    const terms = [solid.stiffness(isElastic ? "linear" : this.trial), ...this.tieTerms];
    const isCurrent =
      this.elasticAt === moment.time || (this.elasticAt !== undefined && !termsUseTime(terms));
    if (isElastic && isCurrent) return "unchanged";
    this.elasticAt = isElastic ? moment.time : undefined;
    tangent.values.view.fill(0);
    await assembleMatrix(space, terms, tangent, moment);
    const { size, modes } = problem;
    const symmetric = isElastic || (solid.isAssociated && solid.kinematics.isLinear);
    const elastic = [solid.stiffness("linear"), ...this.tieTerms];
    return (this.system = {
      matrix: tangent,
      symmetric,
      definite: symmetric || undefined,
      hints: {
        ...spaceHints({ space, size, modes, fixed: this.fixed }),
        elements: (owner, { matrices }) =>
          elementSets(owner, space, symmetric ? terms : elastic, size, moment.time, matrices),
      },
    });
  }

  /** Drops the matrix and its solver. Call it too when cells come or go. */
  forget(): void {
    this.elasticAt = undefined;
    this.driver.forget();
  }

  save(): SavedState {
    const { time, length, share = 1 } = this.step;
    return {
      ...this.solid.save(),
      ...(this.faults ?? this.driver).save(),
      solidReactions: this.reactions.toArray(),
      solidStep: Float64Array.of(time, length, share, this.scales.largest),
    };
  }

  restore(saved: SavedState): void {
    const [time, length, share, largest] = saved.solidStep;
    this.solid.restore(saved);
    (this.faults ?? this.driver).restore(saved);
    this.vectors.copy(this.displacement, this.solid.displacement);
    this.reactions.view.set(saved.solidReactions);
    this.step = { time, length, share, theta: 1 };
    this.scales = { largest, last: largest };
  }

  /** Of the last matrix that was solved with. */
  async conditionNumber(): Promise<number> {
    const { solver, monitor } = this.settings;
    if (!this.system)
      eliminate(this.arena, ((await this.matrix("linear")) as LinearSystem).matrix, this.fixed);
    return this.arena.scopeAsync((scratch) => conditionNumber(scratch, this.system!, solver, monitor));
  }

  /** Frees the matrices and the solver, after the last step. */
  finish(): void {
    this.arena.release();
  }

  /** Of the committed state. */
  groupTotals(): Promise<GroupTotals> {
    const { solid, constraints, reactions, step } = this;
    const state = { ...this.moment, solution: solid.displacement, weight: step.share ?? 1 };
    return groupTotals(solid.space, this.problem, { constraints, residual: reactions, softest: Infinity }, [
      state,
    ]);
  }

  private get tieTerms(): LinearProblem["stiffness"] {
    return this.problem.ties?.map(({ term }) => term) ?? [];
  }

  private addLoads(vector: F64): Promise<void> {
    const terms = this.problem.loads.map(({ term }) => term);
    return integrate(this.solid.space, terms, vector, this.moment);
  }
}
