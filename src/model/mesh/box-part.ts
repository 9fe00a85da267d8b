/** One rank's part of a grid, made without the rest. The grid is halved again and again across its longest side. */
import { type BoxCell, gridMesh, SIDE_NAMES } from "../../mesh/box.js";
import { joinCells, selectCells } from "../../mesh/cell-set.js";
import { BOUNDARY } from "../../mesh/groups.js";
import { cellCount, type Mesh } from "../../mesh/mesh.js";
import { withOwnership } from "../../mesh/ownership.js";
import { type Sharing, tooManyRanks } from "./partition.js";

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
  const cut = from[axis] + Math.max(1, Math.round((lengths[axis] * half) / ranks));
  return [
    ...bricksOf({ from, to: to.with(axis, cut), first, ranks: half }, axes),
    ...bricksOf({ from: from.with(axis, cut), to, first: first + half, ranks: ranks - half }, axes),
  ];
}

export function partOfGrid(ticks: readonly Float64Array[], cell: BoxCell, sharing: Sharing): Mesh {
  const { rank, ranks } = sharing.communicator;
  const counts = ticks.map((planes) => planes.length - 1);
  const axes = sharing.partition === "columns" ? Math.max(1, counts.length - 1) : counts.length;
  const bricks = bricksOf({ from: counts.map(() => 0), to: counts, first: 0, ranks }, axes);
  if (bricks.length < ranks) throw tooManyRanks(ranks);
  const from = bricks[rank].from.map((low) => Math.max(0, low - 1));
  const to = bricks[rank].to.map((high, axis) => Math.min(counts[axis], high + 1));
  const lengths = to.map((high, axis) => high - from[axis]);
  const mesh = gridMesh(
    ticks.map((planes, axis) => planes.subarray(from[axis], to[axis] + 1)),
    cell,
  );

  const boxes = lengths.reduce((product, length) => product * length);
  const perBox = cellCount(mesh) / boxes;
  const [owners, keys] = [new Int32Array(cellCount(mesh)), new Float64Array(cellCount(mesh))];
  const index = [...from];
  const holds = (brick: Brick): boolean =>
    index.every((at, axis) => at >= brick.from[axis] && at < brick.to[axis]);
  for (let box = 0, owner = rank; box < boxes; box++) {
    if (!holds(bricks[owner])) owner = bricks.findIndex(holds);
    const key = index.reduceRight((sum, at, axis) => sum * counts[axis] + at, 0);
    for (let place = box * perBox; place < (box + 1) * perBox; place++) {
      owners[place] = owner;
      keys[place] = key;
    }
    for (let axis = 0; axis < index.length && ++index[axis] === to[axis]; axis++) index[axis] = from[axis];
  }

  const groups = new Map(mesh.groups);
  groups.delete(BOUNDARY);
  counts.forEach((count, axis) => {
    const isOuter = [from[axis] === 0, to[axis] === count];
    SIDE_NAMES[axis].forEach(
      (name, far) => isOuter[far] || groups.set(name, { faces: selectCells(mesh.cells, []) }),
    );
  });
  groups.set(BOUNDARY, { faces: joinCells([...groups.values()].map((side) => side.faces!)) });
  return withOwnership({ ...mesh, groups }, { rank, owners, keys });
}
