/** A convergence study: the same model on meshes that are halved again and again. */
import { Scope } from "../expression/compile.js";
import { refine } from "../mesh/refine/refine.js";
import { badInput } from "../runtime/errors.js";
import { log, pow } from "../runtime/math.js";
import type { CheckpointOptions } from "./checkpoint/checkpoints.js";
import { namesDeck } from "./deck/open.js";
import type { RunOptions, Sampled } from "./run.js";
import { checkModel, type Model } from "./schema.js";
import { plannedSteps, timetableOf } from "./time.js";
import { run, sample } from "./worker/anywhere.js";

export interface ConvergeOptions extends Omit<RunOptions, "onFrame" | keyof CheckpointOptions> {
  /** How many meshes, the model's own included. 4 by default. */
  levels?: number;
}

/** For each field, a number for each norm. */
type ByField = Record<string, { l2: number; h1?: number }>;

export interface Level {
  cells: number;
  unknowns: number;
  /** The side of a cube with a cell's mean measure. */
  h: number;
  seconds: number;
  /** Against `exact`, or else against the level before; the first level then has none. */
  errors: ByField;
  /** Observed between this level's errors and those of the one before. */
  orders: ByField;
}

export interface Convergence {
  version: 1;
  against: "exact" | "previous";
  levels: Level[];
  warnings: string[];
}

const DEFAULT_LEVELS = 4;
const MOST_LEVELS = 16;

/** The model with every cell, and every time step, halved `times` times. */
function refined(model: Model, times: number): Model {
  const { mesh, flow, time, parameters } = checkModel(model);
  const halved = (spec: typeof mesh): typeof mesh =>
    "points" in spec ? refine(spec, times) : { ...spec, refine: `(${spec.refine ?? 0}) + ${times}` };
  const finer = { mesh: halved(mesh), ...(flow?.mesh && { flow: { ...flow, mesh: halved(flow.mesh) } }) };
  if (!time) return times === 0 ? model : { ...model, ...finer };
  if (times === 0) return { ...model, time: { ...model.time!, adaptive: false } };
  const parts = 1 << times;
  const step = plannedSteps(timetableOf(time, new Scope(parameters))).flatMap(({ length }) =>
    Array<number>(parts).fill(length / parts),
  );
  return {
    ...model,
    ...finer,
    time: { ...model.time!, step, growth: 1, minStep: undefined, adaptive: false },
  };
}

/** Each field's components at each point, or undefined outside the mesh. */
type Samples = Record<string, (number[] | undefined)[]>;

function samplesOf({ fields, rows, points }: Sampled): Samples {
  let end = points.length / rows.length;
  const entries = fields.map(({ name, components }) => {
    const first = end;
    end += components;
    return [
      name,
      rows.map((row) => (Number.isNaN(row[first]) ? undefined : row.slice(first, first + components))),
    ];
  });
  return Object.fromEntries(entries);
}

/** The L² norm of each field's change, estimated from the points that both meshes hold. */
function changes(before: Samples, after: Samples, measure: number): ByField {
  const entries = Object.keys(after).map((name) => {
    const squares = after[name].flatMap((now, index) => {
      const then = before[name][index];
      return now && then
        ? [now.reduce((sum, value, i) => sum + (value - then[i]) * (value - then[i]), 0)]
        : [];
    });
    return [
      name,
      { l2: Math.sqrt((measure * squares.reduce((sum, square) => sum + square, 0)) / squares.length) },
    ];
  });
  return Object.fromEntries(entries);
}

function ordersBetween(coarse: Level | undefined, errors: ByField, h: number): ByField {
  const entries = Object.entries(coarse?.errors ?? {}).flatMap(([name, before]) => {
    const order = (norm: "l2" | "h1"): number =>
      log(before[norm]! / errors[name][norm]!) / log(coarse!.h / h);
    return Number.isFinite(order("l2"))
      ? [[name, { l2: order("l2"), ...(Number.isFinite(order("h1")) && { h1: order("h1") }) }]]
      : [];
  });
  return Object.fromEntries(entries);
}

/** Solves a model on successively halved meshes, and gives its errors and their observed orders. */
export async function converge(
  model: Model,
  { levels: count = DEFAULT_LEVELS, ...options }: ConvergeOptions = {},
): Promise<Convergence> {
  if (namesDeck(model))
    throw badInput("converge halves every cell, and a deck's grid cannot be refined.", ["deck"]);
  const { exact = {}, adapt, time } = checkModel(model);
  if (time?.adaptive)
    throw badInput("converge halves every step, so they must be given. Leave this key out.", [
      "time",
      "adaptive",
    ]);
  if (adapt) {
    const message =
      "converge halves every cell. Leave this key out, or run the model: its summary has each cycle's errors.";
    throw badInput(message, ["adapt"]);
  }
  const against = Object.keys(exact).length > 0 ? "exact" : "previous";
  const fewest = against === "exact" ? 2 : 3;
  if (!Number.isInteger(count) || count < fewest || count > MOST_LEVELS) {
    throw badInput(
      `levels must be a whole number from ${fewest} to ${MOST_LEVELS}${against === "exact" ? "" : " for a model without exact"}; found ${count}.`,
    );
  }

  const levels: Level[] = [];
  const warnings = new Set<string>();
  let points: Float64Array | undefined;
  let samples: Samples | undefined;
  for (let level = 0; level < count; level++) {
    const finer = refined(model, level);
    const result = await (against === "exact" ? run(finer, options) : sample(finer, points, options));
    const { mesh, unknowns, seconds } = result.summary;
    let errors: ByField = result.summary.errors ?? {};
    if ("rows" in result) {
      const before = samples;
      [samples, points] = [samplesOf(result), result.points];
      if (before) errors = changes(before, samples, mesh.measure);
    }
    const h = pow(mesh.measure / mesh.cells, 1 / mesh.dim);
    levels.push({
      cells: mesh.cells,
      unknowns,
      h,
      seconds: seconds.total,
      errors,
      orders: ordersBetween(levels.at(-1), errors, h),
    });
    for (const warning of result.summary.warnings) warnings.add(`on level ${level + 1}, ${warning}`);
  }
  return { version: 1, against, levels, warnings: [...warnings] };
}
