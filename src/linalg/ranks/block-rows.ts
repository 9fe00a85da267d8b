/** Rows of a matrix that travel between ranks, with ids for their columns, and matrices that are made of such rows. */
import type { Arena, I32 } from "../../runtime/arena.js";
import { type MatrixShape, SparseMatrix } from "../matrix.js";
import { allocateReals, type Precision, type Reals } from "../vectors.js";

/** The lengths of some rows, then the ids of their entries' columns, and then their blocks. */
export function packRows(
  matrix: SparseMatrix<Reals>,
  rows: Int32Array,
  ids: ArrayLike<number>,
): Float64Array {
  const [start, index, values] = [matrix.start.view, matrix.index.view, matrix.values.view];
  const area = matrix.height * matrix.width;
  const entries = rows.reduce((sum, row) => sum + start[row + 1] - start[row], 0);
  const parcel = new Float64Array(rows.length + entries * (1 + area));
  const [firstId, firstValue] = [rows.length, rows.length + entries];
  for (let k = 0, packed = 0; k < rows.length; k++) {
    const [first, end] = [start[rows[k]], start[rows[k] + 1]];
    parcel[k] = end - first;
    parcel.set(values.subarray(first * area, end * area), firstValue + packed * area);
    for (let entry = first; entry < end; entry++) parcel[firstId + packed++] = ids[index[entry]];
  }
  return parcel;
}

const DROPPED = -1;

/** The row and the column of each of some blocks. Without `values` they are zero. */
interface Batch {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly values?: Float64Array;
}

interface Pattern {
  readonly start: Int32Array;
  readonly index: Int32Array;
  /** The entry of each block, through all batches. */
  readonly entries: Int32Array;
}

function patternOf(batches: readonly Batch[], rowCount: number): Pattern {
  const total = batches.reduce((sum, { rows }) => sum + rows.length, 0);
  const ends = new Int32Array(rowCount + 1);
  for (const { rows, columns } of batches)
    for (let k = 0; k < rows.length; k++) if (columns[k] !== DROPPED) ends[rows[k] + 1]++;
  for (let row = 0; row < rowCount; row++) ends[row + 1] += ends[row];

  // A key holds a block's column and its number, so that a plain sort orders a row.
  const keys = new Float64Array(ends[rowCount]);
  let block = 0;
  for (const { rows, columns } of batches) {
    for (let k = 0; k < rows.length; k++, block++)
      if (columns[k] !== DROPPED) keys[ends[rows[k]]++] = columns[k] * total + block;
  }

  const [start, index] = [new Int32Array(rowCount + 1), new Int32Array(keys.length)];
  const entries = new Int32Array(total).fill(DROPPED);
  for (let row = 0, place = 0, count = 0; row < rowCount; start[++row] = count) {
    if (ends[row] > place + 1) keys.subarray(place, ends[row]).sort();
    for (; place < ends[row]; place++) {
      const column = Math.floor(keys[place] / total);
      if (count === start[row] || index[count - 1] !== column) index[count++] = column;
      entries[keys[place] - column * total] = count - 1;
    }
  }
  return { start, index: index.subarray(0, start[rowCount]), entries };
}

function addBlocks(sums: Reals["view"], entries: Int32Array, values: Float64Array, area: number): void {
  for (let block = 0; block < entries.length; block++) {
    if (entries[block] === DROPPED) continue;
    const [to, from] = [entries[block] * area, block * area];
    for (let i = 0; i < area; i++) sums[to + i] += values[from + i];
  }
}

/** Some blocks of a matrix, in any order. Those at one place add up. */
export class Blocks {
  private readonly batches: Batch[] = [];

  addZerosOnDiagonal(rows: Int32Array): void {
    this.batches.push({ rows, columns: rows });
  }

  /** Adds what `packRows` gave to these rows, without the entries for which `columnOf` has no column. */
  addRows(targets: Int32Array, parcel: Float64Array, columnOf: (id: number) => number | undefined): void {
    const count = parcel.subarray(0, targets.length).reduce((sum, length) => sum + length, 0);
    const [rows, columns] = [new Int32Array(count), new Int32Array(count)];
    for (let k = 0, block = 0; k < targets.length; k++) {
      for (const end = block + parcel[k]; block < end; block++) {
        rows[block] = targets[k];
        columns[block] = columnOf(parcel[targets.length + block]) ?? DROPPED;
      }
    }
    this.batches.push({ rows, columns, values: parcel.subarray(targets.length + count) });
  }

  toMatrix(arena: Arena, shape: MatrixShape): SparseMatrix;
  toMatrix(arena: Arena, shape: MatrixShape, precision: Precision): SparseMatrix<Reals>;
  toMatrix(arena: Arena, shape: MatrixShape, precision: Precision = "double"): SparseMatrix<Reals> {
    const area = shape.height * shape.width;
    const { start, index, entries } = patternOf(this.batches, shape.rows);
    const sums = allocateReals(arena, precision, index.length * area);
    let end = 0;
    for (const { rows, values } of this.batches) {
      const own = entries.subarray(end, (end += rows.length));
      if (values) addBlocks(sums.view, own, values, area);
    }
    return new SparseMatrix(arena, shape, arena.i32(start), arena.i32(index), sums);
  }
}

/** Some rows as a matrix, which may have more columns. */
export function selectRows(
  arena: Arena,
  matrix: SparseMatrix<Reals>,
  rows: Int32Array,
  columns: number,
): SparseMatrix<Reals> {
  const { height, width, precision } = matrix;
  const counts = arena.i32(rows.length + 1);
  const [lengths, firsts] = [counts.view, matrix.start.view];
  rows.forEach((row, k) => (lengths[k + 1] = firsts[row + 1] - firsts[row]));
  const selected = SparseMatrix.fromCounts(
    arena,
    { rows: rows.length, columns, height, width },
    counts,
    precision,
  );
  const [start, targets] = [matrix.start.view, selected.start.view];
  const copy = (from: Reals | I32, to: Reals | I32, each: number): void => {
    const [source, target] = [from.view, to.view];
    rows.forEach((row, k) =>
      target.set(source.subarray(start[row] * each, start[row + 1] * each), targets[k] * each),
    );
  };
  copy(matrix.index, selected.index, 1);
  copy(matrix.values, selected.values, height * width);
  return selected;
}

/** The same entries in a matrix of more rows and columns. */
export function enlarged<Values extends Reals>(
  arena: Arena,
  matrix: SparseMatrix<Values>,
  rows: number,
  columns: number,
): SparseMatrix<Values> {
  const start = arena.i32(rows + 1);
  start.view.fill(matrix.index.length).set(matrix.start.view);
  const { height, width } = matrix;
  return new SparseMatrix(arena, { rows, columns, height, width }, start, matrix.index, matrix.values);
}
