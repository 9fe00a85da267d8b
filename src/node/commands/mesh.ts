import { extname, resolve } from "node:path";
import type { Command } from "commander";
import { writeGmsh } from "../../formats/gmsh/write.js";
import { readMesh } from "../../formats/read-mesh.js";
import { writeVtu } from "../../formats/vtk/write-vtu.js";
import { describeMesh } from "../../mesh/describe.js";
import { MEASURE_NAMES } from "../../mesh/geometry.js";
import { BOUNDARY, groupNamed } from "../../mesh/groups.js";
import { countKinds, type Group, type Mesh } from "../../mesh/mesh.js";
import { worstCells } from "../../mesh/quality.js";
import { describeExtent } from "../../model/positions.js";
import { badInput } from "../../runtime/errors.js";
import { formatCount, formatNumber, formatPoint, listNames } from "../../runtime/wording.js";
import { readFile, readFileIfPresent, writeFiles } from "../files.js";
import { columns, printJson, printLines, printWarnings } from "../terminal.js";

const WRITERS = new Map<string, (mesh: Mesh) => Uint8Array>([
  [".vtu", (mesh) => writeVtu(mesh, { groups: true })],
  [".msh", writeGmsh],
]);

const WORST_CELLS = 5;

function writerFor(out: string, input: string): (mesh: Mesh) => Uint8Array {
  const write = WRITERS.get(extname(out).toLowerCase());
  if (!write)
    throw badInput(`cannot write ${out}: its extension must be ${[...WRITERS.keys()].join(" or ")}.`);
  if (resolve(out) === resolve(input)) throw badInput(`--out would overwrite ${input}. Choose another name.`);
  return write;
}

/** `12 cells, 1 point` */
function describeGroup({ cells, faces, edges, points }: Group): string {
  const counts = { cell: cells, face: faces?.kinds, edge: edges?.kinds, point: points };
  return Object.entries(counts)
    .flatMap(([noun, list]) =>
      list ? `${formatCount(list.length)} ${noun}${list.length === 1 ? "" : "s"}` : [],
    )
    .join(", ");
}

function meshLines(mesh: Mesh): string[] {
  const { dim, points, cells, measure } = describeMesh(mesh);
  const kinds = [...countKinds(mesh.cells)].map(([kind, count]) => `${kind.name} ${formatCount(count)}`);
  const overview = [
    ["dimension", dim === mesh.spaceDim ? String(dim) : `${dim}, in ${mesh.spaceDim}D space`],
    ["points", formatCount(points)],
    ["cells", `${formatCount(cells)} (${kinds.join(", ")})`],
    [MEASURE_NAMES[dim], formatNumber(measure, 10)],
    ["extent", describeExtent(mesh)],
    ...(mesh.cellData.size ? [["cell data", listNames(mesh.cellData.keys())]] : []),
    ...(mesh.pointData.size ? [["point data", listNames(mesh.pointData.keys())]] : []),
  ];
  // A summary leaves out the labels of a VTK file, but whoever writes a model needs them.
  const names = new Set([...mesh.groups.keys(), BOUNDARY]);
  const groups = [...names].map((name) => [`  ${name}`, describeGroup(groupNamed(mesh, name))]);
  const worst = worstCells(mesh, WORST_CELLS).map(({ cell, kind, quality, position }) => [
    `  cell ${cell}`,
    formatNumber(quality, 3),
    `${kind} at ${formatPoint(position)}`,
  ]);
  const lines = [
    ...columns(overview),
    "",
    "groups",
    ...columns(groups),
    "",
    "worst cells (quality 1 is regular, 0 flat)",
    ...columns(worst),
  ];
  // A name from a file must not steer the terminal.
  return lines.map((line) => line.replace(/\p{Cc}/gu, "?"));
}

function describeOrConvert(path: string, { out, json }: { out?: string; json?: boolean }): void {
  const write = out === undefined ? undefined : writerFor(out, path);
  const mesh = readMesh(readFile(path), path, readFileIfPresent);
  printWarnings(mesh.warnings);
  if (write) writeFiles([[out!, write(mesh)]]);
  if (json) printJson(describeMesh(mesh));
  else printLines([...meshLines(mesh), ...(write ? ["", `written to ${out}`] : [])]);
}

export function addMeshCommand(program: Command): void {
  program
    .command("mesh")
    .description("describe a mesh file, or convert it")
    .argument("<file>")
    .option("--out <file>", "write the mesh as .vtu or as Gmsh's .msh")
    .option("--json", "print one JSON value and nothing else")
    .action(describeOrConvert);
}
