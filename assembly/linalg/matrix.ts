import { at, get } from "../runtime/array";

/**
 * Compressed rows of dense blocks; `SparseMatrix.handle` in src/linalg/matrix.ts. With blocks of 1 × 1
 * this is plain CSR. The columns of a row ascend, and a block is stored column by column.
 */
@unmanaged
export class Matrix {
  rows: i32;
  columns: i32;
  height: i32;
  width: i32;
  /** Row i has the entries `start[i]` up to `start[i + 1]`. */
  start: usize;
  /** Each entry's block column. */
  index: usize;
  values: usize;


  @inline
  first(row: i32): i32 {
    return get<i32>(this.start, row);
  }


  @inline
  last(row: i32): i32 {
    return get<i32>(this.start, row + 1);
  }


  @inline
  column(entry: i32): i32 {
    return get<i32>(this.index, entry);
  }


  @inline
  block<T>(entry: i32): usize {
    return at<T>(this.values, entry * this.height * this.width);
  }

  /** The entry at a position, or −1. */
  find(row: i32, column: i32): i32 {
    let low = this.first(row);
    // A bisection whose only branch is on the row's length.
    for (let left = this.last(row) - low; left > 1; left -= left >> 1) {
      const middle = low + (left >> 1);
      low += (left >> 1) & -(<i32>(this.column(middle) <= column));
    }
    return low < this.last(row) && this.column(low) == column ? low : -1;
  }
}

/** A bit for each of sixteen columns that is the wanted one. */
@inline
export function matchesAmong(columns: usize, column: i32): i32 {
  const wanted = i32x4.splat(column);
  const low = i16x8.narrow_i32x4_s(
    i32x4.eq(v128.load(columns), wanted),
    i32x4.eq(v128.load(columns, 16), wanted),
  );
  const high = i16x8.narrow_i32x4_s(
    i32x4.eq(v128.load(columns, 32), wanted),
    i32x4.eq(v128.load(columns, 48), wanted),
  );
  return i8x16.bitmask(i8x16.narrow_i16x8_s(low, high));
}

/** The first entry from `first` on with this column, which must exist. */
@inline
export function findPresent(index: usize, first: i32, column: i32): i32 {
  let entry = first;
  let matches = 0;
  while (true) {
    matches = matchesAmong(at<i32>(index, entry), column);
    if (matches != 0) break;
    entry += 16;
  }
  return entry + ctz(matches);
}
