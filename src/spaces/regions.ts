/** A mesh group as a space sees it: its nodes, and its faces as blocks. */
import { EntityReader, type EntityType } from "../mesh/entities.js";
import { flaggedIndices } from "../mesh/groups.js";
import { cellKind, entityOfKind, kindOf, type StandardKind } from "../mesh/kinds.js";
import {
  cellCount,
  cellNodes,
  type CellSet,
  type Group,
  type Mesh,
  pointAt,
  pointCount,
} from "../mesh/mesh.js";
import { type CellEntities, forEachMarkedEntity, locateEntities } from "../mesh/topology.js";
import { badInput } from "../runtime/errors.js";
import { formatPoint } from "../runtime/wording.js";
import type { Block, Space } from "./space.js";
import { splitOnDiagonal } from "./virtual/diagonals.js";

type Entity = ReturnType<typeof entityOfKind>;

const entityTables: Record<EntityType, Entity[][]> = { faces: [], edges: [] };

function entitiesOf(code: number, type: EntityType): Entity[] {
  const kind = kindOf(code) as StandardKind;
  return (entityTables[type][code] ??= kind.reference[type].map((corners) => entityOfKind(kind, corners)));
}

export function locateInMesh(input: Mesh, type: EntityType, entities: CellSet): CellEntities {
  const found = locateEntities(input, type, entities);
  const stray = found.cells.indexOf(-1);
  if (stray < 0) return found;
  const position = formatPoint(pointAt(input, cellNodes(entities, stray)[0]));
  throw badInput(
    `one of the group's ${type}, at ${position}, belongs to no cell. Mesh the parts so that they conform, as Gmsh's fragments and embedded entities do.`,
  );
}

/** A face or an edge as a cell of its own, by points of the space's mesh. Without a kind, it is a fan. */
type Visitor = (
  kind: StandardKind | undefined,
  points: ArrayLike<number>,
  cell: number,
  index: number,
) => void;

function forEachOfPolytopes(
  space: Space,
  type: EntityType,
  { cells, local }: CellEntities,
  visit: Visitor,
): void {
  const { input, order } = space;
  const { start, nodes } = space.virtual!.cells;
  const reader = new EntityReader(input.cells, type);
  const [line, triangle] = [cellKind("line", order), cellKind("triangle")];
  cells.forEach((cell, i) => {
    const count = reader.read(cell, local[i]);
    const corners = reader.corners.subarray(0, count);
    if (count === 2) {
      const first =
        start[cell] + input.cells.start[cell + 1] - input.cells.start[cell] + local[i] * (order - 1);
      visit(line, [...corners, ...nodes.subarray(first, first + order - 1)], cell, i);
    } else if (count === 4 && space.virtual!.warpedFaces === "diagonal") {
      for (const half of splitOnDiagonal(input, corners)) visit(triangle, half, cell, i);
    } else {
      visit(count === 3 ? triangle : undefined, corners, cell, i);
    }
  });
}

/** Calls `visit` with each face or edge, the cell that has it, and its index among those given. */
function forEachEntity(space: Space, type: EntityType, entities: CellEntities, visit: Visitor): void {
  if (space.virtual) return forEachOfPolytopes(space, type, entities, visit);
  const { kinds, start, nodes } = space.mesh.cells;
  entities.cells.forEach((cell, i) => {
    const entity = entitiesOf(kinds[cell], type)[entities.local[i]];
    visit(
      entity.kind,
      entity.nodes.map((a) => nodes[start[cell] + a]),
      cell,
      i,
    );
  });
}

/** The boundary faces whose corners are all among some points. */
function facesSpannedBy({ input }: Space, points: Int32Array): CellEntities {
  const marked = new Uint8Array(pointCount(input));
  for (const point of points) marked[point] = 1;
  const once = new Map<string, [cell: number, local: number]>();
  forEachMarkedEntity(input, "faces", marked, (cell, local, corners, count) => {
    const key = corners.slice(0, count).sort().join();
    if (!once.delete(key)) once.set(key, [cell, local]);
  });
  const faces = [...once.values()];
  return {
    cells: Int32Array.from(faces, ([cell]) => cell),
    local: Int32Array.from(faces, ([, local]) => local),
  };
}

/**
 * The nodes of all that a group holds, ascending. Where the space has nodes that the mesh lacks, a set of
 * points also takes those on the boundary faces that it spans.
 */
