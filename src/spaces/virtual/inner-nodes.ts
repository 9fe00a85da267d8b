/** Where a polygon's inner nodes lie: on a triangular lattice, which determines a polynomial of degree order − 2. */
import type { Mesh } from "../../mesh/mesh.js";
import { skewReach, TIE } from "../../mesh/ties.js";
import { cross, dot, minus, plus, scaled, type Vector } from "../../mesh/vector.js";

export function innerCount(order: number): number {
  return (order * (order - 1)) / 2;
}

type Plane = readonly [u: number, v: number];

/** In standard deviations from the centroid. A convex polygon holds all within √2 of them. */
const REACH = 1.3;
const HALF_ROOT_3 = Math.sqrt(3) / 2;

/** Twice the signed area. */
const areaOf = (a: Plane, b: Plane, c: Plane): number =>
  (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

function blend(shares: readonly number[], [a, b, c]: readonly Plane[]): Plane {
  return [
    shares[0] * a[0] + shares[1] * b[0] + shares[2] * c[0],
    shares[0] * a[1] + shares[1] * b[1] + shares[2] * c[1],
  ];
}

/** A triangle about the centroid of some others, stretched as they are. */
function inertiaTriangle(triangles: readonly Plane[][], radius: number): Plane[] {
  let [total, u, v, uu, uv, vv] = [0, 0, 0, 0, 0, 0];
  for (const [a, b, c] of triangles) {
    const area = areaOf(a, b, c);
    const [sumU, sumV] = [a[0] + b[0] + c[0], a[1] + b[1] + c[1]];
    total += area;
    u += (area * sumU) / 3;
    v += (area * sumV) / 3;
    uu += (area * (sumU * sumU + a[0] * a[0] + b[0] * b[0] + c[0] * c[0])) / 12;
    uv += (area * (sumU * sumV + a[0] * a[1] + b[0] * b[1] + c[0] * c[1])) / 12;
    vv += (area * (sumV * sumV + a[1] * a[1] + b[1] * b[1] + c[1] * c[1])) / 12;
  }
  [u, v] = [u / total, v / total];
  const alongU = Math.sqrt(uu / total - u * u);
  const shear = (uv / total - u * v) / alongU;
  const alongV = Math.sqrt(vv / total - v * v - shear * shear);
  const corner = (s: number, t: number): Plane => [
    u + radius * alongU * s,
    v + radius * (shear * s + alongV * t),
  ];
  return [corner(1, 0), corner(-0.5, HALF_ROOT_3), corner(-0.5, -HALF_ROOT_3)];
}

const holds = ([a, b, c]: readonly Plane[], point: Plane): boolean =>
  Math.min(areaOf(a, b, point), areaOf(b, c, point), areaOf(c, a, point)) >= -1e-12 * areaOf(a, b, c);

/** From the mean of some corners to the furthest. It is the same whichever of them comes first. */
function longestSpoke(corners: readonly Vector[]): Vector {
  const mean = scaled(
    corners.reduce((sum, corner) => plus(sum, corner)),
    1 / corners.length,
  );
  const spokes = corners.map((corner) => minus(corner, mean));
  const longest = spokes.reduce((most, spoke) => Math.max(most, dot(spoke, spoke)), 0);
  return spokes
    .filter((spoke) => dot(spoke, spoke) >= (1 - TIE) * longest)
    .reduce((best, spoke) => (skewReach(spoke) > skewReach(best) ? spoke : best));
}

export class InnerNodes {
  /** Barycentric coordinates of the points inside a triangle of order + 1. */
  private readonly lattice: number[][] = [];
  /** Of the triangle whose lattice reaches as far as it may. */
  private readonly radius: number;

  constructor(
    private readonly mesh: Mesh,
    order: number,
  ) {
    for (let i = 1; i < order; i++) {
      for (let j = 1; i + j <= order; j++)
        this.lattice.push([i, j, order + 1 - i - j].map((part) => part / (order + 1)));
    }
    this.radius = (REACH * (order + 1)) / Math.max(2, order - 2);
  }

  /** Writes the nodes of the polygon with these corners, which has its triangles at `places` among them. */
  place(corners: Int32Array, places: Int32Array, out: Float64Array): void {
    const { points, spaceDim } = this.mesh;
    const positions = Array.from(corners, (point): Vector => {
      const first = point * spaceDim;
      return [points[first], points[first + 1], spaceDim > 2 ? points[first + 2] : 0];
    });
    const offsets = positions.map((position) => minus(position, positions[0]));
    const normal = offsets
      .slice(1)
      .reduce((sum, offset, i) => plus(sum, cross(offsets[i], offset)), offsets[0]);
    const across = cross(normal, longestSpoke(offsets));
    const [first, second] = [cross(across, normal), across].map((axis) =>
      scaled(axis, 1 / Math.sqrt(dot(axis, axis))),
    );
    const inPlane = offsets.map((offset): Plane => [dot(offset, first), dot(offset, second)]);
    const triangles = Array.from({ length: places.length / 3 }, (_, t) =>
      [0, 1, 2].map((i) => inPlane[places[3 * t + i]]),
    );

    this.choose(triangles).forEach(([u, v], node) => {
      for (let axis = 0; axis < spaceDim; axis++)
        out[node * spaceDim + axis] = positions[0][axis] + (u * first[axis] + v * second[axis]);
    });
  }

  /** Spread about the centroid or, where that would leave the polygon, within its largest triangle. */
  private choose(triangles: Plane[][]): Plane[] {
    const frame = inertiaTriangle(triangles, this.radius);
    const spread = this.lattice.map((shares) => blend(shares, frame));
    if (spread.every((point) => triangles.some((triangle) => holds(triangle, point)))) return spread;
    const largest = triangles.reduce((best, [a, b, c]) =>
      areaOf(a, b, c) > areaOf(best[0], best[1], best[2]) ? [a, b, c] : best,
    );
    return this.lattice.map((shares) => blend(shares, largest));
  }
}
