/** What keeps cells from locking, where plastic flow fixes their change of volume. */
import { kindOf } from "../../mesh/kinds.js";
import type { Mesh } from "../../mesh/mesh.js";
import { ownershipOf } from "../../mesh/ownership.js";
import type { Rule } from "../../mesh/reference/quadrature.js";
import { type Communicator, singleProcess, totalOverRanks } from "../../runtime/communicator.js";
import { isAffine } from "../../spaces/batches.js";
import type { Block, Space } from "../../spaces/space.js";
import type { ModelOutline } from "../physics.js";
import { hasPlasticity } from "./rock.js";

/** A mesh locks if more than this share of its cells do. */
const MOST_LOCKING = 0.25;
const LOCKING_SHAPES = ["triangle", "tetrahedron", "wedge", "pyramid"];

/** Whether, at order 1, the chosen cells have too few nodes for even one constraint each. */
function locksAtFirstOrder(mesh: Mesh, communicator: Communicator, chosen?: Uint8Array): boolean {
  const owners = ownershipOf(mesh)?.owners;
  let [locking, all] = [0, 0];
  const locks: boolean[] = [];
  mesh.cells.kinds.forEach((code, cell) => {
    if ((chosen && !chosen[cell]) || (owners && owners[cell] !== communicator.rank)) return;
    all++;
    if ((locks[code] ??= LOCKING_SHAPES.includes(kindOf(code).shape))) locking++;
  });
  return totalOverRanks(communicator, locking) > MOST_LOCKING * totalOverRanks(communicator, all);
}

/** For `Physics.leastOrder`. */
export function orderForPlasticity(mesh: Mesh, model: ModelOutline, communicator = singleProcess): number {
  return hasPlasticity(model) && locksAtFirstOrder(mesh, communicator) ? 2 : 1;
}

export function lockingWarning({ order, input, arena }: Space, canYield: Uint8Array): string | undefined {
  if (order > 1 || !locksAtFirstOrder(input, arena.runtime.communicator, canYield)) return undefined;
  return "triangles, tetrahedra and wedges of order 1 lock in plastic flow, so that they carry far more than the true collapse load. Use finite elements of order 2, or quadrilaterals or hexahedra.";
}

/**
 * The monomials of degree below a cell's order, each at all the points of a rule. None where the divergence is
 * such a polynomial already.
 */
export function volumeBasis(block: Block, { points }: Rule): number[][] {
  if (block.polytopes || isAffine(block)) return [];
  const { order, dim } = block.element;
  let terms = [{ degree: 0, values: points.map(() => 1) }];
  for (let axis = 0; axis < dim; axis++) {
    terms = terms.flatMap((term) => {
      const powers = [term];
      for (let degree = term.degree + 1; degree < order; degree++)
        powers.push({ degree, values: powers.at(-1)!.values.map((value, q) => value * points[q][axis]) });
      return powers;
    });
  }
  return terms.map(({ values }) => values);
}
