/** The parts of a shared system that one rank can solve without the others. */
import type { Arena, Pointer } from "../../runtime/arena.js";
import { gatherData, holdsOnAllRanks } from "../../runtime/communicator.js";
import { Breakdown, SharedBreakdown } from "../breakdown.js";
import { SparseMatrix } from "../matrix.js";
import { unitedPattern } from "../sum.js";
import type { LinearSystem, Preconditioner } from "../system.js";
import { Blocks, packRows } from "./block-rows.js";
import { keepOwnRows, KnownNodes } from "./coarse.js";
import type { SharedSystem } from "./shared-matrix.js";

function withMatrix(system: SharedSystem, matrix: SparseMatrix): LinearSystem {
  return {
    ...system,
    matrix,
    hints: { ...system.hints, halo: undefined, grid: undefined, subspace: undefined },
  };
}

/** The own rows and columns. The ghosts keep their diagonal, as prescribed unknowns do. */
export function ownBlock(arena: Arena, system: SharedSystem): LinearSystem {
  const { matrix } = system;
  const { isGhost } = matrix.halo;
  const forEachKept = (visit: (row: number, entry: number) => void): void => {
    const [start, index] = [matrix.start.view, matrix.index.view];
    for (let row = 0; row < matrix.rows; row++) {
      for (let entry = start[row]; entry < start[row + 1]; entry++)
        if (index[entry] === row || !(isGhost[row] || isGhost[index[entry]])) visit(row, entry);
    }
  };
  const start = arena.i32(matrix.rows + 1);
  const counts = start.view;
  forEachKept((row) => counts[row + 1]++);
  const block = SparseMatrix.fromCounts(arena, matrix, start);
  const [index, values, keptIndex, keptValues] = [
    matrix.index.view,
    matrix.values.view,
    block.index.view,
    block.values.view,
  ];
  const area = matrix.height * matrix.width;
  let next = 0;
  forEachKept((_, entry) => {
    keptIndex[next] = index[entry];
    for (let i = 0; i < area; i++) keptValues[next * area + i] = values[entry * area + i];
    next++;
  });
  return withMatrix(system, block);
}

export interface OverlappingBlock extends LinearSystem {
  /** Takes the shared matrix's values again. All ranks must do so at once. */
  refill(): void;
}

/** The whole matrix's rows and columns for all the nodes that this rank holds, with the ghosts' rows from their owners. */
export function overlappingBlock(arena: Arena, system: SharedSystem): OverlappingBlock {
  const { matrix } = system;
  const { halo } = matrix;
  const known = new KnownNodes(halo.communicator.rank, halo.ids);
  const fetchGhostRows = (scratch: Arena): SparseMatrix => {
    const fetched = new Blocks();
    halo.exchangeParcels(
      (rows) => packRows(matrix, rows, known.ids),
      (ghosts, parcel) => fetched.addRows(ghosts, parcel, known.find),
    );
    return fetched.toMatrix(scratch, matrix);
  };
  const { start, index } = arena.scope((scratch) => unitedPattern(arena, matrix, fetchGhostRows(scratch)));
  const block = new SparseMatrix(
    arena,
    matrix,
    start,
    index,
    arena.f64(index.length * matrix.height * matrix.width),
  );
  const add = ({ handle }: SparseMatrix): void =>
    arena.runtime.parallel("addScaledMatrix", block.rows, block.grain, block.handle, 1, handle);
  const refill = (): void => {
    block.values.view.fill(0);
    add(matrix);
    keepOwnRows(block, halo);
    arena.scope((scratch) => add(fetchGhostRows(scratch)));
  };
  refill();
  return { ...withMatrix(system, block), refill };
}

/** Each rank sets up a solver of its own. If one of them breaks down, all do. */
export function setUpAlone<Solver>({ runtime }: Arena, create: () => Solver): Solver {
  let local: Solver | undefined;
  let failure: string | undefined;
  try {
    local = runtime.alone(create);
  } catch (error) {
    if (!(error instanceof Breakdown)) throw error;
    failure = error.message;
  }
  if (holdsOnAllRanks(runtime.communicator, failure === undefined)) return local!;
  throw new SharedBreakdown(
    `in one rank's part, ${gatherData(runtime.communicator, failure ?? "").find(Boolean)}`,
  );
}

/** A preconditioner that knows nothing of ranks, on each one's own block: between ranks, block Jacobi. */
export function onOwnBlock(
  arena: Arena,
  system: SharedSystem,
  create: (block: LinearSystem) => Preconditioner,
): Preconditioner {
  const { runtime } = arena;
  const local = setUpAlone(arena, () => create(ownBlock(arena, system)));
  const { size, symmetric, variable, nonlinear, details } = local;
  const { channel } = system.matrix.borderProduct;
  const confined =
    (method: "apply" | "applyTransposed") =>
    (b: Pointer, x: Pointer): void => {
      runtime.alone(() => local[method]!(b, x));
      channel.clear(x);
    };
  return {
    size,
    symmetric,
    variable,
    nonlinear,
    details,
    apply: confined("apply"),
    applyTransposed: local.applyTransposed && confined("applyTransposed"),
  };
}
