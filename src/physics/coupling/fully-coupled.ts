/** Gai's (2004) fully coupled scheme: Newton's method, with each linear system solved by sweeps. */
import type { Arena, F64 } from "../../runtime/arena.js";
import { concludeSweeps, SOLID_REDUCTION } from "./fixed-stress.js";
import type { Sweeper } from "./iteration.js";
import { LinearSweep } from "./linear-sweep.js";
import type { PoreWeights } from "./norms.js";
import { FLOW_REDUCTION, type Pair } from "./pair.js";
import { Setback } from "./setback.js";

/** Of the flow's residual, from what the first sweep of a Newton step leaves. */
const LINEAR_REDUCTION = 1e-2;
/** The sweeps have diverged once they have raised that residual so many times. */
const DIVERGENCE = 1e4;

/** Whether a mismatch is known to pass the step's own test, so that more sweeps would be wasted. */
function wouldPass({ plan, memory }: Pair, weights: PoreWeights, mismatch: F64): boolean {
  if (plan.test === "porosity") return weights.largestPorosity(mismatch) <= plan.tolerance;
  const allowed = plan.test === "stress" ? plan.tolerance * memory.numbers.peakStress : 0;
  return weights.norm(weights.volumeToStress, mismatch) <= allowed;
}

async function newtonStep(arena: Arena, pair: Pair, weights: PoreWeights): Promise<void> {
  const { pores, flowVectors, plan } = pair;
  const { numbers } = pair.memory;
  const elastic = pair.elastic!;
  await pair.startFlow();
  const sweep = await LinearSweep.of(arena, pair, FLOW_REDUCTION);
  const [unexplained, next, flowChange] = [
    arena.f64(pores.size),
    arena.f64(pores.size),
    arena.f64(flowVectors.size),
  ];
  const take = (): void => {
    flowVectors.combine(flowChange, 1, flowChange, 1, sweep.flowChange);
    elastic.move(sweep.solidChange);
    numbers.linearIterations++;
  };
  const respond = (frozen: F64): void => {
    sweep.respond(frozen, unexplained);
    pores.combine(pair.frozen, 1, pair.frozen, 1, frozen);
    take();
  };
  const left = arena.f64(flowVectors.size);
  const largestLeft = (): number => {
    pair.lastModel!.jacobian.byVolume.apply(unexplained, left);
    pair.flow.halo?.clear(left.view);
    return flowVectors.largest(left);
  };

  await sweep.correct(FLOW_REDUCTION, unexplained);
  take();
  // The first Newton step starts from volumes that the solid does not yet have.
  pores.combine(unexplained, 1, unexplained, 1, pair.mismatch);
  const first = largestLeft();
  const isEnough = (): boolean =>
    largestLeft() <= LINEAR_REDUCTION * first || wouldPass(pair, weights, unexplained);
  if (plan.acceleration !== "none") {
    await sweep.accelerate(weights, unexplained, LINEAR_REDUCTION, next);
    respond(next);
  }
  for (let sweeps = 1; plan.acceleration === "none" && !isEnough(); sweeps++) {
    if (sweeps === plan.maxIterations || largestLeft() > DIVERGENCE * first) {
      throw new Setback(
        `the sweeps of the fullyCoupled scheme ${sweeps === plan.maxIterations ? "did not converge in" : "diverged after"} ${sweeps} iterations. ` +
          "Set coupling.acceleration to gmres or coupling.schur to unconfined, or leave coupling to auto.",
      );
    }
    pores.copy(next, unexplained);
    respond(next);
    await pair.settings.monitor.checkpoint();
  }

  await pair.moveFlow(flowChange);
  await pair.evaluateFlow();
  // A flow may damp its update, which the solid has taken whole.
  if (pair.flow.update) await pair.solveSolid(SOLID_REDUCTION, plan.tolerance);
  else await pair.readVolumes();
}

export function fullyCoupled(arena: Arena, pair: Pair, weights: PoreWeights): Sweeper {
  let steps = 0;
  return {
    async sweep() {
      if (steps === 0) await pair.readVolumes();
      pair.newtonSteps = ++steps;
      await arena.scopeAsync((scratch) => newtonStep(scratch, pair, weights));
    },
    conclude: () => concludeSweeps(pair),
  };
}
