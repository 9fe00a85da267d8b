/** A result as JSON with its arrays in base64, little-endian, and back. */
import { Base64Source, base64Length, encodeBase64 } from "../../formats/vtk/base64.js";
import type { CellSet, DataArray, Group, Mesh } from "../../mesh/mesh.js";
import { type Frame, surfacesOf, type ResultData, type Table, withSurfaces } from "../../model/result.js";
import { badInput } from "../../runtime/errors.js";
import { rangeOf } from "../state/subject.js";

export const REPORT_VERSION = 1;
export const DATA_ID = "porolith-result";

const TYPES = { u8: Uint8Array, i32: Int32Array, f32: Float32Array, f64: Float64Array };
type Numbers = Uint8Array | Int32Array | Float32Array | Float64Array;

/** A typed array. No other list in a result has a number followed by a string. */
type Packed = [type: keyof typeof TYPES, length: number, base64: string];

/** A result whose maps are lists of entries, and whose fields may have single precision. */
interface Stored extends Omit<ResultData, "mesh" | "frames" | "fractures" | "faults"> {
  readonly version: number;
  /** Or the faults. */
  readonly fractures?: Stored;
  readonly mesh: Pick<Mesh, "dim" | "spaceDim" | "points"> & {
    cells: CellSet;
    groups: [string, Group][];
    cellData: StoredArray[];
    pointData: StoredArray[];
  };
  /** The values are in the order of `fields`. */
  readonly frames: { time: number; values: Numbers[] }[];
}

type StoredArray = [name: string, components: number, values: Numbers];

/** Single precision, unless that would overflow, underflow or blur the differences between the values. */
function narrowed(values: Float64Array): Numbers {
  const { min, max } = rangeOf([{ values, components: 1, location: "point" }], 0);
  const largest = Math.max(-min, max);
  const fits = largest === 0 || (largest > 1e-30 && largest < 1e30 && max - min > 1e-4 * largest);
  return fits ? new Float32Array(values) : values;
}

function packArray(array: Numbers): Packed {
  const type = Object.entries(TYPES).find(([, Type]) => array instanceof Type)![0] as Packed[0];
  const code = new Uint8Array(base64Length(array.byteLength));
  encodeBase64(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), code, 0);
  return [type, array.length, new TextDecoder().decode(code)];
}

function unpackArray([type, length, code]: Packed): Numbers {
  const bytes = new Base64Source(new TextEncoder().encode(code)).take(length * TYPES[type].BYTES_PER_ELEMENT);
  return new TYPES[type](bytes.buffer as ArrayBuffer);
}

const isPacked = (value: unknown): value is Packed =>
  Array.isArray(value) && typeof value[1] === "number" && typeof value[2] === "string";

function storedFrame({ fields }: ResultData, { time, values }: Frame): Stored["frames"][number] {
  return { time, values: fields.map(({ name }) => narrowed(values[name])) };
}

function storedOf(result: ResultData, frames = result.frames): Stored {
  const { summary, mesh, inputPoints, fields, probes, lines } = result;
  const fractures = surfacesOf(result);
  const store = (arrays: Mesh["cellData"]): StoredArray[] =>
    [...arrays].map(([name, { components, values }]) => [name, components, narrowed(values)]);
  const { dim, spaceDim, points, cells } = mesh;
  return {
    version: REPORT_VERSION,
    fractures: fractures && storedOf(fractures),
    summary,
    mesh: {
      dim,
      spaceDim,
      points,
      cells,
      groups: [...mesh.groups],
      cellData: store(mesh.cellData),
      pointData: store(mesh.pointData),
    },
    inputPoints,
    fields,
    frames: frames.map((frame) => storedFrame(result, frame)),
    probes,
    lines,
    histories: result.histories,
    vectors: result.vectors,
  };
}

/** The text has no `<`, so that nothing in it can end its script element. */
function jsonOf(stored: object): string {
  const text = JSON.stringify(stored, (_, value) =>
    ArrayBuffer.isView(value) ? packArray(value as Numbers) : value,
  );
  return text.replaceAll("<", "\\u003c");
}

/** One JSON text, a frame at a time, so that the whole need never be held. */
export function* packInPieces(result: ResultData): Generator<string> {
  const others = jsonOf({ ...storedOf(result, []), frames: undefined });
  yield `${others.slice(0, -1)},"frames":[`;
  for (const [index, frame] of result.frames.entries())
    yield (index > 0 ? "," : "") + jsonOf(storedFrame(result, frame));
  yield "]}";
}

export const pack = (result: ResultData): string => [...packInPieces(result)].join("");

/** JSON writes NaN as null. */
const withGaps = ({ header, rows }: Table): Table => ({
  header,
  rows: rows.map((row) => row.map((value) => value ?? NaN)),
});

const allWithGaps = (tables: Readonly<Record<string, Table>>): Record<string, Table> =>
  Object.fromEntries(Object.entries(tables).map(([name, table]) => [name, withGaps(table)]));

function resultOf({
  version,
  mesh,
  frames,
  probes,
  lines,
  histories,
  fractures,
  ...rest
}: Stored): ResultData {
  if (version !== REPORT_VERSION)
    throw badInput(`this report's data has version ${version}, and only ${REPORT_VERSION} can be read.`);
  const restore = (arrays: StoredArray[]): Map<string, DataArray> =>
    new Map(
      arrays.map(([name, components, values]) => [name, { components, values: new Float64Array(values) }]),
    );
  const rock = {
    ...rest,
    mesh: {
      ...mesh,
      groups: new Map(mesh.groups),
      cellData: restore(mesh.cellData),
      pointData: restore(mesh.pointData),
      warnings: [],
    },
    frames: frames.map(({ time, values }) => ({
      time,
      values: Object.fromEntries(rest.fields.map(({ name }, i) => [name, new Float64Array(values[i])])),
    })),
    probes: withGaps(probes),
    lines: allWithGaps(lines),
    ...(histories && { histories: allWithGaps(histories) }),
  };
  return withSurfaces(rock, fractures && resultOf(fractures));
}

export function unpack(text: string): ResultData {
  return resultOf(JSON.parse(text, (_, value) => (isPacked(value) ? unpackArray(value) : value)));
}
