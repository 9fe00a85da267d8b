/** A constrained Delaunay triangulation that grows by Bowyer–Watson insertion, with exact predicates. */
import { incircle, orient2d } from "robust-predicates";
import { growableDoubles, growableIntegers } from "../../growable.js";
import { TIE } from "../../ties.js";
import type { Point } from "./curves.js";
import { type Bounds, extentOf } from "./overlaps.js";

export const NONE = -1;

/** Triangle t has the half-edges 3t, 3t + 1 and 3t + 2, counter-clockwise. */
export const triangleOf = (edge: number): number => (edge / 3) | 0;
export const next = (edge: number): number => (edge % 3 === 2 ? edge - 2 : edge + 1);
export const previous = (edge: number): number => (edge % 3 === 0 ? edge + 2 : edge - 1);

/** What `fill` keeps of each rim edge while it overwrites the cavity: its ends, twin, segment and zone. */
const RIM_WORDS = 5;

function doubled(values: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(2 * values.length);
  larger.set(values);
  return larger;
}

export class Triangulation {
  readonly coordinates = growableDoubles();
  /** A half-edge that leaves each vertex. */
  readonly leaving = growableIntegers();
  triangles = 0;
  /** For each half-edge: its first vertex, the opposite half-edge, and the segment that holds it fixed. */
  origin = new Int32Array(3 * 64);
  twin = new Int32Array(3 * 64);
  segment = new Int32Array(3 * 64);
  /** For each triangle: a label that its successors inherit. */
  zone = new Int32Array(64);

  /** The triangles that the last `dig` found, which `fill` replaces by its new ones. */
  readonly cavity = growableIntegers();
  /** The half-edges around the cavity, counter-clockwise. */
  readonly rim = growableIntegers();
  private dugAt = new Int32Array(64);
  private digs = 0;
  private readonly stack = growableIntegers();
  private readonly saved = growableIntegers();

  /** Begins with one counter-clockwise triangle, which must hold every later point. */
  constructor(frame: readonly Point[]) {
    const first = 3 * this.addTriangle();
    frame.forEach(([x, y], i) => this.setEdge(first + i, this.addVertex(x, y), NONE, NONE));
  }

  get vertices(): number {
    return this.leaving.length;
  }

  point(vertex: number): Point {
    return [this.coordinates.values[2 * vertex], this.coordinates.values[2 * vertex + 1]];
  }

  /** Positive when a point is to the left of the line from one vertex to another, zero when on it. */
  side(from: number, to: number, x: number, y: number): number {
    const xy = this.coordinates.values;
    // The library's y axis points down.
    return -orient2d(xy[2 * from], xy[2 * from + 1], xy[2 * to], xy[2 * to + 1], x, y);
  }

  sideOfEdge(edge: number, x: number, y: number): number {
    return this.side(this.origin[edge], this.origin[next(edge)], x, y);
  }

  circleHolds(triangle: number, x: number, y: number): boolean {
    const xy = this.coordinates.values;
    const a = 2 * this.origin[3 * triangle];
    const b = 2 * this.origin[3 * triangle + 1];
    const c = 2 * this.origin[3 * triangle + 2];
    return incircle(xy[a], xy[a + 1], xy[b], xy[b + 1], xy[c], xy[c + 1], x, y) > 0;
  }

  /** Whether a point lies between the ends of a half-edge, but for round-off. */
  passesThrough(edge: number, x: number, y: number): boolean {
    return this.dotToEnds(edge, x, y) < 0 && this.isInLineWith(edge, x, y);
  }

  squaredLength(edge: number): number {
    const { origin } = this;
    const xy = this.coordinates.values;
    const dx = xy[2 * origin[next(edge)]] - xy[2 * origin[edge]];
    const dy = xy[2 * origin[next(edge)] + 1] - xy[2 * origin[edge] + 1];
    return dx * dx + dy * dy;
  }

