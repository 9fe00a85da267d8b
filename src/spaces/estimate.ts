/** The size of a problem, told from its cells before anything is allocated. */
import { cellKind, isStandard, referenceNodes, type StandardKind } from "../mesh/kinds.js";
import { cellCount, type CellSet, countKinds, type Mesh, pointCount } from "../mesh/mesh.js";
import { boundAt, type StandardShape } from "../mesh/reference/shapes.js";
import type { LagrangeOptions } from "./lagrange.js";
import { innerCount } from "./virtual/inner-nodes.js";

/** How many cells typically share what lies on 0, 1, 2, or more of a cell's faces. */
const SHARING: Record<StandardShape, number[]> = {
  vertex: [1],
  line: [1, 2],
  triangle: [1, 2, 6],
  quadrilateral: [1, 2, 4],
  tetrahedron: [1, 2, 5.1, 23],
  hexahedron: [1, 2, 4, 8],
  wedge: [1, 2, 4.5, 12],
  pyramid: [1, 2, 4, 16],
  simplex4: [1, 2, 5, 20, 120],
  simplex5: [1, 2, 5, 20, 90, 720],
  simplex6: [1, 2, 5, 20, 90, 400, 5040],
};

/** Multigrid's levels and single-precision copies, as a part of the matrix's own bytes. */
const PRECONDITIONER_SHARE = 0.95;
/** The same, less what folding the matrix frees. */
const FOLDED_SHARE = 0.3;
/** Vectors of the solver and fields of the result. */
const DOUBLES_PER_UNKNOWN = 20;

/** A cell's share of the nodes and of the pairs of coupled nodes, in a large mesh. */
function sharesOfCell(kind: StandardKind): { nodes: number; pairs: number } {
  const sharing = SHARING[kind.shape];
  const facesAt = referenceNodes(kind).map((node) =>
    kind.reference.bounds.map((bound) => Math.abs(boundAt(bound, node)) < 1e-9),
  );
  const share = (one: boolean[], other: boolean[]): number =>
    1 / sharing[Math.min(sharing.length - 1, one.filter((isOn, face) => isOn && other[face]).length)];
  const total = (of: (faces: boolean[]) => number): number =>
    facesAt.reduce((sum, faces) => sum + of(faces), 0);
  return {
    nodes: total((one) => share(one, one)),
    pairs: total((one) => total((other) => share(one, other))),
  };
}

export interface SizeEstimate {
  readonly unknowns: number;
  /** What no solver can do without. */
  readonly matrixBytes: number;
  /** The whole run, with multigrid. */
  readonly bytes: number;
}

export function withSolver(unknowns: number, matrixBytes: number, cellBytes: number): SizeEstimate {
  const bytes = matrixBytes * (1 + PRECONDITIONER_SHARE) + cellBytes + 8 * DOUBLES_PER_UNKNOWN * unknowns;
  return { unknowns: Math.round(unknowns), matrixBytes, bytes };
}

/** For a matrix that multigrid will fold. */
export function onceFolded(whole: SizeEstimate): SizeEstimate {
  return { ...whole, bytes: whole.bytes - (PRECONDITIONER_SHARE - FOLDED_SHARE) * whole.matrixBytes };
}

/** For `size` unknowns at each node. */
export function estimateSize(
  mesh: Mesh,
  { order, serendipity }: LagrangeOptions,
  size: number,
): SizeEstimate {
  let [unknowns, matrixBytes, cellBytes] = [0, 0, 0];
  for (const [kind, count] of countKinds(mesh.cells)) {
    const element = cellKind((kind as StandardKind).shape, order, serendipity);
    const { nodes, pairs } = sharesOfCell(element);
    unknowns += count * nodes * size;
    matrixBytes += count * pairs * (8 * size * size + 4);
    cellBytes += count * 4 * element.lattice.length;
  }
  return withSolver(unknowns, matrixBytes, cellBytes);
}

/** A polyhedron's share of the pairs of distinct nodes. Two cells share a face, and about three an edge. */
function pairsOfPolyhedron({ start, polyhedronFaces }: CellSet, cell: number): number {
  const { cellStart, start: faceStart } = polyhedronFaces!;
  const corners = start[cell + 1] - start[cell];
  let pairs = corners * (corners - 1);
  for (let face = cellStart[cell]; face < cellStart[cell + 1]; face++) {
    const sides = faceStart[face + 1] - faceStart[face];
    pairs -= (sides * (sides - 3)) / 2 + (2 * sides) / 3;
  }
  return pairs;
}

/** The same for virtual elements. */
export function estimateVirtualSize(mesh: Mesh, order: number, size: number): SizeEstimate {
  const { cells } = mesh;
  const inner = innerCount(order);
  const pairsOfKind: number[] = [];
  for (const kind of countKinds(cells).keys()) {
    if (kind.dim < 3 || !isStandard(kind)) continue;
    const shares = sharesOfCell(kind);
    pairsOfKind[kind.code] = shares.pairs - shares.nodes;
  }
  const nodes = pointCount(mesh) + ((order - 1) * cells.nodes.length) / 2 + inner * cellCount(mesh);
  let pairs = nodes;
  for (let cell = 0; cell < cells.kinds.length; cell++) {
    const sides = cells.start[cell + 1] - cells.start[cell];
    const own = order * sides + inner;
    if (mesh.dim === 2) pairs += own * (own - 1) - (sides * order * (order + 1)) / 2;
    else pairs += pairsOfKind[cells.kinds[cell]] ?? pairsOfPolyhedron(cells, cell);
  }
  return withSolver(nodes * size, pairs * (8 * size * size + 4), 4 * (order + 3) * cells.nodes.length);
}
