/**
 * Regular meshes are full of ties: edges of one length, points on one circle, a probe on a face. If round-off or the
 * numbering decided them, a result would change with the units, the origin or the order of a file. So sizes that agree
 * within `TIE` count as equal, and a fixed direction decides where no order of steps does.
 */
import type { Mesh } from "./mesh.js";

/** Relative. Well above the round-off in a cell of some centimetres at coordinates of map size. */
export const TIE = 1e-6;

/** No edge of a regular grid is square to this, and no two make the same angle with it. */
const SKEW = [1, 0.7548776662, 0.569840291, 0.430159709, 0.3247179572, 0.2451223338];
/** How much an edge along that direction gains. */
const STRETCH = 100 * TIE;

/** How far a vector reaches along the direction that decides ties. */
export function skewReach(vector: ArrayLike<number>): number {
  let reach = 0;
  for (let axis = 0; axis < vector.length; axis++) reach += SKEW[axis] * vector[axis];
  return reach;
}

/** The squared distance between two points, stretched a little along that direction, so that no two edges of a cell tie. */
export function skewSquaredLength(points: Float64Array, dim: number, a: number, b: number): number {
  let squared = 0;
  let reach = 0;
  for (let axis = 0; axis < dim; axis++) {
    const difference = points[dim * a + axis] - points[dim * b + axis];
    squared += difference * difference;
    reach += SKEW[axis] * difference;
  }
  return squared + STRETCH * reach * reach;
}

/** Of the cells that meet at a point, the one for which this is least has it. On a grid, that is the one towards the lowest corner. */
export function precedenceOf(
  { cells, points, spaceDim }: Mesh,
  cell: number,
  position: ArrayLike<number>,
): number {
  let sum = 0;
  for (let i = cells.start[cell]; i < cells.start[cell + 1]; i++) {
    for (let axis = 0; axis < spaceDim; axis++)
      sum += SKEW[axis] * (points[spaceDim * cells.nodes[i] + axis] - position[axis]);
  }
  return sum / (cells.start[cell + 1] - cells.start[cell]);
}

/** By how much round-off may have moved a position. */
export function roundOffAt(position: ArrayLike<number>): number {
  return 8 * Number.EPSILON * Math.max(...Array.from(position, Math.abs));
}

/** Puts items in the order of their sizes, the largest first, and those that tie in their own order. */
export function sortDescending(items: number[], sizes: Float64Array): void {
  items.sort((a, b) => sizes[b] - sizes[a]);
  const tiers = new Int32Array(sizes.length);
  for (let i = 1; i < items.length; i++) {
    const isSmaller = sizes[items[i]] < (1 - TIE) * sizes[items[i - 1]];
    tiers[items[i]] = tiers[items[i - 1]] + Number(isSmaller);
  }
  items.sort((a, b) => tiers[a] - tiers[b] || a - b);
}
