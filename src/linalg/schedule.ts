/** An order for the rows of a sweep in which whole chunks of rows can be worked on at once. */
import type { Arena, I32 } from "../runtime/arena.js";
import type { SparseMatrix } from "./matrix.js";

const MOST_CHUNKS = 1024;
const FEWEST_VALUES_PER_CHUNK = 30_000;

/** Chunks of 2^shift rows, in stages. The chunks of one stage do not couple with each other. */
export interface Schedule {
  readonly shift: number;
  readonly stageOfChunk: I32;
  /** The chunks of each stage. */
  readonly stages: readonly I32[];
}

/**
 * `natural` keeps every pair of coupled rows in the order of their numbers, so that the result is that
 * of a plain loop. `coloured` takes as few stages as it can, which gives threads more to share.
 */
export type SweepOrder = "natural" | "coloured";

function chunkShift({ rows, values }: SparseMatrix): number {
  const fewestRows = Math.max(rows / MOST_CHUNKS, (FEWEST_VALUES_PER_CHUNK * rows) / (values.length + 1));
  let shift = 0;
  while (1 << shift < Math.min(fewestRows, rows)) shift++;
  return shift;
}

function assignStages(coupled: Uint8Array, chunks: number, order: SweepOrder): Int32Array {
  const stageOf = new Int32Array(chunks);
  const takenFor = new Int32Array(chunks).fill(-1);
  for (let chunk = 0; chunk < chunks; chunk++) {
    let stage = 0;
    for (let earlier = 0; earlier < chunk; earlier++) {
      if (!coupled[chunk * chunks + earlier] && !coupled[earlier * chunks + chunk]) continue;
      takenFor[stageOf[earlier]] = chunk;
      if (order === "natural") stage = Math.max(stage, stageOf[earlier] + 1);
    }
    while (takenFor[stage] === chunk) stage++;
    stageOf[chunk] = stage;
  }
  return stageOf;
}

/** Depends on the matrix alone, never on the number of threads. `more` holds further couplings of its rows. */
export function scheduleRows(
  arena: Arena,
  matrix: SparseMatrix,
  order: SweepOrder,
  more?: SparseMatrix,
  shift: number = chunkShift(matrix),
): Schedule {
  const chunks = Math.ceil(matrix.rows / (1 << shift));
  const stageOf = arena.scope((scratch) => {
    const coupled = scratch.u8(chunks * chunks);
    for (const { handle } of more ? [matrix, more] : [matrix]) {
      arena.runtime.parallel("markCoupledChunks", matrix.rows, 1 << shift, handle, shift, chunks, coupled);
    }
    return assignStages(coupled.view, chunks, order);
  });
  const stages: number[][] = [];
  stageOf.forEach((stage, chunk) => (stages[stage] ??= []).push(chunk));
  return { shift, stageOfChunk: arena.i32(stageOf), stages: stages.map((members) => arena.i32(members)) };
}
