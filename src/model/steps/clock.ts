/** Chooses each step of a run: as planned, cut back after a failure, or adapted to how the last ones went. */
import type { Step, StepReport } from "../../physics/problem.js";
import { type Landing, SNAP, type Timetable, tooManySteps } from "../time.js";

/** Without `minStep`, a step is halved until it is this part of the planned one, or of the first. */
const SHORTEST_PART = 1 / 1024;
/** After a failure, so many steps must succeed before one is longer. */
const CALM_STEPS = 2;
/** The most by which an adaptive step grows, unless `growth` says. */
const ADAPTIVE_GROWTH = 2;
/** The next step aims at this part of the tolerance, and one whose error is so many tolerances is taken again. */
const ERROR = { aim: 0.8, refused: 2 };
/** The least factors on a step that needed many iterations, and on one that changed much. */
const SHRINK = { iterations: 0.75, change: 0.25 };

/** All that changes in a clock. */
export interface ClockState {
  time: number;
  /** The planned step under way, and the next landing. */
  planned: number;
  landing: number;
  /** The length that an adaptive step aims at, or to which a planned one is cut back; 0 for none. */
  length: number;
  /** Steps that have succeeded since the last failure. */
  calm: number;
  steps: number;
}

export class Clock {
  state: ClockState;

  /** `plan` is absent for adaptive steps. */
  constructor(
    private readonly timetable: Timetable,
    private readonly plan?: readonly Step[],
  ) {
    const length = plan ? 0 : timetable.lengths[0];
    this.state = { time: 0, planned: 0, landing: 0, length, calm: CALM_STEPS, steps: 0 };
  }

  /** A guess, once steps have been cut back or adapt. */
  get expectedSteps(): number {
    const { time, planned, landing, length, steps } = this.state;
    if (this.plan) return steps + this.plan.length - planned;
    const { end, landings } = this.timetable;
    return steps + Math.max(landings.length - landing, Math.ceil((end - time) / length - SNAP));
  }

  /** Whether a state lies before the planned step and the landing that it names, and after those before them. */
  canBeAt({ time, planned, landing, length }: ClockState): boolean {
    const precedes = (ends: readonly { time: number }[], next: number): boolean =>
      time < ends[next]?.time && time >= (ends[next - 1]?.time ?? 0);
    return (
      precedes(this.timetable.landings, landing) && (this.plan ? precedes(this.plan, planned) : length > 0)
    );
  }

  next(): Step {
    const { time, planned, landing, length, steps } = this.state;
    const { theta, landings, mostSteps } = this.timetable;
    if (steps >= mostSteps) throw tooManySteps(mostSteps);
    const whole = this.plan?.[planned];
    if (whole && length === 0) return whole;
    const goal = (whole ?? landings[landing]).time;
    const left = goal - time;
    const parts = Math.ceil(left / length - SNAP);
    // An equal length keeps a solver's set-up, and two halves leave no sliver.
    const isEven = Math.abs(left - parts * length) < SNAP * length;
    const taken = parts > 2 || isEven ? length : left / Math.max(parts, 1);
    return { time: parts <= 1 ? goal : time + taken, length: taken, theta };
  }

  /** Shortens the step at hand by a factor, and tells whether it could. */
  cutBack(step: Step, factor = 0.5): boolean {
    const { shortest } = this;
    if (step.length <= shortest * (1 + SNAP)) return false;
    Object.assign(this.state, { length: Math.max(shortest, factor * step.length), calm: 0 });
    return true;
  }

  /** Whether a step with this estimate of its relative error is to be taken again, shorter. */
  refuses(step: Step, error: number | undefined): boolean {
    const ratio = (error ?? 0) / (this.timetable.aims?.tolerance ?? Infinity);
    if (!(ratio > ERROR.refused)) return false;
    return this.cutBack(step, ratio > 4 * ERROR.refused ? 0.25 : 0.5);
  }

  /** Moves to the step's end, and returns the landing that is there. */
  accept(step: Step, report: StepReport, error: number | undefined): Landing | undefined {
    const { state, plan, timetable } = this;
    const reached = timetable.landings[state.landing];
    const landing = step.time === reached.time ? reached : undefined;
    state.time = step.time;
    state.steps++;
    state.calm++;
    if (landing) state.landing++;
    if (!plan) {
      const startsAfresh = landing?.isStop && !timetable.keepsPace;
      state.length = startsAfresh ? timetable.lengths[0] : this.adapted(step, report, error);
      return landing;
    }
    if (state.calm >= CALM_STEPS) state.length *= 2;
    if (step.time === plan[state.planned].time && state.length >= plan[++state.planned]?.length)
      state.length = 0;
    return landing;
  }

  private get shortest(): number {
    const { shortest, lengths } = this.timetable;
    return shortest ?? SHORTEST_PART * (this.plan?.[this.state.planned].length ?? lengths[0]);
  }

  private adapted(step: Step, { nonlinearIterations, change }: StepReport, error?: number): number {
    const { aims, growth, longest, lengths } = this.timetable;
    const { length, calm } = this.state;
    const mostGrowth = growth > 1 ? growth : ADAPTIVE_GROWTH;
    const bounds = [longest, calm < CALM_STEPS ? length : Math.max(length, mostGrowth * step.length)];
    if (nonlinearIterations) {
      const factor = Math.max(SHRINK.iterations, aims!.iterations / nonlinearIterations);
      // Some problems need their iterations however short the step is.
      bounds.push(Math.max(factor * length, Math.min(length, lengths[0])));
    }
    if (change) bounds.push(step.length * Math.max(SHRINK.change, 1 / change));
    if (error) bounds.push(step.length * Math.sqrt((ERROR.aim * aims!.tolerance) / error));
    const allowed = Math.min(...bounds);
    if (nonlinearIterations !== undefined) return Math.max(this.shortest, allowed);
    // A linear problem sets its solver up again for each new length, so that changes by whole factors or not at all.
    if (allowed >= Math.min(longest, mostGrowth * length)) return allowed;
    return allowed < ERROR.aim * length ? Math.max(this.shortest, length / 2) : length;
  }
}
