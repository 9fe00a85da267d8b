// Isotropic linear elasticity: σ = λ (div u) I + μ (∇u + ∇uᵀ).

import { at, get, set } from "../runtime/array";
import { mulAdd, pair, twice } from "../runtime/simd";
import { Batch, Cell, mapGradients, openCell, padded, ROWS } from "../spaces/batch";
import { Coefficient } from "../spaces/coefficient";
import { derivativeAt, gatherDifferences, Recovery, spreadToNodes } from "../spaces/recovery";
import { scatterMatrix, Target } from "../spaces/scatter";
import { addLinearSolid, goesStraightIn } from "./linear-simplex";
import { lameLambda, lameMu, State, STRESS_COMPONENTS } from "./moduli";

/** Doubles of scratch for `addElasticity` and `recoverStress`. */
export function elasticityScratch(nodes: i32, points: i32): i32 {
  return STRESS_COMPONENTS * points + 9 * padded(nodes) * padded(nodes);
}

/** Stores entry (i, j) of the blocks (a, b) and (a, b + 1) at `blocks`, and entry (j, i) of their mirror images. */
@inline
function storeEntry(blocks: usize, mirror: usize, row: i32, dim: i32, i: i32, j: i32, value: v128): void {
  if (i >= dim || j >= dim) return;
  const area = dim * dim;
  v128.store64_lane(at<f64>(mirror, i * dim + j), value, 0);
  v128.store64_lane(at<f64>(mirror, row * area + i * dim + j), value, 1);
  v128.store64_lane(at<f64>(blocks, j * dim + i), value, 0);
  v128.store64_lane(at<f64>(blocks, area + j * dim + i), value, 1);
}

/**
 * K_ab(i, j) = Σ λ ∂ᵢφ_a ∂ⱼφ_b + μ ∂ⱼφ_a ∂ᵢφ_b + μ δᵢⱼ ∇φ_a·∇φ_b, for two nodes b at once and b ≤ a + 1.
 * `moduli` holds λ and μ, times the weight, for each point.
 */
@inline
function integrateStiffness(
  batch: Batch,
  cell: Cell,
  moduli: usize,
  local: usize,
  dim: i32,
  diagonalOnly: bool,
): void {
  const row = padded(batch.nodesPerCell);
  for (let a = 0; a < batch.nodesPerCell; a++) {
    for (let b = diagonalOnly ? a & ~1 : 0; b <= a; b += 2) {
      let xx = f64x2.splat(0),
        xy = xx,
        xz = xx,
        yx = xx,
        yy = xx,
        yz = xx,
        zx = xx,
        zy = xx,
        zz = xx;
      for (let q = 0; q < batch.points; q++) {
        const gradients = at<f64>(cell.gradients, q * ROWS * row);
        const lambda = twice(moduli, 2 * q);
        const mu = twice(moduli, 2 * q + 1);
        const bx = pair(gradients, b),
          by = pair(gradients, row + b),
          bz = pair(gradients, 2 * row + b);
        const ax = twice(gradients, a),
          ay = twice(gradients, row + a),
          az = twice(gradients, 2 * row + a);

        const alongX = f64x2.mul(ax, bx),
          alongY = f64x2.mul(ay, by),
          alongZ = f64x2.mul(az, bz);
        const shear = f64x2.mul(mu, f64x2.add(f64x2.add(alongX, alongY), alongZ));
        const both = f64x2.add(lambda, mu);
        xx = f64x2.add(xx, mulAdd(shear, both, alongX));
        yy = f64x2.add(yy, mulAdd(shear, both, alongY));
        zz = f64x2.add(zz, mulAdd(shear, both, alongZ));

        let one = f64x2.mul(ax, by),
          other = f64x2.mul(ay, bx);
        xy = f64x2.add(xy, mulAdd(f64x2.mul(lambda, one), mu, other));
        yx = f64x2.add(yx, mulAdd(f64x2.mul(lambda, other), mu, one));
        one = f64x2.mul(ax, bz);
        other = f64x2.mul(az, bx);
        xz = f64x2.add(xz, mulAdd(f64x2.mul(lambda, one), mu, other));
        zx = f64x2.add(zx, mulAdd(f64x2.mul(lambda, other), mu, one));
        one = f64x2.mul(ay, bz);
        other = f64x2.mul(az, by);
        yz = f64x2.add(yz, mulAdd(f64x2.mul(lambda, one), mu, other));
        zy = f64x2.add(zy, mulAdd(f64x2.mul(lambda, other), mu, one));
      }
      const blocks = at<f64>(local, (a * row + b) * dim * dim);
      const mirror = at<f64>(local, (b * row + a) * dim * dim);
      storeEntry(blocks, mirror, row, dim, 0, 0, xx);
      storeEntry(blocks, mirror, row, dim, 0, 1, xy);
      storeEntry(blocks, mirror, row, dim, 0, 2, xz);
      storeEntry(blocks, mirror, row, dim, 1, 0, yx);
      storeEntry(blocks, mirror, row, dim, 1, 1, yy);
      storeEntry(blocks, mirror, row, dim, 1, 2, yz);
      storeEntry(blocks, mirror, row, dim, 2, 0, zx);
      storeEntry(blocks, mirror, row, dim, 2, 1, zy);
      storeEntry(blocks, mirror, row, dim, 2, 2, zz);
    }
  }
}


