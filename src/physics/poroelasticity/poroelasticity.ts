/** Biot's equations: −div(σ⁰ + Cε − biot (p − p⁰) I) = bodyForce, storage·∂p/∂t + biot·∂(div u)/∂t + div v = source. */
import * as z from "zod";
import { nonlinearSchema } from "../../linalg/nonlinear/options.js";
import { badInput } from "../../runtime/errors.js";
import { keys } from "../../runtime/schema.js";
import { couplingSchema } from "../coupling/options.js";
import { darcy } from "../darcy/darcy.js";
import { POINT_FORCE, VIRTUAL_SOLID } from "../elastic-solid.js";
import { definePhysics, type Setting } from "../physics.js";
import { deformationSchema } from "../solid/deformation.js";
import { orderForPlasticity } from "../solid/locking.js";
import { stabilizationSchema } from "../virtual-solid.js";
import { conductorOf, estimateCoupled, flowChoice, flowMethodSchema } from "./flow-method.js";
import { initialPressureOf } from "./initial-pressure.js";
import {
  FLUID_MATERIALS,
  initialKeys,
  POROUS_SOLID_BOUNDARIES,
  POROUS_SOLID_FIELDS,
  POROUS_SOLID_MATERIALS,
} from "./keys.js";
import { biotProblem } from "./problem.js";
import { flowRegion } from "./region.js";
import { skeletonOf } from "./skeleton.js";

const groupName = z.union([z.string(), z.int()]);

/** The keys of every model that this physics has to look at. */
interface Common {
  readonly options: { plane?: string; time?: { theta: number }; output?: { condition: boolean } };
  readonly method: { constraints?: string };
}

function refuseUnsupported({ mesh, options, method }: Pick<Setting<unknown>, "mesh"> & Common): void {
  if (mesh.dim < 2 || mesh.dim < mesh.spaceDim) {
    throw badInput(
      "poroelasticity needs a 2D or a 3D mesh that fills its space. For a column, take one cell across.",
      ["mesh"],
    );
  }
  if (options.plane === "stress")
    throw badInput("a porous body in 2D is in plane strain. Leave this out.", ["plane"]);
  if (options.time && options.time.theta < 0.5)
    throw badInput(
      "must be at least 0.5: below that, a pressure that little stores is unstable at any step.",
      ["time", "theta"],
    );
  if (method.constraints !== "elimination")
    throw badInput("poroelasticity takes elimination only. Leave this out.", ["method", "constraints"]);
  if (options.output?.condition)
    throw badInput("a coupled problem has no one matrix of which it would mean much. Leave it out.", [
      "output",
      "condition",
    ]);
}

export const poroelasticity = definePhysics({
  name: "poroelasticity",
  description:
    "An elastic rock and the fluid in its pores, after Biot. Tension is positive, and tractions are total.",
  options: {
    ...darcy.options,
    plane: z.enum(["strain", "stress"]).optional().describe("A 2D mesh stands for plane strain."),
    flow: keys({
      group: z
        .union([...groupName.options, z.array(groupName).min(1)])
        .optional()
        .describe("The cells that hold fluid. In the others the pressure never changes."),
    })
      .optional()
      .describe("Where the fluid is, if not in all cells of the mesh."),
    coupling: couplingSchema,
    deformation: deformationSchema,
    nonlinear: nonlinearSchema,
  },
  methodOptions: {
    stabilization: stabilizationSchema,
    flow: flowMethodSchema,
    pressureStabilization: z
      .number()
      .min(0)
      .default(1)
      .describe(
        "A factor on the term that keeps the pressure from oscillating in short steps; 0 leaves it out.",
      ),
  },
  virtual: VIRTUAL_SOLID,
  leastOrder: orderForPlasticity,
  materials: { ...POROUS_SOLID_MATERIALS, ...FLUID_MATERIALS },
  boundaries: { ...POROUS_SOLID_BOUNDARIES, ...darcy.boundaries },
  takesTies: true,
  wells: {},
  takesFaults: true,
  pointLoad: POINT_FORCE,
  initial: initialKeys,
  fields: [
    POROUS_SOLID_FIELDS[0],
    { name: "pressure", shape: "scalar", units: ["Pa"], isUnknown: true, location: "cell" },
    ...POROUS_SOLID_FIELDS.slice(1),
    { name: "velocity", shape: "vector", units: ["m/s"], location: "cell" },
  ],
  estimate: (solid, mesh, method) => estimateCoupled(solid, mesh, mesh, flowChoice(method.flow)),

  async define(setting) {
    const { method, options, transient } = setting;
    refuseUnsupported(setting as typeof setting & Common);
    const skeleton = skeletonOf(setting);
    const region = await flowRegion({ ...setting, ...setting.faults?.flow });
    const conductor = await conductorOf(region, flowChoice(method.flow));
    return biotProblem({
      skeleton,
      region,
      conductor,
      initialPressure: initialPressureOf(setting),
      coupling: options.coupling,
      transient,
      stabilization: method.pressureStabilization,
    });
  },
});
