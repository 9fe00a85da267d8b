/** −div σ = bodyForce − ∇potential, with σ = λ (div u) I + μ (∇u + ∇uᵀ) or any stiffness matrix. */
import * as z from "zod";
import {
  elasticProblem,
  POINT_FORCE,
  SOLID_BOUNDARIES,
  SOLID_MATERIALS,
  VIRTUAL_SOLID,
} from "./elastic-solid.js";
import { definePhysics } from "./physics.js";
import { stabilizationSchema } from "./virtual-solid.js";

export const elasticity = definePhysics({
  name: "elasticity",
  description: "Small-strain linear elasticity. Tension is positive.",
  options: {
    plane: z.enum(["strain", "stress"]).optional().describe("What a 2D mesh stands for; strain if left out."),
  },
  methodOptions: { stabilization: stabilizationSchema },
  virtual: VIRTUAL_SOLID,
  materials: SOLID_MATERIALS,
  boundaries: SOLID_BOUNDARIES,
  takesTies: true,
  pointLoad: POINT_FORCE,
  fields: [
    { name: "displacement", shape: "vector", units: ["m"], isUnknown: true },
    { name: "stress", shape: "stress", units: ["Pa"] },
    { name: "vonMises", shape: "scalar", units: ["Pa"] },
  ],
  define: elasticProblem,
});