  /**
   * Whether a half-edge must give way to a point: that is not to its left, or lies in the circle of the triangle to its
   * right. Where the four points are on one circle but for round-off, the edge stays.
   */
  yieldsTo(edge: number, x: number, y: number): boolean {
    const side = this.sideOfEdge(edge, x, y);
    if (side <= 0) return true;
    const twin = this.twin[edge];
    if (!this.circleHolds(triangleOf(twin), x, y)) return false;
    const xy = this.coordinates.values;
    const apex = 2 * this.origin[previous(twin)];
    // The angles under which the point and the apex see the edge add up to 180° if their cotangents cancel.
    const atApex =
      this.dotToEnds(edge, xy[apex], xy[apex + 1]) / this.sideOfEdge(twin, xy[apex], xy[apex + 1]);
    return !(this.dotToEnds(edge, x, y) / side + atApex >= -TIE * (1 + Math.abs(atApex)));
  }

  /** The product of the vectors from a point to the ends of a half-edge. It is negative within the edge's diametral circle. */
  dotToEnds(edge: number, x: number, y: number): number {
    const xy = this.coordinates.values;
    const a = 2 * this.origin[edge];
    const b = 2 * this.origin[next(edge)];
    return (xy[a] - x) * (xy[b] - x) + (xy[a + 1] - y) * (xy[b + 1] - y);
  }

  /** The half-edge from one vertex to another, or NONE. The first may not be one of the frame. */
  edgeBetween(from: number, to: number): number {
    const first = this.leaving.values[from];
    let edge = first;
    do {
      if (this.origin[next(edge)] === to) return edge;
      edge = this.twin[previous(edge)];
    } while (edge !== first);
    return NONE;
  }

  /** Inserts a point while there are no segments, walking to it from a vertex. Returns its number. */
  insert([x, y]: Point, near: number): number {
    // The first walk crosses no edge that is in line with the point, so round-off does not choose its way.
    // It may end beside a sliver, which the second puts right.
    const nearby = this.walk(this.leaving.values[near], x, y, (edge) => this.isInLineWith(edge, x, y));
    const edge = this.walk(nearby, x, y, (edge) => this.passesThrough(edge, x, y));
    this.dig(triangleOf(edge), x, y);
    return this.fill(x, y);
  }

  /** Gathers the triangles whose circles hold a point, from `seed` outwards, crossing no segment but `open`. */
  dig(seed: number, x: number, y: number, open = NONE): void {
    const { cavity, rim, stack, twin, segment, dugAt } = this;
    cavity.length = rim.length = 0;
    cavity.push(seed);
    dugAt[seed] = ++this.digs;
    for (let i = 2; i >= 0; i--) stack.push(3 * seed + i);
    while (stack.length > 0) {
      const edge = stack.values[--stack.length];
      const beyond = triangleOf(twin[edge]);
      const passable = twin[edge] !== NONE && (segment[edge] === NONE || edge === open);
      if (passable && dugAt[beyond] !== this.digs && this.yieldsTo(edge, x, y)) {
        dugAt[beyond] = this.digs;
        cavity.push(beyond);
        stack.push(previous(twin[edge]));
        stack.push(next(twin[edge]));
      } else rim.push(edge);
    }
  }

  /** Whether a point sees the whole rim from inside, as `fill` requires. */
  seesRim(x: number, y: number): boolean {
    for (let i = 0; i < this.rim.length; i++)
      if (this.sideOfEdge(this.rim.values[i], x, y) <= 0) return false;
    return true;
  }

