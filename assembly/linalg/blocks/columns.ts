// A range of the block columns of a matrix's first rows, with the blocks as they are.

import { get, set } from "../../runtime/array";
import { Matrix } from "../matrix";

function firstFrom(matrix: Matrix, row: i32, column: i32): i32 {
  let entry = matrix.last(row);
  while (entry > matrix.first(row) && matrix.column(entry - 1) >= column) entry--;
  return entry;
}

export function countColumns(begin: i32, end: i32, matrix: Matrix, from: i32, to: i32, start: usize): void {
  for (let row = begin; row < end; row++)
    set<i32>(start, row + 1, firstFrom(matrix, row, to) - firstFrom(matrix, row, from));
}

export function copyColumns(begin: i32, end: i32, matrix: Matrix, from: i32, piece: Matrix): void {
  const blockBytes = (matrix.height * matrix.width) << 3;
  for (let row = begin; row < end; row++) {
    const source = firstFrom(matrix, row, from);
    const target = piece.first(row);
    const count = piece.last(row) - target;
    for (let k = 0; k < count; k++)
      set<i32>(piece.index, target + k, get<i32>(matrix.index, source + k) - from);
    memory.copy(piece.block<f64>(target), matrix.block<f64>(source), count * blockBytes);
  }
}
