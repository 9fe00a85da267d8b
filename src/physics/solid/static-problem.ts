/** A solid with a history and no flow, as a run sees it. `time` steps its loads. */
import type { NonlinearOptions } from "../../linalg/nonlinear/options.js";
import { vonMises } from "../elastic-solid.js";
import { nodalProblem } from "../nodal-problem.js";
import type { LinearProblem } from "../physics.js";
import type { Evolution, Problem } from "../problem.js";
import { Equilibrium } from "./equilibrium.js";
import type { InelasticSolid, StressPart } from "./solid.js";

export interface StaticOptions {
  readonly initialStress: readonly StressPart[];
  /** Whether the initial stress is declared to balance the loads at t = 0. */
  readonly inBalance?: boolean;
  readonly nonlinear?: NonlinearOptions;
}

function evolution(equilibrium: Equilibrium): Evolution {
  const { solid } = equilibrium;
  return {
    async advance(step) {
      await equilibrium.begin(step);
      const report = await equilibrium.solve();
      if (report.converged) await equilibrium.accept();
      return report;
    },
    save: () => equilibrium.save(),
    restore: (state) => equilibrium.restore(state),
    forget: () => equilibrium.forget(),
    async fields(arena, moment) {
      const { values: stress, integrals } = await solid.stress(arena, moment);
      const values = { displacement: solid.displacement, stress, vonMises: vonMises(arena, stress) };
      return { values, integrals, cells: await solid.plasticFields(moment) };
    },
    conditionNumber: () => equilibrium.conditionNumber(),
    finish: () => equilibrium.finish(),
    groupTotals: () => equilibrium.groupTotals(),
  };
}

/** `elastic` has the loads, the ties and the supports. */
export function staticProblem(
  solid: InelasticSolid,
  elastic: LinearProblem,
  options: StaticOptions,
): Problem {
  const { space } = solid;
  const linear = nodalProblem(space, {
    ...elastic,
    stiffness: [...elastic.stiffness, solid.stiffness("linear")],
  });
  return {
    unknowns: linear.unknowns,
    hasMemory: true,
    async pose(_initial, moment) {
      const { checkValues } = await linear.pose([], moment);
      await solid.initialise(options.initialStress, ["initial", "stress"], { ...moment, time: 0 });
      return {
        checkValues,
        async start(settings) {
          const equilibrium = new Equilibrium(solid, elastic, { ...settings, nonlinear: options.nonlinear });
          await equilibrium.start(options.inBalance);
          return evolution(equilibrium);
        },
      };
    },
  };
}
