/**
 * A solid and a flow within one step, and the moves from which the schemes are made. The flow takes the pores'
 * volumes to be `assumed` = `frozen` + term·(change of pressure); the solid makes them `volumes`. A step is solved
 * when the two agree. The flow keeps the volumes that it assumed, so no mismatch ever loses fluid: the next step
 * makes up for it.
 */
import { Vectors } from "../../linalg/vectors.js";
import type { Arena, F64, Pointer } from "../../runtime/arena.js";
import { holdsOnAllRanks } from "../../runtime/communicator.js";
import { formatNumber } from "../../runtime/wording.js";
import type { SolveSettings, Step } from "../problem.js";
import { Elastic } from "./elastic.js";
import { FlowModel } from "./flow-model.js";
import { Memory } from "./memory.js";
import { ROUNDING } from "./norms.js";
import type { CouplingPlan } from "./plan.js";
import { Setback } from "./setback.js";
import type { FlowSide, SolidSide } from "./sides.js";

/** A residual that no longer falls is round-off if it is within this many times `ROUNDING` of its terms. */
export const ROUNDING_SLACK = 100;
/** Of the flow's residual in a sweep or a Newton update, which the next one takes further. */
export const FLOW_REDUCTION = 1e-4;
/** The flow is solved this much further than `solver.tolerance`, since the residuals of its cells may add up. */
const BALANCE_MARGIN = 1e-2;
const MOST_UPDATES = 20;
export const MOST_REVISIONS = 20;

/** ‖x − y‖ */
export function distance(arena: Arena, vectors: Vectors, x: F64, y: F64): number {
  return arena.scope((scratch) => {
    const difference = scratch.f64(x.length);
    vectors.combine(difference, 1, x, -1, y);
    return vectors.norm(difference);
  });
}

export class Pair {
  readonly memory = new Memory();
  readonly pores: Vectors;
  readonly flowVectors: Vectors;
  readonly pressure: F64;
  readonly volumes: F64;
  readonly frozen: F64;
  readonly assumed: F64;
  /** volumes − assumed */
  readonly mismatch: F64;
  /** As the last step left them. */
  readonly before: { readonly pressure: F64; readonly assumed: F64 };
  readonly flowResidual: F64;
  /** The most Newton updates that one solve of a side has taken in this step. */
  newtonSteps = 0;
  private readonly flowChange: F64;
  private term: F64;
  private elasticOrNone?: Elastic;
  private model?: FlowModel;
  private isModelFresh = false;
  private step!: Step;
  /** The largest residual from which the flow has started in this step. */
  private flowScale = 0;
  private rewind?: () => void;

  constructor(
    readonly arena: Arena,
    readonly solid: SolidSide,
    readonly flow: FlowSide,
    readonly plan: CouplingPlan,
    readonly settings: SolveSettings,
  ) {
    this.pores = new Vectors(arena, solid.rock.measures.length);
    this.flowVectors = new Vectors(arena, flow.unknowns.length);
    const inPores = (): F64 => arena.f64(this.pores.size);
    [this.pressure, this.volumes, this.frozen] = [inPores(), inPores(), inPores()];
    [this.assumed, this.mismatch, this.term] = [inPores(), inPores(), inPores()];
    this.before = { pressure: inPores(), assumed: inPores() };
    [this.flowResidual, this.flowChange] = [arena.f64(flow.unknowns.length), arena.f64(flow.unknowns.length)];
  }

  /** Undefined for a nonlinear solid. */
  get elastic(): Elastic | undefined {
    const { solid, plan, memory, settings } = this;
    if ("solve" in solid || this.elasticOrNone?.isCurrent) return this.elasticOrNone;
    this.elasticOrNone?.arena.release();
    return (this.elasticOrNone = new Elastic(this.arena.child(), solid, plan.solid, memory.solid, settings));
  }

  /** The flow's last linearisation, which may be out of date. */
  get lastModel(): FlowModel | undefined {
    return this.model;
  }

  get termValues(): Float64Array {
    return this.term.toArray();
  }

  set termValues(values: Float64Array) {
    const isSame = this.term.view.every((value, pore) => value === values[pore]);
    if (holdsOnAllRanks(this.arena.runtime.communicator, isSame)) return;
    this.term.free();
    this.term = this.arena.f64(values);
    this.isModelFresh = false;
  }

