/** What is on show: a mesh and its arrays, with a result's fields if there is one. */
import { cellCount, type Mesh } from "../../mesh/mesh.js";
import { pointsOfCells } from "../../mesh/part.js";
import { haveSameCells, PRESENT } from "../../mesh/presence.js";
import { surfaceKindOf, surfacesOf, type ResultData } from "../../model/result.js";
import { type LocatedArray, type Samples, valuesAt } from "../geometry/patch.js";
import { type Bounds, boundsOf } from "../geometry/vector.js";

export interface ShownField {
  readonly name: string;
  readonly unit?: string;
  readonly components: number;
  /** Whether it is a result, and not an array of the mesh. */
  readonly solved: boolean;
  /** One for each time, or one for all. */
  readonly frames: readonly LocatedArray[];
  /** Whether only the fractures or the faults have values of it. */
  readonly ofFractures?: boolean;
}

/** Some of a mesh's cells: as a 1 or a 0 for each, and as lists of them and of their points. */
export interface Part extends Record<LocatedArray["location"], Int32Array> {
  readonly present: Float64Array;
}

export interface Subject {
  readonly mesh: Mesh;
  readonly result?: ResultData;
  readonly bounds: Bounds;
  readonly fields: readonly ShownField[];
  readonly times: readonly number[];
  /** Whether lengths are known to be metres, and times seconds. */
  readonly hasUnits: boolean;
  readonly vectors: readonly ShownField[];
  readonly displacement?: ShownField;
  /** For a result with stages: which cells are there at each time. Times with the same cells share an array. */
  readonly presence?: readonly Float64Array[];
  /** For a mesh with a burden: what lies within that. */
  readonly reservoir?: Part;
  /** Those within the rock, or its faults. They have its bounds, and their fields go by the names of its fields. */
  readonly fractures?: Subject;
  readonly surfaceKind?: ReturnType<typeof surfaceKindOf>;
}

/** Stands in the place of a component. */
export const MAGNITUDE = -1;
const TENSOR = 6;

function presenceOf(fields: readonly ShownField[]): Float64Array[] | undefined {
  const field = fields.find(
    ({ name, solved, frames }) => name === PRESENT && solved && frames[0].location === "cell",
  );
  let last: Float64Array | undefined;
  return field?.frames.map(({ values }) => (last = last && haveSameCells(last, values) ? last : values));
}

function reservoirOf(mesh: Mesh): Part | undefined {
  const cells = mesh.groups.get("burden")?.cells && mesh.groups.get("reservoir")?.cells;
  if (!cells) return undefined;
  const present = new Float64Array(cellCount(mesh));
  for (const cell of cells) present[cell] = 1;
  return { present, cell: cells, point: pointsOfCells(mesh, cells) };
}

export function makeSubject(mesh: Mesh, result?: ResultData): Subject {
  const frames = result?.frames ?? [];
  const fields: ShownField[] = (frames.length > 0 ? result!.fields : []).map(
    ({ name, unit, shape, components, location }) => ({
      name,
      unit,
      components,
      solved: true,
      frames: frames.map(({ values }) => ({
        values: values[name],
        components,
        location,
        isVector: shape === "vector",
      })),
    }),
  );
  for (const location of ["cell", "point"] as const) {
    for (const [name, array] of mesh[`${location}Data`])
      fields.push({ name, components: array.components, solved: false, frames: [{ ...array, location }] });
  }
  const bounds = boundsOf(mesh);
  const within = result && surfacesOf(result);
  const fractures = within && { ...makeSubject(within.mesh, within), bounds };
  for (const { name, components, unit } of fractures?.fields ?? []) {
    if (fields.some((field) => field.name === name)) continue;
    const values = new Float64Array(components * cellCount(mesh)).fill(NaN);
    fields.push({
      name,
      unit,
      components,
      solved: false,
      ofFractures: true,
      frames: [{ values, components, location: "cell" }],
    });
  }
  const vectors = fields.filter(
    ({ components }) => components > 1 && components >= mesh.spaceDim && components <= 3,
  );
  const displacement = vectors.find(
    ({ name, frames }) => name === "displacement" && frames[0].location === "point",
  );
  const hasUnits = fields.some(({ unit }) => unit);
  const presence = presenceOf(fields);
  return {
    mesh,
    result,
    bounds,
    fractures,
    surfaceKind: result && surfaceKindOf(result),
    fields,
    times: frames.map(({ time }) => time),
    hasUnits,
    vectors,
    displacement,
    presence,
    reservoir: presence ? undefined : reservoirOf(mesh),
  };
}

