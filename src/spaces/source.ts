/** Where the numbers of a coefficient or of a prescribed value come from. */
import { constant } from "../expression/compile.js";
import { evaluateInto, type Expression, uniformValue } from "../expression/expression.js";
import type { CellSet, DataArray } from "../mesh/mesh.js";
import type { Arena } from "../runtime/arena.js";
import { badInput, type KeyPath } from "../runtime/errors.js";
import { formatNumber, formatPoint } from "../runtime/wording.js";

/** Takes points with interleaved coordinates, and returns their values, interleaved too. */
export type PointFunction = (
  points: Float64Array,
  t: number,
) => ArrayLike<number> | Promise<ArrayLike<number>>;

export type Source =
  | { readonly type: "expressions"; readonly expressions: readonly Expression[] }
  | { readonly type: "function"; readonly call: PointFunction }
  | { readonly type: "cells"; readonly data: DataArray }
  /**
   * `cells` are the mesh's own with the nodes that carry the data, if those are not the input's points. `triangles`
   * are the same for those that virtual elements cut the cells into.
   */
  | {
      readonly type: "points";
      readonly data: DataArray;
      readonly cells?: CellSet;
      readonly triangles?: CellSet;
    };

/** A source, with the key that gave it. */
export interface Layer {
  readonly source: Source;
  readonly path: KeyPath;
}

export function constantLayer(value: number): Layer {
  return { source: { type: "expressions", expressions: [constant(value)] }, path: [] };
}

/** Returns what is wrong with the value at `values[offset]`, if anything is. Scalars that pass form an interval. */
export type Check = (values: Float64Array, offset: number) => string | undefined;

/** How given numbers become the components that a kernel reads. */
export interface Layout {
  readonly components: number;
  /** For each number of given components that is allowed: the given one behind each of ours, or −1 for zero. */
  readonly fillings: ReadonlyMap<number, readonly number[]>;
}

export const SCALAR: Layout = { components: 1, fillings: new Map([[1, [0]]]) };

/** Kernels read three axes at least. */
const axesFor = (dim: number): number[] => [...Array(Math.max(3, dim)).keys()];

export function vectorLayout(dim: number): Layout {
  const filling = axesFor(dim).map((axis) => (axis < dim ? axis : -1));
  return { components: filling.length, fillings: new Map([[dim, filling]]) };
}

/** A scalar, a diagonal or a full matrix by rows; in 3D also xx, yy, zz, xy, yz, xz. */
export function tensorLayout(dim: number): Layout {
  const axes = axesFor(dim);
  const fill = (given: (i: number, j: number) => number): number[] =>
    axes.flatMap((i) => axes.map((j) => (i < dim && j < dim ? given(i, j) : -1)));
  const fillings = new Map([
    [1, fill((i, j) => (i === j ? 0 : -1))],
    [dim, fill((i, j) => (i === j ? i : -1))],
    [dim * dim, fill((i, j) => i * dim + j)],
  ]);
  if (dim === 3) fillings.set(6, [0, 3, 5, 3, 1, 4, 5, 4, 2]);
  return { components: axes.length * axes.length, fillings };
}

/** xx, yy, zz, xy, yz, xz; and those among them that a plane has. */
export const STRESS_COMPONENTS = 6;
export const IN_PLANE = [0, 1, 3];

/** One number for the three normal stresses, those three, or all six; in 2D also xx, yy, zz and xy. */
export function stressLayout(dim: number): Layout {
  const first = (given: number): [number, number[]] => [
    given,
    Array.from({ length: STRESS_COMPONENTS }, (_, i) => (i < given ? i : -1)),
  ];
  const lists = (dim === 2 ? [3, 4, STRESS_COMPONENTS] : [3, STRESS_COMPONENTS]).map(first);
  return { components: STRESS_COMPONENTS, fillings: new Map([[1, [0, 0, 0, -1, -1, -1]], ...lists]) };
}

