// The integrals over the faces of a mixed element: T, N and the stabilisation.

import { at, clear, get, increase, set } from "../../runtime/array";
import { addScaled } from "../../runtime/simd";
import { Basis, faceBasis, powerOf, rowAt, termsInFrame } from "../cells/basis";
import { Frame } from "../cells/complex";
import { dot } from "../virtual/vector";
import { Element } from "./element";

/** The slot's rows of T, and N. */
function integrateFace(element: Element, slot: i32, face: Basis): void {
  const batch = element.batch;
  const basis = element.basis;
  const first = batch.onSlots.first(element.slotIndex(slot));
  const traces = rowAt(element.traces, slot * face.size, element.terms);
  const terms = element.componentTerms;
  const monomials = basis.spare;
  clear<f64>(element.normals, face.size * element.velocityTerms);
  for (let q = 0; q < face.points; q++) {
    termsInFrame(element.frame, batch.dim, batch.order + 1, batch.onSlots.position(first + q), monomials);
    for (let j = 0; j < face.size; j++)
      addScaled(rowAt(traces, j, element.terms), get<f64>(face.weightedOf(j), q), monomials, element.terms);
    for (let axis = 0; axis < batch.dim; axis++) {
      const across = face.measure * dot(batch.onSlots.normal(first + q), element.frame.axis(axis));
      for (let j = 0; j < face.size; j++) {
        const row = rowAt(element.normals, j * batch.dim + axis, terms);
        addScaled(row, across * get<f64>(face.weightedOf(j), q), monomials, terms);
      }
    }
  }
  for (let j = 0; j < face.size; j++) basis.applyTo(rowAt(traces, j, element.terms), element.terms);
  for (let i = 0; i < face.size * batch.dim; i++) basis.applyTo(rowAt(element.normals, i, terms), terms);
}

/**
 * P = (k + 1)·|face|·nᵀKn/d, where d is the cell's half-width along the normal. This does not change under affine maps,
 * and at order 0 on a box whose axes are those of K it gives the two-point flux.
 */
function weighByReach(element: Element, slot: i32, face: Basis): void {
  const batch = element.batch;
  const normal = element.spare;
  batch.complex.outwardNormal(batch.complex.firstSlot(element.cell) + slot, normal);
  let mobility: f64 = 0;
  for (let i = 0; i < batch.dim; i++) {
    const along = dot(normal, element.frame.axis(i));
    for (let j = 0; j < batch.dim; j++)
      mobility += along * get<f64>(element.meanMobility, 3 * i + j) * dot(normal, element.frame.axis(j));
  }
  const weight = (<f64>(batch.order + 1) * face.measure * mobility) / element.frame.reach(batch.dim, normal);
  for (let j = 0; j < face.size; j++) set<f64>(element.penalty, j * (face.size + 1), weight);
}

/** How far a unit of one of its parameters leads on a face. Those of a warped face do not follow its frame's axes. */
function halfWidthAlong(element: Element, slot: i32, frame: Frame, face: Basis, axis: i32): f64 {
  if (element.batch.dim < 3) return frame.halfWidth(axis);
  const points = element.batch.onSlots;
  const first = points.first(element.slotIndex(slot));
  let squared: f64 = 0;
  for (let i = 0; i < 3; i++) {
    let moment: f64 = 0;
    let inertia: f64 = 0;
    for (let q = 0; q < face.points; q++) {
      const parameter = get<f64>(points.parameters(first + q), axis);
      const weighted = get<f64>(face.shares, q) * parameter;
      moment += weighted * (get<f64>(points.position(first + q), i) - get<f64>(frame.centre, i));
      inertia += weighted * parameter;
    }
    squared += (moment * moment) / (inertia * inertia);
  }
  return sqrt(squared);
}

/**
 * The inverse of |cell|/K·Σ(mean of v·n·m)², over the face's monomials m scaled by its diameter, which is taken as the
 * diagonal of the rectangle of the same inertia.
 */
function weighMoments(element: Element, slot: i32, face: Basis): void {
  const batch = element.batch;
  const frame = batch.complex.faceFrame(batch.complex.face(batch.complex.firstSlot(element.cell) + slot));
  const firstWidth = batch.order > 0 ? halfWidthAlong(element, slot, frame, face, 0) : 0;
  const secondWidth = batch.order > 0 ? halfWidthAlong(element, slot, frame, face, 1) : 0;
  let mobility: f64 = 0;
  for (let i = 0; i < batch.dim; i++) mobility += get<f64>(element.meanMobility, 4 * i) / <f64>batch.dim;
  const diameter =
    2 * sqrt(frame.halfWidth(0) * frame.halfWidth(0) + frame.halfWidth(1) * frame.halfWidth(1));
  for (let m = 0; m < face.size; m++) {
    let stretch = face.measure;
    for (let axis = 0; axis < batch.dim - 1; axis++) {
      for (let power = powerOf(batch.facePowers, m, axis); power > 0; power--)
        stretch *= diameter / (axis == 0 ? firstWidth : secondWidth);
    }
    const weight = (mobility * stretch * stretch) / element.basis.measure;
    for (let i = m; i < face.size; i++) {
      const own = weight * get<f64>(face.inMonomials, i * face.size + m);
      for (let j = m; j < face.size; j++)
        increase<f64>(
          element.penalty,
          i * face.size + j,
          own * get<f64>(face.inMonomials, j * face.size + m),
        );
    }
  }
}

/** Adds `factor` times one term of j = Tφ − λ to a row. */
function addJump(element: Element, slot: i32, term: i32, factor: f64, row: usize): void {
  const trace = rowAt(element.traces, slot * element.faceTerms + term, element.terms);
  const kept = element.terms - element.inner;
  addScaled(row, factor, at<f64>(trace, kept), element.inner);
  addScaled(at<f64>(row, element.inner), factor, trace, kept);
  increase<f64>(row, element.placeOfTrace(slot, term), -factor);
}

/** Takes Nᵀj from the gradient, and adds jᵀPj to the matrix. */
function addFace(element: Element, slot: i32): void {
  const count = element.faceTerms;
  for (let i = 0; i < count; i++) {
    const normals = rowAt(element.normals, i, element.velocityTerms);
    for (let v = 0; v < element.velocityTerms; v++)
      addJump(element, slot, i, -get<f64>(normals, v), element.row(element.gradient, v));
    const trace = rowAt(element.traces, slot * count + i, element.terms);
    for (let j = 0; j < count; j++) {
      const weight = get<f64>(element.penalty, i * count + j);
      if (weight == 0) continue;
      for (let a = 0; a < element.terms; a++)
        addJump(
          element,
          slot,
          j,
          weight * get<f64>(trace, a),
          element.row(element.matrix, element.placeOfTerm(a)),
        );
      addJump(element, slot, j, -weight, element.row(element.matrix, element.placeOfTrace(slot, i)));
    }
  }
}

export function integrateFaces(element: Element): void {
  const batch = element.batch;
  for (let slot = 0; slot < element.slots; slot++) {
    const face = faceBasis(
      element.faceMemory,
      batch.dim - 1,
      batch.order,
      batch.onSlots,
      element.slotIndex(slot),
    );
    integrateFace(element, slot, face);
    clear<f64>(element.penalty, face.size * face.size);
    if (batch.stabilisesMoments) weighMoments(element, slot, face);
    else weighByReach(element, slot, face);
    addFace(element, slot);
  }
}
