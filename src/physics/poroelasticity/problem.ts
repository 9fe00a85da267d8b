/** Biot's problem as a run sees it. */
import { cellCount } from "../../mesh/mesh.js";
import { gatherData } from "../../runtime/communicator.js";
import { valuesInCells } from "../../spaces/cells/centres.js";
import { numbersFrom } from "../../spaces/cells/complex.js";
import { Coefficient } from "../../spaces/coefficient.js";
import { Coupler } from "../coupling/coupler.js";
import type { CouplingChoice } from "../coupling/options.js";
import type { Evolution, Problem, SolveSettings } from "../problem.js";
import { wellStops } from "../wells/well.js";
import { requireDrained, requireRoom } from "./compartments.js";
import type { Conductor } from "./conductor.js";
import { BiotEvolution } from "./evolution.js";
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
  readonly initialPressure: InitialPressure;
  readonly coupling: CouplingChoice;
}

async function start(
  biot: Biot,
  reservoir: Reservoir,
  wells: ReservoirWells,
  settings: SolveSettings,
): Promise<Evolution> {
  const { skeleton, coupling, transient } = biot;
  const { pressure, ...initialPressures } = await startPressure(biot.initialPressure, reservoir, settings);
  const fluid = new Fluid(reservoir, wells, biot, settings.monitor);
  const solid = await startPorousSolid(skeleton, reservoir.pores, pressure, settings);
  const coupler = new Coupler(skeleton.space.arena, solid, fluid, coupling, settings);
  await coupler.start();
  await fluid.start(coupler.volumes);
  return new BiotEvolution({ solid, fluid, coupler, initialPressures, transient });
}

export function biotProblem(biot: Biot): Problem {
  const { skeleton, region, conductor, initialPressure, transient } = biot;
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
      const reservoir = await Reservoir.of(skeleton, region, conductor, halo, { ...first, time: 0 });
      if (initialPressure === "steady") await requireDrained(reservoir, "another initial pressure");
      const wells = await wellsIn(reservoir, transient);
      await (transient
        ? requireRoom(skeleton, reservoir, wells)
        : requireDrained(reservoir, "add time", wells));
      return {
        async checkValues(moment) {
          await checkSkeleton(skeleton, moment);
          await conductor?.check(moment);
          await reservoir.tightSupply(moment.time);
          const { mesh } = region.whole;
          if (initialPressure instanceof Coefficient)
            await valuesInCells(space.arena, mesh, initialPressure, {
              cells: numbersFrom(0, cellCount(mesh)),
            });
        },
        start: (settings) => start(biot, reservoir, wells, settings),
      };
    },
  };
}
