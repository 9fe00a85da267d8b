/** api-report.txt: all that users may rely on, with one fact on a line. */
import { readFileSync } from "node:fs";
import { Command } from "commander";
import { CHECKPOINT_VERSION } from "../../src/formats/checkpoint.js";
import { MODEL_VERSION } from "../../src/model/common-keys.js";
import { SUMMARY_VERSION } from "../../src/model/summary.js";
import { COMMANDS } from "../../src/node/commands/table.js";
import { LINK_VERSION } from "../../www/src/work/link.js";
import { publicTypes } from "./public-types.js";
import { type Key, KeyLister, modelKeys, partsOf, propertiesOf, SOLVER_FORM } from "./schema-keys.js";

export const API_REPORT = "api-report.txt";

const OPENING = `# The public interface of Porolith. npm run api rewrites this file, and a test holds the code to it.
# A release may add lines. It may change one only to allow more, and may remove none.`;

type Target = string | Record<string, string>;

function packageLines(): Record<string, string[]> {
  const { name, bin, engines, exports: targets } = JSON.parse(readFileSync("package.json", "utf8"));
  const entries = Object.entries<Target>(targets).map(([path, target]) => ({
    entry: name + path.slice(1),
    conditions: typeof target === "string" ? { default: target } : target,
  }));
  const typed = entries.filter(({ conditions }) => conditions.types);
  const { exports, types } = publicTypes(new Map(typed.map((one) => [one.entry, one.conditions.types])));
  return {
    Package: [
      `node ${engines.node}`,
      ...Object.keys(bin).map((command) => `bin ${command}`),
      ...entries.flatMap(({ entry, conditions }) =>
        Object.keys(conditions).map((when) => `${entry} (${when})`),
      ),
    ],
    Exports: exports,
    "Declarations, the summary's among them": types,
  };
}

function commandLines(): string[] {
  const program = new Command("porolith");
  for (const add of COMMANDS) add(program);
  return program.commands.flatMap((command) => {
    const words = command.registeredArguments.map((word) =>
      word.required ? `<${word.name()}>` : `[${word.name()}]`,
    );
    const start = `porolith ${command.name()}`;
    return [[start, ...words].join(" "), ...command.options.map(({ flags }) => `${start} ${flags}`)];
  });
}

function keyLines(owner: string, keys: readonly Key[]): string[] {
  return keys.map(({ path, values, byDefault }) =>
    `${owner}: ${path}: ${values}${byDefault && ` (${byDefault})`}`.replaceAll("`", ""),
  );
}

function solverLines(): string[] {
  return ["method", "preconditioner"].flatMap((role) =>
    [...partsOf(propertiesOf(SOLVER_FORM)[role])].flatMap(([name, part]) => [
      `${role} ${name}`,
      ...keyLines(`${role} ${name}`, new KeyLister().list(name, part)),
    ]),
  );
}

export function apiReport(): string {
  const versions = { model: MODEL_VERSION, summary: SUMMARY_VERSION, checkpoint: CHECKPOINT_VERSION };
  const sections = {
    ...packageLines(),
    Commands: commandLines(),
    "Keys of a model": modelKeys().flatMap(({ section, keys }) => keyLines(section, keys)),
    "Parts of a solver": solverLines(),
    "Versions that are written": Object.entries({ ...versions, link: LINK_VERSION }).map((pair) =>
      pair.join(" "),
    ),
  };
  const parts = Object.entries(sections).map(([title, lines]) => [`## ${title}`, ...lines].join("\n"));
  return `${[OPENING, ...parts].join("\n\n")}\n`;
}

/** The lines of one report that another lacks. */
export function linesLost(before: string, after: string): string[] {
  const kept = new Set(after.split("\n"));
  return before.split("\n").filter((line) => !kept.has(line));
}
