/** The process that tries inputs, each target from a seed on. It writes a line of JSON to descriptor 3 before each and after it. */
import { mkdirSync, writeFileSync, writeSync } from "node:fs";
import { dirname, join } from "node:path";
import { Worker } from "node:worker_threads";
import "../../src/node/platform.js";
import { judge, makeInput } from "./verdict.js";

const HANG_MILLISECONDS = 5000;

/** `progress` has each target's next seed, and the milliseconds that it has had. */
const { progress, last, until, saveIn } = JSON.parse(process.argv[2]);
const deadline = new Int32Array(new SharedArrayBuffer(4));
new Worker(new URL("watchdog.js", import.meta.url), { workerData: deadline, execArgv: [] }).unref();
const tell = (news) => writeSync(3, `${JSON.stringify(news)}\n`);

function save(files, folder) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

while (Date.now() < until) {
  const [next] = progress.filter(({ seed }) => seed <= last).sort((a, b) => a.spent - b.spent);
  if (!next) break;
  const { target, seed } = next;
  const began = performance.now();
  const files = await makeInput(target, next.seed++, true);
  if (saveIn) save(files, join(saveIn, `${target}-${seed}`));
  tell({ target, seed, progress });
  Atomics.store(deadline, 0, process.cpuUsage().user / 1000 + HANG_MILLISECONDS);
  tell({ target, seed, ...(await judge(target, seed, files)) });
  Atomics.store(deadline, 0, 0);
  next.spent += performance.now() - began;
}
