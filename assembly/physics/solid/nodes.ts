// Between the vectors of a solid and a cell's own rows over its nodes.

import { clear, get, increase, set } from "../../runtime/array";
import { Batch, padded } from "../../spaces/batch";
import { SolidPass } from "./block";

/** Differences from the first node keep their digits under a large translation. */
export function gatherIncrements(batch: Batch, nodes: usize, pass: SolidPass, increments: usize): void {
  const row = padded(batch.nodesPerCell);
  clear<f64>(increments, 3 * row);
  for (let axis = 0; axis < batch.dim; axis++) {
    let first: f64 = 0;
    for (let a = 0; a < batch.nodesPerCell; a++) {
      const unknown = get<i32>(nodes, a) * batch.dim + axis;
      const increment = get<f64>(pass.displacement, unknown) - get<f64>(pass.committed, unknown);
      if (a == 0) first = increment;
      set<f64>(increments, axis * row + a, increment - first);
    }
  }
}

export function scatterForces(batch: Batch, nodes: usize, own: usize, forces: usize): void {
  const dim = batch.dim;
  const row = padded(batch.nodesPerCell);
  for (let a = 0; a < batch.nodesPerCell; a++) {
    for (let i = 0; i < dim; i++)
      increase<f64>(forces, get<i32>(nodes, a) * dim + i, get<f64>(own, i * row + a));
  }
}
