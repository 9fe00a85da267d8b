/**
 * One well. Its unknowns are its pressure and the shares of the components after the first in the mixture that it
 * holds. Its equations are its control, and that its net flow is made of that mixture, or of what it is fed.
 * Before each assembly it solves them for the cells as they are, which also picks the limit that rules.
 */
import type { SparseMatrix } from "../../../linalg/matrix.js";
import type { F64 } from "../../../runtime/arena.js";
import { Place, type State } from "../state.js";
import type { Control, Rule } from "./controls.js";
import { Dual } from "./dual.js";
import { driveFor, intake, outlet, rateAt, type Response } from "./inflow.js";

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

const dot = (one: readonly number[], other: readonly number[]): number =>
  one.reduce((sum, value, i) => sum + value * other[i], 0);
const sumOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

export class Bore {
  rule: Rule = "shut";
  /** From the top down. */
  private readonly openings: Opening[];
  /** The equation of the control: weights·(scaled rates) = target, or without weights, pressure = target. */
  private ruling: { weights?: readonly number[]; target: number } = { target: 0 };
  private mixture: number[];
  /** The sum of the connections' responses, which gives the well's equations their size. */
  private conductance = 0;

  constructor(
    private readonly state: State,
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
    const { openings, control } = this;
    if (openings.length === 0) return true;
    const thresholds = openings.map(({ row, head }) => control.direction * (this.pressureOf(row) - head));
    const none = this.mixture.map(() => 0);
    // Most wells have no cross-flow, so the first pass tries without.
    let crosses = false;
    for (let pass = 0; pass < MIXING.passes; pass++) {
      const mixture = this.mixture.map(Dual.constant);
      const flowsOf = (opening: Opening, isForward: boolean): number[] =>
        this.flowsOf(opening, isForward, mixture).map(({ value }) => opening.index * value);
      const ways = openings.map((opening) => ({
        forward: flowsOf(opening, true),
        backward: crosses ? flowsOf(opening, false) : none,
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
      const isTurning: boolean = !crosses && control.crossFlow && openings.some(({ isForward }) => !isForward);
      crosses ||= isTurning;
      const usesMixture = control.direction > 0 || crosses;
      if (!isTurning && (!usesMixture || change <= MIXING.tolerance)) break;
    }
    return true;
  }

  /** Adds to the cells' equations and writes its own, at the unknowns as they are. Its blocks hold zeros before. */
  assemble(
    jacobian: SparseMatrix,
    entryOf: (row: number, column: number) => number,
    out: F64,
    length: number,
  ): void {
    const { state, row: own, control, ruling } = this;
    const { size } = state;
    const [values, residual, records] = [jacobian.values.view, out.view, state.records.view];
    const unknowns = this.mixture.map((_, i) => Dual.ofWell(state.unknowns.view[own * size + i], i));
    const [pressure, ...shares] = unknowns;
    const mixture = [Dual.constant(1).plus(Dual.sum(shares), -1), ...shares];
    const add = (row: number, terms: readonly Dual[], factor: number, cell?: number): void => {
      const byWell = size * size * entryOf(row, own);
      const byCell = cell === undefined ? undefined : size * size * entryOf(row, cell);
      terms.forEach((term, equation) => {
        residual[row * size + equation] += factor * term.value;
        for (let i = 0; i < size; i++) {
          values[byWell + i * size + equation] += factor * term.byWell(i);
          if (byCell !== undefined) values[byCell + i * size + equation] += factor * term.byCell(i);
        }
      });
    };
    const moved = unknowns.map((unknown, i) =>
      unknown.plus(Dual.constant(i > 0 ? this.mixture[i] : ruling.target), -1),
    );
    if (this.openings.length === 0) return add(own, moved, 1);

    const stillFlow =
      STILL * this.conductance * (Math.abs(ruling.weights ? this.pressure : ruling.target) || 1);
    const target = ruling.weights ? Dual.constant(-ruling.target) : moved[0].scaled(this.conductance);
    add(own, [target, ...moved.slice(1).map((share) => share.scaled(stillFlow))], length);
    for (const opening of this.openings) {
      const { row, index, head, isForward } = opening;
      if (!isForward && !control.crossFlow) continue;
      
      const excess = pressure
        .plus(Dual.constant(head))
        .plus(Dual.ofCell(records, state.placeOf(row, 0, Place.pressure)), -1);
      const flows = this.flowsOf(opening, isForward, mixture).map((flow) =>
        flow.times(excess).scaled(index),
      );
      opening.rates = flows.map(({ value }) => value);
      add(row, flows, -length * control.efficiency, row);

      const total = Dual.sum(flows);
      const terms = flows.map((flow, i) =>
        control.direction > 0
          ? flow.plus(total, -Number(i === control.injected))
          : flow.plus(total.times(mixture[i]), -1),
      );
      terms[0] = Dual.sum(flows.map((flow, i) => flow.scaled(ruling.weights?.[i] ?? 0)));
      add(own, terms, length, row);
    }
  }

  private flowsOf({ row }: Link, isForward: boolean, mixture: readonly Dual[]): Dual[] {
    const { state, control, conversions } = this;
    const leaves = isForward === control.direction > 0;
    return leaves ? outlet(state, row, conversions.scales, mixture) : intake(state, row, conversions.scales);
  }

  private pressureOf(row: number): number {
    return this.state.unknowns.view[row * this.state.size];
  }

  private store(pressure: number): void {
    if (!this.ruling.weights && this.openings.length === 0) this.ruling = { target: pressure };
    this.state.unknowns.view.set([pressure, ...this.mixture.slice(1)], this.row * this.state.size);
  }

  /** Of the fluid above a connection: an injector's mixture, or what comes up past it, or else what its cell would give. */
  private densityOf(row: number, stream: readonly number[], pressure: number): number {
    const { state, control, conversions } = this;
    let amounts = stream.map((rate) => Math.max(rate, 0));
    if (control.direction > 0) amounts = this.mixture.map((share, i) => share / conversions.scales[i]);
    else if (sumOf(amounts) === 0) amounts = intake(state, row, amounts.fill(1)).map(({ value }) => value);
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
