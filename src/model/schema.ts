/** The schema of a model, put together from what each physics declares. */
import * as z from "zod";
import type { Physics } from "../physics/physics.js";
import { PHYSICS } from "../physics/table.js";
import { badInput } from "../runtime/errors.js";
import { keys, validate } from "../runtime/schema.js";
import { nearest } from "../runtime/wording.js";
import type { PointFunction } from "../spaces/source.js";
import { commonKeys, methodSchema, MODEL_VERSION } from "./common-keys.js";
import { type FaultEntry, faultsSchema } from "./faults.js";
import { type FlowEntry, flowSchema } from "./flow-region.js";
import { type FractureEntry, fracturesSchema } from "./fractures/schema.js";
import { type InterfaceEntry, interfacesSchema } from "./interfaces.js";
import {
  fieldKeys,
  fieldSchema,
  functionSchema,
  initialSchema,
  propertyKeys,
  typedArraySchema,
  valueSchema,
} from "./property-keys.js";
import { type SpringEntry, springsSchema } from "./springs.js";
import { type StageEntry, stagesSchema } from "./stages.js";
import { groupsSchema, pointSchema, scalarSchema } from "./values.js";
import { type WellEntry, wellsSchema } from "./wells/schema.js";
import { refuseYamlAccidents } from "./yaml-accidents.js";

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
