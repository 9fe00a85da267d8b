/** Examples 1 to 5 of Gai (2004), in feet, psi and days, with z = −depth. */
import type { Model } from "../../../src/index.js";

const [FOOT, PSI, DAY] = [0.3048, 6894.757293168, 86400];
/** A millidarcy over a centipoise, and a barrel. */
export const MILLIDARCY = ((9.869233e-16 / 1e-3) * PSI * DAY) / FOOT ** 2;
export const BARREL = 0.158987294928 / FOOT ** 3;
const WATER = 0.4333;

/** The thesis's trilinear bricks, with two-point fluxes and no stabilisation. */
const COMMON = {
  physics: "poroelasticity",
  gravity: [0, 0, -1],
  method: { flow: "tpfa", pressureStabilization: 0 },
};

const BASE = { group: "zmin", displacement: { z: 0 } };
const ROLLERS = [
  { group: ["xmin", "xmax"], displacement: { x: 0 } },
  { group: ["ymin", "ymax"], displacement: { y: 0 } },
];

/** The sides keep their initial stress. Two corners of the base stop the body from sliding, and carry no force. */
const loadedSides = (stress: string | number) => [
  { group: ["xmin", "xmax", "ymin", "ymax"], normalTraction: stress },
  { group: "corner", displacement: { x: 0, y: 0 } },
  { group: "nextCorner", displacement: { y: 0 } },
];

const cornersOf = (width: number, base: number) => ({
  corner: { points: `x < 1 && y < 1 && z < ${base + 1}` },
  nextCorner: { points: `x > ${width - 1} && y < 1 && z < ${base + 1}` },
});

export const DEPLETION = { rate: 15_000 * BARREL, days: 500, volume: 2200 * 2200 * 200 };

/** Example 1 (confined) or 2. `fluid` is the fluid's compressibility. */
export function depletion({
  confined = true,
  young = 1e4,
  poisson = 0.3,
  fluid = 0,
  permeability = 50,
  steps = 50,
} = {}): Model {
  const k = permeability * MILLIDARCY;
  return {
    ...COMMON,
    mesh: {
      box: { min: [0, 0, -6200], max: [2200, 2200, -6000], cells: [11, 11, 10] },
      groups: cornersOf(2200, -6200),
    },
    materials: [
      {
        young,
        poisson,
        density: 1.0231,
        fluidDensity: WATER,
        permeability: [k, k, k / 10],
        storage: 0.2 * fluid,
      },
    ],
    boundaries: [
      BASE,
      { group: "zmax", normalTraction: -6000 },
      ...(confined ? ROLLERS : loadedSides(-4000)),
    ],
    initial: {
      pressure: `3000 - ${WATER}*(z + 6000)`,
      stress: [-4000, -4000, "-6000 + 1.0231*(z + 6000)"],
    },
    wells: { W: { at: [1100, 1100], radius: 0.25, rate: -DEPLETION.rate } },
    time: { end: 10 * steps, step: 10 },
  };
}

/** The cells' boundaries, with K counted from the top. */
const running = (sizes: number[]) => sizes.reduce((ticks, size) => [...ticks, ticks.at(-1)! + size], [0]);
const times = (count: number, size: number) => Array<number>(count).fill(size);
const X = running([...times(5, 4000), ...times(11, 2000), ...times(5, 4000)]);
const DEPTHS = running([4000, 3000, 2000, 800, 200, ...times(5, 50), 100, 100]);

/** The fluid of examples 3 to 5 has a density that grows by 3e-6 of itself for each psi above 14.7. */
const COMPRESSIBILITY = 3e-6;
export const nonpayPressure = (depth: number) =>
  14.7 - Math.log(1 - COMPRESSIBILITY * WATER * depth) / COMPRESSIBILITY;
/** 50,000 stock-tank barrels, at about the reservoir's final pressure: Δ(ρφ) = φ₀Δρ + ρΔφ with the final ρ. */
export const NONPAY_RATE = 50_000 * BARREL * Math.exp(-COMPRESSIBILITY * 3400);

/** The centre of the thesis's cell (I, J, K) of examples 3 to 5, or that of its top. */
export function nonpayPoint([i, j, k]: number[], onTop = false): number[] {
  const depth = onTop ? DEPTHS[k - 1] : (DEPTHS[k - 1] + DEPTHS[k]) / 2;
  return [(X[i - 1] + X[i]) / 2, (X[j - 1] + X[j]) / 4, -depth];
}

/** Example 3 (confined) or 4; example 5 also swaps the moduli. Its 38 steps are 20 of 20 days and 18 of 200.
 * `coarse` joins the cells of the burden, and those of the reservoir but at its edge and at the well. */
export function nonpay({
  confined = true,
  inside = 1e4,
  outside = 1e6,
  steps = 38,
  coarse = false,
} = {}): Model {
  const lengths = [...times(20, 20), ...times(18, 200)].slice(0, steps);
  const intervals = (ticks: number[]) => ticks.slice(1).map((to) => ({ to, cells: 1 }));
  const across = coarse ? [0, 5, 6, 10, 11, 15, 16, 21].map((i) => X[i]) : X;
  const heights = (coarse ? [0, 3, 5, 10, 12].map((k) => DEPTHS[k]) : DEPTHS)
    .map((depth) => 0 - depth)
    .reverse();
  const swelling = `(1 + ${COMPRESSIBILITY * WATER}*z)`;
  const [k, vertical] = [100 * MILLIDARCY, "0.9869*z"];
  return {
    ...COMMON,
    mesh: {
      box: {
        min: [0, 0, -10_450],
        max: [62_000, 31_000, 0],
        cells: [across, across.map((x) => x / 2), heights].map(intervals),
      },
      groups: {
        reservoir: { cells: "abs(x - 31000) < 11000 && abs(y - 15500) < 5500 && abs(z + 10125) < 125" },
        ...cornersOf(62_000, -10_450),
      },
    },
    materials: [
      {
        young: outside,
        poisson: 0.25,
        density: 0.9869,
        fluidDensity: `${WATER}/${swelling}`,
        storage: 0.25 * COMPRESSIBILITY,
        permeability: 0,
      },
      { group: "reservoir", young: inside, permeability: [k, k, k / 10] },
    ],
    boundaries: [BASE, ...(confined ? ROLLERS : loadedSides(`${vertical}/2`))],
    initial: {
      pressure: `14.7 - log(${swelling})/${COMPRESSIBILITY}`,
      stress: [`${vertical}/2`, `${vertical}/2`, vertical],
    },
    wells: { W: { at: [31_000, 15_500], group: "reservoir", radius: 0.25, rate: -NONPAY_RATE } },
    time: { end: running(lengths).at(-1)!, step: lengths },
  };
}
