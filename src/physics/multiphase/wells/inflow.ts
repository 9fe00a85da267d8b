/** What passes between a well and one cell, in surface volumes times each component's scale. */
import { Place, type State } from "../state.js";
import { Dual } from "./dual.js";

/** The flow of each component for a unit of the well's index and of its drawdown: each phase by its own mobility. */
export function intake(state: State, row: number, scales: readonly number[]): Dual[] {
  const { gas, isLive } = state.laws.phases;
  const records = state.records.view;
  const flows = scales.map((_, phase) => Dual.ofCell(records, state.placeOf(row, phase, Place.mobility)));
  if (isLive) flows[gas] = flows[gas].plus(flows[0].times(Dual.ofCell(records, state.dissolvedAt(row))));
  return flows.map((flow, component) => flow.scaled(scales[component]));
}

/** The same out of the well: its mixture, at the cell's pressure, enters with the cell's total mobility. */
export function outlet(
  state: State,
  row: number,
  scales: readonly number[],
  mixture: readonly Dual[],
): Dual[] {
  const { gas, isLive } = state.laws.phases;
  const records = state.records.view;
  const of = (phase: number, property: number): Dual =>
    Dual.ofCell(records, state.placeOf(row, phase, property));
  const free = mixture.map((share, component) => share.scaled(1 / scales[component]));
  if (isLive) {
    const left = free[gas].plus(free[0].times(Dual.ofCell(records, state.dissolvedAt(row))), -1);
    free[gas] = left.value > 0 || free[0].value === 0 ? left : Dual.constant(0);
  }
  const volume = Dual.sum(free.map((amount, phase) => amount.over(of(phase, Place.shrinkage))));
  const mobility = Dual.sum(
    scales.map((_, phase) => of(phase, Place.mobility).over(of(phase, Place.shrinkage))),
  );
  const total = mobility.over(volume);
  return mixture.map((share) => share.times(total));
}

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
