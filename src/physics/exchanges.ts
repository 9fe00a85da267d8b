/** Under a large coefficient, transfer·(ambient − u) is a small difference of large numbers. */
import { formatNumber } from "../runtime/wording.js";
import { assembleVector } from "../spaces/assembly.js";
import type { Space } from "../spaces/space.js";
import type { Balanced, WeightedState } from "./group-totals.js";
import type { LinearProblem } from "./physics.js";

/** The round-off of an inflow, as a part of ∫|transfer·u|. */
const ROUNDOFF = 4 * Number.EPSILON;
/** A warning needs more round-off than this part of the inflow, and a transfer this far above the conduction. */
const NOTABLE = { part: 1e-4, stiffness: 1e6 };

/**
 * Adds to each group's total its share of the residual at its nodes. What is left is the flux that the cells
 * conduct, in which the coefficient no longer magnifies the solver's error. Warns where it magnifies round-off.
 */
export async function settleExchanges(
  space: Space,
  { exchanges, size }: Pick<LinearProblem, "exchanges" | "size">,
  { constraints, residual, softest }: Balanced,
  state: WeightedState,
  totalOf: (group: string) => { load: number[] },
): Promise<void> {
  if (exchanges.length === 0) return;
  const rowOf = (unknown: number, equation: number): number => unknown - (unknown % size) + equation;
  const weightsOfRows = new Float64Array(residual.length);
  const parts = [];
  for (const { term, group, equation } of exchanges) {
    const vector = await assembleVector(space, [term], size, state);
    const weights: [unknown: number, weight: number][] = [];
    vector.forEach((weight, unknown) => weight !== 0 && weights.push([unknown, Math.abs(weight)]));
    for (const [unknown, weight] of weights) weightsOfRows[rowOf(unknown, equation)] += weight;
    parts.push({ group, equation, weights });
  }

  const [residuals, values] = [residual.view, state.solution.view];
  for (const { group, equation, weights } of parts) {
    const { load } = totalOf(group);
    let [gross, stiffest] = [0, 0];
    for (const [unknown, weight] of weights) {
      const row = rowOf(unknown, equation);
      if (!constraints.fixed[row]) load[equation] += (residuals[row] * weight) / weightsOfRows[row];
      gross += weight * Math.abs(values[unknown]);
      stiffest = Math.max(stiffest, weight);
    }
    const doubt = ROUNDOFF * gross;
    if (stiffest > NOTABLE.stiffness * softest && doubt > NOTABLE.part * Math.abs(load[equation])) {
      state.monitor.warn(
        `the transfer on ${group} is so large that round-off leaves its inflow uncertain by ${formatNumber(doubt, 1)}. Give the ambient as a value there instead.`,
      );
    }
  }
}
