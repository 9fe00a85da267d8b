import { describe, expect, test } from "vitest";
import { run } from "../../src/index.js";
import { expectClose, failureOf } from "../support/assertions.js";
import { expectToResume } from "../support/checkpoints.js";

const solver = { tolerance: 1e-10 };
const coupling = { tolerance: 1e-9 };
const rollers = (...sides) => sides.map((group) => ({ group, displacement: { [group[0]]: 0 } }));
const column = ({ probes: { header, rows } }, name) => rows.map((row) => row[header.indexOf(name)]);
const finite = (result, name) => [...result.field(name).values].filter(Number.isFinite);

/** Ground of 6 × 3 under a cover that is 1 thick, or without it. Its cells and nodes come first in either mesh. */
function meshOf(hasCover, groups = {}) {
  const height = hasCover ? 4 : 3;
  const cover = hasCover && { cover: { cells: "y > 3" } };
  return {
    box: { min: [0, 0], max: [6, height], cells: [6, height] },
    groups: { ...cover, floor: { faces: "abs(y - 3) < 1e-9" }, ...groups },
  };
}
const CLAY = { young: 1000, poisson: 0.3, biot: 0.9, storage: 1e-4, permeability: 1e-3, viscosity: 1 };
const STRIP = { group: "floor", normalTraction: "x < 2 ? -t : 0" };

describe("ground whose cover is removed is that ground meshed alone", () => {
  const expectAlike = async (model, names, groups = {}) => {
    const staged = await run({ ...model, mesh: meshOf(true, groups), stages: [{ remove: "cover" }] });
    const alone = await run({ ...model, mesh: meshOf(false, groups) });
    for (const name of names) expectClose(finite(staged, name), finite(alone, name), 1e-6);
    return [staged.summary, alone.summary];
  };
  const time = { end: 2, step: 1 };
  const porous = {
    physics: "poroelasticity",
    boundaries: [...rollers("xmin", "xmax", "ymin"), STRIP, { group: "floor", pressure: "0.1*x" }],
    materials: [CLAY],
    solver,
    coupling,
    time,
  };

  test.each([
    [
      "mpfa, with a well",
      { method: { flow: "mpfa" }, wells: { w: { at: [4.5, 1.5], radius: 0.01, rate: -1e-3 } } },
    ],
    ["a mixed flow of order 1", { method: { order: 2, flow: { type: "mixed", order: 1 } } }],
    [
      "virtual elements, and a permeability that follows the strain",
      {
        method: { type: "vem" },
        materials: [{ ...CLAY, permeabilityLaw: { type: "exponential", of: "strain", sensitivity: 100 } }],
      },
    ],
    ["finite strain", { deformation: "large-rotation" }],
  ])("by %s", async (_, more) => {
    const [staged, alone] = await expectAlike({ ...porous, ...more }, [
      "displacement",
      "pressure",
      "velocity",
      "stress",
    ]);
    expectClose(staged.groups.floor.volume, alone.groups.floor.volume, 1e-6);
    expect(Math.abs(staged.fluid.imbalance)).toBeLessThan(1e-8 * Math.abs(staged.fluid.stored));
  });

  const crossing = { fault: { faces: "abs(x - 2) < 1e-9 && y > 0.9" } };
  const faults = [{ group: "fault", friction: 0.1 }];
  const expectSameSlip = ([staged, alone]) => {
    expect(alone.faults.fault.slip.max).toBeGreaterThan(0);
    const figures = ({ faults: { fault } }) => [
      fault.area,
      fault.slippedArea,
      fault.moment,
      fault.normalTraction.min,
    ];
    expectClose(figures(staged), figures(alone), 1e-6);
  };

  test("with a fault that slips, and runs on into the cover", async () => {
    expectSameSlip(await expectAlike({ ...porous, faults }, ["displacement", "pressure"], crossing));
  });

  test("with that fault under a given change of pressure", async () => {
    const model = {
      physics: "elasticity",
      materials: [{ young: 1000, poisson: 0.3, pressureChange: "x < 2 ? 0.3*t*y : 0" }],
      boundaries: [...rollers("xmin", "xmax", "ymin"), STRIP],
      faults,
      solver,
      time,
    };
    expectSameSlip(await expectAlike(model, ["displacement", "stress", "effectiveStress"], crossing));
  });
});

