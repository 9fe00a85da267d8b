/** Relative permeabilities and capillary pressures, from either family of keywords, in the form of SWOF and SGOF. */
import { type Deck, errorAt } from "./deck.js";
import type { Readers, Runspec } from "./runspec.js";
import { type Column, type DeckTable, interpolate, readTables } from "./tables.js";
import type { UnitSystem } from "./units.js";

export interface SaturationTables {
  /** Sw, krw, kro in water, po − pw. */
  readonly water?: DeckTable;
  /** Sg, krg, kro in gas and connate water, pg − po. */
  readonly gas?: DeckTable;
}

const FIRST_FAMILY = ["SWOF", "SGOF", "SLGOF"];
const SECOND_FAMILY = ["SWFN", "SGFN", "SOF2", "SOF3"];

/** Saturations of two tables that are this close are one, which subtraction has rounded. */
const SAME_SATURATION = 1e-9;

function columnsOf({ pressure }: UnitSystem): Record<string, Column[]> {
  const saturation = (name: string): Column => ({ name, range: "fraction" });
  const rising = (name: string): Column => ({ name, range: "fraction", trend: "rise" });
  const falling = (name: string): Column => ({ name, range: "fraction", trend: "fall" });
  const capillary = (trend: Column["trend"]): Column => ({
    name: "the capillary pressure",
    unit: pressure,
    trend,
  });
  return {
    SWOF: [saturation("Sw"), rising("krw"), falling("krow"), capillary("fall")],
    SGOF: [saturation("Sg"), rising("krg"), falling("krog"), capillary("rise")],
    SLGOF: [saturation("Sl"), falling("krg"), rising("krog"), capillary("fall")],
    SWFN: [saturation("Sw"), rising("krw"), capillary("fall")],
    SGFN: [saturation("Sg"), rising("krg"), capillary("rise")],
    SOF2: [saturation("So"), rising("kro")],
    SOF3: [saturation("So"), rising("krow"), rising("krog")],
  };
}

/** Joins a phase's own table to a column of the oil's, where the two saturations add up to `total`. */
function joined(own: DeckTable, oil: DeckTable, column: number, total: number): DeckTable {
  const saturations = own.rows.map(([saturation]) => saturation);
  for (const [oilSaturation] of oil.rows) {
    const saturation = total - oilSaturation;
    const isNew = saturations.every((known) => Math.abs(known - saturation) > SAME_SATURATION);
    if (isNew && saturation > own.rows[0][0]) saturations.push(saturation);
  }
  const rows = saturations
    .sort((a, b) => a - b)
    .map((saturation) => {
      const rest = total - saturation;
      const oilSaturation = oil.rows.find((row) => Math.abs(row[0] - rest) <= SAME_SATURATION)?.[0] ?? rest;
      const [permeability, capillary] = [1, 2].map((index) => interpolate(own.rows, saturation, index));
      return [saturation, permeability, interpolate(oil.rows, oilSaturation, column), capillary];
    });
  return { rows, origin: own.origin };
}

function byGasSaturation({ rows, origin }: DeckTable): DeckTable {
  return { rows: rows.map(([liquid, ...rest]) => [1 - liquid, ...rest]).reverse(), origin };
}

export class SaturationKeywords {
  private readonly given = new Map<string, DeckTable[]>();
  readonly readers: Readers;

  constructor(
    private readonly deck: Deck,
    private readonly runspec: Runspec,
    private readonly units: UnitSystem,
  ) {
    const keywords = [...FIRST_FAMILY, ...SECOND_FAMILY];
    this.readers = Object.fromEntries(keywords.map((keyword) => [keyword, () => this.read(keyword)]));
  }

  /** For each value of SATNUM. `missing` gives the error for a keyword that is needed and absent. */
  tables(missing: (keywords: string) => Error): SaturationTables[] {
    const { given, runspec } = this;
    const [hasWater, hasGas] = [runspec.has("WATER"), runspec.has("GAS")];
    return Array.from({ length: runspec.tables.SATNUM }, (_, region) => {
      const table = (keyword: string, alternatives = keyword): DeckTable => {
        if (!given.has(keyword)) throw missing(alternatives);
        return given.get(keyword)![region];
      };
      if (!SECOND_FAMILY.some((keyword) => given.has(keyword))) {
        const water = hasWater ? table("SWOF", "SWOF, or SWFN with SOF2 or SOF3") : undefined;
        if (!hasGas) return { water };
        return {
          water,
          gas: given.has("SLGOF") ? byGasSaturation(table("SLGOF")) : table("SGOF", "SGOF or SLGOF"),
        };
      }
      const oil = table(hasWater && hasGas ? "SOF3" : "SOF2");
      const water = hasWater ? joined(table("SWFN"), oil, 1, 1) : undefined;
      const connate = water?.rows[0][0] ?? 0;
      return { water, gas: hasGas ? joined(table("SGFN"), oil, hasWater ? 2 : 1, 1 - connate) : undefined };
    });
  }

  private read(keyword: string): void {
    const { deck, given, runspec } = this;
    const rivals = FIRST_FAMILY.includes(keyword) ? [...SECOND_FAMILY] : [...FIRST_FAMILY];
    if (keyword.endsWith("GOF")) rivals.push(keyword === "SGOF" ? "SLGOF" : "SGOF");
    const rival = rivals.find((other) => given.has(other));
    if (rival) throw deck.error(`it cannot stand beside ${rival}. Keep to one family of tables.`);
    const tables = readTables(deck, runspec.tables.SATNUM, columnsOf(this.units)[keyword]);
    for (const { rows, origin } of tables) {
      if (keyword !== "SLGOF" && rows[0][1] !== 0)
        throw errorAt(
          origin,
          "the relative permeability must be 0 in the first row, or the phase could flow where there is none.",
        );
    }
    given.set(keyword, tables);
  }
}
