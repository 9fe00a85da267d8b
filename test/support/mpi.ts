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

/** For each model `{ summary, lines }`, or `{ error }` for one with the title "refused". */
export function runOnRanks(ranks, models, options = {}) {
  // A bundle starts far sooner than the sources do. It finds the kernels from within the package.
  mkdirSync("build", { recursive: true });
  const folder = mkdtempSync(join("build", "ranks-"));
  try {
    const [file, outfile] = [join(folder, "models.json"), join(folder, "rank.mjs")];
    buildSync({
      entryPoints: ["test/support/rank.ts"],
      bundle: true,
      platform: "node",
      format: "esm",
      packages: "external",
      outfile,
    });
    writeFileSync(file, JSON.stringify(models));
    const { status, stdout, stderr } = mpirun(ranks, [process.execPath, outfile, file], options);
    if (status !== 0) throw new Error(`the job ended with status ${status}: ${stderr}`);
    return JSON.parse(stdout);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
