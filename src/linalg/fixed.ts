/** Taking prescribed unknowns out of vectors and matrices. `fixed` has one flag for each unknown. */
import type { Arena, F64 } from "../runtime/arena.js";
import { SparseMatrix } from "./matrix.js";

export function clearFixed(vector: F64, fixed: Uint8Array): void {
  const view = vector.view;
  for (let unknown = 0; unknown < view.length; unknown++) if (fixed[unknown]) view[unknown] = 0;
}

/** Leaves only the diagonal in the rows and columns of fixed unknowns, and returns what it took away. */
export function eliminate(arena: Arena, matrix: SparseMatrix, fixed: Uint8Array): SparseMatrix {
  const { rows, height, grain, handle } = matrix;
  return arena.scope((scratch) => {
    const [isFixed, nodeHasFixed] = [scratch.u8(fixed), scratch.u8(rows)];
    const flags = nodeHasFixed.view;
    for (let unknown = 0; unknown < fixed.length; unknown++)
      if (fixed[unknown]) flags[Math.floor(unknown / height)] = 1;
    const start = arena.i32(rows + 1);
    arena.runtime.parallel("countEliminated", rows, grain, handle, nodeHasFixed, start);
    const removed = SparseMatrix.fromCounts(arena, matrix, start);
    arena.runtime.parallel("eliminateUnknowns", rows, grain, handle, isFixed, nodeHasFixed, removed.handle);
    return removed;
  });
}
