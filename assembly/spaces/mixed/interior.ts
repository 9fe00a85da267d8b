// The integrals over the inside of a mixed element: B, G, gravity, convection, the source and the reaction.

import { at, clear, get, increase, set } from "../../runtime/array";
import { addScaled, dotArrays } from "../../runtime/simd";
import { loweredTerm, powerOf, rowAt } from "../cells/basis";
import { Coefficient } from "../coefficient";
import { factorGram, solveGram } from "../virtual/gram";
import { dot } from "../virtual/vector";
import { Element } from "./element";

/** B, and its place in the gradient. */
function integrateSlopes(element: Element): void {
  const basis = element.basis;
  const powers = element.batch.cellPowers;
  for (let axis = 0, v = 0; axis < element.batch.dim; axis++) {
    const factor = basis.measure / element.frame.halfWidth(axis);
    for (let b = 0; b < element.componentTerms; b++, v++) {
      const row = rowAt(element.slopes, v, element.terms);
      for (let a = 1; a < element.terms; a++) {
        const mean = get<f64>(basis.inFunctions, loweredTerm(powers, a, axis) * basis.size + b);
        set<f64>(row, a, factor * powerOf(powers, a, axis) * mean);
      }
      basis.applyTo(row, element.terms);
      for (let a = 1; a < element.terms; a++)
        set<f64>(element.row(element.gradient, v), element.placeOfTerm(a), get<f64>(row, a));
    }
  }
}

/** Fills `mobility` and `resistivity`. */
function loadMobility(element: Element, point: i32): void {
  const batch = element.batch;
  const dim = batch.dim;
  const permeability = batch.permeability.address(element.index, point);
  const scaling = batch.scaling.present ? batch.scaling.value(element.index, point) : 1;
  const factor = (scaling * element.thickness(point)) / batch.viscosity.value(element.index, point);
  clear<f64>(element.mobility, 18);
  if (batch.permeability.components == 1) {
    for (let i = 0; i < dim; i++) {
      set<f64>(element.mobility, 4 * i, factor * load<f64>(permeability));
      set<f64>(element.resistivity, 4 * i, 1 / (factor * load<f64>(permeability)));
    }
    return;
  }
  const image = element.spare;
  for (let i = 0; i < dim; i++) {
    for (let j = 0; j < 3; j++) set<f64>(image, j, dot(rowAt(permeability, j, 3), element.frame.axis(i)));
    for (let j = 0; j < dim; j++)
      set<f64>(element.mobility, 3 * i + j, factor * dot(image, element.frame.axis(j)));
    set<f64>(element.resistivity, 4 * i, 1);
  }
  for (let i = 0; i < dim * dim; i++)
    set<f64>(image, i, get<f64>(element.mobility, 3 * (i / dim) + (i % dim)));
  factorGram(image, dim);
  solveGram(image, dim, dim, element.resistivity, 3);
}

/** Adds ∫ value·(function b)·(function a), for each a below `count`, where `atPoints` has the value. */
function addMoments(element: Element, atPoints: usize, b: i32, count: i32, out: usize): void {
  const basis = element.basis;
  const product = rowAt(element.atPoints, 9, basis.points);
  for (let q = 0; q < basis.points; q++)
    set<f64>(product, q, basis.measure * get<f64>(atPoints, q) * get<f64>(basis.weightedOf(b), q));
  for (let a = 0; a < count; a++) increase<f64>(out, a, dotArrays(product, basis.valuesOf(a), basis.points));
}


@inline
function varies(coefficient: Coefficient): bool {
  return coefficient.pointStride != 0;
}

