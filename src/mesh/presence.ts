/** Cells that are not there at some time, as after an excavation. A result keeps them, and flags those that are. */
import { selectCells } from "./cell-set.js";
import { flaggedIndices } from "./groups.js";
import { type Location, locatePoints } from "./locate.js";
import type { Mesh } from "./mesh.js";

/** The cell field that is 1 where a cell is there, and 0 elsewhere. */
export const PRESENT = "present";

export function haveSameCells(
  one: ArrayLike<number> | undefined,
  other: ArrayLike<number> | undefined,
): boolean {
  for (let cell = 0; one && other && cell < one.length; cell++) if (one[cell] !== other[cell]) return false;
  return !one === !other;
}

export function presentCells(present: ArrayLike<number>): Int32Array {
  return flaggedIndices(Uint8Array.from(present));
}

/** Nearer than this to a cell, as a part of its size, is on it. */
const REACH = 1e-6;

/** Locates points in the cells that are there. One on the wall of an excavation is in the cell behind the wall. */
export function locateInPresent(
  mesh: Mesh,
  present: ArrayLike<number>,
  targets: Float64Array,
): (Location | undefined)[] {
  const cells = presentCells(present);
  const found = locatePoints({ ...mesh, cells: selectCells(mesh.cells, cells) }, targets, REACH);
  return found.map((location) => location && { ...location, cell: cells[location.cell] });
}
