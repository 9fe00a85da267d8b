// The rows of R·A·P, each in one pass: the row of R·A lives in scratch space only, and the result goes to a slab.
// R and P may be single precision; the sums are always double, so the result is exact for the P in use.

import { at, clear, get, increase, set } from "../../runtime/array";
import { threadScratch } from "../../runtime/thread";
import { addBlockProduct, addSixByThree, addThreeByTwo, addTwoByTwo } from "../dense/block";
import { Matrix } from "../matrix";

/** A slab begins with the number of its bytes that are taken. */
const SLAB_HEADER: usize = 16;


@unmanaged
class Galerkin {
  restriction: Matrix;
  /** If R has no values of its own: the entry of P whose transpose each one is. */
  sources: usize;
  matrix: Matrix;
  prolongation: Matrix;
  /** Nonzero to take, of a symmetric A = H + Hᵀ, only H: the blocks below the diagonal and half of those on it. */
  takesHalf: i32;
  longestProlongationRow: i32;
  /** For each row: where its blocks are, with its unsorted columns after them; 0 until it is done. */
  addresses: usize;
  /** Gets the length of each row at `[row + 1]`. */
  lengths: usize;
  /** Per thread: for each fine and each coarse column, its place in the current row plus one, or zero. */
  finePlaces: usize;
  coarsePlaces: usize;
  /** Per thread: the fine and the coarse columns of the current row. */
  fineList: usize;
  coarseList: usize;
  /** Per thread: one block of R more than the longest row of R·A has. */
  sums: usize;
}

/** The place of a column among the `count` that are listed, from 1. A new one gets the next, without a branch. */
@inline
function placeOf(column: i32, places: usize, list: usize, count: i32): i32 {
  const known = get<i32>(places, column);
  const place = select(known, count + 1, known != 0);
  set<i32>(list, count, column);
  set<i32>(places, column, place);
  return place;
}


@inline
function addProduct<T extends number>(
  c: usize,
  a: usize,
  b: usize,
  modes: i32,
  size: i32,
  columns: i32,
): void {
  if (modes == 1 && size == 1) {
    increase<f64>(c, 0, load<f64>(a) * <f64>load<T>(b));
  } else if (modes == 2 && size == 2) {
    addTwoByTwo<T>(c, a, b);
  } else if (modes == 3 && size == 2) {
    addThreeByTwo<T>(c, a, b, columns);
  } else if (modes == 6 && size == 3) {
    addSixByThree<T>(c, a, b, columns);
  } else {
    addBlockProduct<T>(c, 1, a, b, modes, size, columns);
  }
}

/** Copies a block of R in double precision. */
@inline
function loadRestriction<T extends number>(
  to: usize,
  job: Galerkin,
  entry: i32,
  size: i32,
  modes: i32,
): void {
  const area = size * modes;
  if (job.sources) {
    const block = at<T>(job.prolongation.values, get<i32>(job.sources, entry) * area);
    for (let mode = 0; mode < modes; mode++) {
      for (let i = 0; i < size; i++) set<f64>(to, i * modes + mode, <f64>get<T>(block, mode * size + i));
    }
  } else {
    for (let i = 0; i < area; i++) set<f64>(to, i, <f64>get<T>(job.restriction.values, entry * area + i));
  }
}

/** Sums a row of R·A into blocks 1, 2, … of `sums`, lists its columns and returns their number. */
@inline
function restrictRow<T extends number>(job: Galerkin, row: i32, sums: usize, size: i32, modes: i32): i32 {
  const restriction = job.restriction;
  const matrix = job.matrix;
  const index = matrix.index;
  const values = matrix.values;
  const places = threadScratch(job.finePlaces);
  const list = threadScratch(job.fineList);
  const area = size * modes;
  let count = 0;
  for (let outer = restriction.first(row), end = restriction.last(row); outer < end; outer++) {
    // Block 0 holds the block of R.
    loadRestriction<T>(sums, job, outer, size, modes);
    const fine = restriction.column(outer);
    const stop = job.takesHalf ? fine : i32.MAX_VALUE;
    const last = matrix.last(fine);
    let entry = matrix.first(fine);
    for (; entry < last && get<i32>(index, entry) < stop; entry++) {
      const place = placeOf(get<i32>(index, entry), places, list, count);
      count = max(count, place);
      addProduct<f64>(
        at<f64>(sums, place * area),
        sums,
        at<f64>(values, entry * size * size),
        modes,
        size,
        size,
      );
    }
    if (entry == last || get<i32>(index, entry) != fine) continue;
    const place = placeOf(fine, places, list, count);
    count = max(count, place);
    for (let i = 0; i < area; i++) set<f64>(sums, i, 0.5 * get<f64>(sums, i));
    addProduct<f64>(
      at<f64>(sums, place * area),
      sums,
      at<f64>(values, entry * size * size),
      modes,
      size,
      size,
    );
  }
  return count;
}

