/** The part of a mesh that one rank holds: its own cells, and as ghosts all others that share a point with them. */
import { selectCells } from "./cell-set.js";
import { flaggedIndices } from "./groups.js";
import { cellCount, type CellSet, type Group, type Mesh, pickData, pickItems, pointCount } from "./mesh.js";
import { type Ownership, ownershipOf, pointsOfOwnCells, withOwnership } from "./ownership.js";
import { locateEntities } from "./topology.js";

function renumbered(cells: CellSet, newPoint: Int32Array): CellSet {
  const moved = <Listing extends { nodes: Int32Array }>(listing: Listing): Listing => {
    const nodes = new Int32Array(listing.nodes.length);
    for (let place = 0; place < nodes.length; place++) nodes[place] = newPoint[listing.nodes[place]];
    return { ...listing, nodes };
  };
  return { ...moved(cells), ...(cells.polyhedronFaces && { polyhedronFaces: moved(cells.polyhedronFaces) }) };
}

/** For each old index its place among the `kept`, or −1. */
function placesAmong(kept: Int32Array, count: number): Int32Array {
  const places = new Int32Array(count).fill(-1);
  for (let place = 0; place < kept.length; place++) places[kept[place]] = place;
  return places;
}

/** Flags the cells of which `some` or `every` point passes a test. */
function cellsWhere(
  { start, nodes }: CellSet,
  quantifier: "some" | "every",
  passes: ArrayLike<number>,
): Uint8Array {
  const flags = new Uint8Array(start.length - 1);
  for (let cell = 0; cell < flags.length; cell++) {
    let passed = 0;
    for (let place = start[cell]; place < start[cell + 1]; place++) passed += passes[nodes[place]];
    flags[cell] = Number(quantifier === "some" ? passed > 0 : passed === start[cell + 1] - start[cell]);
  }
  return flags;
}

function usedBy({ nodes }: CellSet, points: number): Uint8Array {
  const isUsed = new Uint8Array(points);
  for (let place = 0; place < nodes.length; place++) isUsed[nodes[place]] = 1;
  return isUsed;
}

/** Ascending, as `meshOfCells` keeps them. */
export function pointsOfCells(mesh: Mesh, cells: Int32Array): Int32Array {
  const { start, nodes } = mesh.cells;
  const isUsed = new Uint8Array(pointCount(mesh));
  for (let k = 0; k < cells.length; k++)
    for (let place = start[cells[k]]; place < start[cells[k] + 1]; place++) isUsed[nodes[place]] = 1;
  return flaggedIndices(isUsed);
}

/** Some cells with their points and data. Every group stays, even if nothing is left of it. */
export function meshOfCells(mesh: Mesh, cells: Int32Array): Mesh {
  const chosen = selectCells(mesh.cells, cells);
  const isUsed = usedBy(chosen, pointCount(mesh));
  const points = flaggedIndices(isUsed);
  const [newPoint, newCell] = [placesAmong(points, isUsed.length), placesAmong(cells, cellCount(mesh))];
  const part: Mesh = {
    ...mesh,
    points: pickItems({ components: mesh.spaceDim, values: mesh.points }, points).values,
    cells: renumbered(chosen, newPoint),
    cellData: pickData(mesh.cellData, cells),
    pointData: pickData(mesh.pointData, points),
  };

  const kept = (indices: Int32Array, places: Int32Array): Int32Array =>
    indices.map((index) => places[index]).filter((place) => place >= 0);
  const keptEntities = (type: "faces" | "edges", entities: CellSet): CellSet => {
    const near = renumbered(
      selectCells(entities, flaggedIndices(cellsWhere(entities, "every", isUsed))),
      newPoint,
    );
    return selectCells(near, flaggedIndices(locateEntities(part, type, near).cells.map((cell) => cell + 1)));
  };
  const keptOf = (group: Group): Group => ({
    ...group,
    ...(group.cells && { cells: kept(group.cells, newCell) }),
    ...(group.points && { points: kept(group.points, newPoint) }),
    ...(group.faces && { faces: keptEntities("faces", group.faces) }),
    ...(group.edges && { edges: keptEntities("edges", group.edges) }),
  });
  return { ...part, groups: new Map([...mesh.groups].map(([name, group]) => [name, keptOf(group)])) };
}

/** Those that share a point with any of some cells, which are among them. */
export function cellsAround(mesh: Mesh, cells: Iterable<number>): Int32Array {
  const points = usedBy(selectCells(mesh.cells, cells), pointCount(mesh));
  return flaggedIndices(cellsWhere(mesh.cells, "some", points));
}

/**
 * Each further layer of ghosts has all cells that share a point with the one before. The two cells of each of some
 * `pairs` are neighbours too, wherever they lie.
 */
export function partOfMesh(
  mesh: Mesh,
  ownership: Ownership,
  ghostLayers = 1,
  pairs: Int32Array = new Int32Array(0),
): Mesh {
  const whole = withOwnership(mesh, ownership);
  let cells = flaggedIndices(cellsWhere(mesh.cells, "some", pointsOfOwnCells(whole)));
  for (let layer = 1; layer < ghostLayers; layer++) cells = cellsAround(mesh, cells);
  const isHeld = new Uint8Array(cellCount(mesh));
  for (const cell of cells) isHeld[cell] = 1;
  for (let end = 0; end < pairs.length; end++)
    if (ownership.owners[pairs[end]] === ownership.rank) isHeld[pairs[end ^ 1]] = 1;
  return meshOfCells(whole, flaggedIndices(isHeld));
}

export function ownCells(part: Mesh): Int32Array {
  const { owners, rank } = ownershipOf(part)!;
  const isOwn = new Uint8Array(owners.length);
  for (let cell = 0; cell < owners.length; cell++) isOwn[cell] = Number(owners[cell] === rank);
  return flaggedIndices(isOwn);
}
