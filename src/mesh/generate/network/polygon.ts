/** Plane polygons in space, convex or not: their frames, their checks, and what of a segment they cover. */
import { badInput } from "../../../runtime/errors.js";
import { formatNumber, formatPoint } from "../../../runtime/wording.js";
import { meanOf, normalOf } from "../../refine/star-centre.js";
import { TIE } from "../../ties.js";
import { along, cross, dot, minus, norm, plus, unit, type Vector } from "../../vector.js";
import {
  between,
  cross as turn,
  distance,
  distanceToSegment,
  dot as advance,
  type Point,
} from "../region/curves.js";
import { boundsOf, forEachOverlap } from "../region/overlaps.js";

/** `u`, `v` and `normal` are orthonormal and right-handed. */
export interface Plane {
  readonly origin: Vector;
  readonly u: Vector;
  readonly v: Vector;
  readonly normal: Vector;
}

export interface Box {
  readonly min: Vector;
  readonly max: Vector;
}

export interface Polygon {
  readonly plane: Plane;
  /** Counter-clockwise about the normal. Side i runs from corner i to the next. */
  readonly corners: readonly Vector[];
  /** The corners in the plane's coordinates. */
  readonly outline: readonly Point[];
  readonly area: number;
  readonly box: Box;
}

export type Segment = readonly [from: Vector, to: Vector];

/** Corners may be off their plane by this share of the tolerance, so that two that meet stay within half of it. */
const WARP = 0.25;

export function heightOver({ origin, normal }: Plane, point: Vector): number {
  return dot(normal, minus(point, origin));
}

export function flatten({ origin, u, v }: Plane, point: Vector): Point {
  const offset = minus(point, origin);
  return [dot(u, offset), dot(v, offset)];
}

export function lift({ origin, u, v }: Plane, [x, y]: Point): Vector {
  return plus(plus(origin, u, x), v, y);
}

export function boxAround(points: readonly Vector[]): Box {
  const corner = (pick: (a: number, b: number) => number): Vector =>
    [0, 1, 2].map((axis) => points.reduce((best, point) => pick(best, point[axis]), points[0][axis]));
  return { min: corner(Math.min), max: corner(Math.max) };
}

/** Each item of a loop with the one after it. */
export function sidesOf<T>(loop: readonly T[]): [T, T][] {
  return loop.map((item, i) => [item, loop[(i + 1) % loop.length]]);
}

export const lengthOf = ([from, to]: Segment): number => norm(minus(to, from));

export function perimeterOf(corners: readonly Vector[]): number {
  return sidesOf(corners).reduce((sum, side) => sum + lengthOf(side), 0);
}

export const areaOf = (corners: readonly Vector[]): number => norm(normalOf(corners)) / 2;

/** Whether a loop is too narrow to be told from a line. */
export function isSliver(corners: readonly Vector[], tolerance: number): boolean {
  return !(areaOf(corners) > tolerance * perimeterOf(corners));
}

/** For corners that are known to lie in a plane. */
export function polygonIn(plane: Plane, corners: readonly Vector[]): Polygon {
  const outline = corners.map((corner) => flatten(plane, corner));
  return { plane, corners, outline, area: areaOf(corners), box: boxAround(corners) };
}

/** `u` follows the first of the longest sides, so that a grid fits a rectangle. */
function planeThrough(corners: readonly Vector[]): Plane {
  const normal = unit(normalOf(corners));
  const [from, to] = sidesOf(corners).reduce((best, side) =>
    lengthOf(side) > (1 + TIE) * lengthOf(best) ? side : best,
  );
  const v = unit(cross(normal, minus(to, from)));
  return { origin: meanOf(corners), u: cross(v, normal), v, normal };
}

/** Whether the ends of a side are on opposite sides of another's line, each by more than a margin. */
function straddles([a, b]: readonly Point[], [c, d]: readonly Point[], margin: number): boolean {
  const [first, second] = [turn(c, d, a), turn(c, d, b)];
  const least = margin * distance(c, d);
  return Math.min(first, second) < -least && Math.max(first, second) > least;
}

