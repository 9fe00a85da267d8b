import type { Arena } from "../runtime/arena.js";
import { SparseMatrix, squareShape } from "./matrix.js";

/** A copy of a scalar matrix with `size` rows, and with some values added, by row and column. */
export function withEntries(
  arena: Arena,
  matrix: SparseMatrix,
  size: number,
  added: ReadonlyMap<number, ReadonlyMap<number, number>>,
): SparseMatrix {
  const boundsOf = (row: number): [number, number] => {
    const { view } = matrix.start;
    return [view[Math.min(row, matrix.rows)], view[Math.min(row + 1, matrix.rows)]];
  };
  const changed = [...added.keys()]
    .sort((a, b) => a - b)
    .map((row) => {
      const entries = new Map(added.get(row));
      const [[from, to], index, values] = [boundsOf(row), matrix.index.view, matrix.values.view];
      for (let e = from; e < to; e++) entries.set(index[e], (entries.get(index[e]) ?? 0) + values[e]);
      return { row, from, to, entries: [...entries].sort(([a], [b]) => a - b) };
    });
  const total = changed.reduce(
    (sum, { from, to, entries }) => sum + entries.length - (to - from),
    boundsOf(size)[1],
  );
  const arrays = [arena.i32(size + 1), arena.i32(total), arena.f64(total)] as const;
  const [start, index, values] = [arrays[0].view, arrays[1].view, arrays[2].view];
  const old = { start: matrix.start.view, index: matrix.index.view, values: matrix.values.view };
  let [read, written, next] = [0, 0, 0];
  for (const { row, from, to, entries } of [
    ...changed,
    { row: size, from: boundsOf(size)[1], to: 0, entries: [] },
  ]) {
    for (; next <= row; next++) start[next] = old.start[Math.min(next, matrix.rows)] + written - read;
    index.set(old.index.subarray(read, from), written);
    values.set(old.values.subarray(read, from), written);
    written += from - read;
    for (const [column, value] of entries) [index[written], values[written++]] = [column, value];
    read = to;
  }
  return new SparseMatrix(arena, squareShape(size), ...arrays);
}
