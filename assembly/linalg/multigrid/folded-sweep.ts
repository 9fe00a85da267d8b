// Gauss–Seidel sweeps in single precision over a symmetric matrix of 3 × 3 blocks, folded as in ../folded.ts. Once a
// row is solved, its blocks are used again, transposed, for the earlier rows of its chunk.

import { at, clear, get } from "../../runtime/array";
import { threadScratch } from "../../runtime/thread";
import { Matrix } from "../matrix";
import { rowStripTimes, storeStrip, stripTimes } from "../strip";

const SIZE = 3;
const AREA = 9;


@unmanaged
class FoldedSweep {
  /** The couplings to rows that a forward sweep meets earlier, and to those of later chunks. */
  lower: Matrix;
  upper: Matrix;
  inverseDiagonal: usize;
  /** A chunk has 2^shift rows. */
  shift: i32;
  /** Per thread: a v128 for each row of a chunk, and a spare one. */
  scratch: usize;
}

/** Row i of a block. */
@inline
function blockRow(block: usize, i: i32): v128 {
  return f32x4.shuffle(v128.load(at<f32>(block, i)), v128.load(at<f32>(block, i + 6)), 0, 3, 4, 4);
}


@inline
function lane(value: v128, i: i32): v128 {
  if (i == 0) return f32x4.shuffle(value, value, 0, 0, 0, 0);
  return i == 1 ? f32x4.shuffle(value, value, 1, 1, 1, 1) : f32x4.shuffle(value, value, 2, 2, 2, 2);
}

/**
 * x_i = D_i⁻¹ (rest − lower_i·x), and then debts_j −= lower_ijᵀ·x_i for the rows j of the chunk that begins at `begin`.
 * The blocks are read in the sweep's direction, so that memory streams one way.
 */
@inline
function relaxRow(
  job: FoldedSweep,
  row: i32,
  direction: i32,
  given: v128,
  x: usize,
  debts: usize,
  begin: i32,
): void {
  const lower = job.lower;
  const back = <i32>(direction < 0);
  const first = lower.first(row + back) - back;
  const firstColumn = at<i32>(lower.index, first);
  const firstBlock = at<f32>(lower.values, first * AREA);
  const stop = at<i32>(lower.index, lower.first(row + 1 - back) - back);

  let rest = given;
  for (let column = firstColumn, block = firstBlock; column != stop; column = at<i32>(column, direction)) {
    rest = f32x4.sub(rest, stripTimes<f32>(block, SIZE, SIZE, at<f32>(x, load<i32>(column) * SIZE)));
    block = at<f32>(block, direction * AREA);
  }
  const inverse = at<f32>(job.inverseDiagonal, row * AREA);
  let solved = f32x4.mul(v128.load(inverse), lane(rest, 0));
  solved = f32x4.add(solved, f32x4.mul(v128.load(inverse, 12), lane(rest, 1)));
  solved = f32x4.add(solved, f32x4.mul(v128.load(inverse, 24), lane(rest, 2)));
  storeStrip<f32>(at<f32>(x, row * SIZE), solved, SIZE);

  const x0 = lane(solved, 0);
  const x1 = lane(solved, 1);
  const x2 = lane(solved, 2);
  const spare: u32 = 1 << job.shift;
  for (let column = firstColumn, block = firstBlock; column != stop; column = at<i32>(column, direction)) {
    // A column of another chunk goes to the spare place, which spares a branch.
    const debt = at<v128>(debts, min(<u32>(load<i32>(column) - begin), spare));
    const partial = f32x4.add(f32x4.mul(blockRow(block, 0), x0), f32x4.mul(blockRow(block, 1), x1));
    v128.store(debt, f32x4.sub(v128.load(debt), f32x4.add(partial, f32x4.mul(blockRow(block, 2), x2))));
    block = at<f32>(block, direction * AREA);
  }
}

/** Sweeps some chunks of one stage from x = 0. Leaves the residual, but for what later chunks add to it. */
export function sweepFoldedForward(
  from: i32,
  to: i32,
  chunks: usize,
  job: FoldedSweep,
  b: usize,
  x: usize,
  residual: usize,
): void {
  const debts = threadScratch(job.scratch);
  for (let i = from; i < to; i++) {
    const begin = get<i32>(chunks, i) << job.shift;
    const end = min(begin + (1 << job.shift), job.lower.rows);
    clear<v128>(debts, (1 << job.shift) + 1);
    for (let row = begin; row < end; row++)
      relaxRow(job, row, 1, v128.load(at<f32>(b, row * SIZE)), x, debts, begin);
    for (let row = begin; row < end; row++)
      storeStrip<f32>(at<f32>(residual, row * SIZE), get<v128>(debts, row - begin), SIZE);
  }
}

/** Sweeps some chunks of one stage backwards, from the x that is there. */
export function sweepFoldedBackward(
  from: i32,
  to: i32,
  chunks: usize,
  job: FoldedSweep,
  b: usize,
  x: usize,
): void {
  const debts = threadScratch(job.scratch);
  for (let i = from; i < to; i++) {
    const begin = get<i32>(chunks, i) << job.shift;
    const end = min(begin + (1 << job.shift), job.lower.rows);
    for (let row = begin; row < end; row++) {
      const later = rowStripTimes<f32>(job.upper, row, 0, SIZE, SIZE, x);
      v128.store(at<v128>(debts, row - begin), f32x4.sub(v128.load(at<f32>(b, row * SIZE)), later));
    }
    for (let row = end - 1; row >= begin; row--)
      relaxRow(job, row, -1, get<v128>(debts, row - begin), x, debts, begin);
  }
}
