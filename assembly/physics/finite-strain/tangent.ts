// The tangent of a deformed cell. It has 7 × 7 entries by rows at each point: from the rate of deformation and of the
// B-bar shift, to the convected rate of Kirchhoff's stress and the rate of the stress that works on the shift.

import { at, clear, get, increase, set } from "../../runtime/array";
import { addScaled } from "../../runtime/simd";
import { padded } from "../../spaces/batch";
import { STRESS_COMPONENTS, voigt } from "../moduli";
import { addStressForces } from "../solid/strain-matrix";
import { firstAxis, secondAxis } from "./tensors";

export const SHIFT: i32 = STRESS_COMPONENTS;
export const ORDER: i32 = SHIFT + 1;
export const TANGENT_DOUBLES: i32 = ORDER * ORDER;

/** The sum of the normal components along the mesh's axes. */
export function normalSum(tensor: usize, dim: i32): f64 {
  return get<f64>(tensor, 0) + get<f64>(tensor, 1) + (dim == 3 ? get<f64>(tensor, 2) : 0);
}

/** From a derivative by the material's strain, to a row of a tangent. */
export function writeMapped(out: usize, byStrain: usize, map: usize, dim: i32): void {
  clear<f64>(out, ORDER);
  for (let k = 0; k < STRESS_COMPONENTS; k++)
    addScaled(out, get<f64>(byStrain, k), at<f64>(map, k * STRESS_COMPONENTS), STRESS_COMPONENTS);
  set<f64>(out, SHIFT, normalSum(byStrain, dim));
}

/** The part that the material's 6 × 6 tangent gives. Its stress is Kirchhoff's, or is pushed forward by the map. */
export function writeMaterialPart(
  out: usize,
  tangent: usize,
  map: usize,
  pushes: bool,
  dim: i32,
  work: usize,
): void {
  clear<f64>(out, TANGENT_DOUBLES);
  for (let k = 0; k < STRESS_COMPONENTS; k++) {
    const own = pushes ? work : at<f64>(out, k * ORDER);
    writeMapped(own, at<f64>(tangent, k * STRESS_COMPONENTS), map, dim);
    if (k < dim) addScaled(at<f64>(out, SHIFT * ORDER), 1, own, ORDER);
    for (let l = 0; pushes && l < STRESS_COMPONENTS; l++)
      addScaled(at<f64>(out, l * ORDER), get<f64>(map, k * STRESS_COMPONENTS + l), own, ORDER);
  }
}

/** Adds −(dτ + τd), which turns the rate of a stress that spins with the material into its convected rate. */
export function addConvection(out: usize, stress: usize): void {
  for (let component = 0; component < STRESS_COMPONENTS; component++) {
    const i = firstAxis(component);
    const j = secondAxis(component);
    const own = at<f64>(out, component * ORDER);
    for (let k = 0; k < 3; k++) {
      increase<f64>(own, voigt(i, k), -get<f64>(stress, voigt(k, j)) * (i == k ? 1 : 0.5));
      increase<f64>(own, voigt(k, j), -get<f64>(stress, voigt(i, k)) * (k == j ? 1 : 0.5));
    }
  }
}

/** forces += weight · Bᵀ·given, where B ends with a row for the shift. */
export function addGeneralForces(
  forces: usize,
  weight: f64,
  given: usize,
  gradients: usize,
  shifts: usize,
  row: i32,
  dim: i32,
): void {
  addStressForces(forces, weight, given, gradients, shifts, row, dim);
  addScaled(forces, weight * (get<f64>(given, SHIFT) - normalSum(given, dim)), shifts, dim * row);
}

/** Adds left_a·right_b times the identity to each block (a, b). Both have a row over the nodes for each axis. */
export function addIdentityBlocks(
  local: usize,
  weight: f64,
  left: usize,
  right: usize,
  nodes: i32,
  dim: i32,
): void {
  const row = padded(nodes);
  for (let a = 0; a < nodes; a++) {
    const x = weight * get<f64>(left, a);
    const y = weight * get<f64>(left, row + a);
    const z = weight * get<f64>(left, 2 * row + a);
    for (let b = 0; b < nodes; b++) {
      const product =
        x * get<f64>(right, b) + y * get<f64>(right, row + b) + z * get<f64>(right, 2 * row + b);
      const block = at<f64>(local, (a * row + b) * dim * dim);
      for (let i = 0; i < dim; i++) increase<f64>(block, i * (dim + 1), product);
    }
  }
}

/** Adds ∇φ_a·τ∇φ_b, by which a stress resists a turn. `work` is room for three rows. */
export function addStressStiffness(
  local: usize,
  weight: f64,
  stress: usize,
  gradients: usize,
  nodes: i32,
  dim: i32,
  work: usize,
): void {
  const row = padded(nodes);
  clear<f64>(work, 3 * row);
  for (let i = 0; i < dim; i++) {
    for (let j = 0; j < dim; j++)
      addScaled(at<f64>(work, i * row), get<f64>(stress, voigt(i, j)), at<f64>(gradients, j * row), row);
  }
  addIdentityBlocks(local, weight, work, gradients, nodes, dim);
}
