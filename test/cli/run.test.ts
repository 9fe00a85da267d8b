import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { expectClose } from "../support/assertions.js";
import { CLI, porolith, scratchFolder } from "../support/cli.js";
import { block, square } from "../support/models.js";

const withModel = (model) => scratchFolder({ "m.json": JSON.stringify(model, null, 1) });
const read = (...path) => readFileSync(join(...path), "utf8");
const hasVtk = spawnSync("/usr/bin/python3", ["-c", "import vtkmodules"]).status === 0;

describe("porolith run", () => {
  it("prints a table, and writes its files beside the model", () => {
    const folder = withModel(block({ output: { probes: { "tip, top": [1, 1, 1] } } }));
    const { status, stdout } = porolith(folder, "run", "m.json");
    expect(status).toBe(0);
    expect(stdout).toMatch(/192 unknowns[^]*vonMises[^]*tip, top[^]*xmin +reaction +\(-1, /);
    expect(readdirSync(join(folder, "m.out"))).toEqual(
      expect.arrayContaining(["probes.csv", "result.vtu", "summary.json"]),
    );
    expect(read(folder, "m.out", "probes.csv")).toMatch(/^time,"tip, top.displacement.x",.*\n0,0\.\d+,/);
  });

  it("prints one JSON value, applies --set, and writes nothing when told not to", () => {
    const folder = withModel(block());
    const { stdout } = porolith(
      folder,
      "run",
      "m.json",
      "--json",
      "--no-output",
      "--threads",
      "2",
      "--set",
      "boundaries[1].traction.0=3 kPa",
      "--set",
      "method.order=2",
    );
    const summary = JSON.parse(stdout);
    expect(summary).toMatchObject({ version: 1, converged: true, threads: 2, unknowns: 1029 });
    expectClose(summary.groups.xmin.reaction, [-3000, 0, 0], 1e-7);
    expect(readdirSync(folder)).toEqual(["m.json"]);
  });

  it.each([
    [["run", "nowhere.yaml"], 2, /cannot read nowhere.yaml/],
    [["run", "m.json", "--thread", "2"], 2, /Did you mean --threads.* run --help/],
    [["run", "m.json", "--threads", "0"], 2, /threads must be/],
    [["run", "m.json", "--set", "materials.0.young=-1"], 2, /^--set materials.0.young=-1: .*positive/],
    [["run", "m.json", "--set", "materials.young=1"], 2, /is a list/],
    [["run", "m.json", "--set", "parameters.p=1", "--set", "p=2"], 2, /write --set parameters.p=/],
    [["run", "m.json", "--out", "m.json"], 2, /m.json: a file stands/],
    [["check", "m.json", "--set", "boundaries=[]"], 3, /can still move/],
    [["run", "m.json", "--set", "mesh.box.cells=[9000, 9000, 9000]"], 4, /limit/],
  ])("fails on %j with status %d and no stack trace", (words, status, message) => {
    const outcome = porolith(withModel(block()), ...words, "--json");
    expect(outcome.status).toBe(status);
    expect(JSON.parse(outcome.stdout)).toEqual({
      error: { status, message: expect.stringMatching(message) },
    });
    expect(outcome.stderr).toMatch(/^error: .*\n$/);
  });

  it("leaves earlier results whole when it is interrupted, and no stale file when it is not", async () => {
    const folder = withModel(square({ time: { end: 2, step: 1 } }));
    porolith(folder, "run", "m.json");
    const earlier = () =>
      ["summary.json", "result.pvd", "result.vtu", "series/step-00002.vtu"].map((name) =>
        read(folder, "m.out", name),
      );
    const before = earlier();

    const child = spawn(process.execPath, [CLI, "run", "m.json", "--set", "time.end=900000"], {
      cwd: folder,
    });
    await vi.waitUntil(() => existsSync(join(folder, "m.out", "series.partial", "step-00003.vtu")), {
      timeout: 60_000,
    });
    child.kill("SIGINT");
    expect((await once(child, "exit"))[0]).toBe(130);
    expect(earlier()).toEqual(before);

    writeFileSync(join(folder, "m.json"), JSON.stringify(square()));
    porolith(folder, "run", "m.json");
    expect(readdirSync(join(folder, "m.out")).filter((name) => /series|pvd/.test(name))).toEqual([]);
  });

  it("removes its own stale files from the output folder, and none of the user's", () => {
    const lines = { a: { from: [0, 0], to: [1, 1] } };
    const folder = withModel(square({ time: { end: 2, step: 1 }, output: { lines } }));
    const theirs = ["line-measured.csv", "series/notes.txt", "series/step-00007.vtu"];
    mkdirSync(join(folder, "series"));
    for (const name of theirs) writeFileSync(join(folder, name), "mine");
    const runHere = (...words) =>
      expect(porolith(folder, "run", "m.json", "--out", ".", ...words).status).toBe(0);
    runHere();
    expect(existsSync(join(folder, "series/step-00002.vtu"))).toBe(true);
    runHere("--set", "time.end=1", "--set", "output={}");
    for (const name of theirs) expect(read(folder, name)).toBe("mine");
    for (const name of ["line-a.csv", "series/step-00002.vtu", "series.partial"])
      expect(existsSync(join(folder, name))).toBe(false);
  });

  it.skipIf(!hasVtk)("writes a VTU in which VTK interpolates the same values (needs python3-vtk9)", () => {
    const point = [0.4, 0.55, 0.9];
    const folder = withModel(
      block({
        mesh: { box: { min: [0, 0, 0], max: [1, 1, 1], cells: [2, 2, 2], cell: "tetrahedron" } },
        method: { order: 2 },
        output: { probes: { p: point } },
      }),
    );
    const summary = JSON.parse(porolith(folder, "run", "m.json", "--json").stdout);
    const script = `
import vtk
reader = vtk.vtkXMLUnstructuredGridReader(); reader.SetFileName("m.out/result.vtu"); reader.Update()
points = vtk.vtkPoints(); points.InsertNextPoint(${point})
place = vtk.vtkPolyData(); place.SetPoints(points)
probe = vtk.vtkProbeFilter(); probe.SetInputData(place); probe.SetSourceData(reader.GetOutput()); probe.Update()
print([list(probe.GetOutput().GetPointData().GetArray(name).GetTuple(0)) for name in ("displacement", "stress")])`;
    const [displacement, stress] = JSON.parse(
      spawnSync("/usr/bin/python3", ["-c", script], { cwd: folder, encoding: "utf8" }).stdout,
    );
    expectClose(displacement, summary.probes.p.displacement, 1e-5);
    expectClose(stress, summary.probes.p.stress, 1e-5);
  });
});

describe("porolith init", () => {
  it("copies an example that then checks, and overwrites no changed file", () => {
    const folder = scratchFolder();
    expect(porolith(folder, "init").stdout).toMatch(/plate-with-hole +Steel plate/);
    expect(porolith(folder, "init", "plate-with-hole").status).toBe(0);
    expect(porolith(folder, "check", "plate-with-hole.yaml").stdout).toMatch(
      /is valid[^]*unknowns[^]*memory +about \d+/,
    );
    expect(JSON.parse(read(folder, "porolith.schema.json")).title).toMatch(/Porolith/);

    writeFileSync(join(folder, "plate-with-hole.yaml"), "mine");
    expect(porolith(folder, "init", "plate-with-hole").status).toBe(2);
    expect(read(folder, "plate-with-hole.yaml")).toBe("mine");
  });
});
