/** Continuous Lagrange elements of any order on standard cells. */
import { VECTOR_GRAIN } from "../linalg/vectors.js";
import { elevate, interpolateNodes } from "../mesh/elevate.js";
import { flaggedIndices } from "../mesh/groups.js";
import { cellKind, referenceNodes, type StandardKind } from "../mesh/kinds.js";
import { cellCount, countKinds, type Mesh, pointCount } from "../mesh/mesh.js";
import { evaluateBasis } from "../mesh/reference/basis.js";
import type { Arena, F64, I32, Pointer } from "../runtime/arena.js";
import { orderByLocality, sortByKeys } from "./ordering.js";
import type { Block, Space } from "./space.js";

export interface LagrangeOptions {
  order: number;
  /** At order 2, leave out the nodes inside faces and cells. */
  serendipity?: boolean;
  /** `input` keeps the order of the mesh's points, on which incomplete factors and sweeps depend. */
  ordering?: "locality" | "input";
}

/** A node this near to where its cell's corners would put it, relative to the cell, counts as there. */
const STRAIGHT = 1e-12;

/** A test of whether a cell of this kind has a node off the first-order map of its corners. */
function curvatureTest({ points, cells, spaceDim }: Mesh, kind: StandardKind): (cell: number) => boolean {
  const weights = referenceNodes(kind).map((node) => evaluateBasis(cellKind(kind.shape), node).values);
  const corners = kind.reference.corners.length;
  return (cell) => {
    const first = cells.start[cell];
    for (let a = corners; a < weights.length; a++) {
      let miss = 0;
      let size = 0;
      for (let axis = 0; axis < spaceDim; axis++) {
        const own = points[cells.nodes[first + a] * spaceDim + axis];
        let sum = 0;
        for (let b = 0; b < corners; b++) {
          const offset = points[cells.nodes[first + b] * spaceDim + axis] - own;
          sum += weights[a][b] * offset;
          size += Math.abs(offset);
        }
        miss += Math.abs(sum);
      }
      if (miss > STRAIGHT * size) return true;
    }
    return false;
  };
}

interface CellClass extends Pick<Block, "element" | "geometry"> {
  /** Left out if they are all the mesh's cells. */
  readonly cells?: Int32Array;
}

/** Sorts cells by kind, and apart from those the curved ones, which need a costlier map and rule. */
function classifyCells(mesh: Mesh, mayBeCurved: boolean): CellClass[] {
  const { kinds } = mesh.cells;
  return [...countKinds(mesh.cells)].flatMap(([kind, count]): CellClass[] => {
    const element = kind as StandardKind;
    if (count === kinds.length && !mayBeCurved) return [{ element, geometry: cellKind(element.shape) }];
    const isCurved = mayBeCurved ? curvatureTest(mesh, element) : undefined;
    // Straight cells fill the list from its start, and curved ones from its end.
    const cells = new Int32Array(count);
    let straight = 0;
    let curved = count;
    for (let cell = 0; cell < kinds.length; cell++) {
      if (kinds[cell] === element.code) cells[isCurved?.(cell) ? --curved : straight++] = cell;
    }
    return [
      { element, geometry: cellKind(element.shape), cells: cells.subarray(0, straight) },
      { element, geometry: element, cells: cells.subarray(straight) },
    ].filter((found) => found.cells.length > 0);
  });
}

/** The nodes of the mesh's cells, in the mesh's order. */
interface Connectivity {
  /** 0 if all cells are of one class. */
  readonly start: Pointer;
  readonly nodes: I32;
  readonly nodeCount: number;
}

/** Cells go by their lowest node, less this many bits, so that they follow the nodes through memory. */
const NODE_RUN_BITS = 3;

/** Returns some cells, or all, in the order of their corners' nodes, and writes their nodes to `gathered`. */
export function sortCells(
  arena: Arena,
  cells: Int32Array | undefined,
  perCell: number,
  corners: number,
  gathered: I32,
  { start, nodes, nodeCount }: Connectivity,
): Int32Array {
  const count = gathered.length / perCell;
  return arena.scope((scratch) => {
    const { runtime } = scratch;
    const given = cells && scratch.i32(cells);
    const lowest = scratch.i32(count);
    runtime.parallel("lowestNodes", count, VECTOR_GRAIN, given ?? 0, start, nodes, perCell, corners, lowest);
    const sorted = sortByKeys(scratch, lowest, given, NODE_RUN_BITS, 32 - Math.clz32(nodeCount), 1);
    runtime.parallel("gatherCellNodes", count, VECTOR_GRAIN, sorted, start, nodes, perCell, gathered);
    return sorted.toArray();
  });
}

