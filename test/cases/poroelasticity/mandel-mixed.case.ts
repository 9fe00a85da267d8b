import { mandel } from "../../support/mandel.js";
import { atLeast, atMost, defineCase } from "../case.js";
import { inTurn, logSlope, summaryOf } from "../finite-elements/support.js";
import { drainingLayer } from "./mandel-layer.js";

const ROCK = { young: 10, poisson: 0.2, biot: 25 / 28, storage: 45 / 784, permeability: 1 };
const slab = mandel({ width: 1, height: 0.1, force: 2, ...ROCK });
const [START, DURATION] = [5e-5, 1e-5];
/** The paper's exp(−σm), with σm half the volume strain. */
const NONLINEAR = {
  permeability: 0.9,
  permeabilityLaw: { type: "exponential", of: "strain", sensitivity: -0.5 },
};
const COLUMNS = [20, 40, 60, 80, 100, 120];
/** For each order, the errors of the pressure's best approximations on those meshes. */
const BEST = [
  [1.426e-2, 7.339e-3, 4.908e-3, 3.685e-3, 2.95e-3, 2.459e-3],
  [2.322e-3, 5.461e-4, 2.445e-4, 1.379e-4, 8.838e-5, 6.142e-5],
];

const NOTE =
  "The printed errors of the pressure are below those of its best approximation, so only the rates are compared. Ten " +
  "Crank–Nicolson steps stand for the 1000 of backward Euler. The flow is by mixed virtual elements of the same order.";
const REFERENCE =
  " The reference is a spectral solution of the equivalent 1D problem, where the paper has a finer grid.";

function study(id, order, isLinear) {
  const elements = `Q${order + 1} and RT${order}`;
  return defineCase({
    id,
    title: `Mandel's slab by ${elements}${isLinear ? "" : ", with a permeability that follows the strain"}`,
    source: "Barbeiro and Wheeler 2010",
    note: NOTE + (isLinear ? "" : REFERENCE),
    async run({ size }) {
      const layer = drainingLayer({ ...slab, ...ROCK, force: 2 }, (strain) =>
        isLinear ? 1 : 0.9 * Math.exp(-strain / 2),
      );
      const [first, series] = [START, START + DURATION].map((t) => layer.sample((x) => slab.pressure(x, t)));
      const spectral = layer.advance(first, DURATION);
      const { pressure, displacement } = layer.fields(first);
      const isSmall = size === "small";
      const columns = isSmall ? [40, 80] : COLUMNS;
      const summaries = await inTurn(columns, (n) =>
        summaryOf(
          slab.model([n, isSmall ? 1 : n / 10], {
            method: { order: order + 1, flow: { type: "mixed", order } },
            materials: [ROCK, ...(isLinear ? [] : [NONLINEAR])],
            initial: { pressure, displacement },
            time: { end: DURATION, step: DURATION / (isSmall ? 3 : 10), theta: 0.5 },
            exact: layer.fields(isLinear ? series : spectral),
            solver: { tolerance: 1e-9 },
            output: { every: 100 },
          }),
        ),
      );
      const norms = {
        "displacement, H¹": (e) => e.displacement.h1,
        "pressure, L²": (e) => e.pressure.l2,
        "velocity, L²": (e) => e.velocity.l2,
      };
      const fitted = summaries.filter((_, i) => columns[i] >= 40);
      const checks = Object.entries(norms).map(([name, norm]) =>
        atLeast(
          `order of the ${name}`,
          -logSlope(
            columns.slice(-fitted.length),
            fitted.map(({ errors }) => norm(errors)),
          ),
          0.9 * (order + 1),
        ),
      );
      if (!isLinear)
        return [
          ...checks,
          atMost(
            "Newton steps in one step",
            summaries.map(({ coupling }) => coupling.mostIterations),
            3,
          ),
        ];
      return [
        ...checks,
        atMost(
          "error of the pressure",
          summaries.map(({ errors }) => errors.pressure.l2),
          columns.map((n) => 1.5 * BEST[order][COLUMNS.indexOf(n)]),
        ),
        atMost(
          "the spectral solution's distance from the series",
          Math.max(...series.map((p, i) => Math.abs(p - spectral[i]))),
          1e-7,
        ),
      ];
    },
  });
}

export default [
  { id: "mandel-linear-q1-rt0", order: 0, isLinear: true },
  { id: "mandel-linear-q2-rt1", order: 1, isLinear: true },
  { id: "mandel-stressperm-q1-rt0", order: 0, isLinear: false },
  { id: "mandel-stressperm-q2-rt1", order: 1, isLinear: false },
].map(({ id, order, isLinear }) => study(id, order, isLinear));
