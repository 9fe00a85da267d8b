/** The fluids' and the rock's properties in the PROPS section, in SI. */
import type { Deck, DeckRecord, Origin } from "./deck.js";
import type { Readers, Runspec } from "./runspec.js";
import { type Column, type DeckTable, readRegions, readRows, readTables } from "./tables.js";
import { ATMOSPHERE, CENTIPOISE, type UnitSystem } from "./units.js";

/** PVTW or PVCDO. */
export interface SlightlyCompressible {
  readonly pressure: number;
  readonly volumeFactor: number;
  readonly compressibility: number;
  readonly viscosity: number;
  readonly viscosibility: number;
  readonly origin: Origin;
}

/** PVTO. Each branch begins at its bubble point, with rows of pressure, volume factor and viscosity. */
export interface LiveOil {
  readonly branches: { readonly dissolvedGas: number; readonly rows: number[][] }[];
  readonly origin: Origin;
}

/** What one value of PVTNUM stands for. A table has rows of pressure, volume factor and viscosity. */
export interface FluidTables {
  readonly densities: {
    readonly oil: number;
    readonly water: number;
    readonly gas: number;
    readonly origin: Origin;
  };
  readonly water?: SlightlyCompressible;
  readonly oil: LiveOil | DeckTable | SlightlyCompressible;
  readonly gas?: DeckTable;
  readonly rock?: { readonly pressure: number; readonly compressibility: number; readonly origin: Origin };
}

/** The format's defaults, in SI. */
const DENSITIES = { oil: 600, water: 999.014, gas: 1 };
const WATER = { volumeFactor: 1, compressibility: 4e-10, centipoise: 0.5 };
const AIR_DENSITY = 1.22;

export class FluidKeywords {
  private readonly given: { -readonly [Key in keyof FluidTables]?: NonNullable<FluidTables[Key]>[] } = {};
  readonly readers: Readers;

  constructor(
    private readonly deck: Deck,
    private readonly runspec: Runspec,
    private readonly units: UnitSystem,
  ) {
    const { given } = this;
    const count = runspec.tables.PVTNUM;
    const each = <T>(read: (record: DeckRecord) => T): T[] => readRegions(deck, count, read);
    this.readers = {
      DENSITY: () => (given.densities = each((record) => this.readDensities(record))),
      GRAVITY: () => (given.densities = each(readGravities)),
      ROCK: () => (given.rock = each((record) => this.readRock(record))),
      PVTW: () => (given.water = each((record) => this.readLiquid(record, WATER))),
      PVDG: () => (given.gas = readTables(deck, count, this.columns(units.gas, "fall"))),
      PVCDO: () => this.setOil(false, () => each((record) => this.readLiquid(record))),
      PVDO: () => this.setOil(false, () => readTables(deck, count, this.columns(units.liquid, "fall"))),
      PVTO: () => this.setOil(true, () => each((record) => this.readLiveOil(record))),
    };
  }

  /** For each value of PVTNUM. `missing` gives the error for a keyword that is needed and absent. */
  tables(missing: (keywords: string) => Error): FluidTables[] {
    const { densities, water, oil, gas, rock } = this.given;
    const [hasWater, hasGas] = [this.runspec.has("WATER"), this.runspec.has("GAS")];
    if (!densities) throw missing("DENSITY or GRAVITY");
    if (!oil) throw missing(this.runspec.has("DISGAS") ? "PVTO" : "PVDO or PVCDO");
    if (hasWater && !water) throw missing("PVTW");
    if (hasGas && !gas) throw missing("PVDG");
    return oil.map((_, region) => ({
      densities: densities[region],
      oil: oil[region],
      water: hasWater ? water![region] : undefined,
      gas: hasGas ? gas![region] : undefined,
      rock: rock?.[region],
    }));
  }

  private columns(surface: number, trend?: Column["trend"]): Column[] {
    return [
      { name: "the pressure", unit: this.units.pressure },
      { name: "the volume factor", unit: this.units.reservoir / surface, range: "positive", trend },
      { name: "the viscosity", unit: CENTIPOISE, range: "positive" },
    ];
  }

  private setOil(isLive: boolean, read: () => FluidTables["oil"][]): void {
    if (this.given.oil)
      throw this.deck.error("the oil is described already. Give one of PVTO, PVDO and PVCDO.");
    if (isLive) this.runspec.require("GAS", "DISGAS");
    else if (this.runspec.has("DISGAS"))
      throw this.deck.error("it describes oil without gas, but RUNSPEC has DISGAS. Give PVTO.");
    this.given.oil = read();
  }

  private readDensities(record: DeckRecord): FluidTables["densities"] {
    const unit = this.units.density;
    const [oil, water, gas] = Object.values(DENSITIES).map(
      (fallback, item) => unit * record.endsAfter(3).positive(item, fallback / unit),
    );
    return { oil, water, gas, origin: record.origin };
  }

  private readRock(record: DeckRecord): NonNullable<FluidTables["rock"]> {
    const unit = this.units.pressure;
    return {
      pressure: unit * record.endsAfter(2).number(0, ATMOSPHERE / unit),
      compressibility: record.notNegative(1, 0) / unit,
      origin: record.origin,
    };
  }

  private readLiquid(record: DeckRecord, defaults?: typeof WATER): SlightlyCompressible {
    const unit = this.units.pressure;
    return {
      pressure: unit * record.endsAfter(5).number(0),
      volumeFactor: record.positive(1, defaults?.volumeFactor),
      compressibility: record.notNegative(2, defaults && defaults.compressibility * unit) / unit,
      viscosity: CENTIPOISE * record.positive(3, defaults?.centipoise),
      viscosibility: record.number(4, 0) / unit,
      origin: record.origin,
    };
  }

  private readLiveOil(first: DeckRecord): LiveOil {
    const { gas, liquid } = this.units;
    const branches: LiveOil["branches"] = [];
    for (let record = first; record === first || !record.isEmpty; record = this.deck.record()) {
      const branch = {
        dissolvedGas: (record.notNegative(0) * gas) / liquid,
        rows: readRows(record, this.columns(liquid, "fall"), 1),
      };
      const before = branches.at(-1);
      if (before && (branch.dissolvedGas <= before.dissolvedGas || branch.rows[0][0] <= before.rows[0][0]))
        throw record.error("Rs and the bubble point must rise from each record to the next.");
      branches.push(branch);
      if (this.deck.atWord()) throw record.error('a "/" on its own must end the table after this record.');
    }
    if (branches.length < 2) throw first.error("the table needs at least two values of Rs.");
    if (branches.at(-1)!.rows.length < 2)
      throw first.error(
        "the highest Rs needs rows above its bubble point, which tell how oil is compressed.",
      );
    return { branches, origin: first.origin };
  }
}

/** The oil's API gravity, and the specific gravities of water and of gas. */
function readGravities(record: DeckRecord): FluidTables["densities"] {
  return {
    oil: (DENSITIES.water * 141.5) / (131.5 + record.endsAfter(3).notNegative(0, 45.5)),
    water: DENSITIES.water * record.positive(1, 1),
    gas: AIR_DENSITY * record.positive(2, 0.7773),
    origin: record.origin,
  };
}
