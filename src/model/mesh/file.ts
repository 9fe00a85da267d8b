/** `mesh.file` and `mesh.unit` */
import * as z from "zod";
import { parseUnit, requireUnits } from "../../expression/units.js";
import { readMesh } from "../../formats/read-mesh.js";
import { countKinds, type Mesh } from "../../mesh/mesh.js";
import { findUnlistedNode } from "../../mesh/unlisted-nodes.js";
import { atKey, badInput } from "../../runtime/errors.js";
import { formatPoint } from "../../runtime/wording.js";
import { LENGTH, refined, type SourceContext } from "./source.js";

export const fileSchema = z.string().min(1).describe("A mesh file, relative to the model.");

export const unitSchema = z.string().describe("The unit of the file's coordinates, such as mm or ft.");

function metresIn(unit: string): number {
  const size = parseUnit(unit);
  requireUnits(size, unit, LENGTH);
  return size.value;
}

export function namedFile(name: string, { readFile }: Pick<SourceContext, "readFile">): Uint8Array {
  const bytes = readFile(name);
  if (!bytes) throw badInput(`there is no file "${name}". Its name is taken relative to the model.`);
  return bytes;
}

/** Quadtrees and octrees are often saved so. Meshes of simplices are not, and are spared the search. */
function slitWarnings(mesh: Mesh, name: string): string[] {
  const hasOnlySimplices = [...countKinds(mesh.cells).keys()].every((kind) => kind.reference?.simplex);
  const position = hasOnlySimplices ? undefined : findUnlistedNode(mesh);
  if (!position) return [];
  return [
    `${name}: the node at ${formatPoint(position)} hangs on a cell that does not list it, so the mesh is slit there and at any others like it. To join the cells, save them as polygons or polyhedra that list their hanging nodes.`,
  ];
}

export function buildFromFile(name: string, context: SourceContext): Mesh {
  const { readFile, unit, opened } = context;
  if (opened) return opened;
  const scale = unit === undefined ? 1 : atKey(["mesh", "unit"], () => metresIn(unit));
  const mesh = readMesh(namedFile(name, context), name, readFile);
  const points = scale === 1 ? mesh.points : mesh.points.map((coordinate) => coordinate * scale);
  const warnings = [...mesh.warnings, ...slitWarnings(mesh, name)];
  return refined({ ...mesh, points, warnings }, context);
}
