/** Takes a solid and a flow through their steps together, by the scheme that a model chooses. */
import { NO_SOLVE, type SolveReport } from "../../linalg/solver.js";
import type { Arena, F64 } from "../../runtime/arena.js";
import type { SavedState, SolveSettings, Step, StepReport } from "../problem.js";
import { conjugateGradient } from "./conjugate-gradient.js";
import { fixedStress, iterative } from "./fixed-stress.js";
import { fullyCoupled } from "./fully-coupled.js";
import { iterate } from "./iteration.js";
import { laggedStep } from "./lagged.js";
import { Monolithic } from "./monolithic.js";
import { PoreWeights } from "./norms.js";
import type { CouplingChoice } from "./options.js";
import { Pair } from "./pair.js";
import { checkFitForRanks, type CouplingPlan, planCoupling } from "./plan.js";
import { Setback } from "./setback.js";
import type { Carry } from "./carry.js";
import type { FlowSide, SolidSide } from "./sides.js";
import { adaptedTerm, initialTerm } from "./term.js";
import { followTrend, noteTrend } from "./trend.js";

const SWEEPERS = { fixedStress, iterative, fullyCoupled, conjugateGradient };
/** The vectors of the pair that outlast a step. */
const KEPT = ["pressure", "volumes", "assumed", "mismatch"] as const;

/** The summary's `coupling`. Counts are sums over the steps that were kept. */
export interface CouplingSummary extends Pick<CouplingPlan, "scheme" | "schur" | "acceleration"> {
  /** On the fixed-stress term. */
  factor: number;
  /** Sweeps, or Newton steps; and the most that one step took. */
  iterations: number;
  mostIterations: number;
  /** On the coupled problem, within those. */
  linearIterations: number;
  solidSolves: number;
  solidIterations: number;
  flowSolves: number;
  flowIterations: number;
  /** What the last step's test measured. */
  error: number;
}

export class Coupler {
  private readonly pair: Pair;
  private readonly weights: PoreWeights;
  private readonly monolithic?: Monolithic;

  constructor(
    arena: Arena,
    solid: SolidSide,
    flow: FlowSide,
    choice: CouplingChoice,
    settings: SolveSettings,
  ) {
    const plan = planCoupling(choice, settings.solver, {
      linearSolid: !("solve" in solid),
      linearFlow: flow.isLinear,
      judgesItself: flow.isConverged !== undefined,
    });
    if (arena.runtime.communicator.ranks > 1) checkFitForRanks(plan, settings.solver);
    this.pair = new Pair(arena, solid, flow, plan, settings);
    this.weights = new PoreWeights(this.pair);
    if (plan.scheme === "monolithic") this.monolithic = new Monolithic(this.pair, this.weights);
  }

  /** The pores' volumes as the flow has them, in the last accepted state. */
  get volumes(): F64 {
    return this.pair.assumed;
  }

  /** Reads the initial state. To `equilibrate` is first to solve the solid, which has begun, for its pressures. */
  async start({ equilibrate = false } = {}): Promise<SolveReport | undefined> {
    const { pair } = this;
    const { pores, solid, memory } = pair;
    const term = initialTerm(pair.arena, pair.plan, solid.rock, pair.elastic);
    [pair.termValues, memory.numbers.factor] = [term.values, term.factor];
    // The set-up may change how the matrix is stored, and so the round-off of a residual, which a resumed run must repeat.
    if (!this.monolithic?.isWhole)
      await this.attempt(async () => void (await pair.elastic?.solver.prepared()));
    pair.flow.pressures(pair.pressure);
    const report = !equilibrate
      ? undefined
      : await this.attempt(async () => {
          await pair.solveSolid(0, pair.settings.solver.tolerance);
          await solid.accept();
        });
    await pair.readVolumes();
    pores.copy(pair.assumed, pair.volumes);
    pores.clear(pair.mismatch);
    return report;
  }

  /** A step that fails is reported, and leaves the last accepted state to start from again. */
  async advance(step: Step, isLast = false): Promise<StepReport> {
    const { pair } = this;
    const { numbers } = pair.memory;
    const accepted = this.save();
    const { iterations } = numbers;
    const report = await this.attempt(() =>
      pair.arena.scopeAsync((scratch) => this.take(scratch, step, isLast)),
    );
    const isLinear = pair.flow.isLinear && pair.elastic !== undefined;
    if (!report.converged) {
      pair.abandon();
      this.restore(accepted);
      // A shorter step helps Newton's method. It only tightens the coupling of a linear problem.
      return { ...report, retry: !isLinear };
    }
    numbers.mostIterations = Math.max(numbers.mostIterations, numbers.iterations - iterations);
    return isLinear ? report : { ...report, nonlinearIterations: pair.newtonSteps };
  }

