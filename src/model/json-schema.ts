import * as z from "zod";
import { deckSchema } from "./deck/open.js";
import { MODEL_VERSION, modelSchema } from "./schema.js";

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
  return {
    title: `Porolith model, version ${MODEL_VERSION}`,
    ...generated,
    oneOf: [...forms, ...forms.flatMap(withDeck)],
  };
}
