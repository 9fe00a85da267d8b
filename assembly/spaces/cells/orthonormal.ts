// The orthonormal polynomials of every cell, kept for those who meet a mixed element's pressure from outside.

import { at, set } from "../../runtime/array";
import { addScaled, dotArrays } from "../../runtime/simd";
import { threadScratch } from "../../runtime/thread";
import { Coefficient } from "../coefficient";
import { cellBasis, rowAt, termsInFrame } from "./basis";
import { Complex } from "./complex";
import { PointSet } from "./points";

/** Written by src/spaces/cells/orthonormal.ts. */
@unmanaged
export class CellBases {
  complex: Complex;
  degree: i32;
  terms: i32;
  /** For each cell a lower triangle, by rows: each function in terms of the monomials. */
  coefficients: usize;
  /** The complex's origin, as a vector. */
  origin: usize;

  /** `position` is from the origin. */
  valuesAt(cell: i32, position: usize, out: usize): void {
    termsInFrame(this.complex.cellFrame(cell), this.complex.dim, this.degree, position, out);
    for (let a = this.terms - 1; a > 0; a--)
      set<f64>(out, a, dotArrays(rowAt(this.coefficients, cell * this.terms + a, this.terms), out, a + 1));
  }
}

/** `scratch` holds a basis of one degree more. */
export function findCellBases(
  begin: i32,
  end: i32,
  bases: CellBases,
  points: PointSet,
  scratch: usize,
): void {
  const complex = bases.complex;
  const terms = bases.terms;
  for (let index = begin; index < end; index++) {
    const cell = points.item(index);
    const basis = cellBasis(
      threadScratch(scratch),
      complex.cellFrame(cell),
      complex.dim,
      bases.degree,
      points,
      index,
    );
    for (let a = 0; a < terms; a++) {
      const row = rowAt(bases.coefficients, cell * terms + a, terms);
      memory.copy(row, rowAt(basis.inMonomials, a, basis.size), at<f64>(0, terms));
    }
  }
}

/** Adds the coefficients of a value's projection in each cell. `scratch` holds a double for each term. */
export function projectInCells(
  begin: i32,
  end: i32,
  bases: CellBases,
  points: PointSet,
  value: Coefficient,
  scratch: usize,
  out: usize,
): void {
  const values = threadScratch(scratch);
  for (let index = begin; index < end; index++) {
    const cell = points.item(index);
    const measure = bases.complex.cellFrame(cell).measure;
    for (let point = points.first(index); point < points.first(index + 1); point++) {
      bases.valuesAt(cell, points.position(point), values);
      const part = (points.weight(point) / measure) * value.value(index, point);
      addScaled(rowAt(out, cell, bases.terms), part, values, bases.terms);
    }
  }
}
