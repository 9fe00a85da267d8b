/** The summary vectors that a deck asks for, in its own units. */
import type { ReservoirDeck } from "../../formats/eclipse/read-deck.js";
import type { VectorRequest } from "../../formats/eclipse/summary-keywords.js";
import { UNIT_SYSTEMS } from "../../formats/eclipse/units.js";
import { type DeckWell, matchingNames } from "../../formats/eclipse/wells.js";
import type { VectorTable } from "../../formats/eclipse/write-summary.js";
import { quote } from "../../formats/scanner.js";
import { formatCell, indicesOf } from "../../mesh/corner-point/grid.js";
import type { WholeMesh } from "../../mesh/ownership.js";
import type { Production } from "../../physics/production.js";
import { listNames } from "../../runtime/wording.js";
import type { Table } from "../result.js";
import { CELL_QUANTITIES, type Cells, flowQuantity, type Quantity } from "./quantities.js";

interface Vector {
  readonly unit: Quantity<unknown>["unit"];
  /** In SI. */
  valueOf(state: Production): number;
}

/** For a deck that asks for none. */
const USUAL = "FOPR FWPR FGPR FWIR FGIR FOPT FWPT FGPT FPR WBHP".split(" ");

export class DeckVectors {
  readonly warnings: string[] = [];
  private readonly vectors = new Map<string, Vector>();

  private readonly wells: readonly DeckWell[];

  /** `wellNames` are those of the model, which may have added some to the deck's. */
  constructor(
    private readonly deck: ReservoirDeck,
    wellNames: readonly string[],
    private readonly whole?: WholeMesh,
  ) {
    const own = deck.schedule.wells;
    const known = new Set(own.map(({ name }) => name));
    const added = wellNames.filter((name) => !known.has(name));
    this.wells = [
      ...own,
      ...added.map((name) => ({ name, group: "FIELD", periods: [], origin: () => name })),
    ];
    const requests =
      deck.requests.length > 0 ? deck.requests : USUAL.map((keyword) => ({ keyword, origin: () => "" }));
    const unknown = new Set(requests.filter((request) => !this.add(request)).map(({ keyword }) => keyword));
    if (unknown.size > 0)
      this.warnings.push(`Keywords of SUMMARY for which nothing is written: ${listNames(unknown)}.`);
  }

  /** By key. */
  row(state: Production): Record<string, number> {
    const { units } = this.deck;
    const values = [...this.vectors].map(([key, { unit, valueOf }]) => {
      const [above, below] = [0, 1].map((side) => (unit[side] ? units[unit[side]] : 1));
      return [key, (valueOf(state) * below) / above];
    });
    return Object.fromEntries(values);
  }

  /** From the rows of a run, which begin with the time in seconds. */
  table({ rows }: Pick<Table, "rows">): VectorTable {
    const { units, runspec, schedule, dimensions } = this.deck;
    const nameOf = ({ unit }: Vector): string =>
      unit.map((measure) => units.names[measure as keyof typeof units.names]).join("/");
    return {
      header: ["TIME", ...this.vectors.keys()],
      units: [units.names.time === "DAY" ? "DAYS" : "HOURS", ...[...this.vectors.values()].map(nameOf)],
      rows: rows.map(([time, ...values]) => [time / units.time, ...values]),
      reportTimes: schedule.reportTimes.map((time) => time / units.time),
      start: new Date(1000 * runspec.start).toISOString(),
      unitSystem: [...UNIT_SYSTEMS].find(([, system]) => system === units)![0],
      dimensions,
    };
  }

