// Exact integrals over what two cells of different meshes have in common. Each simplex of one is cut by the sides of
// each simplex of the other.

import { at, get, set } from "../../runtime/array";
import { addScaled } from "../../runtime/simd";
import { threadScratch } from "../../runtime/thread";
import { RULE_STRIDE } from "../virtual/polytope";
import { accumulate, cross, dot, setVector, subtract, VECTOR, vectorAt } from "../virtual/vector";
import { rowAt } from "./basis";
import { CellBases } from "./orthonormal";
import { listCell, listedSimplex, measureOf } from "./simplices";

/** A vertex of a piece: its position, and then its barycentric coordinates in the simplex that cuts it. */
const VERTEX: i32 = 2 * VECTOR;
const PIECE: i32 = 4 * VERTEX;
/** Each of four sides cuts at most four edges. */
const MOST_CUTS: i32 = 16;
/** A barycentric coordinate below this is put down to round-off. */
const ON_SIDE: f64 = 1e-10;
const SPARE_VECTORS: i32 = 4;

/** Written by src/spaces/cells/overlap.ts. */
@unmanaged
class Overlaps {
  /** Cell i of `own` may meet the cells `candidates[start[i]]` up to `candidates[start[i + 1]]` of `other`. */
  own: CellBases;
  other: CellBases;
  start: usize;
  candidates: usize;
  /** From a position in the own complex to the same in the other. */
  shift: usize;
  rulePoints: i32;
  rule: usize;
  /** For each candidate, a row for each own term: its products with the other's terms, and then with the own. */
  integrals: usize;
  /** Per thread: `overlapScratchBytes`. */
  scratch: usize;
}

export function overlapScratchBytes(terms: i32): i32 {
  return 8 * (SPARE_VECTORS * VECTOR + PIECE * (MOST_CUTS + 1) + 2 * terms);
}


@inline
function coordinateOf(piece: usize, vertex: i32, side: i32): usize {
  return at<f64>(piece, vertex * VERTEX + VECTOR + side);
}

function integratePiece(job: Overlaps, cell: i32, pair: i32, piece: usize, measure: f64): void {
  const position = threadScratch(job.scratch);
  const values = at<f64>(position, SPARE_VECTORS * VECTOR + PIECE * (MOST_CUTS + 1));
  const ownValues = at<f64>(values, job.other.terms);
  const width = job.other.terms + job.own.terms;
  for (let q = 0; q < job.rulePoints; q++) {
    const point = rowAt(job.rule, q, RULE_STRIDE);
    setVector(position, 0, 0, 0);
    for (let a = 0; a <= job.own.complex.dim; a++)
      accumulate(position, get<f64>(point, a), rowAt(piece, a, VERTEX));
    job.other.valuesAt(get<i32>(job.candidates, pair), position, values);
    subtract(position, position, job.shift);
    job.own.valuesAt(cell, position, ownValues);
    const weight = measure * get<f64>(point, RULE_STRIDE - 1);
    for (let b = 0; b < job.own.terms; b++)
      addScaled(
        rowAt(job.integrals, pair * job.own.terms + b, width),
        weight * get<f64>(ownValues, b),
        values,
        width,
      );
  }
}

/** Integrates over the part of a piece where its coordinates from `side` on are positive. Its parts follow it in memory. */
function clip(job: Overlaps, cell: i32, pair: i32, piece: usize, measure: f64, side: i32): void {
  const dim = job.own.complex.dim;
  if (side > dim) return integratePiece(job, cell, pair, piece, measure);
  let inside = -1;
  let outside = -1;
  for (let a = 0; a <= dim; a++) {
    if (load<f64>(coordinateOf(piece, a, side)) > ON_SIDE) inside = a;
    if (load<f64>(coordinateOf(piece, a, side)) < -ON_SIDE) outside = a;
  }
  if (outside < 0) return clip(job, cell, pair, piece, measure, side + 1);
  if (inside < 0) return;

  const height = load<f64>(coordinateOf(piece, inside, side));
  const share = height / (height - load<f64>(coordinateOf(piece, outside, side)));
  const part = at<f64>(piece, PIECE);
  for (let half = 0; half < 2; half++) {
    const moved = half ? inside : outside;
    memory.copy(part, piece, at<f64>(0, PIECE));
    for (let i = 0; i < VERTEX; i++) {
      const from = get<f64>(piece, inside * VERTEX + i);
      set<f64>(part, moved * VERTEX + i, from + share * (get<f64>(piece, outside * VERTEX + i) - from));
    }
    store<f64>(coordinateOf(part, moved, side), 0);
    clip(job, cell, pair, part, measure * (half ? 1 - share : share), side);
  }
}

/** Writes the coordinates of a piece's vertices in a simplex. Returns false as soon as all lie beyond one side. */
function locateVertices(piece: usize, simplex: usize, dim: i32, spare: usize): bool {
  const normal = vectorAt(spare, 1);
  for (let side = 0; side <= dim; side++) {
    const base = vectorAt(simplex, (side + 1) % (dim + 1));
    subtract(spare, vectorAt(simplex, (side + 2) % (dim + 1)), base);
    if (dim == 3) subtract(normal, vectorAt(simplex, (side + 3) % (dim + 1)), base);
    else setVector(normal, 0, 0, 1);
    cross(normal, spare, normal);
    subtract(spare, vectorAt(simplex, side), base);
    const height = dot(spare, normal);
    let highest: f64 = 0;
    for (let a = 0; a <= dim; a++) {
      subtract(spare, rowAt(piece, a, VERTEX), base);
      store<f64>(coordinateOf(piece, a, side), dot(spare, normal) / height);
      highest = max(highest, load<f64>(coordinateOf(piece, a, side)));
    }
    if (!(highest > ON_SIDE)) return false;
  }
  return true;
}

export function integrateOverlaps(begin: i32, end: i32, job: Overlaps): void {
  const own = job.own.complex;
  const other = job.other.complex;
  const spare = threadScratch(job.scratch);
  const piece = vectorAt(spare, SPARE_VECTORS);
  for (let cell = begin; cell < end; cell++) {
    const simplices = listCell(own, cell);
    for (let pair = get<i32>(job.start, cell); pair < get<i32>(job.start, cell + 1); pair++) {
      const candidate = get<i32>(job.candidates, pair);
      for (let j = listCell(other, candidate) - 1; j >= 0; j--) {
        const cutter = listedSimplex(other, j);
        if (abs(measureOf(cutter)) < ON_SIDE * other.cellFrame(candidate).measure) continue;
        for (let i = 0; i < simplices; i++) {
          const simplex = listedSimplex(own, i);
          for (let a = 0; a <= own.dim; a++) {
            memory.copy(rowAt(piece, a, VERTEX), vectorAt(simplex, a), at<f64>(0, VECTOR));
            accumulate(rowAt(piece, a, VERTEX), 1, job.shift);
          }
          if (locateVertices(piece, cutter, own.dim, spare))
            clip(job, cell, pair, piece, Math.sign(measureOf(cutter)) * measureOf(simplex), 0);
        }
      }
    }
  }
}
