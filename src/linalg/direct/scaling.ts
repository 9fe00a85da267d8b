/** Powers of two for the rows and columns, which bring the entries of a matrix to about 1. */
import type { Arena, F64 } from "../../runtime/arena.js";
import type { SparseMatrix } from "../matrix.js";

const MOST_SWEEPS = 30;
/** Sweeps end when none changes a scale by more than this factor. */
const SETTLED = 1.5;

export interface Scaling {
  readonly rows: F64;
  readonly columns: F64;
}

export function diagonalOf(arena: Arena, matrix: SparseMatrix): F64 {
  const diagonal = arena.f64(matrix.size);
  arena.runtime.parallel("copyDiagonal", matrix.rows, matrix.grain, matrix.stored.handle, diagonal);
  return diagonal;
}

/** Makes the magnitudes add up to 1 in the rows and in the columns by turns (Sinkhorn and Knopp 1967). */
function balance(
  arena: Arena,
  matrix: SparseMatrix,
  transposed: SparseMatrix,
  { rows, columns }: Scaling,
): void {
  const { runtime } = arena;
  arena.scope((scratch) => {
    const [sums, zeros] = [scratch.f64(matrix.size), scratch.f64(matrix.size)];
    const rescale = (side: SparseMatrix, own: F64, other: F64): number => {
      runtime.parallel("productOfMagnitudes", side.rows, side.grain, side.handle, other, zeros, sums);
      return runtime.kernels.rescaleRows(matrix.size, sums, own);
    };
    for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
      rescale(matrix, rows, columns);
      if (rescale(transposed, columns, rows) <= SETTLED) break;
    }
  });
}

export function symmetricScaling(arena: Arena, matrix: SparseMatrix): Scaling {
  const { kernels } = arena.runtime;
  const scale = arena.f64(matrix.size);
  arena.scope((scratch) => {
    const diagonal = diagonalOf(scratch, matrix);
    kernels.scaleSymmetric(matrix.handle, diagonal, scale);
    if (!diagonal.view.includes(0)) return;
    // Rows with no diagonal entry may have had nothing to take their scale from.
    const columns = scratch.clone(scale);
    balance(scratch, matrix, matrix, { rows: scale, columns });
    kernels.roundScales(matrix.size, scale, columns);
  });
  return { rows: scale, columns: scale };
}

export function generalScaling(arena: Arena, matrix: SparseMatrix, transposed: SparseMatrix): Scaling {
  const [rows, columns] = [arena.f64(matrix.size), arena.f64(matrix.size)];
  for (const scale of [rows, columns]) scale.view.fill(1);
  balance(arena, matrix, transposed, { rows, columns });
  for (const scale of [rows, columns]) arena.runtime.kernels.roundScales(matrix.size, scale, scale);
  return { rows, columns };
}
