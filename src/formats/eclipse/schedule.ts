/** The SCHEDULE section: the times of the reports, and what each well does between them. */
import { formatCell } from "../../mesh/corner-point/grid.js";
import { formatCount, unknownName } from "../../runtime/wording.js";
import { pastLimit } from "../../runtime/errors.js";
import type { Deck, DeckRecord, Origin } from "./deck.js";
import type { FlowGrid } from "./flow-grid.js";
import { readDate, type Readers, type Runspec } from "./runspec.js";
import type { UnitSystem } from "./units.js";
import { ControlReader, type Controls } from "./well-controls.js";
import { type DeckWell, matchingNames, WellIndices } from "./wells.js";

const MOST_REPORTS = 100_000;

interface Completion {
  /** I, J and K, from 1. */
  readonly indices: readonly number[];
  /** From 1, in the order in which they were made. */
  readonly number: number;
  index: number;
  isOpen: boolean;
}

/** A well as the keywords so far have left it. */
interface WellDraft {
  readonly well: DeckWell;
  head: number[];
  /** Undefined until a keyword has said how it is run. */
  controls?: Controls;
  crossFlow: boolean;
  efficiency: number;
  /** By the mesh's cell. */
  readonly completions: Map<number, Completion>;
  /** The record that changed it last, if any has since the last report. */
  changedBy?: Origin;
}

const UNCONTROLLED: Controls = { status: "SHUT", limits: {} };

export class Schedule {
  /** In seconds from the start. */
  readonly reportTimes: number[] = [];
  /** Each group's parent, where GRUPTREE gives one. */
  readonly parents = new Map<string, string>();
  /** From DRSDT, in 1/s. */
  maxDissolutionRate?: number;
  /** From TUNING at the start, in seconds. */
  steps: { first?: number; longest?: number } = {};
  readonly warnings: string[] = [];
  readonly readers: Readers;

  private readonly drafts = new Map<string, WellDraft>();
  private readonly indices: WellIndices;

  constructor(
    private readonly deck: Deck,
    private readonly grid: FlowGrid,
    private readonly runspec: Runspec,
    private readonly units: UnitSystem,
  ) {
    this.indices = new WellIndices(grid, units);
    const controls = new ControlReader(runspec, units);
    const each = (read: (record: DeckRecord) => unknown) => (): void => {
      for (const record of deck.records()) read(record);
    };
    const forWells = (change: (record: DeckRecord, draft: WellDraft) => unknown): (() => void) =>
      each((record) => this.changed(record).forEach((draft) => change(record, draft)));
    const control = (read: (record: DeckRecord, before: Controls) => Controls): (() => void) =>
      forWells((record, draft) => (draft.controls = read(record, draft.controls ?? UNCONTROLLED)));
    this.readers = {
      WELSPECS: each((record) => this.readWell(record)),
      COMPDAT: forWells((record, draft) => this.readCompletions(record, draft)),
      WCONPROD: control((record) => controls.producer(record)),
      WCONINJE: control((record) => controls.injector(record)),
      WCONHIST: control((record, before) => controls.observedProducer(record, before)),
      WCONINJH: control((record, before) => controls.observedInjector(record, before)),
      WELTARG: control((record, before) => {
        if (before === UNCONTROLLED)
          throw record.error("the well has no controls yet. Give WCONPROD or WCONINJE first.");
        return { ...before, limits: controls.retargeted(record, before) };
      }),
      WELOPEN: forWells(readOpening),
      WEFAC: forWells(readEfficiency),
      WPIMULT: forWells((record, draft) => {
        for (const completion of chosenCompletions(record, draft)) completion.index *= record.positive(1, 1);
      }),
      GRUPTREE: each((record) => this.readParent(record)),
      TSTEP: () => this.readTimes(deck.record(), true),
      TIME: () => this.readTimes(deck.record(), false),
      DATES: each((record) => this.advanceTo(readDate(record) - runspec.start, record)),
      DRSDT: () => this.readDissolution(deck.record()),
      TUNING: () => this.readTuning(),
    };
  }