export function nodesOfGroup(space: Space, group: Group): Int32Array {
  const { mesh, nodeOfPoint } = space;
  const flags = new Uint8Array(space.nodeCount);
  const flagEntities = (type: EntityType, entities: CellEntities): void =>
    forEachEntity(space, type, entities, (_kind, points) => {
      for (let a = 0; a < points.length; a++) flags[nodeOfPoint[points[a]]] = 1;
    });

  if (group.faces && mesh === space.input && space.order === 1) {
    for (const point of group.faces.nodes) if (nodeOfPoint[point] >= 0) flags[nodeOfPoint[point]] = 1;
  } else if (group.faces) {
    flagEntities("faces", locateInMesh(space.input, "faces", group.faces));
  }
  if (group.edges) flagEntities("edges", locateInMesh(space.input, "edges", group.edges));
  // Files often give one name or number to a boundary and to cells. A condition then means the boundary.
  const cells = (group.faces ?? group.edges ?? group.points) ? [] : (group.cells ?? []);
  for (const cell of cells)
    for (const point of cellNodes((space.virtual ?? mesh).cells, cell)) flags[nodeOfPoint[point]] = 1;
  for (const point of group.points ?? []) if (nodeOfPoint[point] >= 0) flags[nodeOfPoint[point]] = 1;
  if (group.points && mesh !== space.input) flagEntities("faces", facesSpannedBy(space, group.points));
  return flaggedIndices(flags);
}

interface FaceList {
  readonly kind?: StandardKind;
  /** Nodes of each. */
  readonly count: number;
  readonly normalSign: number;
  readonly faces: number[];
  readonly nodes: number[];
  curved: boolean;
}

export interface FaceBlock extends Block {
  /** Each one's place among the faces that were given. */
  readonly faces: Int32Array;
}

/** A group's faces, facing out of their cells. Those in `taken` are left out, and the rest are added to it. */
export function facesOfGroup(space: Space, faces: CellSet, taken = new Set<number>()): Block[] {
  return faceBlocks(space, locateInMesh(space.input, "faces", faces), taken);
}

/** The same for faces that are found. With `twin`, a face's nodes are followed by those that it gives for them. */
export function faceBlocks(
  space: Space,
  faces: CellEntities,
  taken: Set<number>,
  twin?: (face: number, node: number) => number,
): FaceBlock[] {
  const { mesh, input, nodeOfPoint, arena } = space;
  const isNew = Array.from(faces.cells, (cell, index) => {
    const face = faces.local[index] * cellCount(input) + cell;
    return !taken.has(face) && Boolean(taken.add(face));
  });
  const found = new Map<string, FaceList>();
  forEachEntity(space, "faces", faces, (kind, points, cell, index) => {
    if (!isNew[index]) return;
    const normalSign = mesh.dim === 1 && faces.local[index] === 0 ? -1 : 1;
    const count = points.length;
    const key = `${kind?.code} ${normalSign * count}`;
    if (!found.has(key)) found.set(key, { kind, count, curved: false, normalSign, faces: [], nodes: [] });
    const list = found.get(key)!;
    list.curved ||= kindOf(input.cells.kinds[cell]).order > 1;
    list.faces.push(index);
    for (let a = 0; a < count; a++) list.nodes.push(nodeOfPoint[points[a]]);
    if (twin) list.nodes.push(...list.nodes.slice(-count).map((node) => twin(index, node)));
  });
  return [...found.values()].map(({ kind, count, curved, normalSign, faces: own, nodes }): FaceBlock => {
    const element = kind ?? cellKind("triangle");
    return {
      element,
      geometry: curved ? element : cellKind(element.shape),
      cells: Int32Array.from(own, (index) => faces.cells[index]),
      faces: Int32Array.from(own),
      nodes: arena.i32(nodes),
      normalSign,
      ...(twin && { nodesPerCell: 2 * count }),
      ...(!kind && { polytopes: { form: "fan", order: 1, corners: count, nodes: count, simplices: count } }),
    };
  });
}

export function nearestNode(
  { coordinates, mesh: { spaceDim } }: Space,
  position: readonly number[],
  candidates: Int32Array,
): { node: number; distance: number } {
  const all = coordinates.view;
  let [node, least] = [-1, Infinity];
  for (const candidate of candidates) {
    let squared = 0;
    for (let axis = 0; axis < spaceDim; axis++) {
      const offset = all[candidate * spaceDim + axis] - position[axis];
      squared += offset * offset;
    }
    if (squared < least || node < 0) [node, least] = [candidate, squared];
  }
  return { node, distance: Math.sqrt(least) };
}
