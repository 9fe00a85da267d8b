import { describe, expect, it } from "vitest";
import { run } from "../../../src/index.js";
import { column, columnMesh, ROCK } from "../../support/biot.js";
import { FULL_TENSOR } from "../../support/darcy-volumes.js";
import { bentBox, TIGHT, unitBox } from "../../support/models.js";
import {
  POLYGON_FAMILIES,
  POLYHEDRON_FAMILIES,
  scattered,
  squares,
  triangles,
  twisted,
} from "../../support/polytopes.js";

/** A displacement and a pressure that are linear in space and grow with time. */
function growingPatch(mesh, permeability, changes = {}) {
  const { dim } = mesh;
  const [pressure, displacement] = [
    "t*(1 - x + 2*y + 3*z)",
    ["t*(3*x - 2*y)", "t*(x + y + z)", "t*(y - 2*z)"].slice(0, dim),
  ];
  const source = `0.5*(1 - x + 2*y + 3*z) + ${dim === 2 ? 4 : 2}`;
  return {
    physics: "poroelasticity",
    mesh,
    method: { type: "vem" },
    materials: [{ ...ROCK, permeability, storage: 0.5, source, potential: `-${pressure}` }],
    boundaries: [{ group: "boundary", displacement, pressure }],
    time: { end: 0.02, step: 0.01 },
    exact: { displacement },
    solver: TIGHT,
    output: { probes: { inner: [0.37, 0.61, 0.43].slice(0, dim) }, every: 10 },
    ...changes,
  };
}

describe("the default flow", () => {
  const families = Object.entries({ ...POLYGON_FAMILIES, ...POLYHEDRON_FAMILIES });

  it.each(families)("is exact for a linear state that grows, on the family %s", async (name, family) => {
    const mesh = family(name in POLYGON_FAMILIES ? 4 : 3);
    const tensor = FULL_TENSOR.slice(0, mesh.dim).map((row) => row.slice(0, mesh.dim));
    const { summary } = await run(growingPatch(mesh, tensor));
    const exact = 0.02 * (1 - 0.37 + 2 * 0.61 + (mesh.dim === 3 ? 3 * 0.43 : 0));
    expect(summary.probes.inner.pressure).toBeCloseTo(exact, 9);
    expect(summary.errors.displacement.l2).toBeCloseTo(0, 9);
    expect(summary.warnings).toEqual([]);
  });

  it("takes two-point fluxes only where they are consistent, and multi-point ones only where they are stable", async () => {
    const typeOf = async (mesh, permeability) =>
      (await run(growingPatch(mesh, permeability))).summary.method.flow.type;
    expect(await typeOf(squares(2), [1, 7])).toBe("tpfa");
    expect(
      await typeOf(squares(2), [
        [2, 1],
        [1, 2],
      ]),
    ).toBe("mpfa");
    expect(await typeOf(twisted(3), 1)).toBe("mpfa");
    expect(await typeOf(scattered(10), [1, 1e-2])).toBe("mixed");
    expect(await typeOf(triangles(3), 1)).toBe("mixed");
  });
});

describe("in short steps with no storage", () => {
  /** The pressure up a sealed bracket in plane strain, which is clamped at one side and pressed on its top. */
  async function bracket(mesh, method) {
    const dim = mesh.box.min.length;
    const [from, to] = [0.05, 0.95].map((y) => [0.3, y, 0.01].slice(0, dim));
    const { lines } = await run({
      physics: "poroelasticity",
      mesh,
      method,
      materials: [{ young: 1e5, poisson: 0.4, biot: 0.93, permeability: 1e-7 }],
      boundaries: [
        { group: "xmin", displacement: mesh.box.min },
        { group: "ymax", normalTraction: -1 },
        ...(dim === 3 ? [{ group: ["zmin", "zmax"], displacement: { z: 0 } }] : []),
      ],
      time: { end: 1e-5, step: 1e-5 },
      output: { lines: { up: { from, to, samples: 10 } } },
    });
    return lines.up.rows.map((row) => row[lines.up.header.indexOf("pressure")]);
  }

  let stable;
  it.each([
    ["squares", unitBox("quadrilateral", 12), 0.05],
    ["triangles", unitBox("triangle", 12), 0.25],
    ["cubes", { box: { min: [0, 0, 0], max: [1, 1, 0.1], cells: [12, 12, 1] } }, 0.05],
  ])("a bracket of %s has the pressure of a stable pair, and no chessboard", async (_name, mesh, bound) => {
    stable ??= await bracket(unitBox("quadrilateral", 12), {
      order: 2,
      flow: { type: "mixed", order: 1 },
    });
    const distance = (values) => Math.max(...values.map((value, i) => Math.abs(value - stable[i])));
    expect(distance(await bracket(mesh, {}))).toBeLessThan(bound);
    expect(distance(await bracket(mesh, { pressureStabilization: 0 }))).toBeGreaterThan(3 * bound);
  });

  it.each([
    ["squares", unitBox("quadrilateral", 8), 1e-9],
    ["bent squares", bentBox("quadrilateral", 8), 5e-3],
    ["triangles", unitBox("triangle", 8), 0.02],
    ["tetrahedra", columnMesh("tetrahedron", 8, 2), 0.025],
  ])("a column of %s stays below its load", async (_name, mesh, overshoot) => {
    const time = { end: 2e-3, step: [1e-8, 1e-6, 1e-5, 1e-4, 3e-4, 2e-3] };
    const { frames } = await run(column(mesh, { time }));
    for (const { values } of frames) {
      expect(Math.max(...values.pressure)).toBeLessThan(1 + overshoot);
      expect(Math.min(...values.pressure)).toBeGreaterThanOrEqual(0);
    }
  });

  it("no sample overshoots within the cell that drains", async () => {
    const output = { lines: { up: { from: [0.05, 0], to: [0.05, 1] } } };
    const { header, rows } = (
      await run(column(columnMesh("quadrilateral", 8), { time: { end: 1e-5, step: 1e-5 }, output }))
    ).lines.up;
    expect(Math.max(...rows.map((row) => row[header.indexOf("pressure")]))).toBeLessThan(1 + 1e-9);
  });
});
