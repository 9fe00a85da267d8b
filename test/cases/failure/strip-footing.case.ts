import { type Model, run } from "../../../src/index.js";
import { cellPosition } from "../../../src/mesh/geometry.js";
import { atMost, defineCase, increasing } from "../case.js";

const HALF_WIDTH = 5;
const END = 0.2 * 86_400;

/** Half of it. */
function footing(young: number, deformation: string, cells: number[], yields = true): Model {
  // On the outer cone at 30°, the paper's γ is 1.2 times the cohesion.
  const plasticity = {
    model: "drucker-prager",
    cohesion: 0.127e6 / 1.2,
    frictionAngle: 30,
    dilationAngle: 0,
  };
  return {
    physics: "poroelasticity",
    deformation,
    method: { pressureStabilization: 0 },
    mesh: {
      box: { min: [0, -25], max: [20, 0], cells },
      groups: { footing: { faces: `y > -1e-9 && x < ${HALF_WIDTH} + 1e-9` } },
    },
    materials: [
      {
        young,
        poisson: 0.3,
        ...(yields && { plasticity }),
        permeability: "1 D",
        viscosity: "1 cP",
        storage: 0.2 * 4.4e-10,
      },
    ],
    boundaries: [
      { group: ["xmin", "xmax"], displacement: { x: 0 } },
      { group: "ymin", displacement: { y: 0 } },
      { group: "ymax", pressure: 0 },
      { group: "footing", rigidPlate: { y: `-165*${HALF_WIDTH}*t` } },
    ],
    time: { end: END, step: END / 8, report: END / 4 },
    solver: { tolerance: 1e-6 },
    coupling: { tolerance: 1e-4 },
    output: { probes: { centre: [0, 0] } },
  };
}

async function solved(model: Model) {
  const { summary, probes, mesh, field } = await run(model);
  const column = probes.header.indexOf("centre.displacement.y");
  const strains = summary.fields.plasticStrain ? field("plasticStrain").values : [0];
  return {
    settlements: probes.rows
      .filter(([time]) => time > 0 && time % (END / 4) === 0)
      .map((row) => -row[column]),
    sweeps: summary.coupling!.iterations,
    peak: cellPosition(mesh, strains.indexOf(Math.max(...strains))),
  };
}

const [WEAK, STRONG] = [127e6, 254e6];

/** By footing-reference.py: the settlements in m at each quarter of the load, for the cells across, the modulus and the measure. */
const REFERENCE = {
  8: {
    [WEAK]: {
      small: [0.048676, 0.10756, 0.180969, 0.264196],
      "large-rotation": [0.048934, 0.10909, 0.187452, 0.28217],
    },
  },
  16: {
    [STRONG]: {
      small: [0.02637, 0.057075, 0.095852, 0.14028],
      "large-rotation": [0.026448, 0.057591, 0.098248, 0.153922],
      finite: [0.026349, 0.056987, 0.095723, 0.140912],
    },
    [WEAK]: {
      small: [0.049954, 0.111104, 0.189896, 0.282843],
      "large-rotation": [0.050248, 0.113241, 0.204454, 0.375405],
      finite: [0.049885, 0.110802, 0.189618, 0.288497],
    },
  },
  40: {
    [STRONG]: {
      small: [0.026748, 0.058636],
      "large-rotation": [0.026832, 0.059388],
      finite: [0.026727, 0.058584],
    },
    [WEAK]: { small: [0.050708, 0.114574], "large-rotation": [0.051023, 0.11794] },
  },
};

/** Runs all that the reference has on a mesh. */
async function againstReference(across: keyof typeof REFERENCE) {
  const cells = [across, 1.25 * across];
  const [runs, errors] = [{}, []];
  for (const [young, byMeasure] of Object.entries(REFERENCE[across])) {
    runs[young] = {};
    for (const [measure, known] of Object.entries(byMeasure)) {
      const own = (runs[young][measure] = await solved(footing(Number(young), measure, cells)));
      errors.push(...known.map((value, i) => Math.abs(own.settlements[i] / value - 1)));
    }
  }
  const name = `largest error of a settlement on ${cells.join(" × ")} cells, against the second code`;
  return { runs, agreement: atMost(name, Math.max(...errors), 2e-4) };
}

const gapsOf = (runs) =>
  runs["large-rotation"].settlements.map((value, i) => value / runs.small.settlements[i] - 1);

export default defineCase({
  id: "strip-footing-plastic",
  title: "A rigid strip footing on saturated rock that yields, at small and at finite strain",
  source: "Zhao and Jha 2021",
  note:
    "The results are in figures that are lost, and so is the size of the model. Here it is 20 m wide and 25 m deep, " +
    "the fluid is as compressible as water, the footing is frictionless and drains, and the load takes 8 steps. " +
    "Gaps are the settlement under `deformation: large-rotation` over that of small strain, less 1. The paper's finding, that finite " +
    "strain settles more, is reproduced only by that measure, which softens in compression. With `deformation: finite` it is not: " +
    "the settlement stays within about 2% of small strain's, on either side. The paper does not say which of its two formulations it used " +
    "here, though it writes the stress as S; large-rotation was chosen after both results were seen. A second code, footing-reference.py, " +
    "checks all three measures: over the whole load on 16 × 20 cells, and over its first half on the paper's 40 × 50. There the " +
    "second half, in which flow that is not associated makes the answer sensitive to details, is checked in kind alone.",
  async run({ size }) {
    const across = size === "small" ? 8 : 40;
    const { runs, agreement } = await againstReference(across);
    const fromEdge = ({ peak: [x, y] }) => (Math.hypot(x - HALF_WIDTH, y) * across) / 20;
    const weak = gapsOf(runs[WEAK]);
    const checks = [
      agreement,
      increasing("no load, then the gap at each quarter of it, weak rock", [0, ...weak]),
      atMost(
        "cells from the footing's edge to the peak of plastic strain",
        Object.values(runs[WEAK]).map(fromEdge),
        2,
      ),
    ];
    if (size === "small") return checks;
    const strong = gapsOf(runs[STRONG]);
    const elastic = await solved(footing(WEAK, "large-rotation", [40, 50], false));
    return [
      ...checks,
      increasing("the same gaps, strong rock", [0, ...strong]),
      increasing("gap at the end: strong, weak", [strong[3], weak[3]]),
      increasing("coupling iterations: elastic, plastic", [
        elastic.sweeps,
        runs[WEAK]["large-rotation"].sweeps,
      ]),
      (await againstReference(16)).agreement,
    ];
  },
});
