/**
 * Reads an Eclipse deck keyword by keyword. The format does not say what follows a keyword, so the caller does:
 * a record, a list of records, an array, or something to skip.
 */
import { badInput, type PorolithError } from "../../runtime/errors.js";
import { formatCount } from "../../runtime/wording.js";
import { besideFile, type MeshFile } from "../files.js";
import { IncludedFiles } from "../includes.js";
import { parseNumber, quote } from "../scanner.js";
import { narrowBytes } from "../text.js";
import { DeckScanner } from "./deck-scanner.js";

export const SECTIONS = ["RUNSPEC", "GRID", "EDIT", "PROPS", "REGIONS", "SOLUTION", "SUMMARY", "SCHEDULE"];

const EQUALS_SIGN = "=".charCodeAt(0);

/** No keyword's record has nearly this many items; arrays are not read as records. */
const LONGEST_RECORD = 10_000;

/** Where something was written, as in `grid.inc, line 12: PORO`. Lines are counted only when one is asked for. */
export type Origin = () => string;

export function errorAt(origin: Origin, message: string): PorolithError {
  return badInput(`${origin()}: ${message}`);
}

/** The items before a slash. Those given as `1*`, or left out at the end, take their defaults. */
export class DeckRecord {
  constructor(
    private readonly items: readonly (string | undefined)[],
    readonly origin: Origin,
  ) {}

  get length(): number {
    return this.items.length;
  }

  get isEmpty(): boolean {
    return this.items.length === 0;
  }

  error(message: string): PorolithError {
    return errorAt(this.origin, message);
  }

  has(index: number): boolean {
    return Boolean(this.items[index]);
  }

  /** Refuses items past the last that the keyword has, as when a slash is missing. */
  endsAfter(count: number): this {
    const extra = this.items.findIndex((item, index) => index >= count && item !== undefined);
    if (extra < 0) return this;
    throw this.error(
      `this record may have ${count} items, but item ${extra + 1} is ${quote(this.items[extra]!)}. A "/" may be missing.`,
    );
  }

  /** Refuses an item that is given, unless its value is one of those that change nothing. */
  unsupported(index: number, what: string, ...harmless: (string | number)[]): void {
    if (!this.has(index)) return;
    const word = this.word(index);
    if (harmless.some((value) => value === (typeof value === "number" ? parseNumber(word) : word))) return;
    throw this.error(`item ${index + 1}, ${what}, is not supported. Write 1* in place of ${quote(word)}.`);
  }

  /** One of some mnemonics. */
  choice<Word extends string>(index: number, choices: readonly Word[], fallback?: Word): Word {
    const word = this.word(index, fallback) as Word;
    if (choices.includes(word)) return word;
    throw this.error(`item ${index + 1} is ${quote(word)}, but only ${choices.join(", ")} are supported.`);
  }

  positive(index: number, fallback?: number): number {
    const value = this.number(index, fallback);
    if (value > 0) return value;
    throw this.error(`item ${index + 1} must be above 0, but is ${value}.`);
  }

  notNegative(index: number, fallback?: number): number {
    const value = this.number(index, fallback);
    if (value >= 0) return value;
    throw this.error(`item ${index + 1} must not be negative, but is ${value}.`);
  }

  text(index: number, fallback?: string): string {
    const text = this.items[index] || fallback;
    if (text === undefined) throw this.error(`item ${index + 1} is missing, and has no default.`);
    return text;
  }

  /** A mnemonic, in capitals. */
  word(index: number, fallback?: string): string {
    return this.text(index, fallback).toUpperCase();
  }

  number(index: number, fallback?: number): number {
    if (this.items[index] === undefined && fallback !== undefined) return fallback;
    const value = parseNumber(this.text(index));
    if (value !== undefined && Number.isFinite(value)) return value;
    throw this.error(`item ${index + 1} must be a number, but is ${quote(this.text(index))}.`);
  }

