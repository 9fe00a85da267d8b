import { describe, expect, it } from "vitest";
import { run } from "../../src/index.js";
import { expectClose } from "../support/assertions.js";
import {
  BLACK_OIL,
  blackOilField,
  BRINE,
  CURVES,
  DAY,
  G,
  GAS,
  historyOf,
  largestGap,
  largestImbalance,
  line,
  OIL,
  slab,
  WATER,
  waterflood,
} from "../support/reservoirs.js";

const valuesOf = (result, name) => result.field(name).values;

/** A closed column of 10 m, with x upwards. */
const column = (changes) => ({
  physics: "multiphase",
  mesh: line(10, 20),
  gravity: [-G],
  fluids: { water: WATER, oil: OIL },
  materials: [{ porosity: 0.3, permeability: 1e-12 }],
  time: { end: 1e11, step: 1e4, growth: 2 },
  ...changes,
});
const HEIGHTS = Array.from({ length: 20 }, (_, i) => 0.25 + i / 2);

describe("gravity and capillarity", () => {
  it("turn a closed column of water over oil upside down", async () => {
    const result = await run(column({ initial: { pressure: 1e6, waterSaturation: "x > 6" } }));
    expect(
      largestGap(
        valuesOf(result, "waterSaturation"),
        HEIGHTS.map((x) => Number(x < 4)),
      ),
    ).toBeLessThan(2e-3);
    const pressures = valuesOf(result, "pressure");
    expectClose(
      [pressures[0] - pressures[4], pressures[15] - pressures[19]],
      [2 * 1000 * G, 2 * 800 * G],
      1e-4,
    );
    expect(largestImbalance(result.summary)).toBeLessThan(1e-6);
  });

  const MODELS = {
    "van-genuchten": [{ pressure: 8e3, n: 3 }, (pc) => (1 + (pc / 8e3) ** 3) ** (-2 / 3)],
    "brooks-corey": [{ pressure: 4e3, lambda: 1.5 }, (pc) => Math.min(1, (pc / 4e3) ** -1.5)],
  };
  it.each(Object.keys(MODELS))(
    "draw water up to the profile of %s, which equilibrium gives at once",
    async (model) => {
      const [numbers, effective] = MODELS[model];
      const curves = { water: { residuals: [0.1, 0], capillaryPressure: { model, ...numbers } } };
      const exact = HEIGHTS.map((x) => 0.1 + 0.9 * effective(200 * G * (x + 2.5)));
      const mean = exact.reduce((sum, value) => sum + value) / exact.length;
      const settled = await run(column({ curves, initial: { pressure: 1e6, waterSaturation: mean } }));
      expect(largestGap(valuesOf(settled, "waterSaturation"), exact)).toBeLessThan(1e-4);
      const started = await run(
        column({ curves, equilibrium: { datum: 0, pressure: 1e6, waterContact: -2.5 } }),
      );
      expect(largestGap(started.frames[0].values.waterSaturation, exact)).toBeLessThan(1e-5);
    },
  );
});

