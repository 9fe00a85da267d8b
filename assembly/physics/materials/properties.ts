// The constants of the material at one point, from the coefficients of a batch.

import { at } from "../../runtime/array";
import { Coefficient } from "../../spaces/coefficient";
import { lameLambda, lameMu, Moduli, State, STIFFNESS_ENTRIES, stiffnessAt } from "../moduli";
import { Cone, CONE_DOUBLES, roundEdges } from "./cone";
import { SQRT3 } from "./stress";

/** These three are in the order of their keys' choices in src/physics/solid/rock.ts. */
export const enum Model {
  Elastic,
  MohrCoulomb,
  DruckerPrager,
}

const enum Match {
  Compression,
  Extension,
  PlaneStrain,
}

const enum Return {
  Implicit,
  CuttingPlane,
}

/** Written by src/physics/solid/rock.ts. Angles are in degrees. */
@unmanaged
export class Laws {
  moduli: Moduli;
  variesWithinCells: i32;
  model: Coefficient;
  cohesion: Coefficient;
  frictionAngle: Coefficient;
  dilationAngle: Coefficient;
  capillaryFactor: Coefficient;
  match: Coefficient;
  transitionAngle: Coefficient;
  apexRounding: Coefficient;
  stressReturn: Coefficient;


  @inline
  modelOf(item: i32): i32 {
    return <i32>this.model.value(item, 0);
  }
}

const HEADER_DOUBLES: i32 = 6;
const WORK_DOUBLES: i32 = 80;
export const MATERIAL_DOUBLES: i32 = HEADER_DOUBLES + STIFFNESS_ENTRIES + 2 * CONE_DOUBLES + WORK_DOUBLES;

/** The share of the elastic stiffness that a tangent keeps at an apex, where the true one is zero. */
export const APEX_STIFFNESS: f64 = 1e-4;


@unmanaged
export class Material {
  /** Only for a material that can yield, which is isotropic. */
  bulk: f64;
  shear: f64;
  /** The capillary pressure, which the caller sets. */
  capillary: f64;
  capillaryFactor: f64;
  /** The yield surface's strength without the capillary term. */
  dryStrength: f64;
  model: i32;
  cutsPlanes: bool;

  /** Hooke's law, as `stiffnessAt` writes it. */
  @inline
  get stiffness(): usize {
    return at<f64>(changetype<usize>(this), HEADER_DOUBLES);
  }


  @inline
  get surface(): Cone {
    return changetype<Cone>(at<f64>(this.stiffness, STIFFNESS_ENTRIES));
  }


  @inline
  get potential(): Cone {
    return changetype<Cone>(at<f64>(this.stiffness, STIFFNESS_ENTRIES + CONE_DOUBLES));
  }

  /** Scratch for a stress return. */
  @inline
  get work(): usize {
    return at<f64>(this.stiffness, STIFFNESS_ENTRIES + 2 * CONE_DOUBLES);
  }
}

function sineOf(degrees: f64): f64 {
  return Math.sin(degrees * (Math.PI / 180));
}

/** Drucker–Prager's slope and strength over Mohr–Coulomb's, for the cone that agrees with it in one kind of test. */
function matchingFactor(match: i32, sine: f64, dilation: f64): f64 {
  if (match == Match.PlaneStrain) return sqrt(1 + (dilation * dilation) / 3) / (1 + (sine * dilation) / 3);
  return (2 * SQRT3) / (match == Match.Compression ? 3 - sine : 3 + sine);
}

function loadCones(material: Material, laws: Laws, item: i32, point: i32): void {
  const surface = material.surface;
  const potential = material.potential;
  const cohesion = laws.cohesion.value(item, point);
  const friction = sineOf(laws.frictionAngle.value(item, point));
  const dilation = sineOf(laws.dilationAngle.value(item, point));
  const strength = cohesion * sqrt(1 - friction * friction);
  if (material.model == Model.DruckerPrager) {
    const match = <i32>laws.match.value(item, point);
    const factor = matchingFactor(match, friction, dilation);
    material.dryStrength = factor * strength;
    surface.slope = factor * friction;
    surface.rounding = 0;
    surface.shape = 1;
    potential.slope = matchingFactor(match, dilation, dilation) * dilation;
    return;
  }
  const rounding = laws.apexRounding.value(item, point);
  const transition = sineOf(laws.transitionAngle.value(item, point));
  material.dryStrength = strength;
  surface.slope = friction;
  surface.rounding = rounding * strength;
  potential.slope = dilation;
  // Without dilation, rounding would not turn the direction of flow.
  potential.rounding = dilation > 0 ? rounding * cohesion * sqrt(1 - dilation * dilation) : 0;
  roundEdges(surface, transition);
  roundEdges(potential, transition);
}

/** `material` is `MATERIAL_DOUBLES` of scratch. */
export function loadMaterial(material: Material, laws: Laws, item: i32, point: i32): void {
  stiffnessAt(laws.moduli, item, point, material.stiffness);
  material.model = laws.modelOf(item);
  material.capillary = 0;
  if (material.model == Model.Elastic) return;
  const young = laws.moduli.young.value(item, point);
  const poisson = laws.moduli.poisson.value(item, point);
  material.shear = lameMu(young, poisson, State.Solid);
  material.bulk = lameLambda(young, poisson, State.Solid) + (2 * material.shear) / 3;
  material.capillaryFactor = laws.capillaryFactor.value(item, point);
  material.cutsPlanes = <i32>laws.stressReturn.value(item, point) == Return.CuttingPlane;
  loadCones(material, laws, item, point);
}
