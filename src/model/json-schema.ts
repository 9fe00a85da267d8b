import * as z from "zod";
import { MODEL_VERSION } from "./common-keys.js";
import { deckSchema } from "./deck/open.js";
import { modelSchema } from "./schema.js";

const isEmpty = (schema: object): boolean => Object.keys(schema).length === 0;

type Form = z.core.JSONSchema.JSONSchema;

/** The form of a multiphase model that names a deck, which then gives what that would need. */
function withDeck(form: Form): Form[] {
  const properties = form.properties as Record<string, Form>;
  if (properties.physics.const !== "multiphase") return [];
  const deck = { type: "string" as const, description: deckSchema.description };
  return [
    {
      ...form,
      properties: { deck, ...properties, time: { ...properties.time, required: [] } },
      required: ["deck"],
    },
  ];
}

/** Several physics take these, and their schemas are most of the whole. */
const WRITTEN_ONCE = ["mesh", "solver", "coupling"];

/** Moves the schemas of those keys into `definitions`, and leaves their descriptions and defaults in place. */
function withoutRepeats(schema: Form): Form {
  const names = new Map<string, string>();
  const definitions: Record<string, unknown> = {};
  const refer = ([key, form]: [string, Form]): [string, Form] => {
    if (!WRITTEN_ONCE.includes(key)) return [key, form];
    const { description, default: fallback, ...rest } = form;
    const text = JSON.stringify(rest);
    if (!names.has(text)) names.set(text, `${key}${names.size}`);
    definitions[names.get(text)!] = rest;
    return [key, { description, default: fallback, allOf: [{ $ref: `#/definitions/${names.get(text)}` }] }];
  };
  // Parsing visits the innermost keys first.
  const shortened = JSON.parse(JSON.stringify(schema), (key, value) =>
    key === "properties" ? Object.fromEntries(Object.entries<Form>(value).map(refer)) : value,
  );
  return { ...shortened, definitions: { ...shortened.definitions, ...definitions } };
}

/** The JSON Schema of model files, for editors. */
export function modelJsonSchema(): Record<string, unknown> {
  const generated = z.toJSONSchema(modelSchema(), {
    io: "input",
    target: "draft-7",
    unrepresentable: "any",
    // Functions and typed arrays come out as empty alternatives, which would allow anything.
    override: ({ jsonSchema }) =>
      void (jsonSchema.anyOf &&= jsonSchema.anyOf.filter((option) => !isEmpty(option))),
  });
  const forms = generated.oneOf!;
  return withoutRepeats({
    title: `Porolith model, version ${MODEL_VERSION}`,
    ...generated,
    oneOf: [...forms, ...forms.flatMap(withDeck)],
  });
}
