/** The model's `wells` key. */
import * as z from "zod";
import { keys } from "../../runtime/schema.js";
import { groupsSchema, pointSchema, scalarSchema } from "../values.js";

export const CONTROL_KEYS = {
  rate: scalarSchema.optional().describe("The volume in a unit of time, positive into the ground."),
  bottomHolePressure: scalarSchema
    .optional()
    .describe("The pressure at the datum. Beside a rate, whichever gives less flow rules."),
  shut: z.boolean().optional().describe("Nothing flows, not even between the well's cells."),
  factors: z
    .array(z.number().min(0))
    .optional()
    .describe("A factor on the index of each of the listed cells; 0 closes it."),
};

const boreKeys = {
  radius: scalarSchema.optional().describe("The radius of the bore."),
  skin: scalarSchema.optional().describe("Damage near the bore if positive, stimulation if negative."),
};

const cellSchema = z.union([z.int().min(0), z.array(z.int().min(1)).length(3)]);

const listedSchema = keys({
  cell: cellSchema.describe("Its number in the mesh, from 0, or I, J and K of a grid, from 1."),
  index: scalarSchema.optional().describe("The well index, in place of Peaceman's."),
  direction: z.enum(["x", "y", "z"]).optional().describe("Along which the well runs; z if left out."),
  ...boreKeys,
});

const changeKeys = { from: scalarSchema.describe("The time of the change."), ...CONTROL_KEYS };

const wellKeys = {
  at: pointSchema.optional().describe("x and y of a well along z, which is open in every cell."),
  path: z.array(pointSchema).min(2).optional().describe("Points along the open part of the well."),
  cells: z
    .array(z.union([...cellSchema.options, listedSchema]))
    .optional()
    .describe("The cells in which it is open."),
  group: groupsSchema.optional().describe("It is open only in these groups of cells."),
  ...boreKeys,
  datum: scalarSchema
    .optional()
    .describe("The last coordinate at which its pressure holds; that of its first cell if left out."),
  ...CONTROL_KEYS,
};

export type WellEntry = z.output<z.ZodObject<typeof wellKeys>> & {
  schedule?: (z.output<z.ZodObject<typeof changeKeys>> & Record<string, unknown>)[];
} & Record<string, unknown>;
export type ListedCell = z.output<typeof listedSchema>;

/** `controls` are a physics's own keys of a well and of its schedule. */
export function wellsSchema(controls: z.ZodRawShape = {}): z.ZodType {
  const schedule = z
    .array(keys({ ...changeKeys, ...controls }))
    .optional()
    .describe("Each entry replaces all the controls from its time on.");
  return z
    .record(z.string(), keys({ ...wellKeys, ...controls, schedule }))
    .optional()
    .describe("Wells, by name.");
}
