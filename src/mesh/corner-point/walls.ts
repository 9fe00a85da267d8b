/**
 * The faces between columns. On the wall between pillars A and B, each column draws its cells' tops and
 * bottoms as lines from A to B, which divide the wall into bands. A face is where a band of one column
 * overlaps a band of the other. Nodes are numbered down each pillar, so every decision compares integers.
 */
import { pastLimit } from "../../runtime/errors.js";
import { formatCount } from "../../runtime/wording.js";
import { growableIntegers } from "../growable.js";
import type { Columns } from "./columns.js";

/** The corners at A and B of the sides I−, I+, J− and J+ of a column. */
export const SIDE_CORNERS = [
  [0, 2],
  [1, 3],
  [0, 1],
  [2, 3],
];

/** Whether going from A to B along a side is going anticlockwise round the column, with I to the right and J up. */
const RUNS_ANTICLOCKWISE = [false, true, true, false];

export const NO_CELL = -1;
const [ABOVE_ALL, BELOW_ALL] = [-1, 0x7fffffff];

/** Two columns of n layers can cross at n² points. */
export const MOST_CROSSINGS = 2_000_000;

/** One column's side of a wall. Line i runs from node `a[i]` to node `b[i]`; band i lies between lines i and i + 1. */
interface Bands {
  a: number[];
  b: number[];
  /** For each band, 6 × cell + side, or `NO_CELL`. */
  owners: number[];
  /** Whether the faces, as they are stored, are to be reversed for this column. */
  reversed: boolean;
}

/** Whether two lines of different columns cross between the pillars. */
function cross(left: Bands, i: number, right: Bands, j: number): boolean {
  return left.a[i] < right.a[j] ? left.b[i] > right.b[j] : left.a[i] > right.a[j] && left.b[i] < right.b[j];
}

/** Whether a line of one column is below a line of the other anywhere. */
function dipsBelow(one: Bands, i: number, other: Bands, j: number): boolean {
  return one.a[i] > other.a[j] || one.b[i] > other.b[j];
}

export class Walls {
  /** Face f has `nodes[start[f]]` up to `nodes[start[f + 1]]`: up A, along the top, down B and back. */
  readonly nodes = growableIntegers();
  readonly start = growableIntegers();
  /** Two for each face: 6 × cell + side, or `NO_CELL`. */
  readonly owners = growableIntegers();
  /** Two for each face: 1 where the owner takes it reversed. */
  readonly reversed = growableIntegers();

  private readonly pillarNodes: number;
  /** The nodes within each line that is crossed, from its lower-numbered end. */
  private readonly crossings = new Map<number, number[]>();
  /** The crossings of the current wall, by the indices of their two lines. */
  private readonly onWall = new Map<number, number>();

  constructor(private readonly columns: Columns) {
    this.pillarNodes = columns.points.length / 3;
    this.start.push(0);
    const { pillars, start } = columns;
    // Sides are paired by their pillars, so columns also meet across one that has no width.
    const waiting = new Map<number, number>();
    for (let slot = 0; slot < pillars.length; slot++) {
      const [a, b] = SIDE_CORNERS[slot & 3].map((corner) => pillars[(slot & ~3) + corner]);
      if (a === b || start[slot >> 2] === start[(slot >> 2) + 1]) continue;
      const key = Math.min(a, b) * (pillars.length + 1) + Math.max(a, b);
      if (!waiting.has(key)) waiting.set(key, slot);
      else {
        this.cut(this.bandsOf(waiting.get(key)!), this.bandsOf(slot));
        waiting.delete(key);
      }
    }
    const nothing = {
      a: [ABOVE_ALL, BELOW_ALL],
      b: [ABOVE_ALL, BELOW_ALL],
      owners: [NO_CELL],
      reversed: false,
    };
    for (const slot of waiting.values()) this.cut(this.bandsOf(slot), nothing);
  }

  /** The nodes at which other lines cross the line between two nodes on pillars, in order. */
  crossingsBetween(from: number, to: number): readonly number[] | undefined {
    const nodes = this.crossings.get(Math.min(from, to) * this.pillarNodes + Math.max(from, to));
    return from < to ? nodes : nodes?.toReversed();
  }

