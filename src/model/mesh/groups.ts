/** `mesh.groups` */
import * as z from "zod";
import type { Scope } from "../../expression/compile.js";
import { cellCentroids } from "../../mesh/geometry.js";
import { BOUNDARY, flaggedIndices, markedEntities } from "../../mesh/groups.js";
import { type CellSet, type Group, type Mesh, pointCount } from "../../mesh/mesh.js";
import { type Communicator, holdsOnAnyRank, singleProcess } from "../../runtime/communicator.js";
import { badInput, type KeyPath } from "../../runtime/errors.js";
import { keys } from "../../runtime/schema.js";
import { describeExtent } from "../positions.js";
import { nameSchema, PLAIN, readFunction } from "./source.js";

const condition = (description: string): z.ZodOptional<z.ZodString> =>
  z.string().optional().describe(description);

const groupSchema = keys({
  cells: condition("Chooses the cells whose centroid satisfies this condition."),
  faces: condition("Chooses the faces, inner ones too, whose vertices all satisfy this condition."),
  edges: condition("Chooses the edges of a 3D mesh whose two ends satisfy this condition."),
  points: condition("Chooses the points that satisfy this condition."),
});

export const groupsSchema = z
  .record(nameSchema, groupSchema)
  .describe("New groups by name, chosen by position on the finished mesh.");

type Part = Exclude<keyof Group, "unlisted">;

class Chooser {
  private centroids?: Float64Array;

  constructor(
    private readonly mesh: Mesh,
    private readonly scope: Scope,
    private readonly communicator: Communicator,
  ) {}

  group(spec: z.output<typeof groupSchema>, path: KeyPath): Group {
    const parts = (Object.keys(spec) as Part[]).filter((part) => spec[part] !== undefined);
    if (parts.length === 0) throw badInput("give a condition for cells, faces, edges or points.", path);
    if (spec.edges !== undefined && this.mesh.dim < 3) {
      const message = `only a 3D mesh has edges. The sides of a ${this.mesh.dim}D mesh's cells are its faces.`;
      throw badInput(message, [...path, "edges"]);
    }
    return Object.fromEntries(parts.map((part) => [part, this.choose(part, spec[part]!, [...path, part])]));
  }

  private choose(part: Part, text: string, path: KeyPath): Int32Array | CellSet {
    const { mesh } = this;
    const places = part === "cells" ? (this.centroids ??= cellCentroids(mesh)) : mesh.points;
    const values = readFunction(this.scope, text, PLAIN, path)(places, mesh.spaceDim);
    const marked = new Uint8Array(values.length);
    for (let i = 0; i < values.length; i++) marked[i] = values[i] === 0 ? 0 : 1;
    if (part === "points") this.unmarkUnusedPoints(marked);
    const chosen =
      part === "cells" || part === "points" ? flaggedIndices(marked) : markedEntities(mesh, part, marked);
    if (holdsOnAnyRank(this.communicator, ("kinds" in chosen ? chosen.kinds : chosen).length > 0))
      return chosen;
    const hint = text.includes("==") ? " Round-off defeats ==: write abs(x - 1) < 1e-9 for x == 1." : "";
    throw badInput(
      `"${text}" chooses no ${part}. The mesh reaches from ${describeExtent(mesh)}.${hint}`,
      path,
    );
  }

  private unmarkUnusedPoints(marked: Uint8Array): void {
    const used = new Uint8Array(pointCount(this.mesh));
    for (const node of this.mesh.cells.nodes) used[node] = 1;
    for (let point = 0; point < used.length; point++) marked[point] &= used[point];
  }
}

export function addGroups(
  mesh: Mesh,
  specs: z.output<typeof groupsSchema>,
  scope: Scope,
  communicator = singleProcess,
): Mesh {
  const chooser = new Chooser(mesh, scope, communicator);
  const groups = new Map(mesh.groups);
  for (const [name, spec] of Object.entries(specs)) {
    const path = ["mesh", "groups", name];
    if (name === BOUNDARY || groups.has(name)) {
      throw badInput(`the mesh already has a group "${name}". Give this one another name.`, path);
    }
    groups.set(name, chooser.group(spec, path));
  }
  return { ...mesh, groups };
}
