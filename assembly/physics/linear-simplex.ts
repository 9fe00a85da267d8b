// The commonest case of the scalar and the elastic form: first-order triangles and tetrahedra with isotropic
// coefficients. The gradients are cofactors of the edges, and the entries go straight into the matrix.

import { findPresent, matchesAmong, Matrix } from "../linalg/matrix";
import { at, get, increase, set } from "../runtime/array";
import { mulAdd, pair, setPair, twice } from "../runtime/simd";
import { Batch, ROWS, VALUES } from "../spaces/batch";
import { CORNERS, GRADIENT, isLinearSimplex, writeGradients } from "../spaces/linear-simplex";
import { Target } from "../spaces/scatter";
import { Operator } from "./operator";

/** Cells whose entries are found together, so that the waits for their rows overlap. */
const GROUP = 16;
const ENTRIES = CORNERS * CORNERS;
/** The doubles that `addLinearSimplices` needs. */
export const SIMPLEX_WORK = CORNERS * GRADIENT + (GROUP * ENTRIES) / 2;

export function goesStraightIn(batch: Batch, target: Target): bool {
  return isLinearSimplex(batch) && (target.traces | target.cellMatrices) == 0;
}


@inline
function dot(a: usize, b: usize, dim: i32): f64 {
  const inPlane = get<f64>(a, 0) * get<f64>(b, 0) + get<f64>(a, 1) * get<f64>(b, 1);
  return dim == 3 ? inPlane + get<f64>(a, 2) * get<f64>(b, 2) : inPlane;
}

/** Finds a cell's corners among the columns from `first` on, of which it reads sixteen once for all. */
@inline
function findCorners(index: usize, first: i32, nodes: usize, found: usize, dim: i32): void {
  const columns = at<i32>(index, first);
  const at0 = matchesAmong(columns, get<i32>(nodes, 0));
  const at1 = matchesAmong(columns, get<i32>(nodes, 1));
  const at2 = matchesAmong(columns, get<i32>(nodes, 2));
  const at3 = dim == 3 ? matchesAmong(columns, get<i32>(nodes, 3)) : 1;
  set<i32>(found, 0, first + ctz(at0));
  set<i32>(found, 1, first + ctz(at1));
  set<i32>(found, 2, first + ctz(at2));
  set<i32>(found, 3, first + ctz(at3));
  if (min(min(at0, at1), min(at2, at3)) != 0) return;
  for (let b = 0; b <= dim; b++) set<i32>(found, b, findPresent(index, first, get<i32>(nodes, b)));
}

/** Finds all entries before any is added to: a search that follows such a store would have to wait for its address. */
@inline
function findEntries(matrix: Matrix, nodes: usize, entries: usize, dim: i32): void {
  const index = matrix.index;
  for (let a = 0; a <= dim; a++) {
    const first = matrix.first(get<i32>(nodes, a));
    findCorners(index, first, nodes, at<i32>(entries, a * CORNERS), dim);
  }
}

/** One component of the gradients at two corners. */
@inline
function across(gradients: usize, corner: i32, axis: i32): v128 {
  return f64x2(
    get<f64>(gradients, corner * GRADIENT + axis),
    get<f64>(gradients, (corner + 1) * GRADIENT + axis),
  );
}

/** Adds two numbers to the entries (a, b) and (a, b + 1), where the cell has those corners. */
@inline
function addTwo(values: usize, entries: usize, a: i32, b: i32, amounts: v128, dim: i32): void {
  if (a > dim) return;
  increase<f64>(values, get<i32>(entries, a * CORNERS + b), f64x2.extract_lane(amounts, 0));
  if (b < dim) increase<f64>(values, get<i32>(entries, a * CORNERS + b + 1), f64x2.extract_lane(amounts, 1));
}

/** A vector's products with the gradients at two corners, which are given by their components. */
@inline
function dotTwo(vector: usize, byX: v128, byY: v128, byZ: v128, dim: i32): v128 {
  const inPlane = mulAdd(f64x2.mul(twice(vector, 0), byX), twice(vector, 1), byY);
  return dim == 3 ? mulAdd(inPlane, twice(vector, 2), byZ) : inPlane;
}

