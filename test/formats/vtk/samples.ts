import { zlibSync } from "fflate";
import { box } from "../../../src/mesh/box.js";
import { CellSetBuilder, uniformCells } from "../../../src/mesh/cell-set.js";
import { cellKind, referenceNodes } from "../../../src/mesh/kinds.js";
import { SHAPES } from "../../../src/mesh/reference/shapes.js";

const empty = { groups: new Map(), cellData: new Map(), pointData: new Map(), warnings: [] };

/** Every kind that VTK has too. */
export const KINDS = [
  ...(["line", "triangle", "quadrilateral", "tetrahedron", "hexahedron", "wedge"] as const).flatMap((shape) =>
    [1, 2, 3, 4, 5, 6, 8].map((order) => cellKind(shape, order)),
  ),
  ...(["quadrilateral", "hexahedron", "wedge", "pyramid"] as const).map((shape) => cellKind(shape, 2, true)),
  cellKind("pyramid"),
];

/** The reference cell of a kind, as a mesh. */
export function referenceCell(kind) {
  const points = Float64Array.from(referenceNodes(kind).flatMap((node) => node.slice(0, kind.dim)));
  const cells = uniformCells(kind, Int32Array.from(kind.lattice.keys()));
  return { ...empty, dim: kind.dim, spaceDim: kind.dim, points, cells };
}

/** Two unit cubes: a hexahedron and a polyhedron. */
export function cubeAndPolyhedron() {
  const mesh = box({ min: [0, 0, 0], max: [2, 1, 1], cells: [2, 1, 1] });
  const cells = new CellSetBuilder();
  cells.addFrom(mesh.cells, 0);
  cells.addPolyhedron(SHAPES.hexahedron.faces.map((face) => face.map((i) => mesh.cells.nodes[8 + i])));
  return { ...mesh, cells: cells.build() };
}

const array = (name, values, more = "") =>
  `<DataArray type="Float64" Name="${name}" format="ascii" ${more}>${values}</DataArray>`;
const piece = (points, connectivity, offsets, types, cells = "", data = "") =>
  `<Piece NumberOfPoints="${points.split(" ").length / 3}" NumberOfCells="${types.split(" ").length}">
  <Points>${array("p", points, 'NumberOfComponents="3"')}</Points><CellData>${data}</CellData>
  <Cells>${array("connectivity", connectivity)}${array("offsets", offsets)}${array("types", types)}${cells}</Cells></Piece>`;
export const vtu = (pieces, more = "") =>
  `<?xml version="1.0"?>\n<!-- <a> -->\n<VTKFile type='UnstructuredGrid' ${more}><UnstructuredGrid>${pieces}</UnstructuredGrid></VTKFile>`;

export const LOWER = piece("0 0 0 1 0 0 1 1 0", "0 1 2", "3", "5", "", array("k", "1"));
export const UPPER = piece("0 0 0 1 1 0 0 1 0", "0 1 2", "3", "5", "", array("k", "2"));

/** Two tetrahedra as polyhedra in the layout of VTK 9.4, around a standard one; they share face 0. */
export const NEW_POLYHEDRA = vtu(
  piece(
    "0 0 0 1 0 0 0 1 0 0 0 1 0 0 -1 -1 0 0",
    "0 1 2 3 0 2 5 3 0 1 2 4",
    "4 8 12",
    "42 10 42",
    array("face_connectivity", "0 2 1 0 1 3 1 2 3 2 0 3 1 0 4 2 1 4 0 2 4") +
      array("face_offsets", "3 6 9 12 15 18 21") +
      array("polyhedron_to_faces", "0 1 2 3 -1 4 5 6") +
      array("polyhedron_offsets", "4 4 8"),
  ),
);

export const LEGACY = `# vtk DataFile Version 3.0

ASCII
DATASET UNSTRUCTURED_GRID
POINTS 6 float
0 0 0 1.0D0 0 0 2 0 0 0 1 0 1 1 0 2 1 0
METADATA
INFORMATION 1
NAME L2_NORM_RANGE LOCATION vtkDataArray
DATA 2 0 2.2

CELLS 3 13
4 0 1 4 3
4 1 2 5 4
2 0 3
CELL_TYPES 3
9 9 3
CELL_DATA 3
SCALARS material int
LOOKUP_TABLE default
1 2 7
FIELD more 1
rock%20type 1 3 int
4 5 0
`;

/** A triangle whose points are one compressed block, under a header of these sizes. */
export function compressed(
  header,
  packed = zlibSync(new Uint8Array(Float64Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0).buffer)),
) {
  const code = [Uint32Array.from([...header, packed.length]), packed].map((part) =>
    Buffer.from(part.buffer).toString("base64"),
  );
  const text = vtu(LOWER, 'compressor="vtkZLibDataCompressor"');
  return text.replace(/format="ascii" (NumberOfComponents="3">)[^<]*/, `format="binary" $1${code.join("")}`);
}

export const IMAGE = "# vtk DataFile Version 2.0\nt\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS ";
