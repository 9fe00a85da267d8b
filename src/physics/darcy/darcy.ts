/** div v + reaction·p = source, v = convection·p − (permeability/viscosity)(∇p − fluidDensity·gravity) */
import * as z from "zod";
import { type Mesh, meshOrder } from "../../mesh/mesh.js";
import { badInput } from "../../runtime/errors.js";
import { spaceWithoutNodes } from "../../spaces/cells/complex.js";
import { drawnMesh } from "../../spaces/curved/drawn.js";
import { notNegative, positive, positiveDefinite } from "../checks.js";
import { definePhysics, type Discretisation } from "../physics.js";
import { flowProblem } from "./evolution.js";
import { flowOf, gravitySchema } from "./flow.js";
import { type Geometry, geometryOf } from "./geometry.js";
import { mixed } from "./mixed.js";
import { type FlowMethod, type FlowScheme, schemeOptions } from "./scheme.js";
import { mpfa, tpfa } from "./volumes.js";

/** The first is the default. Adding one is a new file and an entry here. */
const SCHEMES: readonly FlowScheme[] = [mixed, tpfa, mpfa];

/** Keys of `method` that every scheme takes, and those that none does unless they have their default. */
const COMMON_KEYS = ["type", "ordering", "constraints", "penalty"];
const UNUSED_DEFAULT = "quadrature";

const BY_CORNERS = "darcy takes cells of higher order by their corners, so their sides are straight.";

function schemeOf(method: FlowMethod, { wells = {} }: { wells?: object }): FlowScheme {
  const hasWells = Object.keys(wells).length > 0;
  if (hasWells && method.type === mixed.type)
    throw badInput("wells need finite volumes. Use type: mpfa or tpfa.", ["method", "type"]);
  return SCHEMES.find(({ type }) => type === method.type) ?? (hasWells ? mpfa : SCHEMES[0]);
}

function discretiseCells(mesh: Mesh, method: FlowMethod, model: object): Discretisation & { type: string } {
  const { type, keys, plan } = schemeOf(method, model);
  if (mesh.spaceDim > 3) throw badInput("darcy is solved in up to three dimensions.", ["physics"]);
  for (const [key, value] of Object.entries(method)) {
    if (value !== undefined && value !== UNUSED_DEFAULT && ![...COMMON_KEYS, ...keys].includes(key))
      throw badInput(`does not apply to type: ${type}. Leave it out.`, ["method", key]);
  }
  const { order, estimate, facts } = plan(mesh, method);
  const { curvature, warnings }: Geometry = keys.includes("geometry") ? geometryOf(mesh, method, order) : {};
  return {
    type,
    elements: { order },
    estimate,
    facts: { ...facts, ...(curvature && { geometry: "curved" }) },
    warnings: [...(warnings ?? []), ...(meshOrder(mesh) > 1 && !curvature ? [BY_CORNERS] : [])],
    space(arena, opened) {
      const input = opened.curvature === curvature ? opened : { ...opened, curvature };
      return { ...spaceWithoutNodes(arena, input), mesh: curvature ? drawnMesh(input) : input };
    },
  };
}

export const darcy = definePhysics({
  name: "darcy",
  description: "Steady flow through porous and fractured rock, with the mass balanced in every cell.",
  options: {
    gravity: gravitySchema,
  },
  methodOptions: {
    type: z
      .enum(SCHEMES.map(({ type }) => type))
      .optional()
      .describe("The scheme; mixed virtual elements if left out, or mpfa with wells."),
    ...schemeOptions,
  },
  materials: {
    permeability: {
      description: "A scalar, a diagonal or a symmetric matrix.",
      shape: "tensor",
      units: ["m^2"],
      check: positiveDefinite,
    },
    viscosity: {
      description: "The fluid's dynamic viscosity.",
      shape: "scalar",
      units: ["Pa s"],
      default: 1,
      check: positive,
    },
    source: {
      description: "The volume of fluid supplied to a unit of volume in a unit of time.",
      shape: "scalar",
      units: ["1/s"],
      default: 0,
      isLoad: true,
    },
    fluidDensity: {
      description: "The fluid's density, for gravity.",
      shape: "scalar",
      units: ["kg/m^3"],
      check: notNegative,
    },
    reaction: {
      description: "The rate of loss for a unit of pressure, as by leakage.",
      shape: "scalar",
      units: ["1/(Pa s)"],
      default: 0,
    },
    convection: {
      description: "The velocity gains this times the pressure.",
      shape: "vector",
      units: ["m/(Pa s)"],
      default: 0,
    },
    aperture: {
      description: "The thickness of a mesh of surfaces in space; by default its aperture array, or else 1.",
      shape: "scalar",
      units: ["m"],
      check: positive,
    },
  },
  boundaries: {
    pressure: { description: "The fluid's pressure.", shape: "scalar", units: ["Pa"] },
    inflow: {
      description: "The volume of fluid into the domain through a unit of area in a unit of time.",
      shape: "scalar",
      units: ["m/s"],
      isLoad: true,
    },
  },
  fields: [
    { name: "pressure", shape: "scalar", units: ["Pa"], isUnknown: true, location: "cell" },
    { name: "velocity", shape: "vector", units: ["m/s"], isUnknown: true, location: "cell" },
  ],
  takesFractures: true,
  wells: {},
  discretiseCells,
  define(setting) {
    const scheme = schemeOf(setting.method, setting.options as object);
    const flow = { ...flowOf(setting, scheme.warpedFaces(setting.method)), wells: setting.wells };
    return flowProblem(flow, scheme.start(flow, setting.method));
  },
});
