import type { Arena, F64, Pointer } from "../runtime/arena.js";
import { largestOverRanks } from "../runtime/communicator.js";
import { Breakdown } from "./breakdown.js";
import { SparseMatrix, squareShape } from "./matrix.js";

/** A copy of the diagonal blocks, one after the other; zeros where the pattern has none. */
export function diagonalBlocks(arena: Arena, matrix: SparseMatrix): F64 {
  const blocks = arena.f64(matrix.size * matrix.height);
  arena.runtime.parallel("copyDiagonalBlocks", matrix.rows, matrix.grain, matrix.stored.handle, blocks);
  return blocks;
}

export function inverseDiagonalBlocks(arena: Arena, matrix: SparseMatrix): F64 {
  const blocks = diagonalBlocks(arena, matrix);
  const size = matrix.height;
  arena.scope((scratch) => {
    const singular = scratch.u8(matrix.rows);
    arena.runtime.parallel(
      "invertBlocks",
      matrix.rows,
      matrix.grain,
      blocks,
      size,
      singular,
      scratch.perThread(8 * size * size),
    );
    const row = singular.view.indexOf(1);
    if (row >= 0) throw new Breakdown(`the diagonal is singular at row ${row * size + 1}`);
  });
  return blocks;
}

/** The matrix that has `blocks` on its diagonal and nothing else. */
export function blockDiagonalMatrix(arena: Arena, blocks: F64, blockSize: number): SparseMatrix {
  const rows = blocks.length / (blockSize * blockSize);
  const counting = arena.i32(rows + 1);
  const numbers = counting.view;
  for (let row = 0; row <= rows; row++) numbers[row] = row;
  return new SparseMatrix(arena, squareShape(rows, blockSize), counting, counting.part(0, rows), blocks);
}

/** Multiplies each scalar row of a matrix by its entry of `rows`, and each column likewise. Either may be 0 for none. */
export function scaleEntries(matrix: SparseMatrix, rows: Pointer, columns: Pointer): void {
  matrix.arena.runtime.parallel("scaleEntries", matrix.rows, matrix.grain, matrix.handle, rows, columns);
}

/** The smallest and the largest magnitude on the diagonal. */
export function diagonalRange(matrix: SparseMatrix): { smallest: number; largest: number } {
  return matrix.arena.scope((scratch) => {
    const size = matrix.height;
    const blocks = diagonalBlocks(scratch, matrix).view;
    let smallest = Infinity;
    let largest = 0;
    for (let block = 0; block < blocks.length; block += size * size) {
      for (let i = 0; i < size; i++) {
        const magnitude = Math.abs(blocks[block + i * size + i]);
        if (magnitude < smallest) smallest = magnitude;
        if (magnitude > largest) largest = magnitude;
      }
    }
    const { communicator } = scratch.runtime;
    return {
      smallest: -largestOverRanks(communicator, -smallest),
      largest: largestOverRanks(communicator, largest),
    };
  });
}
