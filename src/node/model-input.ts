/** A model as the command line gives it: a file, changed by `--set`. */
import { basename, dirname, resolve } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { parse } from "yaml";
import { DECK_NAME, deckModelText } from "../formats/eclipse/deck-file.js";
import { type ModelFile, parseModel } from "../model/model-file.js";
import type { RunOptions } from "../model/run.js";
import type { Model } from "../model/schema.js";
import { LARGEST_MODEL_BYTES } from "../model/yaml-limits.js";
import { badInput, formatPath, type KeyPath, PorolithError } from "../runtime/errors.js";
import { readFile, readFileIfPresent } from "./files.js";

export interface ModelFlags {
  json?: boolean;
  threads?: number;
  set?: string[];
}

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("It must be a whole number");
  return Number(text);
}

export function withModelFlags(command: Command): Command {
  return command
    .argument("<model>", "a YAML or JSON model file, or an Eclipse-format .DATA deck")
    .option("--json", "print one JSON value and nothing else")
    .option("--threads <n>", "the number of threads; the result does not depend on it", wholeNumber)
    .option(
      "--set <key.path=value>",
      "change a value of the model; may be repeated",
      (one: string, earlier: string[] = []) => [...earlier, one],
    );
}

/** Applies `materials.0.young=5 GPa` or `materials[0].young=5 GPa`, and returns the key's path. */
function applySetting(model: unknown, setting: string): KeyPath {
  const [, key, text] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
  const refuse = (reason: string): PorolithError => badInput(`--set ${setting}: ${reason}`);
  const steps =
    key
      ?.trim()
      .split(/[.[\]]+/)
      .filter(Boolean) ?? [];
  if (steps.length === 0 || steps.includes("__proto__")) throw refuse("write it as key.path=value.");
  const { parameters } = (model ?? {}) as Model;
  if (steps.length === 1 && Object.hasOwn(parameters ?? {}, steps[0]) && !Object.hasOwn(model!, steps[0]))
    throw refuse(`${steps[0]} is a parameter, so write --set parameters.${steps[0]}=…`);
  let value: unknown;
  try {
    value = /^\s*[^[{"'\s].*\?/.test(text) ? text : parse(text, { logLevel: "error" });
  } catch {
    throw refuse("the value is not valid YAML. Put it in quotes.");
  }

  const path: (string | number)[] = [];
  let holder = model as Record<string, unknown>;
  steps.forEach((step, depth) => {
    if (typeof holder !== "object" || holder === null)
      throw refuse(`${formatPath(path) || "the model"} has no keys.`);
    if (Array.isArray(holder) && !(/^\d+$/.test(step) && Number(step) <= holder.length)) {
      throw refuse(`${formatPath(path)} is a list, so its next key is a number from 0 to ${holder.length}.`);
    }
    path.push(Array.isArray(holder) ? Number(step) : step);
    if (depth === steps.length - 1) holder[step] = value;
    else if (!Object.hasOwn(holder, step)) holder[step] = /^\d+$/.test(steps[depth + 1]) ? [] : {};
    holder = holder[step] as Record<string, unknown>;
  });
  return path;
}

/** Its errors name their own file and line. */
function deckAsModel(path: string): ModelFile {
  readFile(path);
  return { ...parseModel(deckModelText(basename(path)), path), explain: (error) => error };
}

/** Calls `action` with the model, and adds to any failure where the key at fault was written. */
export async function withModel<T>(
  path: string,
  flags: ModelFlags,
  action: (model: Model, options: RunOptions, file: ModelFile) => Promise<T>,
): Promise<T> {
  const file = DECK_NAME.test(path)
    ? deckAsModel(path)
    : parseModel(readFile(path, LARGEST_MODEL_BYTES), path);
  const changed = (flags.set ?? []).map((setting) => ({ setting, path: applySetting(file.model, setting) }));
  // A model written on Windows may name its mesh with backslashes.
  const files = (name: string): Uint8Array | undefined =>
    readFileIfPresent(resolve(dirname(path), name.replaceAll("\\", "/")));
  try {
    return await action(file.model, { files, threads: flags.threads }, file);
  } catch (error) {
    if (!(error instanceof PorolithError)) throw error;
    const cause = changed.findLast((change) =>
      change.path.every((step, depth) => error.path?.[depth] === step),
    );
    throw cause
      ? new PorolithError(error.status, `--set ${cause.setting}: ${error.message}`, error.path)
      : file.explain(error);
  }
}
