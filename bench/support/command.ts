/** Timing the built `porolith` command as a whole process. */
import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import type { Model, Summary } from "../../src/index.js";
import { onRanks, runProcess, scratchPath } from "./processes.js";

const CLI = join(import.meta.dirname, "..", "..", "dist", "node", "cli.js");
/** Makes the process print its peak memory after all else. */
const REPORT_PEAK = "data:text/javascript,process.on('exit',()=>console.log(process.resourceUsage().maxRSS))";

export interface CommandRun {
  readonly summary: Summary;
  readonly processSeconds: number;
  readonly peakBytes: number;
}

/** The time of the command alone, with nothing added to measure its memory. */
export function processSecondsOf(name: string, model: Model): number {
  const file = scratchPath(`${name}.json`);
  writeFileSync(file, JSON.stringify(model));
  return runProcess(process.execPath, [CLI, "run", file]).seconds;
}

export function runModel(name: string, model: Model, flags: readonly string[]): CommandRun {
  const file = scratchPath(`${name}.json`);
  writeFileSync(file, JSON.stringify(model));
  return runFile(file, flags);
}

export function runFile(file: string, flags: readonly string[]): CommandRun {
  const { output, seconds } = runProcess(process.execPath, [
    "--import",
    REPORT_PEAK,
    CLI,
    "run",
    file,
    "--json",
    ...flags,
  ]);
  const lines = output.trim().split("\n");
  const peakBytes = 1024 * Number(lines.pop());
  return { summary: JSON.parse(lines.join("")), processSeconds: seconds, peakBytes };
}

/** Two separate runs on one thread each, at the same time. */
export function runTwiceAtOnce(name: string, model: Model): Promise<Summary[]> {
  const file = scratchPath(`${name}.json`);
  writeFileSync(file, JSON.stringify(model));
  const words = [CLI, "run", file, "--json", "--no-output", "--threads", "1"];
  const runOne = async (): Promise<Summary> =>
    JSON.parse((await promisify(execFile)(process.execPath, words)).stdout);
  return Promise.all([runOne(), runOne()]);
}

export function runOnRanks(name: string, model: Model, ranks: number): Summary {
  const file = scratchPath(`${name}.json`);
  writeFileSync(file, JSON.stringify(model));
  return JSON.parse(
    runProcess(...onRanks(ranks, process.execPath, [CLI, "run", file, "--json", "--no-output"])).output,
  );
}

/** What is compared with a peer. */
export function coreSeconds({
  assemble,
  setup,
  solve,
}: Record<"assemble" | "setup" | "solve", number>): number {
  return assemble + setup + solve;
}