/** The lower triangle of G, and the mean mobility. Leaves a row of `atPoints` for each entry of the resistivity. */
function integrateMass(element: Element): void {
  const batch = element.batch;
  const basis = element.basis;
  const terms = element.componentTerms;
  const isUniform = !(
    varies(batch.permeability) ||
    varies(batch.viscosity) ||
    varies(batch.aperture) ||
    varies(batch.scaling)
  );
  for (let q = 0; q < basis.points; q++) {
    if (q == 0 || !isUniform) loadMobility(element, element.firstPoint + q);
    addScaled(element.meanMobility, get<f64>(basis.shares, q), element.mobility, 9);
    for (let i = 0; i < 9; i++)
      set<f64>(element.atPoints, i * basis.points + q, get<f64>(element.resistivity, i));
  }
  for (let i = 0; i < batch.dim; i++) {
    for (let j = 0; j <= i; j++) {
      const entry = rowAt(element.atPoints, 3 * i + j, basis.points);
      for (let b = 0; b < terms; b++) {
        const row = at<f64>(element.mass, (i * terms + b) * element.velocityTerms + j * terms);
        if (isUniform) set<f64>(row, b, basis.measure * load<f64>(entry));
        else addMoments(element, entry, b, i == j ? b + 1 : terms, row);
      }
    }
  }
}

/** Adds `factor` times the moments of the pressure's terms to their places in a row. */
function addPressureMoments(element: Element, atPoints: usize, b: i32, factor: f64, row: usize): void {
  clear<f64>(element.spare, element.pressureTerms);
  addMoments(element, atPoints, b, element.pressureTerms, element.spare);
  for (let a = 0; a < element.pressureTerms; a++)
    increase<f64>(row, element.placeOfTerm(a), factor * get<f64>(element.spare, a));
}

/** −C, in the rows of `velocity`. It uses up the resistivities that `integrateMass` left. */
function integrateConvection(element: Element): void {
  const batch = element.batch;
  const points = element.basis.points;
  for (let i = 0; i < batch.dim; i++) {
    const drive = rowAt(element.atPoints, 3 * i, points);
    for (let q = 0; q < points; q++) {
      const convection = batch.convection.address(element.index, element.firstPoint + q);
      let sum: f64 = 0;
      for (let j = 0; j < batch.dim; j++)
        sum += get<f64>(drive, j * points + q) * dot(convection, element.frame.axis(j));
      set<f64>(drive, q, sum * element.thickness(element.firstPoint + q));
    }
    for (let b = 0; b < element.componentTerms; b++)
      addPressureMoments(
        element,
        drive,
        b,
        -1,
        element.row(element.velocity, i * element.componentTerms + b),
      );
  }
}

/** ∫ of `atPoints` times one function. */
@inline
function momentOf(element: Element, index: i32): f64 {
  const basis = element.basis;
  return basis.measure * dotArrays(element.atPoints, basis.weightedOf(index), basis.points);
}

/** g, as the right side of `velocity`. */
function integrateGravity(element: Element): void {
  const batch = element.batch;
  for (let axis = 0, v = 0; axis < batch.dim; axis++) {
    for (let q = 0, point = element.firstPoint; q < element.basis.points; q++, point++) {
      const along = dot(batch.gravity.address(element.index, point), element.frame.axis(axis));
      set<f64>(element.atPoints, q, batch.density.value(element.index, point) * along);
    }
    for (let b = 0; b < element.componentTerms; b++, v++)
      set<f64>(element.row(element.velocity, v), element.size, momentOf(element, b));
  }
}

/** Fills `atPoints` with a rate for a unit of volume, over the cell's thickness. */
export function loadRate(element: Element, rate: Coefficient): void {
  for (let q = 0, point = element.firstPoint; q < element.basis.points; q++, point++)
    set<f64>(element.atPoints, q, element.thickness(point) * rate.value(element.index, point));
}

export function integrateInterior(element: Element): void {
  const batch = element.batch;
  integrateSlopes(element);
  integrateMass(element);
  if (batch.convection.present) integrateConvection(element);
  if (batch.gravity.present) integrateGravity(element);
  if (batch.source.present) {
    loadRate(element, batch.source);
    for (let a = 0; a < element.pressureTerms; a++)
      set<f64>(element.row(element.matrix, element.placeOfTerm(a)), element.size, momentOf(element, a));
  }
  if (batch.reaction.present) {
    loadRate(element, batch.reaction);
    for (let b = 0; b < element.pressureTerms; b++)
      addPressureMoments(
        element,
        element.atPoints,
        b,
        1,
        element.row(element.matrix, element.placeOfTerm(b)),
      );
  }
}
