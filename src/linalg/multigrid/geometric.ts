/** Multigrid on a logical grid, with multilinear prolongations and Galerkin coarse matrices. */
import * as z from "zod";
import type { Arena } from "../../runtime/arena.js";
import { createPreconditioner, definePreconditioner, preconditioners } from "../catalogue.js";
import { inSequence } from "../combine.js";
import { verticalLines } from "../domains/lines.js";
import { labelsOf, setCount } from "../domains/sets.js";
import { Graph } from "../graph/graph.js";
import { SparseMatrix } from "../matrix.js";
import { wholeGrid } from "../ranks/grid.js";
import type { Grid, LinearSystem, Positions, Preconditioner, Subspace } from "../system.js";
import { smoothedAggregation } from "./aggregation.js";
import { columnSweep } from "./columns.js";
import {
  type AxisRule,
  blockRule,
  distance,
  evenPlanes,
  gridOption,
  GridTransfer,
  product,
  requireGrid,
  sequence,
  withGrid,
} from "./grid.js";
import { type Coarsening, multigrid } from "./hierarchy.js";
import { cycleOptions } from "./options.js";

/** An axis waits while its cells are this many times longer than the shortest, as a point smoother needs. */
const LONG_CELLS = 1.9;

/** The positions of the nodes along the grid line through the middle, for each axis. */
function middleLines({ hints }: LinearSystem, grid: Grid, { dim, values }: Positions): Float64Array[] {
  const { counts, nodes, places } = grid;
  const halo = hints?.halo;
  const strides = counts.map((_, axis) => product(counts.slice(0, axis)));
  const middle = strides.reduce((place, stride, axis) => place + stride * (counts[axis] >> 1), 0);
  const lines = counts.map((count, axis) =>
    sequence(count).map((plane) => middle + strides[axis] * (plane - (count >> 1))),
  );
  const [wanted, ownNodeAt] = [new Set(lines.flat()), new Map<number, number>()];
  places?.forEach((place, node) => wanted.has(place) && !halo!.isGhost[node] && ownNodeAt.set(place, node));
  return lines.map((line) => {
    const points = new Float64Array(line.length * dim);
    line.forEach((place, plane) => {
      const node = places ? ownNodeAt.get(place) : (nodes?.[place] ?? place);
      if (node !== undefined) points.set(values.view.subarray(node * dim, (node + 1) * dim), plane * dim);
    });
    halo?.communicator.sum(points);
    return points;
  });
}

/** For each axis, the distance of each plane along that line. */
function ticksOf(arena: Arena, system: LinearSystem, grid: Grid): number[][] {
  const coordinates = system.hints?.coordinates?.(arena);
  if (!coordinates) return grid.counts.map((count) => sequence(count));
  return middleLines(system, grid, coordinates).map((points, axis) => {
    const ticks = [0];
    for (let plane = 1; plane < grid.counts[axis]; plane++)
      ticks.push(ticks[plane - 1] + (distance(points, coordinates.dim, plane - 1, plane) || 1));
    return ticks;
  });
}

/** Every other plane, on the axes whose cells are shortest. */
function halvingRules(ticksByAxis: readonly (readonly number[])[]): AxisRule[] {
  const spacings = ticksByAxis.map((ticks) =>
    ticks.length > 2 ? ticks.at(-1)! / (ticks.length - 1) : Infinity,
  );
  const longest = LONG_CELLS * Math.min(...spacings);
  return ticksByAxis.map((ticks, axis) => ({
    ticks,
    planes: evenPlanes(ticks.length, spacings[axis] < longest ? 2 : 1),
  }));
}

/** Halves the grid from level to level. With `flatten`, the first step also joins each column into one node. */
function gridCoarsening(user: string, flatten: boolean): Coarsening {
  let ticks: (readonly number[])[] | undefined;
  return (arena, scratch, system) => {
    const grid = requireGrid(system, user);
    const { counts } = grid;
    ticks ??= ticksOf(scratch, system, grid);
    const rules = flatten
      ? [...halvingRules(ticks.slice(0, -1)), blockRule(counts.at(-1)!, counts.at(-1)!)]
      : halvingRules(ticks);
    ticks = rules.map(({ planes }, axis) => planes.map((plane) => ticks![axis][plane]));
    return new GridTransfer(scratch, system, grid, rules).subspace(arena);
  };
}

export const geometric = definePreconditioner({
  name: "geometric",
  description: "Geometric multigrid, for a logically rectangular mesh with smooth coefficients.",
  options: { ...cycleOptions, grid: gridOption },
  create: (arena, system, options) =>
    multigrid(arena, withGrid(system, options.grid), {
      ...options,
      coarsen: gridCoarsening("geometric", false),
    }),
});

/** One coarse node for each vertical line. */
function columnSubspace(arena: Arena, scratch: Arena, system: LinearSystem): Subspace {
  const { matrix, symmetric, hints } = system;
  const { rows, height } = matrix;
  const lines = verticalLines(scratch, system, Graph.ofMatrix(scratch, matrix, symmetric));
  const values = new Float64Array(rows * height * height);
  for (let unknown = 0; unknown < matrix.size; unknown++)
    values[unknown * height + (unknown % height)] = hints?.fixed?.[unknown] ? 0 : 1;
  const shape = { rows, columns: setCount(lines), height, width: height };
  const prolongation = SparseMatrix.fromArrays(
    arena,
    shape,
    sequence(rows + 1),
    labelsOf(lines, rows),
    values,
  );
  return { prolongation, hints: {} };
}

/** Without a grid, the columns are found from the positions of the nodes, and then aggregated. */
function columnCoarsening(): Coarsening {
  const onGrid = gridCoarsening("super-coarsening", true);
  return (arena, scratch, system, precision) => {
    if (wholeGrid(system)) return onGrid(arena, scratch, system, precision);
    if (system.hints?.coordinates) return columnSubspace(arena, scratch, system);
    return smoothedAggregation(arena, scratch, system, precision);
  };
}

function lineSweep(arena: Arena, system: LinearSystem): Preconditioner {
  const grid = wholeGrid(system);
  return grid
    ? columnSweep(arena, system, grid)
    : createPreconditioner(arena, system, { type: "gauss-seidel", blocks: "line" });
}

export const superCoarsening = definePreconditioner({
  name: "super-coarsening",
  spansRanks: true,
  description:
    "Multigrid for thin layers (Gai 2004): it relaxes vertical lines, joins each into one node, and goes on in the plane.",
  options: {
    ...cycleOptions,
    lineSweeps: z
      .int()
      .min(0)
      .max(20)
      .default(1)
      .describe("Line sweeps before, and after, the plane correction."),
    after: preconditioners.schema
      .optional()
      .describe("A preconditioner that goes first, such as schwarz. The pair is not symmetric."),
  },
  create(arena, system, options) {
    const lines = { smoother: lineSweep, sweeps: options.lineSweeps };
    const cycle = multigrid(arena, system, { ...options, coarsen: columnCoarsening(), finest: lines });
    if (!options.after) return cycle;
    const first = createPreconditioner(arena, system, options.after);
    return {
      ...inSequence(arena, system.matrix, [first, cycle]),
      details: { ...first.details, ...cycle.details },
    };
  },
});
