/** Matrices of the form L + D + U, and the sweeps that solve with D + L and with D + U. */
import type { Arena, F64, I32, Pointer } from "../runtime/arena.js";
import { blockDiagonalMatrix } from "./diagonal.js";
import { SparseMatrix } from "./matrix.js";
import type { Schedule } from "./schedule.js";
import type { Preconditioner } from "./system.js";
import type { Precision, Reals } from "./vectors.js";

export interface OffDiagonal<Values extends Reals = Reals> {
  /** The entries whose column a forward sweep meets before their row, and after it. */
  readonly lower: SparseMatrix<Values>;
  readonly upper: SparseMatrix<Values>;
}

/** Copies the off-diagonal blocks, times `scale`, into two matrices. With `folds`, without those that folding drops. */
export function splitMatrix(
  arena: Arena,
  matrix: SparseMatrix,
  schedule: Schedule,
  precision: Precision = "double",
  scale = 1,
  folds = false,
): OffDiagonal {
  const { runtime } = arena;
  const { rows, grain, handle } = matrix;
  const { shift, stageOfChunk } = schedule;
  const starts = [arena.i32(rows + 1), arena.i32(rows + 1)];
  runtime.parallel("countSplit", rows, grain, handle, shift, stageOfChunk, starts[0], starts[1], folds);
  const [lower, upper] = starts.map((start) => SparseMatrix.fromCounts(arena, matrix, start, precision));
  runtime.parallel(
    "fillSplit",
    rows,
    grain,
    handle,
    shift,
    stageOfChunk,
    scale,
    lower.handle,
    upper.handle,
    lower.single,
    folds,
  );
  return { lower, upper };
}

/** The terms of x_i = keep_i + D_i⁻¹ (b_i − Σ A_ij x_j). Vectors have the precision of the matrices. */
export interface SweepTerms {
  b?: Pointer;
  keep?: Pointer;
  /** Whether the sum also covers the rows still to come, as in a Gauss–Seidel sweep from a nonzero x. */
  bothSides?: boolean;
}

const SWEEP_FIELDS = 9;

export class Triangles {
  private readonly job: I32;
  private readonly scratch: I32;

  constructor(
    private readonly arena: Arena,
    readonly schedule: Schedule,
    readonly parts: OffDiagonal,
    readonly inverseDiagonal: Reals,
  ) {
    this.job = arena.i32(SWEEP_FIELDS);
    this.scratch = arena.perThread(8 * parts.lower.height + 16);
  }

  forward(x: Pointer, terms: SweepTerms): void {
    this.sweep(1, x, terms);
  }

  backward(x: Pointer, terms: SweepTerms): void {
    this.sweep(-1, x, terms);
  }

  /** x = M⁻¹b for M = (D + L) D⁻¹ (D + U). */
  solve(b: Pointer, x: Pointer): void {
    this.forward(x, { b });
    this.backward(x, { keep: x });
  }

  /** The triangles of Mᵀ, in double precision. */
  transpose(arena: Arena): Triangles {
    const { lower, upper } = this.parts;
    const parts = { lower: upper.transpose(arena), upper: lower.transpose(arena) };
    const diagonal = blockDiagonalMatrix(arena, this.inverseDiagonal as F64, lower.height).transpose(arena);
    return new Triangles(arena, this.schedule, parts, diagonal.values);
  }

  /** M as a preconditioner, for triangles in double precision. */
  asPreconditioner(symmetric: boolean): Preconditioner {
    const { size } = this.parts.lower;
    let transposed: Triangles | undefined;
    return {
      size,
      symmetric,
      apply: (b, x) => this.solve(b, x),
      applyTransposed: (b, x) => (transposed ??= this.transpose(this.arena)).solve(b, x),
      factors: {
        left: { size, apply: (b, x) => this.forward(x, { b }) },
        right: { size, apply: (b, x) => this.backward(x, { keep: b }) },
      },
    };
  }

  private sweep(direction: 1 | -1, x: Pointer, { b = 0, keep = 0, bothSides = false }: SweepTerms): void {
    const { lower, upper } = this.parts;
    const { stages, shift } = this.schedule;
    const [fresh, stale] = direction > 0 ? [lower, upper] : [upper, lower];
    // The fields of `Sweep` in assembly/linalg/sweep.ts.
    const fields = [
      fresh.handle,
      bothSides ? stale.handle : 0,
      this.inverseDiagonal,
      b,
      keep,
      x,
      direction,
      shift,
      this.scratch,
    ];
    this.job.view.set(fields.map(Number));
    for (let step = 0; step < stages.length; step++) {
      const chunks = stages[direction > 0 ? step : stages.length - 1 - step];
      this.arena.runtime.parallel("sweepChunks", chunks.length, 1, chunks, this.job, lower.single);
    }
  }
}
