/**
 * Displacements of order 1 do not feel every pattern of the cells' pressures, such as a chessboard. Where neither
 * storage nor flow damps those, they would swing from cell to cell. So the cells around each vertex store what keeps
 * their pressures from being linear, as confined rock would. A linear pressure, and on a grid any that varies along one
 * axis alone, is left as it is, and what one cell stores its neighbours give up.
 */
import type { SparseMatrix } from "../../linalg/matrix.js";
import { cellCount } from "../../mesh/mesh.js";
import type { Arena } from "../../runtime/arena.js";
import { matrixOfItems } from "../../spaces/pattern.js";
import { nodesPerCell, type Space } from "../../spaces/space.js";
import { type Pores, ROCK } from "./pores.js";

/** Between cells that differ by more than these factors the pressure truly jumps, so they share no patch. */
const CONTRAST = { permeability: 100, storage: 3 };
/** Fewer pressures are always those of a linear function. */
const FEWEST_CELLS = 3;

/** For each cell of the mesh. */
export interface WetRock {
  /** NaN where it holds no fluid. */
  readonly permeability: Float64Array;
  readonly storage: Float64Array;
}

interface Lists {
  readonly start: Int32Array;
  readonly items: Int32Array;
}

function cellsAtNodes({ blocks, nodeCount, cellNodes }: Space): Lists {
  const start = new Int32Array(nodeCount + 2);
  const all = cellNodes.view;
  for (let i = 0; i < all.length; i++) start[all[i] + 2]++;
  for (let node = 2; node < start.length; node++) start[node] += start[node - 1];
  const items = new Int32Array(all.length);
  for (const block of blocks) {
    const [nodes, perCell] = [block.nodes.view, nodesPerCell(block)];
    for (let i = 0; i < nodes.length; i++)
      items[start[nodes[i] + 1]++] = block.cells[Math.floor(i / perCell)];
  }
  return { start: start.subarray(0, -1), items };
}

const within = (one: number, other: number, factor: number): boolean =>
  one <= factor * other && other <= factor * one;

/** Sorts the cells at each node into those that are alike. A cell that is not like itself is in none. */
function patchesOf(space: Space, areAlike: (one: number, other: number) => boolean): Lists {
  const atNodes = cellsAtNodes(space);
  const [start, items] = [[0], new Int32Array(atNodes.items.length)];
  const left = atNodes.items;
  let end = 0;
  for (let node = 0; node < space.nodeCount; node++) {
    for (let i = atNodes.start[node], last = atNodes.start[node + 1]; i < last; i++) {
      const [seed, first] = [left[i], end];
      for (let j = i; seed >= 0 && j < last; j++) {
        if (left[j] < 0 || !areAlike(seed, left[j])) continue;
        items[end++] = left[j];
        left[j] = -1;
      }
      if (end - first < FEWEST_CELLS) end = first;
      else start.push(end);
    }
  }
  return { start: Int32Array.from(start), items: items.subarray(0, end) };
}

/** Over the cells of the mesh, for a space of order 1. */
export function patchStorage(
  arena: Arena,
  pores: Pores,
  { permeability, storage }: WetRock,
  factor: number,
): SparseMatrix {
  const { space, records } = pores;
  const { dim } = space.mesh;
  const cells = cellCount(space.input);
  const [compliance, weights] = [new Float64Array(cells), new Float64Array(cells)];
  const rock = records.view;
  for (const block of space.blocks) {
    const share = factor / nodesPerCell(block);
    for (const cell of block.cells) {
      const at = ROCK.size * cell;
      compliance[cell] = (rock[at + ROCK.biot] * rock[at + ROCK.biot]) / rock[at + ROCK.confined];
      weights[cell] = share * compliance[cell] * rock[at + ROCK.measure];
    }
  }
  const { start, items } = patchesOf(
    space,
    (one, other) =>
      compliance[one] > 0 &&
      within(permeability[one], permeability[other], CONTRAST.permeability) &&
      within(compliance[one], compliance[other], CONTRAST.storage) &&
      within(compliance[one] + storage[one], compliance[other] + storage[other], CONTRAST.storage),
  );
  return arena.scope((scratch) => {
    const patches = { count: start.length - 1, start: scratch.i32(start), nodes: scratch.i32(items) };
    const matrix = matrixOfItems(arena, cells, 1, () => patches);
    const largest = start.reduce((most, first, patch) => Math.max(most, first - (start[patch - 1] ?? 0)), 0);
    arena.runtime.kernels.addPatchPenalties(
      patches.count,
      patches.start,
      patches.nodes,
      dim,
      records,
      ROCK.size,
      scratch.f64(weights),
      scratch.f64((dim + 2) * largest),
      matrix.handle,
    );
    return matrix;
  });
}
