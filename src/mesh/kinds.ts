/** A cell's kind: its shape and the nodes that describe its geometry. A mesh stores one byte for it. */
import { type LatticePoint, latticePoints, placeOnEntity } from "./reference/lattice.js";
import {
  type ReferenceShape,
  shapeOfEntity,
  SHAPES,
  simplexShape,
  type StandardShape,
} from "./reference/shapes.js";

export type Shape = StandardShape | "polygon" | "polyhedron";

export interface CellKind {
  /** The byte in `CellSet.kinds`. */
  readonly code: number;
  readonly shape: Shape;
  /** The shape, followed by the number of nodes above first order: `hexahedron20`. */
  readonly name: string;
  readonly dim: number;
  readonly order: number;
  /** Second order with nodes on corners and edges only. */
  readonly serendipity: boolean;
  /** @internal Absent for polygons and polyhedra, all of whose nodes are corners. */
  readonly reference?: ReferenceShape;
  /** @internal Each node's reference position times `order`. Empty for polygons and polyhedra. */
  readonly lattice: readonly LatticePoint[];
}

export interface StandardKind extends CellKind {
  readonly shape: StandardShape;
  readonly reference: ReferenceShape;
}

export const HIGHEST_ORDER = 10;

// A code is the shape's index in its low four bits, and order − 1 or SERENDIPITY in the high ones.
const SHAPE_NAMES = [...Object.keys(SHAPES), "polygon", "polyhedron"] as Shape[];
const SHAPE_BITS = 4;
const SERENDIPITY = 15;

const known: CellKind[] = [];

function describeKind(code: number): CellKind {
  const shape = SHAPE_NAMES[code % (1 << SHAPE_BITS)];
  const serendipity = code >> SHAPE_BITS === SERENDIPITY;
  const order = serendipity ? 2 : (code >> SHAPE_BITS) + 1;
  if (shape === "polygon" || shape === "polyhedron") {
    return { code, shape, name: shape, dim: shape === "polygon" ? 2 : 3, order, serendipity, lattice: [] };
  }
  const reference = SHAPES[shape];
  const complete = latticePoints(reference, order);
  const lattice = serendipity
    ? complete.slice(0, reference.corners.length + reference.edges.length)
    : complete;
  const name = order === 1 ? shape : `${shape}${lattice.length}`;
  return { code, shape, name, dim: reference.dim, order, serendipity, reference, lattice };
}

export function kindOf(code: number): CellKind {
  return (known[code] ??= describeKind(code));
}

/** The kind of a shape and order. Nodes are in Gmsh's order, which reference/lattice.ts generates. */
export function cellKind(shape: StandardShape, order?: number, serendipity?: boolean): StandardKind;
export function cellKind(shape: Shape, order?: number, serendipity?: boolean): CellKind;
export function cellKind(shape: Shape, order = 1, serendipity = false): CellKind {
  const index = SHAPE_NAMES.indexOf(shape);
  if (shape === "vertex" || shape === "polygon" || shape === "polyhedron") return kindOf(index);
  const dropsNodes = serendipity && order === 2 && !SHAPES[shape].simplex;
  return kindOf(index + ((dropsNodes ? SERENDIPITY : order - 1) << SHAPE_BITS));
}

export function isStandard(kind: CellKind): kind is StandardKind {
  return kind.reference !== undefined;
}

/** The index of the node at each of some lattice points. */
export function nodesAt(kind: CellKind, points: readonly LatticePoint[]): number[] {
  const index = new Map(kind.lattice.map((point, node) => [point.join(), node]));
  return points.map((point) => index.get(point.join()) ?? -1);
}

/** An edge or face of a cell, given by local corners, as a cell of its own: its kind and its local nodes. */
export function entityOfKind(
  kind: StandardKind,
  corners: readonly number[],
): { kind: StandardKind; nodes: number[] } {
  if (kind.dim > 3) return { kind: cellKind(simplexShape(corners.length - 1).name), nodes: [...corners] };
  const entityKind = cellKind(shapeOfEntity(corners.length).name, kind.order, kind.serendipity);
  const points = entityKind.lattice.map((point) => placeOnEntity(kind.reference, kind.order, corners, point));
  return { kind: entityKind, nodes: nodesAt(kind, points) };
}

/** The reference coordinates of a kind's nodes, three each. */
export function referenceNodes(kind: CellKind): number[][] {
  return kind.lattice.map((point) => point.map((value) => value / kind.order));
}
