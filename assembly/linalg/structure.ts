// Rearranging sparse matrices.

import { at, get, set } from "../runtime/array";
import { addScaled } from "../runtime/simd";
import { Matrix } from "./matrix";

/** Turns the counts in `start[1]` … `start[rows]` into offsets. Returns the total, which may pass 2³¹. */
export function accumulateCounts(start: usize, rows: i32): f64 {
  let total: i64 = 0;
  for (let row = 1; row <= rows; row++) {
    total += get<i32>(start, row);
    set<i32>(start, row, <i32>total);
  }
  return <f64>total;
}

function transposeBlocks<T>(begin: i32, end: i32, matrix: Matrix, result: Matrix, source: usize): void {
  const height = matrix.height;
  const width = matrix.width;
  for (let entry = begin; entry < end; entry++) {
    const from = matrix.block<T>(get<i32>(source, entry));
    const to = result.block<T>(entry);
    if (sizeof<T>() == 8 && height == 2 && width == 2) {
      v128.store(to, f64x2.shuffle(v128.load(from), v128.load(from, 16), 0, 2));
      v128.store(to, f64x2.shuffle(v128.load(from), v128.load(from, 16), 1, 3), 16);
      continue;
    }
    for (let j = 0; j < width; j++) {
      for (let i = 0; i < height; i++) set<T>(to, i * width + j, get<T>(from, j * height + i));
    }
  }
}

/** Fills a range of the entries of `result`, whose entries come from those in `source`. */
export function transposeValues(
  begin: i32,
  end: i32,
  matrix: Matrix,
  result: Matrix,
  source: usize,
  single: bool,
): void {
  if (single) transposeBlocks<f32>(begin, end, matrix, result, source);
  else transposeBlocks<f64>(begin, end, matrix, result, source);
}

/** Counts, for `eliminateUnknowns`, each row's blocks that have a fixed unknown in their row or column. */
export function countEliminated(
  begin: i32,
  end: i32,
  matrix: Matrix,
  blockHasFixed: usize,
  start: usize,
): void {
  for (let row = begin; row < end; row++) {
    const rowHasFixed = get<u8>(blockHasFixed, row);
    let count = 0;
    for (let entry = matrix.first(row), last = matrix.last(row); entry < last; entry++) {
      count += rowHasFixed | get<u8>(blockHasFixed, matrix.column(entry));
    }
    set<i32>(start, row + 1, count);
  }
}

/** Gives a fixed unknown with a zero on the diagonal the block's largest entry there, and notes the debt. */
function lendDiagonal(block: usize, debts: usize, fixed: usize, size: i32): void {
  let largest: f64 = 0;
  for (let k = 0; k < size * size; k++) largest = max(largest, abs(get<f64>(block, k)));
  for (let i = 0; i < size; i++) {
    if (!get<u8>(fixed, i) || get<f64>(block, i * size + i) != 0) continue;
    set<f64>(block, i * size + i, largest > 0 ? largest : 1);
    set<f64>(debts, i * size + i, -get<f64>(block, i * size + i));
  }
}

/** Moves the rows and columns of the unknowns flagged in `fixed`, but for their diagonal entries, to `removed`. */
export function eliminateUnknowns(
  begin: i32,
  end: i32,
  matrix: Matrix,
  fixed: usize,
  blockHasFixed: usize,
  removed: Matrix,
): void {
  const size = matrix.height;
  for (let row = begin; row < end; row++) {
    const rowHasFixed = get<u8>(blockHasFixed, row);
    for (let entry = matrix.first(row), place = removed.first(row); place < removed.last(row); entry++) {
      const column = matrix.column(entry);
      if ((rowHasFixed | get<u8>(blockHasFixed, column)) == 0) continue;
      const block = matrix.block<f64>(entry);
      if (row == column) lendDiagonal(block, removed.block<f64>(place), at<u8>(fixed, row * size), size);
      for (let j = 0; j < size; j++) {
        for (let i = 0; i < size; i++) {
          const isFixed = get<u8>(fixed, row * size + i) | get<u8>(fixed, column * size + j);
          if (!isFixed || (row == column && i == j)) continue;
          set<f64>(removed.block<f64>(place), j * size + i, get<f64>(block, j * size + i));
          set<f64>(block, j * size + i, 0);
        }
      }
      set<i32>(removed.index, place++, column);
    }
  }
}

/** target += scale·source, where the target has every block that the source has. */
export function addScaledMatrix(begin: i32, end: i32, target: Matrix, scale: f64, source: Matrix): void {
  const area = source.height * source.width;
  for (let row = begin; row < end; row++) {
    for (let entry = source.first(row); entry < source.last(row); entry++) {
      const block = target.block<f64>(target.find(row, source.column(entry)));
      addScaled(block, scale, source.block<f64>(entry), area);
    }
  }
}
