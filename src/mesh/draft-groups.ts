/** From the sets that a file lists to the groups of a mesh. */
import { CellSetBuilder, entityKind, selectCells } from "./cell-set.js";
import { withoutRepeats } from "./collapsed-cells.js";
import type { ChosenCells } from "./draft-cells.js";
import { BOUNDARY } from "./groups.js";
import { type Growable, growableIntegers } from "./growable.js";
import { kindOf } from "./kinds.js";
import { type CellSet, type Group, type Mesh } from "./mesh.js";
import { distinctCells, repeatedCells } from "./repeated-cells.js";
import { locateEntities, numberEntities, cellsPerFace } from "./topology.js";

export interface DraftGroup {
  /** Indices of a draft's cells, of any dimension, in any order and with repeats. */
  readonly cells: Growable<Int32Array>;
  readonly points: Growable<Int32Array>;
}

export function ascendingOnce(values: Int32Array): Int32Array {
  let i = 1;
  while (i < values.length && values[i - 1] < values[i]) i++;
  if (i >= values.length) return values;
  return values.toSorted().filter((value, place, sorted) => place === 0 || value !== sorted[place - 1]);
}

function eachOnce(builder: CellSetBuilder): CellSet {
  const entities = builder.build();
  return selectCells(entities, distinctCells(builder.count, repeatedCells(entities)).kept);
}

/** Overwrites the start of `members` with those that are cells of the mesh, and returns them and the others. */
function splitMembers(members: Growable<Int32Array>, { indexOf }: ChosenCells): [Int32Array, Int32Array] {
  const { values, length } = members;
  const lower = growableIntegers();
  let count = 0;
  for (let i = 0; i < length; i++) {
    const listed = values[i];
    const cell = indexOf(listed);
    if (cell >= 0) values[count++] = cell;
    else lower.push(listed);
  }
  members.length = count;
  return [members.toArray(), lower.toArray()];
}

function finishGroup(draft: DraftGroup, all: CellSet, dim: number, chosen: ChosenCells): Group {
  const [cells, lower] = splitMembers(draft.cells, chosen);
  const faces = new CellSetBuilder();
  const edges = new CellSetBuilder();
  const { points } = draft;
  for (const cell of lower) {
    const kind = kindOf(all.kinds[cell]);
    const begin = all.start[cell];
    const nodes = all.nodes.subarray(
      begin,
      kind.reference ? begin + kind.reference.corners.length : all.start[cell + 1],
    );
    const corners = kind.dim === 2 && nodes.length > 3 ? withoutRepeats(nodes) : nodes;
    if (kind.dim === 0) points.push(nodes[0]);
    if (corners.length <= kind.dim) continue;
    if (kind.dim === dim - 1) faces.add(entityKind(corners.length), corners);
    else if (kind.dim === 1) edges.add(entityKind(2), corners);
  }
  return {
    ...(cells.length > 0 && { cells: ascendingOnce(cells) }),
    ...(faces.count > 0 && { faces: eachOnce(faces) }),
    ...(edges.count > 0 && { edges: eachOnce(edges) }),
    ...(points.length > 0 && { points: ascendingOnce(points.toArray()) }),
  };
}

/** Sorts each group's members by dimension, and drops the empty groups. */
export function finishGroups(
  drafts: ReadonlyMap<string, DraftGroup>,
  all: CellSet,
  dim: number,
  chosen: ChosenCells,
): Map<string, Group> {
  const filled = [...drafts].filter(([, draft]) => draft.cells.length + draft.points.length > 0);
  return new Map(filled.map(([name, draft]) => [name, finishGroup(draft, all, dim, chosen)]));
}

function isWholeBoundary(mesh: Mesh, { faces, cells }: Group): boolean {
  if (!faces || cells) return false;
  const uses = cellsPerFace(mesh);
  if (faces.kinds.length !== uses.reduce((total, count) => total + (count === 1 ? 1 : 0), 0)) return false;
  const { start, ids } = numberEntities(mesh, "faces");
  const found = locateEntities(mesh, "faces", faces);
  return found.cells.every((cell, face) => cell >= 0 && uses[ids[start[cell] + found.local[face]]] === 1);
}

/** `boundary` always means the whole boundary, so a file's group of that name that is less takes another. */
export function keepBoundaryWhole(mesh: Mesh): Mesh {
  const group = mesh.groups.get(BOUNDARY);
  if (!group || isWholeBoundary(mesh, group)) return mesh;
  let renamed = `file:${BOUNDARY}`;
  while (mesh.groups.has(renamed)) renamed = `file:${renamed}`;
  const groups = new Map([...mesh.groups].map(([name, each]) => [name === BOUNDARY ? renamed : name, each]));
  const warning = `Its group "${BOUNDARY}" is called "${renamed}" here, since "${BOUNDARY}" is always the whole boundary.`;
  return { ...mesh, groups, warnings: [...mesh.warnings, warning] };
}
