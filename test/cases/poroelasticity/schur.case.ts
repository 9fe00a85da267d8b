import type { Model } from "../../../src/index.js";
import { run } from "../../../src/model/run.js";
import { atLeast, atMost, defineCase, equals, holds, near, type Size } from "../case.js";
import { gaps } from "./compare.js";
import { depletion, nonpay } from "./gai-models.js";

const SOURCE = "Gai 2004";
const NOTE =
  "A step ends when the two porosities agree to 1e-4 of the porosity, as in the source. Its test on the residuals is " +
  "met by every sweep of a linear flow. A count may be 1.5 times the published one.";
const ALLOWANCE = 1.5;
const [P1, P2, P3, P4, P5, P6] = ["none", "unconfined", "confined", "blockDiagonal", "diagonal", "adaptive"];
const DIRECT = { method: "cholesky" };
/** The factor that the source estimates for example 3. With it, its tables of jumps and of factors have the same counts. */
const FACTOR = 1.07;

const allowed = (published: number[]) => published.map((count) => Math.floor(ALLOWANCE * count));

/** Examples 1 to 5. At the small size, they have a few steps and a coarse burden. */
function example(number: number, size: Size, more: object = {}) {
  const isSmall = size === "small";
  const confined = number === 1 || number === 3;
  if (number <= 2)
    return { porosity: 0.2, model: depletion({ confined, ...(isSmall && { steps: 1 }), ...more }) };
  const moduli = number === 5 ? { inside: 1e6, outside: 1e4 } : {};
  return {
    porosity: 0.25,
    model: nonpay({ confined, ...moduli, ...(isSmall && { steps: 3, coarse: true }), ...more }),
  };
}

function solved({ model, porosity }: { model: Model; porosity: number }, options: object) {
  const coupling = {
    scheme: "iterative",
    test: "porosity",
    tolerance: 1e-4 * porosity,
    solid: DIRECT,
    ...options,
  };
  return run({ ...model, coupling, output: { every: 100 } });
}

/** For each choice, the summary's counts. One that ends with status 3 has infinitely many iterations. */
async function countsOf(problem: ReturnType<typeof example>, choices: (string | object)[]) {
  const found = [];
  for (const choice of choices) {
    const counts = await solved(problem, typeof choice === "string" ? { schur: choice } : choice).then(
      ({ summary }) => summary.coupling,
      (error) => (error.status === 3 ? { iterations: Infinity } : Promise.reject(error)),
    );
    found.push(counts);
  }
  return found;
}

const sweepsOf = async (...given: Parameters<typeof countsOf>): Promise<number[]> =>
  (await countsOf(...given)).map(({ iterations }) => iterations);

const jump = defineCase({
  id: "coupling-jump",
  title: "Five approximations of the Schur complement, as the burden grows stiffer than the reservoir",
  source: SOURCE,
  note: `${NOTE} p4 and p5 have the source's factor of ${FACTOR}.`,
  async run({ size }) {
    const published = {
      1: [83, 47, 39, 39],
      10: [41, 24, 17, 17],
      100: [80, 46, 24, 24],
      1000: [149, 85, 43, 43],
    };
    const choices = [P2, P3, { schur: P4, factor: FACTOR }, { schur: P5, factor: FACTOR }];
    if (size === "small") {
      const counts = await sweepsOf(example(3, size, { steps: 1 }), [P1, P2, P3]);
      return [
        holds("p1 to p3", counts, "p1 fails, and p2 > p3", counts[0] === Infinity && counts[1] > counts[2]),
      ];
    }
    const checks = [];
    for (const ratio of [1, 10, 100, 1000]) {
      const [none, ...counts] = await sweepsOf(example(3, size, { outside: 1e4 * ratio, steps: 2 }), [
        P1,
        ...choices,
      ]);
      const [p2, p3, p4, p5] = counts;
      checks.push(
        equals(`ratio ${ratio}: p1 fails`, none === Infinity, true),
        holds(
          `ratio ${ratio}: order`,
          counts,
          "p2 > p3 > p4, and p5 within 2 of p4",
          p2 > p3 && p3 > p4 && Math.abs(p4 - p5) <= 2,
        ),
      );
      checks.push(atMost(`ratio ${ratio}: p2 to p5 in two steps`, counts, allowed(published[ratio])));
    }
    const [p2, p3, , p5] = choices;
    return [
      ...checks,
      atMost(
        "p2, p3 and p5 in all 38 steps",
        await sweepsOf(example(3, size), [p2, p3, p5]),
        allowed([333, 189, 106]),
      ),
    ];
  },
});

