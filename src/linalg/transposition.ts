import type { Arena, I32 } from "../runtime/arena.js";

/** A list of columns for each row, as the pattern of a matrix has. Without `start`, all have `perRow`. */
export interface Lists {
  readonly rows: number;
  readonly columns: number;
  readonly start?: I32;
  readonly perRow?: number;
  readonly index: I32;
}

/** For each column, its rows in ascending order. */
export interface TransposedLists {
  readonly start: I32;
  readonly index: I32;
}

const ENTRIES_PER_PIECE = 2048;
const FEWEST_ENTRIES_FOR_THREADS = 100_000;
/** More would balance the threads better, but each may have to read all rows. */
const RANGES_PER_THREAD = 2;

/** `sources` gets, for each entry of the result, the one that it comes from. */
export function transposeLists(arena: Arena, lists: Lists, sources?: I32): TransposedLists {
  const { runtime } = arena;
  const { rows, columns, start, perRow = 0, index } = lists;
  const result = { start: arena.i32(columns + 1), index: arena.i32(index.length) };
  const isShared = runtime.runningThreads > 1 && index.length >= FEWEST_ENTRIES_FOR_THREADS;
  const grain = Math.ceil(columns / (isShared ? RANGES_PER_THREAD * runtime.runningThreads : 1));
  const rowsPerPiece = Math.max(
    1,
    Math.min(rows, Math.ceil((ENTRIES_PER_PIECE * rows) / (index.length + 1))),
  );
  arena.scope((scratch) => {
    const spans = isShared ? scratch.i32(2 * Math.ceil(rows / rowsPerPiece)) : 0;
    const cursors = result.start.at(1);
    const job = scratch.struct(
      rows,
      start ?? 0,
      perRow,
      index,
      rowsPerPiece,
      spans,
      cursors,
      result.index,
      sources ?? 0,
    );
    if (isShared) runtime.parallel("findSpan", rows, rowsPerPiece, job);
    runtime.parallel("countTransposed", columns, grain, job);
    runtime.kernels.placeTransposed(job, columns);
    runtime.parallel("fillTransposed", columns, grain, job);
  });
  return result;
}
