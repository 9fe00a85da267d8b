/** The records that say how a well is run: WCONPROD, WCONINJE, WCONHIST, WCONINJH and WELTARG. */
import type { DeckRecord } from "./deck.js";
import type { Runspec } from "./runspec.js";
import { ATMOSPHERE, type UnitSystem } from "./units.js";
import type { Limits, Phase, WellPeriod } from "./wells.js";

export type Controls = Pick<WellPeriod, "status" | "injects" | "limits" | "observed">;

/** The limit that each mode of control stands for, in the order of WCONPROD's items. */
const PRODUCER_MODES = {
  ORAT: "oil",
  WRAT: "water",
  GRAT: "gas",
  LRAT: "liquid",
  RESV: "reservoir",
  BHP: "pressure",
} as const;
const INJECTOR_MODES = { RATE: "surface", RESV: "reservoir", BHP: "pressure" } as const;
const INJECTED = { WATER: "water", WAT: "water", GAS: "gas", OIL: "oil" } as const;

/** The format's default limit for an injector: 100,000 psi. */
const HIGHEST_PRESSURE = 6.895e8;

const namesOf = <Key extends string>(table: Readonly<Record<Key, unknown>>): Key[] =>
  Object.keys(table) as Key[];
const statusOf = (record: DeckRecord, item: number): WellPeriod["status"] =>
  record.choice(item, ["OPEN", "SHUT", "STOP"], "OPEN");

function refuseTubing(record: DeckRecord, pressure: number, table: number): void {
  record.unsupported(pressure, "a limit on the tubing head pressure", 0);
  record.unsupported(table, "a lift table", 0);
}

export class ControlReader {
  constructor(
    private readonly runspec: Runspec,
    private readonly units: UnitSystem,
  ) {}

  producer(record: DeckRecord): Controls {
    refuseTubing(record.endsAfter(20), 9, 10);
    for (let item = 11; item < record.length; item++)
      record.unsupported(item, "a limit of a kind that black oil lacks", 0);
    const status = statusOf(record, 1);
    return { status, limits: { pressure: ATMOSPHERE, ...this.limits(record, PRODUCER_MODES, 2, status) } };
  }

  injector(record: DeckRecord): Controls {
    refuseTubing(record.endsAfter(15), 7, 8);
    for (let item = 9; item < record.length; item++) record.unsupported(item, "a share of another fluid", 0);
    const [injects, status] = [this.injected(record), statusOf(record, 2)];
    return {
      status,
      injects,
      limits: { pressure: HIGHEST_PRESSURE, ...this.limits(record, INJECTOR_MODES, 3, status, injects) },
    };
  }

  /** A limit on the pressure is kept only from an earlier record of history, where WELTARG has set it. */
  observedProducer(record: DeckRecord, before: Controls): Controls {
    record.endsAfter(12).unsupported(6, "a lift table", 0);
    const [oil, water, gas] = (["oil", "water", "gas"] as const).map(
      (phase, item) => this.unitOf(phase) * record.notNegative(3 + item, 0),
    );
    const observed = {
      oil,
      water,
      gas,
      liquid: oil + water,
      pressure: this.units.pressure * record.notNegative(9, 0),
    };
    const limit = PRODUCER_MODES[record.choice(2, ["ORAT", "WRAT", "GRAT", "LRAT", "BHP"])];
    const pressure = before.observed && !before.injects ? before.limits.pressure : ATMOSPHERE;
    return { status: statusOf(record, 1), observed, limits: { pressure, [limit]: observed[limit] } };
  }

  observedInjector(record: DeckRecord, before: Controls): Controls {
    record.endsAfter(12).unsupported(6, "a lift table", 0);
    for (let item = 7; item < 11; item++) record.unsupported(item, "a share of another fluid", 0);
    const injects = this.injected(record);
    const observed = {
      surface: this.unitOf(injects) * record.notNegative(3, 0),
      pressure: this.units.pressure * record.notNegative(4, 0),
    };
    const limit = INJECTOR_MODES[record.choice(11, ["RATE", "BHP"], "RATE")];
    const pressure = before.observed && before.injects ? before.limits.pressure : HIGHEST_PRESSURE;
    return { status: statusOf(record, 2), injects, observed, limits: { pressure, [limit]: observed[limit] } };
  }

  /** The limits after a record of WELTARG. */
  retargeted(record: DeckRecord, { injects, limits }: Controls): Limits {
    const named = PRODUCER_MODES[record.endsAfter(3).choice(1, namesOf(PRODUCER_MODES))];
    if (injects && ![injects, "reservoir", "pressure"].includes(named))
      throw record.error(`the well injects ${injects}, so it has no ${record.word(1)}.`);
    return { ...limits, [named === injects ? "surface" : named]: this.unitOf(named) * record.notNegative(2) };
  }

  private injected(record: DeckRecord): Phase {
    const phase = INJECTED[record.choice(1, namesOf(INJECTED))];
    if (this.runspec.has(phase.toUpperCase())) return phase;
    throw record.error(`the well injects ${phase}, which RUNSPEC does not list.`);
  }

  private unitOf(limit: keyof Limits): number {
    const { units } = this;
    if (limit === "pressure") return units.pressure;
    return units[limit === "gas" || limit === "reservoir" ? limit : "liquid"] / units.time;
  }

  /** The limits follow the item that names the mode. All of them hold, whichever that is. */
  private limits<Mode extends string>(
    record: DeckRecord,
    modes: Readonly<Record<Mode, keyof Limits>>,
    modeItem: number,
    status: string,
    injects?: Phase,
  ): Limits {
    const mode =
      status === "OPEN" || record.has(modeItem) ? record.choice(modeItem, namesOf(modes)) : undefined;
    const limits: Limits = {};
    namesOf(modes).forEach((name, index) => {
      const [limit, item] = [modes[name], modeItem + 1 + index];
      if (record.has(item))
        limits[limit] = this.unitOf(limit === "surface" ? injects! : limit) * record.notNegative(item);
      else if (name === mode && limit !== "pressure")
        throw record.error(`the mode is ${mode}, but item ${item + 1} does not give that rate.`);
    });
    return limits;
  }
}
