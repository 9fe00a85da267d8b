/** Importing this module gives the runtime Node's threads and files. */
import { availableParallelism } from "node:os";
import { MessageChannel, Worker } from "node:worker_threads";
import { platform, type Thread } from "../runtime/platform.js";
import { readFileIfPresent } from "./files.js";
import { discardPages, useHugePages } from "./huge-pages.js";

function spawn(source: string, message: unknown): Thread {
  const script = `${source};
    const { parentPort, workerData } = require("node:worker_threads");
    poolWorker.serve(workerData.message, () => parentPort.postMessage(0));`;
  // A caller that waits for a chunk hears no events. But a port closes with its thread, and posting then gives false.
  const { port1: line, port2: lifeline } = new MessageChannel();
  const isCutOff = (): boolean => (line.postMessage(0) as unknown) === false;
  // The parent's flags, such as --input-type=module, would change how the script is read.
  const worker = new Worker(script, {
    eval: true,
    workerData: { message, lifeline },
    transferList: [lifeline],
    execArgv: [],
  });
  let hasExited = false;
  const started = new Promise<void>((resolve, reject) => {
    worker.once("message", () => resolve());
    worker.on("error", reject);
    worker.once("exit", () => {
      hasExited = true;
      reject(new Error("the thread ended before it served"));
    });
  });
  // An idle pool must not keep the process alive.
  return {
    started: started.finally(() => worker.unref()),
    hasEnded: () => hasExited,
    isCutOff,
    stop: () => void worker.terminate(),
  };
}

platform.cores = availableParallelism;
platform.spawn = spawn;
platform.readFile = readFileIfPresent;
platform.tuneMemory = useHugePages;
platform.discardMemory = discardPages;
platform.breathe = () => new Promise((resolve) => setImmediate(resolve));
