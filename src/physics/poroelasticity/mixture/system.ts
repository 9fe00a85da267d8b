/** [K −Q; 0 H], with a node's pressure after its displacement in one block, so that every solver sees whole nodes. */
import { extractPiece, joinPieces, type Piece } from "../../../linalg/blocks/pieces.js";
import { componentOf, type Range } from "../../../linalg/blocks/range.js";
import { diagonalRange } from "../../../linalg/diagonal.js";
import type { SparseMatrix } from "../../../linalg/matrix.js";
import { type NullModes, rigidModes } from "../../../linalg/modes.js";
import type { LinearSystem } from "../../../linalg/system.js";
import { Vectors } from "../../../linalg/vectors.js";
import type { Arena, F64 } from "../../../runtime/arena.js";
import {
  assembleMatrix,
  elementSets,
  integrate,
  type MatrixTerm,
  type Moment,
} from "../../../spaces/assembly.js";
import type { Coefficient } from "../../../spaces/coefficient.js";
import { spaceHints } from "../../../spaces/hints.js";
import { emptyMatrix } from "../../../spaces/pattern.js";
import type { Space } from "../../../spaces/space.js";
import { operatorTerms } from "../../operator.js";
import type { Skeleton } from "../skeleton.js";
import { alongAxis, type NodalFlow } from "./terms.js";

export interface MixtureSystem {
  readonly system: LinearSystem;
  readonly fixed: Uint8Array;
  /** The solid's and the flow's loads, before any scaling. */
  readonly loads: readonly [F64, F64];
  /** The pressure for a unit of its unknown, and the factor on its equation, which make both like the solid's. */
  readonly scales: { readonly pressure: number; readonly flow: number };
}

/** Those of the displacement and of the pressure. */
export function rangesOf({ nodeCount: nodes, mesh: { dim } }: Space): [Range, Range] {
  return [
    { offset: 0, nodes, size: dim, stride: dim + 1 },
    { offset: dim, nodes, size: 1, stride: dim + 1 },
  ];
}

/** The rigid motions, and a uniform pressure. */
function mixtureModes(dim: number): NullModes {
  const rigid = rigidModes(dim);
  const motions = new Float64Array(rigid.count * dim);
  return {
    count: rigid.count + 1,
    write(position, values, offset) {
      rigid.write(position, motions, 0);
      motions.forEach((value, i) => (values[offset + i + Math.floor(i / dim)] = value));
      values[offset + rigid.count * (dim + 1) + dim] = 1;
    },
  };
}

export async function mixtureSystem(
  arena: Arena,
  skeleton: Skeleton,
  flow: NodalFlow,
  moment: Moment,
): Promise<MixtureSystem> {
  const { space, problem, constraints } = skeleton;
  const { nodeCount, blocks } = space;
  const { dim } = space.mesh;
  const [solid, pressure] = rangesOf(space);
  const scratch = arena.child();
  const assembled = async (terms: readonly MatrixTerm[], size = 1): Promise<SparseMatrix> => {
    const matrix = emptyMatrix(
      scratch,
      space,
      size,
      terms.flatMap((term) => term.blocks),
    );
    await assembleMatrix(space, terms, matrix, moment);
    return matrix;
  };
  /** −∫ ∇v·drift p */
  const driven = (drift: Coefficient): Promise<SparseMatrix> =>
    assembled(operatorTerms(space, blocks, { drift }));

  const [stiffness, conduction] = [await assembled(problem.stiffness, dim), await assembled(flow.stiffness)];
  const couplings: SparseMatrix[] = [];
  for (let axis = 0; axis < dim; axis++) couplings.push(await driven(alongAxis(flow.biot, axis)));
  const stiffest = diagonalRange(stiffness).largest;
  const coupled = Math.max(
    ...couplings.map(({ values }) => new Vectors(scratch, values.length).largest(values)),
  );
  const unit = coupled > 0 ? stiffest / coupled : 1;
  const scales = { pressure: unit, flow: stiffest / (unit * diagonalRange(conduction).largest) };
  // A dry node has no equation of its own.
  const [start, index, values] = [conduction.start.view, conduction.index.view, conduction.values.view];
  for (let node = 0; node < nodeCount; node++)
    values[index.indexOf(node, start[node])] ||= stiffest / (unit * scales.flow);

  const pieces: Piece[] = [
    { rows: solid, columns: solid, matrix: stiffness },
    ...couplings.map((matrix, axis) => ({
      rows: componentOf(solid, axis),
      columns: pressure,
      matrix,
      factor: unit,
    })),
    { rows: pressure, columns: pressure, matrix: conduction, factor: unit * scales.flow },
  ];
  const all = { offset: 0, nodes: nodeCount, size: dim + 1 };
  const matrix = extractPiece(arena, joinPieces(scratch, nodeCount * all.size, pieces), all, all);

  const loads = [arena.f64(nodeCount * dim), arena.f64(nodeCount)] as const;
  for (const [side, { loads: own }] of [problem, flow].entries())
    await integrate(
      space,
      own.map(({ term }) => term),
      loads[side],
      moment,
    );
  if (flow.drift)
    (await driven(flow.drift)).multiplyAdd(loads[1], -1, scratch.f64(Array(nodeCount).fill(1)), loads[1]);
  scratch.release();

  const fixed = new Uint8Array(matrix.size).map((_, unknown) => {
    const [node, i] = [Math.floor(unknown / all.size), unknown % all.size];
    return i < dim ? constraints.fixed[node * dim + i] : flow.fixed[node];
  });
  const hints = {
    ...spaceHints({ space, size: all.size, modes: mixtureModes(dim), fixed }),
    elements: (owner: Arena) => elementSets(owner, space, problem.stiffness, dim, 0, false),
  };
  return { system: { matrix, symmetric: false, hints }, fixed, loads, scales };
}
