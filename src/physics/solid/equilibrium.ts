/** A solid with a history under its loads, springs and supports, brought to rest one step after another. */
import { conditionNumber } from "../../linalg/condition.js";
import { clearFixed, eliminate } from "../../linalg/fixed.js";
import type { SparseMatrix } from "../../linalg/matrix.js";
import { NonlinearDriver, type NonlinearReport } from "../../linalg/nonlinear/driver.js";
import type { NonlinearOptions } from "../../linalg/nonlinear/options.js";
import type { NonlinearProblem } from "../../linalg/nonlinear/problem.js";
import type { Halo } from "../../linalg/ranks/halo.js";
import type { Hints, LinearSystem } from "../../linalg/system.js";
import { Vectors } from "../../linalg/vectors.js";
import type { Arena, F64 } from "../../runtime/arena.js";
import { holdsOnAllRanks } from "../../runtime/communicator.js";
import { notSolved } from "../../runtime/errors.js";
import { formatNumber } from "../../runtime/wording.js";
import {
  assembleMatrix,
  elementSets,
  integrate,
  type Moment,
  termsUseTime,
  type VectorTerm,
} from "../../spaces/assembly.js";
import { Constraints } from "../../spaces/constraints.js";
import { spaceHints } from "../../spaces/hints.js";
import { emptyLike, emptyMatrix } from "../../spaces/pattern.js";
import type { Contact } from "../faults/contact.js";
import { FaultDriver } from "../faults/driver.js";
import { warnOfTurn } from "../faults/warnings.js";
import { groupTotals } from "../group-totals.js";
import type { LinearProblem } from "../physics.js";
import type { Plates } from "../poroelasticity/plates.js";
import type { GroupTotals, NodalFields, SavedState, SolveSettings, Step } from "../problem.js";
import { type Follower, followersOf } from "./deformation.js";
import type { InelasticSolid } from "./solid.js";

/** What rounding leaves of a residual, for the size of the forces of the initial stress. */
const ROUNDING = 1e-13;

/** The least part of the loads that one step towards the initial equilibrium adds. */
const LEAST_SHARE = 1 / 1024;

/** A solve of a coupled solid takes an iteration unless it starts within this part of its tolerance. */
const NEGLIGIBLE = 1e-3;

const COLLAPSE =
  "The material is yielding, and the load may be more than it can bear. To follow a collapse, prescribe a displacement in place of the force.";
const INSIDE_OUT =
  "A cell is turned inside out. Check the size of the loads, or refine the mesh where it is crushed.";

export interface EquilibriumSettings extends SolveSettings {
  readonly nonlinear?: Partial<NonlinearOptions>;
  readonly contact?: Contact;
  readonly plates?: Plates;
  /** Whether a flow iterates with it, and would stall on a solid that ignores a small change of its loads. */
  readonly isCoupled?: boolean;
}

