import { createPreconditioner } from "../../../src/linalg/catalogue.js";
import { multiscaleBasis } from "../../../src/linalg/multigrid/multiscale.js";
import { Vectors } from "../../../src/linalg/vectors.js";
import { run } from "../../../src/model/run.js";
import { seededRandom } from "../../../src/runtime/random.js";
import { range, toDense } from "../../support/matrices.js";
import { withSystem } from "../../support/systems.js";
import { atLeast, atMost, between, type Check, defineCase, near } from "../case.js";
import { RESERVOIR_NOTE, withReservoir } from "./reservoir.js";

const source = "Figueiredo 2019";
const multiscale = (options) => ({ type: "multiscale", ...options });
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const square = (side, cells) => ({ box: { min: [0, 0], max: [side, side], cells: [cells, cells] } });

/** The largest error at a node of a square whose rim follows `exact`, solved with the multiscale preconditioner. */
async function nodalError({ side, cells, formulas, exact, bodyForce }) {
  const result = await run({
    physics: "elasticity",
    mesh: square(side, cells),
    materials: [{ young: 2.5, poisson: 0.25, bodyForce }],
    boundaries: [{ group: "boundary", displacement: formulas }],
    solver: { preconditioner: multiscale({ coarsening: 4 }), tolerance: 1e-12 },
  });
  const { values } = result.field("displacement");
  const errors = range((cells + 1) ** 2).flatMap((node) => {
    const position = [node % (cells + 1), Math.floor(node / (cells + 1))].map((i) => (i * side) / cells);
    return exact(...position).map((value, axis) => value - values[2 * node + axis]);
  });
  return largest(errors);
}

const manufactured = defineCase({
  id: "msfem-manufactured",
  title: "A smooth displacement, solved with the multiscale preconditioner",
  source,
  note: "The source states no material; λ = μ = 1 here.",
  async run({ size }) {
    const k = Math.PI / 10;
    const problem = {
      side: 10,
      formulas: ["1e-5*sin(pi*x/10)*sin(pi*y/10)", "1e-5*cos(pi*(10 - x)/10)*sin(pi*y/10)"],
      exact: (x, y) =>
        [Math.sin(k * x), Math.cos(k * (10 - x))].map((value) => 1e-5 * value * Math.sin(k * y)),
      // −μΔu − (λ + μ)∇div u
      bodyForce: [
        "1e-5*(pi/10)^2 * sin(pi*x/10) * (4*sin(pi*y/10) - 2*cos(pi*y/10))",
        "-1e-5*(pi/10)^2 * cos(pi*x/10) * (4*sin(pi*y/10) + 2*cos(pi*y/10))",
      ],
    };
    const errors: number[] = [];
    for (const cells of size === "small" ? [16, 32] : [16, 32, 64, 128])
      errors.push(await nodalError({ ...problem, cells }));
    const orders = errors.slice(1).map((error, i) => Math.log2(errors[i] / error));
    return [between("order of the nodal error", orders, 1.9, 2.1)];
  },
});

const simpleShear = defineCase({
  id: "msfem-simple-shear",
  title: "Simple shear, solved with the multiscale preconditioner",
  source,
  async run() {
    const shear = { formulas: ["1e-6*y", 0], exact: (_, y) => [1e-6 * y, 0], bodyForce: [0, 0] };
    return [atMost("nodal error", await nodalError({ side: 1, cells: 16, ...shear }), 1e-12)];
  },
});

/** The basis of a free square or cube with 16 or 8 cells a side, on two coarse cells a side. */
function freeBasis(dim, young) {
  const cells = Array(dim).fill(dim === 2 ? 16 : 8);
  const model = {
    physics: "elasticity",
    mesh: { box: { min: cells.map(() => 0), max: cells.map(() => 1), cells } },
    materials: [{ young: Float64Array.from({ length: cells[0] ** dim }, young), poisson: 0.2 }],
    boundaries: [{ group: "xmin", displacement: cells.map(() => 0) }],
  };
  const basisOf = ({ arena, system }) => toDense(multiscaleBasis(arena, system, cells[0] / 2).prolongation);
  return withSystem(model, basisOf, { supported: false });
}

