/**
 * Whole problems beside FEniCSx with PETSc, on the same meshes: assembly, set-up and solve, and peak memory.
 * Flags: `--only=TEXT` keeps the problems whose name has that text; `--repeat=N` takes the fastest of N rounds.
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
import { AGREEMENT, describeTimes, disagreement, type PeerRun, runPeer } from "./support/fenicsx.js";
import { PROBLEMS } from "./support/problems.js";
import { hasPythonModule } from "./support/processes.js";
import { fastestOf, printTable } from "./support/report.js";

const { values: flags } = parseArgs({
  options: { only: { type: "string" }, repeat: { type: "string" } },
  strict: false,
});
const repeat = Number(flags.repeat ?? 1);

interface Round {
  readonly one: CommandRun;
  readonly two: CommandRun;
  /** Solves a second by two processes that share nothing: what the machine's two cores give on this work. */
  readonly separateRate: number;
  readonly peer?: PeerRun;
}

async function runRound(name: string, model: Model): Promise<Round> {
  const [one, two] = ["1", "2"].map((threads) =>
    runModel(name, model, ["--no-output", "--threads", threads]),
  );
  const separate = await runTwiceAtOnce(name, model);
  const separateRate = separate.reduce((rate, { seconds }) => rate + 1 / coreSeconds(seconds), 0);
  return { one, two, separateRate, peer: hasPeer ? runPeer(model) : undefined };
}

/** All take turns, so that a slow spell of the machine does not fall on one side. */
async function bestOfRounds(name: string, model: Model): Promise<Round> {
  const faster = (a: CommandRun, b: CommandRun): CommandRun =>
    coreSeconds(a.summary.seconds) < coreSeconds(b.summary.seconds) ? a : b;
  let best = await runRound(name, model);
  for (let round = 1; round < repeat; round++) {
    const { one, two, separateRate, peer } = await runRound(name, model);
    best = {
      one: faster(one, best.one),
      two: faster(two, best.two),
      separateRate: Math.max(separateRate, best.separateRate),
      peer: peer && coreSeconds(peer.seconds) < coreSeconds(best.peer!.seconds) ? peer : best.peer,
    };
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
  const { one, two, separateRate, peer } = await bestOfRounds(name, model);
  const { seconds, unknowns, solver, digest } = one.summary;
  if (two.summary.digest !== digest) throw new Error(`${name}: one and two threads give different bits`);
  const [ours, threaded] = [coreSeconds(seconds), coreSeconds(two.summary.seconds)];
  const rest = one.processSeconds - ours - seconds.mesh;
  ownFigures.push([
    name,
    ours.toFixed(2),
    threaded.toFixed(2),
    (ours / threaded).toFixed(2),
    (ours * separateRate).toFixed(2),
    seconds.mesh.toFixed(2),
    rest.toFixed(2),
    formatBytes(one.peakBytes),
  ]);
  if (!peer) continue;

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
