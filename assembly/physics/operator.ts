// The general scalar form ∫ ∇v·(D∇u − drift·u) + v (velocity·∇u + reaction·u), and the flux −D∇u.

import { at, clear, get, increase, set } from "../runtime/array";
import { addScaled, mulAdd, pair, setPair, twice } from "../runtime/simd";
import { Batch, Cell, copyValues, mapGradients, openCell, padded } from "../spaces/batch";
import { Coefficient } from "../spaces/coefficient";
import { contractInTiles, tiledScratch, tiledStride } from "../spaces/tiled-product";
import { derivativeAt, gatherDifferences, Recovery, spreadToNodes } from "../spaces/recovery";
import { scatterEntry, scatterMatrix, Target } from "../spaces/scatter";
import { pointsToNodes } from "../spaces/virtual/map";
import { Form } from "../spaces/virtual/polytope";
import { addLinearSimplices, goesStraightIn, SIMPLEX_WORK } from "./linear-simplex";
import { Stabilization } from "./transport";
import { guardMeans, stabiliseOperator } from "./virtual-operator";

/** As LUMPINGS in src/physics/operator.ts. */
export enum Lumping {
  None,
  RowSum,
  /** The diagonal, scaled to keep the total (Hinton, Rock and Zienkiewicz 1976). */
  Diagonal,
  /** Another term has the reaction's own matrix, and here it is only a part of SUPG's residual. */
  Elsewhere,
}

/** Written by src/physics/operator.ts. */
@unmanaged
export class Operator {
  diffusivity: Coefficient;
  drift: Coefficient;
  velocity: Coefficient;
  reaction: Coefficient;
  stabilization: i32;
  /** From `computeWind`. */
  wind: Coefficient;
  /** For SUPG: values at the points to their projection's values at the nodes, or 0 if the flux is constant.
   * Polytopes find their own table, and take any other number. */
  projection: usize;
  lumping: i32;
  /** The entry of the matrix's blocks that this form fills. */
  row: i32;
  column: i32;
}

/** target += weight · (vector·∇φ), over a row of nodes. */
function addDirectional(
  target: usize,
  gradients: usize,
  row: i32,
  axes: i32,
  weight: f64,
  vector: usize,
): void {
  for (let axis = 0; axis < axes; axis++)
    addScaled(target, weight * get<f64>(vector, axis), at<f64>(gradients, axis * row), row);
}

/** Fills `trial`, a table like the cell's, with weight·D∇φ. */
@inline
function weighFluxes(batch: Batch, cell: Cell, item: i32, diffusivity: Coefficient, trial: usize): void {
  const row = padded(batch.nodesPerCell);
  const axes = batch.spaceDim;
  for (let q = 0; q < batch.points; q++) {
    const weight = get<f64>(cell.weights, q);
    const basis = at<f64>(cell.gradients, q * batch.rows * row);
    const own = at<f64>(trial, q * batch.rows * row);
    const isScalar = diffusivity.present && diffusivity.components == 1;
    const factor = f64x2.splat(isScalar ? weight * diffusivity.value(item, q) : 0);
    for (let i = 0; i < axes * row; i += 2) setPair(own, i, f64x2.mul(factor, pair(basis, i)));
    if (diffusivity.components == 1) continue;
    for (let axis = 0; axis < axes; axis++) {
      addDirectional(
        at<f64>(own, axis * row),
        basis,
        row,
        axes,
        weight,
        at<f64>(diffusivity.address(item, q), axis * batch.valueRow),
      );
    }
  }
}

/**
 * Writes weight·div(D∇φ) for each point. The flux is projected on the element's own space and differentiated
 * there (Jansen and others 1999), which needs no second derivatives and is exact for a flux in that space.
 */
