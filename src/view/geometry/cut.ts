/** The section of a solid by a plane. Each face gives segments, which are joined into loops and filled. */
import { polyhedronFacesOf } from "../../mesh/cell-set.js";
import { isStandard, kindOf, type StandardKind } from "../../mesh/kinds.js";
import { cellNodes, type Mesh, pointCount } from "../../mesh/mesh.js";
import { type Patch, PatchBuilder, type Stencil } from "./patch.js";
import { fillLoop } from "./polygon.js";
import { divisionsFor, subdivisionOf } from "./subdivision.js";
import { along, cross, dot, loopNormal, minus, positionOf, type Vector, ZERO } from "./vector.js";

/** What lies on the side to which the normal points is cut away, and so is the plane itself. */
export interface Plane {
  readonly point: Vector;
  readonly normal: Vector;
}

/** Cells are divided no further than gives about this many pieces on the plane. */
const PIECES = 15_000;
/** A curved cell may bulge past its nodes by this fraction of their span. */
const BULGE = 0.25;

interface Face {
  readonly vertices: readonly number[];
  /** Whether it lies on the border of its cell. */
  readonly outer: boolean;
}

/** Where the plane meets the edge from a vertex below it to one above. */
interface Crossing {
  readonly below: number;
  readonly above: number;
  readonly share: number;
  readonly position: Vector;
  readonly links: { to: Crossing; outer: boolean }[];
}

class CellCutter {
  private readonly heights: number[];
  /** Measured from the plane's point. */
  private readonly positions: Vector[];
  private readonly nodes: Int32Array;

  constructor(
    mesh: Mesh,
    private readonly cell: number,
    private readonly vertices: readonly Stencil[],
    private readonly plane: Plane,
    private readonly builder: PatchBuilder,
  ) {
    this.nodes = cellNodes(mesh.cells, cell);
    const nodePositions = Array.from(this.nodes, (point) => minus(positionOf(mesh, point), plane.point));
    this.positions = vertices.map(({ nodes, weights }) => {
      let sum = ZERO;
      for (let i = 0; i < nodes.length; i++) sum = along(sum, nodePositions[nodes[i]], weights[i]);
      return sum;
    });
    this.heights = this.positions.map((position) => dot(position, plane.normal));
  }

  crosses(vertices: readonly number[]): boolean {
    return vertices.some((v) => this.heights[v] < 0) && vertices.some((v) => this.heights[v] >= 0);
  }

  cut(faces: readonly Face[]): void {
    const crossings = new Map<number, Crossing>();
    for (const { vertices, outer } of faces) {
      const found = this.crossingsOf(vertices, crossings);
      for (let i = 0; i < found.length; i++) found[i].links.push({ to: found[i ^ 1], outer });
    }
    for (const start of crossings.values()) if (start.links.length > 0) this.addLoop(start);
  }

  /** In an order in which each pair bounds a segment inside the face. */
  private crossingsOf(face: readonly number[], known: Map<number, Crossing>): Crossing[] {
    const { heights, positions } = this;
    const found: Crossing[] = [];
    for (let i = 0; i < face.length; i++) {
      const [a, b] = [face[i], face[(i + 1) % face.length]];
      if (heights[a] < 0 === heights[b] < 0) continue;
      const [below, above] = heights[a] < 0 ? [a, b] : [b, a];
      const key = below * heights.length + above;
      if (!known.has(key)) {
        const share = heights[below] / (heights[below] - heights[above]);
        const position = along(positions[below], minus(positions[above], positions[below]), share);
        known.set(key, { below, above, share, position, links: [] });
      }
      found.push(known.get(key)!);
    }
    if (found.length <= 2) return found;
    const line = cross(loopNormal(face.map((vertex) => positions[vertex])), this.plane.normal);
    return found.sort((a, b) => dot(minus(a.position, b.position), line));
  }

  /** Follows links from a crossing, using them up. */
  private addLoop(start: Crossing): void {
    const { builder, vertices, nodes } = this;
    const first = builder.count;
    const loop: Vector[] = [];
    for (let at = start; at.links.length > 0;) {
      const { to, outer } = at.links.pop()!;
      const from = at;
      to.links.splice(
        to.links.findIndex((link) => link.to === from),
        1,
      );
      builder.mix(vertices[at.below], nodes, 1 - at.share);
      builder.mix(vertices[at.above], nodes, at.share);
      builder.close(this.cell);
      loop.push(at.position);
      if (outer) builder.edges.append([builder.count - 1, to.links.length > 0 ? builder.count : first]);
      at = to;
    }
    fillLoop(builder, first, loop);
  }
}

function cellsNear(mesh: Mesh, { point, normal }: Plane): number[] {
  const heights = new Float64Array(pointCount(mesh));
  for (let i = 0; i < heights.length; i++) {
    for (let axis = 0; axis < 3; axis++)
      heights[i] += normal[axis] * (mesh.points[3 * i + axis] - point[axis]);
  }
  const { kinds, start, nodes } = mesh.cells;
  const near: number[] = [];
  for (let cell = 0; cell < kinds.length; cell++) {
    let low = Infinity;
    let high = -Infinity;
    for (let i = start[cell]; i < start[cell + 1]; i++) {
      const height = heights[nodes[i]];
      if (height < low) low = height;
      if (height > high) high = height;
    }
    const margin = kindOf(kinds[cell]).order > 1 ? BULGE * (high - low) : 0;
    if (low < margin && high >= -margin) near.push(cell);
  }
  return near;
}

export function cutSolid(mesh: Mesh, plane: Plane, present?: ArrayLike<number>): Patch {
  const builder = new PatchBuilder();
  const near = cellsNear(mesh, plane).filter((cell) => !present || present[cell]);

  const cutStandard = (cell: number, kind: StandardKind): void => {
    const { vertices, pieces } = subdivisionOf(kind, divisionsFor(kind, near.length, PIECES));
    const cutter = new CellCutter(mesh, cell, vertices, plane, builder);
    for (const { corners, shape, sides } of pieces) {
      if (!cutter.crosses(corners)) continue;
      cutter.cut(
        shape.faces.map((face, i) => ({ vertices: face.map((c) => corners[c]), outer: sides[i] >= 0 })),
      );
    }
  };
  const cutPolyhedron = (cell: number): void => {
    const nodes = cellNodes(mesh.cells, cell);
    const vertices = Array.from(nodes, (_, node) => ({ nodes: [node], weights: [1] }));
    const faces = polyhedronFacesOf(mesh.cells, cell).map((face) =>
      Array.from(face, (point) => nodes.indexOf(point)),
    );
    new CellCutter(mesh, cell, vertices, plane, builder).cut(
      faces.map((face) => ({ vertices: face, outer: true })),
    );
  };

  for (const cell of near) {
    const kind = kindOf(mesh.cells.kinds[cell]);
    if (isStandard(kind)) cutStandard(cell, kind);
    else cutPolyhedron(cell);
  }
  return builder.build();
}
