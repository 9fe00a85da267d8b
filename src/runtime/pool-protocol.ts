/**
 * What the calling thread and the workers share. A job is a kernel, its arguments and a range cut into
 * chunks. Any thread may claim any chunk, so a result never depends on who took part. Each begins with its own share
 * of the range, so that it meets the same data in job after job and finds them in its cache.
 */

export const MOST_SHARES = 16;
const WORDS_PER_LINE = 16;

/** Words of the control array, a cache line apart where they are contended. */
export const Control = {
  unclaimed: 0,
  unfinished: 16,
  failed: 32,
  /** For each share, on a line of its own: how many have asked it for a chunk. */
  firstShare: 48,
  length: 48 + WORDS_PER_LINE * MOST_SHARES,
} as const;
/** Entries of the job array. */
export const Job = {
  kernel: 0,
  count: 1,
  grain: 2,
  pages: 3,
  arity: 4,
  shares: 5,
  firstArgument: 6,
  length: 40,
} as const;

/** How often a thread looks for news before it sleeps: waking costs more than most gaps between jobs. */
const SPINS = 20_000;

export type RangeKernel = (...numbers: number[]) => void;

export interface WorkerMessage {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  control: Int32Array;
  job: Float64Array;
  threadIndex: number;
}

/** Takes the right to one chunk of the current job, unless there is none left. */
export function claim(control: Int32Array): boolean {
  for (;;) {
    const left = Atomics.load(control, Control.unclaimed);
    if (left === 0) return false;
    if (Atomics.compareExchange(control, Control.unclaimed, left, left - 1) === left) return true;
  }
}

export function resetShares(control: Int32Array, shares: number): void {
  for (let share = 0; share < shares; share++) control[Control.firstShare + WORDS_PER_LINE * share] = 0;
}

/** The next chunk of a thread's share, or else of another. There is one for every claim. */
function pickChunk(control: Int32Array, chunks: number, shares: number, threadIndex: number): number {
  for (let share = threadIndex % shares; ; share = (share + 1) % shares) {
    const place = Atomics.add(control, Control.firstShare + WORDS_PER_LINE * share, 1);
    const chunk = Math.ceil((share * chunks) / shares) + place;
    if (chunk < ((share + 1) * chunks) / shares) return chunk;
  }
}

/** Runs a chunk after a claim. The job cannot change meanwhile, since the caller waits for every chunk. */
export function runChunk(
  kernels: RangeKernel[],
  control: Int32Array,
  job: Float64Array,
  threadIndex: number,
  prepare?: () => void,
): void {
  const count = job[Job.count];
  const grain = job[Job.grain];
  const begin = grain * pickChunk(control, Math.ceil(count / grain), job[Job.shares], threadIndex);
  const numbers = [begin, Math.min(begin + grain, count)];
  for (let i = 0; i < job[Job.arity]; i++) numbers.push(job[Job.firstArgument + i]);
  try {
    prepare?.();
    kernels[job[Job.kernel]](...numbers);
  } catch {
    Atomics.store(control, Control.failed, 1);
  }
  if (Atomics.sub(control, Control.unfinished, 1) === 1) Atomics.notify(control, Control.unfinished);
}

/** Gives true once the word may no longer be `value`, and false if `milliseconds` pass first. */
export function waitForChange(
  control: Int32Array,
  word: number,
  value: number,
  milliseconds = Infinity,
): boolean {
  for (let spin = 0; spin < SPINS; spin++) {
    if (Atomics.load(control, word) !== value) return true;
  }
  return Atomics.wait(control, word, value, milliseconds) !== "timed-out";
}
