/**
 * Reads Gmsh files of 100,000 and a million tetrahedra, text and binary, in turn with meshio. Each reading is a
 * new process, timed from opening the file, and the fastest counts. `--large` adds ten million.
 */
import { fileURLToPath } from "node:url";
import { writeGmsh } from "../src/formats/gmsh/write.js";

import { box } from "../src/mesh/box.js";
import { BOUNDARY } from "../src/mesh/groups.js";
import { cellCount, type Mesh } from "../src/mesh/mesh.js";
import { readFile, writeFiles } from "../src/node/files.js";
import { seededRandom } from "../src/runtime/random.js";
import { formatBytes, formatCount } from "../src/runtime/wording.js";
import {
  hasPythonModule,
  peakBytes,
  PYTHON,
  runForJson,
  runProcess,
  scratchPath,
} from "./support/processes.js";
import { printTable } from "./support/report.js";

interface Reading {
  seconds: number;
  cells: number;
  peak: number;
}

const THIS_FILE = fileURLToPath(import.meta.url);
const PEER = fileURLToPath(new URL("peers/mesh-reading.py", import.meta.url));
const REPEATS = 5;
/** Grid boxes along each side; a box has six tetrahedra. */
const SIDES = [26, 56, ...(process.argv.includes("--large") ? [120] : [])];

/** A cube whose points are shaken, so that coordinates take all their digits. */
function shakenCube(side: number): Mesh {
  const cube = box({ min: [0, 0, 0], max: [1, 1, 1], cells: [side, side, side], cell: "tetrahedron" });
  const random = seededRandom(1);
  const groups = new Map(cube.groups).set("solid", { cells: Int32Array.from(cube.cells.kinds.keys()) });
  groups.delete(BOUNDARY);
  return { ...cube, groups, points: cube.points.map((coordinate) => coordinate + (0.2 * random()) / side) };
}

/** With the built package, as a user would. */
async function readOnce(path: string): Promise<Reading> {
  const { readMesh } = await import(new URL("../dist/node/formats.js", import.meta.url).href);
  const start = performance.now();
  const cells = cellCount(readMesh(readFile(path), path));
  return { seconds: (performance.now() - start) / 1000, cells, peak: peakBytes() };
}

function compare(form: string, path: string): string[] {
  const runs = Array.from({ length: REPEATS }, () => [
    runForJson<Reading>(process.execPath, [...process.execArgv, THIS_FILE, "read", path]),
    runForJson<Reading>(PYTHON, [PEER, "read", path]),
  ]);
  const [ours, theirs] = [0, 1].map(
    (side) => runs.map((run) => run[side]).sort((a, b) => a.seconds - b.seconds)[0],
  );
  if (ours.cells !== theirs.cells) throw new Error(`we read ${ours.cells} cells, and meshio ${theirs.cells}`);
  return [
    form,
    formatCount(ours.cells),
    ours.seconds.toFixed(3),
    theirs.seconds.toFixed(3),
    (ours.seconds / theirs.seconds).toFixed(2),
    ((1e6 * ours.seconds) / ours.cells).toFixed(2),
    formatBytes(ours.peak),
    formatBytes(theirs.peak),
  ];
}

function main(): void {
  if (!hasPythonModule("gmsh", "python3-gmsh") || !hasPythonModule("meshio", "python3-meshio")) return;
  const rows = SIDES.flatMap((side) => {
    const stem = scratchPath(`tetrahedra-${side}`);
    writeFiles([[`${stem}.msh`, writeGmsh(shakenCube(side))]]);
    runProcess(PYTHON, [PEER, "save", `${stem}.msh`, stem]);
    return ["text", "binary"].map((form) => compare(form, `${stem}-${form}.msh`));
  });
  printTable(
    ["File", "Tetrahedra", "Ours, s", "meshio, s", "Ratio", "µs a cell", "Peak", "meshio's peak"],
    rows,
  );
}

if (process.argv[2] === "read") console.log(JSON.stringify(await readOnce(process.argv[3])));
else main();
