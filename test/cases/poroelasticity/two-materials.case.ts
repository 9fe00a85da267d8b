import { run } from "../../../src/model/run.js";
import { atMost, between, decreasing, defineCase, holds, increasing, near } from "../case.js";
import { gaps } from "./compare.js";

const NOTE =
  "The source's pattern and conditions are lost. Here the second material fills the squares of a 10 × 10 board whose " +
  "two indices are odd; the sides and the base are on rollers, and the pressure is 1 on top and 0 at the base.";
const DIRECT = { method: "cholesky" };

function twoMaterials(cells: number, changes: object) {
  const isOdd = (axis: string) => `sin(10*pi*${axis}) < 0`;
  return run({
    physics: "poroelasticity",
    mesh: {
      box: { min: [0, 0], max: [1, 1], cells: [cells, cells] },
      groups: { inclusions: { cells: `${isOdd("x")} && ${isOdd("y")}` } },
    },
    method: { type: "vem", flow: "tpfa", pressureStabilization: 0 },
    materials: [
      { young: 1, permeability: 1e-3, viscosity: 1, poisson: 0.25, storage: 1 },
      { group: "inclusions", young: 100, permeability: 1 },
    ],
    boundaries: [
      { group: ["xmin", "xmax"], displacement: { x: 0 } },
      { group: "ymin", displacement: { y: 0 }, pressure: 0 },
      { group: "ymax", pressure: 1 },
    ],
    time: { end: 5, step: 5 },
    ...changes,
  });
}

const monolithic = (cells: number) => twoMaterials(cells, { solver: { method: "ldlt" } });
const split = (cells: number, options: object) =>
  twoMaterials(cells, {
    coupling: {
      scheme: "fixedStress",
      schur: "lame",
      tolerance: 1e-6,
      solid: DIRECT,
      flow: DIRECT,
      ...options,
    },
  });

const fixedStress = defineCase({
  id: "hetero-fixed-stress",
  title: "Fixed stress on two materials: the three stopping tests, GMRES and BiCGStab",
  source: "Coulet 2019",
  note: `${NOTE} The counts of this set-up do not depend on the grid, so 200 × 200 cells stand for 400 × 400. Published: 13 and 14 sweeps, 8 of GMRES and 5 of BiCGStab.`,
  async run({ size }) {
    const cells = size === "small" ? 40 : 200;
    const reference = await monolithic(cells);
    const measure = async (options: object) => {
      const result = await split(cells, options);
      return { ...result.summary.coupling, gap: Math.max(...gaps(result, reference)) };
    };
    const [unknowns, stress] = [await measure({ test: "unknowns" }), await measure({ test: "stress" })];
    const residual = await measure({ test: "residual" });
    const [gmres, bicgstab] = [
      await measure({ acceleration: "gmres" }),
      await measure({ acceleration: "bicgstab" }),
    ];
    return [
      near("sweeps, by the unknowns and by the stress", [unknowns.iterations, stress.iterations], 16, {
        absolute: 2,
      }),
      atMost("sweeps by the monolithic residual", residual.iterations, stress.iterations - 1),
      near("GMRES and BiCGStab iterations", [gmres.linearIterations, bicgstab.linearIterations], [8, 4], {
        absolute: 2,
      }),
      atMost(
        "gaps to the monolithic solution",
        [unknowns, stress, gmres, bicgstab].map(({ gap }) => gap),
        1e-5,
      ),
      between("the gap by the monolithic residual", residual.gap, stress.gap, 1e-2),
    ];
  },
});

const innerTolerance = defineCase({
  id: "inner-tolerance",
  title: "Fixed stress with inner solves by BiCGStab and ILU(0) to five tolerances",
  source: "Coulet 2019",
  note: `${NOTE} The grid is 80 × 80. Published: 4, 6, 9, 13 and 14 sweeps, and gaps in pressure from 0.14 down to the 2.4e-7 of direct solves.`,
  async run({ size }) {
    const cells = size === "small" ? 20 : 80;
    const reference = await monolithic(cells);
    const direct = await split(cells, {});
    const results = [];
    for (const tolerance of [1e-4, 1e-6, 1e-8, 1e-10, 1e-12]) {
      const inner = { method: "bicgstab", preconditioner: "ilu0", tolerance };
      results.push(await split(cells, { solid: inner, flow: inner }));
    }
    const all = results.map((result) => gaps(result, reference));
    const counts = results.map(({ summary }) => summary.coupling);
    const plateau = gaps(direct, reference);
    return [
      decreasing(
        "gaps in pressure",
        all.slice(0, 4).map(([pressure]) => pressure),
      ),
      decreasing(
        "gaps in displacement",
        all.slice(0, 4).map(([, displacement]) => displacement),
      ),
      near("gaps at 1e-12, against direct solves", all[4], plateau, { relative: 0.1 }),
      holds(
        "sweeps",
        counts.map(({ iterations }) => iterations),
        "never falling, up to those of direct solves",
        counts.every(
          ({ iterations }, i) => iterations <= (counts[i + 1] ?? direct.summary.coupling).iterations,
        ),
      ),
      increasing(
        "iterations on the solid",
        counts.map(({ solidIterations }) => solidIterations),
      ),
    ];
  },
});

export default [fixedStress, innerTolerance];
