/** The last values of a deck's summary vectors, as a table. */
import type { VectorTable } from "../../formats/eclipse/write-summary.js";
import { formatCount, formatNumber } from "../../runtime/wording.js";
import type { TextTable } from "./markup.js";

/** Those of the whole field come first. */
export function vectorTable(
  { header, units, rows }: VectorTable,
  mostRows: number,
): TextTable & { rows: string[][] } {
  const all = header
    .map((key, column) => [key, formatNumber(rows.at(-1)![column], 5), units[column].toLowerCase()])
    .slice(1);
  const shown = all.sort(([a], [b]) => Number(a.includes(":")) - Number(b.includes(":"))).slice(0, mostRows);
  const rest = all.length > mostRows ? [[`and ${formatCount(all.length - mostRows)} more`, "", ""]] : [];
  return { title: "Vectors", rows: [...shown, ...rest] };
}
