// Strength of connection: one byte for each entry of the matrix.

import { at, get, set } from "../../runtime/array";
import { dotArrays, higher, lower } from "../../runtime/simd";
import { threadScratch } from "../../runtime/thread";
import { Matrix } from "../matrix";

/**
 * 0 is weak. Below MUTUAL a node follows a much stiffer one, which hardly feels it: it is interpolated from that
 * one, but does not draw it into an aggregate. Within each range a higher grade is stronger.
 */
export const MUTUAL: u8 = 128;
const GRADES = 126;
const ROUNDING: f64 = 6755399441055744; // 1.5 × 2⁵²
/** Ratios of two diagonal blocks: one that weakens no connection, and one that leaves none. */
const LITTLE_STIFFER: f64 = 2;
const MUCH_SOFTER: f64 = 40;
/** A neighbour is far if it is this many times as distant as the nearest. */
const FAR: f64 = 2;
/** Bounds on the phantom entries of a scalar row: against the largest opposite entry, and against the strongest. */
const PHANTOM_PER_OPPOSITE: f64 = 1.2;
const LARGEST_PHANTOM: f64 = 0.55;


@unmanaged
class Grading {
  matrix: Matrix;
  /** The norm of each diagonal block. */
  norms: usize;
  /** `dim` for each node, or 0. */
  coordinates: usize;
  dim: i32;
  /** Nonzero if the nearest neighbour says little of how thick the cells are. */
  crowded: i32;
  /** A measure for each entry, which replaces the built-in one, or 0. */
  measures: usize;
  strength: usize;
  /** Per thread: a double for each entry of a row. */
  scratch: usize;
}


@inline
export function blockNorm(matrix: Matrix, entry: i32): f64 {
  const block = matrix.block<f64>(entry);
  return sqrt(dotArrays(block, block, matrix.height * matrix.height));
}

export function diagonalNorms(begin: i32, end: i32, matrix: Matrix, norms: usize): void {
  for (let row = begin; row < end; row++)
    set<f64>(norms, row, blockNorm(matrix, max(matrix.find(row, row), 0)));
}

/**
 * The least threshold for a scalar row, from its strongest entry and its largest of the diagonal's sign. Stretched
 * cells, or an anisotropic material, give entries of that sign. These cancel phantom entries to diagonal
 * neighbours, which have a quarter of the strongest one inside the body and half of it at a boundary.
 */
@inline
export function phantomThreshold(strongest: f64, opposite: f64): f64 {
  return strongest > 0 ? min((PHANTOM_PER_OPPOSITE * opposite) / strongest, LARGEST_PHANTOM) : 0;
}

/** Measures a scalar row by its negative entries, for a positive diagonal, and returns the least threshold. */
@inline
function measureSigned(job: Grading, row: i32, measured: usize): f64 {
  const matrix = job.matrix;
  const first = matrix.first(row);
  const count = matrix.last(row) - first;
  let diagonal = 0;
  for (let i = 0; i < count; i++) diagonal += <i32>(matrix.column(first + i) < row);
  const sign = -copysign<f64>(1, get<f64>(matrix.values, first + diagonal));
  for (let i = 0; i < count; i++) set<f64>(measured, i, sign * get<f64>(matrix.values, first + i));
  if (diagonal < count && matrix.column(first + diagonal) == row) set<f64>(measured, diagonal, 0);
  let most: f64 = 0;
  let least: f64 = 0;
  for (let i = 0; i < count; i++) {
    most = higher(most, get<f64>(measured, i));
    least = lower(least, get<f64>(measured, i));
  }
  return phantomThreshold(most, -least);
}

/**
 * About the mean square of the distances to a node's neighbours, along the direction in which that is least: the
 * harmonic sum of the eigenvalues of their second moment.
 */
