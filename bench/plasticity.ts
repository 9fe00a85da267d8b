/**
 * Injection into a disk-shaped reservoir at its published size, beside one elastic solve of the same mesh.
 * Flags: `--fineness=F` scales the cells along each axis, 1 by default; `--type=vem|fem`; `--threads=N`, 1 by default.
 */
import { parseArgs } from "node:util";
import type { Model } from "../src/index.js";
import { formatBytes, formatCount } from "../src/runtime/wording.js";
import { diskModel } from "../test/cases/failure/disk-model.js";
import { coreSeconds, runModel } from "./support/command.js";
import { printTable } from "./support/report.js";

const { values: flags } = parseArgs({
  options: { fineness: { type: "string" }, type: { type: "string" }, threads: { type: "string" } },
  strict: false,
});

const runs = [false, true].map((plastic) => {
  const name = plastic ? "plastic" : "elastic";
  console.error(`running ${name}`);
  const model = {
    ...diskModel(Number(flags.fineness ?? 1), { plastic }),
    method: { type: flags.type ?? "vem" },
  };
  const options = ["--no-output", "--threads", String(flags.threads ?? 1)];
  return { name, ...runModel(`disk-${name}`, model as Model, options) };
});

const elasticSeconds = coreSeconds(runs[0].summary.seconds);
printTable(
  [
    "Rock",
    "Unknowns",
    "Steps",
    "Newton",
    "Linear",
    "Solving, s",
    "In elastic solves",
    "Process, s",
    "Peak",
    "Uplift, mm",
  ],
  runs.map(({ name, summary: { unknowns, time, seconds, probes }, processSeconds, peakBytes }) => [
    name,
    formatCount(unknowns),
    String(time!.steps),
    String(time!.nonlinearIterations ?? ""),
    String(time!.iterations),
    coreSeconds(seconds).toFixed(1),
    (coreSeconds(seconds) / elasticSeconds).toFixed(1),
    processSeconds.toFixed(1),
    formatBytes(peakBytes),
    (1000 * (probes.ground.displacement as number[])[2]).toFixed(2),
  ]),
);