/** Adds ∫ diffusivity ∇φ_a·∇φ_b + φ_a (velocity·∇φ_b + reaction·φ_b), for two corners b at once. */
@inline
function addScalarCells(
  begin: i32,
  end: i32,
  batch: Batch,
  operator: Operator,
  matrix: Matrix,
  gradients: usize,
  dim: i32,
): void {
  const diffusivity = operator.diffusivity;
  const velocity = operator.velocity;
  const reaction = operator.reaction;
  const hasVelocity = velocity.present;
  const hasReaction = reaction.present;
  const velocityStride = velocity.pointStride;
  const reactionStride = reaction.pointStride;
  const points = batch.points;
  const lowerTermPoints = hasVelocity || hasReaction ? points : 0;
  const weights = batch.weights;
  const basisValues = at<f64>(batch.basis, VALUES * CORNERS);
  const values = matrix.values;
  const groupEntries = at<f64>(gradients, CORNERS * GRADIENT);
  for (let item = begin; item < end; item++) {
    const member = (item - begin) & (GROUP - 1);
    for (let k = 0, count = member == 0 ? min(GROUP, end - item) : 0; k < count; k++)
      findEntries(matrix, batch.nodesOf(item + k), at<i32>(groupEntries, k * ENTRIES), dim);
    const entries = at<i32>(groupEntries, member * ENTRIES);
    const determinant = writeGradients(batch, batch.nodesOf(item), gradients, dim);
    let mean: f64 = 0;
    if (diffusivity.present)
      for (let q = 0; q < points; q++) mean += get<f64>(weights, q) * diffusivity.value(item, q);
    const diffusive = f64x2.splat(mean / abs(determinant));
    const sign = f64x2.splat(copysign<f64>(1, determinant));
    const size = f64x2.splat(abs(determinant));
    const velocities = velocity.address(item, 0);
    const reactions = reaction.address(item, 0);
    for (let b = 0; b < CORNERS; b += 2) {
      const byX = across(gradients, b, 0),
        byY = across(gradients, b, 1),
        byZ = across(gradients, b, 2);
      let row0 = f64x2.mul(diffusive, dotTwo(gradients, byX, byY, byZ, dim)),
        row1 = f64x2.mul(diffusive, dotTwo(at<f64>(gradients, GRADIENT), byX, byY, byZ, dim)),
        row2 = f64x2.mul(diffusive, dotTwo(at<f64>(gradients, 2 * GRADIENT), byX, byY, byZ, dim)),
        row3 = f64x2.mul(diffusive, dotTwo(at<f64>(gradients, 3 * GRADIENT), byX, byY, byZ, dim));
      for (let q = 0; q < lowerTermPoints; q++) {
        const basis = at<f64>(basisValues, q * ROWS * CORNERS);
        let trial = f64x2.splat(0);
        if (hasVelocity)
          trial = f64x2.mul(sign, dotTwo(at<f64>(velocities, q * velocityStride), byX, byY, byZ, dim));
        if (hasReaction)
          trial = mulAdd(trial, f64x2.mul(size, twice(reactions, q * reactionStride)), pair(basis, b));
        trial = f64x2.mul(trial, twice(weights, q));
        row0 = mulAdd(row0, twice(basis, 0), trial);
        row1 = mulAdd(row1, twice(basis, 1), trial);
        row2 = mulAdd(row2, twice(basis, 2), trial);
        row3 = mulAdd(row3, twice(basis, 3), trial);
      }
      addTwo(values, entries, 0, b, row0, dim);
      addTwo(values, entries, 1, b, row1, dim);
      addTwo(values, entries, 2, b, row2, dim);
      addTwo(values, entries, 3, b, row3, dim);
    }
  }
}

export function addLinearSimplices(
  begin: i32,
  end: i32,
  batch: Batch,
  operator: Operator,
  matrix: Matrix,
  work: usize,
): void {
  if (batch.dim == 3) addScalarCells(begin, end, batch, operator, matrix, work, 3);
  else addScalarCells(begin, end, batch, operator, matrix, work, 2);
}

/** Adds column j of λ a bᵀ + μ b aᵀ + shear·I to a block. Each product is formed as in the mirrored block. */
@inline
function addColumn(
  block: usize,
  a: usize,
  b: usize,
  lambda: f64,
  mu: f64,
  shear: f64,
  j: i32,
  dim: i32,
): void {
  const column = at<f64>(block, j * dim);
  const byLambda = f64x2.mul(f64x2.splat(lambda), f64x2.mul(pair(a, 0), twice(b, j)));
  let entries = mulAdd(byLambda, f64x2.splat(mu), f64x2.mul(pair(b, 0), twice(a, j)));
  if (j < 2) entries = f64x2.add(entries, j == 0 ? f64x2(shear, 0) : f64x2(0, shear));
  setPair(column, 0, f64x2.add(pair(column, 0), entries));
  if (dim == 2) return;
  const last = lambda * (get<f64>(a, 2) * get<f64>(b, j)) + mu * (get<f64>(b, 2) * get<f64>(a, j));
  increase<f64>(column, 2, j == 2 ? last + shear : last);
}


@inline
function addSolidCell(
  batch: Batch,
  nodes: usize,
  lambda: f64,
  mu: f64,
  matrix: Matrix,
  gradients: usize,
  dim: i32,
): void {
  const factor = load<f64>(batch.weights) / abs(writeGradients(batch, nodes, gradients, dim));
  lambda *= factor;
  mu *= factor;
  const values = matrix.values;
  const entries = at<f64>(gradients, CORNERS * GRADIENT);
  findEntries(matrix, nodes, entries, dim);
  for (let a = 0; a <= dim; a++) {
    const own = at<f64>(gradients, a * GRADIENT);
    for (let b = 0; b <= dim; b++) {
      const other = at<f64>(gradients, b * GRADIENT);
      const block = at<f64>(values, get<i32>(entries, a * CORNERS + b) * dim * dim);
      const shear = mu * dot(own, other, dim);
      addColumn(block, own, other, lambda, mu, shear, 0, dim);
      addColumn(block, own, other, lambda, mu, shear, 1, dim);
      if (dim == 3) addColumn(block, own, other, lambda, mu, shear, 2, dim);
    }
  }
}

/** One cell with Lamé's moduli. `work` holds 24 doubles. */
export function addLinearSolid(
  batch: Batch,
  item: i32,
  lambda: f64,
  mu: f64,
  matrix: Matrix,
  work: usize,
): void {
  if (batch.dim == 3) addSolidCell(batch, batch.nodesOf(item), lambda, mu, matrix, work, 3);
  else addSolidCell(batch, batch.nodesOf(item), lambda, mu, matrix, work, 2);
}
