import { describe, expect, it } from "vitest";
import { run } from "../../../src/index.js";
import { column, columnMesh, ROCK, terzaghi } from "../../support/biot.js";
import { orderOf } from "../../support/models.js";

const FLUID = { biot: 0.8, storage: 0.1 };

describe("Terzaghi's column", () => {
  it.each([
    ["quadrilateral", { type: "fem", flow: "tpfa" }],
    ["quadrilateral", { type: "vem", flow: "mpfa" }],
    ["quadrilateral", { order: 2 }],
    ["quadrilateral", { order: 2, flow: { type: "mixed", order: 1 } }],
    ["triangle", { flow: "mpfa" }],
    ["triangle", { order: 2, flow: { type: "mixed", family: "bdm", order: 2 } }],
    ["hexahedron", { type: "vem" }],
    ["tetrahedron", {}],
  ])("follows the series on %s cells with %j", async (cell, method) => {
    const mesh = columnMesh(cell, 16);
    const top = mesh.box.max;
    const { summary } = await run(
      column(mesh, {
        method,
        materials: [{ ...ROCK, ...FLUID }],
        time: { end: 0.1, step: 0.01, theta: 0.5 },
        output: { probes: { top, inner: top.map((value) => 0.4 * value) }, every: 100 },
      }),
    );
    const exact = terzaghi(0.1, FLUID);
    const { probes, groups, fluid, warnings } = summary;
    const vertical = top.length - 1;
    expect(probes.inner.pressure / exact.pressure(0.4)).toBeCloseTo(1, 2);
    expect(probes.top.displacement[vertical] / exact.settlement).toBeCloseTo(1, 2);
    expect(probes.inner.stress[vertical]).toBeCloseTo(-1, 1);
    const area = top.reduce((product, side) => product * side);
    expect(groups[`${"xyz"[vertical]}min`].reaction[vertical] / area).toBeCloseTo(1, 7);
    const stored = FLUID.storage * summary.fields.pressure.integral + FLUID.biot * area * exact.settlement;
    expect(fluid.inflow / stored).toBeCloseTo(1, 1.7);
    expect(Math.abs(fluid.imbalance / fluid.inflow)).toBeLessThan(1e-9);
    expect(warnings).toEqual([]);
  });

  it("first responds undrained", async () => {
    const materials = [{ ...ROCK, ...FLUID }];
    const result = await run(
      column(columnMesh("quadrilateral", 8), { materials, time: { end: 1e-12, step: 1e-12 } }),
    );
    for (const pressure of result.field("pressure").values)
      expect(pressure).toBeCloseTo(terzaghi(0, FLUID).undrained, 8);
  });

  it.each([
    [1, 1],
    [0.5, 2],
  ])("converges in time with theta = %f at order %i", async (theta, order) => {
    const values = [];
    for (const steps of [8, 16, 32]) {
      const time = { end: 0.1, step: 0.1 / steps, theta };
      const { summary } = await run(column(columnMesh("quadrilateral", 8), { time, output: { every: 100 } }));
      values.push(summary.fields.pressure.integral);
    }
    expect(Math.abs(orderOf(values[0] - values[1], values[1] - values[2]) - order)).toBeLessThan(0.15);
  });
});
