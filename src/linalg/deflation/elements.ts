/** The elements behind a matrix, as the search for rigid bodies sees them. */
import type { Arena, Pointer } from "../../runtime/arena.js";
import { diagonalOf } from "../direct/scaling.js";
import { joinSets, type NodeSets } from "../domains/sets.js";
import { Graph } from "../graph/graph.js";
import { SparseMatrix } from "../matrix.js";
import type { ElementSet, LinearSystem } from "../system.js";
import { type TransposedLists, transposeLists } from "../transposition.js";

const ELEMENTS_PER_CHUNK = 2048;

export interface Elements {
  /** The mean of the diagonal of each one's matrix. */
  readonly stiffness: Float64Array;
  /** −1 for what is not a cell. Absent if nothing is known of materials. */
  readonly materials?: Int32Array;
  readonly nodes: NodeSets;
  /** Cells are neighbours across faces; a spring or an interface meets the cells that it acts on. */
  neighbours(arena: Arena): Graph;
}

/** The first `taken(set)` nodes of every element. */
function nodeLists(sets: readonly ElementSet[], taken: (set: ElementSet) => number): NodeSets {
  const start = new Int32Array(sets.reduce((total, { count }) => total + count, 1));
  const nodes = new Int32Array(sets.reduce((total, set) => total + set.count * taken(set), 0));
  let next = 0;
  for (const set of sets) {
    const [length, first] = [taken(set), start[next]];
    for (let element = 0; element < set.count; element++, next++) start[next + 1] = start[next] + length;
    if (length === set.nodesPerElement) nodes.set(set.nodes, first);
    else
      nodes.set(
        set.nodes.filter((_, i) => i % set.nodesPerElement < length),
        first,
      );
  }
  return { start, nodes };
}

function elementGraph(arena: Arena, sets: readonly ElementSet[], nodeCount: number, dim: number): Graph {
  const { runtime } = arena;
  const lists = nodeLists(sets, (set) => set.corners ?? set.nodesPerElement);
  const count = lists.start.length - 1;
  return arena.scope((scratch) => {
    const pattern = (rows: number, columns: number, { start, index }: TransposedLists): SparseMatrix =>
      new SparseMatrix(scratch, { rows, columns, height: 1, width: 1 }, start, index, scratch.f64(0));
    const corners = pattern(count, nodeCount, {
      start: scratch.i32(lists.start),
      index: scratch.i32(lists.nodes),
    });
    const atNodes = pattern(nodeCount, count, transposeLists(scratch, corners));

    const needed = scratch.i32(
      joinSets(sets.map((set) => new Int32Array(set.count).fill(Math.min(set.dim + 1, dim)))).nodes,
    );
    const [start, work] = [arena.i32(count + 1), scratch.perThread(4 * count)];
    const link = (index: Pointer): void =>
      runtime.parallel(
        "linkElements",
        count,
        ELEMENTS_PER_CHUNK,
        corners.handle,
        atNodes.handle,
        needed,
        start,
        index,
        work,
      );
    link(0);
    const index = arena.i32(runtime.kernels.accumulateCounts(start, count));
    link(index);
    return new Graph(arena, start, index);
  });
}

/** Where only the matrix is known, each node stands for an element. */
function nodesAsElements(arena: Arena, { matrix, symmetric }: LinearSystem): Elements {
  const { rows, height } = matrix;
  const stiffness = new Float64Array(rows);
  arena.scope((scratch) =>
    diagonalOf(scratch, matrix).view.forEach(
      (value, i) => (stiffness[Math.floor(i / height)] += Math.abs(value) / height),
    ),
  );
  const start = new Int32Array(rows + 1).map((_, node) => node);
  return {
    stiffness,
    nodes: { start, nodes: start.subarray(0, rows) },
    neighbours: (owner) => Graph.ofMatrix(owner, matrix, symmetric),
  };
}

export function elementsOf(arena: Arena, system: LinearSystem): Elements {
  const { matrix, hints } = system;
  const sets = hints?.elements?.(arena, { matrices: false });
  if (!sets) return nodesAsElements(arena, system);

  const dim = sets.reduce((highest, set) => Math.max(highest, set.dim), 1);
  const nodes = nodeLists(sets, (set) => set.nodesPerElement);
  const stiffness = new Float64Array(nodes.start.length - 1);
  const materials = new Int32Array(stiffness.length).fill(-1);
  let first = 0;
  for (const set of sets) {
    const order = set.nodesPerElement * matrix.height;
    for (let element = 0; element < set.count; element++)
      stiffness[first + element] = Math.abs(set.traces[element]) / order;
    if (set.dim === dim) materials.set(set.materials, first);
    first += set.count;
  }
  return { stiffness, materials, nodes, neighbours: (owner) => elementGraph(owner, sets, matrix.rows, dim) };
}
