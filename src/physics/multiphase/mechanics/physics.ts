/** Multiphase flow in rock that deforms where the materials give it moduli, and is rigid where they do not. */
import * as z from "zod";
import { nonlinearSchema } from "../../../linalg/nonlinear/options.js";
import { badInput, type KeyPath } from "../../../runtime/errors.js";
import { keys } from "../../../runtime/schema.js";
import { couplingSchema } from "../../coupling/options.js";
import { POINT_FORCE, VIRTUAL_SOLID } from "../../elastic-solid.js";
import type { Faults } from "../../faults/faults.js";
import { MODULUS_KEYS } from "../../moduli.js";
import { definePhysics, type ModelOutline, type Physics, type Setting } from "../../physics.js";
import {
  initialSolidKeys,
  POROUS_SOLID_BOUNDARIES,
  POROUS_SOLID_FIELDS,
  POROUS_SOLID_MATERIALS,
} from "../../poroelasticity/keys.js";
import { skeletonOf } from "../../poroelasticity/skeleton.js";
import { deformationSchema } from "../../solid/deformation.js";
import { orderForPlasticity } from "../../solid/locking.js";
import { stabilizationSchema } from "../../virtual-solid.js";
import { buildReservoir } from "../build.js";
import { multiphaseProblem } from "../evolution.js";
import { phasesOf } from "../fluids.js";
import {
  type MultiphaseMethod,
  multiphaseMethod,
  type MultiphaseOptions,
  multiphaseOptions,
} from "../keys.js";
import { multiphase as rigid } from "../multiphase.js";
import { fieldsOf } from "../results.js";
import { coupledProblem } from "./problem.js";
import { stagedProblem } from "./stages.js";

const FLOW_TYPES = multiphaseMethod.type.unwrap().options;

const options = {
  ...multiphaseOptions,
  coupling: couplingSchema,
  deformation: deformationSchema,
  nonlinear: keys({
    ...multiphaseOptions.nonlinear.unwrap().shape,
    solid: nonlinearSchema.describe("The same for a solid that yields, slips or turns."),
  })
    .prefault({})
    .describe("Newton's method for the flow."),
};

const methodOptions = {
  ...multiphaseMethod,
  type: z
    .enum([...FLOW_TYPES, "fem", "vem"])
    .optional()
    .describe(
      "Two-point fluxes, or nonlinear ones for full tensors and skewed cells. With mechanics, the solid's elements.",
    ),
  flow: z.enum(FLOW_TYPES).optional().describe("With mechanics: the fluxes."),
  stabilization: stabilizationSchema,
};

type Method = z.output<z.ZodObject<typeof methodOptions>>;

const isFlowType = (type: unknown): type is MultiphaseMethod["type"] =>
  FLOW_TYPES.some((each) => each === type);

/** Of either variant. */
function flowMethodOf({ type, flow = FLOW_TYPES[0] }: Method): MultiphaseMethod {
  return { type: isFlowType(type) ? type : flow };
}

/** Where a model first has a key that only a solid has. */
function solidKeyOf(model: Record<string, unknown>): KeyPath | undefined {
  const [materials, boundaries] = [POROUS_SOLID_MATERIALS, POROUS_SOLID_BOUNDARIES].map((own) =>
    Object.keys(own).map((key) => key.split(".")[0]),
  );
  const places: [path: KeyPath, holder: unknown, keys: string[]][] = [
    [[], model, ["coupling", "deformation", "loads", "springs", "interfaces", "faults", "stages"]],
    [
      ["method"],
      model.method,
      ["flow", "stabilization", ...(isFlowType((model.method as Method).type) ? [] : ["type"])],
    ],
    [["nonlinear"], model.nonlinear, ["solid"]],
    [["initial"], model.initial, Object.keys(initialSolidKeys(() => z.unknown()))],
  ];
  for (const [list, own] of Object.entries({ materials, boundaries }))
    (model[list] as object[]).forEach((entry, index) => places.push([[list, index], entry, own]));
  for (const [path, holder, own] of places) {
    const key = own.find((name) => (holder as Record<string, unknown> | undefined)?.[name] !== undefined);
    if (key) return [...path, key];
  }
  return undefined;
}

