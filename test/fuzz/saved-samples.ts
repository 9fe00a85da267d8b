/** What runs of the sample models leave behind. */
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { run } from "../../src/model/run.js";
import { OutputFolder } from "../../src/node/outputs.js";
import { Status } from "../../src/runtime/errors.js";
import { smallModel } from "./model-samples.js";

/** Some physics write a checkpoint at every tenth step only. */
const STEPS = 12;

/** Gives undefined for a model that does not solve at its smaller size. */
function onceEach(make) {
  const made = new Map();
  return (sample) => {
    const key = JSON.stringify(sample.model);
    if (!made.has(key))
      made.set(
        key,
        make(sample).catch((error) => {
          if (error.status !== Status.notSolved) throw error;
        }),
      );
    return made.get(key);
  };
}

const checkpointOf = onceEach(async ({ model, files }) => {
  let bytes;
  if (!model.stages) model.time.step *= 3 / STEPS;
  await run(model, { files, threads: 1, checkpointSeconds: 0, onCheckpoint: (own) => (bytes = own) });
  return bytes && { model, files, bytes };
});

/** A model with its files, and the bytes of its last checkpoint. */
export async function savedCheckpoint(dice, isWanted) {
  const sample = await smallModel(dice, (model) => model.time && isWanted(model));
  return (await checkpointOf(sample)) ?? savedCheckpoint(dice, isWanted);
}

const outputOf = onceEach(async ({ model, files }) => {
  const path = mkdtempSync(join(tmpdir(), "porolith-"));
  try {
    const folder = new OutputFolder(path);
    const result = await run(model, { files, threads: 1, onFrame: folder.addFrame });
    folder.finish(result, [], () => result.summary);
    const names = readdirSync(path, { recursive: true }).filter((name) =>
      statSync(join(path, name)).isFile(),
    );
    return Object.fromEntries(names.sort().map((name) => [name, readFileSync(join(path, name))]));
  } finally {
    rmSync(path, { recursive: true });
  }
});

/** The files of an output folder. */
export async function savedOutput(dice, isWanted) {
  return (await outputOf(await smallModel(dice, isWanted))) ?? savedOutput(dice, isWanted);
}
