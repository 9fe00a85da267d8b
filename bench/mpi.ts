/**
 * The elastic cube on several ranks of one thread each: time beside FEniCSx, memory for each rank, and what an
 * iteration sends. `--large` adds nine million unknowns, which need about 13 GB.
 */
import { spawnSync } from "node:child_process";
import type { Summary } from "../src/index.js";
import { formatBytes, formatCount } from "../src/runtime/wording.js";
import { coreSeconds, runModel, runOnRanks } from "./support/command.js";
import { AGREEMENT, describeTimes, disagreement, runPeer } from "./support/fenicsx.js";
import { cube, elastic } from "./support/problems.js";
import { hasPythonModule } from "./support/processes.js";
import { fastestOf, printTable } from "./support/report.js";

const SIDE = { withPeer: 69, larger: 96, counted: 48, large: 144 };
const RANKS = { counted: 8, large: 4 };
/** Of which the fastest counts: the first often pays for memory that the system has not handed out before. */
const RUNS = 2;

const cubeOf = (side: number): ReturnType<typeof elastic> => elastic(cube("hexahedron", side));

function rowOf(summary: Summary, peakBytes = summary.perRank!.peakBytes): string[] {
  const { unknowns, ranks = 1, seconds, solver } = summary;
  return [
    formatCount(unknowns),
    String(ranks),
    describeTimes(seconds, solver.iterations),
    coreSeconds(seconds).toFixed(2),
    formatBytes(peakBytes),
  ];
}

interface Scaling {
  readonly two: Summary;
  readonly rows: string[][];
  readonly speedUp: number;
}

function oneAndTwo(side: number): Scaling {
  const model = cubeOf(side);
  const one = fastestOf(
    RUNS,
    () => runModel("ranks", model, ["--no-output", "--threads", "1"]),
    ({ summary }) => coreSeconds(summary.seconds),
  );
  const two = fastestOf(
    RUNS,
    () => runOnRanks("ranks", model, 2),
    ({ seconds }) => coreSeconds(seconds),
  );
  return {
    two,
    rows: [rowOf(one.summary, one.peakBytes), rowOf(two)],
    speedUp: coreSeconds(one.summary.seconds) / coreSeconds(two.seconds),
  };
}

function timeRanks(): void {
  const model = cubeOf(SIDE.withPeer);
  const [smaller, larger] = [SIDE.withPeer, SIDE.larger].map(oneAndTwo);
  const rows = [...smaller.rows, rowOf(runOnRanks("ranks", model, 4)), ...larger.rows];
  if (process.argv.includes("--large"))
    rows.push(rowOf(runOnRanks("ranks", cubeOf(SIDE.large), RANKS.large)));
  printTable(["Unknowns", "Ranks", "Assemble + set up + solve, s", "Total, s", "Peak for a rank"], rows);
  for (const { two, speedUp } of [smaller, larger])
    console.log(
      `At ${formatCount(two.unknowns)} unknowns, two ranks are ${speedUp.toFixed(2)} times as fast as one.`,
    );

  const { two } = smaller;
  if (!hasPythonModule("dolfinx", "python3-dolfinx")) return;
  const peer = runPeer(model, 2);
  if (!(disagreement(two, peer) < AGREEMENT)) throw new Error("FEniCSx has another answer");
  console.log(
    `FEniCSx on two ranks takes ${describeTimes(peer.seconds, peer.iterations)} and ${formatBytes(peer.peakBytes)} for each; ` +
      `our time is ${(coreSeconds(two.seconds) / coreSeconds(peer.seconds)).toFixed(2)} of that.\n`,
  );
}

/** From the difference between two solves to different tolerances. */
function countMessages(): void {
  const [loose, tight] = [1e-2, 1e-8].map((tolerance) =>
    runOnRanks("messages", { ...cubeOf(SIDE.counted), solver: { tolerance } }, RANKS.counted),
  );
  const rows = (["messages", "bytesSent", "collectives"] as const).map((key) => {
    const each =
      (tight.perRank![key] - loose.perRank![key]) / (tight.solver.iterations - loose.solver.iterations);
    const rest = tight.perRank![key] - each * tight.solver.iterations;
    return [key, ...[each, rest].map((count) => formatCount(Math.round(count)))];
  });
  console.log(
    `${SIDE.counted}³ cells on ${RANKS.counted} ranks, with the levels ${tight.solver.details!.levels}:\n`,
  );
  printTable(["The busiest rank's", "In an iteration", "In all else"], rows);
}

if (spawnSync("mpirun", ["--version"]).error) {
  console.log("MPI is not installed. On Debian: sudo apt-get install openmpi-bin libopenmpi-dev");
} else {
  timeRanks();
  countMessages();
}
