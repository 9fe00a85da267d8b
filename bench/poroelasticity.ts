/**
 * The basin of `basin-subsidence` on one thread: memory, the cost of a step against an elastic solve of the same mesh
 * and against BiCGStab with ILU(0) on the whole matrix, and iterations under refinement. `--small` tries it out.
 */
import { type Model, run, type Summary } from "../src/index.js";
import { basin, dryBasin } from "../test/cases/poroelasticity/basin-model.js";
import { runModel } from "./support/command.js";
import { printTable } from "./support/report.js";

const FINENESS = process.argv.includes("--small") ? 2 : 4;
const STEPS = 20;
const GOALS = { bytes: 1e9, elasticSolves: 3, speedUp: 20, growth: 1.5 };
const ILU = { method: "bicgstab", preconditioner: "ilu0", maxIterations: 3000 };

interface Timed {
  readonly summary: Summary;
  /** Seconds of processor time for each step, or for the iterations of a steady solve. Output is left out. */
  readonly steps: number[];
}

async function timed(model: object): Promise<Timed> {
  const now = (): number => process.cpuUsage().user / 1e6;
  const steps: number[] = [];
  let last = { at: now(), counts: false, index: 0 };
  const { summary } = await run({ ...model, output: { every: STEPS } } as Model, {
    threads: 1,
    onProgress({ stage, step }) {
      if (last.counts) steps[last.index] = (steps[last.index] ?? 0) + now() - last.at;
      last = {
        at: now(),
        counts: step ? stage !== "output" : stage === "solve",
        index: (step?.index ?? 1) - 1,
      };
    },
  });
  return { summary, steps };
}

/** Each step at the faster of two rounds, so that a slow spell of the machine does not fall on one model. */
async function fastestInTurn(models: object[]): Promise<Timed[]> {
  const found: Timed[] = [];
  for (const model of [...models, ...models]) found.push(await timed(model));
  return models.map((_, i) => ({
    summary: found[i].summary,
    steps: found[i].steps.map((seconds, step) => Math.min(seconds, found[models.length + i].steps[step])),
  }));
}

const meanOf = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const missed: string[] = [];
const expect = (holds: boolean, goal: string): void => void (holds || missed.push(goal));

const [dry, coupled, plain] = await fastestInTurn([
  dryBasin(FINENESS),
  basin(FINENESS, STEPS),
  basin(FINENESS, 2, { solver: ILU }),
]);
const [elastic, later, byIlu] = [dry.steps[0], coupled.steps.slice(1), plain.steps[1]];
const row = (name: string, seconds: number): string[] => [
  name,
  seconds.toFixed(2),
  (seconds / elastic).toFixed(2),
  (byIlu / seconds).toFixed(1),
];
console.log(
  `${coupled.summary.unknowns} unknowns. ILU(0) takes ${plain.summary.solver.iterations} iterations in its second step.\n`,
);
printTable(
  ["Work", "Seconds", "Elastic solves", "Times less than ILU(0)"],
  [
    row("Elastic solve, without assembly or set-up", elastic),
    row("First step, with set-up", coupled.steps[0]),
    row("Slowest later step", Math.max(...later)),
    row("Mean later step", meanOf(later)),
    row("Last step", later[later.length - 1]),
    row("Second step by ILU(0) and BiCGStab", byIlu),
  ],
);
expect(
  Math.max(...later) <= GOALS.elasticSolves * elastic,
  `each later step within ${GOALS.elasticSolves} elastic solves`,
);
expect(
  Math.max(...later) * GOALS.speedUp <= byIlu,
  `each later step ${GOALS.speedUp} times less than by ILU(0)`,
);

const refined = [];
for (const fineness of [FINENESS / 2, 0.75 * FINENESS])
  refined.push((await timed(basin(fineness, STEPS))).summary);
refined.push(coupled.summary);
const perStep = refined.map(
  ({ coupling, solver }) => ((solver.method === "bicgstab" ? 2 : 1) * coupling!.linearIterations) / STEPS,
);
printTable(
  ["Unknowns", "Preconditioned products a step"],
  refined.map(({ unknowns }, i) => [String(unknowns), perStep[i].toFixed(1)]),
);
expect(perStep[2] <= GOALS.growth * perStep[0], `iterations growing by at most ${GOALS.growth} times`);

const whole = runModel("basin", basin(FINENESS, STEPS, { output: { every: STEPS } }) as Model, [
  "--threads",
  "1",
  "--no-output",
]);
console.log(
  `As a process: ${whole.processSeconds.toFixed(1)} s for ${STEPS} steps, and ${Math.round(whole.peakBytes / 1e6)} MB.`,
);
expect(whole.peakBytes < GOALS.bytes, "under 1 GB");
for (const goal of missed) console.log(`Missed: ${goal}.`);
if (missed.length > 0) process.exitCode = 1;
