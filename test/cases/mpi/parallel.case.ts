import { run } from "../../../src/model/run.js";
import { fiveSpot, ROLLERS } from "../../support/coupled-reservoirs.js";
import { BRIEF, OPEN_MPI, runOnRanks } from "../../support/mpi.js";
import { BRINE, OIL, slab } from "../../support/reservoirs.js";
import { atMost, defineCase, near } from "../case.js";

const skip = !OPEN_MPI && "needs Open MPI";
const FOOT = 0.3048;

const SCMG = { type: "super-coarsening", sweeps: 2, lineSweeps: 2 };
const MLDD = {
  ...SCMG,
  after: { type: "schwarz", subdomains: 1, overlap: 1, variant: "restricted", local: "ic0" },
};

const solvedBy = (preconditioner) => ({
  scheme: "explicit",
  solid: { method: "gmres", preconditioner, tolerance: 1e-8 },
});

/** Injectors and producers alternate on a square pattern, in cells of the published size. */
function waterflood(cells, steps, coupling) {
  const [width, thickness, rows] = [300 * FOOT * cells[0], 48 * FOOT * cells[2], 5];
  const along = (place) => ((Math.floor(((place + 0.5) * cells[0]) / rows) + 0.5) * width) / cells[0];
  const wells = Array.from({ length: rows * rows }, (_, number) => [
    `well${number}`,
    {
      at: [along(number % rows), along(Math.floor(number / rows))],
      radius: 0.1,
      ...(number % 2 ? { injects: "water", rate: "500 stb/day" } : { bottomHolePressure: 18e6 }),
    },
  ]);
  return {
    physics: "multiphase",
    mesh: slab([width, width, thickness], cells),
    fluids: { water: BRINE, oil: { ...OIL, compressibility: 1e-9, referencePressure: 20e6 } },
    materials: [{ young: 1e9, poisson: 0.3, porosity: 0.2, permeability: "1e-13*(1.5 + sin(z/40))" }],
    initial: { pressure: 20e6 },
    boundaries: ROLLERS,
    wells: Object.fromEntries(wells),
    time: { end: `${10 * steps} day`, step: "10 day" },
    coupling,
  };
}

/** Against one process: super-coarsening alone, and after Schwarz with a subdomain for each rank. */
async function scaling(size, counts, modelFor) {
  const models = [SCMG, MLDD].map(solvedBy).map(modelFor);
  const whole = [];
  for (const model of models) whole.push((await run(model, { threads: 1 })).summary);
  const shared = counts.map((ranks) =>
    runOnRanks(ranks, models, size === "small" ? BRIEF : {}).map(({ summary }) => summary),
  );
  const iterations = ({ coupling }) => coupling.solidIterations;
  const [alone, afterSchwarz] = [0, 1].map((model) => shared.map((each) => iterations(each[model])));
  const subsidence = ({ fields }) => fields.displacement.min[2];
  return [
    near(`iterations of super-coarsening on ${counts.join(", ")} ranks`, alone, iterations(whole[0]), {
      absolute: 0,
    }),
    atMost("those of Schwarz and then super-coarsening", afterSchwarz, 1.1 * iterations(whole[1])),
    near("largest subsidence", shared.flat().map(subsidence), subsidence(whole[0]), { relative: 1e-4 }),
  ];
}

const COUNTS_NOTE =
  "The solid is solved once in a step, and Schwarz is the restricted variant. All is held against one process.";

export default [
  defineCase({
    id: "parallel-waterflood",
    title: "A water flood of a wide, thin reservoir that deforms, on several ranks",
    source: "Gai 2004",
    note: `The rock, the fluids and the wells' places are lost: here 25 wells in a pattern, on 40 × 40 × 6 cells for the published 256 × 256 × 22. ${COUNTS_NOTE}`,
    skip,
    run: ({ size }) =>
      size === "small"
        ? scaling(size, [2], (coupling) => waterflood([10, 10, 2], 1, coupling))
        : scaling(size, [2, 3, 4], (coupling) => waterflood([40, 40, 6], 3, coupling)),
  }),
  defineCase({
    id: "parallel-field",
    title: "Black oil in many layers that deform, on several ranks",
    source: "Gai 2004",
    note: `The field's data are lost: here the layered five-spot, on 24 × 12 × 21 cells for the published 128 × 64 × 111, over 3 steps for 10. ${COUNTS_NOTE}`,
    skip,
    run: ({ size }) => {
      const [counts, cells, days] = size === "small" ? [[4], [8, 6, 4], 1] : [[2, 3, 4], [24, 12, 21], 3];
      return scaling(size, counts, (coupling) =>
        fiveSpot(cells, { end: `${days} day`, step: "1 day" }, coupling),
      );
    },
  }),
];
