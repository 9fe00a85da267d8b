/** Straight stand-ins for stretches of curves: fine enough to follow them, to suit a size, and to keep apart. */
import { badInput, pastLimit } from "../../../runtime/errors.js";
import { formatCount, formatPoint } from "../../../runtime/wording.js";
import { mostCells } from "../../capacity.js";
import { cross, type Curve, distance, distanceToSegment, type Point, pointsOn } from "./curves.js";
import { type Bounds, boundsOf, forEachOverlap } from "./overlaps.js";

export interface Chord {
  readonly curve: Curve;
  /** The curve's parameters at `a` and `b`. */
  readonly from: number;
  readonly to: number;
  readonly a: Point;
  readonly b: Point;
  /** The curve's point halfway between those parameters, and how far it is from the chord. */
  readonly middle: Point;
  readonly sag: number;
}

/** The wanted length of edges at a batch of points, x and y interleaved. */
export type SizeFunction = (points: Float64Array) => Float64Array;

/** A curve turns by at most 15° along one edge of the mesh. */
const LARGEST_TURN = Math.PI / 12;
/** A prime, so that a periodic curve is not always caught in the same phase. */
const FIRST_CHORDS = 23;
/** Following a kink ends at this fraction of the parameter's range. */
const NARROWEST_STEP = 1e-5;
/** Weights that agree this well are equal, as along an arc: at map coordinates, a small sag has few digits. */
const EVEN = 1e-3;
const MOST_CHORDS = 1_000_000;
/** Of chords that are near each other, but neither neighbours nor both straight. A scribble has the square of its chords. */
const MOST_PAIRS = 2_000_000;

export const chordLength = ({ a, b }: Chord): number => distance(a, b);

/** The angle by which an arc with this chord and sag turns. */
const turnOf = (chord: Chord): number =>
  chord.sag > 0 ? (8 * chord.sag) / Math.max(chordLength(chord), chord.sag) : 0;

export function chordBounds({ a, b, sag }: Chord, tolerance: number): Bounds {
  return boundsOf([a, b], 2 * sag + tolerance);
}

export function requireFewChords(count: number): void {
  const most = Math.min(MOST_CHORDS, 3 * mostCells());
  if (count <= most) return;
  throw pastLimit(
    `the outlines need over ${formatCount(most)} edges. Give a larger size, or curves with less detail.`,
  );
}

export function requireFewPairs(count: number): void {
  if (count <= MOST_PAIRS) return;
  throw pastLimit(
    `the curves come near each other in over ${formatCount(MOST_PAIRS)} places. Give curves with less detail.`,
  );
}

/** The chords over some ranges of the parameter. */
function chordsOver(curve: Curve, ranges: readonly (readonly number[])[]): Chord[] {
  const points = pointsOn(
    curve,
    ranges.flatMap(([from, to]) => [from, (from + to) / 2, to]),
  );
  return ranges.map(([from, to], i) => {
    const [a, middle, b] = points.slice(3 * i, 3 * i + 3);
    if (!Number.isFinite(distance(a, middle) + distance(middle, b)))
      throw badInput("the curve has a point that is not finite.");
    return { curve, from, to, a, b, middle, sag: curve.straight ? 0 : distanceToSegment(middle, a, b) };
  });
}

export function chordsBetween(curve: Curve, parameters: readonly number[]): Chord[] {
  return chordsOver(
    curve,
    parameters.slice(1).map((to, i) => [parameters[i], to]),
  );
}

function halfRanges({ from, to, a, b }: Chord): number[][] {
  if (to - from <= Number.EPSILON * Math.max(to, Number.EPSILON)) {
    throw badInput(
      `the curve jumps from ${formatPoint(a)} to ${formatPoint(b)}. Draw each side as a piece of its own.`,
    );
  }
  return [
    [from, (from + to) / 2],
    [(from + to) / 2, to],
  ];
}

/** Halves the chords of one curve until `tooCoarse` chooses none of a batch. */
export function halveWhile(chords: Chord[], tooCoarse: (batch: Chord[]) => boolean[]): Chord[] {
  const done: Chord[] = [];
  for (let batch = chords; batch.length > 0;) {
    requireFewChords(done.length + batch.length);
    const verdicts = tooCoarse(batch);
    for (const chord of batch.filter((_, i) => !verdicts[i])) done.push(chord);
    batch = chordsOver(batch[0].curve, batch.filter((_, i) => verdicts[i]).flatMap(halfRanges));
  }
  return done.sort((first, second) => first.from - second.from);
}

const flattened = new WeakMap<Curve, Chord[]>();

/** Chords that follow a curve closely. */
export function flatten(curve: Curve): Chord[] {
  if (!flattened.has(curve)) flattened.set(curve, followCurve(curve));
  return flattened.get(curve)!;
}

