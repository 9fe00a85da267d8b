import { run } from "../../../src/index.js";
import { atMost, between, defineCase, near } from "../case.js";
import { DEPLETION, depletion } from "./gai-models.js";

const SOURCE = "Gai (2004), examples 1 and 2";
const NOTE =
  "The cells' sizes were in a lost figure. Cells of 200 × 200 × 20 ft give the printed mean terms to three digits.";
/** Of E = 10,000 psi and ν = 0.3: 1/(λ + 2G), and the volume strain for a unit of pressure where the sides are free. */
const COMPLIANCE = { confined: (1.3 * 0.4) / (1e4 * 0.7), unconfined: (3 * 0.4) / 1e4 };
const MEAN_INITIAL_PRESSURE = 3000 + 0.4333 * 100;

async function checks(confined: boolean, steps: number) {
  const { summary } = await run({ ...depletion({ confined, steps }), output: { every: steps } });
  const produced = DEPLETION.rate * 10 * steps;
  const strain = produced / DEPLETION.volume;
  const { pressure, displacement } = summary.fields;
  const drop = MEAN_INITIAL_PRESSURE - (pressure.integral as number) / DEPLETION.volume;
  return [
    near("pore volume lost, ft³", -summary.fluid!.stored, produced, { relative: 1e-4 }),
    near("mean drop of pressure, psi", drop, strain / COMPLIANCE[confined ? "confined" : "unconfined"], {
      relative: 1e-4,
    }),
    confined
      ? between(
          "deepest subsidence over the mean",
          -(displacement.min as number[])[2] / (200 * strain),
          1,
          12,
        )
      : atMost(
          "force on the corner that is held",
          (summary.groups.corner.reaction as number[]).map(Math.abs),
          1,
        ),
  ];
}

/** The mean of each term of the Schur complement over the cells, as the factor that scales the diagonal one to it. */
async function factorOf(confined: boolean) {
  const coupling = { scheme: "fixedStress", schur: "diagonal" };
  return (await run({ ...depletion({ confined, steps: 1 }), coupling })).summary.coupling!.factor;
}

const caseOf = (id: string, title: string, confined: boolean, factor: number) =>
  defineCase({
    id,
    title,
    source: SOURCE,
    note: NOTE,
    async run({ size }) {
      if (size === "small") return checks(confined, 1);
      return [
        ...(await checks(confined, 50)),
        near("the closed-form term over the mean diagonal one", await factorOf(confined), factor, {
          absolute: 0.005,
        }),
      ];
    },
  });

export default [
  { id: "depletion-confined", title: "A well in a reservoir between rollers", confined: true, factor: 1.28 },
  {
    id: "depletion-unconfined",
    title: "A well in a reservoir with loaded sides",
    confined: false,
    factor: 2.07,
  },
].map(({ id, title, confined, factor }) => caseOf(id, title, confined, factor));
