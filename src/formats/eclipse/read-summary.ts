/** The vectors of an SMSPEC and a UNSMRY file, as write-summary.ts lays them out. */
import { type Dimensions, indicesOf } from "../../mesh/corner-point/grid.js";
import { badInput } from "../../runtime/errors.js";
import { decodeNarrow } from "../text.js";
import { UNIT_SYSTEMS } from "./units.js";
import type { VectorTable } from "./write-summary.js";

const HEADING_BYTES = 16;

type NamedArray = [name: string, items: (number | string)[]];

function readArrays(bytes: Uint8Array, name: string): NamedArray[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const text = (at: number, length: number): string => decodeNarrow(bytes.subarray(at, at + length)).trim();
  let end = 0;
  const nextRecord = (width: number): [begin: number, length: number] => {
    const length = end + 4 <= bytes.length ? view.getUint32(end) : 0;
    if (!length || length % width !== 0 || end + length + 8 > bytes.length)
      throw badInput(`${name}: this summary file is damaged.`);
    end += length + 8;
    return [end - length - 4, length];
  };
  const arrays: NamedArray[] = [];
  while (end < bytes.length) {
    const [heading] = nextRecord(HEADING_BYTES);
    const type = text(heading + 12, 4);
    const width = type === "CHAR" ? 8 : Number(type.slice(1)) || 4;
    const itemAt = (at: number): number | string =>
      type === "INTE" ? view.getInt32(at) : type === "REAL" ? view.getFloat32(at) : text(at, width);
    const items: NamedArray[1] = [];
    while (items.length < view.getInt32(heading + 8)) {
      const [begin, length] = nextRecord(width);
      for (let at = begin; at < begin + length; at += width) items.push(itemAt(at));
    }
    arrays.push([text(heading, 8), items]);
  }
  return arrays;
}

/** `name` is that of the two files without their endings. */
export function readVectors(smspec: Uint8Array, unsmry: Uint8Array, name: string): VectorTable {
  const given = new Map(readArrays(smspec, `${name}.SMSPEC`));
  const items = (...names: string[]): NamedArray[1] => {
    const found = names.find((each) => given.has(each));
    if (!found) throw badInput(`${name}.SMSPEC: it has no ${names[0]}.`);
    return given.get(found)!;
  };
  const dimensions = items("DIMENS").slice(1, 4) as unknown as Dimensions;
  const [names, numbers] = [items("WGNAMES", "NAMES"), items("NUMS") as number[]];
  const header = items("KEYWORDS")
    .map(String)
    .map((keyword, column) => {
      if (/^[WG]/.test(keyword)) return `${keyword}:${names[column]}`;
      if (keyword[0] === "B") return `${keyword}:${indicesOf(dimensions, numbers[column] - 1)}`;
      return keyword[0] === "R" ? `${keyword}:${numbers[column]}` : keyword;
    });

  const rows: number[][] = [];
  const reportTimes: number[] = [];
  for (const [array, values] of readArrays(unsmry, `${name}.UNSMRY`)) {
    if (array === "SEQHDR" && rows.length > 0) reportTimes.push(rows.at(-1)![0]);
    if (array === "PARAMS") rows.push(values as number[]);
  }
  const units = items("UNITS").map(String);
  if (rows.length === 0 || [units, ...rows].some((row) => row.length !== header.length))
    throw badInput(`${name}.UNSMRY: it is not from the same run as the SMSPEC file.`);
  const [day, month, year, hour, minute, microseconds] = items("STARTDAT") as number[];
  return {
    header,
    units,
    rows,
    reportTimes: [...reportTimes, rows.at(-1)![0]],
    start: new Date(Date.UTC(year, month - 1, day, hour, minute) + microseconds / 1e3).toJSON() ?? "",
    unitSystem: [...UNIT_SYSTEMS].find(([, { code }]) => code === items("INTEHEAD")[0])?.[0] ?? "METRIC",
    dimensions,
  };
}
