/** Multiphase models for tests. */
import { prepare } from "../../src/model/prepare.js";
import { Monitor } from "../../src/runtime/monitor.js";
import { openArena } from "../../src/runtime/runtime.js";

export const DAY = 86400;
export const G = 9.81;

export const WATER = { density: 1000, viscosity: 1e-3 };
export const OIL = { density: 800, viscosity: 4e-3 };
export const GAS = {
  density: 1,
  table: [[2e6, 0.05, 1.2e-5], [10e6, 0.01, 1.6e-5], [40e6, 0.0025, 3e-5]],
}; // prettier-ignore

/** It holds 5 m³ of gas in each m³ for each MPa, and swells by 0.003 with each m³. */
export const LIVE_OIL = {
  density: 850,
  live: [
    { dissolvedGas: 10, table: [[2e6, 1.03, 2e-3]] },
    { dissolvedGas: 100, table: [[20e6, 1.3, 1e-3], [30e6, 1.28, 1.1e-3], [40e6, 1.27, 1.2e-3]] },
    { dissolvedGas: 150, table: [[30e6, 1.45, 0.8e-3], [50e6, 1.41, 1e-3]] },
  ],
}; // prettier-ignore

export const BRINE = { ...WATER, compressibility: 4e-10, viscosibility: 1e-10, referencePressure: 20e6 };
export const BLACK_OIL = { water: BRINE, oil: LIVE_OIL, gas: GAS };

export const CURVES = {
  water: {
    table: [[0.15, 0, 0.9, 8e4], [0.3, 0.03, 0.5, 3e4], [0.6, 0.25, 0.08, 1e4], [0.8, 0.5, 0, 5e3], [1, 1, 0, 0]],
  },
  gas: { table: [[0, 0, 0.9, 0], [0.05, 0, 0.7, 2e3], [0.4, 0.3, 0.1, 1e4], [0.85, 0.9, 0, 4e4]] },
}; // prettier-ignore

export const line = (length, cells) => ({ box: { min: [0], max: [length], cells: [cells] } });

export const slab = (size, cells) => ({
  box: { min: size.map(() => 0), max: size, cells, cell: size.length === 2 ? "quadrilateral" : "hexahedron" },
});

/** Layers of black oil under a gas cap, with gas put in at one corner and oil drawn from the other. */
export const blackOilField = (cells = [5, 4, 4], changes = {}) => ({
  physics: "multiphase",
  mesh: slab([500, 400, 40], cells),
  gravity: [0, 0, -G],
  fluids: BLACK_OIL,
  curves: CURVES,
  equilibrium: { datum: 20, pressure: 20e6, waterContact: 6, gasContact: 33, dissolvedGas: [[0, 80], [33, 99]] },
  materials: [{ porosity: 0.2, permeability: "1e-13*(1.5 + sin(x/70 + z))", rockCompressibility: 5e-10 }],
  wells: {
    up: { at: [30, 30], radius: 0.1, injects: "gas", rate: "5e4 m^3/day", bottomHolePressure: 30e6 },
    down: { at: [470, 370], radius: 0.1, oilRate: "-500 m^3/day", bottomHolePressure: 12e6 },
  },
  time: { end: "200 day", step: "20 day" },
  ...changes,
}); // prettier-ignore

/** Water at a constant rate into a line of oil. Time 1 injects one pore volume. */
export const waterflood = (cells, end, changes = {}) => ({
  physics: "multiphase",
  mesh: line(1, cells),
  fluids: { water: { density: 1, viscosity: 1 }, oil: { density: 1, viscosity: 4 } },
  materials: [{ porosity: 0.25, permeability: 1 }],
  boundaries: [
    { group: "xmin", waterInflow: 0.25 },
    { group: "xmax", pressure: 0 },
  ],
  initial: { pressure: 0 },
  time: { end, step: 0.5 / cells },
  ...changes,
});

/** Gives `action` the reservoir of a model in its initial state. */
export async function withReservoir(model, action) {
  const [arena, monitor] = [openArena(1), new Monitor()];
  try {
    const prepared = await prepare(model, { arena, monitor, limits: {} });
    const { solver, method } = prepared.model;
    const evolution = await prepared.posed.start({ solver, imposition: method, monitor });
    return await action(evolution.reservoir, evolution);
  } finally {
    arena.release();
  }
}

/** One column of a table of a result's histories. */
export function historyOf({ histories }, table, name) {
  const { header, rows } = histories[table];
  if (!header.includes(name)) throw new Error(`${table} has no column ${name}`);
  return rows.map((row) => row[header.indexOf(name)]);
}

export const largestImbalance = ({ components }) =>
  Math.max(...Object.values(components).map(({ error }) => Math.abs(error)));

export const largestGap = (one, other) =>
  one.reduce((most, value, i) => Math.max(most, Math.abs(value - other[i])), 0);
