import { describe, expect, it } from "vitest";
import { run } from "../../../src/index.js";
import { expectClose } from "../../support/assertions.js";
import { column, columnMesh, CONFINED, ROCK, rollers } from "../../support/biot.js";
import { expectToResume } from "../../support/checkpoints.js";

/** Steady flow up a column that is free to swell. Its volume strain is p/(λ + 2μ), and its mean stress 5/3 of that. */
const seepage = (permeabilityLaw, pressure, changes = {}, cell = "quadrilateral") =>
  column(columnMesh(cell, 24), {
    materials: [{ ...ROCK, permeabilityLaw }],
    boundaries: [...rollers(2), { group: "ymin", pressure }, { group: "ymax", pressure: 0 }],
    solver: { tolerance: 1e-11 },
    ...changes,
  });

/** Each with the integral of its factor over the pressure, up to 1: the velocity, by Kirchhoff's transformation. */
const LAWS = [
  [{ type: "exponential", sensitivity: 1.8 }, Math.E - 1],
  [{ type: "exponential", of: "strain", sensitivity: -CONFINED }, 1 - 1 / Math.E],
  [{ type: "linear", sensitivity: 0.9 }, 1.25],
  [{ type: "power", porosity: 1 / CONFINED }, 15 / 4],
];
const FLOWS = [
  ["quadrilateral", { flow: "tpfa" }, 2e-3],
  ["triangle", { flow: "mpfa" }, 1e-2],
  ["quadrilateral", { flow: "mixed" }, 2e-3],
  ["quadrilateral", { order: 2, flow: { type: "mixed", order: 1 } }, 1e-4],
];

describe("a permeability that follows the rock", () => {
  it.each(LAWS.flatMap((law, i) => [FLOWS[i], FLOWS[(i + 1) % 4]].map((flow) => [...law, ...flow])))(
    "by %j passes %f, on %s cells with %j, in few Newton steps",
    async (law, velocity, cell, method, tolerance) => {
      const { summary } = await run(seepage(law, 1, { method }, cell));
      expectClose(24 * summary.groups.ymin.inflow, velocity, tolerance);
      expectClose(summary.groups.ymax.inflow, -summary.groups.ymin.inflow, 1e-9);
      expectClose(24 * summary.fields.velocity.integral[1], velocity, tolerance);
      expect(summary.coupling.iterations).toBeLessThanOrEqual(8);
    },
  );

  it("gives one answer by Newton's method and by fixed stress, and keeps its fluid", async () => {
    const solved = (coupling) =>
      run(seepage(LAWS[0][0], -1, { coupling, time: { end: 0.1, step: 0.025, theta: 0.5 } }));
    const [newton, split] = [
      await solved("monolithic"),
      await solved({ scheme: "fixedStress", tolerance: 1e-9 }),
    ];
    expectClose(split.field("pressure").values, newton.field("pressure").values, 1e-7);
    for (const { summary } of [newton, split]) expectClose(summary.fluid.stored, summary.fluid.inflow, 1e-8);
  });

  it.each(["mpfa", "mixed"])("resumes to the same bits, by %s", (flow) =>
    expectToResume(
      seepage(LAWS[0][0], -1, { method: { flow }, time: { end: 0.03, step: 0.01, theta: 0.5 } }, "triangle"),
    ),
  );

  it("is held positive where a law would close the pores, with a warning", async () => {
    const boundaries = [...rollers(2), { group: "ymax", normalTraction: -1, pressure: 0 }];
    const { summary } = await run(seepage({ type: "linear", sensitivity: 9 }, 0, { boundaries }));
    expect(summary.warnings.join()).toMatch(/permeabilityLaw would change .* held at that limit/);
  });
});
