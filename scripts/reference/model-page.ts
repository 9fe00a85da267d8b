/** docs/reference.md, which is written from the model's schema. */
import { markdownTable } from "../markdown.js";
import { code, EVERY_MODEL, type Key, modelKeys } from "./schema-keys.js";

export const MODEL_PAGE = "docs/reference.md";

const OPENING = `# Model reference

<!-- npm run docs writes this page from the schema. -->

Every key of a [model file](model.md). A model names its \`physics\`, or a \`deck\`. It takes the keys of
[every model](#every-model) and those of its physics. \`[]\` stands for each entry of a list, and \`NAME\` for a name of yours.`;

const LEGEND = [
  ["value", "A number, a quantity or an expression: see [values](values.md)"],
  ["count", "A whole number, or an expression in the parameters"],
  ["group, groups", "A name of a [group](meshes.md#groups) or its number; for groups, also a list of them"],
  ["components", "Some of `{ x, y, z }`"],
  ["field", "`{ field, scale, power }`: an [array of the mesh](values.md#vectors-tensors-and-fields)"],
  ["a method, a preconditioner", "A name, or `{ type, …options }`, from the [solver reference](solvers.md)"],
  ["typed array", "For the [API](api.md) only"],
];

export function keyTable(keys: readonly Key[]): string {
  const rows = keys.map(({ path, values, byDefault, description }) => [
    code(path),
    values,
    byDefault,
    description,
  ]);
  return markdownTable(["Key", "Values", "Default", "Meaning"], rows);
}

const topOf = ({ path }: Key): string => /^[^.[]*/.exec(path)![0];

/** One table for the keys that hold no others, and one for each that does. */
function tables(keys: readonly Key[], headingOf: (top: string) => string): string[] {
  const tops = new Set(keys.filter((key) => key.path !== topOf(key)).map(topOf));
  const plain = keys.filter((key) => !tops.has(topOf(key)));
  return [
    ...(plain.length > 0 ? [keyTable(plain)] : []),
    ...[...tops].flatMap((top) => [
      `### ${headingOf(top)}`,
      keyTable(keys.filter((key) => topOf(key) === top)),
    ]),
  ];
}

export function modelPage(): string {
  const [common, ...physics] = modelKeys();
  const parts = [
    OPENING,
    `The physics are ${physics.map(({ section }) => `[${code(section)}](#${section})`).join(", ")}.`,
    markdownTable(["Under Values", "Is"], LEGEND),
    `## ${EVERY_MODEL.replace("e", "E")}`,
    ...tables(common.keys, (top) => top),
    ...physics.flatMap(({ section, description, keys }) => [
      `## ${section}`,
      `${description} See [its page](${section}.md).`,
      ...tables(keys, (top) => `${section} ${top}`),
    ]),
  ];
  return `${parts.join("\n\n")}\n`;
}
