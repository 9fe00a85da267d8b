/** Positions that a model gives, and the cells that hold them. */
import type { Scope } from "../expression/compile.js";
import { selectCells } from "../mesh/cell-set.js";
import { locatePoints, type Location } from "../mesh/locate.js";
import type { Mesh } from "../mesh/mesh.js";
import { isPart } from "../mesh/ownership.js";
import { ownCells } from "../mesh/part.js";
import { type Communicator, largestOverRanks, singleProcess } from "../runtime/communicator.js";
import { atKey, badInput, type KeyPath } from "../runtime/errors.js";
import { formatPoint } from "../runtime/wording.js";

export interface GivenPosition {
  readonly given: readonly (number | string)[];
  readonly path: KeyPath;
}

/** As a part of a cell: how far a curved boundary lies beyond its chords, with eight of them to a circle. */
const BEYOND_A_CHORD = 0.1;

export type Extent = [low: number[], high: number[]];

export function extentOf({ points, spaceDim }: Mesh, communicator = singleProcess): Extent {
  const farthest = (sign: number): number[] =>
    Array.from({ length: spaceDim }, (_, axis) => {
      let most = -Infinity;
      for (let i = axis; i < points.length; i += spaceDim) most = Math.max(most, sign * points[i]);
      return sign * largestOverRanks(communicator, most);
    });
  return [farthest(-1), farthest(1)];
}

export function describeExtent(mesh: Mesh, communicator = singleProcess): string {
  const [low, high] = extentOf(mesh, communicator);
  return `${formatPoint(low)} to ${formatPoint(high)}`;
}

/** A position on a curved boundary misses the cells that cut across it, but not the box around them. */
function locateNearby(mesh: Mesh, [low, high]: Extent, position: number[]): Location | undefined {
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

export interface Located {
  /** On several ranks, only the one that answers for the position has this. */
  readonly location?: Location;
  /** Whether any has. */
  readonly isInside: boolean;
}

/** What `locate` finds in the mesh. Among ranks, a position goes to the cell that one process would choose. */
export function locateOnRanks(
  mesh: Mesh,
  communicator: Communicator,
  locate: (within: Mesh) => (Location | undefined)[],
): Located[] {
  if (!isPart(mesh)) return locate(mesh).map((location) => ({ location, isInside: location !== undefined }));
  const cells = ownCells(mesh);
  const found = locate({ ...mesh, cells: selectCells(mesh.cells, cells) });
  const misses = communicator.gather(found.map((location) => location?.outside ?? Infinity));
  const claims = communicator.gather(found.map((location) => location?.precedence ?? Infinity));
  return found.map((location, index) => {
    const isHeld = claims.some((own) => own[index] < Infinity);
    const byRank = (isHeld ? claims : misses).map((own) => own[index]);
    const least = byRank.reduce((a, b) => Math.min(a, b));
    const answers = location && byRank.indexOf(least) === communicator.rank;
    return {
      location: answers ? { ...location, cell: cells[location.cell] } : undefined,
      isInside: least < Infinity,
    };
  });
}

/** Refuses a position outside the mesh, unless `onCurves` is set and it may be on a curved boundary. */
export function locateAll(
  mesh: Mesh,
  scope: Scope,
  wanted: readonly GivenPosition[],
  { onCurves = false, communicator = singleProcess } = {},
): { position: number[]; location?: Location }[] {
  if (wanted.length === 0) return [];
  const positions = wanted.map((one) => positionOf(mesh, scope, one));
  const extent = extentOf(mesh, communicator);
  const located = locateOnRanks(mesh, communicator, (within) =>
    locatePoints(within, Float64Array.from(positions.flat())).map(
      (inside, index) => inside ?? (onCurves ? locateNearby(within, extent, positions[index]) : undefined),
    ),
  );
  return located.map(({ location, isInside }, index) => {
    const position = positions[index];
    if (isInside) return { position, location };
    throw badInput(
      `${formatPoint(position)} is outside the mesh, which lies within ${describeExtent(mesh, communicator)}. Move it onto a cell.`,
      wanted[index].path,
    );
  });
}
