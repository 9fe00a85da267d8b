/** The wells of a reservoir. Their unknowns follow its own. */
import { wellCellsOf } from "../darcy/wells.js";
import { SinglePhaseWells } from "../wells/single-phase.js";
import type { Reservoir } from "./reservoir.js";

export async function wellsIn(reservoir: Reservoir, hasStorage: boolean): Promise<SinglePhaseWells> {
  const { region, conductor, unknownOfCell, offset, terms } = reservoir;
  const { wells } = region.whole;
  const unknown = (cell: number): number => (unknownOfCell[cell] >= offset ? unknownOfCell[cell] : -1);
  const inComplex = (cell: number): number => (unknown(cell) < 0 ? -1 : (unknown(cell) - offset) / terms);
  const cells = await wellCellsOf(wells, conductor?.flow, inComplex);
  return new SinglePhaseWells(wells, { ...cells, unknown }, reservoir.unknowns, hasStorage);
}
