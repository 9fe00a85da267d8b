/** A summary as a short table for a terminal. */
import { COORDINATES } from "../mesh/axes.js";
import type { FieldInfo, ResultData } from "../model/result.js";
import type { FieldValue, Summary } from "../model/summary.js";
import { formatCount, formatNumber } from "../runtime/wording.js";
import { describeCoupling } from "../view/report/coupling.js";
import { exchangeTable } from "../view/report/exchanges.js";
import { faultTable } from "../view/report/fault-table.js";
import { describeAdaptation, historyTable } from "../view/report/history.js";
import { vectorTable } from "../view/report/vector-table.js";
import { wellTable } from "../view/report/well-table.js";
import { formatTime, largestOf } from "../view/state/scale.js";
import { columns } from "./terminal.js";

const DIGITS = 5;
const MOST_VECTORS = 16;
const MOST_CYCLES = 12;
const MOST_FRACTURES = 12;

/** Beside the largest component, one of less than this is what a solve's tolerance leaves of zero. */
const NOISE = 1e-7;

function withoutNoise(components: readonly number[]): number[] {
  const least = NOISE * largestOf(components);
  return components.map((value) => (Math.abs(value) < least ? 0 : value));
}

function formatValue(value: FieldValue): string {
  return typeof value === "number"
    ? formatNumber(value, DIGITS)
    : `(${withoutNoise(value)
        .map((entry) => formatNumber(entry, DIGITS))
        .join(", ")})`;
}

const labelOf = ({ name, unit }: FieldInfo): string => (unit ? `${name} [${unit}]` : name);

export function describeProblem({
  physics,
  method,
  mesh,
  cut,
  unknowns,
}: Pick<Summary, "physics" | "method" | "mesh" | "cut" | "unknowns">): string[][] {
  return [
    ["problem", `${physics}, ${method.type} of order ${method.order}, ${formatCount(unknowns)} unknowns`],
    [
      "mesh",
      `${mesh.dim}D, ${formatCount(mesh.cells)} cells, ${formatCount(mesh.points)} points, measure ${formatNumber(mesh.measure)}`,
    ],
    ...(cut
      ? [["cut", `${formatCount(cut.cells)} cells of rock, ${formatCount(cut.fractureCells)} of fractures`]]
      : []),
  ];
}

export function describeSolver(solver: Summary["solver"]): string {
  const how =
    solver.iterations > 0
      ? `${solver.method} with ${solver.preconditioner}, ${solver.iterations} iterations`
      : solver.method;
  return `${how}, residual ${formatNumber(solver.residual, 2)}`;
}

function describeBalance({ throughflow, largestImbalance }: NonNullable<Summary["balance"]>): string {
  return `throughflow ${formatNumber(throughflow)}, largest imbalance of a cell ${formatNumber(largestImbalance, 2)}`;
}

function describeFluid({ imbalance, ...parts }: NonNullable<Summary["fluid"]>): string {
  const amounts = Object.entries(parts).map(([name, amount]) => `${name} ${formatNumber(amount)}`);
  return `${amounts.join(", ")}, imbalance ${formatNumber(imbalance, 2)}`;
}

function describeSolve(
  { solver, time, adapt, coupling, balance, fluid, seconds, threads, ranks = 1 }: Summary,
  hasUnits: boolean,
): string[][] {
  const { total, ...stages } = seconds;
  const parts = Object.entries(stages).map(([stage, spent]) => `${stage} ${spent.toFixed(2)}`);
  return [
    ...(time ? [["steps", `${formatCount(time.steps)}, to t = ${formatTime(time.end, hasUnits)}`]] : []),
    ...(adapt ? [["adapt", describeAdaptation(adapt)]] : []),
    ...(coupling ? [["coupling", describeCoupling(coupling)]] : []),
    ["solver", describeSolver(solver)],
    ...(balance ? [["balance", describeBalance(balance)]] : []),
    ...(fluid ? [["fluid", describeFluid(fluid)]] : []),
    [
      "seconds",
      `${total.toFixed(2)} on ${ranks > 1 ? `${ranks} ranks of ` : ""}${threads} thread${threads > 1 ? "s" : ""} (${parts.join(", ")})`,
    ],
  ];
}

function fieldRows(fields: readonly FieldInfo[], summary: Summary): string[][] {
  return fields.flatMap((field) => {
    const [min, max] = [[summary.fields[field.name].min].flat(), [summary.fields[field.name].max].flat()];
    const names = { scalar: [""], vector: COORDINATES, stress: ["xx", "yy", "zz", "xy", "yz", "xz"] }[
      field.shape
    ];
    return min.map((lowest, i) => [
      i === 0 ? labelOf(field) : "",
      names[i],
      formatValue(lowest),
      formatValue(max[i]),
    ]);
  });
}

function nestedRows(
  entries: Record<string, Record<string, FieldValue>>,
  fields: readonly FieldInfo[] = [],
): string[][] {
  const labels = new Map(fields.map((field) => [field.name, labelOf(field)]));
  return Object.entries(entries).flatMap(([name, values]) => {
    const all = Object.entries(values);
    const nonzero = all.filter(([, value]) => [value].flat().some((entry) => entry !== 0));
    return (nonzero.length > 0 ? nonzero : all.slice(0, 1)).map(([key, value], index) => [
      index === 0 ? name : "",
      labels.get(key) ?? key,
      formatValue(value),
    ]);
  });
}

export function summaryLines({ summary, fields, vectors }: ResultData): string[] {
  const errors = Object.entries(summary.errors ?? {}).map(([name, { l2, h1 }]) => [
    name,
    formatValue(l2),
    formatValue(h1),
  ]);
  const history = summary.adapt && historyTable(summary.adapt, MOST_CYCLES);
  const exchanges = summary.fractures && exchangeTable(summary.fractures, MOST_FRACTURES);
  const faults = summary.faults && faultTable(summary);
  const hasUnits = fields.some(({ unit }) => unit);
  const wells = summary.wells && !vectors && wellTable(summary.wells, hasUnits);
  const tables = [
    history ? [history.header, ...history.rows] : [],
    [["field", "", "min", "max"], ...fieldRows(fields, summary)],
    [["probe", "", ""], ...nestedRows(summary.probes, fields)],
    [["group", "", ""], ...nestedRows(summary.groups)],
    exchanges ? [exchanges.header, ...exchanges.rows] : [],
    faults ? [["fault", ...faults.header.slice(1)], ...faults.rows] : [],
    wells ? [["well", ...wells.header.slice(1)], ...wells.rows] : [],
    vectors ? [["vector", "", ""], ...vectorTable(vectors, MOST_VECTORS).rows] : [],
    [["error", "L2", "H1"], ...errors],
  ];
  const head = columns([...describeProblem(summary), ...describeSolve(summary, hasUnits)]);
  return [...head, ...tables.filter((rows) => rows.length > 1).flatMap((rows) => ["", ...columns(rows)])];
}
