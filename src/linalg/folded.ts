/** Half the storage for a symmetric matrix of 3 × 3 blocks: see assembly/linalg/folded.ts. */
import type { F64, I32, Pointer } from "../runtime/arena.js";
import type { MatrixShape, SparseMatrix } from "./matrix.js";

const BLOCK_SIZE = 3;
const BLOCK_BYTES = 8 * BLOCK_SIZE * BLOCK_SIZE;
/** Larger chunks drop more blocks, and leave fewer for threads to share. */
const MOST_CHUNKS = 192;
const SMALLEST_SHIFT = 9;

/** Whether a symmetric matrix of this shape has the kernels, and enough rows to gain from them. */
export function isWorthFolding({ rows, height }: MatrixShape): boolean {
  return height === BLOCK_SIZE && rows >= 2 << SMALLEST_SHIFT;
}

/** A chunk has 2^shift rows. */
export function foldingShift({ rows }: MatrixShape): number {
  return Math.max(SMALLEST_SHIFT, 32 - Math.clz32(Math.floor(rows / MOST_CHUNKS)));
}

/** The arrays of the folded matrix. Its values are the start of the old ones, whose rest is freed. */
export function foldInPlace(matrix: SparseMatrix): { start: I32; index: I32; values: F64 } {
  const { arena, rows, grain, handle } = matrix;
  const { runtime } = arena;
  const start = arena.i32(rows + 1);
  return arena.scope((scratch) => {
    const heads = scratch.i32(rows);
    runtime.parallel("countFolded", rows, grain, handle, foldingShift(matrix), start, heads);
    const entries = runtime.kernels.accumulateCounts(start, rows);
    runtime.kernels.keepFolded(0, rows, handle, start, heads, matrix.values, matrix.values, BLOCK_BYTES);
    const values = matrix.values.shrink(entries * BLOCK_SIZE * BLOCK_SIZE);
    const index = arena.i32(entries);
    runtime.parallel("keepFolded", rows, grain, handle, start, heads, matrix.index, index, 4);
    return { start, index, values };
  });
}

/** y = addend + scale·A·x */
export function multiplyFolded(
  folded: SparseMatrix,
  addend: Pointer,
  scale: number,
  x: Pointer,
  y: Pointer,
): void {
  const { arena, rows, handle } = folded;
  arena.runtime.parallel("productFolded", rows, 1 << foldingShift(folded), handle, x, scale, addend, y);
}
