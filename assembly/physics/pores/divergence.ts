// A solid's cells as a pore pressure meets them: ∫ biot·q·div v for each of a cell's polynomials q, and its mean moduli.

import { Matrix } from "../../linalg/matrix";
import { at, clear, get, increase, set, sortIntegers } from "../../runtime/array";
import { addScaled, dotArrays } from "../../runtime/simd";
import { Batch, mapGradients, openCell, padded, ROWS } from "../../spaces/batch";
import { CellBases } from "../../spaces/cells/orthonormal";
import { Coefficient } from "../../spaces/coefficient";
import { setVector, VECTOR } from "../../spaces/virtual/vector";
import { Moduli, STIFFNESS_ENTRIES, stiffnessAt, STRESS_COMPONENTS } from "../moduli";

/** The places in a cell's record, which begins with its centroid; as `ROCK` in src/physics/poroelasticity/pores.ts. */
const MEASURE: i32 = 3;
const BIOT: i32 = 4;
const BULK: i32 = 5;
const CONFINED: i32 = 6;
const RECORD: i32 = 7;

/** The polynomials of the pressure over one batch. Written by src/physics/poroelasticity/pores.ts. */
@unmanaged
export class PressureTerms {
  count: i32;
  /** The mesh's cell at each place of the block. */
  cells: usize;
  /** Of the batch's points. */
  positions: usize;
  /** With more than one term: the polynomials, and which of them each cell of the mesh has, or −1 for a constant. */
  bases: CellBases;
  basisOfCell: usize;

  /** `out` has room for a vector after the values. */
  valuesAt(batch: Batch, item: i32, point: i32, out: usize): void {
    clear<f64>(out, this.count);
    set<f64>(out, 0, 1);
    const own = this.count > 1 ? get<i32>(this.basisOfCell, get<i32>(this.cells, batch.placeOf(item))) : -1;
    if (own < 0) return;
    const position = at<f64>(out, this.count);
    setVector(position, 0, 0, 0);
    for (let axis = 0; axis < batch.dim; axis++) {
      const coordinate = get<f64>(this.positions, (item * batch.points + point) * batch.dim + axis);
      set<f64>(position, axis, coordinate - get<f64>(this.bases.origin, axis));
    }
    this.bases.valuesAt(own, position, out);
  }
}

export function poreScratch(terms: i32): i32 {
  return STIFFNESS_ENTRIES + terms + VECTOR;
}

/** The moduli of a strain that is the same along all of the mesh's axes, and the mean of those along one alone. */
function addModuli(record: usize, stiffness: usize, dim: i32, weight: f64): void {
  for (let i = 0; i < dim; i++) {
    for (let j = 0; j < dim; j++)
      increase<f64>(record, BULK, (weight * get<f64>(stiffness, i * STRESS_COMPONENTS + j)) / (dim * dim));
    increase<f64>(record, CONFINED, (weight * get<f64>(stiffness, i * (STRESS_COMPONENTS + 1))) / dim);
  }
}

/** `matrix` has a row for each term of each cell, as long as the cell has nodes. This fills its columns too. */
export function integratePores(
  begin: i32,
  end: i32,
  batch: Batch,
  terms: PressureTerms,
  moduli: Moduli,
  biot: Coefficient,
  matrix: Matrix,
  records: usize,
): void {
  const cell = openCell(batch);
  const dim = batch.dim;
  const count = batch.nodesPerCell;
  const stiffness = cell.work;
  const values = at<f64>(stiffness, STIFFNESS_ENTRIES);
  for (let item = begin; item < end; item++) {
    const nodes = batch.nodesOf(item);
    const own = get<i32>(terms.cells, batch.placeOf(item));
    const firstRow = own * terms.count;
    for (let term = 0; term < terms.count; term++) {
      const columns = at<i32>(matrix.index, matrix.first(firstRow + term));
      memory.copy(columns, nodes, at<i32>(0, count));
      sortIntegers(columns, count);
    }

    const record = at<f64>(records, RECORD * own);
    mapGradients(batch, cell, nodes);
    for (let q = 0; q < batch.points; q++) {
      const weight = get<f64>(cell.weights, q);
      const coupled = weight * biot.value(item, q);
      addScaled(record, weight, at<f64>(terms.positions, (item * batch.points + q) * dim), dim);
      increase<f64>(record, MEASURE, weight);
      increase<f64>(record, BIOT, coupled);
      stiffnessAt(moduli, item, q, stiffness);
      addModuli(record, stiffness, dim, weight);

      terms.valuesAt(batch, item, q, values);
      const gradients = at<f64>(cell.gradients, q * ROWS * padded(count));
      for (let a = 0; a < count; a++) {
        const entry = matrix.find(firstRow, get<i32>(nodes, a));
        for (let term = 0; term < terms.count; term++) {
          const block = matrix.block<f64>(entry + term * count);
          for (let axis = 0; axis < dim; axis++)
            increase<f64>(
              block,
              axis,
              coupled * get<f64>(values, term) * get<f64>(gradients, axis * padded(count) + a),
            );
        }
      }
    }
    for (let i = 0; i < RECORD; i++)
      if (i != MEASURE) set<f64>(record, i, get<f64>(record, i) / get<f64>(record, MEASURE));
  }
}

/** From the coefficients of each cell's terms to a value at each point of the batch. */
export function pressureAtPoints(
  begin: i32,
  end: i32,
  batch: Batch,
  terms: PressureTerms,
  coefficients: usize,
  out: usize,
): void {
  const values = openCell(batch).work;
  for (let item = begin; item < end; item++) {
    const own = at<f64>(coefficients, get<i32>(terms.cells, batch.placeOf(item)) * terms.count);
    for (let q = 0; q < batch.points; q++) {
      terms.valuesAt(batch, item, q, values);
      set<f64>(out, item * batch.points + q, dotArrays(own, values, terms.count));
    }
  }
}
