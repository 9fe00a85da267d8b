/** The cells of a 3D mesh that a segment passes through. */
import { boundarySimplices } from "./cell-simplices.js";
import { locatePoints, type Location } from "./locate.js";
import { cellCount, type Mesh } from "./mesh.js";
import { along, cross, dot, minus, norm, scaled, type Vector } from "./vector.js";

/** As parts of a triangle, of the segment and of a cell: what round-off may move a crossing by. */
const SLACK = { triangle: 1e-9, segment: 1e-9, cell: 1e-6 };

export interface Passage {
  readonly cell: number;
  /** From where the segment enters to where it leaves. */
  readonly span: Vector;
}

function meetsBox({ cells, points }: Mesh, cell: number, from: Vector, span: Vector): boolean {
  let [enters, leaves] = [0, 1];
  for (let axis = 0; axis < 3; axis++) {
    let [low, high] = [Infinity, -Infinity];
    for (let i = cells.start[cell]; i < cells.start[cell + 1]; i++) {
      const offset = points[3 * cells.nodes[i] + axis] - from[axis];
      if (offset < low) low = offset;
      if (offset > high) high = offset;
    }
    const margin = SLACK.cell * (high - low);
    const [a, b] = [(low - margin) / span[axis], (high + margin) / span[axis]];
    enters = Math.max(enters, Math.min(a, b));
    leaves = Math.min(leaves, Math.max(a, b));
    if (!(enters <= leaves)) return false;
  }
  return true;
}

/** The fraction of the span at which its line crosses a triangle, by Möller and Trumbore (1997). */
function crossing([a, b, c]: Vector[], from: Vector, span: Vector): number[] {
  const [ab, ac, offset] = [minus(b, a), minus(c, a), minus(from, a)];
  const determinant = dot(ab, cross(span, ac));
  if (Math.abs(determinant) <= SLACK.triangle * norm(cross(ab, ac)) * norm(span)) return [];
  const u = dot(offset, cross(span, ac)) / determinant;
  const v = dot(span, cross(offset, ab)) / determinant;
  return Math.min(u, v, 1 - u - v) < -SLACK.triangle ? [] : [dot(ac, cross(offset, ab)) / determinant];
}

/** For a mesh that is a part of the whole. */
export interface Whole {
  /** The crossings of all parts, from those of this one. */
  crossings(own: number[]): number[];
  /** What `find` gives for the whole: undefined outside it, and the cell −1 in another part. */
  locate(find: (within: Mesh) => (Location | undefined)[]): ({ cell: number } | undefined)[];
}

/** In order. Where the segment runs between cells, it counts for one of them. */
export function pierce(mesh: Mesh, from: Vector, to: Vector, whole?: Whole): Passage[] {
  const span = minus(to, from);
  const crossings: number[] = [];
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    if (!meetsBox(mesh, cell, from, span)) continue;
    for (const triangle of boundarySimplices(mesh, cell)) crossings.push(...crossing(triangle, from, span));
  }
  const cuts = [0];
  for (const fraction of (whole?.crossings(crossings) ?? crossings).sort((a, b) => a - b))
    if (fraction > cuts.at(-1)! + SLACK.segment && fraction < 1 - SLACK.segment) cuts.push(fraction);
  const ends = [...cuts.slice(1), 1];
  const middles = cuts.flatMap((start, i) => along(from, to, (start + ends[i]) / 2));
  const find = (within: Mesh): (Location | undefined)[] =>
    locatePoints(within, Float64Array.from(middles), SLACK.cell);
  return (whole?.locate(find) ?? find(mesh)).flatMap((location, i) =>
    location ? [{ cell: location.cell, span: scaled(span, ends[i] - cuts[i]) }] : [],
  );
}