  save(): Record<string, Float64Array> {
    const { pair } = this;
    const kept = KEPT.map((name) => [name, pair[name].toArray()]);
    return { ...Object.fromEntries(kept), term: pair.termValues, ...pair.memory.save() };
  }

  restore(saved: SavedState): void {
    const { pair } = this;
    for (const name of KEPT) pair[name].view.set(saved[name]);
    pair.termValues = saved.term as Float64Array;
    pair.memory.restore(saved);
  }

  /** Goes on from the coupler of other pores. Returns the pressures, and the volumes that the solid had. */
  carryOn(before: Coupler, carry: Carry): { pressure: F64; volumes: F64 } {
    const { pair } = this;
    for (const name of KEPT) carry(before.pair[name].view, pair[name].view.fill(0));
    pair.memory.restore(before.pair.memory.save());
    [pair.memory.history, pair.memory.numbers.trust] = [[], 0];
    return pair;
  }

  findings(): { coupling: CouplingSummary } {
    const { plan, memory } = this.pair;
    const { factor, iterations, mostIterations, linearIterations, error } = memory.numbers;
    const { scheme, acceleration, schur } = plan;
    const counts = {
      solidSolves: memory.solid.solves,
      solidIterations: memory.solid.iterations,
      flowSolves: memory.flow.solves,
      flowIterations: memory.flow.iterations,
    };
    const own = { iterations, mostIterations, linearIterations };
    return { coupling: { scheme, acceleration, schur, factor, ...own, ...counts, error } };
  }

  /** Frees the matrices and the solvers. */
  finish(): void {
    this.pair.release();
  }

  /** Reports some work by its own solve, or else by the solid's last, with the iterations of all. */
  private async attempt(work: () => Promise<SolveReport | void>): Promise<SolveReport> {
    const { memory } = this.pair;
    const spent = (): number =>
      memory.solid.iterations +
      memory.flow.iterations +
      (this.monolithic ? memory.numbers.linearIterations : 0);
    const [before, linearBefore] = [spent(), memory.numbers.linearIterations];
    const lastSolve = (): SolveReport => memory.solid.report ?? memory.flow.report ?? NO_SOLVE;
    try {
      const own = await work();
      if (own) return { ...own, iterations: memory.numbers.linearIterations - linearBefore };
      return { ...lastSolve(), converged: true, iterations: spent() - before };
    } catch (error) {
      if (!(error instanceof Setback)) throw error;
      const report = error.report ?? { ...lastSolve(), residual: memory.numbers.error };
      return { ...report, converged: false, iterations: spent() - before, failure: error.message };
    }
  }

  private async take(arena: Arena, step: Step, isLast: boolean): Promise<SolveReport | void> {
    const { pair, weights } = this;
    const { solid, flow, plan } = pair;
    const { scheme } = plan;
    const displacement = plan.schur === "adaptive" ? arena.clone(pair.elastic!.side.unknowns) : undefined;
    const volumes = arena.clone(pair.volumes);
    await pair.begin(step);
    if (plan.extrapolate) followTrend(arena, pair, step.length);
    let [report, solvedSolid]: [SolveReport | undefined, boolean] = [undefined, true];
    if (scheme === "explicit" || scheme === "decoupled") {
      solvedSolid = await laggedStep(pair, weights, step, isLast);
    } else {
      await solid.begin(step);
      for (
        let revisions = 0;
        revisions === 0 || (plan.flowSteps === 1 && pair.revise(revisions));
        revisions++
      ) {
        if (scheme === "monolithic") report = await this.monolithic!.solve(arena);
        else await iterate(arena, pair, weights, SWEEPERS[scheme](arena, pair, weights));
      }
    }
    if (plan.extrapolate) noteTrend(arena, pair, weights, volumes, step.length);
    await flow.accept();
    if (!solvedSolid) return;
    await solid.accept();
    if (displacement) this.adaptTerm(arena, displacement);
    return report;
  }

  private adaptTerm(arena: Arena, displacement: F64): void {
    const { pair } = this;
    const elastic = pair.elastic!;
    const pressure = arena.f64(pair.pores.size);
    pair.pores.combine(pressure, 1, pair.pressure, -1, pair.before.pressure);
    elastic.vectors.combine(displacement, 1, elastic.side.unknowns, -1, displacement);
    pair.termValues = adaptedTerm(elastic, displacement, pressure, pair.memory.numbers.factor);
  }
}
