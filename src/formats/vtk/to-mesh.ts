/** From the pieces of a VTK file to a mesh. */
import { MeshDraft } from "../../mesh/draft.js";
import { growableIntegers } from "../../mesh/growable.js";
import type { DataArray, Mesh } from "../../mesh/mesh.js";
import { PRESENT } from "../../mesh/presence.js";
import { formatCount } from "../../runtime/wording.js";
import { CellAdder } from "./add-cell.js";
import { GHOST_ARRAY, HIDDEN_CELL, VtkType } from "./cell-types.js";
import { finishWithGroups } from "./group-arrays.js";
import type { VtkPiece } from "./piece.js";

/** For each piece, which of its points or cells have become the draft's, in order. */
type Origins = Int32Array[];

/** Joins pieces where they have points at the same position. Points of one piece always stay apart. */
class PointJoiner {
  readonly origins: Origins = [];
  joined = 0;
  private readonly earlier = new Map<string, number>();

  constructor(private readonly draft: MeshDraft) {}

  /** Returns the draft's index for each of a piece's points. */
  add(points: Float64Array, isLast: boolean): Int32Array {
    const keyOf = (point: number): string => points.subarray(3 * point, 3 * point + 3).join();
    const indices = new Int32Array(points.length / 3);
    const added = growableIntegers(indices.length);
    for (let point = 0; point < indices.length; point++) {
      const known = this.earlier.size > 0 ? this.earlier.get(keyOf(point)) : undefined;
      indices[point] = known ?? this.draft.pointCount;
      if (known !== undefined) continue;
      this.draft.addPoint(points[3 * point], points[3 * point + 1], points[3 * point + 2]);
      added.push(point);
    }
    this.joined += indices.length - added.length;
    this.origins.push(added.toArray());
    if (!isLast) indices.forEach((index, point) => this.earlier.set(keyOf(point), index));
    return indices;
  }
}

/** Lagrange quadrilaterals, hexahedra and wedges may have another order in each direction. */
function hasMixedOrders({ cellData, cells }: VtkPiece, cell: number): boolean {
  const type = cells.types[cell];
  const isSolid = type === VtkType.lagrangeHexahedron || type === VtkType.lagrangeWedge;
  if (!isSolid && type !== VtkType.lagrangeQuadrilateral) return false;
  const orders = cellData.get("HigherOrderDegrees")?.values.subarray(3 * cell, 3 * cell + (isSolid ? 3 : 2));
  return new Set(orders).size > 1;
}

/** Returns the piece's cell for each that the draft gains. Messages count cells from `first`. */
function addCells(
  draft: MeshDraft,
  adder: CellAdder,
  piece: VtkPiece,
  indices: Int32Array,
  first: number,
): Int32Array {
  const { types, ends, connectivity, facesOf } = piece.cells;
  // The frames of a result with stages keep all their cells, and so one numbering.
  const ghosts = piece.cellData.has(PRESENT) ? undefined : piece.cellData.get(GHOST_ARRAY)?.values;
  const origins = growableIntegers(types.length);
  const nodes = growableIntegers();
  let cell = 0;
  const indexOf = (point: number): number => {
    if (indices[point] !== undefined) return indices[point];
    throw adder.error(
      first + cell,
      `uses point ${point}, but the points are numbered 0 to ${indices.length - 1}.`,
    );
  };
  for (let begin = 0; cell < types.length; begin = ends[cell++]) {
    const count = ends[cell] - begin;
    if (!(Number.isInteger(count) && count >= 0 && ends[cell] <= connectivity.length)) {
      throw adder.error(
        first + cell,
        `ends at offset ${ends[cell]}; offsets must rise to ${connectivity.length}.`,
      );
    }
    if (ghosts && ghosts[cell] & HIDDEN_CELL) continue;
    if (hasMixedOrders(piece, cell))
      throw adder.error(first + cell, "must have the same order in all directions.");
    const before = draft.cellCount;
    if (types[cell] === VtkType.polyhedron) {
      const faces = facesOf(cell);
      if (!faces)
        throw adder.error(first + cell, "is a polyhedron whose list of faces is missing or miscounted.");
      adder.addPolyhedron(
        first + cell,
        faces.map((face) => face.map(indexOf)),
      );
    } else {
      nodes.reserve(count);
      for (let i = 0; i < count; i++) nodes.values[i] = indexOf(connectivity[begin + i]);
      adder.add(first + cell, types[cell], nodes.values, count);
    }
    for (let added = before; added < draft.cellCount; added++) origins.push(cell);
  }
  return origins.toArray();
}

/** The arrays that every piece has, with an item for each of the draft's points or cells. */
function joinData(pieces: Map<string, DataArray>[], origins: Origins, into: Map<string, DataArray>): void {
  const filled = [...pieces.keys()].filter((piece) => origins[piece].length > 0);
  const total = origins.reduce((sum, items) => sum + items.length, 0);
  for (const [name, { components }] of pieces[filled[0]] ?? []) {
    if (filled.some((piece) => pieces[piece].get(name)?.components !== components)) continue;
    const values = new Float64Array(total * components);
    let next = 0;
    for (const piece of filled) {
      const source = pieces[piece].get(name)!.values;
      for (const item of origins[piece]) {
        for (let i = 0; i < components; i++) values[next++] = source[components * item + i];
      }
    }
    into.set(name, { components, values });
  }
}

export function meshOfPieces(name: string, pieces: readonly VtkPiece[]): Mesh {
  const draft = new MeshDraft(name);
  const adder = new CellAdder(draft);
  const points = new PointJoiner(draft);
  let first = 0;
  const cellOrigins = pieces.map((piece, index) => {
    const origins = addCells(
      draft,
      adder,
      piece,
      points.add(piece.points, index + 1 === pieces.length),
      first,
    );
    first += piece.cells.types.length;
    return origins;
  });
  joinData(
    pieces.map((piece) => piece.pointData),
    points.origins,
    draft.pointData,
  );
  joinData(
    pieces.map((piece) => piece.cellData),
    cellOrigins,
    draft.cellData,
  );
  if (points.joined > 0) {
    draft.warnings.push(
      `Joined its ${pieces.length} pieces at ${formatCount(points.joined)} coincident points.`,
    );
  }
  if (adder.droppedNodes)
    draft.warnings.push("Extra nodes inside the faces of quadratic cells are not used.");
  return finishWithGroups(draft);
}
