import type { Arena, F64, I32, Pointer } from "../runtime/arena.js";
import { foldingShift, foldInPlace, multiplyFolded } from "./folded.js";
import { transposeLists } from "./transposition.js";
import { allocateReals, type Precision, type Reals, VECTOR_GRAIN } from "./vectors.js";

/** A linear map on vectors of doubles in Wasm memory. */
export interface Operator {
  readonly size: number;
  /** y = (this) x. The two do not overlap, and x is left as it is. */
  apply(x: Pointer, y: Pointer): void;
}

export interface MatrixShape {
  /** Counted in blocks. */
  readonly rows: number;
  readonly columns: number;
  /** The size of a block. */
  readonly height: number;
  readonly width: number;
}

export function squareShape(rows: number, blockSize = 1): MatrixShape {
  return { rows, columns: rows, height: blockSize, width: blockSize };
}

/** Stored numbers in one chunk of a loop over rows: enough to outweigh handing the chunk to a thread. */
const VALUES_PER_CHUNK = 40_000;

export function longestRowOf(start: I32): number {
  const firsts = start.view;
  let longest = 0;
  for (let row = 1; row < firsts.length; row++) longest = Math.max(longest, firsts[row] - firsts[row - 1]);
  return longest;
}

/** Where a matrix has its values now. */
interface Storage<Values extends Reals> {
  /** The matrix whose arena owns them. */
  readonly owner: SparseMatrix<Values>;
  readonly handle: I32;
  values: Values;
  folded?: SparseMatrix;
}

/** The place of `values` in a handle. */
const VALUES_FIELD = 6;

/**
 * Compressed rows of dense blocks in Wasm memory; with blocks of 1 × 1, plain CSR. Row i has the entries
 * `start[i]` up to `start[i + 1]`, by ascending `index`. Entry e holds its block column by column:
 * (i, j) is `values[(e * width + j) * height + i]`.
 */
export class SparseMatrix<Values extends Reals = F64> implements Operator, MatrixShape {
  readonly rows: number;
  readonly columns: number;
  readonly height: number;
  readonly width: number;
  readonly single: boolean;
  /** Rows in one chunk of a parallel loop. */
  readonly grain: number;
  private storage: Storage<Values>;

  constructor(
    readonly arena: Arena,
    shape: MatrixShape,
    readonly start: I32,
    readonly index: I32,
    values: Values,
  ) {
    ({ rows: this.rows, columns: this.columns, height: this.height, width: this.width } = shape);
    this.single = values.view instanceof Float32Array;
    const handle = arena.struct(this.rows, this.columns, this.height, this.width, start, index, values);
    this.storage = { owner: this, handle, values };
    this.grain = Math.max(1, Math.ceil((VALUES_PER_CHUNK * this.rows) / (values.length + this.rows + 1)));
  }

  /** A matrix of zeros with an unfilled `index`. `start[i + 1]` comes in as the length of row i. */
  static fromCounts(arena: Arena, shape: MatrixShape, start: I32): SparseMatrix;
  static fromCounts(arena: Arena, shape: MatrixShape, start: I32, precision: Precision): SparseMatrix<Reals>;
  static fromCounts(
    arena: Arena,
    shape: MatrixShape,
    start: I32,
    precision: Precision = "double",
  ): SparseMatrix<Reals> {
    const entries = arena.runtime.kernels.accumulateCounts(start, shape.rows);
    const values = allocateReals(arena, precision, entries * shape.height * shape.width);
    return new SparseMatrix(arena, shape, start, arena.i32(entries), values);
  }

  static fromArrays(
    arena: Arena,
    shape: MatrixShape,
    start: ArrayLike<number>,
    index: ArrayLike<number>,
    values: ArrayLike<number>,
  ): SparseMatrix {
    return new SparseMatrix(arena, shape, arena.i32(start), arena.i32(index), arena.f64(values));
  }

  get values(): Values {
    this.unfold();
    return this.storage.values;
  }

