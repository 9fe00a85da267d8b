import type { Command } from "commander";
import { check } from "../../model/run.js";
import { formatBytes, formatCount, listNames } from "../../runtime/wording.js";
import { type ModelFlags, withModel, withModelFlags } from "../model-input.js";
import { joinWorld, leaveWorld } from "../mpi/launch.js";
import { describeProblem } from "../summary-text.js";
import { columns, printJson, printLines, printWarnings, watched } from "../terminal.js";

async function checkModelFile(path: string, flags: ModelFlags): Promise<void> {
  joinWorld();
  const found = await watched((watch) =>
    withModel(path, flags, (model, options) => check(model, { ...options, ...watch })),
  );
  if (!leaveWorld()) return;
  printWarnings(found.warnings);
  if (flags.json) return printJson(found);
  const rows = [
    ...describeProblem(found),
    ["groups", listNames(found.mesh.groups)],
    ...(found.steps > 1 ? [["steps", formatCount(found.steps)]] : []),
    ["memory", `about ${formatBytes(found.bytes)}`],
  ];
  printLines([`${path} is valid.`, ...columns(rows)]);
}

export function addCheckCommand(program: Command): void {
  withModelFlags(
    program.command("check").description("validate a model, and report its size and memory without solving"),
  ).action(checkModelFile);
}
