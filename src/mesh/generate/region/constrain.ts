/** Brings segments into a Delaunay triangulation by flipping the edges that cross them (Sloan 1993). */
import { next, NONE, previous, type Triangulation } from "./triangulation.js";

type Ends = readonly [number, number];

/** The edges that the line between two vertices crosses; undefined if a vertex or a segment is in its way. */
function crossedEdges(mesh: Triangulation, from: number, to: number): Ends[] | undefined {
  const { origin, twin } = mesh;
  const sideOf = (edge: number): number => mesh.side(from, to, ...mesh.point(origin[edge]));
  let spoke = mesh.leaving.values[from];
  while (!(sideOf(next(spoke)) <= 0 && sideOf(previous(spoke)) > 0)) spoke = twin[previous(spoke)];
  const crossed: Ends[] = [];
  // Each crossed half-edge runs from the right of the line to its left.
  for (let edge = next(spoke); sideOf(edge) !== 0 && mesh.segment[edge] === NONE;) {
    crossed.push([origin[edge], origin[next(edge)]]);
    const apex = previous(twin[edge]);
    if (origin[apex] === to) return crossed;
    edge = sideOf(apex) > 0 ? next(twin[edge]) : apex;
  }
  return undefined;
}

function findEdge(mesh: Triangulation, [a, b]: Ends): number {
  // The frame's vertices come first, and cannot be circled.
  return mesh.edgeBetween(Math.max(a, b), Math.min(a, b));
}

function straddles(mesh: Triangulation, [a, b]: Ends, [c, d]: Ends): boolean {
  return Math.sign(mesh.side(a, b, ...mesh.point(c))) * Math.sign(mesh.side(a, b, ...mesh.point(d))) < 0;
}

/** Makes the line between two vertices an edge and fixes it as a segment. False if something is in its way. */
export function insertSegment(mesh: Triangulation, from: number, to: number, segment: number): boolean {
  let waiting = mesh.edgeBetween(from, to) === NONE ? crossedEdges(mesh, from, to) : [];
  if (!waiting) return false;
  while (waiting.length > 0) {
    waiting = waiting.flatMap((ends): Ends[] => {
      const edge = findEdge(mesh, ends);
      const diagonal: Ends = [mesh.origin[previous(edge)], mesh.origin[previous(mesh.twin[edge])]];
      if (!straddles(mesh, diagonal, ends)) return [ends];
      mesh.flip(edge);
      return straddles(mesh, [from, to], diagonal) ? [diagonal] : [];
    });
  }
  mesh.fix(mesh.edgeBetween(from, to), segment);
  return true;
}

/** Lawson's flips, until every edge but the segments is Delaunay. */
export function restoreDelaunay(mesh: Triangulation): void {
  const suspects = Array.from({ length: 3 * mesh.triangles }, (_, edge) => edge);
  while (suspects.length > 0) {
    const edge = suspects.pop()!;
    const other = mesh.twin[edge];
    if (other === NONE || mesh.segment[edge] !== NONE) continue;
    if (!mesh.yieldsTo(other, ...mesh.point(mesh.origin[previous(other)]))) continue;
    mesh.flip(edge);
    suspects.push(edge, next(edge), other, next(other));
  }
}
