// Integrals over the faces of a fault, kept apart for each node of each face: ∫ φ·f.

import { at, get, increase, set } from "../../runtime/array";
import { addScaled } from "../../runtime/simd";
import { Batch, mapCell, openCell, Want } from "../../spaces/batch";
import { Coefficient } from "../../spaces/coefficient";
import { Moduli, stiffnessAt, STRESS_COMPONENTS, voigt } from "../moduli";

/** What f is; as `Integrand` in src/physics/faults/faces.ts. */
const enum Integrand {
  /** A scalar coefficient. */
  Value,
  /** σ·n of a stress coefficient, which may be a scalar. */
  Traction,
  /** From `Moduli`: the stiffness against a strain across the face, and the mean one against a shear along it. */
  Moduli,
}

/** Every integrand is stored with this many components. */
const WIDTH: i32 = 3;

function writeTraction(stress: usize, normal: usize, out: usize): void {
  for (let i = 0; i < WIDTH; i++) {
    for (let j = 0; j < WIDTH; j++)
      increase<f64>(out, i, get<f64>(stress, voigt(i, j)) * get<f64>(normal, j));
  }
}

/** Both come from the acoustic tensor, Qᵢₖ = nⱼ Cᵢⱼₖₗ nₗ. */
function writeModuli(stiffness: usize, normal: usize, dim: i32, out: usize): void {
  let across: f64 = 0;
  let trace: f64 = 0;
  for (let ij = 0; ij < dim * dim; ij++) {
    const i = ij / dim;
    const row = at<f64>(stiffness, voigt(i, ij % dim) * STRESS_COMPONENTS);
    for (let kl = 0; kl < dim * dim; kl++) {
      const k = kl / dim;
      const entry =
        get<f64>(normal, ij % dim) * get<f64>(row, voigt(k, kl % dim)) * get<f64>(normal, kl % dim);
      across += get<f64>(normal, i) * entry * get<f64>(normal, k);
      if (i == k) trace += entry;
    }
  }
  set<f64>(out, 0, across);
  set<f64>(out, 1, (trace - across) / <f64>(dim - 1));
}

/** Adds to `out`, by the faces' places in their block. `factor` may be 0. Scratch: WIDTH doubles and a 6 × 6 matrix. */
export function integrateAtFaceNodes(
  begin: i32,
  end: i32,
  batch: Batch,
  integrand: i32,
  source: usize,
  factor: Coefficient,
  out: usize,
): void {
  const cell = openCell(batch);
  const value = cell.work;
  const stiffness = at<f64>(value, WIDTH);
  const coefficient = changetype<Coefficient>(source);
  for (let item = begin; item < end; item++) {
    mapCell(batch, cell, batch.nodesOf(item), Want.Normals);
    const sums = at<f64>(out, batch.placeOf(item) * batch.nodesPerCell * WIDTH);
    for (let q = 0; q < batch.points; q++) {
      const normal = at<f64>(cell.normals, 4 * q);
      memory.fill(value, 0, WIDTH << 3);
      if (integrand == Integrand.Value) {
        set<f64>(value, 0, coefficient.value(item, q));
      } else if (integrand == Integrand.Traction && coefficient.components == 1) {
        addScaled(value, coefficient.value(item, q), normal, WIDTH);
      } else if (integrand == Integrand.Traction) {
        writeTraction(coefficient.address(item, q), normal, value);
      } else {
        stiffnessAt(changetype<Moduli>(source), item, q, stiffness);
        writeModuli(stiffness, normal, batch.spaceDim, value);
      }
      const measure = get<f64>(cell.weights, q) * (changetype<usize>(factor) ? factor.value(item, q) : 1);
      for (let a = 0; a < batch.nodesPerCell; a++) {
        const weight = measure * get<f64>(cell.valuesAt(batch, q), a);
        for (let i = 0; i < WIDTH; i++) increase<f64>(sums, a * WIDTH + i, weight * get<f64>(value, i));
      }
    }
  }
}
