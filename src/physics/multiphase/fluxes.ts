/** What a scheme for the flow between cells offers, and the pattern that it gives the Jacobian. */
import { SparseMatrix, squareShape } from "../../linalg/matrix.js";
import type { Halo } from "../../linalg/ranks/halo.js";
import type { Arena, F64, I32 } from "../../runtime/arena.js";
import { badInput } from "../../runtime/errors.js";
import { FaceKind, NO_CELL, Volumes } from "../../spaces/volumes/volumes.js";
import type { Boundaries } from "./boundaries.js";
import { NO_ROW, type Rock } from "./rock.js";
import type { State } from "./state.js";

/** What the fluxes are built on. */
export interface Layout {
  readonly arena: Arena;
  readonly rock: Rock;
  readonly state: State;
  readonly boundaries: Boundaries;
  /** The row of the fluid outside the first open face. */
  readonly firstOutside: number;
  /** Pairs of rows that the wells couple. */
  readonly wellPairs: readonly number[];
  /** On several ranks, over the Jacobian's rows. */
  readonly halo?: Halo;
}

export interface Fluxes {
  readonly jacobian: SparseMatrix;
  /** After `add`: for each open face and component, the rate of surface volume that leaves. */
  readonly outflows: F64;
  /** With 1 or 9 components for each cell of the mesh, and the multipliers by face. */
  conduct(permeability: Float64Array, multipliers: ReadonlyMap<number, number>): void;
  /** Called with the state at the start of each step. */
  begin?(): void;
  /** Adds to the residual and to the diagonal blocks, and writes all other blocks between cells. */
  add(balances: I32, length: number): void;
}

/** A matrix of zeros with a diagonal, and with an entry both ways for each of some pairs of rows. */
export function patternOf(
  arena: Arena,
  rows: number,
  size: number,
  lists: readonly ArrayLike<number>[],
): SparseMatrix {
  const ends = new Int32Array(rows + 1).fill(1, 1);
  for (const pairs of lists) for (let i = 0; i < pairs.length; i++) ends[pairs[i] + 1]++;
  for (let row = 0; row < rows; row++) ends[row + 1] += ends[row];
  const columns = new Int32Array(ends[rows]);
  for (let row = 0; row < rows; row++) columns[ends[row]++] = row;
  for (const pairs of lists) for (let i = 0; i < pairs.length; i++) columns[ends[pairs[i]]++] = pairs[i ^ 1];

  const start = new Int32Array(rows + 1);
  let count = 0;
  for (let row = 0; row < rows; row++) {
    const first = row > 0 ? ends[row - 1] : 0;
    columns.subarray(first, ends[row]).sort();
    for (let i = first; i < ends[row]; i++)
      if (count === start[row] || columns[i] !== columns[count - 1]) columns[count++] = columns[i];
    start[row + 1] = count;
  }
  const index = arena.i32(columns.subarray(0, count));
  return new SparseMatrix(
    arena,
    squareShape(rows, size),
    arena.i32(start),
    index,
    arena.f64(count * size * size),
  );
}

/** The faces between two cells with pores, and the rows at the sides of each. */
export function innerFaces({ complex, rowOfCell }: Rock): { faces: Int32Array; pairs: Int32Array } {
  const { faceSlotStart, faceSlots, cellOfSlot, meshFaces } = complex;
  const [faces, pairs] = [new Int32Array(meshFaces), new Int32Array(2 * meshFaces)];
  let count = 0;
  for (let face = 0; face < meshFaces; face++) {
    const first = faceSlotStart[face];
    const sides = faceSlotStart[face + 1] - first;
    if (sides > 2) throw badInput(`${sides} cells share a face, so they overlap. Mend the mesh.`, ["mesh"]);
    if (sides < 2) continue;
    pairs[2 * count] = rowOfCell[cellOfSlot[faceSlots[first]]];
    pairs[2 * count + 1] = rowOfCell[cellOfSlot[faceSlots[first + 1]]];
    if (pairs[2 * count] !== NO_ROW && pairs[2 * count + 1] !== NO_ROW) faces[count++] = face;
  }
  return { faces: faces.slice(0, count), pairs: pairs.slice(0, 2 * count) };
}

/** The cells as finite volumes that conduct by their permeability. A face of a cell with no pores is sealed. */
export function volumesOf(
  arena: Arena,
  { rock, boundaries }: Layout,
  inner: Int32Array,
  permeability: Float64Array,
): Volumes {
  const kinds = new Uint8Array(rock.complex.meshFaces).fill(FaceKind.sealed);
  for (const face of inner) kinds[face] = FaceKind.inner;
  for (const face of boundaries.fed) kinds[face] = FaceKind.inflow;
  for (const { face } of boundaries.open) kinds[face] = FaceKind.pressure;
  return new Volumes(arena, rock.complex, { kinds, mobility: permeability });
}

/** The side of an open face at which its cell lies. */
export function wetSide({ rowOfCell }: Rock, sides: Int32Array, face: number): number {
  return sides[2 * face + 1] !== NO_CELL && rowOfCell[sides[2 * face]] === NO_ROW ? 1 : 0;
}
