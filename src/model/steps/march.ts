/** Takes an evolution from one converged state to the next, through the attempts that fail. */
import type { Evolution, SavedState, Step, StepReport } from "../../physics/problem.js";
import { hasFormOf } from "../../physics/saved-state.js";
import { singleProcess } from "../../runtime/communicator.js";
import { notSolved, PorolithError, Status } from "../../runtime/errors.js";
import type { Monitor } from "../../runtime/monitor.js";
import { formatNumber } from "../../runtime/wording.js";
import type { Summary } from "../summary.js";
import { type Landing, MOST_STEPS, type Timetable } from "../time.js";
import { Clock, type ClockState } from "./clock.js";
import { TimeError } from "./time-error.js";

/** A model without `time` goes from no load to all of it, in one step if it can. */
const WHOLE_LOAD: Timetable = {
  end: 1,
  theta: 1,
  lengths: [1],
  growth: 1,
  longest: 1,
  landings: [{ time: 1, isReported: true, isStop: false }],
  hasReports: false,
  mostSteps: MOST_STEPS,
};

const TOO_COARSE =
  "some steps could not be cut back far enough to meet time.adaptive.tolerance. Lower time.minStep, or make the loads smoother.";

type Counts = Omit<NonNullable<Summary["time"]>, "end" | "steps">;

/** The run can go no further. Its evolution is back at the last converged state, if `isRestored`. */
export interface Failure {
  readonly error: PorolithError;
  readonly isRestored: boolean;
}

export interface MarchState {
  readonly clock: ClockState;
  readonly counts: Counts;
  readonly evolution: SavedState;
  readonly errors?: SavedState;
}

export class March {
  readonly clock: Clock;
  readonly errors?: TimeError;
  counts: Counts = { iterations: 0 };
  /** Of the last attempt. */
  report?: StepReport;
  /** The last converged state, of an evolution that can save it. */
  saved?: SavedState;

  /** A steady model has no `timetable`, and adaptive steps no `plan`. */
  constructor(
    private readonly evolution: Evolution,
    private readonly monitor: Monitor,
    private readonly timetable?: Timetable,
    plan?: readonly Step[],
    private readonly communicator = singleProcess,
  ) {
    this.clock = timetable
      ? new Clock(timetable, plan)
      : new Clock(WHOLE_LOAD, [{ time: 1, length: 1, theta: 1 }]);
    this.saved = evolution.save?.();
    if (timetable?.aims && evolution.tracked?.length && this.saved)
      this.errors = new TimeError(evolution.tracked, this.saved, communicator);
  }

  /** Of the last converged state. */
  get time(): number {
    return this.timetable ? this.clock.state.time : 0;
  }

  get isDone(): boolean {
    return this.clock.state.time === (this.timetable ?? WHOLE_LOAD).end;
  }

  /** For an evolution that can save its state. */
  save(): MarchState {
    const { clock, counts, saved, errors } = this;
    return {
      clock: { ...clock.state },
      counts: { ...counts },
      evolution: saved!,
      errors: errors && { ...errors.state },
    };
  }

  canRestore({ clock, evolution, errors }: MarchState): boolean {
    if (
      !this.saved ||
      !hasFormOf(this.saved, evolution, this.evolution.resizes) ||
      !this.clock.canBeAt(clock)
    )
      return false;
    return this.errors?.canRestore(errors) ?? true;
  }

  async restore({ clock, counts, evolution, errors }: MarchState): Promise<void> {
    this.clock.state = { ...clock };
    this.counts = { ...counts };
    if (this.errors) this.errors.state = { ...errors };
    await this.evolution.restore!((this.saved = evolution));
  }

  /** Takes one step, and returns the landing at its end, if there is one. */
  async advance(): Promise<{ landing?: Landing; failure?: Failure }> {
    const { evolution, clock, errors } = this;
    for (;;) {
      const step = clock.next();
      const report = await this.attempt(step);
      if (report instanceof PorolithError) return { failure: await this.fail(report) };
      if (report.converged) {
        const [before, after] = [this.saved!, evolution.save?.()];
        const error = errors?.estimate(before, after!, step.length);
        if (!clock.refuses(step, error)) {
          if (error! > 4 * (this.timetable?.aims?.tolerance ?? Infinity)) this.monitor.warn(TOO_COARSE);
          // Until there is an estimate, the length stays.
          const steering = errors && error === undefined ? { ...report, change: report.change ?? 1 } : report;
          const landing = clock.accept(step, steering, error);
          errors?.accept(before, after!, step.length, landing?.isStop ?? false);
          this.saved = after;
          return { landing };
        }
      } else if (!(report.retry && this.saved && clock.cutBack(step))) {
        return { failure: await this.fail(notSolved(this.describeFailure(step, report))) };
      }
      this.counts.cutBacks = (this.counts.cutBacks ?? 0) + 1;
      await evolution.restore!(this.saved!);
    }
  }

  private async attempt(step: Step): Promise<StepReport | PorolithError> {
    const { timetable, clock, counts } = this;
    const isLast = step.time === (timetable ?? WHOLE_LOAD).end;
    this.monitor.step = timetable && {
      index: clock.state.steps + 1,
      count: clock.expectedSteps,
      time: step.time,
    };
    try {
      this.report = await this.evolution.advance(
        timetable ? step : { ...step, time: 0, share: step.time },
        isLast,
      );
    } catch (error) {
      // Other ranks may not have met it, and would not follow to the last converged state.
      const canConclude = this.report && this.communicator.ranks === 1;
      if (error instanceof PorolithError && error.status === Status.notSolved && canConclude) return error;
      throw error;
    }
    const { iterations, nonlinearIterations } = this.report;
    counts.iterations += iterations;
    if (nonlinearIterations !== undefined)
      counts.nonlinearIterations = (counts.nonlinearIterations ?? 0) + nonlinearIterations;
    return this.report;
  }

  private async fail(error: PorolithError): Promise<Failure> {
    const isRestored = this.saved !== undefined && this.clock.state.steps > 0;
    if (isRestored) await this.evolution.restore!(this.saved!);
    return { error, isRestored };
  }

  private describeFailure({ time, length }: Step, { failure, retry }: StepReport): string {
    const { time: reached, steps } = this.clock.state;
    if (!this.timetable) {
      const beyond = steps > 0 ? ` beyond ${formatNumber(reached, 4)} of the load` : "";
      return `the solve did not converge${beyond}: ${failure}`;
    }
    const cut = retry && this.saved ? `, though it was cut back to ${formatNumber(length, 2)}` : "";
    const last =
      steps > 0 && this.saved ? ` The last converged state is at t = ${formatNumber(reached)}.` : "";
    return `the solve did not converge in the step to t = ${formatNumber(time)}${cut}: ${failure}${last}`;
  }
}