  get wells(): DeckWell[] {
    return [...this.drafts.values()].map(({ well }) => well);
  }

  private get time(): number {
    return this.reportTimes.at(-1) ?? 0;
  }

  private changed(record: DeckRecord): WellDraft[] {
    const pattern = record.text(0);
    const names = matchingNames(pattern, this.drafts.keys());
    if (names.length === 0)
      throw record.error(`${unknownName("well", pattern, this.drafts.keys())} WELSPECS must come first.`);
    return names.map((name) => Object.assign(this.drafts.get(name)!, { changedBy: record.origin }));
  }

  private readWell(record: DeckRecord): void {
    const name = record.endsAfter(17).text(0);
    if (/[*?]/.test(name) || name === "__proto__") throw record.error("item 1 must be the name of one well.");
    record.unsupported(7, "a special inflow equation", "STD", "NO");
    record.unsupported(10, "a table of its own for the well's fluid", 0);
    record.unsupported(11, "an averaged density in the well", "SEG");
    const draft: WellDraft = this.drafts.get(name) ?? {
      well: { name, group: "", periods: [], origin: record.origin },
      head: [],
      crossFlow: true,
      efficiency: 1,
      completions: new Map(),
    };
    const depth = record.number(4, -1) < 0 ? undefined : this.units.length * record.number(4);
    const group = record.text(1, "FIELD");
    if (draft.well.periods.length > 0 && (depth !== draft.well.depth || group !== draft.well.group))
      throw record.error("a change of a well's group or reference depth during the run is not supported.");
    Object.assign(draft.well, { group, depth });
    draft.head = [0, 1].map((axis) => record.integer(2 + axis, 1, this.grid.dimensions[axis]));
    draft.crossFlow = record.choice(9, ["YES", "NO"], "YES") === "YES";
    this.drafts.set(name, Object.assign(draft, { changedBy: record.origin }));
  }

  private readCompletions(record: DeckRecord, { well, head, completions }: WellDraft): void {
    const { grid } = this;
    const [nx, ny, nz] = grid.dimensions;
    record.endsAfter(14).unsupported(11, "a factor for turbulent flow", 0);
    const [i, j] = [nx, ny].map((count, axis) => record.integer(1 + axis, 0, count, 0) || head[axis]);
    const top = record.integer(3, 1, nz);
    const isOpen = record.choice(5, ["OPEN", "SHUT"], "OPEN") === "OPEN";
    for (let k = top; k <= record.integer(4, top, nz); k++) {
      const gridCell = i - 1 + nx * (j - 1 + ny * (k - 1));
      const cell = grid.meshCell(gridCell);
      if (cell < 0) {
        this.warnings.push(
          `Well ${well.name} is not connected to ${formatCell(grid.dimensions, gridCell)}, which is inactive.`,
        );
        continue;
      }
      const ownTable = grid.arrays.values.get("SATNUM")?.[gridCell] ?? 1;
      record.unsupported(6, "a saturation table other than the cell's", 0, ownTable);
      const number = completions.get(cell)?.number ?? completions.size + 1;
      completions.set(cell, { indices: [i, j, k], number, index: this.indices.of(record, gridCell), isOpen });
    }
  }

  private readParent(record: DeckRecord): void {
    const [child, parent] = [record.endsAfter(2).text(0), record.text(1, "FIELD")];
    if (this.time > 0 && (this.parents.get(child) ?? parent) !== parent)
      throw record.error("a change of a group's parent during the run is not supported.");
    for (let above: string | undefined = parent; above; above = this.parents.get(above))
      if (above === child) throw record.error(`the group ${child} would belong to itself.`);
    this.parents.set(child, parent);
  }

