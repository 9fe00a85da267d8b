// A hybridised mixed virtual element of order k, and the room that one thread needs for it.
//
// The element's velocity is known by its outflow F on each face, its projection w on vectors of degree k and its
// divergence. Green's formula against all polynomials of degree k + 1 ties the three together. With a multiplier φ for
// that formula, and the trace λ of the pressure on the faces, the element's equations are
//
//     j = Tφ − λ,    G·w = g + Cφ − (Bφ − Nᵀj),    F = N·w + P·j,    TᵀF − Bᵀw = ∫(source − reaction·p)·φ′.
//
// T projects on the faces' polynomials, N takes the outflow of a vector, B the moments of a gradient, G is the mass
// matrix under the inverse mobility, g and C hold gravity and convection, and P is the inverse of the stabilisation.
// The pressure p is the leading part of φ. This form needs no basis of the vectors that are no gradients.

import { at, get } from "../../runtime/array";
import { threadScratch } from "../../runtime/thread";
import { Basis, basisBytes, rowAt, termCount } from "../cells/basis";
import { Complex, Frame } from "../cells/complex";
import { PointSet } from "../cells/points";
import { Coefficient } from "../coefficient";

/** Cells of one dimension that follow one another. Written by src/spaces/mixed/elements.ts. */
@unmanaged
export class MixedBatch {
  complex: Complex;
  dim: i32;
  order: i32;
  pressureDegree: i32;
  /** Whether the stabilisation is the sum of squares of the faces' moments, and not weighted by each face's reach. */
  stabilisesMoments: i32;
  inCells: PointSet;
  /** On every slot of these cells, in order. */
  onSlots: PointSet;
  /** Of the monomials in a cell, and on a face. */
  cellPowers: usize;
  facePowers: usize;
  permeability: Coefficient;
  viscosity: Coefficient;
  /** Absent in rock. */
  aperture: Coefficient;
  source: Coefficient;
  reaction: Coefficient;
  convection: Coefficient;
  density: Coefficient;
  gravity: Coefficient;
  /** A further factor on the permeability; absent for none. */
  scaling: Coefficient;
  /** How many terms of the pressure stay unknowns of the system. */
  keptTerms: i32;
  /** For each slot of the complex, the pressure lost for a unit of outflow through a unit of its face; or 0. */
  resistances: usize;
  /** The unknowns of the system that cell c has begin at `unknowns[unknownStart[c]]`. */
  unknownStart: usize;
  unknowns: usize;
  /** Per thread: `mixedScratchBytes`. */
  scratch: usize;
}

const HEADER_BYTES: i32 = 160;

/**
 * The local unknowns are the `inner` terms of φ that are eliminated, then those that stay, then λ face by face. What
 * stays of φ is the pressure of a fracture, which is the trace on the rock's face, or one that is stored. A row
 * ends with its right side.
 */
@unmanaged
export class Element {
  batch: MixedBatch;
  /** In the batch. */
  index: i32;
  cell: i32;
  frame: Frame;
  basis: Basis;
  slots: i32;
  /** How many terms there are in φ, in the pressure, in a component of w, in all of w, and on one face. */
  terms: i32;
  pressureTerms: i32;
  componentTerms: i32;
  velocityTerms: i32;
  faceTerms: i32;
  inner: i32;
  size: i32;
  width: i32;
  /** For each term of w, a row of B over the terms of φ; one of Bφ − Nᵀj; and one of the solution of G·w = …. */
  slopes: usize;
  gradient: usize;
  velocity: usize;
  /** T, with a row over the terms of φ for each of λ. */
  traces: usize;
  /** G. */
  mass: usize;
  matrix: usize;
  /** Along the cell's axes, by rows of 3: the mobility where it is being worked on, its inverse, and its mean. */
  mobility: usize;
  resistivity: usize;
  meanMobility: usize;
  /** A row each: the values of the local unknowns, what leaves through each, and one to spare. */
  values: usize;
  outflows: usize;
  spare: usize;
  /** N and P of the current face. */
  normals: usize;
  penalty: usize;
  /** A row over the points of the cell. */
  atPoints: usize;
  faceMemory: usize;
  cellMemory: usize;


  @inline
  placeOfTerm(term: i32): i32 {
    const kept = this.terms - this.inner;
    return term < kept ? this.inner + term : term - kept;
  }


