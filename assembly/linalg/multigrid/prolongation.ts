// The smoothed prolongation P = (I − ω D⁻¹A) T.
//
// A row of P reaches only the aggregates to which its node is strongly connected. What a weak connection
// would add elsewhere goes to the node's own aggregate, through that aggregate's modes extended to the
// neighbour. So P maps the coarse modes to (I − ω D⁻¹A) times the fine ones, as it would with nothing dropped.

import { at, get, increase, set, sortDistinct } from "../../runtime/array";
import { addScaled } from "../../runtime/simd";
import { threadScratch } from "../../runtime/thread";
import { addBlockProduct, copyScaled } from "../dense/block";
import { Matrix } from "../matrix";


@unmanaged
class Smoothing {
  matrix: Matrix;
  strength: usize;
  aggregates: usize;
  /** Flags the nodes whose rows are another rank's, or is 0. */
  ghosts: usize;
  /** Blocks for each node. */
  inverseDiagonal: usize;
  tentative: usize;
  fineModes: usize;
  /** A block for each aggregate. */
  coarseModes: usize;
  /** Per thread: for each aggregate, its place in the current row plus one, all zero between rows. */
  places: usize;
  /** Per thread: the current row's aggregates. */
  list: usize;
  /** Per thread: two blocks more than the longest row of P has. */
  sums: usize;
}

/** Lists the aggregates that a row reaches, marks them in `places`, and returns their number. */
function listAggregates(smoothing: Smoothing, row: i32, places: usize, list: usize): i32 {
  const matrix = smoothing.matrix;
  const index = matrix.index;
  const aggregates = smoothing.aggregates;
  const strength = smoothing.strength;
  const own = get<i32>(aggregates, row);
  if (own < 0 || (smoothing.ghosts != 0 && get<u8>(smoothing.ghosts, row) != 0)) return 0;
  set<i32>(places, own, 1);
  set<i32>(list, 0, own);
  let count = 1;
  // No branch here could be foreseen, so a connection that does not count leads to the row's own aggregate.
  for (let entry = matrix.first(row), last = matrix.last(row); entry < last; entry++) {
    const neighbour = get<i32>(aggregates, get<i32>(index, entry));
    const counts = (<i32>(neighbour >= 0)) & (<i32>(get<u8>(strength, entry) != 0));
    const aggregate = select(neighbour, own, counts != 0);
    set<i32>(list, count, aggregate);
    count += <i32>(get<i32>(places, aggregate) == 0);
    set<i32>(places, aggregate, 1);
  }
  return count;
}

export function countProlongation(begin: i32, end: i32, smoothing: Smoothing, start: usize): void {
  const places = threadScratch(smoothing.places);
  const list = threadScratch(smoothing.list);
  for (let row = begin; row < end; row++) {
    const count = listAggregates(smoothing, row, places, list);
    for (let i = 0; i < count; i++) set<i32>(places, get<i32>(list, i), 0);
    set<i32>(start, row + 1, count);
  }
}

/** Replaces a block W by W·R⁻¹ for an upper triangular R; a zero on R's diagonal gives a column of zeros. */
function divideByTriangle(block: usize, triangle: usize, size: i32, modes: i32): void {
  for (let j = 0; j < modes; j++) {
    const column = at<f64>(block, j * size);
    for (let k = 0; k < j; k++)
      addScaled(column, -get<f64>(triangle, j * modes + k), at<f64>(block, k * size), size);
    const pivot = get<f64>(triangle, j * modes + j);
    copyScaled<f64>(column, pivot != 0 ? 1 / pivot : 0, column, size);
  }
}

/**
 * The damping of a scalar row. Where its weak entries sum to much, as in stretched cells, the strong ones alone
 * would smooth too little; so it is at least 2/3 for the row with the weak entries moved onto the diagonal.
 */
function scalarDamping(smoothing: Smoothing, row: i32, omega: f64): f64 {
  const matrix = smoothing.matrix;
  let lumped: f64 = 0;
  let strong: f64 = 0;
  for (let entry = matrix.first(row), last = matrix.last(row); entry < last; entry++) {
    const value = get<f64>(matrix.values, entry);
    const weak = reinterpret<f64>(
      reinterpret<i64>(value) & -(<i64>(get<u8>(smoothing.strength, entry) == 0)),
    );
    lumped += weak;
    strong += abs(value - weak);
  }
  return max(omega, 2 / (3 * max(abs(lumped), strong) * abs(get<f64>(smoothing.inverseDiagonal, row))));
}


