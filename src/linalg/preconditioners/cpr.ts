/** The constrained pressure residual method (Wallis 1983), with weights from the diagonal blocks. */
import * as z from "zod";
import type { Arena, Pointer } from "../../runtime/arena.js";
import { badInput } from "../../runtime/errors.js";
import { type Choice, createPreconditioner, definePreconditioner, preconditioners } from "../catalogue.js";
import type { LocalSolver } from "../domains/corrections.js";
import type { LevelFactors } from "../factors/level.js";
import { SparseMatrix, squareShape } from "../matrix.js";
import { firstLevelOnRanks } from "../ranks/schwarz.js";
import { isShared, SharedMatrix } from "../ranks/shared-matrix.js";
import type { LinearSystem, Preconditioner } from "../system.js";
import { VECTOR_GRAIN } from "../vectors.js";

interface CprOptions {
  readonly unknown: number;
  readonly pressure: Choice;
  readonly smoother: Choice;
}

/** Between ranks a smoother reaches over the ghosts, since phases move across the border as much as anywhere. */
function createSmoother(
  arena: Arena,
  system: LinearSystem,
  choice: Choice,
): Preconditioner & Partial<LevelFactors> {
  if (!isShared(system) || preconditioners.resolve(choice).part.spansRanks)
    return createPreconditioner(arena, system, choice);
  const local: LocalSolver = (owner, block) => createPreconditioner(owner, block, choice);
  return firstLevelOnRanks(arena, system, local, { overlap: 1, variant: "restricted" });
}

function constrainedPressure(arena: Arena, system: LinearSystem, options: CprOptions): Preconditioner {
  const { runtime } = arena;
  const { matrix } = system;
  const { rows, height, start, index, size } = matrix;
  const { unknown } = options;
  if (unknown >= height) throw badInput(`cpr's unknown counts from 0, and a node has only ${height}.`);

  const weights = arena.f64(size);
  const part = (tall: number): SparseMatrix =>
    new SparseMatrix(
      arena,
      { ...squareShape(rows), height: tall },
      start,
      index,
      arena.f64(tall * index.length),
    );
  const [reduced, columns] = [part(1), part(height)];
  const work = arena.perThread(16 * height * height);
  const extract = (sums: Pointer): void =>
    runtime.parallel(
      "extractPressure",
      rows,
      matrix.grain,
      matrix.handle,
      unknown,
      weights,
      sums,
      columns.values,
      work,
    );
  extract(reduced.values);
  const halo = isShared(system) ? system.matrix.halo : undefined;
  const first = createPreconditioner(
    arena,
    { matrix: reduced, symmetric: false, hints: { halo } },
    options.pressure,
  );
  const [ofPressures, ofAll] = [1, height].map((width) => halo?.channel(arena, width));
  let own = arena.child();
  let second = createSmoother(own, system, options.smoother);
  const [weighted, pressures, rest] = [arena.f64(rows), arena.f64(rows), arena.f64(size)];
  return {
    size,
    symmetric: false,
    variable: first.variable || second.variable,
    nonlinear: first.nonlinear || second.nonlinear,
    details: first.details,
    // The pressure equation changes slowly and costs most, so only its weights and the smoother are renewed.
    refresh() {
      if (second.refactor) {
        extract(0);
        return second.refactor();
      }
      own.release();
      own = arena.child();
      // A shared matrix does not follow new values.
      const renewed = halo ? { ...system, matrix: new SharedMatrix(own, matrix, halo) } : system;
      extract(0);
      second = createSmoother(own, renewed, options.smoother);
    },
    apply(b: Pointer, x: Pointer) {
      runtime.parallel("weighNodes", rows, VECTOR_GRAIN, height, weights, b, weighted);
      first.apply(weighted, pressures);
      ofPressures?.exchange(pressures);
      columns.multiplyAdd(b, -1, pressures, rest);
      ofPressures?.clear(pressures);
      ofAll?.clear(rest);
      second.apply(rest, x);
      runtime.parallel("addToNodes", rows, VECTOR_GRAIN, height, unknown, pressures, x);
    },
  };
}

export const cpr = definePreconditioner({
  name: "cpr",
  spansRanks: true,
  description:
    "Constrained pressure residual, for multiphase flow: multigrid on a pressure equation, then a smoother on all.",
  options: {
    unknown: z.int().min(0).default(0).describe("Which unknown of a node is the pressure, from 0."),
    pressure: preconditioners.schema.default("amg").describe("For the pressure equation."),
    smoother: preconditioners.schema.default("ilu0").describe("For what is left in the whole system."),
  },
  create: constrainedPressure,
});
