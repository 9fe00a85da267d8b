// Contact with Coulomb friction at one point: the return of a trial traction to what the fault can bear.

import { clear, get, set } from "../../runtime/array";

/** As `ContactState` in src/physics/faults/records.ts. */
const enum State {
  Stuck,
  Sliding,
  Open,
}

/** A shear that passes the strength by no more than this part of the traction is at it. */
const ROUNDOFF: f64 = 1e-12;

/** What holds at a point; as `Law` in src/physics/faults/records.ts. */
@unmanaged
export class Law {
  /** The coefficient falls linearly from `friction` to `finalFriction` while the slip grows to `distance`. */
  friction: f64;
  finalFriction: f64;
  distance: f64;
  cohesion: f64;
  /** Biot's coefficient times the fluid's pressure. */
  fluid: f64;
  /** The length of the path that the point had slid at the start of the step. */
  path: f64;
  /** Unless negative: the coefficient is that of this path, however far the point slides. */
  frozenPath: f64;
  /** Nonzero if the point neither slides nor opens. */
  welded: f64;
  /** Nonzero if the rock on a side of the point is not there, so that it bears nothing. */
  idle: f64;

  frictionAt(path: f64): f64 {
    if (path >= this.distance) return this.finalFriction;
    return this.friction + ((this.finalFriction - this.friction) * path) / this.distance;
  }
}

/** What a return finds; as `Outcome` in src/physics/faults/records.ts. */
@unmanaged
export class Outcome {
  state: f64;
  /** How far the point slides in this step while it is closed. */
  advance: f64;
  friction: f64;
  /** The effective traction: along the normal, and the size of the rest. */
  normal: f64;
  shear: f64;
}

/** Sets `advance` and `friction` of a closed point that slides. Returns −∂strength/∂advance. */
function slide(law: Law, shear: f64, compression: f64, stiffness: f64, outcome: Outcome): f64 {
  const excess = shear - law.cohesion - outcome.friction * compression;
  outcome.advance = excess / stiffness;
  if (law.frozenPath >= 0 || law.path >= law.distance) return 0;
  const softening = (compression * (law.friction - law.finalFriction)) / law.distance;
  const advance = excess / (stiffness - softening);
  const isWeakening = stiffness > softening && law.path + advance < law.distance;
  outcome.friction = isWeakening ? law.frictionAt(law.path + advance) : law.finalFriction;
  outcome.advance = (shear - law.cohesion - outcome.friction * compression) / stiffness;
  return isWeakening ? softening : 0;
}

/**
 * Turns the effective trial traction, which is a traction plus `stiffness` times the jump that it would have to undo,
 * into the admissible one, and writes its derivative column by column. The cohesion of an open point fades as the
 * trial tension grows to it, so that the law is continuous. The size of the initial traction sets the round-off of
 * one that has fallen to nothing.
 */
export function returnTraction(
  law: Law,
  normal: usize,
  dim: i32,
  stiffness: f64,
  initialSize: f64,
  traction: usize,
  tangent: usize,
  outcome: Outcome,
): void {
  let across: f64 = 0;
  for (let i = 0; i < dim; i++) across += get<f64>(traction, i) * get<f64>(normal, i);
  let square: f64 = 0;
  for (let i = 0; i < dim; i++) {
    const along = get<f64>(traction, i) - across * get<f64>(normal, i);
    set<f64>(traction, i, along);
    square += along * along;
  }
  const shear = sqrt(square);
  const slack = ROUNDOFF * (shear + abs(across) + abs(law.fluid) + initialSize);
  const isOpen = !law.welded && across > slack;
  const compression = max(-across, 0);

  outcome.advance = 0;
  outcome.friction = law.frictionAt(law.frozenPath >= 0 ? law.frozenPath : law.path);
  let strength = isOpen ? max(law.cohesion - across, 0) : law.cohesion + outcome.friction * compression;
  const slides = !law.welded && (shear > strength + slack || (isOpen && strength == 0));
  // The derivatives of the shear that is borne: by the trial shear's size, and by the trial's normal part.
  let byShear: f64 = 1;
  let byNormal: f64 = 0;
  if (slides && isOpen) {
    byShear = 0;
    byNormal = strength > 0 ? -1 : 0;
  } else if (slides) {
    const ratio = slide(law, shear, compression, stiffness, outcome) / stiffness;
    strength = law.cohesion + outcome.friction * compression;
    byShear = -ratio / (1 - ratio);
    byNormal = -outcome.friction / (1 - ratio);
  }

  const inverseShear = shear > 0 ? 1 / shear : 0;
  const kept = slides ? strength * inverseShear : 1;
  clear<f64>(tangent, dim * dim);
  for (let j = 0; j < dim; j++) {
    const nj = get<f64>(normal, j);
    const mj = get<f64>(traction, j) * inverseShear;
    for (let i = 0; i < dim; i++) {
      const ni = get<f64>(normal, i);
      const mi = get<f64>(traction, i) * inverseShear;
      const entry = (i == j ? kept : 0) + ((isOpen ? 0 : 1) - kept) * ni * nj;
      set<f64>(tangent, j * dim + i, entry + mi * ((byShear - kept) * mj + byNormal * nj));
    }
  }

  outcome.state = isOpen ? State.Open : slides ? State.Sliding : State.Stuck;
  outcome.normal = isOpen ? 0 : across;
  outcome.shear = kept * shear;
  for (let i = 0; i < dim; i++)
    set<f64>(traction, i, kept * get<f64>(traction, i) + outcome.normal * get<f64>(normal, i));
}
