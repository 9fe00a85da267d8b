// The return to a rounded Mohr–Coulomb surface. It keeps the principal axes, and in the deviatoric plane it takes
// the trial (q, θ) back by `pull` times the potential's gradient (K, K′). For each pull, one equation gives θ; a second
// equation finds the pull. Both are solved by Newton's method within a bracket, so the return cannot fail.

import { at, get, set } from "../../runtime/array";
import { returnToApex } from "./apex";
import { turnTo } from "./cone";
import { composeTangent, composeTensor, findPrincipalAxes, FRAME_DOUBLES } from "./principal";
import { Material } from "./properties";
import { meanOf, SQRT3 } from "./stress";

const MOST_ITERATIONS: i32 = 100;
const MOST_CUTTING_PLANES: i32 = 30;
/** Of an angle, or of the yield function over the trial stress. */
const TOLERANCE: f64 = 1e-14;
/** A change of the pull by less than this share of it is in its last digits. */
const LAST_DIGITS: f64 = 1e-15;
/** Principal stresses count as equal, and a trial as hydrostatic, within this share of the shear or of the stress. */
const COINCIDENCE: f64 = 1e-8;
/** K is never below a half, so no shear is left after this many times the trial's. */
const LONGEST_PULL: f64 = 2;


@unmanaged
class Path {
  startMean: f64;
  startShear: f64;
  startSine: f64;
  /** The plastic multiplier, times G and the potential's derivative by qK. */
  pull: f64;
  /** Where that pull leads. The shear is negative past the apex. */
  mean: f64;
  shear: f64;
  sine: f64;
  cosine: f64;
  /** The derivative by θ of the misfit across the deviator. */
  turning: f64;
  /** What `respond` finds. */
  meanChange: f64;
  shearChange: f64;
  angleChange: f64;
}

/** After the frame and the path in the material's work space: the principal stresses, and the tangent's parts. */
@inline
function valuesOf(path: Path): usize {
  return changetype<usize>(path) + offsetof<Path>();
}


@inline
function cosineOf(sine: f64): f64 {
  return sqrt(1 - sine * sine);
}

/** The principal stress i is p + q·along(i), and `across` is the derivative of that by θ. */
function along(path: Path, i: i32): f64 {
  return i == 1 ? (2 * path.sine) / SQRT3 : <f64>(1 - i) * path.cosine - path.sine / SQRT3;
}

function across(path: Path, i: i32): f64 {
  return i == 1 ? (2 * path.cosine) / SQRT3 : <f64>(i - 1) * path.sine - path.cosine / SQRT3;
}

function findLodeAngle(material: Material, path: Path): void {
  const potential = material.potential;
  const startCosine = cosineOf(path.startSine);
  let low = -0.5;
  let high = 0.5;
  for (let iteration = 0; ; iteration++) {
    const sine = path.sine;
    const cosine = (path.cosine = cosineOf(sine));
    turnTo(potential, sine, cosine);
    const radial = path.startShear * (startCosine * cosine + path.startSine * sine);
    const misfit =
      path.startShear * (path.startSine * cosine - startCosine * sine) - path.pull * potential.shapeSlope;
    path.shear = radial - path.pull * potential.shape;
    path.turning = radial + path.pull * potential.shapeCurvature;
    if (abs(misfit) <= TOLERANCE * abs(path.turning) || iteration == MOST_ITERATIONS) return;
    if (misfit > 0) low = sine;
    else high = sine;
    let next = sine + (cosine * misfit) / path.turning;
    // A step from a flat face knows nothing of the edge's curvature.
    if (abs(sine) <= potential.transition && abs(next) > potential.transition)
      next = copysign((potential.transition + 0.5) / 2, next);
    path.sine = next > low && next < high ? next : (low + high) / 2;
    if (path.sine == sine) return;
  }
}

/** The fall of the mean stress for a unit of pull, which grows without bound towards a rounded apex. */
function dilatancy(material: Material, path: Path): f64 {
  const potential = material.potential;
  const sharp = (material.bulk * potential.slope) / material.shear;
  return potential.rounding > 0
    ? (sharp * potential.demand(path.shear)) / (path.shear * potential.shape)
    : sharp;
}