function requireUncrossed({ outline }: Polygon, name: string, tolerance: number): void {
  const sides = sidesOf(outline);
  forEachOverlap(
    sides.map((side) => boundsOf(side)),
    (i, j) => {
      if (!straddles(sides[i], sides[j], tolerance) || !straddles(sides[j], sides[i], tolerance)) return;
      throw badInput(
        `${name} crosses itself: sides ${i + 1} and ${j + 1} meet. List its points in order around it.`,
      );
    },
  );
}

/** The polygon with these corners, moved onto their mean plane. One that is no polygon is refused by its name. */
export function planePolygon(points: readonly Vector[], name: string, tolerance: number): Polygon {
  if (isSliver(points, tolerance)) {
    throw badInput(
      `${name} has no area: its points are on one line, to within the tolerance of ${formatNumber(tolerance, 3)}, or not in order around it.`,
    );
  }
  const plane = planeThrough(points);
  const heights = points.map((point) => heightOver(plane, point));
  const warp = heights.reduce((most, height) => Math.max(most, Math.abs(height)), 0);
  if (warp > WARP * tolerance) {
    const furthest = points[heights.findIndex((height) => Math.abs(height) === warp)];
    throw badInput(
      `${name} is not plane: ${formatPoint(furthest)} is ${formatNumber(warp, 3)} off its mean plane. ` +
        `Split it into plane parts, or give its points more digits. In mesh.network, a tolerance above ${formatNumber(warp / WARP, 3)} also accepts it.`,
    );
  }
  const polygon = polygonIn(
    plane,
    points.map((point, i) => plus(point, plane.normal, -heights[i])),
  );
  requireUncrossed(polygon, name, tolerance);
  return polygon;
}

/** Where an outline crosses the line of some y, in no order. */
export function crossingsAt(outline: readonly Point[], y: number): number[] {
  const crossings: number[] = [];
  outline.forEach((a, i) => {
    const b = outline[(i + 1) % outline.length];
    if (a[1] > y !== b[1] > y) crossings.push(a[0] + ((y - a[1]) / (b[1] - a[1])) * (b[0] - a[0]));
  });
  return crossings;
}

export function encloses({ outline }: Polygon, [x, y]: Point): boolean {
  return crossingsAt(outline, y).filter((crossing) => crossing < x).length % 2 === 1;
}

function covers(polygon: Polygon, point: Point, reach: number): boolean {
  return (
    encloses(polygon, point) ||
    sidesOf(polygon.outline).some(([a, b]) => distanceToSegment(point, a, b) <= reach)
  );
}

/** The parts of a segment in a polygon's plane that are inside it, or run along its outline within `reach`. */
export function coveredParts(polygon: Polygon, [from, to]: Segment, reach: number): Segment[] {
  const [a, b] = [flatten(polygon.plane, from), flatten(polygon.plane, to)];
  const length = distance(a, b);
  const fractionOf = (point: Point): number => advance(a, b, point) / (length * length);
  const cuts: number[] = [];
  for (const [p, q] of sidesOf(polygon.outline)) {
    const [offP, offQ] = [turn(a, b, p) / length, turn(a, b, q) / length];
    if (Math.abs(offP) <= reach) cuts.push(fractionOf(p));
    if (offP > 0 !== offQ > 0) cuts.push(fractionOf(between(p, q, offP / (offP - offQ))));
  }
  const stops = [0, ...cuts.filter((cut) => cut > 0 && cut < 1).sort((s, t) => s - t), 1];
  const parts: [begin: number, end: number][] = [];
  for (let i = 1; i < stops.length; i++) {
    if (!covers(polygon, between(a, b, (stops[i - 1] + stops[i]) / 2), reach)) continue;
    const last = parts.at(-1);
    if (last?.[1] === stops[i - 1]) last[1] = stops[i];
    else parts.push([stops[i - 1], stops[i]]);
  }
  return parts.map(([begin, end]) => [along(from, to, begin), along(from, to, end)]);
}
