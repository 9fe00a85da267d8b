/** The `porolith` command. */
import { Command, CommanderError } from "commander";
import { badInput, PorolithError, Status } from "../runtime/errors.js";
import { COMMANDS } from "./commands/table.js";
import { fileError } from "./files.js";
import { failTogether, requireFitForLauncher } from "./mpi/launch.js";
import { packageVersion } from "./package-files.js";
import "./platform.js";
import { printWarnings } from "./terminal.js";

function fail(error: unknown): void {
  const known = error instanceof PorolithError;
  const status = known ? error.status : Status.bug;
  const message = known
    ? error.message
    : `internal error: ${String(error)}. This is a bug in porolith; set POROLITH_DEBUG=1 for details.`;
  if (process.env.POROLITH_DEBUG) console.error(error);
  failTogether({ status, message }, (failure) => {
    // They often name the cause of a solve that failed.
    if (known) printWarnings(error.summary?.warnings ?? []);
    if (process.argv.includes("--json")) process.stdout.write(`${JSON.stringify({ error: failure })}\n`);
    process.stderr.write(`error: ${failure.message}\n`);
  });
  process.exitCode = status;
}

process.stdout.once("error", (error: NodeJS.ErrnoException) => {
  // The report of this failure may fail in the same way.
  process.stdout.on("error", () => {});
  // A reader that has seen enough, such as `head`, is no failure.
  if (error.code !== "EPIPE") fail(fileError("write", "to the standard output", error));
});
// Progress and warnings that cannot be written are no reason to lose a run.
process.stderr.on("error", () => {});

const program = new Command("porolith")
  .description("A finite and virtual element solver for heat, flow and rock mechanics.")
  .version(packageVersion())
  .exitOverride()
  .configureOutput({ outputError: () => {} });
for (const add of COMMANDS) add(program);
program.hook("preAction", (_, command) => requireFitForLauncher(command.name()));

function misuse({ message }: CommanderError): PorolithError {
  const command = program.commands.find((known) => known.name() === program.args[0]);
  const help = ["porolith", ...(command ? [command.name()] : []), "--help"].join(" ");
  return badInput(`${message.replace(/^error: /, "").replace(/\s+/g, " ")}. See ${help}.`);
}

program.parseAsync().catch((error: unknown) => {
  if (!(error instanceof CommanderError)) fail(error);
  else if (error.code === "commander.help") process.exitCode = error.exitCode && Status.badInput;
  else if (error.exitCode !== 0) fail(misuse(error));
});
