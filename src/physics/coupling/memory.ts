/** What the schemes carry from step to step beside the pores' state. All of it goes into a checkpoint. */
import type { SavedState } from "../problem.js";
import type { Tally } from "./side-solver.js";

const NUMBERS = {
  /** The factor in the fixed-stress term. */
  factor: 1,
  iterations: 0,
  mostIterations: 0,
  linearIterations: 0,
  /** What the last step's test measured. */
  error: 0,
  /** The largest changes that a step has made, against which later steps are judged. */
  peakResidual: 0,
  peakEnergy: 0,
  peakStress: 0,
  peakPressure: 0,
  peakDisplacement: 0,
  /** The part of the last step's trend that the next one starts from. */
  trust: 0,
  /** How many of the monolithic scheme's solvers have failed. */
  fallbacks: 0,
  /** Steps since the solid was solved, and solves in a row after which the mismatch grew and changed its sign. */
  idleSteps: 0,
  swings: 0,
};

export type Peak = Extract<keyof typeof NUMBERS, `peak${string}`>;

export class Memory {
  readonly numbers = { ...NUMBERS };
  readonly solid: Tally = { solves: 0, iterations: 0 };
  readonly flow: Tally = { solves: 0, iterations: 0 };
  /** Vectors of the last steps, oldest first. Nothing changes their entries. */
  history: readonly Float64Array[] = [];

  save(): Record<string, Float64Array> {
    const { numbers, solid, flow, history } = this;
    return {
      numbers: Float64Array.from(Object.values(numbers)),
      tallies: Float64Array.of(solid.solves, solid.iterations, flow.solves, flow.iterations),
      ...Object.fromEntries(history.map((vector, index) => [`history${index}`, vector])),
    };
  }

  restore(saved: SavedState): void {
    const { numbers, solid, flow } = this;
    (Object.keys(NUMBERS) as (keyof typeof NUMBERS)[]).forEach(
      (name, i) => (numbers[name] = saved.numbers[i]),
    );
    [solid.solves, solid.iterations, flow.solves, flow.iterations] = saved.tallies;
    const history: Float64Array[] = [];
    while (`history${history.length}` in saved)
      history.push(saved[`history${history.length}`] as Float64Array);
    this.history = history;
  }
}
