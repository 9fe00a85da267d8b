/** Wells of one fluid. Each has its pressure as one more unknown of a linear flow, after the others. */
import type { SparseMatrix } from "../../linalg/matrix.js";
import { withEntries } from "../../linalg/with-entries.js";
import type { Arena } from "../../runtime/arena.js";
import type { SavedState, Step } from "../problem.js";
import { Bore, CONTROLS } from "./bore.js";
import { connectionsOf } from "./peaceman.js";
import { periodAt, type Well, type WellSummary } from "./well.js";

/** What the wells need to know of the cells. */
export interface WellCells {
  /** Permeability over viscosity: one number, or 3 × 3. */
  mobility(cell: number): ArrayLike<number>;
  viscosity(cell: number): number;
  /** The fluid's density times gravity. */
  weight?(cell: number): ArrayLike<number>;
  /** That of a cell's pressure, or −1 where there is no flow. */
  unknown(cell: number): number;
  /** In place of Peaceman's 0.14, for pressures that are not those of finite volumes. */
  readonly constant?: number;
}

export class SinglePhaseWells {
  private readonly bores: Bore[];

  /**
   * `first` is the number of the flow's other unknowns. A flow without storage may have no solution with every well at
   * its rate, so there the wells start at their limits, and leave them one at a time.
   */
  constructor(
    wells: readonly Well[],
    cells: WellCells,
    private readonly first: number,
    private readonly hasStorage = true,
  ) {
    this.bores = wells.map((well, number) => {
      const permeability = (cell: number): number[] =>
        cells.unknown(cell) < 0
          ? [0]
          : Array.from(cells.mobility(cell), (value) => value * cells.viscosity(cell));
      const connections = connectionsOf(well, permeability, cells.constant);
      // The fluid in the bore is that of its first cell.
      const wet = connections.find(({ cell }) => cells.unknown(cell) >= 0);
      const weight = wet && cells.weight?.(wet.cell);
      const links = connections.map(({ cell, index, offset }) => ({
        unknown: cells.unknown(cell),
        conductance: cells.unknown(cell) < 0 ? 0 : index / cells.viscosity(cell),
        head: weight ? offset.reduce((sum, length, axis) => sum + length * weight[axis], 0) : 0,
      }));
      return new Bore(well, links, first + number);
    });
  }

  get count(): number {
    return this.bores.length;
  }

  /** Since the start, of all wells together. */
  get volume(): number {
    return this.bores.reduce((sum, { volume }) => sum + volume, 0);
  }

  /** For each well, the unknowns of its cells, and whether it has a pressure in all its periods. */
  get layout(): { unknowns: number[]; hasPressure: boolean }[] {
    return this.bores.map(({ well, all }) => ({
      unknowns: all.filter(({ conductance }) => conductance > 0).map(({ unknown }) => unknown),
      hasPressure: well.periods.every(
        ({ shut, bottomHolePressure }) => !shut && bottomHolePressure !== undefined,
      ),
    }));
  }

  /** The same text for as long as `extend` gives the same matrix. */
  get matrixKey(): string {
    return this.bores
      .map(({ control, isFree, period }) => [control === "shut", isFree, period.factors])
      .join(";");
  }

  /** The unknowns of the cells whose pressure a well holds, and of those that a well with a rate joins. */
  get reach(): { held: number[]; joined: { unknowns: number[]; rate: number }[] } {
    const cellsOf = ({ links }: Bore): number[] => links.map(({ unknown }) => unknown);
    return {
      held: this.bores.filter(({ isFree }) => !isFree).flatMap(cellsOf),
      joined: this.bores
        .filter(({ isFree }) => isFree)
        .map((bore) => ({ unknowns: cellsOf(bore), rate: bore.target })),
    };
  }

  begin(step: Pick<Step, "time" | "length">): void {
    for (const bore of this.bores) bore.enter(periodAt(bore.well, step), !this.hasStorage);
  }

  /**
   * A scalar matrix with the wells' rows and their conductances times `scale`; it may have those rows already. The
   * pattern is the same whatever the controls. A well whose pressure is given has a row of its own, and an unknown of 0.
   */
  extend(arena: Arena, matrix: SparseMatrix, scale = 1): SparseMatrix {
    const added = new Map<number, Map<number, number>>();
    const add = (row: number, column: number, value: number): void => {
      if (!added.has(row)) added.set(row, new Map());
      added.get(row)!.set(column, (added.get(row)!.get(column) ?? 0) + scale * value);
    };
    for (const { unknown: own, all, links, isFree } of this.bores) {
      for (const { unknown, conductance } of all) {
        if (unknown < 0) continue;
        add(own, own, isFree ? 0 : conductance);
        add(own, unknown, 0);
        add(unknown, own, 0);
      }
      if (all.every(({ conductance }) => conductance === 0)) add(own, own, 1);
      for (const { unknown, conductance } of links) {
        add(unknown, unknown, conductance);
        if (!isFree) continue;
        add(own, own, conductance);
        add(own, unknown, -conductance);
        add(unknown, own, -conductance);
      }
    }
    return withEntries(arena, matrix, this.first + this.count, added);
  }

