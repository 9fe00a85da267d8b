import { parse } from "node:path";
import type { Command } from "commander";
import type { ResultData } from "../../model/result.js";
import { run } from "../../model/run.js";
import type { Summary } from "../../model/summary.js";
import { meet } from "../../runtime/communicator.js";
import { badInput, PorolithError } from "../../runtime/errors.js";
import { type ModelFlags, wholeNumber, withModel, withModelFlags } from "../model-input.js";
import { describeRanks, joinWorld, leaveWorld } from "../mpi/launch.js";
import { type OutputFlags, OutputFolder, outputFolderOf, withOutputFlags } from "../outputs.js";
import { summaryLines } from "../summary-text.js";
import { printJson, printLines, printWarnings, watched } from "../terminal.js";

/** Adds the time since `since` to the summary's output stage. */
function countWriting({ seconds }: Summary, since: number): void {
  const spent = (performance.now() - since) / 1000;
  for (const key of ["output", "total"] as const) seconds[key] = Number((seconds[key] + spent).toFixed(4));
}

interface RunFlags extends ModelFlags, OutputFlags {
  resume?: boolean;
  checkpointSeconds?: number;
}

async function runModel(path: string, flags: RunFlags): Promise<void> {
  const world = joinWorld();
  const destination = outputFolderOf(path, flags);
  const folder =
    destination === undefined ? undefined : new OutputFolder(destination, parse(path).name, world);
  if (flags.resume && !folder)
    throw badInput("--resume reads the output folder, so it cannot go with --no-output.");
  const warn = (warning: string): unknown => world?.rank || printWarnings([warning]);
  folder?.recover(warn);
  const saving = {
    resume: flags.resume ? folder?.resume(warn) : undefined,
    onFrame: folder?.addFrame,
    onCheckpoint: folder?.checkpoint.write,
    checkpointSeconds: flags.checkpointSeconds,
  };
  const result = await watched((watch) =>
    withModel(path, flags, async (model, options, file) => {
      const write = async (solved: ResultData): Promise<void> => {
        Object.assign(solved.summary, describeRanks());
        if (!folder) return;
        if (world?.rank) return folder.finish(solved, [], () => undefined);
        const since = performance.now();
        // Loaded only now, since it holds the whole viewer.
        const { reportInPieces } = await import("../../view/report.js");
        const report = reportInPieces(solved, {
          title: model.title ?? parse(path).name,
          modelText: file.text,
          overrides: flags.set,
        });
        folder.finish(solved, [["report.html", report]], () => {
          countWriting(solved.summary, since);
          return solved.summary;
        });
      };
      const solved = await run(model, { ...options, ...watch, ...saving }).catch(async (error: unknown) => {
        if (folder && error instanceof PorolithError && error.result) {
          await write(error.result);
          if (world) meet(world);
          error.message += ` The last converged results are in ${folder.path}.`;
        }
        throw error;
      });
      await write(solved);
      return solved;
    }),
  );
  if (!leaveWorld()) return;
  printWarnings(result.summary.warnings);
  if (flags.json) printJson(result.summary);
  else printLines([...summaryLines(result), ...(folder ? ["", `written to ${folder.path}`] : [])]);
}

export function addRunCommand(program: Command): void {
  withOutputFlags(withModelFlags(program.command("run").description("solve a model")))
    .option("--resume", "go on from the checkpoint in the output folder")
    .option("--checkpoint-seconds <n>", "the least time between two checkpoints", wholeNumber)
    .action(runModel);
}
