import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { MODEL_PAGE, modelPage } from "../../scripts/reference/model-page.js";
import { modelKeys } from "../../scripts/reference/schema-keys.js";
import { SOLVER_PAGE, solverPage } from "../../scripts/reference/solver-page.js";

it.each([
  [MODEL_PAGE, modelPage],
  [SOLVER_PAGE, solverPage],
])("%s has the schema as it is", async (page, write) => {
  expect(readFileSync(page, "utf8") === (await write()), "run npm run docs").toBe(true);
});

it("every key of a model is described", () => {
  const keys = modelKeys().flatMap((section) => section.keys);
  expect(keys.filter(({ description }) => !description).map(({ path }) => path)).toEqual([]);
});
