import { describe, expect, it } from "vitest";
import { check, run } from "../../src/index.js";
import { expectClose, failureOf } from "../support/assertions.js";
import { fiveSpot } from "../support/coupled-reservoirs.js";
import { smallDeck } from "../support/decks.js";

const valuesOf = (result, name) => result.field(name).values;

/** A block that is loaded on part of its top and drains at one side. */
const BLOCK = {
  mesh: { box: { min: [0, 0], max: [10, 4], cells: [8, 4] } },
  boundaries: [
    { group: "xmin", displacement: { x: 0 } },
    { group: "ymin", displacement: { y: 0 } },
    { group: "ymax", normalTraction: "x < 5 ? -1e3 : 0" },
    { group: "xmax", pressure: 0 },
  ],
  time: { end: 400, step: 100 },
};
const ROCK = { young: 3e8, poisson: 0.25, biot: 0.8, permeability: 1e-13 };
const OIL_ALONE = {
  ...BLOCK,
  physics: "multiphase",
  fluids: {
    oil: { density: 800, viscosity: 2e-3, compressibility: 1e-9 },
    water: { density: 1000, viscosity: 1e-3 },
  },
  materials: [{ ...ROCK, porosity: 0.2 }],
  initial: { pressure: 0, waterSaturation: 0 },
  nonlinear: { tolerance: 1e-10 },
};

it("with one phase, multiphase flow with mechanics is Biot's problem", async () => {
  const [bulk, ours] = [3e8 / 1.5, await run(OIL_ALONE)];
  const biot = await run({
    ...BLOCK,
    physics: "poroelasticity",
    method: { flow: "tpfa", pressureStabilization: 0 },
    materials: [{ ...ROCK, viscosity: 2e-3, storage: 0.2 * 1e-9 + ((0.8 - 0.2) * (1 - 0.8)) / bulk }],
  });
  for (const name of ["pressure", "displacement", "stress", "effectiveStress"])
    expectClose(valuesOf(ours, name), valuesOf(biot, name), 1e-4);
  expectClose(ours.summary.groups.ymin.reaction[1], 5e3, 1e-5);
});

describe("a flood of black oil with mechanics", () => {
  const time = { end: "120 day", step: "30 day" };
  const solve = (coupling, changes = {}) => run({ ...fiveSpot([3, 3, 2], time, coupling), ...changes });
  let solved;
  const reference = () => (solved ??= solve("monolithic"));

  async function expectLikeReference(result, tolerance) {
    expectClose(valuesOf(result, "displacement"), valuesOf(await reference(), "displacement"), tolerance);
    expectClose(
      valuesOf(result, "waterSaturation"),
      valuesOf(await reference(), "waterSaturation"),
      tolerance,
    );
    for (const { error } of Object.values(result.summary.components))
      expect(Math.abs(error)).toBeLessThan(1e-6);
  }

  it.each(["fixedStress", "iterative", "fullyCoupled", "conjugateGradient"])(
    "is the same by %s",
    async (scheme) => {
      await expectLikeReference(await solve(scheme), 1e-4);
    },
  );

  it.each([
    { scheme: "explicit", schur: "confined" },
    { scheme: "explicit", schur: "confined", every: 2 },
    { scheme: "fixedStress", flowSteps: 3 },
  ])("is near that, and loses no fluid, with %j", async (coupling) => {
    await expectLikeReference(await solve(coupling), 0.05);
  });

  it("settles as far in a plastic rock that does not yield, and further in one that does", async () => {
    const [rock] = fiveSpot([3, 3, 2]).materials;
    const withCohesion = (cohesion) =>
      solve(undefined, {
        method: { order: 1 },
        materials: [{ ...rock, plasticity: { model: "drucker-prager", cohesion, frictionAngle: 0 } }],
      });
    const strong = (await withCohesion("5000 psi")).summary.fields;
    expect(strong.plasticStrain.max).toBe(0);
    expectClose(
      strong.displacement.integral[2],
      (await reference()).summary.fields.displacement.integral[2],
      1e-3,
    );
    const { fields } = (await withCohesion("855 psi")).summary;
    expect(fields.plasticStrain.max).toBeGreaterThan(0);
    expect(fields.displacement.integral[2]).toBeLessThan(1.05 * strong.displacement.integral[2]);
  });
});

it("a fault that seals parts a deck's reservoir", async () => {
  const text = smallDeck({
    grid: "FAULTS\n F1 2 2 1 4 1 3 X /\n/",
    controls: "WCONPROD\n PROD OPEN ORAT 1000 /\n/",
    schedule: "TSTEP\n 10 /",
  });
  const { summary } = await run(
    {
      deck: "A.DATA",
      materials: [{ young: "20 GPa", poisson: 0.25, biot: 0 }],
      initial: { stress: "-50 MPa" },
      boundaries: [{ group: "boundary", displacement: [0, 0, 0] }],
      faults: [{ group: "F1", friction: 0.6, sealing: true }],
      output: { probes: { near: [550, 500, -2137], beyond: [50, 50, -2137] } },
    },
    { files: { "A.DATA": text } },
  );
  expect(summary.probes.near.pressure).toBeLessThan(3400 * 6894.76);
  expectClose(summary.probes.beyond.pressure, (3500 - (10 * 42.4) / 144) * 6894.76, 1e-4);
});

it("the solid bears the phases' pressures by their saturations", async () => {
  const { summary } = await run({
    ...OIL_ALONE,
    curves: {
      water: {
        table: [
          [0, 0, 1, 8e4],
          [1, 1, 0, 0],
        ],
      },
    },
    initial: { pressure: 1e6, waterSaturation: 0.25, stress: -2e6 },
    boundaries: [{ group: "boundary", displacement: [0, 0] }],
  });
  expectClose(summary.fields.effectiveStress.max[0], -2e6 + 0.8 * (1e6 - 0.25 * 6e4), 1e-9);
});

it("the solid takes the place of the rock's compressibility, and says so if they disagree", async () => {
  const withRock = (rockCompressibility) =>
    run({ ...OIL_ALONE, materials: [{ ...ROCK, porosity: 0.2, rockCompressibility }] });
  const [agreeing, stiff] = [await withRock(1e-8), await withRock(1e-10)];
  expect(agreeing.summary.warnings).toEqual([]);
  expect(stiff.summary.warnings).toEqual([expect.stringMatching(/given as 1e-10.*make it 1.2e-8/)]);
  expect(agreeing.summary.digest).toBe(stiff.summary.digest);
});

it.each([
  [
    { materials: [{ porosity: 0.2, permeability: 1e-13 }] },
    /^boundaries\[0\].displacement: this is for rock that deforms/,
  ],
  [{ method: { type: "ntpfa" } }, /method.flow/],
  [{ boundaries: [] }, /free|support|move/],
])("refuses %j", async (changes, message) => {
  expect((await failureOf(() => check({ ...OIL_ALONE, ...changes }))).message).toMatch(message);
});
