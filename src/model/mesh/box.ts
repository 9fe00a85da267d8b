/** `mesh.box` */
import * as z from "zod";
import {
  BOX_CELLS,
  defaultBoxCell,
  gridMesh,
  requireFittingCell,
  requireRoomForGrid,
} from "../../mesh/box.js";
import { elevate } from "../../mesh/elevate.js";
import { type Interval, spacedTicks } from "../../mesh/generate/spacing.js";
import { HIGHEST_ORDER } from "../../mesh/kinds.js";
import type { Mesh } from "../../mesh/mesh.js";
import { HIGHEST_DIMENSION } from "../../mesh/reference/shapes.js";
import { atKey, badInput, type KeyPath } from "../../runtime/errors.js";
import { keys } from "../../runtime/schema.js";
import { formatNumber } from "../../runtime/wording.js";
import { pointSchema, scalarSchema } from "../values.js";
import { partOfGrid } from "./box-part.js";
import {
  countSchema,
  LENGTH,
  PLAIN,
  readBounds,
  readCount,
  readNumber,
  readPositive,
  requireEntries,
  type SourceContext,
} from "./source.js";

export const gradingSchema = scalarSchema.describe(
  "The last cell's length over the first one's; 1 by default.",
);

const intervalSchema = keys({
  to: scalarSchema.optional().describe("Where the interval ends. The last one ends at max."),
  cells: countSchema.describe("Cells along the interval."),
  grading: gradingSchema.optional(),
});

export const cornerKeys = {
  min: pointSchema.describe("The lowest corner."),
  max: pointSchema.describe("The highest corner."),
};

export const boxSchema = keys({
  ...cornerKeys,
  cells: z
    .array(z.union([...countSchema.options, z.array(intervalSchema).min(1)]))
    .min(1)
    .max(HIGHEST_DIMENSION)
    .describe("For each axis, the number of cells, or a list of intervals that each have their own."),
  grading: z
    .array(gradingSchema)
    .optional()
    .describe("For each axis, the last cell's length over the first one's."),
  cell: z
    .enum(BOX_CELLS)
    .optional()
    .describe(
      "The shape of the cells: line, quadrilateral or hexahedron by default, and past 3D the simplex.",
    ),
  order: z
    .int()
    .min(1)
    .max(HIGHEST_ORDER)
    .default(1)
    .describe("Cells of this order, whose further nodes follow a map."),
}).describe("A structured mesh of an interval, a rectangle or a box, with the sides xmin … zmax.");

type BoxSpec = z.output<typeof boxSchema>;

interface Axis {
  from: number;
  intervals: Interval[];
  path: KeyPath;
}

function readIntervals(
  specs: z.output<typeof intervalSchema>[],
  [min, max]: [number, number],
  { scope, path }: SourceContext,
): Interval[] {
  let from = min;
  return specs.map((spec, index) => {
    const at = (key: string): KeyPath => [...path, index, key];
    const isLast = index === specs.length - 1;
    if (spec.to === undefined && !isLast)
      throw badInput("only the last interval may leave this out.", at("to"));
    const to = spec.to === undefined ? max : readNumber(scope, spec.to, LENGTH, at("to"));
    if (isLast ? to !== max : !(to > from && to < max)) {
      const wanted = isLast ? "be max, which is" : `lie between ${formatNumber(from)} and`;
      throw badInput(`must ${wanted} ${formatNumber(max)}; found ${formatNumber(to)}.`, at("to"));
    }
    from = to;
    const grading = readPositive(scope, spec.grading ?? 1, PLAIN, at("grading"));
    return { to, cells: readCount(scope, spec.cells, at("cells")), grading };
  });
}

function readAxes(spec: BoxSpec, context: SourceContext): Axis[] {
  const { scope } = context;
  const { min, max } = readBounds(spec, context);
  requireEntries(spec.cells, min.length, [...context.path, "cells"]);
  if (spec.grading) requireEntries(spec.grading, min.length, [...context.path, "grading"]);
  return spec.cells.map((cells, axis) => {
    const path = [...context.path, "cells", axis];
    const gradingPath = [...context.path, "grading", axis];
    const grading = readPositive(scope, spec.grading?.[axis] ?? 1, PLAIN, gradingPath);
    if (Array.isArray(cells) && grading !== 1) {
      throw badInput("this axis has intervals: put 1 here, and give each interval its grading.", gradingPath);
    }
    const intervals = Array.isArray(cells)
      ? readIntervals(cells, [min[axis], max[axis]], { ...context, path })
      : [{ to: max[axis], cells: readCount(scope, cells, path), grading }];
    return { from: min[axis], intervals, path };
  });
}

function cellsAlong(intervals: readonly { cells: number }[], refine: number): number {
  return (1 << refine) * intervals.reduce((sum, { cells }) => sum + cells, 0);
}

function ticksOf({ from, intervals, path }: Axis, refine: number): Float64Array {
  const ticks = spacedTicks(from, intervals, 1 << refine);
  if (ticks.every((tick, i) => i === 0 || tick > ticks[i - 1])) return ticks;
  throw badInput("some cells are too thin to tell their sides apart. Use fewer, or a milder grading.", path);
}

export function buildBox(spec: BoxSpec, context: SourceContext): Mesh {
  const { path, refine } = context;
  const axes = readAxes(spec, context);
  const cell = spec.cell ?? defaultBoxCell(axes.length);
  atKey([...path, "cell"], () => requireFittingCell(cell, axes.length));
  const counts = axes.map(({ intervals }) => cellsAlong(intervals, refine));
  if (spec.order > 1 && axes.length > 3) throw badInput("is 1 past three dimensions.", [...path, "order"]);
  const { sharing } = context;
  const mostOnOneRank = counts.with(0, counts[0] / (sharing?.communicator.ranks ?? 1));
  atKey([...path, "cells"], () => requireRoomForGrid(mostOnOneRank, cell, spec.order));
  const ticks = axes.map((axis) => ticksOf(axis, refine));
  const grid = sharing ? partOfGrid(ticks, cell, sharing) : gridMesh(ticks, cell);
  return spec.order > 1 ? elevate(grid, spec.order) : grid;
}
