import { pastLimit, type PorolithError } from "./errors.js";
import { POOL_WORKER_SOURCE } from "./generated/embedded.js";
import { PAGE_BYTES } from "./heap.js";
import { kernelModule } from "./loader.js";
import { platform, type Thread } from "./platform.js";
import {
  claim,
  Control,
  Job,
  MOST_SHARES,
  type RangeKernel,
  resetShares,
  runChunk,
  waitForChange,
  type WorkerMessage,
} from "./pool-protocol.js";

/** How long the caller waits for a chunk before it asks whether the workers are alive. */
const PATIENCE_MILLISECONDS = 250;

function lostWorker(): PorolithError {
  return pastLimit(
    "a worker thread died in the middle of its work, as when the host ends it or has no memory for it. Run again, or with one thread.",
  );
}

/** Worker threads that help the calling thread through the chunks of a kernel. */
export class Pool {
  private readonly control = new Int32Array(new SharedArrayBuffer(4 * Control.length));
  private readonly job = new Float64Array(new SharedArrayBuffer(8 * Job.length));
  private readonly kernelIndex: Map<string, number>;
  private readonly kernels: RangeKernel[];
  private readonly serving: Thread[] = [];
  /** Whether a job was given up. Others may still have been at it, so the memory is of no further use. */
  isBroken = false;

  constructor(
    private readonly memory: WebAssembly.Memory,
    exports: Record<string, RangeKernel>,
  ) {
    const names = Object.keys(exports).sort();
    this.kernelIndex = new Map(names.map((name, index) => [name, index]));
    this.kernels = names.map((name) => exports[name]);
  }

  get workers(): number {
    return this.serving.length;
  }

  /** One that died between two chunks spoils nothing, but no longer helps. */
  get isShortHanded(): boolean {
    return this.serving.some((thread) => thread.hasEnded());
  }

  /** Starts the workers. One that the host refuses is done without. */
  async start(count: number): Promise<void> {
    const { memory, control, job } = this;
    const startOne = async (threadIndex: number): Promise<void> => {
      const message: WorkerMessage = { module: kernelModule("threads"), memory, control, job, threadIndex };
      const thread = platform.spawn!(POOL_WORKER_SOURCE, message);
      try {
        await thread.started;
        this.serving.push(thread);
      } catch {
        thread.stop();
      }
    };
    await Promise.allSettled(Array.from({ length: count }, (_, index) => startOne(index + 1)));
  }

  run(name: string, count: number, grain: number, numbers: number[]): void {
    if (this.isBroken) throw lostWorker();
    const { control, job } = this;
    job[Job.kernel] = this.kernelIndex.get(name)!;
    job[Job.count] = count;
    job[Job.grain] = grain;
    job[Job.pages] = this.memory.buffer.byteLength / PAGE_BYTES;
    job[Job.arity] = numbers.length;
    job[Job.shares] = Math.min(1 + this.workers, MOST_SHARES);
    job.set(numbers, Job.firstArgument);
    resetShares(control, job[Job.shares]);

    const chunks = Math.ceil(count / grain);
    Atomics.store(control, Control.unfinished, chunks);
    Atomics.store(control, Control.unclaimed, chunks);
    Atomics.notify(control, Control.unclaimed);

    while (claim(control)) runChunk(this.kernels, control, job, 0);
    for (;;) {
      const unfinished = Atomics.load(control, Control.unfinished);
      if (unfinished === 0) break;
      if (waitForChange(control, Control.unfinished, unfinished, PATIENCE_MILLISECONDS)) continue;
      this.isBroken = this.serving.some((thread) => thread.hasEnded() || thread.isCutOff?.());
      if (this.isBroken) throw lostWorker();
    }
    if (Atomics.exchange(control, Control.failed, 0))
      throw new WebAssembly.RuntimeError(`kernel ${name} trapped`);
  }

  stop(): void {
    for (const thread of this.serving.splice(0)) thread.stop();
  }
}
