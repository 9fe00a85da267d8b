import { expect, it } from "vitest";
import { run } from "../../src/index.js";
import { bentBox, orderOf, unitBox } from "../support/models.js";
import { waterflood } from "../support/reservoirs.js";

/** Water alone in rigid rock, so that one step is a steady flow. */
const steady = (mesh, materials, boundaries, changes) =>
  run({
    ...waterflood(1, 1),
    mesh,
    method: { type: "ntpfa" },
    materials: materials.map((entry) => ({ porosity: 1, ...entry })),
    boundaries,
    initial: { pressure: 1, waterSaturation: 1 },
    nonlinear: { tolerance: 1e-11, maxIterations: 40 },
    time: { end: 1, step: 1 },
    ...changes,
  });

const PLANE = [[3, 1], [1, 2]]; // prettier-ignore
const SPACE = [[3, 1, 0.5], [1, 2, -0.5], [0.5, -0.5, 1]]; // prettier-ignore

/** The largest error at the cells' centroids, where `initial` is read. */
async function errorOf(mesh, materials, pressure, changes, boundaries = [{ group: "boundary", pressure }]) {
  const start = await steady(mesh, materials, boundaries, {
    ...changes,
    initial: { pressure, waterSaturation: 1 },
  });
  const [exact, found] = [start.frames[0].values.pressure, start.field("pressure").values];
  return Math.max(...found.map((value, cell) => Math.abs(value - exact[cell])));
}

it.each([
  ["triangles", bentBox("triangle", 5), PLANE],
  ["quadrilaterals", bentBox("quadrilateral", 5), PLANE],
  ["polygons", { voronoi: { min: [0, 0], max: [1, 1], cells: 30, seed: 1 } }, PLANE],
  ["tetrahedra", bentBox("tetrahedron", 2), SPACE],
  ["polyhedra", { voronoi: { min: [0, 0, 0], max: [1, 1, 1], cells: 20, seed: 2 } }, SPACE],
])(
  "is exact for a linear pressure on %s with a full tensor, and two-point fluxes are not",
  async (_name, mesh, permeability) => {
    const pressure = permeability === PLANE ? "5 + x - 2*y" : "5 + x - 2*y + z";
    expect(await errorOf(mesh, [{ permeability }], pressure)).toBeLessThan(1e-9);
    expect(await errorOf(mesh, [{ permeability }], pressure, { method: { type: "tpfa" } })).toBeGreaterThan(
      1e-3,
    );
  },
);

it("is exact across a jump in the tensor, and beside sealed faces and inflows", async () => {
  const mesh = { ...unitBox("triangle", 6), groups: { right: { cells: "x > 0.5" } } };
  const jump = [{ permeability: PLANE }, { group: "right", permeability: [[10, -3], [-3, 1]] }]; // prettier-ignore
  // 3·1 + 1·1 = 10·0.7 − 3·1 keeps the normal flux.
  expect(await errorOf(mesh, jump, "2 + y + (x < 0.5 ? x : 0.15 + 0.7*x)")).toBeLessThan(1e-9);
  // The gradient (−2, 1) drives a flow of (5, 0).
  const pressure = "5 - 2*x + y";
  const ends = [{ group: "xmin", waterInflow: 5 }, { group: "xmax", pressure }]; // prettier-ignore
  expect(
    await errorOf(bentBox("quadrilateral", 6), [{ permeability: PLANE }], pressure, {}, ends),
  ).toBeLessThan(1e-9);
});

it("converges at second order", async () => {
  const materials = [{ permeability: PLANE, waterSource: "-(3 + 2*1*0.5 + 2*0.25)*exp(x + y/2)" }];
  const errorAt = (cells) => errorOf(bentBox("quadrilateral", cells), materials, "exp(x + y/2)");
  expect(orderOf(await errorAt(12), await errorAt(24))).toBeGreaterThan(1.7);
});

it("keeps the pressure positive where multi-point fluxes do not", async () => {
  const [c, s] = [Math.cos(0.5), Math.sin(0.5)];
  const permeability = [[c * c + 1e-3 * s * s, 0.999 * c * s], [0.999 * c * s, s * s + 1e-3 * c * c]]; // prettier-ignore
  const source = "abs(x - 0.5) < 0.1 && abs(y - 0.5) < 0.1";
  const [mesh, boundaries] = [bentBox("quadrilateral", 12), [{ group: "boundary", pressure: 0 }]];
  const nonlinear = await steady(
    mesh,
    [{ permeability, waterSource: source }],
    boundaries.map((entry) => ({ ...entry })),
  );
  const linear = await run({
    physics: "darcy",
    method: { type: "mpfa" },
    mesh,
    materials: [{ permeability, source }],
    boundaries,
  });
  const [ours, theirs] = [nonlinear, linear].map(({ summary }) => summary.fields.pressure);
  expect(theirs.min).toBeLessThan(-1e-3 * theirs.max);
  expect(ours.min).toBeGreaterThan(-1e-9 * ours.max);
});

it("is recommended where two-point fluxes are inconsistent", async () => {
  const given = [unitBox("quadrilateral", 3), [{ permeability: PLANE }], [{ group: "xmin", pressure: 1 }]];
  expect((await steady(...given, { method: {} })).summary.warnings).toEqual([
    expect.stringMatching(/type: ntpfa/),
  ]);
});