  /** Frees the matrices and the solvers. */
  release(): void {
    this.elasticOrNone?.arena.release();
    this.model?.arena.release();
    this.elasticOrNone = this.model = undefined;
  }

  /** Starts the flow's step, with the mean stress that the last one left. */
  async begin(step: Step): Promise<void> {
    const { pores, before, flow } = this;
    [this.step, this.flowScale, this.newtonSteps] = [step, 0, 0];
    pores.copy(before.pressure, this.pressure);
    pores.copy(before.assumed, this.assumed);
    pores.combine(this.frozen, 1, this.assumed, 1, this.mismatch);
    this.rewind = this.plan.flowSteps > 1 ? flow.mark() : undefined;
    if (!this.rewind) await flow.begin(step);
    flow.pressures(this.pressure);
  }

  /** Undoes the flow's steps within a step that failed. */
  abandon(): void {
    this.rewind?.();
  }

  /** out = addend + factor·term·pressure. `out` may be either. */
  addTerm(addend: Pointer, factor: number, pressure: Pointer, out: Pointer): void {
    this.arena.scope((scratch) => {
      const opened = scratch.f64(this.pores.size);
      this.pores.multiplyEntries(opened, this.term, pressure);
      this.pores.combine(out, 1, addend, factor, opened);
    });
  }

  async readVolumes(): Promise<void> {
    const { solid, volumes } = this;
    if ("solve" in solid) await solid.volumes(volumes);
    else this.elastic!.divergence.apply(solid.unknowns, volumes);
    this.pores.combine(this.mismatch, 1, volumes, -1, this.assumed);
  }

  /** Solves the solid for the pressures at hand: a linear one by `reduction`, or only as far as `tolerance`. */
  async solveSolid(reduction: number, tolerance = 0): Promise<void> {
    const { solid, memory } = this;
    if ("solve" in solid) {
      const report = await solid.solve(this.pressure);
      memory.solid.report = report;
      if (!report.converged) throw new Setback(report.failure!, report);
      memory.solid.solves++;
      memory.solid.iterations += report.iterations;
      this.newtonSteps = Math.max(this.newtonSteps, report.nonlinearIterations ?? 0);
    } else {
      await this.elastic!.solve(this.pressure, reduction, tolerance);
    }
    await this.readVolumes();
  }

  /** Freezes the stress of the state at hand, so that the flow assumes the solid's own volumes. */
  freeze(): void {
    const { pores, frozen } = this;
    pores.combine(frozen, 1, this.pressure, -1, this.before.pressure);
    this.addTerm(this.volumes, -1, frozen, frozen);
  }

  /** Finds the flow's residual and returns its norm. `share` is the part of the step that the flow has reached. */
  async evaluateFlow(share = 1): Promise<number> {
    const { pores, assumed, before, mismatch } = this;
    this.flow.pressures(this.pressure);
    pores.combine(mismatch, 1, this.pressure, -1, before.pressure);
    pores.combine(assumed, 1 - share, before.assumed, share, this.frozen);
    this.addTerm(assumed, 1, mismatch, assumed);
    pores.combine(mismatch, 1, this.volumes, -1, assumed);
    await this.flow.residual(assumed, this.flowResidual);
    this.flow.halo?.clear(this.flowResidual.view);
    this.isModelFresh = false;
    const size = this.flowVectors.norm(this.flowResidual);
    if (!Number.isFinite(size)) throw new Setback("the flow's residual is no longer finite.");
    return size;
  }

  /** The same, where the flow is about to be solved anew. */
  async startFlow(share = 1): Promise<number> {
    const size = await this.evaluateFlow(share);
    this.flowScale = Math.max(this.flowScale, size);
    return size;
  }

  /** At the last residual. */
  async linearise(): Promise<FlowModel> {
    if (this.isModelFresh && this.model) return this.model;
    const { term, plan, memory, settings } = this;
    const jacobian = await this.flow.jacobian();
    if (this.model?.jacobian !== jacobian || this.model.term !== term) {
      this.model?.arena.release();
      await settings.monitor.enter("setup");
      this.model = new FlowModel(this.arena.child(), jacobian, term, plan.flow, memory.flow, settings);
    }
    this.isModelFresh = true;
    return this.model;
  }