/** The same field in the fractures, if they have it. */
export function inFractures({ fractures }: Subject, field?: ShownField): ShownField | undefined {
  return fractures?.fields.find(
    ({ name, components }) => name === field?.name && components === field.components,
  );
}

/** A picked place. */
export interface Place extends Samples {
  readonly isInFracture?: boolean;
}

/** The subject over whose mesh a place is given. */
export function holderOf(subject: Subject, place: Place): Subject {
  return place.isInFracture ? subject.fractures! : subject;
}

export function arrayAt({ frames }: ShownField, frame: number): LocatedArray {
  return frames[Math.min(frame, frames.length - 1)];
}

type Layout = Pick<LocatedArray, "components" | "isVector">;

const isTensor = ({ components, isVector }: Layout): boolean => components === TENSOR && !isVector;

export function componentNames(layout: Layout): string[] {
  const { components } = layout;
  if (isTensor(layout)) return ["xx", "yy", "zz", "xy", "yz", "xz"];
  return Array.from({ length: components }, (_, i) => (components <= 3 ? "xyz"[i] : String(i + 1)));
}

export function quantityName({ name, components, frames }: ShownField, component: number): string {
  if (components === 1) return name;
  return `${name} ${component === MAGNITUDE ? "magnitude" : componentNames(frames[0])[component]}`;
}

/** One item's component or magnitude. A symmetric tensor's magnitude counts each shear twice. */
export function scalarOf(values: ArrayLike<number>, layout: Layout, component: number, item: number): number {
  const { components } = layout;
  if (components === 1) return values[item];
  if (component !== MAGNITUDE) return values[components * item + component];
  let sum = 0;
  for (let c = 0; c < components; c++) {
    const value = values[components * item + c];
    sum += (c >= 3 && isTensor(layout) ? 2 : 1) * value * value;
  }
  return Math.sqrt(sum);
}

export function scalarsAt(samples: Samples, array: LocatedArray, component: number): Float64Array {
  const values = valuesAt(samples, array);
  if (array.components === 1) return values;
  const scalars = new Float64Array(samples.cells.length);
  for (let i = 0; i < scalars.length; i++) scalars[i] = scalarOf(values, array, component, i);
  return scalars;
}

export interface Range {
  readonly min: number;
  readonly max: number;
  readonly leastPositive: number;
}

/** Of the finite values; 0 to 0 if there are none. */
export function rangeOf(arrays: readonly LocatedArray[], component: number, part?: Part): Range {
  let [min, max, leastPositive] = [Infinity, -Infinity, Infinity];
  for (const array of arrays) {
    const { values, components, location } = array;
    const items = part?.[location];
    const count = items?.length ?? values.length / components;
    for (let i = 0; i < count; i++) {
      const value = scalarOf(values, array, component, items ? items[i] : i);
      if (!Number.isFinite(value)) continue;
      if (value < min) min = value;
      if (value > max) max = value;
      if (value > 0 && value < leastPositive) leastPositive = value;
    }
  }
  return min <= max ? { min, max, leastPositive } : { min: 0, max: 0, leastPositive };
}

const largest = new WeakMap<ShownField, number>();

/** The largest magnitude at any time. */
export function largestMagnitude(field: ShownField): number {
  if (!largest.has(field)) largest.set(field, rangeOf(field.frames, MAGNITUDE).max);
  return largest.get(field)!;
}
