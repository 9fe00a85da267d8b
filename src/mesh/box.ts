/** Structured meshes of a box. */
import { badInput } from "../runtime/errors.js";
import { announceMesh, bytesPerCell, requireRoom } from "./capacity.js";
import { joinCells, uniformCells } from "./cell-set.js";
import { requireCorners, requirePositive, requireWhole } from "./generate/arguments.js";
import { spacedTicks } from "./generate/spacing.js";
import { BOUNDARY } from "./groups.js";
import { kuhnPaths } from "./hypercube.js";
import { cellKind } from "./kinds.js";
import { type CellSet, type Group, type Mesh, meshFrom } from "./mesh.js";

export const BOX_CELLS = [
  "line",
  "triangle",
  "quadrilateral",
  "tetrahedron",
  "hexahedron",
  "simplex4",
  "simplex5",
  "simplex6",
] as const;
export type BoxCell = (typeof BOX_CELLS)[number];

export const SIDE_NAMES = [
  ["xmin", "xmax"],
  ["ymin", "ymax"],
  ["zmin", "zmax"],
  ["x4min", "x4max"],
  ["x5min", "x5max"],
  ["x6min", "x6max"],
] as const;

type Split = BoxCell | "vertex";

/** Its hundreds of simplices are listed only when they are asked for. */
function kuhnSplit(dim: number, face: Split): { corners: number[][]; face: Split } {
  return {
    face,
    get corners() {
      return kuhnPaths(dim);
    },
  };
}

/**
 * The cells that fill one grid box. Bit d of a corner is set on the far side along axis d. Simplices
 * follow Kuhn's split: each is a path along the axes from corner 0 to the opposite one.
 */
const SPLITS: Record<Split, { corners: number[][]; face: Split }> = {
  vertex: { corners: [[0]], face: "vertex" },
  line: { corners: [[0, 1]], face: "vertex" },
  triangle: {
    corners: [
      [0, 1, 3],
      [0, 3, 2],
    ],
    face: "line",
  },
  quadrilateral: { corners: [[0, 1, 3, 2]], face: "line" },
  tetrahedron: {
    corners: [
      [0, 1, 3, 7],
      [0, 3, 2, 7],
      [0, 2, 6, 7],
      [0, 6, 4, 7],
      [0, 4, 5, 7],
      [0, 5, 1, 7],
    ],
    face: "triangle",
  },
  hexahedron: { corners: [[0, 1, 3, 2, 4, 5, 7, 6]], face: "quadrilateral" },
  simplex4: kuhnSplit(4, "tetrahedron"),
  simplex5: kuhnSplit(5, "simplex4"),
  simplex6: kuhnSplit(6, "simplex5"),
};

/** How many cells of this shape fill one grid box. */
function cellsPerBox(cell: BoxCell): number {
  return SPLITS[cell].corners.length;
}

export function defaultBoxCell(dim: number): BoxCell {
  return (["line", "quadrilateral", "hexahedron", "simplex4", "simplex5", "simplex6"] as const)[dim - 1];
}

export function requireFittingCell(cell: BoxCell, dim: number): void {
  const fitting = BOX_CELLS.filter((shape) => cellKind(shape).dim === dim);
  if (!fitting.includes(cell))
    throw badInput(`a ${cell} does not fill a ${dim}D box. Choose from: ${fitting.join(", ")}.`);
}

const MINIATURE_SIDE = 10;

/** Refuses a grid with `counts` boxes along its axes that could not be held. */
export function requireRoomForGrid(counts: readonly number[], cell: BoxCell, order = 1): void {
  const cells = counts.reduce((total, count) => total * count, cellsPerBox(cell));
  const pointsPerCell = counts.reduce((ratio, count) => ratio * (order + 1 / count), 1 / cellsPerBox(cell));
  const { lattice } = cellKind(cell, order);
  requireRoom(cells, bytesPerCell(lattice.length, pointsPerCell, counts.length));
  if (counts.length > 3) return;
  const [min, max] = [0, 1].map((corner) => counts.map(() => corner));
  const few = counts.map((count) => Math.min(Math.ceil(count), MINIATURE_SIDE));
  announceMesh(cells, () => box({ min, max, cells: few, cell }));
}

