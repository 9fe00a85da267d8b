/** The keys and the terms of a linear elastic solid, for every physics that has one. */
import { boundaryFaces } from "../mesh/topology.js";
import type { Arena, F64 } from "../runtime/arena.js";
import { badInput } from "../runtime/errors.js";
import type { Coefficient } from "../spaces/coefficient.js";
import { divergenceTerm, loadTerm } from "../spaces/load.js";
import { recoverAtNodes } from "../spaces/recovery.js";
import { facesOfGroup } from "../spaces/regions.js";
import { STRESS_COMPONENTS } from "../spaces/source.js";
import type { Space } from "../spaces/space.js";
import { faultRestraints } from "./faults/restraints.js";
import { finiteSolid, type Solid } from "./finite-solid.js";
import { type Moduli, MODULUS_KEYS, moduliOf } from "./moduli.js";
import type { LinearProblem, Physics, Property, Setting, VirtualSupport } from "./physics.js";
import { rigidModes } from "./rigid-modes.js";
import { requireSupport } from "./support.js";
import { tractionLoads } from "./tractions.js";
import { type Stabilization, stabilizationFor, stabilizationSchema, virtualSolid } from "./virtual-solid.js";

export const SOLID_MATERIALS = {
  ...MODULUS_KEYS,
  bodyForce: {
    description: "The force on a unit of volume.",
    isLoad: true,
    shape: "vector",
    units: ["N/m^3"],
    default: 0,
  },
  potential: {
    description: "Adds the body force −∇potential, as gravity or a pore pressure does.",
    shape: "scalar",
    units: ["Pa"],
    default: 0,
  },
} satisfies Record<string, Property>;

export const SOLID_BOUNDARIES = {
  displacement: {
    description: "All components as a list, or some as { x, y, z }.",
    shape: "vector",
    units: ["m"],
  },
  traction: { description: "The force on a unit of area.", isLoad: true, shape: "vector", units: ["Pa"] },
  normalTraction: {
    description: "The traction along the outward normal; a pressure is negative.",
    isLoad: true,
    shape: "scalar",
    units: ["Pa"],
  },
} satisfies Record<string, Property>;

export const POINT_FORCE: Physics["pointLoad"] = {
  key: "force",
  description: "A force at the point; in 2D, for a unit of thickness.",
  shape: "vector",
  units: ["N", "N/m"],
};

export const VIRTUAL_SOLID: VirtualSupport = {
  highestOrder: () => 1,
  projector: "vertexMean",
  facts: (dim, method) => ({
    stabilization: stabilizationFor(dim, stabilizationSchema.parse(method.stabilization)),
  }),
};

/** −∫ ∇potential·v by parts, so that no gradient is needed and a jump acts as a pressure. */
function potentialLoads(space: Space, potential: Coefficient): LinearProblem["loads"] {
  if (potential.isZero) return [];
  const boundary = facesOfGroup(space, boundaryFaces(space.input));
  const inwards = boundary.map((block) => ({ ...block, normalSign: -block.normalSign }));
  return [
    { term: divergenceTerm(space.blocks, potential) },
    { term: loadTerm(inwards, potential, { size: space.mesh.dim, alongNormal: true }) },
  ];
}

export function vonMises(arena: Arena, stress: F64): F64 {
  const result = arena.f64(stress.length / STRESS_COMPONENTS);
  const [values, s] = [result.view, stress.view];
  for (let node = 0, xx = 0; node < values.length; node++, xx += STRESS_COMPONENTS) {
    let sum = 0;
    for (let axis = 0; axis < 3; axis++) {
      const difference = s[xx + axis] - s[xx + ((axis + 1) % 3)];
      const shear = s[xx + 3 + axis];
      sum += (difference * difference) / 2 + 3 * shear * shear;
    }
    values[node] = Math.sqrt(sum);
  }
  return result;
}

export interface ElasticProblem extends LinearProblem {
  readonly moduli: Moduli;
  readonly solid: Solid;
}

export function elasticProblem(
  setting: Setting<{ plane?: string; deformation?: string }, { stabilization?: Stabilization }>,
): ElasticProblem {
  const { space, options, method, material, prescriptions, faceConditions, pointLoads, ties } = setting;
  const size = space.mesh.dim;
  const moduli = moduliOf(space, setting, options.plane);
  if (method.stabilization && !space.virtual)
    throw badInput("applies to type: vem only.", ["method", "stabilization"]);
  if ((setting.stages || (options.deformation ?? "small") !== "small") && !material("potential").isZero) {
    const key = setting.stages ? "stages" : "deformation";
    throw badInput(`potential does not go with ${key}. Give its force as bodyForce.`, ["materials"]);
  }
  const solid = space.virtual
    ? virtualSolid(space, moduli, method.stabilization)
    : finiteSolid(space, moduli);
  const tractions = tractionLoads(faceConditions, size);

  return {
    moduli,
    solid,
    size,
    symmetric: true,
    definite: true,
    stiffness: [solid.stiffness, ...ties.map(({ term }) => term)],
    ties,
    mass: [],
    loads: [
      { term: loadTerm(space.blocks, material("bodyForce"), { size }) },
      ...potentialLoads(space, material("potential")),
      ...pointLoads({ size }),
      ...tractions,
    ],
    exchanges: [],
    prescriptions: prescriptions("displacement"),
    modes: rigidModes(size),
    checkPosed: async (fixed, { time }) =>
      void requireSupport(space, fixed, [
        ...ties.flatMap((tie) => tie.restraints(time)),
        ...faultRestraints(space, setting.faults),
      ]),
    async fields(arena, displacement, moment) {
      const { values, integrals } = await recoverAtNodes(arena, space, solid.stress(displacement), moment);
      return { values: { displacement, stress: values, vonMises: vonMises(arena, values) }, integrals };
    },
    describeGroup: (reaction, load) => ({ reaction, load }),
  };
}
