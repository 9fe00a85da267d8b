/**
 * Conjugate gradients on the displacement (Daïm et al. 2002). The pressure is a function of it, through a run of the
 * flow with no fixed-stress term, and a solve of the solid is the preconditioner.
 */
import type { Arena } from "../../runtime/arena.js";
import { SOLID_REDUCTION } from "./fixed-stress.js";
import type { Sweeper } from "./iteration.js";
import { INNER_MARGIN } from "./linear-sweep.js";
import type { Pair } from "./pair.js";
import { Setback } from "./setback.js";

function explainSingular(error: unknown): never {
  if (!(error instanceof Setback) || error.report?.openUnknown === undefined) throw error;
  throw new Setback(
    "conjugateGradient needs a flow that has storage or a prescribed pressure of its own. Use another coupling.scheme, such as auto.",
    error.report,
  );
}

export function conjugateGradient(arena: Arena, pair: Pair): Sweeper {
  const { pores, plan } = pair;
  const elastic = pair.elastic!;
  const { vectors, residual } = elastic;
  const [direction, image, preconditioned, lastResidual] = [0, 1, 2, 3].map(() => arena.f64(vectors.size));
  const [opened, response] = [arena.f64(pores.size), arena.f64(pores.size)];
  const tight = INNER_MARGIN * plan.tolerance;
  /** residual·preconditioned */
  let product = 0;

  const runFlow = async (): Promise<void> => {
    await pair.readVolumes();
    pair.freeze();
    await pair.solveFlow(tight);
    elastic.evaluate(pair.pressure);
  };

  /** Takes the next direction, and leaves as the mismatch what a solve of the solid would change. */
  const turn = async (): Promise<void> => {
    await elastic.findChange(preconditioned, Math.min(SOLID_REDUCTION, Math.sqrt(plan.tolerance)));
    const before = product;
    product = vectors.dot(residual, preconditioned);
    // Polak and Ribière's factor tolerates inexact solves, and restarts where a nonlinear flow misleads it.
    const kept = before > 0 ? Math.max(0, (product - vectors.dot(lastResidual, preconditioned)) / before) : 0;
    vectors.combine(direction, 1, preconditioned, kept, direction);
    vectors.copy(lastResidual, residual);
    elastic.divergence.apply(preconditioned, pair.mismatch);
  };

  /** The second derivative of the energy along the direction, from the flow's Jacobian. */
  const curvature = (): Promise<number> =>
    arena.scopeAsync(async (scratch) => {
      const { solver, jacobian } = await pair.linearise();
      const [sources, change] = [0, 1].map(() => scratch.f64(pair.flowVectors.size));
      elastic.divergence.apply(direction, opened);
      jacobian.byVolume.apply(opened, sources);
      (await solver.inverse(tight)).apply(sources, change);
      jacobian.toPressure.apply(change, response);
      elastic.system.matrix.apply(direction, image);
      return vectors.dot(direction, image) + Math.max(0, pores.dot(opened, response));
    });

  let hasStarted = false;
  const descend = async (): Promise<void> => {
    if (!hasStarted) {
      await runFlow();
      await turn();
      hasStarted = true;
    }
    const slope = vectors.dot(residual, direction);
    if (slope === 0) return;
    const length = slope / (await curvature());
    elastic.move(direction, length);
    await runFlow();
    // The Jacobian is that of the last flow step alone, so over several the length is corrected by a secant.
    const fall = plan.flowSteps > 1 ? 1 - vectors.dot(residual, direction) / slope : 0;
    if (fall > 0) {
      elastic.move(direction, length / fall - length);
      await runFlow();
    }
    await turn();
  };

  return {
    sweep: () => descend().catch(explainSingular),
    // The flow takes the solid's own volumes, so no stress is frozen.
    prepareNext: async () => {},
    conclude: () => pair.readVolumes(),
  };
}