function refuseUnsupported({ mesh, method }: Setting<unknown, Method & { constraints?: string }>): void {
  if (mesh.dim < 2)
    throw badInput("mechanics needs a 2D or a 3D mesh. For a column, take one cell across.", ["mesh"]);
  if (method.constraints !== "elimination")
    throw badInput("a porous solid takes elimination only. Leave this out.", ["method", "constraints"]);
}

/** Given connections know nothing of the mesh's faces, so those across a sealing fault are closed here. */
function unsealed(
  connections: MultiphaseOptions["connections"],
  faults?: Faults,
): MultiphaseOptions["connections"] {
  if (!connections || !faults) return connections;
  const { cells } = connections;
  const transmissibilities = connections.transmissibilities.map((value, pair) =>
    faults.seals(cells[2 * pair], cells[2 * pair + 1]) ? 0 : value,
  );
  return { cells, transmissibilities };
}

const inRigidRock: Physics = {
  ...rigid,
  discretiseCells: (mesh, method, model) =>
    rigid.discretiseCells!(mesh, { ...method, ...flowMethodOf(method as Method) }, model),
  define: (setting) => rigid.define({ ...setting, method: flowMethodOf(setting.method as Method) }),
};

const coupled = definePhysics({
  name: rigid.name,
  description: `${rigid.description} The rock deforms if it has moduli.`,
  options,
  methodOptions,
  virtual: VIRTUAL_SOLID,
  leastOrder: orderForPlasticity,
  materials: { ...rigid.materials, ...POROUS_SOLID_MATERIALS },
  boundaries: { ...rigid.boundaries, ...POROUS_SOLID_BOUNDARIES },
  wells: rigid.wells,
  spansRanks: true,
  takesTies: true,
  takesFaults: true,
  takesStages: true,
  pointLoad: POINT_FORCE,
  initial: (valueOf) => ({ ...rigid.initial!(valueOf), ...initialSolidKeys(valueOf) }),
  fields: ({ fluids }) => [
    POROUS_SOLID_FIELDS[0],
    ...fieldsOf(phasesOf(fluids)),
    ...POROUS_SOLID_FIELDS.slice(1),
  ],
  estimate(solid, mesh, method, model) {
    const flow = rigid.discretiseCells!(mesh, flowMethodOf(method), model).estimate;
    return {
      unknowns: solid.unknowns + flow.unknowns,
      matrixBytes: solid.matrixBytes + flow.matrixBytes,
      bytes: solid.bytes + flow.bytes,
    };
  },

  async define(setting) {
    refuseUnsupported(setting);
    const { options: given } = setting;
    const ofSolid = { ...given, plane: undefined, nonlinear: given.nonlinear.solid };
    const skeleton = skeletonOf({ ...setting, options: ofSolid });
    const flow = {
      ...setting,
      ...setting.faults?.flow,
      options: { ...given, connections: unsealed(given.connections, setting.faults) },
      method: flowMethodOf(setting.method),
    };
    if (setting.stages) return stagedProblem(flow, skeleton, given.coupling);
    const reservoir = await buildReservoir(flow);
    return coupledProblem({
      reservoir,
      rigid: multiphaseProblem(flow, reservoir),
      skeleton,
      coupling: given.coupling,
      flowType: flow.method.type,
    });
  },
});

function variantFor(model: ModelOutline & Record<string, unknown>): Physics {
  if (model.materials.some((entry) => Object.keys(MODULUS_KEYS).some((key) => key in entry))) {
    if (!isFlowType((model.method as Method).type)) return coupled;
    throw badInput(
      "with mechanics, this names the solid's elements: fem or vem. Give the fluxes as method.flow.",
      ["method", "type"],
    );
  }
  const path = solidKeyOf(model);
  if (path)
    throw badInput(
      "this is for rock that deforms. Give the materials young and poisson, or leave it out.",
      path,
    );
  return inRigidRock;
}

export const multiphase: Physics = { ...coupled, variantFor };
