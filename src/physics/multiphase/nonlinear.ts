/** Nonlinear two-point fluxes, which are consistent for any permeability on any mesh. */
import type { SparseMatrix } from "../../linalg/matrix.js";
import type { F64, I32 } from "../../runtime/arena.js";
import { slotsOfFace } from "../../spaces/cells/complex.js";
import { type Fluxes, innerFaces, type Layout, patternOf, volumesOf } from "./fluxes.js";
import { CELLS_PER_CHUNK } from "./state.js";

/** As in assembly/spaces/volumes/conormals.ts. */
const TERMS = 3;
const NONE = -1;

/** A side is a face through which a row's cell may exchange fluid. */
interface Sides {
  /** Row r has those from `start[r]` up to `start[r + 1]`. */
  readonly start: Int32Array;
  readonly slots: Int32Array;
  /** The row beyond each, and the same face as that row has it, or `NONE` at an open face. */
  readonly beyond: Int32Array;
  readonly opposites: Int32Array;
}

function sidesOf({ rock, boundaries, firstOutside }: Layout, inner: Int32Array): Sides {
  const { complex, cells, rowOfCell } = rock;
  const { slotStart, faceOfSlot, cellOfSlot } = complex;
  const outside = new Map(boundaries.open.map(({ face }, place) => [face, firstOutside + place]));
  const partners = new Int32Array(faceOfSlot.length).fill(NONE);
  for (const face of inner) {
    const [one, other] = slotsOfFace(complex, face);
    [partners[one], partners[other]] = [other, one];
  }
  const [start, sideOfSlot] = [new Int32Array(cells.length + 1), new Int32Array(faceOfSlot.length)];
  const listed: number[] = [];
  cells.forEach((cell, row) => {
    for (let slot = slotStart[cell]; slot < slotStart[cell + 1]; slot++)
      if (partners[slot] !== NONE || outside.has(faceOfSlot[slot])) sideOfSlot[slot] = listed.push(slot) - 1;
    start[row + 1] = listed.length;
  });
  const slots = Int32Array.from(listed);
  return {
    start,
    slots,
    beyond: slots.map((slot) => outside.get(faceOfSlot[slot]) ?? rowOfCell[cellOfSlot[partners[slot]]]),
    opposites: slots.map((slot) => (partners[slot] === NONE ? NONE : sideOfSlot[partners[slot]])),
  };
}

/** Any two neighbours of a cell may meet in a flux, whatever the permeability becomes. */
function neighbourPairs({ start, beyond, opposites }: Sides): number[] {
  const pairs: number[] = [];
  for (let row = 0; row + 1 < start.length; row++) {
    for (let one = start[row]; one < start[row + 1]; one++) {
      for (let other = start[row]; other < one; other++)
        if (opposites[one] !== NONE && opposites[other] !== NONE) pairs.push(beyond[one], beyond[other]);
    }
  }
  return pairs;
}

export class NonlinearFluxes implements Fluxes {
  readonly jacobian: SparseMatrix;
  readonly outflows: F64;
  private readonly inner: Int32Array;
  private readonly sides: Sides;
  private readonly rows: I32;
  private readonly weights: F64;
  /** `Stencils` of assembly/physics/multiphase/nonlinear.ts. */
  private readonly handle: I32;

  constructor(private readonly layout: Layout) {
    const { arena, rock, state, boundaries, firstOutside, wellPairs } = layout;
    const { faces, pairs } = innerFaces(rock);
    this.inner = faces;
    const { start, slots, beyond, opposites } = (this.sides = sidesOf(layout, faces));
    this.jacobian = patternOf(arena, firstOutside, state.size, [
      pairs,
      neighbourPairs(this.sides),
      wellPairs,
    ]);
    [this.rows, this.weights] = [arena.i32(TERMS * slots.length), arena.f64(TERMS * slots.length)];
    this.outflows = arena.f64(boundaries.open.length * state.size);
    this.handle = arena.struct(
      ...[start, beyond, opposites].map((array) => arena.i32(array)),
      this.rows,
      this.weights,
      arena.u8(TERMS * slots.length),
      firstOutside,
      this.outflows,
      arena.perThread(arena.runtime.kernels.nonlinearScratchBytes()),
    );
  }

  conduct(permeability: Float64Array, multipliers: ReadonlyMap<number, number>): void {
    const { slotStart, faceOfSlot } = this.layout.rock.complex;
    const { start, slots, beyond } = this.sides;
    this.layout.arena.scope((scratch) => {
      const { runtime } = scratch;
      const volumes = volumesOf(scratch, this.layout, this.inner, permeability);
      const factors = scratch.f64(Float64Array.from(volumes.kinds, (_, face) => multipliers.get(face) ?? 1));
      const mostFaces = slotStart.reduce((most, end, i) => Math.max(most, end - (slotStart[i - 1] ?? 0)), 0);
      const work = scratch.perThread(runtime.kernels.conormalScratchBytes(mostFaces));
      const found = {
        faces: scratch.i32(TERMS * faceOfSlot.length),
        weights: scratch.f64(TERMS * faceOfSlot.length),
      };
      runtime.parallel(
        "splitConormals",
        volumes.cells,
        CELLS_PER_CHUNK,
        volumes.handle,
        factors,
        work,
        found.faces,
        found.weights,
      );

      const [faces, foundWeights, rows, weights] = [found.faces, found.weights, this.rows, this.weights].map(
        ({ view }) => view,
      );
      const rowBeyond = new Int32Array(volumes.faces);
      for (let row = 0; row + 1 < start.length; row++) {
        for (let side = start[row]; side < start[row + 1]; side++)
          rowBeyond[faceOfSlot[slots[side]]] = beyond[side];
        for (let term = TERMS * start[row]; term < TERMS * start[row + 1]; term++) {
          const source = TERMS * slots[Math.floor(term / TERMS)] + (term % TERMS);
          rows[term] = faces[source] === NONE ? NONE : rowBeyond[faces[source]];
          weights[term] = foundWeights[source];
        }
      }
    });
  }

  begin(): void {
    const { arena, state } = this.layout;
    arena.runtime.parallel("blockStillPhases", state.cells, CELLS_PER_CHUNK, state.handle, this.handle);
  }

  add(balances: I32, length: number): void {
    const { arena, state } = this.layout;
    this.outflows.view.fill(0);
    arena.runtime.parallel("addNonlinearFluxes", state.cells, CELLS_PER_CHUNK, balances, this.handle, length);
  }
}
