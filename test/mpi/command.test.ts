import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { CLI } from "../support/cli.js";
import { MPICH, mpirun, OPEN_MPI, runScriptOnRanks } from "../support/mpi.js";

const PYTHON = "/usr/bin/python3";
const hasVtk = spawnSync(PYTHON, ["-c", "import vtkmodules"]).status === 0;
const cwd = mkdtempSync(join(tmpdir(), "porolith-mpi-"));
afterAll(() => rmSync(cwd, { recursive: true }));

const WARMING = {
  physics: "diffusion",
  mesh: { box: { min: [0, 0], max: [2, 1], cells: [12, 6] } },
  materials: [{ capacity: 1, source: 1 }],
  time: { end: 2, step: 1 },
};

function porolith(ranks, model, words, options = {}) {
  writeFileSync(join(cwd, "model.json"), JSON.stringify(model));
  return mpirun(ranks, [process.execPath, CLI, "run", "model.json", ...words], { cwd, ...options });
}

const READ_PVTU = `
import sys
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader
reader = vtkXMLPUnstructuredGridReader()
reader.SetFileName(sys.argv[1])
reader.Update()
grid = reader.GetOutput()
print(grid.GetNumberOfCells(), *grid.GetPointData().GetArray("u").GetRange(), *grid.GetCellData().GetArray("rank").GetRange())`;

describe.skipIf(!OPEN_MPI)("under mpirun (needs Open MPI)", () => {
  const listing = () => readdirSync(join(cwd, "model.out"), { recursive: true }).sort();

  it("prints one summary, and writes a piece for each rank", () => {
    const { status, stdout } = porolith(2, WARMING, ["--json"]);
    expect(status).toBe(0);
    const summary = JSON.parse(stdout);
    expect(summary).toMatchObject({
      ranks: 2,
      unknowns: 13 * 7,
      fields: { u: { integral: expect.closeTo(4, 7) } },
    });
    expect(JSON.parse(readFileSync(join(cwd, "model.out/summary.json"), "utf8"))).toEqual(summary);
    expect(listing()).toEqual(
      expect.arrayContaining([
        "pieces/result-rank1.vtu",
        "report.html",
        "result.pvd",
        "series/step-00002-rank1.vtu",
      ]),
    );
  });

  it.skipIf(!hasVtk).each([
    ["result.pvtu", 2],
    ["series/step-00001.pvtu", 1],
  ])("VTK opens %s (needs python3-vtk9)", (file, time) => {
    const { stdout } = spawnSync(PYTHON, ["-c", READ_PVTU, join(cwd, "model.out", file)], {
      encoding: "utf8",
    });
    const u = expect.closeTo(time, 7);
    expect(stdout.trim().split(" ").map(Number)).toEqual([72, u, u, 0, 1]);
  });

  it("ends all ranks with the error that the last alone meets, and leaves the earlier results", () => {
    const before = listing();
    const materials = [{ diffusivity: "x > 1.9 ? -1 : 1" }];
    const model = { ...WARMING, time: undefined, materials, boundaries: [{ group: "xmin", value: 0 }] };
    const { status, stdout, stderr } = porolith(3, model, ["--json"]);
    expect(status).toBe(2);
    expect(JSON.parse(stdout).error.message).toMatch(
      /^model\.json:1:\d+: materials\[0\]\.diffusivity: must be positive.* at \(1\.9/,
    );
    expect(stderr.match(/^error: /gm)).toHaveLength(1);
    expect(listing()).toEqual(before);
  });

  it("ends a rank that has caught another's failure and goes on", () => {
    const { status, stderr } = runScriptOnRanks(2, "test/mpi/retrying-rank.ts", [], { seconds: 30 });
    expect([status, stderr]).toEqual([3, expect.stringMatching(/^the last rank gives up$/m)]);
  });

  it("leaves no piece behind when one process writes to the same folder", () => {
    const { stdout } = porolith(1, WARMING, ["--json"]);
    expect(JSON.parse(stdout).ranks).toBe(1);
    expect(listing().filter((name) => /rank|pvtu|pieces/.test(name))).toEqual([]);
  });

  it("resumes to the same bits after a kill, on as many ranks only", () => {
    const model = { ...WARMING, materials: [{ capacity: 1, source: "x*t" }], time: { end: 12, step: 1 } };
    const { digest } = JSON.parse(porolith(2, model, ["--json", "--no-output"]).stdout);
    // The last rank kills itself as it is about to put its fourth checkpoint in place.
    const dying = `import fs from "node:fs"; const rename = fs.renameSync; let count = 0;
      fs.renameSync = (from, to) => /checkpoint.*rank1$/.test(to) && ++count === 4 ? process.kill(process.pid, "SIGKILL") : rename(from, to);`;
    writeFileSync(join(cwd, "dying.mjs"), dying);
    const env = { NODE_OPTIONS: "--import ./dying.mjs" };
    expect(porolith(2, model, ["--checkpoint-seconds", "0"], { env }).status).not.toBe(0);
    expect(porolith(1, model, ["--resume"]).stderr).toMatch(/the checkpoint was written by 2 ranks/);

    const { stdout, stderr } = porolith(2, model, ["--json", "--resume"]);
    expect([JSON.parse(stdout).digest, stderr]).toEqual([digest, ""]);
    expect(listing().filter((name) => name.startsWith("series/"))).toHaveLength(3 * 13);
    expect(listing().filter((name) => /checkpoint|partial/.test(name))).toEqual([]);
  });

  it("says what to install where the library is missing", () => {
    const { status, stderr } = porolith(2, WARMING, [], { env: { POROLITH_MPI: "libmpi-absent.so" } });
    expect(status).toBe(2);
    expect(stderr).toMatch(/no MPI library loads.*apt-get install openmpi-bin libopenmpi-dev/);
  });
});

it("refuses a command that every rank would carry out alone", () => {
  const env = { ...process.env, PMI_RANK: "0", PMI_SIZE: "2" };
  const { status, stderr } = spawnSync(process.execPath, [CLI, "converge", "model.json"], {
    cwd,
    env,
    encoding: "utf8",
  });
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/porolith converge does not run on several ranks/),
  ]);
});

it.skipIf(!MPICH)("runs and fails alike under MPICH (needs it)", () => {
  const { stdout } = porolith(2, WARMING, ["--json", "--no-output"], { launcher: MPICH });
  expect(JSON.parse(stdout)).toMatchObject({ ranks: 2, fields: { u: { integral: expect.closeTo(4, 7) } } });
  const failing = { ...WARMING, materials: [{ capacity: "x > 1.9 ? -1 : 1" }] };
  const { status, stderr } = porolith(2, failing, ["--no-output"], { launcher: MPICH });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^error: .*capacity/m)]);
});
