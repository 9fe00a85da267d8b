/** −div σ = bodyForce − ∇potential, with σ = λ (div u) I + μ (∇u + ∇uᵀ) or any stiffness matrix. */
import * as z from "zod";
import { nonlinearSchema } from "../linalg/nonlinear/options.js";
import { onceFolded } from "../spaces/estimate.js";
import {
  elasticProblem,
  POINT_FORCE,
  SOLID_BOUNDARIES,
  SOLID_MATERIALS,
  VIRTUAL_SOLID,
} from "./elastic-solid.js";
import { definePhysics } from "./physics.js";
import { INITIAL, initialSolidKeys } from "./poroelasticity/keys.js";
import { type Deformation, deformationSchema, kinematicsOf } from "./solid/deformation.js";
import { EFFECTIVE_STRESS, PRESSURE_CHANGE_KEYS, PressureChange } from "./pressure-change.js";
import { orderForPlasticity } from "./solid/locking.js";
import { PLASTICITY_KEYS, rockOf } from "./solid/rock.js";
import { InelasticSolid } from "./solid/solid.js";
import { PRESENT_FIELD } from "./solid/stages.js";
import { staticProblem } from "./solid/static-problem.js";
import { PLASTIC_FIELDS } from "./solid/survey.js";
import { VOLUME_RATIO_FIELD } from "./solid/volume-ratio.js";
import { stabilizationSchema } from "./virtual-solid.js";

interface NonlinearKeys {
  readonly materials?: readonly { readonly plasticity?: unknown }[];
  readonly faults?: readonly unknown[];
  readonly stages?: readonly unknown[];
  readonly deformation?: Deformation;
  readonly initial?: { readonly stress?: unknown; readonly equilibrium?: boolean };
}

/** Whether nothing in a model calls for the nonlinear driver, whose matrices stay whole. */
function hasOneMatrix({ materials, faults, stages, deformation = "small", initial }: NonlinearKeys): boolean {
  const isPlastic = materials?.some((entry) => entry.plasticity);
  const hasHistory = faults?.length || stages?.length || initial?.stress || initial?.equilibrium;
  return !isPlastic && !hasHistory && deformation === "small";
}

export const elasticity = definePhysics({
  name: "elasticity",
  spansRanks: true,
  description: "A solid at rest, elastic or plastic. Tension is positive.",
  options: {
    plane: z.enum(["strain", "stress"]).optional().describe("What a 2D mesh stands for; strain if left out."),
    deformation: deformationSchema,
    nonlinear: nonlinearSchema,
  },
  initial: (valueOf) => {
    const { stress, equilibrium } = initialSolidKeys(valueOf);
    return { stress, equilibrium };
  },
  leastOrder: orderForPlasticity,
  methodOptions: { stabilization: stabilizationSchema },
  virtual: VIRTUAL_SOLID,
  materials: { ...SOLID_MATERIALS, ...PLASTICITY_KEYS, ...PRESSURE_CHANGE_KEYS },
  boundaries: SOLID_BOUNDARIES,
  takesTies: true,
  takesFaults: true,
  takesStages: true,
  pointLoad: POINT_FORCE,
  fields: [
    { name: "displacement", shape: "vector", units: ["m"], isUnknown: true },
    { name: "stress", shape: "stress", units: ["Pa"] },
    EFFECTIVE_STRESS,
    { name: "vonMises", shape: "scalar", units: ["Pa"] },
    ...PLASTIC_FIELDS,
    VOLUME_RATIO_FIELD,
    PRESENT_FIELD,
  ],

  estimate: (nodal, mesh, _method, model) =>
    mesh.dim === 3 && hasOneMatrix(model) ? onceFolded(nodal) : nodal,

  define(setting) {
    const { space, method, options, faults, stages } = setting;
    const elastic = elasticProblem(setting);
    const rock = rockOf(space, setting, elastic.moduli);
    const stress = setting.option(["initial", "stress"], INITIAL.stress);
    const settles = (options as { initial?: { equilibrium?: boolean } }).initial?.equilibrium;
    const kinematics = kinematicsOf(setting, elastic.moduli);
    const pressureChange = PressureChange.of(setting);
    if (!rock.isPlastic && !stress && !settles && !faults && !stages && kinematics.isLinear)
      return pressureChange?.applyTo(elastic) ?? elastic;
    const solid = new InelasticSolid(space, rock, {
      stabilization: method.stabilization,
      kinematics,
      active: stages?.initial,
    });
    const initialStress = stress ? [{ stress }] : [];
    return staticProblem(solid, elastic, {
      initialStress,
      settles,
      nonlinear: options.nonlinear,
      faults,
      stages,
      pressureChange,
    });
  },
});
