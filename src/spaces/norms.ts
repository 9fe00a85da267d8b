import { derivative } from "../expression/derivative.js";
import type { Expression } from "../expression/expression.js";
import type { F64 } from "../runtime/arena.js";
import { type Communicator, totalOverRanks } from "../runtime/communicator.js";
import type { KeyPath } from "../runtime/errors.js";
import { integrate, type Moment, type Term } from "./assembly.js";
import { Coefficient } from "./coefficient.js";
import { vectorLayout } from "./source.js";
import type { Space } from "./space.js";

/** The error's leading term has one degree more than the elements, and is squared. */
const EXTRA_DEGREE = 3;

/** The L² norm and the H¹ seminorm of a nodal field less `exact`, which has one expression for each component. */
export async function errorNorms(
  space: Space,
  field: F64,
  exact: readonly Expression[],
  path: KeyPath,
  moment: Moment,
): Promise<{ l2: number; h1: number }> {
  const dim = space.mesh.spaceDim;
  const ghosts = space.cellHalo?.isGhost;
  const terms = exact.map((expression, component): Term<number[]> => {
    const slopes = Array.from({ length: dim }, (_, axis) => derivative(expression, axis));
    const value = new Coefficient([{ source: { type: "expressions", expressions: [expression] }, path }]);
    const gradient = new Coefficient([{ source: { type: "expressions", expressions: slopes }, path }], {
      layout: vectorLayout(dim),
    });
    return {
      blocks: space.blocks,
      coefficients: [value, gradient],
      degree: ({ element }) => 2 * element.order + EXTRA_DEGREE,
      scratch: (nodes) => 2 * nodes,
      prepare(batch, time) {
        const [values, gradients] = [value.evaluate(batch, time), gradient.evaluate(batch, time)];
        return (squares) => {
          const { arena, count, grain, handle } = batch;
          const sums = arena.f64(2 * Math.ceil(count / grain));
          arena.runtime.parallel(
            "addSquaredErrors",
            count,
            grain,
            handle,
            values,
            gradients,
            field,
            exact.length,
            component,
            ghosts ? arena.u8(new Uint8Array(count).map((_, item) => ghosts[batch.cellOf(item)])) : 0,
            sums,
          );
          sums.view.forEach((sum, index) => (squares[index % 2] += sum));
        };
      },
    };
  });
  const squares = [0, 0];
  await integrate(space, terms, squares, moment);
  const [l2, h1] = squares.map((square) =>
    Math.sqrt(totalOverRanks(space.arena.runtime.communicator, square)),
  );
  return { l2, h1 };
}

/** From the norms over each rank's own cells. */
export function normsOverRanks(communicator: Communicator, own: { l2: number; h1: number }): typeof own {
  if (communicator.ranks === 1) return own;
  const [l2, h1] = [own.l2, own.h1].map((norm) => Math.sqrt(totalOverRanks(communicator, norm * norm)));
  return { l2, h1 };
}
