/** The examples and the models of the manual, made small. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Scope } from "../../src/expression/compile.js";
import { parseModel } from "../../src/model/model-file.js";
import { check } from "../../src/model/run.js";
import { listExamples } from "../../src/node/examples.js";
import { smallDeck } from "../support/decks.js";
import { placesIn, withNumber } from "./trees.js";

const LARGEST_FILE = 20_000;
const STEPS = 3;

function fromExamples() {
  return listExamples().flatMap(({ folder, modelFile, files }) => {
    const read = (name) => readFileSync(join(folder, name));
    const data = files.filter((name) => !/\.(yaml|py|geo)$/.test(name)).map((name) => [name, read(name)]);
    if (data.some(([, bytes]) => bytes.length > LARGEST_FILE)) return [];
    return [{ text: String(read(modelFile)), files: Object.fromEntries(data) }];
  });
}

function fromManual() {
  const pages = readdirSync("docs").filter((name) => name.endsWith(".md"));
  return pages.sort().flatMap((page) => {
    const blocks = readFileSync(join("docs", page), "utf8").matchAll(/```yaml\n(.*?)```/gs);
    return [...blocks].map(([, text]) => {
      const deck = /^deck: (\S+)/m.exec(text)?.[1];
      return { text, files: deck ? { [deck]: smallDeck({ schedule: "TSTEP\n 2*10 /" }) } : {} };
    });
  });
}

let written;

/** Each with its `text`, its `model` and its `files`. Some of the manual's are only a few keys. */
export function writtenModels() {
  return (written ??= [...fromExamples(), ...fromManual()].map((sample) => {
    const { title, description, version, ...model } = parseModel(sample.text).model;
    return { ...sample, model };
  }));
}

/** With cells that are `factor` times as wide, and few steps. */
function coarsened(original, factor) {
  const model = structuredClone(original);
  const fewer = (count, by) => Math.max(Math.min(count, 2), Math.ceil(count / by));
  for (const { holder, key, path } of placesIn(model.mesh ?? {})) {
    const value = holder[key];
    if (key === "size") holder[key] = withNumber(value, (size) => factor * size);
    if (typeof value !== "number") continue;
    if (key === "cells" && path[0] === "voronoi") holder[key] = Math.max(12, fewer(value, factor * factor));
    else if (["cells", "count", "lloyd"].includes(key) || (Array.isArray(holder) && path.at(-2) === "cells"))
      holder[key] = fewer(value, factor);
  }
  if (model.time?.end && !model.stages) {
    const { end, theta, adaptive } = model.time;
    const step = new Scope(model.parameters ?? {}).number(end, ["s"]) / STEPS;
    model.time = { end, step, ...(theta && { theta }), ...(adaptive && { adaptive }) };
  }
  if (model.adapt) model.adapt.maxCycles = STEPS;
  return model;
}

/** The coarsest that is still valid: on too few cells a group is empty, or a well has none. */
async function shrink({ model, files }) {
  for (const factor of [8, 5, 4, 3, 2]) {
    const small = coarsened(model, factor);
    if (await check(small, { files, threads: 1 }).catch(() => false)) return small;
  }
  return coarsened(model, 1);
}

const isWhole = ({ model, files }) =>
  model.deck || (model.physics && model.mesh && (!model.mesh.file || model.mesh.file in files));

/** A copy of one of the whole models. */
export async function smallModel(dice, isWanted = () => true) {
  const sample = dice.pick(writtenModels().filter((each) => isWhole(each) && isWanted(each.model)));
  sample.small ??= await shrink(sample);
  return { model: structuredClone(sample.small), files: sample.files };
}
