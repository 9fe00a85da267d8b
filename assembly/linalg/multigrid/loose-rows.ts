// Making one matrix of rows that lie anywhere in memory, as galerkin.ts leaves them. A loose matrix C has
// the address of each block in place of its values.

import { at, get, increase, set, sortDistinct } from "../../runtime/array";
import { threadScratch } from "../../runtime/thread";
import { copyScaled } from "../dense/block";
import { Matrix } from "../matrix";

/** Fills in the sorted columns of C and its blocks' addresses. Scratch: an integer for each column. */
export function sortLooseRows(begin: i32, end: i32, loose: Matrix, addresses: usize, scratch: usize): void {
  const places = threadScratch(scratch);
  const area = loose.height * loose.width;
  for (let row = begin; row < end; row++) {
    const first = loose.first(row);
    const count = loose.last(row) - first;
    const blocks = get<usize>(addresses, row);
    const columns = at<f64>(blocks, count * area);
    sortDistinct(columns, count, at<i32>(loose.index, first));
    for (let i = 0; i < count; i++) set<i32>(places, get<i32>(columns, i), i);
    for (let entry = first; entry < first + count; entry++)
      set<usize>(loose.values, entry, at<f64>(blocks, get<i32>(places, loose.column(entry)) * area));
  }
}

/** The column of an entry, or a higher one than any once its row has ended. */
@inline
function columnOrEnd(index: usize, entry: i32, last: i32): i32 {
  return select(get<i32>(index, entry), i32.MAX_VALUE, entry < last);
}

/** Writes the length of each row of C + Cᵀ to `start[row + 1]`. `mirror` is the pattern of Cᵀ. */
export function countLooseSum(begin: i32, end: i32, loose: Matrix, mirror: Matrix, start: usize): void {
  const ownIndex = loose.index;
  const otherIndex = mirror.index;
  for (let row = begin; row < end; row++) {
    let own = loose.first(row);
    let other = mirror.first(row);
    const ownLast = loose.last(row);
    const otherLast = mirror.last(row);
    let count = 0;
    for (; own < ownLast && other < otherLast; count++) {
      const difference = get<i32>(ownIndex, own) - get<i32>(otherIndex, other);
      own += <i32>(difference <= 0);
      other += <i32>(difference >= 0);
    }
    set<i32>(start, row + 1, count + (ownLast - own) + (otherLast - other));
  }
}


@inline
function sumRows(
  begin: i32,
  end: i32,
  loose: Matrix,
  mirror: Matrix,
  zeros: usize,
  result: Matrix,
  size: i32,
): void {
  const area = size * size;
  const addresses = loose.values;
  for (let row = begin; row < end; row++) {
    let own = loose.first(row);
    let other = mirror.first(row);
    const ownLast = loose.last(row);
    const otherLast = mirror.last(row);
    for (let entry = result.first(row), last = result.last(row); entry < last; entry++) {
      const ownColumn = columnOrEnd(loose.index, own, ownLast);
      const otherColumn = columnOrEnd(mirror.index, other, otherLast);
      const hasOwn = ownColumn <= otherColumn;
      const hasOther = otherColumn <= ownColumn;
      const direct = select(get<usize>(addresses, own), zeros, hasOwn);
      const mirrored = select(get<usize>(addresses, get<i32>(mirror.values, other)), zeros, hasOther);
      const block = at<f64>(result.values, entry * area);
      set<i32>(result.index, entry, min(ownColumn, otherColumn));
      if (size == 1) {
        store<f64>(block, load<f64>(direct) + load<f64>(mirrored));
      } else {
        copyScaled<f64>(block, 1, direct, area);
        for (let j = 0; hasOther && j < size; j++) {
          for (let i = 0; i < size; i++) increase<f64>(block, j * size + i, get<f64>(mirrored, i * size + j));
        }
      }
      own += <i32>hasOwn;
      other += <i32>hasOther;
    }
  }
}

/**
 * result = C + Cᵀ. `mirror` has, in place of its values, the entry of C behind each of its own; if it is empty,
 * the result is C. `zeros` is one block.
 */
export function fillLooseSum(
  begin: i32,
  end: i32,
  loose: Matrix,
  mirror: Matrix,
  zeros: usize,
  result: Matrix,
): void {
  if (result.height == 1) sumRows(begin, end, loose, mirror, zeros, result, 1);
  else sumRows(begin, end, loose, mirror, zeros, result, result.height);
}
