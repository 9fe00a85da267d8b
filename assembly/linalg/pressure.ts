// The pressure equation within a system of node blocks, for the constrained pressure residual method.

import { at, clear, get, increase, set } from "../runtime/array";
import { threadScratch } from "../runtime/thread";
import { invertCopy } from "./factors/block";
import { Matrix } from "./matrix";

/**
 * Weights for each node's equations whose sum does not depend on the node's other unknowns, with 1 as the largest
 * magnitude; and that sum's derivatives by the pressures, unless `reduced` is 0. `columns` gets the matrix's own
 * derivatives by them. Scratch: two blocks.
 */
export function extractPressure(
  begin: i32,
  end: i32,
  matrix: Matrix,
  pressure: i32,
  weights: usize,
  reduced: usize,
  columns: usize,
  scratch: usize,
): void {
  const size = matrix.height;
  const inverse = threadScratch(scratch);
  const work = at<f64>(inverse, size * size);
  for (let row = begin; row < end; row++) {
    const own = at<f64>(weights, row * size);
    const diagonal = matrix.find(row, row);
    if (diagonal < 0 || !invertCopy(inverse, matrix.block<f64>(diagonal), work, size)) {
      clear<f64>(inverse, size * size);
      set<f64>(inverse, pressure * size + pressure, 1);
    }
    let largest: f64 = 0;
    for (let i = 0; i < size; i++) largest = max(largest, abs(get<f64>(inverse, i * size + pressure)));
    for (let i = 0; i < size; i++) set<f64>(own, i, get<f64>(inverse, i * size + pressure) / largest);

    for (let entry = matrix.first(row), last = matrix.last(row); entry < last; entry++) {
      const column = at<f64>(matrix.values, (entry * size + pressure) * size);
      let sum: f64 = 0;
      for (let i = 0; i < size; i++) {
        sum += get<f64>(own, i) * get<f64>(column, i);
        set<f64>(columns, entry * size + i, get<f64>(column, i));
      }
      if (reduced) set<f64>(reduced, entry, sum);
    }
  }
}

/** out = the weighted sum of each node's entries of b. */
export function weighNodes(begin: i32, end: i32, size: i32, weights: usize, b: usize, out: usize): void {
  for (let row = begin; row < end; row++) {
    let sum: f64 = 0;
    for (let i = row * size; i < (row + 1) * size; i++) sum += get<f64>(weights, i) * get<f64>(b, i);
    set<f64>(out, row, sum);
  }
}

/** Adds one number to an unknown of each node. */
export function addToNodes(begin: i32, end: i32, size: i32, unknown: i32, values: usize, x: usize): void {
  for (let row = begin; row < end; row++) increase<f64>(x, row * size + unknown, get<f64>(values, row));
}
