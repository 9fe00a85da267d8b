/**
 * A thousand runs of seven small models in one process, with one thread and with two. A fifth of them fail, a fifth are
 * cancelled, and every twentieth group of five overlaps. Then large runs, whose memory is dropped after each.
 */
import { run } from "../src/node/entries/index.js";
import { Census, heatedCube, Trials } from "../test/support/endurance.js";
import { printTable } from "./support/report.js";

const RUNS = process.argv.includes("--small") ? 200 : 1000;
const COUNTS = 4;
const GROUP = 5;
/** Over the second half of the runs. The engine goes on compiling for long. */
const MOST_HEAP_GROWTH = 2e6;
const LARGE = { runs: 8, cells: 60 };

const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(1);

const census = new Census();
const rows: string[][] = [];
for (const threads of [1, 2]) {
  const trials = new Trials(run, threads);
  const counts = [];
  for (let done = 0; done < RUNS;) {
    const group = Array.from({ length: GROUP }, (_, i) => done + i);
    if (done % (20 * GROUP) === 0) await Promise.all(group.map((index) => trials.perform(index)));
    else for (const index of group) await trials.perform(index);
    done += GROUP;
    if (done % (RUNS / COUNTS) !== 0) continue;
    const count = await census.take(trials.signal);
    const { heap, wasm, resident, memories, workers, listeners } = count;
    rows.push(
      [threads, done, ...[heap, wasm, resident].map(megabytes), memories, workers, listeners].map(String),
    );
    counts.push(count);
  }
  const [middle, last] = [counts[COUNTS / 2 - 1], counts[COUNTS - 1]];
  const hasMore = (["memories", "workers", "listeners"] as const).some((key) => last[key] > middle[key]);
  if (hasMore || last.heap - middle.heap > MOST_HEAP_GROWTH) process.exitCode = 1;
}
printTable(
  ["Threads", "Runs", "Heap, MB", "Wasm, MB", "Resident, MB", "Memories", "Workers", "Listeners"],
  rows,
);

// Nothing forces a collection here, since a caller would not.
for (const threads of [1, 2]) {
  const residents: number[] = [];
  while (residents.length < LARGE.runs) {
    await run(heatedCube(LARGE.cells), { threads });
    residents.push(process.memoryUsage.rss());
  }
  console.log(
    `Resident after each large run with ${threads} of the threads, MB: ${residents.map((bytes) => Math.round(bytes / 1e6)).join(" ")}`,
  );
}
if (process.exitCode) console.log("Memory should stay flat over the second half of the runs.");
