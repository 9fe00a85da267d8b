import type { VectorTable } from "../formats/eclipse/write-summary.js";
import { COORDINATES } from "../mesh/axes.js";
import { meanOverPieces } from "../mesh/cut/carry.js";
import { cellCount, type DataArray, type Mesh, pointCount } from "../mesh/mesh.js";
import { PRESENT } from "../mesh/presence.js";
import { badInput } from "../runtime/errors.js";
import { unknownName } from "../runtime/wording.js";
import type { Summary } from "./summary.js";

export interface FieldInfo {
  readonly name: string;
  readonly shape: "scalar" | "vector" | "stress";
  /** 1, the number of a point's coordinates, or 6 for xx, yy, zz, xy, yz, xz. */
  readonly components: number;
  readonly location: "point" | "cell";
  /** The SI unit, if the model was written with units. */
  readonly unit?: string;
}

/** All fields at one time, by name, interleaved over the points or cells of the result's mesh. */
export interface Frame {
  readonly time: number;
  readonly values: Readonly<Record<string, Float64Array>>;
  /** The same over the cells of the result's `fractures`. */
  readonly inFractures?: Readonly<Record<string, Float64Array>>;
  /** The fields of the result's `faults`, over the points of their mesh. */
  readonly onFaults?: Readonly<Record<string, Float64Array>>;
}

export interface Table {
  readonly header: readonly string[];
  readonly rows: readonly (readonly number[])[];
}

/** A result as plain data, which can be sent from a worker. */
export interface ResultData {
  readonly summary: Summary;
  /**
   * The input mesh with the method's nodes. Its first `inputPoints` points are the input's, and so are its cells,
   * unless the method cut them up.
   */
  readonly mesh: Mesh;
  readonly inputPoints: number;
  /** The fractures within the rock, with the cell arrays `fracture`, `aperture` and `permeability`. */
  readonly fractures?: Mesh;
  /** The faces of the faults, with a group for each, and the fields that the frames have on them. */
  readonly faults?: { readonly mesh: Mesh; readonly fields: readonly FieldInfo[] };
  /** If fractures have cut the cells of `mesh`: for each, the cell of the input that it is a piece of. */
  readonly inputCells?: Int32Array;
  readonly fields: readonly FieldInfo[];
  /** One for a steady model. A long series is thinned evenly, and always keeps its last frame. */
  readonly frames: readonly Frame[];
  /** One row for each time: `time`, then columns such as `tip.displacement.x`. */
  readonly probes: Table;
  /** The samples along each of `output.lines`, at the final time. */
  readonly lines: Readonly<Record<string, Table>>;
  /** Tables such as `wells`, with one row for each step: `time`, then columns such as `P1.rate`. */
  readonly histories?: Readonly<Record<string, Table>>;
  /** For a deck: the history of its summary vectors. */
  readonly vectors?: VectorTable;
}

export interface Field {
  /** Interleaved, in the input mesh's numbering. */
  readonly values: Float64Array;
  readonly location: "point" | "cell";
  readonly components: number;
}

export interface Result extends ResultData {
  /** A field at the final time. */
  field(name: string): Field;
}

declare module "../runtime/errors.js" {
  interface PorolithError {
    /** When a run failed after some steps: its result at the last converged state. */
    result?: Result;
  }
}

export function makeResult(data: ResultData): Result {
  const field = (name: string): Field => {
    const info = data.fields.find((candidate) => candidate.name === name);
    if (!info)
      throw badInput(
        unknownName(
          "field",
          name,
          data.fields.map((known) => known.name),
        ),
      );
    const { components, location } = info;
    const all = data.frames[data.frames.length - 1].values[name];
    if (location === "cell" && data.inputCells)
      return {
        ...meanOverPieces({ mesh: data.mesh, parents: data.inputCells }, { components, values: all }),
        location,
      };
    const wanted = location === "point" ? data.inputPoints * components : all.length;
    return { values: wanted < all.length ? all.slice(0, wanted) : all, location, components };
  };
  // Not enumerable, so that a result can still be cloned or posted.
  return Object.defineProperty({ ...data }, "field", { value: field }) as Result;
}

/** For a model with stages: which cells are there in a frame. */
export function presenceIn({ fields }: Pick<ResultData, "fields">, frame: Frame): Float64Array | undefined {
  const isStaged = fields.some(({ name, location }) => name === PRESENT && location === "cell");
  return isStaged ? frame.values[PRESENT] : undefined;
}

/** What a result has within its rock, if anything: also the name of its file. */
export function surfaceKindOf({ fractures, faults }: ResultData): "fractures" | "faults" | undefined {
  return faults ? "faults" : fractures && "fractures";
}

/** The fractures or the faults of a result as a result of their own. A frame that was saved without them has no values there. */
export function surfacesOf({
  fractures,
  faults,
  inputCells,
  histories,
  ...result
}: ResultData): ResultData | undefined {
  const mesh = faults?.mesh ?? fractures;
  if (!mesh) return undefined;
  const fields =
    faults?.fields ??
    result.fields
      .filter(({ name }) => result.frames.at(-1)?.inFractures?.[name])
      .map((field): FieldInfo => ({ ...field, location: "cell" }));
  const places = (faults ? pointCount : cellCount)(mesh);
  const blank = fields.map(({ name, components }) => [name, new Float64Array(components * places).fill(NaN)]);
  return {
    ...result,
    mesh,
    inputPoints: pointCount(mesh),
    fields,
    frames: result.frames.map(({ time, inFractures, onFaults }) => ({
      time,
      values: onFaults ?? inFractures ?? Object.fromEntries(blank),
    })),
    probes: { header: ["time"], rows: [] },
    lines: {},
    vectors: undefined,
  };
}

/** The reverse of `surfacesOf`, for results with the same times. */
export function withSurfaces(rock: ResultData, surfaces: ResultData | undefined): ResultData {
  if (!surfaces) return rock;
  const { mesh, fields } = surfaces;
  const valuesAt = new Map(surfaces.frames.map(({ time, values }) => [time, values]));
  const framesWith = (key: keyof Frame): Frame[] =>
    rock.frames.map((frame) => ({ ...frame, [key]: valuesAt.get(frame.time) }));
  return rock.summary.faults
    ? { ...rock, faults: { mesh, fields }, frames: framesWith("onFaults") }
    : { ...rock, fractures: mesh, frames: framesWith("inFractures") };
}

/** A vector with more than three components becomes one in space, and a scalar for each further axis. */
function arraysOf({ name, shape, components }: FieldInfo, values: Float64Array): [string, DataArray][] {
  if (shape !== "vector" || components <= 3) return [[name, { components, values }]];
  const part = (first: number, count: number): DataArray => ({
    components: count,
    values: values.filter((_, i) => i % components >= first && i % components < first + count),
  });
  const further = COORDINATES.slice(3, components);
  return [
    [name, part(0, 3)],
    ...further.map((axis, k): [string, DataArray] => [`${name}.${axis}`, part(3 + k, 1)]),
  ];
}

/** The mesh with a frame's fields among its data, ready to be written. */
export function meshOfFrame({ mesh, fields }: Pick<ResultData, "mesh" | "fields">, frame: Frame): Mesh {
  const data = { point: new Map<string, DataArray>(), cell: new Map(mesh.cellData) };
  for (const field of fields) {
    for (const [name, array] of arraysOf(field, frame.values[field.name]))
      data[field.location].set(name, array);
  }
  return { ...mesh, pointData: data.point, cellData: data.cell };
}
