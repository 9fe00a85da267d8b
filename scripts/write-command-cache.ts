/** Runs the built command on a small model, and saves all that V8 has compiled by the end as its code cache. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { COMMAND_CACHE, startCommand } from "../src/node/compiled-command.js";

const MODEL = `physics: elasticity
mesh: { box: { min: [0, 0], max: [2, 1], cells: [4, 2] } }
materials: [{ young: 1 GPa, poisson: 0.25 }]
boundaries:
  - { group: xmin, displacement: [0, 0] }
  - { group: ymax, normalTraction: -x }
output: { probes: { tip: [2, 1] } }
`;

const folder = resolve("dist/node");
const scratch = mkdtempSync(join(tmpdir(), "porolith-build-"));
const model = join(scratch, "model.yaml");
writeFileSync(model, MODEL);
process.argv.splice(2, Infinity, "run", model);
const script = startCommand(folder);
process.on("exit", () => {
  writeFileSync(join(folder, COMMAND_CACHE), script.createCachedData());
  rmSync(scratch, { recursive: true });
});
