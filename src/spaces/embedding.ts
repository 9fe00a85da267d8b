/** One Lagrange space within another: the matrix that takes its nodal values to those of the larger. */
import { SparseMatrix } from "../linalg/matrix.js";
import { kindOf, referenceNodes, type StandardKind } from "../mesh/kinds.js";
import { cellCount, cellNodes } from "../mesh/mesh.js";
import { evaluateBasis } from "../mesh/reference/basis.js";
import type { Space } from "./space.js";

type Row = [node: number, weight: number][];

/** Smaller values of a basis function are the round-off of a zero. */
const NEGLIGIBLE = 1e-12;

/** `columnOf` gives the node that a row means by one of its own. */
function matrixOf(
  rows: readonly Row[],
  { arena, nodeCount }: Space,
  columnOf = (_row: number, node: number): number => node,
): SparseMatrix {
  const start = arena.i32(rows.length + 1);
  for (let row = 0, counts = start.view; row < rows.length; row++) counts[row + 1] = rows[row].length;
  const matrix = SparseMatrix.fromCounts(
    arena,
    { rows: rows.length, columns: nodeCount, height: 1, width: 1 },
    start,
  );
  const [index, values] = [matrix.index.view, matrix.values.view];
  for (let row = 0, end = 0; row < rows.length; row++) {
    const first = end;
    for (const [node, weight] of rows[row]) {
      const column = columnOf(row, node);
      // Rows are short, so each entry is put in its place as it comes.
      let entry = end++;
      for (; entry > first && index[entry - 1] > column; entry--) {
        index[entry] = index[entry - 1];
        values[entry] = values[entry - 1];
      }
      index[entry] = column;
      values[entry] = weight;
    }
  }
  return matrix;
}

/** For two spaces on the same cells, of which `inner` has no higher order. */
export function embedLowerOrder(inner: Space, outer: Space): SparseMatrix {
  const { start, nodes: points } = inner.mesh.cells;
  // For each node: the basis functions there of the first cell that has it, and where that cell's points begin.
  const [weights, firstPoint] = [Array<Row>(outer.nodeCount), new Int32Array(outer.nodeCount)];
  for (const { element, cells, nodes } of outer.blocks) {
    const kind = kindOf(inner.mesh.cells.kinds[cells[0]]) as StandardKind;
    const table = referenceNodes(element).map((node) =>
      [...evaluateBasis(kind, node).values.entries()].filter(([, weight]) => Math.abs(weight) > NEGLIGIBLE),
    );
    for (let place = 0, { view } = nodes; place < view.length; place++) {
      if (weights[view[place]]) continue;
      weights[view[place]] = table[place % table.length];
      firstPoint[view[place]] = start[cells[Math.floor(place / table.length)]];
    }
  }
  return matrixOf(weights, inner, (row, a) => inner.nodeOfPoint[points[firstPoint[row] + a]]);
}

/**
 * For two first-order spaces, with `outer` on the cells of `inner` refined once. A new point is the mean of the
 * old corners with which it shares a child.
 */
export function embedCoarser(inner: Space, outer: Space): SparseMatrix {
  const parents = Array.from({ length: outer.nodeCount }, (): number[] => []);
  for (let cell = 0; cell < cellCount(outer.mesh); cell++) {
    const points = cellNodes(outer.mesh.cells, cell);
    const corner = points.find((point) => inner.nodeOfPoint[point] >= 0);
    if (corner === undefined) continue;
    for (const point of points) {
      const own = parents[outer.nodeOfPoint[point]];
      if (!own.includes(inner.nodeOfPoint[corner])) own.push(inner.nodeOfPoint[corner]);
    }
  }
  return matrixOf(
    parents.map((own) => own.map((node) => [node, 1 / own.length])),
    inner,
  );
}