const adaptive = defineCase({
  id: "coupling-adaptive",
  title: "The term that each cell chooses, where the supports mislead",
  source: SOURCE,
  note: `${NOTE} A cell compares the changes of its mean and vertical stresses; the source divides each by the stress itself.`,
  async run({ size }) {
    const published = { 4: [331, 189, 210], 5: [300, 234, 197] };
    const checks = [];
    for (const number of size === "small" ? [4] : [4, 5]) {
      const counts = await sweepsOf(example(number, size), [P2, P3, P6]);
      checks.push(holds(`example ${number}: p2, p3 and p6`, counts, "p6 below p2", counts[2] < counts[0]));
      if (size !== "small")
        checks.push(atMost(`example ${number}: counts`, counts, allowed(published[number])));
    }
    return checks;
  },
});

/** Of a sweep on example 5, for each factor on p5, from sweep-reference.py. */
const SWEEP_RADII = new Map([
  [1, 2.32],
  [1.5, 1.23],
  [1.56, 1.15],
  [2, 0.68],
]);

const beta = defineCase({
  id: "coupling-beta",
  title: "The factor on the diagonal approximation: its estimate, the best one, and too small a one",
  source: SOURCE,
  note:
    `${NOTE} The source's estimates for examples 3 to 5 do not follow from its data, so those runs take its factors. ` +
    "Its counts for example 5, at factors of 1.5 and 1.56, are not reproduced, and cannot be on the stated data. In the " +
    "soft, sealed layer under the stiff reservoir, the diagonal term is about 9/32 of the compliance, and sweeps need " +
    "half of it. The eigenvalues of `sweep-reference.py` put the least factor at 1.7. The source's mean terms for " +
    "that example, 1.53e-4 and 2.38e-4 per psi, are more than any of its cells has.",
  async run({ size }) {
    const p5 = (factor?: number) => ({ schur: P5, factor });
    const [first] = await countsOf(example(1, size), [p5()]);
    const [second, unscaled] = await countsOf(example(2, size), [p5(), p5(1)]);
    const checks = [
      near("estimates for examples 1 and 2", [first.factor, second.factor], [1.28, 2.07], {
        absolute: 0.005,
      }),
      equals("a factor of 1 fails on example 2", unscaled.iterations === Infinity, true),
    ];
    if (size === "small") return checks;
    const counts = [
      first.iterations,
      ...(await sweepsOf(example(1, size), [p5(1.4)])),
      second.iterations,
      ...(await sweepsOf(example(2, size), [p5(1.8)])),
    ];
    checks.push(atMost("examples 1 and 2: estimated and best", counts, allowed([201, 176, 207, 182])));
    for (const [number, factors, published] of [
      [3, [1.07, 0.8], [110, 91]],
      [4, [1.92, 1], [183, 110]],
    ] as const)
      checks.push(
        atMost(
          `example ${number}: factors ${factors.join(" and ")}`,
          await sweepsOf(example(number, size), factors.map(p5)),
          allowed([...published]),
        ),
      );
    const factors = [...SWEEP_RADII.keys()];
    const sweeps = await sweepsOf(example(5, size), factors.map(p5));
    return [
      ...checks,
      equals(
        `example 5: of the factors ${factors.join(", ")}, those converge whose spectral radius is below 1`,
        sweeps.map(Number.isFinite),
        [...SWEEP_RADII.values()].map((radius) => radius < 1),
      ),
      atMost("example 5: the last of them, against the published best", sweeps.slice(-1), allowed([183])),
    ];
  },
});

