// The error of a nodal field against a known function.

import { at, get, increase, set } from "../runtime/array";
import { dotArrays } from "../runtime/simd";
import { Batch, mapGradients, openCell } from "./batch";
import { Coefficient } from "./coefficient";
import { derivativeAt, gatherDifferences } from "./recovery";

/** Writes, for each node, the change from the first node of a linear function with this gradient. */
function linearAtNodes(batch: Batch, nodes: usize, gradient: usize, row: usize): void {
  const dim = batch.spaceDim;
  const origin = at<f64>(batch.coordinates, get<i32>(nodes, 0) * dim);
  for (let a = 0; a < batch.nodesPerCell; a++) {
    const point = at<f64>(batch.coordinates, get<i32>(nodes, a) * dim);
    let sum: f64 = 0;
    for (let axis = 0; axis < dim; axis++)
      sum += get<f64>(gradient, axis) * (get<f64>(point, axis) - get<f64>(origin, axis));
    set<f64>(row, a, sum);
  }
}

/**
 * Adds ∫e² and ∫|∇e|² of one component to the pair of `sums` for this chunk. On a curve or a surface only
 * the part of `gradient` along it counts. `skipped` flags items, or is 0. Scratch: 2 doubles a node.
 */
export function addSquaredErrors(
  begin: i32,
  end: i32,
  batch: Batch,
  exact: Coefficient,
  gradient: Coefficient,
  field: usize,
  size: i32,
  component: i32,
  skipped: usize,
  sums: usize,
): void {
  const cell = openCell(batch);
  const differences = cell.work;
  const linear = at<f64>(differences, batch.nodesPerCell);
  const embedded = batch.dim < batch.spaceDim;
  const own = at<f64>(sums, 2 * (begin >> batch.shift));
  for (let item = begin; item < end; item++) {
    if (skipped != 0 && get<u8>(skipped, item) != 0) continue;
    const nodes = batch.nodesOf(item);
    mapGradients(batch, cell, nodes);
    gatherDifferences(batch, nodes, field, size, component, differences);
    const first = get<f64>(field, get<i32>(nodes, 0) * size + component);
    for (let q = 0; q < batch.points; q++) {
      const weight = get<f64>(cell.weights, q);
      const error =
        first + dotArrays(cell.valuesAt(batch, q), differences, batch.nodesPerCell) - exact.value(item, q);
      increase<f64>(own, 0, weight * error * error);
      if (embedded) linearAtNodes(batch, nodes, gradient.address(item, q), linear);
      for (let axis = 0; axis < batch.spaceDim; axis++) {
        const wanted = embedded
          ? derivativeAt(batch, cell, q, axis, linear)
          : get<f64>(gradient.address(item, q), axis);
        const slopeError = derivativeAt(batch, cell, q, axis, differences) - wanted;
        increase<f64>(own, 1, weight * slopeError * slopeError);
      }
    }
  }
}
