/** Estimates the error of a step from how far it ends from the line through the two states before it. */
import type { SavedState } from "../../physics/problem.js";
import { hasFormOf } from "../../physics/saved-state.js";
import { type Communicator, largestOverRanks } from "../../runtime/communicator.js";

/** A change of less than this part of the values themselves may be the linear solver's error. */
const NOISE = 1e-5;

/** For each tracked name, its values at the start, its rate over the last step, and its largest change so far. */
const PARTS = { start: "start.", rate: "rate.", reach: "reach." };

export class TimeError {
  /** `pace` has the last step's length, and the number of steps since the problem last changed. */
  state: SavedState = { pace: Float64Array.of(0, 0) };

  constructor(
    private readonly names: readonly string[],
    start: SavedState,
    private readonly communicator: Communicator,
  ) {
    for (const name of names) {
      this.state[PARTS.start + name] = start[name];
      this.state[PARTS.reach + name] = Float64Array.of(0);
    }
  }

  /**
   * Backward Euler's, as a part of the largest change since the start. The first step after a change holds the jump that
   * it causes, so the first estimate is that of the third; until then it is undefined.
   */
  estimate(before: SavedState, after: SavedState, length: number): number | undefined {
    const [lastLength, smoothSteps] = this.state.pace;
    if (smoothSteps < 2) return undefined;
    const errors = this.names.map((name) => {
      const [from, to, rate] = [before[name], after[name], this.state[PARTS.rate + name]];
      let miss = 0;
      for (let i = 0; i < to.length; i++) miss = Math.max(miss, Math.abs(to[i] - from[i] - length * rate[i]));
      miss = largestOverRanks(this.communicator, miss);
      return miss && (miss * length) / (length + lastLength) / this.reachOf(name, to);
    });
    return Math.max(0, ...errors);
  }

  accept(before: SavedState, after: SavedState, length: number, endsAtStop: boolean): void {
    for (const name of this.names) {
      const [from, to] = [before[name], after[name]];
      const rate = new Float64Array(to.length);
      for (let i = 0; i < to.length; i++) rate[i] = (to[i] - from[i]) / length;
      this.state[PARTS.rate + name] = rate;
      this.state[PARTS.reach + name] = Float64Array.of(this.reachOf(name, to));
    }
    this.state.pace = Float64Array.of(length, endsAtStop ? 0 : this.state.pace[1] + 1);
  }

  canRestore(state: SavedState | undefined): boolean {
    const rates = this.names.map((name) => [PARTS.rate + name, this.state[PARTS.start + name]]);
    return hasFormOf({ ...this.state, ...Object.fromEntries(rates) }, state);
  }

  private reachOf(name: string, values: ArrayLike<number>): number {
    const start = this.state[PARTS.start + name];
    let reach = this.state[PARTS.reach + name][0];
    for (let i = 0; i < values.length; i++)
      reach = Math.max(reach, Math.abs(values[i] - start[i]), NOISE * Math.abs(values[i]));
    return largestOverRanks(this.communicator, reach);
  }
}
