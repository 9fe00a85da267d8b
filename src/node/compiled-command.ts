/**
 * The bundled command as a script with V8's code cache, since compiling it would be most of a small run. The build
 * writes the cache. Another version of Node rejects it, and compiles the source as usual.
 */
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Script } from "node:vm";

export const COMMAND_SOURCE = "command.cjs";
export const COMMAND_CACHE = "command.cache";

/** Starts the command that lies in `folder`, on this process's arguments. */
export function startCommand(folder: string): Script {
  const [filename, cache] = [join(folder, COMMAND_SOURCE), join(folder, COMMAND_CACHE)];
  const script = new Script(
    `(function (require, __filename, __dirname) {${readFileSync(filename, "latin1")}\n})`,
    {
      filename,
      cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
    },
  );
  script.runInThisContext()(createRequire(filename), filename, folder);
  return script;
}
