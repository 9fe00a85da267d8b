/** Layers of cells on some faces of a mesh's boundary. */
import { CellSetBuilder, entityKind, joinCells } from "../cell-set.js";
import { cellKind } from "../kinds.js";
import { cellNodes, type CellSet, type Mesh, pointAt, pointCount } from "../mesh.js";
import { cross, minus, plus, scaled, type Vector } from "../vector.js";
import { type Loop, towards } from "./layers.js";

export const loopsOf = (faces: CellSet): Loop[] =>
  Array.from(faces.kinds, (_, face) => [...cellNodes(faces, face)]);

export function facesOf(loops: readonly Loop[]): CellSet {
  const faces = new CellSetBuilder();
  for (const loop of loops) faces.add(entityKind(loop.length), [...loop]);
  return faces.build();
}

/** The outward normal times the measure, with the vertical last of three, in 2D too. */
export function areaOf(mesh: Mesh, loop: Loop): Vector {
  const [first, ...others] = loop.map((point) => [...pointAt(mesh, point)]);
  if (mesh.dim === 2) return [others[0][1] - first[1], 0, first[0] - others[0][0]];
  const arms = others.map((corner) => minus(corner, first));
  return scaled(
    arms.slice(1).reduce((sum, arm, i) => plus(sum, cross(arms[i], arm)), [0, 0, 0]),
    0.5,
  );
}

/** A face's edges, or in 2D its ends, each with a name that its neighbour gives it too. */
function bordersOf(loop: Loop): { key: string; wall(inner: Loop, outer: Loop): Loop }[] {
  return loop.map((point, i) => {
    const j = (i + 1) % loop.length;
    if (loop.length === 2)
      return {
        key: `${point}`,
        wall: (inner, outer) => (i === 0 ? [inner[i], outer[i]] : [outer[i], inner[i]]),
      };
    const key = `${Math.min(point, loop[j])} ${Math.max(point, loop[j])}`;
    return { key, wall: (inner, outer) => [inner[i], inner[j], outer[j], outer[i]] };
  });
}

function addPrism(cells: CellSetBuilder, inner: Loop, outer: Loop): void {
  if (inner.length === 2) cells.add(cellKind("quadrilateral"), [inner[1], inner[0], outer[0], outer[1]]);
  else if (inner.length <= 4)
    cells.add(cellKind(inner.length === 3 ? "wedge" : "hexahedron"), [...inner, ...outer]);
  else
    cells.addPolyhedron([
      inner.toReversed(),
      [...outer],
      ...bordersOf(inner).map(({ wall }) => [...wall(inner, outer)]),
    ]);
}

export interface Swept {
  /** Its new cells come last, layer by layer. */
  readonly mesh: Mesh;
  readonly outer: Loop[];
  /** The new faces of the boundary along the border of the given ones. */
  readonly rim: Loop[];
}

/** Each point of the faces moves in a straight line to its target. */
export function sweep(
  mesh: Mesh,
  loops: readonly Loop[],
  fractions: readonly number[],
  targetOf: (position: Float64Array) => ArrayLike<number>,
): Swept {
  const { dim } = mesh;
  const places = new Map([...new Set(loops.flat())].map((point, place) => [point, place]));
  const first = pointCount(mesh);
  const points = new Float64Array(dim * (first + fractions.length * places.size));
  points.set(mesh.points);
  for (const [point, place] of places) {
    const [from, to] = [pointAt(mesh, point), targetOf(pointAt(mesh, point))];
    fractions.forEach((fraction, layer) => {
      const moved = from.map((value, axis) => towards(value, to[axis], fraction));
      points.set(moved, dim * (first + layer * places.size + place));
    });
  }
  const at = (loop: Loop, layer: number): Loop =>
    layer < 0 ? loop : loop.map((point) => first + layer * places.size + places.get(point)!);

  const uses = new Map<string, number>();
  for (const { key } of loops.flatMap(bordersOf)) uses.set(key, (uses.get(key) ?? 0) + 1);
  const free = loops.map((loop) => bordersOf(loop).filter(({ key }) => uses.get(key) === 1));
  const [cells, rim] = [new CellSetBuilder(), [] as Loop[]];
  for (const layer of fractions.keys()) {
    loops.forEach((loop, face) => {
      const [inner, outer] = [at(loop, layer - 1), at(loop, layer)];
      addPrism(cells, inner, outer);
      for (const { wall } of free[face]) rim.push(wall(inner, outer));
    });
  }
  return {
    mesh: { ...mesh, points, cells: joinCells([mesh.cells, cells.build()]) },
    outer: loops.map((loop) => at(loop, fractions.length - 1)),
    rim,
  };
}
