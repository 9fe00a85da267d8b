// Turning lists of columns for each row into lists of rows for each column. A thread takes a range of the columns,
// and reads only the pieces of rows that reach into it. The result is that of a plain loop.

import { at, get, increase, set } from "../runtime/array";


@unmanaged
class Transposition {
  rows: i32;
  /** Row i has `index[start[i]]` up to `index[start[i + 1]]`. If `start` is 0, each has `perRow`. */
  start: usize;
  perRow: i32;
  index: usize;
  rowsPerPiece: i32;
  /** Each piece's lowest and highest column, or 0 if all must be read. */
  spans: usize;
  /** For each column: its count, then the place of its next entry, and so in the end the start of the next column. */
  cursors: usize;
  resultIndex: usize;
  /** Gets, for each entry of the result, the one that it comes from. May be 0. */
  sources: usize;


  @inline
  first(row: i32): i32 {
    return this.start ? get<i32>(this.start, row) : row * this.perRow;
  }


  @inline
  reaches(piece: i32, begin: i32, end: i32): bool {
    return (
      !this.spans || (get<i32>(this.spans, 2 * piece) < end && get<i32>(this.spans, 2 * piece + 1) >= begin)
    );
  }
}

/** For one piece of rows. */
export function findSpan(begin: i32, end: i32, job: Transposition): void {
  const index = job.index;
  let lowest = i32.MAX_VALUE;
  let highest = -1;
  for (let entry = job.first(begin), last = job.first(end); entry < last; entry++) {
    lowest = min(lowest, get<i32>(index, entry));
    highest = max(highest, get<i32>(index, entry));
  }
  const span = at<i32>(job.spans, 2 * (begin / job.rowsPerPiece));
  set<i32>(span, 0, lowest);
  set<i32>(span, 1, highest);
}

/** Counts or places a piece's entries in some columns. It is a call of its own, so that an engine optimises it early. */
function visitPiece(job: Transposition, piece: i32, begin: i32, end: i32, places: bool): void {
  const index = job.index;
  const cursors = job.cursors;
  const resultIndex = job.resultIndex;
  const sources = job.sources;
  const width = <u32>(end - begin);
  const firstRow = piece * job.rowsPerPiece;
  const lastRow = min(firstRow + job.rowsPerPiece, job.rows);
  let entry = job.first(firstRow);
  if (!places) {
    for (const last = job.first(lastRow); entry < last; entry++) {
      const column = get<i32>(index, entry);
      if (<u32>(column - begin) < width) increase<i32>(cursors, column, 1);
    }
    return;
  }
  for (let row = firstRow; row < lastRow; row++) {
    for (const last = job.first(row + 1); entry < last; entry++) {
      const column = get<i32>(index, entry);
      if (<u32>(column - begin) >= width) continue;
      const place = get<i32>(cursors, column);
      set<i32>(cursors, column, place + 1);
      set<i32>(resultIndex, place, row);
      if (sources) set<i32>(sources, place, entry);
    }
  }
}

export function countTransposed(begin: i32, end: i32, job: Transposition): void {
  for (let piece = 0; piece * job.rowsPerPiece < job.rows; piece++) {
    if (job.reaches(piece, begin, end)) visitPiece(job, piece, begin, end, false);
  }
}

/** Turns the counts into the places of the columns' first entries. */
export function placeTransposed(job: Transposition, columns: i32): void {
  for (let column = 0, offset = 0; column < columns; column++) {
    const count = get<i32>(job.cursors, column);
    set<i32>(job.cursors, column, offset);
    offset += count;
  }
}

export function fillTransposed(begin: i32, end: i32, job: Transposition): void {
  for (let piece = 0; piece * job.rowsPerPiece < job.rows; piece++) {
    if (job.reaches(piece, begin, end)) visitPiece(job, piece, begin, end, true);
  }
}
