/** The wells at the final time, with a row for each. */
import type { Summary } from "../../model/summary.js";
import { formatNumber } from "../../runtime/wording.js";
import { historyQuantity } from "../state/history-plots.js";

/** The numbers are in SI units, which the header names if the model has units. */
export function wellTable(
  wells: NonNullable<Summary["wells"]>,
  hasUnits: boolean,
): { title: string; header: string[]; rows: string[][] } {
  const all = Object.entries(wells as Record<string, object>).map(([name, well]) => {
    const numbers = Object.entries(well).filter(
      ([key, value]) => typeof value === "number" && key !== "connections",
    );
    return {
      name,
      control: (well as { control?: string }).control ?? "",
      numbers: new Map<string, number>(numbers),
    };
  });
  const keys = [...new Set(all.flatMap(({ numbers }) => [...numbers.keys()]))];
  const titles = keys
    .map(historyQuantity)
    .map(({ words, unit }) => (hasUnits && unit ? `${words} (${unit})` : words));
  return {
    title: "Wells",
    header: ["", "control", ...titles],
    rows: all.map(({ name, control, numbers }) => [
      name,
      historyQuantity(control).words,
      ...keys.map((key) => (numbers.has(key) ? formatNumber(numbers.get(key)!, 5) : "")),
    ]),
  };
}
