/** Tells whether dist/ was built from the sources as they are now, so that tests need not build it again. */
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const STAMP = "build/dist.sha256";
const INPUTS = ["src", "www", "examples", "scripts", "package.json", "tsconfig.json", "tsconfig.types.json"];
/** What npm has installed. */
const INSTALLED = "node_modules/.package-lock.json";
/** Builds and runs write these among the inputs. */
const WRITTEN = /^(node_modules|dist|page-script\.js|.*\.out)$/;

function filesIn(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => !WRITTEN.test(name));
  return names.sort().flatMap((name) => filesIn(join(path, name)));
}

/** False if there is nothing to do. Otherwise the build is recorded as done when this process ends well. */
export function beginBuild(): boolean {
  const hash = createHash("sha256").update(`${process.version} ${process.argv.slice(2)}`);
  for (const file of [...INPUTS, INSTALLED].filter(existsSync).flatMap(filesIn))
    hash.update(file).update(readFileSync(file));
  const stamp = hash.digest("hex");
  if (existsSync("dist") && existsSync(STAMP) && readFileSync(STAMP, "utf8") === stamp) return false;
  rmSync(STAMP, { force: true });
  process.on("exit", (status) => status === 0 && writeFileSync(STAMP, stamp));
  return true;
}
