/**
 * What the calling thread and the workers share. A job is a kernel, its arguments and a range cut into
 * chunks. Any thread may claim any chunk, so a result never depends on who took part.
 */

/** Words of the control array, a cache line apart where they are contended. */
export const Control = { unclaimed: 0, unfinished: 16, failed: 32, length: 48 } as const;
/** Entries of the job array. */
export const Job = {
  kernel: 0,
  count: 1,
  grain: 2,
  pages: 3,
  arity: 4,
  firstArgument: 5,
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

/** Takes one chunk of the current job. Returns how many were left before, or 0 if there was none. */
export function claim(control: Int32Array): number {
  for (;;) {
    const left = Atomics.load(control, Control.unclaimed);
    if (left === 0 || Atomics.compareExchange(control, Control.unclaimed, left, left - 1) === left)
      return left;
  }
}

/** Runs a claimed chunk. The job cannot change meanwhile, since the caller waits for every chunk. */
export function runChunk(
  kernels: RangeKernel[],
  control: Int32Array,
  job: Float64Array,
  left: number,
  prepare?: () => void,
): void {
  const count = job[Job.count];
  const grain = job[Job.grain];
  const begin = (Math.ceil(count / grain) - left) * grain;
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
