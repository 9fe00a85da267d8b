/** The wells of a flow by finite volumes, whose first unknowns are the cells' pressures. */
import type { Medium } from "../../spaces/cells/medium.js";
import type { CellComplex } from "../../spaces/cells/complex.js";
import { atCentroids } from "../../spaces/cells/points.js";
import { conductionOf } from "../../spaces/volumes/properties.js";
import type { WellCells } from "../wells/single-phase.js";
import type { Well } from "../wells/well.js";

/** The medium in the wells' cells at the start. They must be numbered in the complex as in the wells' mesh. */
export async function wellCellsOf(
  wells: readonly Well[],
  complex: CellComplex,
  medium: Medium,
): Promise<Omit<WellCells, "unknown">> {
  const cells = Int32Array.from(
    new Set(wells.flatMap(({ perforations }) => perforations.map(({ cell }) => cell))),
  ).sort();
  const places = new Map(Array.from(cells, (cell, place) => [cell, place]));
  const { mobility, weight } = await conductionOf(complex, { ...medium, cells }, 0);
  const viscosity = await atCentroids(complex, "cells", cells, medium.viscosity, 0);
  const pick = (values: Float64Array, cell: number): Float64Array => {
    const [components, place] = [values.length / cells.length, places.get(cell)!];
    return values.subarray(components * place, components * (place + 1));
  };
  return {
    mobility: (cell) => pick(mobility, cell),
    viscosity: (cell) => pick(viscosity, cell)[0],
    weight: weight && ((cell) => pick(weight, cell)),
  };
}
