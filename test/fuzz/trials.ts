/** What is done with an input that a reader has accepted. Each of these throws if the outcome is unsound. */
import assert from "node:assert/strict";
import { writeVtu } from "../../src/formats/index.js";
import { describeMesh } from "../../src/mesh/describe.js";
import { cellMeasures } from "../../src/mesh/geometry.js";
import { groupNamed, groupNames } from "../../src/mesh/groups.js";
import { worstCells } from "../../src/mesh/quality.js";
import { meshOfFrame } from "../../src/model/result.js";
import { run } from "../../src/model/run.js";
import { summaryLines } from "../../src/node/summary-text.js";
import { PorolithError } from "../../src/runtime/errors.js";
import { summaryTables } from "../../src/view/report/summary-tables.js";
import { makeSubject } from "../../src/view/state/subject.js";

/** So that a sound model which has grown is refused, and does not pass for a hang. */
export const SMALL = {
  cells: 3000,
  order: 5,
  unknowns: 20_000,
  steps: 40,
  iterations: 20_000,
  samples: 5000,
  bytes: 200e6,
};

/** A run that takes longer is interrupted, which it must notice. */
const RUN_MILLISECONDS = 1500;

export const runOptions = (options) => ({
  threads: 1,
  files: {},
  limits: SMALL,
  signal: AbortSignal.timeout(RUN_MILLISECONDS),
  ...options,
});

export function show(result) {
  summaryTables(result);
  makeSubject(result.mesh, result);
  writeVtu(meshOfFrame(result, result.frames.at(-1)));
}

export async function solve(model, options) {
  const result = await run(model, runOptions(options));
  summaryLines(result);
  show(result);
  for (const [name, { min, max }] of Object.entries(result.summary.fields))
    assert(![min, max].flat().some(Number.isNaN), `a converged run has NaN in ${name}`);
}

export function describe(mesh) {
  describeMesh(mesh);
  worstCells(mesh, 5);
  for (const name of groupNames(mesh)) groupNamed(mesh, name);
  writeVtu(mesh, { groups: true });
  assert(
    cellMeasures(mesh).every((measure) => measure > 0 && measure < Infinity),
    "a cell has no positive and finite measure",
  );
}

/** Models that suit any mesh. */
export const ON_ANY_MESH = [
  ...[{}, { order: 2 }, { type: "vem" }].map((method) => ({
    physics: "diffusion",
    method,
    materials: [{ source: 1 }],
    boundaries: [{ group: "boundary", transfer: 1 }],
  })),
  ...["mixed", "tpfa", "mpfa"].map((type) => ({
    physics: "darcy",
    method: { type },
    materials: [{ permeability: 1, source: 1 }],
    boundaries: [{ group: "boundary", pressure: 0 }],
  })),
  {
    physics: "elasticity",
    materials: [{ young: 1, poisson: 0.3, bodyForce: 1 }],
    boundaries: [{ group: "boundary", displacement: 0 }],
  },
];

/** A reader's refusal must say which file is at fault. */
export function namingFile(files, read) {
  const [name] = Object.keys(files);
  const bytesOf = (other) =>
    Object.hasOwn(files, other) ? new Uint8Array(Buffer.from(files[other])) : undefined;
  try {
    return read(bytesOf(name), name, bytesOf);
  } catch (error) {
    const isNamed = Object.keys(files).some((each) => error.message.startsWith(each));
    assert(isNamed || !(error instanceof PorolithError), `no file is named: ${error.message}`);
    throw error;
  }
}
