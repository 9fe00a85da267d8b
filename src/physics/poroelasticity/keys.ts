/** The keys of a porous solid, and of one fluid in it. */
import * as z from "zod";
import { keys } from "../../runtime/schema.js";
import type { Check } from "../../spaces/source.js";
import { fromTo, notNegative, positiveDefinite } from "../checks.js";
import { darcy } from "../darcy/darcy.js";
import { SOLID_BOUNDARIES, SOLID_MATERIALS } from "../elastic-solid.js";
import type { FieldDeclaration, Physics, Property } from "../physics.js";
import { PLASTICITY_KEYS } from "../solid/rock.js";
import { PRESENT_FIELD } from "../solid/stages.js";
import { PLASTIC_FIELDS } from "../solid/survey.js";
import { VOLUME_RATIO_FIELD } from "../solid/volume-ratio.js";
import { LAW_KEYS } from "./permeability-law.js";

export const POROUS_SOLID_MATERIALS = {
  ...SOLID_MATERIALS,
  ...PLASTICITY_KEYS,
  biot: {
    description: "Biot's coefficient: the part of the pore pressure that acts on the solid.",
    shape: "scalar",
    units: ["1"],
    default: 1,
    check: fromTo(0, 1),
  },
  density: {
    description: "That of the rock with the fluid in it, for gravity.",
    shape: "scalar",
    units: ["kg/m^3"],
    default: 0,
    check: notNegative,
  },
} satisfies Record<string, Property>;

export const POROUS_SOLID_BOUNDARIES = {
  ...SOLID_BOUNDARIES,
  rigidPlate: {
    description:
      "The whole force on a plate that moves the group's nodes as one, along the axes that it names: { y: FORCE } is frictionless. In 2D, for a unit of thickness.",
    shape: "vector",
    units: ["N", "N/m"],
  },
} satisfies Record<string, Property>;

export const POROUS_SOLID_FIELDS: readonly FieldDeclaration[] = [
  { name: "displacement", shape: "vector", units: ["m"], isUnknown: true },
  { name: "stress", shape: "stress", units: ["Pa"] },
  { name: "effectiveStress", shape: "stress", units: ["Pa"] },
  { name: "vonMises", shape: "scalar", units: ["Pa"] },
  ...PLASTIC_FIELDS,
  VOLUME_RATIO_FIELD,
  PRESENT_FIELD,
];

/** A permeability that is zero in all directions, or positive in all. */
function sealedOrDefinite(components: number, dim: number): Check {
  const check = components === 1 ? notNegative() : positiveDefinite(components, dim);
  return (values, offset) =>
    values.subarray(offset, offset + components).every((value) => value === 0)
      ? undefined
      : check(values, offset);
}

const { permeability, viscosity, source, fluidDensity, reaction } = darcy.materials;

export const FLUID_MATERIALS = {
  permeability: {
    ...permeability,
    description: "A scalar, a diagonal or a symmetric matrix. Where it is zero, the rock never drains.",
    check: sealedOrDefinite,
  },
  viscosity,
  storage: {
    description: "The volume of fluid that a unit of pressure adds to a unit of volume that cannot deform.",
    shape: "scalar",
    units: ["1/Pa"],
    default: 0,
    check: notNegative,
  },
  source,
  fluidDensity,
  reaction,
  ...LAW_KEYS,
} satisfies Record<string, Property>;

export const INITIAL = {
  pressure: {
    description: "A value; steady, for the flow of the conditions at t = 0; or { hydrostatic, at }.",
    shape: "scalar",
    units: ["Pa"],
  },
  stress: {
    description: "The total stress: one number, [xx, yy, zz] or [xx, yy, zz, xy, yz, xz].",
    shape: "stress",
    units: ["Pa"],
  },
  effectiveStress: { description: "In place of stress.", shape: "stress", units: ["Pa"] },
  stressRatio: {
    description:
      "In place of a stress: the horizontal effective stress over the vertical one that the loads give, or a list of two. It starts in equilibrium.",
    shape: "scalar",
    units: ["1"],
    check: notNegative,
  },
  displacement: {
    description:
      "In place of a stress: how far the body already is from a state without stress and pressure.",
    shape: "vector",
    units: ["m"],
  },
} satisfies Record<string, Property>;

type ValueOf = Parameters<NonNullable<Physics["initial"]>>[0];

const scalar = z.union([z.number(), z.string()]);

/** The solid's keys under `initial`. */
export function initialSolidKeys(valueOf: ValueOf): z.ZodRawShape {
  return {
    stress: valueOf(INITIAL.stress),
    effectiveStress: valueOf(INITIAL.effectiveStress),
    stressRatio: valueOf(INITIAL.stressRatio, z.array(scalar).length(2)),
    displacement: valueOf(INITIAL.displacement),
    equilibrium: z
      .boolean()
      .optional()
      .describe(
        "Bring the stress into equilibrium with the loads at t = 0, and count displacements from there.",
      ),
  };
}

export function initialKeys(valueOf: ValueOf): z.ZodRawShape {
  const hydrostatic = keys({
    hydrostatic: scalar.describe("The pressure at one point of a fluid at rest."),
    at: z.array(scalar).min(1).max(3).optional().describe("That point; the origin if left out."),
  });
  return { pressure: valueOf(INITIAL.pressure, hydrostatic), ...initialSolidKeys(valueOf) };
}
