/** A reservoir in rock whose cells come and go, as a run sees it. */
import type { CouplingChoice } from "../../coupling/options.js";
import { checkSkeleton, requireHeld, type Skeleton } from "../../poroelasticity/skeleton.js";
import { startPorousSolid } from "../../poroelasticity/solid.js";
import { type OpenStage, StagedEvolution } from "../../poroelasticity/stages/evolution.js";
import { skeletonWithin, StageSettings } from "../../poroelasticity/stages/setting.js";
import type { Problem, SolveSettings } from "../../problem.js";
import { buildReservoir, type MultiphaseSetting } from "../build.js";
import { multiphaseProblem } from "../evolution.js";
import type { Condition } from "../state.js";
import { coupledProblem, initialPressureOf, joinSides, poresOf } from "./problem.js";

export async function stagedProblem(
  setting: MultiphaseSetting,
  skeleton: Skeleton,
  coupling: CouplingChoice,
): Promise<Problem> {
  const [{ arena }, stages] = [skeleton.space, skeleton.stages!];
  const settings = new StageSettings(setting, stages);
  // That of all cells never moves. It gives each of them its initial state, whenever it comes.
  const whole = await buildReservoir(settings.of(arena));
  const startOf = (cell: number): Condition => whole.parts.starts(whole.rock.rowOfCell[cell]);
  const rigid = multiphaseProblem(setting, whole);
  const opener =
    (solve: SolveSettings): OpenStage =>
    async (own, present, started) => {
      const reservoir = await buildReservoir(settings.of(own, present), startOf);
      const pores = await poresOf(reservoir, skeletonWithin(own, skeleton, present), solve);
      return joinSides(
        reservoir,
        coupling,
        solve,
        (capillarity) =>
          started?.takePores(pores, capillarity) ??
          startPorousSolid(skeleton, pores, initialPressureOf(whole), solve, capillarity),
      );
    };
  return {
    ...coupledProblem({ reservoir: whole, rigid, skeleton, coupling, flowType: setting.method.type }),
    stops: [...rigid.stops!, ...stages.list.map(({ from }) => from)],
    async pose(initial, first) {
      requireHeld(skeleton);
      const flow = await rigid.pose(initial, first);
      for (const present of [stages.initial, ...stages.list.map((stage) => stage.present)])
        await arena.scopeAsync((own) => buildReservoir(settings.of(own, present), startOf));
      return {
        async checkValues(moment, judge) {
          await checkSkeleton(skeleton, moment);
          await flow.checkValues(moment, judge);
        },
        start: (solve) => StagedEvolution.start(arena, stages, opener(solve)),
      };
    },
  };
}