  /** Tells whether the keyword is known. */
  private add(request: VectorRequest): boolean {
    const { keyword } = request;
    const [letter, name] = [keyword[0], keyword.slice(1)];
    const addEach = <Owner>(quantity: Quantity<Owner>, owners: ReadonlyMap<string, Owner>): boolean => {
      for (const [label, owner] of owners)
        this.vectors.set(label ? `${keyword}:${label}` : keyword, {
          unit: quantity.unit,
          valueOf: (state) => quantity.valueOf(state, owner),
        });
      return true;
    };
    const flow = "FGW".includes(letter) ? flowQuantity(name, letter === "W") : undefined;
    if (flow) return addEach(flow, this.chosen(request, this.wellSets(letter)));
    const ofCells = "FRB".includes(letter) ? CELL_QUANTITIES.get(name) : undefined;
    const stock = keyword === "FOE" ? this.recovery() : ofCells;
    if (!stock) return keyword === "TIME";
    const sets = letter === "B" ? this.blocks(request) : this.chosen(request, this.cellSets(letter));
    return addEach(stock, new Map([...sets].map(([label, cells]) => [label, this.shareOf(cells)])));
  }

  private shareOf(cells: readonly number[]): Cells {
    const { whole } = this;
    const own = whole ? cells.map((cell) => whole.ownedAs[cell]).filter((cell) => cell >= 0) : cells;
    return { own, count: cells.length };
  }

  /** The part of the initial oil that has left. */
  private recovery(): Quantity<Cells> {
    const [produced, injected] = ["OPT", "OIT"].map((name) => flowQuantity(name, false)!);
    const valueOf = (state: Production, cells: Cells): number => {
      const taken = produced.valueOf(state, this.wells) - injected.valueOf(state, this.wells);
      const left = CELL_QUANTITIES.get("OIP")!.valueOf(state, cells);
      return taken && taken / (taken + left);
    };
    return { unit: [], valueOf };
  }

  private chosen<Owner>(
    { names = [], origin }: VectorRequest,
    all: ReadonlyMap<string, Owner>,
  ): ReadonlyMap<string, Owner> {
    if (names.length === 0) return all;
    const labels = names.flatMap((pattern) => {
      const matching = matchingNames(pattern, all.keys());
      if (matching.length === 0)
        this.warnings.push(
          `${origin()}: nothing is written for ${quote(pattern)}, which the deck does not have.`,
        );
      return matching;
    });
    return new Map(labels.map((label) => [label, all.get(label)!]));
  }

  private wellSets(letter: string): Map<string, DeckWell[]> {
    const wells = [...this.wells];
    const { parents } = this.deck.schedule;
    if (letter === "F") return new Map([["", wells]]);
    if (letter === "W") return new Map(wells.map((well) => [well.name, [well]]));
    const groups = new Map<string, DeckWell[]>();
    for (const well of wells) {
      for (let group: string | undefined = well.group; group && group !== "FIELD"; group = parents.get(group))
        groups.set(group, [...(groups.get(group) ?? []), well]);
    }
    return groups;
  }

  private cellSets(letter: string): Map<string, number[]> {
    const { FIPNUM } = this.deck.regions;
    if (letter === "F") return new Map([["", [...FIPNUM.keys()]]]);
    const regions = new Map(
      [...new Set(FIPNUM.toSorted())].map((region) => [String(region), [] as number[]]),
    );
    FIPNUM.forEach((region, cell) => regions.get(String(region))!.push(cell));
    regions.delete("0");
    return regions;
  }

  private blocks({ cells = [], origin }: VectorRequest): Map<string, number[]> {
    const { dimensions, meshCell } = this.deck;
    for (const cell of cells.filter((each) => meshCell(each) < 0))
      this.warnings.push(
        `${origin()}: nothing is written for ${formatCell(dimensions, cell)}, which is inactive.`,
      );
    return new Map(
      cells
        .filter((cell) => meshCell(cell) >= 0)
        .map((cell) => [indicesOf(dimensions, cell).join(), [meshCell(cell)]]),
    );
  }
}

/** The summary's `vectors`. */
export function lastValues({ header, rows }: VectorTable): Record<string, number> {
  return Object.fromEntries(header.map((key, column) => [key, rows.at(-1)![column]]).slice(1));
}
