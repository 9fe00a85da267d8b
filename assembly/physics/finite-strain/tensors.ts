// Tensors of 3 × 3, by rows. One that is near the identity is held less the identity, to keep the digits of a small strain.

import { at, clear, get, increase, set } from "../../runtime/array";
import { dotArrays } from "../../runtime/simd";
import { Batch, padded } from "../../spaces/batch";
import { gatherDifferences } from "../../spaces/recovery";
import { voigt } from "../moduli";

export const TENSOR: i32 = 9;


@inline
export function entry(tensor: usize, i: i32, j: i32): f64 {
  return get<f64>(tensor, 3 * i + j);
}

/** An entry of I + tensor. */
@inline
export function shiftedEntry(tensor: usize, i: i32, j: i32): f64 {
  return entry(tensor, i, j) + <f64>(i == j);
}

/** The two axes of a component among xx, yy, zz, xy, yz, xz. */
@inline
export function firstAxis(component: i32): i32 {
  return component < 3 ? component : component - 3;
}


@inline
export function secondAxis(component: i32): i32 {
  return component < 3 ? component : component == 5 ? 0 : component - 2;
}

/** Writes a row over the nodes for each of three axes, less the value at the first node. */
export function gatherDisplacement(batch: Batch, nodes: usize, displacement: usize, rows: usize): void {
  const row = padded(batch.nodesPerCell);
  clear<f64>(rows, 3 * row);
  for (let i = 0; i < batch.spaceDim; i++)
    gatherDifferences(batch, nodes, displacement, batch.spaceDim, i, at<f64>(rows, i * row));
}

/** The gradient of a vector field, from a row over the nodes for each of its components and for each derivative. */
export function writeGradient(tensor: usize, field: usize, gradients: usize, nodes: i32, dim: i32): void {
  const row = padded(nodes);
  for (let i = 0; i < 3; i++) {
    for (let j = 0; j < 3; j++) {
      const isInMesh = i < dim && j < dim;
      set<f64>(
        tensor,
        3 * i + j,
        isInMesh ? dotArrays(at<f64>(field, i * row), at<f64>(gradients, j * row), row) : 0,
      );
    }
  }
}

/** det(I + tensor) − 1, as the sum of the tensor's invariants. */
export function volumeChange(tensor: usize): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < 3; i++) {
    const j = i == 2 ? 0 : i + 1;
    const k = 3 - i - j;
    const minor = entry(tensor, j, j) * entry(tensor, k, k) - entry(tensor, j, k) * entry(tensor, k, j);
    const alongFirstRow =
      entry(tensor, 1, j) * entry(tensor, 2, k) - entry(tensor, 1, k) * entry(tensor, 2, j);
    sum += entry(tensor, i, i) + minor + entry(tensor, 0, i) * alongFirstRow;
  }
  return sum;
}

/** inverse = (I + tensor)⁻¹ */
export function invertShifted(inverse: usize, tensor: usize): void {
  const scale = 1 / (1 + volumeChange(tensor));
  for (let i = 0; i < 3; i++) {
    const i1 = i == 2 ? 0 : i + 1;
    const i2 = 3 - i - i1;
    for (let j = 0; j < 3; j++) {
      const j1 = j == 2 ? 0 : j + 1;
      const j2 = 3 - j - j1;
      const cofactor =
        shiftedEntry(tensor, i1, j1) * shiftedEntry(tensor, i2, j2) -
        shiftedEntry(tensor, i1, j2) * shiftedEntry(tensor, i2, j1);
      set<f64>(inverse, 3 * j + i, scale * cofactor);
    }
  }
}

export function multiply(product: usize, left: usize, right: usize): void {
  for (let i = 0; i < 3; i++) {
    for (let j = 0; j < 3; j++) {
      let sum: f64 = 0;
      for (let k = 0; k < 3; k++) sum += entry(left, i, k) * entry(right, k, j);
      set<f64>(product, 3 * i + j, sum);
    }
  }
}

/** out = (I + tensor)·symmetric·(I + tensor)ᵀ. Both are xx, yy, zz, xy, yz, xz. */
export function pushForward(out: usize, symmetric: usize, tensor: usize): void {
  for (let component = 0; component < 6; component++) {
    set<f64>(out, component, 0);
    for (let k = 0; k < 3; k++) {
      let sum: f64 = 0;
      for (let l = 0; l < 3; l++)
        sum += get<f64>(symmetric, voigt(k, l)) * shiftedEntry(tensor, secondAxis(component), l);
      increase<f64>(out, component, shiftedEntry(tensor, firstAxis(component), k) * sum);
    }
  }
}

/** Replaces each node's vector v, in a row for each axis, by (identity·I + tensor)·v, or by that with the transpose. */
export function transformRows(rows: usize, nodes: i32, identity: f64, tensor: usize, transposed: bool): void {
  const row = padded(nodes);
  const down = transposed ? 1 : 3;
  const across = transposed ? 3 : 1;
  for (let a = 0; a < nodes; a++) {
    const x = get<f64>(rows, a);
    const y = get<f64>(rows, row + a);
    const z = get<f64>(rows, 2 * row + a);
    for (let i = 0; i < 3; i++) {
      const own = at<f64>(tensor, i * down);
      const product = get<f64>(own, 0) * x + get<f64>(own, across) * y + get<f64>(own, 2 * across) * z;
      set<f64>(rows, i * row + a, identity * get<f64>(rows, i * row + a) + product);
    }
  }
}
