import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { parseModel, run } from "../../src/index.js";
import { square } from "../support/models.js";

const PAGES = [
  "README.md",
  ...[
    "model",
    "values",
    "diffusion",
    "adaptivity",
    "elasticity",
    "plasticity",
    "virtual-solids",
    "system",
    "darcy",
    "poroelasticity",
    "field-studies",
    "wells",
    "steps",
    "finite-volumes",
    "multiphase",
    "fracture-networks",
    "fractures",
    "faults",
    "multiphase-mechanics",
  ].map((name) => `docs/${name}.md`),
];

function samples(page, language) {
  const fence = new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs");
  return [...readFileSync(page, "utf8").matchAll(fence)].map(([, text]) => text);
}

describe("the manual", () => {
  const models = PAGES.flatMap((page) => samples(page, "yaml").map((text, index) => [index + 1, page, text]));

  it.each(models)(
    "solves model %i of %s, with a heated square for what it leaves out",
    async (_index, page, text) => {
      const { model } = parseModel(text, page);
      const { summary } = await run(model.physics ? model : square(model));
      expect(summary.converged).toBe(true);
    },
  );

  it("runs the program of the API's page, against the built package", () => {
    const [program] = samples("docs/api.md", "ts");
    const printed = execFileSync(process.execPath, ["--input-type=module", "-e", program], {
      encoding: "utf8",
    });
    const [peak, count] = printed.split(" ").map(Number);
    // The double sine series for −Δu = 1 on the unit square gives 0.07367 at its centre.
    expect(peak).toBeCloseTo(0.07367, 3);
    expect(count).toBe(2 * 33 * 33);
  });
});
