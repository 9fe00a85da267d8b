/** A well's rate is piecewise linear in its pressure, with a kink where each connection turns. */

/**
 * A connection's part of a rate is forward·(drive − threshold) above its threshold, and backward times that below.
 * The drive is the well's pressure, negated for a producer.
 */
export interface Response {
  readonly threshold: number;
  readonly forward: number;
  readonly backward: number;
}

export function rateAt(responses: readonly Response[], drive: number): number {
  let rate = 0;
  for (const { threshold, forward, backward } of responses)
    rate += (drive >= threshold ? forward : backward) * (drive - threshold);
  return rate;
}

/** The highest drive at which the rate is within a limit that is not negative; infinite if it always is. */
export function driveFor(responses: readonly Response[], limit: number): number {
  const thresholds = responses.map(({ threshold }) => threshold).sort((one, other) => one - other);
  // Nothing flows forwards at the lowest threshold, so the answer is not below that.
  let [low, high] = [0, thresholds.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (rateAt(responses, thresholds[middle]) <= limit) low = middle;
    else high = middle;
  }
  const start = thresholds[low];
  let slope = 0;
  for (const { threshold, forward, backward } of responses) slope += start >= threshold ? forward : backward;
  return slope > 0 ? start + (limit - rateAt(responses, start)) / slope : Infinity;
}
