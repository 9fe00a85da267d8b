// The diagonal blocks of a square matrix, as an array of their own, and scaling by diagonal matrices.

import { at, get, set } from "../runtime/array";
import { threadScratch } from "../runtime/thread";
import { copyScaled, invertBlock } from "./dense/block";
import { Matrix } from "./matrix";

export function copyDiagonalBlocks(begin: i32, end: i32, matrix: Matrix, blocks: usize): void {
  const area = matrix.height * matrix.height;
  for (let row = begin; row < end; row++) {
    const entry = matrix.find(row, row);
    if (entry >= 0) copyScaled<f64>(at<f64>(blocks, row * area), 1, matrix.block<f64>(entry), area);
  }
}

/** Inverts blocks in place, and flags the singular ones. Scratch: one block. */
export function invertBlocks(
  begin: i32,
  end: i32,
  blocks: usize,
  size: i32,
  singular: usize,
  scratch: usize,
): void {
  const work = threadScratch(scratch);
  for (let row = begin; row < end; row++) {
    const block = at<f64>(blocks, row * size * size);
    copyScaled<f64>(work, 1, block, size * size);
    if (!invertBlock(block, work, size, false)) set<u8>(singular, row, 1);
  }
}

function largestOnDiagonal(matrix: Matrix, entry: i32): f64 {
  const block = matrix.block<f64>(entry);
  let largest: f64 = 0;
  for (let i = 0; i < matrix.height; i++) largest = max(largest, abs(get<f64>(block, i * matrix.height + i)));
  return largest;
}

/** Of the first block that has one. The blocks before it are filled with the same, so other threads do not change it. */
function firstDiagonalSize(matrix: Matrix): f64 {
  for (let row = 0; row < matrix.rows; row++) {
    const entry = matrix.find(row, row);
    const largest = entry < 0 ? 0 : largestOnDiagonal(matrix, entry);
    if (largest > 0) return largest;
  }
  return 1;
}

/** Gives an unknown that nothing couples to a diagonal entry like the largest of its block, or else like the matrix's. */
export function fillEmptyDiagonal(begin: i32, end: i32, matrix: Matrix): void {
  const size = matrix.height;
  const usual = firstDiagonalSize(matrix);
  for (let row = begin; row < end; row++) {
    const entry = matrix.find(row, row);
    if (entry < 0) continue;
    const block = matrix.block<f64>(entry);
    const largest = largestOnDiagonal(matrix, entry);
    for (let i = 0; i < size; i++) {
      if (get<f64>(block, i * size + i) == 0) set<f64>(block, i * size + i, largest > 0 ? largest : usual);
    }
  }
}

/** Multiplies each scalar row by its entry of `rows`, and each column by that of `columns`. Either may be 0 for none. */
export function scaleEntries(begin: i32, end: i32, matrix: Matrix, rows: usize, columns: usize): void {
  const height = matrix.height;
  const width = matrix.width;
  for (let row = begin; row < end; row++) {
    for (let entry = matrix.first(row); entry < matrix.last(row); entry++) {
      const block = matrix.block<f64>(entry);
      for (let j = 0; j < width; j++) {
        const ofColumn = columns ? get<f64>(columns, matrix.column(entry) * width + j) : 1;
        for (let i = 0; i < height; i++) {
          const factor = rows ? ofColumn * get<f64>(rows, row * height + i) : ofColumn;
          set<f64>(block, j * height + i, factor * get<f64>(block, j * height + i));
        }
      }
    }
  }
}
