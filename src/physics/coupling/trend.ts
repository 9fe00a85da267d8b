/** Starts the sweeps of a step from the course of the last one. */
import type { Arena, F64 } from "../../runtime/arena.js";
import type { PoreWeights } from "./norms.js";
import type { Pair } from "./pair.js";

/** The rate of the frozen volumes, from those of the volumes and of the pressures. */
function frozenRate(arena: Arena, pair: Pair, [volumes, pressures]: readonly Float64Array[]): F64 {
  const rate = arena.f64(volumes);
  pair.addTerm(rate, -1, arena.f64(pressures), rate);
  return rate;
}

export function followTrend(arena: Arena, pair: Pair, length: number): void {
  const { history, numbers } = pair.memory;
  if (numbers.trust > 0)
    pair.pores.combine(pair.frozen, 1, pair.frozen, numbers.trust * length, frozenRate(arena, pair, history));
}

/**
 * After a step. A trend is trusted as far as the one before it would have foretold this step, so the answer to a
 * sudden load is not carried on.
 */
export function noteTrend(
  arena: Arena,
  pair: Pair,
  weights: PoreWeights,
  volumesBefore: F64,
  length: number,
): void {
  const { pores, memory } = pair;
  const rateOf = (now: F64, before: F64): Float64Array => {
    const rate = arena.f64(pores.size);
    pores.combine(rate, 1 / length, now, -1 / length, before);
    return rate.toArray();
  };
  const earlier = memory.history;
  memory.history =
    length > 0 ? [rateOf(pair.volumes, volumesBefore), rateOf(pair.pressure, pair.before.pressure)] : [];
  memory.numbers.trust = 0;
  if (earlier.length === 0 || length === 0) return;
  const [foretold, found] = [earlier, memory.history].map((rates) => frozenRate(arena, pair, rates));
  for (const rate of [foretold, found]) pores.multiplyEntries(rate, rate, weights.volumeToEnergy);
  const [overlap, square] = [pores.dot(foretold, found), pores.dot(foretold, foretold)];
  if (overlap > 0) memory.numbers.trust = Math.min(overlap / square, square / overlap);
}
