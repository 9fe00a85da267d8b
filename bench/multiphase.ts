/**
 * The public black-oil decks beside OPM Flow: whole processes on one thread, each writing its usual output.
 * The decks are those of POROLITH_CORPUS. Flags: `--decks=NAME,…`, all by default; `--runs=N` of each, 2.
 */
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { formatBytes } from "../src/runtime/wording.js";
import { runFile } from "./support/command.js";
import { runProcess, scratchPath } from "./support/processes.js";
import { fastestOf, printTable } from "./support/report.js";

const DECKS: Record<string, string> = {
  SPE1CASE1: "spe1",
  SPE1CASE2: "spe1",
  SPE1CASE2_2P: "spe1",
  SPE9: "spe9",
  SPE9_CP: "spe9",
};

const { values: flags } = parseArgs({
  options: { decks: { type: "string" }, runs: { type: "string" } },
  strict: false,
});
const runs = Number(flags.runs ?? 2);
const corpus = process.env.POROLITH_CORPUS;

function runFlow(file: string): { seconds: number; iterations: string } {
  const { output, seconds } = runProcess("flow", [
    file,
    `--output-dir=${scratchPath("flow")}`,
    "--threads-per-process=1",
  ]);
  const count = (kind: string): string | undefined =>
    new RegExp(`Overall ${kind} Iterations: +(\\d+)`).exec(output)?.[1];
  return { seconds, iterations: `${count("Newton")}, ${count("Linear")}` };
}

function measure(name: string, hasFlow: boolean): string[] {
  console.error(`running ${name}`);
  const file = join(corpus!, "decks", DECKS[name], `${name}.DATA`);
  const ours = fastestOf(
    runs,
    () => runFile(file, ["--out", scratchPath("deck.out"), "--threads", "1"]),
    ({ processSeconds }) => processSeconds,
  );
  const theirs = hasFlow
    ? fastestOf(
        runs,
        () => runFlow(file),
        ({ seconds }) => seconds,
      )
    : undefined;
  const { steps, nonlinearIterations, iterations } = ours.summary.time!;
  return [
    name,
    ours.processSeconds.toFixed(2),
    theirs?.seconds.toFixed(2) ?? "",
    theirs ? (ours.processSeconds / theirs.seconds).toFixed(2) : "",
    formatBytes(ours.peakBytes),
    String(steps),
    `${nonlinearIterations}, ${iterations}`,
    theirs?.iterations ?? "",
  ];
}

if (corpus) {
  const hasFlow = spawnSync("flow", ["--version"]).status === 0;
  if (!hasFlow)
    console.log(
      "OPM Flow is not installed, so it is left out. On Debian: sudo apt-get install libopm-simulators-bin\n",
    );
  const names = typeof flags.decks === "string" ? flags.decks.split(",") : Object.keys(DECKS);
  printTable(
    [
      "Deck",
      "Porolith, s",
      "OPM Flow, s",
      "Ratio",
      "Peak",
      "Steps",
      "Newton and linear iterations",
      "OPM Flow's",
    ],
    names.map((name) => measure(name, hasFlow)),
  );
} else {
  console.log(
    "This needs the public decks. Set POROLITH_CORPUS to the folder that has decks/spe1 and decks/spe9.",
  );
}
