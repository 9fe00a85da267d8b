import { run } from "../../../src/index.js";
import { defineCase, near } from "../case.js";

const [DEPTH, THICKNESS, HALF_WIDTH] = [1000, 100, 800];
const [YOUNG, POISSON, BIOT, CHANGE] = [5e9, 0.25, 0.8, -1e7];
const COMPACTION = ((1 + POISSON) * (1 - 2 * POISSON)) / (YOUNG * (1 - POISSON));

/** The surface's movement along x and z: Geertsma's nuclei of strain, summed over the reservoir by the midpoint rule. */
function geertsma(x: number) {
  const [across, down] = [160, 4];
  const [side, height] = [(2 * HALF_WIDTH) / across, THICKNESS / down];
  const strength = (COMPACTION * BIOT * CHANGE * (1 - POISSON) * side * side * height) / Math.PI;
  const moved = [0, 0];
  for (let n = 0; n < across * across * down; n++) {
    const dx = x + HALF_WIDTH - side * ((n % across) + 0.5);
    const dy = HALF_WIDTH - side * ((Math.floor(n / across) % across) + 0.5);
    const depth = DEPTH + height * (Math.floor(n / across ** 2) + 0.5);
    const weight = strength / Math.hypot(dx, dy, depth) ** 3;
    moved[0] += weight * dx;
    moved[1] += weight * depth;
  }
  return moved;
}

export default defineCase({
  id: "geertsma",
  title: "Subsidence over a depleted block in a half-space",
  source: "Geertsma (1973)",
  note: "The half-space is the burden of the block, which reaches 20 km beside and below it and is held there.",
  async run({ size }) {
    const [order, cells, layers] = size === "small" ? [1, 4, 7] : [2, 4, 6];
    const far = { layers, grading: 60 };
    const { summary } = await run({
      physics: "elasticity",
      mesh: {
        box: {
          min: [-HALF_WIDTH, -HALF_WIDTH, -DEPTH - THICKNESS],
          max: [HALF_WIDTH, HALF_WIDTH, -DEPTH],
          cells: [cells, cells, 1],
        },
        burden: {
          over: { layers: 3, grading: 2 },
          under: { thickness: 20e3, ...far },
          side: { width: 20e3, ...far },
        },
      },
      method: { order },
      materials: [
        { young: YOUNG, poisson: POISSON, biot: BIOT },
        { group: "reservoir", pressureChange: CHANGE },
      ],
      boundaries: [{ group: ["sides", "bottom"], displacement: [0, 0, 0] }],
      output: { probes: { centre: [0, 0, 0], edge: [HALF_WIDTH, 0, 0] } },
    });
    const [centre, edge] = ["centre", "edge"].map((name) => summary.probes[name].displacement as number[]);
    const tolerance = { relative: size === "small" ? 0.1 : 0.01 };
    return [
      near(
        "uz at the centre and over the edge, m",
        [centre[2], edge[2]],
        [geertsma(0)[1], geertsma(HALF_WIDTH)[1]],
        tolerance,
      ),
      near("ux over the edge, m", edge[0], geertsma(HALF_WIDTH)[0], tolerance),
    ];
  },
});
