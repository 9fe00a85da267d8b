/** ILU(k), IC(k) and their modified forms. */
import * as z from "zod";
import type { Arena, F64 } from "../../runtime/arena.js";
import { definePreconditioner } from "../catalogue.js";
import { SparseMatrix } from "../matrix.js";
import type { LinearSystem, Preconditioner } from "../system.js";
import { transposeLists } from "../transposition.js";
import type { OffDiagonal } from "../triangles.js";
import { compensationOption, Factorisation, type FactorSettings, shiftOption } from "./factors.js";

/** The pattern of the transpose, with zeros for values or with none. */
function transposedPattern(arena: Arena, matrix: SparseMatrix, withValues: boolean): SparseMatrix {
  const { height, index } = matrix;
  const values = arena.f64(withValues ? index.length * height * height : 0);
  const mirror = transposeLists(arena, matrix);
  return new SparseMatrix(arena, matrix, mirror.start, mirror.index, values);
}

function upperPattern(arena: Arena, matrix: SparseMatrix, level: number): SparseMatrix {
  const { rows, grain, handle } = matrix;
  return arena.scope((scratch) => {
    const work = scratch.perThread(8 * rows);
    const start = arena.i32(rows + 1);
    arena.runtime.parallel("findUpperPattern", rows, grain, handle, level, start, 0, work);
    const upper = SparseMatrix.fromCounts(arena, matrix, start);
    arena.runtime.parallel("findUpperPattern", rows, grain, handle, level, start, upper.index, work);
    return upper;
  });
}

function patterns(arena: Arena, { matrix, symmetric }: LinearSystem, level: number): OffDiagonal<F64> {
  const upper = upperPattern(arena, matrix, level);
  return arena.scope((scratch) => {
    const columns = symmetric
      ? upper
      : upperPattern(scratch, transposedPattern(scratch, matrix, false), level);
    return { lower: transposedPattern(arena, columns, true), upper };
  });
}

export interface LevelFactors extends Preconditioner {
  /** Factors the matrix again in the same memory, after its values have changed. */
  refactor(): void;
}

export function levelFactors(
  arena: Arena,
  system: LinearSystem,
  settings: FactorSettings & { readonly level: number },
): LevelFactors {
  const { rows, height } = system.matrix;
  const factorisation = new Factorisation(arena, arena, system, settings, true);
  const parts = patterns(arena, system, settings.level);
  const schedule = factorisation.schedule(parts);
  const handle = factorisation.handle(parts.lower, parts.upper);
  const refactor = (): void =>
    arena.scope((scratch) => {
      const work = scratch.perThread(16 * height * height + 4 * rows);
      factorisation.withShifts(() => {
        for (const chunks of schedule.stages) {
          arena.runtime.parallel("factorOnPattern", chunks.length, 1, chunks, schedule.shift, handle, work);
          if (factorisation.failedIn(chunks.view, schedule.shift)) return;
        }
      });
    });
  refactor();
  return { ...factorisation.result(parts, schedule), refactor };
}

const levelOption = (byDefault: number): z.ZodDefault<z.ZodInt> =>
  z
    .int()
    .min(0)
    .max(100)
    .default(byDefault)
    .describe("The level of fill k. 0 keeps the pattern of the matrix.");

export const ic0 = definePreconditioner({
  name: "ic0",
  description: "Incomplete Cholesky without fill, for symmetric positive definite matrices.",
  options: {},
  create: (arena, system) => levelFactors(arena, system, { level: 0, cholesky: "ic0" }),
});

export const ic = definePreconditioner({
  name: "ic",
  description: "Incomplete Cholesky by level of fill, IC(k), for symmetric positive definite matrices.",
  options: { level: levelOption(1), compensation: compensationOption(0), shift: shiftOption },
  create: (arena, system, options) => levelFactors(arena, system, { ...options, cholesky: "ic" }),
});

export const ilu0 = definePreconditioner({
  name: "ilu0",
  description: "Incomplete LU without fill. It is symmetric when the matrix is.",
  options: {},
  create: (arena, system) => levelFactors(arena, system, { level: 0 }),
});

export const ilu = definePreconditioner({
  name: "ilu",
  description: "Incomplete LU by level of fill, ILU(k). It is symmetric when the matrix is.",
  options: { level: levelOption(1), shift: shiftOption },
  create: levelFactors,
});

export const milu = definePreconditioner({
  name: "milu",
  description: "Modified ILU(k), which keeps the row sums. It suits scalar diffusion.",
  options: { level: levelOption(0), compensation: compensationOption(1), shift: shiftOption },
  create: levelFactors,
});
