/** Turns paths that may share, touch and cross into strokes that meet only at their ends. */
import { atKey, badInput, formatPath, type KeyPath, type PorolithError } from "../../../runtime/errors.js";
import { formatNumber, formatPoint } from "../../../runtime/wording.js";
import { requireExtent } from "../arguments.js";
import {
  type Chord,
  chordBounds,
  chordLength,
  chordsCross,
  flatten,
  requireFewPairs,
  separate,
} from "./chords.js";
import { between, cross, type Curve, distance, partOf, type Point, pointOn, pointsOn } from "./curves.js";
import { type Bounds, boundsOf, extentOf, forEachOverlap } from "./overlaps.js";

export interface Piece {
  readonly curve: Curve;
  /** The group that the faces along it join. */
  readonly name?: string;
  /** Where it stands in the input, for messages. */
  readonly key: KeyPath;
}

export interface Path {
  readonly role: "outline" | "hole" | "region" | "line";
  readonly pieces: readonly Piece[];
  readonly name?: string;
  readonly key: KeyPath;
}

/** A stretch of curve between two corners, with every piece that runs along it. */
export interface Stroke {
  readonly curve: Curve;
  readonly ends: readonly [number, number];
  readonly owners: { path: Path; piece: Piece }[];
}

export interface Sketch {
  readonly corners: readonly Point[];
  readonly strokes: readonly Stroke[];
  readonly bounds: Bounds;
  /** Points closer than this are one. */
  readonly tolerance: number;
}

/** A corner that lies on a stroke, at a parameter of its curve. */
interface Cut {
  readonly stroke: Stroke;
  readonly parameter: number;
  readonly corner: number;
}

const RELATIVE_TOLERANCE = 1e-9;
const ROUND_OFF = 1e-13;
/** A path's pieces may miss each other by this many tolerances, and are then joined. */
const LARGEST_GAP = 1e3;
/** Curves that cross at a smaller angle than this are taken to touch. */
const SMALLEST_CROSSING = 1e-3;

class Corners {
  readonly points: Point[] = [];
  private readonly squares = new Map<string, number[]>();

  constructor(readonly tolerance: number) {}

  /** The number of the corner at a point; a new one unless another is within the tolerance. */
  at(point: Point): number {
    const [x, y] = point.map((value) => value / (4 * this.tolerance));
    const square = (dx: number, dy: number): string => `${Math.floor(x + dx)} ${Math.floor(y + dy)}`;
    const near = [-0.5, 0.5].flatMap((dx) =>
      [-0.5, 0.5].flatMap((dy) => this.squares.get(square(dx, dy)) ?? []),
    );
    const found = near.find((corner) => distance(this.points[corner], point) <= 2 * this.tolerance);
    if (found !== undefined) return found;
    this.squares.set(square(0, 0), [...(this.squares.get(square(0, 0)) ?? []), this.points.length]);
    return this.points.push(point) - 1;
  }
}

function describe({ name, key }: Piece): string {
  return name === undefined ? formatPath(key) : `"${name}" (${formatPath(key)})`;
}

export function touchError(first: Stroke, second: Stroke | undefined, place: Point): PorolithError {
  const other = second && second !== first ? describe(second.owners[0].piece) : "another curve, or itself,";
  return badInput(
    `this grazes ${other} near ${formatPoint(place)}. ` + "Move them apart, or let them meet at an angle.",
    first.owners[0].piece.key,
  );
}

/** The strokes of a path's pieces, each beginning at the corner where the one before it ends. */
function strokesOfPath(path: Path, corners: Corners): Stroke[] {
  const ends = path.pieces.map(({ curve }) => pointsOn(curve, [0, 1]));
  const joints = ends.map(([start]) => corners.at(start));
  joints.push(path.role === "line" ? corners.at(ends[ends.length - 1][1]) : joints[0]);
  return path.pieces.map((piece, i) => {
    const [from, to] = [corners.points[joints[i]], corners.points[joints[i + 1]]];
    if (distance(ends[i][1], to) > LARGEST_GAP * corners.tolerance) {
      const next = path.pieces[(i + 1) % ends.length];
      throw badInput(
        `this begins at ${formatPoint(to)}, but ${describe(piece)} before it ends at ${formatPoint(ends[i][1])}. ` +
          "Add a piece that closes the gap.",
        next.key,
      );
    }
    return {
      curve: partOf(piece.curve, [0, 1], from, to),
      ends: [joints[i], joints[i + 1]],
      owners: [{ path, piece }],
    };
  });
}

