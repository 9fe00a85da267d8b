/** Positions that a model gives, and the cells that hold them. */
import type { Scope } from "../expression/compile.js";
import { locatePoints, type Location } from "../mesh/locate.js";
import type { Mesh } from "../mesh/mesh.js";
import { atKey, badInput, type KeyPath } from "../runtime/errors.js";
import { formatPoint } from "../runtime/wording.js";

export interface GivenPosition {
  readonly given: readonly (number | string)[];
  readonly path: KeyPath;
}

/** As a part of a cell: how far a curved boundary lies beyond its chords, with eight of them to a circle. */
const BEYOND_A_CHORD = 0.1;

export function extentOf({ points, spaceDim }: Mesh): [low: number[], high: number[]] {
  const bound = (pick: (a: number, b: number) => number): number[] =>
    Array.from({ length: spaceDim }, (_, axis) =>
      points.reduce((most, value, i) => (i % spaceDim === axis ? pick(most, value) : most), points[axis]),
    );
  return [bound(Math.min), bound(Math.max)];
}

export function describeExtent(mesh: Mesh): string {
  const [low, high] = extentOf(mesh);
  return `${formatPoint(low)} to ${formatPoint(high)}`;
}

/** A position on a curved boundary misses the cells that cut across it, but not the box around them. */
function locateNearby(mesh: Mesh, position: number[]): Location | undefined {
  const [low, high] = extentOf(mesh);
  if (position.some((value, axis) => value < low[axis] || value > high[axis])) return undefined;
  return locatePoints(mesh, Float64Array.from(position), BEYOND_A_CHORD)[0];
}

/** Coordinates that the mesh lacks may be given, if they are zero. */
export function positionOf({ spaceDim }: Mesh, scope: Scope, { given, path }: GivenPosition): number[] {
  const position = given.map((value, axis) => atKey([...path, axis], () => scope.number(value, ["m"])));
  if (position.length < spaceDim || position.slice(spaceDim).some((value) => value !== 0)) {
    throw badInput(
      `needs ${spaceDim} coordinate${spaceDim > 1 ? "s" : ""} on this mesh; found ${position.length}.`,
      path,
    );
  }
  return position.slice(0, spaceDim);
}

/** Refuses a position outside the mesh, unless `onCurves` is set and it may be on a curved boundary. */
export function locateAll(
  mesh: Mesh,
  scope: Scope,
  wanted: readonly GivenPosition[],
  { onCurves = false } = {},
): { position: number[]; location: Location }[] {
  const positions = wanted.map((one) => positionOf(mesh, scope, one));
  return locatePoints(mesh, Float64Array.from(positions.flat())).map((inside, index) => {
    const position = positions[index];
    const location = inside ?? (onCurves ? locateNearby(mesh, position) : undefined);
    if (location) return { position, location };
    throw badInput(
      `${formatPoint(position)} is outside the mesh, which lies within ${describeExtent(mesh)}. Move it onto a cell.`,
      wanted[index].path,
    );
  });
}
