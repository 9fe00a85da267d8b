/** A sweep of the linearised problem, and Krylov methods over such sweeps (Coulet 2019). */
import { identity } from "../../linalg/preconditioners/none.js";
import type { Operator } from "../../linalg/matrix.js";
import type { Arena, F64, Pointer } from "../../runtime/arena.js";
import type { FlowModel } from "./flow-model.js";
import { runKrylov } from "./krylov.js";
import type { PoreWeights } from "./norms.js";
import type { Pair } from "./pair.js";
import { Setback } from "./setback.js";

/** Inner solves go this much further than the Krylov method over them. */
export const INNER_MARGIN = 1e-3;

export class LinearSweep {
  /** The changes of the last sweep. */
  readonly flowChange: F64;
  readonly solidChange: F64;
  private readonly pressure: F64;
  private readonly forces: F64;
  private readonly sources: F64;

  private constructor(
    private readonly arena: Arena,
    private readonly pair: Pair,
    private readonly model: FlowModel,
    private readonly inverses: { flow: Operator; solid: Operator },
  ) {
    [this.flowChange, this.sources] = [0, 1].map(() => arena.f64(inverses.flow.size));
    [this.solidChange, this.forces] = [0, 1].map(() => arena.f64(inverses.solid.size));
    this.pressure = arena.f64(pair.pores.size);
  }

  /** At the flow's last residual, with inner solves to a relative residual. */
  static async of(arena: Arena, pair: Pair, reduction: number): Promise<LinearSweep> {
    const model = await pair.linearise();
    const flow = await model.solver.inverse(reduction);
    return new LinearSweep(arena, pair, model, {
      flow,
      solid: await pair.elastic!.solver.inverse(reduction),
    });
  }

  /** Answers a change of the frozen volumes with the change of volume that the term does not explain. */
  respond(frozen: Pointer, unexplained: Pointer): void {
    this.model.jacobian.byVolume.multiplyAdd(0, -1, frozen, this.sources);
    this.inverses.flow.apply(this.sources, this.flowChange);
    this.load(0);
    this.inverses.solid.apply(this.forces, this.solidChange);
    this.compare(unexplained);
  }

  /** The same for the residuals of both sides, by solves that may fall back on others. */
  async correct(reduction: number, unexplained: Pointer): Promise<void> {
    const { pair, forces } = this;
    const elastic = pair.elastic!;
    await this.model.solver.correct(pair.flowResidual, pair.flow.unknowns, this.flowChange, reduction);
    elastic.evaluate(pair.pressure);
    this.load(elastic.residual);
    await elastic.solver.correct(forces, elastic.side.unknowns, this.solidChange, reduction, elastic.free);
    this.compare(unexplained);
  }

  /** change = the x with x = mismatch + (the response to x), to a relative residual in stress. */
  async accelerate(weights: PoreWeights, mismatch: F64, reduction: number, change: F64): Promise<void> {
    const { pair, arena } = this;
    const { pores, plan } = pair;
    const { size } = pores;
    const [residual, volumes] = [arena.f64(size), arena.f64(size)];
    const apply = (stress: Pointer, out: Pointer): void => {
      pores.multiplyEntries(volumes, weights.stressToVolume, stress);
      this.respond(volumes, out);
      pores.multiplyEntries(out, weights.volumeToStress, out);
      pores.combine(out, 1, stress, -1, out);
    };
    pores.multiplyEntries(residual, weights.volumeToStress, mismatch);
    pores.clear(change);
    const operators = {
      system: this.model.system,
      matrix: { size, apply },
      preconditioner: identity(arena, size),
    };
    const goal = {
      method: plan.acceleration,
      target: reduction * pores.norm(residual),
      maxIterations: plan.maxIterations,
    };
    const ending = await runKrylov(
      arena,
      { ...operators, residual, correction: change },
      goal,
      pair.settings.monitor,
    );
    pair.memory.numbers.linearIterations += ending.iterations;
    if (!ending.converged) {
      throw new Setback(
        `${plan.acceleration} over the sweeps did not converge in ${ending.iterations} iterations. Raise coupling.maxIterations, or leave coupling to auto.`,
      );
    }
    pores.multiplyEntries(change, weights.stressToVolume, change);
  }

  private load(residual: Pointer): void {
    this.model.jacobian.toPressure.apply(this.flowChange, this.pressure);
    this.pair.elastic!.addForces(residual, this.pressure, this.forces);
  }

  private compare(unexplained: Pointer): void {
    this.pair.elastic!.divergence.apply(this.solidChange, unexplained);
    this.pair.addTerm(unexplained, -1, this.pressure, unexplained);
  }
}
