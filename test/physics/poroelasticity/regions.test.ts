import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { converge, run } from "../../../src/index.js";
import { expectClose } from "../../support/assertions.js";
import { column, columnMesh, CONFINED, ROCK, rollers, terzaghi } from "../../support/biot.js";
import { bentBox, TIGHT, unitBox } from "../../support/models.js";

describe("a reservoir within other rock", () => {
  /** A layer of a quarter of a column, from whose side the pressure is lowered by 1. */
  const depleted = (changes, burden = {}) => ({
    physics: "poroelasticity",
    mesh: { ...columnMesh("quadrilateral", 8, 2), groups: { sand: { cells: "y > 0.25 && y < 0.5" } } },
    materials: [
      { young: 2.5, poisson: 0.25, ...burden },
      { group: "sand", permeability: 1 },
    ],
    boundaries: [...rollers(2), { group: "xmin", pressure: 4 }],
    initial: { pressure: 5 },
    time: { end: 100, step: 20 },
    output: { probes: { top: [0.1, 1], sand: [0.1, 0.4] } },
    ...changes,
  });

  it.each(["tpfa", "mixed", { type: "mixed", order: 1 }])("compacts alone, by %j", async (flow) => {
    const { summary } = await run(depleted({ flow: { group: "sand" }, method: { flow } }));
    expectClose(summary.probes.top.displacement[1], -0.25 / CONFINED, 1e-7);
    expectClose([summary.probes.top.pressure, summary.probes.sand.pressure], [5, 4], 1e-7);
    expectClose(summary.groups.xmin.volume, -(0.25 * 0.25) / CONFINED, 1e-7);
  });

  it("leaves rock with no permeability undrained", async () => {
    const boundaries = [...depleted().boundaries, { group: "ymax", normalTraction: -2, pressure: 0 }];
    const { summary } = await run(depleted({ boundaries }, { permeability: 0, storage: 1 / CONFINED }));
    // The fluid takes half of the load there, and the sand takes all of it beside its depletion.
    expectClose(summary.probes.top.pressure, 6, 1e-7);
    expectClose(summary.probes.top.displacement[1], -(0.75 + 0.25 * 3) / CONFINED, 1e-7);
    expect(summary.warnings).toEqual([
      'no fluid flows in the cells at "ymax", so its pressure has no effect.',
    ]);
  });

  it("keeps what a source gives to rock with no permeability", async () => {
    const materials = [{ ...ROCK, permeability: 0, source: "2*t" }];
    const time = { end: 1, step: 0.01, theta: 0.5 };
    const { summary } = await run(
      column(unitBox("quadrilateral", 1), {
        materials,
        boundaries: rollers(2),
        time,
        output: { every: 100 },
      }),
    );
    expectClose(
      [summary.fields.pressure.max / CONFINED, summary.fluid.source, summary.fluid.stored],
      [1, 1, 1],
      1e-4,
    );
  });

  it("solves a body that has no permeability at all", async () => {
    const { summary } = await run(
      column(unitBox("triangle", 3), {
        materials: [{ ...ROCK, permeability: 0 }],
        time: { end: 1, step: 1 },
      }),
    );
    expectClose([summary.fields.pressure.min, summary.fields.pressure.max], [1, 1], 1e-7);
  });
});