describe("a start in equilibrium", () => {
  const still = (changes) =>
    blackOilField([3, 2, 12], { wells: {}, time: { end: "100 year", step: "25 year" }, ...changes });
  const tilted = { ...still().mesh, map: ["x + z", "y", "z + x/40 - y/60"] };
  const sharp = { water: { residuals: [0.2, 0.1] }, gas: { residuals: [0.05, 0.1] } };
  const around = (waterContact, gasContact, datum) => ({
    equilibrium: { datum, pressure: 20e6, waterContact, gasContact },
  });

  it.each([
    ["with three zones", {}],
    ["with sharp contacts", { curves: sharp }],
    ["with the datum in the water", around(10, 30, 2)],
    ["with the datum in the gas", around(10, 30, 38)],
    ["with gas on water", around(20, 20, 20)],
    ["on skewed cells", { mesh: tilted, method: { type: "ntpfa" } }],
    ["on skewed cells with sharp contacts", { mesh: tilted, method: { type: "ntpfa" }, curves: sharp }],
  ])("stays at rest %s", async (_name, changes) => {
    const { frames } = await run(still(changes));
    const moved = (name) => largestGap(frames[0].values[name], frames.at(-1).values[name]);
    expect(moved("pressure")).toBeLessThan(20);
    expect(Math.max(moved("waterSaturation"), moved("gasSaturation"))).toBeLessThan(5e-4);
  });

  it("has the pressure of a column of gas whose density is in proportion to it", async () => {
    const equilibrium = { datum: 0, pressure: 20e6, waterContact: 0 };
    const result = await run(
      column({ fluids: { water: BRINE, gas: GAS }, mesh: line(2000, 20), equilibrium }),
    );
    expectClose(
      [...result.frames[0].values.pressure],
      HEIGHTS.map((x) => 20e6 * Math.exp(-1e-5 * G * 200 * x)),
      1e-10,
    );
  });

  it("takes each region's contacts, fluids and curves", async () => {
    const { frames } = await run(
      column({
        mesh: { ...line(10, 20), groups: { upper: { cells: "x > 5" } } },
        fluids: [{ water: WATER, oil: OIL }, { water: WATER, oil: { ...OIL, density: 600 } }],
        curves: [{}, { water: { residuals: [0.25, 0] } }],
        equilibrium: [{ datum: 0, pressure: 1e6, waterContact: 2 }, { datum: 7, pressure: 2e6, waterContact: 7 }],
        materials: [{ porosity: 0.3, permeability: 0 }, { group: "upper", fluidRegion: 2, curveRegion: 2, equilibriumRegion: 2 }],
        time: { end: 1, step: 1 },
      }),
    ); // prettier-ignore
    const { pressure, waterSaturation } = frames[0].values;
    expect([0, 9, 10, 19].map((cell) => waterSaturation[cell])).toEqual([1, 0, 1, 0.25]);
    expectClose([pressure[9], pressure[19]], [1e6 - G * (2000 + 2.75 * 800), 2e6 - 2.75 * 600 * G], 1e-12);
  });

  it("shares a cell between the two sides of a contact, with levels", async () => {
    const equilibrium = { datum: 0, pressure: 1e6, waterContact: 2.15, levels: 10 };
    const { frames } = await run(column({ equilibrium, time: { end: 1, step: 1 } }));
    expectClose([...frames[0].values.waterSaturation.subarray(3, 6)], [1, 0.3, 0], 1e-12);
  });
});

describe("dissolved gas", () => {
  /** One cell of rigid rock, from which water is drawn until t = 1, and then put back. */
  const tank = (changes) =>
    run({
      physics: "multiphase",
      mesh: line(1, 1),
      fluids: { ...BLACK_OIL, water: WATER },
      materials: [{ porosity: 1, permeability: 1, waterSource: "t <= 1 ? -0.2 : 0.2" }],
      initial: { pressure: 25e6, waterSaturation: 0.5, dissolvedGas: 100 },
      nonlinear: { tolerance: 1e-9 },
      time: { end: 2, step: 0.125 },
      ...changes,
    });

  it("comes out below the bubble point, as the material balance says, and goes back in", async () => {
    const { frames } = await tank();
    const { pressure, gasSaturation, dissolvedGas } = frames[8].values;
    const [oil, p] = [0.5 * (0.5 / 1.3 + 0.5 / 1.28), pressure[0]];
    const shrinkage = 1 / 1.03 + ((1 / 1.3 - 1 / 1.03) * (p - 2e6)) / 18e6;
    expectClose(dissolvedGas[0], 5e-6 * p, 1e-12);
    expectClose(
      [gasSaturation[0], 0.7 - gasSaturation[0]],
      [(oil * (100 - 5e-6 * p)) / (1e-5 * p), oil / shrinkage],
      1e-7,
    );
    const last = frames.at(-1).values;
    expect(last.gasSaturation[0]).toBe(0);
    expectClose([last.pressure[0] / 25e6, last.dissolvedGas[0] / 100], [1, 1], 1e-6);
  });

  it.each([0, 8])("goes back in no faster than a maxDissolutionRate of %d", async (maxDissolutionRate) => {
    const { frames } = await tank({ maxDissolutionRate, time: { end: 1.5, step: 0.125 } });
    const [lowest, last] = [frames[8].values, frames.at(-1).values];
    expectClose(last.dissolvedGas[0], lowest.dissolvedGas[0] + 0.5 * maxDissolutionRate, 1e-9);
    expect(last.gasSaturation[0]).toBeGreaterThan(0.01);
  });
});

