/**
 * One well. Its unknowns are its pressure and the shares of the components after the first in the mixture that it
 * holds. Its equations are its control, and that its net flow is made of that mixture, or of what it is fed.
 * Before each assembly it solves them for the cells as they are, which also picks the limit that rules.
 */
import { dot, sumOf } from "../../../runtime/lists.js";
import type { State } from "../state.js";
import type { Control, Rule } from "./controls.js";
import { driveFor, rateAt, type Response } from "./drive.js";
import type { Passage } from "./passage.js";

const MIXING = { passes: 40, tolerance: 1e-10 };
/** Keeps the mixture determined where nothing flows, as if the well had a drawdown of this part of its pressure. */
const STILL = 1e-9;

export interface Link {
  readonly row: number;
  readonly index: number;
  /** gravity·(the cell's centroid − the well's datum) */
  readonly descent: number;
}

/** An open connection in one step. */
interface Opening extends Link {
  /** The pressure in the bore there, less that at the datum. */
  head: number;
  /** Whether it flows as the well does. */
  isForward: boolean;
  /** Of each component into the cell, times its scale. */
  rates: number[];
}

/** What holds throughout a step. */
export interface Conversions {
  /** For each component, the typical volume factor that its equations are multiplied by. */
  readonly scales: readonly number[];
  /** The volume in the reservoir for a unit of each at the surface. */
  readonly volumes: readonly number[];
}

export class Bore {
  rule: Rule = "shut";
  /** From the top down. */
  private readonly openings: Opening[];
  /** The equation of the control: weights·(scaled rates) = target, or without weights, pressure = target. */
  private ruling: { weights?: readonly number[]; target: number } = { target: 0 };
  /** The pressure and the shares that it last solved for. */
  private solved = 0;
  private mixture: number[];
  /** The sum of the connections' responses, which gives the well's equations their size. */
  private conductance = 0;

  constructor(
    private readonly state: State,
    private readonly passage: Passage,
    private readonly row: number,
    private readonly links: readonly Link[],
    readonly control: Control,
    readonly conversions: Conversions,
  ) {
    const { period, injected = 0 } = control;
    this.mixture = conversions.scales.map((_, component) => Number(component === injected));
    this.openings = links
      .filter(({ index }) => index > 0 && !period.shut)
      .map((link) => ({ ...link, head: 0, isForward: true, rates: this.mixture.map(() => 0) }))
      .sort((one, other) => one.descent - other.descent);
  }

  get pressure(): number {
    return this.state.unknowns.view[this.row * this.state.size];
  }

  /** At the surface, into the ground, while it works. */
  get rates(): number[] {
    return this.conversions.scales.map(
      (scale, component) => sumOf(this.openings.map(({ rates }) => rates[component])) / scale,
    );
  }

  get connections(): number {
    return this.openings.length;
  }

  /** Finds the weight of the fluid in the bore, which then holds for the step. A shut well stands at its first cell's. */
  weigh(): void {
    const { state, openings } = this;
    const [first] = this.links;
    if (openings.length === 0 && first) {
      const density = this.densityOf(
        first.row,
        this.mixture.map(() => 0),
        this.pressureOf(first.row),
      );
      this.store(this.pressureOf(first.row) - density * first.descent);
    }
    if (openings.every(({ descent }) => descent === 0)) return;
    // First as if it stood still, and then with what flows under that weight.
    for (const isFlowing of [false, true]) {
      if (isFlowing && !this.solve()) return;
      const stream = this.rates.map((rate) => -rate);
      let [head, descent] = [0, 0];
      for (const opening of openings) {
        const pressure = isFlowing ? this.pressure + (head + opening.head) / 2 : this.pressureOf(opening.row);
        head += this.densityOf(opening.row, stream, pressure) * (opening.descent - descent);
        [opening.head, descent] = [head, opening.descent];
        for (let i = 0; i < state.size; i++) stream[i] += opening.rates[i] / this.conversions.scales[i];
      }
    }
  }

  /** Returns false if no pressure gives the well its rate and it has no other limit. */
  solve(): boolean {
    const { openings, control, passage, row } = this;
    if (openings.length === 0) return true;
    this.store(0);
    const thresholds = openings.map(
      (opening) => control.direction * (this.pressureOf(opening.row) - opening.head),
    );
    const none = this.mixture.map(() => 0);
    // Most wells have no cross-flow, so the first pass tries without.
    let crosses = false;
    for (let pass = 0; pass < MIXING.passes; pass++) {
      const ways = openings.map((opening) => ({
        forward: passage.response(row, opening, control.direction > 0),
        backward: crosses ? passage.response(row, opening, control.direction < 0) : none,
      }));
      const drive = this.tightest((weights) =>
        ways.map(({ forward, backward }, i) => ({
          threshold: thresholds[i],
          forward: dot(weights, forward),
          backward: dot(weights, backward),
        })),
      );
      if (drive === Infinity) return false;
      openings.forEach((opening, i) => {
        opening.isForward = drive >= thresholds[i];
        const flows = opening.isForward ? ways[i].forward : ways[i].backward;
        opening.rates = flows.map((flow) => control.direction * flow * (drive - thresholds[i]));
      });
      const change = this.mix();
      this.store(control.direction * drive);
      const isTurning: boolean =
        !crosses && control.crossFlow && openings.some(({ isForward }) => !isForward);
      crosses ||= isTurning;
      const usesMixture = control.direction > 0 || crosses;
      if (!isTurning && (!usesMixture || change <= MIXING.tolerance)) break;
    }
    return true;
  }

