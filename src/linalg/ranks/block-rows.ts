/** Rows of a matrix that travel between ranks, with ids for their columns, and matrices that are made of such rows. */
import type { Arena } from "../../runtime/arena.js";
import { type MatrixShape, SparseMatrix } from "../matrix.js";
import type { Precision, Reals } from "../vectors.js";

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

const NO_VALUES = new Float64Array(0);

/** Some blocks of a matrix, in any order. Those at one place add up. */
export class Blocks {
  /** A block's values stay in the list that they came in. */
  private readonly blocks: { row: number; column: number; list: Float64Array; first: number }[] = [];

  constructor(private readonly area: number) {}

  addZeros(row: number, column: number): void {
    this.blocks.push({ row, column, list: NO_VALUES, first: 0 });
  }

  /** Adds what `rowWithIds` gave, without the entries for which `columnOf` has no column. */
  addRow(row: number, list: Float64Array, columnOf: (id: number) => number | undefined): void {
    for (let next = 0; next < list.length; next += 1 + this.area) {
      const column = columnOf(list[next]);
      if (column !== undefined) this.blocks.push({ row, column, list, first: next + 1 });
    }
  }

  toMatrix(arena: Arena, shape: MatrixShape): SparseMatrix;
  toMatrix(arena: Arena, shape: MatrixShape, precision: Precision): SparseMatrix<Reals>;
  toMatrix(arena: Arena, shape: MatrixShape, precision: Precision = "double"): SparseMatrix<Reals> {
    const { area } = this;
    const blocks = this.blocks.sort((a, b) => a.row - b.row || a.column - b.column);
    const isNew = (k: number): boolean =>
      k === 0 || blocks[k].row !== blocks[k - 1].row || blocks[k].column !== blocks[k - 1].column;
    const start = arena.i32(shape.rows + 1);
    const counts = start.view;
    blocks.forEach(({ row }, k) => isNew(k) && counts[row + 1]++);
    const matrix = SparseMatrix.fromCounts(arena, shape, start, precision);
    const [index, values] = [matrix.index.view, matrix.values.view];
    let entry = -1;
    blocks.forEach(({ column, list, first }, k) => {
      if (isNew(k)) index[++entry] = column;
      if (list !== NO_VALUES) for (let i = 0; i < area; i++) values[entry * area + i] += list[first + i];
    });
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
