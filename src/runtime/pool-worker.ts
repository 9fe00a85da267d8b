/** The program of a pool thread. scripts/build-kernels.ts bundles it into a string. */
import {
  claim,
  Control,
  Job,
  type RangeKernel,
  runChunk,
  waitForChange,
  type WorkerMessage,
} from "./pool-protocol.js";

function refuse(): never {
  throw new Error("a chunk of a parallel job may not call the host");
}

export function serve(
  { module, memory, control, job, threadIndex }: WorkerMessage,
  started: () => void,
): void {
  const host = { parallel: refuse, apply: refuse, reduce: refuse };
  const { exports } = new WebAssembly.Instance(module, { env: { memory }, host });
  (exports.setThreadIndex as RangeKernel)(threadIndex);
  const kernels = Object.keys(exports)
    .sort()
    .map((name) => exports[name] as RangeKernel);
  started();

  let knownPages = 0;
  const seeAllMemory = (): void => {
    if (job[Job.pages] === knownPages) return;
    // Growing by nothing makes this thread see what another has added.
    memory.grow(0);
    knownPages = job[Job.pages];
  };
  for (;;) {
    if (claim(control)) runChunk(kernels, control, job, threadIndex, seeAllMemory);
    else waitForChange(control, Control.unclaimed, 0);
  }
}