  /**
   * Adds to the cells' equations and to its own, at the unknowns as they are. `residual` and `diagonal` are its own,
   * and hold zeros before.
   */
  assemble(residual: Float64Array, diagonal: Float64Array, length: number): void {
    const { state, row, control, openings, passage, conductance } = this;
    const { weights, target } = this.ruling;
    const { size } = state;
    const unknowns = state.unknowns.view.subarray(row * size, (row + 1) * size);
    const still = STILL * conductance * (Math.abs(this.solved) || 1);
    for (let i = weights ? 1 : 0; i < size; i++) {
      const stiffness = openings.length === 0 ? 1 : length * (i === 0 ? conductance : still);
      residual[i] = stiffness * (unknowns[i] - (i === 0 ? this.solved : this.mixture[i]));
      diagonal[i * size + i] = stiffness;
    }
    if (weights) residual[0] = -length * target;
    passage.countBy(weights ?? this.mixture.map(() => 0));
    for (const opening of openings) {
      const leaves = opening.isForward === control.direction > 0;
      if (opening.isForward || control.crossFlow)
        opening.rates = passage.add(row, opening, leaves, control, length);
    }
  }

  private pressureOf(row: number): number {
    return this.state.unknowns.view[row * this.state.size];
  }

  private store(pressure: number): void {
    this.solved = pressure;
    this.state.unknowns.view.set([pressure, ...this.mixture.slice(1)], this.row * this.state.size);
  }

  /** Of the fluid above a connection: an injector's mixture, or what comes up past it, or else what its cell would give. */
  private densityOf(row: number, stream: readonly number[], pressure: number): number {
    const { state, control, conversions } = this;
    let amounts = stream.map((rate) => Math.max(rate, 0));
    if (control.direction > 0) amounts = this.mixture.map((share, i) => share / conversions.scales[i]);
    else if (sumOf(amounts) === 0)
      amounts = this.passage
        .response(this.row, { row, index: 1 }, false)
        .map((flow, i) => flow / conversions.scales[i]);
    const density = state.fluidsOf(row).mixtureDensity(amounts, pressure);
    return density > 0 ? density : 0;
  }

  /** Picks the control that gives the least flow, and returns its drive. */
  private tightest(responsesFor: (weights: readonly number[]) => Response[]): number {
    const { direction, injected, limits, period } = this.control;
    const { scales, volumes } = this.conversions;
    const all = scales.map(() => 1);
    const total = responsesFor(all);
    this.conductance = sumOf(total.map(({ forward }) => forward)) || 1;
    let drive = period.bottomHolePressure === undefined ? Infinity : direction * period.bottomHolePressure;
    [this.rule, this.ruling] = ["bottomHolePressure", { target: direction * drive }];
    const impose = (rule: Rule, weights: readonly number[], most: number, reached: number): void => {
      [drive, this.rule, this.ruling] = [reached, rule, { weights, target: direction * most }];
    };
    if (drive < Infinity && rateAt(total, drive) < 0) {
      impose("stopped", all, 0, driveFor(total, 0));
      return drive;
    }
    for (const { key, counted, most } of limits) {
      const perScale = scales.map((scale, i) => (key === "reservoirRate" ? volumes[i] : counted[i]) / scale);
      // All that an injector gives the ground is of one component. The largest weight is made 1, as a cell's are.
      const largest = injected === undefined ? Math.max(...perScale) : perScale[injected];
      const weights = injected === undefined && most > 0 ? perScale.map((weight) => weight / largest) : all;
      const reached = driveFor(responsesFor(weights), most / largest);
      if (reached < drive) impose(key, weights, most / largest, reached);
    }
    return drive;
  }

  /** Takes the mixture of all that enters the bore, and returns its largest change. */
  private mix(): number {
    const { injected } = this.control;
    const entering = this.mixture.map((_, i) =>
      sumOf(this.openings.map(({ rates }) => Math.max(-rates[i], 0))),
    );
    if (injected !== undefined)
      entering[injected] += Math.max(0, sumOf(this.openings.flatMap(({ rates }) => rates)));
    const total = sumOf(entering);
    if (!(total > 0)) return 0;
    const before = this.mixture;
    this.mixture = entering.map((rate) => rate / total);
    return Math.max(...this.mixture.map((share, i) => Math.abs(share - before[i])));
  }
}