function squaredThickness(job: Grading, row: i32): f64 {
  const matrix = job.matrix;
  const dim = job.dim;
  const here = at<f64>(job.coordinates, row * dim);
  let xx: f64 = 0,
    yy: f64 = 0,
    zz: f64 = 0,
    xy: f64 = 0,
    yz: f64 = 0,
    xz: f64 = 0;
  for (let entry = matrix.first(row); entry < matrix.last(row); entry++) {
    const there = at<f64>(job.coordinates, matrix.column(entry) * dim);
    const x = get<f64>(there, 0) - get<f64>(here, 0);
    const y = get<f64>(there, 1) - get<f64>(here, 1);
    const z = dim > 2 ? get<f64>(there, 2) - get<f64>(here, 2) : 0;
    xx += x * x;
    yy += y * y;
    zz += z * z;
    xy += x * y;
    yz += y * z;
    xz += x * z;
  }
  const pairs = xx * yy + yy * zz + xx * zz - xy * xy - yz * yz - xz * xz;
  const triple = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
  const harmonic = dim > 2 ? triple / pairs : pairs / (xx + yy);
  return harmonic > 0 ? harmonic / <f64>(matrix.last(row) - matrix.first(row)) : 0;
}

/** Measures blocks by their norms. In a flat cell those are all alike, so a neighbour that is far away counts less. */
@inline
function measureBlocks(job: Grading, row: i32, measured: usize): void {
  const matrix = job.matrix;
  const first = matrix.first(row);
  const count = matrix.last(row) - first;
  const dim = job.dim;
  const here = at<f64>(job.coordinates, row * dim);
  let nearest = Infinity;
  for (let i = 0; i < count; i++) {
    const there = at<f64>(job.coordinates, matrix.column(first + i) * dim);
    let square: f64 = 0;
    for (let axis = 0; axis < dim; axis++) {
      const step = get<f64>(there, axis) - get<f64>(here, axis);
      square += step * step;
    }
    set<f64>(measured, i, square);
    if (square > 0) nearest = lower(nearest, square);
  }
  if (job.crowded) nearest = max(nearest, squaredThickness(job, row));
  const reach = FAR * FAR * nearest;
  for (let i = 0; i < count; i++) {
    const norm = blockNorm(matrix, first + i);
    const square = get<f64>(measured, i);
    const discounted = square > reach ? (norm * reach) / square : norm;
    set<f64>(measured, i, matrix.column(first + i) == row ? 0 : discounted);
  }
}

/** A given measure may not know that a node hardly feels a much softer one. */
function discountSofter(job: Grading, row: i32, measured: usize): void {
  const matrix = job.matrix;
  for (let entry = matrix.first(row), i = 0; entry < matrix.last(row); entry++, i++) {
    const ratio = get<f64>(job.norms, matrix.column(entry)) / get<f64>(job.norms, row);
    if (ratio * MUCH_SOFTER < 1) set<f64>(measured, i, 0);
  }
}

/** A connection is weak if it is at most `threshold` times the strongest of its row. */
export function gradeConnections(begin: i32, end: i32, job: Grading, threshold: f64): void {
  const matrix = job.matrix;
  for (let row = begin; row < end; row++) {
    const first = matrix.first(row);
    const count = matrix.last(row) - first;
    const measured = job.measures ? at<f64>(job.measures, first) : threadScratch(job.scratch);
    let part = threshold;
    if (job.measures) discountSofter(job, row, measured);
    else if (matrix.height == 1) part = max(threshold, measureSigned(job, row, measured));
    else measureBlocks(job, row, measured);

    let largest: f64 = 0;
    for (let i = 0; i < count; i++) largest = higher(largest, get<f64>(measured, i));
    const weakest = part * largest;
    const toGrade = <f64>GRADES / largest;
    const ownNorm = LITTLE_STIFFER * get<f64>(job.norms, row);
    for (let i = 0; i < count; i++) {
      const measure = get<f64>(measured, i);
      const isMutual = measure * ownNorm > weakest * get<f64>(job.norms, matrix.column(first + i));
      // The low bits of this sum are the grade, rounded: a conversion would branch.
      const grade = <i32>reinterpret<i64>(measure * toGrade + ROUNDING) + 1 + <i32>isMutual * (MUTUAL - 1);
      set<u8>(job.strength, first + i, <u8>(grade * <i32>(measure > weakest)));
    }
  }
}
