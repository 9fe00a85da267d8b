/** How well a linear system within Newton's method is worth solving (Eisenstat and Walker 1996, choice 2). */

const LOOSEST = 1e-2;
/** The last solve aims at this part of the tolerance, so that its own error seldom costs another iteration. */
const MARGIN = 0.3;

/** The reduction to ask of the next linear solve, after these relative residuals. It keeps the order at 2. */
export function forcingTerm(residuals: readonly number[], tolerance: number): number {
  const last = residuals[residuals.length - 1];
  const gain = residuals.length > 1 ? last / residuals[residuals.length - 2] : 1;
  const wanted = Math.max(0.9 * gain * gain, (MARGIN * tolerance) / last);
  return wanted < LOOSEST ? wanted : LOOSEST;
}
