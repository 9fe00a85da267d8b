/** `virtual:catalogue`: the examples and the model schema, gathered when the site is built. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Plugin } from "vite";
import { modelJsonSchema } from "../src/model/json-schema.js";
import { parseModel } from "../src/model/model-file.js";
import { type Example, listExamples } from "../src/node/examples.js";

const NAME = "virtual:catalogue";
const RESOLVED = `\0${NAME}`;
/** These tell how an example's mesh was made. Its model does not read them. */
const SOURCES = /\.(geo|md|py|ts)$/;

function catalogueSource(): string {
  const imports: string[] = [];
  const entryOf = ({ name, title, folder, modelFile, files }: Example): string => {
    const text = readFileSync(join(folder, modelFile), "utf8");
    // Only a model that names a deck may leave its physics out.
    const { description = "", physics = "multiphase" } = parseModel(text).model;
    const needed = files.filter((file) => file !== modelFile && !SOURCES.test(file));
    const urls = needed.map((file) => {
      const variable = `url${imports.length}`;
      imports.push(`import ${variable} from ${JSON.stringify(`${join(folder, file)}?url&no-inline`)};`);
      return `[${JSON.stringify(file)}, ${variable}]`;
    });
    return `{ ...${JSON.stringify({ name, title, description, physics, text })}, urls: [${urls.join()}] }`;
  };
  const entries = listExamples().map(entryOf);
  return `${imports.join("\n")}
export const EXAMPLES = [${entries.join()}];
export const SCHEMA = JSON.parse(${JSON.stringify(JSON.stringify(modelJsonSchema()))});`;
}

export const catalogue: Plugin = {
  name: "catalogue",
  resolveId: (id) => (id === NAME ? RESOLVED : undefined),
  load: (id) => (id === RESOLVED ? catalogueSource() : undefined),
};
