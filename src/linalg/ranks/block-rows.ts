/** Rows of a matrix that travel between ranks, with ids for their columns, and matrices that are made of such rows. */
import type { Arena } from "../../runtime/arena.js";
import { type MatrixShape, SparseMatrix } from "../matrix.js";
import { allocateReals, type Precision, type Reals } from "../vectors.js";

/** For each entry of a row, its column's id and then its block. */
export function rowWithIds(
  matrix: SparseMatrix<Reals>,
  ids: ArrayLike<number>,
): (row: number) => Float64Array {
  const area = matrix.height * matrix.width;
  return (row) => {
    const [start, index, values] = [matrix.start.view, matrix.index.view, matrix.values.view];
    const list = new Float64Array((start[row + 1] - start[row]) * (1 + area));
    for (let entry = start[row], next = 0; next < list.length; entry++) {
      list[next++] = ids[index[entry]];
      for (let i = 0; i < area; i++) list[next++] = values[entry * area + i];
    }
    return list;
  };
}

/** A few blocks of a matrix, in any order. Those at one place add up. */
export class Blocks {
  private readonly rows = new Map<number, Map<number, Float64Array>>();
  private entries = 0;

  constructor(private readonly area: number) {}

  add(row: number, column: number, block: ArrayLike<number> = []): void {
    if (!this.rows.has(row)) this.rows.set(row, new Map());
    const blocks = this.rows.get(row)!;
    if (!blocks.has(column)) {
      blocks.set(column, new Float64Array(this.area));
      this.entries++;
    }
    const sum = blocks.get(column)!;
    for (let i = 0; i < block.length; i++) sum[i] += block[i];
  }

  /** Adds what `rowWithIds` gave, without the entries for which `columnOf` has no column. */
  addRow(row: number, list: Float64Array, columnOf: (id: number) => number | undefined): void {
    for (let next = 0; next < list.length; next += 1 + this.area) {
      const column = columnOf(list[next]);
      if (column !== undefined) this.add(row, column, list.subarray(next + 1, next + 1 + this.area));
    }
  }

  toMatrix(arena: Arena, shape: MatrixShape): SparseMatrix;
  toMatrix(arena: Arena, shape: MatrixShape, precision: Precision): SparseMatrix<Reals>;
  toMatrix(arena: Arena, shape: MatrixShape, precision: Precision = "double"): SparseMatrix<Reals> {
    const matrix = new SparseMatrix(
      arena,
      shape,
      arena.i32(shape.rows + 1),
      arena.i32(this.entries),
      allocateReals(arena, precision, this.entries * this.area),
    );
    const [start, index, values] = [matrix.start.view, matrix.index.view, matrix.values.view];
    for (let row = 0, entry = 0; row < shape.rows; start[++row] = entry) {
      const blocks = this.rows.get(row);
      for (const column of blocks ? Int32Array.from(blocks.keys()).sort() : []) {
        index[entry] = column;
        values.set(blocks!.get(column)!, entry++ * this.area);
      }
    }
    return matrix;
  }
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
