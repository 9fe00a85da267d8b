import { describe, expect, it } from "vitest";
import { run } from "../../src/index.js";
import { TIGHT } from "../support/models.js";

/** A column between rollers with a free top. Its confined modulus is 1200, and λ is 400. */
const column = (material, changes = {}) => ({
  physics: "elasticity",
  mesh: { box: { min: [0, 0], max: [1, 2], cells: [2, 2] } },
  materials: [{ young: 1000, poisson: 0.25, ...material }],
  boundaries: [
    { group: ["xmin", "xmax"], displacement: { x: 0 } },
    { group: "ymin", displacement: { y: 0 } },
  ],
  solver: TIGHT,
  output: { probes: { top: [0.5, 2] } },
  ...changes,
});
const close = (values) => values.map((value) => expect.closeTo(value, 7));

describe("a given change of pressure", () => {
  it.each([
    ["finite elements", {}],
    ["virtual elements", { method: { type: "vem" } }],
    ["an initial equilibrium", { initial: { equilibrium: true } }],
  ])("compacts a column, and lowers its total horizontal stress, with %s", async (_, changes) => {
    const { top } = (await run(column({ pressureChange: -15, biot: 0.8 }, changes))).summary.probes;
    expect(top.displacement).toEqual(close([0, -0.02]));
    expect(top.effectiveStress).toEqual(close([-4, -12, -4, 0, 0, 0]));
    expect(top.stress).toEqual(close([8, 0, 8, 0, 0, 0]));
  });

  it("follows the time, from an unloaded start", async () => {
    const { probes } = await run(column({ pressureChange: "-6 - 6*t" }, { time: { end: 2, step: 1 } }));
    expect(probes.rows.map((row) => row[probes.header.indexOf("top.stress.xx")])).toEqual(close([0, 8, 12]));
  });

  it("brings a rock to the active state of Rankine", async () => {
    const plasticity = { model: "mohr-coulomb", cohesion: 0, frictionAngle: 20, dilationAngle: 0 };
    const model = column(
      { pressureChange: -100, plasticity },
      { initial: { stress: -1, equilibrium: false } },
    );
    model.boundaries.push({ group: "ymax", normalTraction: -1 });
    const [horizontal, vertical] = (await run(model)).summary.probes.top.effectiveStress;
    expect(vertical).toBeCloseTo(-101, 6);
    expect(horizontal / vertical).toBeCloseTo(Math.tan((35 * Math.PI) / 180) ** 2, 1);
  });

  it("is refused under plane stress", () =>
    expect(run(column({ pressureChange: 1 }, { plane: "stress" }))).rejects.toThrow(
      /does not go with plane/,
    ));
});
