/** The lines of an Abaqus input file, with those of the files that it includes. */
import type { PorolithError } from "../../runtime/errors.js";
import { besideFile, type MeshFile } from "../files.js";
import { IncludedFiles } from "../includes.js";
import { quote, Scanner } from "../scanner.js";
import { decodeNarrow, narrowBytes } from "../text.js";

const [STAR, COMMA, SPACE, TAB, QUOTE, NEWLINE, RETURN] = [...'*, \t"\n\r'].map((letter) =>
  letter.charCodeAt(0),
);

export interface Keyword {
  /** In upper case and without spaces, as are the keys of `parameters`. */
  readonly name: string;
  readonly parameters: ReadonlyMap<string, string>;
  /** The file and the line. */
  place(): string;
  /** A failure at the keyword's line. */
  error(message: string): PorolithError;
}

const unquoted = (text: string): string => text.trim().replaceAll('"', "");
const squeezed = (text: string): string => text.replace(/\s/g, "").toUpperCase();

export function parameter(keyword: Keyword, name: string): string {
  const value = keyword.parameters.get(name);
  if (!value) throw keyword.error(`*${keyword.name} needs ${name}=.`);
  return value;
}

export class AbaqusInput {
  scanner: Scanner;
  /** Whether a comma followed the last field read. */
  continues = false;
  private readonly suspended: Scanner[] = [];
  private pending?: Keyword;
  /** The latest run of blanks and commas, so that each of its empty fields does not search it again. */
  private readonly gap = { scanner: undefined as Scanner | undefined, from: 0, to: 0, more: false };
  private readonly included = new IncludedFiles();

  constructor(private readonly file: MeshFile) {
    this.scanner = new Scanner(file.bytes, file.name, { separators: "," });
  }

  /** Skips the data lines that are left, and reads the next keyword. */
  nextKeyword(): Keyword | undefined {
    while (this.nextDataLine()) this.scanner.skipLine();
    const keyword = this.pending;
    this.pending = undefined;
    return keyword;
  }

  /** Moves to the next line of the current keyword's data, if it has one. The last must have been read to its end. */
  nextDataLine(): boolean {
    while (!this.pending) {
      const { scanner } = this;
      if (scanner.atEnd()) {
        if (this.suspended.length === 0) return false;
        this.scanner = this.suspended.pop()!;
      } else if (scanner.bytes[scanner.position] !== STAR) {
        this.keepLeadingCommas();
        return true;
      } else if (scanner.bytes[scanner.position + 1] === STAR) scanner.skipLine();
      else {
        const keyword = this.readKeyword();
        if (keyword.name === "INCLUDE") this.include(keyword);
        else this.pending = keyword;
      }
    }
    return false;
  }

  /** Continues with the file that a keyword names under INPUT=. */
  include(keyword: Keyword): void {
    const path = parameter(keyword, "INPUT");
    const names = [this.scanner.name, this.file.name].map((name) => besideFile(name, path));
    const found = [...new Set(names)]
      .map((name) => ({ name, bytes: this.file.readFile(name) }))
      .find(({ bytes }) => bytes);
    if (!found) throw keyword.error(`cannot find the included file ${names[0]}.`);
    this.suspended.push(this.scanner);
    this.included.admit(found.name, found.bytes!, this.suspended, keyword.place);
    this.scanner = new Scanner(narrowBytes(found.bytes!), found.name, { separators: "," });
  }

  /** Whether the line has another field that is not empty. */
  hasField(): boolean {
    const { scanner, gap } = this;
    const { position } = scanner;
    if (scanner === gap.scanner && position >= gap.from && position <= gap.to) return gap.more;
    gap.more = !scanner.atLineEnd();
    gap.scanner = scanner;
    gap.from = position;
    gap.to = scanner.position;
    scanner.position = position;
    return gap.more;
  }

  /** The next field as a finite number; `otherwise` if it is empty or the line has ended. */
  number(what: string, otherwise?: number): number {
    const value = this.isEmpty() ? this.missing(what, otherwise) : this.scanner.number(what);
    if (!Number.isFinite(value)) throw this.scanner.error(`${what} is not finite.`);
    this.endField();
    return value;
  }

  integer(what: string, otherwise?: number): number {
    const value = this.isEmpty() ? this.missing(what, otherwise) : this.scanner.integer(what);
    this.endField();
    return value;
  }

  /** The next field as it is, less its quotes. */
  text(): string {
    const { scanner } = this;
    const { bytes, position: begin } = scanner;
    let quoted = false;
    for (; scanner.position < bytes.length; scanner.position++) {
      const byte = bytes[scanner.position];
      if (byte === NEWLINE || byte === RETURN || (byte === COMMA && !quoted)) break;
      if (byte === QUOTE) quoted = !quoted;
    }
    const text = unquoted(decodeNarrow(bytes.subarray(begin, scanner.position)));
    this.endField();
    return text;
  }

  /** The scanner passes over commas as it does over blanks, but those that begin a line stand for empty fields. */
  private keepLeadingCommas(): void {
    const { scanner } = this;
    let start = scanner.position;
    while ([SPACE, TAB, COMMA].includes(scanner.bytes[start - 1])) start--;
    if (start === 0 || [NEWLINE, RETURN].includes(scanner.bytes[start - 1])) scanner.position = start;
  }

  private missing(what: string, otherwise: number | undefined): number {
    if (otherwise === undefined) throw this.scanner.error(`${what} is missing.`);
    return otherwise;
  }

  private nextByte(): number {
    const { scanner } = this;
    while (scanner.bytes[scanner.position] === SPACE || scanner.bytes[scanner.position] === TAB)
      scanner.position++;
    return scanner.bytes[scanner.position];
  }

  private isEmpty(): boolean {
    return this.nextByte() === COMMA || !this.hasField();
  }

  private endField(): void {
    this.continues = this.nextByte() === COMMA;
    if (this.continues) this.scanner.position++;
  }

  private readKeyword(): Keyword {
    const { scanner } = this;
    const begin = scanner.position++;
    const error = (message: string): PorolithError => scanner.error(message, begin);
    const name = squeezed(this.text());
    if (!/^[A-Z]/.test(name))
      throw error(`${quote(`*${name}`)} is no keyword. A comment begins with two stars.`);
    const parameters = new Map<string, string>();
    // Some programs end a keyword's last line with a comma, so only a line with a parameter continues it.
    while (
      this.hasField() ||
      (this.continues && !scanner.atEnd() && /^([a-z ]+=|generate|internal|unsorted)/i.test(this.peekLine()))
    ) {
      const [key, ...value] = this.text().split("=");
      parameters.set(squeezed(key), value.join("=").trim());
    }
    return { name, parameters, place: () => scanner.place(begin), error };
  }

  private peekLine(): string {
    const { position } = this.scanner;
    const line = this.scanner.line();
    this.scanner.position = position;
    return line;
  }
}
