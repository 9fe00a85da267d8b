/** The fields of a model: how they are described, where they start, and what is known of them. */
import type { Scope } from "../expression/compile.js";
import type { Expression } from "../expression/expression.js";
import { parseUnit, sameDimension } from "../expression/units.js";
import { componentsOf, type FieldDeclaration } from "../physics/physics.js";
import type { Problem } from "../physics/problem.js";
import { badInput } from "../runtime/errors.js";
import { unknownName } from "../runtime/wording.js";
import type { NodalValues } from "../spaces/constraints.js";
import type { Space } from "../spaces/space.js";
import type { FieldInfo } from "./result.js";
import type { CheckedModel } from "./schema.js";
import { compileList, prescribedLayer, type ValueContext } from "./sources.js";

type Declarations = readonly FieldDeclaration[];

export function unknownsPerNode(fields: Declarations, dim: number): number {
  return fields.reduce(
    (total, field) => total + (field.isUnknown && !field.location ? componentsOf(field, dim) : 0),
    0,
  );
}

/** Bare numbers may be in any system, so a field has a unit only if the model's quantities point to one. */
export function describeFields(
  fields: Declarations,
  dim: number,
  { quantities }: Scope,
  isInSI = false,
): FieldInfo[] {
  const isMentioned = (unit: string): boolean =>
    quantities.some(({ dimension }) => sameDimension(dimension, parseUnit(unit).dimension));
  const [{ units = [] }] = fields;
  const hasUnits =
    units.length === 1 ? ["Pa", "Pa s"].some(isMentioned) : units.length > 1 && isMentioned(units[0]);
  return fields.map((field) => {
    const { name, shape } = field;
    return {
      name,
      shape,
      components: componentsOf(field, dim),
      location: field.location ?? "point",
      ...((isInSI || hasUnits) && { unit: field.units?.[0] }),
    };
  });
}

/** The fields that `initial` or `exact` names. */
function named(model: CheckedModel, key: "initial" | "exact", fields: Declarations): Declarations {
  const names = fields.map(({ name }) => name);
  const stranger = Object.keys(model[key] ?? {}).find((name) => !names.includes(name));
  if (stranger !== undefined) throw badInput(unknownName("field", stranger, names), [key, stranger]);
  return fields.filter(({ name }) => model[key]?.[name] !== undefined);
}

export function initialValues(
  model: CheckedModel,
  fields: Declarations,
  space: Space,
  problem: Problem,
  context: ValueContext,
): NodalValues[] {
  const unknowns = fields.filter(({ isUnknown }) => isUnknown);
  return named(model, "initial", unknowns).map((field) => {
    if (!problem.hasMemory) {
      const reason = model.time
        ? "no term has a time derivative, so each step starts afresh. Leave this out."
        : "needs time beside it; a steady solution has no start.";
      throw badInput(reason, ["initial"]);
    }
    const { name, shape, units } = field;
    const layer = prescribedLayer(
      context,
      model.initial![name],
      { shape: shape === "scalar" ? shape : "vector", units },
      ["initial", name],
    );
    const first = unknownsPerNode(unknowns.slice(0, unknowns.indexOf(field)), space.mesh.spaceDim);
    const nodes = new Int32Array(space.nodeCount).map((_, node) => node);
    return { ...layer, nodes, components: layer.components.map((component) => first + component) };
  });
}

export function exactFields(
  model: CheckedModel,
  fields: Declarations,
  { scope, mesh }: ValueContext,
): Map<string, Expression[]> {
  const compile = (field: FieldDeclaration): Expression[] =>
    compileList(scope, model.exact![field.name], componentsOf(field, mesh.spaceDim), field.units, [
      "exact",
      field.name,
    ]);
  return new Map(named(model, "exact", fields).map((field) => [field.name, compile(field)]));
}
