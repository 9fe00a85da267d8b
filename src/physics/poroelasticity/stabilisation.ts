/**
 * Displacements of order 1 do not feel every pattern of the cells' pressures, such as a chessboard. Where neither
 * storage nor flow damps those, they would swing from cell to cell. So the cells around each vertex store what keeps
 * their pressures from being linear, as confined rock would. A linear pressure, and on a grid any that varies along one
 * axis alone, is left as it is, and what one cell stores its neighbours give up.
 */
import { joinPieces } from "../../linalg/blocks/pieces.js";
import { blockDiagonalMatrix } from "../../linalg/diagonal.js";
import type { SparseMatrix } from "../../linalg/matrix.js";
import { matrixSum } from "../../linalg/sum.js";
import { cellCount } from "../../mesh/mesh.js";
import type { Arena } from "../../runtime/arena.js";
import { matrixOfItems } from "../../spaces/pattern.js";
import { type Block, nodesPerCell, type Space } from "../../spaces/space.js";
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

/** For each cell, biot²/(λ + 2μ): what a unit of pressure adds to the pores of confined rock. */
export function compliances({ records }: Pores): Float64Array {
  const rock = records.view;
  return new Float64Array(rock.length / ROCK.size).map((_, cell) => {
    const biot = rock[ROCK.size * cell + ROCK.biot];
    return (biot * biot) / rock[ROCK.size * cell + ROCK.confined];
  });
}

/** Over the cells of the mesh. `confined` is the compliance times the measure. */
function patchStorage(
  arena: Arena,
  pores: Pores,
  { permeability, storage }: WetRock,
  confined: Float64Array,
): SparseMatrix {
  const { space, records } = pores;
  const { dim } = space.mesh;
  const cells = cellCount(space.input);
  const [compliance, weights] = [compliances(pores), new Float64Array(cells)];
  for (const block of space.blocks)
    for (const cell of block.cells) weights[cell] = confined[cell] / nodesPerCell(block);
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

/** Whether the displacements of a block are known to feel every pressure that is a polynomial in each cell. */
function feelsAll(
  { element: { order, dim, shape, serendipity }, polytopes }: Block,
  degree: number,
): boolean {
  const isProduct = !polytopes && !serendipity && (shape === "quadrilateral" || shape === "hexahedron");
  return order >= degree + (isProduct ? 1 : dim);
}

/**
 * Over the terms of all cells of the mesh. Where the terms beyond the mean may go unfelt, each stores as confined rock
 * would (Bochev, Dohrmann and Gunzburger 2006).
 */
export function stabilisingStorage(arena: Arena, pores: Pores, wet: WetRock, factor: number): SparseMatrix {
  const { space, records, terms, layout } = pores;
  const rock = records.view;
  const confined = compliances(pores).map(
    (compliance, cell) => factor * compliance * rock[ROCK.size * cell + ROCK.measure],
  );
  const patches = space.order === 1 ? patchStorage(arena, pores, wet, confined) : undefined;
  if (patches && terms === 1) return patches;
  const own = new Float64Array(terms * confined.length);
  for (const block of space.blocks.filter((one) => !feelsAll(one, layout.polynomials?.bases.degree ?? 0)))
    for (const cell of block.cells) own.fill(confined[cell], terms * cell + 1, terms * (cell + 1));
  const higher = blockDiagonalMatrix(arena, arena.f64(own), 1);
  if (!patches) return higher;
  const means = { offset: 0, nodes: confined.length, size: 1, stride: terms };
  return matrixSum(
    arena,
    higher,
    1,
    joinPieces(arena, own.length, [{ rows: means, columns: means, matrix: patches }]),
  );
}
