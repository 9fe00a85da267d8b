import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";

const exists = (command) => !spawnSync(command, ["--version"]).error;
const first = (...commands) => commands.find(exists);

export const OPEN_MPI = first("mpirun.openmpi");
export const MPICH = first("mpirun.mpich");

/** On this machine alone, with more ranks than cores. */
const LOCAL = {
  OMPI_ALLOW_RUN_AS_ROOT: "1",
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  OMPI_MCA_rmaps_base_oversubscribe: "1",
  OMPI_MCA_hwloc_base_binding_policy: "none",
  OMPI_MCA_mpi_yield_when_idle: "1",
  OMPI_MCA_odls_base_sigkill_timeout: "0",
  OMPI_MCA_pml: "ob1",
  OMPI_MCA_btl: "self,vader",
  OMPI_MCA_oob_tcp_if_include: "lo",
  UCX_TLS: "self,sm",
};

export function mpirun(ranks, words, { launcher = OPEN_MPI, env = {}, cwd = ".", seconds = 100 } = {}) {
  return spawnSync(launcher, ["-n", String(ranks), ...words], {
    cwd,
    encoding: "utf8",
    env: { ...process.env, ...LOCAL, ...env },
    timeout: 1000 * seconds,
    maxBuffer: Infinity,
  });
}

function inScratchFolder(action) {
  mkdirSync("build", { recursive: true });
  const folder = mkdtempSync(join("build", "ranks-"));
  try {
    return action(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** A bundle starts far sooner than the sources do. It finds the kernels from within the package. */
export function runScriptOnRanks(ranks, script, words, options = {}) {
  return inScratchFolder((folder) => {
    const outfile = join(folder, "rank.mjs");
    buildSync({
      entryPoints: [script],
      bundle: true,
      platform: "node",
      format: "esm",
      packages: "external",
      outfile,
    });
    return mpirun(ranks, [process.execPath, ...(options.nodeFlags ?? []), outfile, ...words], options);
  });
}

/** Small models end before optimised code has paid for its compilation, which every rank would repeat. */
export const BRIEF = { nodeFlags: ["--no-opt", "--wasm-tiering-budget=50000000"] };

/** For each model `{ summary, lines }`, or `{ error }` for one with the title "refused". */
export function runOnRanks(ranks, models, options = {}) {
  const { status, stdout, stderr } = inScratchFolder((folder) => {
    const file = join(folder, "models.json");
    writeFileSync(file, JSON.stringify(models));
    return runScriptOnRanks(ranks, "test/support/rank.ts", [file], options);
  });
  if (status !== 0) throw new Error(`the job ended with status ${status}: ${stderr}`);
  return JSON.parse(stdout);
}
