/** The plots of a deck's summary vectors: one for each keyword, with a curve for each well, group, region or block. */
import type { VectorTable } from "../../formats/eclipse/write-summary.js";
import type { Plot, PlotData } from "./plots.js";

/** More wells than this are shared among several plots. */
const MOST_CURVES = 10;

const OWNERS: Readonly<Record<string, string>> = {
  F: "field",
  G: "group",
  W: "well",
  R: "region",
  B: "block",
};
const PHASES: Readonly<Record<string, string>> = {
  O: "oil",
  W: "water",
  G: "gas",
  L: "liquid",
  V: "reservoir volume",
};
const OF_PHASE: Readonly<Record<string, string>> = {
  PR: "production rate",
  IR: "injection rate",
  PT: "produced",
  IT: "injected",
  IP: "in place",
  SAT: "saturation",
};
const OTHERS: Readonly<Record<string, string>> = {
  PR: "pressure",
  BHP: "bottom-hole pressure",
  WCT: "water cut",
  GOR: "gas–oil ratio",
  RS: "dissolved gas",
};

/** `FOPR: field oil production rate` */
function titleOf(keyword: string): string {
  const [phase, what] = [PHASES[keyword[1]], OF_PHASE[keyword.slice(2)]];
  const meaning = phase && what ? `${phase} ${what}` : OTHERS[keyword.slice(1)];
  return meaning ? `${keyword}: ${OWNERS[keyword[0]]} ${meaning}` : keyword;
}

/** `now` is the time on show, in seconds. */
export function vectorPlots({ header, units, rows }: VectorTable, now?: number): Plot[] {
  const columnsOf = new Map<string, number[]>();
  header.forEach((key, column) => {
    const [keyword] = key.split(":");
    if (column > 0) columnsOf.set(keyword, [...(columnsOf.get(keyword) ?? []), column]);
  });
  const values = (column: number): number[] => rows.map((row) => row[column]);
  const ownerOf = (column: number): string => header[column].replace(/^[^:]*:/, "");
  return [...columnsOf].flatMap(([keyword, all]) =>
    Array.from({ length: Math.ceil(all.length / MOST_CURVES) }, (_, part) => {
      const columns = all.slice(part * MOST_CURVES, (part + 1) * MOST_CURVES);
      const owners =
        all.length > MOST_CURVES ? `, ${ownerOf(columns[0])} to ${ownerOf(columns.at(-1)!)}` : "";
      const [first] = columns;
      const data = (): PlotData => ({
        x: values(0),
        xLabel: `time (${units[0].toLowerCase()})`,
        quantity:
          (columns.length > 1 ? keyword : header[first]) +
          (units[first] && ` (${units[first].toLowerCase()})`),
        curves: columns.map((column) => ({ label: ownerOf(column), y: values(column) })),
        now: now && now / (units[0] === "HOURS" ? 3600 : 86400),
      });
      return { id: `vector ${header[first]}`, title: titleOf(keyword) + owners, data };
    }),
  );
}
