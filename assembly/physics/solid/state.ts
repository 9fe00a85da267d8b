// Setting and reading the committed state of a solid.

import { at, get, increase, set } from "../../runtime/array";
import { addScaled } from "../../runtime/simd";
import { Batch, mapGradients, openCell } from "../../spaces/batch";
import { Coefficient } from "../../spaces/coefficient";
import { Recovery, spreadToNodes } from "../../spaces/recovery";
import {
  distanceToYield,
  EQUIVALENT_STRAIN,
  Laws,
  Material,
  MATERIAL_DOUBLES,
  Model,
  VOLUME_STRAIN,
} from "../materials/material";
import { STRESS_COMPONENTS } from "../moduli";
import { HISTORY, POINT_DOUBLES, SolidBlock } from "./block";

/** Doubles of scratch for the kernels of this file. */
export function solidStateScratch(_nodes: i32, points: i32): i32 {
  return max(MATERIAL_DOUBLES, STRESS_COMPONENTS * points);
}

/** Adds to the stresses a tensor of six components or a multiple of the identity, times `factor` if that is present. */
export function addToStresses(
  begin: i32,
  end: i32,
  batch: Batch,
  solid: SolidBlock,
  given: Coefficient,
  factor: Coefficient,
): void {
  const isScalar = given.components == 1;
  const components = isScalar ? 3 : STRESS_COMPONENTS;
  for (let item = begin; item < end; item++) {
    for (let q = 0; q < batch.points; q++) {
      const scale = factor.present ? factor.value(item, q) : 1;
      for (let i = 0; i < components; i++) {
        const value = get<f64>(given.address(item, q), isScalar ? 0 : i);
        increase<f64>(solid.stateOf(batch, item, q), i, scale * value);
      }
    }
  }
}

/** As `Trait` in src/physics/solid/survey.ts. */
const enum Trait {
  NonAssociated = 1,
  TooDilatant = 2,
  Strengthless = 4,
  Anisotropic = 8,
}

function traitsAt(laws: Laws, item: i32, point: i32): i32 {
  if (laws.modelOf(item) == Model.Elastic) return 0;
  const friction = laws.frictionAngle.value(item, point);
  const dilation = laws.dilationAngle.value(item, point);
  let traits = 0;
  if (dilation != friction) traits |= Trait.NonAssociated;
  if (dilation > friction) traits |= Trait.TooDilatant;
  if (friction == 0 && laws.cohesion.value(item, point) == 0) traits |= Trait.Strengthless;
  if (laws.moduli.isAnisotropic(item)) traits |= Trait.Anisotropic;
  return traits;
}

/** Arrays over the mesh's cells. Written by src/physics/solid/survey.ts. */
@unmanaged
class Survey {
  measures: usize;
  /** Means over a cell. */
  equivalentStrains: usize;
  volumeStrains: usize;
  /** The least at its points. */
  distances: usize;
  traits: usize;
}

export function surveySolid(begin: i32, end: i32, batch: Batch, solid: SolidBlock, survey: Survey): void {
  const cell = openCell(batch);
  const material = changetype<Material>(cell.work);
  for (let item = begin; item < end; item++) {
    const index = solid.cellOf(batch, item);
    let measure: f64 = 0,
      equivalent: f64 = 0,
      volume: f64 = 0,
      distance: f64 = 1;
    let traits = 0;
    mapGradients(batch, cell, batch.nodesOf(item));
    for (let q = 0; q < batch.points; q++) {
      const state = solid.stateOf(batch, item, q);
      const weight = get<f64>(cell.weights, q);
      solid.load(material, item, index, q);
      measure += weight;
      equivalent += weight * get<f64>(state, HISTORY + EQUIVALENT_STRAIN);
      volume += weight * get<f64>(state, HISTORY + VOLUME_STRAIN);
      if (solid.isActive(index)) distance = min(distance, distanceToYield(material, state));
      traits |= traitsAt(solid.laws, item, q);
    }
    set<f64>(survey.measures, index, measure);
    set<f64>(survey.equivalentStrains, index, equivalent / measure);
    set<f64>(survey.volumeStrains, index, volume / measure);
    set<f64>(survey.distances, index, distance);
    set<u8>(survey.traits, index, <u8>traits);
  }
}

/** Recovers the effective stress from the cells that are there. */
export function recoverSolidStress(
  begin: i32,
  end: i32,
  batch: Batch,
  solid: SolidBlock,
  recovery: Recovery,
): void {
  const cell = openCell(batch);
  for (let item = begin; item < end; item++) {
    if (!solid.isActive(solid.cellOf(batch, item))) continue;
    const nodes = batch.nodesOf(item);
    mapGradients(batch, cell, nodes);
    for (let q = 0; q < batch.points; q++) {
      const state = solid.stateOf(batch, item, q);
      const stress = at<f64>(cell.work, q * STRESS_COMPONENTS);
      memory.copy(stress, state, STRESS_COMPONENTS << 3);
      // At finite strain, the state goes on with what the true stress differs from the material's by.
      if (solid.pointDoubles > POINT_DOUBLES)
        addScaled(stress, 1, at<f64>(state, POINT_DOUBLES), STRESS_COMPONENTS);
    }
    spreadToNodes(batch, cell, nodes, cell.work, STRESS_COMPONENTS, recovery);
  }
}
