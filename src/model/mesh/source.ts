/** What the sources of a mesh share: their context, and reading counts, lengths and expressions. */
import * as z from "zod";
import type { Scope } from "../../expression/compile.js";
import { sample, usesAxis } from "../../expression/expression.js";
import type { FileReader } from "../../formats/files.js";
import type { Segment } from "../../mesh/generate/region/domain.js";
import type { Mesh } from "../../mesh/mesh.js";
import { refine } from "../../mesh/refine/refine.js";
import type { Communicator } from "../../runtime/communicator.js";
import { atKey, badInput, type KeyPath } from "../../runtime/errors.js";
import { formatNumber, formatPoint } from "../../runtime/wording.js";
import { refinedPart } from "./refined-part.js";
import type { Division, Sharing } from "./partition.js";

export interface MeshContext {
  readonly scope: Scope;
  readonly readFile: FileReader;
  /** For a caller who will add points: told which edges stand for curves, and what a map is applied to. */
  readonly onCurves?: (segments: readonly Segment[]) => void;
  readonly beforeMap?: (mesh: Mesh) => void;
  /** The mesh of `file`, if that has been read already. */
  readonly opened?: Mesh;
  /** Whether the mesh is to have its `curvature`. */
  readonly keepsCurves?: boolean;
  /** With several ranks, each gets its part. */
  readonly communicator?: Communicator;
  readonly division?: Division;
}

export interface SourceContext extends MeshContext {
  /** The source's own key, such as `["mesh", "box"]`. */
  readonly path: KeyPath;
  /** How many times the source must halve its cells. */
  readonly refine: number;
  readonly unit?: string;
  /** Set if the source may make this rank's part alone. */
  readonly sharing?: Sharing;
}

export type Scalar = number | string;

export const LENGTH = ["m"];
export const PLAIN = ["1"];

/** A whole number, or an expression in the parameters that gives one. */
export const countSchema = z.union([z.int(), z.string()]);

export const nameSchema = z.string().min(1);

/** For a source that cannot make a finer mesh itself. */
export function refined(
  mesh: Mesh,
  { refine: levels, sharing }: Pick<SourceContext, "refine" | "sharing">,
): Mesh {
  if (levels === 0) return mesh;
  return atKey(["mesh", "refine"], () =>
    sharing ? refinedPart(mesh, levels, sharing) : refine(mesh, levels),
  );
}

export function readNumber(scope: Scope, value: Scalar, units: readonly string[], path: KeyPath): number {
  return atKey(path, () => scope.number(value, units));
}

export function readPositive(scope: Scope, value: Scalar, units: readonly string[], path: KeyPath): number {
  const number = readNumber(scope, value, units, path);
  if (number <= 0) throw badInput(`must be above 0; found ${formatNumber(number)}.`, path);
  return number;
}

export function readCount(scope: Scope, value: Scalar, path: KeyPath, least = 1): number {
  const number = readNumber(scope, value, PLAIN, path);
  const count = Math.round(number);
  if (Math.abs(number - count) > 1e-9 * Math.abs(count) || count < least) {
    throw badInput(`must be a whole number, at least ${least}; found ${formatNumber(number)}.`, path);
  }
  return count;
}

export function readPoint(scope: Scope, point: readonly Scalar[], path: KeyPath): number[] {
  return point.map((value, axis) => readNumber(scope, value, LENGTH, [...path, axis]));
}

export function requireEntries(list: readonly unknown[], dim: number, path: KeyPath): void {
  if (list.length !== dim)
    throw badInput(`needs ${dim} entries, one for each axis; found ${list.length}.`, path);
}

/** The corners `min` and `max` of the source at `path`. */
export function readBounds(
  spec: { min: readonly Scalar[]; max: readonly Scalar[] },
  { scope, path }: SourceContext,
): { min: number[]; max: number[] } {
  requireEntries(spec.max, spec.min.length, [...path, "max"]);
  const min = readPoint(scope, spec.min, [...path, "min"]);
  const max = readPoint(scope, spec.max, [...path, "max"]);
  max.forEach((value, axis) => {
    if (value > min[axis] && Number.isFinite(value - min[axis])) return;
    const message = `must be above min, which is ${formatNumber(min[axis])}; found ${formatNumber(value)}.`;
    throw badInput(message, [...path, "max", axis]);
  });
  return { min, max };
}

/** An expression in position as a function of points with `dim` coordinates each. Its values are finite.
 * With `axes` 2 it may not use z. */
export function readFunction(
  scope: Scope,
  value: Scalar,
  units: readonly string[],
  path: KeyPath,
  axes = 3,
): (points: Float64Array, dim: number) => Float64Array {
  const expression = atKey(path, () => scope.compile(value, units));
  if (expression.usesTime)
    throw badInput(`"${value}" depends on t, but a mesh does not change in time.`, path);
  if (axes < 3 && usesAxis(expression, 2))
    throw badInput(`"${value}" may depend on x and y here, but not on z.`, path);
  return (points, dim) => {
    const values = sample(expression, points, dim);
    for (let point = 0; point < values.length; point++) {
      if (Number.isFinite(values[point])) continue;
      const place = formatPoint(points.subarray(point * dim, (point + 1) * dim));
      throw badInput(`"${value}" is ${values[point]} at ${place}, not a finite number.`, path);
    }
    return values;
  };
}
