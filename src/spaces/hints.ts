/** What a space can tell a solver: its modes, its positions, and the spaces of lower order within it. */
import { SparseMatrix } from "../linalg/matrix.js";
import type { NullModes } from "../linalg/modes.js";
import type { Hints, Modes, Subspace } from "../linalg/system.js";
import type { Precision } from "../linalg/vectors.js";
import { cellKind, referenceNodes, type StandardKind } from "../mesh/kinds.js";
import { evaluateBasis } from "../mesh/reference/basis.js";
import type { Arena } from "../runtime/arena.js";
import { logicalGrid } from "./grid.js";
import { gather } from "./source.js";
import { nodePosition, type Space } from "./space.js";
import { cornerShares } from "./virtual/corner-shares.js";

export type { NullModes };

interface Description {
  readonly space: Space;
  /** Unknowns at a node. */
  readonly size: number;
  readonly fixed: Uint8Array;
  readonly modes: NullModes;
}

/** With the point that the modes turn about, which is the same on all ranks. */
type Centred = Description & { readonly centre: ArrayLike<number> };

/** Hints for the unknowns at `nodes`, or at all nodes. */
function nodalHints({ space, size, fixed, modes, centre }: Centred, nodes?: Int32Array): Hints {
  const dim = space.mesh.spaceDim;
  const count = nodes?.length ?? space.nodeCount;
  return {
    dim: space.mesh.dim,
    fixed: nodes
      ? new Uint8Array(count * size).map((_, k) => fixed[nodes[Math.floor(k / size)] * size + (k % size)])
      : fixed,
    grid: () => logicalGrid(space, nodes),
    coordinates: (arena) => ({
      dim,
      crowded: space.virtual?.order === 1,
      values: nodes ? arena.f64(gather(space.coordinates.view, nodes, dim)) : space.coordinates,
    }),
    modes(arena): Modes {
      const area = size * modes.count;
      const values = arena.f64(count * area);
      const [view, all] = [values.view, space.coordinates.view];
      const position = new Float64Array(3);
      for (let k = 0; k < count; k++) {
        const node = nodes ? nodes[k] : k;
        for (let axis = 0; axis < dim; axis++) position[axis] = all[node * dim + axis] - centre[axis];
        modes.write(position, view, k * area);
        for (let i = 0; i < size; i++) {
          if (fixed[node * size + i])
            for (let mode = 0; mode < modes.count; mode++) view[k * area + mode * size + i] = 0;
        }
      }
      return { count: modes.count, values };
    },
  };
}

/** The nodes of one order among those of the space, ascending. Without `nodes`, all of them. */
interface Level {
  readonly order: number;
  readonly nodes?: Int32Array;
}

/** The highest order below, of those whose nodes are among this one's. */
function lowerOrder(order: number): number {
  let lower = order >> 1;
  while (order % lower !== 0) lower--;
  return lower;
}

/** Places among a cell's nodes, each with its weight. */
type Weights = [local: number, weight: number][];

/** For each node of an element, the nodes of a lower order that interpolate to it. */
function weightTable(element: StandardKind, order: number): Weights[] {
  const table = referenceNodes(element).map((node) =>
    [...evaluateBasis(cellKind(element.shape, order), node).values.entries()].filter(
      ([, weight]) => Math.abs(weight) > 1e-12,
    ),
  );
  const placeOf: number[] = [];
  table.forEach((row, local) => row.length === 1 && (placeOf[row[0][0]] = local));
  return table.map((row) => row.map(([lower, weight]) => [placeOf[lower], weight]));
}

/** For each node, its weights in one of its cells, and where that cell's nodes begin. */
function nodeWeights(
  space: Space,
  order: number,
): {
  weights: Weights[];
  firsts: Int32Array;
} {
  const { blocks, nodeCount, cellNodes } = space;
  const weights = Array<Weights>(nodeCount).fill([]);
  const firsts = new Int32Array(nodeCount);
  const nodes = cellNodes.view;
  let next = 0;
  for (const { element, cells, polytopes } of blocks) {
    const shared = polytopes ? undefined : weightTable(element, order);
    for (const cell of cells) {
      const table = shared ?? cornerShares(space, cell).slice(0, polytopes!.nodes);
      for (let a = 0; a < table.length; a++) {
        weights[nodes[next + a]] = table[a];
        firsts[nodes[next + a]] = next;
      }
      next += table.length;
    }
  }
  return { weights, firsts };
}

function lowerSubspace(arena: Arena, description: Centred, fine: Level, precision: Precision): Subspace {
  const { space, size, fixed } = description;
  const order = space.virtual ? 1 : lowerOrder(fine.order);
  const rows = fine.nodes?.length ?? space.nodeCount;
  const { weights, firsts } = nodeWeights(space, order);
  const [kept, rowOfColumn]: number[][] = [[], []];
  const columnOf = new Int32Array(space.nodeCount);
  const start = arena.i32(rows + 1);
  const counts = start.view;
  for (let row = 0; row < rows; row++) {
    const node = fine.nodes?.[row] ?? row;
    counts[row + 1] = weights[node].length;
    if (weights[node].length !== 1) continue;
    columnOf[node] = kept.push(node) - 1;
    rowOfColumn.push(row);
  }

  const shape = { rows, columns: kept.length, height: size, width: size };
  const prolongation = SparseMatrix.fromCounts(arena, shape, start, precision);
  const [nodes, index, values] = [space.cellNodes.view, prolongation.index.view, prolongation.values.view];
  for (let row = 0, first = 0; row < rows; row++) {
    const node = fine.nodes?.[row] ?? row;
    for (const [local, weight] of weights[node]) {
      const coarse = nodes[firsts[node] + local];
      // Its rank among the row's nodes keeps the columns ascending.
      let entry = first;
      for (const other of weights[node]) if (nodes[firsts[node] + other[0]] < coarse) entry++;
      index[entry] = columnOf[coarse];
      for (let i = 0; i < size; i++) {
        if (!fixed[node * size + i] && !fixed[coarse * size + i])
          values[(entry * size + i) * size + i] = weight;
      }
    }
    first += weights[node].length;
  }
  const hints = levelHints(description, { order, nodes: Int32Array.from(kept) });
  return { prolongation, hints, rowOfColumn: Int32Array.from(rowOfColumn) };
}

function levelHints(description: Centred, level: Level): Hints {
  const hints = nodalHints(description, level.nodes);
  if (level.order === 1) return hints;
  return {
    ...hints,
    order: level.order,
    subspace: (arena, precision) => lowerSubspace(arena, description, level, precision),
  };
}

export function spaceHints(given: Description): Hints {
  const { space } = given;
  const { mesh, order, halo } = space;
  const [centre] = space.arena.runtime.communicator.gather(nodePosition(space, space.nodeCount >> 1));
  const description = { ...given, centre };
  // The solvers' geometry ends at three dimensions.
  if (mesh.spaceDim > 3) return { ...nodalHints(description), dim: 3, coordinates: undefined, halo };
  return { ...levelHints(description, { order }), halo };
}