describe("a flow on its own mesh", () => {
  const time = { end: 0.1, step: 0.02, theta: 0.5 };

  it("on the same cells, is the flow on the solid's", async () => {
    const mesh = bentBox("triangle", 3);
    const method = { order: 2, flow: { type: "mixed", order: 1 } };
    const [shared, own] = [
      await run(column(mesh, { method, time })),
      await run(column(mesh, { method, time, flow: { mesh } })),
    ];
    for (const name of ["displacement", "pressure", "stress"])
      expectClose(own.field(name).values, shared.field(name).values, 1e-7);
  });

  it("passes a uniform pressure and every volume exactly between any two meshes", async () => {
    const cells = { 2: ["triangle", "quadrilateral"], 3: ["tetrahedron", "hexahedron"] };
    const meshes = (dim) =>
      fc.oneof(
        fc
          .tuple(fc.constantFrom(...cells[dim]), fc.integer({ min: 2, max: 3 }))
          .map(([cell, n]) => bentBox(cell, n)),
        fc
          .nat(99)
          .map((seed) => ({ voronoi: { min: Array(dim).fill(0), max: Array(dim).fill(1), cells: 9, seed } })),
      );
    const pairs = fc.constantFrom(2, 3).chain((dim) => fc.tuple(meshes(dim), meshes(dim)));
    const property = fc.asyncProperty(pairs, async ([mesh, own]) => {
      const materials = [{ ...ROCK, storage: 1 / CONFINED }];
      const { summary } = await run(
        column(mesh, {
          method: { type: "vem" },
          materials,
          flow: { mesh: own },
          time: { end: 1e-14, step: 1e-14 },
          solver: TIGHT,
        }),
      );
      expectClose([summary.fields.pressure.min, summary.fields.pressure.max], [0.5, 0.5], 1e-8);
      expectClose(summary.fields.displacement.min.at(-1), -0.5 / CONFINED, 1e-8);
    });
    await fc.assert(property, { numRuns: 8, seed: 9 });
  });

  it("resolves a drained layer within one cell of the solid, without overshoot", async () => {
    const fine = { box: { min: [0, 0], max: [0.25, 1], cells: [1, 50] } };
    const output = { probes: { near: [0.1, 0.95], far: [0.1, 0.77] } };
    const { summary } = await run(
      column(columnMesh("quadrilateral", 4), {
        flow: { mesh: fine },
        time: { end: 1e-3, step: 1e-4, theta: 0.5 },
        output,
      }),
    );
    const exact = terzaghi(1e-3);
    expectClose(
      [summary.probes.near.pressure, summary.probes.far.pressure],
      [0.95, 0.77].map(exact.pressure),
      5e-3,
    );
    expect(summary.fields.pressure.max).toBeLessThan(1 + 1e-9);
  });

  it("has groups of its own, and may fill a part of the solid", async () => {
    const sand = {
      box: { min: [0, 0.25], max: [0.25, 0.5], cells: [3, 5] },
      groups: { well: { faces: "x < 1e-9" } },
    };
    const { summary } = await run(
      column(columnMesh("quadrilateral", 4), {
        flow: { mesh: sand },
        boundaries: [...rollers(2), { group: "well", pressure: -1 }],
        output: { probes: { top: [0, 1] } },
      }),
    );
    expectClose(summary.probes.top.displacement[1], -0.25 / CONFINED, 1e-7);
    expect(summary.probes.top.pressure).toBe(0);
  });

  it("is refined with the solid's by converge, at second order where neither mesh fits the other", async () => {
    const [pressure, lift] = ["t*sin(pi*y)", `t*(1 - cos(pi*y))/(${CONFINED}*pi)`];
    const { levels } = await converge(
      column(columnMesh("quadrilateral", 3), {
        method: { order: 2, flow: { type: "mixed", order: 1 } },
        flow: { mesh: { box: { min: [0, 0], max: [1 / 3, 1], cells: [1, 2], cell: "triangle" } } },
        materials: [{ ...ROCK, source: `(1/${CONFINED} + pi^2*t)*sin(pi*y)` }],
        boundaries: [...rollers(2), { group: ["ymin", "ymax"], pressure: 0 }],
        time: { end: 0.1, step: 0.1 },
        exact: { pressure, displacement: [0, lift] },
      }),
      { levels: 3 },
    );
    expect(levels[2].orders.pressure.l2).toBeGreaterThan(1.85);
    expect(levels[2].orders.displacement.h1).toBeGreaterThan(1.85);
  });
});

describe("the mixture element", () => {
  it.each([
    [{ order: 2 }, 1e-8],
    [{ type: "vem" }, 1e-2],
  ])("carries seepage through a heavy column, with %j", async (method, tolerance) => {
    const { summary, field } = await run(
      column(columnMesh("triangle", 8), {
        method: { ...method, flow: "fem" },
        gravity: [0, -10],
        materials: [
          {
            young: 2.5e9,
            poisson: 0.25,
            permeability: 1e-15,
            viscosity: 1e-3,
            fluidDensity: 1000,
            density: 2000,
            biot: 0.5,
          },
        ],
        boundaries: [...rollers(2), { group: "ymax", pressure: 0 }, { group: "ymin", inflow: 2e-8 }],
        output: { probes: { base: [0.05, 0], top: [0.05, 1] } },
      }),
    );
    const { probes, groups } = summary;
    expect(field("pressure").location).toBe("point");
    expectClose(probes.base.pressure, 3e4, 1e-8);
    expectClose(probes.base.velocity, [0, 2e-8], 1e-8);
    expectClose(probes.top.displacement[1], (0.5 * 3e4 - 2e4) / 2 / 3e9, tolerance);
    expectClose(groups.ymax.inflow, -2e-8 / 8, 1e-8);
    expectClose(groups.ymin.reaction[1], 2e4 / 8, 1e-8);
  });
});
