/**
 * The displacements do not feel every pattern of the pressure: those of order 1 miss a chessboard, and none feel what
 * varies within a cell more finely than they do. Where neither storage nor flow damps such patterns, they would swing
 * from cell to cell. So each is given the storage that confined rock would have.
 */
import { matrixProduct } from "../../linalg/blocks/pieces.js";
import { blockDiagonalMatrix } from "../../linalg/diagonal.js";
import type { SparseMatrix } from "../../linalg/matrix.js";
import { matrixSum } from "../../linalg/sum.js";
import { cellCount, pointCount } from "../../mesh/mesh.js";
import { ownershipOf } from "../../mesh/ownership.js";
import type { Arena } from "../../runtime/arena.js";
import { numbersFrom } from "../../spaces/cells/complex.js";
import { matrixOfItems } from "../../spaces/pattern.js";
import type { Block } from "../../spaces/space.js";
import type { OwnMesh } from "./own-mesh.js";
import { ROCK } from "./pores.js";
import type { Reservoir } from "./reservoir.js";

/** Between cells that differ by more than these factors the pressure truly jumps, so they share no patch. */
const CONTRAST = { permeability: 100, storage: 3 };
/** Fewer pressures are always those of a linear function. */
const FEWEST_CELLS = 3;
/** On a patch's storage. It gives about the least overshoot in a column of simplices, and in a bracket of boxes. */
const PATCH_WEIGHT = 3;

interface Lists {
  readonly start: Int32Array;
  readonly items: Int32Array;
}

/** Of the flow's mesh: at each point, the pores that are the mean pressures of its cells. */
function poresAtPoints({ region, unknownOfCell }: Reservoir): Lists {
  const { mesh } = region.whole;
  const { start: first, nodes } = mesh.cells;
  const start = new Int32Array(pointCount(mesh) + 2);
  unknownOfCell.forEach((pore, cell) => {
    for (let i = first[cell]; pore >= 0 && i < first[cell + 1]; i++) start[nodes[i] + 2]++;
  });
  for (let point = 2; point < start.length; point++) start[point] += start[point - 1];
  const items = new Int32Array(start[start.length - 1]);
  // The patches depend on the order of the cells, so ranks take that of the whole mesh.
  const [cells, keys] = [numbersFrom(0, unknownOfCell.length), ownershipOf(mesh)?.keys];
  if (keys) cells.sort((a, b) => keys[a] - keys[b] || a - b);
  for (const cell of cells) {
    const pore = unknownOfCell[cell];
    for (let i = first[cell]; pore >= 0 && i < first[cell + 1]; i++) items[start[nodes[i] + 1]++] = pore;
  }
  return { start: start.subarray(0, -1), items };
}

/** Sorts each list into those that are alike, and uses the lists up. An item that is not like itself is in none. */
function patchesOf(
  { start: first, items: left }: Lists,
  areAlike: (one: number, other: number) => boolean,
): Lists {
  const [start, items] = [[0], new Int32Array(left.length)];
  let end = 0;
  for (let list = 0; list + 1 < first.length; list++) {
    for (let i = first[list]; i < first[list + 1]; i++) {
      const [seed, begun] = [left[i], end];
      for (let j = i; seed >= 0 && j < first[list + 1]; j++) {
        if (left[j] < 0 || !areAlike(seed, left[j])) continue;
        items[end++] = left[j];
        left[j] = -1;
      }
      if (end - begun < FEWEST_CELLS) end = begun;
      else start.push(end);
    }
  }
  return { start: Int32Array.from(start), items: items.subarray(0, end) };
}

const within = (one: number, other: number, factor: number): boolean =>
  one <= factor * other && other <= factor * one;

function centroidsOf({ pores, ownMesh }: Reservoir): Float64Array {
  const [{ dim }, { cells }, records] = [pores.rock, pores.layout, pores.records.view];
  const ofMeshCell = (_: number, i: number): number =>
    records[ROCK.size * cells[Math.floor(i / dim)] + (i % dim)];
  return ownMesh?.centroids ?? new Float64Array(dim * cells.length).map(ofMeshCell);
}

/**
 * The cells around each vertex store what keeps their pressures from being linear. A linear pressure, and on a grid any
 * that varies along one axis alone, is left as it is, and what one cell stores its neighbours give up.
 */