describe("the rock", () => {
  /** Water alone, between two pressures. */
  const flowThrough = async (changes, ends = ["xmin", "xmax"]) => {
    const { summary } = await run({
      ...waterflood(1, 1),
      mesh: { ...slab([4, 1], [4, 2]), groups: { wall: { faces: "x == 2" }, top: { cells: "y > 0.5" } } },
      initial: { pressure: 0, waterSaturation: 1 },
      nonlinear: { inexact: false },
      ...changes,
      boundaries: [...ends.map((group, i) => ({ group, pressure: 1 - i })), ...(changes.boundaries ?? [])],
      materials: [{ porosity: 0.25, permeability: 1 }, ...(changes.materials ?? [])],
    });
    expectClose(summary.groups[ends[0]].waterInflow + 1, 1 - summary.groups[ends[1]].waterInflow, 1e-7);
    return [summary.groups[ends[0]].waterInflow, summary.components.water.initial];
  };

  it.each(["tpfa", "ntpfa"])(
    "takes multipliers, net-to-gross and cells without pores, with %s",
    async (type) => {
      const check = async (changes, expected, ends) =>
        expectClose(await flowThrough({ ...changes, method: { type } }, ends), expected, 1e-7);
      await check({ materials: [{ poreVolumeMultiplier: 3 }] }, [1 / 4, 3]);
      await check({ materials: [{ netToGross: 0.5 }] }, [1 / 8, 0.5]);
      await check({ materials: [{ netToGross: 0.5 }] }, [4, 0.5], ["ymin", "ymax"]);
      await check({ materials: [{ group: "top", porosity: 0 }] }, [1 / 8, 0.5]);
      await check({ materials: [{ group: "top", permeability: 0 }] }, [1 / 8, 1]);
      await check({ materials: [{ permeability: "1 + t" }] }, [2 / 4, 1]);
      await check({ boundaries: [{ group: "wall", transmissibilityMultiplier: 0.2 }] }, [1 / 8, 1]);
      await check({ boundaries: [{ group: "wall", transmissibilityMultiplier: 0 }] }, [0, 1]);
    },
  );

  it("takes a caller's connections in place of the inner faces", async () => {
    const connections = { cells: Int32Array.of(0, 3, 3, 0), transmissibilities: Float64Array.of(0.25, 0.75) };
    expectClose(await flowThrough({ connections }), [1 / 3, 1], 1e-7);
  });

  it("stores fluid by its compressibility", async () => {
    const materials = [{ porosity: 0.25, permeability: 1, rockCompressibility: 0.01, oilSource: 0.01 }];
    const { summary } = await run(waterflood(3, 1, { boundaries: [], materials }));
    const x = 0.01 * summary.fields.pressure.max;
    expectClose([0.25 * (1 + x + (x * x) / 2), summary.fields.porosity.min], [0.26, 0.26], 1e-6);
  });
});

describe("a field of black oil", () => {
  it("conserves each component, by its own count and by the fields and the wells' histories", async () => {
    const result = await run(blackOilField());
    expect(largestImbalance(result.summary)).toBeLessThan(1e-6);
    const waterIn = ({ values: { pressure, porosity, waterSaturation } }) =>
      waterSaturation.reduce((sum, saturation, cell) => {
        const x = 4e-10 * (pressure[cell] - 20e6);
        return sum + 1e5 * porosity[cell] * saturation * (1 + x + (x * x) / 2);
      }, 0);
    const supplied = ["up", "down"].reduce(
      (sum, well) => sum + historyOf(result, "wells", `${well}.waterVolume`).at(-1),
      0,
    );
    expect(supplied).toBeLessThan(-5e3);
    expectClose(waterIn(result.frames.at(-1)), waterIn(result.frames[0]) + supplied, 1e-6);
  });

  it.each(["tpfa", "ntpfa"])("has the same bits on one thread and on three, with %s", async (type) => {
    const model = blackOilField([14, 12, 8], { method: { type }, time: { end: DAY / 10, step: DAY / 10 } });
    const [one, three] = [await run(model, { threads: 1 }), await run(model, { threads: 3 })];
    expect(three.summary).toMatchObject({ threads: 3, digest: one.summary.digest, wells: one.summary.wells });
  });

  it("gives the same answer with any linear solver", async () => {
    const answers = [];
    for (const solver of [
      {},
      { method: "lu" },
      { method: "bicgstab", preconditioner: "ilu0" },
      { preconditioner: "cpr" },
    ]) {
      const model = blackOilField([3, 3, 4], {
        solver,
        nonlinear: { tolerance: 1e-8 },
        time: { end: 4 * DAY, step: 2 * DAY },
      });
      answers.push([...valuesOf(await run(model), "pressure")]);
    }
    for (const answer of answers) expectClose(answer, answers[0], 1e-7);
  });
});