const basis = defineCase({
  id: "msfem-basis",
  title: "The multiscale basis holds translations, and couples the components",
  source,
  async run() {
    const random = seededRandom(1);
    const checks: Check[] = [];
    for (const dim of [2, 3]) {
      for (const [name, young] of Object.entries({ uniform: () => 1, varying: () => 10 ** (2 * random()) })) {
        const rows = await freeBasis(dim, young);
        const ofComponent = (row, component) => row.filter((_, column) => column % dim === component);
        const misses = rows.flatMap((row, i) =>
          range(dim).map((c) =>
            ofComponent(row, c).reduce((sum, value) => sum + value, -Number(c === i % dim)),
          ),
        );
        const cross = largest(rows.flatMap((row, i) => ofComponent(row, (i + 1) % dim)));
        checks.push(atMost(`${dim}D, ${name}: error in a translation`, largest(misses), 1e-12));
        checks.push(atLeast(`${dim}D, ${name}: cross component`, cross, 0.01));
      }
    }
    return checks;
  },
});

/** The spectral radius of I − M⁻¹A, by the power method. */
function richardsonRadius({ arena, system }, choice, steps) {
  const preconditioner = createPreconditioner(arena, system, choice);
  const vectors = new Vectors(arena, system.matrix.size);
  const [x, image, change] = range(3).map(() => arena.f64(system.matrix.size));
  vectors.randomise(x, 1);
  let logGrowth = 0;
  for (let step = 0; step < 2 * steps; step++) {
    system.matrix.apply(x, image);
    preconditioner.apply(image, change);
    vectors.combine(x, 1, x, -1, change);
    const length = vectors.norm(x);
    vectors.scale(x, 1 / length, x);
    if (step >= steps) logGrowth += Math.log(length);
  }
  return Math.exp(logGrowth / steps);
}

const spectrum = defineCase({
  id: "msfem-spectrum",
  title: "The spectral radius of the two-stage iteration",
  source,
  note: "The source has figures only; the radii are from an independent calculation, with the reservoir's supports.",
  run({ size }) {
    const model = {
      physics: "elasticity",
      mesh: square(1, 40),
      method: { ordering: "input" },
      materials: [{ young: 1, poisson: 0.2 }],
      boundaries: [
        { group: "ymin", displacement: [0, 0] },
        { group: ["xmin", "xmax"], displacement: { x: 0 } },
      ],
    };
    const expected = { multiplicative: [0.197, 0.386, 0.733], additive: [1.195, 1.054, 0.779] };
    const steps = size === "small" ? 100 : 500;
    return withSystem(model, (assembled) =>
      Object.entries(expected).map(([stages, radii]) => {
        const radius = (coarsening) => richardsonRadius(assembled, multiscale({ coarsening, stages }), steps);
        return near(`${stages}, coarsening 2, 4, 8`, [2, 4, 8].map(radius), radii, { relative: 0.02 });
      }),
    );
  },
});

async function bicgstabChecks(solve, coarsenings, published) {
  const checks: Check[] = [];
  for (const [stages, counts] of Object.entries<number[]>(published)) {
    const iterations: number[] = [];
    for (const coarsening of coarsenings)
      iterations.push(
        (await solve({ method: "bicgstab", preconditioner: multiscale({ coarsening, stages }) })).iterations,
      );
    const bounds = coarsenings.map((_, i) => counts[i] + 3);
    checks.push(atMost(`BiCGStab, ${stages}, coarsening ${coarsenings.join(", ")}`, iterations, bounds));
  }
  return checks;
}

async function cgCounts(solve) {
  const local = { type: "ilu", level: 1 };
  const plain = await solve({ method: "cg", preconditioner: local });
  const staged = await solve({ method: "cg", preconditioner: multiscale({ coarsening: 8, local }) });
  return { iterations: staged.iterations, gain: plain.iterations / staged.iterations };
}

async function subsidenceCheck(solve, cells) {
  const { solution } = await solve({ preconditioner: "multiscale" });
  const topCentre = (cells + 1) * cells + cells / 2;
  return near("subsidence, m", -solution[2 * topCentre + 1], 0.9328, { relative: 0.001 });
}

const reservoirA = defineCase({
  id: "msfem-a",
  title: "The multiscale preconditioner on a reservoir of 100 × 100 cells",
  source,
  note: `${RESERVOIR_NOTE} The bounds are the published counts plus 3.`,
  run: ({ size }) =>
    withReservoir({ cells: [100, 100] }, async ({ solve }) => [
      await subsidenceCheck(solve, 100),
      ...(await bicgstabChecks(solve, size === "small" ? [2, 5] : [2, 5, 10, 20], {
        multiplicative: [3, 7, 13, 23],
        additive: [6, 9, 15, 26],
      })),
    ]),
});