  private readDissolution(record: DeckRecord): void {
    const { gas, liquid, time } = this.units;
    record.endsAfter(2).unsupported(1, "a limit only where there is free gas", "ALL");
    const rate = (record.notNegative(0) * gas) / (liquid * time);
    if (this.time > 0 && rate !== this.maxDissolutionRate)
      throw record.error("a change of this limit during the run is not supported.");
    if (this.runspec.has("DISGAS")) this.maxDissolutionRate = rate;
  }

  /** The rest of TUNING steers another program's iterations. */
  private readTuning(): void {
    const [record] = [this.deck.record(), this.deck.record(), this.deck.record()];
    const duration = (item: number): number | undefined =>
      record.has(item) ? this.units.time * record.positive(item) : undefined;
    if (this.time === 0) this.steps = { first: duration(0), longest: duration(1) };
  }

  private readTimes(record: DeckRecord, areSteps: boolean): void {
    for (let item = 0; item < record.length; item++)
      this.advanceTo((areSteps ? this.time : 0) + this.units.time * record.positive(item), record);
  }

  private advanceTo(time: number, record: DeckRecord): void {
    // Many decks begin with their own start date.
    if (time === 0 && this.time === 0) return;
    if (time <= this.time) throw record.error("this time is not after the one before it, or after START.");
    if (this.reportTimes.length >= MOST_REPORTS)
      throw pastLimit(
        `${record.origin()}: a deck may have ${formatCount(MOST_REPORTS)} report times at most.`,
      );
    for (const draft of this.drafts.values()) {
      const { well, controls = UNCONTROLLED, crossFlow, efficiency, completions, changedBy } = draft;
      if (!changedBy) continue;
      const open = [...completions].filter(([, { isOpen, index }]) => isOpen && index > 0);
      const indices = new Map(open.map(([cell, { index }]) => [cell, index]));
      const status = indices.size > 0 ? controls.status : "SHUT";
      // A well whose connections have all closed stays shut until it is opened itself.
      if (draft.controls && completions.size > 0) draft.controls = { ...controls, status };
      well.periods.push({
        ...controls,
        status,
        from: this.time,
        crossFlow,
        efficiency,
        indices,
        origin: changedBy,
      });
      well.firstCell ??= highestCell(completions);
      draft.changedBy = undefined;
    }
    this.reportTimes.push(time);
  }
}

function highestCell(completions: ReadonlyMap<number, Completion>): number | undefined {
  return [...completions].sort(([, a], [, b]) => a.indices[2] - b.indices[2])[0]?.[0];
}

/** Those that items 3 to 7 pick by I, J, K and a range of numbers. Zero, or no item, stands for any. */
function chosenCompletions(record: DeckRecord, { completions }: WellDraft): Completion[] {
  const [i, j, k, first, last] = [2, 3, 4, 5, 6].map((item) =>
    Math.max(0, record.endsAfter(7).number(item, 0)),
  );
  return [...completions.values()].filter(
    ({ indices, number }) =>
      [i, j, k].every((index, axis) => index === 0 || index === indices[axis]) &&
      number >= first &&
      number <= (last || Infinity),
  );
}

/** Of the well if no more is said, and else of its connections. */
function readOpening(record: DeckRecord, draft: WellDraft): void {
  const status = record.endsAfter(7).choice(1, ["OPEN", "SHUT", "STOP"], "OPEN");
  if ([2, 3, 4, 5, 6].some((item) => record.number(item, -1) >= 0)) {
    for (const completion of chosenCompletions(record, draft)) completion.isOpen = status === "OPEN";
  } else if (draft.controls) draft.controls = { ...draft.controls, status };
}

function readEfficiency(record: DeckRecord, draft: WellDraft): void {
  draft.efficiency = record.endsAfter(3).positive(1, 1);
  if (draft.efficiency > 1) throw record.error(`item 2 must be at most 1, but is ${draft.efficiency}.`);
}