/** Adds the `fine` blocks of `sums` times their rows of P to `blocks`, lists the columns and returns their number. */
@inline
function prolongRow<T extends number>(
  job: Galerkin,
  fine: i32,
  sums: usize,
  blocks: usize,
  size: i32,
  modes: i32,
): i32 {
  const start = job.prolongation.start;
  const index = job.prolongation.index;
  const values = job.prolongation.values;
  const fineList = threadScratch(job.fineList);
  const places = threadScratch(job.coarsePlaces);
  const list = threadScratch(job.coarseList);
  const area = size * modes;
  let count = 0;
  for (let i = 0; i < fine; i++) {
    const node = get<i32>(fineList, i);
    const left = at<f64>(sums, (i + 1) * area);
    for (let entry = get<i32>(start, node), last = get<i32>(start, node + 1); entry < last; entry++) {
      const place = placeOf(get<i32>(index, entry), places, list, count);
      count = max(count, place);
      const target = at<f64>(blocks, (place - 1) * modes * modes);
      addProduct<T>(target, left, at<T>(values, entry * area), modes, size, modes);
    }
  }
  return count;
}

function clearPlaces(places: usize, list: usize, count: i32): void {
  for (let i = 0; i < count; i++) set<i32>(places, get<i32>(list, i), 0);
}


@inline
function galerkinRows<T extends number>(
  begin: i32,
  end: i32,
  job: Galerkin,
  slab: usize,
  capacity: f64,
  size: i32,
  modes: i32,
): void {
  const sums = threadScratch(job.sums);
  const coarseList = threadScratch(job.coarseList);
  for (let row = begin; row < end; row++) {
    if (get<usize>(job.addresses, row)) continue;
    const taken = max(load<usize>(slab), SLAB_HEADER);
    if (<f64>taken >= capacity) return;
    const fine = restrictRow<T>(job, row, sums, size, modes);
    const mostColumns = min(<f64>fine * <f64>job.longestProlongationRow, <f64>job.prolongation.columns);
    if (<f64>taken + mostColumns * <f64>(8 * modes * modes + 8) <= capacity) {
      const blocks = slab + taken;
      const count = prolongRow<T>(job, fine, sums, blocks, size, modes);
      const columns = at<f64>(blocks, count * modes * modes);
      for (let i = 0; i < count; i++) set<i32>(columns, i, get<i32>(coarseList, i));
      clearPlaces(threadScratch(job.coarsePlaces), coarseList, count);
      set<usize>(job.addresses, row, blocks);
      set<i32>(job.lengths, row + 1, count);
      store<usize>(slab, at<i32>(columns, count + (count & 1)) - slab);
    } else {
      store<usize>(slab, <usize>capacity);
    }
    clearPlaces(threadScratch(job.finePlaces), threadScratch(job.fineList), fine);
    clear<f64>(sums, (fine + 1) * size * modes);
  }
}

// Each shape has a function of its own, so that an engine optimises only the one in use, and soon.

function scalarRows(begin: i32, end: i32, job: Galerkin, slab: usize, capacity: f64): void {
  galerkinRows<f32>(begin, end, job, slab, capacity, 1, 1);
}

function pairRows<T extends number>(begin: i32, end: i32, job: Galerkin, slab: usize, capacity: f64): void {
  galerkinRows<T>(begin, end, job, slab, capacity, 2, 2);
}

function planeRows(begin: i32, end: i32, job: Galerkin, slab: usize, capacity: f64): void {
  galerkinRows<f32>(begin, end, job, slab, capacity, 2, 3);
}

function solidRows(begin: i32, end: i32, job: Galerkin, slab: usize, capacity: f64): void {
  galerkinRows<f32>(begin, end, job, slab, capacity, 3, 6);
}

function anyRows<T extends number>(begin: i32, end: i32, job: Galerkin, slab: usize, capacity: f64): void {
  galerkinRows<T>(begin, end, job, slab, capacity, job.prolongation.height, job.prolongation.width);
}

/** Computes the rows that are not done yet, until this thread's slab of `capacity` bytes of zeros is full. */
export function multiplyGalerkin(
  begin: i32,
  end: i32,
  job: Galerkin,
  slabs: usize,
  capacity: f64,
  single: bool,
): void {
  const slab = threadScratch(slabs);
  const size = job.prolongation.height;
  const modes = job.prolongation.width;
  if (!single && size == 2 && modes == 2) pairRows<f64>(begin, end, job, slab, capacity);
  else if (!single) anyRows<f64>(begin, end, job, slab, capacity);
  else if (size == 1 && modes == 1) scalarRows(begin, end, job, slab, capacity);
  else if (size == 2 && modes == 2) pairRows<f32>(begin, end, job, slab, capacity);
  else if (size == 2 && modes == 3) planeRows(begin, end, job, slab, capacity);
  else if (size == 3 && modes == 6) solidRows(begin, end, job, slab, capacity);
  else anyRows<f32>(begin, end, job, slab, capacity);
}
