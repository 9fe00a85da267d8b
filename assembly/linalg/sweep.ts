// Triangular sweeps, for Gauss–Seidel and for incomplete factors.

import { at, get, set } from "../runtime/array";
import { threadScratch } from "../runtime/thread";
import { Matrix } from "./matrix";
import { addScalarRow, lanes, storeStrip, stripTimes, sumOfLanes } from "./strip";

/**
 * One sweep computes, row after row, x_i = keep_i + D_i⁻¹ (b_i − stale_i·x − fresh_i·x). `fresh` couples to
 * rows already swept and `stale` to those still to come. `keep`, `b` and `stale` may each be 0 for none.
 */
@unmanaged
class Sweep {
  fresh: Matrix;
  stale: Matrix;
  inverseDiagonal: usize;
  b: usize;
  keep: usize;
  x: usize;
  /** 1 forwards, −1 backwards. */
  direction: i32;
  /** A chunk has 2^shift rows. */
  shift: i32;
  /** Per thread: one block of a vector, and a strip more. */
  scratch: usize;
}

// A sweep reads each row of blocks in its own direction. Memory then streams one way, which the processor can
// prefetch, and the unknown that was computed last is needed last.

/** rest − (the strip that begins `offset` rows down a block row)·x */
@inline
function subtractStrip<T>(
  rest: v128,
  part: Matrix,
  row: i32,
  direction: i32,
  offset: i32,
  size: i32,
  x: usize,
): v128 {
  const back = <i32>(direction < 0);
  const first = part.first(row + back) - back;
  const stop = at<i32>(part.index, part.first(row + 1 - back) - back);
  let strip = at<T>(part.values, first * size * size + offset);
  for (let column = at<i32>(part.index, first); column != stop; column = at<i32>(column, direction)) {
    rest = v128.sub<T>(rest, stripTimes<T>(strip, size, size, at<T>(x, load<i32>(column) * size)));
    strip = at<T>(strip, direction * size * size);
  }
  return rest;
}


@inline
function addRow<T extends number>(sums: v128, part: Matrix, row: i32, x: usize): v128 {
  return addScalarRow<T>(sums, part.index, part.values, part.first(row), part.last(row), x);
}

function sweepScalars<T extends number>(sweep: Sweep, first: i32, stop: i32): void {
  const fresh = sweep.fresh;
  const stale = sweep.stale;
  const inverseDiagonal = sweep.inverseDiagonal;
  const b = sweep.b;
  const keep = sweep.keep;
  const x = sweep.x;
  for (let row = first, direction = sweep.direction; row != stop; row += direction) {
    let sums = i32x4.splat(0);
    if (changetype<usize>(stale)) sums = addRow<T>(sums, stale, row, x);
    const rest = <T>((b ? get<T>(b, row) : <T>0) - sumOfLanes<T>(addRow<T>(sums, fresh, row, x)));
    const value = <T>(get<T>(inverseDiagonal, row) * rest);
    set<T>(x, row, keep ? <T>(get<T>(keep, row) + value) : value);
  }
}


@inline
function sweepBlocks<T>(sweep: Sweep, first: i32, stop: i32, size: i32): void {
  const fresh = sweep.fresh;
  const stale = sweep.stale;
  const x = sweep.x;
  const rest = threadScratch(sweep.scratch);
  for (let row = first, direction = sweep.direction; row != stop; row += direction) {
    for (let offset = 0; offset < size; offset += lanes<T>()) {
      let strip = sweep.b ? v128.load(at<T>(sweep.b, row * size + offset)) : i32x4.splat(0);
      if (changetype<usize>(stale)) strip = subtractStrip<T>(strip, stale, row, direction, offset, size, x);
      v128.store(at<T>(rest, offset), subtractStrip<T>(strip, fresh, row, direction, offset, size, x));
    }
    for (let offset = 0; offset < size; offset += lanes<T>()) {
      let strip = stripTimes<T>(at<T>(sweep.inverseDiagonal, row * size * size + offset), size, size, rest);
      if (sweep.keep) strip = v128.add<T>(v128.load(at<T>(sweep.keep, row * size + offset)), strip);
      storeStrip<T>(at<T>(x, row * size + offset), strip, size - offset);
    }
  }
}

function sweepChunk<T extends number>(sweep: Sweep, chunk: i32): void {
  const begin = chunk << sweep.shift;
  const end = min(begin + (1 << sweep.shift), sweep.fresh.rows);
  const first = sweep.direction > 0 ? begin : end - 1;
  const stop = sweep.direction > 0 ? end : begin - 1;
  const size = sweep.fresh.height;
  if (size == 1) sweepScalars<T>(sweep, first, stop);
  else if (size == 2) sweepBlocks<T>(sweep, first, stop, 2);
  else if (size == 3) sweepBlocks<T>(sweep, first, stop, 3);
  else if (size == 6 && sizeof<T>() == 4) sweepBlocks<T>(sweep, first, stop, 6);
  else sweepBlocks<T>(sweep, first, stop, size);
}

/** Sweeps `chunks[begin]` up to `chunks[end]`, which belong to one stage and so do not couple. */
export function sweepChunks(begin: i32, end: i32, chunks: usize, sweep: Sweep, single: bool): void {
  for (let i = begin; i < end; i++) {
    if (single) sweepChunk<f32>(sweep, get<i32>(chunks, i));
    else sweepChunk<f64>(sweep, get<i32>(chunks, i));
  }
}
