import { run } from "../../../src/model/run.js";
import { atLeast, atMost, between, decreasing, defineCase, holds, increasing } from "../case.js";
import { basin, BASIN_NOTE, LENGTH, OVERPRESSURE, WIDTH } from "./basin-model.js";
import { gaps } from "./compare.js";

const SOURCE = "Coulet 2019";

const subsidence = defineCase({
  id: "basin-subsidence",
  title: "A year of production from a layered basin, with virtual elements and MPFA",
  source: SOURCE,
  note: `${BASIN_NOTE} Published: the overburden sinks by about 1.5 m, the underburden rises by about 0.5 m, and the reservoir's overpressure about halves.`,
  async run({ size }) {
    const [fineness, steps] = size === "small" ? [0.75, 5] : [4, 20];
    const model = basin(fineness, 20);
    const centre = (z: number) => [LENGTH / 2 + 1, WIDTH / 2 + 1, z];
    const probes = { above: centre(-700), reservoir: centre(-1450), below: centre(-2200) };
    const result = await run({
      ...model,
      time: { end: model.time.end, step: model.time.end / steps },
      output: { probes, every: steps },
    });
    const { fields, fluid } = result.summary;
    const history = (name: string) =>
      result.probes.rows.map((row) => row[result.probes.header.indexOf(`${name}.pressure`)] / OVERPRESSURE);
    const drift = (name: string) => Math.abs(history(name).at(-1) - history(name)[0]);
    return [
      between("the deepest subsidence, m", -fields.displacement.min[2], 0.75, 3),
      between("the highest rise, m", fields.displacement.max[2], 0.01, 1),
      decreasing(
        "overpressure in the reservoir's middle, every few steps",
        history("reservoir").filter((_, i) => i % (steps / 5) === 0),
      ),
      atMost(
        "its largest rise in one step",
        Math.max(
          ...history("reservoir")
            .slice(1)
            .map((value, i) => value - history("reservoir")[i]),
        ),
        0,
      ),
      between("what is left of it", history("reservoir").at(-1), 0.3, 0.7),
      atMost(
        "the change above and below, over the first overpressure",
        [drift("above"), drift("below")],
        0.05,
      ),
      atMost("imbalance over the produced volume", Math.abs(fluid.imbalance / fluid.inflow), 1e-8),
    ];
  },
});

const monolithic = defineCase({
  id: "basin-monolithic",
  title: "BiCGStab with block ILU on the basin's whole matrix",
  source: SOURCE,
  note:
    `${BASIN_NOTE} Subdomains without overlap stand for processes. ILU(0) runs at 48,000 unknowns, and ILU(4), which fills in ` +
    "thirteenfold, at 3,000. Published for 1, 2, 4 and 8 processes: 1027, 1716, 1947 and 2518 iterations of ILU(0), and 21, 684, 1225 " +
    "and 1667 of ILU(4). The counts here are far lower; the trends are compared.",
  async run({ size }) {
    const solved = (fineness: number, level: number, subdomains: number) => {
      const local = { type: "ilu", level };
      const preconditioner = subdomains === 1 ? local : { type: "schwarz", subdomains, overlap: 0, local };
      return run(basin(fineness, 1, { solver: { method: "bicgstab", preconditioner, maxIterations: 3000 } }));
    };
    const counts = async (fineness: number, level: number, parts: number[]) => {
      const found = [];
      for (const subdomains of parts)
        found.push((await solved(fineness, level, subdomains)).summary.solver.iterations);
      return found;
    };
    const coarse = size === "small" ? 0.5 : 0.75;
    const whole = await solved(coarse, 0, 1);
    const checks = [
      increasing(
        "ILU(0) on more and more subdomains",
        await (size === "small" ? counts(coarse, 0, [1, 8]) : counts(2, 0, [1, 2, 4, 8])),
      ),
      atMost("gaps to the default solver", gaps(whole, await run(basin(coarse, 1))), 1e-5),
    ];
    if (size === "small") return checks;
    const filled = await counts(coarse, 4, [1, 2, 8]);
    return [
      ...checks,
      increasing("ILU(4) on 1, 2 and 8 subdomains", filled),
      atLeast("ILU(0) over ILU(4), undivided", whole.summary.solver.iterations / filled[0], 2),
    ];
  },
});

const fixedStress = defineCase({
  id: "basin-fixed-stress",
  title: "The basin's first step by fixed stress, with and without GMRES",
  source: SOURCE,
  note: `${BASIN_NOTE} It has 130,000 unknowns here. Published: 24 sweeps, 11 of GMRES, and 4 iterations of BiCGStab with multigrid in a solve of the flow.`,
  async run({ size }) {
    const fineness = size === "small" ? 0.5 : 3;
    const flow = { method: "bicgstab", preconditioner: "amg", tolerance: 1e-9 };
    const split = (acceleration: string) =>
      run(basin(fineness, 1, { coupling: { scheme: "fixedStress", schur: "lame", acceleration, flow } }));
    const [plain, accelerated] = [await split("none"), await split("gmres")];
    const [sweeps, krylov] = [plain.summary.coupling, accelerated.summary.coupling];
    const counts = [krylov.linearIterations, sweeps.iterations];
    return [
      holds(
        "GMRES iterations and plain sweeps",
        counts,
        "the first at most 0.65 of the second",
        counts[0] <= 0.65 * counts[1],
      ),
      atMost("gaps between the two", gaps(accelerated, plain), 1e-5),
      atMost("iterations in a solve of the flow", krylov.flowIterations / krylov.flowSolves, 20),
    ];
  },
});

export default [subsidence, monolithic, fixedStress];
