/** The points and edges of a mesh while it is cut. An edge is split once, and every loop along it learns of that later. */
import type { Plane } from "../generate/network/polygon.js";
import type { Point } from "../generate/region/curves.js";
import { growableDoubles, growableIntegers } from "../growable.js";
import { type Mesh, pointCount } from "../mesh.js";
import type { Vector } from "../vector.js";
import type { NewPoints } from "./cut-mesh.js";

/** A plane that cuts, with a unit normal. In 2D it stands upright on a line. */
export type Blade = Pick<Plane, "origin" | "normal">;

/** Points in order around a polygon. */
export type Loop = readonly number[];

/** The bits of `Wireframe.sidesOf`. */
export const [BELOW, ABOVE, BOTH] = [1, 2, 3];

/** A point is held as x, y, z and its tolerance. */
const [TOLERANCE, POINT] = [3, 4];
/** A split is held as the lower end of its edge, the point within it, and the next split at the higher end. */
const [LOWER_END, WITHIN, NEXT] = [0, 1, 2];
const NONE = -1;

/** A point this near to a plane lies in it, as a share of the thickness of its cells. So no piece is much thinner. */
const SNAP = 1e-6;
/** The factors on it among which each fracture chooses, and by what factor a point is near to a limit. */
const [LOOSENESS, MARGIN] = [[1, 2, 4, 8, 16, 32, 64], 3];
/** As a share of a point's largest coordinate: well above round-off. */
const RESOLUTION = 1e-14;

export class Wireframe {
  private looseness = 1;
  private readonly table = growableDoubles();
  private readonly firstSplit = growableIntegers();
  private readonly splits = growableIntegers();
  private readonly blends = {
    start: growableIntegers(),
    sources: growableIntegers(),
    weights: growableDoubles(),
  };
  /** 1 for the points of the uncut mesh that are corners of an edge or a face that has been split. */
  readonly touched: Uint8Array;

  constructor(
    private readonly mesh: Mesh,
    thickness: (cell: number) => number,
  ) {
    const { points, spaceDim, cells } = mesh;
    const count = pointCount(mesh);
    const thinnest = new Float64Array(count).fill(Infinity);
    for (let cell = 0; cell < cells.kinds.length; cell++) {
      const own = thickness(cell);
      for (let i = cells.start[cell]; i < cells.start[cell + 1]; i++)
        thinnest[cells.nodes[i]] = Math.min(thinnest[cells.nodes[i]], own);
    }
    for (let point = 0; point < count; point++) {
      let tolerance = SNAP * thinnest[point];
      for (let axis = 0; axis < 3; axis++) {
        const value = axis < spaceDim ? points[spaceDim * point + axis] : 0;
        this.table.push(value);
        tolerance = Math.max(tolerance, RESOLUTION * Math.abs(value));
      }
      this.table.push(tolerance);
    }
    this.firstSplit.appendSteps(NONE, 0, count);
    this.touched = new Uint8Array(count);
    this.blends.start.push(0);
  }

  position(point: number): Vector {
    const { values } = this.table;
    return [values[POINT * point], values[POINT * point + 1], values[POINT * point + 2]];
  }

  tolerance(point: number): number {
    return this.looseness * this.table.values[POINT * point + TOLERANCE];
  }

  /**
   * Sets the tolerances for one fracture so that as few as possible of some points are near their limit. A fracture that
   * follows faces or other fractures but for rounding then takes all their points, not a ragged part.
   */
  fitTolerance(forEachLoop: (visit: (loop: Loop) => void) => void, blade: Blade): void {
    const doubtful = LOOSENESS.map(() => 0);
    this.looseness = 1;
    forEachLoop((loop) => {
      for (const point of loop) {
        const ratio = Math.abs(this.height(point, blade)) / this.tolerance(point);
        if (ratio > MARGIN * LOOSENESS[LOOSENESS.length - 1]) continue;
        LOOSENESS.forEach(
          (factor, i) => (doubtful[i] += Number(ratio > factor / MARGIN && ratio < factor * MARGIN)),
        );
      }
    });
    this.looseness = LOOSENESS[doubtful.indexOf(Math.min(...doubtful))];
  }

  /** How far a point is from an origin along a direction. */
  along(point: number, origin: Vector, direction: Vector): number {
    const { values } = this.table;
    const at = POINT * point;
    return (
      direction[0] * (values[at] - origin[0]) +
      direction[1] * (values[at + 1] - origin[1]) +
      direction[2] * (values[at + 2] - origin[2])
    );
  }

  height(point: number, { origin, normal }: Blade): number {
    return this.along(point, origin, normal);
  }

  flatten(point: number, { origin, u, v }: Plane): Point {
    return [this.along(point, origin, u), this.along(point, origin, v)];
  }

  /** `BELOW`, `ABOVE`, or 0 for a point in the plane. */
  sideOf(point: number, blade: Blade): number {
    const height = this.height(point, blade);
    if (Math.abs(height) <= this.tolerance(point)) return 0;
    return height < 0 ? BELOW : ABOVE;
  }