export class Equilibrium implements NonlinearProblem {
  readonly size: number;
  readonly halo?: Halo;
  constraints!: Constraints;
  /** With the unknowns that follow a plate. */
  fixed!: Uint8Array;
  /** The displacement at hand. The nodes that follow a plate have none of their own. */
  readonly displacement: F64;
  /** At the last residual, what the fixed unknowns need to balance their rows. */
  readonly reactions: F64;
  /** Whether a point yields at the last residual. */
  yields = false;
  readonly faults?: FaultDriver;
  private readonly arena: Arena;
  protected readonly vectors: Vectors;
  private readonly driver: NonlinearDriver;
  private readonly tangent: SparseMatrix;
  private readonly tieMatrix?: SparseMatrix;
  /** The internal forces of the initial state, what is added to the loads for good, and the step's loads. */
  private readonly initialForces: F64;
  private readonly standingLoads: F64;
  private readonly loads: F64;
  private readonly prescribed: F64;
  /** The displacement that brought the initial stress into equilibrium. */
  protected settlement?: F64;
  private system?: LinearSystem;
  private ownFollowers: Follower[] = [];
  private callersFollower?: Follower;
  private furtherLoads?: F64;
  /** Of the residual, in the solve at hand. */
  private evaluations = 0;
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
    private problem: LinearProblem,
    private readonly settings: EquilibriumSettings,
  ) {
    const { space } = solid;
    this.halo = space.halo;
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
    this.trial = settings.plates ? space.arena.f64(this.size) : this.displacement;
    this.take(problem);
    this.faults = settings.contact && new FaultDriver(arena, this, settings.contact, settings);
    this.driver = this.faults?.driver ?? new NonlinearDriver(arena, this, settings);
  }

  /** A step along the tangent of a turn stretches the solid, which the next one mends faster than a line search would. */
  get merit(): NonlinearProblem["merit"] {
    return this.solid.kinematics.isLinear || this.yields ? "energy" : "none";
  }

  /** Flow that is not associated can give out energy, long before the body collapses. */
  get mayBeUnstable(): boolean {
    return this.solid.rock.canYield !== undefined && !this.solid.isAssociated;
  }

  get moment(): Moment {
    return { time: this.step.time, monitor: this.settings.monitor };
  }

  /**
   * Once the solid has its initial stress. `initialLoads` are what that stress leaves for the loads to balance, as an
   * elastic solid has them. The solid's own forces would disturb an equilibrium, through their projected divergence.
   */
  async start(initialLoads: readonly VectorTerm[]): Promise<void> {
    const { solid, vectors, initialForces, standingLoads } = this;
    await solid.addForces(solid.displacement, initialForces, this.moment);
    await this.faults?.start(this.moment);
    this.faults?.addInitialForces(standingLoads);
    vectors.combine(standingLoads, 1, initialForces, -1, standingLoads);
    await integrate(solid.space, initialLoads, standingLoads, this.moment);
    this.judgeFromHere();
  }

  /** Sets the caller's load that follows the solid. */
  follow(load: Follower | undefined): void {
    this.callersFollower = load;
  }

  /** Starts from a displacement, with the stress that it causes. */
  async displace(displacement: F64): Promise<void> {
    await this.solid.commit(this.atNodes(displacement), this.moment);
    this.rewind();
  }

  /** Applies the loads of t = 0, and takes what comes of that for the initial state. */
  async settle(): Promise<void> {
    const { vectors, reactions, standingLoads, initialForces } = this;
    if (this.faults) this.faults.isSettling = true;
    for (let [reached, length] = [0, 1]; reached < 1;) {
      await this.begin({ time: 0, length, theta: 1, share: Math.min(1, reached + length) });
      const { converged, failure } = await this.solve();
      if (converged) {
        await this.accept();
        reached += length;
      } else if ((length /= 2) < LEAST_SHARE) {
        const problem = `none was found beyond ${formatNumber(reached, 4)} of the loads at t = 0: ${failure}`;
        throw notSolved(problem, ["initial", "equilibrium"]);
      }
    }
    if (this.faults) this.faults.isSettling = false;
    this.settlement = this.solid.space.arena.clone(this.solid.displacement);
    vectors.combine(initialForces, 1, this.loads, 1, reactions);
    // What the iteration has left must not move the solid later.
    const [standing, left] = [standingLoads.view, reactions.view];
    this.fixed.forEach((isFixed, unknown) => (standing[unknown] += isFixed ? 0 : left[unknown]));
    this.judgeFromHere();
  }

  /** The displacement at hand of every node, counted from the initial state. */
  sinceStart(arena: Arena): F64 {
    const moved = arena.clone(this.atNodes(this.displacement));
    if (this.settlement) this.vectors.combine(moved, 1, moved, -1, this.settlement);
    return moved;
  }

  /** Goes back to the committed state, and takes the loads and prescribed values of a step. */
  async begin(step: Step): Promise<void> {
    const { solid, vectors, loads, prescribed, settlement, tieMatrix } = this;
    const { share = 1 } = step;
    this.step = step;
    await this.settings.monitor.enter("assemble");
    this.rewind();
    await this.faults?.begin(this.moment, step.share);
    vectors.copy(loads, this.standingLoads);
    const terms = this.problem.loads.map(({ term }) => term);
    await integrate(solid.space, terms, loads, this.moment);
    this.settings.plates?.addForces(loads, step.time);
    // A part of the load lies between what holds the initial stress and the whole.
    if (share < 1) vectors.combine(loads, share, loads, 1 - share, this.initialForces);
    await this.constraints.impose(prescribed, step.time);
    if (share < 1)
      vectors.combine(prescribed, share, prescribed, settlement ? 1 - share : 0, settlement ?? prescribed);
    if (this.settings.plates) clearFixed(prescribed, this.settings.plates.followers);
    if (!tieMatrix) return;
    tieMatrix.values.view.fill(0);
    await assembleMatrix(solid.space, this.tieTerms, tieMatrix, this.moment);
  }

  /**
   * From the displacement at hand. `furtherLoads`, such as those of a pore pressure, act beside the step's. With faults
   * they must last until `accept`, which may solve once more.
   */
  async solve(furtherLoads?: F64): Promise<NonlinearReport> {
    const { displacement, prescribed, step } = this;
    this.furtherLoads = furtherLoads;
    this.evaluations = 0;
    const report = await (this.faults ?? this.driver).solve(displacement, {
      prescribed,
      length: step.length,
    });
    const cause = Number.isNaN(this.scales.last) ? INSIDE_OUT : this.yields && COLLAPSE;
    return report.converged || !cause ? report : { ...report, failure: `${report.failure} ${cause}` };
  }

  /** Commits the displacement at hand. */
  async accept(): Promise<void> {
    if (this.faults) await this.faults.accept(this.reactions);
    else this.driver.accept(this.displacement);
    if (this.faults && !this.solid.kinematics.isLinear)
      warnOfTurn(this.faults.contact.points, this.displacement.view, this.settings.monitor);
    await this.solid.commit(this.atNodes(this.displacement), this.moment);
    this.scales.largest = this.scales.last;
  }

  async residual(unknowns: F64, residual: F64): Promise<number> {
    const { vectors, reactions, initialForces, loads, furtherLoads, scales } = this;
    const displacement = (this.trial = this.atNodes(unknowns));
    this.evaluations++;
    vectors.clear(reactions);
    this.yields = await this.solid.addForces(displacement, reactions, this.moment);
    this.tieMatrix?.multiplyAdd(reactions, 1, displacement, reactions);
    // What has changed since the initial state judges the residual, which an in-situ stress would otherwise dwarf.
    vectors.combine(residual, 1, reactions, -1, initialForces);
    this.halo?.clear(residual.view);
    const resisting = vectors.norm(residual);
    vectors.combine(reactions, 1, reactions, -1, loads);
    if (furtherLoads) vectors.combine(reactions, 1, reactions, -this.share, furtherLoads);
    const following = this.followingLoads.map((load) => load.forces(displacement, -this.share));
    await integrate(this.solid.space, following, reactions, this.moment);
    this.halo?.clear(reactions.view);
    vectors.combine(residual, 1, residual, -1, reactions);
    clearFixed(residual, this.constraints.fixed);
    scales.last = Math.max(scales.largest, resisting, vectors.norm(residual));
    vectors.copy(residual, reactions);
    if (this.settings.plates) {
      this.settings.plates.gathering.apply(reactions, residual);
      vectors.copy(reactions, residual);
    }
    return scales.last;
  }

  isConverged(relative: number, tolerance: number): boolean {
    return (
      relative <= (this.settings.isCoupled && this.evaluations === 1 ? NEGLIGIBLE * tolerance : tolerance)
    );
  }

  async matrix(kind: "tangent" | "linear", damping = 0): Promise<LinearSystem | "unchanged"> {
    const { solid, problem, tangent, moment } = this;
    const { space } = solid;
    const isElastic = kind === "linear" || (!this.yields && solid.kinematics.isLinear);
    const terms = [solid.stiffness(isElastic ? "linear" : this.trial), ...this.tieTerms];
    if (!isElastic) terms.push(...this.followingLoads.map((load) => load.matrix(this.trial, -this.share)));
    const isCurrent =
      this.elasticAt === moment.time || (this.elasticAt !== undefined && !termsUseTime(terms));
    if (isElastic && isCurrent) return "unchanged";
    this.elasticAt = isElastic ? moment.time : undefined;
    const elastic = [solid.stiffness("linear"), ...this.tieTerms];
    tangent.values.view.fill(0);
    if (damping > 0 && !isElastic) {
      await assembleMatrix(space, elastic, tangent, moment);
      this.arena.scope((scratch) =>
        new Vectors(scratch, tangent.values.length).scale(tangent.values, damping, tangent.values),
      );
    }
    await assembleMatrix(space, terms, tangent, moment);
    const { size, modes } = problem;
    const symmetric = holdsOnAllRanks(space.arena.runtime.communicator, this.isSymmetric(isElastic));
    const { plates } = this.settings;
    const elements: Hints["elements"] = (owner, { matrices }) =>
      elementSets(owner, space, symmetric ? terms : elastic, size, moment.time, matrices);
    // A plate couples nodes that share no cell.
    const hints = {
      ...spaceHints({ space, size, modes, fixed: this.fixed }),
      ...(plates ? { grid: undefined } : { elements }),
    };
    const matrix = plates ? this.tiedBy(plates) : tangent;
    return (this.system = {
      matrix,
      symmetric,
      definite: (symmetric && solid.kinematics.isLinear) || undefined,
      hints,
    });
  }

  /** Drops the matrix and its solver. */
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
    this.rewind();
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
  async groupTotals(): Promise<GroupTotals> {
    const { solid, constraints, reactions, step } = this;
    const state = { ...this.moment, solution: solid.displacement, weight: step.share ?? 1 };
    const balanced = { constraints, residual: reactions, softest: Infinity };
    const following = this.followingLoads.map((load) => ({
      group: load.group,
      term: load.forces(solid.displacement, 1),
    }));
    const problem = { ...this.problem, loads: [...this.problem.loads, ...following] };
    const totals = await groupTotals(solid.space, problem, balanced, [state]);
    solid.space.arena.scope((scratch) =>
      this.settings.plates?.addTotals(totals, this.sinceStart(scratch).view, step),
    );
    return totals;
  }

  /** A term over the cells and faces that are there. */
  within(_arena: Arena, term: VectorTerm): VectorTerm {
    return term;
  }

  /** The committed state's fields as a result has them. */
  shown(_arena: Arena, fields: NodalFields): NodalFields {
    return fields;
  }

  /** Goes on with some of the first problem's loads and ties, and with other supports. */
  protected pose(problem: LinearProblem): void {
    this.take(problem);
    this.forget();
    this.driver.restore({});
  }

  /** out = what the displacement at hand leaves unbalanced. */
  protected async imbalance(furtherLoads: F64, out: F64): Promise<void> {
    this.furtherLoads = furtherLoads;
    await this.residual(this.displacement, out);
  }

  private take(problem: LinearProblem): void {
    const { space, kinematics } = this.solid;
    this.problem = problem;
    this.constraints = new Constraints(space, problem.size, problem.prescriptions);
    const { fixed } = this.constraints;
    this.fixed = this.settings.plates?.followers.map((follows, unknown) => follows | fixed[unknown]) ?? fixed;
    this.ownFollowers = kinematics.isLinear ? [] : followersOf(space, problem.loads);
  }

  /** Of the load, in the step at hand. */
  get share(): number {
    return this.step.share ?? 1;
  }

  private isSymmetric(isElastic: boolean): boolean {
    const { kinematics, isAssociated, space, rock, active } = this.solid;
    if (kinematics.isLinear) return isElastic || (isAssociated && !space.virtual);
    // A virtual element that has yielded, or has come late, carries stabilising forces that have no energy.
    if (space.virtual && (rock.canYield || active)) return false;
    return isElastic || (!this.yields && this.followingLoads.every(({ isSymmetric }) => isSymmetric));
  }

  private get followingLoads(): Follower[] {
    return this.callersFollower ? [...this.ownFollowers, this.callersFollower] : this.ownFollowers;
  }

  private get tieTerms(): LinearProblem["stiffness"] {
    return this.problem.ties?.map(({ term }) => term) ?? [];
  }

  private rewind(): void {
    this.vectors.copy(this.displacement, this.solid.displacement);
    if (this.settings.plates) clearFixed(this.displacement, this.settings.plates.followers);
  }

  private judgeFromHere(): void {
    const tolerance = this.settings.nonlinear?.tolerance ?? this.settings.solver.tolerance;
    this.halo?.clear(this.initialForces.view);
    this.scales.largest = (ROUNDING * this.vectors.norm(this.initialForces)) / tolerance;
  }

  /** With the nodes of each plate moved alike. Valid until the next call. */
  atNodes(unknowns: F64): F64 {
    if (!this.settings.plates) return unknowns;
    this.settings.plates.spreading.apply(unknowns, this.trial);
    return this.trial;
  }

  /** The tangent over the unknowns, always in one matrix, so that its preconditioner can be kept. */
  private tiedBy(plates: Plates): SparseMatrix {
    const tied = plates.tie(this.arena, this.tangent);
    if (!this.system) return tied;
    this.system.matrix.values.view.set(tied.values.view);
    tied.free();
    return this.system.matrix;
  }
}
