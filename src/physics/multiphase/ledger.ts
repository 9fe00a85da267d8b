/** What has entered and left a reservoir, against what it holds. */
import type { SavedState } from "../problem.js";

/** The most that a run may lose or gain of a component, and one step; and what round-off leaves of a step. */
const ALLOWED = { run: 5e-7, step: 1e-7, roundOff: 1e-12 };
/** A step may spend this part of what is left of the run's allowance, which therefore never runs out. */
const SHARE = 0.1;

/** One component in the summary, in surface volumes. */
export interface ComponentBalance {
  initial: number;
  inPlace: number;
  /** By wells, boundaries, sources and stages, less what they took. */
  supplied: number;
  /** inPlace − initial − supplied, over all that there has been of it. */
  error: number;
}

export class Ledger {
  inPlace: readonly number[];
  private supplied: readonly number[];
  private entered: readonly number[];

  /** `traces` are the amounts against which a component that is all but absent is judged. */
  constructor(
    private initial: readonly number[],
    private readonly traces: readonly number[],
  ) {
    this.inPlace = initial;
    this.supplied = this.entered = initial.map(() => 0);
  }

  /** The largest ratio of a step's imbalance to what it may have. */
  excess(imbalances: readonly number[], inPlace: readonly number[]): number {
    const ratios = imbalances.map((imbalance, component) => {
      const left = ALLOWED.run - Math.abs(this.balanceOf(component).error);
      const allowed = Math.max(ALLOWED.roundOff, Math.min(ALLOWED.step, SHARE * left));
      return Math.abs(imbalance) / (allowed * Math.max(this.wholeOf(component), inPlace[component]));
    });
    return Math.max(...ratios);
  }

  record(
    inPlace: readonly number[],
    length: number,
    net: readonly number[],
    entering: readonly number[],
  ): void {
    this.inPlace = inPlace;
    this.supplied = this.supplied.map((total, component) => total + length * net[component]);
    this.entered = this.entered.map((total, component) => total + length * entering[component]);
  }

  balanceOf(component: number): ComponentBalance {
    const [initial, inPlace, supplied] = [this.initial, this.inPlace, this.supplied].map(
      (all) => all[component],
    );
    return { initial, inPlace, supplied, error: (inPlace - initial - supplied) / this.wholeOf(component) };
  }

  save(): SavedState {
    return {
      ledger: Float64Array.from([...this.inPlace, ...this.supplied, ...this.entered, ...this.initial]),
    };
  }

  /** Counts cells that come or go, with all that they hold. */
  exchange(come: readonly number[], gone: readonly number[]): void {
    const net = come.map((amount, component) => amount - gone[component]);
    const inPlace = this.inPlace.map((amount, component) => amount + net[component]);
    this.record(inPlace, 1, net, come);
  }

  restore({ ledger }: SavedState): void {
    const size = this.initial.length;
    [this.inPlace, this.supplied, this.entered, this.initial] = [0, 1, 2, 3].map((i) => [
      ...ledger.subarray(i * size, (i + 1) * size),
    ]);
  }

  private wholeOf(component: number): number {
    return Math.max(this.initial[component] + this.entered[component], this.traces[component]);
  }
}
