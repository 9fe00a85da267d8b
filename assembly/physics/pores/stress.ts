// A stress that is known at the points, times a scalar. One with a single component is the same in all directions.

import { at, get, increase, set } from "../../runtime/array";
import { Batch, mapGradients, openCell, padded, ROWS } from "../../spaces/batch";
import { Coefficient } from "../../spaces/coefficient";
import { Recovery, spreadToNodes } from "../../spaces/recovery";
import { voigt } from "../moduli";


@inline
function factorAt(factor: Coefficient, item: i32, point: i32): f64 {
  return factor.present ? factor.value(item, point) : 1;
}

/** vector += sign·∫ factor·stress : ∇v */
export function addStressLoad(
  begin: i32,
  end: i32,
  batch: Batch,
  stress: Coefficient,
  factor: Coefficient,
  sign: f64,
  vector: usize,
): void {
  const cell = openCell(batch);
  const dim = batch.dim;
  const row = padded(batch.nodesPerCell);
  const isIsotropic = stress.components == 1;
  for (let item = begin; item < end; item++) {
    const nodes = batch.nodesOf(item);
    mapGradients(batch, cell, nodes);
    for (let q = 0; q < batch.points; q++) {
      const weight = sign * get<f64>(cell.weights, q) * factorAt(factor, item, q);
      for (let i = 0; i < dim; i++) {
        for (let j = 0; j < dim; j++) {
          if (isIsotropic && i != j) continue;
          const part = weight * get<f64>(stress.address(item, q), isIsotropic ? 0 : voigt(i, j));
          const gradients = at<f64>(cell.gradients, (q * ROWS + j) * row);
          for (let a = 0; a < batch.nodesPerCell; a++)
            increase<f64>(vector, get<i32>(nodes, a) * dim + i, part * get<f64>(gradients, a));
        }
      }
    }
  }
}

/** Needs room for the stress at all points of a cell. */
export function recoverGivenStress(
  begin: i32,
  end: i32,
  batch: Batch,
  stress: Coefficient,
  factor: Coefficient,
  recovery: Recovery,
): void {
  const cell = openCell(batch);
  const components = stress.components;
  for (let item = begin; item < end; item++) {
    const nodes = batch.nodesOf(item);
    mapGradients(batch, cell, nodes);
    for (let q = 0; q < batch.points; q++) {
      for (let i = 0; i < components; i++)
        set<f64>(
          cell.work,
          q * components + i,
          factorAt(factor, item, q) * get<f64>(stress.address(item, q), i),
        );
    }
    spreadToNodes(batch, cell, nodes, cell.work, components, recovery);
  }
}
