// A folded matrix is a symmetric one of 3 × 3 blocks that has dropped the blocks above its diagonal whose row and
// column lie in one chunk of 2^shift rows. Each block below stands for its mirror image too. A chunk of a product
// still writes its own rows alone, so threads need no colours.

import { at, get, increase, set } from "../runtime/array";
import { mulAdd, pair, setPair, twice } from "../runtime/simd";
import { Matrix } from "./matrix";

const SIZE = 3;
const AREA = 9;

/** Writes the length of each folded row to `start[row + 1]`, and how many of its entries come before the gap. */
export function countFolded(
  begin: i32,
  end: i32,
  matrix: Matrix,
  shift: i32,
  start: usize,
  heads: usize,
): void {
  const index = matrix.index;
  for (let row = begin; row < end; row++) {
    const chunkEnd = ((row >> shift) + 1) << shift;
    let head = 0;
    let tail = 0;
    for (let entry = matrix.first(row), last = matrix.last(row); entry < last; entry++) {
      head += <i32>(get<i32>(index, entry) <= row);
      tail += <i32>(get<i32>(index, entry) >= chunkEnd);
    }
    set<i32>(heads, row, head);
    set<i32>(start, row + 1, head + tail);
  }
}

/** Copies what each row keeps of an array with `bytes` for each entry. The two arrays may be one, if all rows go in turn. */
export function keepFolded(
  begin: i32,
  end: i32,
  matrix: Matrix,
  start: usize,
  heads: usize,
  from: usize,
  to: usize,
  bytes: usize,
): void {
  for (let row = begin; row < end; row++) {
    const first = <usize>get<i32>(start, row);
    const head = <usize>get<i32>(heads, row);
    const tail = <usize>get<i32>(start, row + 1) - first - head;
    memory.copy(to + first * bytes, from + <usize>matrix.first(row) * bytes, head * bytes);
    if (tail)
      memory.copy(to + (first + head) * bytes, from + (<usize>matrix.last(row) - tail) * bytes, tail * bytes);
  }
}

/** Fills the values of the whole matrix. */
export function unfoldRows(begin: i32, end: i32, folded: Matrix, whole: Matrix): void {
  for (let row = begin; row < end; row++) {
    for (let entry = whole.first(row); entry < whole.last(row); entry++) {
      const column = whole.column(entry);
      const kept = folded.find(row, column);
      const from = folded.block<f64>(kept >= 0 ? kept : folded.find(column, row));
      for (let j = 0; j < SIZE; j++) {
        for (let i = 0; i < SIZE; i++)
          set<f64>(
            whole.block<f64>(entry),
            j * SIZE + i,
            get<f64>(from, kept >= 0 ? j * SIZE + i : i * SIZE + j),
          );
      }
    }
  }
}

/** y = addend + scale·A·x on one chunk. */
export function productFolded(
  begin: i32,
  end: i32,
  matrix: Matrix,
  x: usize,
  scale: f64,
  addend: usize,
  y: usize,
): void {
  const start = matrix.start;
  const index = matrix.index;
  const scales = f64x2.splat(scale);
  let entry = get<i32>(start, begin);
  let block = at<f64>(matrix.values, AREA * entry);
  for (let row = begin; row < end; row++) {
    const own01 = f64x2.mul(scales, pair(x, SIZE * row));
    const own12 = f64x2.mul(scales, pair(x, SIZE * row + 1));
    const own20 = f64x2.shuffle(own12, own01, 1, 2);
    const given01 = addend ? pair(addend, SIZE * row) : f64x2.splat(0);
    const given2 = addend ? get<f64>(addend, SIZE * row + 2) : 0;
    let rows01 = f64x2.splat(0);
    let rows20 = rows01;
    let rows12 = rows01;
    let row2: f64 = 0;
    for (const last = get<i32>(start, row + 1); entry < last; entry++, block += 8 * AREA) {
      const column = get<i32>(index, entry);
      const node = at<f64>(x, SIZE * column);
      // The block's entries in pairs, each named by its two places (row, column).
      const b00b10 = pair(block, 0);
      const b20b01 = pair(block, 2);
      const b11b21 = pair(block, 4);
      const b02b12 = pair(block, 6);
      const b22 = get<f64>(block, 8);
      const third = twice(node, 2);
      rows01 = f64x2.add(rows01, mulAdd(f64x2.mul(b00b10, twice(node, 0)), b02b12, third));
      rows20 = mulAdd(rows20, b20b01, pair(node, 0));
      rows12 = mulAdd(rows12, b11b21, twice(node, 1));
      row2 += b22 * f64x2.extract_lane(third, 0);

      // What has no dropped image goes to this row, which is overwritten below: that spares a branch.
      const hasImage = <u32>(column - begin) < <u32>(row - begin);
      const target = at<f64>(y, SIZE * select(column, row, hasImage));
      let image01 = f64x2.mul(b20b01, own20);
      image01 = mulAdd(image01, f64x2.shuffle(b00b10, b11b21, 0, 2), own01);
      image01 = mulAdd(image01, f64x2.shuffle(b00b10, b11b21, 1, 3), own12);
      const partial = f64x2.mul(b02b12, own01);
      const image2 = f64x2.extract_lane(partial, 0) + f64x2.extract_lane(partial, 1);
      setPair(target, 0, f64x2.add(pair(target, 0), image01));
      increase<f64>(target, 2, image2 + b22 * f64x2.extract_lane(own20, 0));
    }
    const sum01 = f64x2.add(rows01, f64x2.shuffle(rows20, rows12, 1, 2));
    const sum2 = row2 + f64x2.extract_lane(rows20, 0) + f64x2.extract_lane(rows12, 1);
    setPair(y, SIZE * row, mulAdd(given01, scales, sum01));
    set<f64>(y, SIZE * row + 2, given2 + scale * sum2);
  }
}

/** y += |the dropped blocks|·|x| on one chunk. */
export function addFoldedMagnitudes(begin: i32, end: i32, matrix: Matrix, x: usize, y: usize): void {
  for (let row = begin; row < end; row++) {
    for (let entry = matrix.first(row); entry < matrix.last(row); entry++) {
      const column = matrix.column(entry);
      if (column < begin || column >= row) continue;
      for (let j = 0; j < SIZE; j++) {
        for (let i = 0; i < SIZE; i++) {
          const term = get<f64>(matrix.block<f64>(entry), j * SIZE + i) * get<f64>(x, row * SIZE + i);
          increase<f64>(y, column * SIZE + j, abs(term));
        }
      }
    }
  }
}
