import type { Halo } from "../linalg/ranks/halo.js";
import type { StandardKind } from "../mesh/kinds.js";
import type { Mesh } from "../mesh/mesh.js";
import type { Arena, F64, I32 } from "../runtime/arena.js";
import type { Polytopes } from "./virtual/polytopes.js";
import type { Virtual } from "./virtual/space.js";

/** Cells, or faces, of one kind. */
export interface Block {
  /** The kind whose basis the space uses. For `polytopes`, the simplex of their dimension and order. */
  readonly element: StandardKind;
  /** The kind that maps a cell: `element`, or its first-order form where the cells are not curved. */
  readonly geometry: StandardKind;
  /** Each one's cell in the input mesh; for a face, a cell that has it. */
  readonly cells: Int32Array;
  /** The space's nodes, `nodesPerCell(block)` for each. */
  readonly nodes: I32;
  /** If each is tied to further nodes, which follow its own in `nodes`: how many it has in all. */
  readonly nodesPerCell?: number;
  /** −1 for the left ends of lines, whose outward normal is against the axis; otherwise 1. */
  readonly normalSign: number;
  /** For virtual elements. */
  readonly polytopes?: Polytopes;
}

/** Nodes with a basis function each. A field holds its components together, node by node. */
export interface Space {
  readonly arena: Arena;
  /** The mesh as it was given, with its point data. */
  readonly input: Mesh;
  /** The same cells, with the space's nodes as their points; for virtual elements above order 1, cut into triangles. */
  readonly mesh: Mesh;
  readonly order: number;
  readonly nodeCount: number;
  /** `mesh.spaceDim` for each node. */
  readonly coordinates: F64;
  /** The node at each point of `mesh`, or −1. Nodes are numbered for locality, not as the points are. */
  readonly nodeOfPoint: Int32Array;
  readonly blocks: readonly Block[];
  /** The nodes of all blocks, one block after the other. */
  readonly cellNodes: I32;
  readonly virtual?: Virtual;
  /** On several ranks: of the nodes, and of the input's cells. */
  readonly halo?: Halo;
  readonly cellHalo?: Halo;
}

/** A cell's own nodes, without those that it is tied to. */
export function ownNodes({ polytopes, element }: Block): number {
  return polytopes?.nodes ?? element.lattice.length;
}

export function nodesPerCell(block: Block): number {
  return block.nodesPerCell ?? ownNodes(block);
}

/** A cell's first nodes are its corners. */
export function cornersPerCell({ polytopes, element }: Block): number {
  return polytopes?.corners ?? element.reference.corners.length;
}

export function nodePosition({ coordinates, mesh }: Space, node: number): number[] {
  return Array.from(coordinates.view.subarray(node * mesh.spaceDim, (node + 1) * mesh.spaceDim));
}