/** A column of 10 on a sealed base, whose top fifth weighs 5. No fluid or grain is compressible, and c = 1. */
function layered(more) {
  return {
    physics: "poroelasticity",
    mesh: { box: { min: [0, 0], max: [1, 10], cells: [1, 20] }, groups: { top: { cells: "y > 8" } } },
    materials: [
      { young: 1000, poisson: 0, permeability: 1e-3, viscosity: 1 },
      { group: "top", bodyForce: [0, -2.5] },
    ],
    output: { probes: { base: [0.5, 0.25], floor: [0.5, 8] } },
    solver,
    ...more,
    boundaries: [...rollers("xmin", "xmax", "ymin"), ...(more.boundaries ?? [])],
  };
}

describe("an excavation in clay", () => {
  const dug = (more) =>
    layered({
      initial: { equilibrium: true },
      stages: [{ remove: "top" }, { from: 1e-3 }],
      time: { end: 16, step: 1, theta: 0.5 },
      ...more,
    });

  test("draws a suction, which a drained floor lets fade as in Terzaghi's solution", async () => {
    const result = await run(dug({ boundaries: [{ group: "top", pressure: 0 }] }));
    const modes = [1, 3, 5].map((m) => ({
      k: (m * Math.PI) / 2,
      left: Math.exp(-0.25 * ((m * Math.PI) / 2) ** 2),
    }));
    const suction = modes.reduce((sum, { k, left }) => sum + (2 / k) * Math.sin((k * 7.75) / 8) * left, 0);
    const degree = 1 - modes.reduce((sum, { k, left }) => sum + (2 / k ** 2) * left, 0);
    const { probes, groups, fluid } = result.summary;
    expectClose(column(result, "base.pressure")[1], -5, 1e-5);
    expectClose(probes.base.pressure, -5 * suction, 0.005);
    expectClose(probes.floor.displacement[1], 0.04 * degree, 0.005);
    expectClose([groups.top.volume, fluid.stored], Array(2).fill(probes.floor.displacement[1]), 1e-5);
  });

  test("keeps its suction, and does not heave, under a sealed floor", async () => {
    const { probes } = (await run(dug({ time: { end: 16, step: 8 } }))).summary;
    expectClose(probes.base.pressure, -5, 1e-5);
    expect(Math.abs(probes.floor.displacement[1])).toBeLessThan(1e-6);
  });
});

describe("a fill", () => {
  test.each([{ stressRatio: 0.5 }, { equilibrium: true }])(
    "under water loads the ground by its buoyant weight, from %j",
    async (initial) => {
      const { probes, groups } = (
        await run(
          layered({
            mesh: {
              box: { min: [0, 0], max: [1, 10], cells: [1, 5] },
              groups: { top: { cells: "y > 8" }, bed: { faces: "abs(y - 8) < 1e-9" } },
            },
            gravity: [0, -10],
            materials: [
              { young: 1000, poisson: 0, permeability: 1, viscosity: 1, density: 1.8, fluidDensity: 1 },
            ],
            initial: { pressure: { hydrostatic: 0, at: [0, 12] }, ...initial },
            boundaries: [
              { group: ["bed", "ymax"], pressure: "10*(12 - y)" },
              { group: "bed", normalTraction: "t <= 1e6 ? -40 : 0" },
              { group: "ymax", normalTraction: -20 },
            ],
            stages: [{ from: 1e6, add: "top" }],
            time: { end: 2e6, step: 1e6 },
            output: { probes: { floor: [0.5, 8], middle: [0.5, 5], crest: [0.5, 10] } },
          }),
        )
      ).summary;
      expectClose(probes.floor.displacement[1], (-16 * 8) / 1000, 1e-5);
      expectClose(probes.crest.displacement[1], -(16 * 8 + 16) / 1000, 1e-5);
      expectClose(probes.middle.effectiveStress.slice(0, 2), [-24 * (initial.stressRatio ?? 0), -40], 1e-5);
      expectClose(probes.middle.stress[1], -40 - 70, 1e-5);
      expect(Math.abs(groups.bed.volume)).toBeLessThan(1e-9);
    },
  );

  test("that is put on a fault meets it where it has moved to, and bears its own weight alone", async () => {
    const { summary } = await run(
      layered({
        physics: "elasticity",
        mesh: {
          box: { min: [0, 0], max: [1, 10], cells: [2, 5] },
          groups: { top: { cells: "y > 8" }, bed: { faces: "abs(y - 8) < 1e-9" } },
        },
        materials: [{ young: 1000, poisson: 0, bodyForce: [0, -2] }],
        initial: { stress: [0, "2*(y - 10) - 1", 0] },
        boundaries: [{ group: "ymax", normalTraction: "t < 1.5 ? -1 : 0" }],
        faults: [{ group: "bed", friction: 0.5 }],
        stages: [{}, { remove: "top" }, { add: "top" }],
        output: { probes: { below: [0.5, 6], crest: [0.5, 10] } },
      }),
    );
    const { normalTraction, opening, slip } = summary.faults.bed;
    expectClose([normalTraction.min, normalTraction.max, opening.max, slip.max], [-4, -4, 0, 0], 1e-7);
    expectClose(summary.probes.below.displacement[1], 6 / 1000, 1e-7);
    expectClose(summary.probes.crest.displacement[1], -(4 * 8 + 4) / 1000, 1e-7);
  });
});

