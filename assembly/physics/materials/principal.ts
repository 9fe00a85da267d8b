// The principal axes of a symmetric tensor, and stresses and tangents that share them.

import { at, clear, get, set } from "../../runtime/array";
import { addScaled } from "../../runtime/simd";
import { STIFFNESS_ENTRIES, STRESS_COMPONENTS, voigt } from "../moduli";

/** Three values in descending order, room for the tensor's shears, three unit axes, and room for dyads. */
const AXES: i32 = STRESS_COMPONENTS;
const DYADS: i32 = AXES + 9;
export const FRAME_DOUBLES: i32 = DYADS + 3 * STRESS_COMPONENTS;

const MOST_SWEEPS: i32 = 12;
const NEGLIGIBLE: f64 = 1e-17;


@inline
function axisOf(frame: usize, index: i32): usize {
  return at<f64>(frame, AXES + 3 * index);
}


@inline
function rotate(first: usize, second: usize, cosine: f64, sine: f64): void {
  const a = load<f64>(first);
  const b = load<f64>(second);
  store<f64>(first, cosine * a - sine * b);
  store<f64>(second, sine * a + cosine * b);
}

/** Jacobi's rotation that clears the shear between two axes. False if there was none. */
function clearShear(frame: usize, i: i32, j: i32): bool {
  const shear = get<f64>(frame, voigt(i, j));
  const first = get<f64>(frame, i);
  const second = get<f64>(frame, j);
  if (!(abs(shear) > NEGLIGIBLE * (abs(first) + abs(second)))) return false;
  const cotangent = (second - first) / (2 * shear);
  const tangent = copysign(1 / (abs(cotangent) + sqrt(1 + cotangent * cotangent)), cotangent);
  const cosine = 1 / sqrt(1 + tangent * tangent);
  const sine = tangent * cosine;
  const other = 3 - i - j;
  set<f64>(frame, i, first - tangent * shear);
  set<f64>(frame, j, second + tangent * shear);
  set<f64>(frame, voigt(i, j), 0);
  rotate(at<f64>(frame, voigt(i, other)), at<f64>(frame, voigt(j, other)), cosine, sine);
  for (let k = 0; k < 3; k++)
    rotate(at<f64>(axisOf(frame, i), k), at<f64>(axisOf(frame, j), k), cosine, sine);
  return true;
}

function putInOrder(frame: usize, i: i32, j: i32): void {
  const first = get<f64>(frame, i);
  if (first >= get<f64>(frame, j)) return;
  set<f64>(frame, i, get<f64>(frame, j));
  set<f64>(frame, j, first);
  for (let k = 0; k < 3; k++) rotate(at<f64>(axisOf(frame, i), k), at<f64>(axisOf(frame, j), k), 0, 1);
}

/** Fills a frame from a tensor's xx, yy, zz, xy, yz, xz. */
export function findPrincipalAxes(frame: usize, tensor: usize): void {
  for (let i = 0; i < STRESS_COMPONENTS; i++) set<f64>(frame, i, get<f64>(tensor, i));
  for (let k = 0; k < 9; k++) set<f64>(frame, AXES + k, k % 4 == 0 ? 1 : 0);
  for (let sweep = 0, turned = true; turned && sweep < MOST_SWEEPS; sweep++) {
    turned = false;
    for (let i = 0; i < 3; i++) if (clearShear(frame, i, (i + 1) % 3)) turned = true;
  }
  putInOrder(frame, 0, 1);
  putInOrder(frame, 1, 2);
  putInOrder(frame, 0, 1);
}

/** Writes (vᵢ⊗vⱼ + vⱼ⊗vᵢ)/2 into one of the frame's three places for dyads. */
function writeDyad(frame: usize, place: i32, i: i32, j: i32): usize {
  const dyad = at<f64>(frame, DYADS + place * STRESS_COMPONENTS);
  const first = axisOf(frame, i);
  const second = axisOf(frame, j);
  for (let k = 0; k < 3; k++) {
    const next = k == 2 ? 0 : k + 1;
    set<f64>(dyad, k, get<f64>(first, k) * get<f64>(second, k));
    set<f64>(
      dyad,
      3 + k,
      (get<f64>(first, k) * get<f64>(second, next) + get<f64>(first, next) * get<f64>(second, k)) / 2,
    );
  }
  return dyad;
}

/** The tensor with the frame's axes and three other principal values. */
export function composeTensor(tensor: usize, frame: usize, values: usize): void {
  clear<f64>(tensor, STRESS_COMPONENTS);
  for (let i = 0; i < 3; i++)
    addScaled(tensor, get<f64>(values, i), writeDyad(frame, 0, i, i), STRESS_COMPONENTS);
}

function addOuterProduct(tangent: usize, factor: f64, left: usize, right: usize): void {
  for (let i = 0; i < STRESS_COMPONENTS; i++)
    addScaled(at<f64>(tangent, i * STRESS_COMPONENTS), factor * get<f64>(left, i), right, STRESS_COMPONENTS);
}

/**
 * A 6 × 6 tangent from its parts on the frame's axes. `normal` is 3 × 3 by rows, and `shears` has the shear modulus
 * between each axis and the next.
 */
export function composeTangent(tangent: usize, frame: usize, normal: usize, shears: usize): void {
  clear<f64>(tangent, STIFFNESS_ENTRIES);
  for (let i = 0; i < 3; i++) {
    const stretch = writeDyad(frame, 0, i, i);
    const response = at<f64>(stretch, STRESS_COMPONENTS);
    clear<f64>(response, STRESS_COMPONENTS);
    for (let j = 0; j < 3; j++)
      addScaled(response, get<f64>(normal, 3 * i + j), writeDyad(frame, 2, j, j), STRESS_COMPONENTS);
    addOuterProduct(tangent, 1, stretch, response);
    const slip = writeDyad(frame, 0, i, (i + 1) % 3);
    addOuterProduct(tangent, 4 * get<f64>(shears, i), slip, slip);
  }
}
