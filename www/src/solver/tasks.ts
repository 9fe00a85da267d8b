/** All that reads a model or a file. It runs in a worker, which can be ended, so that no input can hold up the page. */
import { Scope } from "../../../src/expression/compile.js";
import { readMesh } from "../../../src/formats/read-mesh.js";
import { withMostCells } from "../../../src/mesh/capacity.js";
import { describeMesh, type MeshSummary } from "../../../src/mesh/describe.js";
import { visibleSection } from "../../../src/mesh/hypercube.js";
import type { Mesh } from "../../../src/mesh/mesh.js";
import { namesDeck, OpenedDeck } from "../../../src/model/deck/open.js";
import { buildMesh, meshSchema } from "../../../src/model/mesh/index.js";
import { type ModelFile, parseModel, type Place } from "../../../src/model/model-file.js";
import type { ResultData } from "../../../src/model/result.js";
import { check, type Checkup, fileReader, run, type RunOptions } from "../../../src/model/run.js";
import { checkModel, type Model } from "../../../src/model/schema.js";
import { PorolithError, type Status } from "../../../src/runtime/errors.js";
import { validate } from "../../../src/runtime/schema.js";
import { readOutput } from "./saved-output.js";

export interface Problem {
  readonly status: Status;
  readonly message: string;
  readonly place?: Place;
}

export interface Inspection {
  title?: string;
  /** `mesh` is left out if the page has said that it holds the one with this key. */
  preview?: { key: string; summary: MeshSummary; mesh?: Mesh };
  checkup?: Checkup;
  problem?: Problem;
}

export interface InspectionRequest {
  readonly text: string;
  /** Changes whenever the files do. */
  readonly filesKey: string;
  readonly shownKey?: string;
}

function problemOf(error: unknown, file?: ModelFile): Problem {
  if (!(error instanceof PorolithError)) throw error;
  const place = error.path ? file?.locate(error.path) : (error as { place?: Place }).place;
  return { status: error.status, message: error.message.replace(/^model(:\d+:\d+)?: /, ""), place };
}

/** Most edits leave the mesh as it was. */
let latest: { key: string; summary: MeshSummary; mesh: Mesh } | undefined;

function meshOf(model: Model, filesKey: string, { files, limits }: RunOptions): NonNullable<typeof latest> {
  const spec = namesDeck(model) ? undefined : validate(meshSchema, model.mesh, ["mesh"]);
  const written = JSON.stringify(spec ?? [model.deck, model.mesh]);
  const parameters = model.parameters ?? {};
  const usesParameters = Object.keys(parameters).some((name) => written.includes(name));
  const key = JSON.stringify([filesKey, written, usesParameters && parameters]);
  if (latest?.key === key) return latest;
  const context = { scope: new Scope(parameters), readFile: fileReader(files) };
  const mesh = spec
    ? withMostCells(limits?.cells, () => buildMesh(spec, context))
    : new OpenedDeck(model, { ...context, limits: limits ?? {} }).mesh;
  return (latest = { key, summary: describeMesh(mesh), mesh });
}

/** Checks a model, and makes its mesh even if the rest is at fault. */
async function inspect(
  { text, filesKey, shownKey }: InspectionRequest,
  options: RunOptions,
): Promise<Inspection> {
  const found: Inspection = {};
  let file: ModelFile | undefined;
  try {
    file = parseModel(text);
    const { model } = file;
    if (typeof model?.title === "string") found.title = model.title;
    try {
      const { key, summary, mesh } = meshOf(model, filesKey, options);
      found.preview = {
        key,
        summary,
        mesh: key === shownKey ? undefined : structuredClone(visibleSection(mesh)),
      };
    } finally {
      // What the schema has to say comes before any failure of the mesh.
      if (!namesDeck(model)) checkModel(model);
    }
    found.checkup = await check(namesDeck(model) ? model : { ...model, mesh: latest!.mesh }, options);
  } catch (error) {
    found.problem = problemOf(error, file);
  }
  return found;
}

async function solve(
  text: string,
  options: RunOptions,
): Promise<{ result: ResultData } | { problem: Problem }> {
  let file: ModelFile | undefined;
  try {
    file = parseModel(text);
    return { result: await run(file.model, options) };
  } catch (error) {
    return { problem: problemOf(error, file) };
  }
}

/** Which of some files is the mesh: the one that reads, and takes in the most of the others. */
async function findMesh(names: string[], { files }: RunOptions): Promise<string> {
  const read = fileReader(files);
  const failures: unknown[] = [];
  let best = { name: "", companions: -1 };
  for (const name of names) {
    const companions = new Set<string>();
    try {
      readMesh(read(name)!, name, (other) => (companions.add(other), read(other)));
      if (companions.size > best.companions) best = { name, companions: companions.size };
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length === names.length) throw failures[0];
  return best.name;
}

export const TASKS = { inspect, solve, findMesh, readOutput };
