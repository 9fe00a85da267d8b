// Virtual elements of order 1 for linear elasticity: the energy of a cell's mean strain, and a stiffness against
// what that strain leaves out.

import { findPresent, Matrix } from "../linalg/matrix";
import { at, clear, get, increase, set } from "../runtime/array";
import { addScaled } from "../runtime/simd";
import { Batch, Cell, mapCell, openCell, padded, Want } from "../spaces/batch";
import { scatterMatrix, Target } from "../spaces/scatter";
import { dropMisleadingCones, hasBackwardCones } from "../spaces/virtual/backward-cones";
import { diameterOf } from "../spaces/virtual/geometry";
import { Polytope } from "../spaces/virtual/polytope";
import { stabilisation } from "../spaces/virtual/stabilisation";
import {
  addCoupled,
  Moduli,
  STIFFNESS_ENTRIES,
  stiffnessAt,
  STRESS_COMPONENTS,
  voigt,
  writeCouplings,
} from "./moduli";

/** As STABILIZATIONS in src/physics/virtual-solid.ts. */
const enum Stabilization {
  Modulus,
  Shear,
  Trace,
  InverseTrace,
}

/** Doubles of scratch: the cell's stiffness, as much room for work, and the cell's matrix. */
export function virtualElasticityScratch(nodes: i32): i32 {
  return 2 * STIFFNESS_ENTRIES + 9 * padded(nodes) * padded(nodes);
}

/** Writes Σ r rᵀ as xx, yy, zz, xy, yz, xz, for r from the mean of the corners to each of them. */
function spreadOfCorners(polytope: Polytope, spread: usize): void {
  const corners = polytope.block.corners;
  const mean = at<f64>(spread, STRESS_COMPONENTS);
  clear<f64>(spread, STRESS_COMPONENTS + 3);
  for (let a = 0; a < corners; a++) addScaled(mean, 1 / <f64>corners, polytope.position(a), 3);
  for (let a = 0; a < corners; a++) {
    const position = polytope.position(a);
    for (let i = 0; i < 3; i++) {
      const offset = get<f64>(position, i) - get<f64>(mean, i);
      for (let j = 0; j <= i; j++)
        increase<f64>(spread, voigt(i, j), offset * (get<f64>(position, j) - get<f64>(mean, j)));
    }
  }
}

/**
 * 1/tr(NᵀN), or tr((NᵀN)⁻¹)/n², where N takes the n components of a strain to the corners' displacements. The
 * eigenvalues of NᵀN are those of the spread and the means of their pairs, so its invariants give both.
 */
function inverseSpread(polytope: Polytope, choice: i32, work: usize): f64 {
  spreadOfCorners(polytope, work);
  const xx = get<f64>(work, 0),
    yy = get<f64>(work, 1),
    zz = get<f64>(work, 2);
  const xy = get<f64>(work, 3),
    yz = get<f64>(work, 4),
    xz = get<f64>(work, 5);
  const dim = polytope.block.dim;
  const first = xx + yy + zz;
  if (choice == Stabilization.Trace) return 2 / (<f64>(dim + 1) * first);
  const second = xx * yy + yy * zz + xx * zz - xy * xy - yz * yz - xz * xz;
  if (dim == 2) return (first / second + 2 / first) / 9;
  const third = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
  return (second / third + (2 * (first * first + second)) / (first * second - third)) / 36;
}

/** What multiplies the squared misfit of each component at each corner. */
export function stabilisingStiffness(polytope: Polytope, stiffness: usize, choice: i32, work: usize): f64 {
  const dim = polytope.block.dim;
  let largest: f64 = 0;
  let normals: f64 = 0;
  let shears: f64 = 0;
  for (let i = 0; i < dim; i++) {
    for (let j = 0; j <= i; j++) {
      const entry = get<f64>(stiffness, voigt(i, j) * (STRESS_COMPONENTS + 1));
      largest = max(largest, entry);
      if (i == j) normals += entry;
      else shears += 2 * entry;
    }
  }
  if (choice == Stabilization.Trace || choice == Stabilization.InverseTrace)
    return polytope.measure * (normals + shears) * inverseSpread(polytope, choice, work);
  const modulus = choice == Stabilization.Modulus ? largest : dim == 3 ? shears / 3 : shears;
  return dim == 3 ? diameterOf(polytope) * modulus : modulus;
}

/** Changes the cell's weights if they would give the stiffness, by its trace, a mean that is far from its values. */
function guardMean(batch: Batch, cell: Cell, moduli: Moduli, item: i32, work: usize): void {
  if (!hasBackwardCones(cell)) return;
  let whole: f64 = 0;
  let forward: f64 = 0;
  for (let q = 0; q < batch.points; q++) {
    stiffnessAt(moduli, item, q, work);
    let trace: f64 = 0;
    for (let i = 0; i < STRESS_COMPONENTS; i++) trace += get<f64>(work, i * (STRESS_COMPONENTS + 1));
    const part = trace * get<f64>(cell.weights, q);
    whole += part;
    forward += max(0, part);
  }
  dropMisleadingCones(cell, whole, forward);
}

