import { expect, it } from "vitest";
import { run } from "../../src/index.js";

const corners = { min: [0, 0], max: [1, 1] };
const SQUARE = {
  physics: "diffusion",
  mesh: { box: { ...corners, cells: [8, 8] } },
  materials: [{ source: 1, capacity: 1 }],
  boundaries: [{ group: "boundary", value: 0 }],
};
const disc = [{ center: [0, 0], radius: 1 }];
const manyGroups = Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`g${i}`, { cells: "x > 0" }]));

it.each([
  [{ cells: 63 }, {}, /64 cells/],
  [{ cells: 1000 }, { mesh: { ...SQUARE.mesh, refine: 8 } }, /4,194,304 cells/],
  [
    { cells: 1000 },
    { mesh: { ...SQUARE.mesh, extrude: { layers: [{ to: 1, cells: 1e4 }] } } },
    /640,000 cells/,
  ],
  [{ cells: 1000 }, { mesh: { region: { outline: disc, size: 0.002 } } }, /limit of 1,000|over 3,000 edges/],
  [{ cells: 1000 }, { mesh: { voronoi: { ...corners, cells: 1000, lloyd: 5000 } } }, /lloyd/],
  [{ cells: 64 }, { mesh: { ...SQUARE.mesh, groups: manyGroups } }, /30 groups/],
  [{ order: 2 }, { method: { order: 3 } }, /order 3/],
  [{ unknowns: 80 }, {}, /81 unknowns/],
  [{ steps: 3 }, { time: { end: 1, step: 0.25 } }, /3 steps/],
  [{ samples: 100 }, { output: { lines: { a: { from: [0, 0], to: [1, 1] } } } }, /101 samples/],
  [
    { samples: 4 },
    { time: { end: 1, step: 1e-4, adaptive: true }, output: { probes: { middle: [0.5, 0.5] } } },
    /3 steps/,
  ],
  [
    { iterations: 30 },
    { time: { end: 1, step: 0.01 }, solver: { method: "cg", preconditioner: "none" } },
    /30 iterations/,
  ],
  [
    { bytes: 2e7 },
    { mesh: { box: { min: [0, 0, 0], max: [1, 1, 1], cells: [26, 26, 26] } }, solver: { method: "lu" } },
    /^solver: .* 20 MB/,
  ],
])("%o is held to", async (limits, change, message) => {
  await expect(run({ ...SQUARE, ...change }, { limits })).rejects.toMatchObject({
    status: 4,
    message: expect.stringMatching(message),
  });
});

it("a structured VTK dataset is refused before its cells are made", async () => {
  const files = {
    a: "# vtk DataFile Version 2.0\nt\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 3 1000000 3",
  };
  await expect(run({ ...SQUARE, mesh: { file: "a" } }, { files, limits: { cells: 1000 } })).rejects.toThrow(
    /DIMENSIONS 3 1000000 3: 3,999,996 cells are more than the limit of 1,000/,
  );
});

it("a model at its limits is solved, and they end with the run", async () => {
  const limits = { cells: 64, order: 1, unknowns: 81, steps: 4, bytes: 5e6 };
  expect((await run({ ...SQUARE, time: { end: 1, step: 0.25 } }, { limits })).summary.converged).toBe(true);
  expect((await run({ ...SQUARE, mesh: { ...SQUARE.mesh, refine: 4 } })).summary.unknowns).toBe(129 * 129);
});

it("a misspelt limit is refused", async () => {
  await expect(run(SQUARE, { limits: { unknown: 5 } })).rejects.toThrow(/Did you mean "unknowns"/);
});

it("counts the iterations of given models and of the condition number with the rest", async () => {
  const { mesh, ...stage } = { ...SQUARE, solver: { method: "cg", preconditioner: "none" } };
  const model = { ...stage, mesh };
  const limits = { iterations: 2 * (await run(model)).summary.solver.iterations };
  await run(model, { limits });
  for (const change of [{ given: { a: stage, b: stage } }, { output: { condition: true } }])
    await expect(run({ ...model, ...change }, { limits })).rejects.toMatchObject({ status: 4 });
});
