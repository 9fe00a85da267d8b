import { expect, it } from "vitest";
import { run } from "../../src/index.js";
import { expectClose } from "../support/assertions.js";
import {
  blackOilField,
  DAY,
  G,
  historyOf,
  largestImbalance,
  OIL,
  slab,
  WATER,
} from "../support/reservoirs.js";

/** Peaceman's, for cells of 100 × 100 × 10 m and 1e-13 m². */
const INDEX = (2 * Math.PI * 1e-13 * 10) / Math.log((0.14 * Math.hypot(100, 100)) / 0.1);

/** Layers that meet only in a well, and so large that their pressures stay. */
const layers = (count, controls, changes) =>
  run({
    physics: "multiphase",
    mesh: slab([100, 100, 10 * count], [1, 1, count]),
    fluids: { water: WATER, oil: { ...OIL, volumeFactor: 1.25 } },
    materials: [
      {
        porosity: 0.2,
        permeability: [1e-13, 1e-13, 0],
        rockCompressibility: 1e-9,
        poreVolumeMultiplier: 1e8,
      },
    ],
    initial: { pressure: 20e6, waterSaturation: 0.5 },
    wells: { well: { at: [50, 50], radius: 0.1, ...controls } },
    time: { end: 1000, step: 1000 },
    ...changes,
  }).then(({ summary }) => summary.wells.well);

/** Relative permeability over viscosity at a saturation of one half. */
const [ofWater, ofOil] = [0.25 / 1e-3, 0.25 / 4e-3];
const oil = (INDEX * ofOil) / 1.25;
const water = INDEX * ofWater;

it.each([
  [{ bottomHolePressure: 19e6 }, "bottomHolePressure", 1e6],
  [{ oilRate: -1e6 * oil }, "oilRate", 1e6],
  [{ waterRate: -1e6 * water, oilRate: -2e6 * oil }, "waterRate", 1e6],
  [{ liquidRate: -1e6 * (oil + water), bottomHolePressure: 18e6 }, "liquidRate", 1e6],
  [{ reservoirRate: -1e6 * (1.25 * oil + water) }, "reservoirRate", 1e6],
  [{ rate: -3e6 * (oil + water), bottomHolePressure: 18e6 }, "bottomHolePressure", 2e6],
  [{ rate: -1, bottomHolePressure: 21e6 }, "stopped", 0],
  [{ shut: true }, "shut", 0],
])("a producer with %j is ruled by %s", async (controls, control, drawdown) => {
  const well = await layers(1, controls);
  expect(well.control).toBe(control);
  expectClose(
    [(20e6 - well.bottomHolePressure) / 1e6, -well.oilRate / oil / 1e6, -well.waterRate / water / 1e6, 1],
    [...Array(3).fill(drawdown / 1e6), 1],
    1e-6,
  );
});

it("an injector enters with the total mobility, and counts the time that it works", async () => {
  const well = await layers(1, { injects: "oil", rate: 1e-4, efficiency: 0.5 });
  expectClose(well.bottomHolePressure - 20e6, 1.25e-4 / (INDEX * (ofOil + ofWater)), 1e-6);
  expectClose(well.oilVolume, 0.05, 1e-9);
});

it("has the weight of its own fluid between its datum and each connection", async () => {
  const changes = { gravity: [0, 0, -G], initial: { pressure: 20e6, waterSaturation: 0 } };
  const injector = await layers(3, { injects: "water", bottomHolePressure: 20e6, datum: 100 }, changes);
  expectClose(injector.waterRate, (INDEX / 4e-3) * 1000 * G * (75 + 85 + 95), 1e-6);
  const producer = await layers(3, { bottomHolePressure: 19e6, datum: 100 }, changes);
  expectClose(-producer.oilRate, (INDEX / 5e-3) * (3e6 - (800 / 1.25) * G * (75 + 85 + 95)), 1e-6);
});

it("carries water from a layer of high pressure into one of oil, unless cross-flow is barred", async () => {
  const initial = { pressure: "z < 10 ? 22e6 : 20e6", waterSaturation: "z < 10" };
  const stopped = await layers(2, { rate: 0 }, { initial });
  // The two conductances are in series, and that into the oil is a quarter of the other.
  expectClose(stopped.bottomHolePressure, 21.6e6, 1e-7);
  expect(Math.abs(stopped.waterRate) + Math.abs(stopped.oilRate)).toBeLessThan(1e-12);
  const open = await layers(2, { bottomHolePressure: 21e6 }, { initial });
  const barred = await layers(2, { bottomHolePressure: 21e6, crossFlow: false }, { initial });
  expectClose([open.waterRate, barred.waterRate, open.oilRate], [-0.75e9 * INDEX, -1e9 * INDEX, 0], 1e-6);
});

it("falls to its limit on pressure, and goes back to a rate that it can hold", async () => {
  const schedule = [{ from: "150 day", oilRate: "-20 m^3/day", bottomHolePressure: 12e6 }];
  const wells = {
    down: { at: [470, 370], radius: 0.1, oilRate: "-110 m^3/day", bottomHolePressure: 17e6, schedule },
  };
  const equilibrium = { datum: 20, pressure: 20e6, dissolvedGas: 50 };
  const result = await run(
    blackOilField([3, 3, 4], { wells, equilibrium, time: { end: "160 day", step: "10 day" } }),
  );
  const [rates, pressures] = ["oilRate", "bottomHolePressure"].map((name) =>
    historyOf(result, "wells", `down.${name}`),
  );
  expectClose([rates[1] * DAY, rates.at(-1) * DAY], [-110, -20], 1e-9);
  expect(pressures.at(-2)).toBe(17e6);
  expect(rates.at(-2) * DAY).toBeGreaterThan(-105);
  expect(Math.min(...pressures.slice(0, -1))).toBe(17e6);
  expect(largestImbalance(result.summary)).toBeLessThan(1e-6);
});

it("floods rigid rock from a producer's pressure that is above the initial one", async () => {
  const wells = {
    up: { at: [30, 30], radius: 0.1, injects: "water", rate: 1e-3 },
    down: { at: [470, 370], radius: 0.1, bottomHolePressure: 21e6 },
  };
  const changes = {
    fluids: { water: WATER, oil: OIL },
    curves: {},
    equilibrium: { datum: 0, pressure: 20e6 },
    wells,
  };
  const { summary } = await run(
    blackOilField([4, 4, 2], { ...changes, materials: [{ porosity: 0.2, permeability: 1e-13 }] }),
  );
  expectClose(summary.wells.down.volume, -200 * DAY * 1e-3, 1e-5);
});

it("names a well that no pressure gives its rate", async () => {
  const error = await layers(1, { oilRate: -1 }, { initial: { pressure: 20e6, waterSaturation: 1 } }).catch(
    (thrown) => thrown,
  );
  expect(error).toMatchObject({
    status: 3,
    message: expect.stringMatching(/well well cannot reach its rate/),
  });
});
