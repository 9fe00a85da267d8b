/** VTK's cell types, and how their nodes map to ours. */
import { type CellKind, cellKind, isStandard, nodesAt, type StandardKind } from "../../mesh/kinds.js";
import type { StandardShape } from "../../mesh/reference/shapes.js";
import { vtkLattice } from "./node-order.js";

/** The types that need more than a table of their nodes. */
export const VtkType = {
  empty: 0,
  polyVertex: 2,
  polyLine: 4,
  triangle: 5,
  triangleStrip: 6,
  polygon: 7,
  pixel: 8,
  quadrilateral: 9,
  voxel: 11,
  pentagonalPrism: 15,
  hexagonalPrism: 16,
  polyhedron: 42,
  lagrangeQuadrilateral: 70,
  lagrangeHexahedron: 72,
  lagrangeWedge: 73,
} as const;

/** The types with a fixed number of nodes. */
export const FIXED_TYPES: ReadonlyMap<number, StandardKind> = new Map([
  [1, cellKind("vertex")],
  [3, cellKind("line")],
  [5, cellKind("triangle")],
  [9, cellKind("quadrilateral")],
  [10, cellKind("tetrahedron")],
  [12, cellKind("hexahedron")],
  [13, cellKind("wedge")],
  [14, cellKind("pyramid")],
  [21, cellKind("line", 2)],
  [22, cellKind("triangle", 2)],
  [23, cellKind("quadrilateral", 2, true)],
  [24, cellKind("tetrahedron", 2)],
  [25, cellKind("hexahedron", 2, true)],
  [26, cellKind("wedge", 2, true)],
  [27, cellKind("pyramid", 2, true)],
  [28, cellKind("quadrilateral", 2)],
  [29, cellKind("hexahedron", 2)],
  [32, cellKind("wedge", 2)],
]);

/** The types whose order follows from their number of nodes. */
export const LAGRANGE_TYPES: ReadonlyMap<number, StandardShape> = new Map([
  [68, "line"],
  [69, "triangle"],
  [70, "quadrilateral"],
  [71, "tetrahedron"],
  [72, "hexahedron"],
  [73, "wedge"],
]);

/** VTK finds a positive volume for these when their first triangle faces outwards: the mirror image of ours. */
const MIRRORED = new Set(["wedge", "wedge15"]);

/** Our local node for each of VTK's. */
export function vtkNodeOrder(kind: StandardKind): number[] {
  const lattice = vtkLattice(kind);
  return nodesAt(kind, MIRRORED.has(kind.name) ? lattice.map(([i, j, k]) => [j, i, k]) : lattice);
}

export interface WrittenKind {
  type: number;
  /** Our local node for each of VTK's; absent where all nodes are written as they are. */
  order?: readonly number[];
}

/** How to write a kind. VTK's pyramids end at 13 nodes, so those of ours that have more lose some. */
export function writtenKind(kind: CellKind): WrittenKind {
  if (!isStandard(kind)) return { type: kind.dim === 2 ? VtkType.polygon : VtkType.polyhedron };
  for (const [type, fixed] of FIXED_TYPES) if (fixed === kind) return { type, order: vtkNodeOrder(kind) };
  for (const [type, shape] of LAGRANGE_TYPES) {
    if (shape === kind.shape) return { type, order: vtkNodeOrder(kind) };
  }
  return writtenKind(cellKind("pyramid", kind.order === 2 ? 2 : 1, true));
}

/** The array of cell data with VTK's flags, and its bit that blanks a cell. */
export const GHOST_ARRAY = "vtkGhostType";
export const HIDDEN_CELL = 32;
