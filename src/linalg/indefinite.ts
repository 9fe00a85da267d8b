/** A quick search for a direction in which a matrix is negative. */
import type { Arena } from "../runtime/arena.js";
import { diagonalBlocks } from "./diagonal.js";
import type { SparseMatrix } from "./matrix.js";
import { matrixSum } from "./sum.js";
import { Vectors } from "./vectors.js";

const STEPS = 40;
/** The least curvature that counts, as a part of the diagonal's. */
const ROUNDOFF = 1e-8;

/**
 * Whether conjugate gradients on the symmetric part of a matrix of scalars meet an x with xᵀAx < 0. They soon find one
 * that is confined to a few rows. That they find none proves nothing.
 */
export function showsIndefinite(arena: Arena, matrix: SparseMatrix): boolean {
  return arena.scope((scratch) => {
    const symmetric = matrixSum(scratch, matrix, 1, matrix.transpose(scratch));
    const scales = diagonalBlocks(scratch, symmetric);
    if (scales.view.some((entry) => entry < 0)) return true;
    scales.view.set(scales.view.map((entry) => entry && 1 / Math.sqrt(entry)));
    const vectors = new Vectors(scratch, matrix.size);
    const [residual, direction, scaled, image] = [0, 1, 2, 3].map(() => scratch.f64(matrix.size));
    vectors.randomise(residual, 1);
    vectors.copy(direction, residual);
    for (let step = 0, square = vectors.dot(residual, residual); step < STEPS; step++) {
      vectors.multiplyEntries(scaled, scales, direction);
      symmetric.apply(scaled, image);
      vectors.multiplyEntries(image, scales, image);
      const curvature = vectors.dot(direction, image);
      const noise = ROUNDOFF * vectors.dot(direction, direction);
      if (!(curvature > noise)) return curvature < -noise;
      vectors.combine(residual, 1, residual, -square / curvature, image);
      const before = square;
      square = vectors.dot(residual, residual);
      vectors.combine(direction, 1, residual, square / before, direction);
    }
    return false;
  });
}
