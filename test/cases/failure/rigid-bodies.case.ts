import { type Model, run } from "../../../src/index.js";
import { atLeast, atMost, defineCase, equals } from "../case.js";
import { distance } from "../solvers/catalogue-models.js";

const source = "Sangers 2014";
const rollers = (...sides: string[]) => sides.map((group) => ({ group, displacement: { [group[0]]: 0 } }));

/** One preconditioner alone and deflated, beside a direct solve. Each matrix has its own set-up, as in the paper. */
async function compare(model: Model, method: string, preconditioner: unknown, leastGain: number) {
  const runs = [];
  for (const solver of [
    {},
    { method, preconditioner },
    { method, preconditioner: { type: "deflation", preconditioner } },
  ]) {
    const { summary, field } = await run({ ...model, solver: { ...model.solver, ...solver } } as Model);
    runs.push({ summary, values: field("displacement").values.filter(Number.isFinite) });
  }
  const [direct, ...iterated] = runs;
  const [plain, deflated] = iterated.map(
    ({ summary }) => summary.time.iterations / summary.nonlinear.iterations,
  );
  const checks = [
    atMost(
      "distance from a direct solve",
      iterated.map(({ values }) => distance(values, direct.values)),
      1e-6,
    ),
    atMost("mean iterations: plain, deflated", [plain, deflated], plain),
    atLeast("gain of deflation", plain / deflated, leastGain),
  ];
  return { checks, summary: iterated[1].summary };
}

/** A quarter of a square pit, in kN and m. The ground is at z = 0, and the wall's head and a strut stand above it. */
function pitModel(width: number): Model {
  const side = 16 / width;
  const reach = "max(x, y)";
  const wall = `${reach} > 6 && ${reach} < 8 && z > -8`;
  const strut = "x < 6 && y < 2";
  const plasticity = { model: "drucker-prager", cohesion: 8, frictionAngle: 30, dilationAngle: 10 };
  return {
    physics: "elasticity",
    mesh: {
      box: { min: [0, 0, -12], max: [16, 16, 2], cells: [width, width, 14 / side] },
      groups: {
        wall: { cells: wall },
        head: { cells: `z > 0 && (${wall})` },
        strut: { cells: `z > 0 && ${strut}` },
        air: { cells: `z > 0 && !(${wall}) && !(${strut})` },
        pit: { cells: `${reach} < 6 && z < 0 && z > -6` },
        inside: { cells: `${reach} < 6 && z < 0` },
        back: { faces: `abs(${reach} - 8) < 1e-9 && z > -8.001 && z < 0.001` },
        ground: { faces: `abs(z) < 1e-9 && ${reach} > 7.999` },
      },
    },
    materials: [
      { young: 2e4, poisson: 0.3, bodyForce: [0, 0, -10], plasticity },
      { group: "inside", bodyForce: [0, 0, "-10 - 4*min(1, max(0, t - 1))"] },
      { group: "wall", young: "t > 1 ? 1.8e11 : 2e4", plasticity: { model: "none" } },
      { group: "strut", young: 2.1e8, plasticity: { model: "none" } },
    ],
    interfaces: [{ group: "back", normalStiffness: 1e9, shearStiffness: 1e9 }],
    boundaries: [
      ...rollers("xmin", "xmax", "ymin", "ymax", "zmin"),
      { group: "ground", normalTraction: "-40*max(0, t - 2)" },
    ],
    stages: [{ remove: "air" }, { add: "head" }, { remove: "pit", add: "strut" }],
    time: { end: 3, step: [0.5, 0.5, 0.5, 0.5, 0.2] },
    nonlinear: { method: "bfgs", reuse: false },
    solver: { tolerance: 1e-7 },
  };
}

const pit = defineCase({
  id: "rbm-pit",
  title: "Deflating a stiff wall through the stages of an excavation",
  source,
  note:
    "The geometry, strengths and loads are not published. Here: a quarter of a pit 12 m wide and 6 m deep in Drucker–Prager sand, " +
    "with the published moduli, BFGS and 2, 2 and 5 steps. The wall takes the place of sand in the second stage, with an interface at its back. " +
    "ILU(0) stands for ILUT(1e-5). Published mean iterations: 249 → 221, with two bodies that are sought once in each stage.",
  async run({ size }) {
    const { checks, summary } = await compare(pitModel(size === "small" ? 8 : 16), "gmres", "ilu0", 1);
    return [
      equals("searches for bodies, in three stages", summary.nonlinear.searches, 3),
      atLeast("plastic strain", summary.fields.plasticStrain.max, 1e-4),
      ...checks,
    ];
  },
});

/** The granular layer's modulus at a part of the wheel's load. */
const granular = (load: number): number => 8e3 * (1 + 20 * load);

/** In kN and m. Two steps of gravity reach t = 2, and each further one adds to the wheel's load. */
function roadModel(cells: number, wheelSteps: number): Model {
  const load = `max(0, t - 2)/${wheelSteps}`;
  const moduli = [6e4, 1.3e5, 6.5e4, `${granular(0)} + ${granular(1) - granular(0)}*${load}`, 4e6];
  const bottoms = [-3.3, -1.8, -1.2, -0.6, -0.3];
  return {
    physics: "elasticity",
    mesh: {
      box: { min: [0, -3.3], max: [3.3, 0], cells: [cells, cells] },
      groups: {
        ...Object.fromEntries(bottoms.map((bottom, layer) => [`layer${layer}`, { cells: `y > ${bottom}` }])),
        wheel: { faces: "y > -1e-9 && x < 0.301" },
      },
    },
    method: { ordering: "input" },
    materials: [
      { poisson: 0.35, bodyForce: [0, "-10*min(t, 2)"] },
      ...moduli.map((young, layer) => ({ group: `layer${layer}`, young })),
    ],
    // With an initial stress the solid is incremental, so that each step is strained at the modulus of its own load.
    initial: { stress: 0 },
    boundaries: [...rollers("xmin", "xmax", "ymin"), { group: "wheel", normalTraction: `-700*${load}` }],
    time: { end: 2 + wheelSteps, step: 1 },
    nonlinear: { reuse: false, inexact: false, continuation: false },
  };
}

/** Bodies are kept until a stiffness has doubled, or a tenth step has ended. */
function expectedSearches(wheelSteps: number): number {
  let [searches, soughtAt] = [0, 0];
  for (let step = 1; step <= 2 + wheelSteps; step++) {
    const modulus = granular(Math.max(0, step - 2) / wheelSteps);
    if (step % 10 === 1 || modulus >= 2 * soughtAt) [searches, soughtAt] = [searches + 1, modulus];
  }
  return searches;
}

const road = defineCase({
  id: "rbm-road",
  title: "Keeping rigid bodies while a road's base stiffens under a wheel",
  source,
  note:
    "The thicknesses, loads and the granular law are not published. Here: 33² quadrilaterals, 2 steps of gravity and 50 of the wheel. " +
    "The granular layer stiffens 21-fold with the wheel's load, the same throughout, so that the searches can be counted beforehand. " +
    "Published mean iterations: 292 → 240, with the bodies reused in 75 of 133 solves.",
  async run({ size }) {
    const [cells, wheelSteps] = size === "small" ? [11, 7] : [33, 50];
    const { checks, summary } = await compare(roadModel(cells, wheelSteps), "cg", "ic0", 1.1);
    return [
      equals("searches for bodies", summary.nonlinear.searches, expectedSearches(wheelSteps)),
      ...checks,
    ];
  },
});

export default [pit, road];
