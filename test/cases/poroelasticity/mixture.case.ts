import { run } from "../../../src/index.js";
import { rollers } from "../../support/biot.js";
import { atMost, defineCase, equals } from "../case.js";
import { inTurn } from "../finite-elements/support.js";
import { distance } from "../solvers/catalogue-models.js";

export default defineCase({
  id: "rbm-mixture-cube",
  title: "Two blocks of mixture elements about a solid layer, deflated by their modes",
  source: "Sangers 2014",
  note:
    "The dimensions, the materials and the loads are not published. Here a unit cube of 15³ cells on rollers, with a " +
    "layer of three cells that is 1000 times softer and dry, and a pressure at the top and at the base.",
  async run({ size }) {
    const cells = size === "small" ? [3, 3, 15] : [15, 15, 15];
    const model = {
      physics: "poroelasticity",
      mesh: {
        box: { min: [0, 0, 0], max: [1, 1, 1], cells },
        groups: { layer: { cells: "abs(z - 0.5) < 0.1" }, wet: { cells: "abs(z - 0.5) > 0.1" } },
      },
      flow: { group: "wet" },
      method: { flow: "fem", ordering: "input" },
      materials: [
        { young: 1, poisson: 0.3, permeability: 1 },
        { group: "layer", young: 1e-3 },
      ],
      boundaries: [
        ...rollers(3),
        { group: "zmax", normalTraction: "-x", pressure: "0.5*y" },
        { group: "zmin", pressure: "1 - x" },
      ],
    };
    const solved = async (solver) => {
      const { summary, field } = await run({ ...model, solver }, { threads: 1 });
      return { ...summary.solver, values: [...field("displacement").values, ...field("pressure").values] };
    };
    const direct = await solved({ method: "lu" });
    const ilut = { type: "ilut", dropTolerance: 1e-3 };
    const solvers = [
      { method: "gmres", preconditioner: ilut },
      { method: "gmres", preconditioner: { type: "deflation", preconditioner: ilut } },
      { method: "gmres", preconditioner: { type: "coarse-correction", preconditioner: ilut } },
      { method: { type: "idr", shadows: 4 }, preconditioner: ilut },
    ];
    const runs = await inTurn(solvers, solved);
    return [
      atMost(
        "distance from a direct solve",
        Math.max(...runs.map(({ values }) => distance(values, direct.values))),
        1e-5,
      ),
      atMost(
        "iterations: GMRES plain, deflated and corrected; IDR(4)",
        runs.map(({ iterations }) => iterations),
        60,
      ),
      equals("bodies and modes", [runs[1].details.bodies, runs[1].details.modes], [3, 7 + 7 + 6]),
    ];
  },
});
