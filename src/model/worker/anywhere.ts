/** The public `run` and `check`: in a worker when called from a page's main thread, and in place elsewhere. */
import { makeResult, type Result, type ResultData } from "../result.js";
import * as inPlace from "../run.js";
import type { DeckModel, Model } from "../schema.js";
import { Crew, NotSent } from "./crew.js";

export const TASKS = { run: inPlace.run, check: inPlace.check, sample: inPlace.sample };

let crew: Crew | undefined;

/** Tells how to start a worker that serves `TASKS`. Only a page's main thread needs one. */
export function useWorkers(spawn: () => Worker): void {
  if (typeof document !== "undefined" && typeof Worker !== "undefined") crew = new Crew(spawn);
}

async function perform(
  task: keyof typeof TASKS,
  model: Model,
  options: inPlace.RunOptions,
): Promise<unknown> {
  try {
    if (crew) return await crew.perform(task, model, options);
  } catch (error) {
    if (!(error instanceof NotSent)) throw error;
  }
  return TASKS[task](model, options);
}

/**
 * Solves a model. A failure rejects with a `PorolithError`. In a page, the work is done by a worker.
 *
 * ```ts
 * const { summary } = await run({
 *   physics: "diffusion",
 *   mesh: { box: { min: [0, 0], max: [1, 1], cells: [32, 32] } },
 *   materials: [{ source: 1 }],
 *   boundaries: [{ group: "boundary", value: 0 }],
 * });
 * ```
 */
export async function run(model: Model | DeckModel, options: inPlace.RunOptions = {}): Promise<Result> {
  return makeResult((await perform("run", model as Model, options)) as ResultData);
}

/** For a convergence study: solves a model, and reads its fields at some points. */
export function sample(
  model: Model,
  points: Float64Array | undefined,
  options: inPlace.RunOptions,
): Promise<inPlace.Sampled> {
  return perform("sample", { ...model, samplePoints: points }, options) as Promise<inPlace.Sampled>;
}

/** Fails as `run` would on bad input or an ill-posed model, but assembles no matrix and solves nothing. */
export function check(model: Model | DeckModel, options: inPlace.RunOptions = {}): Promise<inPlace.Checkup> {
  return perform("check", model as Model, options) as Promise<inPlace.Checkup>;
}
