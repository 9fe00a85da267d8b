/** Coarser grids within a logical grid, and the prolongations from them. */
import * as z from "zod";
import type { Arena, I32 } from "../../runtime/arena.js";
import { badInput } from "../../runtime/errors.js";
import { formatCount } from "../../runtime/wording.js";
import { SparseMatrix } from "../matrix.js";
import { planesOfNodes, wholeGrid, withinReach } from "../ranks/grid.js";
import type { Grid, Hints, LinearSystem, Subspace } from "../system.js";
import { VECTOR_GRAIN } from "../vectors.js";

export const AXES = 3;

export const gridOption = z
  .array(z.int().min(1))
  .min(1)
  .max(AXES)
  .optional()
  .describe("For a matrix without a mesh: its nodes along each axis, numbered along the first axis first.");

/** The system with the grid that the user gave, if any. A mesh knows better, since it renumbers its nodes. */
export function withGrid(system: LinearSystem, counts?: number[]): LinearSystem {
  if (!counts) return system;
  if (system.hints?.grid) throw badInput("grid is for a matrix without a mesh. Leave it out.");
  const { rows } = system.matrix;
  if (product(counts) !== rows) {
    throw badInput(`a grid of ${counts.join(" × ")} does not have this matrix's ${formatCount(rows)} nodes.`);
  }
  return { ...system, hints: { ...system.hints, grid: () => ({ counts }) } };
}

export function requireGrid(system: LinearSystem, user: string): Grid {
  const { hints } = system;
  const grid = wholeGrid(system);
  if (grid) return grid;
  throw badInput(
    hints?.grid
      ? `${user} needs a logically rectangular mesh, such as a box, mapped or not, and this is none. Use amg.`
      : `${user} needs to know the grid behind the matrix. Give its nodes along each axis as grid, or use amg.`,
  );
}

export function product(counts: readonly number[]): number {
  return counts.reduce((total, count) => total * count, 1);
}

export function distance(points: Float64Array, dim: number, one: number, other: number): number {
  let square = 0;
  for (let axis = 0; axis < dim; axis++) {
    const step = points[dim * one + axis] - points[dim * other + axis];
    square += step * step;
  }
  return Math.sqrt(square);
}

/** One number for each axis, from an option that may give one for all. */
export function perAxis(name: string, value: number | number[], { counts }: Grid): number[] {
  if (typeof value === "number") return counts.map(() => value);
  if (value.length === counts.length) return value;
  throw badInput(
    `${name} needs one entry for each of the grid's ${counts.length} axes; found ${value.length}.`,
  );
}

/** How the planes of one axis are coarsened. */
export interface AxisRule {
  /** The fine planes that are kept, ascending from 0. */
  readonly planes: readonly number[];
  /** Where each fine plane lies, to interpolate linearly. Without them a plane copies the kept one at or below it. */
  readonly ticks?: readonly number[];
}

export function sequence(length: number, step = 1): number[] {
  return Array.from({ length }, (_, i) => i * step);
}

/** Planes at most `factor` apart from the first to the last, as even as the count allows. */
export function evenPlanes(count: number, factor: number): number[] {
  const cells = Math.ceil((count - 1) / factor);
  return sequence(cells + 1).map((cell) => (cell === 0 ? 0 : Math.round((cell * (count - 1)) / cells)));
}

/** Blocks of `size` planes that each move as one. */
export function blockRule(count: number, size: number): AxisRule {
  return { planes: sequence(Math.ceil(count / size), size) };
}

const padded = (counts: readonly number[]): number[] => [...counts, 1, 1].slice(0, AXES);

export class GridTransfer {
  /** `GridTransfer` of assembly/linalg/multigrid/grid.ts. */
  readonly handle: I32;
  readonly coarseCounts: number[];
  private readonly counts: readonly number[];
  private readonly coarseFixed: Uint8Array;
  /** Each node's plane on each of the three axes. */
  private readonly planes: Int32Array;

