// The rule of src/mesh/ties.ts, by which neither round-off nor the numbering decides between equals.

import { get } from "../runtime/array";

export const TIE: f64 = 1e-6;

/** How far a vector of three doubles reaches along the direction that decides ties. */
export function skewReach(vector: usize): f64 {
  return get<f64>(vector, 0) + 0.7548776662 * get<f64>(vector, 1) + 0.569840291 * get<f64>(vector, 2);
}