@inline
function addStiffness(batch: Batch, cell: Cell, item: i32, moduli: usize, target: Target, dim: i32): void {
  const local = at<f64>(moduli, 2 * batch.points);
  integrateStiffness(batch, cell, moduli, local, dim, target.wantsTracesOnly);
  scatterMatrix(batch, target, item, local, padded(batch.nodesPerCell), dim);
}

export function addElasticity(
  begin: i32,
  end: i32,
  batch: Batch,
  young: Coefficient,
  poisson: Coefficient,
  state: i32,
  target: Target,
): void {
  const cell = openCell(batch);
  const moduli = cell.work;
  if (batch.points == 1 && goesStraightIn(batch, target)) {
    for (let item = begin; item < end; item++) {
      const e = young.value(item, 0),
        nu = poisson.value(item, 0);
      addLinearSolid(batch, item, lameLambda(e, nu, state), lameMu(e, nu, state), target.matrix, cell.work);
    }
    return;
  }
  for (let item = begin; item < end; item++) {
    mapGradients(batch, cell, batch.nodesOf(item));
    for (let q = 0; q < batch.points; q++) {
      const weighted = get<f64>(cell.weights, q) * young.value(item, q);
      set<f64>(moduli, 2 * q, lameLambda(weighted, poisson.value(item, q), state));
      set<f64>(moduli, 2 * q + 1, lameMu(weighted, poisson.value(item, q), state));
    }
    if (batch.dim == 3) addStiffness(batch, cell, item, moduli, target, 3);
    else addStiffness(batch, cell, item, moduli, target, batch.dim);
  }
}

/** Recovers xx, yy, zz, xy, yz, xz. */
export function recoverStress(
  begin: i32,
  end: i32,
  batch: Batch,
  young: Coefficient,
  poisson: Coefficient,
  state: i32,
  displacement: usize,
  recovery: Recovery,
): void {
  const cell = openCell(batch);
  const count = batch.nodesPerCell;
  const stresses = cell.work;
  const ux = at<f64>(stresses, STRESS_COMPONENTS * batch.points);
  const uy = at<f64>(ux, count);
  const uz = at<f64>(uy, count);
  memory.fill(ux, 0, (<usize>(3 * count)) << 3);
  for (let item = begin; item < end; item++) {
    const nodes = batch.nodesOf(item);
    mapGradients(batch, cell, nodes);
    for (let axis = 0; axis < batch.dim; axis++)
      gatherDifferences(batch, nodes, displacement, batch.dim, axis, at<f64>(ux, axis * count));
    for (let q = 0; q < batch.points; q++) {
      const lambda = lameLambda(young.value(item, q), poisson.value(item, q), state);
      const mu = lameMu(young.value(item, q), poisson.value(item, q), state);
      const xx = derivativeAt(batch, cell, q, 0, ux);
      const yy = derivativeAt(batch, cell, q, 1, uy);
      const zz = derivativeAt(batch, cell, q, 2, uz);
      const volumetric = lambda * (xx + yy + zz);
      const stress = at<f64>(stresses, STRESS_COMPONENTS * q);
      set<f64>(stress, 0, volumetric + 2 * mu * xx);
      set<f64>(stress, 1, volumetric + 2 * mu * yy);
      set<f64>(stress, 2, state == State.PlaneStress ? 0 : volumetric + 2 * mu * zz);
      set<f64>(stress, 3, mu * (derivativeAt(batch, cell, q, 1, ux) + derivativeAt(batch, cell, q, 0, uy)));
      set<f64>(stress, 4, mu * (derivativeAt(batch, cell, q, 2, uy) + derivativeAt(batch, cell, q, 1, uz)));
      set<f64>(stress, 5, mu * (derivativeAt(batch, cell, q, 2, ux) + derivativeAt(batch, cell, q, 0, uz)));
    }
    spreadToNodes(batch, cell, nodes, stresses, STRESS_COMPONENTS, recovery);
  }
}
