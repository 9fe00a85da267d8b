/** Merges a polygon's triangles into cells: the grid's rectangles where it is whole, and polygons of their size elsewhere. */
import { DisjointSets } from "../../../runtime/disjoint-sets.js";
import { sortDescending } from "../../ties.js";
import { cross, distance, type Point } from "../region/curves.js";
import { next, NONE, triangleOf } from "../region/triangulation.js";
import { type Filling, INSIDE } from "./triangulate.js";

interface Cell {
  /** Vertices, counter-clockwise. */
  readonly loop: readonly number[];
  readonly area: number;
  readonly diameter: number;
}

/** In the grid's areas and diagonals. A rectangle with half of the next is too large. */
const LARGEST_AREA = 1.35;
const LARGEST_DIAMETER = 1.3;
/** In diagonals, for a cell that takes in a thin one. */
const LARGEST_HOST = 1.7;
const MOST_VERTICES = 32;
/** The sine of the largest turn the wrong way that is put down to round-off. */
const STRAIGHT = 1e-6;
/** A cell of a lower fullness is thin. */
const THIN = 0.1;

/** 0.5 for a square, and near 0 for a sliver. */
const fullness = ({ area, diameter }: Cell): number => area / (diameter * diameter);

/** The vertices of each triangle inside. */
export function triangleLoops({ mesh }: Filling): number[][] {
  const loops: number[][] = [];
  for (let triangle = 0; triangle < mesh.triangles; triangle++) {
    const first = 3 * triangle;
    if (mesh.zone[triangle] === INSIDE)
      loops.push([mesh.origin[first], mesh.origin[first + 1], mesh.origin[first + 2]]);
  }
  return loops;
}

/** A loop from the vertex after `last` round to that one. */
function endingAt(loop: readonly number[], last: number): number[] {
  const cut = loop.indexOf(last) + 1;
  return loop.slice(cut).concat(loop.slice(0, cut));
}

class Merger {
  private readonly places: Point[];
  private readonly sets: DisjointSets;
  /** At the lowest triangle of each cell. */
  private readonly cells: (Cell | undefined)[] = [];
  /** One half of each inner edge that is not fixed, the longest first. */
  private readonly free: number[] = [];

  constructor(private readonly filling: Filling) {
    const { mesh } = filling;
    const { origin, twin, segment } = mesh;
    const places = (this.places = Array.from({ length: mesh.vertices }, (_, vertex) => mesh.point(vertex)));
    this.sets = new DisjointSets(mesh.triangles);
    const lengths = new Float64Array(3 * mesh.triangles);
    for (let triangle = 0; triangle < mesh.triangles; triangle++) {
      this.cells.push(undefined);
      if (mesh.zone[triangle] !== INSIDE) continue;
      const loop: number[] = [];
      let diameter = 0;
      for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        loop.push(origin[edge]);
        lengths[edge] = distance(places[origin[edge]], places[origin[next(edge)]]);
        diameter = Math.max(diameter, lengths[edge]);
        if (segment[edge] === NONE && edge < twin[edge]) this.free.push(edge);
      }
      this.cells[triangle] = {
        loop,
        diameter,
        area: cross(places[loop[0]], places[loop[1]], places[loop[2]]) / 2,
      };
    }
    sortDescending(this.free, lengths);
  }

  get loops(): (readonly number[])[] {
    return this.cells.filter((cell) => cell !== undefined).map(({ loop }) => loop);
  }

  /** Removes each free edge in turn whose two cells are worth a look, and make a good one together. */
  removeEdges(
    isWorthALook: (one: Cell, other: Cell) => boolean,
    isGood: (union: Cell, one: Cell, other: Cell) => boolean,
  ): void {
    const { origin, twin } = this.filling.mesh;
    for (const edge of this.free) {
      const [i, j] = [this.sets.find(triangleOf(edge)), this.sets.find(triangleOf(twin[edge]))];
      const [one, other] = [this.cells[i]!, this.cells[j]!];
      if (i === j || !isWorthALook(one, other)) continue;
      const union = this.unite(one, other, origin[edge]);
      if (!union || !isGood(union, one, other)) continue;
      this.sets.join(i, j);
      this.cells[Math.min(i, j)] = union;
      this.cells[Math.max(i, j)] = undefined;
    }
  }

  isConvex({ loop }: Cell): boolean {
    return loop.every((vertex, i) => {
      const here = this.places[vertex];
      const [before, after] = [this.places[loop.at(i - 1)!], this.places[loop[(i + 1) % loop.length]]];
      const turn = cross(here, after, before);
      return turn >= 0 || -turn <= STRAIGHT * distance(here, after) * distance(here, before);
    });
  }

  /** In `one`, their common edge begins at `from`. Cells that meet elsewhere too would enclose a trace or a hole, and stay apart. */
  private unite(one: Cell, other: Cell, from: number): Cell | undefined {
    if (one.loop.length + other.loop.length - 2 > MOST_VERTICES) return undefined;
    const added = endingAt(other.loop, from).slice(0, -2);
    let diameter = Math.max(one.diameter, other.diameter);
    for (const vertex of added) {
      if (one.loop.includes(vertex)) return undefined;
      for (const own of one.loop)
        diameter = Math.max(diameter, distance(this.places[vertex], this.places[own]));
    }
    return { loop: endingAt(one.loop, from).concat(added), area: one.area + other.area, diameter };
  }
}

/** The vertices of each cell. Cells are convex, but for those that have taken in a sliver. */
export function mergedLoops(filling: Filling): (readonly number[])[] {
  const [width, height] = filling.spacing;
  const diagonal = distance([0, 0], filling.spacing);
  const merger = new Merger(filling);
  merger.removeEdges(
    (one, other) => one.area + other.area <= LARGEST_AREA * width * height,
    (union) => union.diameter <= LARGEST_DIAMETER * diagonal && merger.isConvex(union),
  );
  const worse = (one: Cell, other: Cell): number => Math.min(fullness(one), fullness(other));
  merger.removeEdges(
    (one, other) => worse(one, other) < THIN,
    (union, one, other) => union.diameter <= LARGEST_HOST * diagonal && fullness(union) > worse(one, other),
  );
  return merger.loops;
}
