// First-order triangles and tetrahedra, the commonest cells, whose gradients are cofactors of their edges.

import { at, get } from "../runtime/array";
import { pair, setPair, sumLanes, twice } from "../runtime/simd";
import { Batch } from "./batch";

/** Doubles for each corner's gradient. */
export const GRADIENT: i32 = 4;
export const CORNERS: i32 = 4;

export function isLinearSimplex(batch: Batch): bool {
  const dim = batch.dim;
  const isSimplex = (dim == 2 || dim == 3) && batch.spaceDim == dim && batch.nodesPerCell == dim + 1;
  return isSimplex && batch.affine != 0 && !batch.isVirtual;
}


@inline
function point(batch: Batch, nodes: usize, corner: i32, dim: i32): usize {
  return at<f64>(batch.coordinates, dim * get<i32>(nodes, corner));
}

/** (x, y) to (y, −x). */
@inline
function turned(xy: v128): v128 {
  return f64x2.mul(f64x2.shuffle(xy, xy, 1, 0), f64x2(1, -1));
}

/** Writes s × t, for vectors given as (x, y) and (z, z). */
@inline
function writeCross(to: usize, s: v128, sz: v128, t: v128, tz: v128): void {
  setPair(to, 0, turned(f64x2.sub(f64x2.mul(s, tz), f64x2.mul(t, sz))));
  setPair(to, 2, f64x2.splat(sumLanes(f64x2.mul(s, turned(t)))));
}

/**
 * Writes each corner's gradient times the determinant, as x, y, z, z, and returns the determinant.
 * With the edges s, t, u from corner 0, those at corners 1, 2, 3 are t×u, u×s, s×t.
 */
@inline
export function writeGradients(batch: Batch, nodes: usize, gradients: usize, dim: i32): f64 {
  const origin = point(batch, nodes, 0, dim);
  const s = f64x2.sub(pair(point(batch, nodes, 1, dim), 0), pair(origin, 0));
  const t = f64x2.sub(pair(point(batch, nodes, 2, dim), 0), pair(origin, 0));
  if (dim == 2) {
    setPair(gradients, 0, turned(f64x2.sub(s, t)));
    setPair(gradients, GRADIENT, turned(t));
    setPair(gradients, 2 * GRADIENT, f64x2.neg(turned(s)));
    return sumLanes(f64x2.mul(s, turned(t)));
  }
  const u = f64x2.sub(pair(point(batch, nodes, 3, dim), 0), pair(origin, 0));
  const sz = f64x2.sub(twice(point(batch, nodes, 1, dim), 2), twice(origin, 2));
  const tz = f64x2.sub(twice(point(batch, nodes, 2, dim), 2), twice(origin, 2));
  const uz = f64x2.sub(twice(point(batch, nodes, 3, dim), 2), twice(origin, 2));
  writeCross(at<f64>(gradients, GRADIENT), t, tz, u, uz);
  writeCross(at<f64>(gradients, 2 * GRADIENT), u, uz, s, sz);
  writeCross(at<f64>(gradients, 3 * GRADIENT), s, sz, t, tz);
  for (let i = 0; i < GRADIENT; i += 2) {
    const firstTwo = f64x2.add(pair(gradients, GRADIENT + i), pair(gradients, 2 * GRADIENT + i));
    setPair(gradients, i, f64x2.neg(f64x2.add(firstTwo, pair(gradients, 3 * GRADIENT + i))));
  }
  return (
    sumLanes(f64x2.mul(s, pair(gradients, GRADIENT))) +
    f64x2.extract_lane(sz, 0) * get<f64>(gradients, GRADIENT + 2)
  );
}