const richardson = defineCase({
  id: "coupling-richardson",
  title: "Iterative coupling against Newton's method with Richardson's iteration",
  source: SOURCE,
  note: `${NOTE} The source tightens the iterative scheme until it has the other's solution, by an unstated amount; here it takes a tenth of the tolerance.`,
  async run({ size }) {
    const rows = [
      { number: 1, term: { schur: P3 }, published: [272, 106, 362] },
      { number: 2, term: { schur: P2 }, published: [240, 105, 360] },
      { number: 3, term: { schur: P3 }, published: [316, 41, 250] },
      { number: 3, term: { schur: P5, factor: FACTOR }, published: [194, 41, 166] },
    ];
    const checks = [];
    for (const { number, term, published } of size === "small" ? rows.slice(2, 3) : rows) {
      const problem = example(number, size);
      const options = { ...term, tolerance: 1e-5 * problem.porosity };
      // A few steps strain the rock so little that the usual tolerance would show in the gaps.
      const loose = size === "small" ? options : term;
      const [split, whole] = [
        await solved(problem, options),
        await solved(problem, { ...loose, scheme: "fullyCoupled" }),
      ];
      const { iterations, linearIterations } = whole.summary.coupling;
      const counts = [split.summary.coupling.iterations, iterations, linearIterations];
      const name = `example ${number} with ${term.schur}`;
      checks.push(
        holds(
          `${name}: sweeps; Newton steps and their sweeps`,
          counts,
          "fewer Newton steps than sweeps",
          counts[1] < counts[0],
        ),
        atMost(`${name}: gaps`, gaps(split, whole), 1e-3),
      );
      if (size !== "small") checks.push(atMost(`${name}: counts`, counts, allowed(published)));
    }
    return checks;
  },
});

const sweep = defineCase({
  id: "coupling-sweep",
  title: "The approximations on a confined reservoir, as the fluid and the rock vary",
  source: SOURCE,
  note: `${NOTE} The source has only plots of the sweeps in two steps.`,
  async run({ size }) {
    const varied = (changes: object) => example(1, size, { steps: 2, ...changes });
    const [stiff, soft] = [
      ...(await sweepsOf(varied({ fluid: 1e-4 }), [P1])),
      ...(await sweepsOf(varied({ fluid: 1e-3 }), [P1])),
    ];
    const checks = [
      holds(
        "p1 at compressibilities of 1e-4 and 1e-3 per psi",
        [stiff, soft],
        "fails, then converges",
        stiff === Infinity && soft < Infinity,
      ),
    ];
    const variants = [
      {},
      { fluid: 1e-4 },
      { permeability: 5 },
      { permeability: 500 },
      { young: 1e5 },
      { poisson: 0.2 },
      { poisson: 0.4 },
    ];
    const totals = [0, 0, 0, 0];
    for (const changes of size === "small" ? [] : variants) {
      const counts = await sweepsOf(varied(changes), [P2, P3, P4, P5]);
      counts.forEach((count, i) => (totals[i] += count));
      const [p2, p3, p4, p5] = counts;
      const name = `p2 to p5 with ${Object.entries(changes).flat().join(" ") || "the usual data"}`;
      checks.push(
        holds(
          name,
          counts,
          "p3 the best within 1, and p5 within 1 of p4",
          p3 <= Math.min(p2, p4, p5) + 1 && Math.abs(p4 - p5) <= 1,
        ),
      );
    }
    if (size === "small") return checks;
    return [
      ...checks,
      holds(
        "their sums",
        totals,
        "p3 the least",
        totals.every((total, i) => i === 1 || total > totals[1]),
      ),
    ];
  },
});

const SCMG = { type: "super-coarsening", smoother: "sor", sweeps: 7, lineSweeps: 2 };
const SOLID_PRECONDITIONERS = {
  oneLevel: "ic0",
  multilevel: { ...SCMG, after: "ic0" },
  decomposition: { type: "displacement-decomposition", aggregate: [3, 3, 2], sweeps: [0, 2] },
};

const multistep = defineCase({
  id: "elastic-multistep",
  title: "Three preconditioners for the solid over ten coupled steps",
  source: SOURCE,
  note:
    "Example 4 with a stiff reservoir. The source has 228 solves and plots only times, with the aggregated displacement " +
    "decomposition the fastest and the multilevel method next. Iterations are compared here, each solve to 1e-6 of its load.",
  async run({ size }) {
    const problem = example(5, size, { steps: size === "small" ? 1 : 10 });
    const solids = Object.values(SOLID_PRECONDITIONERS).map((preconditioner) => ({
      schur: P3,
      solid: { method: { type: "gmres", restart: 200 }, preconditioner, tolerance: 1e-6 },
    }));
    const counts = await countsOf(problem, solids);
    const [oneLevel, ...others] = counts.map(({ solidIterations }) => solidIterations);
    const sweeps = counts.map(({ iterations }) => iterations);
    return [
      near("sweeps with each", sweeps, sweeps[0], { relative: 0.1 }),
      atLeast(
        "iterations of IC(0) over those of the multilevel method and of the decomposition",
        others.map((count) => oneLevel / count),
        1,
      ),
    ];
  },
});

export default [jump, adaptive, beta, richardson, sweep, multistep];
