/** A caller's fractures, checked and clipped: the geometry of a network, before any mesh. */
import { atKey, badInput, type KeyPath } from "../../../runtime/errors.js";
import { formatNumber, formatPoint, listNames } from "../../../runtime/wording.js";
import { SIDE_NAMES } from "../../box.js";
import { minus, type Vector } from "../../vector.js";
import { requireExtent, requirePositive } from "../arguments.js";
import { clipToBox } from "./clip.js";
import { type Box, boxAround, planePolygon, type Polygon, type Segment } from "./polygon.js";

export interface Fracture {
  /** The corners of a plane polygon, in order around it. */
  points: readonly (readonly number[])[];
  /** A group of cells, which several fractures may share. */
  name?: string;
  aperture?: number;
  /** The size of its cells, if that is not the network's. */
  size?: number;
  /** @internal Where it stands in a model, for messages. */
  key?: KeyPath;
}

/** What is left of a fracture inside the box, or one part of that. */
export interface Patch extends Polygon {
  /** An index into the fractures. */
  readonly fracture: number;
}

export interface Layout {
  readonly fractures: readonly Fracture[];
  /** One for each fracture, before clipping. */
  readonly whole: readonly Polygon[];
  readonly patches: readonly Patch[];
  readonly box?: Box;
  /** The longest side of the box around what is inside. */
  readonly extent: number;
  readonly tolerance: number;
}

/** In extents. */
export const TOLERANCE = { lowest: 1e-10, usual: 1e-6, highest: 1e-2 };
/** In the largest coordinate: well above its round-off. */
const RESOLUTION = 1e-13;

/** `7`, or `7 (well)`. Fractures are counted from 1. */
export function labelOf(fractures: readonly Fracture[], index: number): string {
  const { name } = fractures[index];
  return name === undefined ? String(index + 1) : `${index + 1} (${name})`;
}

/** `fracture 7`, or `fractures 7, 9 and 40 more`. */
export function listFractures(fractures: readonly Fracture[], indices: Iterable<number>): string {
  const labels = [...new Set(indices)].map((index) => labelOf(fractures, index));
  return `${labels.length > 1 ? "fractures" : "fracture"} ${listNames(labels, 8)}`;
}

function requireNumbers({ points, aperture, size }: Fracture, name: string): void {
  if (points.length < 3) throw badInput(`${name} needs 3 points at least; found ${points.length}.`);
  const odd = points.find((point) => point.length !== 3 || !point.every(Number.isFinite));
  if (odd) throw badInput(`each point of ${name} needs 3 finite coordinates; found ${formatPoint(odd)}.`);
  if (aperture !== undefined) requirePositive(`the aperture of ${name}`, aperture);
  if (size !== undefined) requirePositive(`the size of ${name}`, size);
}

/** The box around the fractures, as far as it is inside the given one. */
function occupiedBox(fractures: readonly Fracture[], box?: Box): Box {
  const all = boxAround(fractures.flatMap(({ points }) => points));
  requireExtent("the network", Math.max(...minus(all.max, all.min)));
  const min = all.min.map((value, axis) => Math.max(value, box?.min[axis] ?? value));
  const max = all.max.map((value, axis) => Math.min(value, box?.max[axis] ?? value));
  return Math.max(...minus(max, min)) > 0 ? { min, max } : all;
}

function toleranceFor({ min, max }: Box, extent: number, given?: number): number {
  const farthest = Math.max(...[...min, ...max].map(Math.abs));
  const lowest = Math.max(TOLERANCE.lowest * extent, RESOLUTION * farthest);
  const highest = TOLERANCE.highest * extent;
  if (lowest > highest)
    throw badInput("the network is too small for its distance from the origin. Move it nearer.");
  if (given === undefined) return Math.max(TOLERANCE.usual * extent, lowest);
  if (given >= lowest && given <= highest) return given;
  throw badInput(
    `the tolerance of this network must be from ${formatNumber(lowest, 3)} to ${formatNumber(highest, 3)}; found ${given}.`,
  );
}

export function layOut(fractures: readonly Fracture[], box?: Box, givenTolerance?: number): Layout {
  if (fractures.length === 0) throw badInput("a network needs a fracture at least.");
  const forEachFracture = <T>(action: (fracture: Fracture, name: string) => T): T[] =>
    fractures.map((fracture, index) => {
      const act = (): T => action(fracture, `fracture ${labelOf(fractures, index)}`);
      return fracture.key ? atKey(fracture.key, act) : act();
    });
  forEachFracture(requireNumbers);
  const occupied = occupiedBox(fractures, box);
  const extent = Math.max(...minus(occupied.max, occupied.min));
  const tolerance = toleranceFor(occupied, extent, givenTolerance);
  const whole = forEachFracture(({ points }, name) => planePolygon(points, name, tolerance));
  const patches = whole.flatMap((polygon, fracture) =>
    (box ? clipToBox(polygon, box, tolerance) : [polygon]).map((piece) => ({ ...piece, fracture })),
  );
  if (patches.length === 0)
    throw badInput(
      `no fracture reaches into the box from ${formatPoint(box!.min)} to ${formatPoint(box!.max)}.`,
    );
  return { fractures, whole, patches, box, extent, tolerance };
}

/** The names of the box's sides in which a segment lies. */
export function sidesHolding({ box, tolerance }: Layout, segment: Segment): string[] {
  const holds = (corner: Vector, axis: number): boolean =>
    segment.every((end) => Math.abs(end[axis] - corner[axis]) <= tolerance);
  if (!box || segment[0].every((_, axis) => Math.abs(segment[0][axis] - segment[1][axis]) <= tolerance))
    return [];
  return [0, 1, 2].flatMap((axis) =>
    SIDE_NAMES[axis].filter((_, end) => holds(end === 0 ? box.min : box.max, axis)),
  );
}
