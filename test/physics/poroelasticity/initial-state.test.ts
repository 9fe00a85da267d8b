import { describe, expect, it } from "vitest";
import { run } from "../../../src/index.js";
import { expectClose } from "../../support/assertions.js";
import { column, columnMesh, CONFINED, ROCK, rollers } from "../../support/biot.js";
import { bentBox, unitBox } from "../../support/models.js";

/** Wet ground whose surface is at a height of 1. */
function ground(mesh, initial, changes = {}) {
  const dim = (mesh.box ?? mesh.voronoi).min.length;
  const at = (height) => [...Array(dim - 1).fill(0.5), height];
  return column(mesh, {
    gravity: [...Array(dim - 1).fill(0), -10],
    materials: [{ ...ROCK, biot: 0.8, density: 2, fluidDensity: 1 }],
    boundaries: [...rollers(dim), { group: `${"xyz"[dim - 1]}max`, pressure: 0 }],
    initial: { pressure: { hydrostatic: 0, at: at(1) }, ...initial },
    time: { end: 1, step: 0.5 },
    output: { probes: { middle: at(0.5), top: at(1) } },
    ...changes,
  });
}

function expectAtRest({ fields }, digits = 9) {
  for (const name of ["displacement", "velocity"])
    for (const value of [...fields[name].min, ...fields[name].max]) expect(value).toBeCloseTo(0, digits);
}

describe("the initial state", () => {
  it.each([
    ["squares", unitBox("quadrilateral", 4), "tpfa"],
    ["Voronoi cells", { voronoi: { min: [0, 0], max: [1, 1], cells: 12, seed: 2 } }, "tpfa"],
    ["bent cubes", bentBox("hexahedron", 3), "mpfa"],
    ["tetrahedra", unitBox("tetrahedron", 2), "mixed"],
    ["bent squares", bentBox("quadrilateral", 3), { type: "mixed", order: 1 }],
  ])("in equilibrium stays at rest on %s, and its base carries its weight", async (_name, mesh, flow) => {
    const { summary } = await run(ground(mesh, { equilibrium: true }, { method: { flow } }));
    expectAtRest(summary);
    expectClose(summary.probes.middle.pressure, 5, 1e-9);
    expectClose(summary.groups[`${"xyz"[summary.mesh.dim - 1]}min`].reaction.at(-1), 20, 1e-7);
  });

  it.each([
    [{ equilibrium: true }, [-2, -6, -2]],
    [{ stressRatio: 0.75 }, [-4.5, -6, -4.5]],
    [{ stressRatio: [0.5, 1.5] }, [-3, -6, -9]],
    [{ stress: ["-15*(1 - y)", "-20*(1 - y)", -1] }, [-3.5, -6, 3]],
    [{ effectiveStress: ["-6*(1 - y)", "-12*(1 - y)", 0, 0] }, [-3, -6, 0]],
  ])("of %j has its stress, and stays at rest", async (initial, effective) => {
    const { summary } = await run(ground(unitBox("quadrilateral", 4), initial));
    expectAtRest(summary, 7);
    const { effectiveStress, stress } = summary.probes.middle;
    expectClose(effectiveStress, [...effective, 0, 0, 0], 1e-7);
    expectClose(stress, [...effective.map((value) => value - 0.8 * 5), 0, 0, 0], 1e-7);
  });

  it("takes ratios on virtual elements in 3D", async () => {
    const { summary } = await run(
      ground(unitBox("hexahedron", 2), { stressRatio: [0.5, 1.5] }, { method: { type: "vem" } }),
    );
    expectClose(summary.probes.middle.effectiveStress, [-3, -9, -6, 0, 0, 0], 1e-7);
  });

  it("without a stress takes the weight from t = 0⁺", async () => {
    const { summary } = await run(ground(unitBox("quadrilateral", 4), {}, { time: undefined }));
    expectClose(summary.probes.top.displacement[1], -10 / CONFINED, 1e-8);
    expectClose(summary.probes.middle.stress[1], -10, 1e-8);
  });

  it("keeps the digits of a small change under a great weight", async () => {
    const materials = [{ young: 2.5e9, poisson: 0.25, permeability: 1, density: 2e8, fluidDensity: 1e8 }];
    const boundaries = [...rollers(2), { group: "ymax", pressure: -1 }];
    const model = ground(
      unitBox("quadrilateral", 4),
      { equilibrium: true },
      { materials, boundaries, solver: { method: "gmres" } },
    );
    expectClose((await run(model)).summary.probes.top.displacement[1], -1 / 3e9, 1e-5);
  });

  it.each(["tpfa", "mixed"])("may be a steady flow, by %s", async (flow) => {
    const boundaries = [...rollers(2), { group: "ymax", pressure: 1 }, { group: "ymin", inflow: 2 }];
    const { summary, frames } = await run(
      column(columnMesh("quadrilateral", 4), {
        method: { flow },
        boundaries,
        initial: { pressure: "steady" },
        time: { end: 3, step: 1 },
      }),
    );
    for (const { values } of frames) expectClose(values.pressure, [2.75, 2.25, 1.75, 1.25], 1e-9);
    expect(summary.fields.displacement.max[1]).toBeCloseTo(0, 9);
    expectClose([summary.groups.ymin.volume, summary.groups.ymax.volume], [1.5, -1.5], 1e-9);
  });

  it("and the materials may come from the mesh's arrays", async () => {
    const { summary } = await run(
      column(columnMesh("quadrilateral", 2), {
        materials: [
          {
            ...ROCK,
            young: Float64Array.of(2.5, 5),
            storage: Float64Array.of(0.1, 0.3),
            biot: Float64Array.of(1, 0.5),
          },
        ],
        boundaries: [...rollers(2), { group: "ymax", pressure: 0 }],
        initial: { pressure: Float64Array.of(3, 6) },
        time: { end: 1000, step: 250 },
      }),
    );
    const compaction = 0.5 * (3 / CONFINED + (0.5 * 6) / (2 * CONFINED));
    expectClose(summary.fields.displacement.min[1], -compaction, 1e-8);
    expectClose(
      summary.fluid.inflow,
      -0.25 * (0.1 * 3 + 0.3 * 6 + 3 / CONFINED + (0.25 * 6) / (2 * CONFINED)),
      1e-8,
    );
  });
});

describe("a rigid plate", () => {
  it("shares its force between two columns by their stiffness, in 3D and by iteration", async () => {
    const { summary } = await run({
      physics: "poroelasticity",
      mesh: unitBox("hexahedron", 4),
      materials: [{ young: "x < 0.5 ? 1 : 3", poisson: 0, permeability: 1 }],
      boundaries: [...rollers(3), { group: "zmax", rigidPlate: { z: "-t" }, pressure: 0 }],
      time: { end: 2e9, step: 1e9 },
      coupling: { solid: { method: "cg", preconditioner: "amg" } },
    });
    expectClose(summary.groups.zmax.displacement, [0, 0, -1e9], 1e-7);
    expectClose(summary.groups.zmin.reaction[2], -summary.groups.zmax.load[2], 1e-7);
  });
});
