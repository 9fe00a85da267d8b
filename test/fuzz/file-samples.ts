/** Sound files of every format. A sample is its files by name, of which the first is the one to open. */
import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { writeGmsh, writeVtu } from "../../src/formats/index.js";
import { box } from "../../src/mesh/box.js";
import { elevate } from "../../src/mesh/elevate.js";
import { voronoi } from "../../src/mesh/generate/voronoi.js";
import { binaryGmsh, binaryMedit } from "../formats/binary-samples.js";
import { BLOCKS, FAULTED } from "../formats/eclipse/samples.js";
import { SAMPLES } from "../formats/samples.js";
import * as vtk from "../formats/vtk/samples.js";
import { corpus, readCorpus } from "../support/corpus.js";
import { SECOND_FAMILY, smallDeck } from "../support/decks.js";
import { pythonWith, runPython } from "../support/python.js";

const LARGEST_PUBLIC_FILE = 8000;

function publicFiles(pattern) {
  const isSmall = (name) => statSync(join(corpus, name)).size <= LARGEST_PUBLIC_FILE;
  const names = corpus ? readdirSync(corpus, { recursive: true }).filter((name) => pattern.test(name)) : [];
  return names
    .sort()
    .filter(isSmall)
    .map((name) => ({ [name]: readCorpus(name) }));
}

/** Every encoding and compressor, where VTK is installed. */
function writtenByVtk() {
  const python = pythonWith("vtkmodules");
  if (!python) return [];
  const mesh = vtk.cubeAndPolyhedron();
  const data = new Map([["a", { components: 3, values: mesh.points }]]);
  const seed = { "seed.vtu": writeVtu({ ...mesh, pointData: data }) };
  const { files } = runPython(python, resolve("test/formats/vtk/write_with_vtk.py"), seed);
  const isWanted = (name) => /^six|^same-(raw-.-1-32|base64-.-0-64|inline-1|True|False)/.test(name);
  return Object.keys(files)
    .sort()
    .filter(isWanted)
    .map((name) => ({ [name]: files[name] }));
}

const GRID_EDITS = `EQUALS
PORO 0.2 1 2 4* /
MULTNUM 2 /
/
BOX
1 2 1 1 1 2 /
NTG
4*0.5 /
ENDBOX
ACTNUM
0 11*1 /
MULTIREG
PORO 2 2 M /
/
MAPAXES
0 1 0 0 1 0 /
FAULTS
F 1 1 1 1 1 2 X /
/
`;

const GENERATED = `*NODE
1, 0, 0
4, 3, 0
21, 0, 2
24, 3, 2
*NGEN, NSET=LOW
1, 4, 1
*NGEN, NSET=HIGH
21, 24, 1
*NFILL, NSET=ALL
LOW, HIGH, 2, 10
*INCLUDE, INPUT=cells.inp
`;

function generatedMeshes() {
  const cubes = (cell) => box({ min: [0, 0, 0], max: [2, 1, 1], cells: [2, 1, 1], cell });
  const plane = box({ min: [0, 0], max: [1, 1], cells: [2, 2], cell: "triangle" });
  const polytopes = [2, 3].map((dim) =>
    voronoi({ min: Array(dim).fill(0), max: Array(dim).fill(1), cells: 4 }),
  );
  return [
    ...[cubes("tetrahedron"), cubes("hexahedron"), elevate(plane, 2)].map((mesh) => ({
      "a.msh": writeGmsh(mesh),
    })),
    ...[...polytopes, vtk.cubeAndPolyhedron()].map((mesh) => ({ "a.vtu": writeVtu(mesh, { groups: true }) })),
  ];
}