function weighDivergences(
  batch: Batch,
  cell: Cell,
  projection: usize,
  trial: usize,
  divergences: usize,
): void {
  const row = padded(batch.nodesPerCell);
  const perPoint = batch.rows * row;
  const atNode = at<f64>(divergences, batch.points * row);
  clear<f64>(divergences, batch.points * row);
  for (let a = 0; a < batch.nodesPerCell; a++) {
    clear<f64>(atNode, perPoint);
    for (let q = 0; q < batch.points; q++) {
      if (get<f64>(cell.weights, q) == 0) continue;
      const share = get<f64>(projection, a * batch.points + q) / get<f64>(cell.weights, q);
      addScaled(atNode, share, at<f64>(trial, q * perPoint), batch.spaceDim * row);
    }
    for (let q = 0; q < batch.points; q++) {
      for (let axis = 0; axis < batch.spaceDim; axis++) {
        const slope = get<f64>(cell.weights, q) * get<f64>(cell.gradients, q * perPoint + axis * row + a);
        addScaled(at<f64>(divergences, q * row), slope, at<f64>(atNode, axis * row), row);
      }
    }
  }
}

/** Adds to each row of derivatives a vector's component times `values`. */
function addAlong(own: usize, row: i32, axes: i32, factor: f64, vector: usize, values: usize): void {
  for (let axis = 0; axis < axes; axis++)
    addScaled(at<f64>(own, axis * row), factor * get<f64>(vector, axis), values, row);
}

/** Completes `trial` with the terms of lower order, and with what stabilises them. */
function weighLowerTerms(
  batch: Batch,
  cell: Cell,
  item: i32,
  operator: Operator,
  trial: usize,
  work: usize,
): void {
  const row = padded(batch.nodesPerCell);
  const axes = batch.spaceDim;
  const stabilization = operator.stabilization;
  if (operator.projection) {
    const projection = batch.isVirtual ? pointsToNodes(cell, batch.polytopes.order) : operator.projection;
    weighDivergences(batch, cell, projection, trial, work);
  }
  for (let q = 0; q < batch.points; q++) {
    const weight = get<f64>(cell.weights, q);
    const basis = at<f64>(cell.gradients, q * batch.rows * row);
    const values = at<f64>(basis, batch.valueRow * row);
    const own = at<f64>(trial, q * batch.rows * row);
    const lower = at<f64>(own, batch.valueRow * row);
    const wind = operator.wind.address(item, q);
    for (let b = 0; b < row; b += 2) setPair(lower, b, f64x2.splat(0));

    if (operator.drift.present) addAlong(own, row, axes, -weight, operator.drift.address(item, q), values);
    if (operator.velocity.present)
      addDirectional(lower, basis, row, axes, weight, operator.velocity.address(item, q));
    if (stabilization == Stabilization.Upwind) addScaled(own, weight * load<f64>(wind), basis, axes * row);
    if (stabilization == Stabilization.Streamline) addAlong(own, row, axes, 1, wind, lower);
    if (operator.reaction.present) {
      const rate = weight * operator.reaction.value(item, q);
      if (operator.lumping == Lumping.Elsewhere) addAlong(own, row, axes, rate, wind, values);
      else addScaled(lower, rate, values, row);
    }
    if (stabilization == Stabilization.Supg) addAlong(own, row, axes, 1, wind, lower);
    if (operator.projection) addAlong(own, row, axes, -1, wind, at<f64>(work, q * row));
  }
}

