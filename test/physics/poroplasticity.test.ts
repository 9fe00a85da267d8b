/** Plastic solids with a pore fluid. */
import { expect, it } from "vitest";
import { run } from "../../src/index.js";
import { expectClose, failureOf } from "../support/assertions.js";
import { expectToResume } from "../support/checkpoints.js";
import { bentBox, unitBox } from "../support/models.js";

const SOIL = { model: "mohr-coulomb", cohesion: 1, frictionAngle: 30, dilationAngle: 0, apexRounding: 0 };
const ROCK = { young: 1000, poisson: 0.25, permeability: 1e-3, viscosity: 1, storage: 1e-4 };
const ROLLERS = ["x", "y"].map((axis) => ({ group: `${axis}min`, displacement: { [axis]: 0 } }));

const sample = (plasticity, boundaries, more = {}) => ({
  physics: "poroelasticity",
  mesh: unitBox("quadrilateral", 2),
  materials: [{ ...ROCK, plasticity }],
  initial: { stress: -7, pressure: 2 },
  boundaries: [...ROLLERS, { group: "xmax", normalTraction: -7 }, ...boundaries],
  time: { end: 1, step: 0.25 },
  ...more,
});

it.each([
  ["quadrilaterals", unitBox("quadrilateral", 2), 0],
  ["quadrilaterals", bentBox("quadrilateral", 2), 10],
  ["triangles", unitBox("triangle", 2), 10],
  ["polygons", { voronoi: { min: [0, 0], max: [1, 1], cells: 5, seed: 1 } }, 10],
])("an undrained sample of %s sucks as it dilates", async (_name, mesh, dilationAngle) => {
  const squeeze = 0.03;
  const top = { group: "ymax", displacement: { y: `-${squeeze}*t` } };
  const { fields, groups } = (await run(sample({ ...SOIL, dilationAngle }, [top], { mesh }))).summary;

  // In the plane, with s and r the centre and the radius of Mohr's circle of the effective stress, the volume is
  // −storage·Δp = Δs/(λ + μ) + slip·sin ψ, and the shear strain is r/μ + slip. At failure r = c cos φ − s sin φ.
  const [shear, areal, dilation] = [400, 800, Math.sin((dilationAngle * Math.PI) / 180)];
  const stateAt = (change) => {
    const radius = Math.sqrt(3) + 5 - change;
    const volume = -ROCK.storage * change;
    const slip = volume + 2 * squeeze - radius / shear;
    return { radius, slip, misfit: (change - radius) / areal + slip * dilation - volume };
  };
  const change = stateAt(0).misfit / (stateAt(0).misfit - stateAt(1).misfit);
  expectClose([fields.pressure.min, fields.pressure.max], [2 + change, 2 + change], 1e-4);
  expectClose(-groups.ymax.reaction[1], 7 + 2 * stateAt(change).radius, 1e-4);
  expectClose(1 + fields.plasticVolumeStrain.integral, 1 + stateAt(change).slip * dilation, 1e-7);
});

it("a drained sample has the strength of its effective stress", async () => {
  const boundaries = [
    { group: "ymax", displacement: { y: -0.03 } },
    { group: "xmax", pressure: 4 },
  ];
  const { groups } = (await run(sample(SOIL, boundaries, { time: undefined }))).summary;
  expectClose(-groups.ymax.reaction[1], 4 + 3 * (7 - 4) + 2 * Math.sqrt(3), 1e-6);
});

it("a rising pressure fails a sample under a rigid plate", async () => {
  const boundaries = [
    { group: "ymax", rigidPlate: { y: -12 } },
    { group: "xmax", pressure: "2 + t" },
  ];
  const materials = [{ ...ROCK, permeability: 1e3, plasticity: SOIL }];
  const error = await failureOf(() =>
    run(sample(SOIL, boundaries, { materials, time: { end: 6, step: 1, minStep: 0.01 } })),
  );
  expect([error.status, error.message]).toEqual([3, expect.stringMatching(/last converged state/)]);
  // 12 − p = 3(7 − p) + 2√3
  expectClose(2 + error.result.summary.time.end, 4.5 + Math.sqrt(3), 5e-3);
});

it.each([
  ["an in-situ stress", { stress: ["y - 3", "2*y - 4", "y - 3"], pressure: "1 - y" }],
  ["a start in equilibrium", { pressure: "1 - y", equilibrium: true }],
  ["a displacement", { displacement: [0, "-0.001*y"], pressure: 1 }],
])("where nothing yields, it is the elastic solid: from %s", async (_name, initial) => {
  const boundaries = [
    { group: "ymax", rigidPlate: { y: "-2 - t" }, pressure: 0 },
    { group: "xmax", normalTraction: 4 },
  ];
  const model = (plasticity) =>
    sample(plasticity, boundaries, {
      mesh: bentBox("quadrilateral", 3),
      materials: [{ ...ROCK, biot: 0.8, bodyForce: [0, -2], plasticity }],
      coupling: { tolerance: 1e-9 },
      initial,
    });
  const [linear, other] = [await run(model(undefined)), await run(model({ model: "none" }))];
  for (const field of ["displacement", "pressure", "stress", "effectiveStress"])
    expectClose(other.field(field).values, linear.field(field).values, 1e-6);
  expectClose(other.summary.groups.ymin.reaction, linear.summary.groups.ymin.reaction, 1e-6);
  expectClose(other.summary.groups.ymax.displacement, linear.summary.groups.ymax.displacement, 1e-6);
});

it("an initial pressure that takes the effective stress outside the surface is refused", async () => {
  const error = await failureOf(() =>
    run(sample(SOIL, [], { initial: { stress: [-7, -14, -7], pressure: 6 } })),
  );
  expect([error.status, error.message]).toEqual([
    2,
    expect.stringMatching(/^initial\.stress: is outside the yield/),
  ]);
});

it("a run resumes with its plastic history", () => {
  const top = { group: "ymax", displacement: { y: "-0.02*t" }, pressure: 2 };
  return expectToResume(sample({ ...SOIL, dilationAngle: 10 }, [top], { time: { end: 1, step: 1 / 12 } }));
});

it("the capillary pressure between two fluids adds to the strength", async () => {
  const [cohesion, capillaryFactor, capillary] = [1e5, 0.5, 6e4];
  const plasticity = { ...SOIL, cohesion, frictionAngle: 0, capillaryFactor };
  const table = [
    [0, 0, 1, 2 * capillary],
    [1, 1, 0, 0],
  ];
  const { summary } = await run({
    physics: "multiphase",
    mesh: unitBox("quadrilateral", 2),
    fluids: {
      oil: { density: 800, viscosity: 2e-3, compressibility: 1e-9 },
      water: { density: 1000, viscosity: 1e-3, compressibility: 1e-9 },
    },
    curves: { water: { table } },
    materials: [{ young: 1e8, poisson: 0.25, porosity: 0.2, permeability: 1e-13, plasticity }],
    initial: { pressure: 1e5, waterSaturation: 0.5 },
    boundaries: [...ROLLERS, { group: "ymax", displacement: { y: "-0.01*t" } }],
    time: { end: 1, step: 0.5 },
  });
  expectClose(-summary.groups.ymax.reaction[1], 2 * (cohesion + capillaryFactor * capillary), 1e-4);
});
