/** From the values that a model writes to sources of numbers. */
import { constant, type Scope } from "../expression/compile.js";
import type { Expression } from "../expression/expression.js";
import { extendToPoints } from "../mesh/cut/carry.js";
import { cellCount, type DataArray, type Mesh, pointCount } from "../mesh/mesh.js";
import { isPart, type WholeMesh } from "../mesh/ownership.js";
import { refine } from "../mesh/refine/refine.js";
import type { Property } from "../physics/physics.js";
import { atKey, badInput, type KeyPath, notOnRanks } from "../runtime/errors.js";
import { pow } from "../runtime/math.js";
import { formatCount, unknownName } from "../runtime/wording.js";
import { gather, type Layer, type Source, stiffnessLayout, stressLayout } from "../spaces/source.js";
import type { Fractured } from "./fractures/index.js";
import type { Value } from "./schema.js";

export interface ValueContext {
  readonly scope: Scope;
  readonly mesh: Mesh;
  /** The fields of the models that were solved first. */
  readonly given?: ReadonlyMap<string, Source>;
  /** If the mesh was refined for the elements' sake: the one that the caller knows. */
  readonly unrefined?: Mesh;
  /** If the mesh was split: for each of its points, the one that the caller knows. */
  readonly pointSources?: Int32Array;
  /** If the mesh was cut by fractures. */
  readonly cut?: Fractured;
  /** If the mesh is a rank's part of one that the caller gave. */
  readonly whole?: WholeMesh;
}

type Kind = Pick<Property, "shape" | "units">;
type Scalar = number | string;

const AXES = ["x", "y", "z"] as const;

function isComponents(value: Value): value is Partial<Record<"x" | "y" | "z", Scalar>> {
  return (
    typeof value === "object" && !Array.isArray(value) && !ArrayBuffer.isView(value) && !("field" in value)
  );
}

function refinedData(mesh: Mesh, type: "cells" | "points", data: DataArray): DataArray {
  const key = type === "cells" ? "cellData" : "pointData";
  return refine({ ...mesh, groups: new Map(), [key]: new Map([[key, data]]) })[key].get(key)!;
}

/** From the mesh that the caller knows to its pieces. */
function cutSource({ parents, newPoints }: Fractured, type: "cells" | "points", data: DataArray): Source {
  if (type === "points") return { type, data: extendToPoints(newPoints, data) };
  return { type, data: { ...data, values: gather(data.values, parents, data.components) } };
}

function namedField({ mesh, given, unrefined, cut }: ValueContext, name: string, path: KeyPath): Source {
  const earlier = given?.get(name);
  if (unrefined && earlier?.type === "cells")
    return { type: "cells", data: refinedData(unrefined, "cells", earlier.data) };
  if (unrefined && earlier?.type === "points") {
    const { components, values } = earlier.data;
    const data = { components, values: values.subarray(0, components * pointCount(unrefined)) };
    return { type: "points", data: refinedData(unrefined, "points", data) };
  }
  if (cut && earlier && "data" in earlier) return cutSource(cut, earlier.type, earlier.data);
  if (earlier) return earlier;
  if (mesh.cellData.has(name)) return { type: "cells", data: mesh.cellData.get(name)! };
  if (mesh.pointData.has(name)) return { type: "points", data: mesh.pointData.get(name)! };
  const names = [...mesh.cellData.keys(), ...mesh.pointData.keys(), ...(given?.keys() ?? [])];
  throw badInput(unknownName(given?.size ? "field" : "mesh array", name, names), [...path, "field"]);
}

function scaledField(
  context: ValueContext,
  { field, scale, power }: Extract<Value, { field: string }>,
  path: KeyPath,
): Source {
  const source = namedField(context, field, path);
  if ((scale ?? power) === undefined || !("data" in source)) return source;
  const factor = atKey([...path, "scale"], () => context.scope.number(scale ?? 1));
  const exponent = atKey([...path, "power"], () => context.scope.number(power ?? 1, ["1"]));
  const values = source.data.values.map((value) => factor * (exponent === 1 ? value : pow(value, exponent)));
  return { ...source, data: { ...source.data, values } };
}

function typedArray(
  { unrefined, pointSources, cut, whole, ...context }: ValueContext,
  array: ArrayLike<number>,
  { shape }: Kind,
  path: KeyPath,
): Source {
  const mesh = unrefined ?? cut?.uncut ?? context.mesh;
  const dim = mesh.spaceDim;
  const widths = {
    scalar: [1],
    vector: [dim],
    tensor: [1, dim, dim * dim],
    stress: [...stressLayout(dim).fillings.keys()],
    stiffness: [...stiffnessLayout(dim).fillings.keys()],
  }[shape];
  const places = {
    cells: whole?.heldAs.length ?? cellCount(mesh),
    points: pointSources ? pointSources.reduce((a, b) => Math.max(a, b)) + 1 : pointCount(mesh),
  };
  if (isPart(mesh) && !(whole && widths.some((width) => width * places.cells === array.length)))
    throw notOnRanks("an array that is not over the cells of a mesh given as an object", path);
  for (const type of ["cells", "points"] as const) {
    const components = widths.find((width) => width * places[type] === array.length);
    if (!components) continue;
    const given = Float64Array.from(array);
    const sources = type === "points" ? pointSources : whole?.numbers;
    const values = sources ? gather(given, sources, components) : given;
    const data = { components, values };
    if (cut) return cutSource(cut, type, data);
    return { type, data: unrefined ? refinedData(unrefined, type, data) : data };
  }
  throw badInput(
    `needs ${[...new Set(widths)].join(" or ")} numbers for each of the ${formatCount(places.cells)} cells or ${formatCount(places.points)} points; found ${formatCount(array.length)}.`,
    path,
  );
}