const reservoirB = defineCase({
  id: "msfem-b",
  title: "The multiscale preconditioner on a reservoir of 320 × 320 cells",
  source,
  note: `${RESERVOIR_NOTE} The bounds on BiCGStab are the published counts plus 3.`,
  run({ size }) {
    const cells = size === "small" ? 80 : 320;
    return withReservoir({ cells: [cells, cells] }, async ({ solve }) => {
      const { iterations, gain } = await cgCounts(solve);
      const checks = [
        await subsidenceCheck(solve, cells),
        atMost("CG iterations, ILU(1) and 8 × 8", iterations, 37),
        atLeast("gain over ILU(1) alone", gain, size === "small" ? 1.5 : 5),
      ];
      if (size === "small") return checks;
      const published = { multiplicative: [4, 5, 12, 21, 41], additive: [6, 6, 12, 24, 47] };
      return [...checks, ...(await bicgstabChecks(solve, [2, 4, 8, 16, 32], published))];
    });
  },
});

const FIELD_NOTE = `${RESERVOIR_NOTE} For the unpublished field data, its layers are folded and given random moduli.`;
const FIELDS = {
  "msfem-c": { cells: [103, 56], seed: 1, gain: 2 },
  "msfem-d": { cells: [244, 71], seed: 2, gain: 2 },
  "msfem-e": { cells: [582, 336], seed: 3, gain: 4 },
};
const SMALL_FIELD = [103, 56];

const fields = Object.entries(FIELDS).map(([id, { cells, seed, gain }]) =>
  defineCase({
    id,
    title: `The multiscale preconditioner on ${cells.join(" × ")} folded cells, with ragged coarse ones`,
    source,
    note: FIELD_NOTE,
    run: ({ size }) =>
      withReservoir({ cells: size === "small" ? SMALL_FIELD : cells, seed }, async ({ solve }) => [
        atLeast(
          "gain in CG iterations over ILU(1) alone",
          (await cgCounts(solve)).gain,
          size === "small" ? 2 : gain,
        ),
      ]),
  }),
);

const coarseError = defineCase({
  id: "msfem-coarse-error",
  title: "The coarse solution as an approximate solution",
  source,
  note: `${RESERVOIR_NOTE} The expected errors are from an independent calculation of that stand-in.`,
  run({ size }) {
    // The error follows the coarse grid, so a smaller fine grid with the same coarse ones has nearly the same.
    const [cells, coarsenings] = size === "small" ? [80, [4, 8, 16]] : [320, [8, 16, 32, 64]];
    return withReservoir({ cells: [cells, cells] }, async ({ arena, system, b, solve }) => {
      const { solution } = await solve({ preconditioner: "multiscale" });
      const x = arena.f64(b.length);
      const errors = coarsenings.map((coarsening) => {
        createPreconditioner(arena, system, multiscale({ coarsening, local: "none", start: true })).start!(
          b,
          x,
        );
        return largest(x.view.map((value, i) => value - solution[i])) / largest(solution);
      });
      const expected = [0.054, 0.1, 0.162, 0.371].slice(-errors.length);
      const tolerance = { relative: size === "small" ? 0.15 : 0.05 };
      return [near(`relative error, coarsening ${coarsenings.join(", ")}`, errors, expected, tolerance)];
    });
  },
});

const inexactCoarse = defineCase({
  id: "msfem-inexact-coarse",
  title: "The multiscale preconditioner with an inner solve of its coarse system",
  source,
  note: FIELD_NOTE,
  run: ({ size }) =>
    withReservoir(
      { ...FIELDS["msfem-e"], ...(size === "small" && { cells: SMALL_FIELD }) },
      async ({ solve }) => {
        const count = async (coarse?) =>
          (await solve({ method: "cg", preconditioner: multiscale({ coarse }), tolerance: 1e-10 }))
            .iterations;
        const direct = await count();
        const counts: number[] = [];
        for (const tolerance of [1e-1, 1e-2, 1e-4, 1e-10])
          counts.push(await count({ type: "solver", method: "cg", tolerance, maxIterations: 2000 }));
        return [
          atMost("iterations at inner tolerances 1e-1, 1e-2, 1e-4, 1e-10", counts, 10 * direct),
          near("iterations at 1e-10, against a direct coarse solve", counts[3], direct, { absolute: 1 }),
        ];
      },
    ),
});

export default [
  ...[manufactured, simpleShear, basis, spectrum],
  ...[reservoirA, reservoirB, ...fields, coarseError, inexactCoarse],
];
