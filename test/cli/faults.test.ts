import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { readMesh } from "../../src/formats/read-mesh.js";
import { readPvd } from "../../src/formats/vtk/read-pvd.js";
import { readOutput } from "../../www/src/solver/saved-output.js";
import { porolith, scratchFolder } from "../support/cli.js";
import { crackedPlane } from "../support/faults.js";

it("writes the faults at every time, and the workbench reads the last back", async () => {
  const model = {
    physics: "elasticity",
    mesh: crackedPlane(4, 4),
    materials: [{ young: 100, poisson: 0.25 }],
    initial: { stress: [-10, -10, -10, 4, 0, 0] },
    faults: [{ group: "crack", friction: "0.6 - 0.3*t" }],
    boundaries: [{ group: "boundary", displacement: [0, 0] }],
    time: { end: 1, step: 0.5 },
  };
  const folder = scratchFolder({ "crack.json": JSON.stringify(model) });
  const { status, stdout } = porolith(folder, "run", "crack.json");
  expect([status, stdout]).toEqual([0, expect.stringMatching(/first slip at +0\.6667/)]);

  const read = (name) => readFileSync(join(folder, "crack.out", name));
  const slips = readPvd(read("faults.pvd"), "faults.pvd").map(
    ({ file }) => readMesh(read(file), file).pointData.get("slip").values,
  );
  const { max } = JSON.parse(String(read("summary.json"))).faults.crack.slip;
  expect(slips.map((values) => Math.max(...values))).toEqual([0, 0, expect.closeTo(max, 12)]);
  expect(String(read("faults.csv"))).toMatch(/^time,crack\.distanceToFailure,crack\.slip,/);

  const names = readdirSync(join(folder, "crack.out")).filter((name) =>
    /^(summary\.json|\w+\.vtu)$/.test(name),
  );
  const result = await readOutput(names, {
    files: Object.fromEntries(names.map((name) => [name, read(name)])),
  });
  expect(result.frames.at(-1).onFaults.slip).toEqual(slips.at(-1));
});
