/** What passes between a well and one of its cells, in surface volumes times each component's scale. */
import type { Arena, F64 } from "../../../runtime/arena.js";
import type { Kernels } from "../../../runtime/generated/kernels.js";
import type { Equations } from "../equations.js";
import { Place } from "../state.js";
import type { Control } from "./controls.js";

export interface Connected {
  /** The cell's. */
  readonly row: number;
  readonly index: number;
  /** The pressure in the bore there, less that at the datum. */
  readonly head: number;
}

/** The kernels of assembly/physics/multiphase/wells.ts, which read the well's unknowns from its row. */
export class Passage {
  private readonly kernels: Kernels;
  private readonly flows: F64;
  private readonly weights: F64;

  constructor(
    arena: Arena,
    private readonly equations: Equations,
  ) {
    this.kernels = arena.runtime.kernels;
    this.flows = arena.f64(this.kernels.flowsBytes() / 8);
    this.weights = arena.f64(equations.scales.length);
  }

  /** Each component's flow for a unit of the difference in pressure, out of the well if it `leaves`. */
  response(well: number, { row, index }: Omit<Connected, "head">, leaves: boolean): number[] {
    this.kernels.findResponse(this.equations.handle.address, well, row, leaves, this.flows.address);
    return this.values(index);
  }

  /** How the well's first equation counts each component in the connections that follow. */
  countBy(weights: readonly number[]): void {
    this.weights.view.set(weights);
  }

  /** Adds one connection to the equations of its cell and of its well, and returns its rates into the cell. */
  add(
    well: number,
    { row, index, head }: Connected,
    leaves: boolean,
    control: Control,
    length: number,
  ): number[] {
    const { kernels } = this;
    const { injected = -1, efficiency } = control;
    const [balances, flows] = [this.equations.handle.address, this.flows.address];
    kernels.findResponse(balances, well, row, leaves, flows);
    kernels.findRates(balances, well, row, index, head, flows);
    kernels.addConnection(balances, well, row, flows, this.weights.address, injected, length, efficiency);
    return this.values(1);
  }

  private values(factor: number): number[] {
    const flows = this.flows.view;
    const values: number[] = [];
    for (let component = 0; component < this.weights.length; component++)
      values.push(factor * flows[2 * Place.size * component]);
    return values;
  }
}
