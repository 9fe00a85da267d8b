/** One well of one fluid: its links to the cells, and the control that its limit calls for. */
import type { Period, Well } from "./well.js";

/** A limit must be passed by this part of the drawdown before the control changes, or round-off would flip it. */
const MARGIN = 1e-7;

/** `stopped` is a well whose limit would reverse its flow. It has no rate, but its cells still feed each other. */
export const CONTROLS = ["shut", "rate", "bottomHolePressure", "stopped"] as const;
type Control = (typeof CONTROLS)[number];

/** The flow into the cell is conductance·(the well's unknown + head − the cell's). */
interface Link {
  readonly unknown: number;
  readonly conductance: number;
  readonly head: number;
}

export class Bore {
  period: Period;
  control: Control = "shut";
  rate = 0;
  pressure = 0;
  volume = 0;

  constructor(
    readonly well: Well,
    readonly all: readonly Link[],
    readonly unknown: number,
  ) {
    [this.period] = well.periods;
  }

  /** With the period's factors. */
  get links(): Link[] {
    const { shut, factors } = this.period;
    return this.all
      .map((link, i) => ({ ...link, conductance: shut ? 0 : link.conductance * (factors?.[i] ?? 1) }))
      .filter(({ unknown, conductance }) => unknown >= 0 && conductance > 0);
  }

  /** Whether its pressure is an unknown, and not given. */
  get isFree(): boolean {
    return this.control === "rate" || this.control === "stopped";
  }

  get target(): number {
    return this.control === "rate" ? this.period.rate! : 0;
  }

  enter(period: Period, startsAtLimit: boolean): void {
    if (period === this.period && this.control !== "shut" && this.links.length > 0) return;
    const hasLimit = period.rate !== 0 && period.bottomHolePressure !== undefined;
    this.period = period;
    if (this.links.length === 0) this.control = "shut";
    else
      this.control = period.rate === undefined || (startsAtLimit && hasLimit) ? "bottomHolePressure" : "rate";
  }

  /** The sum of the conductances, and the well's pressure at which no fluid would leave it on the whole. */
  balance(pressureOf: (unknown: number) => number): { total: number; still: number } {
    const open = this.links;
    // A shut well shows the pressure that it would stand at.
    const links = open.length > 0 ? open : this.all.filter(({ unknown }) => unknown >= 0);
    const total = links.reduce((sum, { conductance }) => sum + conductance, 0);
    const weighted = links.reduce(
      (sum, link) => sum + link.conductance * (pressureOf(link.unknown) - link.head),
      0,
    );
    return { total, still: total > 0 ? weighted / total : 0 };
  }

  /** The part of its rate that its limit allows, and the control that this calls for. */
  fitting(pressureOf: (unknown: number) => number): { allowed: number; control: Control } {
    const { rate, bottomHolePressure: limit } = this.period;
    if (this.control === "shut" || !rate || limit === undefined) return { allowed: 1, control: this.control };
    const { total, still } = this.balance(pressureOf);
    const allowed = (total * (limit - still)) / rate;
    const keeps = (control: Control): number => (this.control === control ? MARGIN : -MARGIN);
    if (allowed > 1 - keeps("rate")) return { allowed, control: "rate" };
    // A long step at the full rate can take the cells past the limit, which the well would not have let them reach.
    const stops = this.control !== "rate" && allowed < keeps("stopped");
    return { allowed, control: stops ? "stopped" : "bottomHolePressure" };
  }
}
