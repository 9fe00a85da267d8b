/** The model's `adapt` key. */
import * as z from "zod";
import { AS_LIMIT, keys } from "../../runtime/schema.js";

const MOST_CYCLES = 1000;
/** A cell may have some 2^index nodes on an edge, and its matrix grows with their square. */
const HIGHEST_HANGING_INDEX = 10;

export const adaptSchema = keys({
  tolerance: z
    .number()
    .min(0)
    .lt(1)
    .default(0.05)
    .describe(
      "Stop once the estimated error is this part of the solution's energy norm. 0 spends the budget.",
    ),
  maxUnknowns: z.int().min(1).default(100_000).describe("The budget: no larger mesh is solved."),
  maxCycles: z.int().min(1).max(MOST_CYCLES, AS_LIMIT).default(100).describe("Stop after this many solves."),
  fraction: z
    .number()
    .gt(0)
    .max(1)
    .default(0.5)
    .describe("Each cycle bisects the fewest cells that hold this part of the squared estimate."),
  hangingIndex: z
    .int()
    .min(0)
    .max(HIGHEST_HANGING_INDEX)
    .optional()
    .describe(
      "How deep nodes may hang on a cell. 0 keeps the mesh conforming, and more needs virtual elements. By default 2 with method.type vem, and else 0.",
    ),
}).describe("Refines the mesh where the error is, until a tolerance or a budget is reached.");

export type AdaptOptions = z.output<typeof adaptSchema>;
