import { describe, expect, it } from "vitest";
import { run } from "../../src/index.js";
import { expectToResume } from "../support/checkpoints.js";

const ROLLERS = [
  { group: ["xmin", "xmax"], displacement: { x: 0 } },
  { group: ["ymin", "ymax"], displacement: { y: 0 } },
  { group: "zmin", displacement: { z: 0 } },
];

/** A sealed layer with a free top. Its confined modulus is 1, so it stores 1 + storage for a unit of pressure. */
const tank = (well, changes = {}) => ({
  physics: "poroelasticity",
  mesh: { box: { min: [0, 0, 0], max: [5, 5, 1], cells: [5, 5, 2] } },
  gravity: [0, 0, -1],
  materials: [{ young: 1, poisson: 0, storage: 1, permeability: 50, fluidDensity: 2 }],
  boundaries: ROLLERS,
  initial: { pressure: { hydrostatic: 10, at: [0, 0, 1] }, equilibrium: true },
  wells: { W: { at: [2.5, 2.5], radius: 0.001, datum: 1, ...well } },
  time: { end: 8, step: 1 },
  solver: { tolerance: 1e-11 },
  ...changes,
});

const columnOf = ({ header, rows }, name) => rows.map((row) => row[header.indexOf(name)]);
const SCHEDULED = {
  rate: -20,
  bottomHolePressure: 8,
  schedule: [
    { from: 5.5, shut: true },
    { from: 7, rate: 3 },
  ],
};

describe("a well in a porous rock", () => {
  it("ends at its limit after a step in which its rate would have drained the rock past that", async () => {
    const { summary } = await run(
      tank({ rate: -20, bottomHolePressure: 8 }, { time: { end: 1e3, step: 1e3 } }),
    );
    expect(summary.wells.W.control).toBe("bottomHolePressure");
    // The layer falls from 10 to 8, and stores 2 in each of its 25 units of volume.
    expect(summary.wells.W.volume / -100).toBeCloseTo(1, 2);
  });

  it.each([1, 0.5])("takes what its schedule says, with θ = %d", async (theta) => {
    const schedule = [{ from: 2.5, shut: true }];
    const changes = { time: { end: 8, step: 0.25, theta }, output: { every: 100 } };
    const { summary } = await run(tank({ rate: -4, schedule }, changes));
    expect(summary.fluid).toMatchObject({ wells: -10, stored: expect.closeTo(-10, 7) });
    const drop = 10 / (2 * 25);
    expect(summary.wells.W).toMatchObject({
      control: "shut",
      bottomHolePressure: expect.closeTo(10 - drop, 2),
    });
    expect(summary.fields.displacement.min[2]).toBeCloseTo(-drop, 3);
  });

  it.each(["monolithic", "fixedStress", "iterative"])(
    "goes from its rate to its limit under %s",
    async (coupling) => {
      const { histories, summary } = await run(tank(SCHEDULED, { coupling }));
      const [rates, pressures] = ["W.rate", "W.bottomHolePressure"].map((name) =>
        columnOf(histories.wells, name),
      );
      expect(rates.slice(0, 3)).toEqual([-20, -20, -20]);
      expect(pressures.slice(3, 6)).toEqual([8, 8, 8]);
      expect(rates[5]).toBeGreaterThan(rates[4]);
      expect(rates.slice(6)).toEqual([0, 0, 3]);
      expect(Math.abs(summary.fluid.imbalance)).toBeLessThan(1e-4);
    },
  );

  it("has the steady flow of darcy without time", async () => {
    const wells = {
      I: { at: [0.5, 0.5], radius: 0.01, rate: 30, bottomHolePressure: 20 },
      P: {
        path: [
          [4.5, 4.5, 1],
          [3.2, 2.2, 0.2],
        ],
        radius: 0.01,
        bottomHolePressure: 9,
      },
    };
    const { mesh, gravity, solver, ...others } = tank({}, { wells, time: undefined });
    const materials = [{ permeability: 50, fluidDensity: 2 }];
    const rigid = await run({ physics: "darcy", mesh, gravity, solver, wells, materials });
    const { I } = (await run({ mesh, gravity, solver, ...others })).summary.wells;
    expect(I.bottomHolePressure).toBeCloseTo(rigid.summary.wells.I.bottomHolePressure, 7);
  });

  it.each([
    ["auto", { end: 8, step: 1 }],
    ["fixedStress", { end: 8, step: 0.5, adaptive: { tolerance: 0.02 } }],
    ["explicit", { end: 8, step: 1 }],
  ])("resumes to the same bits under %s", (coupling, time) =>
    expectToResume(tank(SCHEDULED, { coupling, time, output: { every: 4 } })),
  );
});
