// Loads: ∫ factor·density·(φ + wind·∇φ) over cells or faces.

import { at, get, increase, set } from "../runtime/array";
import { mulAdd, pair } from "../runtime/simd";
import { Batch, Cell, mapCell, mapGradients, openCell, padded, ROWS, VALUES, Want } from "./batch";
import { Coefficient } from "./coefficient";
import { CORNERS, isLinearSimplex, writeGradients } from "./linear-simplex";

/** Written by src/spaces/load.ts. */
@unmanaged
class Load {
  density: Coefficient;
  /** A scalar; may be absent. */
  factor: Coefficient;
  /** May be absent. */
  wind: Coefficient;
  /** Unless 0, the density is a scalar times this sign times the face's normal. */
  normalSign: i32;
  /** The load's components, and the first of them among the `size` unknowns of a node. */
  components: i32;
  first: i32;
  size: i32;
}

function windDerivative(batch: Batch, cell: Cell, wind: usize, point: i32, node: i32): f64 {
  const row = padded(batch.nodesPerCell);
  let sum: f64 = 0;
  for (let axis = 0; axis < batch.spaceDim; axis++) {
    sum += get<f64>(wind, axis) * get<f64>(cell.gradients, (point * batch.rows + axis) * row + node);
  }
  return sum;
}

/** A scalar density on linear simplices, for two corners at once. */
@inline
function addScalarLoads(begin: i32, end: i32, batch: Batch, term: Load, vector: usize, dim: i32): void {
  const gradients = openCell(batch).gradients;
  const density = term.density;
  const points = batch.points;
  const weights = batch.weights;
  const basisValues = at<f64>(batch.basis, VALUES * CORNERS);
  const size = term.size;
  const target = at<f64>(vector, term.first);
  for (let item = begin; item < end; item++) {
    let low = f64x2.splat(0);
    let high = low;
    for (let q = 0; q < points; q++) {
      const weighted = f64x2.splat(get<f64>(weights, q) * density.value(item, q));
      low = mulAdd(low, weighted, pair(basisValues, q * ROWS * CORNERS));
      high = mulAdd(high, weighted, pair(basisValues, q * ROWS * CORNERS + 2));
    }
    const nodes = batch.nodesOf(item);
    const determinant = abs(writeGradients(batch, nodes, gradients, dim));
    increase<f64>(target, get<i32>(nodes, 0) * size, determinant * f64x2.extract_lane(low, 0));
    increase<f64>(target, get<i32>(nodes, 1) * size, determinant * f64x2.extract_lane(low, 1));
    increase<f64>(target, get<i32>(nodes, 2) * size, determinant * f64x2.extract_lane(high, 0));
    if (dim == 3) increase<f64>(target, get<i32>(nodes, 3) * size, determinant * f64x2.extract_lane(high, 1));
  }
}

/** Scratch: `components` doubles a point. */
export function addLoad(begin: i32, end: i32, batch: Batch, term: Load, vector: usize): void {
  const cell = openCell(batch);
  const weighted = cell.work;
  const components = term.components;
  const hasWind = term.wind.present;
  if (components == 1 && !hasWind && !term.factor.present && isLinearSimplex(batch)) {
    if (batch.dim == 3) addScalarLoads(begin, end, batch, term, vector, 3);
    else addScalarLoads(begin, end, batch, term, vector, 2);
    return;
  }
  for (let item = begin; item < end; item++) {
    const nodes = batch.nodesOf(item);
    if (hasWind || batch.spaceDim > 3) mapGradients(batch, cell, nodes);
    else mapCell(batch, cell, nodes, term.normalSign ? Want.Normals : Want.Weights);
    for (let q = 0; q < batch.points; q++) {
      const weight = get<f64>(cell.weights, q) * (term.factor.present ? term.factor.value(item, q) : 1);
      const given = term.density.address(item, q);
      for (let i = 0; i < components; i++) {
        const value = term.normalSign
          ? <f64>term.normalSign * load<f64>(given) * get<f64>(cell.normals, 4 * q + i)
          : get<f64>(given, i);
        set<f64>(weighted, q * components + i, weight * value);
      }
    }
    for (let a = 0; a < batch.nodesPerCell; a++) {
      const target = at<f64>(vector, get<i32>(nodes, a) * term.size + term.first);
      if (components == 1 && !hasWind) {
        let sum: f64 = 0;
        for (let q = 0; q < batch.points; q++)
          sum += get<f64>(cell.valuesAt(batch, q), a) * get<f64>(weighted, q);
        increase<f64>(target, 0, sum);
        continue;
      }
      for (let q = 0; q < batch.points; q++) {
        let test = get<f64>(cell.valuesAt(batch, q), a);
        if (hasWind) test += windDerivative(batch, cell, term.wind.address(item, q), q, a);
        for (let i = 0; i < components; i++)
          increase<f64>(target, i, test * get<f64>(weighted, q * components + i));
      }
    }
  }
}
