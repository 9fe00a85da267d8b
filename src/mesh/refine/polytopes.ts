/** Refines polygons and polyhedra: one child at each vertex, reaching to the middles of its edges and the centre. */
import { badInput } from "../../runtime/errors.js";
import { formatPoint } from "../../runtime/wording.js";
import { roundOffAt } from "../ties.js";
import { cross, dot, minus, norm, type Vector } from "../vector.js";
import { canonicalLoop, type RefinedPoints, UNSET } from "./points.js";
import { meanOf, normalOf, starCentre, type Wall } from "./star-centre.js";

/** A child of a polygon, and the parent's vertex that it lies at, or UNSET. */
export interface Tile {
  readonly loop: number[];
  readonly vertex: number;
}

/** A corner that turns by less than this is straight. */
const STRAIGHT = 1e-10;

/** The signed area of the triangle of three of a polygon's corners, as a share of the polygon's. Round-off counts as 0. */
function turnsIn(positions: readonly Vector[]): (a: number, b: number, c: number) => number {
  const normal = normalOf(positions);
  const width = positions.reduce((most, position) => Math.max(most, norm(minus(position, positions[0]))), 0);
  const noise = (roundOffAt(positions[0]) * width) / norm(normal);
  return (a, b, c) => {
    const share = dot(normal, normalOf([positions[a], positions[b], positions[c]])) / dot(normal, normal);
    return Math.abs(share) < noise ? 0 : share;
  };
}

/** Cuts a simple polygon into triangles by clipping ears. They are given by positions in the loop. */
export function clipEars(positions: readonly Vector[]): number[][] | undefined {
  const turn = turnsIn(positions);
  const left = [...positions.keys()];
  const triangles: number[][] = [];
  for (let at = 0, misses = 0; left.length > 2; at++) {
    const [a, b, c] = [0, 1, 2].map((step) => left[(at + step) % left.length]);
    const blocks = (other: number): boolean =>
      [a, b, c].every((corner) =>
        positions[corner].some((value, axis) => value !== positions[other][axis]),
      ) && Math.min(turn(a, b, other), turn(b, c, other), turn(c, a, other)) > -STRAIGHT;
    if (turn(a, b, c) > STRAIGHT && !left.some(blocks)) {
      triangles.push([a, b, c]);
      left.splice(left.indexOf(b), 1);
      misses = 0;
    } else if (++misses > left.length) {
      return undefined;
    }
  }
  return triangles;
}

export class PolytopeRefiner {
  /** `quarterTriangles`: cut triangles into four, as the standard cells beside them do. */
  constructor(
    private readonly points: RefinedPoints,
    private readonly quarterTriangles: boolean,
  ) {}

  /** The children of a polygon or a face, convex and turning as it does. Both cells at a face get the same ones. */
  tiles(corners: readonly number[]): Tile[] {
    if (corners.length === 3 && this.quarterTriangles) return this.quarters(corners);
    const { loop, reversed } = canonicalLoop(corners);
    const positions = loop.map((point) => this.points.position(point));
    const centre = this.centreOf(loop, positions);
    if (centre === UNSET) {
      const ears = clipEars(positions);
      if (!ears) {
        throw badInput(
          `the polygon at ${formatPoint(meanOf(positions))} crosses itself or has no area, and cannot be refined.`,
        );
      }
      return ears
        .flatMap((triangle) =>
          this.quarters((reversed ? triangle.toReversed() : triangle).map((i) => loop[i])),
        )
        .map((tile) => ({ ...tile, vertex: UNSET }));
    }
    const middles = this.middles(corners);
    return corners.flatMap((vertex, i) =>
      this.convexParts([vertex, middles[i], centre, middles.at(i - 1)!]).map((part) => ({
        loop: part,
        vertex,
      })),
    );
  }

  /**
   * The faces of a polyhedron's children. Each child is the cone from the centre over the tiles at one vertex.
   * Without a centre the cell stays whole, with the tiles as its faces, so that it still matches its neighbours.
   */
  cones(vertices: Int32Array, faces: readonly Int32Array[]): number[][][] {
    const tiles = faces.flatMap((face) => this.tiles(Array.from(face)));
    const centre = this.centreOfPolyhedron(vertices, tiles);
    if (centre === UNSET) return [tiles.map(({ loop }) => loop)];
    const patches = new Map<number, number[][]>();
    tiles.forEach(({ loop, vertex }, index) => {
      const patch = vertex === UNSET ? -1 - index : vertex;
      patches.set(patch, [...(patches.get(patch) ?? []), loop]);
    });
    return [...patches.values()].map((loops) => {
      const sides = loops.flatMap((loop) => loop.map((point, i) => [loop.at(i - 1)!, point]));
      const rim = sides.filter(([a, b]) => !sides.some((other) => other[0] === b && other[1] === a));
      return [...loops, ...rim.map(([a, b]) => [b, a, centre])];
    });
  }

  /** A quadrilateral from a vertex to the centre, cut in two if it is concave at either. */
  private convexParts(loop: number[]): number[][] {
    const turn = turnsIn(loop.map((point) => this.points.position(point)));
    const isConvex = Math.min(turn(3, 0, 1), turn(1, 2, 3)) > -STRAIGHT;
    return isConvex ? [loop] : [loop.slice(0, 3), [loop[0], loop[2], loop[3]]];
  }

  private middles(corners: readonly number[]): number[] {
    return corners.map((corner, i) => this.points.midpoint(corner, corners[(i + 1) % corners.length]));
  }

  private quarters(corners: readonly number[]): Tile[] {
    const middles = this.middles(corners);
    const outer = corners.map((vertex, i) => ({ loop: [vertex, middles[i], middles.at(i - 1)!], vertex }));
    return [...outer, { loop: middles, vertex: UNSET }];
  }

  /** The point inside a loop that sees all its sides, or UNSET. */
  private centreOf(loop: readonly number[], positions: readonly Vector[]): number {
    const { points } = this;
    const entry = points.entry(
      loop,
      loop.map(() => points.order * points.order),
    );
    if (points.pointAt(entry) !== UNSET) return points.pointAt(entry);
    const normal = normalOf(positions);
    const walls = positions.map((point, i) => ({
      point,
      inwards: cross(normal, minus(point, positions.at(i - 1)!)),
    }));
    const weights = starCentre(positions, walls);
    return weights ? points.setPoint(entry, points.blend(loop, weights)) : UNSET;
  }

  /** The point inside a polyhedron that sees all its faces, or UNSET. */
  private centreOfPolyhedron(vertices: Int32Array, tiles: readonly Tile[]): number {
    const { points } = this;
    const corners = Array.from(vertices, (vertex) => points.position(vertex));
    const walls = tiles.map(({ loop }): Wall => {
      const positions = loop.map((point) => points.position(point)).reverse();
      return { point: meanOf(positions), inwards: normalOf(positions) };
    });
    const weights = starCentre(corners, walls);
    return weights ? points.blend(vertices, weights) : UNSET;
  }
}
