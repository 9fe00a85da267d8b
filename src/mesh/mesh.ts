/** The one mesh: flat arrays and named groups. It is plain data, never changed once made, and can be sent to a worker. */
import { badInput } from "../runtime/errors.js";
import type { Curvature } from "./curved/curvature.js";
import { type CellKind, kindOf } from "./kinds.js";

/** The faces of the polyhedra in a cell set, each counter-clockwise seen from outside its cell. */
export interface PolyhedronFaces {
  /** Cell c has faces `cellStart[c]` up to `cellStart[c + 1]`; a cell of another kind has none here. */
  readonly cellStart: Int32Array;
  /** Face f has `nodes[start[f]]` up to `nodes[start[f + 1]]`. */
  readonly start: Int32Array;
  readonly nodes: Int32Array;
}

/** Cells of any mix of kinds. */
export interface CellSet {
  /** Each cell's `CellKind.code`. */
  readonly kinds: Uint8Array;
  /** Cell c has `nodes[start[c]]` up to `nodes[start[c + 1]]`. */
  readonly start: Int32Array;
  /** Indices of points: in the kind's order, around a polygon, or each vertex of a polyhedron once. */
  readonly nodes: Int32Array;
  readonly polyhedronFaces?: PolyhedronFaces;
}

/** A named part of a mesh. Faces and edges are given by their corners alone, in either direction. */
export interface Group {
  /** Indices of cells, ascending. */
  readonly cells?: Int32Array;
  /** Entities of dimension `dim − 1`, on the boundary or inside. */
  readonly faces?: CellSet;
  /** Lines of a 3D mesh. */
  readonly edges?: CellSet;
  /** Indices of points, ascending. */
  readonly points?: Int32Array;
  /** @internal The file has no such group: it stands for a label in the file's data, and summaries leave it out. */
  readonly unlisted?: boolean;
}

export interface DataArray {
  readonly components: number;
  /** Interleaved: `values[item * components + component]`. */
  readonly values: Float64Array;
}

/** The cell array of a Voronoi mesh that has the point about which each cell was made. */
export const SEED_ARRAY = "seed";

export interface Mesh {
  /** The dimension of every cell. */
  readonly dim: number;
  /** Coordinates for each point; above `dim` for a curve or a surface in space. */
  readonly spaceDim: number;
  /** `points[point * spaceDim + axis]`. Some points may belong to no cell. */
  readonly points: Float64Array;
  /** Positively oriented where `dim` equals `spaceDim`. */
  readonly cells: CellSet;
  /** `boundary`, if it is here, holds the whole boundary; `groupNamed` finds it otherwise. */
  readonly groups: ReadonlyMap<string, Group>;
  readonly cellData: ReadonlyMap<string, DataArray>;
  readonly pointData: ReadonlyMap<string, DataArray>;
  /** What the user should know of how the mesh was read or repaired. */
  readonly warnings: readonly string[];
  /** @internal Only within a run, for a method that follows curves. Read it with `curvatureOf`. */
  readonly curvature?: Curvature;
}

/** In a mesh of triangles that polygons were cut into, the array of cell data with the number of each one's polygon. */
export const PARENT_POLYGON = "parentPolygon";

export function pointCount(mesh: Mesh): number {
  return mesh.points.length / mesh.spaceDim;
}

export function cellCount(mesh: Mesh): number {
  return mesh.cells.kinds.length;
}

export function pointAt(mesh: Mesh, point: number): Float64Array {
  return mesh.points.subarray(point * mesh.spaceDim, (point + 1) * mesh.spaceDim);
}

export function cellNodes(cells: CellSet, cell: number): Int32Array {
  return cells.nodes.subarray(cells.start[cell], cells.start[cell + 1]);
}

/** Whether there are bytes, and all are alike. Most are compared four at a time. */
function isUniform(bytes: Uint8Array): boolean {
  if (bytes.length === 0 || bytes.byteOffset % 4 !== 0) return false;
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
  const wanted = Math.imul(bytes[0], 0x01010101);
  for (let i = 0; i < words.length; i++) if (words[i] !== wanted) return false;
  return bytes.subarray(4 * words.length).every((byte) => byte === bytes[0]);
}

/** The kinds that occur, in the order of their codes, with the number of cells of each. */
export function countKinds({ kinds }: CellSet): Map<CellKind, number> {
  if (isUniform(kinds)) return new Map([[kindOf(kinds[0]), kinds.length]]);
  const counts = new Int32Array(256);
  // By runs, since adding to one counter again and again would wait on memory each time.
  for (let cell = 0; cell < kinds.length;) {
    const first = cell;
    while (++cell < kinds.length && kinds[cell] === kinds[first]);
    counts[kinds[first]] += cell - first;
  }
  const present = [...counts.keys()].filter((code) => counts[code] > 0);
  return new Map(present.map((code) => [kindOf(code), counts[code]]));
}

/** The order of the cells' geometry, which must be the same for all. */
export function meshOrder(mesh: Mesh): number {
  const orders = [...new Set([...countKinds(mesh.cells).keys()].map(({ order }) => order))];
  if (orders.length <= 1) return orders[0] ?? 1;
  throw badInput(
    `this mesh has cells of order ${orders.join(" and ")}, which do not match. Save it with one order.`,
  );
}

/** A mesh that fills its space and has no data. */
export function meshFrom(
  dim: number,
  points: Float64Array,
  cells: CellSet,
  groups: ReadonlyMap<string, Group>,
): Mesh {
  return {
    dim,
    spaceDim: dim,
    points,
    cells,
    groups,
    cellData: new Map(),
    pointData: new Map(),
    warnings: [],
  };
}

/** The array whose item i is item `sources[i]` of this. */
export function pickItems({ components, values }: DataArray, sources: Int32Array): DataArray {
  const picked = new Float64Array(components * sources.length);
  for (let item = 0; item < sources.length; item++) {
    for (let i = 0; i < components; i++)
      picked[components * item + i] = values[components * sources[item] + i];
  }
  return { components, values: picked };
}

export function pickData(
  arrays: ReadonlyMap<string, DataArray>,
  sources: Int32Array,
): Map<string, DataArray> {
  return new Map([...arrays].map(([name, array]) => [name, pickItems(array, sources)]));
}
