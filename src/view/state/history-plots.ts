/** The plots of a result's histories: one for each quantity, with a curve for each well or fault. */
import type { Table } from "../../model/result.js";
import type { Plot, PlotData } from "./plots.js";

/** More curves than this are shared among several plots. */
const MOST_CURVES = 10;

/** Those that are the same in 2D and 3D, taking a plane to be of unit thickness. */
const UNITS: readonly [RegExp, string][] = [
  [/pressure$|distanceToFailure/i, "Pa"],
  [/rate$/i, "m³/s"],
  [/volume$/i, "m³"],
  [/^slip$/, "m"],
];

/** `bottomHolePressure` as `bottom hole pressure`. */
export function historyQuantity(key: string): { words: string; unit?: string } {
  const words = key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return { words, unit: UNITS.find(([pattern]) => pattern.test(key))?.[1] };
}

type TimeAxis = (times: number[]) => Pick<PlotData, "x" | "xLabel" | "now">;

/** A column is named `quantity` or `owner.quantity`. */
export function historyPlots(
  name: string,
  { header, rows }: Table,
  axisOf: TimeAxis,
  hasUnits: boolean,
): Plot[] {
  if (rows.length < 2) return [];
  const columnsOf = new Map<string, { column: number; owner: string }[]>();
  header.forEach((title, column) => {
    const dot = title.lastIndexOf(".");
    const key = title.slice(dot + 1);
    if (column > 0)
      columnsOf.set(key, [
        ...(columnsOf.get(key) ?? []),
        { column, owner: title.slice(0, Math.max(0, dot)) },
      ]);
  });
  const values = (column: number): number[] => rows.map((row) => row[column]);
  return [...columnsOf].flatMap(([key, all]) =>
    Array.from({ length: Math.ceil(all.length / MOST_CURVES) }, (_, part) => {
      const columns = all.slice(part * MOST_CURVES, (part + 1) * MOST_CURVES);
      const { words, unit } = historyQuantity(key);
      const owners = all.length > MOST_CURVES ? `, ${columns[0].owner} to ${columns.at(-1)!.owner}` : "";
      const data = (): PlotData => ({
        ...axisOf(values(0)),
        quantity: columns.length === 1 && columns[0].owner ? `${columns[0].owner} ${words}` : words,
        unit: hasUnits ? unit : undefined,
        curves: columns.map(({ column, owner }) => ({ label: owner || words, y: values(column) })),
      });
      return {
        id: `history ${name} ${key} ${part}`,
        title: `${name[0].toUpperCase()}${name.slice(1)}: ${words}${owners}`,
        data,
      };
    }),
  );
}
