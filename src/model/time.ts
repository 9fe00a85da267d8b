/** The model's `time` key. */
import * as z from "zod";
import type { Scope } from "../expression/compile.js";
import type { Problem, Step } from "../physics/problem.js";
import { atKey, badInput, type KeyPath, pastLimit } from "../runtime/errors.js";
import { keys } from "../runtime/schema.js";
import { formatCount, formatNumber } from "../runtime/wording.js";
import { scalarSchema } from "./values.js";

const oneOrMore = z.union([z.number(), z.string(), z.array(scalarSchema).min(1)]);

const aimsSchema = keys({
  tolerance: z
    .number()
    .positive()
    .default(1e-3)
    .describe("The error of one step, as a part of the largest change since the start."),
  iterations: z.int().min(1).default(8).describe("Steps grow while they need fewer nonlinear iterations."),
});

export const timeSchema = keys({
  end: scalarSchema.describe("The final time; the first is 0."),
  step: oneOrMore.describe("The length of a step, or a list of them whose last repeats."),
  growth: z.number().min(1).default(1).describe("Each repeated step is this many times the one before."),
  maxStep: scalarSchema.optional().describe("Growth stops at this length."),
  minStep: scalarSchema.optional().describe("A step that fails is halved, but not below this length."),
  report: oneOrMore
    .optional()
    .describe("An interval or a list of times. Steps land on them, and only their fields are kept."),
  adaptive: z
    .union([z.boolean(), aimsSchema])
    .optional()
    .describe("Whether the run chooses the lengths of the steps after the first."),
  theta: z.number().min(0).max(1).default(1).describe("1 for backward Euler, 0.5 for Crank–Nicolson."),
}).describe("Makes the problem transient, or steps the load of a static one.");

export const MOST_STEPS = 1_000_000;
/** A step that would end this near a time to land on, as a part of its length, ends there. */
export const SNAP = 1e-6;
/** Times that differ by less than this part of the final one are the same, written in two ways. */
const SAME_TIME = 1e-12;

/** A time on which a step must end. */
export interface Landing {
  readonly time: number;
  readonly isReported: boolean;
  /** Whether the problem changes there. */
  readonly isStop: boolean;
}

/** A model's `time`, in seconds. */
export interface Timetable {
  readonly end: number;
  readonly theta: number;
  readonly lengths: readonly number[];
  readonly growth: number;
  readonly longest: number;
  readonly shortest?: number;
  /** Ascending; the last is the end. */
  readonly landings: readonly Landing[];
  /** Whether an adaptive step keeps its length past a stop. */
  readonly keepsPace?: boolean;
  /** Whether only the fields at the reported landings are kept. */
  readonly hasReports: boolean;
  /** Present if the steps are adaptive. */
  readonly aims?: z.output<typeof aimsSchema>;
  readonly mostSteps: number;
}

export function tooManySteps(most: number, key = "step"): Error {
  return pastLimit(`a run may have ${formatCount(most)} steps at most. Take longer ones.`, ["time", key]);
}

function landingsOf(end: number, reports: readonly number[], stops: readonly number[]): Landing[] {
  const wanted = [
    ...reports.map((time) => ({ time, isReported: true, isStop: false })),
    ...stops.map((time) => ({ time, isReported: false, isStop: true })),
  ].filter(({ time }) => time > SAME_TIME * end && time < (1 - SAME_TIME) * end);
  const landings: Landing[] = [];
  for (const landing of wanted.sort((a, b) => a.time - b.time)) {
    const last = landings.at(-1);
    if (!last || landing.time - last.time > SAME_TIME * end) landings.push(landing);
    else
      landings[landings.length - 1] = {
        time: landing.isStop ? landing.time : last.time,
        isReported: last.isReported || landing.isReported,
        isStop: last.isStop || landing.isStop,
      };
  }
  return [...landings, { time: end, isReported: true, isStop: false }];
}

export function timetableOf(
  time: z.output<typeof timeSchema>,
  scope: Scope,
  problem: Pick<Problem, "stops" | "keepsPace" | "adaptive"> = {},
  limit = MOST_STEPS,
): Timetable {
  const { step, growth, maxStep, minStep, report, theta, adaptive = problem.adaptive } = time;
  const mostSteps = Math.min(limit, MOST_STEPS);
  const duration = (value: number | string, ...path: KeyPath): number =>
    atKey(["time", ...path], () => {
      const seconds = scope.number(value, ["s"]);
      if (seconds <= 0) throw badInput(`must be positive, but is ${formatNumber(seconds)}.`);
      return seconds;
    });
  const end = duration(time.end, "end");
  const lengths = Array.isArray(step)
    ? step.map((value, index) => duration(value, "step", index))
    : [duration(step, "step")];
  const repeated = lengths.at(-1)!;
  const longest = maxStep === undefined ? Infinity : duration(maxStep, "maxStep");
  if (repeated > longest) {
    throw badInput(
      `is below the step of ${formatNumber(repeated)}, which only ever grows. Raise it, or shorten the step.`,
      ["time", "maxStep"],
    );
  }
  const shortest = minStep === undefined ? undefined : duration(minStep, "minStep");
  if (shortest !== undefined && shortest > repeated)
    throw badInput(`is above the step of ${formatNumber(repeated)}. Lower it.`, ["time", "minStep"]);
  if (adaptive && lengths.length > 1) {
    const message = "adaptive steps need only the first length. Give one, or set time.adaptive to false.";
    throw badInput(message, ["time", "step"]);
  }

  const grows = adaptive || growth > 1;
  if (end > (mostSteps + 1) * lengths.reduce((a, b) => Math.max(a, b), grows ? longest : 0))
    throw tooManySteps(mostSteps, grows ? "maxStep" : "step");

  const everyInterval = (interval: number): number[] => {
    if (end / interval > mostSteps) throw tooManySteps(mostSteps, "report");
    return Array.from({ length: Math.floor(end / interval) }, (_, index) => (index + 1) * interval);
  };
  const reports = Array.isArray(report)
    ? report.map((value, index) => duration(value, "report", index))
    : everyInterval(report === undefined ? end : duration(report, "report"));
  return {
    end,
    theta,
    lengths,
    growth,
    longest,
    shortest,
    landings: landingsOf(end, reports, problem.stops ?? []),
    keepsPace: problem.keepsPace,
    hasReports: report !== undefined,
    aims: adaptive ? aimsSchema.parse(adaptive === true ? {} : adaptive) : undefined,
    mostSteps,
  };
}

/** The steps of a run in which none fails or adapts. One that would pass a landing is cut in two there. */
export function plannedSteps({ lengths, growth, longest, landings, theta, mostSteps }: Timetable): Step[] {
  const steps: Step[] = [];
  let [time, next] = [0, 0];
  const add = (end: number, length: number): void => {
    if (steps.push({ time: (time = end), length, theta }) > mostSteps) throw tooManySteps(mostSteps);
  };
  // Equal steps are counted from where they began, so that their round-off does not add up.
  let run = { start: 0, count: 0, length: 0 };
  for (let index = 0; next < landings.length; index++) {
    const length = lengths[index] ?? Math.max(run.length, Math.min(run.length * growth, longest));
    if (length !== run.length) run = { start: time, count: 0, length };
    const [start, end] = [time, run.start + ++run.count * length];
    for (; next < landings.length && landings[next].time < end - SNAP * length; next++)
      add(landings[next].time, landings[next].time - time);
    if (next === landings.length) break;
    const landed = landings[next].time <= end + SNAP * length ? landings[next++].time : end;
    add(landed, time === start ? length : landed - time);
  }
  return steps;
}