export function meshSamples(isLong) {
  const pieces = `<VTKFile><PUnstructuredGrid><Piece Source="a.vtu"/><Piece Source="b.vtu"/></PUnstructuredGrid></VTKFile>`;
  const texts = [vtk.LEGACY, vtk.NEW_POLYHEDRA, vtk.vtu(vtk.LOWER + vtk.UPPER), `${vtk.IMAGE}3 2 2`];
  return [
    ...Object.values(SAMPLES).map(({ files }) => files),
    ...[4.1, 2.2].map((version) => ({ "a.msh": binaryGmsh({ littleEndian: true, sizeBytes: 8, version }) })),
    { "a.msh": binaryGmsh({ littleEndian: false, sizeBytes: 4 }) },
    ...[2, 4].map((version) => ({ "a.meshb": binaryMedit({ littleEndian: true, version }) })),
    ...[...texts, vtk.compressed([1, 72, 0])].map((text) => ({ "a.vtk": text })),
    { "all.pvtu": pieces, "a.vtu": vtk.vtu(vtk.LOWER), "b.vtu": vtk.vtu(vtk.UPPER) },
    ...[FAULTED, BLOCKS + GRID_EDITS].map((text) => ({ "a.grdecl": text })),
    {
      "a.inp": GENERATED,
      "cells.inp": "*ELEMENT, TYPE=CPS4\n1, 1, 2, 12, 11\n*ELGEN, ELSET=E\n1, 3, 1, 1, 2, 10, 3\n",
    },
    ...generatedMeshes(),
    ...(isLong ? [...publicFiles(/\.(msh|vt[uk]|inp|mesh|off|typ2|grdecl)$/), ...writtenByVtk()] : []),
  ];
}

const BUSY_SCHEDULE = `GRUPTREE
 G FIELD /
/
DRSDT
 0 /
TSTEP
 5 /
WELOPEN
 INJ SHUT /
/
WELTARG
 PROD ORAT 1000 /
/
WEFAC
 PROD 0.9 /
/
DATES
 1 APR 2020 /
/
WCONHIST
 PROD OPEN ORAT 900 10 700 /
/
TSTEP
 3 /`;

export function deckSamples() {
  const schedule = "TSTEP\n 2*10 /";
  const faults =
    "FAULTS\n F 2 2 1 4 1 3 X /\n/\nMULTFLT\n F 0.1 /\n/\nNNC\n 1 1 1 5 4 3 0.5 /\n/\nMINPV\n 1 /\nPINCH\n 0.1 /";
  const changes = [
    {},
    { curves: SECOND_FAMILY, grid: faults, edit: "MULTIPLY\n TRANX 2 /\n PORV 1.5 1 1 1 1 1 1 /\n/" },
    {
      regions: "FIPNUM\n 20*1 40*2 /\nSATNUM\n 60*1 /",
      summary: "RPR\n/\nGOPR\n/\nWWCT\n PROD /",
      schedule: BUSY_SCHEDULE,
    },
    { solution: "PRESSURE\n 60*3500 /\nSWAT\n 60*0.25 /\nSGAS\n 60*0 /\nRS\n 60*0.7 /" },
  ];
  return [
    ...changes.map((change) => ({ "A.DATA": smallDeck({ schedule, ...change }) })),
    { "A.DATA": smallDeck({ schedule: "INCLUDE\n 'B.INC' /" }), "B.INC": schedule },
  ];
}

export function matrixSamples(isLong) {
  const file = (text) => ({ "a.mtx": `%%MatrixMarket ${text.replaceAll("; ", "\n")}\n` });
  const own = [
    "matrix coordinate real general; % a comment; 3 3 6; 1 1 4; 2 2 5.5; 3 3 6e0; 1 2 -1; 3 1 2; 2 3 1",
    "matrix coordinate real symmetric; 4 4 7; 1 1 2; 2 1 -1; 2 2 2; 3 2 -1; 3 3 2; 4 3 -1; 4 4 2",
    "matrix coordinate pattern general; 2 2 3; 1 1; 2 1; 2 2",
    "matrix coordinate integer skew-symmetric; 2 2 1; 2 1 3",
    "matrix array real general; 2 2; 1; 2; 3; 4",
    "matrix array integer symmetric; 2 2; 1; 2; 3",
    "vector coordinate real general; 3 1; 2 5",
  ];
  return [...own.map(file), ...(isLong ? publicFiles(/\.mtx$/) : [])];
}

/** With the number of dimensions. */
export const FRACTURE_SAMPLES = [
  [2, "FID,START_X,START_Y,END_X,END_Y\n1,0.05,0.4,0.9,0.7\n2,0.5,0,0.5,1\n3,0.25,0.25,1,0.25\n"],
  [2, "# two joints\n0;0,5;1;0,5\n0,1;0,1;0,8;0,9\n"],
  [3, "0,0,0,1,1,1\n0.5,0,0,0.5,1,0,0.5,1,1,0.5,0,1\n0,0.3,0.1,1,0.3,0.1,0.6,0.8,0.9\n"],
];
