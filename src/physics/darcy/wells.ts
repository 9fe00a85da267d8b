/** What wells need to know of the cells of a flow. */
import { atCentroids } from "../../spaces/cells/points.js";
import { conductionOf } from "../../spaces/volumes/properties.js";
import type { WellCells } from "../wells/single-phase.js";
import type { Well } from "../wells/well.js";
import type { Flow } from "./flow.js";

/** At the start. `inComplex` gives the flow's number of a cell of the wells' mesh, or −1 if it has none. */
export async function wellCellsOf(
  wells: readonly Well[],
  flow: Flow | undefined,
  inComplex = (cell: number): number => cell,
): Promise<Omit<WellCells, "unknown">> {
  const reached = new Set(
    wells.flatMap(({ perforations }) => perforations.map(({ cell }) => inComplex(cell))),
  );
  reached.delete(-1);
  if (!flow || reached.size === 0) return { mobility: () => [0], viscosity: () => 1 };
  const cells = Int32Array.from(reached).sort();
  const places = new Map(Array.from(cells, (cell, place) => [cell, place]));
  const { complex, media } = flow;
  const { mobility, weight } = await conductionOf(complex, { ...media[0], cells }, 0);
  const viscosity = await atCentroids(complex, "cells", cells, media[0].viscosity, 0);
  const pick = (values: Float64Array, cell: number): Float64Array => {
    const [components, place] = [values.length / cells.length, places.get(inComplex(cell))!];
    return values.subarray(components * place, components * (place + 1));
  };
  return {
    mobility: (cell) => pick(mobility, cell),
    viscosity: (cell) => pick(viscosity, cell)[0],
    weight: weight && ((cell) => pick(weight, cell)),
  };
}
