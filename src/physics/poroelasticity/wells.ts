/** The wells of a reservoir. Their unknowns follow its own. */
import { badInput } from "../../runtime/errors.js";
import { wellCellsOf } from "../darcy/wells.js";
import { SinglePhaseWells } from "../wells/single-phase.js";
import type { Reservoir } from "./reservoir.js";

/** In place of Peaceman's 0.14, where fluxes vary along faces. A cell's pressure then nears the true mean over it. */
const HIGHER_ORDER = 0.31;

function constantOf({ region: { whole } }: Reservoir): number | undefined {
  const { flow } = whole.method as { flow?: { order?: number; family?: string; stabilization?: string } };
  if (flow?.order || flow?.family === "bdm") return HIGHER_ORDER;
  const needsIndex = whole.wells.some(({ perforations }) =>
    perforations.some(({ index }) => index === undefined),
  );
  if (flow?.stabilization === "moments" && needsIndex)
    throw badInput(
      "Peaceman's well index does not hold with this. Leave it out, or give each well's indices.",
      ["method", "flow", "stabilization"],
    );
  return undefined;
}

export async function wellsIn(reservoir: Reservoir, hasStorage: boolean): Promise<SinglePhaseWells> {
  const { region, conductor, unknownOfCell, offset, terms } = reservoir;
  const { wells } = region.whole;
  const unknown = (cell: number): number => (unknownOfCell[cell] >= offset ? unknownOfCell[cell] : -1);
  const inComplex = (cell: number): number => (unknown(cell) < 0 ? -1 : (unknown(cell) - offset) / terms);
  const cells = await wellCellsOf(wells, conductor?.flow, inComplex);
  return new SinglePhaseWells(
    wells,
    { ...cells, unknown, constant: constantOf(reservoir) },
    reservoir.unknowns,
    hasStorage,
  );
}
