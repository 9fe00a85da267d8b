// The stabilisation of a virtual element that yields. Its forces are part of the state: each step adds those of the
// elastic stabilisation, and then keeps of the sum the share that the return kept of the shear stress. That share
// is also what the consistent tangent keeps of the shear modulus across the flow. So the forces are continuous where
// a cell starts to yield, and bounded while it flows, and cannot carry a load past collapse.

import { at, clear, get, increase, set } from "../../runtime/array";
import { addScaled, dotArrays } from "../../runtime/simd";
import { Polytope } from "../../spaces/virtual/polytope";
import { APEX_STIFFNESS, Material, Model } from "../materials/properties";
import { deviatorAt, meanOf, shearOf } from "../materials/stress";
import { STIFFNESS_ENTRIES, STRESS_COMPONENTS } from "../moduli";
import { stabilisingStiffness } from "../virtual-elasticity";

/** Where a material can yield, its bulk modulus is left out, as it would lock. `work` is room for two tangents. */
export function hourglassStiffness(polytope: Polytope, material: Material, choice: i32, work: usize): f64 {
  memory.copy(work, material.stiffness, STIFFNESS_ENTRIES << 3);
  for (let i = 0; material.model != Model.Elastic && i < 3; i++)
    increase<f64>(work, i * (STRESS_COMPONENTS + 1), -material.bulk);
  return stabilisingStiffness(polytope, work, choice, at<f64>(work, STIFFNESS_ENTRIES));
}

/** The share of a trial's shear that its return has kept. */
export function keptShear(trial: usize, stress: usize): f64 {
  const kept = shearOf(stress) / shearOf(trial);
  return kept > 0 ? kept : 0;
}

/** slope += factor · (∂√J₂/∂σ)ᵀ·tangent */
function addShearSlope(slope: usize, factor: f64, stress: usize, tangent: usize): void {
  const mean = meanOf(stress);
  const scale = factor / shearOf(stress);
  for (let i = 0; i < STRESS_COMPONENTS; i++) {
    const byStress = deviatorAt(stress, mean, i) * (i < 3 ? 0.5 : 1);
    addScaled(slope, scale * byStress, at<f64>(tangent, i * STRESS_COMPONENTS), STRESS_COMPONENTS);
  }
}

/** The derivative of `keptShear` by the strain. */
export function writeKeptSlope(
  slope: usize,
  material: Material,
  trial: usize,
  stress: usize,
  tangent: usize,
): void {
  const kept = keptShear(trial, stress);
  clear<f64>(slope, STRESS_COMPONENTS);
  if (kept == 0) return;
  addShearSlope(slope, 1 / shearOf(trial), stress, tangent);
  addShearSlope(slope, -kept / shearOf(trial), trial, material.stiffness);
}

/** forces = before + stiffness · misfits·increments, in a row for each axis. */
export function writeTrialForces(
  forces: usize,
  before: usize,
  stiffness: f64,
  polytope: Polytope,
  increments: usize,
): void {
  const block = polytope.block;
  const row = block.row;
  for (let i = 0; i < block.dim; i++) {
    for (let a = 0; a < block.nodes; a++) {
      const misfits = at<f64>(polytope.stabilisation, a * row);
      const change = dotArrays(misfits, at<f64>(increments, i * row), block.nodes);
      set<f64>(forces, i * row + a, get<f64>(before, i * row + a) + stiffness * change);
    }
  }
}

/** local += kept · stiffness · misfits + trialForces ⊗ keptSlopes, of which the last is by the displacements. */
export function addHourglassMatrix(
  local: usize,
  stiffness: f64,
  kept: f64,
  polytope: Polytope,
  trialForces: usize,
  keptSlopes: usize,
): void {
  const count = polytope.block.nodes;
  const row = polytope.block.row;
  const dim = polytope.block.dim;
  const softened = (kept > 0 ? kept : APEX_STIFFNESS) * stiffness;
  for (let a = 0; a < count; a++) {
    for (let b = 0; b < count; b++) {
      const block = at<f64>(local, (a * row + b) * dim * dim);
      const diagonal = softened * get<f64>(polytope.stabilisation, a * row + b);
      for (let j = 0; j < dim; j++) {
        increase<f64>(block, j * (dim + 1), diagonal);
        for (let i = 0; keptSlopes && i < dim; i++)
          increase<f64>(
            block,
            j * dim + i,
            get<f64>(trialForces, i * row + a) * get<f64>(keptSlopes, j * row + b),
          );
      }
    }
  }
}
