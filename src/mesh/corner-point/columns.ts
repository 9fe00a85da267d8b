/** The nodes on the pillars, and the cells of each column in terms of them. All that follows is combinatorial. */
import { badInput } from "../../runtime/errors.js";
import { formatNumber } from "../../runtime/wording.js";
import { type Growable, growableDoubles, growableIntegers } from "../growable.js";
import { cornerIndex, type CornerPointGrid, formatCell, pillarOf } from "./grid.js";

/** Depths on a pillar are one node if they differ by less than both these shares: of the depth, and of a mean cell. */
const SINGLE_PRECISION = 2e-7;
const NEGLIGIBLE_THICKNESS = 1e-3;

export interface Columns {
  /** x, y and z = −depth. A pillar's nodes are consecutive, in the order of rising K. */
  readonly points: Growable<Float64Array>;
  /** Four for each column. Pillars that coincide have one number. */
  readonly pillars: Int32Array;
  /** Column c has `cells[start[c]]` up to `cells[start[c + 1]]`: those that are active and have a volume, by K. */
  readonly start: Int32Array;
  readonly cells: Int32Array;
  /** Eight for each cell of the grid. */
  readonly corners: Int32Array;
  /** 1 where depth rises with K, −1 where it falls. */
  readonly downwards: number;
  /** The number of active cells without a volume. */
  readonly collapsed: number;
}

function columnPillars({ dimensions, pillars }: CornerPointGrid): Int32Array {
  const firstAt = new Map<string, number>();
  const numbers = Int32Array.from({ length: pillars.length / 6 }, (_, pillar) => {
    const key = pillars.subarray(6 * pillar, 6 * pillar + 6).join();
    if (!firstAt.has(key)) firstAt.set(key, pillar);
    return firstAt.get(key)!;
  });
  const length = 4 * dimensions[0] * dimensions[1];
  return Int32Array.from({ length }, (_, slot) => numbers[pillarOf(dimensions, slot >> 2, slot & 3)]);
}

/** Which way K runs, and the distance within which depths are the same. */
function surveyDepths({ dimensions, depths, active }: CornerPointGrid): {
  downwards: number;
  tolerance: number;
} {
  let total = 0;
  let count = 0;
  let deepest = 0;
  for (let cell = 0; cell < depths.length / 8; cell++) {
    for (let corner = 0; corner < 4 && active?.[cell] !== 0; corner++) {
      const top = depths[cornerIndex(dimensions, cell, corner)];
      const bottom = depths[cornerIndex(dimensions, cell, corner + 4)];
      total += bottom - top;
      deepest = Math.max(deepest, Math.abs(top), Math.abs(bottom));
      count++;
    }
  }
  const tolerance = Math.min(SINGLE_PRECISION * deepest, (NEGLIGIBLE_THICKNESS * Math.abs(total)) / count);
  return { downwards: total < 0 ? -1 : 1, tolerance };
}

/** The active cells of each column that have a thickness somewhere. */
function solidCells(
  grid: CornerPointGrid,
  pillars: Int32Array,
  isSolid: (cell: number) => boolean,
): Pick<Columns, "start" | "cells" | "collapsed"> {
  const [nx, ny, nz] = grid.dimensions;
  const start = new Int32Array(nx * ny + 1);
  const cells = growableIntegers();
  let collapsed = 0;
  for (let column = 0; column < nx * ny; column++) {
    const hasArea = new Set(pillars.subarray(4 * column, 4 * column + 4)).size > 2;
    for (let cell = column; cell < nx * ny * nz; cell += nx * ny) {
      if (grid.active?.[cell] === 0) continue;
      if (hasArea && isSolid(cell)) cells.push(cell);
      else collapsed++;
    }
    start[column + 1] = cells.length;
  }
  return { start, cells: cells.toArray(), collapsed };
}

