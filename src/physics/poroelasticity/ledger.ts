/** The account of the fluid: what has entered, by which way, and what the rock now holds. */
import type { F64 } from "../../runtime/arena.js";
import { flaggedIndices } from "../../mesh/groups.js";
import { type Communicator, totalOverRanks } from "../../runtime/communicator.js";
import type { GroupTotals, Step } from "../problem.js";
import type { Conductor } from "./conductor.js";
import type { Reservoir } from "./reservoir.js";

/** The summary's `fluid`: volumes since t = 0, or in a steady flow rates. */
export interface FluidBalance {
  /** Through all boundaries. */
  inflow: number;
  /** From `source`, less what `reaction` took. */
  source: number;
  /** Through all wells, if there are any. */
  wells?: number;
  stored: number;
  /** stored − inflow − source − wells */
  imbalance: number;
}

/** For each way in, these follow one another. */
const ENTRY = { rateAtEnd: 0, meanRate: 1, volume: 2, size: 3 } as const;

export class Ledger {
  /** An `ENTRY` for each group with a condition and for the sources, and then the volume stored. */
  readonly state: Float64Array;
  private readonly groups: readonly string[];
  private readonly conductor?: Conductor;
  private readonly communicator: Communicator;
  private readonly drained: Int32Array;

  constructor(
    { conductor, region }: Reservoir,
    private readonly wells: { count: number; volume: number },
  ) {
    const { pressureAt = new Int32Array(0), ghosts } = conductor?.flow ?? {};
    [this.conductor, this.groups] = [conductor, region.groups];
    this.communicator = region.whole.space.arena.runtime.communicator;
    this.drained = flaggedIndices(
      pressureAt.map((condition, face) => (ghosts?.faces[face] ? 0 : condition + 1)),
    );
    this.state = new Float64Array(ENTRY.size * (this.groups.length + 1) + 1);
  }

  /** `change` and `rates` are the conductor's at the step's end, `inTight` the other cells' sources, and `stored` what the step added. */
  record(
    { length, theta }: Step,
    change: F64,
    rates: F64,
    { stored, inTight }: { stored: number; inTight: number },
  ): void {
    const { state } = this;
    const ways = this.ratesOf(change, rates);
    ways[this.groups.length] += inTight;
    this.communicator.sum(ways);
    ways.forEach((rate, way) => {
      const at = ENTRY.size * way;
      state[at + ENTRY.meanRate] = theta * rate + (1 - theta) * state[at + ENTRY.rateAtEnd];
      state[at + ENTRY.volume] += length * state[at + ENTRY.meanRate];
      state[at + ENTRY.rateAtEnd] = rate;
    });
    state[state.length - 1] += totalOverRanks(this.communicator, stored);
  }

  /** The rates are those of the last step's balance. */
  groupTotals(withVolumes: boolean): GroupTotals {
    const entries = this.groups.map((group, way) => {
      const entry = this.state.subarray(ENTRY.size * way);
      return [group, { inflow: entry[ENTRY.meanRate], ...(withVolumes && { volume: entry[ENTRY.volume] }) }];
    });
    return Object.fromEntries(entries);
  }

  balance(): FluidBalance {
    const { state, groups } = this;
    const volumeOf = (way: number): number => state[ENTRY.size * way + ENTRY.volume];
    const inflow = groups.reduce((sum, _, way) => sum + volumeOf(way), 0);
    const [source, stored] = [volumeOf(groups.length), state[state.length - 1]];
    const { count, volume } = this.wells;
    return {
      inflow,
      source,
      ...(count > 0 && { wells: volume }),
      stored,
      imbalance: stored - inflow - source - volume,
    };
  }

  private ratesOf(change: F64, rates: F64): Float64Array {
    const { conductor, groups, drained } = this;
    const ways = new Float64Array(groups.length + 1);
    if (!conductor) return ways;
    const { pressures, inflows, pressureAt } = conductor.flow;
    const wayOf = pressures.map(({ group }) => groups.indexOf(group));
    conductor
      .inflowsAt(drained, change, rates)
      .forEach((rate, i) => (ways[wayOf[pressureAt[drained[i]]]] += rate));
    inflows.forEach(({ group }, i) => (ways[groups.indexOf(group)] += conductor.data.rates[i]));
    ways[groups.length] = conductor.supplied(change, rates);
    return ways;
  }
}
