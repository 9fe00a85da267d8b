import { type Model, type Result, run } from "../../../src/index.js";
import { atLeast, atMost, between, defineCase, holds, near } from "../case.js";
import { nonpay, NONPAY_RATE, nonpayPoint, nonpayPressure } from "./gai-models.js";

const SOURCE = "Gai (2004), section 5.2";
const WELL_CELL = [11, 11, 8];
const SIDES = [2000, 1000, 50];
const AXES = ["x", "y", "z"];

/** The middle of a face of the well's cell. */
const faceOf = (axis: number, sign: number) =>
  nonpayPoint(WELL_CELL).map((value, own) => value + (own === axis ? (sign * SIDES[axis]) / 2 : 0));

const PROBES = {
  edge: nonpayPoint([6, 11, 6]),
  well: nonpayPoint(WELL_CELL),
  west: nonpayPoint([6, 11, 1], true),
  south: nonpayPoint([11, 6, 1], true),
  surface: nonpayPoint([11, 11, 1], true),
  top: nonpayPoint([11, 11, 6], true),
  base: nonpayPoint([11, 11, 11], true),
  ...Object.fromEntries(
    AXES.flatMap((name, axis) => [-1, 1].map((sign) => [`${name}${sign}`, faceOf(axis, sign)])),
  ),
};

/** Cells 80 times as wide as they are thick suit a factorisation better than multigrid. */
const solve = (model: Model, coupling = {}) =>
  run({
    ...model,
    coupling: { solid: { preconditioner: "cholesky" }, ...coupling },
    output: { probes: PROBES, every: 100 },
  });

const moved = ({ summary }: Result, probe: string, axis: number) =>
  (summary.probes[probe].displacement as number[])[axis];

function meanPressure(result: Result) {
  const cells = result.mesh.groups.get("reservoir")!.cells!;
  const { values } = result.field("pressure");
  return cells.reduce((sum, cell) => sum + values[cell] / cells.length, 0);
}

/** By how much the pressure at the reservoir's edge rises above its initial value, and the day on which it is highest. */
function riseAtEdge({ probes: { header, rows } }: Result) {
  const pressures = rows.map((row) => row[header.indexOf("edge.pressure")]);
  const highest = Math.max(...pressures);
  return { psi: highest - pressures[0], day: rows[pressures.indexOf(highest)][0] };
}

/** At the centre of the well's cell, compression positive, as the thesis has them. */
function stateAtWell(result: Result) {
  const strains = AXES.map(
    (name, axis) => (moved(result, `${name}-1`, axis) - moved(result, `${name}1`, axis)) / SIDES[axis],
  );
  const depth = -PROBES.well[2];
  const change = (result.summary.probes.well.pressure as number) - nonpayPressure(depth);
  const [lambda, shear, volume] = [4000, 4000, strains[0] + strains[1] + strains[2]];
  const stresses = strains.map(
    (strain, axis) => (axis === 2 ? 1 : 0.5) * 0.9869 * depth + lambda * volume + 2 * shear * strain + change,
  );
  return { strains, stresses };
}

/** In soft rock, by elements of order 2 on a quarter of the model, whose corner cells share the well's rate. */
async function riseInQuarter() {
  const model = nonpay({ steps: 10, outside: 1e4 });
  const { box, groups } = model.mesh as { box: { cells: { to: number }[][] }; groups: object };
  const middle = [31_000, 15_500];
  const halves = middle.map((end, axis) => [
    ...box.cells[axis].filter(({ to }) => to < end),
    { to: end, cells: 1 },
  ]);
  const result = await run({
    ...model,
    mesh: {
      box: { ...box, max: [...middle, 0], cells: [...halves, box.cells[2]] },
      groups: {
        reservoir: groups.reservoir,
        well: { cells: "x > 30000 && y > 15000 && abs(z + 10125) < 125" },
      },
    },
    method: { ...model.method, order: 2 },
    materials: [...model.materials!, { group: "well", source: -NONPAY_RATE / (SIDES[0] * SIDES[1] * 250) }],
    wells: undefined,
    coupling: { solid: { preconditioner: "cholesky" } },
    output: { probes: { edge: PROBES.edge }, every: 100 },
  } as Model);
  return riseAtEdge(result).psi;
}

