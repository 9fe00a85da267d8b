/** Tables of numbers: read from a model, checked, and written for the kernels. */
import type { Scope } from "../../expression/compile.js";
import type { Arena, I32 } from "../../runtime/arena.js";
import { atKey, badInput, type KeyPath } from "../../runtime/errors.js";
import { formatNumber } from "../../runtime/wording.js";
import type { Check } from "../../spaces/source.js";

export type Scalar = number | string;
/** The first column is the key. */
export type Rows = readonly (readonly number[])[];

/** Reads the quantities under one key of a model. */
export class Reader {
  constructor(
    private readonly scope: Scope,
    readonly path: KeyPath,
  ) {}

  at(...steps: KeyPath): Reader {
    return new Reader(this.scope, [...this.path, ...steps]);
  }

  /** One for each entry of a key that holds a list or a lone entry. */
  each<Entry, Result>(given: Entry | Entry[], read: (entry: Entry, reader: Reader) => Result): Result[] {
    return Array.isArray(given) ? given.map((entry, i) => read(entry, this.at(i))) : [read(given, this)];
  }

  number(value: Scalar, unit: string, rule?: () => Check): number {
    const number = atKey(this.path, () => this.scope.number(value, [unit]));
    const problem = rule?.()(Float64Array.of(number), 0);
    if (problem) throw this.error(`${problem}.`);
    return number;
  }

  rows(
    given: Scalar[][],
    units: readonly string[],
    rules: readonly ((() => Check) | undefined)[] = [],
  ): Rows {
    return given.map((row, i) => row.map((value, j) => this.at(i, j).number(value, units[j], rules[j])));
  }

  /** Refuses a column that does not run as it must. */
  requireOrder(rows: Rows, column: number, name: string, order: "rise" | "not fall" | "not rise"): void {
    for (let i = 1; i < rows.length; i++) {
      const [before, value] = [rows[i - 1][column], rows[i][column]];
      const holds = { rise: value > before, "not fall": value >= before, "not rise": value <= before }[order];
      if (!holds)
        throw this.at(i).error(
          `${name} must ${order} from row to row, but ${formatNumber(value)} follows ${formatNumber(before)}.`,
        );
    }
  }

  error(message: string): Error {
    return badInput(message, this.path);
  }
}

/** What kernels take: `Table` of assembly/physics/multiphase/table.ts. */
export function writeTable(arena: Arena, rows: Rows): I32 {
  const lines = rows.slice(1).flatMap(([end, ...ends], i) => {
    const [start, ...starts] = rows[i];
    return starts.flatMap((value, column) => [value, (ends[column] - value) / (end - start)]);
  });
  const keys = arena.f64(rows.map(([key]) => key));
  return arena.struct(rows.length - 1, rows[0].length - 1, keys, arena.f64(lines));
}

/** One column at a key: linear between the rows, and constant beyond them. */
export function interpolate(rows: Rows, column: number, key: number): number {
  const next = rows.findIndex((row) => row[0] > key);
  if (next <= 0) return rows.at(next)![column];
  const [low, high] = [rows[next - 1], rows[next]];
  return low[column] + ((high[column] - low[column]) * (key - low[0])) / (high[0] - low[0]);
}