function meanStiffness(batch: Batch, cell: Cell, moduli: Moduli, item: i32, mean: usize, work: usize): void {
  clear<f64>(mean, STIFFNESS_ENTRIES);
  for (let q = 0; q < batch.points; q++) {
    stiffnessAt(moduli, item, q, work);
    addScaled(mean, get<f64>(cell.weights, q) / cell.polytope.measure, work, STIFFNESS_ENTRIES);
  }
}

/** Lists the places of some nodes in the order of their numbers. A polygon that touches itself has one twice. */
function sortPlaces(nodes: usize, count: i32, places: usize): void {
  for (let a = 0; a < count; a++) {
    let rank = 0;
    const own = get<i32>(nodes, a);
    for (let b = 0; b < a; b++) rank += <i32>(get<i32>(nodes, b) <= own);
    for (let b = a + 1; b < count; b++) rank += <i32>(get<i32>(nodes, b) < own);
    set<i32>(places, rank, a);
  }
}

/**
 * Adds a cell's blocks straight to the matrix. A polyhedron has hundreds and its rows are long, so each row is
 * walked once, in order, and the cell's own matrix is never stored.
 */
@inline
function addToMatrix(cell: Cell, nodes: usize, factor: f64, matrix: Matrix, dim: i32): void {
  const polytope = cell.polytope;
  const count = polytope.block.nodes;
  const row = polytope.block.row;
  const linear = polytope.linear;
  const index = matrix.index;
  const values = matrix.values;
  const couplings = at<f64>(cell.work, STIFFNESS_ENTRIES);
  const places = at<f64>(couplings, STIFFNESS_ENTRIES);
  const misfits = stabilisation(polytope);
  sortPlaces(nodes, count, places);
  for (let a = 0; a < count; a++) {
    writeCouplings(couplings, at<f64>(linear, a), row, dim, cell.work, polytope.measure);
    let entry = matrix.first(get<i32>(nodes, a));
    for (let rank = 0; rank < count; rank++) {
      const b = get<i32>(places, rank);
      entry = findPresent(index, entry, get<i32>(nodes, b));
      const diagonal = factor * get<f64>(misfits, a * row + b);
      addCoupled(at<f64>(values, entry * dim * dim), couplings, at<f64>(linear, b), row, dim, diagonal);
    }
  }
}

/** The cell's own matrix, as `scatterMatrix` takes it. */
function cellMatrix(cell: Cell, factor: f64, dim: i32): usize {
  const polytope = cell.polytope;
  const count = polytope.block.nodes;
  const row = polytope.block.row;
  const couplings = at<f64>(cell.work, STIFFNESS_ENTRIES);
  const local = at<f64>(couplings, STIFFNESS_ENTRIES);
  const misfits = stabilisation(polytope);
  clear<f64>(local, count * row * dim * dim);
  for (let a = 0; a < count; a++) {
    writeCouplings(couplings, at<f64>(polytope.linear, a), row, dim, cell.work, polytope.measure);
    for (let b = 0; b < count; b++) {
      const diagonal = factor * get<f64>(misfits, a * row + b);
      addCoupled(
        at<f64>(local, (a * row + b) * dim * dim),
        couplings,
        at<f64>(polytope.linear, b),
        row,
        dim,
        diagonal,
      );
    }
  }
  return local;
}

export function addVirtualElasticity(
  begin: i32,
  end: i32,
  batch: Batch,
  moduli: Moduli,
  choice: i32,
  target: Target,
): void {
  const cell = openCell(batch);
  const dim = batch.dim;
  const stiffness = cell.work;
  const work = at<f64>(stiffness, STIFFNESS_ENTRIES);
  for (let item = begin; item < end; item++) {
    const nodes = batch.nodesOf(item);
    mapCell(batch, cell, nodes, Want.Weights);
    guardMean(batch, cell, moduli, item, work);
    meanStiffness(batch, cell, moduli, item, stiffness, work);
    const factor = stabilisingStiffness(cell.polytope, stiffness, choice, work);
    if (target.traces | target.cellMatrices)
      scatterMatrix(batch, target, item, cellMatrix(cell, factor, dim), padded(batch.nodesPerCell), dim);
    else if (dim == 3) addToMatrix(cell, nodes, factor, target.matrix, 3);
    else addToMatrix(cell, nodes, factor, target.matrix, 2);
  }
}
