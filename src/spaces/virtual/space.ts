/** Virtual elements: of order 1 on polygons and polyhedra, and of any order on polygons, which may lie in space. */
import { VECTOR_GRAIN } from "../../linalg/vectors.js";
import { elevate } from "../../mesh/elevate.js";
import { cellKind } from "../../mesh/kinds.js";
import { type CellSet, type Mesh, meshOrder } from "../../mesh/mesh.js";
import type { Arena } from "../../runtime/arena.js";
import { type LagrangeOptions, numberNodes, sortCells, usedPoints } from "../lagrange.js";
import type { Block, Space } from "../space.js";
import { type Layouts, polygonLayouts, polyhedronLayouts, type WarpedFaces } from "./layouts.js";
import type { LinearChoices } from "./polytopes.js";
import { subdivide } from "./subdivision.js";

export interface VirtualOptions extends LinearChoices, Pick<LagrangeOptions, "order" | "ordering"> {
  /** How a face of four corners is cut into triangles. One with more is always a fan. */
  readonly warpedFaces?: WarpedFaces;
}

/** What a space of virtual elements has beyond others. */
export interface Virtual extends VirtualOptions {
  /** The cells of the input, each with those points of the space's mesh that are its nodes. */
  readonly cells: CellSet;
}

/** Cells with the same number of corners. Simplices, which need no cutting, are apart from the rest. */
function classifyCells({ cells: { start } }: Mesh, { simplices }: Layouts): Int32Array[] {
  const keyOf = (cell: number): number => 2 * (start[cell + 1] - start[cell]) + Number(simplices[cell] > 1);
  const counts: number[] = [];
  for (let cell = 0; cell < simplices.length; cell++) counts[keyOf(cell)] = (counts[keyOf(cell)] ?? 0) + 1;
  const classes = counts.map((count) => new Int32Array(count));
  for (let cell = simplices.length - 1; cell >= 0; cell--) classes[keyOf(cell)][--counts[keyOf(cell)]] = cell;
  return classes.filter(Boolean);
}

/** `input` has cells of any kinds in two or three dimensions. At order 1, curved ones count by their corners. */
export function virtualSpace(arena: Arena, input: Mesh, options: VirtualOptions): Space {
  const { order, ordering, projector, stabilisesByCorners, warpedFaces = "fan" } = options;
  const straight = meshOrder(input) > 1 ? elevate(input, 1) : input;
  const layouts =
    input.dim === 2 ? polygonLayouts(arena, straight) : polyhedronLayouts(straight, warpedFaces);
  const { mesh, cells } =
    order > 1 ? subdivide(input, layouts, order) : { mesh: straight, cells: straight.cells };
  const chosen = arena.scope((scratch) => usedPoints(scratch, mesh, scratch.i32(cells.nodes)));
  const nodeCount = chosen.length;
  const coordinates = arena.f64(nodeCount * mesh.spaceDim);
  const cellNodes = arena.i32(cells.nodes.length);
  const words = arena.i32(layouts.words);
  const [form, simplex] =
    input.dim === 2 ? (["polygon", "triangle"] as const) : (["polyhedron", "tetrahedron"] as const);

  return arena.scope((scratch) => {
    const nodeOfPoint = numberNodes(scratch, mesh, chosen, ordering, coordinates);
    const connectivity = { start: scratch.i32(cells.start), nodes: scratch.i32(cells.nodes), nodeCount };
    arena.runtime.parallel(
      "renumberPoints",
      cells.nodes.length,
      VECTOR_GRAIN,
      connectivity.nodes,
      nodeOfPoint,
    );
    let end = 0;
    const blocks = classifyCells(straight, layouts).map((members): Block => {
      const [corners, nodes] = [straight.cells, cells].map(
        ({ start }) => start[members[0] + 1] - start[members[0]],
      );
      const gathered = cellNodes.part(end, (end += members.length * nodes));
      const sorted = sortCells(scratch, members, nodes, corners, gathered, connectivity);
      return {
        element: cellKind(simplex, order),
        geometry: cellKind(simplex),
        cells: sorted,
        nodes: gathered,
        normalSign: 1,
        polytopes: {
          form,
          order,
          corners,
          nodes,
          simplices: sorted.reduce((most, cell) => Math.max(most, layouts.simplices[cell]), 0),
          layoutStart: arena.i32(sorted.map((cell) => layouts.start[cell])),
          layouts: words,
          projector,
          stabilisesByCorners,
        },
      };
    });
    return {
      arena,
      input,
      mesh,
      order,
      nodeCount,
      coordinates,
      nodeOfPoint: nodeOfPoint.toArray(),
      blocks,
      cellNodes,
      virtual: { ...options, cells },
    };
  });
}
