/** Finding groups by name, and making new ones from conditions on position. */
import { badInput } from "../runtime/errors.js";
import { listNames, unknownName } from "../runtime/wording.js";
import { CellSetBuilder, entityKind, selectCells } from "./cell-set.js";
import type { EntityType } from "./entities.js";
import { cellNodes, type CellSet, type Group, type Mesh } from "./mesh.js";
import { isPart, pointsOfOwnCells } from "./ownership.js";
import { boundaryFaces, forEachMarkedEntity } from "./topology.js";

/** The name that always stands for the whole boundary. */
export const BOUNDARY = "boundary";

const boundaries = new WeakMap<CellSet, Group>();

export function groupNames(mesh: Mesh): string[] {
  const listed = [...mesh.groups].filter(([, group]) => !group.unlisted).map(([name]) => name);
  return [...new Set([...listed, BOUNDARY])];
}

/** `FACIES=2` stands for the cells in which the array `FACIES` is 2. */
function groupByValue(mesh: Mesh, name: string): Group | undefined {
  const [, array, value] = /^(.+)=\s*(-?\d+)$/.exec(name) ?? [];
  const data = mesh.cellData.get(array?.trim());
  if (data?.components !== 1) return undefined;
  const wanted = Number(value);
  const cells = flaggedIndices(data.values.map((each) => (each === wanted ? 1 : 0)));
  if (cells.length > 0 || isPart(mesh)) return { cells };
  const found = listNames(Array.from(Float64Array.from(new Set(data.values)).sort(), String));
  throw badInput(`no cell has ${name}. The values of that array are: ${found}.`);
}

/** `faces:NAME` stands for the boundary faces whose corners are all points of the group `NAME`. */
export const FACES_PREFIX = "faces:";

/** The faces of the boundary whose corners are all among some points. */
export function facesAmong(mesh: Mesh, points: Int32Array): CellSet {
  const members = new Set(points);
  const boundary = wholeBoundary(mesh).faces!;
  const chosen = flaggedIndices(
    boundary.kinds.map((_, face) => (cellNodes(boundary, face).every((node) => members.has(node)) ? 1 : 0)),
  );
  return selectCells(boundary, chosen);
}

/** A rank's part also ends where it was cut off, but never at a point of its own cells. */
function outerFaces(mesh: Mesh): CellSet {
  const faces = boundaryFaces(mesh);
  if (!isPart(mesh)) return faces;
  const isOwn = pointsOfOwnCells(mesh);
  const isReal = faces.kinds.map((_, face) => Number(cellNodes(faces, face).some((point) => isOwn[point])));
  return selectCells(faces, flaggedIndices(isReal));
}

function wholeBoundary(mesh: Mesh): Group {
  if (!boundaries.has(mesh.cells)) boundaries.set(mesh.cells, { faces: outerFaces(mesh) });
  return boundaries.get(mesh.cells)!;
}

function facesOfPoints(mesh: Mesh, name: string): Group | undefined {
  const points = name.startsWith(FACES_PREFIX) && mesh.groups.get(name.slice(FACES_PREFIX.length))?.points;
  if (!points) return undefined;
  const faces = facesAmong(mesh, points);
  if (faces.kinds.length > 0 || isPart(mesh)) return { faces };
  throw badInput(`"${name}" is empty: no face of the boundary has all its corners among those points.`);
}

export function groupNamed(mesh: Mesh, name: string): Group {
  const group = mesh.groups.get(name) ?? facesOfPoints(mesh, name) ?? groupByValue(mesh, name);
  if (group) return group;
  if (name !== BOUNDARY)
    throw badInput(unknownName("group", name, new Set([...mesh.groups.keys(), BOUNDARY])));
  return wholeBoundary(mesh);
}

/** The indices at which `flags` is not zero. */
export function flaggedIndices(flags: ArrayLike<number>): Int32Array {
  let count = 0;
  for (let index = 0; index < flags.length; index++) if (flags[index]) count++;
  const indices = new Int32Array(count);
  for (let index = 0, place = 0; place < count; index++) if (flags[index]) indices[place++] = index;
  return indices;
}

/** The faces or edges, inner ones too, whose corners are all marked with 1. Each is listed once. */
export function markedEntities(mesh: Mesh, type: EntityType, marked: Uint8Array): CellSet {
  const entities = new CellSetBuilder();
  const seen = new Set<string>();
  forEachMarkedEntity(mesh, type, marked, (_cell, _local, corners, count) => {
    const key = corners.slice(0, count).sort().join();
    if (!seen.has(key)) entities.add(entityKind(count), corners, count);
    seen.add(key);
  });
  return entities.build();
}

export function withGroup(mesh: Mesh, name: string, group: Group): Mesh {
  return { ...mesh, groups: new Map(mesh.groups).set(name, group) };
}
