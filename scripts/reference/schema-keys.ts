/** The keys of the model's JSON Schema as flat lists, for the manual and the API report. */
import type * as z from "zod";
import { modelJsonSchema } from "../../src/model/json-schema.js";

export type Form = z.core.JSONSchema.JSONSchema;
type Properties = Record<string, Form>;

export interface Key {
  /** Such as `wells.NAME.schedule[].from`. */
  readonly path: string;
  /** What it may hold, in the words of the model reference's legend. */
  readonly values: string;
  /** `required`, the default, or nothing. */
  readonly byDefault: string;
  readonly description: string;
}

export const code = (value: unknown): string =>
  `\`${typeof value === "string" ? value : JSON.stringify(value)}\``;

const SCHEMA = modelJsonSchema() as Form;

export const propertiesOf = (form: Form): Properties => (form.properties ?? {}) as Properties;

const definitionOf = ({ $ref }: Form): Form | undefined =>
  $ref ? (SCHEMA.definitions as Properties)[$ref.replace(/^.*\//, "")] : undefined;

/** A schema's alternatives, with references and nested unions opened. */
function alternativesOf(form: Form): Form[] {
  if (form.$ref) return alternativesOf(definitionOf(form)!);
  if (Array.isArray(form.type)) return form.type.map((type) => ({ type }));
  return (form.anyOf ?? form.oneOf ?? form.allOf)?.flatMap(alternativesOf) ?? [form];
}

/** The solver's parts that a key chooses from, by name, each without its `type`. */
export function partsOf(form: Form): Map<string, Form> {
  const parts = new Map<string, Form>();
  for (const part of alternativesOf(form)) {
    const { type, ...properties } = propertiesOf(part);
    if (type?.const) parts.set(String(type.const), { ...part, properties });
  }
  return parts;
}

/** Shapes that many keys take, by their own keys. */
const NAMED_SHAPES: Record<string, string> = { "x,y,z": "components", "field,scale,power": "field" };
const SHORTER: [string, string][] = [
  ["text, integer", "group"],
  ["group, list of group", "groups"],
  ["integer, text", "count"],
  ["number, text", "value"],
];

function describeNumber({ type, minimum, maximum, exclusiveMinimum, exclusiveMaximum }: Form): string {
  const bounds = { "≥": minimum, ">": exclusiveMinimum, "≤": maximum, "<": exclusiveMaximum };
  const limits = Object.entries(bounds)
    .filter(([, bound]) => typeof bound === "number" && Math.abs(bound) < Number.MAX_SAFE_INTEGER)
    .map(([sign, bound]) => `${sign} ${bound}`);
  return [type, limits.join(" and ")].join(" ").trim();
}

/** Lists keys. A set of keys that it has listed before is referred to, and not listed again. */
export class KeyLister {
  private readonly listed = new Map<string, { section: string; path: string }>();
  private section = "";

  list(section: string, form: Form, prefix = ""): Key[] {
    this.section = section;
    return Object.entries(propertiesOf(form)).flatMap(([name, property]) => {
      const path = prefix + name;
      const inner: Key[] = [];
      const values = this.describe(property, path, inner);
      const { default: fallback, description = "" } = { ...definitionOf(property), ...property };
      const isPlain = fallback !== undefined && !/^(\{\}|\[\])$/.test(JSON.stringify(fallback));
      const byDefault = form.required?.includes(name) ? "required" : isPlain ? code(fallback) : "";
      return [{ path, values, byDefault, description }, ...inner];
    });
  }

  /** The keys within the values are added to `inner`. */
  private describe(form: Form, path: string, inner: Key[]): string {
    const parts = partsOf(form);
    if (parts.has("cg")) return "a method";
    if (parts.has("amg")) return "a preconditioner";
    const each = alternativesOf(form).map((alternative) => this.describeOne(alternative, path, inner));
    return SHORTER.reduce((text, [long, short]) => text.replace(long, short), [...new Set(each)].join(", "));
  }

  private describeOne(form: Form, path: string, inner: Key[]): string {
    if (form.const !== undefined) return code(form.const);
    if (form.enum) return form.enum.map(code).join(", ");
    switch (form.type) {
      case "string":
        return "text";
      case "boolean":
        return "`true`, `false`";
      case "number":
      case "integer":
        return describeNumber(form);
      case "array":
        return this.describeList(form, path, inner);
      case "object":
        return this.describeKeys(form, path, inner);
      default:
        return "typed array";
    }
  }

  private describeList({ items, minItems, maxItems }: Form, path: string, inner: Key[]): string {
    if (Array.isArray(items))
      return `[${items.map((item) => this.describe(item as Form, `${path}[]`, inner)).join(", ")}]`;
    const item = this.describe(items as Form, `${path}[]`, inner);
    const length = minItems !== undefined && minItems === maxItems ? `${minItems} × ` : "";
    return `list of ${length}${item.includes(", ") ? `(${item})` : item}`;
  }

  private describeKeys(form: Form, path: string, inner: Key[]): string {
    if (!form.properties)
      return `NAME: ${this.describe(form.additionalProperties as Form, `${path}.NAME`, inner)}`;
    const names = Object.keys(form.properties).join();
    if (names === "") return "no keys";
    if (NAMED_SHAPES[names]) return NAMED_SHAPES[names];
    const signature = JSON.stringify(form.properties);
    const first = this.listed.get(signature);
    if (first) return `as ${code(first.path)}${first.section === this.section ? "" : ` in ${first.section}`}`;
    this.listed.set(signature, { section: this.section, path });
    inner.push(...this.list(this.section, form, `${path}.`));
    return "keys";
  }
}

function withOnly(form: Form, isKept: (name: string) => boolean): Form {
  const kept = Object.entries(propertiesOf(form)).filter(([name]) => isKept(name));
  return { ...form, properties: Object.fromEntries(kept) };
}

function sharedNames([first, ...others]: Form[]): Set<string> {
  const textOf = (form: Form, name: string): string => JSON.stringify(propertiesOf(form)[name]);
  const names = Object.keys(propertiesOf(first));
  return new Set(names.filter((name) => others.every((form) => textOf(form, name) === textOf(first, name))));
}

export const EVERY_MODEL = "every model";

/** The keys that every model takes, and then the further ones of each physics. */
export function modelKeys(): { section: string; description?: string; keys: Key[] }[] {
  const [deckModel] = SCHEMA.oneOf!.filter((form) => propertiesOf(form).deck);
  const models = SCHEMA.oneOf!.filter((form) => form !== deckModel);
  const shared = sharedNames(models);
  const sharedInMethod = sharedNames(models.map((model) => propertiesOf(model).method));
  const partOf = (model: Form, isShared: boolean): Form => {
    const part = withOnly(model, (name) => name === "method" || shared.has(name) === isShared);
    part.properties!.method = withOnly(
      propertiesOf(model).method,
      (name) => sharedInMethod.has(name) === isShared,
    );
    return part;
  };

  const lister = new KeyLister();
  const deck = withOnly({ ...deckModel, required: [] }, (name) => name === "deck");
  const common = [deck, partOf(models[0], true)].flatMap((form) => lister.list(EVERY_MODEL, form));
  const own = models.map((model) => {
    const { const: name, description } = propertiesOf(model).physics;
    const keys = lister.list(String(name), partOf(model, false));
    return {
      section: String(name),
      description,
      keys: keys.filter(({ path }) => !/^(physics|method)$/.test(path)),
    };
  });
  return [{ section: EVERY_MODEL, keys: common }, ...own];
}

export const [SOLVER_FORM] = alternativesOf(propertiesOf(SCHEMA.oneOf![0]).solver);
