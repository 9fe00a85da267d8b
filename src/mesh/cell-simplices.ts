/** A single cell of a 2D or 3D mesh as a fan of simplices, with three coordinates for each point. */
import { EntityReader } from "./entities.js";
import { type Mesh, pointAt } from "./mesh.js";
import { cross, dot, minus, plus, scaled, type Vector } from "./vector.js";

const AXES = [0, 1, 2];

export const meanOf = (points: readonly Vector[]): Vector =>
  scaled(
    points.reduce((sum, point) => plus(sum, point)),
    1 / points.length,
  );

/** The cell's boundary, facing outwards: segments in 2D, and in 3D triangles about the middle of each face. */
export function boundarySimplices(mesh: Mesh, cell: number): Vector[][] {
  const reader = new EntityReader(mesh.cells, "faces");
  return Array.from({ length: reader.count(cell) }).flatMap((_, face) => {
    const corners = Array.from({ length: reader.read(cell, face) }, (_, i) => {
      const [x, y, z = 0] = pointAt(mesh, reader.corners[i]);
      return [x, y, z];
    });
    if (corners.length <= 3) return [corners];
    const middle = meanOf(corners);
    return corners.map((corner, i) => [middle, corner, corners[(i + 1) % corners.length]]);
  });
}

export interface CellShape {
  readonly centroid: Vector;
  /** 12 times the second moments about the centroid, over the measure: for a box, the squares of its sides. */
  readonly spread: readonly Vector[];
}

/** A cell of a plane mesh counts as a prism of unit height. */
export function cellShape(mesh: Mesh, cell: number): CellShape {
  const { dim } = mesh;
  const simplices = boundarySimplices(mesh, cell);
  const hub = meanOf(simplices.flat());
  let [measure, first] = [0, [0, 0, 0] as Vector];
  let second: Vector[] = AXES.map(() => [0, 0, 0]);
  for (const simplex of simplices) {
    const arms = simplex.map((corner) => minus(corner, hub));
    const weight = dot(cross(arms[0], arms[1]), arms[2] ?? [0, 0, 1]);
    const sum = arms.reduce((total, arm) => plus(total, arm));
    measure += weight;
    first = plus(first, sum, weight / (dim + 1));
    for (const arm of [...arms, sum])
      second = second.map((row, axis) => plus(row, arm, (weight * arm[axis]) / ((dim + 1) * (dim + 2))));
  }
  const shift = scaled(first, 1 / measure);
  const spread = second.map((row, axis) => scaled(plus(scaled(row, 1 / measure), shift, -shift[axis]), 12));
  if (dim === 2) spread[2] = [0, 0, 1];
  return { centroid: plus(hub, shift), spread };
}