  /**
   * Adds `scale` times what the wells give to each equation, less what `extend`'s entries take at the `unknowns`, if
   * there are any. A cell's pressure is its unknown plus its `level`.
   */
  addRates(out: Float64Array, level: (unknown: number) => number, scale = 1, unknowns?: Float64Array): void {
    for (const bore of this.bores) {
      const { unknown: own, links, isFree } = bore;
      const pressure = isFree
        ? this.levelOf(bore, level) + (unknowns?.[own] ?? 0)
        : bore.period.bottomHolePressure!;
      if (isFree) out[own] += scale * bore.target;
      else if (unknowns)
        out[own] -= scale * unknowns[own] * bore.all.reduce((sum, link) => sum + link.conductance, 0);
      for (const { unknown, conductance, head } of links) {
        const rate = scale * conductance * (pressure + head - level(unknown) - (unknowns?.[unknown] ?? 0));
        out[unknown] += rate;
        if (isFree) out[own] -= rate;
      }
    }
  }

  /** Changes the controls that these pressures of the cells do not fit, and tells whether there were any. */
  review(pressureOf: (unknown: number) => number): boolean {
    const changes = this.bores
      .map((bore) => ({ bore, ...bore.fitting(pressureOf) }))
      .filter(({ bore, control }) => control !== bore.control)
      .sort((a, b) => b.allowed - a.allowed);
    for (const { bore, control } of this.hasStorage ? changes : changes.slice(0, 1)) bore.control = control;
    return changes.length > 0;
  }

  /** The pressures are those at the end of a step. */
  accept(pressureOf: (unknown: number) => number, length: number): void {
    for (const bore of this.bores) {
      const { total, still } = bore.balance(pressureOf);
      if (bore.control === "bottomHolePressure") {
        bore.pressure = bore.period.bottomHolePressure!;
        bore.rate = total * (bore.pressure - still);
      } else {
        bore.rate = bore.target;
        bore.pressure = still + (bore.rate && bore.rate / total);
      }
      bore.volume += length * bore.rate;
    }
  }

  /** After `accept`: calls `action` with the flow into the cell of each open connection. */
  forEachFlow(
    pressureOf: (unknown: number) => number,
    action: (unknown: number, rate: number) => void,
  ): void {
    for (const { links, pressure } of this.bores)
      for (const { unknown, conductance, head } of links)
        action(unknown, conductance * (pressure + head - pressureOf(unknown)));
  }

  save(): SavedState {
    const rows = this.bores.flatMap(({ well, period, control, rate, pressure, volume }) => [
      well.periods.indexOf(period),
      CONTROLS.indexOf(control),
      rate,
      pressure,
      volume,
    ]);
    return { wells: Float64Array.from(rows) };
  }

  restore({ wells }: SavedState): void {
    const stride = wells.length / this.count;
    this.bores.forEach((bore, number) => {
      const [period, control, rate, pressure, volume] = wells.subarray(stride * number);
      Object.assign(bore, {
        period: bore.well.periods[period],
        control: CONTROLS[control],
        rate,
        pressure,
        volume,
      });
    });
  }

  summary(withVolumes = true): Record<string, WellSummary> {
    const entries = this.bores.map(({ well, control, rate, pressure, volume, links }) => [
      well.name,
      {
        control,
        rate,
        bottomHolePressure: pressure,
        ...(withVolumes && { volume }),
        connections: links.length,
      },
    ]);
    return Object.fromEntries(entries);
  }

  histories(): Record<string, Record<string, number>> {
    const columns = this.bores.flatMap(({ well: { name }, rate, pressure, volume }) => [
      [`${name}.rate`, rate],
      [`${name}.bottomHolePressure`, pressure],
      [`${name}.volume`, volume],
    ]);
    return this.count > 0 ? { wells: Object.fromEntries(columns) } : {};
  }

  /** From which a well's unknown counts: the pressure in balance with the level of its first cell. */
  private levelOf({ all }: Bore, level: (unknown: number) => number): number {
    const { unknown, head } = all.find((link) => link.unknown >= 0)!;
    return level(unknown) - head;
  }
}
