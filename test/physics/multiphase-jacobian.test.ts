import { expect, it } from "vitest";
import { seededRandom } from "../../src/runtime/random.js";
import {
  BLACK_OIL,
  blackOilField,
  BRINE,
  CURVES,
  DAY,
  GAS,
  LIVE_OIL,
  OIL,
  withReservoir,
} from "../support/reservoirs.js";

const DEAD_OIL = { density: 850, table: [[5e6, 1.1, 2e-3], [21e6, 1.08, 2.2e-3], [40e6, 1.07, 2.5e-3]] }; // prettier-ignore
const FORMULAS = {
  relativePermeability: { model: "van-genuchten", n: 2.5 },
  capillaryPressure: { model: "brooks-corey", pressure: 1e4, lambda: 2 },
};

const SYSTEMS = {
  "black oil": { fluids: BLACK_OIL, curves: CURVES },
  "black oil that dissolves slowly": { fluids: BLACK_OIL, curves: CURVES, maxDissolutionRate: 1e-7 },
  "dead oil with gas": { fluids: { ...BLACK_OIL, oil: DEAD_OIL }, curves: CURVES },
  "water and oil": {
    fluids: { water: BRINE, oil: { ...OIL, compressibility: 1e-9 } },
    curves: { water: FORMULAS },
  },
  "live oil and gas": { fluids: { oil: LIVE_OIL, gas: GAS }, curves: { gas: CURVES.gas } },
  "water and gas": { fluids: { water: BRINE, gas: GAS }, curves: { water: CURVES.water } },
};

/** The cells' pressures will differ by more than these wells draw, so that they have cross-flow. */
const wellsFor = ({ water, gas }) => ({
  byRate: { at: [30, 30], radius: 0.1, rate: -1e-4, efficiency: 0.8 },
  byPressure: { at: [470, 30], radius: 0.1, bottomHolePressure: 19.9e6 },
  inReservoir: { at: [250, 30], radius: 0.1, reservoirRate: -1e-4, crossFlow: false },
  stopped: { at: [250, 370], radius: 0.1, rate: 0 },
  first: { at: [470, 370], radius: 0.1, injects: water ? "water" : "gas", rate: 1e-4 },
  second: { at: [30, 370], radius: 0.1, injects: gas ? "gas" : "oil", bottomHolePressure: 20.5e6 },
});

function modelOf(system, type) {
  const { mesh } = blackOilField([3, 2, 3]);
  return blackOilField(undefined, {
    ...system,
    method: { type },
    mesh: { ...mesh, map: ["x + z", "y", "z + x/50"] },
    materials: [{ porosity: 0.2, permeability: [[3e-13, 1e-13, 0], [1e-13, 2e-13, 2e-14], [0, 2e-14, 5e-14]], rockCompressibility: 1e-9 }], // prettier-ignore
    boundaries: [{ group: "ymax", pressure: 20e6 }],
    equilibrium: undefined,
    initial: { pressure: 20e6 },
    wells: wellsFor(system.fluids),
  });
}

const cases = Object.keys(SYSTEMS).flatMap((name) => ["tpfa", "ntpfa"].map((type) => [name, type]));

it.each(cases)("the Jacobian of %s with %s is that of central differences", (name, type) =>
  withReservoir(modelOf(SYSTEMS[name], type), async (reservoir) => {
    const { state, jacobian, unknowns, equations } = reservoir;
    const { size } = state;
    for (const seed of [1, 2]) {
      const random = seededRandom(seed);
      await reservoir.begin({ time: DAY, length: DAY });
      for (let row = 0; row < state.cells; row++) {
        const gas = random() < 0.5 && state.laws.phases.isLive ? 0 : 0.02 + 0.3 * random();
        state.set(row, {
          pressure: 19e6 + 2e6 * random(),
          water: 0.1 + 0.5 * random(),
          gas,
          dissolved: 50 + 40 * random(),
        });
      }
      state.describe();
      reservoir.assemble();
      const [start, index, values] = [jacobian.start, jacobian.index, jacobian.values].map((array) =>
        array.toArray(),
      );
      const residualAt = (unknown, value) => {
        unknowns.view[unknown] = value;
        state.describe();
        reservoir.linearise();
        return equations.residual.toArray();
      };

      for (let unknown = 0; unknown < jacobian.size; unknown++) {
        const value = unknowns.view[unknown];
        // A share of 0 or 1 in a well's mixture is at the end of its range, where there is no central difference.
        if (unknown >= size * state.cells && unknown % size > 0 && (value < 1e-6 || value > 1 - 1e-6))
          continue;
        const step = 1e-7 * Math.max(1, Math.abs(value));
        const [above, below] = [residualAt(unknown, value + step), residualAt(unknown, value - step)];
        unknowns.view[unknown] = value;
        const slopes = above.map((residual, i) => (residual - below[i]) / (2 * step));
        const misses = slopes.map((slope, i) => {
          const row = Math.floor(i / size);
          const entry = index.subarray(start[row], start[row + 1]).indexOf(Math.floor(unknown / size));
          return (
            slope -
            (entry < 0 ? 0 : values[((start[row] + entry) * size + (unknown % size)) * size + (i % size)])
          );
        });
        const largest = (numbers) => Math.max(...numbers.map(Math.abs));
        expect(largest(misses), `unknown ${unknown}, seed ${seed}`).toBeLessThan(
          1e-5 * largest(slopes) + 1e-7,
        );
      }
    }
  }),
);
