/** Tables of numbers in a deck: a record of rows for each region. */
import { formatNumber } from "../../runtime/wording.js";
import { type Deck, type DeckRecord, errorAt, type Origin } from "./deck.js";

export interface DeckTable {
  /** In SI, with the first column rising. */
  readonly rows: number[][];
  readonly origin: Origin;
}

export interface Column {
  readonly name: string;
  /** Its unit in SI; 1 if left out. */
  readonly unit?: number;
  /** Which way its values go down the table, if it matters. They may stay level, except in the first column. */
  readonly trend?: "rise" | "fall";
  readonly range?: "fraction" | "positive";
}

/** A column at a value of the first one: linear between rows, and level beyond the ends. */
export function interpolate(rows: readonly (readonly number[])[], at: number, column: number): number {
  const next = rows.findIndex((row) => row[0] >= at);
  if (next <= 0) return rows.at(next)![column];
  const [low, high] = [rows[next - 1], rows[next]];
  return low[column] + ((high[column] - low[column]) * (at - low[0])) / (high[0] - low[0]);
}

/** A value that is left to its default lies on the line between those above and below it. */
function fillDefaults(rows: number[][], column: number, name: string, origin: Origin): void {
  const given = rows.filter((row) => !Number.isNaN(row[column]));
  if (given[0] !== rows[0] || given.at(-1) !== rows.at(-1) || (column === 0 && given.length < rows.length))
    throw errorAt(origin, `a value of ${name} is left to a default that nothing gives.`);
  if (column === 0) return;
  for (const row of rows) if (Number.isNaN(row[column])) row[column] = interpolate(given, row[0], column);
}

function checkColumn(rows: number[][], column: number, { name, trend, range }: Column, origin: Origin): void {
  rows.forEach((row, index) => {
    const value = row[column];
    const refuse = (rule: string): Error =>
      errorAt(origin, `${name} must ${rule}, but is ${formatNumber(value)} in row ${index + 1}.`);
    if (range === "fraction" && !(value >= 0 && value <= 1)) throw refuse("lie between 0 and 1");
    if (range === "positive" && !(value > 0)) throw refuse("be above 0");
    const step = index > 0 ? value - rows[index - 1][column] : NaN;
    if (column === 0 && step <= 0) throw refuse("rise down the table");
    if (trend === "rise" && step < 0) throw refuse("not fall down the table");
    if (trend === "fall" && step > 0) throw refuse("not rise down the table");
  });
}

/** The rows in a record's items from `first` on. */
export function readRows(record: DeckRecord, columns: readonly Column[], first = 0): number[][] {
  const count = record.length - first;
  if (count === 0 || count % columns.length !== 0) {
    const names = columns.map(({ name }) => name).join(", ");
    throw record.error(`its ${count} values do not make whole rows of ${names}.`);
  }
  const rows = Array.from({ length: count / columns.length }, (_, row) =>
    columns.map((_, column) => record.number(first + row * columns.length + column, NaN)),
  );
  columns.forEach((column, index) => {
    fillDefaults(rows, index, column.name, record.origin);
    checkColumn(rows, index, column, record.origin);
  });
  return rows.map((row) => row.map((value, column) => value * (columns[column].unit ?? 1)));
}

/** Reads what each region has. An empty record repeats the region before it. */
export function readRegions<T>(deck: Deck, count: number, read: (record: DeckRecord) => T): T[] {
  const regions: T[] = [];
  while (regions.length < count) {
    if (deck.atWord())
      throw deck.error(`it has data for ${regions.length} of the ${count} regions that RUNSPEC announces.`);
    const record = deck.record();
    regions.push(record.isEmpty && regions.length > 0 ? regions.at(-1)! : read(record));
  }
  if (deck.atNumber())
    throw deck.error(
      `it has data for more regions than the ${count} that RUNSPEC announces. Raise that in TABDIMS or EQLDIMS.`,
    );
  return regions;
}

export function readTables(
  deck: Deck,
  count: number,
  columns: readonly Column[],
  fewestRows = 2,
): DeckTable[] {
  return readRegions(deck, count, (record) => {
    const rows = readRows(record, columns);
    if (rows.length < fewestRows) throw record.error(`a table needs at least ${fewestRows} rows.`);
    return { rows, origin: record.origin };
  });
}
