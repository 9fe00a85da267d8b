// The sparsity pattern: two nodes couple if a cell has both.

import { at, get, set, sortDistinct } from "../runtime/array";
import { threadScratch } from "../runtime/thread";


@unmanaged
class Incidence {
  /** Cell c has `nodes[cellStart[c]]` up to `nodes[cellStart[c + 1]]`. If this is 0, each has `perCell`. */
  cellStart: usize;
  perCell: i32;
  nodes: usize;
  /** Node n is in `cellsAtNode[nodeStart[n]]` up to `cellsAtNode[nodeStart[n + 1]]`. */
  nodeStart: usize;
  cellsAtNode: usize;
  /** Per thread: for each node, a mark of the last row that met it. */
  marks: usize;
  /** Per thread: the nodes of the current row, with room for a vector more. */
  list: usize;


  @inline
  firstOf(cell: i32): i32 {
    return this.cellStart ? get<i32>(this.cellStart, cell) : cell * this.perCell;
  }

  /** Whether a node's neighbours, itself left out, can be kept in place of its cells between the two passes. */
  @inline
  hasRoom(node: i32, rowLength: i32): bool {
    return rowLength - 1 <= get<i32>(this.nodeStart, node + 1) - get<i32>(this.nodeStart, node);
  }


  @inline
  listAt(node: i32): usize {
    return at<i32>(this.cellsAtNode, get<i32>(this.nodeStart, node));
  }
}

/** Appends a node to a list of `count` unless it has the mark, without a branch. Returns the new count. */
@inline
function appendNew(list: usize, count: i32, node: i32, marks: usize, mark: i32): i32 {
  const isNew = <i32>(get<i32>(marks, node) != mark);
  set<i32>(list, count, node);
  set<i32>(marks, node, mark);
  return count + isNew;
}

/** Lists a node and then those that couple to it, and returns their number. */
function listNeighbours(incidence: Incidence, node: i32, mark: i32, marks: usize, list: usize): i32 {
  const nodes = incidence.nodes;
  const perCell = incidence.perCell;
  let count = appendNew(list, 0, node, marks, mark);
  for (let next = incidence.listAt(node), stop = incidence.listAt(node + 1); next < stop; next += 4) {
    const cell = load<i32>(next);
    if (perCell == 3 || perCell == 4) {
      const own = at<i32>(nodes, cell * perCell);
      count = appendNew(list, count, get<i32>(own, 0), marks, mark);
      count = appendNew(list, count, get<i32>(own, 1), marks, mark);
      count = appendNew(list, count, get<i32>(own, 2), marks, mark);
      if (perCell == 4) count = appendNew(list, count, get<i32>(own, 3), marks, mark);
      continue;
    }
    for (let a = incidence.firstOf(cell), last = incidence.firstOf(cell + 1); a < last; a++)
      count = appendNew(list, count, get<i32>(nodes, a), marks, mark);
  }
  return count;
}

export function countPattern(begin: i32, end: i32, incidence: Incidence, start: usize): void {
  const marks = threadScratch(incidence.marks);
  const list = threadScratch(incidence.list);
  for (let node = begin; node < end; node++) {
    const count = listNeighbours(incidence, node, node + 1, marks, list);
    set<i32>(start, node + 1, count);
    if (!incidence.hasRoom(node, count)) continue;
    const kept = incidence.listAt(node);
    for (let i = 1; i < count; i++) set<i32>(kept, i - 1, get<i32>(list, i));
  }
}

export function fillPattern(begin: i32, end: i32, incidence: Incidence, start: usize, index: usize): void {
  const marks = threadScratch(incidence.marks);
  const list = threadScratch(incidence.list);
  for (let node = begin; node < end; node++) {
    const count = get<i32>(start, node + 1) - get<i32>(start, node);
    if (incidence.hasRoom(node, count)) {
      const kept = incidence.listAt(node);
      set<i32>(list, 0, node);
      for (let i = 1; i < count; i++) set<i32>(list, i, get<i32>(kept, i - 1));
    } else {
      // Negative marks differ from those that counting left.
      listNeighbours(incidence, node, ~node, marks, list);
    }
    sortDistinct(list, count, at<i32>(index, get<i32>(start, node)));
  }
}
