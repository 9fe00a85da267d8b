import type { Arena, I32 } from "../../runtime/arena.js";
import { longestRowOf, SparseMatrix, squareShape } from "../matrix.js";
import { type TransposedLists, transposeLists } from "../transposition.js";
import type { Reals } from "../vectors.js";
import { ModeRestriction } from "./restriction.js";

export type Restriction = SparseMatrix<Reals> | ModeRestriction;

export interface Transfer<Transposed extends Restriction = SparseMatrix<Reals>> {
  readonly prolongation: SparseMatrix<Reals>;
  /** The transpose of the prolongation. */
  readonly restriction: Transposed;
}

/** A coarse row costs about this many times as much as its row of R in a product. */
const WORK_FACTOR = 16;
/** The slabs of one round hold this part of the prolongation's bytes, or else of what earlier rounds have filled. */
const SLAB_SHARE = 0.25;
const SMALLEST_SLAB_BYTES = 16_384;
const ENTRIES_PER_CHUNK = 10_000;

/** Rows that lie where they were computed. `start` has the length of each at `[row + 1]`. */
interface LooseRows {
  readonly addresses: I32;
  readonly start: I32;
}

/** The rows of R·A·P. Their size is not known ahead, so each round gives every thread a new slab to fill. */
function multiplyRows(
  arena: Arena,
  matrix: SparseMatrix,
  { prolongation, restriction }: Transfer<Restriction>,
  takesHalf: boolean,
): LooseRows {
  const { runtime } = arena;
  const { rows } = restriction;
  const { height, width, columns, longestRow } = prolongation;
  const [addresses, start] = [arena.i32(rows), arena.i32(rows + 1)];
  arena.scope((scratch) => {
    const integers = (count: number): I32 => scratch.perThread(4 * (count + 1));
    const mostFine = Math.min(matrix.columns, longestRowOf(restriction.start) * matrix.longestRow);
    const mostCoarse = Math.min(columns, mostFine * longestRow);
    const job = scratch.struct(
      restriction.handle,
      restriction instanceof ModeRestriction ? restriction.sources : 0,
      matrix.handle,
      prolongation.handle,
      Number(takesHalf),
      longestRow,
      addresses,
      start,
      integers(matrix.columns),
      integers(columns),
      integers(mostFine),
      integers(mostCoarse),
      scratch.perThread(8 * (mostFine + 1) * height * width),
    );
    const grain = Math.ceil(restriction.grain / WORK_FACTOR);
    const threads = runtime.runningThreads;
    const leastBytes = SMALLEST_SLAB_BYTES + 2 * mostCoarse * 8 * (width * width + 1);
    for (let given = 0; addresses.view.includes(0);) {
      const share = (SLAB_SHARE * Math.max(prolongation.bytes, given)) / threads;
      const capacity = Math.ceil(Math.max(leastBytes, share));
      const slabs = arena.perThread(capacity, threads);
      runtime.parallel("multiplyGalerkin", rows, grain, job, slabs, capacity, prolongation.single);
      given += slabs.bytes;
    }
  });
  return { addresses, start };
}

/** One matrix of those rows, to which their transpose may be added. */
function joinRows(
  arena: Arena,
  { addresses, start }: LooseRows,
  size: number,
  addsTranspose: boolean,
): SparseMatrix {
  const { runtime } = arena;
  const rows = addresses.length;
  const entries = runtime.kernels.accumulateCounts(start, rows);
  return arena.scope((scratch) => {
    const pattern = (lists: TransposedLists, perEntry: I32): I32 =>
      scratch.struct(rows, rows, size, size, lists.start, lists.index, perEntry);
    const grain = Math.max(1, Math.ceil((ENTRIES_PER_CHUNK * rows) / (entries * size + 1)));
    const own = { rows, columns: rows, start, index: scratch.i32(entries) };
    const loose = pattern(own, scratch.i32(entries));
    runtime.parallel("sortLooseRows", rows, grain, loose, addresses, scratch.perThread(4 * rows));

    const sources = scratch.i32(addsTranspose ? entries : 0);
    const none = { start: scratch.i32(rows + 1), index: sources };
    const mirror = pattern(addsTranspose ? transposeLists(scratch, own, sources) : none, sources);
    const counts = arena.i32(rows + 1);
    runtime.parallel("countLooseSum", rows, grain, loose, mirror, counts);
    const result = SparseMatrix.fromCounts(arena, squareShape(rows, size), counts);
    runtime.parallel("fillLooseSum", rows, grain, loose, mirror, scratch.f64(size * size), result.handle);
    return result;
  });
}

/** Pᵀ·A·P. A symmetric A is H + Hᵀ, and only PᵀHP is computed, so the result is symmetric to the bit. */
export function galerkinProduct(
  arena: Arena,
  matrix: SparseMatrix,
  transfer: Transfer<Restriction>,
  symmetric: boolean,
): SparseMatrix {
  return arena.scope((scratch) => {
    const rows = multiplyRows(scratch, symmetric ? matrix.stored : matrix, transfer, symmetric);
    return joinRows(arena, rows, transfer.prolongation.width, symmetric);
  });
}
