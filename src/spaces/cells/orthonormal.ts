/** Each cell's polynomials, orthonormal in the mean over it: those in which a mixed element has its pressure. */
import type { F64, I32 } from "../../runtime/arena.js";
import type { Coefficient } from "../coefficient.js";
import { type CellComplex, numbersFrom } from "./complex.js";
import { POINT_STRIDE } from "./incidence.js";
import { overPoints } from "./points.js";
import { termCount } from "./polynomials.js";

export interface CellBases {
  readonly complex: CellComplex;
  readonly degree: number;
  /** In one cell. The first is 1. */
  readonly terms: number;
  /** What kernels take: `CellBases` of assembly/spaces/cells/orthonormal.ts. */
  readonly handle: I32;
}

export async function cellBases(complex: CellComplex, degree: number): Promise<CellBases> {
  const { arena, mesh, meshCells } = complex;
  const terms = termCount(mesh.dim, degree);
  const origin = arena.f64(POINT_STRIDE);
  origin.view.set(complex.origin);
  const coefficients = arena.f64(degree > 0 ? meshCells * terms * terms : 0);
  const handle = arena.struct(complex.handle, degree, terms, coefficients, origin);
  await overPoints(
    complex,
    "cells",
    numbersFrom(0, degree > 0 ? meshCells : 0),
    2 * degree,
    async (points) => {
      const bytes = arena.runtime.kernels.basisBytes(termCount(mesh.dim, degree + 1), points.most);
      const scratch = points.arena.perThread(bytes);
      arena.runtime.parallel(
        "findCellBases",
        points.items.length,
        points.grain,
        handle,
        points.handle,
        scratch,
      );
    },
  );
  return { complex, degree, terms, handle };
}

/** What a rule gains where the value varies within cells. */
const EXTRA_DEGREE = 3;

/** Adds the coefficients of a scalar's projection to `out`, cell by cell. The scalar is one from `overComplex`. */
export function projectInCells(
  { complex, degree, terms, handle }: CellBases,
  value: Coefficient,
  out: F64,
): Promise<void> {
  const exactness = 2 * degree + (value.variesWithinCells ? EXTRA_DEGREE : 0);
  return overPoints(complex, "cells", numbersFrom(0, complex.meshCells), exactness, async (points) => {
    const { arena, items, grain } = points;
    const values = points.evaluate(value, 0);
    await points.settle();
    arena.runtime.parallel(
      "projectInCells",
      items.length,
      grain,
      handle,
      points.handle,
      values,
      arena.perThread(8 * terms),
      out,
    );
  });
}
