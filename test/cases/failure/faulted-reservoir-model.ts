/** Zhao and Jha's (2021) dome, which a sealing fault cuts, and from whose hanging wall a well takes oil. */

import type { Model } from "../../../src/index.js";

/** Young's moduli of the burden and of the reservoir, in GPa. */
export const MODULI = { 1: [26.4, 26.4], 2: [26.4, 12.9], 3: [12.9, 26.4], 4: [26.4, 5.3] };

/** Cells west and east of the fault, along it, and below, in and above the reservoir. */
export const GRIDS = {
  published: { west: 23, east: 16, along: 40, below: 18, within: 7, above: 18, grading: 1 },
  coarse: { west: 8, east: 5, along: 10, below: 6, within: 7, above: 6, grading: 6 },
  tiny: { west: 4, east: 3, along: 3, below: 3, within: 4, above: 3, grading: 10 },
};

export const SLOPE = Math.tan(Math.PI / 18);
const [CREST, THICKNESS, RELIEF] = [-1370, 160, 100];
export const WEIGHT = 2460 * 9.81;
export const FAULT = 1180;
export const PLASTICITY = {
  model: "drucker-prager",
  cohesion: "1 MPa",
  frictionAngle: 20,
  dilationAngle: 20,
};

/** The fault's x at a height, and the reservoir's top in the plan before the fault tilts it. */
export const faultAt = (z: number): number => FAULT + SLOPE * (z + 1500);
export const topAt = (x: number, y: number): number =>
  CREST - RELIEF * (1 - Math.exp(-((x - 950) ** 2 + (y - 1000) ** 2) / 600 ** 2));
const TOP = `${CREST} - ${RELIEF}*(1 - exp(-((x - 950)^2 + (y - 1000)^2)/600^2))`;

export function faultedReservoir(
  number: keyof typeof MODULI,
  grid: keyof typeof GRIDS,
  { isPlastic = true, days = 850, step = 170 } = {},
): Model {
  const { west, east, along, below, within, above, grading } = GRIDS[grid];
  const [burden, reservoir] = MODULI[number];
  return {
    physics: "multiphase",
    method: { order: 1 },
    gravity: [0, 0, -9.81],
    mesh: {
      box: {
        min: [0, 0],
        max: [2000, 2000],
        cells: [
          [
            { to: FAULT, cells: west, grading: 1 / grading },
            { cells: east, grading },
          ],
          along,
        ],
      },
      extrude: {
        from: -2500,
        layers: [
          { to: `${TOP} - ${THICKNESS}`, cells: below, grading: 1 / (3 * grading) },
          { to: TOP, cells: within, name: "reservoir" },
          { to: -500, cells: above, grading: 3 * grading },
        ],
      },
      map: [`x + ${SLOPE}*(z + 1500)*min(x/${FAULT}, (2000 - x)/${2000 - FAULT})`, "y", "z"],
      groups: { fault: { faces: `abs(x - ${FAULT} - ${SLOPE}*(z + 1500)) < 1e-6` } },
    },
    fluids: {
      water: { density: 1000, viscosity: "0.4 cP", compressibility: 4.4e-10, referencePressure: "2075 psi" },
      oil: { density: 806.26, viscosity: "0.5 cP", compressibility: 5e-10, referencePressure: "2075 psi" },
    },
    curves: { water: { residuals: [0.12, 0.2] } },
    equilibrium: { datum: CREST - THICKNESS / 2, pressure: "2075 psi" },
    materials: [
      {
        young: `${burden} GPa`,
        poisson: 0.25,
        density: 2460,
        biot: 0.8,
        porosity: 0.1,
        permeability: "0.0001 mD",
      },
      { group: "reservoir", young: `${reservoir} GPa`, permeability: "5 mD" },
      // Cells that can yield have a mean dilatation, which alone delays the slip. So elastic rock is just too strong to yield.
      { plasticity: isPlastic ? PLASTICITY : { ...PLASTICITY, cohesion: "1 GPa" } },
    ],
    initial: { stress: [`0.7*${WEIGHT}*z`, `0.7*${WEIGHT}*z`, `${WEIGHT}*z`] },
    faults: [{ group: "fault", friction: 0.5, weakening: { friction: 0.2, distance: 0.1 }, sealing: true }],
    wells: {
      producer: {
        path: [
          [949.4, 971.3, -1376.7],
          [941.1, 972.2, -1440.6],
        ],
        group: "reservoir",
        radius: 0.1,
        skin: -4,
        oilRate: "-2000 stb/day",
        bottomHolePressure: "1 bar",
      },
    },
    boundaries: [
      { group: "xmin", displacement: { x: 0 } },
      { group: ["ymin", "ymax"], displacement: { y: 0 } },
      { group: "zmin", displacement: { z: 0 } },
      { group: "xmax", normalTraction: `0.7*${WEIGHT}*z` },
      { group: "zmax", normalTraction: `${WEIGHT}*z` },
    ],
    time: { end: `${days} day`, step: `${step} day`, adaptive: false },
    solver: { tolerance: 1e-6 },
    coupling: { tolerance: 1e-4 },
    output: { probes: { reservoirTop: [950, 1000, CREST], modelTop: [950, 1000, -500] } },
  };
}