export default [
  defineCase({
    id: "nonpay-reservoir",
    title: "A soft reservoir in stiff, sealed rock",
    source: `${SOURCE}, table 5.3 (ACRES)`,
    note: "The spacing of the cells and the fluid's density were lost, and are recomputed. The fluid's density grows with its pressure, which the linear model takes into its hydrostatic pressure, and into the volume of a stock-tank barrel at 3,400 psi. The printed 1.15 ft at the reservoir's top repeats the entry above it: the printed strain of 3.13% over 250 ft needs about 7.8 ft, and an independent linear calculation gives 7.74.",
    async run({ size }) {
      if (size === "small") {
        const result = await solve(nonpay({ steps: 1, coarse: true }));
        return [
          near("volume produced, ft³", -result.summary.fluid!.stored, 20 * NONPAY_RATE, { relative: 1e-6 }),
          atMost("the surface sinks, ft", moved(result, "surface", 2), 0),
        ];
      }
      const result = await solve(nonpay());
      const { edge, well } = result.summary.probes;
      const { strains, stresses } = stateAtWell(result);
      const pressures = [meanPressure(result), edge.pressure as number, well.pressure as number];
      return [
        near("mean pressure, and at (6,11,6) and (11,11,8), psi", pressures, [3435.3, 3506.1, 2690.7], {
          relative: 0.002,
        }),
        near("surface ux and uy, ft", [moved(result, "west", 0), moved(result, "south", 1)], [1.02, 1.15], {
          relative: 0.02,
        }),
        near("subsidence of the surface, ft", -moved(result, "surface", 2), 4.04, { relative: 0.01 }),
        near("subsidence of the reservoir's top, ft", -moved(result, "top", 2), 7.74, { relative: 0.01 }),
        near(
          "strains at (11,11,8), %",
          strains.map((strain) => 100 * strain),
          [0.08, 0.13, 3.13],
          { absolute: 0.01 },
        ),
        near("stresses at (11,11,8), psi", stresses, [3395.4, 3399.3, 8635.0], { relative: 0.002 }),
        atLeast("rise of the pressure at (6,11,6), psi", riseAtEdge(result).psi, 1),
        between("day of its peak", riseAtEdge(result).day, 100, 300),
      ];
    },
  }),
  defineCase({
    id: "nonpay-variants",
    title: "The same in soft rock, and without coupling",
    source: `${SOURCE}, table 5.4`,
    note:
      "The results were in lost figures; the text says that the pressure at the edge rises only within stiff rock, and that soft rock " +
      "gives more compaction. On the thesis's trilinear cells it also rises in soft rock, by 5.5 psi at day 20, and FEniCSx gives the " +
      "same digits (nonpay-reference.py). That is an error of these cells in sealed rock that is all but incompressible: with " +
      "triquadratic ones, on a quarter of the model, the rise is gone. The uncoupled run has the stated rock compressibilities times " +
      "the porosity as its storage.",
    async run({ size }) {
      const options = size === "small" ? { steps: 1, coarse: true } : { steps: 10 };
      const model = nonpay(options);
      const storages = [
        { storage: 0.25 * (3e-6 + 3.3e-6) },
        { group: "reservoir", storage: 0.25 * (3e-6 + 3.3e-4) },
      ];
      const stiff = await solve(model);
      const soft = await solve(nonpay({ ...options, outside: 1e4 }));
      const uncoupled = await solve(
        { ...model, materials: [...model.materials!, ...storages] },
        { scheme: "decoupled", schur: "none" },
      );
      const compaction = (result: Result) => moved(result, "base", 2) - moved(result, "top", 2);
      const [inStiff, inSoft] = [stiff, soft].map(compaction);
      const [risen, inSoftRock, without] = [stiff, soft, uncoupled].map((result) => riseAtEdge(result).psi);
      return [
        // The coarse cells are too wide to show the rise.
        ...(size === "small"
          ? []
          : [
              near(
                "rise at the edge in stiff and soft rock, psi, against FEniCSx",
                [risen, inSoftRock],
                [24.071, 5.478],
                { absolute: 0.002 },
              ),
              near("compaction at the well, ft, against FEniCSx", [inStiff, inSoft], [1.1773, 4.589], {
                absolute: 2e-4,
              }),
              near(
                "rise in soft rock with triquadratic cells, psi, against FEniCSx",
                await riseInQuarter(),
                0.014,
                { absolute: 0.002 },
              ),
            ]),
        atMost("the same without coupling, psi", without, 1e-6),
        holds(
          "compaction at the well in stiff and soft rock, ft",
          [inStiff, inSoft],
          "more in soft rock",
          inSoft > inStiff,
        ),
      ];
    },
  }),
];