/** The cells of a grid that starts at the point `origin` and has `counts` boxes `strides` points apart. */
function gridCells(
  shape: Split,
  origin: number,
  counts: number[],
  strides: number[],
  splits = SPLITS[shape].corners,
): CellSet {
  const offsetOf = (corner: number): number =>
    strides.reduce((sum, stride, axis) => sum + ((corner >> axis) & 1) * stride, 0);
  const offsets = splits.flat().map(offsetOf);
  const boxes = counts.reduce((total, count) => total * count, 1);
  const nodes = new Int32Array(boxes * offsets.length);
  const index = counts.map(() => 0);
  for (let next = 0, first = origin; next < nodes.length;) {
    for (let corner = 0; corner < offsets.length; corner++) nodes[next++] = first + offsets[corner];
    // On to the next box, carrying over to the next axis at the end of each.
    for (let axis = 0; axis < counts.length; axis++) {
      first += strides[axis];
      if (++index[axis] < counts[axis]) break;
      first -= counts[axis] * strides[axis];
      index[axis] = 0;
    }
  }
  return uniformCells(cellKind(shape), nodes);
}

/** The mesh whose grid planes lie at the ascending coordinates `ticks[axis]`. Points run along x first. */
export function gridMesh(ticks: readonly ArrayLike<number>[], cell: BoxCell): Mesh {
  const dim = ticks.length;
  const counts = ticks.map((planes) => planes.length - 1);
  const pointsBelow = (axis: number): number =>
    ticks.slice(0, axis).reduce((total, planes) => total * planes.length, 1);
  const strides = ticks.map((_, axis) => pointsBelow(axis));

  const total = pointsBelow(dim);
  const points = new Float64Array(dim * total);
  ticks.forEach((planes, axis) => {
    for (let point = 0; point < total; point++) {
      points[dim * point + axis] = planes[Math.floor(point / strides[axis]) % planes.length];
    }
  });

  const groups = new Map<string, Group>();
  for (let axis = 0; axis < dim; axis++) {
    const across = (values: number[]): number[] => values.filter((_, other) => other !== axis);
    SIDE_NAMES[axis].forEach((name, far) => {
      const origin = far * counts[axis] * strides[axis];
      groups.set(name, {
        faces: gridCells(
          SPLITS[cell].face,
          origin,
          across(counts),
          across(strides),
          dim > 3 ? kuhnPaths(dim - 1) : undefined,
        ),
      });
    });
  }
  groups.set(BOUNDARY, { faces: joinCells([...groups.values()].map((side) => side.faces!)) });

  return meshFrom(dim, points, gridCells(cell, 0, counts, strides), groups);
}

export interface BoxOptions {
  min: readonly number[];
  max: readonly number[];
  /** Grid boxes along each axis. */
  cells: readonly number[];
  /** Lines, quadrilaterals or hexahedra by default. */
  cell?: BoxCell;
  /** For each axis, the last cell's length over the first one's. */
  grading?: readonly number[];
}

/** A structured mesh of a box, with the groups `xmin` … `zmax`. */
export function box({ min, max, cells, cell = defaultBoxCell(cells.length), grading }: BoxOptions): Mesh {
  requireCorners(min, max, [1, 2, 3]);
  if (cells.length !== min.length)
    throw badInput(`cells needs ${min.length} entries; found ${cells.length}.`);
  for (const count of cells) requireWhole("cells", count, 1);
  for (const ratio of grading ?? []) requirePositive("grading", ratio);
  requireFittingCell(cell, min.length);
  requireRoomForGrid(cells, cell);
  const ticks = cells.map((count, axis) =>
    spacedTicks(min[axis], [{ to: max[axis], cells: count, grading: grading?.[axis] }]),
  );
  return gridMesh(ticks, cell);
}
