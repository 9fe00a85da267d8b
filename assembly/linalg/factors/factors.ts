// Incomplete factors in the form M = (D + L) D⁻¹ (D + U), on blocks (Saad 2003, chapter 10).

import { at, get, increase, set } from "../../runtime/array";
import { invertBlock } from "../dense/block";
import { Matrix } from "../matrix";
import { addBlockTimes, clearBlock, copyBlock, invertCopy } from "./block";

// The places of `Factors.settings`.
const SHIFT = 0;
const COMPENSATION = 1;
const DROP_TOLERANCE = 2;


@unmanaged
export class Factors {
  matrix: Matrix;
  lower: Matrix;
  upper: Matrix;
  /** Each block is D while its row is worked on, and D⁻¹ afterwards. */
  diagonal: usize;
  /** Nonzero if the matrix is symmetric, so that U = Lᵀ. */
  symmetric: i32;
  /** Nonzero if the pivots must be positive definite. */
  definite: i32;
  /** With compensation, the vector D⁻¹(D + U)·1. */
  sums: usize;
  /** One flag for each row whose pivot failed. */
  failed: usize;
  settings: usize;

  /** The diagonal blocks of the matrix count 1 + shift times. */
  @inline
  get shift(): f64 {
    return get<f64>(this.settings, SHIFT);
  }


  @inline
  get dropTolerance(): f64 {
    return get<f64>(this.settings, DROP_TOLERANCE);
  }


  @inline
  pivot(row: i32): usize {
    return at<f64>(this.diagonal, row * this.matrix.height * this.matrix.height);
  }
}

/** y += sign·(a row of `part`)·x, where an x of 0 stands for ones. */
function addRowTimes(y: usize, sign: f64, part: Matrix, row: i32, x: usize): void {
  const size = part.height;
  for (let entry = part.first(row); entry < part.last(row); entry++) {
    addBlockTimes(y, sign, part.block<f64>(entry), x ? at<f64>(x, part.column(entry) * size) : 0, size);
  }
}

/** Adds to the pivot's diagonal a part of (A − M)·1, which is all that the row has dropped (Gustafsson 1978). */
function compensate(factors: Factors, row: i32, defect: usize): void {
  const matrix = factors.matrix;
  const size = matrix.height;
  const pivot = factors.pivot(row);
  clearBlock(defect, size);
  addRowTimes(defect, 1, matrix, row, 0);
  const diagonal = matrix.find(row, row);
  if (diagonal >= 0) addBlockTimes(defect, factors.shift, matrix.block<f64>(diagonal), 0, size);
  addRowTimes(defect, -1, factors.lower, row, factors.sums);
  addBlockTimes(defect, -1, pivot, 0, size);
  addRowTimes(defect, -1, factors.upper, row, 0);
  const part = get<f64>(factors.settings, COMPENSATION);
  for (let i = 0; i < size; i++) increase<f64>(pivot, i * size + i, part * get<f64>(defect, i));
}

function recordSums(factors: Factors, row: i32, work: usize): void {
  const size = factors.matrix.height;
  const sums = at<f64>(factors.sums, row * size);
  clearBlock(work, size);
  addRowTimes(work, 1, factors.upper, row, 0);
  for (let i = 0; i < size; i++) set<f64>(sums, i, 1);
  addBlockTimes(sums, 1, factors.pivot(row), work, size);
}

/**
 * Inverts the pivot of a row whose L and U are final, or flags the row. A singular pivot gets `repair`
 * added to its diagonal, unless that is 0. `work` holds two blocks.
 */
export function finishRow(factors: Factors, row: i32, repair: f64, work: usize): bool {
  const size = factors.matrix.height;
  const area = size * size;
  const pivot = factors.pivot(row);
  const original = at<f64>(work, area);
  if (factors.sums) compensate(factors, row, work);
  copyBlock(original, pivot, area);
  if (factors.definite) copyBlock(work, pivot, area);
  let inverted = factors.definite
    ? invertBlock(pivot, work, size, true)
    : invertCopy(pivot, original, work, size);
  if (!inverted && repair > 0) {
    for (let i = 0; i < size; i++) increase<f64>(original, i * size + i, repair);
    inverted = invertBlock(pivot, original, size, false);
  }
  if (factors.sums) recordSums(factors, row, work);
  if (!inverted) set<u8>(factors.failed, row, 1);
  return inverted;
}
