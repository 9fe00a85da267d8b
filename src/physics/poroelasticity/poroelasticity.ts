/** Biot's equations: −div(σ⁰ + Cε − biot (p − p⁰) I) = bodyForce, storage·∂p/∂t + biot·∂(div u)/∂t + div v = source. */
import * as z from "zod";
import { nonlinearSchema } from "../../linalg/nonlinear/options.js";
import { badInput, notOnRanks } from "../../runtime/errors.js";
import { couplingSchema } from "../coupling/options.js";
import { darcy } from "../darcy/darcy.js";
import { gravitySchema } from "../darcy/flow.js";
import { POINT_FORCE, VIRTUAL_SOLID } from "../elastic-solid.js";
import { definePhysics, type FieldDeclaration, type ModelOutline, type Setting } from "../physics.js";
import { deformationSchema } from "../solid/deformation.js";
import { orderForPlasticity } from "../solid/locking.js";
import { stabilizationSchema } from "../virtual-solid.js";
import { conductorOf, estimateCoupled, flowChoice, flowMethodSchema, type GivenFlow } from "./flow-method.js";
import { initialPressureOf } from "./initial-pressure.js";
import {
  FLUID_MATERIALS,
  initialKeys,
  POROUS_SOLID_BOUNDARIES,
  POROUS_SOLID_FIELDS,
  POROUS_SOLID_MATERIALS,
} from "./keys.js";
import { mixtureProblem } from "./mixture/problem.js";
import { biotProblem } from "./problem.js";
import { flowRegion } from "./region.js";
import { skeletonOf } from "./skeleton.js";
import { stagedBiotProblem } from "./stages/problem.js";

const FLOW_FIELDS: readonly FieldDeclaration[] = [
  { name: "pressure", shape: "scalar", units: ["Pa"], isUnknown: true },
  { name: "velocity", shape: "vector", units: ["m/s"] },
];

const flowTypeOf = ({ method }: ModelOutline): string | undefined =>
  flowChoice((method as { flow?: GivenFlow }).flow).type;

const isMixture = (model: ModelOutline): boolean => flowTypeOf(model) === "fem";

/** In the cells, or for the mixture element at the nodes. */
const [pressures, velocities] = FLOW_FIELDS.map((field): FieldDeclaration[] => [
  { ...field, location: "cell", when: (model) => !isMixture(model) },
  { ...field, when: isMixture },
]);

const WEIGHTLESS =
  "the rock has no density, so its initial stress is that of weightless rock. Give density in materials.";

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
    gravity: gravitySchema,
    plane: z.enum(["strain", "stress"]).optional().describe("A 2D mesh stands for plane strain."),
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
  spansRanks: true,
  // At a hanging vertex, a multi-point flux takes the gradients of both its cells from their neighbours.
  ghostLayers: (model) => ((flowTypeOf(model) ?? "mpfa") === "mpfa" ? 2 : 1),
  takesTies: true,
  wells: {},
  takesFaults: true,
  takesStages: true,
  flowKeys: Object.keys({ ...FLUID_MATERIALS, ...darcy.boundaries }),
  pointLoad: POINT_FORCE,
  initial: initialKeys,
  fields: [POROUS_SOLID_FIELDS[0], ...pressures, ...POROUS_SOLID_FIELDS.slice(1), ...velocities],
  estimate: (solid, mesh, method, _model, flowMesh = mesh) =>
    estimateCoupled(solid, mesh, flowMesh, flowChoice(method.flow)),

  async define(setting) {
    const { method, options, transient } = setting;
    refuseUnsupported(setting as typeof setting & Common);
    if (setting.space.halo && flowChoice(method.flow).type === "fem")
      throw notOnRanks("the mixture element", ["method", "flow"]);
    const skeleton = skeletonOf(setting);
    const flow = setting.onFlowMesh ?? { ...setting, ...setting.faults?.flow };
    const isWeightless = !["density", "bodyForce", "potential"].some((key) => setting.latestEntry(key));
    const warnings = options.gravity && skeleton.inSitu.equilibrium && isWeightless ? [WEIGHTLESS] : [];
    const choice = flowChoice(method.flow);
    const common = {
      skeleton,
      coupling: options.coupling,
      transient,
      stabilization: method.pressureStabilization,
    };
    if (setting.stages) return stagedBiotProblem(common, flow, choice, warnings);
    const region = await flowRegion(flow);
    region.warnings.push(...warnings);
    if (choice.type === "fem") return mixtureProblem(skeleton, region);
    const conductor = await conductorOf(region, choice);
    return biotProblem({ ...common, region, conductor, initialPressure: initialPressureOf(flow) });
  },
});
