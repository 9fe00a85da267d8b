/** What readers refuse at once, with status 4. docs/limits.md lists the same. */
import { mostCells } from "../mesh/capacity.js";
import { pastLimit } from "../runtime/errors.js";
import { formatBytes, formatCount } from "../runtime/wording.js";

export const LIMITS = {
  /** Of a file, and of what it unpacks to. */
  bytes: 2_147_483_647,
  points: 100_000_000,
  cells: 100_000_000,
  /** Made by rule from a few lines of a file. */
  "generated nodes or elements": 5_000_000,
  groups: 100_000,
  /** Of a polygon, or of one face of a polyhedron. */
  vertices: 10_000,
  /** Of a polyhedron. */
  faces: 10_000,
  /** Of a data array. */
  components: 1_000,
  /** Included by one file, directly or not. */
  files: 10_000,
  /** Of included files and of XML elements. */
  levels: 32,
} as const;

/** `place` is a file's name, with a line if there is one. */
export function checkLimit(what: keyof typeof LIMITS, count: number, place: string): void {
  if (count <= LIMITS[what]) return;
  throw pastLimit(
    what === "bytes"
      ? `${place}: this would take ${formatBytes(count)}, which is more than the limit of 2 GiB.`
      : `${place}: ${formatCount(count)} ${what} are more than the limit of ${formatCount(LIMITS[what])}.`,
  );
}

/** A few bytes can ask for millions of cells, which the caller's limit must stop before they are made. */
export function checkGeneratedCells(count: number, place: string): void {
  if (count <= mostCells()) return;
  throw pastLimit(
    `${place}: ${formatCount(count)} cells are more than the limit of ${formatCount(mostCells())} that is set here.`,
  );
}