  /** The residual is out of date afterwards. */
  async moveFlow(change: F64): Promise<void> {
    const { flow } = this;
    if (flow.update) await flow.update(change);
    else this.flowVectors.combine(flow.unknowns, 1, flow.unknowns, 1, change);
    flow.pressures(this.pressure);
  }

  /** One Newton update from the last residual. Returns the norm of the new one. */
  async updateFlow(reduction: number, share = 1): Promise<number> {
    const { solver, jacobian } = await this.linearise();
    const wanted = this.flow.isLinear ? reduction : (jacobian.solver?.tolerance ?? FLOW_REDUCTION);
    const moves = await solver.correct(this.flowResidual, this.flow.unknowns, this.flowChange, wanted);
    // A nonlinear flow may wait for one update before it counts as solved, even when it is at rest.
    if (moves || !this.flow.isLinear) await this.moveFlow(this.flowChange);
    return this.evaluateFlow(share);
  }

  /** ‖diagonal·unknowns‖ times what rounding leaves of it. */
  private flowRounding(): number {
    const { system } = this.model!;
    const { rows, grain, handle } = system.matrix;
    const terms = this.flowChange;
    this.flowVectors.clear(terms);
    this.arena.runtime.parallel("productOfMagnitudes", rows, grain, handle, this.flow.unknowns, terms, terms);
    if (this.flow.origin)
      this.arena.runtime.parallel("productOfMagnitudes", rows, grain, handle, this.flow.origin, terms, terms);
    this.flow.halo?.clear(terms.view);
    return ROUNDING * this.flowVectors.norm(terms);
  }

  /** Whether the flow's last residual is small enough for the end of a step. */
  isFlowSolved(): boolean {
    const { flow, settings } = this;
    if (flow.isConverged) return flow.isConverged();
    const size = this.flowVectors.norm(this.flowResidual);
    return size <= settings.solver.tolerance * this.flowScale || size <= ROUNDING_SLACK * this.flowRounding();
  }

  /** Takes a linear flow from its last residual to one that conserves the fluid. */
  async balanceFlow(): Promise<void> {
    const size = this.flowVectors.norm(this.flowResidual);
    // Beside a drained boundary the first residual can be far more than all the fluid that then moves.
    const moved = distance(this.arena, this.pores, this.assumed, this.before.assumed);
    const target =
      BALANCE_MARGIN * this.settings.solver.tolerance * Math.min(this.flowScale, moved || Infinity);
    if (size > target) {
      const reduction = Math.max(target, this.flowRounding()) / size;
      if (reduction < 1) await this.updateFlow(reduction);
    }
  }

  /** Solves the flow under the frozen stress, over all its steps; a linear one by `reduction`. */
  async solveFlow(reduction: number): Promise<void> {
    const { flow, step, rewind } = this;
    if (!rewind) return this.solveFlowStep(reduction, 1);
    rewind();
    const { flowSteps } = this.plan;
    const length = step.length / flowSteps;
    for (let done = 1; done <= flowSteps; done++) {
      if (done > 1) await flow.accept();
      await flow.begin({ ...step, time: step.time - (flowSteps - done) * length, length });
      let revisions = 0;
      do await this.solveFlowStep(BALANCE_MARGIN * this.settings.solver.tolerance, done / flowSteps);
      while (this.revise(revisions++));
    }
  }

  /** Whether the flow has changed a control, so that it must be solved again. */
  revise(revisions: number): boolean {
    if (!this.flow.revise?.()) return false;
    if (revisions === MOST_REVISIONS) throw new Setback("the wells keep switching between their limits.");
    return true;
  }

  private async solveFlowStep(reduction: number, share: number): Promise<void> {
    const first = await this.startFlow(share);
    for (let updates = 1; ; updates++) {
      const size = await this.updateFlow(reduction, share);
      if (this.flow.isLinear) return;
      this.newtonSteps = Math.max(this.newtonSteps, updates);
      if (this.isFlowSolved()) return;
      if (updates === MOST_UPDATES) {
        throw new Setback(
          `Newton's method took the flow's residual to ${formatNumber(size / first, 2)} of its first in ${updates} updates. Take shorter steps.`,
        );
      }
    }
  }
}
