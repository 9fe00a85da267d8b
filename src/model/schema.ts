/** The schema of a model, put together from what each physics declares. */
import * as z from "zod";
import { solverSchema } from "../linalg/options.js";
import { HIGHEST_ORDER } from "../mesh/kinds.js";
import type { Physics, Property } from "../physics/physics.js";
import { PHYSICS } from "../physics/table.js";
import { badInput } from "../runtime/errors.js";
import { AS_LIMIT, keys, validate } from "../runtime/schema.js";
import { nearest } from "../runtime/wording.js";
import { impositionOptions } from "../spaces/imposition.js";
import type { PointFunction } from "../spaces/source.js";
import { WARPED_FACES } from "../spaces/virtual/layouts.js";
import { PROJECTORS } from "../spaces/virtual/polytopes.js";
import { adaptSchema } from "./adapt/options.js";
import { type FaultEntry, faultsSchema } from "./faults.js";
import { type FlowEntry, flowSchema } from "./flow-region.js";
import { type FractureEntry, fracturesSchema } from "./fractures/schema.js";
import { givenSchema } from "./given.js";
import { type InterfaceEntry, interfacesSchema } from "./interfaces.js";
import { meshSchema } from "./mesh/index.js";
import { type SpringEntry, springsSchema } from "./springs.js";
import { type StageEntry, stagesSchema } from "./stages.js";
import { timeSchema } from "./time.js";
import { componentsSchema, groupsSchema, pointSchema, scalarSchema } from "./values.js";
import { type WellEntry, wellsSchema } from "./wells/schema.js";
import { refuseYamlAccidents } from "./yaml-accidents.js";

export const MODEL_VERSION = 1;

type Scalar = z.output<typeof scalarSchema>;

/** Any value of a material or of a boundary. */
export type Value =
  | Scalar
  | Scalar[]
  | Scalar[][]
  | { x?: Scalar; y?: Scalar; z?: Scalar }
  | { field: string; scale?: Scalar; power?: Scalar }
  | PointFunction
  | Float64Array
  | Float32Array
  | Int32Array;

/** An entry of `materials` or of `boundaries`. */
export type Entry = { group?: Scalar | Scalar[] } & { [key: string]: Value | undefined };

const listSchema = z.array(scalarSchema).min(1);
const fieldSchema = keys({
  field: z.string().describe("A cell or point array of the mesh, or NAME.FIELD of a given model."),
  scale: scalarSchema.optional().describe("A factor on its values."),
  power: scalarSchema.optional().describe("Its values are raised to this power, before scale."),
});

/** What only a program can give. The JSON Schema leaves these out. */
const functionSchema = z.custom<PointFunction>((value) => typeof value === "function");
const typedArraySchema = z.custom<Float64Array>((value) => ArrayBuffer.isView(value));

function valueSchema({ shape }: Pick<Property, "shape">, ...others: z.ZodType[]): z.ZodType {
  const forms = {
    scalar: [],
    vector: [listSchema, componentsSchema],
    tensor: [listSchema, z.array(listSchema).min(1)],
    stress: [listSchema],
    stiffness: [z.array(listSchema).min(1)],
  }[shape];
  return z.union([z.number(), z.string(), ...forms, ...others]);
}

function propertyKeys(properties: Physics["materials"], ...others: z.ZodType[]): z.ZodRawShape {
  const shape: Record<string, z.ZodType> = {};
  const nested: Record<string, typeof shape> = {};
  for (const [name, property] of Object.entries(properties)) {
    const [key, inner] = name.split(".");
    const fallback = property.default === undefined ? "" : ` Default: ${property.default}.`;
    const value = property.choices ? z.enum(property.choices) : valueSchema(property, ...others);
    const owner = inner ? (nested[key] ??= {}) : shape;
    owner[inner ?? key] = value.optional().describe(property.description + fallback);
  }
  for (const [key, inner] of Object.entries(nested))
    shape[key] = keys(inner)
      .optional()
      .describe("A law. Later entries override each of its keys on its own.");
  return shape;
}

/** Where the model names the fields, their names are checked when it runs. */
function fieldKeys(fields: Physics["fields"], unknownsOnly: boolean, ...others: z.ZodType[]): z.ZodType {
  if (typeof fields === "function") return z.record(z.string(), valueSchema({ shape: "vector" }, ...others));
  const entries = fields
    .filter(({ isUnknown }) => isUnknown || !unknownsOnly)
    .map(({ name, shape }) => [
      name,
      valueSchema({ shape: shape === "scalar" ? shape : "vector" }, ...others)
        .optional()
        .describe(`The field ${name}.`),
    ]);
  return keys(Object.fromEntries(entries));
}

function initialSchema({ initial, fields }: Physics): z.ZodType {
  if (!initial) return fieldKeys(fields, true, functionSchema);
  return keys(
    initial((property, ...otherForms) =>
      valueSchema(property, fieldSchema, ...otherForms, functionSchema, typedArraySchema)
        .optional()
        .describe(property.description),
    ),
  );
}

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

function methodSchema(own?: z.ZodRawShape): z.ZodPrefault<z.ZodObject<typeof methodKeys>> {
  return keys({ ...methodKeys, ...own } as typeof methodKeys)
    .prefault({})
    .describe("The discretisation.");
}

