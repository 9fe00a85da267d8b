// Cutting polygons into triangles between their corners, by clipping ears, the best-shaped first.

import { skewReach, TIE } from "../../mesh/ties";
import { at, get, set } from "../../runtime/array";
import { threadScratch } from "../../runtime/thread";
import { dot, loadPositions, loopNormal, spanOf, subtract, vectorAt } from "./vector";

/** A corner this near to an ear, as a part of the ear's size, blocks it. */
const TOUCHING: f64 = 1e-9;
/** Below the shape of any ear that is not blocked. */
const BLOCKED: f64 = -2;

/** What is left of a polygon. */
@unmanaged
class Ring {
  positions: usize;
  normal: usize;
  spare: usize;
  /** For each corner: its neighbours, and the quality of its ear. */
  before: usize;
  after: usize;
  quality: usize;

  /** Twice the signed area of a triangle. */
  area(a: i32, b: i32, c: i32): f64 {
    const positions = this.positions;
    spanOf(this.spare, vectorAt(positions, a), vectorAt(positions, b), vectorAt(positions, c));
    return dot(this.spare, this.normal);
  }

  squaredDistance(a: i32, b: i32): f64 {
    subtract(this.spare, vectorAt(this.positions, a), vectorAt(this.positions, b));
    return dot(this.spare, this.spare);
  }

  /** Whether a corner lies in a triangle or on its sides. Where the polygon touches itself, its own corners do not. */
  blocks(corner: i32, a: i32, b: i32, c: i32, slack: f64): bool {
    if (
      this.area(c, a, corner) < -slack ||
      this.area(a, b, corner) < -slack ||
      this.area(b, c, corner) < -slack
    )
      return false;
    return (
      this.squaredDistance(corner, a) > 0 &&
      this.squaredDistance(corner, b) > 0 &&
      this.squaredDistance(corner, c) > 0
    );
  }

  /** Of two ears that are as good, the one that comes first along a fixed direction is taken, whichever corner the polygon begins at. */
  goesBefore(tip: i32, other: i32): bool {
    const gain = get<f64>(this.quality, tip) - get<f64>(this.quality, other);
    if (abs(gain) > TIE * abs(get<f64>(this.quality, tip))) return gain > 0;
    subtract(this.spare, vectorAt(this.positions, tip), vectorAt(this.positions, other));
    return skewReach(this.spare) < 0;
  }

  rateEar(tip: i32): void {
    const from = get<i32>(this.before, tip);
    const to = get<i32>(this.after, tip);
    const area = this.area(from, tip, to);
    const size =
      this.squaredDistance(from, tip) + this.squaredDistance(tip, to) + this.squaredDistance(to, from);
    let isBlocked = !(area > 0);
    for (
      let other = get<i32>(this.after, to);
      other != from && !isBlocked;
      other = get<i32>(this.after, other)
    )
      isBlocked = this.blocks(other, from, tip, to, TOUCHING * area);
    set<f64>(this.quality, tip, (size > 0 ? area / size : 0) + (isBlocked ? BLOCKED : 0));
  }
}

const RING_HEADER_BYTES: i32 = 32;

export function triangulationScratchBytes(corners: i32): i32 {
  return RING_HEADER_BYTES + 32 * (corners + 3) + 16 * corners;
}

function openRing(scratch: usize, corners: i32): Ring {
  const ring = changetype<Ring>(scratch);
  ring.normal = scratch + RING_HEADER_BYTES;
  ring.spare = vectorAt(ring.normal, 1);
  ring.positions = vectorAt(ring.spare, 2);
  ring.quality = vectorAt(ring.positions, corners);
  ring.before = at<f64>(ring.quality, corners);
  ring.after = at<i32>(ring.before, corners);
  for (let a = 0; a < corners; a++) {
    set<i32>(ring.before, a, a == 0 ? corners - 1 : a - 1);
    set<i32>(ring.after, a, a + 1 == corners ? 0 : a + 1);
  }
  return ring;
}

/**
 * Writes n − 2 triangles for each polygon of n corners, by their places in it, one polygon after the other.
 * If no ear is free, as in a warped polygon, a blocked one is taken: signed areas still add up.
 */
export function triangulatePolygons(
  begin: i32,
  end: i32,
  start: usize,
  nodes: usize,
  points: usize,
  spaceDim: i32,
  scratch: usize,
  triangles: usize,
): void {
  for (let cell = begin; cell < end; cell++) {
    const first = get<i32>(start, cell);
    const corners = get<i32>(start, cell + 1) - first;
    const ring = openRing(threadScratch(scratch), corners);
    if (corners > 3) {
      loadPositions(points, spaceDim, at<i32>(nodes, first), corners, ring.positions);
      loopNormal(ring.normal, ring.positions, corners, ring.spare);
      for (let a = 0; a < corners; a++) ring.rateEar(a);
    }
    let out = at<i32>(triangles, 3 * (first - 2 * cell));
    for (let left = corners, tip = 1; left >= 3; left--, out = at<i32>(out, 3)) {
      for (
        let i = 1, other = get<i32>(ring.after, tip);
        left > 3 && i < left;
        i++, other = get<i32>(ring.after, other)
      )
        if (ring.goesBefore(other, tip)) tip = other;
      const from = get<i32>(ring.before, tip);
      const to = get<i32>(ring.after, tip);
      set<i32>(out, 0, from);
      set<i32>(out, 1, tip);
      set<i32>(out, 2, to);
      set<i32>(ring.after, from, to);
      set<i32>(ring.before, to, from);
      tip = to;
      if (left <= 4) continue;
      ring.rateEar(from);
      ring.rateEar(to);
    }
  }
}