function patchStorage(arena: Arena, reservoir: Reservoir, compliance: Float64Array): SparseMatrix {
  const { region, pores, cellOfPore, storage, poreCount } = reservoir;
  const { dim, cells } = region.whole.mesh;
  const weights = compliance.map((own, pore) => {
    const corners = cells.start[cellOfPore[pore] + 1] - cells.start[cellOfPore[pore]];
    return (PATCH_WEIGHT * own * pores.rock.measures[pore]) / corners;
  });
  const permeability = Float64Array.from(cellOfPore, (cell) => region.permeability[cell]);
  const capacity = compliance.map((own, pore) => own + storage[cellOfPore[pore]]);
  const { start, items } = patchesOf(
    poresAtPoints(reservoir),
    (one, other) =>
      compliance[one] > 0 &&
      within(permeability[one], permeability[other], CONTRAST.permeability) &&
      within(compliance[one], compliance[other], CONTRAST.storage) &&
      within(capacity[one], capacity[other], CONTRAST.storage),
  );
  return arena.scope((scratch) => {
    const patches = { count: start.length - 1, start: scratch.i32(start), nodes: scratch.i32(items) };
    const matrix = matrixOfItems(arena, poreCount, 1, () => patches);
    const largest = start.reduce((most, first, patch) => Math.max(most, first - (start[patch - 1] ?? 0)), 0);
    arena.runtime.kernels.addPatchPenalties(
      patches.count,
      patches.start,
      patches.nodes,
      dim,
      scratch.f64(centroidsOf(reservoir)),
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

/** Of the terms beyond a cell's mean, where those may go unfelt (Bochev, Dohrmann and Gunzburger 2006). */
function higherTermStorage(
  arena: Arena,
  { pores, conductor, cellOfPore, unknownOfCell }: Reservoir,
  compliance: Float64Array,
): SparseMatrix {
  const { space, layout, rock } = pores;
  const isFelt = new Uint8Array(cellCount(space.input));
  for (const block of space.blocks.filter((one) => feelsAll(one, conductor?.degree ?? 0)))
    for (const cell of block.cells) isFelt[cell] = 1;
  const own = compliance.map((value, pore) =>
    isFelt[layout.cells[pore]] || unknownOfCell[cellOfPore[pore]] === pore ? 0 : value * rock.measures[pore],
  );
  return blockDiagonalMatrix(arena, arena.f64(own), 1);
}

/** Of what the projection on the solid's cells leaves out. `compliance` is theirs. */
function subcellStorage(
  arena: Arena,
  { pores }: Reservoir,
  ownMesh: OwnMesh,
  compliance: Float64Array,
): SparseMatrix {
  const { terms, records } = pores;
  const { transfer } = ownMesh;
  const rock = records.view;
  const weights = new Float64Array(transfer.rows).map((_, row) => {
    const cell = Math.floor(row / terms);
    return compliance[cell] * rock[ROCK.size * cell + ROCK.measure];
  });
  const weighted = matrixProduct(arena, blockDiagonalMatrix(arena, arena.f64(weights), 1), transfer);
  return matrixSum(
    arena,
    ownMesh.mass(arena, compliance),
    -1,
    matrixProduct(arena, transfer.transpose(arena), weighted),
  );
}

/** Matrices over the pores, to be added. */
export function stabilisingStorage(arena: Arena, reservoir: Reservoir): SparseMatrix[] {
  const { pores, ownMesh, terms } = reservoir;
  const rock = pores.records.view;
  // biot²/(λ + 2μ): what a unit of pressure adds to the pores of confined rock.
  const inCells = new Float64Array(rock.length / ROCK.size).map((_, cell) => {
    const biot = rock[ROCK.size * cell + ROCK.biot];
    return (biot * biot) / rock[ROCK.size * cell + ROCK.confined];
  });
  const inPores = Float64Array.from(pores.layout.cells, (cell) => inCells[cell]);
  return [
    ...(pores.space.order === 1 ? [patchStorage(arena, reservoir, inPores)] : []),
    ...(terms > 1 ? [higherTermStorage(arena, reservoir, inPores)] : []),
    ...(ownMesh ? [subcellStorage(arena, reservoir, ownMesh, inCells)] : []),
  ];
}