@inline
function smoothRows<T extends number>(
  begin: i32,
  end: i32,
  smoothing: Smoothing,
  omega: f64,
  result: Matrix,
  size: i32,
  modes: i32,
): void {
  const matrix = smoothing.matrix;
  const index = matrix.index;
  const values = matrix.values;
  const aggregates = smoothing.aggregates;
  const tentative = smoothing.tentative;
  const fineModes = smoothing.fineModes;
  const area = size * modes;
  const places = threadScratch(smoothing.places);
  const list = threadScratch(smoothing.list);
  // Place 0 gathers the weak connections, and the block before it is for work.
  const work = threadScratch(smoothing.sums);
  const sums = at<f64>(work, area);
  for (let row = begin; row < end; row++) {
    const count = listAggregates(smoothing, row, places, list);
    if (count == 0) continue;
    const sorted = at<i32>(result.index, result.first(row));
    sortDistinct(list, count, sorted);
    for (let i = 0; i < count; i++) set<i32>(places, get<i32>(sorted, i), i + 1);
    for (let i = 0; i < (count + 1) * area; i++) set<f64>(sums, i, 0);

    for (let entry = matrix.first(row), last = matrix.last(row); entry < last; entry++) {
      const column = get<i32>(index, entry);
      const aggregate = get<i32>(aggregates, column);
      if (aggregate < 0) continue;
      const place = get<i32>(places, aggregate);
      const source = at<f64>(select(tentative, fineModes, place != 0), column * area);
      const block = at<f64>(values, entry * size * size);
      if (area == 1) increase<f64>(sums, place, load<f64>(block) * load<f64>(source));
      else addBlockProduct<f64>(at<f64>(sums, place * area), 1, block, source, size, size, modes);
    }
    const own = get<i32>(smoothing.aggregates, row);
    divideByTriangle(sums, at<f64>(smoothing.coarseModes, own * modes * modes), size, modes);
    addScaled(at<f64>(sums, get<i32>(places, own) * area), 1, sums, area);

    const inverse = at<f64>(smoothing.inverseDiagonal, row * size * size);
    const damping = size == 1 ? scalarDamping(smoothing, row, omega) : omega;
    for (let i = 0; i < count; i++) {
      copyScaled<f64>(
        work,
        get<i32>(sorted, i) == own ? 1 : 0,
        at<f64>(smoothing.tentative, row * area),
        area,
      );
      addBlockProduct<f64>(work, -damping, inverse, at<f64>(sums, (i + 1) * area), size, size, modes);
      copyScaled<T>(result.block<T>(result.first(row) + i), 1, work, area);
      set<i32>(places, get<i32>(sorted, i), 0);
    }
  }
}

// Each shape has a function of its own, as in galerkin.ts.

function smoothScalars(begin: i32, end: i32, smoothing: Smoothing, omega: f64, result: Matrix): void {
  smoothRows<f32>(begin, end, smoothing, omega, result, 1, 1);
}

function smoothPlanes(begin: i32, end: i32, smoothing: Smoothing, omega: f64, result: Matrix): void {
  smoothRows<f32>(begin, end, smoothing, omega, result, 2, 3);
}

function smoothSolids(begin: i32, end: i32, smoothing: Smoothing, omega: f64, result: Matrix): void {
  smoothRows<f32>(begin, end, smoothing, omega, result, 3, 6);
}

function smoothAny<T extends number>(
  begin: i32,
  end: i32,
  smoothing: Smoothing,
  omega: f64,
  result: Matrix,
): void {
  smoothRows<T>(begin, end, smoothing, omega, result, result.height, result.width);
}

export function fillProlongation(
  begin: i32,
  end: i32,
  smoothing: Smoothing,
  omega: f64,
  result: Matrix,
  single: bool,
): void {
  const size = result.height;
  const modes = result.width;
  if (!single) smoothAny<f64>(begin, end, smoothing, omega, result);
  else if (size == 1 && modes == 1) smoothScalars(begin, end, smoothing, omega, result);
  else if (size == 2 && modes == 3) smoothPlanes(begin, end, smoothing, omega, result);
  else if (size == 3 && modes == 6) smoothSolids(begin, end, smoothing, omega, result);
  else smoothAny<f32>(begin, end, smoothing, omega, result);
}
