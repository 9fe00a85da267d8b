/** `mesh.voronoi` */
import * as z from "zod";
import { DEFAULT_LLOYD_STEPS, type SiteDivision, voronoiPart } from "../../mesh/generate/voronoi.js";
import type { Mesh } from "../../mesh/mesh.js";
import { keys } from "../../runtime/schema.js";
import { cornerKeys } from "./box.js";
import { divideGrid } from "./bricks.js";
import type { Sharing } from "./partition.js";
import { countSchema, readBounds, readCount, refined, type SourceContext } from "./source.js";

export const voronoiSchema = keys({
  ...cornerKeys,
  cells: countSchema.describe("How many cells there are in all."),
  seed: countSchema
    .default(1)
    .describe("Chooses the random sites. The same seed gives the same mesh everywhere."),
  lloyd: countSchema
    .default(DEFAULT_LLOYD_STEPS)
    .describe("Steps of Lloyd's method, which evens out the cells."),
}).describe("Convex polygons or polyhedra that fill a rectangle or a box, with the sides xmin … zmax.");

/** With fewer, bricks of equal size would have very unequal shares, and the whole mesh is made and then divided. */
const FEWEST_CELLS_IN_A_BRICK = 100;
/** Bricks end at so many places along the box's longest side. */
const TICKS = 1 << 20;

function inBricks({ min, max }: { min: number[]; max: number[] }, sharing: Sharing): SiteDivision {
  const lengths = max.map((high, axis) => high - min[axis]);
  const counts = lengths.map((length) => Math.ceil((TICKS * length) / Math.max(...lengths)));
  const { ownerAt } = divideGrid(counts, sharing);
  return {
    communicator: sharing.communicator,
    ownerAt: (fractions) =>
      ownerAt(counts.map((count, axis) => Math.min(count - 1, Math.floor(count * fractions[axis])))),
  };
}

export function buildVoronoi(spec: z.output<typeof voronoiSchema>, context: SourceContext): Mesh {
  const count = (key: "cells" | "seed" | "lloyd", least: number): number =>
    readCount(context.scope, spec[key], [...context.path, key], least);
  const options = { cells: count("cells", 1), seed: count("seed", 0), lloyd: count("lloyd", 0) };
  const bounds = readBounds(spec, context);
  const { sharing } = context;
  const isLarge = sharing && options.cells >= FEWEST_CELLS_IN_A_BRICK * sharing.communicator.ranks;
  return refined(
    voronoiPart({ ...bounds, ...options }, isLarge ? inBricks(bounds, sharing) : undefined),
    context,
  );
}
