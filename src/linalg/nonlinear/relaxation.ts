/**
 * Pseudo-transient continuation (Kelley and Keyes 1998), for a problem whose nearest equilibrium may be unstable or
 * absent. Newton's method then cycles however short the step is. A viscous body would creep on to a stable state, and
 * each iteration here is one implicit step of that creep, with less viscosity for as long as it does not overshoot.
 */

export interface Creep {
  /**
   * Takes a step with the tangent plus `damping` times the linear part. Returns the residual's work along it, at its
   * end over that at its start; or NaN if there is no step that the residual drives.
   */
  advance(damping: number): Promise<number>;
  /** Goes back to where that step began. */
  retreat(): Promise<void>;
  /** Notes the state at hand, and tells whether it is the solution. */
  settles(): boolean;
}

const FIRST_DAMPING = 0.1;
/** With less than this and still no equilibrium, the creep is a collapse. With more, no step helps. */
const DAMPING_RANGE = { least: 1e-9, most: 1e3 };
const MOST_ITERATIONS = 300;
/** Of the work along a step: past these it has gone too far, or so far that it is taken back, or is speeding up. */
const WORK = { overshot: -0.3, refused: -1, growing: 1.5 };

/** Whether it found a solution. */
export async function relax(creep: Creep): Promise<boolean> {
  let damping = FIRST_DAMPING;
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    if (damping < DAMPING_RANGE.least || damping > DAMPING_RANGE.most) return false;
    const work = await creep.advance(damping);
    if (work >= WORK.refused) {
      damping *= work < WORK.overshot ? 2 : work > WORK.growing ? 1 : 0.5;
    } else {
      await creep.retreat();
      damping *= 4;
    }
    if (creep.settles()) return true;
  }
  return false;
}
