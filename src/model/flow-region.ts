/** The model's `flow` key: the cells that hold fluid, or a mesh of their own. */
import type * as z from "zod";
import type { Mesh } from "../mesh/mesh.js";
import { badInput, within } from "../runtime/errors.js";
import { keys } from "../runtime/schema.js";
import { buildMesh, type MeshContext, meshSchema } from "./mesh/index.js";
import type { CheckedModel } from "./schema.js";
import { groupsSchema } from "./values.js";

export const flowSchema = keys({
  group: groupsSchema
    .optional()
    .describe("The cells that hold fluid. In the others the pressure never changes."),
  mesh: meshSchema
    .optional()
    .describe("A mesh for the flow alone. The fluid's keys then name its groups and its arrays."),
})
  .optional()
  .describe("Where the fluid is, if not in all cells of the mesh.");

export type FlowEntry = z.output<typeof flowSchema>;

export function buildFlowMesh(model: CheckedModel, solid: Mesh, context: MeshContext): Mesh | undefined {
  const spec = model.flow?.mesh;
  if (!spec) return undefined;
  const path = ["flow", "mesh"];
  const cutting = (["faults", "interfaces"] as const).find((key) => model[key]?.length);
  if (cutting) throw badInput(`${cutting} split one mesh only. Use flow.group, or leave them out.`, path);
  const mesh = within(["flow"], () => buildMesh(spec, context));
  if (mesh.dim === solid.dim && mesh.spaceDim === solid.spaceDim) return mesh;
  throw badInput(
    `has ${mesh.dim}D cells in ${mesh.spaceDim}D, and needs ${solid.dim}D ones that fill their space, as mesh has.`,
    path,
  );
}
