/** For constraints in augmented Lagrangian form, whose Schur complement is nearly diagonal (Benzi and Olshanskii 2006). */
import type { Arena } from "../../runtime/arena.js";
import { createPreconditioner, definePreconditioner, preconditioners } from "../catalogue.js";
import { inherited } from "../combine.js";
import { SparseMatrix } from "../matrix.js";
import { Vectors } from "../vectors.js";

const BYTES_PER_UNKNOWN = Float64Array.BYTES_PER_ELEMENT;

/** What the first `rows` block rows have in the block columns `from` up to `to`. */
function columnsOf(arena: Arena, matrix: SparseMatrix, rows: number, from: number, to: number): SparseMatrix {
  const { height, width, grain, handle } = matrix;
  const start = arena.i32(rows + 1);
  arena.runtime.parallel("countColumns", rows, grain, handle, from, to, start);
  const piece = SparseMatrix.fromCounts(arena, { rows, columns: to - from, height, width }, start);
  arena.runtime.parallel("copyColumns", rows, grain, handle, from, piece.handle);
  return piece;
}

export const fieldSplit = definePreconditioner({
  name: "field-split",
  description:
    "For faults: a preconditioner for the displacement, and a diagonal for the Schur complement of the tractions. Any other problem is one field.",
  options: {
    inner: preconditioners.schema.default("amg").describe("For the displacement."),
  },
  create(arena, system, options) {
    const { matrix, multipliers } = system;
    // A subdomain or a coarse level inherits the multipliers of the whole, which do not describe it.
    if (multipliers?.size !== matrix.size) return createPreconditioner(arena, system, options.inner);
    const { first, symmetric, hints, complement } = multipliers;
    const leading = columnsOf(arena, matrix, first, 0, first);
    const coupling = columnsOf(arena, matrix, first, first, matrix.rows);
    const inner = createPreconditioner(arena, { matrix: leading, symmetric, hints }, options.inner);
    const inverse = arena.f64(complement.map((entry) => 1 / entry));
    const [vectors, rest] = [new Vectors(arena, inverse.length), arena.f64(leading.size)];
    return {
      size: matrix.size,
      ...inherited([inner]),
      symmetric: false,
      get details() {
        return inner.details;
      },
      apply(b, x) {
        const [lastB, lastX] = [b, x].map((vector) => Number(vector) + BYTES_PER_UNKNOWN * leading.size);
        vectors.multiplyEntries(lastX, inverse, lastB);
        coupling.multiplyAdd(b, -1, lastX, rest);
        inner.apply(rest, x);
      },
    };
  },
});