const commonKeys = {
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

function schemaOf(physics: Physics): z.ZodObject {
  const { name, description, options, methodOptions, selectors, materials, boundaries, pointLoad, fields } =
    physics;
  const materialSchema = keys({
    group: groupsSchema.optional().describe("Groups of cells; all cells if left out."),
    ...selectors,
    ...propertyKeys(materials, fieldSchema, functionSchema, typedArraySchema),
  });
  const boundarySchema = keys({
    group: groupsSchema.describe("Where the condition holds."),
    ...selectors,
    ...propertyKeys(boundaries, functionSchema),
  });
  return keys({
    physics: z.literal(name).describe(description),
    ...options,
    ...commonKeys,
    method: methodSchema(methodOptions),
    materials: z
      .array(materialSchema)
      .default([])
      .describe("Later entries override earlier ones, key by key."),
    boundaries: z
      .array(boundarySchema)
      .default([])
      .describe("Loads add up; of two prescribed values at a node, the later wins."),
    ...(pointLoad && {
      loads: z
        .array(
          keys({
            at: pointSchema.describe("The position, which need not be a node."),
            ...selectors,
            [pointLoad.key]: valueSchema(pointLoad).describe(pointLoad.description),
          }),
        )
        .optional()
        .describe("Loads concentrated at points."),
    }),
    ...(physics.takesTies && { springs: springsSchema, interfaces: interfacesSchema }),
    ...(physics.takesStages && { stages: stagesSchema }),
    ...(physics.flowKeys && { flow: flowSchema }),
    ...(physics.takesFaults && { faults: faultsSchema }),
    ...(physics.wells && { wells: wellsSchema(physics.wells.controls) }),
    ...(physics.takesFractures && { fractures: fracturesSchema }),
    initial: initialSchema(physics).optional().describe("The state at t = 0; zero if left out."),
    exact: fieldKeys(fields, false)
      .optional()
      .describe("A known solution, against which the summary gives error norms."),
  });
}

const schemas = new Map<string | undefined, z.ZodType>();

/** With the name of a physics, for its models alone, which takes less time to set up. */
export function modelSchema(name?: unknown): z.ZodType {
  const named = PHYSICS.find((physics) => physics.name === name);
  if (!schemas.has(named?.name)) {
    const [first, ...rest] = (named ? [named] : PHYSICS).map(schemaOf);
    schemas.set(named?.name, z.discriminatedUnion("physics", [first, ...rest]));
  }
  return schemas.get(named?.name)!;
}

interface PhysicsKeys {
  physics: string;
  materials: Entry[];
  boundaries: Entry[];
  loads?: ({ at: Scalar[] } & Entry)[];
  springs?: SpringEntry[];
  interfaces?: InterfaceEntry[];
  faults?: FaultEntry[];
  stages?: StageEntry[];
  fractures?: FractureEntry[];
  flow?: FlowEntry;
  wells?: Record<string, WellEntry>;
  initial?: Record<string, Value>;
  exact?: Record<string, Value>;
}

/** The object that a model file holds. Keys that belong to one physics, such as `plane`, are checked when it runs. */
export type Model = Omit<z.input<z.ZodObject<typeof commonKeys>>, "method"> & {
  method?: z.input<typeof commonKeys.method> & Record<string, unknown>;
} & Partial<Omit<PhysicsKeys, "materials" | "flow" | "fractures" | "faults" | "stages">> & {
    physics: string;
    /** A key may hold further ones, as `plasticity` does. */
    materials?: Record<string, Value | Record<string, Value> | undefined>[];
    faults?: z.input<typeof faultsSchema>;
    stages?: z.input<typeof stagesSchema>;
    flow?: z.input<typeof flowSchema>;
    fractures?: z.input<typeof fracturesSchema>;
    [key: string]: unknown;
  };

/** A model that takes its mesh, fluids, wells and times from a deck. Its other keys add to those. */
export interface DeckModel {
  deck: string;
  [key: string]: unknown;
}

/** A model that has passed the schema, with its defaults filled in. */
export type CheckedModel = z.output<z.ZodObject<typeof commonKeys>> & PhysicsKeys & Record<string, unknown>;

export function checkModel(model: unknown): CheckedModel {
  if (typeof model !== "object" || model === null || Array.isArray(model)) {
    throw badInput("a model is a set of keys such as physics, mesh, materials and boundaries.");
  }
  const { version } = model as { version?: unknown };
  if (typeof version === "number" && version > MODEL_VERSION) {
    throw badInput(
      `this model has version ${version}, and this program reads up to ${MODEL_VERSION}. Update porolith.`,
      ["version"],
    );
  }
  refuseYamlAccidents(model);
  if (!("physics" in model)) {
    const misspelt = Object.keys(model).find((key) => nearest(key, ["physics"]));
    if (misspelt) throw badInput(`unknown key "${misspelt}". Did you mean "physics"?`, [misspelt]);
  }
  const { physics, stages } = model as { physics?: unknown; stages?: unknown };
  if (stages !== undefined && PHYSICS.some(({ name, takesStages }) => name === physics && !takesStages))
    throw badInput(
      `are for a physics with a solid, and ${String(physics)} has none. Use elasticity, poroelasticity or multiphase.`,
      ["stages"],
    );
  return validate(modelSchema(physics), model) as CheckedModel;
}
