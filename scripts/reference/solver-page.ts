/** The part of docs/solvers.md that is written from the catalogue of methods and preconditioners. */
import { readFileSync } from "node:fs";
import { methods } from "../../src/linalg/tables.js";
import { formatMarkdown } from "../markdown.js";
import { keyTable } from "./model-page.js";
import { code, type Form, KeyLister, partsOf, propertiesOf, SOLVER_FORM } from "./schema-keys.js";

export const SOLVER_PAGE = "docs/solvers.md";
const MARKER = "<!-- npm run docs writes the rest of this page. -->";

function section([name, part]: [string, Form]): string[] {
  const keys = new KeyLister().list(name, part);
  return [`### ${name}`, part.description!, ...(keys.length > 0 ? [keyTable(keys)] : [])];
}

/** The page as it should be: its opening as it stands, then the reference. */
export async function solverPage(): Promise<string> {
  const [opening] = readFileSync(SOLVER_PAGE, "utf8").split(MARKER);
  const { method, preconditioner } = propertiesOf(SOLVER_FORM);
  const stationary = methods.all.filter((part) => part.stationary).map(({ name }) => name);
  const links = stationary.map((name) => `[${code(name)}](#${name})`);
  const parts = [
    opening + MARKER,
    "## Methods",
    `${links.join(", ")} are methods too: the stationary iteration of that preconditioner, with its options.`,
    ...[...partsOf(method)].filter(([name]) => !stationary.includes(name)).flatMap(section),
    "## Preconditioners",
    ...[...partsOf(preconditioner)].flatMap(section),
  ];
  return formatMarkdown(SOLVER_PAGE, parts.join("\n\n"));
}
