/** The schemas of the properties and the fields that a physics declares. */
import * as z from "zod";
import type { Physics, Property } from "../physics/physics.js";
import { keys } from "../runtime/schema.js";
import type { PointFunction } from "../spaces/source.js";
import { componentsSchema, scalarSchema } from "./values.js";

const listSchema = z.array(scalarSchema).min(1);
export const fieldSchema = keys({
  field: z.string().describe("A cell or point array of the mesh, or NAME.FIELD of a given model."),
  scale: scalarSchema.optional().describe("A factor on its values."),
  power: scalarSchema.optional().describe("Its values are raised to this power, before scale."),
});

/** What only a program can give. The JSON Schema leaves these out. */
export const functionSchema = z.custom<PointFunction>((value) => typeof value === "function");
export const typedArraySchema = z.custom<Float64Array>((value) => ArrayBuffer.isView(value));

export function valueSchema({ shape }: Pick<Property, "shape">, ...others: z.ZodType[]): z.ZodType {
  const forms = {
    scalar: [],
    vector: [listSchema, componentsSchema],
    tensor: [listSchema, z.array(listSchema).min(1)],
    stress: [listSchema],
    stiffness: [z.array(listSchema).min(1)],
  }[shape];
  return z.union([z.number(), z.string(), ...forms, ...others]);
}

export function propertyKeys(properties: Physics["materials"], ...others: z.ZodType[]): z.ZodRawShape {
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
export function fieldKeys(
  fields: Physics["fields"],
  unknownsOnly: boolean,
  ...others: z.ZodType[]
): z.ZodType {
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

export function initialSchema({ initial, fields }: Physics): z.ZodType {
  if (!initial) return fieldKeys(fields, true, functionSchema);
  return keys(
    initial((property, ...otherForms) =>
      valueSchema(property, fieldSchema, ...otherForms, functionSchema, typedArraySchema)
        .optional()
        .describe(property.description),
    ),
  );
}
