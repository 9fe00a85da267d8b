/** Biot's problem as a run sees it. */
import type { Halo } from "../../linalg/ranks/halo.js";
import { cellCount } from "../../mesh/mesh.js";
import { gatherData } from "../../runtime/communicator.js";
import type { Moment } from "../../spaces/assembly.js";
import { valuesInCells } from "../../spaces/cells/centres.js";
import { numbersFrom } from "../../spaces/cells/complex.js";
import { Coefficient } from "../../spaces/coefficient.js";
import { Coupler } from "../coupling/coupler.js";
import type { CouplingChoice } from "../coupling/options.js";
import type { Problem, SolveSettings } from "../problem.js";
import { wellStops } from "../wells/well.js";
import { requireDrained, requireRoom } from "./compartments.js";
import type { Conductor } from "./conductor.js";
import { BiotEvolution, type Parts } from "./evolution.js";
import { Fluid, type FluidOptions } from "./fluid.js";
import { type InitialPressure, startPressure } from "./initial-pressure.js";
import { haloOfFluid } from "./ranks.js";
import type { FlowRegion } from "./region.js";
import { Reservoir } from "./reservoir.js";
import { checkSkeleton, requireHeld, type Skeleton } from "./skeleton.js";
import { startPorousSolid } from "./solid.js";
import { type ReservoirWells, wellsIn } from "./wells.js";

export interface Biot extends FluidOptions {
  readonly skeleton: Skeleton;
  readonly region: FlowRegion;
  readonly conductor?: Conductor;
  /** Over the fluid's unknowns, on several ranks. */
  readonly halo?: Halo;
  readonly initialPressure: InitialPressure;
  readonly coupling: CouplingChoice;
}

/** A reservoir that has been found well posed. */
export interface PosedFlow {
  readonly reservoir: Reservoir;
  readonly wells: ReservoirWells;
}

/** Throws with status 3 if nothing sets the pressure of some fluid. */
export async function poseFlow(biot: Biot, moment: Moment): Promise<PosedFlow> {
  const { skeleton, region, conductor, initialPressure, transient } = biot;
  const reservoir = await Reservoir.of(skeleton, region, conductor, biot.halo, { ...moment, time: 0 });
  if (initialPressure === "steady") await requireDrained(reservoir, "another initial pressure");
  const wells = await wellsIn(reservoir, transient);
  await (transient ? requireRoom(skeleton, reservoir, wells) : requireDrained(reservoir, "add time", wells));
  return { reservoir, wells };
}

/** Evaluates every value that a step would. */
export async function checkFlow(
  { initialPressure }: Biot,
  { reservoir }: PosedFlow,
  moment: Moment,
): Promise<void> {
  await reservoir.conductor?.check(moment);
  await reservoir.tightSupply(moment.time);
  const { mesh, space } = reservoir.region.whole;
  if (initialPressure instanceof Coefficient)
    await valuesInCells(space.arena, mesh, initialPressure, { cells: numbersFrom(0, cellCount(mesh)) });
}

/** Once the conductor has its initial state, and the solid the reservoir's pores. */
export async function joinSides(
  biot: Biot,
  { reservoir, wells }: PosedFlow,
  { solid, initialPressures }: Pick<Parts, "solid" | "initialPressures">,
  settings: SolveSettings,
): Promise<BiotEvolution> {
  const fluid = new Fluid(reservoir, wells, biot, settings.monitor);
  const coupler = new Coupler(biot.skeleton.space.arena, solid, fluid, biot.coupling, settings);
  await coupler.start();
  await fluid.start(coupler.volumes);
  return new BiotEvolution({ solid, fluid, coupler, initialPressures, transient: biot.transient });
}

export function biotProblem(biot: Biot): Problem {
  const { skeleton, region, conductor, initialPressure } = biot;
  const { space, constraints } = skeleton;
  const { communicator } = space.arena.runtime;
  const halo = haloOfFluid(region, conductor);
  const ofSolid = space.halo ? space.halo.ownCount * skeleton.problem.size : constraints.fixed.length;
  const ofFluid = halo?.ownCount ?? region.tight.length + (conductor?.unknowns ?? 0);
  const schemes = gatherData(
    communicator,
    conductor ? [{ type: conductor.type, order: conductor.degree }] : [],
  );
  const [flow] = schemes.flat();
  return {
    unknowns: ofSolid + ofFluid + (communicator.rank === 0 ? region.whole.wells.length : 0),
    stops: wellStops(region.whole.wells),
    facts: flow && { flow },
    hasMemory: true,
    async pose(_initial, first) {
      for (const warning of region.warnings) first.monitor.warn(warning);
      requireHeld(skeleton);
      const flow = await poseFlow({ ...biot, halo }, first);
      return {
        async checkValues(moment) {
          await checkSkeleton(skeleton, moment);
          await checkFlow(biot, flow, moment);
        },
        async start(settings) {
          const { reservoir } = flow;
          const { pressure, ...initialPressures } = await startPressure(initialPressure, reservoir, settings);
          const solid = await startPorousSolid(skeleton, reservoir.pores, pressure, settings);
          return joinSides(biot, flow, { solid, initialPressures }, settings);
        },
      };
    },
  };
}
