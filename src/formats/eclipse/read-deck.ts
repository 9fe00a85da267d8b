/** A whole deck, as the reservoir that it describes in SI. A keyword that would change an answer is read or refused. */
import type { Dimensions } from "../../mesh/corner-point/grid.js";
import type { Mesh } from "../../mesh/mesh.js";
import { badInput, type PorolithError } from "../../runtime/errors.js";
import { listNames, nearest } from "../../runtime/wording.js";
import type { FileReader } from "../files.js";
import { checkLimit } from "../limits.js";
import { quote } from "../scanner.js";
import { narrowBytes } from "../text.js";
import { Deck, type Origin, SECTIONS } from "./deck.js";
import { type Connections, FlowGrid } from "./flow-grid.js";
import { FluidKeywords, type FluidTables } from "./fluid-tables.js";
import { GridArrays } from "./grid-arrays.js";
import { GridKeywords } from "./grid-keywords.js";
import { featureOf, PASSED_OVER, passOver } from "./other-keywords.js";
import { type Readers, Runspec } from "./runspec.js";
import { SaturationKeywords, type SaturationTables } from "./saturation-tables.js";
import { Schedule } from "./schedule.js";
import { type CellStates, type Equilibrium, SolutionKeywords } from "./solution.js";
import { readVectorRequests, type VectorRequest } from "./summary-keywords.js";
import { UNIT_SYSTEMS, type UnitSystem } from "./units.js";

export interface ReservoirDeck {
  readonly runspec: Pick<Runspec, "title" | "start" | "has">;
  readonly units: UnitSystem;
  readonly dimensions: Dimensions;
  /** The cells that hold fluid. The arrays below run over them. */
  readonly mesh: Mesh;
  /** The mesh's cell at a cell of the grid, or −1. */
  meshCell(gridCell: number): number;
  readonly volumes: Float64Array;
  readonly poreVolumes: Float64Array;
  readonly regions: Readonly<Record<"SATNUM" | "PVTNUM" | "EQLNUM" | "FIPNUM", Float64Array>>;
  readonly connections: Connections;
  readonly fluids: readonly FluidTables[];
  readonly curves: readonly SaturationTables[];
  readonly initial: Equilibrium[] | CellStates;
  readonly schedule: Pick<Schedule, "reportTimes" | "wells" | "parents" | "maxDissolutionRate" | "steps">;
  readonly requests: readonly VectorRequest[];
  /** The keyword that last changed an array. */
  originOf(array: string): Origin;
  readonly warnings: readonly string[];
}

const OPTIONAL_SECTIONS = ["EDIT", "REGIONS", "SUMMARY"];
const MOST_REGIONS = 1_000_000;

class DeckReader {
  private readonly gridKeywords: GridKeywords;
  private readonly runspec: Runspec;
  private readonly passedOver = new Set<string>();
  /** The keyword at hand, which is that of a section between two sections. */
  private keyword?: string;

  constructor(
    private readonly deck: Deck,
    private readonly name: string,
  ) {
    this.gridKeywords = new GridKeywords(deck);
    this.runspec = new Runspec(deck);
    this.keyword = deck.next();
  }

