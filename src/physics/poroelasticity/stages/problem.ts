/** Biot's problem in ground whose cells come and go, as a run sees it. */
import type { Arena } from "../../../runtime/arena.js";
import { badInput } from "../../../runtime/errors.js";
import type { Moment } from "../../../spaces/assembly.js";
import { carryBetween } from "../../coupling/carry.js";
import type { Problem, SolveSettings } from "../../problem.js";
import { conductorOf, type FlowChoice } from "../flow-method.js";
import { type InitialPressure, initialPressureOf, startPressure } from "../initial-pressure.js";
import { type Biot, biotProblem, checkFlow, joinSides, poseFlow } from "../problem.js";
import { flowRegion, type FlowSetting } from "../region.js";
import { Reservoir } from "../reservoir.js";
import { checkSkeleton, requireHeld } from "../skeleton.js";
import { startPorousSolid } from "../solid.js";
import { wellsIn } from "../wells.js";
import { type OpenStage, StagedEvolution } from "./evolution.js";
import { skeletonWithin, StageSettings } from "./setting.js";

/** The model with the flow of some cells, or of all. */
type BiotOf = (
  arena: Arena,
  present: Uint8Array | undefined,
  initialPressure: InitialPressure,
) => Promise<Biot>;

/** Returns what gives a later reservoir the initial pressures of this one, with their slopes within the cells. */
function rememberPressures({ conductor, poreKeys, offset }: Reservoir): (later: Reservoir) => Promise<void> {
  const [keys, pressures] = [poreKeys.subarray(offset), conductor?.initial.toArray() ?? new Float64Array(0)];
  return async (later) => {
    if (!later.conductor) return;
    carryBetween(keys, later.poreKeys.subarray(later.offset))(pressures, later.conductor.initial.view);
    await later.conductor.startFrom(later.conductor.initial);
  };
}

/** A steady initial flow is found once, in the cells that are there at first. */
function opener(biotOf: BiotOf, whole: Biot, settings: SolveSettings): OpenStage {
  let { initialPressure } = whole;
  let recall: ReturnType<typeof rememberPressures> | undefined;
  return async (arena, present, started) => {
    const biot = await biotOf(arena, present, initialPressure);
    const flow = await poseFlow(biot, { time: 0, monitor: settings.monitor });
    const { pores } = flow.reservoir;
    const { pressure, ...initialPressures } = await startPressure(initialPressure, flow.reservoir, settings);
    await recall?.(flow.reservoir);
    if (initialPressure === "steady")
      [initialPressure, recall] = [pressure, rememberPressures(flow.reservoir)];
    const solid = await (started?.takePores(pores) ??
      startPorousSolid(whole.skeleton, pores, pressure, settings));
    return joinSides(biot, flow, { solid, initialPressures }, settings);
  };
}

export async function stagedBiotProblem(
  common: Omit<Biot, "region" | "conductor" | "initialPressure">,
  setting: FlowSetting,
  choice: FlowChoice,
  warnings: readonly string[],
): Promise<Problem> {
  if (choice.type === "fem")
    throw badInput("the mixture element has no time, and so no stages. Leave this out.", ["method", "flow"]);
  if (setting.options.flow?.mesh !== undefined)
    throw badInput("stages need the flow on the solid's cells. Use flow.group instead.", ["flow", "mesh"]);
  const { skeleton } = common;
  const [{ arena }, stages] = [skeleton.space, skeleton.stages!];
  const settings = new StageSettings(setting, stages);
  // The account of the fluid has every group in every stage.
  const given = ["pressure", "inflow"].flatMap((key) => setting.groupValues(key).flat());
  const groups = [...new Set(given.map(({ name }) => name))];
  const reached = new Set<string>();
  const biotOf: BiotOf = async (own, present, initialPressure) => {
    const region = await flowRegion(settings.of(own, present));
    for (const group of present ? region.groups : []) reached.add(group);
    return {
      ...common,
      skeleton: present ? skeletonWithin(own, skeleton, present) : skeleton,
      region: { ...region, groups },
      conductor: await conductorOf(region, choice),
      initialPressure,
    };
  };

  const scratch = arena.child();
  const whole = await biotOf(scratch, undefined, initialPressureOf(setting));
  const problem = biotProblem(whole);
  const checkStages = async (moment: Moment): Promise<void> => {
    for (const [index, present] of [stages.initial, ...stages.list.map((stage) => stage.present)].entries()) {
      await arena.scopeAsync(async (own) => {
        const isFound = index > 0 && whole.initialPressure === "steady";
        const biot = await biotOf(own, present, isFound ? undefined : whole.initialPressure);
        await checkFlow(biot, await poseFlow(biot, moment), moment);
      });
    }
  };
  return {
    ...problem,
    stops: [...problem.stops!, ...stages.list.map(({ from }) => from)],
    async pose(_initial, first) {
      requireHeld(skeleton);
      const { region, conductor } = whole;
      const within = { ...skeleton, space: { ...skeleton.space, arena: scratch } };
      await wellsIn(await Reservoir.of(within, region, conductor, undefined, { ...first, time: 0 }), true);
      scratch.release();
      await checkStages(first);
      for (const warning of warnings) first.monitor.warn(warning);
      for (const group of groups.filter((name) => !reached.has(name)))
        first.monitor.warn(
          `in no stage does fluid flow in the cells at "${group}", so its condition has no effect.`,
        );
      return {
        checkValues: (moment) => checkSkeleton(skeleton, moment),
        start: (solve) => StagedEvolution.start(arena, stages, opener(biotOf, whole, solve)),
      };
    },
  };
}
