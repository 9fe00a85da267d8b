/**
 * Files that the first release wrote. Every later one must open them, so they are never written again: a new
 * version of a format gets a folder of its own. The browser's tests open the workbench's saved work.
 */
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { parseModel, run } from "../../src/index.js";
import { CheckpointFiles } from "../../src/node/checkpoint-files.js";
import { ResultStore } from "../../src/node/result-store.js";
import { readOutput } from "../../www/src/solver/saved-output.js";
import { readLink } from "../../www/src/work/link.js";
import { failureOf } from "../support/assertions.js";
import { scratchFolder } from "../support/cli.js";

const FOLDER = "test/fixtures/version-1";
const read = (name) => readFileSync(`${FOLDER}/${name}`);
const modelOf = (name) => parseModel(read(`models/${name}`), name).model;

/** `details` are for reading, and change with the solvers. */
function pathsOf(value, path = "") {
  if (typeof value !== "object" || Array.isArray(value) || path.endsWith(".details"))
    return [`${path}: ${Array.isArray(value) ? "list" : typeof value}`];
  return Object.entries(value).flatMap(([key, inner]) => pathsOf(inner, `${path}.${key}`));
}

const extremesOf = ({ min, max }) => [min, max].flat();

it.each(readdirSync(`${FOLDER}/models`))(
  "%s keeps its meaning, and the keys of its summary",
  async (name) => {
    const saved = JSON.parse(String(read(`summaries/${name.replace(".yaml", ".json")}`)));
    const summary = JSON.parse(JSON.stringify((await run(modelOf(name))).summary));
    const paths = new Set(pathsOf(summary));
    expect(pathsOf(saved).filter((path) => !paths.has(path))).toEqual([]);
    for (const [field, was] of Object.entries(saved.fields)) {
      const [before, now] = [extremesOf(was), extremesOf(summary.fields[field])];
      const change = Math.max(...before.map((value, i) => Math.abs(now[i] - value)));
      expect(change, field).toBeLessThanOrEqual(0.01 * Math.max(...before.map(Math.abs)));
    }
  },
);

it("the workbench opens an output folder", async () => {
  const names = readdirSync(`${FOLDER}/output`);
  const files = Object.fromEntries(names.map((name) => [name, read(`output/${name}`)]));
  const { summary, frames, probes } = await readOutput(names, { files });
  expect(Math.max(...frames.at(-1).values.u)).toBe(summary.fields.u.max);
  expect(probes.rows.at(-1)[1]).toBe(summary.probes.middle.u);
});

it("a shared link gives its model", () => {
  expect(readLink(String(read("link.txt")).trim())).toEqual({
    name: "diffusion.yaml",
    text: String(read("models/diffusion.yaml")),
    example: "quenched-bar",
  });
});

it("a run removes the files that an output folder's record names, and no others", () => {
  const earlier = { "probes.csv": "", "result.vtu": "", "notes.txt": "" };
  const folder = scratchFolder({ ...earlier, ".porolith-files.json": read("output-record.json") });
  new ResultStore(folder, () => {}).replace([["summary.json", "{}"]], []);
  expect(readdirSync(folder).sort()).toEqual([".porolith-files.json", "notes.txt", "summary.json"]);
});

const checkpointOfRank = (note) => {
  const files = { "porolith.checkpoint.0-rank1": "earlier", "porolith.checkpoint.1-rank1": "later" };
  const folder = scratchFolder({ ...files, "porolith.checkpoint.ranks": note });
  return new CheckpointFiles(folder, { rank: 1, ranks: 2 }).read();
};

it("a rank finds the checkpoint that the note names", () => {
  expect(Buffer.from(checkpointOfRank(read("checkpoint-note.json"))).toString()).toBe("later");
});

describe("a later version is refused of", () => {
  const LATER = JSON.stringify({ version: 2, otherwise: [] });
  const refusal = { status: 2, message: expect.stringMatching(/newer porolith|Update porolith/) };

  it("a summary", async () => {
    const files = { "summary.json": LATER, "result.vtu": read("output/result.vtu") };
    await expect(readOutput(Object.keys(files), { files })).rejects.toMatchObject(refusal);
  });

  it.each([".porolith-files.json", ".porolith-files.77.json"])("%s, which stays", async (name) => {
    const folder = scratchFolder({ [name]: LATER });
    expect(await failureOf(() => new ResultStore(folder, () => {}).recover(() => {}))).toMatchObject(refusal);
    expect(readdirSync(folder)).toEqual([name]);
  });

  it("the note of several ranks' checkpoints", async () => {
    expect(await failureOf(() => checkpointOfRank(LATER))).toMatchObject(refusal);
  });
});
