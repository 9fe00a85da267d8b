/** What a run gathers as it goes: its frames, and a row for each time in the tables of its probes and histories. */
import type { Frame, Table } from "../result.js";
import { Series, type SeriesState } from "../series.js";

/** A table with its rows one after another, which keeps every bit of them. */
interface PackedTable {
  readonly header: readonly string[];
  readonly values: Float64Array;
}

export interface RecordState {
  readonly series: SeriesState;
  readonly keptTimes: Float64Array;
  readonly candidates: number;
  readonly probes: PackedTable;
  readonly histories: Record<string, PackedTable>;
}

/** As it is now, though rows may be added before it is packed. */
function packer({ header, rows }: Table): () => PackedTable {
  const { length } = rows;
  return () => ({ header, values: Float64Array.from(rows.slice(0, length).flat()) });
}

function rowsOf({ header: { length }, values }: PackedTable): number[][] {
  return Array.from({ length: values.length / length }, (_, row) => [
    ...values.subarray(row * length, (row + 1) * length),
  ]);
}

export class RunRecord {
  readonly series = new Series();
  readonly histories: Record<string, { header: string[]; rows: number[][] }> = {};
  /** Of every frame that was kept, though the series may have dropped some since. */
  keptTimes: number[] = [];
  /** The states so far of which `output.every` picks some. */
  candidates = 0;

  keep(frame: Frame): void {
    this.series.add(frame);
    this.keptTimes.push(frame.time);
  }

  /** The first row of a table sets its columns. */
  addRows(time: number, tables: Record<string, Record<string, number>>): void {
    for (const [name, row] of Object.entries(tables)) {
      const { header, rows } = (this.histories[name] ??= { header: ["time", ...Object.keys(row)], rows: [] });
      rows.push([time, ...header.slice(1).map((column) => row[column] ?? NaN)]);
    }
  }

  /** Costs next to nothing until it is called, and then gives the state of now. */
  snapshot(probes: Table): () => RecordState {
    const { candidates, keptTimes } = this;
    const [series, kept, packProbes] = [this.series.save(), keptTimes.length, packer(probes)];
    const histories = Object.entries(this.histories).map(([name, table]) => [name, packer(table)] as const);
    return () => ({
      series,
      keptTimes: Float64Array.from(keptTimes.slice(0, kept)),
      candidates,
      probes: packProbes(),
      histories: Object.fromEntries(histories.map(([name, pack]) => [name, pack()])),
    });
  }

  /** Returns the probes' rows. */
  restore({ series, keptTimes, candidates, probes, histories }: RecordState): number[][] {
    this.series.restore(series);
    this.keptTimes = [...keptTimes];
    this.candidates = candidates;
    for (const [name, table] of Object.entries(histories))
      this.histories[name] = { header: [...table.header], rows: rowsOf(table) };
    return rowsOf(probes);
  }
}
