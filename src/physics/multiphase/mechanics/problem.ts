/** A reservoir in rock that deforms, as a run sees it. */
import type { Monitor } from "../../../runtime/monitor.js";
import { formatNumber } from "../../../runtime/wording.js";
import type { Moment } from "../../../spaces/assembly.js";
import { Coefficient } from "../../../spaces/coefficient.js";
import { Coupler } from "../../coupling/coupler.js";
import type { CouplingChoice } from "../../coupling/options.js";
import type { PoreRock } from "../../coupling/sides.js";
import type { Capillarity } from "../../poroelasticity/inelastic-solid.js";
import { Pores, poresInCells } from "../../poroelasticity/pores.js";
import { checkSkeleton, requireHeld, type Skeleton } from "../../poroelasticity/skeleton.js";
import { type PorousSolid, startPorousSolid } from "../../poroelasticity/solid.js";
import type { Evolution, Problem, SolveSettings } from "../../problem.js";
import { summed } from "../ranks.js";
import type { Reservoir } from "../reservoir.js";
import { overMesh } from "../results.js";
import { CoupledEvolution } from "./evolution.js";
import { porePressures, ReservoirSide } from "./flow-side.js";

export interface Joint {
  readonly reservoir: Reservoir;
  /** The reservoir in rigid rock. */
  readonly rigid: Problem;
  readonly skeleton: Skeleton;
  readonly coupling: CouplingChoice;
  readonly flowType: string;
}

/** A given compressibility of the pores that is further than this factor from the solid's draws a warning. */
const DISAGREEMENT = 2;

/**
 * From the initial state on, the solid changes the pore volumes, and the rock's compressibility is that of its grains
 * alone: (biot − porosity)/Kₛ for a unit of rock, where biot = 1 − K/Kₛ.
 */
function handPoresToSolid(
  { equations, rock }: Reservoir,
  { measures, biot, lambda, shear }: PoreRock,
  monitor: Monitor,
): void {
  const volumes = equations.poreVolumes.toArray();
  let [whole, given, uniaxial] = [0, 0, 0];
  const grains = volumes.map((volume, row) => {
    const bulk = lambda[row] + (2 * shear[row]) / 3;
    const own = (Math.max(0, biot[row] * measures[row] - volume) * (1 - biot[row])) / bulk;
    if (rock.isGhost[row]) return own / volume;
    whole += volume;
    given += volume * rock.compressibilities[row];
    uniaxial += own + (measures[row] * biot[row] * biot[row]) / (lambda[row] + 2 * shear[row]);
    return own / volume;
  });
  equations.rebase(grains);
  [[whole, given, uniaxial]] = summed(rock, [whole, given, uniaxial]);
  if (given === 0 || (given < DISAGREEMENT * uniaxial && uniaxial < DISAGREEMENT * given)) return;
  const [stated, found] = [given, uniaxial].map((sum) => formatNumber(sum / whole, 2));
  monitor.warn(
    `The solid takes the place of the rock's compressibility, which is given as ${stated} on average. Its moduli make it ${found} in uniaxial strain, so the pressures will differ from those without mechanics.`,
  );
}

/** The oil's pressure less the water's; or, without one of those, the gas's less the liquid's. */
function capillaryPressures(reservoir: Reservoir): Float64Array {
  const { state, phases } = reservoir;
  const [lighter, wetting] = (phases.water ? [0, phases.water] : [phases.gas, 0]).map((phase) =>
    state.pressures(phase),
  );
  return overMesh(
    reservoir,
    lighter.map((pressure, row) => pressure - wetting[row]),
  );
}

/** Makes the reservoir's cells the pores of the solid. */
export async function poresOf(
  reservoir: Reservoir,
  { space, problem, biot }: Skeleton,
  { monitor }: Pick<Moment, "monitor">,
): Promise<Pores> {
  const layout = poresInCells(space, reservoir.rock.cells);
  const pores = await Pores.of(space, { moduli: problem.moduli, biot }, layout, { time: 0, monitor });
  handPoresToSolid(reservoir, pores.rock, monitor);
  return pores;
}

/** What the solid bears of a reservoir in its initial state. */
export function initialPressureOf(reservoir: Reservoir): Coefficient {
  const data = { components: 1, values: overMesh(reservoir, porePressures(reservoir)) };
  return new Coefficient([{ source: { type: "cells", data }, path: ["initial", "pressure"] }]);
}

/** From a reservoir in its initial state. `solidWith` gives the solid that has its pores. */
export async function joinSides(
  reservoir: Reservoir,
  coupling: CouplingChoice,
  settings: SolveSettings,
  solidWith: (capillarity: Capillarity) => Promise<PorousSolid>,
): Promise<CoupledEvolution> {
  const { arena } = reservoir.parts;
  const flow = new ReservoirSide(arena, reservoir);
  const solid = await solidWith((out) => out.set(capillaryPressures(reservoir)));
  const coupler = new Coupler(arena, solid, flow, coupling, settings);
  await coupler.start();
  return new CoupledEvolution({ reservoir, flow, solid, coupler });
}

async function start(
  { reservoir, skeleton, coupling }: Joint,
  pores: Pores,
  settings: SolveSettings,
): Promise<Evolution> {
  const evolution = await joinSides(reservoir, coupling, settings, (capillarity) =>
    startPorousSolid(skeleton, pores, initialPressureOf(reservoir), settings, capillarity),
  );
  const { flow, coupler } = evolution.parts;
  flow.initialVolumes.view.set(coupler.volumes.view);
  return evolution;
}

export function coupledProblem(joint: Joint): Problem {
  const { reservoir, rigid, skeleton } = joint;
  const { space, constraints } = skeleton;
  return {
    ...rigid,
    unknowns:
      rigid.unknowns + constraints.fixed.length - (space.halo?.ghosts.length ?? 0) * space.mesh.spaceDim,
    facts: { ...rigid.facts, flow: { type: joint.flowType, order: 0 } },
    async pose(initial, first) {
      requireHeld(skeleton);
      const flow = await rigid.pose(initial, first);
      const pores = await poresOf(reservoir, skeleton, first);
      return {
        async checkValues(moment, judge) {
          await checkSkeleton(skeleton, moment);
          await flow.checkValues(moment, judge);
        },
        start: (settings) => start(joint, pores, settings),
      };
    },
  };
}
