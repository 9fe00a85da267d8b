/** −div σ = bodyForce − ∇potential, with σ = λ (div u) I + μ (∇u + ∇uᵀ) or any stiffness matrix. */
import * as z from "zod";
import { nonlinearSchema } from "../linalg/nonlinear/options.js";
import {
  elasticProblem,
  POINT_FORCE,
  SOLID_BOUNDARIES,
  SOLID_MATERIALS,
  VIRTUAL_SOLID,
} from "./elastic-solid.js";
import { definePhysics, type Property } from "./physics.js";
import { orderForPlasticity } from "./solid/locking.js";
import { PLASTICITY_KEYS, rockOf } from "./solid/rock.js";
import { InelasticSolid } from "./solid/solid.js";
import { staticProblem } from "./solid/static-problem.js";
import { PLASTIC_FIELDS } from "./solid/survey.js";
import { stabilizationSchema } from "./virtual-solid.js";

const INITIAL_STRESS: Property = {
  description: "The stress before any load, as one number, or as xx, yy, zz and then xy, yz, xz.",
  shape: "stress",
  units: ["Pa"],
};

export const elasticity = definePhysics({
  name: "elasticity",
  description: "A solid at rest, elastic or plastic. Tension is positive.",
  options: {
    plane: z.enum(["strain", "stress"]).optional().describe("What a 2D mesh stands for; strain if left out."),
    nonlinear: nonlinearSchema,
  },
  initial: (valueOf) => ({
    stress: valueOf(INITIAL_STRESS),
    equilibrium: z
      .boolean()
      .optional()
      .describe("Whether the initial stress is taken to balance the loads at t = 0."),
  }),
  leastOrder: orderForPlasticity,
  methodOptions: { stabilization: stabilizationSchema },
  virtual: VIRTUAL_SOLID,
  materials: { ...SOLID_MATERIALS, ...PLASTICITY_KEYS },
  boundaries: SOLID_BOUNDARIES,
  takesTies: true,
  takesFaults: true,
  pointLoad: POINT_FORCE,
  fields: [
    { name: "displacement", shape: "vector", units: ["m"], isUnknown: true },
    { name: "stress", shape: "stress", units: ["Pa"] },
    { name: "vonMises", shape: "scalar", units: ["Pa"] },
    ...PLASTIC_FIELDS,
  ],

  define(setting) {
    const { space, method, options, faults } = setting;
    const elastic = elasticProblem(setting);
    const rock = rockOf(space, setting, elastic.moduli);
    const stress = setting.option(["initial", "stress"], INITIAL_STRESS);
    const inBalance = (options as { initial?: { equilibrium?: boolean } }).initial?.equilibrium;
    if (!rock.isPlastic && !stress && !inBalance && !faults) return elastic;
    const solid = new InelasticSolid(space, rock, { stabilization: method.stabilization });
    const initialStress = stress ? [{ stress }] : [];
    return staticProblem(solid, elastic, { initialStress, inBalance, nonlinear: options.nonlinear, faults });
  },
});
