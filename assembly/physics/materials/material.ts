// What an element asks of its material at a point, after `loadMaterial`. Stresses are effective ones, as xx, yy, zz,
// xy, yz, xz. Strains have doubled shears, and a tangent is 6 × 6 by rows.

import { at, get, increase, set } from "../../runtime/array";
import { dotArrays } from "../../runtime/simd";
import { STIFFNESS_ENTRIES, STRESS_COMPONENTS } from "../moduli";
import { turnTo } from "./cone";
import { returnToDruckerPrager } from "./drucker-prager";
import { lodeSine, returnToMohrCoulomb } from "./mohr-coulomb";
import { Material, Model } from "./properties";
import { meanOf, shearOf } from "./stress";

export { Laws, loadMaterial, Material, MATERIAL_DOUBLES, Model } from "./properties";

/** What a point remembers beside its stress: the accumulated √(⅔ dεᵖ:dεᵖ), and the plastic change of volume. */
export const EQUIVALENT_STRAIN: i32 = 0;
export const VOLUME_STRAIN: i32 = 1;
export const HISTORY_DOUBLES: i32 = 2;

/** A stress this close to the surface, for its size, is on it. So one that was returned stays where it is. */
const ON_SURFACE: f64 = 1e-12;

/** stress += C·strain */
export function addElasticStress(material: Material, strain: usize, stress: usize): void {
  for (let i = 0; i < STRESS_COMPONENTS; i++) {
    const row = at<f64>(material.stiffness, i * STRESS_COMPONENTS);
    increase<f64>(stress, i, dotArrays(row, strain, STRESS_COMPONENTS));
  }
}

/** The shear that the material bears at a mean stress. */
function capacityAt(material: Material, mean: f64): f64 {
  const surface = material.surface;
  surface.strength = max(
    surface.rounding,
    material.dryStrength + material.capillaryFactor * material.capillary,
  );
  return surface.capacity(mean);
}

/** Turns the yield surface to a stress's Lode angle, and returns its sine. */
function face(material: Material, stress: usize, shear: f64): f64 {
  if (material.model != Model.MohrCoulomb) return 0;
  const sine = lodeSine(material, stress, shear);
  turnTo(material.surface, sine, sqrt(1 - sine * sine));
  return sine;
}

function yields(material: Material, stress: usize, tangent: usize): bool {
  const surface = material.surface;
  const mean = meanOf(stress);
  const shear = shearOf(stress);
  const limit = capacityAt(material, mean) + ON_SURFACE * (shear + abs(mean) + surface.strength);
  if (material.model == Model.DruckerPrager) {
    if (!(shear > limit)) return false;
    returnToDruckerPrager(material, stress, mean, shear, tangent);
    return true;
  }
  // Most stresses are safe at any Lode angle, and need no principal axes.
  surface.shape = sqrt(1 + (surface.slope * surface.slope) / 3);
  if (!(surface.demand(shear) > limit)) return false;
  const sine = face(material, stress, shear);
  if (!(surface.demand(shear) > limit)) return false;
  returnToMohrCoulomb(material, stress, mean, shear, sine, tangent);
  return true;
}

/**
 * Makes a trial stress admissible, and tells whether it had to change. Unless `tangent` is 0, it gets the derivative
 * of the result by the strain behind the trial.
 */
export function returnStress(material: Material, stress: usize, tangent: usize): bool {
  if (material.model != Model.Elastic && yields(material, stress, tangent)) return true;
  if (tangent) memory.copy(tangent, material.stiffness, STIFFNESS_ENTRIES << 3);
  return false;
}

/** Adds the plastic strain of a return to a point's history. */
export function accumulatePlasticStrain(
  material: Material,
  trial: usize,
  stress: usize,
  history: usize,
): void {
  const relief = material.work;
  for (let i = 0; i < STRESS_COMPONENTS; i++) set<f64>(relief, i, get<f64>(trial, i) - get<f64>(stress, i));
  const volume = meanOf(relief) / material.bulk;
  const distortion = shearOf(relief) / material.shear;
  increase<f64>(history, EQUIVALENT_STRAIN, sqrt((distortion * distortion) / 3 + (2 * volume * volume) / 9));
  increase<f64>(history, VOLUME_STRAIN, volume);
}

/** The share of the strength at its mean that a stress leaves unused: 0 on the surface, and −1 far outside it. */
export function distanceToYield(material: Material, stress: usize): f64 {
  if (material.model == Model.Elastic) return 1;
  const mean = meanOf(stress);
  const shear = shearOf(stress);
  const capacity = capacityAt(material, mean);
  face(material, stress, shear);
  const margin = capacity - material.surface.demand(shear);
  if (abs(margin) <= 2 * ON_SURFACE * (shear + abs(mean) + material.surface.strength)) return 0;
  return capacity > 0 ? max<f64>(-1, margin / capacity) : -1;
}
