/** A stress that is known at the points, times a scalar. One with a single component is the same in all directions. */
import { ruleDegree, type VectorTerm } from "../../spaces/assembly.js";
import { Coefficient, evaluateUnlessZero } from "../../spaces/coefficient.js";
import type { Batch } from "../../spaces/batches.js";
import type { I32 } from "../../runtime/arena.js";
import type { Recoverable } from "../../spaces/recovery.js";
import type { Space } from "../../spaces/space.js";

/** What gives a `Coefficient` of assembly/spaces/coefficient.ts over a batch. */
export interface PointValues {
  evaluate(batch: Batch, time: number): I32;
}

function evaluate(
  stress: PointValues,
  factor: Coefficient | undefined,
  batch: Batch,
  time: number,
): [I32, I32] {
  return [
    stress.evaluate(batch, time),
    factor?.evaluate(batch, time) ?? evaluateUnlessZero(undefined, batch, time),
  ];
}

export function givenStress(stress: PointValues, components: number, factor?: Coefficient): Recoverable {
  return {
    components,
    coefficients: [stress, factor].filter((one) => one instanceof Coefficient),
    scratch: (_nodes, points) => components * points,
    prepare(batch, time) {
      const { arena, count, grain, handle } = batch;
      const given = evaluate(stress, factor, batch, time);
      return (recovery) =>
        arena.runtime.parallel("recoverGivenStress", count, grain, handle, ...given, recovery);
    },
  };
}

/** sign·∫ factor·stress : ∇v */
export function stressTerm(
  { blocks }: Space,
  sign: number,
  stress: Coefficient,
  factor?: Coefficient,
): VectorTerm {
  const coefficients = factor ? [stress, factor] : [stress];
  return {
    blocks,
    coefficients,
    degree: (block) => ruleDegree(block, "advection", coefficients),
    scratch: () => 0,
    prepare(batch, time) {
      const { arena, count, grain, handle } = batch;
      const given = evaluate(stress, factor, batch, time);
      return (vector) =>
        arena.runtime.parallel("addStressLoad", count, grain, handle, ...given, sign, vector);
    },
  };
}