function addPillarPoint(
  points: Growable<Float64Array>,
  { pillars, core }: CornerPointGrid,
  pillar: number,
  depth: number,
): void {
  const top = 6 * pillar;
  const height = pillars[top + 5] - pillars[top + 2];
  // A pillar whose two points are level is taken to be vertical.
  const within = core
    ? Math.min(Math.max(depth, core.envelope[2 * pillar]), core.envelope[2 * pillar + 1])
    : depth;
  const share = height === 0 ? 0 : (within - pillars[top + 2]) / height;
  for (let axis = top; axis < top + 2; axis++)
    points.push(pillars[axis] + share * (pillars[axis + 3] - pillars[axis]));
  points.push(0 - depth);
}

/** The index of the last of some ascending values that is not above `value`. */
function lastNotAbove(values: readonly number[], value: number): number {
  let [low, high] = [0, values.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (values[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Fills `points` and `corners`. A level is a depth, or a height where K runs upwards. */
function placeNodes(grid: CornerPointGrid, columns: Columns, tolerance: number): void {
  const { points, pillars, start, cells, corners, downwards } = columns;
  const slotsAt = Array.from({ length: grid.pillars.length / 6 }, (): number[] => []);
  pillars.forEach((pillar, slot) => slotsAt[pillar].push(slot));
  slotsAt.forEach((slots, pillar) => {
    const places: number[] = [];
    const levels: number[] = [];
    for (const slot of slots) {
      for (let i = start[slot >> 2]; i < start[(slot >> 2) + 1]; i++) {
        for (let corner = slot & 3; corner < 8; corner += 4) {
          places.push(8 * cells[i] + corner);
          levels.push(downwards * grid.depths[cornerIndex(grid.dimensions, cells[i], corner)]);
        }
      }
    }
    const distinct: number[] = [];
    for (const level of new Float64Array(levels).sort()) {
      if (distinct.length === 0 || level > distinct[distinct.length - 1] + tolerance) distinct.push(level);
    }
    const first = points.length / 3;
    for (const level of distinct) addPillarPoint(points, grid, pillar, downwards * level);
    places.forEach((place, i) => (corners[place] = first + lastNotAbove(distinct, levels[i])));
  });
}

/** Refuses a cell whose top and bottom cross, or that reaches into the one before it. */
function checkOrder({ dimensions }: CornerPointGrid, { points, start, cells, corners }: Columns): void {
  const depthOf = (node: number): string => `${formatNumber(-points.values[3 * node + 2], 9)} m`;
  for (let column = 0; column + 1 < start.length; column++) {
    for (let i = start[column]; i < start[column + 1]; i++) {
      for (let corner = 0; corner < 4; corner++) {
        const top = corners[8 * cells[i] + corner];
        const bottom = corners[8 * cells[i] + corner + 4];
        const before = i > start[column] ? corners[8 * cells[i - 1] + corner + 4] : top;
        if (before <= top && top <= bottom) continue;
        const fault =
          top > bottom
            ? `is tangled: at one corner its top is at depth ${depthOf(top)} and its bottom at ${depthOf(bottom)}`
            : `overlaps ${formatCell(dimensions, cells[i - 1])} between depths ${depthOf(top)} and ${depthOf(before)}`;
        throw badInput(
          `${formatCell(dimensions, cells[i])} ${fault}. Correct the depths, or make the cell inactive.`,
        );
      }
    }
  }
}

export function columnsOf(grid: CornerPointGrid): Columns {
  const { dimensions, depths } = grid;
  const pillars = columnPillars(grid);
  const { downwards, tolerance } = grid.core ? { downwards: 1, tolerance: 0 } : surveyDepths(grid);
  const isSolid = (cell: number): boolean => {
    for (let corner = 0; corner < 4; corner++) {
      const thickness =
        depths[cornerIndex(dimensions, cell, corner + 4)] - depths[cornerIndex(dimensions, cell, corner)];
      if (Math.abs(thickness) > tolerance) return true;
    }
    return false;
  };
  const corners = new Int32Array(depths.length);
  const columns = {
    points: growableDoubles(),
    pillars,
    corners,
    downwards,
    ...solidCells(grid, pillars, isSolid),
  };
  placeNodes(grid, columns, tolerance);
  checkOrder(grid, columns);
  return columns;
}
