/** The plots on offer, and their curves. They follow the field on show. */
import type { ResultData, Table } from "../../model/result.js";
import { type Patch, positionsAt, type Samples } from "../geometry/patch.js";
import { sampleLine } from "../geometry/sample.js";
import { along, minus, norm, type Vector, vectorAt } from "../geometry/vector.js";
import { historyPlots } from "./history-plots.js";
import { memo } from "./memo.js";
import { timeUnit, withUnit } from "./scale.js";
import type { Settings } from "./settings.js";
import {
  arrayAt,
  inFractures,
  quantityName,
  scalarOf,
  scalarsAt,
  type ShownField,
  type Subject,
} from "./subject.js";
import { vectorPlots } from "./vector-plots.js";

export interface PlotData {
  readonly xLabel: string;
  readonly x: readonly number[];
  readonly quantity: string;
  readonly unit?: string;
  readonly curves: readonly { label: string; y: readonly number[] }[];
  /** The x of the time on show. */
  readonly now?: number;
}

export interface Plot {
  readonly id: string;
  readonly title: string;
  data(): PlotData;
}

const LINE_SAMPLES = 301;

const column = ({ rows }: Table, index: number): number[] => rows.map((row) => row[index]);

/** The columns `name`, or `name.x`, `name.y` and so on. */
function columnsNamed({ header }: Table, name: string): number[] {
  return [...header.keys()].filter((i) => i > 0 && (header[i] === name || header[i].startsWith(`${name}.`)));
}

function tableCurve(
  table: Table,
  prefix: string,
  { name, components, frames }: ShownField,
  component: number,
): number[] {
  const columns = columnsNamed(table, prefix + name).slice(-components);
  return table.rows.map((row) =>
    scalarOf(
      columns.map((i) => row[i]),
      frames[0],
      component,
      0,
    ),
  );
}

export class Plots {
  private readonly line = memo((start: Samples, end: Samples) => {
    const [from, to] = [start, end].map((place) => vectorAt(positionsAt(place, this.subject.mesh), 0));
    return this.between(from, to, 0);
  });

  private readonly profile = memo(() => {
    const { min, extent } = this.subject.bounds;
    return this.between(min, along(min, extent), min[0]);
  });

  constructor(
    private readonly subject: Subject,
    private readonly surface: Patch,
  ) {}

  list(settings: Settings): Plot[] {
    const { field, component, frame, probe, lineStart, lineEnd } = settings;
    if (!field) return [];
    const { mesh, result } = this.subject;
    const plots: Plot[] = [];
    const sampled = (name: string, { samples, x }: { samples: Samples; x: number[] }): PlotData => ({
      ...this.distanceAxis(name, x),
      ...this.oneCurve(field, component, [...scalarsAt(samples, arrayAt(field, frame), component)]),
    });
    if (mesh.spaceDim === 1)
      plots.push({ id: "profile", title: "Along x", data: () => sampled("x", this.profile()) });
    if (lineStart && lineEnd)
      plots.push({
        id: "line",
        title: "Along the picked line",
        data: () => sampled("distance", this.line(lineStart, lineEnd)),
      });
    const probed = probe?.isInFracture ? inFractures(this.subject, field) : field;
    if (probe && probed && probed.frames.length > 1) {
      const data = (): PlotData => ({
        ...this.timeAxis(this.subject.times, frame),
        ...this.oneCurve(
          field,
          component,
          probed.frames.map((array) => scalarsAt(probe, array, component)[0]),
        ),
      });
      plots.push({ id: "probe", title: "The picked point over time", data });
    }
    if (result && field.solved)
      plots.push(...this.ofProbes(result, field, settings), ...this.ofLines(result, field, component));
    for (const [name, table] of Object.entries(result?.histories ?? {}))
      plots.push(...historyPlots(name, table, (times) => this.timeAxis(times, frame), this.subject.hasUnits));
    if (result?.vectors) plots.push(...vectorPlots(result.vectors, this.subject.times[frame]));
    return plots;
  }

  private ofProbes(
    { probes, summary }: ResultData,
    field: ShownField,
    { component, frame }: Settings,
  ): Plot[] {
    if (probes.rows.length < 2) return [];
    const names = Object.keys(summary.probes);
    const axis = (): Pick<PlotData, "x" | "xLabel" | "now"> => this.timeAxis(column(probes, 0), frame);
    const data = (): PlotData => ({
      ...axis(),
      quantity: quantityName(field, component),
      unit: field.unit,
      curves: names.map((label) => ({ label, y: tableCurve(probes, `${label}.`, field, component) })),
    });
    const ofPoints = new Set(names.flatMap((name) => columnsNamed(probes, name)));
    const others = probes.header.flatMap((title, i): Plot[] => {
      const data = (): PlotData => ({
        ...axis(),
        quantity: title,
        curves: [{ label: title, y: column(probes, i) }],
      });
      return i === 0 || ofPoints.has(i) ? [] : [{ id: `column ${title}`, title: `${title} over time`, data }];
    });
    return names.length > 0 ? [{ id: "probes", title: "Probes over time", data }, ...others] : others;
  }

  private ofLines({ lines, frames }: ResultData, field: ShownField, component: number): Plot[] {
    return Object.entries(lines).map(([name, table]) => ({
      id: `line ${name}`,
      title: `Along ${name}${frames.length > 1 ? ", at the final time" : ""}`,
      data: () => ({
        ...this.distanceAxis(table.header[0], column(table, 0)),
        ...this.oneCurve(field, component, tableCurve(table, "", field, component)),
      }),
    }));
  }

  private between(from: Vector, to: Vector, offset: number): { samples: Samples; x: number[] } {
    const step = norm(minus(to, from)) / (LINE_SAMPLES - 1);
    const samples = sampleLine(this.subject.mesh, this.surface, from, to, LINE_SAMPLES);
    return { samples, x: Array.from({ length: LINE_SAMPLES }, (_, i) => offset + i * step) };
  }

  private oneCurve(
    field: ShownField,
    component: number,
    y: number[],
  ): Pick<PlotData, "quantity" | "unit" | "curves"> {
    const quantity = quantityName(field, component);
    return { quantity, unit: field.unit, curves: [{ label: quantity, y }] };
  }

  private distanceAxis(name: string, x: number[]): Pick<PlotData, "x" | "xLabel"> {
    return { x, xLabel: withUnit(name, this.subject.hasUnits ? "m" : "") };
  }

  private timeAxis(times: readonly number[], frame: number): Pick<PlotData, "x" | "xLabel" | "now"> {
    const { name, size } = timeUnit(times[times.length - 1], this.subject.hasUnits);
    return {
      x: times.map((time) => time / size),
      xLabel: withUnit("time", name),
      now: this.subject.times[frame] / size,
    };
  }
}