describe("a pit that is dug and filled again, beside a fault and through a well", () => {
  const pit = {
    mesh: meshOf(true, {
      pit: { cells: "x < 3 && y > 2" },
      fault: { faces: "abs(x - 2) < 1e-9 && y > 0.9" },
    }),
    boundaries: [...rollers("xmin", "xmax", "ymin"), { group: ["pit", "xmax"], pressure: 0 }],
    initial: { pressure: 1, equilibrium: true },
    faults: [{ group: "fault", friction: 0.4, cohesion: 1 }],
    wells: { w: { at: [0.5, 2.5], radius: 0.01, bottomHolePressure: 0.5 } },
    stages: [
      { from: 1, remove: "pit" },
      { from: 3, add: "pit" },
    ],
    time: { end: 5, step: 1 },
    solver,
  };
  const rock = { young: 1e6, poisson: 0.3, bodyForce: [0, -20], permeability: 1e-6 };
  const biot = {
    ...pit,
    physics: "poroelasticity",
    method: { flow: "tpfa", pressureStabilization: 0 },
    materials: [{ ...rock, viscosity: 1, storage: 0.2e-6 }],
  };
  const twoPhases = (waterSaturation) => ({
    ...pit,
    physics: "multiphase",
    fluids: {
      oil: { density: 1, viscosity: 1, compressibility: 1e-6 },
      water: { density: 1, viscosity: 0.5 },
    },
    materials: [{ ...rock, porosity: 0.2 }],
    initial: { ...pit.initial, waterSaturation },
    nonlinear: { tolerance: 1e-11 },
  });

  test("is the same for one fluid and for two of which one is absent", async () => {
    const [one, two] = [
      await run({ ...biot, wells: undefined }),
      await run({ ...twoPhases(0), wells: undefined }),
    ];
    for (const name of ["pressure", "displacement"]) expectClose(finite(two, name), finite(one, name), 1e-3);
  });

  test("keeps the account of each phase, and its well rests while its cell is away", async () => {
    const { summary, histories } = await run(twoPhases(0.5));
    const { header, rows } = histories.reservoir;
    const water = rows.map((row) => row[header.indexOf("waterInPlace")]);
    expectClose(water.slice(-5), [2.4, 1.8, 1.8, 2.4, 2.4], 1e-3);
    for (const { error } of Object.values(summary.components)) expect(Math.abs(error)).toBeLessThan(5e-7);
    const rates = histories.wells.rows.map((row) => row[histories.wells.header.indexOf("w.oilRate")]);
    expect(rates.slice(-5, -2).map(Math.sign)).toEqual([-1, 0, 0]);
  });

  test.each([
    [
      "one fluid, in adaptive steps",
      { ...biot, time: { end: 5, step: 0.25, maxStep: 0.25, adaptive: { tolerance: 0.2 } } },
    ],
    ["two", { ...twoPhases(0.5), time: { end: 5, step: 0.25 } }],
  ])("resumes from a checkpoint to the same bits, with %s", (_, model) =>
    expectToResume({ ...model, solver: {}, coupling: { tolerance: 1e-2 }, nonlinear: undefined }),
  );

  test.each([
    [{ time: undefined, stages: [{}] }, /^stages: need time/],
    [{ boundaries: [{ group: "pit", pressure: 0 }], stages: [{}] }, /"pit" are always there/],
    [{ flow: { group: "pit" }, wells: undefined }, /^stages: at some time, no cell that holds fluid/],
    [{ method: { flow: "fem" } }, /mixture element has no time/],
    [{ initial: { displacement: [0, "y"] } }, /^initial.displacement: does not go with stages/],
    [
      { boundaries: [...rollers("xmin", "ymin"), { group: "ymax", rigidPlate: { y: -1 } }] },
      /no cell is there at/,
    ],
    [{ coupling: "monolithic" }, /no faults or stages/],
  ])("refuses %j", async (more, message) => {
    const error = await failureOf(() => run({ ...biot, ...more }));
    expect([error.status, error.message]).toEqual([2, expect.stringMatching(message)]);
  });
});
