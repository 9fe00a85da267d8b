// A yield function or a plastic potential: slope·p + √(q²K(θ)² + rounding²) − strength, in the mean stress p, the
// shear q = √J₂ and the Lode angle θ, which is 30° in triaxial compression.
//
// Drucker–Prager has K = 1. Mohr–Coulomb has K = cos θ − slope·sin θ/√3, and past a transition angle the parabola in
// sin 3θ that meets it with two derivatives (Abbo, Lyamin, Sloan and Hambleton 2011).

import { at, get, set } from "../../runtime/array";
import { SQRT3 } from "./stress";

/** For each edge, K at the transition and its two coefficients in the excess of sin 3θ over its value there. */
const EDGE: i32 = 3;
export const CONE_DOUBLES: i32 = 7 + 2 * EDGE;


@unmanaged
export class Cone {
  slope: f64;
  rounding: f64;
  strength: f64;
  /** The sine of the transition angle. */
  transition: f64;
  /** K and its derivatives by θ, as `turnTo` leaves them. */
  shape: f64;
  shapeSlope: f64;
  shapeCurvature: f64;


  @inline
  edge(sine: f64): usize {
    return at<f64>(changetype<usize>(this) + offsetof<Cone>(), sine > 0 ? EDGE : 0);
  }

  /** At the Lode angle of the last `turnTo`. */
  demand(shear: f64): f64 {
    const sharp = shear * this.shape;
    return sqrt(sharp * sharp + this.rounding * this.rounding);
  }


  @inline
  capacity(mean: f64): f64 {
    return this.strength - this.slope * mean;
  }


  @inline
  get apex(): f64 {
    return (this.strength - this.rounding) / this.slope;
  }
}


@inline
function tripleSine(sine: f64): f64 {
  return sine * (3 - 4 * sine * sine);
}

/** The derivative of sin 3θ. */
@inline
function tripleSlope(sine: f64, cosine: f64): f64 {
  return 3 * cosine * (1 - 4 * sine * sine);
}

/** Evaluates Mohr–Coulomb's K at a Lode angle. */
export function turnTo(cone: Cone, sine: f64, cosine: f64): void {
  if (abs(sine) <= cone.transition) {
    cone.shape = cosine - (cone.slope * sine) / SQRT3;
    cone.shapeSlope = -sine - (cone.slope * cosine) / SQRT3;
    cone.shapeCurvature = -cone.shape;
    return;
  }
  const edge = cone.edge(sine);
  const linear = get<f64>(edge, 1);
  const quadratic = get<f64>(edge, 2);
  const excess = tripleSine(sine) - tripleSine(copysign(cone.transition, sine));
  const rate = tripleSlope(sine, cosine);
  const byExcess = linear + 2 * quadratic * excess;
  cone.shape = get<f64>(edge, 0) + excess * (linear + quadratic * excess);
  cone.shapeSlope = byExcess * rate;
  cone.shapeCurvature = 2 * quadratic * rate * rate - 9 * byExcess * tripleSine(sine);
}

/** Fits both edges, once the cone has its slope. */
export function roundEdges(cone: Cone, transition: f64): void {
  cone.transition = transition;
  const cosine = sqrt(1 - transition * transition);
  for (let side = -1; side <= 1; side += 2) {
    const sine = <f64>side * transition;
    turnTo(cone, sine, cosine);
    const rate = tripleSlope(sine, cosine);
    const linear = cone.shapeSlope / rate;
    const edge = cone.edge(sine);
    set<f64>(edge, 0, cone.shape);
    set<f64>(edge, 1, linear);
    set<f64>(edge, 2, (cone.shapeCurvature + 9 * linear * tripleSine(sine)) / (2 * rate * rate));
  }
}
