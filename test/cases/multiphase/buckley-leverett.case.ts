import { run } from "../../../src/index.js";
import { largestGap, largestImbalance, waterflood } from "../../support/reservoirs.js";
import { atLeast, atMost, defineCase, near } from "../case.js";

/** Quadratic curves, and oil four times as viscous as the water. */
const RATIO = 0.25;
const shareOf = (s) => (s * s) / (s * s + RATIO * (1 - s) ** 2);
const speedOf = (s) => (2 * RATIO * s * (1 - s)) / (s * s + RATIO * (1 - s) ** 2) ** 2;
/** Where the tangent from the origin touches the water's share of the flow. */
const FRONT = Math.sqrt(RATIO / (1 + RATIO));

/** Where a function that rises from below zero at `low` passes it, up to 1. */
function rootOf(excess, low) {
  let high = 1;
  while (high - low > 1e-9) {
    const middle = (low + high) / 2;
    if (excess(middle) < 0) low = middle;
    else high = middle;
  }
  return low;
}

const saturationAt = (x, time) =>
  x > speedOf(FRONT) * time ? 0 : rootOf((s) => x - speedOf(s) * time, FRONT);

/** The same scheme on the scalar equation, which can be solved one cell after another. A step is half a cell. */
function byUpwinding(cells, time) {
  const saturations = new Float64Array(cells);
  for (let step = 0; step < Math.round(2 * cells * time); step++) {
    saturations.forEach((before, i) => {
      const entering = i === 0 ? 1 : shareOf(saturations[i - 1]);
      saturations[i] = rootOf((s) => s - before + (shareOf(s) - entering) / 2, 0);
    });
  }
  return saturations;
}

async function profileOn(cells, time) {
  const { values } = (await run(waterflood(cells, time, { nonlinear: { tolerance: 1e-6 } }))).field(
    "waterSaturation",
  );
  const misses = values.map((value, i) => Math.abs(value - saturationAt((i + 0.5) / cells, time)));
  return { values, error: misses.reduce((sum, miss) => sum + miss) / cells };
}

export default defineCase({
  id: "buckley-leverett",
  title: "Water displaces oil along a line, behind a shock",
  source: "Buckley and Leverett 1942; Welge 1952",
  note: "Upwinding smears the shock, so the mean error falls more slowly than the cells' size. A scalar solver of the same scheme has the same errors.",
  async run({ size }) {
    const cells = size === "small" ? 40 : 640;
    const [coarse, fine] = [await profileOn(cells / 4, 0.4), await profileOn(cells, 0.4)];
    const { summary } = await run(waterflood(cells / 2, 1.5));
    const atOutlet = saturationAt(1, 1.5);
    const { oil } = summary.components;
    return [
      atMost(
        "largest gap to the scalar scheme before breakthrough",
        largestGap(fine.values, byUpwinding(cells, 0.4)),
        1e-4,
      ),
      atMost("mean error of the saturation then", fine.error, size === "small" ? 0.06 : 0.01),
      atLeast("its order", Math.log(coarse.error / fine.error) / Math.log(4), 0.5),
      near(
        "oil recovered by 1.5 pore volumes",
        1 - oil.inPlace / oil.initial,
        atOutlet + 1.5 * (1 - shareOf(atOutlet)),
        {
          relative: size === "small" ? 0.05 : 0.005,
        },
      ),
      atMost("imbalance of each component", largestImbalance(summary), 1e-6),
    ];
  },
});