  @inline
  placeOfTrace(slot: i32, term: i32): i32 {
    return this.terms + slot * this.faceTerms + term;
  }


  @inline
  row(rows: usize, index: i32): usize {
    return rowAt(rows, index, this.width);
  }


  @inline
  get firstPoint(): i32 {
    return this.batch.inCells.first(this.index);
  }

  /** The index among the batch's slots of one of the cell's. */
  @inline
  slotIndex(slot: i32): i32 {
    return this.batch.complex.firstSlot(this.cell) + slot - this.batch.onSlots.item(0);
  }

  /** A factor on all that the cell conducts, holds and is given. */
  @inline
  thickness(point: i32): f64 {
    return this.batch.aperture.present ? this.batch.aperture.value(this.index, point) : 1;
  }


  @inline
  resistance(slot: i32): f64 {
    const resistances = this.batch.resistances;
    return resistances ? get<f64>(resistances, this.batch.complex.firstSlot(this.cell) + slot) : 0;
  }
}

/** Shares out the memory from `base` on, and returns where it ends. */
function layOut(
  element: Element,
  batch: MixedBatch,
  slots: i32,
  cellPoints: i32,
  facePoints: i32,
  base: usize,
): usize {
  const terms = termCount(batch.dim, batch.order + 1);
  const faceTerms = termCount(batch.dim - 1, batch.order);
  const velocityTerms = batch.dim * termCount(batch.dim, batch.order);
  const size = terms + slots * faceTerms;
  const width = size + 1;
  element.batch = batch;
  element.slots = slots;
  element.terms = terms;
  element.pressureTerms = termCount(batch.dim, batch.pressureDegree);
  element.componentTerms = termCount(batch.dim, batch.order);
  element.velocityTerms = velocityTerms;
  element.faceTerms = faceTerms;
  element.inner = batch.dim < batch.complex.dim ? terms - element.componentTerms : terms - batch.keptTerms;
  element.size = size;
  element.width = width;
  element.slopes = base;
  element.gradient = rowAt(element.slopes, velocityTerms, terms);
  element.velocity = rowAt(element.gradient, velocityTerms, width);
  element.traces = rowAt(element.velocity, velocityTerms, width);
  element.mass = rowAt(element.traces, slots * faceTerms, terms);
  element.matrix = rowAt(element.mass, velocityTerms, velocityTerms);
  element.mobility = rowAt(element.matrix, size, width);
  element.resistivity = at<f64>(element.mobility, 9);
  element.meanMobility = at<f64>(element.resistivity, 9);
  element.values = at<f64>(element.meanMobility, 9);
  element.outflows = at<f64>(element.values, width);
  element.spare = at<f64>(element.outflows, width);
  element.normals = at<f64>(element.spare, width + velocityTerms + 8);
  element.penalty = rowAt(element.normals, faceTerms, velocityTerms);
  element.atPoints = rowAt(element.penalty, faceTerms, faceTerms);
  element.faceMemory = rowAt(element.atPoints, 10, cellPoints);
  element.cellMemory = element.faceMemory + basisBytes(faceTerms, facePoints);
  return element.cellMemory + basisBytes(terms, cellPoints);
}

/** For the most that any cell of the batch has. `header` is room for an `Element`. */
export function mixedScratchBytes(
  batch: MixedBatch,
  slots: i32,
  cellPoints: i32,
  facePoints: i32,
  header: Element,
): i32 {
  return <i32>layOut(header, batch, slots, cellPoints, facePoints, HEADER_BYTES);
}

/** This thread's element, for one cell of the batch, with zeros in its matrices. */
export function openElement(batch: MixedBatch, index: i32): Element {
  const scratch = threadScratch(batch.scratch);
  const element = changetype<Element>(scratch);
  const cell = batch.inCells.item(index);
  const slots = batch.complex.firstSlot(cell + 1) - batch.complex.firstSlot(cell);
  element.batch = batch;
  element.index = index;
  element.cell = cell;
  element.frame = batch.complex.cellFrame(cell);
  let facePoints = 0;
  for (let slot = 0; slot < slots; slot++)
    facePoints = max(facePoints, batch.onSlots.count(element.slotIndex(slot)));
  layOut(element, batch, slots, batch.inCells.count(index), facePoints, scratch + HEADER_BYTES);
  memory.fill(element.slopes, 0, element.values - element.slopes);
  return element;
}
