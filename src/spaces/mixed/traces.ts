/** The unknowns of a hybridised method: the coefficients of the pressure's polynomial on each face. */
import { SparseMatrix } from "../../linalg/matrix.js";
import type { Hints, Subspace } from "../../linalg/system.js";
import type { Precision } from "../../linalg/vectors.js";
import type { Arena, I32 } from "../../runtime/arena.js";
import { type CellComplex, faceDimension, FRAME, numbersFrom } from "../cells/complex.js";
import { termCount } from "../cells/polynomials.js";
import { orderByLocality } from "../ordering.js";
import { matrixOfItems } from "../pattern.js";

export type Ordering = "locality" | "input";

/** The centroids of some faces, from the complex's origin. */
export function faceCentroids(
  { faceFrames, mesh: { spaceDim } }: CellComplex,
  faces: Int32Array,
): Float64Array {
  const [frames, centroids] = [faceFrames.view, new Float64Array(faces.length * spaceDim)];
  for (let i = 0; i < faces.length; i++)
    for (let axis = 0; axis < spaceDim; axis++)
      centroids[i * spaceDim + axis] = frames[FRAME.size * faces[i] + axis];
  return centroids;
}

export class Traces {
  readonly count: number = 0;
  /** The first unknown of each face, which is the mean. The face's others follow it. */
  readonly firstOf: Int32Array;
  /** Those of each cell: its own or of the face that it lies on, if it has any, and then of its slots. */
  readonly cellStart: I32;
  readonly cellUnknowns: I32;
  /** The faces in the order of their unknowns. */
  readonly faces: Int32Array;
  /** By the dimension of a face. */
  private readonly terms: number[];

  constructor(
    readonly complex: CellComplex,
    readonly order: number,
    ordering: Ordering,
    /** How many terms of each cell's own pressure are unknowns too. Those of all cells come before the faces'. */
    readonly cellTerms = 0,
  ) {
    const { arena, faceCount, cellCount, meshCells, slotStart, faceOfSlot, hostFaces } = complex;
    this.terms = [0, 1, 2].map((dim) => termCount(dim, order));
    const all = numbersFrom(0, faceCount);
    const byLocality = (scratch: Arena): Int32Array =>
      orderByLocality(
        scratch,
        scratch.f64(faceCentroids(complex, all)),
        complex.mesh.spaceDim,
        all,
      ).toArray();
    this.faces = ordering === "input" ? all : arena.scope(byLocality);
    this.firstOf = new Int32Array(faceCount);
    this.count = cellTerms * meshCells;
    for (const face of this.faces) {
      this.firstOf[face] = this.count;
      this.count += this.termsOn(face);
    }

    let total = cellTerms * meshCells + hostFaces.length * this.terms[complex.mesh.dim - 1];
    for (let slot = 0; slot < faceOfSlot.length; slot++) total += this.termsOn(faceOfSlot[slot]);
    [this.cellStart, this.cellUnknowns] = [arena.i32(cellCount + 1), arena.i32(total)];
    const [start, unknowns] = [this.cellStart.view, this.cellUnknowns.view];
    let next = 0;
    const list = (face: number): void => {
      for (let j = 0, terms = this.termsOn(face); j < terms; j++) unknowns[next++] = this.firstOf[face] + j;
    };
    for (let cell = 0; cell < cellCount; cell++) {
      if (cell >= meshCells) list(hostFaces[cell - meshCells]);
      else for (let j = 0; j < cellTerms; j++) unknowns[next++] = cellTerms * cell + j;
      for (let slot = slotStart[cell]; slot < slotStart[cell + 1]; slot++) list(faceOfSlot[slot]);
      start[cell + 1] = next;
    }
  }

  termsOn(face: number): number {
    return this.terms[faceDimension(this.complex, face)];
  }

  emptyMatrix(arena: Arena): SparseMatrix {
    const items = { count: this.complex.cellCount, start: this.cellStart, nodes: this.cellUnknowns };
    return matrixOfItems(arena, this.count, 1, () => items);
  }

  /**
   * For a system in which the faces with a flag are fixed, and the means of the `pinned` ones. Above order 0, the means
   * are a subspace for multigrid.
   */
  hints(isHeld: Uint8Array, pinned: readonly number[]): Hints & { fixed: Uint8Array } {
    const { complex, faces, firstOf } = this;
    const fixed = this.flagsOf(isHeld);
    for (const face of pinned) fixed[firstOf[face]] = 1;
    const means = faces.map((face) => firstOf[face]);
    const positions = (): Coordinates => ({
      dim: complex.mesh.spaceDim,
      values: faceCentroids(complex, faces),
    });
    return hintsOfMeans(fixed, means, complex.mesh.dim, positions);
  }

  /** From a flag for each face to one for each unknown. */
  flagsOf(ofFaces: Uint8Array): Uint8Array {
    const flags = new Uint8Array(this.count);
    for (let face = 0; face < ofFaces.length; face++)
      if (ofFaces[face])
        flags.fill(ofFaces[face], this.firstOf[face], this.firstOf[face] + this.termsOn(face));
    return flags;
  }
}

interface Coordinates {
  readonly dim: number;
  readonly values: Float64Array;
}

function injection(
  arena: Arena,
  precision: Precision,
  fixed: Uint8Array,
  means: Int32Array,
): Subspace["prolongation"] {
  const start = arena.i32(fixed.length + 1);
  const counts = start.view;
  for (const unknown of means) counts[unknown + 1] = 1;
  const shape = { rows: fixed.length, columns: means.length, height: 1, width: 1 };
  const matrix = SparseMatrix.fromCounts(arena, shape, start, precision);
  const [index, values] = [matrix.index.view, matrix.values.view];
  means.forEach((unknown, place) => {
    index[place] = place;
    values[place] = 1 - fixed[unknown];
  });
  return matrix;
}

/** For the coefficients of a pressure, of which the `means` ascend. If there are others, those are a subspace. */
export function hintsOfMeans(
  fixed: Uint8Array,
  means: Int32Array,
  dim: number,
  positionsOfMeans: () => Coordinates,
): Hints & { fixed: Uint8Array } {
  const isFixed = new Uint8Array(means.length);
  for (let i = 0; i < means.length; i++) isFixed[i] = fixed[means[i]];
  const ofMeans = {
    dim,
    fixed: isFixed,
    modes(arena) {
      const values = arena.f64(isFixed.length);
      for (let i = 0, { view } = values; i < view.length; i++) view[i] = 1 - isFixed[i];
      return { count: 1, values };
    },
    coordinates(arena) {
      const positions = positionsOfMeans();
      return { ...positions, values: arena.f64(positions.values) };
    },
  } satisfies Hints;
  if (fixed.length === means.length) return ofMeans;

  const constant = new Float64Array(fixed.length);
  for (const unknown of means) constant[unknown] = 1 - fixed[unknown];
  return {
    dim,
    fixed,
    modes: (arena) => ({ count: 1, values: arena.f64(constant) }),
    subspace: (arena, precision) => ({
      prolongation: injection(arena, precision, fixed, means),
      hints: ofMeans,
    }),
  };
}
