import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { run } from "../../src/index.js";
import { readOutput } from "../../www/src/solver/saved-output.js";
import { porolith, scratchFolder } from "../support/cli.js";

const depleted = (young, pressureChange) => ({
  physics: "elasticity",
  mesh: {
    box: { min: [-100, -100, -110], max: [100, 100, -100], cells: [2, 2, 1] },
    burden: { over: { layers: 1 }, under: { thickness: 400, layers: 1 }, side: { width: 400, layers: 1 } },
  },
  method: { order: 2 },
  materials: [
    { young, poisson: 0.25 },
    { group: "reservoir", pressureChange },
  ],
  boundaries: [{ group: "bottom", displacement: [0, 0, 0] }],
});

it("an output folder opens with the units and the reservoir that its run had", async () => {
  const model = depleted("5 GPa", "-1 MPa");
  const folder = scratchFolder({ "sand.json": JSON.stringify(model) });
  expect(porolith(folder, "run", "sand.json")).toMatchObject({ status: 0 });
  const names = readdirSync(join(folder, "sand.out"));
  const files = Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, "sand.out", name))]));
  const [saved, solved] = [await readOutput(names, { files }), await run(model)];

  expect(saved.summary.units).toEqual({
    displacement: "m",
    stress: "Pa",
    effectiveStress: "Pa",
    vonMises: "Pa",
  });
  expect(saved.fields).toEqual(solved.fields);
  for (const name of ["reservoir", "burden"])
    expect(saved.mesh.groups.get(name).cells).toEqual(solved.mesh.groups.get(name).cells.toSorted());
  expect(saved.mesh.groups.get("reservoir").cells).toHaveLength(4);
});

it("view tells how to open what several ranks wrote", () => {
  const folder = scratchFolder({ "summary.json": "{}", "result.pvtu": "" });
  expect(porolith(folder, "view", ".")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("run porolith view result.pvtu"),
  });
});

it("a summary claims no units for bare numbers", async () => {
  expect((await run(depleted(5000, -1))).summary).not.toHaveProperty("units");
});
