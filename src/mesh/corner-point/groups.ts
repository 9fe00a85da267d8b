/** The groups of faces that every corner-point grid has. */
import { CellSetBuilder, entityKind } from "../cell-set.js";
import type { CellSet, Group } from "../mesh.js";
import type { Columns } from "./columns.js";
import { type CellFaces, K_MINUS, K_PLUS } from "./faces.js";
import type { Dimensions } from "./grid.js";
import { NO_CELL, SIDE_CORNERS } from "./walls.js";

function faceSet(loops: Iterable<number[]>): CellSet {
  const faces = new CellSetBuilder();
  for (const loop of loops) faces.add(entityKind(loop.length), loop);
  return faces.build();
}

/** The outer side of the first and the last column with cells in each row, and the two ends of each column. */
function outerSides([nx, ny]: Dimensions, { start, cells, downwards }: Columns): Map<string, number[]> {
  const cellsOf = (column: number): number[] => [...cells.subarray(start[column], start[column + 1])];
  const filled = (first: number, length: number, stride: number): number[] =>
    Array.from({ length }, (_, i) => first + i * stride).filter(
      (column) => start[column] < start[column + 1],
    );
  const alongI = Array.from({ length: ny }, (_, j) => filled(j * nx, nx, 1));
  const alongJ = Array.from({ length: nx }, (_, i) => filled(i, ny, nx));
  const sides = new Map<string, number[]>();
  ["imin", "imax", "jmin", "jmax"].forEach((name, side) => {
    const columns = (side < 2 ? alongI : alongJ).flatMap((row) => row.at(-(side % 2)) ?? []);
    sides.set(
      name,
      columns.flatMap(cellsOf).map((cell) => 6 * cell + side),
    );
  });
  const first = alongI.flat().map((column) => 6 * cells[start[column]] + K_MINUS);
  const last = alongI.flat().map((column) => 6 * cells[start[column + 1] - 1] + K_PLUS);
  return sides.set("top", downwards > 0 ? first : last).set("bottom", downwards > 0 ? last : first);
}

/** The inner faces between two cells whose sides do not match, where one is of the core. */
function* faultFaces(faces: CellFaces, { corners }: Columns, isCore: Uint8Array): Generator<number[]> {
  const { owners } = faces.walls;
  const outline = (owner: number, level: number, pick: (a: number, b: number) => number): number => {
    const [a, b] = SIDE_CORNERS[owner % 6];
    const first = 8 * Math.floor(owner / 6) + level;
    return pick(corners[first + a], corners[first + b]);
  };
  const matchAt = (left: number, right: number, level: number): boolean =>
    outline(left, level, Math.min) === outline(right, level, Math.min) &&
    outline(left, level, Math.max) === outline(right, level, Math.max);
  for (let use = 0; use < owners.length; use += 2) {
    const [left, right] = [owners.values[use], owners.values[use + 1]];
    if (left === NO_CELL || right === NO_CELL) continue;
    if (!isCore[Math.floor(left / 6)] && !isCore[Math.floor(right / 6)]) continue;
    if (!matchAt(left, right, 0) || !matchAt(left, right, 4)) yield faces.wallFace(use);
  }
}

/** The faces on some sides of cells, each once. A side is 6 × cell + 0 to 5. */
export function facesOn(faces: CellFaces, sides: Iterable<number>): CellSet {
  const loops = [...sides].flatMap((side) => faces.onSide(Math.floor(side / 6), side % 6));
  return faceSet(new Map(loops.map((loop) => [loop.toSorted().join(), loop])).values());
}

export function gridGroups(
  dimensions: Dimensions,
  columns: Columns,
  faces: CellFaces,
  isCore: Uint8Array,
): Map<string, Group> {
  const groups = new Map<string, Group>();
  for (const [name, sides] of outerSides(dimensions, columns))
    groups.set(name, { faces: facesOn(faces, sides) });
  groups.set("faults", { faces: faceSet(faultFaces(faces, columns, isCore)) });
  return new Map([...groups].filter(([, group]) => group.faces!.kinds.length > 0));
}