  read(): ReservoirDeck {
    const { deck, runspec, gridKeywords } = this;
    const ofGrid = (keyword: string): (() => unknown) | undefined => gridKeywords.readerOf(keyword);
    this.section("RUNSPEC", runspec.readers, (keyword) =>
      keyword === "DIMENS" || UNIT_SYSTEMS.has(keyword) ? ofGrid(keyword) : undefined,
    );
    this.checkRunspec();

    const { units } = gridKeywords;
    const grid = new FlowGrid(deck, gridKeywords, runspec, this.name);
    const ofArrays = (keyword: string): (() => unknown) | undefined => {
      if (FlowGrid.isArray(keyword)) return () => grid.arrays.readArray(keyword);
      return GridArrays.edits(keyword) ? ofGrid(keyword) : undefined;
    };
    this.section(
      "GRID",
      grid.readers,
      (keyword) => ofArrays(keyword) ?? (UNIT_SYSTEMS.has(keyword) ? undefined : ofGrid(keyword)),
    );
    grid.endGridSection();
    this.section("EDIT", { MULTFLT: grid.readers.MULTFLT }, ofArrays);
    const sizes = grid.endEditSection();

    const fluidKeywords = new FluidKeywords(deck, runspec, units);
    const saturationKeywords = new SaturationKeywords(deck, runspec, units);
    this.section("PROPS", { ...fluidKeywords.readers, ...saturationKeywords.readers }, ofArrays);
    const fluids = fluidKeywords.tables(this.missingIn("PROPS"));
    const curves = saturationKeywords.tables(this.missingIn("PROPS"));
    this.section("REGIONS", {}, ofArrays);

    const solution = new SolutionKeywords(deck, runspec, units);
    this.section("SOLUTION", solution.readers, ofArrays);
    const initial = solution.initialState(grid, this.missingIn("SOLUTION"));

    const requests: VectorRequest[] = [];
    this.section("SUMMARY", {}, (keyword) =>
      PASSED_OVER.includes(keyword) ? undefined : () => requests.push(...readVectorRequests(deck, grid)),
    );
    const schedule = new Schedule(deck, grid, runspec, units);
    this.section("SCHEDULE", schedule.readers);
    if (this.keyword) throw deck.error("no section may follow SCHEDULE.");
    if (schedule.reportTimes.length === 0) throw this.missingIn("SCHEDULE")("TSTEP or DATES");

    const region = (name: keyof Runspec["tables"]): Float64Array =>
      grid.cellValues(name, 1, runspec.tables[name]);
    const mesh = grid.mesh();
    const unused =
      this.passedOver.size > 0
        ? [
            `Keywords that only steer printing or another program's solver, and are not used: ${listNames(this.passedOver)}.`,
          ]
        : [];
    return {
      runspec,
      units,
      dimensions: grid.dimensions,
      mesh: { ...mesh, warnings: [] },
      meshCell: (cell) => grid.meshCell(cell),
      ...sizes,
      regions: {
        SATNUM: region("SATNUM"),
        PVTNUM: region("PVTNUM"),
        EQLNUM: region("EQLNUM"),
        FIPNUM: grid.cellValues("FIPNUM", 0, MOST_REGIONS),
      },
      connections: grid.connections(),
      fluids,
      curves,
      initial,
      schedule,
      requests,
      originOf: (array) => grid.originOf(array),
      warnings: [...mesh.warnings, ...new Set(schedule.warnings), ...unused],
    };
  }

  private missingIn(section: string): (keywords: string) => PorolithError {
    return (keywords) => badInput(`${this.name}: the ${section} section needs ${keywords}.`);
  }

  private checkRunspec(): void {
    const { runspec } = this;
    const missing = this.missingIn("RUNSPEC");
    if (!this.gridKeywords.arrays) throw missing("DIMENS");
    if (!runspec.has("OIL") || !(runspec.has("WATER") || runspec.has("GAS")))
      throw missing("OIL, with WATER or GAS or both");
    if (runspec.has("DISGAS") && !runspec.has("GAS")) throw missing("GAS beside DISGAS");
  }

  private section(
    name: string,
    readers: Readers,
    others?: (keyword: string) => (() => unknown) | undefined,
  ): void {
    const { deck } = this;
    if (this.keyword !== name) {
      if (OPTIONAL_SECTIONS.includes(name)) return;
      if (!this.keyword) throw badInput(`${this.name}: the deck ends before its ${name} section.`);
      throw deck.error(`${name} must come here. A deck's sections are, in order: ${SECTIONS.join(", ")}.`);
    }
    this.gridKeywords.arrays?.endBox();
    for (
      this.keyword = deck.next();
      this.keyword && !SECTIONS.includes(this.keyword);
      this.keyword = deck.next()
    ) {
      const read = Object.hasOwn(readers, this.keyword) ? readers[this.keyword] : others?.(this.keyword);
      if (read) {
        read();
        continue;
      }
      const outcome = this.keyword === "FILEUNIT" ? this.checkFileUnit() : passOver(deck);
      if (!outcome) throw this.refusal(this.keyword, Object.keys(readers));
      if (outcome === "listed") this.passedOver.add(this.keyword);
    }
  }

  private checkFileUnit(): "silent" {
    const record = this.deck.record();
    if (UNIT_SYSTEMS.get(record.word(0)) === this.gridKeywords.units) return "silent";
    throw record.error(`this file is in ${record.word(0)} units, and the deck is not. Convert one of them.`);
  }

  private refusal(keyword: string, known: readonly string[]): PorolithError {
    const feature = featureOf(keyword);
    if (feature) return this.deck.error(`this keyword is for ${feature}, which is not supported.`);
    const guess = nearest(keyword, known);
    const hint = guess ? ` Did you mean ${quote(guess)}?` : "";
    return this.deck.error(
      `this keyword is not supported in the ${this.deck.section} section.${hint} docs/decks.md lists those that are.`,
    );
  }
}

/** `name` is used in messages, and to ask `readFile` for the files that the deck includes. */
export function readDeck(bytes: Uint8Array, name: string, readFile: FileReader): ReservoirDeck {
  checkLimit("bytes", bytes.length, name);
  return new DeckReader(new Deck({ bytes: narrowBytes(bytes), name, readFile }), name).read();
}
