/** The words of one file of an Eclipse deck: `--` comments, quotes, repeats such as `3*0.2`, and slashes. */
import { Scanner } from "../scanner.js";
import { decodeNarrow } from "../text.js";

const [DASH, SLASH, STAR, COMMA, DOT, QUOTE, APOSTROPHE, SPACE, NEWLINE, RETURN] = [..."-/*,.\"' \n\r"].map(
  (letter) => letter.charCodeAt(0),
);
const DIGIT_ZERO = "0".charCodeAt(0);

/** In UTF-8. Windows-1252 has the last byte alone. */
const NO_BREAK_SPACE = { first: 0xc2, last: 0xa0 };

const isDigit = (byte: number): boolean => byte >= DIGIT_ZERO && byte <= DIGIT_ZERO + 9;
const endsLine = (byte: number | undefined): boolean =>
  byte === undefined || byte === NEWLINE || byte === RETURN;

/**
 * A copy in which comments are blank, as is what follows the slash that ends a record, and commas outside
 * quotes are spaces. Every byte keeps its place.
 */
function withoutComments(original: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(original);
  let quoted = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === NO_BREAK_SPACE.last) blankNoBreakSpace(bytes, at);
    if (byte > SLASH) continue;
    if (endsLine(byte)) quoted = 0;
    else if (quoted) quoted = byte === quoted ? 0 : quoted;
    else if (byte === APOSTROPHE || byte === QUOTE) quoted = byte;
    else if (byte === COMMA && !mayBeDecimalComma(original, at)) bytes[at] = SPACE;
    else if ((byte === DASH && bytes[at + 1] === DASH) || (byte === SLASH && endsRecord(bytes, at))) {
      for (let i = byte === SLASH ? at + 1 : at; !endsLine(bytes[i]); i++) bytes[i] = SPACE;
    }
  }
  return bytes;
}

/** Text that is pasted from a manual or a page brings these. */
function blankNoBreakSpace(bytes: Uint8Array, last: number): void {
  if (bytes[last - 1] === NO_BREAK_SPACE.first) bytes.fill(SPACE, last - 1, last + 1);
  else if (!(bytes[last - 1] >= 0x80)) bytes[last] = SPACE;
}

/** The comma of `0,25` is left in place to be refused; those of `1,0,1` and `0.5,2` separate values. */
function mayBeDecimalComma(bytes: Uint8Array, comma: number): boolean {
  return [-1, 1].every((step) => {
    let at = comma + step;
    while (isDigit(bytes[at])) at += step;
    return at !== comma + step && bytes[at] !== COMMA && bytes[at] !== DOT;
  });
}

/** A slash with more of a word on both sides belongs to a path. */
function endsRecord(bytes: Uint8Array, slash: number): boolean {
  const isInWord = (byte: number): boolean => byte > SPACE && byte !== APOSTROPHE && byte !== QUOTE;
  return !(isInWord(bytes[slash - 1]) && isInWord(bytes[slash + 1]) && bytes[slash + 1] !== DASH);
}

export class DeckScanner extends Scanner {
  constructor(bytes: Uint8Array, name: string) {
    // Stars and slashes end a word, and are looked for before the next word is.
    super(withoutComments(bytes), name, { separators: "*/" });
  }

  /** Moves past white space, and gives the next byte, or undefined at the end of the file. */
  nextByte(): number | undefined {
    while (this.bytes[this.position] <= SPACE) this.position++;
    return this.bytes[this.position];
  }

  acceptSlash(): boolean {
    const found = this.nextByte() === SLASH;
    if (found) this.position++;
    return found;
  }

  /** Reads the `3*` of `3*0.2` or of `3*`. Gives 0 where the next item has none. */
  repeat(): number {
    const { bytes } = this;
    let end = this.position;
    let count = 0;
    while (isDigit(bytes[end])) count = 10 * count + bytes[end++] - DIGIT_ZERO;
    if (bytes[end] !== STAR) return 0;
    if (end === this.position) {
      // A lone star is one default; one that begins a word is a wildcard.
      if (!this.endsItem(end + 1)) return 0;
      count = 1;
    }
    if (count === 0) throw this.error("a repeat count must be at least 1.");
    this.position = end + 1;
    return count;
  }

  /** Whether there is no value at `position`, as after the `3*` that stands for three defaults. */
  endsItem(position: number = this.position): boolean {
    const byte = this.bytes[position];
    return !(byte > SPACE) || (byte === SLASH && endsRecord(this.bytes, position));
  }

  /** A word, or the text between quotes. */
  item(): string {
    const { bytes, position } = this;
    const mark = bytes[position];
    let end = position + 1;
    if (mark !== APOSTROPHE && mark !== QUOTE) {
      while (!this.endsItem(end)) end++;
      this.position = end;
      return decodeNarrow(bytes.subarray(position, end));
    }
    while (bytes[end] !== mark)
      if (endsLine(bytes[end++])) throw this.error("a quotation mark is not closed.");
    this.position = end + 1;
    return decodeNarrow(bytes.subarray(position + 1, end)).trim();
  }

  /** Whether a letter comes next, as in a keyword. */
  atLetter(): boolean {
    const letter = (this.nextByte() ?? 0) | SPACE;
    return letter >= "a".charCodeAt(0) && letter <= "z".charCodeAt(0);
  }

  /** Whether nothing but blanks is left on the line. */
  restIsBlank(): boolean {
    let at = this.position;
    while (!endsLine(this.bytes[at]) && this.bytes[at] <= SPACE) at++;
    return endsLine(this.bytes[at]);
  }
}
