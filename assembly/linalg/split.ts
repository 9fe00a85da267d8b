// Splitting a matrix into the parts that come before and after the diagonal in a sweep's order.
// Rows are cut into chunks of 2^shift; chunks go by their stage, and the rows of a chunk by their number.

import { at, get, set } from "../runtime/array";
import { copyScaled } from "./dense/block";
import { Matrix } from "./matrix";

/** Sets `coupled[a * chunks + b]` where a row of chunk a has a column in chunk b. */
export function markCoupledChunks(
  begin: i32,
  end: i32,
  matrix: Matrix,
  shift: i32,
  chunks: i32,
  coupled: usize,
): void {
  const flags = at<u8>(coupled, (begin >> shift) * chunks);
  for (let entry = matrix.first(begin), last = matrix.first(end); entry < last; entry++) {
    set<u8>(flags, matrix.column(entry) >> shift, 1);
  }
}

/** Negative if `column` is swept before `row`, positive if after, zero on the diagonal. */
@inline
function sweepOrder(row: i32, column: i32, shift: i32, stages: usize): i32 {
  const byStage = get<i32>(stages, column >> shift) - get<i32>(stages, row >> shift);
  return select(byStage, column - row, byStage != 0);
}

/** Whether a folded matrix leaves an entry out: see folded.ts. */
@inline
function isDropped(row: i32, column: i32, shift: i32): i32 {
  return (<i32>(column > row)) & (<i32>(column >> shift == row >> shift));
}

/** Writes each row's numbers of earlier and later entries to `[row + 1]` of the two arrays. */
export function countSplit(
  begin: i32,
  end: i32,
  matrix: Matrix,
  shift: i32,
  stages: usize,
  lowerStart: usize,
  upperStart: usize,
  folds: bool,
): void {
  for (let row = begin; row < end; row++) {
    let earlier = 0;
    let later = 0;
    for (let entry = matrix.first(row), last = matrix.last(row); entry < last; entry++) {
      if (folds && isDropped(row, matrix.column(entry), shift)) continue;
      const order = sweepOrder(row, matrix.column(entry), shift, stages);
      earlier += <i32>(order < 0);
      later += <i32>(order > 0);
    }
    set<i32>(lowerStart, row + 1, earlier);
    set<i32>(upperStart, row + 1, later);
  }
}


@inline
function fillSplitAs<T extends number>(
  begin: i32,
  end: i32,
  matrix: Matrix,
  area: i32,
  shift: i32,
  stages: usize,
  scale: f64,
  lower: Matrix,
  upper: Matrix,
  folds: bool,
): void {
  for (let row = begin; row < end; row++) {
    let nextLower = lower.first(row);
    let nextUpper = upper.first(row);
    for (let entry = matrix.first(row), last = matrix.last(row); entry < last; entry++) {
      const column = matrix.column(entry);
      if (column == row || (folds && isDropped(row, column, shift))) continue;
      const isLower = sweepOrder(row, column, shift, stages) < 0;
      const part = select(lower, upper, isLower);
      const place = select(nextLower, nextUpper, isLower);
      nextLower += <i32>isLower;
      nextUpper += <i32>!isLower;
      set<i32>(part.index, place, column);
      copyScaled<T>(at<T>(part.values, place * area), scale, at<f64>(matrix.values, entry * area), area);
    }
  }
}

/** Copies the entries, times `scale`, into the two parts. Only blocks in single precision may be folded. */
export function fillSplit(
  begin: i32,
  end: i32,
  matrix: Matrix,
  shift: i32,
  stages: usize,
  scale: f64,
  lower: Matrix,
  upper: Matrix,
  single: bool,
  folds: bool,
): void {
  const area = matrix.height * matrix.width;
  if (!single) fillSplitAs<f64>(begin, end, matrix, area, shift, stages, scale, lower, upper, false);
  else if (area == 1) fillSplitAs<f32>(begin, end, matrix, 1, shift, stages, scale, lower, upper, false);
  else fillSplitAs<f32>(begin, end, matrix, area, shift, stages, scale, lower, upper, folds);
}
