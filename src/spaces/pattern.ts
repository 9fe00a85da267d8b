import { SparseMatrix, squareShape } from "../linalg/matrix.js";
import { transposeLists } from "../linalg/transposition.js";
import type { Arena, I32 } from "../runtime/arena.js";
import { type Block, nodesPerCell, type Space } from "./space.js";

const NODES_PER_CHUNK = 1024;

export function countCells(blocks: readonly Block[]): number {
  return blocks.reduce((total, block) => total + block.cells.length, 0);
}

/** Where each cell's nodes begin among those of all the blocks. */
export function cellOffsets(arena: Arena, blocks: readonly Block[]): I32 {
  const offsets = arena.i32(countCells(blocks) + 1);
  const view = offsets.view;
  let cell = 0;
  for (const block of blocks) {
    const perCell = nodesPerCell(block);
    for (const last = cell + block.cells.length; cell < last; cell++) view[cell + 1] = view[cell] + perCell;
  }
  return offsets;
}

function withTiedNodes(arena: Arena, cellNodes: I32, tied: readonly Block[]): I32 {
  if (tied.length === 0) return cellNodes;
  const parts = [cellNodes, ...tied.map(({ nodes }) => nodes)];
  const all = arena.i32(parts.reduce((total, part) => total + part.length, 0));
  let end = 0;
  for (const part of parts) {
    all.view.set(part.view, end);
    end += part.length;
  }
  return all;
}

/** Lists of nodes that couple: `start` tells where each begins, or else all have `perItem`. */
interface Items {
  readonly count: number;
  readonly start?: I32;
  readonly perItem?: number;
  readonly nodes: I32;
}

/** The columns of all rows. Fills `start`. */
function findPattern(arena: Arena, nodeCount: number, itemsIn: (scratch: Arena) => Items, start: I32): I32 {
  const { runtime } = arena;
  return arena.scope((scratch) => {
    const items = itemsIn(scratch);
    const lists = { rows: items.count, columns: nodeCount, start: items.start, perRow: items.perItem };
    const atNodes = transposeLists(scratch, { ...lists, index: items.nodes });
    const incidence = scratch.struct(
      items.start ?? 0,
      items.perItem ?? 0,
      items.nodes,
      atNodes.start,
      atNodes.index,
      scratch.perThread(4 * nodeCount),
      scratch.perThread(4 * (nodeCount + 1)),
    );
    runtime.parallel("countPattern", nodeCount, NODES_PER_CHUNK, incidence, start);
    const index = arena.i32(runtime.kernels.accumulateCounts(start, nodeCount));
    runtime.parallel("fillPattern", nodeCount, NODES_PER_CHUNK, incidence, start, index);
    return index;
  });
}

/**
 * A matrix of zeros with a block of `size` × `size` for each pair of nodes that share a cell, or that an item of
 * the `further` blocks ties together.
 */
export function emptyMatrix(
  arena: Arena,
  space: Space,
  size: number,
  further: readonly Block[] = [],
): SparseMatrix {
  const tied = further.filter((block) => block.nodesPerCell);
  const blocks = [...space.blocks, ...tied];
  const isUniform = new Set(blocks.map(nodesPerCell)).size === 1;
  return matrixOfItems(arena, space.nodeCount, size, (scratch) => ({
    count: countCells(blocks),
    nodes: withTiedNodes(scratch, space.cellNodes, tied),
    ...(isUniform ? { perItem: nodesPerCell(blocks[0]) } : { start: cellOffsets(scratch, blocks) }),
  }));
}

/** The same for each pair of nodes that one of some items has. */
export function matrixOfItems(
  arena: Arena,
  nodeCount: number,
  size: number,
  itemsIn: (scratch: Arena) => Items,
): SparseMatrix {
  const start = arena.i32(nodeCount + 1);
  // The copy fills the gap that the search has left, and so the values can follow it.
  const index = arena.scope((outer) => arena.clone(findPattern(outer, nodeCount, itemsIn, start)));
  return new SparseMatrix(
    arena,
    squareShape(nodeCount, size),
    start,
    index,
    // Adding to a page that is still untouched would fault twice, to read and to write.
    arena.f64(index.length * size * size).touch(),
  );
}

/** Another matrix of zeros on the same pattern. */
export function emptyLike(arena: Arena, matrix: SparseMatrix): SparseMatrix {
  return new SparseMatrix(arena, matrix, matrix.start, matrix.index, arena.f64(matrix.values.length).touch());
}