  /** What kernels take: `Matrix` of assembly/linalg/matrix.ts. */
  get handle(): I32 {
    this.unfold();
    return this.storage.handle;
  }

  /** The blocks that are in memory: all, or after `fold` the diagonal, those below it and a few above. */
  get stored(): SparseMatrix<Values> {
    return (this.storage.folded as SparseMatrix<Values> | undefined) ?? this;
  }

  /** The number of scalar rows. */
  get size(): number {
    return this.rows * this.height;
  }

  get precision(): Precision {
    return this.single ? "single" : "double";
  }

  get bytes(): number {
    return this.start.bytes + this.index.bytes + this.values.bytes;
  }

  get longestRow(): number {
    return longestRowOf(this.start.part(0, this.rows + 1));
  }

  apply(x: Pointer, y: Pointer): void {
    this.multiplyAdd(0, 1, x, y);
  }

  /** y = addend + scale·A·x, with vectors in the matrix's precision. `addend` may be y, or 0 for none. */
  multiplyAdd(addend: Pointer, scale: number, x: Pointer, y: Pointer): void {
    const { folded } = this.storage;
    if (folded) return multiplyFolded(folded, addend, scale, x, y);
    const kernel = this.single ? "productSingle" : "productDouble";
    this.arena.runtime.parallel(kernel, this.rows, this.grain, this.handle, x, scale, addend, y);
  }

  /** y = A·x on vectors of doubles, whatever the matrix's precision. */
  applyToDoubles(x: Pointer, y: Pointer): void {
    if (this.single) this.arena.runtime.parallel("productMixed", this.rows, this.grain, this.handle, x, y);
    else this.apply(x, y);
  }

  /** y = |b| + |A|·|x|: the size of the terms whose round-off limits a residual. */
  magnitudes(b: Pointer, x: Pointer, y: Pointer): void {
    const { arena, rows, grain, handle } = this.stored;
    arena.runtime.parallel("productOfMagnitudes", rows, grain, handle, x, b, y);
    if (this.storage.folded)
      arena.runtime.parallel("addFoldedMagnitudes", rows, 1 << foldingShift(this), handle, x, y);
  }

  /**
   * Frees nearly half of the values of a symmetric matrix for which `isWorthFolding` holds, and makes products faster.
   * Whoever then asks for `values` or `handle` has them restored, at another address; those taken earlier are void.
   */
  fold(): void {
    const { storage } = this;
    if (storage.folded) return;
    const { owner } = storage;
    const { start, index, values } = foldInPlace(owner as SparseMatrix);
    storage.folded = new SparseMatrix(owner.arena, this, start, index, values);
  }

  unfold(): void {
    const { storage } = this;
    const { owner, folded, handle } = storage;
    if (!folded) return;
    storage.values = owner.arena.f64(storage.values.length) as Values;
    handle.view[VALUES_FIELD] = storage.values.address;
    this.arena.runtime.parallel("unfoldRows", this.rows, this.grain, folded.handle, handle);
    folded.free();
    storage.folded = undefined;
  }

  transpose(arena: Arena): SparseMatrix<Values> {
    const shape = { rows: this.columns, columns: this.rows, height: this.width, width: this.height };
    const values = allocateReals(arena, this.precision, this.values.length) as Values;
    return arena.scope((scratch) => {
      const source = scratch.i32(this.index.length);
      const { start, index } = transposeLists(arena, this, source);
      const result = new SparseMatrix(arena, shape, start, index, values);
      arena.runtime.parallel(
        "transposeValues",
        source.length,
        VECTOR_GRAIN,
        this.handle,
        result.handle,
        source,
        this.single,
      );
      return result;
    });
  }

  free(): void {
    const { values, handle, folded } = this.storage;
    for (const array of [this.start, this.index, values, handle]) array.free();
    folded?.free();
  }

  /** For a subclass that is another view of a matrix: it follows that one when either is folded. */
  protected shareStorage(matrix: SparseMatrix<Values>): void {
    this.storage = matrix.storage;
  }
}
