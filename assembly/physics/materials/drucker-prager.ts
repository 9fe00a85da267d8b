// The return to a Drucker–Prager cone, which has a closed form (Zhao and Jha 2021).

import { get, set } from "../../runtime/array";
import { STRESS_COMPONENTS } from "../moduli";
import { returnToApex } from "./apex";
import { Material } from "./properties";
import { deviatorAt } from "./stress";

/**
 * With N the deviator over √J₂, and `lost` the share of the trial deviator that the return takes:
 * D = K 1⊗1 + 2G(1 − lost) I_dev + G·lost N⊗N − (K·dilation 1 + G N)⊗(K·friction 1 + G N)/resistance.
 */
function writeTangent(
  material: Material,
  direction: usize,
  lost: f64,
  resistance: f64,
  tangent: usize,
): void {
  const bulk = material.bulk;
  const shear = material.shear;
  for (let i = 0; i < STRESS_COMPONENTS; i++) {
    const own = get<f64>(direction, i);
    const flow = shear * own + (i < 3 ? bulk * material.potential.slope : 0);
    for (let j = 0; j < STRESS_COMPONENTS; j++) {
      const other = get<f64>(direction, j);
      const normal = shear * other + (j < 3 ? bulk * material.surface.slope : 0);
      const volumetric = i < 3 && j < 3 ? bulk : 0;
      const elastic = get<f64>(material.stiffness, i * STRESS_COMPONENTS + j);
      const softened = elastic - lost * (elastic - volumetric - shear * own * other);
      set<f64>(tangent, i * STRESS_COMPONENTS + j, softened - (flow * normal) / resistance);
    }
  }
}

/** For a trial `stress` with this mean and shear, which is outside the cone. */
export function returnToDruckerPrager(
  material: Material,
  stress: usize,
  mean: f64,
  shear: f64,
  tangent: usize,
): void {
  const resistance = material.shear + material.bulk * material.surface.slope * material.potential.slope;
  const multiplier = (shear - material.surface.capacity(mean)) / resistance;
  const remaining = shear - material.shear * multiplier;
  if (remaining <= 0) return returnToApex(material, stress, tangent);

  const direction = material.work;
  const newMean = mean - material.bulk * material.potential.slope * multiplier;
  for (let i = 0; i < STRESS_COMPONENTS; i++) {
    set<f64>(direction, i, deviatorAt(stress, mean, i) / shear);
    set<f64>(stress, i, remaining * get<f64>(direction, i) + (i < 3 ? newMean : 0));
  }
  // One cutting plane reaches the same stress. Its tangent is that of a vanishing step.
  const lost = material.cutsPlanes ? 0 : 1 - remaining / shear;
  if (tangent) writeTangent(material, direction, lost, resistance, tangent);
}
