/** An initial stress whose horizontal effective parts are given multiples of the vertical one. */
import { cellCount, pointCount } from "../../mesh/mesh.js";
import { valuesInCells } from "../../spaces/cells/centres.js";
import { numbersFrom } from "../../spaces/cells/complex.js";
import { Coefficient } from "../../spaces/coefficient.js";
import { type Source, STRESS_COMPONENTS, stressLayout } from "../../spaces/source.js";
import type { Space } from "../../spaces/space.js";
import type { InSitu } from "./in-situ.js";

/** `settled` is the effective stress of elastic rock under its loads, as `cellField` gives it. It is overwritten. */
export async function inSituByRatios(
  space: Space,
  ratios: readonly Coefficient[],
  settled: Source,
): Promise<InSitu> {
  const { arena, input, mesh } = space;
  const vertical = mesh.dim - 1;
  const { values } = (settled as Extract<Source, { data: unknown }>).data;
  const cells = numbersFrom(0, cellCount(input));
  const placesBefore = (cell: number): number =>
    settled.type === "cells" ? cell : pointCount(mesh) + mesh.cells.start[cell];
  for (const [index, axis] of [0, 1, 2].filter((one) => one !== vertical).entries()) {
    const inCells = await valuesInCells(arena, input, ratios[index] ?? ratios[0], { cells });
    for (const cell of cells) {
      for (let place = placesBefore(cell); place < placesBefore(cell + 1); place++)
        values[STRESS_COMPONENTS * place + axis] =
          inCells[cell] * values[STRESS_COMPONENTS * place + vertical];
    }
  }
  const stress = new Coefficient([{ source: settled, path: ["initial", "stressRatio"] }], {
    layout: stressLayout(mesh.dim),
  });
  return { stress, isEffective: true, equilibrium: true };
}