  /** The sides on which a loop has points. */
  sidesOf(loop: Loop, blade: Blade): number {
    let sides = 0;
    for (let i = 0; i < loop.length && sides !== BOTH; i++) sides |= this.sideOf(loop[i], blade);
    return sides;
  }

  liesIn(loop: Loop, blade: Blade): boolean {
    for (const point of loop) if (this.sideOf(point, blade) !== 0) return false;
    return true;
  }

  /** It grows whenever an edge is split. */
  get revision(): number {
    return this.splits.length;
  }

  /** Twice the vector area of a loop. */
  areaVector(loop: Loop): Vector {
    const { values } = this.table;
    const first = POINT * loop[0];
    const sum = [0, 0, 0];
    for (let i = 2; i < loop.length; i++) {
      const a = POINT * loop[i - 1];
      const b = POINT * loop[i];
      for (let axis = 0, j = 1, k = 2; axis < 3; j = k, k = axis++) {
        sum[axis] +=
          (values[a + j] - values[first + j]) * (values[b + k] - values[first + k]) -
          (values[a + k] - values[first + k]) * (values[b + j] - values[first + j]);
      }
    }
    return sum;
  }

  /** Adds the point that is a weighted mean of others. */
  blend(points: Loop, weights: readonly number[]): number {
    const { table, blends } = this;
    for (let column = 0; column < POINT; column++) {
      // From the first, so that what all have in common stays exact.
      const first = table.values[POINT * points[0] + column];
      let change = 0;
      for (let i = 1; i < points.length; i++)
        change += weights[i] * (table.values[POINT * points[i] + column] - first);
      table.push(first + change);
    }
    blends.sources.append(points);
    blends.weights.append(weights);
    blends.start.push(blends.sources.length);
    this.firstSplit.push(NONE);
    return this.firstSplit.length - 1;
  }

  touch(loop: Loop): void {
    for (const point of loop) if (point < this.touched.length) this.touched[point] = 1;
  }

  /** Records that a point lies within an edge that is still whole. */
  split(from: number, to: number, within: number): void {
    const higher = Math.max(from, to);
    const record = this.splits.length;
    this.splits.push(Math.min(from, to));
    this.splits.push(within);
    this.splits.push(this.firstSplit.values[higher]);
    this.firstSplit.values[higher] = record;
    this.touch([from, to]);
  }

  isSplit(from: number, to: number): boolean {
    return this.pointWithin(from, to) !== NONE;
  }

  /** Splits an edge that is still whole, if its ends are on opposite sides of a plane. */
  cutEdge(from: number, to: number, blade: Blade): void {
    if ((this.sideOf(from, blade) | this.sideOf(to, blade)) !== BOTH || this.isSplit(from, to)) return;
    const height = this.height(from, blade);
    const fraction = height / (height - this.height(to, blade));
    this.split(from, to, this.blend([from, to], [1 - fraction, fraction]));
  }

  /** The points along an edge, with both its ends. */
  chain(from: number, to: number): number[] {
    const points: number[] = [];
    this.follow(from, to, points);
    points.push(to);
    return points;
  }

  /** A loop with the points that have come to lie within its edges: the same array if there are none. */
  refreshed(loop: Loop): Loop {
    let whole = 0;
    for (let from = loop[loop.length - 1]; whole < loop.length && !this.isSplit(from, loop[whole]);)
      from = loop[whole++];
    if (whole === loop.length) return loop;
    const points: number[] = [];
    for (let i = 0; i < loop.length; i++) this.follow(loop[i], loop[(i + 1) % loop.length], points);
    // An array that has grown has room to spare, and this one is kept.
    return points.slice();
  }

  /** All the points, old and new, as a mesh holds them. */
  finish(): { points: Float64Array; newPoints: NewPoints } {
    const { spaceDim } = this.mesh;
    const points = new Float64Array(spaceDim * this.firstSplit.length);
    for (let point = 0; point < this.firstSplit.length; point++) {
      for (let axis = 0; axis < spaceDim; axis++)
        points[spaceDim * point + axis] = this.table.values[POINT * point + axis];
    }
    const { start, sources, weights } = this.blends;
    const first = this.touched.length;
    return {
      points,
      newPoints: { first, start: start.toArray(), sources: sources.toArray(), weights: weights.toArray() },
    };
  }

  private pointWithin(from: number, to: number): number {
    const { values } = this.splits;
    const lower = Math.min(from, to);
    for (let at = this.firstSplit.values[Math.max(from, to)]; at !== NONE; at = values[at + NEXT])
      if (values[at + LOWER_END] === lower) return values[at + WITHIN];
    return NONE;
  }

  /** Adds the points along an edge, but for its last. */
  private follow(from: number, to: number, points: number[]): void {
    const within = this.pointWithin(from, to);
    if (within === NONE) {
      points.push(from);
    } else {
      this.follow(from, within, points);
      this.follow(within, to, points);
    }
  }
}