  /** `slot` is 4 × column + side. A is the pillar with the lower number. */
  private bandsOf(slot: number): Bands {
    const { pillars, start, cells, corners } = this.columns;
    const [column, side] = [slot >> 2, slot & 3];
    const [first, second] = SIDE_CORNERS[side];
    const swapped = pillars[4 * column + first] > pillars[4 * column + second];
    const [cornerA, cornerB] = swapped ? [second, first] : [first, second];
    const bands: Bands = {
      a: [ABOVE_ALL],
      b: [ABOVE_ALL],
      owners: [],
      reversed: swapped === RUNS_ANTICLOCKWISE[side],
    };
    const endBand = (a: number, b: number, owner: number): void => {
      if (a === bands.a[bands.a.length - 1] && b === bands.b[bands.b.length - 1]) return;
      bands.a.push(a);
      bands.b.push(b);
      bands.owners.push(owner);
    };
    for (let i = start[column]; i < start[column + 1]; i++) {
      const top = 8 * cells[i];
      endBand(corners[top + cornerA], corners[top + cornerB], NO_CELL);
      endBand(corners[top + 4 + cornerA], corners[top + 4 + cornerB], 6 * cells[i] + side);
    }
    endBand(BELOW_ALL, BELOW_ALL, NO_CELL);
    return bands;
  }

  /** Two bands overlap if the bottom of each dips below the top of the other. */
  private cut(left: Bands, right: Bands): void {
    if (this.onWall.size > 0) this.onWall.clear();
    let first = 0;
    for (let i = 0; i < left.owners.length; i++) {
      while (!dipsBelow(right, first + 1, left, i)) first++;
      for (let j = first; j < right.owners.length && dipsBelow(left, i + 1, right, j); j++) {
        // Every crossing is the last corner of exactly one overlap, and comes before the others that need it.
        if (cross(left, i + 1, right, j + 1)) this.addCrossing(left, i + 1, right, j + 1);
        if (left.owners[i] !== NO_CELL || right.owners[j] !== NO_CELL) this.addFace(left, i, right, j);
      }
    }
  }

  /** Between pillars that are not in one plane the two lines miss each other, and the node lies half way. */
  private addCrossing(left: Bands, i: number, right: Bands, j: number): void {
    const { points } = this.columns;
    const node = points.length / 3;
    if (node - this.pillarNodes >= MOST_CROSSINGS) {
      throw pastLimit(
        `the layers cross at faults more than ${formatCount(MOST_CROSSINGS)} times, which is the limit.`,
      );
    }
    const xyz = points.values;
    const [leftA, leftB, rightA, rightB] = [left.a[i], left.b[i], right.a[j], right.b[j]].map(
      (end) => 3 * end,
    );
    const gapAtA = xyz[leftA + 2] - xyz[rightA + 2];
    const share = gapAtA / (gapAtA - (xyz[leftB + 2] - xyz[rightB + 2]));
    const along = (a: number, b: number): number => xyz[a] + share * (xyz[b] - xyz[a]);
    for (let axis = 0; axis < 3; axis++)
      points.push((along(leftA + axis, leftB + axis) + along(rightA + axis, rightB + axis)) / 2);
    this.onWall.set(i * right.a.length + j, node);
    this.noteCrossing(left.a[i], left.b[i], node, leftA < rightA);
    this.noteCrossing(right.a[j], right.b[j], node, rightA < leftA);
  }

  /** A line's crossings are found from the top down, which is from A to B if it descends through the other lines. */
  private noteCrossing(a: number, b: number, node: number, descends: boolean): void {
    const key = a * this.pillarNodes + b;
    const nodes = this.crossings.get(key) ?? [];
    if (descends) nodes.push(node);
    else nodes.unshift(node);
    this.crossings.set(key, nodes);
  }

  private addFace(left: Bands, i: number, right: Bands, j: number): void {
    const { nodes } = this;
    const pushCrossing = (line: number, other: number): void => {
      if (cross(left, line, right, other)) nodes.push(this.onWall.get(line * right.a.length + other)!);
    };
    // Where the overlap does not reach a pillar, it ends in the crossing of one band's top with the other's bottom.
    const pushEnd = (ofLeft: number[], ofRight: number[], upwards: boolean): void => {
      const top = Math.max(ofLeft[i], ofRight[j]);
      const bottom = Math.min(ofLeft[i + 1], ofRight[j + 1]);
      if (ofLeft[i + 1] < ofRight[j]) pushCrossing(i + 1, j);
      else if (ofRight[j + 1] < ofLeft[i]) pushCrossing(i, j + 1);
      for (let step = 0; step <= bottom - top; step++) nodes.push(upwards ? bottom - step : top + step);
    };
    pushEnd(left.a, right.a, true);
    pushCrossing(i, j);
    pushEnd(left.b, right.b, false);
    pushCrossing(i + 1, j + 1);
    this.start.push(nodes.length);
    this.owners.append([left.owners[i], right.owners[j]]);
    this.reversed.append([Number(left.reversed), Number(right.reversed)]);
  }
}
