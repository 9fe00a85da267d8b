/**
 * The wells of a reservoir through its steps. Each has one row of the equations, after those of the cells. On several
 * ranks, one runs a well and tells the others its state; to them it has no connection.
 */
import type { SparseMatrix } from "../../../linalg/matrix.js";
import type { F64 } from "../../../runtime/arena.js";
import type { SavedState, Step } from "../../problem.js";
import { connectionsOf } from "../../wells/peaceman.js";
import { periodAt, type Well } from "../../wells/well.js";
import type { Phases } from "../fluids.js";
import { rankOfWell, summed } from "../ranks.js";
import { NO_ROW, type Rock, tensorAt } from "../rock.js";
import type { State } from "../state.js";
import { Bore, type Link } from "./bore.js";
import { type Control, controlOf, type Rule, RULES } from "./controls.js";
import type { Passage } from "./passage.js";

/** At the end of a step. Lists are by component, at the surface. */
export interface WellState {
  readonly name: string;
  readonly control: Rule;
  readonly bottomHolePressure: number;
  readonly connections: number;
  /** These two are positive into the ground, and hold while the well works. */
  readonly reservoirRate: number;
  readonly rates: readonly number[];
  readonly efficiency: number;
  /** Since the start; neither is negative. */
  readonly produced: readonly number[];
  readonly injected: readonly number[];
}

/** The state of the reservoir as a whole, at which its volumes are converted. */
export interface MeanState {
  readonly pressure: number;
  readonly dissolved: number;
}

export class Wells {
  /** Pairs of rows: each well with each of its cells. */
  readonly pairs: number[];
  /** As of the last accepted step. */
  states: readonly WellState[];
  /** On the indices, by row: how the permeability has changed since the start. */
  factors?: Float64Array;
  /** For each connection that a well lists; undefined in a cell with no pores. */
  private readonly links: (Link | undefined)[][];
  private readonly controls: Control[][];
  private readonly isOwn: readonly boolean[];
  private bores: Bore[] = [];

  constructor(
    private readonly wells: readonly Well[],
    private readonly rock: Rock,
    phases: Phases,
    permeability: Float64Array,
  ) {
    const { rowOfCell, gravity, cells } = rock;
    this.controls = wells.map(({ periods, dim }) => periods.map((period) => controlOf(period, phases, dim)));
    const conducting = (cell: number): ArrayLike<number> =>
      rowOfCell[cell] === NO_ROW ? [0] : tensorAt(permeability, rowOfCell.length, cell);
    this.isOwn = wells.map((well) => rankOfWell(well) === rock.communicator.rank);
    this.links = wells.map((well, number) =>
      (this.isOwn[number] ? connectionsOf(well, conducting) : []).map(({ cell, index, offset }) => {
        const descent = offset.reduce((sum, length, axis) => sum + length * gravity[axis], 0);
        return rowOfCell[cell] === NO_ROW ? undefined : { row: rowOfCell[cell], index, descent };
      }),
    );
    this.pairs = this.links.flatMap((links, well) =>
      links.flatMap((link) => (link ? [cells.length + well, link.row] : [])),
    );
    const zeros = phases.names.map(() => 0);
    const still = {
      control: "shut",
      bottomHolePressure: 0,
      connections: 0,
      reservoirRate: 0,
      efficiency: 1,
    } as const;
    this.states = wells.map(({ name }) => ({
      name,
      ...still,
      rates: zeros,
      produced: zeros,
      injected: zeros,
    }));
  }

  get count(): number {
    return this.wells.length;
  }

  /** For each component: this rank's rate into the ground at the last assembly, and that of the wells that add to it. */
  flows(size: number): { net: number[]; entering: number[] } {
    const [net, entering] = [Array<number>(size).fill(0), Array<number>(size).fill(0)];
    for (const { rates, control } of this.bores) {
      rates.forEach((rate, component) => {
        net[component] += control.efficiency * rate;
        entering[component] += control.efficiency * Math.max(rate, 0);
      });
    }
    return { net, entering };
  }

