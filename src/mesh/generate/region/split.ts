/** Splitting a segment at a point of its curve, and the care that sharp corners need. */
import { TIE } from "../../ties.js";
import { cross, distance, distanceToSegment, dot, type Point, pointOn } from "./curves.js";
import type { Domain, Segment } from "./domain.js";
import { extentOf } from "./overlaps.js";
import { type Stroke, touchError } from "./sketch.js";
import { NONE, previous, triangleOf } from "./triangulation.js";

/** Refinement is sure to end only where strokes meet at 60° or more. */
const SHARP_COSINE = 0.5 + TIE;
/** No corner excuses an angle above 130°. */
const FLATTEST_COSINE = -0.64;
const BISECTIONS = 40;
/** Of the extent. No simple fraction, so that a segment's length leaves no doubt about its circle. */
const LARGEST_CIRCLE = Math.SQRT1_2;

/** The corner at which one of some strokes meets one of some others, and from which p and q are under 60° apart. */
function sharpCorner(
  { sketch }: Domain,
  [p, strokesAtP]: [Point, readonly Stroke[] | undefined],
  [q, strokesAtQ]: [Point, readonly Stroke[] | undefined],
): Point | undefined {
  for (const first of strokesAtP ?? []) {
    if (!strokesAtQ || strokesAtQ.includes(first)) return undefined;
    const shared = first.ends.filter((end) => strokesAtQ.some(({ ends }) => ends.includes(end)));
    const corners = shared.map((end) => sketch.corners[end]);
    const sharp = corners.find(
      (corner) => dot(corner, p, q) > SHARP_COSINE * distance(corner, p) * distance(corner, q),
    );
    if (sharp) return sharp;
  }
  return undefined;
}

/** The parameter at which a segment's curve is `radius` from a centre, given that its ends are on either side. */
function parameterAtRadius({ stroke, from, to }: Segment, centre: Point, radius: number): number {
  const isInside = (parameter: number): boolean =>
    distance(centre, pointOn(stroke.curve, parameter)) < radius;
  let [inner, outer] = isInside(from) ? [from, to] : [to, from];
  for (let i = 0; i < BISECTIONS; i++) {
    const middle = (inner + outer) / 2;
    if (isInside(middle)) inner = middle;
    else outer = middle;
  }
  return (inner + outer) / 2;
}

/** Across a sharp corner, a split facing the vertex on the other side keeps the triangles between from being flat. */
function facingParameter(domain: Domain, segment: Segment, apex: number): number | undefined {
  const { mesh, strokesAt } = domain;
  const [a, b, facing] = [segment.a, segment.b, apex].map((vertex) => mesh.point(vertex));
  if (dot(facing, a, b) >= -TIE * dot(a, b, b)) return undefined;
  const corner = sharpCorner(
    domain,
    [segment.from === 0 ? b : a, [segment.stroke]],
    [facing, strokesAt.get(apex)],
  );
  if (!corner) return undefined;
  const radius = distance(corner, facing);
  const [near, far] = [distance(corner, a), distance(corner, b)].sort((first, second) => first - second);
  const margin = distanceToSegment(facing, a, b) / 4;
  return radius > near + margin && radius < far - margin
    ? parameterAtRadius(segment, corner, radius)
    : undefined;
}

/** Next to a corner, splits fall on circles about it whose radii halve from one to the next (Ruppert 1995). */
function middleParameter({ mesh, sketch }: Domain, segment: Segment): number {
  const { from, to, stroke } = segment;
  const [a, b] = [mesh.point(segment.a), mesh.point(segment.b)];
  const length = distance(a, b);
  if ((from === 0) === (to === 1)) {
    return stroke.curve.straight ? (from + to) / 2 : parameterAtRadius(segment, a, length / 2);
  }
  let radius = LARGEST_CIRCLE * extentOf(sketch.bounds);
  while (3 * radius < length) radius *= 2;
  while (3 * radius > 2 * length) radius /= 2;
  return parameterAtRadius(segment, from === 0 ? a : b, radius);
}

/** Splits the segment at a half-edge. The triangulation's `cavity` then lists the new triangles. */
export function splitSegment(domain: Domain, edge: number): void {
  const { mesh, segments } = domain;
  const index = mesh.segment[edge];
  const segment = segments[index];
  const { stroke, a, b } = segment;
  const parameter =
    facingParameter(domain, segment, mesh.origin[previous(edge)]) ?? middleParameter(domain, segment);
  const [x, y] = pointOn(stroke.curve, parameter);

  // A point of a curve lies to one side of the chord, and the sliver between them goes to the other side's zone.
  const open = mesh.sideOfEdge(edge, x, y) >= 0 || mesh.passesThrough(edge, x, y) ? edge : mesh.twin[edge];
  const zoneBehind = mesh.zone[triangleOf(mesh.twin[open])];
  mesh.dig(triangleOf(open), x, y, open);
  if (!mesh.circleHolds(triangleOf(open), x, y) || !mesh.seesRim(x, y))
    throw touchError(stroke, undefined, [x, y]);
  const vertex = mesh.fill(x, y);

  segments[index] = { ...segment, b: vertex, to: parameter };
  const added = segments.push({ ...segment, a: vertex, from: parameter }) - 1;
  domain.strokesAt.set(vertex, [stroke]);
  for (const triangle of mesh.cavity.values.subarray(0, mesh.cavity.length)) {
    const rim = 3 * triangle;
    if (mesh.segment[rim] === index) {
      mesh.fix(rim, NONE);
      mesh.zone[triangle] = zoneBehind;
    }
    if (mesh.origin[rim] === a || mesh.origin[rim] === b)
      mesh.fix(previous(rim), mesh.origin[rim] === a ? index : added);
  }
}

/**
 * Whether a thin triangle with the shortest edge pq is as good as a sharp corner allows. That edge then
 * spans the corner, and the bound on the angle follows Miller, Pav and Walkington (2003).
 */
export function isForcedByCorner(domain: Domain, vertices: readonly number[], smallestSine: number): boolean {
  const { mesh, strokesAt } = domain;
  const [p, q, tip] = vertices.map((vertex) => mesh.point(vertex));
  const corner = sharpCorner(domain, [p, strokesAt.get(vertices[0])], [q, strokesAt.get(vertices[1])]);
  if (!corner) return false;
  const cosine = (at: Point, u: Point, v: Point): number =>
    dot(at, u, v) / (distance(at, u) * distance(at, v));
  const sine = (at: Point, u: Point, v: Point): number =>
    Math.abs(cross(at, u, v)) / (distance(at, u) * distance(at, v));
  const onOneCircle = Math.abs(distance(corner, p) / distance(corner, q) - 1) < 1e-3;
  if (!onOneCircle && sine(corner, p, q) >= smallestSine) return false;
  const isFlat = Math.min(cosine(p, q, tip), cosine(q, p, tip)) < FLATTEST_COSINE;
  return !isFlat && sine(tip, p, q) >= (0.7 * sine(corner, p, q)) / (2 - cosine(corner, p, q));
}
