import * as z from "zod";
import { keys } from "../../runtime/schema.js";

const nonlinearKeys = keys({
  method: z
    .enum(["newton", "modified-newton", "linear-stiffness", "constant-stiffness", "bfgs", "crisfield"])
    .default("newton")
    .describe("Which matrix each iteration solves with."),
  tolerance: z
    .number()
    .gt(0)
    .lt(1)
    .optional()
    .describe("The bound on the residual, relative to the forces that act; solver.tolerance if left out."),
  maxIterations: z
    .int()
    .min(1)
    .optional()
    .describe("Give up a step after this many iterations; 40 for newton, and 1000 for the others."),
  lineSearch: z.boolean().default(true).describe("Shorten an iteration that overshoots."),
  continuation: z
    .boolean()
    .default(true)
    .describe("Start a step from the last increment, scaled to its length."),
  inexact: z
    .boolean()
    .default(true)
    .describe("Solve each linear system only as well as the iteration can use, not to solver.tolerance."),
  reuse: z
    .boolean()
    .default(true)
    .describe("Keep a preconditioner or a factorisation for later matrices, while that saves work."),
});

/** A model's `nonlinear`. */
export const nonlinearSchema = nonlinearKeys
  .optional()
  .describe("The iteration that solves a nonlinear step.");

export type NonlinearOptions = z.output<typeof nonlinearKeys>;

export function withDefaults(options: Partial<NonlinearOptions> | undefined): NonlinearOptions {
  return nonlinearKeys.parse(options ?? {});
}