/** local = testᵀ·trial, over the rows that `offsets` lists. Two rows and four columns stay in registers. */
@inline
function contract(test: usize, trial: usize, offsets: usize, count: i32, row: i32, local: usize): void {
  for (let a = 0; a < row; a += 2) {
    for (let b = 0; b < row; b += 4) {
      let firstLow = f64x2.splat(0),
        firstHigh = firstLow,
        secondLow = firstLow,
        secondHigh = firstLow;
      for (let k = 0; k < count; k++) {
        const left = at<f64>(test, get<i32>(offsets, k) + a);
        const right = at<f64>(trial, get<i32>(offsets, k) + b);
        const low = pair(right, 0),
          high = pair(right, 2);
        const first = twice(left, 0),
          second = twice(left, 1);
        firstLow = mulAdd(firstLow, first, low);
        firstHigh = mulAdd(firstHigh, first, high);
        secondLow = mulAdd(secondLow, second, low);
        secondHigh = mulAdd(secondHigh, second, high);
      }
      setPair(local, a * row + b, firstLow);
      setPair(local, (a + 1) * row + b, secondLow);
      if (b + 2 == row) continue;
      setPair(local, a * row + b + 2, firstHigh);
      setPair(local, (a + 1) * row + b + 2, secondHigh);
    }
  }
}

/** Where gradients are constant, the rows that they test can be summed into those of the first point. */
function sumOverPoints(batch: Batch, trial: usize, row: i32): void {
  for (let q = 1; q < batch.points; q++)
    addScaled(trial, 1, at<f64>(trial, q * batch.rows * row), batch.spaceDim * row);
}

function hasPositiveRowSums(local: usize, nodes: i32, row: i32): bool {
  for (let a = 0; a < nodes; a++) {
    let sum: f64 = 0;
    for (let b = 0; b < nodes; b++) sum += get<f64>(local, a * row + b);
    if (sum <= 0) return false;
  }
  return true;
}

function lump(local: usize, nodes: i32, row: i32, lumping: i32): void {
  let total: f64 = 0;
  let trace: f64 = 0;
  for (let a = 0; a < nodes; a++) {
    const diagonal = get<f64>(local, a * row + a);
    let sum: f64 = 0;
    for (let b = 0; b < nodes; b++) sum += get<f64>(local, a * row + b);
    clear<f64>(at<f64>(local, a * row), nodes);
    set<f64>(local, a * row + a, lumping == Lumping.RowSum ? sum : diagonal);
    total += sum;
    trace += diagonal;
  }
  if (lumping == Lumping.RowSum || trace == 0) return;
  for (let a = 0; a < nodes; a++)
    set<f64>(local, a * row + a, (get<f64>(local, a * row + a) * total) / trace);
}

/** From this many nodes on, a cell's tables outgrow the first-level cache, and are contracted in tiles. */
const FEWEST_TILED_NODES = 32;

function untiledScratch(nodes: i32, points: i32, rows: i32): i32 {
  return (points * rows + padded(nodes) + points + rows) * padded(nodes) + points * rows;
}

/** Doubles of scratch for `addOperator` and `recoverFlux`, with tables of `rows` rows for each point. */
export function operatorScratch(nodes: i32, points: i32, rows: i32): i32 {
  const tiled = nodes >= FEWEST_TILED_NODES ? tiledScratch(nodes) : 0;
  return max(SIMPLEX_WORK, untiledScratch(nodes, points, rows) + tiled);
}

function isSymmetric(operator: Operator): bool {
  const hasTensor = operator.diffusivity.present && operator.diffusivity.components > 1;
  const carries = operator.drift.present || operator.velocity.present;
  return !hasTensor && !carries && operator.stabilization == Stabilization.None;
}