/** Compiles a list of exactly `count` values. A lone value stands for a list of one, and a lone 0 for any list. */
export function compileList(
  scope: Scope,
  value: Value,
  count: number,
  units: readonly string[] | undefined,
  path: KeyPath,
): Expression[] {
  const compile = (item: Scalar, ...steps: KeyPath): Expression =>
    atKey([...path, ...steps], () => scope.compile(item, units));
  if (isComponents(value)) {
    const beyond = AXES.slice(count).find((axis) => value[axis] !== undefined);
    if (beyond) throw badInput(`the mesh is ${count}D, so it has no ${beyond} component.`, [...path, beyond]);
    return AXES.slice(0, count).map((axis) => compile(value[axis] ?? 0, axis));
  }
  if (value === 0) return Array<Expression>(count).fill(constant(0));
  const length = Array.isArray(value) ? value.length : 1;
  if (length !== count)
    throw badInput(
      `needs a list of ${count} on this mesh; found ${length} value${length > 1 ? "s" : ""}.`,
      path,
    );
  return Array.isArray(value)
    ? value.map((item, index) => compile(item as Scalar, index))
    : [compile(value as Scalar)];
}

function compileTensor(
  { scope, mesh: { spaceDim } }: ValueContext,
  value: Value,
  units: readonly string[] | undefined,
  path: KeyPath,
): Expression[] {
  if (!Array.isArray(value)) return compileList(scope, value, 1, units, path);
  if (!Array.isArray(value[0])) return compileList(scope, value, spaceDim, units, path);
  if (value.length !== spaceDim)
    throw badInput(`needs ${spaceDim} rows on this mesh; found ${value.length}.`, path);
  return value.flatMap((row, index) => compileList(scope, row, spaceDim, units, [...path, index]));
}

function compileStress(
  { scope }: ValueContext,
  value: Value,
  units: readonly string[] | undefined,
  path: KeyPath,
): Expression[] {
  return compileList(scope, value, Array.isArray(value) ? value.length : 1, units, path);
}

function compileStiffness(
  { scope, mesh }: ValueContext,
  value: Value,
  units: readonly string[] | undefined,
  path: KeyPath,
): Expression[] {
  const sizes = [...stiffnessLayout(mesh.spaceDim).fillings.keys()].map(Math.sqrt);
  const rows = Array.isArray(value) ? value : [value];
  if (!sizes.includes(rows.length))
    throw badInput(`needs a matrix of ${sizes.join(" or ")} rows on this mesh; found ${rows.length}.`, path);
  return rows.flatMap((row, index) => compileList(scope, row, rows.length, units, [...path, index]));
}

export function layerOf(context: ValueContext, value: Value, kind: Kind, path: KeyPath): Layer {
  if (typeof value === "function") return { source: { type: "function", call: value }, path };
  if (ArrayBuffer.isView(value)) return { source: typedArray(context, value, kind, path), path };
  if (typeof value === "object" && "field" in value)
    return { source: scaledField(context, value, path), path };
  const count = kind.shape === "vector" ? context.mesh.spaceDim : 1;
  const compileMatrix = {
    scalar: undefined,
    vector: undefined,
    tensor: compileTensor,
    stress: compileStress,
    stiffness: compileStiffness,
  }[kind.shape];
  const expressions = compileMatrix
    ? compileMatrix(context, value, kind.units, path)
    : compileList(context.scope, value, count, kind.units, path);
  return { source: { type: "expressions", expressions }, path };
}

/** A prescribed value, which may leave some components free. */
export function prescribedLayer(
  context: ValueContext,
  value: Value,
  kind: Kind,
  path: KeyPath,
): Layer & { components: number[] } {
  const layer = layerOf(context, value, kind, path);
  const all = [...Array(kind.shape === "vector" ? context.mesh.spaceDim : 1).keys()];
  if (!isComponents(value) || layer.source.type !== "expressions") return { ...layer, components: all };
  const components = all.filter((axis) => value[AXES[axis]] !== undefined);
  if (components.length === 0) throw badInput("names no component. Give x, y or z.", path);
  const { expressions } = layer.source;
  return {
    source: { type: "expressions", expressions: components.map((axis) => expressions[axis]) },
    path,
    components,
  };
}
