// A column of linear elements with a pressure in each cell, as the two sides of a coupled problem. It shares nothing
// with the poroelastic physics. The base is held and sealed; the top is drained and carries a load.
import { SparseMatrix } from "../../src/linalg/matrix.js";
import { solverSchema } from "../../src/linalg/options.js";
import { Coupler } from "../../src/physics/coupling/coupler.js";
import { couplingSchema } from "../../src/physics/coupling/options.js";
import { Monitor } from "../../src/runtime/monitor.js";
import { openArena } from "../../src/runtime/runtime.js";
import { validate } from "../../src/runtime/schema.js";

function sparse(arena, rows, columns, entryAt) {
  const [start, index, values] = [[0], [], []];
  for (let row = 0; row < rows; row++) {
    for (let column = Math.max(0, row - 1); column <= Math.min(columns - 1, row + 1); column++) {
      index.push(column);
      values.push(entryAt(row, column));
    }
    start.push(index.length);
  }
  return SparseMatrix.fromArrays(arena, { rows, columns, height: 1, width: 1 }, start, index, values);
}

/** Node i is the top of cell i. With `softening`, the strain is s + softening·s³ for an effective stress s. */
function solidOf(arena, { cells, modulus, load, softening }) {
  const each = (value) => new Float64Array(cells).fill(value);
  // Half the true compliance and more, so that no term is exact.
  const rock = {
    dim: 1,
    measures: each(1 / cells),
    biot: each(1),
    lambda: each(0.4 * modulus),
    shear: each(0.4 * modulus),
  };
  let top = 0;
  const shared = { rock, begin: async ({ time }) => void (top = load(time)), accept() {} };
  if (softening !== undefined) {
    let strains = each(0);
    const solve = async (pressure) => {
      strains = pressure.toArray().map((p) => (p + top) / modulus + softening * ((p + top) / modulus) ** 3);
      return {
        converged: true,
        method: "exact",
        preconditioner: "none",
        iterations: 0,
        residual: 0,
        details: {},
      };
    };
    return { ...shared, solve, volumes: (out) => out.view.set(strains.map((strain) => strain / cells)) };
  }
  const spring = modulus * cells;
  const matrix = sparse(arena, cells, cells, (i, j) =>
    i !== j ? -spring : i === cells - 1 ? spring : 2 * spring,
  );
  const coupling = sparse(
    arena,
    cells,
    cells,
    (node, cell) => Number(cell === node) - Number(cell === node + 1),
  );
  const unknowns = arena.f64(cells);
  const residual = (pressure, out) => {
    coupling.apply(pressure, out);
    matrix.multiplyAdd(out, -1, unknowns, out);
    out.view[cells - 1] += top;
  };
  return { ...shared, unknowns, coupling, system: { matrix, symmetric: true, definite: true }, residual };
}

/** With `stiffening`, the fluid content is storage·(p + stiffening·p³). */
function flowOf(arena, { cells, storage, mobility, stiffening }) {
  const unknowns = arena.f64(cells);
  const identity = sparse(arena, cells, cells, (i, j) => Number(i === j));
  let accepted = { pressures: new Float64Array(cells), contents: new Float64Array(cells), drained: 0 };
  let [latest, link, jacobian] = [accepted, 0, undefined];
  return {
    unknowns,
    isLinear: stiffening === 0,
    get accepted() {
      return accepted;
    },
    set accepted(state) {
      accepted = state;
    },
    async begin({ length }) {
      unknowns.view.set(accepted.pressures);
      if (link !== length * mobility * cells) jacobian = undefined;
      link = length * mobility * cells;
    },
    accept: () => void (accepted = latest),
    mark() {
      const state = accepted;
      return () => void (accepted = state);
    },
    pressures: (out) => out.view.set(unknowns.view),
    residual(volumes, out) {
      const pressures = unknowns.toArray();
      const contents = pressures.map(
        (p, i) => (storage * (p + stiffening * p ** 3)) / cells + volumes.view[i],
      );
      const upward = (i) =>
        i < 0 ? 0 : link * (i === cells - 1 ? 2 * pressures[i] : pressures[i] - pressures[i + 1]);
      out.view.set(contents.map((content, i) => accepted.contents[i] - content - upward(i) + upward(i - 1)));
      latest = { pressures, contents, drained: accepted.drained + upward(cells - 1) };
    },
    jacobian() {
      if (jacobian && stiffening === 0) return jacobian;
      const { pressures } = latest;
      const matrix = sparse(arena, cells, cells, (i, j) => {
        if (i !== j) return -link;
        const faces = Number(i > 0) + (i === cells - 1 ? 2 : 1);
        return (storage * (1 + 3 * stiffening * pressures[i] ** 2)) / cells + faces * link;
      });
      return (jacobian = { system: { matrix, symmetric: true }, byVolume: identity, toPressure: identity });
    },
  };
}

const DEFAULTS = {
  cells: 24,
  modulus: 2,
  storage: 0.1,
  mobility: 1,
  stiffening: 0,
  load: () => -1,
  solver: {},
};

/** Runs `action` with a started coupler. `advance(n, length)` takes steps, and returns the last report. */
export async function withColumn(coupling, given, action) {
  const options = { ...DEFAULTS, ...given };
  const arena = openArena(1);
  try {
    const [solid, flow] = [solidOf(arena, options), flowOf(arena, options)];
    const settings = {
      solver: validate(solverSchema, options.solver),
      imposition: {},
      monitor: new Monitor(),
    };
    const coupler = new Coupler(
      arena,
      solid,
      flow,
      validate(couplingSchema, coupling, ["coupling"]),
      settings,
    );
    await coupler.start();
    let time = 0;
    const advance = async (steps, length) => {
      for (let step = 1; ; step++) {
        const report = await coupler.advance({ time: time + length, length, theta: 1 });
        if (report.converged) time += length;
        if (!report.converged || step === steps) return report;
      }
    };
    return await action({ coupler, solid, flow, advance, pressures: () => [...flow.accepted.pressures] });
  } finally {
    arena.release();
  }
}