/** The parameter at which the curve behind a chord passes through a point, if it does. */
function parameterThrough(chord: Chord, point: Point, tolerance: number): number | undefined {
  const { curve, a, b } = chord;
  const along = (p: Point): number => (p[0] - point[0]) * (b[0] - a[0]) + (p[1] - point[1]) * (b[1] - a[1]);
  let { from, to } = chord;
  if (along(a) > tolerance * chordLength(chord) || along(b) < -tolerance * chordLength(chord))
    return undefined;
  if (curve.straight) from = to = along(a) / (along(a) - along(b));
  while (to - from > Number.EPSILON) {
    const middle = (from + to) / 2;
    if (along(pointOn(curve, middle)) < 0) from = middle;
    else to = middle;
  }
  return distance(pointOn(curve, from), point) <= 2 * tolerance ? from : undefined;
}

function applyCuts(strokes: readonly Stroke[], cuts: readonly Cut[], { points }: Corners): Stroke[] {
  const cutsOf = new Map<Stroke, Cut[]>(strokes.map((stroke) => [stroke, []]));
  for (const cut of cuts) cutsOf.get(cut.stroke)!.push(cut);
  return strokes.flatMap((stroke) => {
    const inner = cutsOf.get(stroke)!.filter(({ corner }) => !stroke.ends.includes(corner));
    inner.sort((first, second) => first.parameter - second.parameter);
    const stops = [
      { parameter: 0, corner: stroke.ends[0] },
      ...inner.filter(({ corner }, i) => corner !== inner[i - 1]?.corner),
      { parameter: 1, corner: stroke.ends[1] },
    ];
    if (stops.length === 2) return stroke;
    return stops.slice(1).map((to, i): Stroke => {
      const from = stops[i];
      const curve = partOf(
        stroke.curve,
        [from.parameter, to.parameter],
        points[from.corner],
        points[to.corner],
      );
      return { curve, ends: [from.corner, to.corner], owners: [...stroke.owners] };
    });
  });
}

/** Cuts closed curves in the middle, and drops pieces of no length. */
function openClosed(strokes: readonly Stroke[], corners: Corners): Stroke[] {
  const closed = strokes.filter(({ ends }) => ends[0] === ends[1]);
  const cuts = closed.flatMap((stroke) =>
    [1 / 3, 2 / 3].map((parameter) => ({
      stroke,
      parameter,
      corner: corners.at(pointOn(stroke.curve, parameter)),
    })),
  );
  return applyCuts(strokes, cuts, corners).filter(({ ends }) => ends[0] !== ends[1]);
}

/** Where a stroke passes through a corner of another. */
function cutsAtCorners(strokes: readonly Stroke[], { points, tolerance }: Corners): Cut[] {
  const chords = strokes.flatMap((stroke) => flatten(stroke.curve).map((chord) => ({ stroke, chord })));
  const bounds = [
    ...chords.map(({ chord }) => chordBounds(chord, tolerance)),
    ...points.map((point) => boundsOf([point], tolerance)),
  ];
  const cuts: Cut[] = [];
  let pairs = 0;
  forEachOverlap(bounds, (first, second) => {
    const corner = second - chords.length;
    if (corner < 0 && second > first + 1 && chords[first].chord.sag > 0) requireFewPairs(++pairs);
    if (first >= chords.length || corner < 0 || chords[first].stroke.ends.includes(corner)) return;
    const parameter = parameterThrough(chords[first].chord, points[corner], tolerance);
    if (parameter !== undefined) cuts.push({ stroke: chords[first].stroke, parameter, corner });
  });
  return cuts;
}

/** Makes one stroke of those that run the same way between the same corners. */
function mergeShared(strokes: readonly Stroke[], tolerance: number): Stroke[] {
  const byEnds = new Map<string, Stroke[]>();
  const passesThrough = ({ curve }: Stroke, point: Point): boolean =>
    flatten(curve).some((chord) => parameterThrough(chord, point, tolerance) !== undefined);
  return strokes.filter((stroke) => {
    const key = `${Math.min(...stroke.ends)} ${Math.max(...stroke.ends)}`;
    const others = byEnds.get(key) ?? [];
    const twin = others.find((other) =>
      pointsOn(stroke.curve, [0.3, 0.6]).every((point) => passesThrough(other, point)),
    );
    if (twin) twin.owners.push(...stroke.owners);
    else byEnds.set(key, [...others, stroke]);
    return !twin;
  });
}

