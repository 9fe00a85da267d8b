import { join } from "node:path";
import { expect, it } from "vitest";
import { parseModel, run } from "../../src/index.js";
import { listExamples } from "../../src/node/examples.js";
import { readFile } from "../../src/node/files.js";
import { UNASKED } from "../../www/src/solver/unasked.js";
import { expectClose } from "../support/assertions.js";
import { mandel } from "../support/mandel.js";

/** What is known of an example without solving it. */
const FACTS = {
  // Four years of 2 × 1100 sm³ a day, and wells that mirror each other.
  "anticline-waterflood": ({ wells, vectors, probes }) => {
    expectClose(wells["I-WEST"].waterVolume, 1461 * 1100, 1e-6);
    expectClose(vectors["WOPR:P-WEST"], vectors["WOPR:P-EAST"], 1e-4);
    expect(Math.abs(probes.ground.displacement[2])).toBeLessThan(0.01);
  },
  "field-subsidence": ({ wells, fluid, probes }) => {
    expectClose(wells.injector.volume, 1500 * 3 * 365.25, 1e-9);
    expectClose(fluid.stored, fluid.wells, 1e-6);
    expect(wells.west).toMatchObject({ control: "bottomHolePressure", bottomHolePressure: 5e6 });
    expect(probes.ground.displacement[2]).toBeLessThan(-0.1);
    expect(probes.caprock.displacement[2]).toBeLessThan(probes.ground.displacement[2]);
  },
  // The base bears the rock that is left, and the lining.
  "staged-tunnel": ({ groups, fields }) => {
    expectClose(groups.base.reaction[1], 22e3 * (3000 - (Math.PI * 4.6 ** 2) / 2), 1e-5);
    expect(fields.plasticStrain.max).toBeGreaterThan(0);
  },
  // The base bears the clay that is left, which swells by the water that it takes in.
  "drained-pit": ({ groups, fluid, probes }) => {
    expectClose(groups.ymin.reaction[1], 2000 * 9.81 * (36 * 24 - 10 * 6), 1e-5);
    expectClose(fluid.stored, fluid.inflow, 1e-6);
    expect(probes.floor.displacement[1]).toBeGreaterThan(0.02);
  },
  // A bed that kept its length would stand, as a sine, 4.6 m from trough to crest. This one has also thickened.
  "folding-layer": ({ probes: { crest, trough } }) => {
    expect(crest.displacement[1] - trough.displacement[1]).toBeGreaterThan(3.5);
    expect(crest.displacement[1] - trough.displacement[1]).toBeLessThan(4.6);
  },
  "geothermal-doublet": ({ given: { flow }, probes, fields }) => {
    expectClose(flow.groups["injector.edge1"].inflow, -flow.groups["producer.edge1"].inflow, 1e-7);
    expectClose([fields.u.min, fields.u.max], [313.15, 423.15], 0.01);
    expect(probes.produced.u).toBeLessThan(400);
  },
  // The area under the ground, less the tunnel.
  "listric-fault": ({ mesh, groups }) => {
    expectClose(mesh.measure, 88 * 200 + 7 * 32 * Math.sin(200 / 32) - 36 * Math.PI, 1e-11);
    expectClose(groups.ground.inflow, -groups.tunnel.inflow, 1e-8);
  },
  "plate-with-hole": ({ mesh, groups }) => {
    expectClose(mesh.measure, (100 * 60 - (Math.PI * 16 * 16) / 4) * 16e-9, 1e-6);
    expectClose(groups.symmetryX.reaction[0], -(100 * 60 * 16 + 20 * 16 * 16), 1e-6);
  },
  // The fault holds until the pressure beside it has risen, and then fails at the aquifer.
  "induced-slip": ({ faults: { boundingFault }, time }) => {
    const { hypocentre, moment, slip, slippedArea } = boundingFault;
    expect(Math.abs(hypocentre.position[2] + 2000)).toBeLessThan(101);
    expect(hypocentre.time / time.end).toBeGreaterThan(0.2);
    expectClose(moment, 8e9 * slip.mean * slippedArea, 1e-9);
  },
  "jointed-footing": ({ groups }) =>
    expectClose(groups.bed.reaction[2] + groups.anchor.reaction[2], 1e5, 1e-6),
  // A conformal map gives k·H/2 for a wall of no thickness in an endless layer.
  "sheet-pile": ({ groups }) => expectClose(groups.upstream.inflow, (1e-4 * 4) / 2, 5e-3),
  mandel: ({ probes, groups }) => {
    const rock = {
      young: 1e8,
      poisson: 0.2,
      biot: 1,
      storage: 0,
      permeability: 9.869233e-14,
      viscosity: 1e-3,
    };
    const slab = mandel({ width: 100, height: 20, force: 1e8, ...rock });
    expectClose(probes.core.pressure, slab.pressure(0, 864000), 5e-3);
    expectClose(groups.ymin.reaction[1], 1e8, 1e-7);
  },
  "fichera-corner": ({ mesh, adapt, errors }) => {
    expectClose(mesh.measure, 7);
    expect(errors.u.h1).toBeLessThan(adapt.cycles.at(-1).estimate);
  },
  // The block's modulus lies between those of its two materials.
  polycrystal: ({ groups }) => {
    expectClose(groups.xmax.reaction[0], -groups.xmin.reaction[0], 1e-6);
    expect(groups.xmax.reaction[0] / 1e-9).toBeGreaterThan(210e9);
    expect(groups.xmax.reaction[0] / 1e-9).toBeLessThan(650e9);
  },
  // A confined layer compacts by αΔp·H/(λ + 2μ), and the ground over one of finite width sinks a little less.
  "faulted-reservoir": ({ probes }) => {
    const share = -probes.west.displacement[2] / ((9e6 * 240) / 4.8e9);
    expect(share).toBeGreaterThan(0.7);
    expect(share).toBeLessThan(1);
  },
  // Without the lens, 2e-4 × 3/300 × 150 would pass. A small sealed ellipse adds to the resistance
  // 1 + b/a times its share of the area.
  "aquifer-plume": ({ given }) => {
    const blocked = ((1 + 34 / 22) * Math.PI * 22 * 34) / (300 * 150);
    expectClose(given.flow.groups.xmin.inflow, 3e-4 / (1 + blocked), 0.05);
  },
  // What the hills take in, the valleys give back. Under the lens, the water stands between the lowest and the highest ground.
  "regional-groundwater": ({ groups, balance, probes }) => {
    expect(Math.abs(groups.ymax.inflow)).toBeLessThan(1e-7 * balance.throughflow);
    expect(probes.belowLens.pressure / 9810 - 450).toBeGreaterThan(0);
    expect(probes.belowLens.pressure / 9810 - 450).toBeLessThan(80);
    expect(probes.belowLens.velocity[0]).toBeLessThan(0);
  },
  // Mixed elements, which share no flux with it, find 2.4230e-4 on this mesh.
  "dipping-beds": ({ balance, groups }) => {
    expectClose(balance.throughflow, 2.423e-4, 1e-3);
    expect(Math.abs(groups.ymax.inflow)).toBeLessThan(1e-8 * balance.throughflow);
  },
  // The sand yields in the first filling only, so the ground is left higher at the pressure that it began with.
  "gas-storage": ({ probes: { sand, ground } }) => {
    expectClose(sand.pressure, 4.25e6, 1e-3);
    expect(sand.distanceToYield).toBeGreaterThan(0.5);
    expectClose(sand.plasticVolumeStrain / sand.plasticStrain, 0.17, 0.1);
    expect(ground.displacement[1]).toBeGreaterThan(0.02);
  },
  // Both phases have broken in, and the oil has given off gas.
  "gas-cap-coning": ({ wells: { producer }, components, probes }) => {
    expect(producer.gasRate / producer.oilRate).toBeGreaterThan(150);
    expect(producer.waterRate).toBeLessThan(0);
    expect(probes.belowWell.dissolvedGas).toBeLessThan(100);
    expectClose(components.oil.inPlace, components.oil.initial + producer.oilVolume, 1e-6);
  },
  cantilever: ({ groups }) => expectClose(groups.xmin.reaction[2], 5e6, 1e-6),
  // Over viscosity and mean speed, FreeFEM finds drags of 132.1608, 132.3055 and 132.3441 for cylinders of 80, 160
  // and 320 sides (test/support/cylinder-drag.edp). At second order these extrapolate to 132.357.
  "flow-past-cylinder": ({ groups }) => {
    expectClose([groups.inlet.inflow, groups.outlet.inflow], [2e-5, -2e-5], 1e-8);
    expectClose(groups.cylinder.reaction[0], -132.357 * 0.1 * 5e-3, 2e-4);
  },
  // Rayleigh's conductivity of a square array of perfectly conducting cylinders.
  "vuggy-rock": ({ groups }) => {
    const share = Math.PI * 0.3 ** 2;
    const gain = 1 + (2 * share) / (1 - share - 0.3058 * share ** 4);
    expectClose(groups.xmin.inflow, (gain * 9.869e-11 * 10) / (2 * 1e-3), 0.03);
    expectClose(groups.xmax.inflow, -groups.xmin.inflow, 1e-9);
  },
  // The first term of the series for a slab, squared: ζ tan ζ = Bi = 3.4286 gives ζ = 1.2242.
  "quenched-bar": ({ probes }) => {
    const zeta = 1.2242;
    const slab =
      ((4 * Math.sin(zeta)) / (2 * zeta + Math.sin(2 * zeta))) *
      Math.exp((-zeta * zeta * (35 / 4.5e6) * 180) / 0.04 ** 2);
    expectClose(probes.centre.u, 293.15 + 830 * slab * slab, 0.03);
  },
};

it.each(listExamples())("the example $name solves without a warning", async ({ name, folder, modelFile }) => {
  const { model } = parseModel(readFile(join(folder, modelFile)));
  // The gallery opens it under these limits.
  const { summary } = await run(model, { files: (file) => readFile(join(folder, file)), limits: UNASKED });
  expect(summary).toMatchObject({ converged: true, warnings: [] });
  FACTS[name]?.(summary);
});