/** Moves to where a pull leads, and returns the yield function there. Past the apex it goes on falling. */
function pullBack(material: Material, path: Path, pull: f64): f64 {
  const surface = material.surface;
  path.pull = pull;
  findLodeAngle(material, path);
  turnTo(surface, path.sine, path.cosine);
  if (path.shear <= 0 && material.potential.rounding > 0) return -Infinity;
  path.mean = path.startMean - pull * dilatancy(material, path);
  const demand = path.shear > 0 ? surface.demand(path.shear) : surface.rounding + path.shear * surface.shape;
  return demand - surface.capacity(path.mean);
}

/** The linear response to changes of the start (its mean, and its deviator along and across the end's) and of the pull. */
function respond(material: Material, path: Path, mean: f64, radial: f64, lateral: f64, pull: f64): f64 {
  const surface = material.surface;
  const potential = material.potential;
  const shear = path.shear;
  path.angleChange = (lateral - potential.shapeSlope * pull) / path.turning;
  path.shearChange = radial - potential.shape * pull;
  let effectivePull = pull;
  if (potential.rounding > 0) {
    const roundness = potential.rounding / potential.demand(shear);
    const growth = path.shearChange / shear + (potential.shapeSlope * path.angleChange) / potential.shape;
    effectivePull -= path.pull * roundness * roundness * growth;
  }
  path.meanChange = mean - dilatancy(material, path) * effectivePull;
  const sharpness = shear > 0 ? (shear * surface.shape) / surface.demand(shear) : 1;
  const sharpChange = surface.shape * path.shearChange + shear * surface.shapeSlope * path.angleChange;
  return surface.slope * path.meanChange + sharpness * sharpChange;
}

/** Starts from a stress, and returns its yield function. */
function startAt(material: Material, path: Path, mean: f64, shear: f64, sine: f64): f64 {
  path.startMean = mean;
  path.startShear = shear;
  path.startSine = path.sine = max(-0.5, min(0.5, sine));
  return pullBack(material, path, 0);
}

/**
 * A pull that ends beside a rounded apex, or NaN. The yield function has a pole where the shear is used up, so Newton's
 * method overshoots. The pull there is all but known, and the shear that is left must make the mean fall to the surface.
 */
function pullBesideApex(material: Material, path: Path): f64 {
  const surface = material.surface;
  const potential = material.potential;
  const atPole = path.pull + path.shear / potential.shape;
  const fall = path.startMean - (surface.strength - surface.demand(max(path.shear, 0))) / surface.slope;
  const sharpness = (atPole * material.bulk * potential.slope) / (material.shear * fall);
  if (!(sharpness > 0 && sharpness < 1)) return NaN;
  const shear = (potential.rounding * sharpness) / (cosineOf(sharpness) * potential.shape);
  return atPole - shear / potential.shape;
}

/** Backward Euler, from where the path starts with this `excess`. False if it ends at the apex. */
function returnImplicitly(material: Material, path: Path, excess: f64, tolerance: f64): bool {
  let low: f64 = 0;
  let high = LONGEST_PULL * path.startShear;
  for (let iteration = 0; abs(excess) > tolerance && iteration < MOST_ITERATIONS; iteration++) {
    const pull = path.pull;
    if (path.shear <= 0 && isFinite(excess) && path.mean >= material.surface.apex) return false;
    if (excess > 0) low = pull;
    else high = pull;
    let next = pull - excess / respond(material, path, 0, 0, 0, 1);
    if (abs(next - pull) <= LAST_DIGITS * pull && isFinite(excess)) break;
    const isPastPole = path.shear <= 0 || (next - pull) * material.potential.shape >= path.shear;
    if (isPastPole && material.potential.rounding > 0) next = pullBesideApex(material, path);
    if (!(next > low && next < high)) next = (low + high) / 2;
    if (next == pull) break;
    excess = pullBack(material, path, next);
  }
  // Close to a rounded apex, the last digit of the pull moves the mean by more than the tolerance.
  if (abs(excess) > tolerance && material.surface.slope > 0) path.mean -= excess / material.surface.slope;
  return path.shear > 0;
}

