import { run } from "../../../src/index.js";
import { largestImbalance, waterflood } from "../../support/reservoirs.js";
import { atLeast, atMost, defineCase, near } from "../case.js";

/** Quadratic curves, and oil four times as viscous as the water. */
const RATIO = 0.25;
const shareOf = (s) => (s * s) / (s * s + RATIO * (1 - s) ** 2);
const speedOf = (s) => (2 * RATIO * s * (1 - s)) / (s * s + RATIO * (1 - s) ** 2) ** 2;
/** Where the tangent from the origin touches the water's share of the flow. */
const FRONT = Math.sqrt(RATIO / (1 + RATIO));

function saturationAt(x, time) {
  if (x > speedOf(FRONT) * time) return 0;
  let [low, high] = [FRONT, 1];
  while (high - low > 1e-12) {
    const middle = (low + high) / 2;
    [low, high] = speedOf(middle) * time > x ? [middle, high] : [low, middle];
  }
  return low;
}

async function errorOn(cells, time) {
  const { values } = (await run(waterflood(cells, time))).field("waterSaturation");
  return (
    values.reduce((sum, value, i) => sum + Math.abs(value - saturationAt((i + 0.5) / cells, time)), 0) / cells
  );
}

export default defineCase({
  id: "buckley-leverett",
  title: "Water displaces oil along a line, behind a shock",
  source: "Buckley and Leverett 1942; Welge 1952",
  note: "Upwinding smears a shock, so the mean error falls a little more slowly than the cells' size.",
  async run({ size }) {
    const cells = size === "small" ? 80 : 640;
    const [coarse, fine] = [await errorOn(cells / 4, 0.4), await errorOn(cells, 0.4)];
    const { summary } = await run(waterflood(cells / 2, 1.5));
    const atOutlet = saturationAt(1, 1.5);
    const { oil } = summary.components;
    return [
      atMost("mean error of the saturation before breakthrough", fine, size === "small" ? 0.025 : 0.005),
      atLeast("its order", Math.log(coarse / fine) / Math.log(4), 0.7),
      near(
        "oil recovered by 1.5 pore volumes",
        1 - oil.inPlace / oil.initial,
        atOutlet + 1.5 * (1 - shareOf(atOutlet)),
        {
          relative: 2 / cells,
        },
      ),
      atMost("imbalance of each component", largestImbalance(summary), 1e-6),
    ];
  },
});
