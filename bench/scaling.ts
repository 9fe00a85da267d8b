/**
 * Time and memory for each unknown as the distorted cubes grow, on one thread, up to three million elastic unknowns.
 * `--repeat=N` takes the fastest of N runs.
 */
import { parseArgs } from "node:util";
import type { Model } from "../src/index.js";
import { formatBytes, formatCount } from "../src/runtime/wording.js";
import { type CommandRun, coreSeconds, runModel } from "./support/command.js";
import { describeTimes } from "./support/fenicsx.js";
import { cube, elastic, poisson } from "./support/problems.js";
import { fastestOf, printTable } from "./support/report.js";

const { values: flags } = parseArgs({ options: { repeat: { type: "string" } }, strict: false });

const SERIES: [name: string, model: (cells: number) => Model, sizes: number[]][] = [
  ["Elasticity", (cells) => elastic(cube("hexahedron", cells)), [32, 48, 69, 99]],
  ["Poisson", (cells) => poisson(cube("tetrahedron", cells), "boundary"), [46, 68, 100]],
];

function measure(model: Model): CommandRun {
  return fastestOf(
    Number(flags.repeat ?? 1),
    () => runModel("scaling", model, ["--no-output", "--threads", "1"]),
    (run) => coreSeconds(run.summary.seconds),
  );
}

const idleBytes = measure(elastic(cube("hexahedron", 2))).peakBytes;
const rows = SERIES.flatMap(([name, model, sizes]) =>
  sizes.map((cells) => {
    const { summary, peakBytes } = measure(model(cells));
    const { unknowns, seconds, solver } = summary;
    return [
      name,
      formatCount(unknowns),
      describeTimes(seconds, solver.iterations),
      ((1e6 * coreSeconds(seconds)) / unknowns).toFixed(1),
      formatBytes(peakBytes),
      ((peakBytes - idleBytes) / unknowns).toFixed(0),
    ];
  }),
);
printTable(
  ["Problem", "Unknowns", "Assemble + set up + solve, s", "µs an unknown", "Peak", "Bytes an unknown"],
  rows,
);
console.log(`The bytes leave out the ${formatBytes(idleBytes)} that a run of a tiny model takes.`);
