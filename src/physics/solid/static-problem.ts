/** A solid with a history and no flow, as a run sees it. `time` steps its loads. */
import type { NonlinearOptions } from "../../linalg/nonlinear/options.js";
import type { F64 } from "../../runtime/arena.js";
import { integrate } from "../../spaces/assembly.js";
import { vonMises } from "../elastic-solid.js";
import { Contact } from "../faults/contact.js";
import type { Faults } from "../faults/faults.js";
import { nodalProblem } from "../nodal-problem.js";
import type { LinearProblem } from "../physics.js";
import { stressTerm } from "../poroelasticity/given-stress.js";
import type { PressureChange } from "../pressure-change.js";
import type { Evolution, Problem } from "../problem.js";
import { Equilibrium } from "./equilibrium.js";
import type { InelasticSolid, StressPart } from "./solid.js";
import { requireSupportedStages, StagedEquilibrium, type Stages } from "./stages.js";

export interface StaticOptions {
  readonly initialStress: readonly StressPart[];
  /** Whether the loads at t = 0 are applied before the start. */
  readonly settles?: boolean;
  readonly nonlinear?: NonlinearOptions;
  readonly faults?: Faults;
  readonly stages?: Stages;
  readonly pressureChange?: PressureChange;
}

/** The forces of a change of pressure stay out of the initial equilibrium. Faults feel it too. */
async function forcesOf(equilibrium: Equilibrium, pressureChange: PressureChange, forces: F64): Promise<F64> {
  const { solid, faults, moment } = equilibrium;
  forces.view.fill(0);
  await solid.space.arena.scopeAsync((scratch) =>
    integrate(solid.space, [equilibrium.within(scratch, pressureChange.load)], forces, moment),
  );
  if (faults) {
    const inCells = await pressureChange.inCells(moment.time);
    faults.pressureChange = (cell) => inCells[cell];
  }
  return forces;
}

function evolution(equilibrium: Equilibrium, pressureChange?: PressureChange): Evolution {
  const { solid } = equilibrium;
  const forces = solid.space.arena.f64(pressureChange ? equilibrium.size : 0);
  const furtherLoads = pressureChange && ((): Promise<F64> => forcesOf(equilibrium, pressureChange, forces));
  if (equilibrium instanceof StagedEquilibrium) equilibrium.furtherLoadsNow = furtherLoads;
  return {
    async advance(step) {
      await equilibrium.begin(step);
      const report = await equilibrium.solve(await furtherLoads?.());
      if (report.converged) await equilibrium.accept();
      return report;
    },
    faults: equilibrium.faults?.observer,
    save: () => equilibrium.save(),
    restore: (state) => equilibrium.restore(state),
    forget: () => equilibrium.forget(),
    async fields(arena, moment) {
      const { values: stress, integrals } = await solid.stress(arena, moment);
      const values = {
        displacement: equilibrium.sinceStart(arena),
        stress,
        vonMises: vonMises(arena, stress),
      };
      const fields = equilibrium.shown(arena, { values, integrals, cells: await solid.cellFields(moment) });
      return pressureChange?.withStresses(arena, fields, moment, equilibrium.share) ?? fields;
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
  const { stages } = options;
  const linear = nodalProblem(space, {
    ...elastic,
    ...(stages && { checkPosed: async () => void requireSupportedStages(space, elastic, stages, options) }),
    stiffness: [...elastic.stiffness, solid.stiffness("linear")],
  });
  return {
    unknowns: linear.unknowns,
    hasMemory: true,
    stops: stages?.list.map(({ from }) => from),
    async pose(_initial, moment) {
      const { checkValues } = await linear.pose([], moment);
      await solid.initialise(options.initialStress, ["initial", "stress"], { ...moment, time: 0 });
      const rock = {
        ...elastic,
        moduli: solid.rock.moduli,
        stress: options.initialStress,
        biot: options.pressureChange?.biot,
      };
      const contact =
        options.faults && (await Contact.of(space, options.faults, rock, { ...moment, time: 0 }));
      return {
        async checkValues(moment, judge) {
          await checkValues(moment, judge);
          await options.pressureChange?.inCells(moment.time);
          await contact?.readLaws(moment);
        },
        async start(settings) {
          const own = { ...settings, nonlinear: options.nonlinear, contact };
          const equilibrium = stages
            ? new StagedEquilibrium(solid, elastic, own, stages)
            : new Equilibrium(solid, elastic, own);
          await equilibrium.start(
            options.initialStress.map(({ stress, factor }) => stressTerm(space, -1, stress, factor)),
          );
          if (options.settles) await equilibrium.settle();
          return evolution(equilibrium, options.pressureChange);
        },
      };
    },
  };
}
