/**
 * Compiles assembly/ into both Wasm builds and writes src/runtime/generated/: the embedded binary, the
 * kernels' TypeScript signatures and the pool worker's source. Does nothing when no input has changed.
 * With `--names`, function names are kept for a profiler. With POROLITH_QUICK set, the compiler optimises less:
 * it takes a quarter of the time, and the kernels give the same bits more slowly.
 */
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

const GENERATED = "src/runtime/generated";
const STAMP = `${GENERATED}/inputs.sha256`;
const WORKER = "src/runtime/pool-worker.ts";
const THREADS_BUILD = "build/kernels.threads.wasm";
const SIMD_BUILD = "build/kernels.simd.wasm";
/** Binaries by the hash of their sources, since a compilation takes many seconds. */
const CACHE = "node_modules/.cache/porolith";
const HEADER = "// Written by scripts/build-kernels.ts.\n";

/** A memory import's limits: flags, 2 initial pages, 65536 at most. Flag 2 marks it as shared. */
const SHARED_LIMITS = Buffer.from([...Buffer.from("memory"), 0x02, 0x03, 0x02, 0x80, 0x80, 0x04]);
const FLAGS_IN_LIMITS = "memory".length + 1;
const UNSHARED_FLAGS = 0x01;

const require = createRequire(import.meta.url);
const compilerVersion: string = require("assemblyscript/package.json").version;
const compilerFlags = [
  ...(process.argv.includes("--names") ? ["--debug"] : []),
  ...(process.env.POROLITH_QUICK ? ["--optimizeLevel", "1"] : []),
];
const sources = readdirSync("assembly", { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".ts"))
  .map((name) => join("assembly", name))
  .sort();

const solverSources = sources.filter((file) => /^assembly.(linalg|runtime|solvers)/.test(file));

function hashOf(files: readonly string[]): string {
  const hash = createHash("sha256").update(`${compilerFlags} ${compilerVersion}`);
  for (const file of [...files, "asconfig.json"]) hash.update(readFileSync(file));
  return hash.digest("hex");
}

interface Binary {
  readonly simd: Buffer<ArrayBuffer>;
  /** Where the flag is that tells the two builds apart. */
  readonly flagsOffset: number;
}

/**
 * The two builds hold the same instructions, which is what makes their results equal. They differ in the flag that
 * declares the memory shared, so one compilation and one embedded copy serve both.
 */
async function compile(entry: string, inputs: readonly string[], outFile: string): Promise<Binary> {
  const cached = join(CACHE, `${hashOf(inputs)}.wasm`);
  mkdirSync("build", { recursive: true });
  if (existsSync(cached)) {
    copyFileSync(cached, outFile);
  } else {
    const asc = require.resolve("assemblyscript/bin/asc.js");
    const flags = ["--target", "threads", "--outFile", outFile, ...compilerFlags];
    const [status] = await once(
      spawn(process.execPath, [asc, entry, ...flags], { stdio: "inherit" }),
      "exit",
    );
    if (status !== 0) process.exit(1);
    mkdirSync(CACHE, { recursive: true });
    copyFileSync(outFile, `${cached}.${process.pid}`);
    renameSync(`${cached}.${process.pid}`, cached);
  }

  const simd = readFileSync(outFile);
  const limits = simd.indexOf(SHARED_LIMITS);
  if (limits < 0) throw new Error("the memory import does not have the limits that the loader expects");
  const flagsOffset = limits + FLAGS_IN_LIMITS;
  simd[flagsOffset] = UNSHARED_FLAGS;
  return { simd, flagsOffset };
}

function embedding({ simd, flagsOffset }: Binary, workerSource: string): string {
  return (
    `${HEADER}import * as embedding from "../embedding.js";\n` +
    `export const simdBuild = (): Uint8Array<ArrayBuffer> => embedding.fromHex("${simd.toString("hex")}");\n` +
    `export const MEMORY_FLAGS_OFFSET: number = ${flagsOffset};\n` +
    `export const POOL_WORKER_SOURCE: string = ${JSON.stringify(workerSource)};\n`
  );
}

function typeScriptType(type: string): string {
  if (type === "usize") return "Pointer";
  return type === "bool" ? "boolean | number" : "number";
}

/** The declaration of every exported kernel, with its comment, as a member of an interface. */
function signatures(exported: Set<string>): string {
  const declaration = /(\/\*\*(?:(?!\*\/)[^])*\*\/\n)?export function (\w+)\(([^)]*)\): (\w+) \{/g;
  const members = new Map<string, string>();
  for (const file of sources) {
    for (const [, comment = "", name, list, result] of readFileSync(file, "utf8").matchAll(declaration)) {
      if (!exported.has(name)) continue;
      if (members.has(name)) throw new Error(`${file}: a second exported function is named ${name}`);
      const parameters = [...list.matchAll(/(\w+): (\w+)/g)].map(([, parameter, type]) => {
        const isStruct = /^[A-Z]/.test(type);
        return `${parameter}: ${isStruct ? "Pointer" : typeScriptType(type)}`;
      });
      const returned = result === "void" ? "void" : "number";
      members.set(name, `${comment}${name}(${parameters.join(", ")}): ${returned};`);
    }
  }
  const body = [...members.values()].join("\n");
  return `${HEADER}import type { Pointer } from "../arena.js";\n\nexport interface Kernels {\n${body}\n}\n`;
}

async function bundleWorker(): Promise<string> {
  const { build } = await import("vite");
  const result = await build({
    configFile: false,
    logLevel: "error",
    build: { write: false, minify: true, lib: { entry: WORKER, formats: ["iife"], name: "poolWorker" } },
  });
  const [bundle] = Array.isArray(result) ? result : [result];
  if (!("output" in bundle)) throw new Error("the pool worker did not bundle");
  return bundle.output[0].code;
}

const hash = hashOf([...sources, "scripts/build-kernels.ts", WORKER, "src/runtime/pool-protocol.ts"]);
if (!existsSync(STAMP) || !existsSync(SIMD_BUILD) || readFileSync(STAMP, "utf8") !== hash) {
  const [all, solvers, workerSource] = await Promise.all([
    compile("assembly/index.ts", sources, THREADS_BUILD),
    compile("assembly/solvers.ts", solverSources, "build/solvers.threads.wasm"),
    bundleWorker(),
  ]);
  writeFileSync(SIMD_BUILD, all.simd);
  writeFileSync("build/solvers.simd.wasm", solvers.simd);

  const exported = WebAssembly.Module.exports(new WebAssembly.Module(all.simd)).map(({ name }) => name);
  mkdirSync(GENERATED, { recursive: true });
  writeFileSync(`${GENERATED}/kernels.ts`, signatures(new Set(exported)));
  writeFileSync(`${GENERATED}/embedded.ts`, embedding(all, workerSource));
  writeFileSync(`${GENERATED}/embedded-solvers.ts`, embedding(solvers, workerSource));
  writeFileSync(STAMP, hash);
}
