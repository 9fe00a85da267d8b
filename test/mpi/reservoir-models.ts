import { mkdirSync, writeFileSync } from "node:fs";
import { fiveSpot } from "../support/coupled-reservoirs.js";
import { smallDeck } from "../support/decks.js";
import { blackOilField, BRINE, OIL, slab, WATER } from "../support/reservoirs.js";

const TIGHT = { nonlinear: { tolerance: 1e-8 } };

/** A well that crosses the grid, a connection between far corners, and vectors of regions and blocks. */
function deckFile() {
  const file = "build/ranks-test/FLOOD.DATA";
  const deck = smallDeck({
    grid: "NNC\n 1 4 1 5 1 3 2 /\n/",
    regions: "FIPNUM\n 7*1 33*2 20*3 /",
    summary: "FOPR\nFWIT\nFPR\nFGIP\nRPR\n/\nROIP\n/\nWBHP\n/\nBPR\n 1 1 1 /\n 5 4 3 /\n/",
    wells: `WELSPECS\n PROD G 5 4 1* OIL /\n INJ G 1 1 7010 WATER /\n/
COMPDAT\n PROD 2* 1 2 OPEN 2* 0.5 /\n PROD 1 3 1 1 OPEN 2* 0.5 /\n INJ 2* 2 3 OPEN 2* 0.5 /\n/`,
    schedule: "TSTEP\n 2*10 /",
  });
  mkdirSync("build/ranks-test", { recursive: true });
  writeFileSync(file, deck);
  return file;
}

const flood = (more = {}) => ({
  physics: "multiphase",
  mesh: slab([100, 100], [12, 12]),
  fluids: { water: WATER, oil: OIL },
  materials: [{ porosity: 0.2, permeability: "1e-13*(2 + sin(x*y/300))" }],
  initial: { pressure: 1e7 },
  boundaries: [
    { group: "xmin", waterInflow: "1e-8*y" },
    { group: "ymax", pressure: "1e7 - 1e3*x" },
  ],
  time: { end: "60 day", step: "20 day" },
  ...TIGHT,
  ...more,
});

/** These must also take about the iterations of one process, over all their steps. */
export const RESERVOIRS = {
  "black oil with wells": blackOilField([14, 12, 8], { time: { end: "0.5 day", step: "0.5 day" }, ...TIGHT }),
  "a flood through the boundary": flood({
    mesh: slab([100, 100], [36, 36]),
    time: { end: "3 day", step: "1 day", adaptive: true },
    exact: { waterSaturation: "x/100" },
    output: { probes: { inside: [3, 51] } },
  }),
};

const bored = (...path) => ({ path, radius: 0.1, oilRate: -1e-3 });

export const OTHER_RESERVOIRS = {
  "nonlinear fluxes": flood({
    mesh: { ...slab([100, 100], [9, 9]), map: ["x + 0.3*y", "y + 4*sin(x/20)"] },
    method: { type: "ntpfa" },
    time: { end: "20 day", step: "20 day" },
  }),
  "wells that cross the grid": flood({
    mesh: slab([500, 400, 40], [12, 10, 2]),
    wells: { slanted: bored([10, 10, 35], [490, 50, 5]), level: bored([100, 330, 10], [400, 330, 10]) },
    time: { end: "1 day", step: "1 day" },
    ...TIGHT,
  }),
  "ranks without pores": flood({
    mesh: { ...slab([100, 100], [12, 12]), groups: { pocket: { cells: "x > 70 && y > 70" } } },
    fluids: { water: BRINE, oil: OIL },
    materials: [
      { porosity: 0, permeability: 1e-13 },
      { group: "pocket", porosity: 0.2, waterSource: "1e-10*x" },
    ],
    boundaries: [{ group: "ymax", pressure: 1e7 }],
  }),
  "a deck": { deck: deckFile(), ...TIGHT },
  "a deck under a burden": {
    deck: deckFile(),
    mesh: { burden: { over: { layers: 1 }, side: { width: "1 km", layers: 1 } } },
    materials: [{ young: "2 GPa", poisson: 0.25 }],
    boundaries: [{ group: ["bottom", "sides"], displacement: 0 }],
    time: { end: "3 day" },
    coupling: { tolerance: 1e-9 },
    ...TIGHT,
  },
  "black oil in rock that deforms": {
    ...fiveSpot([6, 6, 3], { end: "1 day", step: "1 day" }, { scheme: "monolithic", tolerance: 1e-9 }),
    ...TIGHT,
  },
};

export const RESERVOIRS_REFUSED = [
  [
    blackOilField([2, 2, 9], { mesh: { ...slab([500, 400, 40], [2, 2, 9]), partition: "graph" } }),
    2,
    /a well must lie within one rank's part/,
  ],
  [
    flood({ boundaries: [{ group: "xmin", waterInflow: 1e-6 }], time: { end: 1, step: 1, minStep: 1 } }),
    3,
    /as much must leave as enters/,
  ],
];
