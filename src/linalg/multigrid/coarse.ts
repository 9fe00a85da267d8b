/** The system on a subspace, and what solves the last one. */
import type { Arena } from "../../runtime/arena.js";
import { type Choice, createPreconditioner } from "../catalogue.js";
import { DenseLu } from "../dense/lu.js";
import { factorise } from "../direct/factorise.js";
import { SparseMatrix } from "../matrix.js";
import { sharedCoarseSystem } from "../ranks/coarse.js";
import { isShared } from "../ranks/shared-matrix.js";
import type { LinearSystem, Preconditioner, Subspace } from "../system.js";
import type { Precision } from "../vectors.js";
import { galerkinProduct, type Restriction } from "./galerkin.js";

/** Up to here a dense factorisation costs less than the analysis of a sparse one. */
const LARGEST_DENSE = 400;

/** Moves a prolongation of doubles into a cycle's precision. */
export function inPrecision(arena: Arena, subspace: Subspace, precision: Precision): Subspace {
  const { prolongation: exact } = subspace;
  if (exact.precision === precision) return subspace;
  const values = arena.f32(exact.values.length);
  values.view.set(exact.values.view);
  exact.values.free();
  return { ...subspace, prolongation: new SparseMatrix(arena, exact, exact.start, exact.index, values) };
}

/** PᵀAP, with a diagonal entry for each coarse unknown that P leaves unused. */
export function coarseSystem(
  arena: Arena,
  system: LinearSystem,
  subspace: Subspace,
  restriction: Restriction,
): LinearSystem {
  const { prolongation, hints } = subspace;
  if (isShared(system)) return sharedCoarseSystem(arena, system, subspace, { prolongation, restriction });
  const matrix = galerkinProduct(arena, system.matrix, { prolongation, restriction }, system.symmetric);
  arena.runtime.parallel("fillEmptyDiagonal", matrix.rows, matrix.grain, matrix.handle);
  return { ...system, matrix, hints };
}

/** Without a choice, a factorisation, which no longer needs the matrix. */
export function coarseSolver(arena: Arena, system: LinearSystem, choice?: Choice): Preconditioner {
  const { matrix } = system;
  if (choice) return createPreconditioner(arena, system, choice);
  if (matrix.size > LARGEST_DENSE) return factorise(arena, system, { checkSingular: false });
  const inverse = DenseLu.ofSparse(arena, matrix);
  return { size: matrix.size, symmetric: true, apply: (b, x) => inverse.apply(b, x) };
}
