// Block-by-vector products, one strip at a time: as many rows of a block as one v128 holds.
// Callers pass constant block sizes where they can, and the compiler then drops the branches.

import { at } from "../runtime/array";
import { Matrix } from "./matrix";


@inline
export function lanes<T>(): i32 {
  return 16 / sizeof<T>();
}


@inline
function columnTimes<T>(strip: usize, height: i32, column: i32, x: usize): v128 {
  return v128.mul<T>(v128.load(at<T>(strip, column * height)), v128.load_splat<T>(at<T>(x, column)));
}

/** The strip that begins at the address `strip`, times x. Lanes past the block's height hold rubbish. */
@inline
export function stripTimes<T>(strip: usize, height: i32, width: i32, x: usize): v128 {
  let sum = columnTimes<T>(strip, height, 0, x);
  if (width > 1) sum = v128.add<T>(sum, columnTimes<T>(strip, height, 1, x));
  if (width > 2) sum = v128.add<T>(sum, columnTimes<T>(strip, height, 2, x));
  if (width > 3) sum = v128.add<T>(sum, columnTimes<T>(strip, height, 3, x));
  if (width > 4) sum = v128.add<T>(sum, columnTimes<T>(strip, height, 4, x));
  if (width > 5) sum = v128.add<T>(sum, columnTimes<T>(strip, height, 5, x));
  if (width > 6) {
    for (let column = 6; column < width; column++)
      sum = v128.add<T>(sum, columnTimes<T>(strip, height, column, x));
  }
  return sum;
}

/** The strip that begins `offset` rows down a block row, times x. */
@inline
export function rowStripTimes<T>(
  matrix: Matrix,
  row: i32,
  offset: i32,
  height: i32,
  width: i32,
  x: usize,
): v128 {
  const first = matrix.first(row);
  const stop = at<i32>(matrix.index, matrix.last(row));
  let strip = at<T>(matrix.values, first * height * width + offset);
  let sum = i32x4.splat(0);
  for (let column = at<i32>(matrix.index, first); column < stop; column += 4) {
    sum = v128.add<T>(sum, stripTimes<T>(strip, height, width, at<T>(x, load<i32>(column) * width)));
    strip = at<T>(strip, height * width);
  }
  return sum;
}

/** Stores the first `count` lanes, or all if there are fewer. */
@inline
export function storeStrip<T>(address: usize, value: v128, count: i32): void {
  const bytes = count * sizeof<T>();
  if (bytes >= 16) {
    v128.store(address, value);
  } else if (bytes == 4) {
    v128.store32_lane(address, value, 0);
  } else {
    v128.store64_lane(address, value, 0);
    if (bytes == 12) v128.store32_lane(address + 8, value, 2);
  }
}

/** As many entries as one v128 holds, each times its x. */
@inline
function entriesTimes<T>(columns: usize, values: usize, x: usize): v128 {
  let gathered: v128;
  if (sizeof<T>() == 8) {
    gathered = v128.load64_zero(at<T>(x, load<i32>(columns)));
    gathered = v128.load64_lane(at<T>(x, load<i32>(columns, 4)), gathered, 1);
  } else {
    gathered = v128.load32_zero(at<T>(x, load<i32>(columns)));
    gathered = v128.load32_lane(at<T>(x, load<i32>(columns, 4)), gathered, 1);
    gathered = v128.load32_lane(at<T>(x, load<i32>(columns, 8)), gathered, 2);
    gathered = v128.load32_lane(at<T>(x, load<i32>(columns, 12)), gathered, 3);
  }
  return v128.mul<T>(v128.load(values), gathered);
}

/** Four entries times their x, summed into one v128. Those whose lane in `keep` is clear count as zero. */
@inline
function fourTimes<T>(columns: usize, values: usize, x: usize, keep: v128, masked: bool): v128 {
  const first = entriesTimes<T>(columns, values, x);
  if (sizeof<T>() == 4) return masked ? v128.and(first, keep) : first;
  const second = entriesTimes<T>(columns + 8, values + 16, x);
  if (!masked) return f64x2.add(first, second);
  const low = v128.and(first, i32x4.shuffle(keep, keep, 0, 0, 1, 1));
  return f64x2.add(low, v128.and(second, i32x4.shuffle(keep, keep, 2, 2, 3, 3)));
}

/**
 * Adds to some lanes the entries from `first` up to `last` of a matrix with 1 × 1 blocks, times x. Rows are short and of uneven length,
 * so a loop over single entries would mostly end with a wrong guess of the processor. This one takes four at a time,
 * and masks those past the end, whose columns are the next row's or the padding's zeros.
 */
@inline
export function addScalarRow<T extends number>(
  given: v128,
  index: usize,
  values: usize,
  first: i32,
  last: i32,
  x: usize,
): v128 {
  let sums = given;
  let entry = first;
  for (; entry + 4 < last; entry += 4)
    sums = v128.add<T>(sums, fourTimes<T>(at<i32>(index, entry), at<T>(values, entry), x, sums, false));
  const keep = i32x4.gt_s(i32x4.splat(last - entry), i32x4(0, 1, 2, 3));
  return v128.add<T>(sums, fourTimes<T>(at<i32>(index, entry), at<T>(values, entry), x, keep, true));
}


@inline
export function sumOfLanes<T extends number>(sums: v128): T {
  if (sizeof<T>() == 8) return <T>(f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1));
  const halves = f32x4.add(sums, f32x4.shuffle(sums, sums, 2, 3, 2, 3));
  return <T>(f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1));
}
