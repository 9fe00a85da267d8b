/** A model's `interfaces`. They are found before the space is made, since inner ones split the mesh. */
import * as z from "zod";
import { cellPosition } from "../mesh/geometry.js";
import { cellNodes, type Mesh } from "../mesh/mesh.js";
import { cellsAcross, splitFaces } from "../mesh/split.js";
import type { CellEntities } from "../mesh/topology.js";
import { notNegative } from "../physics/checks.js";
import { elasticTie, type Tie } from "../physics/ties.js";
import { atKey, badInput, type KeyPath } from "../runtime/errors.js";
import { keys } from "../runtime/schema.js";
import { formatPoint } from "../runtime/wording.js";
import { Coefficient } from "../spaces/coefficient.js";
import { type FaceBlock, faceBlocks, locateInMesh, nearestNode } from "../spaces/regions.js";
import { type Block, nodePosition, ownNodes, type Space } from "../spaces/space.js";
import { partOf, place } from "./setting.js";
import { layerOf, type ValueContext } from "./sources.js";
import { groupsSchema, scalarSchema } from "./values.js";

export const lumpedSchema = z
  .boolean()
  .optional()
  .describe("Share the stiffness out to the nodes, instead of integrating it consistently.");

const interfaceSchema = keys({
  group: groupsSchema.describe(
    "Faces: those on the boundary are tied to the ground, and inner ones are split.",
  ),
  normalStiffness: scalarSchema.describe("The normal traction for a unit of opening."),
  shearStiffness: scalarSchema.describe("The shear traction for a unit of slip."),
  lumped: lumpedSchema,
});

export const interfacesSchema = z.array(interfaceSchema).optional().describe("Thin elastic layers on faces.");

export type InterfaceEntry = z.output<typeof interfaceSchema>;

/** One group of one entry of `interfaces` or `faults`. Cells keep their numbers when the mesh is split. */
export interface Seam<Entry = unknown> {
  readonly entry: Entry;
  readonly path: KeyPath;
  readonly name: string;
  readonly faces: CellEntities;
  readonly across: Int32Array;
}

export function findSeams<Entry extends Pick<InterfaceEntry, "group">>(
  mesh: Mesh,
  list: string,
  entries: Entry[],
  need: string,
): Seam<Entry>[] {
  return place(mesh, list, entries).flatMap(({ entry, path, groups }) =>
    groups.map((named) => {
      const given = partOf(mesh, named, "faces", need);
      const faces = atKey(named.path, () => locateInMesh(mesh, "faces", given));
      return { entry, path, name: named.name, faces, across: cellsAcross(mesh, faces) };
    }),
  );
}

/** The mesh, split along the inner faces of some seams. */
export function openSeams(mesh: Mesh, seams: readonly Seam[]): Pick<ValueContext, "mesh" | "pointSources"> {
  if (seams.length === 0) return { mesh, pointSources: undefined };
  const split = splitFaces(
    mesh,
    seams.map(({ faces }) => faces),
  );
  return { mesh: split.mesh, pointSources: split.sources };
}

function canOpen(block: Block): boolean {
  const side = ownNodes(block);
  return block.nodes.view.some((node, i, all) => i % (2 * side) < side && node !== all[i + side]);
}

function facesWhere({ faces, across }: Seam, isInner: boolean): CellEntities {
  return {
    cells: faces.cells.filter((_, i) => across[i] >= 0 === isInner),
    local: faces.local.filter((_, i) => across[i] >= 0 === isInner),
  };
}

/** The inner faces, with the nodes of both sides. */
export function innerBlocks(space: Space, seam: Seam, taken: Set<number>): FaceBlock[] {
  const beyond = seam.across.filter((cell) => cell >= 0);
  const twin = (face: number, node: number): number => {
    const candidates = cellNodes((space.virtual ?? space.mesh).cells, beyond[face]).map(
      (point) => space.nodeOfPoint[point],
    );
    return nearestNode(space, nodePosition(space, node), candidates).node;
  };
  const inner = faceBlocks(space, facesWhere(seam, true), taken, twin);
  if (inner.length > 0 && !inner.some(canOpen)) {
    throw badInput(
      `"${seam.name}", near ${formatPoint(cellPosition(space.input, beyond[0]))}, cannot open: all its vertices lie on its rim inside the body. Refine the mesh there.`,
      [...seam.path, "group"],
    );
  }
  return inner;
}

export function interfaceTies(
  space: Space,
  context: ValueContext,
  interfaces: Seam<InterfaceEntry>[],
): Tie[] {
  // A face that is in two groups of one entry counts once.
  const taken = new Map(interfaces.map(({ entry }) => [entry, new Set<number>()]));
  return interfaces.map((found) => {
    const { entry, path, name } = found;
    const [along, across] = (["normalStiffness", "shearStiffness"] as const).map((key) => {
      const layer = layerOf(context, entry[key], { shape: "scalar", units: ["Pa/m"] }, [...path, key]);
      return new Coefficient([layer], { check: notNegative() });
    });
    const own = taken.get(entry)!;
    const blocks = [...faceBlocks(space, facesWhere(found, false), own), ...innerBlocks(space, found, own)];
    return elasticTie(space, name, blocks, { along, across, lumped: entry.lumped });
  });
}