  begin(
    step: Pick<Step, "time" | "length">,
    { state, passage }: { state: State; passage: Passage },
    scales: readonly number[],
    mean: MeanState,
  ): void {
    this.bores = this.wells.map((well, number) => {
      const period = periodAt(well, step);
      const control = this.controls[number][well.periods.indexOf(period)];
      const links = this.links[number].flatMap((link, i) =>
        link
          ? { ...link, index: link.index * (period.factors?.[i] ?? 1) * (this.factors?.[link.row] ?? 1) }
          : [],
      );
      const fluids = state.fluidsOf(links[0]?.row ?? 0);
      const dissolved =
        control.direction > 0 ? 0 : Math.min(mean.dissolved, fluids.solubility(mean.pressure));
      const volumes = scales.map((_, phase) => 1 / fluids.shrinkage(phase, mean.pressure, dissolved));
      volumes[0] -= dissolved * volumes[fluids.phases.gas];
      const bore = new Bore(state, passage, this.rock.cells.length + number, links, control, {
        scales,
        volumes,
      });
      bore.weigh();
      return bore;
    });
  }

  /** Each well takes the pressure and the mixture that suit its cells. Returns the name of one that cannot. */
  solve(): string | undefined {
    const [failures] = summed(
      this.rock,
      this.bores.map((bore) => Number(!bore.solve())),
    );
    return this.wells[failures.indexOf(1)]?.name;
  }

  assemble(jacobian: SparseMatrix, residual: F64, length: number): void {
    const { rows, height } = jacobian;
    const [start, index, values] = [jacobian.start.view, jacobian.index.view, jacobian.values.view];
    const entryOf = (row: number, column: number): number => index.indexOf(column, start[row]);
    const [first, area] = [rows - this.count, height * height];
    values.fill(0, area * start[first]);
    residual.view.fill(0, height * first);
    for (let i = 0; i < this.pairs.length; i += 2) {
      const entry = entryOf(this.pairs[i + 1], this.pairs[i]);
      values.fill(0, area * entry, area * (entry + 1));
    }
    const equations = residual.view;
    this.bores.forEach((bore, well) => {
      const row = first + well;
      bore.assemble(equations.subarray(height * row), values.subarray(area * entryOf(row, row)), length);
    });
  }

  /** The last assembly is the end of a step. */
  accept(length: number): void {
    this.states = this.bores.map(({ rule, pressure, connections, rates, control, conversions }, number) => {
      const { name, produced, injected } = this.states[number];
      const raised = (totals: readonly number[], sign: number): number[] =>
        totals.map((total, i) => total + length * control.efficiency * Math.max(sign * rates[i], 0));
      return {
        name,
        control: rule,
        bottomHolePressure: pressure,
        connections,
        reservoirRate: rates.reduce((sum, rate, i) => sum + rate * conversions.volumes[i], 0),
        rates,
        efficiency: control.efficiency,
        produced: raised(produced, -1),
        injected: raised(injected, 1),
      };
    });
    if (this.rock.cellHalo && this.count > 0) this.shareStates();
  }

  private shareStates(): void {
    const { wells: numbers } = this.save();
    const stride = numbers.length / this.count;
    const wells = Float64Array.from(numbers, (value, i) => (this.isOwn[Math.floor(i / stride)] ? value : 0));
    this.rock.communicator.sum(wells);
    this.restore({ wells });
  }

  save(): SavedState {
    const numbers = this.states.flatMap((own) => [
      RULES.indexOf(own.control),
      own.bottomHolePressure,
      own.connections,
      own.reservoirRate,
      own.efficiency,
      ...own.rates,
      ...own.produced,
      ...own.injected,
    ]);
    return { wells: Float64Array.from(numbers) };
  }

  restore({ wells: saved }: SavedState): void {
    const stride = saved.length / this.count;
    this.states = this.states.map(({ name, rates: { length: size } }, number) => {
      const [rule, bottomHolePressure, connections, reservoirRate, efficiency, ...lists] = saved.subarray(
        stride * number,
        stride * (number + 1),
      );
      const [rates, produced, injected] = [0, 1, 2].map((list) =>
        lists.slice(list * size, (list + 1) * size),
      );
      const scalars = { bottomHolePressure, connections, reservoirRate, efficiency };
      return { name, control: RULES[rule], ...scalars, rates, produced, injected };
    });
  }
}