  constructor(
    arena: Arena,
    private readonly system: LinearSystem,
    grid: Grid,
    private readonly rules: readonly AxisRule[],
  ) {
    const { rows, size } = system.matrix;
    const counts = (this.counts = grid.counts);
    this.coarseCounts = rules.map(({ planes }) => planes.length);
    this.planes = planesOfNodes({ ...grid, counts: padded(counts) }, rows);
    this.coarseFixed = this.findCoarseFixed();
    const below = new Int32Array(AXES * Math.max(...counts));
    const weights = new Float64Array(below.length);
    rules.forEach(({ planes, ticks }, axis) => {
      for (let plane = 0, kept = 0; plane < counts[axis]; plane++) {
        if (plane === planes[kept + 1]) kept++;
        below[plane * AXES + axis] = kept;
        if (!ticks || plane === planes[kept]) continue;
        const [low, high] = [ticks[planes[kept]], ticks[planes[kept + 1]]];
        weights[plane * AXES + axis] = (ticks[plane] - low) / (high - low);
      }
    });
    this.handle = arena.struct(
      arena.i32(padded(counts)),
      arena.i32(padded(this.coarseCounts)),
      arena.i32(grid.nodes ?? sequence(rows)),
      arena.i32(this.planes),
      arena.i32(below),
      arena.f64(weights),
      arena.u8(system.hints?.fixed ?? size),
      arena.u8(this.coarseFixed),
    );
  }

  /** What is known of the coarse grid. */
  get hints(): Hints {
    const counts = this.coarseCounts;
    return { dim: this.system.hints?.dim, fixed: this.coarseFixed, grid: () => ({ counts }) };
  }

  prolongation(arena: Arena): SparseMatrix {
    const { rows, height } = this.system.matrix;
    const start = arena.i32(rows + 1);
    arena.runtime.parallel("countGridTransfer", rows, VECTOR_GRAIN, this.handle, start);
    const shape = { rows, columns: product(this.coarseCounts), height, width: height };
    const result = SparseMatrix.fromCounts(arena, shape, start);
    arena.runtime.parallel("fillGridTransfer", rows, result.grain, this.handle, result.handle);
    return result;
  }

  /** The prolongation with its hints. Across ranks, it has the coarse nodes that this one's rows reach. */
  subspace(arena: Arena): Subspace {
    const whole = { prolongation: this.prolongation(arena), hints: this.hints };
    const halo = this.system.hints?.halo;
    return halo
      ? withinReach(
          arena,
          halo,
          whole,
          this.coarsePlaceBy(({ planes }) => planes.map((plane, kept) => [plane, kept])),
        )
      : whole;
  }

  /** For a node, the place of the coarse one with which `pairsOf` pairs its planes on all axes, or −1. */
  private coarsePlaceBy(pairsOf: (rule: AxisRule, count: number) => PlanePairs): (node: number) => number {
    const { planes, coarseCounts } = this;
    const tables = this.rules.map((rule, axis) => {
      const table = new Int32Array(this.counts[axis]).fill(-1);
      for (const [fine, coarse] of pairsOf(rule, table.length)) table[fine] = coarse;
      return table;
    });
    return (node) => {
      let place = 0;
      for (let axis = tables.length - 1; axis >= 0; axis--) {
        const coarse = tables[axis][planes[node * AXES + axis]];
        if (coarse < 0) return -1;
        place = place * coarseCounts[axis] + coarse;
      }
      return place;
    };
  }

  /** A coarse unknown is left out if all the fine ones that copy it are prescribed. The others are independent. */
  private findCoarseFixed(): Uint8Array {
    const { matrix, hints: { fixed, halo } = {} } = this.system;
    const size = matrix.height;
    const flags = new Uint8Array(size * product(this.coarseCounts));
    if (!fixed) return flags;
    const freeCopies = new Float64Array(flags.length);
    const copiedBy = this.coarsePlaceBy(copiers);
    for (let node = 0; node < matrix.rows; node++) {
      const place = halo?.isGhost[node] ? -1 : copiedBy(node);
      for (let c = 0; place >= 0 && c < size; c++) freeCopies[place * size + c] += 1 - fixed[node * size + c];
    }
    halo?.communicator.sum(freeCopies);
    return flags.map((_, unknown) => Number(freeCopies[unknown] === 0));
  }
}

type PlanePairs = [fine: number, coarse: number][];

/** The fine planes that take the whole value of a coarse one, each with that coarse plane. */
function copiers({ planes, ticks }: AxisRule, count: number): PlanePairs {
  return planes.flatMap((plane, kept) =>
    sequence(ticks ? 1 : (planes[kept + 1] ?? count) - plane).map((i): [number, number] => [plane + i, kept]),
  );
}
