// Prolongations between logical grids that are products of one rule for each axis.

import { get, set } from "../../runtime/array";
import { Matrix } from "../matrix";

export const AXES = 3;

/** `GridTransfer.handle` in src/linalg/multigrid/grid.ts. A grid of fewer axes has one plane on the others. */
@unmanaged
export class GridTransfer {
  /** Planes along each axis. */
  counts: usize;
  coarseCounts: usize;
  /** The node at each place; places run along the first axis first. Coarse nodes are numbered as their places. */
  nodes: usize;
  /** Each node's plane on each axis. */
  positions: usize;
  /** By `plane * AXES + axis`: the coarse plane at or below a fine one, and the weight of the next. */
  below: usize;
  weights: usize;
  /** A flag for each fine, and each coarse, unknown that is prescribed. */
  fixed: usize;
  coarseFixed: usize;


  @inline
  position(node: i32, axis: i32): i32 {
    return get<i32>(this.positions, node * AXES + axis);
  }


  @inline
  nodeAt(i: i32, j: i32, k: i32): i32 {
    return get<i32>(this.nodes, i + get<i32>(this.counts, 0) * (j + get<i32>(this.counts, 1) * k));
  }
}

/** A bit for each axis on which a node lies between two coarse planes. */
function spannedAxes(grid: GridTransfer, node: i32): i32 {
  let axes = 0;
  for (let axis = 0; axis < AXES; axis++)
    axes |= (<i32>(get<f64>(grid.weights, grid.position(node, axis) * AXES + axis) != 0)) << axis;
  return axes;
}

export function countGridTransfer(begin: i32, end: i32, grid: GridTransfer, start: usize): void {
  for (let node = begin; node < end; node++) set<i32>(start, node + 1, 1 << popcnt(spannedAxes(grid, node)));
}

/** Each unknown takes from the same unknown of the coarse nodes around it, unless either is prescribed. */
export function fillGridTransfer(begin: i32, end: i32, grid: GridTransfer, result: Matrix): void {
  const size = result.height;
  for (let node = begin; node < end; node++) {
    const spanned = spannedAxes(grid, node);
    for (let corner = 0, entry = result.first(node); corner <= spanned; corner++) {
      if (corner & ~spanned) continue;
      let column = 0;
      let weight: f64 = 1;
      for (let axis = AXES - 1; axis >= 0; axis--) {
        const plane = grid.position(node, axis) * AXES + axis;
        const isUpper = (corner >> axis) & 1;
        column = column * get<i32>(grid.coarseCounts, axis) + get<i32>(grid.below, plane) + isUpper;
        weight *= isUpper ? get<f64>(grid.weights, plane) : 1 - get<f64>(grid.weights, plane);
      }
      for (let i = 0; i < size; i++) {
        const isFixed = get<u8>(grid.fixed, node * size + i) | get<u8>(grid.coarseFixed, column * size + i);
        if (!isFixed) set<f64>(result.block<f64>(entry), i * size + i, weight);
      }
      set<i32>(result.index, entry++, column);
    }
  }
}
