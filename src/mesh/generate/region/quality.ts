/**
 * Delaunay refinement (Ruppert 1995) with off-centres (Üngör 2004). It works in rounds over the triangles
 * that the round before made, so that the size function sees batches.
 */
import { sin, tan } from "../../../runtime/math.js";
import { requireRoom } from "../../capacity.js";
import { growableIntegers } from "../../growable.js";
import { TIE } from "../../ties.js";
import type { SizeFunction } from "./chords.js";
import { distance } from "./curves.js";
import { type Domain, isMeshed } from "./domain.js";
import { isForcedByCorner, splitSegment } from "./split.js";
import { next, NONE, previous } from "./triangulation.js";

/** A triangle is too large when its circumradius passes this many sizes. Edges then average one size. */
const LARGEST_RADIUS = 0.75;
/** An off-centre stays this far inside the position that would give exactly the smallest angle. */
const OFF_CENTRE_MARGIN = 0.95;
/** Keeps the centre of a triangle that is flat to round-off finite. */
const FARTHEST_CENTRE = 1e6;
/** No edge of under this many tolerances is refined for its shape. */
const SHORTEST_EDGE = 4;

/** What a triangle takes while it is being made, with the spare room of growing arrays. */
export const WORKING_BYTES = 100;
export const LARGER_SIZE = "Give a larger size, or widen the narrowest gaps of the outline.";

class Refinement {
  private waiting = growableIntegers();
  /** 1 for each triangle in `waiting`. */
  private readonly isWaiting = growableIntegers();
  private readonly smallestSine: number;
  /** The height over an edge of length 1 at which an off-centre stands. */
  private readonly offCentre: number;

  constructor(
    private readonly domain: Domain,
    private readonly size: SizeFunction,
    minAngle: number,
  ) {
    const radians = (minAngle * Math.PI) / 180;
    this.smallestSine = sin(radians);
    this.offCentre = OFF_CENTRE_MARGIN / (2 * tan(radians / 2));
  }

  run(): void {
    const { mesh } = this.domain;
    for (let triangle = 0; triangle < mesh.triangles; triangle++) this.enqueue(triangle);
    while (this.waiting.length > 0) {
      requireRoom(mesh.triangles, WORKING_BYTES, LARGER_SIZE);
      const queued = this.waiting.toArray();
      this.waiting = growableIntegers(queued.length);
      for (let i = 0; i < queued.length; i++) this.isWaiting.values[queued[i]] = 0;
      const round = queued.filter((triangle) => isMeshed(this.domain, triangle));
      const sizes = this.size(this.centroids(round));
      // A triangle that waits again has been replaced during this round.
      for (let i = 0; i < round.length; i++)
        if (!this.isWaiting.values[round[i]]) this.improve(round[i], sizes[i]);
    }
  }

  private enqueue(triangle: number): void {
    while (this.isWaiting.length <= triangle) this.isWaiting.push(0);
    if (!this.isWaiting.values[triangle]) this.waiting.push(triangle);
    this.isWaiting.values[triangle] = 1;
  }

  private centroids(triangles: Int32Array): Float64Array {
    const { origin, coordinates } = this.domain.mesh;
    const centroids = new Float64Array(2 * triangles.length);
    for (let i = 0; i < triangles.length; i++) {
      for (let edge = 3 * triangles[i]; edge < 3 * triangles[i] + 3; edge++) {
        centroids[2 * i] += coordinates.values[2 * origin[edge]] / 3;
        centroids[2 * i + 1] += coordinates.values[2 * origin[edge] + 1] / 3;
      }
    }
    return centroids;
  }

  private shortestEdge(triangle: number): number {
    const { mesh } = this.domain;
    let shortest = 3 * triangle;
    for (let edge = shortest + 1; edge < 3 * triangle + 3; edge++)
      if (mesh.squaredLength(edge) < (1 - TIE) * mesh.squaredLength(shortest)) shortest = edge;
    return shortest;
  }

  /** Breaks up a triangle that is too large or too thin, by a point on the bisector of its shortest edge pq. */
  private improve(triangle: number, size: number): void {
    const { mesh, sketch } = this.domain;
    const xy = mesh.coordinates.values;
    const edge = this.shortestEdge(triangle);
    const p = mesh.origin[edge];
    const q = mesh.origin[next(edge)];
    const tip = mesh.origin[previous(edge)];
    const dx = xy[2 * q] - xy[2 * p];
    const dy = xy[2 * q + 1] - xy[2 * p + 1];
    const tipX = xy[2 * tip] - xy[2 * p];
    const tipY = xy[2 * tip + 1] - xy[2 * p + 1];
    const length = Math.sqrt(dx * dx + dy * dy);
    // The circumcentre's height over pq, and the circumradius, in lengths of pq.
    let height = (tipX * (tipX - dx) + tipY * (tipY - dy)) / Math.abs(2 * (dx * tipY - dy * tipX));
    const radius = Math.sqrt(height * height + 0.25);

    const isLarge = radius * length > (1 - TIE) * LARGEST_RADIUS * size;
    if (!isLarge) {
      const isThin = 2 * radius * this.smallestSine > 1 && length > SHORTEST_EDGE * sketch.tolerance;
      if (!isThin || isForcedByCorner(this.domain, [p, q, tip], this.smallestSine)) return;
    }
    height = Math.min(height, isLarge ? FARTHEST_CENTRE : this.offCentre);
    this.insert(triangle, xy[2 * p] + dx / 2 - height * dy, xy[2 * p + 1] + dy / 2 + height * dx);
  }

  /** Inserts a point of a triangle's circle or, if it encroaches on a segment, splits that instead. */
  private insert(triangle: number, x: number, y: number): void {
    const { mesh, sketch } = this.domain;
    mesh.dig(triangle, x, y);
    const encroached = this.longestEncroached(x, y);
    if (encroached !== NONE) {
      const { a, b } = this.domain.segments[mesh.segment[encroached]];
      if (distance(mesh.point(a), mesh.point(b)) < SHORTEST_EDGE * sketch.tolerance) return;
      splitSegment(this.domain, encroached);
      this.enqueue(triangle);
    } else if (mesh.seesRim(x, y)) mesh.fill(x, y);
    else return;
    for (let i = 0; i < mesh.cavity.length; i++) this.enqueue(mesh.cavity.values[i]);
  }

  /** Of the segments on the rim that hide a point or hold it in their diametral circle, the longest. */
  private longestEncroached(x: number, y: number): number {
    const { mesh } = this.domain;
    let longest = NONE;
    for (let i = 0; i < mesh.rim.length; i++) {
      const edge = mesh.rim.values[i];
      if (mesh.segment[edge] === NONE) continue;
      const squared = mesh.squaredLength(edge);
      if (mesh.dotToEnds(edge, x, y) >= -TIE * squared && mesh.sideOfEdge(edge, x, y) > 0) continue;
      if (longest === NONE || squared > (1 + TIE) * mesh.squaredLength(longest)) longest = edge;
    }
    return longest;
  }
}

/** Adds points until no triangle is larger than `size` asks, or has an angle under `minAngle` degrees. */
export function refineDomain(domain: Domain, size: SizeFunction, minAngle: number): void {
  new Refinement(domain, size, minAngle).run();
}
