// What finite strain adds between a solid and its pores. Their volume changes by det F − 1 where small strain has
// div u, and the forces of their pressure are the derivative of its work on that volume.

import { at, clear, get, increase } from "../../runtime/array";
import { addScaled, dotArrays } from "../../runtime/simd";
import { Batch, mapGradients, openCell, padded, ROWS } from "../../spaces/batch";
import { Coefficient } from "../../spaces/coefficient";
import { scatterMatrix, Target } from "../../spaces/scatter";
import { VECTOR } from "../../spaces/virtual/vector";
import {
  entry,
  gatherDisplacement,
  invertShifted,
  TENSOR,
  transformRows,
  volumeChange,
  writeGradient,
} from "../finite-strain/tensors";
import { scatterForces } from "../solid/nodes";
import { PressureTerms } from "./divergence";

/** Written by src/physics/poroelasticity/swelling.ts. */
@unmanaged
class Swelling {
  terms: PressureTerms;
  biot: Coefficient;
  /** The pressure is the sum of the initial one, which may be absent, and of its change in each cell's terms. */
  initial: Coefficient;
  changes: usize;
  displacement: usize;
  /** What it adds to, each of which may be 0: the volumes of each cell's terms, the forces, and their derivative. */
  volumes: usize;
  forces: usize;
  target: Target;
}

export function swellingScratch(nodes: i32, terms: i32): i32 {
  const row = padded(nodes);
  return 2 * TENSOR + terms + VECTOR + 9 * row * (row + 1);
}

/** The second derivative of det F is det F times g_a ⊗ g_b − g_b ⊗ g_a, for gradients g by the deformed position. */
function addVolumeCurvature(local: usize, weight: f64, gradients: usize, nodes: i32, dim: i32): void {
  const row = padded(nodes);
  for (let i = 1; i < dim; i++) {
    for (let j = 0; j < i; j++) {
      for (let a = 0; a < nodes; a++) {
        const first = weight * get<f64>(gradients, i * row + a);
        const second = weight * get<f64>(gradients, j * row + a);
        for (let b = 0; b < nodes; b++) {
          const block = at<f64>(local, (a * row + b) * dim * dim);
          const value = first * get<f64>(gradients, j * row + b) - second * get<f64>(gradients, i * row + b);
          increase<f64>(block, j * dim + i, value);
          increase<f64>(block, i * dim + j, -value);
        }
      }
    }
  }
}

/** Adds `factor` times what the volumes, the forces or their derivative have beyond those of small strain. */
export function addSwelling(begin: i32, end: i32, batch: Batch, swelling: Swelling, factor: f64): void {
  const cell = openCell(batch);
  const dim = batch.dim;
  const count = batch.nodesPerCell;
  const row = padded(count);
  const terms = swelling.terms;
  const wantsMatrix = changetype<usize>(swelling.target) != 0;
  const gradient = cell.work;
  const inverse = at<f64>(gradient, TENSOR);
  const values = at<f64>(inverse, TENSOR);
  const displacement = at<f64>(values, terms.count + VECTOR);
  const forces = at<f64>(displacement, 3 * row);
  const local = at<f64>(forces, 3 * row);
  for (let item = begin; item < end; item++) {
    const nodes = batch.nodesOf(item);
    const first = get<i32>(terms.cells, batch.placeOf(item)) * terms.count;
    mapGradients(batch, cell, nodes);
    gatherDisplacement(batch, nodes, swelling.displacement, displacement);
    clear<f64>(forces, 3 * row);
    if (wantsMatrix) clear<f64>(local, dim * dim * row * row);
    for (let q = 0; q < batch.points; q++) {
      const gradients = at<f64>(cell.gradients, q * ROWS * row);
      const weight = factor * get<f64>(cell.weights, q) * swelling.biot.value(item, q);
      writeGradient(gradient, displacement, gradients, count, dim);
      terms.valuesAt(batch, item, q, values);
      const change = volumeChange(gradient);
      if (swelling.volumes) {
        const divergence = entry(gradient, 0, 0) + entry(gradient, 1, 1) + entry(gradient, 2, 2);
        addScaled(at<f64>(swelling.volumes, first), weight * (change - divergence), values, terms.count);
        continue;
      }
      const initial = swelling.initial.present ? swelling.initial.value(item, q) : 0;
      const load = weight * (initial + dotArrays(at<f64>(swelling.changes, first), values, terms.count));
      addScaled(forces, -load, gradients, dim * row);
      invertShifted(inverse, gradient);
      transformRows(gradients, count, 0, inverse, true);
      addScaled(forces, load * (1 + change), gradients, dim * row);
      if (wantsMatrix) addVolumeCurvature(local, load * (1 + change), gradients, count, dim);
    }
    if (swelling.forces) scatterForces(batch, nodes, forces, swelling.forces);
    if (wantsMatrix) scatterMatrix(batch, swelling.target, item, local, row, dim);
  }
}
