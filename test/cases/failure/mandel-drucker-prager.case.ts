import { type Model, run } from "../../../src/index.js";
import { atLeast, atMost, defineCase, holds } from "../case.js";
import { MANDEL, mandelColumn } from "./mandel-column.js";

const { width, load, young, poisson, biot, storage, mobility, slope, strength } = MANDEL;
const DAY = 86400;

/** The angle and the cohesion of the cone that has the paper's two constants. */
function cone(): object {
  const sine = (3 * slope) / (2 * Math.sqrt(3) + slope);
  const angle = (Math.asin(sine) * 180) / Math.PI;
  const cohesion = (strength * sine) / (slope * Math.sqrt(1 - sine * sine));
  return { model: "drucker-prager", cohesion, frictionAngle: angle, dilationAngle: angle };
}

/** Each step's value of the columns of the probes. */
async function history(
  cells: number,
  steps: number[],
  plasticity?: object,
): Promise<(name: string) => number[]> {
  const { probes } = await run({
    physics: "poroelasticity",
    mesh: { box: { min: [0, 0], max: [50, width], cells: [Math.ceil(cells / 4), cells] } },
    method: { pressureStabilization: 0 },
    materials: [{ young, poisson, biot, storage, permeability: mobility, viscosity: 1, plasticity }],
    boundaries: [
      { group: "xmin", rigidPlate: { x: load * width } },
      { group: "xmax", displacement: { x: 0 } },
      { group: "ymin", displacement: { y: 0 } },
      { group: "ymax", pressure: 0 },
    ],
    time: { end: steps.reduce((sum, step) => sum + step), step: steps },
    coupling: { tolerance: 1e-8 },
    output: { probes: { centre: [49, width / cells / 2], side: [50, width] } },
  } as Model);
  return (name) => probes.rows.slice(1).map((row) => row[probes.header.indexOf(name)]);
}

/** The largest difference, over the largest value. */
function gap(values: number[], others: number[]): number {
  return Math.max(...values.map((value, i) => Math.abs(value - others[i]))) / Math.max(...others);
}

export default defineCase({
  id: "mandel-drucker-prager",
  title: "Mandel's problem in a Drucker–Prager solid",
  source: "Zhao and Jha 2021",
  note:
    "Under the stated load √J₂ stays near 1.1 MPa and never reaches the stated strength of 1.5 MPa, so that is 1.05 MPa here. " +
    "The mesh and the storage are lost, and the results are plots. A separate solver of the problem's one-dimensional form " +
    "gives the reference, on the same cells and steps.",
  async run({ size }) {
    const [cells, count, growth] = size === "small" ? [8, 12, 1.7] : [40, 60, 1.1];
    const steps = Array.from(
      { length: count },
      (_, i) => (0.1 * DAY * (growth - 1) * growth ** i) / (growth ** count - 1),
    );
    const [elastic, plastic] = [await history(cells, steps), await history(cells, steps, cone())];
    const reference = mandelColumn(cells, steps);
    const [pressure, bulge, strain] = ["centre.pressure", "side.displacement.y", "centre.plasticStrain"].map(
      plastic,
    );
    const [elasticPressure, elasticBulge] = ["centre.pressure", "side.displacement.y"].map(elastic);
    const first = strain.findIndex((value) => value > 0);
    const last = strain.indexOf(strain.at(-1)!);
    const peak = elasticPressure.indexOf(Math.max(...elasticPressure));
    return [
      holds(
        "the first and the last step that yield",
        [first + 1, last + 1],
        `within 2 to ${count - 1}`,
        first > 0 && last < count - 1,
      ),
      atMost(
        "departure from the elastic pressure before that",
        gap(pressure.slice(0, first), elasticPressure),
        1e-6,
      ),
      atMost("pressure at the elastic peak, over that", pressure[peak] / elasticPressure[peak], 0.999),
      atLeast(
        "last displacement of the drained side, over the elastic one",
        bulge.at(-1)! / elasticBulge.at(-1)!,
        1.001,
      ),
      atMost(
        "error of the pressure",
        gap(
          pressure,
          reference.map((state) => state.pressure),
        ),
        1e-5,
      ),
      atMost(
        "error of that displacement",
        gap(
          bulge,
          reference.map((state) => state.bulge),
        ),
        1e-5,
      ),
    ];
  },
});