  integer(index: number, least: number, most: number, fallback?: number): number {
    const value = this.number(index, fallback);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw this.error(
      `item ${index + 1} must be a whole number from ${least} to ${formatCount(most)}, but is ${value}.`,
    );
  }
}

export class Deck {
  /** The latest keyword, in capitals. */
  keyword = "";
  /** The latest of `SECTIONS`; empty before the first, and in a file that has none. */
  section = "";
  /** Whether `next` goes into included files. */
  followsIncludes = true;

  /** The files being read, outermost first. */
  private readonly open: DeckScanner[];
  private readonly paths = new Map<string, string>();
  private readonly included = new IncludedFiles();
  private keywordPosition = 0;

  constructor(private readonly file: MeshFile) {
    this.open = [new DeckScanner(file.bytes, file.name)];
  }

  private get scanner(): DeckScanner {
    return this.open[this.open.length - 1];
  }

  /** `grid.inc, line 12: PORO` */
  place(): string {
    return this.origin()();
  }

  origin(position: number = this.keywordPosition): Origin {
    const { scanner, keyword } = this;
    return () => `${scanner.place(position)}: ${keyword}`;
  }

  error(message: string): PorolithError {
    return errorAt(this.origin(), message);
  }

  /** The next keyword, or undefined at the end. Includes, PATHS, SKIP, ECHO and END are dealt with here. */
  next(): string | undefined {
    for (let keyword = this.readKeyword(); keyword && keyword !== "END"; keyword = this.readKeyword()) {
      if (SECTIONS.includes(keyword)) this.section = keyword;
      if (keyword === "INCLUDE") this.include(this.record());
      else if (keyword === "PATHS")
        for (const path of this.records()) this.paths.set(path.text(0), path.text(1));
      else if (keyword === "ENDINC") this.scanner.position = this.scanner.bytes.length;
      else if (keyword === "SKIP" || keyword === "SKIP100") this.skipPast("ENDSKIP");
      else if (!/^(NO)?ECHO$|^(ENDSKIP|SKIP300)$/.test(keyword)) return keyword;
    }
    return undefined;
  }

  record(): DeckRecord {
    const { scanner } = this;
    const items: (string | undefined)[] = [];
    scanner.nextByte();
    const origin = this.origin(scanner.position);
    while (!scanner.acceptSlash()) {
      const repeat = scanner.repeat();
      if (scanner.position >= scanner.bytes.length || items.length + repeat > LONGEST_RECORD) {
        throw errorAt(origin, 'no "/" ends this record. The file may have been cut short.');
      }
      const item = repeat > 0 && scanner.endsItem() ? undefined : scanner.item();
      for (let i = 0; i < Math.max(1, repeat); i++) items.push(item);
    }
    return new DeckRecord(items, origin);
  }

  /** The records before an empty one. */
  *records(): Generator<DeckRecord> {
    for (let record = this.record(); !record.isEmpty; record = this.record()) yield record;
  }

  /** Whether a word comes next, or nothing, where a keyword's numbers were to go on. */
  atWord(): boolean {
    return this.scanner.atLetter() || this.scanner.nextByte() === undefined;
  }

  atNumber(): boolean {
    return /[\d.+-]/.test(String.fromCharCode(this.scanner.nextByte() ?? 0));
  }

  /** The next line that is not blank, as after TITLE. */
  line(): string {
    this.scanner.skipLine();
    this.scanner.nextByte();
    return this.scanner.line();
  }

  /** How many numbers come before the next slash, or undefined if something else does. Reads nothing. */
  countNumbers(): number | undefined {
    const { scanner } = this;
    const { position } = scanner;
    let count: number | undefined = 0;
    while (count !== undefined && !scanner.acceptSlash()) {
      const repeat = scanner.repeat();
      const isDefault = repeat > 0 && scanner.endsItem();
      count = isDefault || this.atNumber() ? count + Math.max(1, repeat) : undefined;
      while (!scanner.endsItem()) scanner.position++;
    }
    scanner.position = position;
    return count;
  }

