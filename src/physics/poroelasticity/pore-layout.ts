/** Where a reservoir's pores are among the solid's cells. */
import { cellCount } from "../../mesh/mesh.js";
import type { Space } from "../../spaces/space.js";
import { type PoreLayout, poresInCells, selection } from "./pores.js";
import type { Reservoir } from "./reservoir.js";

export function poreLayout(
  space: Space,
  { conductor, region, terms, cellOfPore, unknownOfCell }: Reservoir,
): PoreLayout {
  if (terms === 1) return poresInCells(space, cellOfPore);
  const cells = cellCount(space.input);
  const basisOfCell = new Int32Array(cells).fill(-1);
  region.open.forEach((cell, place) => (basisOfCell[cell] = place));
  const rows = cellOfPore.map((cell, pore) => terms * cell + pore - unknownOfCell[cell]);
  return {
    cells: cellOfPore,
    polynomials: { bases: conductor!.bases!, basisOfCell },
    transfer: region.open.length < cells ? selection(space.arena, terms * cells, rows) : undefined,
  };
}
