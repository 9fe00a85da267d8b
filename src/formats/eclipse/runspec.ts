/** The RUNSPEC section: which phases there are, how many tables, and when the run starts. */
import { quote } from "../scanner.js";
import type { Deck, DeckRecord } from "./deck.js";
import { DAY } from "./units.js";

/** By keyword, what reads its data. */
export type Readers = Readonly<Record<string, () => unknown>>;

const MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split(" ");
/** Other spellings that the format accepts. */
const MONTH_ALIASES: Readonly<Record<string, string>> = { JLY: "JUL", MAI: "MAY", OKT: "OCT", DES: "DEC" };
const MOST_TABLES = 10_000;

/** Day, month, year and a time of day, as seconds since 1970. */
export function readDate(record: DeckRecord, [day, month, year]: [number?, string?, number?] = []): number {
  const name = record.endsAfter(4).word(1, month);
  const monthIndex = MONTHS.indexOf(MONTH_ALIASES[name] ?? name);
  if (monthIndex < 0) throw record.error(`item 2 must be a month such as JAN, but is ${quote(name)}.`);
  const date = new Date(0);
  date.setUTCFullYear(record.integer(2, 1, 9999, year), monthIndex, record.integer(0, 1, 31, day));
  if (date.getUTCMonth() !== monthIndex)
    throw record.error(`${name} has no day ${record.text(0)} in that year.`);
  const [, hours, minutes, seconds = 0] =
    /^(\d\d?):([0-5]\d)(?::([0-5]\d(?:\.\d*)?))?$/.exec(record.text(3, "0:00")) ?? [];
  const ofDay = 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds);
  if (ofDay <= DAY) return date.getTime() / 1000 + ofDay;
  throw record.error(`item 4 must be a time such as 14:30:00, but is ${quote(record.text(3))}.`);
}

export class Runspec {
  title?: string;
  /** Those of OIL, WATER, GAS, DISGAS, NOGRAV and NONNC that are given. */
  readonly flags = new Set<string>();
  /** In seconds since 1970. */
  start = Date.UTC(1983, 0, 1) / 1000;
  /** How many tables there are for each array of regions to choose from. */
  readonly tables = { SATNUM: 1, PVTNUM: 1, EQLNUM: 1 };

  readonly readers: Readers;

  constructor(private readonly deck: Deck) {
    const flags = ["OIL", "WATER", "GAS", "DISGAS", "NOGRAV", "NONNC"];
    this.readers = {
      ...Object.fromEntries(flags.map((flag) => [flag, () => this.flags.add(flag)])),
      TITLE: () => (this.title = deck.line()),
      START: () => (this.start = readDate(deck.record(), [1, "JAN", 1983])),
      TABDIMS: () => this.readTableCounts(deck.record()),
      EQLDIMS: () => (this.tables.EQLNUM = deck.record().endsAfter(5).integer(0, 1, MOST_TABLES, 1)),
    };
  }

  has(flag: string): boolean {
    return this.flags.has(flag);
  }

  /** Refuses the keyword that is being read, if a phase that it describes is absent. */
  require(...flags: string[]): void {
    const missing = flags.find((flag) => !this.has(flag));
    if (missing) throw this.deck.error(`this needs ${missing} in RUNSPEC. Add that, or remove this keyword.`);
  }

  private readTableCounts(record: DeckRecord): void {
    this.tables.SATNUM = record.endsAfter(26).integer(0, 1, MOST_TABLES, 1);
    this.tables.PVTNUM = record.integer(1, 1, MOST_TABLES, 1);
  }
}
