/** How far to go along a step. */

/** The residual at some multiple of the step: its norm, and its work along the step. NaN where there is none. */
export interface Sample {
  readonly norm: number;
  readonly slope: number;
}

/** Moves to a multiple of the step. The search ends at the last one that it tried. */
export type Probe = (length: number) => Promise<Sample>;

const MOST_TRIALS = 8;
/** The work along the step must fall to this part of what it was. */
const SLACK = 0.5;
const SUFFICIENT_DECREASE = 1e-4;
/** A trial keeps this part of the interval between itself and either end. */
const CLEARANCE = 0.1;

/** Halves the step until there is a residual. */
export async function searchAdmissible(probe: Probe): Promise<void> {
  for (let trial = 0, length = 1; trial < MOST_TRIALS; trial++, length /= 2)
    if (Number.isFinite((await probe(length)).norm)) return;
}

/** Backtracks, by the minimum of a parabola, until the norm falls. */
export async function searchResidual(start: Sample, probe: Probe): Promise<void> {
  for (let trial = 0, length = 1; trial < MOST_TRIALS; trial++) {
    const ratio = (await probe(length)).norm / start.norm;
    if (ratio <= 1 - SUFFICIENT_DECREASE * length) return;
    const shrink = length / (ratio * ratio - 1 + 2 * length);
    length *= shrink < 0.5 ? Math.max(CLEARANCE, shrink) : 0.5;
  }
}

/** Seeks the least energy by false position on its slope, which is negative at the start. */
export async function searchEnergy(start: Sample, probe: Probe): Promise<void> {
  let low = { length: 0, slope: start.slope };
  let high = { length: 1, slope: NaN };
  for (let trial = 0, length = 1; trial < MOST_TRIALS; trial++) {
    const { norm, slope } = await probe(length);
    const isFlat = Math.abs(slope) <= -SLACK * start.slope;
    if (isFlat || (trial === 0 && (slope < 0 || norm < SLACK * start.norm))) return;
    if (slope < 0) low = { length, slope };
    else high = { length, slope };
    const root = Number.isNaN(high.slope) ? 0.5 : low.slope / (low.slope - high.slope);
    length = low.length + (high.length - low.length) * Math.min(1 - CLEARANCE, Math.max(CLEARANCE, root));
  }
}
