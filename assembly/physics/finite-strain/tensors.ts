// Tensors of 3 × 3, by rows. One that is near the identity is held less the identity, to keep the digits of a small strain.

import { at, clear, get, set } from "../../runtime/array";
import { mulAdd, pair, setPair, sumLanes } from "../../runtime/simd";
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
  set<f64>(tensor, 6, 0);
  setPair(tensor, 7, f64x2.splat(0));
  for (let i = 0; i < dim; i++) {
    let byX = f64x2.splat(0),
      byY = byX,
      byZ = byX;
    for (let a = 0; a < row; a += 2) {
      const values = pair(field, i * row + a);
      byX = mulAdd(byX, values, pair(gradients, a));
      byY = mulAdd(byY, values, pair(gradients, row + a));
      byZ = mulAdd(byZ, values, pair(gradients, 2 * row + a));
    }
    set<f64>(tensor, 3 * i, sumLanes(byX));
    set<f64>(tensor, 3 * i + 1, sumLanes(byY));
    set<f64>(tensor, 3 * i + 2, sumLanes(byZ));
  }
}

/** Of identity·I + tensor. With constant indices it is two products. */
@inline
function cofactor(tensor: usize, identity: f64, i: i32, j: i32): f64 {
  const i1 = (i + 1) % 3,
    i2 = (i + 2) % 3,
    j1 = (j + 1) % 3,
    j2 = (j + 2) % 3;
  return (
    (entry(tensor, i1, j1) + (i1 == j1 ? identity : 0)) *
      (entry(tensor, i2, j2) + (i2 == j2 ? identity : 0)) -
    (entry(tensor, i1, j2) + (i1 == j2 ? identity : 0)) * (entry(tensor, i2, j1) + (i2 == j1 ? identity : 0))
  );
}

/** What one axis gives to each of a tensor's three invariants. */
@inline
function invariantsAlong(tensor: usize, i: i32): f64 {
  return entry(tensor, i, i) + cofactor(tensor, 0, i, i) + entry(tensor, 0, i) * cofactor(tensor, 0, 0, i);
}

/** det(I + tensor) − 1, as the sum of the tensor's invariants. */
export function volumeChange(tensor: usize): f64 {
  return invariantsAlong(tensor, 0) + invariantsAlong(tensor, 1) + invariantsAlong(tensor, 2);
}


@inline
function writeInverseRow(inverse: usize, tensor: usize, scale: f64, i: i32): void {
  set<f64>(inverse, 3 * i, scale * cofactor(tensor, 1, 0, i));
  set<f64>(inverse, 3 * i + 1, scale * cofactor(tensor, 1, 1, i));
  set<f64>(inverse, 3 * i + 2, scale * cofactor(tensor, 1, 2, i));
}

/** inverse = (I + tensor)⁻¹ */
export function invertShifted(inverse: usize, tensor: usize): void {
  const scale = 1 / (1 + volumeChange(tensor));
  writeInverseRow(inverse, tensor, scale, 0);
  writeInverseRow(inverse, tensor, scale, 1);
  writeInverseRow(inverse, tensor, scale, 2);
}

/** A row of a tensor times a vector. */
@inline
export function rowTimes(tensor: usize, i: i32, x: f64, y: f64, z: f64): f64 {
  return entry(tensor, i, 0) * x + entry(tensor, i, 1) * y + entry(tensor, i, 2) * z;
}

export function multiply(product: usize, left: usize, right: usize): void {
  for (let i = 0; i < 3; i++) {
    for (let j = 0; j < 3; j++)
      set<f64>(
        product,
        3 * i + j,
        rowTimes(left, i, entry(right, 0, j), entry(right, 1, j), entry(right, 2, j)),
      );
  }
}

/** Entry k of row i of (I + tensor)·symmetric. */
@inline
function carried(symmetric: usize, tensor: usize, i: i32, k: i32): f64 {
  const x = get<f64>(symmetric, voigt(0, k)),
    y = get<f64>(symmetric, voigt(1, k)),
    z = get<f64>(symmetric, voigt(2, k));
  return get<f64>(symmetric, voigt(i, k)) + rowTimes(tensor, i, x, y, z);
}

/** The normal component along an axis, and the shear between that and the next. */
@inline
function pushAlong(out: usize, symmetric: usize, tensor: usize, i: i32): void {
  const next = (i + 1) % 3;
  const x = carried(symmetric, tensor, i, 0),
    y = carried(symmetric, tensor, i, 1),
    z = carried(symmetric, tensor, i, 2);
  set<f64>(out, i, (i == 0 ? x : i == 1 ? y : z) + rowTimes(tensor, i, x, y, z));
  set<f64>(out, 3 + i, (next == 0 ? x : next == 1 ? y : z) + rowTimes(tensor, next, x, y, z));
}

/** out = (I + tensor)·symmetric·(I + tensor)ᵀ. Both are xx, yy, zz, xy, yz, xz. */
export function pushForward(out: usize, symmetric: usize, tensor: usize): void {
  pushAlong(out, symmetric, tensor, 0);
  pushAlong(out, symmetric, tensor, 1);
  pushAlong(out, symmetric, tensor, 2);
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
