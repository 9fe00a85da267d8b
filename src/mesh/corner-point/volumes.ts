/**
 * Keeps each cell's volume. Between pillars that are not in one plane, the trilinear cells of two columns overlap
 * or gape a little at a fault, and closing that moves volume. Raising or lowering the middles of the column's
 * horizons, from cell to cell out to the column's end, gives it back, so that pore volumes match other programs'.
 */
import type { CellProbe } from "../cell-probe.js";
import type { Columns } from "./columns.js";
import { K_MINUS, K_PLUS } from "./faces.js";

/** A smaller share of a cell's volume is round-off. */
export const NEGLIGIBLE_VOLUME = 1e-10;

/** A cell of the grid, and the side whose middle moves to restore its volume. */
export type Bend = readonly [cell: number, side: number];

/** The stacks of cells that share their horizons, and are all of the core or all not. */
function* stacksOf({ start, cells, corners }: Columns, isCore: Uint8Array): Generator<Int32Array> {
  const touches = (upper: number, lower: number): boolean =>
    isCore[upper] === isCore[lower] &&
    [0, 1, 2, 3].every((corner) => corners[8 * upper + 4 + corner] === corners[8 * lower + corner]);
  for (let column = 0; column + 1 < start.length; column++) {
    for (let first = start[column], i = first + 1; i <= start[column + 1]; i++) {
      if (i < start[column + 1] && touches(cells[i - 1], cells[i])) continue;
      yield cells.subarray(first, i);
      first = i;
    }
  }
}

/** In the order in which to make them. The longest stretch of each stack whose volumes are right stays as it is. */
export function planBends(columns: Columns, isCore: Uint8Array, isWrong: (cell: number) => boolean): Bend[] {
  const bends: Bend[] = [];
  for (const stack of stacksOf(columns, isCore)) {
    let [keptFrom, keptTo] = [0, 0];
    for (let from = 0, i = 0; i < stack.length; i++) {
      if (isWrong(stack[i])) from = i + 1;
      else if (i + 1 - from > keptTo - keptFrom) [keptFrom, keptTo] = [from, i + 1];
    }
    for (let i = keptFrom - 1; i >= 0; i--) bends.push([stack[i], K_MINUS]);
    for (let i = keptTo; i < stack.length; i++) bends.push([stack[i], K_PLUS]);
  }
  return bends;
}

/** Moves the middle of one horizon along z until the mesh's cell `cell` has this volume. */
export function restoreVolume(probe: CellProbe, cell: number, middle: number, volume: number): void {
  const { points } = probe.mesh;
  const measure = (): number => {
    probe.load(cell);
    return probe.measure();
  };
  // The volume is linear in the height of the middle.
  const [height, before, step] = [points[3 * middle + 2], measure(), probe.size()];
  points[3 * middle + 2] += step;
  const gain = measure() - before;
  points[3 * middle + 2] = height + (gain === 0 ? 0 : (step * (volume - before)) / gain);
}