/** Steps along the flow at the stress reached so far. False if one would jump an edge or the apex. */
function returnByCuttingPlanes(material: Material, path: Path, excess: f64, tolerance: f64): bool {
  for (let iteration = 0; iteration < MOST_CUTTING_PLANES; iteration++) {
    if (abs(excess) <= tolerance) return true;
    const pull = -excess / respond(material, path, 0, 0, 0, 1);
    const radial = path.shear + pull * path.shearChange;
    const lateral = pull * path.shear * path.angleChange;
    const shear = sqrt(radial * radial + lateral * lateral);
    const sine = (radial * path.sine + lateral * path.cosine) / shear;
    if (!(radial > 0 && abs(sine) <= 0.5 + COINCIDENCE)) return false;
    excess = startAt(material, path, path.mean + pull * path.meanChange, shear, sine);
  }
  return false;
}

/** The derivative of the path's end. With no pull, that is the continuum tangent. */
function writeTangent(material: Material, path: Path, frame: usize, tangent: usize): void {
  const values = valuesOf(path);
  const normal = at<f64>(values, 3);
  const shears = at<f64>(normal, 9);
  const byPull = respond(material, path, 0, 0, 0, 1);
  for (let j = 0; j < 3; j++) {
    const radial = material.shear * along(path, j);
    const lateral = material.shear * across(path, j);
    const pull = -respond(material, path, material.bulk, radial, lateral, 0) / byPull;
    respond(material, path, material.bulk, radial, lateral, pull);
    for (let i = 0; i < 3; i++) {
      const deviator = path.shearChange * along(path, i) + path.shear * path.angleChange * across(path, i);
      set<f64>(normal, 3 * i + j, path.meanChange + deviator);
    }
  }
  for (let i = 0; i < 3; i++) {
    const j = (i + 1) % 3;
    const gap = get<f64>(frame, i) - get<f64>(frame, j);
    const turned =
      abs(gap) > COINCIDENCE * path.startShear
        ? (material.shear * path.shear * (along(path, i) - along(path, j))) / gap
        : (get<f64>(normal, 3 * i + i) - get<f64>(normal, 3 * i + j)) / 2;
    set<f64>(shears, i, path.pull > 0 ? turned : material.shear);
  }
  composeTangent(tangent, frame, normal, shears);
}

/** The sine of the Lode angle of a stress whose √J₂ is `shear`. Leaves its principal axes in the work space. */
export function lodeSine(material: Material, stress: usize, shear: f64): f64 {
  const frame = material.work;
  findPrincipalAxes(frame, stress);
  const sine = (SQRT3 * (get<f64>(frame, 1) - meanOf(frame))) / (2 * shear);
  return shear > 0 ? max(-0.5, min(0.5, sine)) : 0;
}

/** For a trial `stress` outside the surface, with these invariants, of which `lodeSine` was the last call. */
export function returnToMohrCoulomb(
  material: Material,
  stress: usize,
  mean: f64,
  shear: f64,
  sine: f64,
  tangent: usize,
): void {
  const frame = material.work;
  const path = changetype<Path>(at<f64>(frame, FRAME_DOUBLES));
  const slope = material.surface.slope;
  const tolerance = TOLERANCE * (shear + slope * abs(mean) + abs(material.surface.strength));
  if (shear <= COINCIDENCE * slope * mean) return returnToApex(material, stress, tangent);
  const isCut =
    material.cutsPlanes &&
    returnByCuttingPlanes(material, path, startAt(material, path, mean, shear, sine), tolerance);
  if (!isCut && !returnImplicitly(material, path, startAt(material, path, mean, shear, sine), tolerance))
    return returnToApex(material, stress, tangent);

  const values = valuesOf(path);
  for (let i = 0; i < 3; i++) set<f64>(values, i, path.mean + path.shear * along(path, i));
  composeTensor(stress, frame, values);
  if (tangent) writeTangent(material, path, frame, tangent);
}
