/** Summary vectors as an SMSPEC file, which names them, and a unified UNSMRY file, which holds their values. */
import type { Dimensions } from "../../mesh/corner-point/grid.js";
import { joinBytes } from "../join-bytes.js";
import { UNIT_SYSTEMS } from "./units.js";

/** A deck's summary vectors, in its own units. */
export interface VectorTable {
  /** `TIME`, then keys such as `FOPR`, `WBHP:INJ`, `RPR:2` and `BPR:1,1,1`. */
  readonly header: readonly string[];
  /** Of each column, such as `STB/DAY`. */
  readonly units: readonly string[];
  /** One for each step. */
  readonly rows: readonly (readonly number[])[];
  /** Those values of `TIME` at which the deck asks for a report. */
  readonly reportTimes: readonly number[];
  /** The date of time 0, in ISO 8601. */
  readonly start: string;
  /** Such as `FIELD` or `METRIC`. */
  readonly unitSystem: string;
  readonly dimensions: Dimensions;
}

const WORD = 8;
const NO_NAME = ":+:+:+:+";
const BLACK_OIL_SIMULATOR = 100;
const [NUMBERS_IN_RECORD, WORDS_IN_RECORD] = [1000, 105];

const encode = (text: string): Uint8Array => new TextEncoder().encode(text);

/** Four bytes each, big-endian. */
function packNumbers(values: readonly number[], setter: "setInt32" | "setFloat32"): Uint8Array {
  const view = new DataView(new ArrayBuffer(4 * values.length));
  values.forEach((value, index) => view[setter](4 * index, value));
  return new Uint8Array(view.buffer);
}

function packWords(words: readonly string[], width: number): Uint8Array {
  const bytes = new Uint8Array(width * words.length).fill(" ".charCodeAt(0));
  words.forEach((word, index) => bytes.set(encode(word).subarray(0, width), width * index));
  return bytes;
}

/** Fortran puts a record's length before it and after it. */
function framed(content: Uint8Array): Uint8Array[] {
  const length = packNumbers([content.length], "setInt32");
  return [length, content, length];
}

/** A heading, and then the items in as many records as they need. */
function array(name: string, type: string, items: Uint8Array, width: number, inRecord: number): Uint8Array {
  const pieces = framed(
    joinBytes([packWords([name], WORD), packNumbers([items.length / width], "setInt32"), encode(type)]),
  );
  for (let at = 0; at < items.length; at += width * inRecord)
    pieces.push(...framed(items.subarray(at, at + width * inRecord)));
  return joinBytes(pieces);
}

const integers = (name: string, values: readonly number[]): Uint8Array =>
  array(name, "INTE", packNumbers(values, "setInt32"), 4, NUMBERS_IN_RECORD);
const reals = (name: string, values: readonly number[]): Uint8Array =>
  array(name, "REAL", packNumbers(values, "setFloat32"), 4, NUMBERS_IN_RECORD);
const words = (name: string, values: readonly string[], width = WORD): Uint8Array =>
  array(
    name,
    width === WORD ? "CHAR" : `C${String(width).padStart(3, "0")}`,
    packWords(values, width),
    width,
    WORDS_IN_RECORD,
  );

/** A well or a group has a name, and a region or a cell has a number. */
function partsOf(key: string, [nx, ny]: Dimensions): { keyword: string; name: string; number: number } {
  const [keyword, owner] = key.split(/:(.*)/s);
  if (owner === undefined || /^[WG]/.test(keyword)) return { keyword, name: owner ?? NO_NAME, number: 0 };
  const [i, j = 1, k = 1] = owner.split(",").map(Number);
  return { keyword, name: NO_NAME, number: i + nx * (j - 1 + ny * (k - 1)) };
}

export function writeSmspec({ header, units, start, unitSystem, dimensions }: VectorTable): Uint8Array {
  const parts = header.map((key) => partsOf(key, dimensions));
  const names = parts.map(({ name }) => name);
  const width = names.reduce((widest, name) => Math.max(widest, encode(name).length), WORD);
  const date = new Date(start);
  const microseconds = 1e6 * date.getUTCSeconds() + 1e3 * date.getUTCMilliseconds();
  return joinBytes([
    integers("INTEHEAD", [UNIT_SYSTEMS.get(unitSystem)!.code, BLACK_OIL_SIMULATOR]),
    words("RESTART", Array<string>(9).fill("")),
    integers("DIMENS", [header.length, ...dimensions, 0, -1]),
    words(
      "KEYWORDS",
      parts.map(({ keyword }) => keyword),
    ),
    words(width === WORD ? "WGNAMES" : "NAMES", names, width),
    integers(
      "NUMS",
      parts.map(({ number }) => number),
    ),
    words("UNITS", units),
    integers("STARTDAT", [
      date.getUTCDate(),
      date.getUTCMonth() + 1,
      date.getUTCFullYear(),
      date.getUTCHours(),
      date.getUTCMinutes(),
      microseconds,
    ]),
  ]);
}

export function writeUnsmry({ rows, reportTimes }: VectorTable): Uint8Array {
  const endsReport = new Set(reportTimes);
  const pieces: Uint8Array[] = [];
  let report = 0;
  rows.forEach((row, step) => {
    if (step === 0 || endsReport.has(rows[step - 1][0])) pieces.push(integers("SEQHDR", [++report]));
    pieces.push(integers("MINISTEP", [step]), reals("PARAMS", row));
  });
  return joinBytes(pieces);
}
