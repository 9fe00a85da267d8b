/** What the cells of two meshes have in common. */
import { boxPairs } from "../../mesh/box-pairs.js";
import { quadrature } from "../../mesh/reference/quadrature.js";
import { barycentricRule } from "../virtual/polytopes.js";
import { POINT_STRIDE } from "./incidence.js";
import type { CellBases } from "./orthonormal.js";

const CELLS_PER_CHUNK = 256;

export interface Overlaps {
  /** Own cell i may meet `cells[start[i]]` up to `cells[start[i + 1]]` of the other complex. */
  readonly start: Int32Array;
  readonly cells: Int32Array;
  /**
   * For each of those pairs, a row for each own term: the integrals of its products with the other cell's terms, and
   * then with the own ones, over what the two share. The first is the measure of that.
   */
  readonly integrals: Float64Array;
}

export function overlapsOf(own: CellBases, other: CellBases): Overlaps {
  const { arena, mesh, origin, meshCells } = own.complex;
  const { start, cells } = boxPairs(mesh, other.complex.mesh);
  const rule = quadrature(
    mesh.dim === 2 ? "triangle" : "tetrahedron",
    own.degree + Math.max(own.degree, other.degree),
  );
  return arena.scope((scratch) => {
    const integrals = scratch.f64(cells.length * own.terms * (other.terms + own.terms));
    const shift = scratch.f64(POINT_STRIDE);
    shift.view.set(origin.map((value, axis) => value - other.complex.origin[axis]));
    const job = scratch.struct(
      own.handle,
      other.handle,
      scratch.i32(start),
      scratch.i32(cells),
      shift,
      rule.weights.length,
      scratch.f64(barycentricRule(rule)),
      integrals,
      scratch.perThread(arena.runtime.kernels.overlapScratchBytes(Math.max(own.terms, other.terms))),
    );
    arena.runtime.parallel("integrateOverlaps", meshCells, CELLS_PER_CHUNK, job);
    return { start, cells, integrals: integrals.toArray() };
  });
}