function makeBlock(
  arena: Arena,
  { element, geometry, cells }: CellClass,
  nodes: I32,
  connectivity: Connectivity,
): Block {
  const [perCell, corners] = [element.lattice.length, element.reference.corners.length];
  return {
    element,
    geometry,
    cells: sortCells(arena, cells, perCell, corners, nodes, connectivity),
    nodes,
    normalSign: 1,
  };
}

/** The points of the mesh that are among `nodes`. */
export function usedPoints(arena: Arena, mesh: Mesh, nodes: I32): Int32Array {
  return arena.scope((scratch) => {
    const used = scratch.u8(pointCount(mesh));
    arena.runtime.parallel("flagPoints", nodes.length, VECTOR_GRAIN, nodes, used);
    return flaggedIndices(used.view);
  });
}

/** The node at each point, or −1 at those not `chosen`. Fills the nodes' `coordinates`. */
export function numberNodes(
  arena: Arena,
  mesh: Mesh,
  chosen: Int32Array,
  ordering: LagrangeOptions["ordering"],
  coordinates: F64,
): I32 {
  const nodeOfPoint = arena.i32(pointCount(mesh));
  nodeOfPoint.view.fill(-1);
  arena.scope((scratch) => {
    const positions = scratch.f64(mesh.points);
    const pointOfNode =
      ordering === "input" ? scratch.i32(chosen) : orderByLocality(scratch, positions, mesh.spaceDim, chosen);
    arena.runtime.parallel(
      "placeNodes",
      chosen.length,
      VECTOR_GRAIN,
      pointOfNode,
      positions,
      mesh.spaceDim,
      coordinates,
      nodeOfPoint,
    );
  });
  return nodeOfPoint;
}

/** The elements are isoparametric: they follow a curved mesh as far as their own order lets them. */
export function lagrangeSpace(
  arena: Arena,
  input: Mesh,
  { order, serendipity, ordering }: LagrangeOptions,
): Space {
  const mesh = elevate(input, order, serendipity);
  const mayBeCurved = order > 1 && [...countKinds(input.cells).keys()].some((kind) => kind.order > 1);
  const cellNodes = arena.i32(mesh.cells.nodes.length);

  return arena.scope((scratch) => {
    const nodes = scratch.i32(mesh.cells.nodes);
    const chosen = usedPoints(scratch, mesh, nodes);
    const nodeCount = chosen.length;
    const coordinates = arena.f64(nodeCount * mesh.spaceDim);
    const nodeOfPoint = numberNodes(scratch, mesh, chosen, ordering, coordinates);
    const classes = classifyCells(mesh, mayBeCurved);
    arena.runtime.parallel("renumberPoints", nodes.length, VECTOR_GRAIN, nodes, nodeOfPoint);
    const start = classes.length > 1 ? scratch.i32(mesh.cells.start) : 0;
    let end = 0;
    const blocks = classes.map((found) => {
      const begin = end;
      end += (found.cells?.length ?? cellCount(mesh)) * found.element.lattice.length;
      return makeBlock(scratch, found, cellNodes.part(begin, end), { start, nodes, nodeCount });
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
    };
  });
}

/** A field over the points of the space's mesh, from one over its nodes. Points of no cell get zeros. */
export function valuesAtPoints(
  { input, mesh, nodeOfPoint }: Space,
  atNodes: Float64Array,
  components: number,
): Float64Array {
  const values = new Float64Array(nodeOfPoint.length * components);
  const known = new Uint8Array(nodeOfPoint.length);
  for (let point = 0; point < nodeOfPoint.length; point++) {
    const node = nodeOfPoint[point];
    if (node < 0) continue;
    known[point] = 1;
    for (let i = 0; i < components; i++) values[point * components + i] = atNodes[node * components + i];
  }
  if (mesh !== input && known.includes(0))
    interpolateNodes(mesh.cells, input.cells, values, components, known);
  return values;
}
