/** The schemes that do not iterate: the flow takes its step, and the solid follows now and then. */
import type { Step } from "../problem.js";
import type { PoreWeights } from "./norms.js";
import type { Pair } from "./pair.js";
import { Setback } from "./setback.js";

/** The lag is unstable once the mismatch has changed its sign and grown by this factor so many times in a row. */
const UNSTABLE = { growth: 1.02, swings: 4 };

function checkStable(pair: Pair, weights: PoreWeights): void {
  const { memory, pores, arena } = pair;
  const { numbers } = memory;
  arena.scope((scratch) => {
    const [now, last] = [scratch.f64(pores.size), scratch.f64(memory.history[0] ?? pores.size)];
    pores.multiplyEntries(now, weights.volumeToEnergy, pair.mismatch);
    const swings = pores.dot(now, last) < -UNSTABLE.growth * pores.dot(last, last);
    numbers.swings = swings ? numbers.swings + 1 : 0;
    memory.history = [now.toArray()];
  });
  if (numbers.swings < UNSTABLE.swings) return;
  throw new Setback(
    "the explicit coupling is unstable: the pores' volumes swing further at each step. " +
      "Set coupling.schur to unconfined with no factor, or use a scheme that iterates, such as auto.",
  );
}

/** Returns whether it solved the solid. */
export async function laggedStep(
  pair: Pair,
  weights: PoreWeights,
  step: Step,
  isLast: boolean,
): Promise<boolean> {
  const { plan, pores, settings } = pair;
  const { numbers } = pair.memory;
  const { porosityChange, every = porosityChange ? Infinity : 1 } = plan;
  const { tolerance } = settings.solver;
  let revisions = 0;
  do await pair.solveFlow(tolerance);
  while (plan.flowSteps === 1 && pair.revise(revisions++));
  if (pair.flow.isLinear && plan.flowSteps === 1) await pair.balanceFlow();
  numbers.iterations++;

  const hasDrifted = porosityChange !== undefined && weights.largestPorosity(pair.mismatch) >= porosityChange;
  const solvesSolid = ++numbers.idleSteps >= every || hasDrifted || isLast;
  if (solvesSolid) {
    numbers.idleSteps = 0;
    await pair.solid.begin(step);
    await pair.solveSolid(0, tolerance);
    numbers.error = weights.largestPorosity(pair.mismatch);
    if (plan.scheme === "explicit") checkStable(pair, weights);
    // The trigger counts from here, and a decoupled flow never hears of the solid.
    else pores.copy(pair.volumes, pair.assumed);
  }
  if (!solvesSolid || plan.scheme === "decoupled") pores.clear(pair.mismatch);
  return solvesSolid;
}
