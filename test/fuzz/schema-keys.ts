/** Gives a model keys that its schema allows, and so reaches options that no sample uses. */
import { modelJsonSchema } from "../../src/model/json-schema.js";
import { anyNumber, anyText, isBranch, placesIn } from "./trees.js";

const DEEPEST = 4;
let root;

/** The alternatives of a schema, with references followed. */
function formsOf(schema) {
  if (schema?.$ref) {
    const steps = schema.$ref.split("/").slice(1);
    return formsOf(steps.reduce((inner, step) => inner?.[step], root));
  }
  return schema ? ((schema.anyOf ?? schema.oneOf ?? schema.allOf)?.flatMap(formsOf) ?? [schema]) : [];
}

function fits({ type, properties = {}, required = [] }, value) {
  if (type !== (Array.isArray(value) ? "array" : "object")) return false;
  const agrees = ([key, inner]) => inner.const === undefined || !(key in value) || value[key] === inner.const;
  return required.every((key) => key in value) && Object.entries(properties).every(agrees);
}

/** Each set of keys in a value, with its form. */
function setsIn(value, schema) {
  const form = isBranch(value) && formsOf(schema).find((each) => fits(each, value));
  if (!form) return [];
  const inner = Object.entries(value).flatMap(([key, own]) =>
    setsIn(own, form.properties?.[key] ?? form.items ?? form.additionalProperties),
  );
  return form.properties ? [{ value, form }, ...inner] : inner;
}

/** Makes up values. `known` gives those that the samples have under a key, which are likelier to be accepted. */
class Inventor {
  constructor(dice, known) {
    Object.assign(this, { dice, known });
  }

  value(schema, key, depth = 0) {
    const { dice } = this;
    const form = dice.pick(formsOf(schema)) ?? {};
    if (form.const !== undefined) return form.const;
    if (form.enum) return dice.pick(form.enum);
    if (form.type === "boolean") return dice.chance(0.7);
    const known = this.known(key);
    if (known.length > 0 && dice.chance(0.6)) return structuredClone(dice.pick(known));
    if (form.type === "array") return this.list(form, depth + 1);
    if (form.type === "object") return this.keys(form, depth + 1);
    return form.type === "string" && dice.chance(0.3) ? anyText(dice) : this.number(form);
  }

  number({ type, minimum, maximum }) {
    const { dice } = this;
    const bounds = [minimum, maximum].filter((bound) => bound !== undefined);
    if (dice.chance(0.25)) return dice.pick([...bounds, anyNumber(dice)]);
    return dice.pick(type === "integer" ? [1, 2, 3, 4, 7] : [0.01, 0.1, 0.3, 0.5, 1, 2]);
  }

  list({ items, prefixItems = items, minItems = 1, maxItems = 3 }, depth) {
    const length = Math.max(minItems, Math.min(maxItems, 1 + this.dice.below(3)));
    const itemAt = (index) => (Array.isArray(prefixItems) ? prefixItems[index] : items);
    return depth > DEEPEST ? [] : Array.from({ length }, (_, index) => this.value(itemAt(index), "", depth));
  }

  keys({ properties, additionalProperties, required = [] }, depth) {
    if (depth > DEEPEST) return {};
    if (!properties) return { a: this.value(additionalProperties, "", depth) };
    const all = Object.keys(properties);
    const chosen = all.filter((key) => required.includes(key) || this.dice.chance(1.5 / all.length));
    return Object.fromEntries(chosen.map((key) => [key, this.value(properties[key], key, depth)]));
  }
}

/** Sets one key, in place. Values come from the model itself and from `other`, or are made up. */
export function addSchemaKey(model, other, dice) {
  root ??= modelJsonSchema();
  // The choices with the most combinations are under these.
  const section = dice.pick(["solver", "method", undefined, undefined]);
  if (section) model[section] ??= {};
  const sets = setsIn(model, root);
  const { value, form } = sets.find((set) => set.value === model[section]) ?? dice.pick(sets) ?? {};
  if (!form) return;
  const known = (wanted) =>
    placesIn(wanted === "group" ? model : [model, other]).flatMap(({ holder, key }) =>
      key === wanted ? [holder[key]] : [],
    );
  const key = dice.pick(Object.keys(form.properties));
  value[key] = new Inventor(dice, known).value(form.properties[key], key);
}
