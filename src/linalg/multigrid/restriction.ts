import type { Arena, I32, Pointer } from "../../runtime/arena.js";
import type { SparseMatrix } from "../matrix.js";
import { transposeLists } from "../transposition.js";
import type { Reals } from "../vectors.js";

/**
 * The transpose of a prolongation to the rigid motions of 3D bodies, in single precision. Those blocks are large, so
 * it has a pattern of its own and reads their values from the prolongation.
 */
export class ModeRestriction {
  readonly rows: number;
  readonly grain: number;
  readonly start: I32;
  /** For each entry, the prolongation's. */
  readonly sources: I32;
  readonly handle: I32;

  static suits({ single, height, width }: SparseMatrix<Reals>): boolean {
    return single && height === 3 && width === 6;
  }

  constructor(
    private readonly arena: Arena,
    private readonly prolongation: SparseMatrix<Reals>,
  ) {
    const { rows, columns, height, width, index, grain } = prolongation;
    this.rows = columns;
    this.grain = Math.ceil((grain * columns) / rows);
    this.sources = arena.i32(index.length);
    const lists = transposeLists(arena, prolongation, this.sources);
    this.start = lists.start;
    this.handle = arena.struct(columns, rows, width, height, lists.start, lists.index, this.sources);
  }

  apply(x: Pointer, y: Pointer): void {
    this.arena.runtime.parallel(
      "restrictToModes",
      this.rows,
      this.grain,
      this.handle,
      this.prolongation.values,
      x,
      y,
    );
  }
}
