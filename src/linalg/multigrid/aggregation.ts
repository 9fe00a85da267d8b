/** Coarsening by smoothed aggregation (Vaněk, Mandel and Brezina 1996). */
import type { Arena, F64, I32, U8 } from "../../runtime/arena.js";
import { totalOverRanks } from "../../runtime/communicator.js";
import { blockDiagonalMatrix, inverseDiagonalBlocks } from "../diagonal.js";
import { SparseMatrix } from "../matrix.js";
import { aggregateOwnNodes, shareAggregates } from "../ranks/aggregates.js";
import { SharedMatrix } from "../ranks/shared-matrix.js";
import type { LinearSystem, Modes, Positions, Subspace } from "../system.js";
import { type Precision, type Reals, Vectors } from "../vectors.js";
import { minimiseEnergy } from "./energy.js";
import { partAggregates } from "./sides.js";
import { evolutionMeasures, gradeConnections } from "./strength.js";

const POWER_STEPS = 6;
/** So few steps of the power method fall short of the spectral radius by about this factor. */
const POWER_SHORTFALL = 1.15;
const AGGREGATES_PER_CHUNK = 128;

const THRESHOLDS = { entries: 0.1, evolution: 0.25 };

export interface AggregationOptions {
  readonly strength?: keyof typeof THRESHOLDS;
  readonly threshold?: number;
  readonly energySteps?: number;
}

interface Smoothing {
  readonly modes: Modes;
  /** To be filled. */
  readonly coarseModes: F64;
  readonly inverseDiagonal: F64;
  readonly omega: number;
  readonly precision: Precision;
}

interface Aggregates {
  readonly count: number;
  /** Across ranks: the ids of those, and after them of the ghosts' aggregates. */
  readonly ids?: number[];
  /** Each node's aggregate, or −1. */
  readonly ofNode: I32;
  /** Aggregate a has `members[start[a]]` up to `members[start[a + 1]]`. */
  readonly start: I32;
  readonly members: I32;
  /** One byte for each entry of the matrix, 0 where the connection is weak. */
  readonly strength: U8;
  readonly sides?: Int8Array;
}

export function constantModes(arena: Arena, { rows, height }: SparseMatrix): Modes {
  const values = arena.f64(rows * height * height);
  const view = values.view;
  for (let unknown = 0; unknown < rows * height; unknown++) view[unknown * height + (unknown % height)] = 1;
  return { count: height, values };
}

function aggregate(arena: Arena, matrix: SparseMatrix, strength: U8, nodeSides?: Int8Array): Aggregates {
  const { runtime } = arena;
  const { rows, grain, handle } = matrix;
  const [ofNode, joined] = [arena.i32(rows), arena.i32(rows)];
  const gather = (): number => {
    const seeded = runtime.kernels.seedAggregates(handle, strength, ofNode);
    // The second time is for nodes that only follow others, which may have joined just before.
    runtime.parallel("completeAggregates", rows, grain, handle, strength, ofNode, joined);
    runtime.parallel("completeAggregates", rows, grain, handle, strength, joined, ofNode);
    return seeded;
  };
  const isShared = matrix instanceof SharedMatrix;
  const seeds = isShared ? aggregateOwnNodes(matrix, strength, ofNode, gather) : gather();
  const sides = nodeSides && partAggregates(matrix, strength.view, nodeSides, ofNode.view, seeds);
  const count = sides?.length ?? seeds;
  const [start, members] = [arena.i32(count + 2), joined];
  runtime.kernels.listMembers(ofNode, rows, count, start, members);
  const ids = isShared ? shareAggregates(matrix, ofNode, count) : undefined;
  return { count, ofNode, start, members, strength, sides, ids };
}

/** The blocks of the tentative prolongation, one for each node; the coarse modes go to `coarseModes`. */
function tentativeBlocks(
  arena: Arena,
  matrix: SparseMatrix,
  { count, start, members }: Aggregates,
  modes: Modes,
  coarseModes: F64,
): F64 {
  const blocks = arena.clone(modes.values);
  const job = arena.struct(start, members, matrix.height, modes.count, blocks, coarseModes);
  arena.runtime.parallel("orthonormaliseModes", count, AGGREGATES_PER_CHUNK, job);
  if (matrix instanceof SharedMatrix) matrix.halo.exchange(blocks.view);
  return blocks;
}

