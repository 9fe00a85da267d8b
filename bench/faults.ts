/**
 * Zhao and Jha's (2021) first faulted reservoir on its published grid: two phases, plastic rock and a sealing fault, over
 * 850 days. Before it, the iterations of one linear solve with a fault that sticks or slides, as the mesh is refined.
 * Flags: `--grid=G`, which is published, coarse or tiny; `--days=D`, to go on until the fault slips; `--threads=N`, 1 by default.
 */
import { parseArgs } from "node:util";
import type { Model } from "../src/index.js";
import { formatBytes, formatCount, formatNumber } from "../src/runtime/wording.js";
import { faultedReservoir, type GRIDS } from "../test/cases/failure/faulted-reservoir-model.js";
import { runModel } from "./support/command.js";
import { printTable } from "./support/report.js";

const { values: flags } = parseArgs({
  options: { grid: { type: "string" }, days: { type: "string" }, threads: { type: "string" } },
  strict: false,
});
const grid = String(flags.grid ?? "published") as keyof typeof GRIDS;
const options = ["--no-output", "--threads", String(flags.threads ?? 1)];

const FAULTS: Record<string, Model["faults"]> = {
  none: undefined,
  stuck: [{ group: "fault", friction: 0.6, cohesion: 100 }],
  sliding: [{ group: "fault", friction: 0.2 }],
};

/** A cube under an uneven load, with a dipping fault from its top to near its base. */
function loadedCube(cells: number, faults: Model["faults"]): Model {
  return {
    physics: "elasticity",
    mesh: {
      box: { min: [-1, -1, -1], max: [1, 1, 1], cells: [cells, cells, cells] },
      map: ["x + 0.4*z", "y", "z"],
      groups: { fault: { faces: "abs(x - 0.4*z) < 1e-9 && z > -0.76" } },
    },
    materials: [{ young: 100, poisson: 0.25 }],
    initial: { stress: -20 },
    faults,
    boundaries: [
      { group: "boundary", normalTraction: -20 },
      { group: "zmin", displacement: [0, 0, 0] },
      { group: "zmax", normalTraction: "-10*(1 + x)" },
    ],
    nonlinear: { inexact: false, reuse: false },
    solver: { method: "gmres", preconditioner: "field-split" },
  };
}

const sizes = grid === "published" ? [8, 16, 32] : [8, 16];
printTable(
  ["GMRES iterations to 1e-8, for each solve", ...sizes.map((cells) => `${cells}³`)],
  Object.entries(FAULTS).map(([name, faults]) => [
    `Fault: ${name}`,
    ...sizes.map((cells) => {
      const { solver, nonlinear } = runModel(`fault-${cells}`, loadedCube(cells, faults), options).summary;
      return `${(solver.iterations / nonlinear!.iterations).toFixed(0)} × ${nonlinear!.iterations}`;
    }),
  ]),
);

console.error(`running the reservoir on the ${grid} grid`);
const { summary, peakBytes } = runModel(
  "faulted-reservoir",
  faultedReservoir(1, grid, { days: Number(flags.days ?? 850) }),
  options,
);
const { mesh, unknowns, time, coupling, nonlinear, seconds, probes, faults } = summary;
const sinking = (probe: string): string =>
  formatNumber(-100 * (probes[probe].displacement as number[])[2], 3);
printTable(
  ["faulted-reservoir-1", ""],
  [
    ["Cells", formatCount(mesh.cells)],
    ["Unknowns", formatCount(unknowns)],
    ["Steps", String(time!.steps)],
    ["Coupling iterations", String(coupling!.iterations)],
    ["Newton and GMRES iterations of the solid", `${nonlinear!.iterations}, ${coupling!.solidIterations}`],
    [
      "Assemble + set up + solve, s",
      [seconds.assemble, seconds.setup, seconds.solve].map((part) => part.toFixed(1)).join(" + "),
    ],
    ["Total, s", seconds.total.toFixed(1)],
    ["Peak", formatBytes(peakBytes)],
    ["Subsidence of the reservoir's top, cm (3 published)", sinking("reservoirTop")],
    ["Subsidence of the model's top, cm (1.2 published)", sinking("modelTop")],
    [
      "Least distance to failure of the fault, MPa",
      formatNumber(faults!.fault.distanceToFailure.min / 1e6, 3),
    ],
    ["Slipped area, m²", formatNumber(faults!.fault.slippedArea, 3)],
  ],
);
