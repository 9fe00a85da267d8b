/** Writes dist/: the entries of package.json with their types, the command, the kernels, the model schema and the workbench. */
import { compress } from "lzma1";
import { execFileSync, spawn } from "node:child_process";
import { chmodSync, copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { build, type InlineConfig, type Plugin } from "vite";
import { modelJsonSchema } from "../src/model/json-schema.js";
import { COMMAND_SOURCE } from "../src/node/compiled-command.js";
import { beginBuild } from "./build-stamp.js";
import { writeReportScript } from "./report-script.js";

/** These share their chunks, so that all of them see one runtime. */
const ENTRIES = {
  index: "src/entries/browser.ts",
  worker: "src/entries/worker.ts",
  workerd: "src/entries/workerd.ts",
  "workerd-linalg": "src/entries/workerd-linalg.ts",
  mesh: "src/mesh/index.ts",
  formats: "src/formats/index.ts",
  view: "src/view/index.ts",
  report: "src/view/report/entry.ts",
  "node/index": "src/node/entries/index.ts",
  "node/formats": "src/node/entries/formats.ts",
  "node/cli": "src/node/entries/cli.ts",
};

/** These have chunks of their own, with the solvers' kernels only. */
const LINALG_ENTRIES = { linalg: "src/linalg/index.ts", "node/linalg": "src/node/entries/linalg.ts" };
const SOLVER_KERNELS = { find: /generated\/embedded\.js$/, replacement: "generated/embedded-solvers.js" };

const LZMA_LEVEL = 5;

const NODE_ONLY = [/^node:/, "commander", "cli-progress"];
const WORKERD_KERNELS = "./kernels.simd.wasm";

/** This build must leave the worker's address alone, and a user's bundler must not. */
const exposeWorker: Plugin = {
  name: "expose-worker",
  renderChunk: (code) => code.replace(/\/\* @vite-ignore \*\/\s*(?="\.\/worker\.js")/, ""),
};

/** An engine decodes and parses a script of plain ASCII faster, as it then keeps one byte for each character. */
const escapeToAscii: Plugin = {
  name: "escape-to-ascii",
  generateBundle(_, files) {
    const escape = (character: string): string =>
      `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
    for (const file of Object.values(files))
      if (file.type === "chunk") file.code = file.code.replace(/[\u0080-\uffff]/g, escape);
  },
};

/** Has the kernels' bytes come from some expression, in place of their text in hexadecimal. */
function kernelsFrom(expression: string, module = "embedded"): Plugin {
  return {
    name: "kernels-from",
    enforce: "pre",
    transform: (code, id) =>
      id.endsWith(`/generated/${module}.ts`)
        ? code.replace(/embedding\.fromHex\("\w+"\)/, () => expression)
        : undefined,
  };
}

const readBesideCommand = (path: string, encoding = ""): string =>
  `require("node:fs").readFileSync(__dirname + "/${path}", ${encoding ? `"${encoding}"` : "{}"})`;

/** The report's viewer is read faster than it is parsed. */
const viewerAsFile: Plugin = {
  name: "viewer-as-file",
  enforce: "pre",
  transform(code, id) {
    if (!id.endsWith("/generated/page-script.js")) return;
    return code.replace(/(?<=PAGE_SCRIPT = )".*"/, (literal) => {
      this.emitFile({ type: "asset", fileName: "viewer.txt", source: JSON.parse(literal) });
      return readBesideCommand("viewer.txt", "utf8");
    });
  },
};

function packedKernels(file: string, module?: string): Plugin {
  const packed = Buffer.from(compress(readFileSync(file), LZMA_LEVEL));
  return kernelsFrom(`embedding.fromPacked("${packed.toString("base64")}")`, module);
}

/** Other dependencies are bundled: loading their hundreds of files would take longer than a small solve. */
async function bundleEntries(entry: Record<string, string>, more: InlineConfig = {}): Promise<void> {
  await build({
    ...more,
    configFile: false,
    logLevel: "warn",
    plugins: [exposeWorker, more.plugins],
    build: {
      lib: { entry, formats: ["es"] },
      target: "es2022",
      minify: false,
      outDir: "dist",
      emptyOutDir: false,
      license: { fileName: "LICENSES.md" },
      rolldownOptions: {
        external: [...NODE_ONLY, WORKERD_KERNELS],
        makeAbsoluteExternalsRelative: false,
        output: {
          entryFileNames: "[name].js",
          chunkFileNames: "chunks/[name]-[hash].js",
        },
      },
    },
  });
}

/** One script with its code cache: see src/node/compiled-command.ts. */
async function bundleCommand(): Promise<void> {
  await build({
    configFile: false,
    logLevel: "warn",
    plugins: [kernelsFrom(readBesideCommand("../kernels.simd.wasm")), viewerAsFile, escapeToAscii],
    build: {
      lib: { entry: "src/node/cli.ts", formats: ["cjs"] },
      target: "es2022",
      outDir: "dist/node",
      emptyOutDir: false,
      rolldownOptions: {
        platform: "node",
        external: NODE_ONLY,
        output: {
          entryFileNames: COMMAND_SOURCE,
          codeSplitting: false,
          dynamicImportInCjs: false,
          minify: true,
          comments: false,
        },
      },
    },
  });
  execFileSync(process.execPath, [...process.execArgv, "scripts/write-command-cache.ts"]);
}

/** A minified module that imports nothing, for a page without a bundler. */
async function bundleAlone(entry: string, fileName: string, plugins: Plugin[] = []): Promise<void> {
  const postBanner =
    "/*! Porolith, MIT licence. LICENSES.md in the package has those of the libraries within. */";
  await build({
    configFile: false,
    logLevel: "warn",
    plugins,
    build: {
      lib: { entry, formats: ["es"] },
      target: "es2022",
      outDir: "dist",
      emptyOutDir: false,
      rolldownOptions: { output: { entryFileNames: fileName, minify: true, comments: false, postBanner } },
    },
  });
}

/** In a process of its own, beside the bundling. */
function emitTypes(): void {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const child = spawn(process.execPath, [tsc, "--project", "tsconfig.types.json"], { stdio: "inherit" });
  child.on("exit", (status) => {
    if (status !== 0) process.exitCode = 1;
  });
}

if (!beginBuild()) process.exit();
rmSync("dist", { recursive: true, force: true });
if (!process.argv.includes("--no-types")) emitTypes();
await writeReportScript();
mkdirSync("dist", { recursive: true });
for (const name of ["kernels.simd.wasm", "kernels.threads.wasm"])
  copyFileSync(`build/${name}`, `dist/${name}`);
await bundleCommand();
// The last bundle has every library of the others, and its list of licences stays.
await bundleEntries(LINALG_ENTRIES, {
  resolve: { alias: [SOLVER_KERNELS] },
  plugins: [packedKernels("build/solvers.simd.wasm", "embedded-solvers")],
});
await bundleEntries(ENTRIES);
chmodSync("dist/node/cli.js", 0o755);
await bundleAlone("src/entries/single-file.ts", "porolith.js", [packedKernels("build/kernels.simd.wasm")]);
await bundleAlone("src/view/index.ts", "porolith-view.js");
writeFileSync("dist/model.schema.json", JSON.stringify(modelJsonSchema()));
await build({ configFile: "www/vite.config.ts", logLevel: "warn" });