function centresOf(
  arena: Arena,
  { count, start, members }: Aggregates,
  { dim, values }: Positions,
): Positions {
  const centres = arena.f64(count * dim);
  arena.runtime.parallel(
    "locateAggregates",
    count,
    AGGREGATES_PER_CHUNK,
    start,
    members,
    dim,
    values,
    centres,
  );
  return { dim, values: centres };
}

/** An estimate of the spectral radius of D⁻¹A. */
export function spectralRadius(arena: Arena, matrix: SparseMatrix, inverseDiagonal: F64): number {
  return arena.scope((scratch) => {
    const inverse = blockDiagonalMatrix(scratch, inverseDiagonal, matrix.height);
    const vectors = new Vectors(scratch, matrix.size);
    const [x, image] = [scratch.f64(matrix.size), scratch.f64(matrix.size)];
    vectors.randomise(x, 1);
    let length = vectors.norm(x);
    for (let step = 0; step < POWER_STEPS; step++) {
      matrix.multiplyAdd(0, 1 / length, x, image);
      inverse.apply(image, x);
      length = vectors.norm(x);
    }
    return POWER_SHORTFALL * length;
  });
}

/** P = (I − ω D⁻¹A) T, on the pattern of the strong connections. */
function smoothedProlongation(
  arena: Arena,
  matrix: SparseMatrix,
  aggregates: Aggregates,
  { modes, coarseModes, inverseDiagonal, omega, precision }: Smoothing,
): SparseMatrix<Reals> {
  const { rows, grain, height, longestRow } = matrix;
  const columns = aggregates.ids?.length ?? aggregates.count;
  return arena.scope((scratch) => {
    const job = scratch.struct(
      matrix.handle,
      aggregates.strength,
      aggregates.ofNode,
      matrix instanceof SharedMatrix ? scratch.u8(matrix.halo.isGhost) : 0,
      inverseDiagonal,
      tentativeBlocks(scratch, matrix, aggregates, modes, coarseModes),
      modes.values,
      coarseModes,
      scratch.perThread(4 * columns),
      scratch.perThread(4 * (longestRow + 1)),
      scratch.perThread(8 * (longestRow + 2) * height * modes.count),
    );
    const start = arena.i32(rows + 1);
    arena.runtime.parallel("countProlongation", rows, grain, job, start);
    const shape = { rows, columns, height, width: modes.count };
    const result = SparseMatrix.fromCounts(arena, shape, start, precision);
    arena.runtime.parallel("fillProlongation", rows, grain, job, omega, result.handle, result.single);
    return result;
  });
}

/** The next coarser space, or undefined if nothing aggregates. Its hints live in `hintArena`. */
export function smoothedAggregation(
  arena: Arena,
  hintArena: Arena,
  { matrix, hints, symmetric }: LinearSystem,
  precision: Precision,
  { strength = "entries", threshold = THRESHOLDS[strength], energySteps = 0 }: AggregationOptions = {},
): Subspace | undefined {
  return arena.scope((scratch) => {
    const inverseDiagonal = inverseDiagonalBlocks(scratch, matrix);
    const radius = spectralRadius(scratch, matrix, inverseDiagonal);
    const modes = hints?.modes?.(scratch) ?? constantModes(scratch, matrix);
    const positions = hints?.coordinates?.(scratch);
    const measures =
      strength === "evolution"
        ? evolutionMeasures(scratch, matrix, modes, inverseDiagonal, 1 / radius)
        : undefined;
    const aggregates = aggregate(
      scratch,
      matrix,
      gradeConnections(scratch, matrix, threshold, { positions, measures }),
      hints?.sides,
    );
    if (totalOverRanks(arena.runtime.communicator, aggregates.count) === 0) return undefined;

    const coarseModes = hintArena.f64(aggregates.count * modes.count * modes.count);
    const steps = symmetric ? energySteps : 0;
    const smoothing = { modes, coarseModes, inverseDiagonal, omega: 4 / (3 * radius), steps };
    const prolongation = smoothedProlongation(arena, matrix, aggregates, {
      ...smoothing,
      precision: steps > 0 ? "double" : precision,
    });
    if (steps > 0) minimiseEnergy(scratch, matrix, prolongation as SparseMatrix, smoothing);

    const centres = positions && centresOf(hintArena, aggregates, positions);
    return {
      prolongation,
      ids: aggregates.ids,
      hints: {
        dim: hints?.dim,
        sides: aggregates.sides,
        modes: () => ({ count: modes.count, values: coarseModes }),
        coordinates: centres && (() => centres),
      },
    };
  });
}
