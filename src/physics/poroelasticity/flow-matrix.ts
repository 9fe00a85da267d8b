/** The matrix of one fluid's equations over a step, with what a solver should know of it. */
import { joinPieces } from "../../linalg/blocks/pieces.js";
import { blockDiagonalMatrix } from "../../linalg/diagonal.js";
import type { SparseMatrix } from "../../linalg/matrix.js";
import type { Halo } from "../../linalg/ranks/halo.js";
import { matrixSum } from "../../linalg/sum.js";
import type { Hints, LinearSystem } from "../../linalg/system.js";
import type { Arena } from "../../runtime/arena.js";
import { holdsOnAllRanks } from "../../runtime/communicator.js";
import { centresOf } from "../../spaces/cells/centres.js";
import { numbersFrom } from "../../spaces/cells/complex.js";
import { eliminate } from "../../spaces/constraints.js";
import { hintsOfMeans } from "../../spaces/mixed/traces.js";
import { isNeverNegative } from "../checks.js";
import type { Reservoir } from "./reservoir.js";

/** A square matrix over some of `unknowns`, among zeros. */
export function embedded(arena: Arena, matrix: SparseMatrix, unknowns: number, offset = 0): SparseMatrix {
  if (matrix.rows === unknowns) return matrix;
  const range = { offset, nodes: matrix.rows, size: 1 };
  return joinPieces(arena, unknowns, [{ rows: range, columns: range, matrix }]);
}

/** Unknowns after the reservoir's own are pressures too. */
function hintsOf({ region, conductor, offset, unknowns }: Reservoir, fixed: Uint8Array, halo?: Halo): Hints {
  const { mesh } = region.whole;
  const { dim } = mesh;
  const conducted = conductor?.means.map((unknown) => offset + unknown) ?? [];
  const means = Int32Array.from([
    ...numbersFrom(0, offset),
    ...conducted,
    ...numbersFrom(unknowns, fixed.length),
  ]);
  const origin = conductor?.flow.complex.origin;
  const positions = (): Float64Array => {
    const values = new Float64Array(dim * means.length);
    values.set(centresOf(mesh, region.tight).map((value, i) => value - (origin?.[i % dim] ?? 0)));
    values.set(conductor?.positions() ?? [], dim * offset);
    return values;
  };
  if (!halo) return hintsOfMeans(fixed, means, dim, () => ({ dim, values: positions() }));
  // Each rank has an origin of its own.
  const values = positions().map((value, i) => value + (origin?.[i % dim] ?? 0));
  halo.exchange(values);
  return { ...hintsOfMeans(fixed, means, dim, () => ({ dim, values })), halo };
}

/** storage + weight × conduction, over all unknowns. `further` adds to the conduction. */
export function flowSystem(
  arena: Arena,
  reservoir: Reservoir,
  fixed: Uint8Array,
  {
    storage,
    weight,
    further = [],
    halo,
  }: { storage?: SparseMatrix; weight: number; further?: readonly SparseMatrix[]; halo?: Halo },
): LinearSystem {
  const { conductor, offset } = reservoir;
  const { length } = fixed;
  const matrix = arena.scope((scratch) => {
    const conduction = [
      ...(conductor ? [embedded(scratch, conductor.matrix(), length, offset)] : []),
      ...further,
    ];
    // A fixed unknown may have no equation of its own.
    const diagonal = Float64Array.from(fixed, (isFixed, unknown) => Number(isFixed && unknown < offset));
    const terms = conduction.map((one) => ({ matrix: one, factor: weight }));
    if (storage) terms.push({ matrix: storage, factor: 1 });
    return terms.reduce(
      (sum, { matrix: term, factor }, i) =>
        matrixSum(i === terms.length - 1 ? arena : scratch, sum, factor, term),
      blockDiagonalMatrix(arena, arena.f64(diagonal), 1),
    );
  });
  if (fixed.includes(1)) arena.scope((scratch) => eliminate(scratch, matrix, fixed));
  const { communicator } = arena.runtime;
  const symmetric = holdsOnAllRanks(communicator, conductor?.symmetric ?? true);
  const reaction = conductor?.flow.media[0].reaction;
  const definite =
    (symmetric && holdsOnAllRanks(communicator, !reaction || isNeverNegative(reaction))) || undefined;
  return { matrix, symmetric, definite, hints: hintsOf(reservoir, fixed, halo) };
}
