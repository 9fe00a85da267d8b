import { run } from "../../../src/index.js";
import { defineCase, near } from "../case.js";

const EULER = 0.5772156649015329;

/** E₁(x), by its series. */
function exponentialIntegral(x: number) {
  let [sum, term] = [-EULER - Math.log(x), -1];
  for (let n = 1; n < 80; n++) sum += (term *= -x / n) / n;
  return sum;
}

export default defineCase({
  id: "well-radial",
  title: "Drawdown around a well in a poroelastic plane",
  source: "Theis (1935)",
  note: "In plane strain a line source leaves the displacement without rotation, so the pressure is that of Theis with the storage S + biot²/(λ + 2G).",
  async run({ size }) {
    const [inner, repeats] = size === "small" ? [9, 4] : [31, 24];
    // Each length serves several steps, which share their factors.
    const lengths = [1, 4, 16, 64].flatMap((factor) => Array(repeats).fill((factor * 2e5) / (85 * repeats)));
    const half = 5 * inner;
    const outer = { cells: size === "small" ? 10 : 24 };
    const grading = 5000 / half;
    const axis = [
      { to: -half, ...outer, grading: 1 / grading },
      { to: half, cells: inner },
      { ...outer, grading },
    ];
    const [mobility, storage, radius, skin, rate, end] = [1e-10, 2e-10, 0.1, 2, 1e-4, 2e5];
    const { summary } = await run({
      physics: "poroelasticity",
      mesh: { box: { min: [-5000, -5000], max: [5000, 5000], cells: [axis, axis] } },
      materials: [
        { young: 2.5e9, poisson: 0.25, biot: 0.9, storage, permeability: 1e-13, viscosity: "1 cP" },
      ],
      boundaries: [{ group: "boundary", displacement: [0, 0], pressure: 0 }],
      wells: { W: { at: [0, 0], radius, skin, rate: -rate } },
      time: { end, step: lengths },
      output: { probes: { near: [40, 0] }, every: 1000 },
    });
    const confined = 3e9;
    const diffusivity = mobility / (storage + 0.81 / confined);
    const scale = -rate / (4 * Math.PI * mobility);
    const argument = (r: number) => (r * r) / (4 * diffusivity * end);
    const x = argument(40);
    // The mean of E₁ over the disc, times half the radius.
    const radial = (0.9 / confined) * scale * 20 * (exponentialIntegral(x) + (1 - Math.exp(-x)) / x);
    const { pressure, displacement } = summary.probes.near;
    const tolerance = { relative: size === "small" ? 0.04 : 0.01 };
    return [
      near(
        "pressure in the bore, Pa",
        summary.wells!.W.bottomHolePressure,
        scale * (exponentialIntegral(argument(radius)) + 2 * skin),
        tolerance,
      ),
      near("pressure at 40 m, Pa", pressure as number, scale * exponentialIntegral(x), tolerance),
      near("radial displacement there, m", (displacement as number[])[0], radial, tolerance),
    ];
  },
});
