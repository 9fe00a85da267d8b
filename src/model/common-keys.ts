/** The keys that the models of every physics take. */
import * as z from "zod";
import { solverSchema } from "../linalg/options.js";
import { HIGHEST_ORDER } from "../mesh/kinds.js";
import { AS_LIMIT, keys } from "../runtime/schema.js";
import { impositionOptions } from "../spaces/imposition.js";
import { WARPED_FACES } from "../spaces/virtual/layouts.js";
import { PROJECTORS } from "../spaces/virtual/polytopes.js";
import { adaptSchema } from "./adapt/options.js";
import { givenSchema } from "./given.js";
import { meshSchema } from "./mesh/index.js";
import { timeSchema } from "./time.js";
import { pointSchema, scalarSchema } from "./values.js";

export const MODEL_VERSION = 1;

const MOST_LINE_SAMPLES = 100_000;

const methodKeys = {
  type: z
    .enum(["fem", "vem"])
    .optional()
    .describe("Finite or virtual elements; virtual ones if the mesh has polygons or polyhedra."),
  order: z
    .int()
    .min(1)
    .max(HIGHEST_ORDER)
    .optional()
    .describe("The elements' polynomial order; that of the mesh if left out."),
  serendipity: z
    .boolean()
    .optional()
    .describe("At order 2, use nodes on corners and edges only, as a mesh of such cells does."),
  projector: z
    .enum(PROJECTORS)
    .optional()
    .describe("For virtual elements of order 1: which mean of a function its projection keeps."),
  warpedFaces: z
    .enum(WARPED_FACES)
    .optional()
    .describe(
      "For virtual elements in 3D: a face of four corners is a fan about its centre, or is cut on a diagonal.",
    ),
  ordering: z
    .enum(["locality", "input"])
    .default("locality")
    .describe(
      "Number the unknowns along a space-filling curve, for speed, or as the mesh's points are. The iterations with incomplete factors depend on it.",
    ),
  ...impositionOptions,
  load: z
    .enum(["quadrature", "interpolated", "lumped"])
    .default("quadrature")
    .describe(
      "Sources and boundary loads are read at quadrature points, or at the nodes: then their interpolant is integrated, or each node gets its value times the integral of its basis function.",
    ),
  coefficients: z
    .enum(["quadrature", "interpolated"])
    .default("quadrature")
    .describe("The same for the values that go into the matrix."),
};

export function methodSchema(own?: z.ZodRawShape): z.ZodPrefault<z.ZodObject<typeof methodKeys>> {
  return keys({ ...methodKeys, ...own } as typeof methodKeys)
    .prefault({})
    .describe("The discretisation.");
}

export const commonKeys = {
  $schema: z.string().optional().describe("Where an editor finds this schema."),
  version: z.literal(MODEL_VERSION).optional().describe("The version of the model format."),
  title: z.string().optional().describe("A name for reports and galleries."),
  description: z.string().optional().describe("What the model is about."),
  parameters: z.record(z.string(), scalarSchema).default({}).describe("Names that every expression may use."),
  mesh: meshSchema,
  method: methodSchema({}),
  given: givenSchema,
  time: timeSchema.optional(),
  adapt: adaptSchema.optional(),
  solver: solverSchema.prefault({}).describe("The linear solver."),
  output: keys({
    probes: z
      .record(z.string(), pointSchema)
      .default({})
      .describe("Named points at which every field is reported, at every time."),
    lines: z
      .record(
        z.string(),
        keys({
          from: pointSchema.describe("The first sample's position."),
          to: pointSchema.describe("The last one's."),
          samples: z
            .int()
            .min(2)
            .max(MOST_LINE_SAMPLES, AS_LIMIT)
            .default(101)
            .describe("How many there are, evenly spaced."),
        }),
      )
      .default({})
      .describe("Named segments along which every field is sampled at the final time."),
    condition: z
      .boolean()
      .default(false)
      .describe(
        "Estimate the 2-norm condition number of the last matrix, without its prescribed unknowns, by the power method. That costs some dozens of solves.",
      ),
    every: z.int().min(1).default(1).describe("Keep the fields of every so many steps, and of the last."),
  })
    .prefault({})
    .describe("What to report beside the fields."),
};
