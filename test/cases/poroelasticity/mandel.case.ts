import { run } from "../../../src/index.js";
import { mandel, probeHistory, UNIT_SLAB } from "../../support/mandel.js";
import { atLeast, atMost, defineCase, near } from "../case.js";

/** For each frame from some time on: the root mean square of the pressure's error along the first row of cells. */
function pressureErrors(slab, width, columns, { frames }, from) {
  const later = frames.filter(({ time }) => time >= from * (1 - 1e-9));
  return later.map(({ time, values: { pressure } }) => {
    const exact = Array.from({ length: columns }, (_, i) =>
      slab.pressure(((i + 0.5) * width) / columns, time),
    );
    const squares = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / columns);
    return { absolute: squares(exact.map((value, i) => pressure[i] - value)), size: squares(exact) };
  });
}

const thesis = defineCase({
  id: "mandel",
  title: "Mandel's slab by virtual elements and two-point fluxes",
  source: "Coulet 2019",
  note:
    "The materials are lost. Here E = 1, ν = 0.25, and the mobility, the storage, Biot's coefficient, the width and the " +
    "force are 1, with Δt = 0.01. The top is a rigid plate, where the thesis prescribes the exact displacement.",
  async run({ size }) {
    const slab = mandel(UNIT_SLAB);
    const [cells, end] = size === "small" ? [[20, 2], 0.2] : [[100, 30], 1];
    const solved = (changes) =>
      run(
        slab.model(cells, {
          method: { type: "vem", flow: "tpfa" },
          time: { end, step: 0.01 },
          output: { probes: { centre: [0, 0] }, every: 5 },
          ...changes,
        }),
      );
    const fromRest = await solved({});
    const [alongX, alongY] = slab.undrainedStrains;
    const fromUndrained = await solved({
      initial: { pressure: slab.undrained, displacement: [`${alongX}*x`, `${alongY}*y`] },
    });
    const [centre, other] = [fromRest, fromUndrained].map((result) =>
      probeHistory(result, "centre.pressure"),
    );
    const errors = pressureErrors(slab, 1, cells[0], fromRest, 0.05).map(
      ({ absolute, size }) => absolute / size,
    );
    const plate = fromRest.summary.groups.ymax.displacement[1];
    return [
      near(
        "the series at the centre: t = 0⁺, 0.1, 0.5, 1",
        [slab.undrained, ...[0.1, 0.5, 1].map((t) => slab.pressure(0, t))],
        [0.277778, 0.290478, 0.206598, 0.11725],
        { absolute: 1e-6 },
      ),
      atMost("largest relative error of the pressure from t = 0.05", Math.max(...errors), 0.02),
      atLeast("peak at the centre, over the undrained pressure", Math.max(...centre) / slab.undrained, 1.03),
      near("the plate's displacement", plate, slab.displacement(0, UNIT_SLAB.height, end)[1], {
        relative: 2e-3,
      }),
      atMost(
        "change by starting from the undrained state",
        Math.max(...centre.slice(1).map((p, i) => Math.abs(p - other[i + 1]))),
        1e-7,
      ),
    ];
  },
});

const MILLIDARCY = 9.869233e-16;

const gai = defineCase({
  id: "mandel-gai",
  title: "Mandel's slab with an incompressible fluid",
  source: "Gai 2004",
  note: "The viscosity, the mesh and the steps are not stated. Here 1 cP, 100 × 10 cells, and Crank–Nicolson steps that grow from 10 s.",
  async run({ size }) {
    const rock = {
      young: 1e8,
      poisson: 0.2,
      biot: 1,
      storage: 0,
      permeability: 100 * MILLIDARCY,
      viscosity: 1e-3,
    };
    const slab = mandel({ width: 100, height: 10, force: 1e8, ...rock });
    const [cells, growth] = size === "small" ? [[40, 1], 1.4] : [[100, 10], 1.15];
    const report = [10, 1e3, 5e3, 1e4, 5e4, 1e5, 2e5, 5e5, 1e6, 2e6, 5e6];
    const result = await run(
      slab.model(cells, {
        time: { end: 5e6, step: 10, growth, theta: 0.5, report },
        output: { probes: { centre: [0, 0], corner: [100, 10] } },
      }),
    );
    const [centre, ux, uy] = ["centre.pressure", "corner.displacement.x", "corner.displacement.y"].map(
      (column) => probeHistory(result, column),
    );
    const errors = pressureErrors(slab, 100, cells[0], result, 1e4).map(({ absolute }) => absolute / 5e5);
    return [
      near("after 10 s: pressure, ux, uy", [centre[1], ux[1], uy[1]], [5e5, 0.6, -0.06], { relative: 0.01 }),
      near("at the end: ux, uy", [ux.at(-1), uy.at(-1)], [0.24, -0.096], { relative: 0.01 }),
      atMost("largest error of the pressure from 1e4 s, over its first value", Math.max(...errors), 0.01),
      atLeast("peak at the centre, over the first value", Math.max(...centre) / 5e5, 1.05),
    ];
  },
});

const biaxial = defineCase({
  id: "mandel-biaxial",
  title: "A long sample under an axial pressure, far from its loaded end",
  source: "Zhao and Jha 2021",
  note:
    "The mesh and the fluid's compressibility are not stated. Here 100 × 20 cells and 4.4e-10/Pa. The load is a uniform " +
    "pressure, which acts as a rigid plate does at the other end.",
  async run({ size }) {
    const [young, poisson, biot, porosity] = [1e8, 0.3, 0.9, 0.2];
    const storage = porosity * 4.4e-10 + ((biot - porosity) * (1 - biot) * 3 * (1 - 2 * poisson)) / young;
    const rock = { young, poisson, biot, storage, permeability: 9.869e-14, viscosity: 1e-3 };
    const slab = mandel({ width: 10, height: 50, force: 2e7, ...rock });
    const result = await run({
      physics: "poroelasticity",
      mesh: { box: { min: [0, 0], max: [50, 10], cells: size === "small" ? [20, 10] : [100, 20] } },
      materials: [rock],
      boundaries: [
        { group: "xmin", normalTraction: "-2 MPa" },
        { group: "xmax", displacement: { x: 0 } },
        { group: "ymin", displacement: { y: 0 } },
        { group: "ymax", pressure: 0 },
      ],
      time: { end: 8000, step: size === "small" ? 200 : 100, theta: 0.5 },
      output: { probes: { corner: [49.75, 0.25] }, every: 1000 },
    });
    const [times, pressures] = ["time", "corner.pressure"].map((column) =>
      probeHistory(result, column).slice(1),
    );
    const errors = times.map((t, i) => Math.abs(pressures[i] / slab.pressure(0.25, t) - 1));
    return [
      atMost("largest relative error of the pressure near the corner", Math.max(...errors), 0.02),
      atLeast("its peak, over the undrained pressure", Math.max(...pressures) / slab.undrained, 1.03),
    ];
  },
});

export default [thesis, gai, biaxial];
