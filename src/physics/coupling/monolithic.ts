/** Newton's method on the flow and the solid together. A linear problem takes one step of it. */
import { MACHINE_PRECISION } from "../../linalg/attempt.js";
import type { SolveReport } from "../../linalg/solver.js";
import { Vectors } from "../../linalg/vectors.js";
import type { Arena, F64 } from "../../runtime/arena.js";
import { formatNumber } from "../../runtime/wording.js";
import { BlockSolver, type Route, routesFor } from "./block-solver.js";
import { BlockSystem } from "./block-system.js";
import { measureResiduals, type PoreWeights, type Residuals, weightedNorm } from "./norms.js";
import { type Pair, ROUNDING_SLACK } from "./pair.js";
import { Setback } from "./setback.js";

/** The changes of so many steps give the next one its start. */
const REMEMBERED_STEPS = 8;
/** A Krylov method aims this far below the tolerance, since it only estimates its residual. */
const AIM = 0.9;
/** The loosest reduction of a Newton step's residual, and the tightest where the flow has tests of its own. */
const FORCING = { loosest: 1e-3, ownTests: 1e-4 };
/** A residual that an iteration does not reduce by this factor has stalled. */
const PROGRESS = 0.5;
/** The solid may be out of balance by so many tolerances of the step's own energy. */
const SOLID_SLACK = 100;

export class Monolithic {
  private readonly routes: Route[];
  private solver?: BlockSolver;

  constructor(
    private readonly pair: Pair,
    private readonly weights: PoreWeights,
  ) {
    this.routes = routesFor(pair);
  }

  private get route(): Route {
    return this.routes[this.pair.memory.numbers.fallbacks];
  }

  /** Whether it solves one matrix, and so has no use for the sides' solvers. */
  get isWhole(): boolean {
    return this.route === "whole";
  }

  /** Takes the step that the sides have begun. */
  async solve(arena: Arena): Promise<SolveReport> {
    const { pair } = this;
    const { flow, plan, memory } = pair;
    const { numbers } = memory;
    if (!flow.isLinear) numbers.fallbacks = 0;
    if (this.isWhole) pair.elastic!.system.matrix.unfold();
    let residuals = await this.evaluate(true);
    const { system } = await this.solverNow();
    const state = (): F64 => system.join(arena, system.elastic.side.unknowns, flow.unknowns);
    const start = state();
    numbers.peakResidual = Math.max(numbers.peakResidual, residuals.total);
    numbers.peakEnergy = Math.max(numbers.peakEnergy, residuals.solid);

    let report: SolveReport | undefined;
    let [target, previous] = [plan.tolerance * numbers.peakResidual, Infinity];
    for (let steps = 0; ; steps++) {
      const { total, solid, rounding } = residuals;
      const hasStalled = total > PROGRESS * previous && total <= ROUNDING_SLACK * rounding;
      target = Math.max(target, rounding);
      const isSolved = flow.isConverged
        ? flow.isConverged() && solid <= target
        : total <= target || hasStalled;
      if (report && isSolved) {
        numbers.error =
          (flow.isConverged ? solid : total) / Math.max(numbers.peakResidual, rounding / plan.tolerance) || 0;
        const excess = flow.isLinear && !this.isWhole ? await this.conserve() : 0;
        if (excess <= 1 || hasStalled || target === rounding) break;
        residuals = await this.evaluate();
        target = Math.min(target, residuals.total) / Math.max(excess, 1 / PROGRESS);
      }
      if (steps === plan.maxIterations) {
        const reached = formatNumber(total / numbers.peakResidual, 2);
        const wayOut = flow.isLinear ? "Choose another solver.method" : "Take shorter steps";
        throw new Setback(
          `the coupled residual reached only ${reached} in ${steps} Newton steps. ${wayOut}.`,
          report,
        );
      }
      previous = residuals.total;
      report = await this.newtonStep(this.linearTarget(residuals, target), steps === 0);
      numbers.iterations++;
      pair.newtonSteps++;
      residuals = await this.evaluate();
    }
    if (!this.isWhole) {
      new Vectors(arena, start.length).combine(start, 1, state(), -1, start);
      memory.history = [...memory.history, start.toArray()].slice(-REMEMBERED_STEPS);
    }
    return { ...report, residual: numbers.error };
  }

  private linearTarget({ total, solid }: Residuals, target: number): number {
    const { flow, memory } = this.pair;
    if (flow.isLinear) return AIM * target;
    if (flow.isConverged) return Math.max(FORCING.ownTests * total, MACHINE_PRECISION * solid);
    // A reduction in proportion to the residual keeps the convergence quadratic.
    return Math.max(AIM * target, total * Math.min(FORCING.loosest, total / memory.numbers.peakResidual));
  }

  private async evaluate(isFirst = false): Promise<Residuals> {
    const { pair } = this;
    await pair.readVolumes();
    pair.freeze();
    await (isFirst ? pair.startFlow() : pair.evaluateFlow());
    return measureResiduals(pair, isFirst ? await pair.linearise() : pair.lastModel!, pair.elastic);
  }

  /**
   * The weights hide an imbalance of fluid that is spread over very permeable rock, so the flow is solved further
   * on its own. Returns by what factor that leaves the solid too far from equilibrium.
   */
  private async conserve(): Promise<number> {
    const { pair, weights } = this;
    const { numbers } = pair.memory;
    const { arena, elastic, pores, pressure } = pair;
    await arena.scopeAsync(async (scratch) => {
      const change = scratch.clone(pressure);
      await pair.balanceFlow();
      pores.combine(change, 1, pressure, -1, change);
      elastic!.addForces(elastic!.residual, change, elastic!.residual);
    });
    numbers.peakEnergy = Math.max(
      numbers.peakEnergy,
      weights.norm(weights.pressureToEnergy, pair.pressure, pair.before.pressure),
      weights.norm(weights.volumeToEnergy, pair.volumes, pair.before.assumed),
    );
    const solid = weightedNorm(arena, elastic!.vectors, elastic!.weights, elastic!.residual);
    const left = Math.max(solid, weights.norm(weights.volumeToEnergy, pair.mismatch));
    return left && left / (SOLID_SLACK * pair.plan.tolerance * numbers.peakEnergy);
  }

  private async solverNow(): Promise<BlockSolver> {
    const { pair } = this;
    const [model, elastic] = [await pair.linearise(), pair.elastic!];
    if (this.solver?.system.model === model && this.solver.system.elastic === elastic) return this.solver;
    this.solver?.system.arena.release();
    return (this.solver = new BlockSolver(pair, new BlockSystem(model.arena.child(), pair, elastic, model)));
  }

  private async newtonStep(target: number, isFirst: boolean): Promise<SolveReport> {
    const { memory, settings, flow } = this.pair;
    const solver = await this.solverNow();
    const { system } = solver;
    return system.arena.scopeAsync(async (scratch) => {
      const [b, x] = [system.rightSide(scratch), scratch.f64(system.size)];
      for (;;) {
        const report = await solver.solve(this.route, b, x, target, isFirst ? memory.history : []);
        memory.numbers.linearIterations += report.iterations;
        if (report.converged) {
          await system.take(x);
          return report;
        }
        if (this.route === this.routes.at(-1)) throw new Setback(report.failure!, report);
        memory.numbers.fallbacks++;
        if (flow.isLinear)
          settings.monitor.warn(
            "the coupled problem converged too slowly by blocks; a stronger solver took over.",
          );
      }
    });
  }
}
