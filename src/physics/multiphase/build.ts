/** From a model to its reservoir, in its initial state. */
import { badInput } from "../../runtime/errors.js";
import { cellComplex } from "../../spaces/cells/complex.js";
import { uniformValues } from "../../spaces/source.js";
import { notNegative } from "../checks.js";
import type { Setting } from "../physics.js";
import { Boundaries } from "./boundaries.js";
import { curveSet } from "./curves.js";
import { FluidSet, phasesOf } from "./fluids.js";
import type { Layout } from "./fluxes.js";
import { initialConditions } from "./initial.js";
import { GRAVITY, type MultiphaseMethod, type MultiphaseOptions } from "./keys.js";
import { NonlinearFluxes } from "./nonlinear.js";
import { haloOfRows } from "./ranks.js";
import { Reservoir } from "./reservoir.js";
import { depthOf, permeabilityOf, regionsOf, type Rock, rockOf } from "./rock.js";
import { type Condition, type Laws, State } from "./state.js";
import { Reader } from "./tables.js";
import { checkedConnections, TwoPointFluxes } from "./two-point.js";
import { Wells } from "./wells/wells.js";

export type MultiphaseSetting = Setting<MultiphaseOptions, MultiphaseMethod>;

function gravityOf(setting: MultiphaseSetting): Float64Array {
  const gravity = new Float64Array(3);
  const given = setting.option("gravity", GRAVITY);
  if (!given) return gravity;
  const values = uniformValues(given.layers[0].source, 0);
  if (!values || given.usesTime) throw badInput("may not depend on x, y, z or t here.", ["gravity"]);
  gravity.set(values);
  return gravity;
}

async function lawsOf(setting: MultiphaseSetting, rock: Rock): Promise<Laws> {
  const { options, scope } = setting;
  const { arena } = setting.space;
  const phases = phasesOf(options.fluids);
  const fluids = new Reader(scope, ["fluids"]).each(
    options.fluids,
    (entry, reader) => new FluidSet(arena, phases, entry, reader),
  );
  const curves = new Reader(scope, ["curves"]).each(options.curves, (entry, reader) =>
    curveSet(arena, phases, entry, reader),
  );
  return {
    phases,
    fluids,
    curves,
    fluidRegions: await regionsOf(rock, setting, "fluidRegion", "fluids", fluids.length),
    curveRegions: await regionsOf(rock, setting, "curveRegion", "curves", curves.length),
  };
}

function dissolutionRateOf({ options, scope }: MultiphaseSetting, { phases }: Laws): number {
  if (options.maxDissolutionRate === undefined) return Infinity;
  const reader = new Reader(scope, ["maxDissolutionRate"]);
  if (!phases.isLive) throw reader.error("needs live oil among the fluids.");
  return reader.number(options.maxDissolutionRate, "1/s", notNegative);
}

/** `startOf` gives the initial fluid of a cell of the mesh, in place of the model. */
export async function buildReservoir(
  setting: MultiphaseSetting,
  startOf?: (cell: number) => Condition,
): Promise<Reservoir> {
  const { mesh, options } = setting;
  const { arena, cellHalo } = setting.space;
  const isNonlinear = setting.method.type === "ntpfa";
  const complex = cellComplex(arena, mesh, { warpedFaces: "whole" });
  const rock = await rockOf(complex, setting, gravityOf(setting), cellHalo);
  const laws = await lawsOf(setting, rock);
  const permeabilityAt = async (time: number): Promise<Float64Array> => {
    const values = await permeabilityOf(complex, setting, time);
    // Where a formula jumps at a centroid, round-off could give two ranks different fluxes through one face.
    cellHalo?.exchange(values);
    return values;
  };
  const permeability = await permeabilityAt(0);
  const wells = new Wells(setting.wells, rock, laws.phases, permeability);
  const halo = haloOfRows(rock, setting.wells);
  const boundaries = new Boundaries(rock, laws.phases, setting);

  const owners = [...setting.wells.map(() => 0), ...boundaries.open.map(({ row }) => row)];
  const state = new State(arena, laws, rock.depths, owners);
  const firstOutside = state.cells + wells.count;
  const frames = complex.faceFrames.view;
  state.depths.view.set(
    boundaries.open.map(({ face }) => depthOf(frames, face, rock.gravity)),
    firstOutside,
  );
  const starts = startOf
    ? (row: number): Condition => startOf(rock.cells[row])
    : await initialConditions(setting, rock, laws);
  for (let row = 0; row < state.cells; row++) state.set(row, starts(row));
  // From equal states, equal updates keep the ghosts equal to their owners.
  halo?.exchange(state.unknowns.view.subarray(0, firstOutside * state.size));
  halo?.exchange(state.isUndersaturated.view.subarray(0, firstOutside));
  state.describe();

  const warnings: string[] = [];
  const layout: Layout = { arena, rock, state, boundaries, firstOutside, wellPairs: wells.pairs, halo };
  if (isNonlinear && options.connections)
    throw badInput("ntpfa works from the mesh's faces, and this model has its own connections. Use tpfa.", [
      "method",
      "type",
    ]);
  const fluxes = isNonlinear
    ? new NonlinearFluxes(layout)
    : new TwoPointFluxes(
        layout,
        options.connections && checkedConnections(options.connections, rock, setting.whole),
        (message) => warnings.push(message),
      );
  const varies = setting.material("permeability").usesTime;
  const reservoir = new Reservoir({
    ...layout,
    fluxes,
    wells,
    starts,
    warnings,
    permeability,
    permeabilityAt: varies ? permeabilityAt : undefined,
    dissolutionRate: dissolutionRateOf(setting, laws),
    tolerance: options.nonlinear.tolerance,
  });
  await reservoir.start();
  return reservoir;
}
