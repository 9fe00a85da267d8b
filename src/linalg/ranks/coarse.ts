/** PᵀAP across ranks. Each rank multiplies its own rows, and sends what falls into others' coarse rows to them. */
import type { Arena, F64 } from "../../runtime/arena.js";
import { SparseMatrix, squareShape } from "../matrix.js";
import { galerkinProduct, type Restriction, type Transfer } from "../multigrid/galerkin.js";
import { matrixSum } from "../sum.js";
import type { Hints, Subspace } from "../system.js";
import type { Reals } from "../vectors.js";
import { Blocks, enlarged, packRows, selectRows } from "./block-rows.js";
import { Halo, idOf, indexOnOwner, listFor, ownerOf } from "./halo.js";
import { SharedMatrix, type SharedSystem } from "./shared-matrix.js";

/** The coarse nodes that a rank knows of: the prolongation's columns, and then those that other ranks' rows bring. */
export class KnownNodes {
  readonly ids: number[];
  private readonly ghosts = new Map<number, number>();

  constructor(
    private readonly rank: number,
    ids: ArrayLike<number>,
  ) {
    this.ids = Array.from(ids);
    this.ids.forEach((id, node) => ownerOf(id) !== rank && this.ghosts.set(id, node));
  }

  readonly find = (id: number): number | undefined =>
    ownerOf(id) === this.rank ? indexOnOwner(id) : this.ghosts.get(id);

  readonly findOrAdd = (id: number): number => {
    const node = this.find(id);
    if (node !== undefined) return node;
    this.ghosts.set(id, this.ids.length);
    return this.ids.push(id) - 1;
  };

  get ghostNodes(): Int32Array {
    return Int32Array.from(this.ghosts.values());
  }
}

/** Without a word from the subspace, each rank's columns are its own. */
function columnIds({ prolongation, ids, rowOfColumn }: Subspace, halo: Halo): ArrayLike<number> {
  if (ids) return ids;
  const own = Array.from({ length: prolongation.columns }, (_, column) =>
    idOf(halo.communicator.rank, column),
  );
  if (!rowOfColumn) return own;
  const atRows = new Float64Array(halo.count);
  rowOfColumn.forEach((row, column) => (atRows[row] = own[column]));
  halo.exchange(atRows);
  return Float64Array.from(rowOfColumn, (row) => atRows[row]);
}

/** Zeroes the rows of ghosts, for which their owners answer. */
export function keepOwnRows(prolongation: SparseMatrix<Reals>, { ghosts }: Halo): void {
  const [start, values] = [prolongation.start.view, prolongation.values.view];
  const area = prolongation.height * prolongation.width;
  for (const ghost of ghosts) values.fill(0, start[ghost] * area, start[ghost + 1] * area);
}

/** What the border adds: (P's own rows)ᵀ · (A's entries in ghost columns) · (P's rows on other ranks). */
function borderPart(
  arena: Arena,
  matrix: SharedMatrix,
  prolongation: SparseMatrix<Reals>,
  known: KnownNodes,
): SparseMatrix {
  const { height, width, precision } = prolongation;
  const fetched = new Blocks();
  matrix.halo.exchangeParcels(
    (rows) => packRows(prolongation, rows, known.ids),
    (ghosts, parcel) => fetched.addRows(ghosts, parcel, known.findOrAdd),
  );
  const columns = known.ids.length;

  const across = {
    restriction: selectRows(arena, prolongation, matrix.border.rows, columns).transpose(arena),
    prolongation: fetched.toMatrix(arena, { rows: matrix.rows, columns, height, width }, precision),
  };
  return galerkinProduct(arena, matrix.borderProduct.matrix as SparseMatrix, across, false);
}

/** Sends the rows of ghosts to their owners, and adds those that come to `blocks`. */
function tradeGhostRows({ communicator }: Halo, part: SparseMatrix, known: KnownNodes, blocks: Blocks): void {
  const byOwner = new Map<number, number[]>();
  for (const node of known.ghostNodes)
    if (node < part.rows) listFor(byOwner, ownerOf(known.ids[node])).push(node);
  const send = (parcelOf: (rows: number[]) => ArrayLike<number>): Map<number, Float64Array> =>
    communicator.trade(new Map([...byOwner].map(([rank, rows]) => [rank, parcelOf(rows)])));
  const targets = send((rows) => rows.map((row) => indexOnOwner(known.ids[row])));
  for (const [rank, parcel] of send((rows) => packRows(part, Int32Array.from(rows), known.ids)))
    blocks.addRows(Int32Array.from(targets.get(rank)!), parcel, known.findOrAdd);
}

/** The subspace's hints, extended to all ghosts. */
function coarseHints(arena: Arena, hints: Hints, halo: Halo, blockSize: number): Hints {
  const extended = (values: F64, width: number): F64 => {
    const all = arena.f64(halo.count * width);
    all.view.set(values.view);
    halo.exchange(all.view);
    return all;
  };
  const [modes, positions] = [hints.modes?.(arena), hints.coordinates?.(arena)];
  const allModes = modes && { ...modes, values: extended(modes.values, modes.count * blockSize) };
  const allPositions = positions && { ...positions, values: extended(positions.values, positions.dim) };
  const fixed = hints.fixed && new Uint8Array(halo.count * blockSize);
  fixed?.set(hints.fixed!);
  return {
    halo,
    fixed,
    dim: hints.dim,
    order: hints.order,
    grid: hints.grid,
    modes: allModes && (() => allModes),
    coordinates: allPositions && (() => allPositions),
    subspace:
      hints.subspace &&
      ((owner, precision) => {
        const lower = hints.subspace!(owner, precision);
        return {
          ...lower,
          prolongation: enlarged(owner, lower.prolongation, halo.count, lower.prolongation.columns),
        };
      }),
  };
}

/**
 * The coarse system, whose first nodes are the prolongation's columns. The transfer has been through `keepOwnRows`.
 */
export function sharedCoarseSystem(
  arena: Arena,
  system: SharedSystem,
  subspace: Subspace,
  transfer: Transfer<Restriction>,
): SharedSystem {
  const { halo } = system.matrix;
  const { communicator } = halo;
  const size = transfer.prolongation.width;
  const known = new KnownNodes(communicator.rank, columnIds(subspace, halo));
  const local = arena.scope((scratch) => {
    const parts = [
      galerkinProduct(scratch, system.matrix, transfer, system.symmetric),
      borderPart(scratch, system.matrix, transfer.prolongation, known),
    ];
    const received = new Blocks();
    for (const part of parts) tradeGhostRows(halo, part, known, received);
    received.addZerosOnDiagonal(known.ghostNodes);
    const count = known.ids.length;
    const [inner, border] = parts.map((part) => enlarged(scratch, part, count, count));
    const others = matrixSum(scratch, border, 1, received.toMatrix(scratch, squareShape(count, size)));
    return matrixSum(arena, inner, 1, others);
  });
  arena.runtime.parallel("fillEmptyDiagonal", local.rows, local.grain, local.handle);
  const coarseHalo = Halo.ofIds(communicator, known.ids);
  return {
    ...system,
    matrix: new SharedMatrix(arena, local, coarseHalo),
    hints: coarseHints(arena, subspace.hints, coarseHalo, size),
  };
}
