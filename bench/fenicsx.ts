/**
 * Whole problems beside FEniCSx with PETSc, on the same meshes: assembly, set-up and solve, and peak memory.
 * Flags: `--only=TEXT` keeps the problems whose name has that text; `--repeat=N` takes the fastest of N runs.
 */
import { spawnSync } from "node:child_process";
import { parseArgs } from "node:util";
import type { Model } from "../src/index.js";
import { formatBytes, formatCount } from "../src/runtime/wording.js";
import {
  type CommandRun,
  coreSeconds,
  processSecondsOf,
  runModel,
  runTwiceAtOnce,
} from "./support/command.js";
import { AGREEMENT, describeTimes, disagreement, runPeer } from "./support/fenicsx.js";
import { PROBLEMS } from "./support/problems.js";
import { hasPythonModule } from "./support/processes.js";
import { fastestOf, printTable } from "./support/report.js";

const { values: flags } = parseArgs({
  options: { only: { type: "string" }, repeat: { type: "string" } },
  strict: false,
});
const repeat = Number(flags.repeat ?? 1);

function runOurs(name: string, model: Model, threads: number): CommandRun {
  return fastestOf(
    repeat,
    () => runModel(name, model, ["--no-output", "--threads", String(threads)]),
    (run) => coreSeconds(run.summary.seconds),
  );
}

/** Solves a second by two processes that share nothing: what the machine's two cores give on this work. */
async function separateRate(name: string, model: Model): Promise<number> {
  let best = 0;
  for (let round = 0; round < repeat; round++) {
    const runs = await runTwiceAtOnce(name, model);
    best = Math.max(
      best,
      runs.reduce((rate, { seconds }) => rate + 1 / coreSeconds(seconds), 0),
    );
  }
  return best;
}

function tinyModelSeconds(): number {
  const model = {
    physics: "diffusion",
    mesh: { box: { min: [0, 0], max: [1, 1], cells: [4, 4] } },
    boundaries: [{ group: "boundary", value: "x" }],
  };
  return fastestOf(
    5,
    () => processSecondsOf("tiny", model),
    (seconds) => seconds,
  );
}

const hasPeer = hasPythonModule("dolfinx", "python3-dolfinx");
const hasGmsh = spawnSync("gmsh", ["--version"]).status === 0;
if (!hasGmsh)
  console.log(
    "gmsh is not installed, so the unstructured meshes are left out. On Debian: sudo apt-get install gmsh\n",
  );

const comparisons: string[][] = [];
const ownFigures: string[][] = [];
for (const { name, needsGmsh, model: makeModel } of PROBLEMS) {
  if ((needsGmsh && !hasGmsh) || !name.includes(String(flags.only ?? ""))) continue;
  console.error(`running ${name}`);
  const model = makeModel();
  const [one, two] = [runOurs(name, model, 1), runOurs(name, model, 2)];
  const { seconds, unknowns, solver, digest } = one.summary;
  if (two.summary.digest !== digest) throw new Error(`${name}: one and two threads give different bits`);
  const [ours, threaded] = [coreSeconds(seconds), coreSeconds(two.summary.seconds)];
  const rest = one.processSeconds - ours - seconds.mesh;
  ownFigures.push([
    name,
    ours.toFixed(2),
    threaded.toFixed(2),
    (ours / threaded).toFixed(2),
    (ours * (await separateRate(name, model))).toFixed(2),
    seconds.mesh.toFixed(2),
    rest.toFixed(2),
    formatBytes(one.peakBytes),
  ]);
  if (!hasPeer) continue;

  const peer = fastestOf(
    repeat,
    () => runPeer(model),
    (run) => coreSeconds(run.seconds),
  );
  const difference = disagreement(one.summary, peer);
  if (!(difference <= AGREEMENT) || peer.unknowns !== unknowns)
    throw new Error(`${name}: the answers differ by ${difference}`);
  comparisons.push([
    name,
    formatCount(unknowns),
    describeTimes(seconds, solver.iterations),
    describeTimes(peer.seconds, peer.iterations),
    (ours / coreSeconds(peer.seconds)).toFixed(2),
    `${formatBytes(one.peakBytes)} / ${formatBytes(peer.peakBytes)}`,
    difference.toExponential(0),
  ]);
}

if (hasPeer) {
  console.log("One thread. Seconds to assemble + set up + solve, with the iterations.\n");
  printTable(
    ["Problem", "Unknowns", "Porolith", "FEniCSx", "Time ratio", "Peak, ours / theirs", "Difference"],
    comparisons,
  );
}
printTable(
  [
    "Problem",
    "1 thread, s",
    "2 threads, s",
    "Speed-up",
    "Of two processes",
    "Mesh, s",
    "Start-up, recovery, summary, s",
    "Peak",
  ],
  ownFigures,
);
console.log(`A tiny model, as a whole process that writes its files: ${tinyModelSeconds().toFixed(2)} s`);
