/** VTK has no groups. We store each as an array of zeros and ones, and its faces and edges as extra cells. */
import { CellSetBuilder } from "../../mesh/cell-set.js";
import type { MeshDraft } from "../../mesh/draft.js";
import { BOUNDARY } from "../../mesh/groups.js";
import { cellCount, cellNodes, type CellSet, type Mesh, pointCount } from "../../mesh/mesh.js";
import { checkLimit, LIMITS } from "../limits.js";
import { checkFileSize } from "./xml-writer.js";

/** The array `group:inlet` marks the members of the group `inlet`. */
export const GROUP_PREFIX = "group:";

export interface GroupArrays {
  /** The faces and edges that are in some group, each once. They follow the mesh's own cells. */
  extraCells: CellSet;
  onCells: Map<string, Uint8Array>;
  onPoints: Map<string, Uint8Array>;
}

function flags(length: number, ...members: ArrayLike<number>[]): Uint8Array {
  const values = new Uint8Array(length);
  for (const indices of members) for (let i = 0; i < indices.length; i++) values[indices[i]] = 1;
  return values;
}

export function groupArrays(mesh: Mesh): GroupArrays {
  const groups = [...mesh.groups].filter(([name]) => name !== BOUNDARY);
  const extra = new CellSetBuilder();
  const indexOfKey = new Map<string, number>();
  const indicesOf = (entities: CellSet | undefined): number[] =>
    Array.from(entities?.kinds ?? [], (_, entity) => {
      const key = cellNodes(entities!, entity).slice().sort().join();
      if (!indexOfKey.has(key)) {
        indexOfKey.set(key, cellCount(mesh) + extra.count);
        extra.addFrom(entities!, entity);
      }
      return indexOfKey.get(key)!;
    });
  const members = groups.map(([, group]) => [
    group.cells ?? [],
    indicesOf(group.faces),
    indicesOf(group.edges),
  ]);

  const total = cellCount(mesh) + extra.count;
  checkFileSize(groups.length * total);
  const arrays: GroupArrays = { extraCells: extra.build(), onCells: new Map(), onPoints: new Map() };
  groups.forEach(([name, { points }], index) => {
    const hasCells = members[index].some((indices) => indices.length > 0);
    if (hasCells || !points) arrays.onCells.set(GROUP_PREFIX + name, flags(total, ...members[index]));
    if (points) arrays.onPoints.set(GROUP_PREFIX + name, flags(pointCount(mesh), points));
  });
  return arrays;
}

/** The cell arrays in which other programs number regions and boundaries. */
const LABEL_ARRAYS = /^(attribute|material(_?ids?)?|region(_?ids?)?|CellEntityIds|gmsh:physical|medit:ref)$/i;

/** Turns the arrays that `groupArrays` writes back into groups. */
function takeGroupArrays(draft: MeshDraft, members: "cells" | "points"): number {
  const arrays = members === "cells" ? draft.cellData : draft.pointData;
  const stored = [...arrays].filter(
    ([name, { components }]) => name.startsWith(GROUP_PREFIX) && components === 1,
  );
  checkLimit("groups", stored.length, draft.name);
  for (const [name, { values }] of stored) {
    const list = draft.group(name.slice(GROUP_PREFIX.length))[members];
    for (let item = 0; item < values.length; item++) if (values[item]) list.push(item);
    arrays.delete(name);
  }
  return stored.length;
}

function addLabelGroups(draft: MeshDraft): void {
  const labels = [...draft.cellData].find(
    ([name, { components, values }]) =>
      LABEL_ARRAYS.test(name) && components === 1 && values.every(Number.isInteger),
  )?.[1].values;
  if (!labels || new Set(labels).size > LIMITS.groups) return;
  labels.forEach((label, cell) => draft.group(String(label)).cells.push(cell));
}

/** The mesh with the groups that we stored in the file, or else with an unlisted group for each label. */
export function finishWithGroups(draft: MeshDraft): Mesh {
  if (takeGroupArrays(draft, "cells") + takeGroupArrays(draft, "points") > 0) return draft.finish();
  addLabelGroups(draft);
  const mesh = draft.finish();
  return {
    ...mesh,
    groups: new Map([...mesh.groups].map(([name, group]) => [name, { ...group, unlisted: true }])),
  };
}
