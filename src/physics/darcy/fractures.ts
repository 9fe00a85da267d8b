/** What fractures conduct, and what the fluid must pass to enter one or to reach a crossing. */
import { type CellComplex, slotsOfFace } from "../../spaces/cells/complex.js";
import type { Medium } from "../../spaces/cells/medium.js";
import { atCentroids } from "../../spaces/cells/points.js";
import { Coefficient } from "../../spaces/coefficient.js";
import type { Fractures } from "../fractures.js";

export interface FractureSet extends Fractures {
  /** Their first cell in the complex; theirs are the last. */
  readonly firstCell: number;
  readonly coefficients: Pick<Medium, "aperture" | "permeability">;
}

export function fractureSet(complex: CellComplex, fractures: Fractures): FractureSet | undefined {
  if (fractures.fractureOf.length === 0) return undefined;
  const firstCell = complex.cellCount - fractures.fractureOf.length;
  const overComplex = (own: Float64Array): Coefficient => {
    const values = new Float64Array(complex.cellCount);
    values.set(own, firstCell);
    return new Coefficient([
      { source: { type: "cells", data: { components: 1, values } }, path: ["fractures"] },
    ]);
  };
  const coefficients = {
    aperture: overComplex(fractures.aperture),
    permeability: overComplex(fractures.permeability),
  };
  return { ...fractures, firstCell, coefficients };
}

/**
 * For each slot, the pressure that is lost for a unit of outflow through a unit of its face; undefined if none is.
 * Rock reaches a fracture through half its aperture. A branch reaches a crossing through half the mean aperture of
 * the other fractures there, at the harmonic mean of its own permeability and their normal ones, for
 * which the permeability stands in where a fracture has none.
 */
export async function resistancesOf(
  complex: CellComplex,
  fractures: FractureSet | undefined,
  medium: Medium,
  time: number,
): Promise<Float64Array | undefined> {
  if (!fractures?.normalPermeability.some(Number.isFinite)) return undefined;
  const { fractureOf, firstCell, aperture, permeability: along, normalPermeability } = fractures;
  const { cellOfSlot, hostFaces, faceSlots, faceSlotStart } = complex;
  const viscosity = await atCentroids(complex, "cells", medium.cells, medium.viscosity, time);
  const resists = (own: number): boolean => Number.isFinite(normalPermeability[own]);
  const across = normalPermeability.map((value, own) => (resists(own) ? value : along[own]));

  const resistances = new Float64Array(cellOfSlot.length);
  hostFaces.forEach((face, own) => {
    if (!resists(own)) return;
    for (const slot of slotsOfFace(complex, face))
      resistances[slot] = (viscosity[own] * aperture[own]) / (2 * across[own]);
  });
  const fractureAt = (place: number): number => fractureOf[cellOfSlot[faceSlots[place]] - firstCell];
  const joinsFractures = (face: number): boolean => {
    for (let place = faceSlotStart[face] + 1; place < faceSlotStart[face + 1]; place++)
      if (fractureAt(place) !== fractureAt(place - 1)) return true;
    return false;
  };
  for (let face = fractures.faces ? complex.meshFaces : 0; face < complex.faceCount; face++) {
    if (!joinsFractures(face)) continue;
    const slots = slotsOfFace(complex, face);
    const branches = Array.from(slots, (slot) => cellOfSlot[slot] - firstCell);
    const onePerFracture = [...new Map(branches.map((own) => [fractureOf[own], own])).values()];
    if (!onePerFracture.some(resists)) continue;
    branches.forEach((own, index) => {
      const others = onePerFracture.filter((other) => fractureOf[other] !== fractureOf[own]);
      const length = others.reduce((sum, other) => sum + aperture[other], 0) / (2 * others.length);
      const inverse =
        others.reduce((sum, other) => sum + 1 / across[other], 1 / along[own]) / onePerFracture.length;
      resistances[slots[index]] = (viscosity[own] * length * inverse) / aperture[own];
    });
  }
  return resistances;
}
