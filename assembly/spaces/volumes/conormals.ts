// One-sided fluxes for the nonlinear two-point scheme (Le Potier 2005): a face's conormal as a combination, with no
// negative weight if that can be had, of the ways from its cell to at most three places where the pressure is known.

import { get, set } from "../../runtime/array";
import { threadScratch } from "../../runtime/thread";
import { accumulate, dot, normalise, scale, subtract, vectorAt } from "../virtual/vector";
import { invertTriad, startTriad } from "./triad";
import { HALF_BYTES, halfOf, INFLOW, INNER, inSeries, PRESSURE, Volumes } from "./volumes";

/** Terms for each slot, and the face of one that is not used. */
export const TERMS: i32 = 3;
const UNUSED: i32 = -1;

/** What a negative weight costs against a positive one, and one on a face with an inflow, whose pressure is not known. */
const NEGATIVE_COST: f64 = 1e3;
const INFLOW_COST: f64 = 1e6;
/** Directions span too little below this determinant, and a weight is round-off below this part of the conormal. */
const FLAT: f64 = 1e-10;
const NEGLIGIBLE: f64 = 1e-10;

/** What a cell knows of one of its faces. Its two vectors follow. */
@unmanaged
class Way {
  /** For a pressure of gradient g, the pressure beyond the face is the cell's plus length·g·direction. */
  length: f64;
  /** Of the best combination so far for this face's flux. */
  cost: f64;
  face: i32;
  /** Whether the face lets nothing through, so that g·direction is zero. */
  isSealed: i32;
  isFed: i32;


  @inline
  get direction(): usize {
    return changetype<usize>(this) + 32;
  }

  /** Times the face's area. */
  @inline
  get conormal(): usize {
    return vectorAt(this.direction, 1);
  }
}

const WAY_BYTES: i32 = 96;
const SPARE_BYTES: i32 = 2 * HALF_BYTES + 6 * 32;

export function conormalScratchBytes(mostFaces: i32): i32 {
  return SPARE_BYTES + mostFaces * WAY_BYTES;
}


@inline
function wayAt(memory: usize, index: i32): Way {
  return changetype<Way>(memory + <usize>(SPARE_BYTES + index * WAY_BYTES));
}

/**
 * The way is exact for a pressure that is linear on each side of the face, whatever the jump in mobility. A multiplier
 * is a resistance in series. Returns the face's two-point transmissibility.
 */
function findWay(volumes: Volumes, cell: i32, face: i32, multiplier: f64, memory: usize, way: Way): f64 {
  const side = volumes.sideOf(face, cell);
  const kind = volumes.kind(face);
  const own = halfOf(volumes, face, side, memory, 0);
  let conductance = kind == INNER || kind == PRESSURE ? own.conductance : 0;
  scale(way.direction, 1, own.arm);
  if (kind == INNER && conductance > 0) {
    const other = halfOf(volumes, face, 1 - side, memory, 1);
    conductance = inSeries(conductance, other.conductance);
    const beyond = other.depth / dot(other.conormal, other.normal);
    subtract(way.direction, own.arm, other.arm);
    accumulate(way.direction, beyond, own.conormal);
    accumulate(way.direction, beyond, other.conormal);
  }
  const transmissibility = multiplier * conductance;
  way.isSealed = <i32>!(transmissibility > 0);
  if (way.isSealed) scale(way.direction, 1, own.conductance > 0 ? own.conormal : own.normal);
  else accumulate(way.direction, volumes.area(face) * (1 / transmissibility - 1 / conductance), own.conormal);
  way.length = normalise(way.direction);
  way.cost = Infinity;
  way.face = face;
  way.isFed = <i32>(kind == INFLOW);
  scale(way.conormal, volumes.area(face), own.conormal);
  return transmissibility;
}

/** Offers the combination of three ways, or of as many as there are dimensions, to each of a cell's faces. */
function offer(
  memory: usize,
  dim: i32,
  count: i32,
  chosen: v128,
  firstSlot: i32,
  faces: usize,
  weights: usize,
): void {
  const rows = memory + 2 * HALF_BYTES;
  const duals = vectorAt(rows, 3);
  // The halves are no longer needed, so their place holds the choice.
  v128.store(memory, chosen);
  startTriad(rows, dim);
  for (let i = 0; i < dim; i++) scale(vectorAt(rows, i), 1, wayAt(memory, get<i32>(memory, i)).direction);
  if (!(abs(invertTriad(rows, duals)) > FLAT)) return;

  for (let index = 0; index < count; index++) {
    const own = wayAt(memory, index);
    if (own.isSealed) continue;
    const least = NEGLIGIBLE * sqrt(dot(own.conormal, own.conormal));
    let cost: f64 = 0;
    for (let i = 0; i < dim; i++) {
      const part = dot(vectorAt(duals, i), own.conormal);
      if (abs(part) <= least) continue;
      cost +=
        abs(part) * (wayAt(memory, get<i32>(memory, i)).isFed ? INFLOW_COST : part < 0 ? NEGATIVE_COST : 1);
    }
    if (!(cost < own.cost)) continue;
    own.cost = cost;
    for (let i = 0; i < dim; i++) {
      const way = wayAt(memory, get<i32>(memory, i));
      const part = dot(vectorAt(duals, i), own.conormal);
      const term = TERMS * (firstSlot + index) + i;
      set<i32>(faces, term, way.isSealed || abs(part) <= least ? UNUSED : way.face);
      set<f64>(weights, term, part / way.length);
    }
  }
}

/**
 * For each slot, the terms of its outflow Σ weight·(the cell's pressure − that beyond a face). `multipliers` has a
 * factor for each face. A cell whose ways span too little keeps its two-point fluxes.
 */
export function splitConormals(
  begin: i32,
  end: i32,
  volumes: Volumes,
  multipliers: usize,
  scratch: usize,
  faces: usize,
  weights: usize,
): void {
  const complex = volumes.complex;
  const dim = complex.dim;
  const memory = threadScratch(scratch);
  for (let cell = begin; cell < end; cell++) {
    const first = complex.firstSlot(cell);
    const count = complex.firstSlot(cell + 1) - first;
    for (let index = 0; index < count; index++) {
      const face = complex.face(first + index);
      const way = wayAt(memory, index);
      const term = TERMS * (first + index);
      set<f64>(weights, term, findWay(volumes, cell, face, get<f64>(multipliers, face), memory, way));
      for (let i = 0; i < TERMS; i++) set<i32>(faces, term + i, i > 0 || way.isSealed ? UNUSED : face);
    }
    for (let i = 0; i < count; i++) {
      for (let j = i + 1; j < (dim > 1 ? count : i + 2); j++) {
        for (let k = j + 1; k < (dim > 2 ? count : j + 2); k++)
          offer(memory, dim, count, i32x4(i, j, k, 0), first, faces, weights);
      }
    }
  }
}
