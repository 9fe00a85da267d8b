// Products with B, which takes a cell's displacements to the strain at a point. It is given by three rows of
// `gradients` over the nodes and three of `shifts`. Displacements and forces have a row for each axis too.

import { at, get, increase, set } from "../../runtime/array";
import { addScaled, dotArrays, mulAdd, pair, setPair, twice } from "../../runtime/simd";
import { Batch, Cell, padded, ROWS } from "../../spaces/batch";
import { STRESS_COMPONENTS, voigt } from "../moduli";

/** The responses at a point have three rows for each component of the stress, and three for the sum of the normal ones. */
export const RESPONSE_ROWS: i32 = 3 * (STRESS_COMPONENTS + 1);

export function writeStrain(
  strain: usize,
  gradients: usize,
  shifts: usize,
  displacements: usize,
  row: i32,
  dim: i32,
): void {
  const shift = dotArrays(shifts, displacements, dim * row);
  for (let k = 0; k < STRESS_COMPONENTS; k++) set<f64>(strain, k, k < dim ? shift : 0);
  for (let i = 0; i < dim; i++) {
    const along = at<f64>(displacements, i * row);
    for (let axis = 0; axis < dim; axis++)
      increase<f64>(strain, voigt(i, axis), dotArrays(at<f64>(gradients, axis * row), along, row));
  }
}

/** forces += weight · Bᵀ·stress */
export function addStressForces(
  forces: usize,
  weight: f64,
  stress: usize,
  gradients: usize,
  shifts: usize,
  row: i32,
  dim: i32,
): void {
  let normals: f64 = 0;
  for (let i = 0; i < dim; i++) normals += get<f64>(stress, i);
  const byShift = f64x2.splat(weight * normals);
  for (let i = 0; i < dim; i++) {
    const byX = f64x2.splat(weight * get<f64>(stress, voigt(i, 0)));
    const byY = f64x2.splat(weight * get<f64>(stress, voigt(i, 1)));
    const byZ = f64x2.splat(weight * get<f64>(stress, voigt(i, 2)));
    for (let a = 0; a < row; a += 2) {
      let sum = mulAdd(pair(forces, i * row + a), byShift, pair(shifts, i * row + a));
      sum = mulAdd(sum, byX, pair(gradients, a));
      sum = mulAdd(sum, byY, pair(gradients, row + a));
      setPair(forces, i * row + a, mulAdd(sum, byZ, pair(gradients, 2 * row + a)));
    }
  }
}

/** Writes weight · tangent·B into `responses`, which hold zeros. */
export function writeResponses(
  responses: usize,
  weight: f64,
  tangent: usize,
  gradients: usize,
  shifts: usize,
  row: i32,
  dim: i32,
): void {
  const normals = at<f64>(responses, 3 * STRESS_COMPONENTS * row);
  for (let k = 0; k < STRESS_COMPONENTS; k++) {
    if (dim < 3 && k != 0 && k != 1 && k != 3) continue;
    const own = at<f64>(responses, 3 * k * row);
    addStressForces(own, weight, at<f64>(tangent, k * STRESS_COMPONENTS), gradients, shifts, row, dim);
    if (k < dim) addScaled(normals, 1, own, dim * row);
  }
}

/** Writes Σ Bᵀ·responses over the points, as `scatterMatrix` takes it. */
export function contractResponses(
  local: usize,
  batch: Batch,
  cell: Cell,
  shifts: usize,
  responses: usize,
): void {
  const dim = batch.dim;
  const row = padded(batch.nodesPerCell);
  const component = 3 * row;
  for (let a = 0; a < batch.nodesPerCell; a++) {
    for (let j = 0; j < dim; j++) {
      for (let b = 0; b < row; b += 2) {
        let alongX = f64x2.splat(0),
          alongY = alongX,
          alongZ = alongX;
        for (let q = 0; q < batch.points; q++) {
          const gradient = at<f64>(cell.gradients, q * ROWS * row + a);
          const shift = at<f64>(shifts, q * component + a);
          const response = at<f64>(responses, (q * RESPONSE_ROWS + j) * row + b);
          const x = twice(gradient, 0),
            y = twice(gradient, row),
            z = twice(gradient, 2 * row);
          const xy = pair(response, 3 * component),
            yz = pair(response, 4 * component),
            xz = pair(response, 5 * component),
            normals = pair(response, 6 * component);
          const ownX = mulAdd(mulAdd(f64x2.mul(x, pair(response, 0)), y, xy), z, xz);
          const ownY = mulAdd(mulAdd(f64x2.mul(y, pair(response, component)), x, xy), z, yz);
          const ownZ = mulAdd(mulAdd(f64x2.mul(z, pair(response, 2 * component)), x, xz), y, yz);
          alongX = f64x2.add(alongX, mulAdd(ownX, twice(shift, 0), normals));
          alongY = f64x2.add(alongY, mulAdd(ownY, twice(shift, row), normals));
          alongZ = f64x2.add(alongZ, mulAdd(ownZ, twice(shift, 2 * row), normals));
        }
        const column = at<f64>(local, ((a * row + b) * dim + j) * dim);
        storeLanes(column, 0, dim, alongX);
        storeLanes(column, 1, dim, alongY);
        storeLanes(column, 2, dim, alongZ);
      }
    }
  }
}

/** Entry i of a column, in a block and in the next. */
@inline
function storeLanes(column: usize, i: i32, dim: i32, value: v128): void {
  if (i >= dim) return;
  v128.store64_lane(at<f64>(column, i), value, 0);
  v128.store64_lane(at<f64>(column, dim * dim + i), value, 1);
}
