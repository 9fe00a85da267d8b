/** The files that a path given to `porolith view` stands for, by the names under which the workbench takes them. */
import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { DECK_NAME } from "../formats/eclipse/deck-file.js";
import { readDeck } from "../formats/eclipse/read-deck.js";
import { readMesh } from "../formats/read-mesh.js";
import { readPvd } from "../formats/vtk/read-pvd.js";
import { parseModel } from "../model/model-file.js";
import { badInput, PorolithError } from "../runtime/errors.js";
import { readFile, readFileIfPresent } from "./files.js";

export type OpenedFiles = Map<string, Uint8Array>;

const MODEL = /\.(ya?ml|json)$/i;
const RESULT_FILES =
  /^(summary\.json|result\.(vtu|pvd)|(fractures|faults)\.vtu|(probes|wells|fluid|reservoir|faults)\.csv|.*\.(SMSPEC|UNSMRY)|line-.*\.csv)$/;
/** A longer series is thinned evenly. */
const MOST_SERIES_BYTES = 256e6;
const MOST_FRAMES = 256;

/** What is wrong with a model or a mesh is for the workbench to show, where it can be put right. */
function despiteBadInput(action: () => void): void {
  try {
    action();
  } catch (error) {
    if (!(error instanceof PorolithError)) throw error;
  }
}

/** Adds a mesh or a deck, and whatever its reader asks for. */
function addMesh(files: OpenedFiles, folder: string, name: string): void {
  const read = (wanted: string): Uint8Array | undefined => {
    const bytes = readFileIfPresent(resolve(folder, wanted.replaceAll("\\", "/")));
    if (bytes) files.set(wanted, bytes);
    return bytes;
  };
  despiteBadInput(() => {
    const bytes = read(name);
    if (bytes && DECK_NAME.test(name)) despiteBadInput(() => readDeck(bytes, name, read));
    if (bytes) readMesh(bytes, name, read);
  });
}

/** The value of every key named `file` or `deck`. */
function namedFiles(model: unknown): string[] {
  const names: string[] = [];
  const values = new Set([model]);
  for (const value of values) {
    if (typeof value !== "object" || value === null) continue;
    if ("file" in value && typeof value.file === "string") names.push(value.file);
    if ("deck" in value && typeof value.deck === "string") names.push(value.deck);
    for (const inner of Object.values(value)) values.add(inner);
  }
  return names;
}

function resultFiles(folder: string): OpenedFiles {
  const files: OpenedFiles = new Map();
  const root = realpathSync(folder) + sep;
  const add = (name: string): void => {
    const path = resolve(folder, name);
    if (existsSync(path) && realpathSync(path).startsWith(root)) files.set(name, readFile(path));
  };
  for (const name of readdirSync(folder)) if (RESULT_FILES.test(name)) add(name);
  const pieces = join(folder, "result.pvtu");
  if (!files.has("result.vtu") && existsSync(pieces)) {
    throw badInput(
      `${folder} was written by several ranks. For its fields, run porolith view ${pieces}; its tables are in report.html.`,
    );
  }
  if (!files.has("summary.json") || !files.has("result.vtu")) {
    throw badInput(
      `${folder} has no summary.json and result.vtu. Give a model, a mesh, or a folder that porolith run wrote.`,
    );
  }
  const steps = files.has("result.pvd") ? readPvd(files.get("result.pvd")!, join(folder, "result.pvd")) : [];
  const room = Math.min(MOST_FRAMES, MOST_SERIES_BYTES / files.get("result.vtu")!.length);
  const stride = Math.ceil(steps.length / room);
  for (let step = 0; step < steps.length - 1; step += stride) add(steps[step].file);
  return files;
}

export function openedFiles(path: string): OpenedFiles {
  if (existsSync(path) && statSync(path).isDirectory()) return resultFiles(path);
  const [folder, name] = [dirname(path), basename(path)];
  const bytes = readFile(path);
  const isOfRun =
    /^(summary\.json|result\.(vtu|pvd))$/.test(name) && existsSync(join(folder, "summary.json"));
  if (isOfRun) return resultFiles(folder);

  const files: OpenedFiles = new Map([[name, bytes]]);
  if (!MODEL.test(name)) addMesh(files, folder, name);
  else
    despiteBadInput(() =>
      namedFiles(parseModel(bytes).model).forEach((file) => addMesh(files, folder, file)),
    );
  return files;
}
