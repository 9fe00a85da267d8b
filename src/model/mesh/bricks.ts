/** Divides a grid among ranks, by halving it again and again across its longest side. */
import { partitionIn, type Sharing, tooManyRanks } from "./partition.js";

/** The grid boxes from `from` up to `to` along each axis, for the ranks from `first` on. */
interface Brick {
  readonly from: readonly number[];
  readonly to: readonly number[];
  readonly first: number;
  readonly ranks: number;
}

/** The bricks of single ranks, by rank. Only the first `axes` are cut. */
function bricksOf(brick: Brick, axes: number): Brick[] {
  const { from, to, first, ranks } = brick;
  if (ranks === 1) return [brick];
  const lengths = from.slice(0, axes).map((low, axis) => to[axis] - low);
  const axis = lengths.lastIndexOf(Math.max(...lengths));
  if (lengths[axis] < 2) return [];
  const half = ranks >> 1;
  // The lower side owns the nodes on the cut, so a tie gives it the fewer cells.
  const cut = from[axis] + Math.max(1, Math.ceil((lengths[axis] * half) / ranks - 0.5));
  return [
    ...bricksOf({ from, to: to.with(axis, cut), first, ranks: half }, axes),
    ...bricksOf({ from: from.with(axis, cut), to, first: first + half, ranks: ranks - half }, axes),
  ];
}

export interface GridDivision {
  readonly bricks: readonly Brick[];
  /** The rank of the grid box with these indices. */
  ownerAt(index: readonly number[]): number;
}

export function divideGrid(counts: readonly number[], sharing: Sharing): GridDivision {
  const { ranks } = sharing.communicator;
  const axes =
    partitionIn(counts.length, sharing) === "columns" ? Math.max(1, counts.length - 1) : counts.length;
  const bricks = bricksOf({ from: counts.map(() => 0), to: counts, first: 0, ranks }, axes);
  if (bricks.length < ranks) throw tooManyRanks(ranks);
  let last = 0;
  return {
    bricks,
    ownerAt(index) {
      const holds = ({ from, to }: Brick): boolean =>
        index.every((at, axis) => at >= from[axis] && at < to[axis]);
      return holds(bricks[last]) ? last : (last = bricks.findIndex(holds));
    },
  };
}
