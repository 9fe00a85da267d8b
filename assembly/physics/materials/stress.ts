// Invariants of a stress, whose components are xx, yy, zz, xy, yz, xz.

import { get } from "../../runtime/array";

export const SQRT3: f64 = 1.7320508075688772;

export function meanOf(stress: usize): f64 {
  return (get<f64>(stress, 0) + get<f64>(stress, 1) + get<f64>(stress, 2)) / 3;
}

/** One component of the deviator of a stress with this mean. */
@inline
export function deviatorAt(stress: usize, mean: f64, component: i32): f64 {
  return get<f64>(stress, component) - (component < 3 ? mean : 0);
}

/** √J₂, which in simple shear is the shear stress. */
export function shearOf(stress: usize): f64 {
  let sum: f64 = 0;
  for (let axis = 0; axis < 3; axis++) {
    const difference = get<f64>(stress, axis) - get<f64>(stress, axis == 2 ? 0 : axis + 1);
    const shear = get<f64>(stress, 3 + axis);
    sum += (difference * difference) / 6 + shear * shear;
  }
  return sqrt(sum);
}
