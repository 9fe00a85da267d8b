/** The summary as tables. */
import type { ResultData } from "../../model/result.js";
import type { FieldValue, Summary } from "../../model/summary.js";
import { formatCount, formatNumber, listNames } from "../../runtime/wording.js";
import { formatQuantity, formatTime, largestOf, withMinus } from "../state/scale.js";
import { componentNames } from "../state/subject.js";
import { describeCoupling } from "./coupling.js";
import { exchangeTable } from "./exchanges.js";
import { faultTable } from "./fault-table.js";
import { historyTable } from "./history.js";
import type { TextTable } from "./markup.js";
import { vectorTable } from "./vector-table.js";
import { wellTable } from "./well-table.js";

type Grid = Record<string, Record<string, FieldValue>>;

/** How a table writes its quantities. */
interface Naming {
  unitOf(quantity: string): string | undefined;
  partsOf(count: number): string[];
}

/** More columns than this are shared among several tables. */
const MOST_COLUMNS = 4;
const MOST_TABLES = 25;
const MOST_VECTORS = 24;
const MOST_CYCLES = 25;
const MOST_FRACTURES = 100;
/** The one column that is not in its field's unit. */
const INTEGRAL = "integral";

const number = (value: number): string => formatQuantity(value);

/** One row for each component of each quantity that any of the columns has. */
function rowsOf(
  columns: readonly [string, Grid[string]][],
  { unitOf, partsOf }: Naming,
  apart?: string,
): string[][] {
  const quantities = new Map(columns.flatMap(([, values]) => Object.entries(values)));
  return [...quantities].flatMap(([quantity, sample]) => {
    const numbers = columns.map(([, values]) =>
      Object.hasOwn(values, quantity) ? [values[quantity]].flat() : [],
    );
    const largest = largestOf(numbers.filter((_, i) => columns[i][0] !== apart).flat());
    const texts = numbers.map((parts, i) =>
      parts.map((value) =>
        columns[i][0] === apart
          ? formatQuantity(value, "", largestOf(parts))
          : formatQuantity(value, unitOf(quantity), largest),
      ),
    );
    const labels = Array.isArray(sample)
      ? partsOf(sample.length).map((part) => `${quantity} ${part}`)
      : [quantity];
    return labels.map((label, part) => [label, ...texts.map((column) => column[part] ?? "")]);
  });
}

/** One column for each key of the grid. The column `apart` has a unit of its own. */
function gridTables(title: string, grid: Grid, naming: Naming, apart?: string): TextTable[] {
  const all = Object.entries(grid);
  const count = Math.ceil(all.length / MOST_COLUMNS);
  const width = Math.ceil(all.length / count);
  return Array.from({ length: Math.min(count, MOST_TABLES) }, (_, i) => {
    const columns = all.slice(i * width, (i + 1) * width);
    const range =
      count > 1 ? `, ${i * width + 1} to ${i * width + columns.length} of ${formatCount(all.length)}` : "";
    return {
      title: title + range,
      header: ["", ...columns.map(([name]) => name)],
      rows: rowsOf(columns, naming, apart),
    };
  });
}

function transposed<K extends string>(
  rows: Record<string, Record<K, FieldValue>>,
  columns: Record<K, string>,
): Grid {
  const column = (key: K): Grid[string] =>
    Object.fromEntries(Object.entries(rows).map(([name, row]) => [name, row[key]]));
  return Object.fromEntries(Object.entries<string>(columns).map(([key, title]) => [title, column(key as K)]));
}

function runTable(
  { mesh, unknowns, solver, time, coupling, condition, balance, fluid, seconds, threads, digest }: Summary,
  hasUnits: boolean,
): TextTable {
  const { total, ...stages } = seconds;
  const iterative = `${solver.method} with ${solver.preconditioner}, ${formatCount(solver.iterations)} iterations`;
  const rows = [
    ["Mesh", `${mesh.dim}D, ${formatCount(mesh.cells)} cells, ${formatCount(mesh.points)} points`],
    [["Length", "Area", "Volume"][mesh.dim - 1] ?? "Measure", number(mesh.measure)],
    ["Groups", listNames(mesh.groups)],
    ["Unknowns", formatCount(unknowns)],
    ...(time
      ? [
          [
            "Steps",
            `${formatCount(time.steps)}, to t = ${formatTime(time.end, hasUnits)}${time.cutBacks ? `; ${formatCount(time.cutBacks)} taken again` : ""}`,
          ],
        ]
      : []),
    ...(coupling ? [["Coupling", describeCoupling(coupling)]] : []),
    ["Solver", solver.iterations > 0 ? iterative : solver.method],
    ["Residual", withMinus(formatNumber(solver.residual, 2))],
    ...(balance
      ? [
          ["Throughflow", number(balance.throughflow)],
          ["Largest imbalance of a cell", withMinus(formatNumber(balance.largestImbalance, 2))],
        ]
      : []),
    ...Object.entries(fluid ?? {}).map(([name, amount]) => [`Fluid: ${name}`, number(amount)]),
    ...(condition ? [["Condition number", formatNumber(condition, 3)]] : []),
    ["Seconds", `${total.toFixed(2)} on ${threads} thread${threads > 1 ? "s" : ""}`],
    [
      "By stage",
      Object.entries(stages)
        .map(([stage, spent]) => `${stage} ${spent.toFixed(2)}`)
        .join(", "),
    ],
    ["Digest", digest],
  ];
  return { title: "Run", rows };
}

export function summaryTables({
  summary,
  fields,
  vectors,
}: Pick<ResultData, "summary" | "fields" | "vectors">): TextTable[] {
  const unitOf = (name: string): string | undefined => fields.find((field) => field.name === name)?.unit;
  const partsOf = (components: number): string[] =>
    componentNames({ components, isVector: summary.mesh.dim > 3 });
  const ofFields = { unitOf, partsOf };
  const plain = { unitOf: () => undefined, partsOf };
  // A system's totals have a number for each equation, and its scalar fields are named as those are.
  const equations = Object.keys(summary.fields).filter((name) => !Array.isArray(summary.fields[name].min));
  const ofGroups = summary.physics === "system" ? { ...plain, partsOf: () => equations } : plain;
  const hasUnits = fields.some(({ unit }) => unit);
  const withUnit = (value: number, unit: string): string =>
    unit === "s" ? formatTime(value, hasUnits) : formatQuantity(value, hasUnits ? unit : undefined);
  return [
    ...(summary.faults ? [faultTable(summary, withUnit)] : []),
    ...gridTables(
      "Fields",
      transposed(summary.fields, { min: "min", max: "max", integral: INTEGRAL }),
      ofFields,
      INTEGRAL,
    ),
    ...(vectors ? [vectorTable(vectors, MOST_VECTORS)] : []),
    ...(summary.wells && !vectors ? [wellTable(summary.wells, hasUnits)] : []),
    ...gridTables("Probes", summary.probes, ofFields),
    ...gridTables("Boundaries", summary.groups, ofGroups),
    ...(summary.fractures ? [exchangeTable(summary.fractures, MOST_FRACTURES, "\n")] : []),
    ...gridTables("Errors", transposed(summary.errors ?? {}, { l2: "L² norm", h1: "H¹ seminorm" }), plain),
    runTable(summary, hasUnits),
    ...(summary.adapt ? [historyTable(summary.adapt, MOST_CYCLES)] : []),
  ];
}
