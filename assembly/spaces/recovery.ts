// From values at quadrature points to a field at the nodes: each cell extrapolates to its own nodes, and
// a node takes the mean over its cells, weighted by their measure.

import { at, get, increase, set } from "../runtime/array";
import { addScaled, dotArrays } from "../runtime/simd";
import { Batch, Cell, padded } from "./batch";
import { pointsToNodes } from "./virtual/map";


@unmanaged
export class Recovery {
  /** For each node of a cell, the weight of each point's value. Polytopes find their own. */
  extrapolation: usize;
  /** For each node: the weighted sums, the sum of the weights, and ∫φ. */
  sums: usize;
  weights: usize;
  integrals: usize;
  /** Unless 0, what each cell of the block extrapolates, in the order of its nodes. */
  byCell: usize;
}

/** Copies one component of a nodal field at a cell's nodes, less its value at the first, which no gradient sees. */
export function gatherDifferences(
  batch: Batch,
  nodes: usize,
  field: usize,
  size: i32,
  component: i32,
  row: usize,
): void {
  const first = get<f64>(field, get<i32>(nodes, 0) * size + component);
  for (let a = 0; a < batch.nodesPerCell; a++)
    set<f64>(row, a, get<f64>(field, get<i32>(nodes, a) * size + component) - first);
}

/** The derivative along an axis, at a point, of the function with the nodal values in `row`. */
export function derivativeAt(batch: Batch, cell: Cell, point: i32, axis: i32, row: usize): f64 {
  return dotArrays(
    at<f64>(cell.gradients, (point * batch.rows + axis) * padded(batch.nodesPerCell)),
    row,
    batch.nodesPerCell,
  );
}

/** `atPoints` holds `components` values for each point. */
export function spreadToNodes(
  batch: Batch,
  cell: Cell,
  nodes: usize,
  atPoints: usize,
  components: i32,
  recovery: Recovery,
): void {
  const extrapolation = batch.isVirtual
    ? pointsToNodes(cell, batch.polytopes.order - 1)
    : recovery.extrapolation;
  let measure: f64 = 0;
  for (let q = 0; q < batch.points; q++) measure += get<f64>(cell.weights, q);
  for (let a = 0; a < batch.nodesPerCell; a++) {
    const node = get<i32>(nodes, a);
    const own = at<f64>(recovery.byCell, (<i32>((nodes - batch.nodes) >> 2) + a) * components);
    const sums = at<f64>(recovery.sums, node * components);
    let integral: f64 = 0;
    for (let q = 0; q < batch.points; q++) {
      const share = measure * get<f64>(extrapolation, a * batch.points + q);
      addScaled(sums, share, at<f64>(atPoints, q * components), components);
      if (recovery.byCell) addScaled(own, share / measure, at<f64>(atPoints, q * components), components);
      integral += get<f64>(cell.weights, q) * get<f64>(cell.valuesAt(batch, q), a);
    }
    increase<f64>(recovery.weights, node, measure);
    increase<f64>(recovery.integrals, node, integral);
  }
}

export function averageAtNodes(begin: i32, end: i32, sums: usize, weights: usize, components: i32): void {
  for (let node = begin; node < end; node++) {
    const weight = get<f64>(weights, node);
    for (let i = node * components; weight != 0 && i < (node + 1) * components; i++)
      set<f64>(sums, i, get<f64>(sums, i) / weight);
  }
}
