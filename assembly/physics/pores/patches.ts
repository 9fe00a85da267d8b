// The weighted square of what keeps the pressures in a patch of cells from being those of a linear function.

import { Matrix } from "../../linalg/matrix";
import { at, get, increase, set } from "../../runtime/array";
import { addScaled, dotArrays } from "../../runtime/simd";
import { rowAt, scaleRow } from "../../spaces/cells/basis";

/** Centres that stray from a line or a plane by less than this part of the patch's width lie in it. */
const FLAT: f64 = 1e-7;

/** Makes row `rank` orthonormal to those before it. Returns whether more than `least` of its length was left. */
function orthonormalise(rows: usize, rank: i32, count: i32, least: f64): bool {
  const own = rowAt(rows, rank, count);
  for (let pass = 0; pass < 2; pass++) {
    for (let other = 0; other < rank; other++)
      addScaled(own, -dotArrays(own, rowAt(rows, other, count), count), rowAt(rows, other, count), count);
  }
  const length = sqrt(dotArrays(own, own, count));
  if (!(length > least)) return false;
  scaleRow(own, 1 / length, count);
  return true;
}

/**
 * Patch k has the cells `cells[start[k]]` up to `cells[start[k + 1]]`.
 * `scratch` holds dim + 2 rows over the largest patch.
 */
export function addPatchPenalties(
  patches: i32,
  start: usize,
  cells: usize,
  dim: i32,
  centres: usize,
  weights: usize,
  scratch: usize,
  matrix: Matrix,
): void {
  for (let patch = 0; patch < patches; patch++) {
    const own = at<i32>(cells, get<i32>(start, patch));
    const count = get<i32>(start, patch + 1) - get<i32>(start, patch);
    const roots = scratch;
    const rows = at<f64>(roots, count);
    const first = rowAt(centres, load<i32>(own), dim);
    let width: f64 = 0;
    for (let a = 0; a < count; a++) {
      const root = sqrt(get<f64>(weights, get<i32>(own, a)));
      set<f64>(roots, a, root);
      set<f64>(rows, a, root);
      for (let axis = 0; axis < dim; axis++) {
        const offset = root * (get<f64>(centres, get<i32>(own, a) * dim + axis) - get<f64>(first, axis));
        set<f64>(rows, (1 + axis) * count + a, offset);
        width = max(width, abs(offset));
      }
    }

    let rank = 0;
    for (let row = 0; row <= dim; row++) {
      memory.copy(rowAt(rows, rank, count), rowAt(rows, row, count), at<f64>(0, count));
      if (orthonormalise(rows, rank, count, row > 0 ? FLAT * width : 0)) rank++;
    }
    for (let a = 0; rank < count && a < count; a++) {
      for (let b = 0; b < count; b++) {
        let part: f64 = a == b ? 1 : 0;
        for (let row = 0; row < rank; row++)
          part -= get<f64>(rows, row * count + a) * get<f64>(rows, row * count + b);
        const entry = matrix.find(get<i32>(own, a), get<i32>(own, b));
        increase<f64>(matrix.values, entry, part * (get<f64>(roots, a) * get<f64>(roots, b)));
      }
    }
  }
}
