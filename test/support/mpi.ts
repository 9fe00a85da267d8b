import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "vitest";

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
  const folder = mkdtempSync(join(tmpdir(), "porolith-ranks-"));
  try {
    const file = join(folder, "models.json");
    writeFileSync(file, JSON.stringify(models));
    const { status, stdout, stderr } = mpirun(
      ranks,
      [process.execPath, "--import", "tsx", "test/support/rank.ts", file],
      options,
    );
    if (status !== 0) throw new Error(`the job ended with status ${status}: ${stderr}`);
    return JSON.parse(stdout);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Numbers by their paths. JSON has made null of NaN. */
function numbersIn(value, path = "") {
  if (typeof value !== "object" || value === null) return [[path, value ?? NaN]];
  return Object.entries(value).flatMap(([key, inner]) => numbersIn(inner, `${path}/${key}`));
}

/** Each part of the two results agrees to a part of its largest number. */
export function expectSameAnswer(shared, whole, tolerance = 1e-6) {
  const { mesh, unknowns, method, warnings, time } = whole.summary;
  expect(shared.summary).toMatchObject({
    mesh: { ...mesh, measure: expect.closeTo(mesh.measure, 9) },
    unknowns,
    method,
    warnings,
  });
  expect(shared.summary.time?.steps).toBe(time?.steps);
  const parts = ({ summary: { fields, probes, groups, errors = {}, fluid = {}, wells = {} }, lines }) => ({
    ...fields,
    probes,
    groups,
    errors,
    fluid,
    wells,
    lines: Object.values(lines).map(({ rows }) => rows),
  });
  for (const [name, wanted] of Object.entries(parts(whole))) {
    const [expected, found] = [numbersIn(wanted, name), new Map(numbersIn(parts(shared)[name], name))];
    const scale = Math.max(...expected.map(([, value]) => Math.abs(value) || 0));
    expect([...found.keys()]).toEqual(expected.map(([path]) => path));
    for (const [path, value] of expected) {
      if (typeof value === "string") expect(found.get(path), path).toBe(value);
      else if (Number.isNaN(value)) expect(found.get(path), path).toBeNaN();
      else expect(Math.abs(found.get(path) - value), path).toBeLessThanOrEqual(tolerance * scale);
    }
  }
}
