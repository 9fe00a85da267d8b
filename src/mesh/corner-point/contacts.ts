/** The geometry of a corner-point grid as reservoir simulators see it: by the middles of cells and of their sides. */
import type { Columns } from "./columns.js";
import { K_MINUS, K_PLUS } from "./faces.js";
import type { CornerPointMesh } from "./mesh.js";
import { NO_CELL } from "./walls.js";

/**
 * Two sides, each as 6 × cell + 0 to 5, with the part of each one's two-point transmissibility that is geometry:
 * |A·d|/|d|², where A is the area that they share and d runs from the cell's middle to the middle of its side.
 */
export type ContactVisitor = (first: number, second: number, firstHalf: number, secondHalf: number) => void;

/** For each cell of the grid and each of I, J and K: the vector from the middle of one side to that of the other. */
export function cellSpans({ points, cells, corners }: Columns): Float64Array {
  const spans = new Float64Array((9 * corners.length) / 8);
  for (const cell of cells) {
    for (let corner = 0; corner < 8; corner++) {
      const node = corners[8 * cell + corner];
      for (let axis = 0; axis < 3; axis++) {
        const weight = (corner >> axis) & 1 ? 0.25 : -0.25;
        for (let i = 0; i < 3; i++) spans[9 * cell + 3 * axis + i] += weight * points.values[3 * node + i];
      }
    }
  }
  return spans;
}

/** Writes the area of a polygon times its normal. */
function vectorArea(
  xyz: Float64Array,
  nodes: ArrayLike<number>,
  begin: number,
  end: number,
  area: Float64Array,
): void {
  const origin = 3 * nodes[begin];
  area.fill(0);
  for (let i = begin + 1; i + 1 < end; i++) {
    const from = 3 * nodes[i];
    const to = 3 * nodes[i + 1];
    for (let axis = 0; axis < 3; axis++) {
      const u = (axis + 1) % 3;
      const v = (axis + 2) % 3;
      const forward = (xyz[from + u] - xyz[origin + u]) * (xyz[to + v] - xyz[origin + v]);
      const backward = (xyz[from + v] - xyz[origin + v]) * (xyz[to + u] - xyz[origin + u]);
      area[axis] += (forward - backward) / 2;
    }
  }
}

/** Visits the sides that overlap between columns, and each cell with the next in its column, whether they touch or not. */
export function forEachContact({ columns, walls }: CornerPointMesh, visit: ContactVisitor): void {
  const { points, start, cells, corners } = columns;
  const spans = cellSpans(columns);
  const area = new Float64Array(3);
  const half = (side: number): number => {
    const at = 3 * (side >> 1);
    const along = area[0] * spans[at] + area[1] * spans[at + 1] + area[2] * spans[at + 2];
    const squared = spans[at] * spans[at] + spans[at + 1] * spans[at + 1] + spans[at + 2] * spans[at + 2];
    return (2 * Math.abs(along)) / squared;
  };

  for (let face = 0; 2 * face < walls.owners.length; face++) {
    const left = walls.owners.values[2 * face];
    const right = walls.owners.values[2 * face + 1];
    if (left === NO_CELL || right === NO_CELL) continue;
    vectorArea(
      points.values,
      walls.nodes.values,
      walls.start.values[face],
      walls.start.values[face + 1],
      area,
    );
    visit(left, right, half(left), half(right));
  }

  const loop = new Int32Array(4);
  const level = (cell: number, side: number): number => {
    const first = 8 * cell + (side === K_PLUS ? 4 : 0);
    for (let i = 0; i < 4; i++) loop[i] = corners[first + (i ^ (i >> 1))];
    vectorArea(points.values, loop, 0, 4, area);
    return half(6 * cell + side);
  };
  for (let column = 0; column + 1 < start.length; column++) {
    for (let i = start[column] + 1; i < start[column + 1]; i++) {
      const upper = cells[i - 1];
      const lower = cells[i];
      visit(6 * upper + K_PLUS, 6 * lower + K_MINUS, level(upper, K_PLUS), level(lower, K_MINUS));
    }
  }
}

/** The mean distance from the bottom of a cell to the top of a later one in its column. */
export function gapBetween({ points, corners }: Columns, upper: number, lower: number): number {
  let gap = 0;
  for (let corner = 0; corner < 4; corner++)
    gap += Math.abs(
      points.values[3 * corners[8 * upper + 4 + corner] + 2] -
        points.values[3 * corners[8 * lower + corner] + 2],
    );
  return gap / 4;
}
