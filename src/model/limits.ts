/** Bounds that a caller sets on a model it did not write, and those on any model's samples. Passing one fails with status 4. */
import * as z from "zod";
import { type KeyPath, pastLimit } from "../runtime/errors.js";
import { keys, validate } from "../runtime/schema.js";
import { formatCount } from "../runtime/wording.js";
import type { CheckedModel } from "./schema.js";

export interface Limits {
  /** Cells of the mesh. A generated mesh is refused before it is built. */
  cells?: number;
  /** The elements' order. */
  order?: number;
  unknowns?: number;
  /** Time steps, or cycles of `adapt`. */
  steps?: number;
  /** Iterations of the linear solver, over all steps, given models and the estimate of the condition number. */
  iterations?: number;
  /** Points at which fields are sampled: each probe at each time, and those of the lines. */
  samples?: number;
  /** The solver's memory: matrices, vectors, preconditioners and direct factors. */
  bytes?: number;
}

const bound = z.number().min(1).optional();
const limitsSchema = keys({
  cells: bound,
  order: bound,
  unknowns: bound,
  steps: bound,
  iterations: bound,
  samples: bound,
  bytes: bound,
});

/** A misspelt limit must not pass for none. */
export function checkLimits(limits: unknown): Limits {
  return validate(limitsSchema, limits ?? {}, ["limits"]);
}

export function requireWithin(limits: Limits, what: keyof Limits, count: number, path: KeyPath): void {
  const most = limits[what] ?? Infinity;
  if (count <= most) return;
  const found = what === "order" ? `order ${count} is` : `${formatCount(count)} ${what} are`;
  throw pastLimit(`${found} more than the limit of ${formatCount(most)} that is set here.`, path);
}

const MOST_SAMPLES = { lines: 1_000_000, probes: 10_000_000 };

function countSamples({ probes, lines }: CheckedModel["output"], steps: number): typeof MOST_SAMPLES {
  return {
    lines: Object.values(lines).reduce((sum, { samples }) => sum + samples, 0),
    probes: Object.keys(probes).length * (steps + 1),
  };
}

/** The most steps that a run may take before its probes pass the limits on samples. */
export function stepsWithinSamples(limits: Limits, output: CheckedModel["output"]): number {
  const { lines, probes } = countSamples(output, 0);
  const room = Math.min((limits.samples ?? Infinity) - lines, MOST_SAMPLES.probes);
  return probes ? Math.floor(room / probes) - 1 : Infinity;
}

export function requireFewSamples(limits: Limits, output: CheckedModel["output"], steps: number): void {
  const counts = countSamples(output, steps);
  requireWithin(limits, "samples", counts.lines + counts.probes, ["output"]);
  for (const key of ["lines", "probes"] as const) {
    if (counts[key] <= MOST_SAMPLES[key]) continue;
    throw pastLimit(
      `these take ${formatCount(counts[key])} samples in all, and the limit is ${formatCount(MOST_SAMPLES[key])}. Take fewer${key === "probes" ? ", or longer steps" : ""}.`,
      ["output", key],
    );
  }
}
