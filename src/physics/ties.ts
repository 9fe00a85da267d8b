/** Springs and interface elements: what ties a solid to the ground, or two places of it to each other. */
import { cellKind } from "../mesh/kinds.js";
import type { F64 } from "../runtime/arena.js";
import { type Communicator, gatherData } from "../runtime/communicator.js";
import { elementSets, type MatrixTerm, ruleDegree } from "../spaces/assembly.js";
import { type Coefficient, evaluateUnlessZero } from "../spaces/coefficient.js";
import { type Block, ownNodes, type Space } from "../spaces/space.js";

/** Σ weights·u = 0 over the displacements of some nodes. Its weights are of the order of 1 together. */
export interface Restraint {
  readonly nodes: Int32Array;
  readonly weights: Float64Array;
}

export interface Tie {
  readonly term: MatrixTerm;
  /** Its name among the summary's `groups`. */
  readonly group: string;
  /** What a motion must satisfy to meet no resistance from it. */
  restraints(time: number): Restraint[];
  /** Its share of the group's entry. */
  totals(displacement: Float64Array, time: number): Record<string, number[]>;
  /** For one of many elements: itself on some of them. */
  on?(blocks: readonly Block[]): Tie;
}

/** D = along·nnᵀ + diag(across)·(I − nnᵀ) */
export interface TieStiffness {
  readonly along?: Coefficient;
  /** A scalar; or, where n is zero, a vector. */
  readonly across?: Coefficient;
  /** n, of unit length or zero. If left out, the normal of the faces. */
  readonly direction?: readonly number[];
  readonly lumped?: boolean;
}

/** `Lumping` of assembly/physics/ties.ts. */
const Lumping = { none: 0, integrals: 1, squares: 2 } as const;
/** From this order on, some of the basis functions of a line have a negative integral. */
const FIRST_NEGATIVE_ORDER = 8;

function lumpingOf({ element: { order, dim, serendipity, reference } }: Block): number {
  const isProduct = dim < 2 || !(reference.simplex || serendipity);
  return order === 1 || (isProduct && order < FIRST_NEGATIVE_ORDER) ? Lumping.integrals : Lumping.squares;
}

/** Items that are points, each coupling `nodesPerCell` of the nodes. */
export function pointBlock(space: Space, nodes: ArrayLike<number>, nodesPerCell = 1): Block {
  const element = cellKind("vertex");
  return {
    element,
    geometry: element,
    cells: new Int32Array(nodes.length / nodesPerCell),
    nodes: space.arena.i32(nodes),
    normalSign: 1,
    ...(nodesPerCell > 1 && { nodesPerCell }),
  };
}

/** With `unit`, every positive stiffness counts as 1. */
function tieTerm(space: Space, blocks: readonly Block[], stiffness: TieStiffness, unit: boolean): MatrixTerm {
  const { along, across, direction, lumped } = stiffness;
  const { dim } = space.mesh;
  const coefficients = [along, across].filter((coefficient) => coefficient !== undefined);
  return {
    blocks,
    coefficients,
    degree: (block) => ruleDegree(block, "mass", coefficients),
    scratch: (nodes) => (nodes * nodes + 1) * dim * dim,
    prepare(batch, time) {
      const { arena, block } = batch;
      const tie = arena.struct(
        evaluateUnlessZero(along, batch, time),
        evaluateUnlessZero(across, batch, time),
        direction ? arena.f64(direction) : 0,
        ownNodes(block),
        lumped ? lumpingOf(block) : Lumping.none,
        Number(unit),
      );
      return (target) =>
        arena.runtime.parallel("addTie", batch.count, batch.grain, batch.handle, tie, target);
    },
  };
}

interface ElementRows {
  readonly block: Block;
  readonly nodes: Int32Array;
  /** The rows of the element's matrix that belong to its first side. */
  readonly rows: Float64Array[];
}

function elementRows(space: Space, term: MatrixTerm, time: number): ElementRows[] {
  const { dim } = space.mesh;
  return space.arena.scope((scratch) =>
    elementSets(scratch, space, [term], dim, time, true).flatMap((set, index) => {
      const { count, nodes, nodesPerElement } = set;
      const block = term.blocks[index];
      const order = dim * nodesPerElement;
      const matrices = set.matrices!.toArray();
      return Array.from({ length: count }, (_, element) => ({
        block,
        nodes: nodes.subarray(element * nodesPerElement, (element + 1) * nodesPerElement),
        rows: Array.from({ length: dim * ownNodes(block) }, (_, row) =>
          matrices.subarray((element * order + row) * order, (element * order + row + 1) * order),
        ),
      }));
    }),
  );
}

export function valueOf({ nodes, weights }: Restraint, displacement: Float64Array): number {
  const dim = weights.length / nodes.length;
  let sum = 0;
  for (let k = 0; k < weights.length; k++)
    sum += weights[k] * displacement[nodes[Math.floor(k / dim)] * dim + (k % dim)];
  return sum;
}

/**
 * Springs at points, or spread over faces. The ground's force is reported as `reaction`, and that on the first
 * of two points as `force`. Inner faces have no first side, so they report nothing.
 */
export function elasticTie(
  space: Space,
  group: string,
  blocks: readonly Block[],
  stiffness: TieStiffness,
): Tie {
  const { dim } = space.mesh;
  const reported = blocks.filter(({ nodesPerCell, element }) => !nodesPerCell || element.dim === 0);
  return {
    group,
    term: tieTerm(space, blocks, stiffness, false),
    on: (part) => elasticTie(space, group, part, stiffness),
    restraints: (time) =>
      elementRows(space, tieTerm(space, blocks, stiffness, true), time).flatMap(({ nodes, rows }) => {
        const largest = Math.max(...rows.map((row, diagonal) => row[diagonal]));
        return largest > 0
          ? rows.map((row) => ({ nodes, weights: row.map((value) => value / largest) }))
          : [];
      }),
    totals(displacement, time) {
      const totals: Record<string, number[]> = {};
      for (const { block, nodes, rows } of elementRows(
        space,
        tieTerm(space, reported, stiffness, false),
        time,
      )) {
        const sums = (totals[block.nodesPerCell ? "force" : "reaction"] ??= Array<number>(dim).fill(0));
        rows.forEach((weights, row) => {
          if (!space.halo?.isGhost[nodes[Math.floor(row / dim)]])
            sums[row % dim] -= valueOf({ nodes, weights }, displacement);
        });
      }
      return totals;
    },
  };
}

/** Adds what the ties carry to the entries of the summary's `groups`. */
export function addTieTotals(
  entries: Map<string, Record<string, number | number[]>>,
  ties: readonly Tie[],
  solution: F64,
  time: number,
  communicator: Communicator,
): void {
  if (ties.length === 0) return;
  const displacement = solution.toArray();
  for (const tie of ties) {
    for (const [key, values] of gatherData(
      communicator,
      Object.entries(tie.totals(displacement, time)),
    ).flat()) {
      const entry = entries.get(tie.group);
      const before = [entry?.[key] ?? []].flat();
      entries.set(tie.group, { ...entry, [key]: values.map((value, i) => value + (before[i] ?? 0)) });
    }
  }
}
