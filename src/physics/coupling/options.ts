/** A model's `coupling`. */
import * as z from "zod";
import { solverSchema } from "../../linalg/options.js";
import { AS_LIMIT, keys } from "../../runtime/schema.js";

const MOST_FLOW_STEPS = 10_000;

const SCHEMES = [
  "auto",
  "monolithic",
  "fixedStress",
  "iterative",
  "fullyCoupled",
  "conjugateGradient",
  "explicit",
  "decoupled",
] as const;

const innerSchema = keys({
  ...solverSchema.shape,
  tolerance: z
    .number()
    .gt(0)
    .lt(1)
    .optional()
    .describe("The bound on ‖b − Ax‖/‖b‖. By default it follows the scheme and its tolerance."),
});

export const optionsSchema = keys({
  scheme: z.enum(SCHEMES).default("auto").describe("How the flow and the solid are solved together."),
  acceleration: z
    .enum(["none", "gmres", "bicgstab"])
    .optional()
    .describe("For fixedStress and fullyCoupled: a Krylov method over the sweeps, or by default none."),
  schur: z
    .enum(["mean", "none", "unconfined", "confined", "blockDiagonal", "diagonal", "adaptive", "lame"])
    .optional()
    .describe("What stands for the solid in the flow's equations: the fixed-stress term."),
  factor: z.number().positive().optional().describe("A factor on the fixed-stress term."),
  form: z
    .enum(["triangular", "diagonal"])
    .optional()
    .describe("For monolithic: the form of the block preconditioner."),
  test: z
    .enum(["unknowns", "stress", "residual", "porosity"])
    .optional()
    .describe("What the tolerance bounds in a scheme that sweeps."),
  tolerance: z.number().gt(0).lt(1).optional().describe("Ends the iteration between the flow and the solid."),
  maxIterations: z.int().min(1).optional().describe("Give up a step after this many of those iterations."),
  extrapolate: z
    .boolean()
    .optional()
    .describe("Whether a step's sweeps start from the last step's trend, as by default, or from its end."),
  flowSteps: z
    .int()
    .min(1)
    .max(MOST_FLOW_STEPS, AS_LIMIT)
    .optional()
    .describe("Steps of the flow within each step of the solid."),
  every: z.int().min(1).optional().describe("For explicit: solve the solid at every so many steps."),
  porosityChange: z
    .number()
    .positive()
    .optional()
    .describe("For explicit: solve the solid when a cell's porosity has changed by this much."),
  solid: innerSchema.optional().describe("The linear solver of the solid."),
  flow: innerSchema.optional().describe("The linear solver of the flow."),
});

/** For a physics' `options`. */
export const couplingSchema = z
  .union([z.enum(SCHEMES), optionsSchema])
  .optional()
  .describe("How the flow and the solid are solved together: a scheme's name, or its options.");

export type CouplingChoice = z.output<typeof couplingSchema>;
export type CouplingOptions = z.output<typeof optionsSchema>;
export type InnerOptions = z.output<typeof innerSchema>;