  /** An array of one of these lengths, with NaN for each default. */
  numbers(...lengths: number[]): Float64Array {
    const { scanner } = this;
    const count = this.countNumbers();
    if (count !== undefined && !lengths.includes(count)) {
      throw this.error(`it has ${formatCount(count)} values where ${formatCount(lengths[0])} are needed.`);
    }
    // Without a count, reading on finds the place of the fault.
    const values = new Float64Array(count ?? 0);
    for (let next = 0; !scanner.acceptSlash();) {
      const repeat = scanner.repeat();
      const value = repeat > 0 && scanner.endsItem() ? NaN : this.finiteNumber();
      if (repeat === 0) values[next++] = value;
      else values.fill(value, next, (next += repeat));
    }
    return values;
  }

  /**
   * Passes over the data of a keyword that the caller does not know: up to a word that is alone on its line, or
   * to a line that begins with a keyword that it does know.
   */
  skip(knows: (keyword: string) => boolean): void {
    const { scanner } = this;
    if (this.keyword === "TITLE") return void this.line();
    // The mnemonics of a report may each have a line, and look like keywords.
    if (/^RPT(GRIDL?|PROPS|REGS|SOL|RST|SCHED)$/.test(this.keyword)) return void this.record();
    while (!this.atKeyword(knows) && scanner.nextByte() !== undefined) scanner.skipLine();
  }

  /** Passes over everything up to a line that begins with this keyword. */
  skipPast(keyword: string): void {
    const { scanner } = this;
    while (!scanner.accept(keyword)) {
      if (scanner.atEnd()) throw this.error(`no ${keyword} follows.`);
      scanner.skipLine();
    }
  }

  private finiteNumber(): number {
    const { scanner } = this;
    const { position } = scanner;
    const what = `a number or "/" in ${this.keyword}`;
    const isStray = scanner.bytes[position] === "*".charCodeAt(0);
    const value = isStray ? NaN : scanner.number(what);
    if (Number.isFinite(value) && scanner.endsItem()) return value;
    scanner.position = position;
    throw scanner.error(`expected ${what}, but found ${quote(scanner.item())}.`, position);
  }

  private atKeyword(knows: (keyword: string) => boolean): boolean {
    const { scanner } = this;
    if (!scanner.atLetter()) return false;
    const { position } = scanner;
    const word = scanner.item().toUpperCase();
    const isAlone = scanner.restIsBlank();
    scanner.position = position;
    return isAlone || word === "INCLUDE" || SECTIONS.includes(word) || knows(word);
  }

  private readKeyword(): string | undefined {
    for (;;) {
      // Slashes to spare and rules of equals signs are common, and harmless.
      if (this.scanner.acceptSlash()) continue;
      if (this.scanner.nextByte() === EQUALS_SIGN) {
        this.scanner.skipLine();
        continue;
      }
      if (this.scanner.nextByte() !== undefined) break;
      if (this.open.length === 1) return undefined;
      this.open.pop();
    }
    const { scanner } = this;
    if (!scanner.atLetter())
      throw scanner.expected(this.keyword ? `a keyword after ${this.keyword}` : "a keyword");
    this.keywordPosition = scanner.position;
    return (this.keyword = scanner.item().toUpperCase());
  }

  /** Paths are relative to the deck, or else to the file that names them. */
  private include(record: DeckRecord): void {
    if (!this.followsIncludes) return;
    const path = record.text(0).replace(/\$(\w+)/, (alias, name: string) => this.paths.get(name) ?? alias);
    for (const name of new Set([this.file.name, this.scanner.name].map((base) => besideFile(base, path)))) {
      const bytes = this.file.readFile(name);
      if (!bytes) continue;
      this.included.admit(name, bytes, this.open, record.origin);
      this.open.push(new DeckScanner(narrowBytes(bytes), name));
      return;
    }
    throw record.error(`cannot find "${besideFile(this.file.name, path)}". Paths are relative to the deck.`);
  }
}
