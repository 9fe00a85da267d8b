/** The SOLUTION section: an equilibrium for each region, or the state of each cell. Depths and all else are in SI. */
import { type Deck, type DeckRecord, errorAt, type Origin } from "./deck.js";
import type { FlowGrid } from "./flow-grid.js";
import type { Readers, Runspec } from "./runspec.js";
import { type DeckTable, readRegions, readTables } from "./tables.js";
import type { UnitSystem } from "./units.js";

export const STATE_ARRAYS = ["PRESSURE", "SWAT", "SGAS", "RS", "PBUB"];

export interface Equilibrium {
  readonly datum: number;
  readonly pressure: number;
  readonly waterContact: { readonly depth: number; readonly capillaryPressure: number };
  readonly gasContact: { readonly depth: number; readonly capillaryPressure: number };
  /** Against depth. Without either, the oil is saturated at the gas contact. */
  readonly dissolvedGas?: DeckTable;
  readonly bubblePoint?: DeckTable;
  /** Saturations are means over this many levels of a cell; with 1 they are those at its centre. */
  readonly levels: number;
  readonly origin: Origin;
}

export interface CellValues {
  /** Over the mesh's cells. */
  readonly values: Float64Array;
  readonly origin: Origin;
}

export interface CellStates {
  readonly pressure: CellValues;
  readonly water?: CellValues;
  readonly gas?: CellValues;
  readonly dissolvedGas?: CellValues;
  readonly bubblePoint?: CellValues;
}

const DEFAULT_ACCURACY = -5;

export class SolutionKeywords {
  private records?: DeckRecord[];
  private dissolvedGas?: DeckTable[];
  private bubblePoint?: DeckTable[];
  readonly readers: Readers;

  constructor(
    deck: Deck,
    private readonly runspec: Runspec,
    private readonly units: UnitSystem,
  ) {
    const count = runspec.tables.EQLNUM;
    const againstDepth = (name: string, unit: number): DeckTable[] =>
      readTables(
        deck,
        count,
        [
          { name: "the depth", unit: units.length },
          { name, unit },
        ],
        1,
      );
    this.readers = {
      EQUIL: () => (this.records = readRegions(deck, count, (record) => record.endsAfter(11))),
      RSVD: () => (this.dissolvedGas = againstDepth("Rs", units.gas / units.liquid)),
      PBVD: () => (this.bubblePoint = againstDepth("the bubble point", units.pressure)),
    };
  }

  /** An equilibrium for each value of EQLNUM, or the cells' states. */
  initialState(grid: FlowGrid, missing: (keywords: string) => Error): Equilibrium[] | CellStates {
    if (!this.records) return this.cellStates(grid, missing);
    const explicit = STATE_ARRAYS.find((name) => grid.has(name));
    if (explicit)
      throw errorAt(grid.originOf(explicit), `${explicit} cannot stand beside EQUIL. Keep one of them.`);
    return this.records.map((record, region) => this.equilibrium(record, region));
  }

  private equilibrium(record: DeckRecord, region: number): Equilibrium {
    const { length, pressure } = this.units;
    const contact = (item: number): Equilibrium["gasContact"] => ({
      depth: length * record.number(item, 0),
      capillaryPressure: pressure * record.number(item + 1, 0),
    });
    const [waterContact, gasContact] = [contact(2), contact(4)];
    if (this.runspec.has("WATER") && this.runspec.has("GAS") && gasContact.depth > waterContact.depth)
      throw record.error("the gas contact, item 5, lies below the water contact, item 3.");
    const usesTable = this.runspec.has("DISGAS") && record.number(6, 0) > 0;
    if (usesTable && !this.dissolvedGas === !this.bubblePoint)
      throw record.error("item 7 asks for either RSVD or PBVD. Give one of them.");
    if (this.runspec.has("DISGAS") && !usesTable && record.number(0, 0) !== record.number(4, 0))
      throw record.error(
        "the datum must lie at the gas contact, unless item 7 is 1 and RSVD or PBVD is given.",
      );
    const accuracy = record.integer(8, -20, 20, DEFAULT_ACCURACY);
    if (accuracy > 0)
      throw record.error(
        "item 9 above 0, which tilts the cells, is not supported. Give 0, or a negative number for level cells.",
      );
    record.unsupported(9, "a kind of compositional equilibrium", 1);
    return {
      datum: length * record.number(0, 0),
      pressure: pressure * record.positive(1),
      waterContact,
      gasContact,
      ...(usesTable && {
        dissolvedGas: this.dissolvedGas?.[region],
        bubblePoint: this.bubblePoint?.[region],
      }),
      levels: Math.max(1, -2 * accuracy),
      origin: record.origin,
    };
  }

  private cellStates(grid: FlowGrid, missing: (keywords: string) => Error): CellStates {
    const { runspec, units } = this;
    const array = (name: string, unit = 1, most = Infinity, alternatives = name): CellValues => {
      if (!grid.has(name)) throw missing(alternatives);
      return {
        values: grid.cellValues(name, 0, most).map((value) => unit * value),
        origin: grid.originOf(name),
      };
    };
    const byBubblePoint = grid.has("PBUB") && !grid.has("RS");
    return {
      pressure: array("PRESSURE", units.pressure, Infinity, "EQUIL or PRESSURE"),
      ...(runspec.has("WATER") && { water: array("SWAT", 1, 1) }),
      ...(runspec.has("GAS") && { gas: array("SGAS", 1, 1) }),
      ...(runspec.has("DISGAS") &&
        (byBubblePoint
          ? { bubblePoint: array("PBUB", units.pressure) }
          : { dissolvedGas: array("RS", units.gas / units.liquid, Infinity, "RS or PBUB") })),
    };
  }
}