  /** Replaces the cavity by a fan about a new vertex. Each triangle's first half-edge is on the rim. */
  fill(x: number, y: number): number {
    const { cavity, rim } = this;
    const count = rim.length;
    this.saved.reserve(RIM_WORDS * count);
    const saved = this.saved.values;
    for (let i = 0, word = 0; i < count; i++) {
      const edge = rim.values[i];
      saved[word++] = this.origin[edge];
      saved[word++] = this.origin[next(edge)];
      saved[word++] = this.twin[edge];
      saved[word++] = this.segment[edge];
      saved[word++] = this.zone[triangleOf(edge)];
    }
    while (cavity.length < count) cavity.push(this.addTriangle());
    const vertex = this.addVertex(x, y);
    for (let i = 0, word = 0; i < count; i++, word += RIM_WORDS) {
      const first = 3 * cavity.values[i];
      const following = 3 * cavity.values[i + 1 < count ? i + 1 : 0];
      this.setEdge(first, saved[word], saved[word + 2], saved[word + 3]);
      this.setEdge(first + 1, saved[word + 1], following + 2, NONE);
      this.setEdge(following + 2, vertex, first + 1, NONE);
      this.zone[cavity.values[i]] = saved[word + 4];
    }
    return vertex;
  }

  /** Swaps the diagonal of the two triangles at a half-edge. */
  flip(edge: number): void {
    const { origin, twin, segment } = this;
    const other = twin[edge];
    const [mine, theirs] = [previous(edge), previous(other)];
    const [myApex, theirApex] = [origin[mine], origin[theirs]];
    const [myTwin, mySegment] = [twin[mine], segment[mine]];
    this.setEdge(edge, theirApex, twin[theirs], segment[theirs]);
    this.setEdge(other, myApex, myTwin, mySegment);
    this.setEdge(mine, myApex, theirs, NONE);
    this.setEdge(theirs, theirApex, mine, NONE);
    for (const kept of [next(edge), next(other)]) this.leaving.values[origin[kept]] = kept;
  }

  /** Holds a half-edge and its twin fixed as a segment, or frees them with NONE. */
  fix(edge: number, segment: number): void {
    this.segment[edge] = this.segment[this.twin[edge]] = segment;
  }

  /** Goes on across each edge that has the point to its right and is not `isSpared`, and ends in a triangle with none. */
  private walk(from: number, x: number, y: number, isSpared: (edge: number) => boolean): number {
    let edge = from;
    for (let passed = 0; passed < 3; edge = next(edge)) {
      if (this.sideOfEdge(edge, x, y) >= 0 || isSpared(edge)) passed++;
      else [edge, passed] = [this.twin[edge], 1];
    }
    return edge;
  }

  private isInLineWith(edge: number, x: number, y: number): boolean {
    return Math.abs(this.sideOfEdge(edge, x, y)) <= TIE * Math.abs(this.dotToEnds(edge, x, y));
  }

  private setEdge(edge: number, origin: number, twin: number, segment: number): void {
    this.origin[edge] = origin;
    this.leaving.values[origin] = edge;
    this.segment[edge] = segment;
    this.twin[edge] = twin;
    if (twin !== NONE) this.twin[twin] = edge;
  }

  private addVertex(x: number, y: number): number {
    this.coordinates.push(x);
    this.coordinates.push(y);
    this.leaving.push(NONE);
    return this.vertices - 1;
  }

  private addTriangle(): number {
    if (this.triangles === this.zone.length) {
      for (const name of ["origin", "twin", "segment", "zone", "dugAt"] as const)
        this[name] = doubled(this[name]);
    }
    return this.triangles++;
  }
}

/** A first triangle that holds a rectangle with room to spare. */
export function frameAround(bounds: Bounds): Point[] {
  const [x, y] = bounds;
  const extent = extentOf(bounds);
  return [
    [x - 4 * extent, y - 4 * extent],
    [x + 12 * extent, y - 4 * extent],
    [x - 4 * extent, y + 12 * extent],
  ];
}

/** Inserts points that follow curves, from coarse to fine so that cavities and walks stay short. */
export function insertAll(mesh: Triangulation, points: readonly Point[]): Int32Array {
  const vertices = new Int32Array(points.length);
  vertices[0] = mesh.insert(points[0], 0);
  for (let step = 1 << (31 - Math.clz32(points.length)); step >= 1; step >>= 1) {
    for (let i = step; i < points.length; i += 2 * step)
      vertices[i] = mesh.insert(points[i], vertices[i - step]);
  }
  return vertices;
}
