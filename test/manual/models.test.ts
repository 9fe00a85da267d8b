/** Every YAML sample of the manual. A whole model is solved, and a part of one is completed and checked. */
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { expect, it } from "vitest";
import { check, parseModel, run } from "../../src/index.js";
import { checkModel } from "../../src/model/schema.js";
import { expectSound } from "../mesh/soundness.js";
import { meshOf } from "../model/mesh-support.js";
import { block, square } from "../support/models.js";
import { looseSamples } from "./pages.js";

/** What stands in for the files that samples name. */
const FILES = {
  "field.grdecl": "examples/field-subsidence/sand.grdecl",
  "CASE.DATA": "examples/anticline-waterflood/ANTICLINE.DATA",
  "TOP.GRDECL": "examples/anticline-waterflood/TOP.GRDECL",
};
const files = (name) => readFileSync(FILES[basename(name)]);

function isValid(model) {
  try {
    return Boolean(checkModel(model));
  } catch {
    return false;
  }
}

const samples = looseSamples("yaml").map(({ place, text }) => [place, parseModel(text, place).model]);

it.each(samples)("%s", async (_, model) => {
  if (model.deck) return expect((await check(model, { files })).unknowns).toBeGreaterThan(0);
  if (model.physics && model.mesh) return expect((await run(model, { files })).summary.converged).toBe(true);
  if (model.mesh && !model.mesh.file) expectSound(meshOf(model.mesh));
  // What a heated square can take is solved with it.
  const [heated, solid] = [square(model), block(model)];
  if (!model.mesh && isValid(heated)) return expect((await run(heated)).summary.converged).toBe(true);
  const porous = ["darcy", "poroelasticity", "stokes"].map((physics) => ({
    physics,
    mesh: solid.mesh,
    ...model,
  }));
  checkModel(porous.find(isValid) ?? solid);
});
