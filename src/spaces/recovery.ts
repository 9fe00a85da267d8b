import { VECTOR_GRAIN } from "../linalg/vectors.js";
import type { Arena, F64, I32 } from "../runtime/arena.js";
import { integrate, type Moment, ruleDegree, type Term } from "./assembly.js";
import type { Block, Space } from "./space.js";
import { extrapolationTable } from "./tables.js";

/** A quantity known at quadrature points. Its target is a `Recovery` of assembly/spaces/recovery.ts. */
export interface Recoverable extends Pick<Term<I32>, "coefficients" | "scratch" | "prepare"> {
  readonly components: number;
}

export interface Recovered {
  /** At each node, the mean of what its cells extrapolate to it. */
  readonly values: F64;
  /** ∫φ for each node, which the same pass gives: the weights of any nodal field's integral. */
  readonly integrals: F64;
}

/** Of the rule at whose points a quantity is found. */
export function recoveryDegree(block: Block, coefficients: Recoverable["coefficients"]): number {
  return Math.max(block.polytopes ? 0 : block.element.order, ruleDegree(block, "stiffness", coefficients));
}

/** `byCell`, if given, gets what each cell extrapolates, in the order of `space.cellNodes`. */
export async function recoverAtNodes(
  arena: Arena,
  space: Space,
  quantity: Recoverable,
  moment: Moment,
  byCell?: F64,
): Promise<Recovered> {
  const { nodeCount, blocks } = space;
  const values = arena.f64(nodeCount * quantity.components);
  const [weights, integrals] = [arena.f64(nodeCount), arena.f64(nodeCount)];
  const term: Term<true> = {
    ...quantity,
    blocks,
    degree: (block) => recoveryDegree(block, quantity.coefficients),
    prepare(batch, time) {
      const run = quantity.prepare(batch, time);
      const { polytopes, element } = batch.block;
      const extrapolation = polytopes ? 0 : batch.arena.f64(extrapolationTable(element, batch.rule));
      const first = (batch.block.nodes.address - space.cellNodes.address) / Int32Array.BYTES_PER_ELEMENT;
      const own = byCell?.at(first * quantity.components) ?? 0;
      return () => run(batch.arena.struct(extrapolation, values, weights, integrals, own));
    },
  };
  await integrate(space, [term], true, moment);
  arena.runtime.parallel("averageAtNodes", nodeCount, VECTOR_GRAIN, values, weights, quantity.components);
  weights.free();
  return { values, integrals };
}
