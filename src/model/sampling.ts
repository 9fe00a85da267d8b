/** The model's probes and lines. */
import type { Scope } from "../expression/compile.js";
import { COORDINATES } from "../mesh/axes.js";
import { interpolateAt, locatePoints, type Location } from "../mesh/locate.js";
import type { Mesh } from "../mesh/mesh.js";
import { locateInPresent } from "../mesh/presence.js";
import type { NodalFields } from "../physics/problem.js";
import type { Communicator } from "../runtime/communicator.js";
import { badInput } from "../runtime/errors.js";
import type { Monitor } from "../runtime/monitor.js";
import { formatNumber } from "../runtime/wording.js";
import { describeExtent, locateAll, locateOnRanks, positionOf } from "./positions.js";
import { type FieldInfo, type Frame, presenceIn, type Table } from "./result.js";
import type { CheckedModel } from "./schema.js";
import type { FieldValue } from "./summary.js";

const STRESS_COMPONENTS = ["xx", "yy", "zz", "xy", "yz", "xz"];
/** Nearer than this to a cell, as a part of its size, is on it. */
const ON_THE_BOUNDARY = 1e-6;

export function fieldValue({ shape }: FieldInfo, components: number[]): FieldValue {
  return shape === "scalar" ? components[0] : components;
}

function columnNames({ name, shape, components }: FieldInfo): string[] {
  if (shape === "scalar") return [name];
  return (shape === "stress" ? STRESS_COMPONENTS : COORDINATES.slice(0, components)).map(
    (component) => `${name}.${component}`,
  );
}

type CellFields = NodalFields["cells"];

/** A position in its cell. */
interface Spot {
  readonly position: number[];
  readonly location: Location;
}

type Sample = Partial<Spot> & Pick<Spot, "position">;

interface Line {
  readonly name: string;
  readonly samples: ({ distance: number } & Sample)[];
}

export class Sampler {
  private readonly probes: ({ name: string } & Sample)[];
  private readonly lines: Line[];
  private history: number[][] = [];

  constructor(
    private readonly mesh: Mesh,
    private readonly fields: readonly FieldInfo[],
    output: CheckedModel["output"],
    private readonly scope: Scope,
    monitor: Monitor,
    private readonly communicator: Communicator,
  ) {
    const names = Object.keys(output.probes);
    const wanted = names.map((name) => ({ given: output.probes[name], path: ["output", "probes", name] }));
    this.probes = locateAll(mesh, scope, wanted, { onCurves: true, communicator }).map(
      ({ position, location }, index) => {
        const name = names[index];
        if (location && location.outside > ON_THE_BOUNDARY) {
          monitor.warn(
            `probe ${name} is outside the mesh by ${formatNumber(location.outside, 1)} of a cell; its values are extrapolated.`,
          );
        }
        return { name, position, location };
      },
    );
    this.lines = Object.entries(output.lines).map(([name, line]) => this.line(name, line));
  }

  /** Adds a line that consists of any points, and returns a name for it that no other has. */
  addPoints(points: Float64Array): string {
    const dim = this.mesh.spaceDim;
    const name = `${this.lines.map((line) => line.name).join("")}+`;
    const samples = locatePoints(this.mesh, points).map((location, index) => ({
      distance: 0,
      position: [...points.subarray(index * dim, (index + 1) * dim)],
      location,
    }));
    this.lines.push({ name, samples });
    return name;
  }

  /** Adds a row to the probes' history. */
  record(frame: Frame, cells?: CellFields): void {
    this.history.push([frame.time, ...this.valuesOf(this.probes, frame, cells).flat(2)]);
  }

  restore(history: number[][]): void {
    this.history = history;
  }

  get hasProbes(): boolean {
    return this.probes.length > 0;
  }

  probeValues(frame: Frame, cells?: CellFields): Record<string, Record<string, FieldValue>> {
    const byField = (values: number[][]): Record<string, FieldValue> =>
      Object.fromEntries(this.fields.map((field, index) => [field.name, fieldValue(field, values[index])]));
    const found = this.valuesOf(this.probes, frame, cells).map((values, index) => ({
      ...this.probes[index],
      values,
    }));
    return Object.fromEntries(
      found
        .filter(({ values }) => !values.flat().every(Number.isNaN))
        .map(({ name, values }) => [name, byField(values)]),
    );
  }

