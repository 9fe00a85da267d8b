/** `npm run fuzz`: tries damaged inputs in a process whose time and memory are capped, and lists the faults. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { Argument, program } from "commander";
import { TARGETS } from "./targets.js";

const MEMORY_KILOBYTES = 1_500_000;
const RUNNER = fileURLToPath(new URL("runner.ts", import.meta.url));

/** Returns the progress to go on from, if the process died. */
async function runFrom(job, onVerdict) {
  // The cap is on data, since WebAssembly reserves far more addresses than it uses.
  const capped = `ulimit -d ${MEMORY_KILOBYTES}; exec "$@"`;
  const child = spawn(
    "sh",
    ["-c", capped, "sh", process.execPath, "--import", "tsx", RUNNER, JSON.stringify(job)],
    { stdio: ["ignore", "inherit", "pipe", "pipe"] },
  );
  let [latest, complaints] = [undefined, ""];
  child.stderr.on("data", (text) => (complaints += text));
  createInterface(child.stdio[3]).on("line", (line) => {
    latest = JSON.parse(line);
    if ("status" in latest) onVerdict(latest);
  });
  const [code] = await once(child, "close");
  if (code === 0) return undefined;
  if (!latest || "status" in latest) throw new Error(`the fuzzer itself failed:\n${complaints}`);
  onVerdict({ ...latest, status: 1, fault: complaints.trim() || "The process was killed" });
  return latest.progress;
}

/** Faults are alike if they arise at the same place, with the same message but for its numbers. */
const kindOf = (fault) =>
  fault
    .split("\n")
    .slice(0, 3)
    .join()
    .replace(/"[^"]*"|-?\d[\d.,e+-]*/g, "");

async function fuzz(named, { seed, seconds, only }) {
  const targets = named.length > 0 ? named : Object.keys(TARGETS);
  const counts = Object.fromEntries(targets.map((target) => [target, { inputs: 0 }]));
  const kinds = new Set();
  const onVerdict = ({ target, seed, status, fault }) => {
    counts[target].inputs++;
    counts[target][`status ${status}`] = (counts[target][`status ${status}`] ?? 0) + 1;
    if (!fault || kinds.has(kindOf(fault))) return;
    kinds.add(kindOf(fault));
    const lines = fault
      .replaceAll(`${process.cwd()}/`, "")
      .split("\n")
      .slice(0, only === undefined ? 12 : undefined);
    console.log(`${target} --only ${seed}: ${lines.map((line) => line.slice(0, 300)).join("\n")}`);
  };
  const job = { last: only ?? 2 ** 31, until: Date.now() + 1000 * seconds };
  if (only !== undefined) job.saveIn = "build/fuzz";
  let progress = targets.map((target) => ({ target, seed: only ?? seed, spent: 0 }));
  while (progress) progress = await runFrom({ ...job, progress }, onVerdict);
  console.table(counts);
  if (kinds.size > 0) process.exitCode = 1;
}

await program
  .addArgument(new Argument("[targets...]", "all of them by default").choices(Object.keys(TARGETS)))
  .option("--seed <n>", "the first seed", Number, 0)
  .option("--seconds <n>", "the time, which the targets share", Number, 120)
  .option("--only <seed>", "try one input, and keep its files in build/fuzz/", Number)
  .action(fuzz)
  .parseAsync();
