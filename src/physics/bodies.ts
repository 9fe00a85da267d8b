/** The pieces of a mesh that can only move as a whole without strain. */
import { DisjointSets } from "../runtime/disjoint-sets.js";
import { cellCount, cellNodes } from "../mesh/mesh.js";
import { numberEntities } from "../mesh/topology.js";
import { cornersPerCell, ownNodes, type Space } from "../spaces/space.js";

const MOST_SWEEPS = 12;
/** A sweep repeats each run of so many cells until it gains no more. */
const RUN = 256;

/**
 * A quick proof, for the usual mesh, that it is one body: a cell with `dim` corners in a body belongs to it,
 * and a few sweeps from the first cell reach all others.
 */
function isOneBody({ blocks, nodeCount, mesh }: Space): boolean {
  const reached = new Uint8Array(nodeCount);
  for (const node of blocks[0].nodes.view.subarray(0, ownNodes(blocks[0]))) reached[node] = 1;
  const waiting = blocks.map(({ cells }) => new Uint8Array(cells.length).fill(1));
  let left = cellCount(mesh);
  for (let sweep = 0; sweep < MOST_SWEEPS && left > 0; sweep++) {
    blocks.forEach((block, index) => {
      const [nodes, flags] = [block.nodes.view, waiting[index]];
      const [perCell, corners] = [ownNodes(block), cornersPerCell(block)];
      const reach = (first: number, end: number): number => {
        let found = 0;
        for (let cell = first; cell < end; cell++) {
          if (!flags[cell]) continue;
          let held = 0;
          for (let a = 0; a < corners; a++) held += reached[nodes[cell * perCell + a]];
          if (held < mesh.dim) continue;
          for (let a = 0; a < corners; a++) reached[nodes[cell * perCell + a]] = 1;
          flags[cell] = 0;
          found++;
        }
        return found;
      };
      const runs = Math.ceil(flags.length / RUN);
      for (let step = 0; step < runs; step++) {
        const first = RUN * (sweep % 2 === 0 ? step : runs - 1 - step);
        const end = Math.min(first + RUN, flags.length);
        for (let found = 1; found > 0; left -= found) found = reach(first, end);
      }
    });
  }
  return left === 0;
}

/** The nodes of each body: of each set of cells that faces join. Bodies may share nodes, as at a hinge. */
export function findBodies(space: Space, present?: Uint8Array): Int32Array[] {
  if (!present && isOneBody(space)) return [new Int32Array(space.nodeCount).map((_, node) => node)];

  const { mesh, nodeOfPoint } = space;
  const faces = numberEntities(space.input, "faces");
  const cellAtFace = new Int32Array(faces.count).fill(-1);
  const sets = new DisjointSets(cellCount(mesh));
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    if (present && !present[cell]) continue;
    for (let slot = faces.start[cell]; slot < faces.start[cell + 1]; slot++) {
      const face = faces.ids[slot];
      if (cellAtFace[face] < 0) cellAtFace[face] = cell;
      else sets.join(cell, cellAtFace[face]);
    }
  }
  const { count, of } = sets.labels();
  const bodies = Array.from({ length: count }, () => new Set<number>());
  of.forEach((body, cell) => {
    if (present && !present[cell]) return;
    cellNodes(mesh.cells, cell).forEach((point) => bodies[body].add(nodeOfPoint[point]));
  });
  return bodies.filter(({ size }) => size > 0).map((nodes) => Int32Array.from(nodes));
}