  probeTable(): Table {
    const columns = this.probes.flatMap(({ name }) =>
      this.fields.flatMap(columnNames).map((column) => `${name}.${column}`),
    );
    return { header: ["time", ...columns], rows: this.history };
  }

  /** Samples that fall outside the mesh, as in a hole, have NaN for their fields. */
  lineTables(frame: Frame, cells?: CellFields): Record<string, Table> {
    const columns = this.fields.flatMap(columnNames);
    const header = ["distance", ...COORDINATES.slice(0, this.mesh.spaceDim), ...columns];
    const rowsOf = (samples: Line["samples"]): number[][] =>
      this.valuesOf(samples, frame, cells).map((values, index) => [
        samples[index].distance,
        ...samples[index].position,
        ...values.flat(),
      ]);
    return Object.fromEntries(
      this.lines.map(({ name, samples }) => [name, { header, rows: rowsOf(samples) }]),
    );
  }

  /** For each sample, each field's components, from the rank that has them. */
  private valuesOf(samples: Sample[], frame: Frame, cells: CellFields): number[][][] {
    const own = this.whereThere(samples, frame).map((sample) => this.valuesAt(sample, frame, cells));
    if (this.communicator.ranks === 1 || samples.length === 0) return own;
    const byRank = this.communicator.gather(own.flat(2));
    let next = 0;
    const known = (place: number): number =>
      byRank.find((values) => !Number.isNaN(values[place]))?.[place] ?? NaN;
    return own.map((fields) => fields.map((components) => components.map(() => known(next++))));
  }

  /** Moves the samples whose cells are not there in a frame to one that is, or else leaves them with no location. */
  private whereThere<Own extends Sample>(samples: Own[], frame: Frame): (Omit<Own, "location"> & Sample)[] {
    const present = presenceIn({ fields: this.fields }, frame);
    const lost = samples.filter(({ location }) => location && present?.[location.cell] === 0);
    if (lost.length === 0) return samples;
    const found = locateInPresent(
      this.mesh,
      present!,
      Float64Array.from(lost.flatMap(({ position }) => position)),
    );
    const locations = new Map(lost.map((sample, index) => [sample, found[index]]));
    return samples.map((sample) =>
      locations.has(sample) ? { ...sample, location: locations.get(sample) } : sample,
    );
  }

  private valuesAt({ position, location }: Sample, { values }: Frame, cells: CellFields): number[][] {
    if (!location) return this.fields.map(({ components }) => Array<number>(components).fill(NaN));
    return this.fields.map(
      ({ name, components }) =>
        cells?.[name]?.at(location.cell, position) ??
        interpolateAt(this.mesh, location, values[name], components),
    );
  }

  private line(name: string, { from, to, samples }: CheckedModel["output"]["lines"][string]): Line {
    const path = ["output", "lines", name];
    const [start, end] = Object.entries({ from, to }).map(([key, given]) =>
      positionOf(this.mesh, this.scope, { given, path: [...path, key] }),
    );
    const length = Math.sqrt(
      start.reduce((sum, value, axis) => sum + (end[axis] - value) * (end[axis] - value), 0),
    );
    const fractions = Array.from({ length: samples }, (_, index) => index / (samples - 1));
    const positions = fractions.map((fraction) =>
      start.map((value, axis) => value + fraction * (end[axis] - value)),
    );
    const found = locateOnRanks(this.mesh, this.communicator, (within) =>
      locatePoints(within, Float64Array.from(positions.flat())),
    );
    if (!found.some(({ isInside }) => isInside))
      throw badInput(
        `no sample of this line is in the mesh, which lies within ${describeExtent(this.mesh, this.communicator)}.`,
        path,
      );
    return {
      name,
      samples: positions.map((position, index) => ({
        distance: fractions[index] * length,
        position,
        location: found[index].location,
      })),
    };
  }
}