function cutsAtCrossings(strokes: readonly Stroke[], corners: Corners): Cut[] {
  const strokeOf = new Map(strokes.map((stroke) => [stroke.curve, stroke]));
  const chords = strokes.flatMap(({ curve }) => flatten(curve));
  return separate(chords, corners.tolerance).contacts.flatMap(([first, second]) => {
    const pair = [strokeOf.get(first.curve)!, strokeOf.get(second.curve)!];
    const slant = (chord: Chord, { a, b }: Chord): number => cross(a, b, chord.a) - cross(a, b, chord.b);
    const sine = Math.abs(slant(first, second)) / (chordLength(first) * chordLength(second));
    const crossesCleanly = first.curve.straight && second.curve.straight && chordsCross(first, second);
    if (!crossesCleanly && !(sine >= SMALLEST_CROSSING)) throw touchError(pair[0], pair[1], first.a);
    const fractionOf = (chord: Chord, other: Chord): number =>
      cross(other.a, other.b, chord.a) / slant(chord, other);
    const corner = corners.at(between(first.a, first.b, fractionOf(first, second)));
    return [first, second].map((chord, i): Cut => {
      const fraction = fractionOf(chord, i === 0 ? second : first);
      return { stroke: pair[i], parameter: chord.from + fraction * (chord.to - chord.from), corner };
    });
  });
}

/** A closed path that passes a corner twice crosses, touches or retraces itself there. */
function requireSimplePaths(strokes: readonly Stroke[], corners: readonly Point[]): void {
  const ownersAt = corners.map((): Stroke["owners"] => []);
  const refuse = (owners: Stroke["owners"], corner: number): never => {
    const names = [...new Set(owners.map(({ piece }) => describe(piece)))];
    throw badInput(
      `this outline crosses or touches itself at ${formatPoint(corners[corner])}, on ${names.join(" and ")}. ` +
        "List its pieces in order around it.",
      owners[0].path.key,
    );
  };
  const ofPath = (owners: Stroke["owners"], path: Path): Stroke["owners"] =>
    path.role === "line" ? [] : owners.filter((owner) => owner.path === path);
  for (const { ends, owners } of strokes) {
    for (const corner of ends) ownersAt[corner].push(...owners);
    for (const { path } of owners) if (ofPath(owners, path).length > 1) refuse(ofPath(owners, path), ends[0]);
  }
  ownersAt.forEach((owners, corner) => {
    for (const { path } of owners) if (ofPath(owners, path).length > 2) refuse(ofPath(owners, path), corner);
  });
}

function requireLengths(paths: readonly Path[], strokes: readonly Stroke[], tolerance: number): void {
  const drawn = new Set(strokes.map(({ owners }) => owners[0].path));
  const lost = paths.find((path) => path.role !== "line" && !drawn.has(path));
  if (!lost) return;
  throw badInput(
    `this is too small beside the other curves, or too far from the origin: points within ${formatNumber(2 * tolerance, 2)} of each other are one. Check the sizes and their units.`,
    lost.key,
  );
}

export function drawSketch(paths: readonly Path[]): Sketch {
  const empty = paths.find(({ pieces }) => pieces.length === 0);
  if (empty) throw badInput("this has no length.", empty.key);
  const chords = paths.flatMap(({ pieces }) =>
    pieces.flatMap(({ curve, key }) => atKey(key, () => flatten(curve))),
  );
  const bounds = boundsOf(chords.flatMap(({ a, b }) => [a, b]));
  const extent = extentOf(bounds);
  atKey(paths[0].key, () => requireExtent("an outline", extent));
  const tolerance = Math.max(RELATIVE_TOLERANCE * extent, ROUND_OFF * Math.max(...bounds.map(Math.abs)));
  const corners = new Corners(tolerance);

  let strokes = paths.flatMap((path) => strokesOfPath(path, corners));
  strokes = openClosed(strokes, corners);
  requireLengths(paths, strokes, tolerance);
  strokes = mergeShared(applyCuts(strokes, cutsAtCorners(strokes, corners), corners), tolerance);
  strokes = applyCuts(strokes, cutsAtCrossings(strokes, corners), corners);
  requireSimplePaths(strokes, corners.points);
  return { corners: corners.points, strokes, bounds, tolerance };
}
