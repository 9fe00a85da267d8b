/** Importing this module gives the runtime Node's threads and files. */
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { platform, type Thread } from "../runtime/platform.js";
import { readFileIfPresent } from "./files.js";
import { useHugePages } from "./huge-pages.js";

function spawn(source: string, message: unknown): Thread {
  const script = `${source};
    const { parentPort, workerData } = require("node:worker_threads");
    poolWorker.serve(workerData, () => parentPort.postMessage(0));`;
  // The parent's flags, such as --input-type=module, would change how the script is read.
  const worker = new Worker(script, { eval: true, workerData: message, execArgv: [] });
  const started = new Promise<void>((resolve, reject) => {
    worker.once("message", () => resolve());
    worker.once("error", reject);
  });
  // An idle pool must not keep the process alive.
  return { started: started.finally(() => worker.unref()), stop: () => void worker.terminate() };
}

platform.cores = availableParallelism;
platform.spawn = spawn;
platform.readFile = readFileIfPresent;
platform.tuneMemory = useHugePages;
platform.breathe = () => new Promise((resolve) => setImmediate(resolve));