describe("bad input", () => {
  const withOil = (oil) => ({ fluids: { ...BLACK_OIL, oil } });
  const table = (...rows) => ({ curves: { ...CURVES, water: { table: rows } } });
  const well = (controls) => ({ wells: { one: { at: [30, 30], radius: 0.1, ...controls } } });
  const given = (initial) => ({ equilibrium: undefined, initial });

  it.each([
    [{ fluids: { water: WATER } }, /fluids: needs two or three/],
    [{ fluids: [BLACK_OIL, { water: WATER, oil: OIL }] }, /fluids\[1\]: must have the phases of the first/],
    [withOil({ density: 800 }), /fluids.oil: needs a viscosity or a table/],
    [withOil({ ...OIL, viscosity: "1 m" }), /fluids.oil.viscosity: .*wrong unit/],
    [withOil({ ...OIL, table: GAS.table }), /oil.viscosity: does not go with table/],
    [withOil({ density: 800, table: GAS.table.toReversed() }), /oil.table\[1\]: the pressure must rise/],
    [
      withOil({ density: 800, live: BLACK_OIL.oil.live.toReversed() }),
      /oil.live\[1\]: dissolvedGas must rise/,
    ],
    [table([0.2, 0.1, 1, 0], [1, 1, 0, 0]), /water.table\[0\]\[1\]: must be 0/],
    [table([0.2, 0, 1, 0], [1, 1, 0, 5]), /table\[1\]: the capillary pressure must not rise/],
    [{ curves: { water: { residuals: [0.6, 0.4] } } }, /residuals: leave no saturation/],
    [
      { materials: [{ porosity: 0.2, permeability: 1, curveRegion: 2 }] },
      /materials\[0\].curveRegion: is 2 .* from 1 to 1/,
    ],
    [{ materials: [{ porosity: "0.2 + t", permeability: 1 }] }, /porosity: is read once/],
    [{ materials: [{ porosity: 0, permeability: 1 }] }, /no cell has any pore volume/],
    [{ gravity: undefined }, /equilibrium: needs gravity/],
    [
      { equilibrium: { datum: 0, pressure: 2e7, waterContact: 30, gasContact: 10 } },
      /gasContact: lies below/,
    ],
    [{ initial: { pressure: 2e7 } }, /initial.pressure: does not go with equilibrium/],
    [given(undefined), /needs a start/],
    [given({ pressure: 2e7, waterSaturation: 0.7, gasSaturation: 0.4 }), /add up to 1.1/],
    [given({ pressure: -1e6 }), /at the start, .* no volume/],
    [{ time: undefined }, /no steady form/],
    [well({ rate: 1 }), /wells.one.rate: is positive.*injects/],
    [well({ injects: "gas", oilRate: 1 }), /oilRate: does not limit a well that injects gas/],
    [well({ injects: "gas" }), /wells.one: gives no control/],
  ])("is refused, case %#", async (changes, message) => {
    const error = await run(blackOilField([2, 2, 2], changes)).catch((thrown) => thrown);
    expect(error).toMatchObject({ status: 2, message: expect.stringMatching(message) });
  });

  it("says why nothing can be pumped into a closed, rigid reservoir", async () => {
    const boundaries = [{ group: "xmin", waterInflow: 1 }];
    const error = await run(waterflood(4, 1, { boundaries })).catch((thrown) => thrown);
    expect(error).toMatchObject({
      status: 3,
      message: expect.stringMatching(/as much must leave as enters/),
    });
  });
});