/** A matrix over the components of a stress, by rows; in 2D also one over those of the plane. */
export function stiffnessLayout(dim: number): Layout {
  const all = [...Array(STRESS_COMPONENTS).keys()];
  const over = (given: number[]): [number, number[]] => {
    const places = all.map((component) => given.indexOf(component));
    const filling = places.flatMap((i) => places.map((j) => (i < 0 || j < 0 ? -1 : i * given.length + j)));
    return [given.length * given.length, filling];
  };
  return {
    components: all.length * all.length,
    fillings: new Map((dim === 2 ? [IN_PLANE, all] : [all]).map(over)),
  };
}

export function wrongCount(allowed: Iterable<number>, given: number, path: KeyPath): Error {
  return badInput(
    `needs ${[...allowed].join(" or ")} numbers at each place; found ${formatNumber(given)}.`,
    path,
  );
}

export function fillingFor({ fillings }: Layout, given: number, path: KeyPath): readonly number[] {
  if (!fillings.has(given)) throw wrongCount(fillings.keys(), given, path);
  return fillings.get(given)!;
}

export function usesPosition(source: Source): boolean {
  return source.type === "expressions"
    ? source.expressions.some((one) => one.usesPosition)
    : source.type !== "cells";
}

export function usesTime(source: Source): boolean {
  return source.type === "expressions"
    ? source.expressions.some((one) => one.usesTime)
    : source.type === "function";
}

/** The values of a source that is the same everywhere, or undefined. */
export function uniformValues(source: Source, time: number): Float64Array | undefined {
  if (source.type !== "expressions" || usesPosition(source)) return undefined;
  return Float64Array.from(source.expressions, (expression) => uniformValue(expression, time));
}

export function invalidValue(
  path: KeyPath,
  problem: string,
  position: ArrayLike<number> | undefined,
  time: number,
): Error {
  const where = position ? ` at ${formatPoint(position)}` : "";
  return badInput(`${problem}${where}${time === 0 ? "" : ` when t = ${formatNumber(time)}`}.`, path);
}

function callFunction(
  call: PointFunction,
  path: KeyPath,
  points: Float64Array,
  time: number,
): Float64Array | Promise<Float64Array> {
  const accept = (answer: unknown): Float64Array => {
    if (answer instanceof Float64Array) return answer;
    if (ArrayBuffer.isView(answer) || Array.isArray(answer)) return Float64Array.from(answer as number[]);
    throw badInput(
      "the function must return a Float64Array with the values at all the points that it is given.",
      path,
    );
  };
  const refuse = (cause: unknown): never => {
    throw Object.assign(
      badInput(`the function failed: ${cause instanceof Error ? cause.message : String(cause)}`, path),
      { cause },
    );
  };
  let answer;
  try {
    answer = call(points, time);
  } catch (cause) {
    refuse(cause);
  }
  return answer instanceof Promise ? answer.then(accept, refuse) : accept(answer);
}

/** The interleaved values of expressions or of a function at points. A caller's function may answer later. */
export function sampleSource(
  arena: Arena,
  { source, path }: Layer,
  points: Float64Array,
  dim: number,
  time: number,
): Float64Array | Promise<Float64Array> {
  if (source.type === "function") return callFunction(source.call, path, points, time);
  if (source.type !== "expressions") throw badInput("mesh data can be a material's value only.", path);
  return arena.scope((scratch) => {
    const { expressions } = source;
    const located = { coordinates: scratch.f64(points), count: points.length / dim, dim };
    const values = scratch.f64(located.count * expressions.length);
    expressions.forEach((expression, i) =>
      evaluateInto(scratch, expression, located, time, values.at(i), expressions.length),
    );
    return values.toArray();
  });
}

/** The runs of `size` entries of `values` at some indices. */
export function gather(values: Float64Array, indices: ArrayLike<number>, size: number): Float64Array {
  const gathered = new Float64Array(indices.length * size);
  for (let k = 0; k < indices.length; k++) {
    for (let i = 0; i < size; i++) gathered[k * size + i] = values[indices[k] * size + i];
  }
  return gathered;
}