/** With the reaction alone this is a mass matrix, on faces too. */
export function addOperator(begin: i32, end: i32, batch: Batch, operator: Operator, target: Target): void {
  const cell = openCell(batch);
  const row = padded(batch.nodesPerCell);
  const trial = cell.work;
  const local = at<f64>(trial, batch.points * batch.rows * row);
  const offsets = at<f64>(local, row * row);
  const work = at<f64>(offsets, batch.points * batch.rows);
  const testsValues = operator.velocity.present || operator.reaction.present;
  const testsGradients =
    operator.diffusivity.present || operator.drift.present || operator.stabilization != Stabilization.None;

  const isScalar = !changetype<usize>(target.matrix) || target.matrix.height == 1;
  const isPlain =
    (!operator.diffusivity.present || operator.diffusivity.components == 1) &&
    !operator.drift.present &&
    operator.stabilization == Stabilization.None &&
    operator.lumping == Lumping.None;
  if (isScalar && isPlain && goesStraightIn(batch, target))
    return addLinearSimplices(begin, end, batch, operator, target.matrix, cell.work);

  const isProjected = batch.isVirtual && batch.polytopes.form != Form.Fan;
  const sumsGradients = testsGradients && isProjected && batch.polytopes.order == 1;
  let count = 0;
  for (let q = 0; q < batch.points; q++) {
    for (let axis = 0; testsGradients && (q == 0 || !sumsGradients) && axis < batch.spaceDim; axis++)
      set<i32>(offsets, count++, (q * batch.rows + axis) * row);
    if (testsValues) set<i32>(offsets, count++, (q * batch.rows + batch.valueRow) * row);
  }
  copyValues(batch, cell);

  const nodes = batch.nodesPerCell;
  const isTiled = nodes >= FEWEST_TILED_NODES && !isProjected;
  const result = isTiled ? at<f64>(cell.work, untiledScratch(nodes, batch.points, batch.rows)) : local;
  const stride = isTiled ? tiledStride(nodes) : row;
  for (let item = begin; item < end; item++) {
    mapGradients(batch, cell, batch.nodesOf(item));
    if (isProjected) guardMeans(batch, cell, item, operator);
    weighFluxes(batch, cell, item, operator.diffusivity, trial);
    if (testsValues || operator.drift.present) weighLowerTerms(batch, cell, item, operator, trial, work);
    if (sumsGradients) sumOverPoints(batch, trial, row);
    if (isTiled) contractInTiles(cell.gradients, trial, offsets, count, nodes, isSymmetric(operator), result);
    else contract(cell.gradients, trial, offsets, count, row, result);
    if (isProjected) stabiliseOperator(batch, cell, item, operator, result);
    if (operator.lumping == Lumping.RowSum || operator.lumping == Lumping.Diagonal) {
      // On a polytope, a projection's integral may be negative at order 1 too.
      const keepsSums = !isProjected || hasPositiveRowSums(result, nodes, stride);
      lump(result, nodes, stride, keepsSums ? operator.lumping : Lumping.Diagonal);
    }
    if (isScalar) scatterMatrix(batch, target, item, result, stride, 1);
    else scatterEntry(batch, target.matrix, item, result, stride, operator.row, operator.column);
  }
}

/** Recovers −D∇u for one component of a field. */
export function recoverFlux(
  begin: i32,
  end: i32,
  batch: Batch,
  diffusivity: Coefficient,
  field: usize,
  size: i32,
  component: i32,
  recovery: Recovery,
): void {
  const cell = openCell(batch);
  const dim = batch.spaceDim;
  const values = cell.work;
  const fluxes = at<f64>(values, batch.nodesPerCell);
  for (let item = begin; item < end; item++) {
    const nodes = batch.nodesOf(item);
    mapGradients(batch, cell, nodes);
    gatherDifferences(batch, nodes, field, size, component, values);
    for (let q = 0; q < batch.points; q++) {
      const tensor = diffusivity.address(item, q);
      for (let axis = 0; axis < dim; axis++) set<f64>(fluxes, q * dim + axis, 0);
      for (let along = 0; along < dim; along++) {
        const slope = derivativeAt(batch, cell, q, along, values);
        if (diffusivity.components == 1) {
          set<f64>(fluxes, q * dim + along, -load<f64>(tensor) * slope);
          continue;
        }
        for (let axis = 0; axis < dim; axis++)
          increase<f64>(fluxes, q * dim + axis, -get<f64>(tensor, axis * batch.valueRow + along) * slope);
      }
    }
    spreadToNodes(batch, cell, nodes, fluxes, dim, recovery);
  }
}