function followCurve(curve: Curve): Chord[] {
  if (curve.straight) return chordsBetween(curve, [0, 1]);
  const parameters = Array.from({ length: FIRST_CHORDS + 1 }, (_, i) => i / FIRST_CHORDS);
  return halveWhile(chordsBetween(curve, parameters), (batch) =>
    batch.map((chord) => turnOf(chord) > LARGEST_TURN / 3 && chord.to - chord.from > NARROWEST_STEP),
  );
}

/** How many edges of the wanted size each chord is worth. */
function lengthsInSizes(chords: readonly Chord[], size: SizeFunction): number[] {
  const sizes = size(Float64Array.from(chords.flatMap(({ middle }) => middle)));
  return chords.map((chord, i) => chordLength(chord) / sizes[i]);
}

/** The parameters that cut some chords into `count` runs of equal weight. */
function equalRuns(
  chords: readonly Chord[],
  weights: readonly number[],
  total: number,
  count: number,
): number[] {
  const parameters = [0];
  let passed = 0;
  chords.forEach(({ from, to }, i) => {
    const nextCut = (): number => (total * parameters.length) / count;
    while (parameters.length < count && nextCut() <= passed + weights[i]) {
      parameters.push(from + ((to - from) * (nextCut() - passed)) / weights[i]);
    }
    passed += weights[i];
  });
  return [...parameters, 1];
}

/** The fewest chords that are no longer than `size` and turn little, evenly spread by those measures. */
export function spreadChords(curve: Curve, size?: SizeFunction): Chord[] {
  let fine = flatten(curve);
  if (size) fine = halveWhile(fine, (batch) => lengthsInSizes(batch, size).map((length) => length > 0.5));
  const lengths = size && lengthsInSizes(fine, size);
  const weights = fine.map((chord, i) => Math.max(lengths?.[i] ?? 0, turnOf(chord) / LARGEST_TURN));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const count = Math.max(curve.straight ? 1 : 2, Math.ceil(total - 0.01));
  const isEven = fine.every(
    ({ from, to }, i) => Math.abs(weights[i] - total * (to - from)) <= EVEN * weights[i],
  );
  const evenly = (): number[] => Array.from({ length: count + 1 }, (_, i) => i / count);
  return chordsBetween(curve, isEven ? evenly() : equalRuns(fine, weights, total, count));
}

const same = (p: Point, q: Point): boolean => p[0] === q[0] && p[1] === q[1];

export function chordsCross({ a, b }: Chord, { a: c, b: d }: Chord): boolean {
  return cross(a, b, c) > 0 !== cross(a, b, d) > 0 && cross(c, d, a) > 0 !== cross(c, d, b) > 0;
}

/** The distance from the ends of one chord to another, leaving out an end that they share. */
function gapFromEnds(chord: Chord, { a, b }: Chord): number {
  const gapFrom = (end: Point): number =>
    same(end, a) || same(end, b) ? Infinity : distanceToSegment(end, a, b);
  return Math.min(gapFrom(chord.a), gapFrom(chord.b));
}

/** Whether the curves behind two chords could meet, other than at an end that they share. */
function couldMeet(first: Chord, second: Chord, tolerance: number): boolean {
  const gap = Math.min(gapFromEnds(first, second), gapFromEnds(second, first));
  const adjacent = [first.a, first.b].some((end) => same(end, second.a) || same(end, second.b));
  if (!adjacent) return chordsCross(first, second) || gap < 1.5 * (first.sag + second.sag) + tolerance;
  if (first.curve === second.curve) return false;
  // A chord ends four sags from its curve's tangent, so this lets a curve leave a line tangentially.
  return gap < 3.5 * Math.max(first.sag, second.sag) + tolerance / 2;
}

/**
 * Halves curved chords until no curve could reach another's chord. The `contacts` that remain are pairs
 * of chords, straight within the tolerance, that cross or touch.
 */
export function separate(
  chords: Chord[],
  tolerance: number,
): { chords: Chord[]; contacts: [Chord, Chord][] } {
  for (let pairs = 0; ;) {
    requireFewChords(chords.length);
    const contacts: [Chord, Chord][] = [];
    const coarse = new Set<Chord>();
    const bounds = chords.map((chord) => chordBounds(chord, tolerance));
    forEachOverlap(bounds, (i, j) => {
      if (j > i + 1 && chords[i].sag + chords[j].sag > 0) requireFewPairs(++pairs);
      if (!couldMeet(chords[i], chords[j], tolerance)) return;
      const bent = chords[i].sag > chords[j].sag ? chords[i] : chords[j];
      if (bent.sag > tolerance / 8 && bent.to - bent.from > 1e-12) coarse.add(bent);
      else contacts.push([chords[i], chords[j]]);
    });
    if (coarse.size === 0) return { chords, contacts };
    chords = chords.flatMap((chord) =>
      coarse.has(chord) ? chordsOver(chord.curve, halfRanges(chord)) : chord,
    );
  }
}
