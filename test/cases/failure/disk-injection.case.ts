import { type Model, run } from "../../../src/index.js";
import { atLeast, defineCase, equals, near } from "../case.js";
import { DISK, diskModel, SAND } from "./disk-model.js";

const { radius, thickness, depth, young, poisson, step } = DISK;
const CONFINED = (young * (1 - poisson)) / ((1 + poisson) * (1 - 2 * poisson));

/** Geertsma's uplift over the centre of a thin disk in a half-space. */
function geertsma(pressure: number): number {
  return (2 * (1 - poisson) * pressure * thickness * (1 - depth / Math.hypot(depth, radius))) / CONFINED;
}

/** The rise of pressure at which a confined column under this total stress yields: the last with no plastic strain. */
async function columnYieldsAt(vertical: number): Promise<number> {
  const [upright, across] = [4e6 - vertical, 4e6 - 1.1 * vertical];
  const { frames } = await run({
    physics: "elasticity",
    mesh: { box: { min: [0, 0, 0], max: [1, 1, 1], cells: [1, 1, 1] } },
    method: { type: "vem" },
    materials: [{ young, poisson, plasticity: SAND }],
    initial: { stress: [across, across, upright] },
    boundaries: [
      { group: ["xmin", "xmax"], displacement: { x: 0 } },
      { group: ["ymin", "ymax"], displacement: { y: 0 } },
      { group: "zmin", displacement: { z: 0 } },
      { group: "zmax", normalTraction: `${upright} + t` },
    ],
    time: { end: 2.05e6, step: [1.45e6, ...Array(20).fill(5e3), 4e5, 5e3] },
  });
  return frames.findLast(({ values }) => values.plasticStrain[0] === 0)!.time;
}

export default defineCase({
  id: "disk-injection",
  title: "Injection into a disk of Mohr–Coulomb sand",
  source: "A VEM application to geomechanical simulations for underground fluid storage, 2023",
  note:
    "The paper has lost the disk's size and the density, and shows its results in plots. Here R = 500 m, H = 50 m, and the " +
    "vertical stress is 6.7 MPa at 400 m. A quarter of the box is solved, with cells about twice as long as the paper's; " +
    "`npm run bench -- plasticity` solves all 1.3 million unknowns.",
  async run({ size }) {
    const model = diskModel(size === "small" ? 0.2 : 0.6, { quarter: true });
    const { summary, frames, probes } = await run(model);
    const uplift = probes.rows.map((row) => row[probes.header.indexOf("ground.displacement.z")]);
    const firstYield = frames.find(({ values }) => values.plasticStrain.some((strain) => strain > 0))!;
    const distances = frames.map(({ values }) => values.distanceToYield.reduce((a, b) => Math.min(a, b)));
    const checks = [
      equals("the first step that yields", firstYield.time, 4),
      equals("steps, none of them cut back", summary.time!.steps, 9),
      atLeast("least distance to yield in any step", Math.min(...distances), -1e-9),
    ];
    if (size === "small") return checks;
    const finite = await run({ ...model, method: { type: "fem" } } as Model);
    const column = [await columnYieldsAt(6.27e6), await columnYieldsAt(7.05e6)];
    return [
      ...checks,
      near("elastic uplift at 1.5 MPa, m", uplift[3], geertsma(3 * step), { relative: 0.05 }),
      near("a confined column yields at, Pa", column, [1.5e6, 2e6], { relative: 0.01 }),
      near(
        "uplift at 2.5 MPa beside finite elements, m",
        uplift.at(-1)!,
        (finite.summary.probes.ground.displacement as number[])[2],
        { relative: 0.03 },
      ),
    ];
  },
});
