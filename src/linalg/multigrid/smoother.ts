import type { Arena, Pointer } from "../../runtime/arena.js";
import { inverseDiagonalBlocks } from "../diagonal.js";
import { foldingShift } from "../folded.js";
import type { SparseMatrix } from "../matrix.js";
import { SharedMatrix } from "../ranks/shared-matrix.js";
import { scheduleRows } from "../schedule.js";
import { splitMatrix, Triangles } from "../triangles.js";
import { type Precision, type Reals, Vectors } from "../vectors.js";

/** How a cycle holds its numbers: it works on `scale` times each matrix, in this precision. */
export interface Arithmetic {
  readonly precision: Precision;
  readonly scale: number;
}

/** The two halves are each other's adjoints, so that a cycle is symmetric when its matrix is. */
export interface Smoother {
  /** Smooths from x = 0, and leaves b − A·x in `residual`. */
  before(b: Pointer, x: Pointer, residual: Pointer): void;
  after(b: Pointer, x: Pointer): void;
}

function scaledInverseDiagonal(arena: Arena, matrix: SparseMatrix, { precision, scale }: Arithmetic): Reals {
  const exact = inverseDiagonalBlocks(arena, matrix);
  const vectors = new Vectors(arena, exact.length);
  if (precision === "double") {
    vectors.scale(exact, 1 / scale, exact);
    return exact;
  }
  const rounded = arena.f32(exact.length);
  vectors.narrow(rounded, 1 / scale, exact);
  exact.free();
  return rounded;
}

/**
 * Block Gauss–Seidel, forwards before and backwards after. From x = 0 the first sweep needs only L, and
 * leaves the residual −U·x, so a whole cycle reads the matrix twice.
 */
export function gaussSeidelSmoother(
  arena: Arena,
  matrix: SparseMatrix,
  arithmetic: Arithmetic,
  sweeps: number,
): Smoother {
  const schedule = scheduleRows(arena, matrix, "coloured");
  const inverseDiagonal = scaledInverseDiagonal(arena, matrix, arithmetic);
  const parts = splitMatrix(arena, matrix, schedule, arithmetic.precision, arithmetic.scale);
  const triangles = new Triangles(arena, schedule, parts, inverseDiagonal);
  return {
    before(b, x, residual) {
      triangles.forward(x, { b });
      if (sweeps === 1) return parts.upper.multiplyAdd(0, -1, x, residual);
      for (let sweep = 2; sweep < sweeps; sweep++) triangles.forward(x, { b, bothSides: true });
      // A sweep from x₀ to x₁ leaves the residual U·x₀ − U·x₁.
      parts.upper.multiplyAdd(0, 1, x, residual);
      triangles.forward(x, { b, bothSides: true });
      parts.upper.multiplyAdd(residual, -1, x, residual);
    },
    after(b, x) {
      for (let sweep = 0; sweep < sweeps; sweep++) triangles.backward(x, { b, bothSides: true });
    },
  };
}

/** The same for one sweep in single precision, from half the blocks of a symmetric matrix that `isWorthFolding`. */
export function foldedSmoother(arena: Arena, matrix: SparseMatrix, arithmetic: Arithmetic): Smoother {
  const { runtime } = arena;
  const { stored, height } = matrix;
  const shift = foldingShift(matrix);
  const schedule = scheduleRows(arena, stored, "coloured", undefined, shift);
  const inverseDiagonal = scaledInverseDiagonal(arena, stored, arithmetic);
  // A ghost must stay zero, though the images of own rows reach it.
  if (matrix instanceof SharedMatrix) {
    const [inverses, area] = [inverseDiagonal.view, height * height];
    for (const ghost of matrix.halo.ghosts) inverses.fill(0, ghost * area, (ghost + 1) * area);
  }
  const { lower, upper } = splitMatrix(arena, stored, schedule, "single", arithmetic.scale, true);
  const debts = arena.perThread(16 * ((1 << shift) + 1));
  const job = arena.struct(lower.handle, upper.handle, inverseDiagonal, shift, debts);
  const backwards = [...schedule.stages].reverse();
  return {
    before(b, x, residual) {
      for (const chunks of schedule.stages)
        runtime.parallel("sweepFoldedForward", chunks.length, 1, chunks, job, b, x, residual);
      upper.multiplyAdd(residual, -1, x, residual);
    },
    after(b, x) {
      for (const chunks of backwards)
        runtime.parallel("sweepFoldedBackward", chunks.length, 1, chunks, job, b, x);
    },
  };
}
