// The B-bar method (Hughes 1980). Plastic flow fixes the change of volume at every point that yields, and a cell has
// more points than it has unknowns to spare. So the divergence is replaced by its projection on a lower degree.

import { at, clear, get, set } from "../../runtime/array";
import { addScaled, dotArrays } from "../../runtime/simd";
import { Batch, Cell, padded, ROWS } from "../../spaces/batch";

/** Doubles for `findShifts`, which takes no more polynomials than there are points. */
export function dilatationScratch(nodes: i32, points: i32, terms: i32): i32 {
  return 3 * padded(nodes) + points * (terms + 1);
}

/** Makes a polynomial a unit one that is orthogonal to those before it, and writes it times the weights. */
function orthonormalise(basis: usize, term: i32, weights: usize, points: i32, weighted: usize): void {
  const own = at<f64>(basis, term * points);
  for (let earlier = 0; earlier <= term; earlier++) {
    const other = at<f64>(basis, earlier * points);
    for (let q = 0; q < points; q++) set<f64>(weighted, q, get<f64>(weights, q) * get<f64>(own, q));
    const product = dotArrays(weighted, other, points);
    if (earlier < term) {
      addScaled(own, -product, other, points);
      continue;
    }
    for (let q = 0; q < points; q++) {
      set<f64>(own, q, get<f64>(own, q) / sqrt(product));
      set<f64>(weighted, q, get<f64>(weighted, q) / sqrt(product));
    }
  }
}

/**
 * Writes three rows over the nodes for each point: what a unit of each displacement adds to every normal strain
 * along the mesh's axes, so that their sum is the projected divergence. With no polynomials, that is nothing.
 */
export function findShifts(
  batch: Batch,
  cell: Cell,
  polynomials: usize,
  terms: i32,
  shifts: usize,
  work: usize,
): void {
  const points = batch.points;
  const row = padded(batch.nodesPerCell);
  const length = batch.dim * row;
  const share = 1 / <f64>batch.dim;
  clear<f64>(shifts, 3 * row * points);
  if (terms == 0) return;
  const moments = work;
  const weighted = at<f64>(moments, 3 * row);
  const basis = at<f64>(weighted, points);
  memory.copy(basis, polynomials, (<usize>(terms * points)) << 3);
  for (let term = 0; term < terms; term++) {
    orthonormalise(basis, term, cell.weights, points, weighted);
    clear<f64>(moments, length);
    for (let q = 0; q < points; q++)
      addScaled(moments, get<f64>(weighted, q), at<f64>(cell.gradients, q * ROWS * row), length);
    for (let q = 0; q < points; q++)
      addScaled(at<f64>(shifts, 3 * row * q), share * get<f64>(basis, term * points + q), moments, length);
  }
  for (let q = 0; q < points; q++)
    addScaled(at<f64>(shifts, 3 * row * q), -share, at<f64>(cell.gradients, q * ROWS * row), length);
}

/** The same shift for a number at each point, in place. `work` is as `findShifts` has left it. */
export function shiftValues(batch: Batch, cell: Cell, terms: i32, values: usize, work: usize): void {
  const points = batch.points;
  const share = terms == 0 ? 0 : 1 / <f64>batch.dim;
  const weighted = at<f64>(work, 3 * padded(batch.nodesPerCell));
  for (let q = 0; q < points; q++) {
    set<f64>(weighted, q, get<f64>(cell.weights, q) * get<f64>(values, q));
    set<f64>(values, q, -share * get<f64>(values, q));
  }
  for (let term = 0; term < terms; term++) {
    const polynomial = at<f64>(weighted, (1 + term) * points);
    addScaled(values, share * dotArrays(weighted, polynomial, points), polynomial, points);
  }
}
