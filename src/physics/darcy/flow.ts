/** A Darcy problem on a complex of cells, whatever the scheme that solves it. */
import * as z from "zod";
import { curvatureOf } from "../../mesh/curved/curvature.js";
import type { CellComplex } from "../../spaces/cells/complex.js";
import { cellComplex, numbersFrom } from "../../spaces/cells/complex.js";
import type { FaceSplit } from "../../spaces/cells/incidence.js";
import type { Medium } from "../../spaces/cells/medium.js";
import { overComplex } from "../../spaces/cells/points.js";
import type { Coefficient } from "../../spaces/coefficient.js";
import { withCurvature } from "../../spaces/curved/rules.js";
import { badInput } from "../../runtime/errors.js";
import type { Property, Setting } from "../physics.js";
import type { Well } from "../wells/well.js";
import { type Conditions, conditionsOf } from "./conditions.js";
import { fractureSet, type FractureSet } from "./fractures.js";

export const GRAVITY: Property = {
  description: "The acceleration of gravity, such as [0, 0, -9.81]. It acts on the materials' fluidDensity.",
  shape: "vector",
  units: ["m/s^2"],
};

export const gravitySchema = z
  .array(z.union([z.number(), z.string()]))
  .min(1)
  .max(3)
  .optional()
  .describe(GRAVITY.description);

export interface Flow extends Conditions {
  readonly complex: CellComplex;
  /** That of the mesh's cells, and then that of the fractures on its faces if there are any. */
  readonly media: readonly Medium[];
  /** The last of the media, if it is made of fractures. */
  readonly fractures?: FractureSet;
  readonly wells?: readonly Well[];
  /** On several ranks: flags for the cells and the faces that others count in totals. */
  readonly ghosts?: { readonly cells: Uint8Array; readonly faces: Uint8Array };
  /** On several ranks: what `collocate` decides by, for the whole mesh. */
  readonly skews?: Float64Array;
}

function gravityOf(setting: Setting<{ gravity?: unknown }>): {
  density?: Coefficient;
  gravity?: Coefficient;
} {
  const gravity = setting.option("gravity", GRAVITY);
  if (!gravity) return {};
  if (!setting.latestEntry("fluidDensity"))
    throw badInput("acts on the fluid's weight. Give fluidDensity in materials.", ["gravity"]);
  const density = setting.material("fluidDensity");
  return gravity.isZero || density.isZero ? {} : { density, gravity };
}

/** The thickness of a mesh of surfaces or lines in space. */
function apertureOf({ mesh, latestEntry, materialOr }: Setting<unknown>): Coefficient | undefined {
  const entry = latestEntry("aperture")?.find((index) => index >= 0);
  if (mesh.dim < mesh.spaceDim)
    return materialOr("aperture", mesh.cellData.has("aperture") ? { field: "aperture" } : 1);
  if (entry === undefined) return undefined;
  throw badInput("applies to a mesh of surfaces or lines in space. Within rock, list them under fractures.", [
    "materials",
    entry,
    "aperture",
  ]);
}

export function flowOf(setting: Setting<{ gravity?: unknown }>, warpedFaces: FaceSplit): Flow {
  const { mesh, space, material } = setting;
  const embedded = setting.fractures?.faces;
  const curvature = curvatureOf(mesh);
  if (curvature && embedded)
    throw badInput("fractures cut straight cells only. Leave this out.", ["method", "warpedFaces"]);
  const straight = cellComplex(space.arena, mesh, {
    embedded,
    warpedFaces: curvature?.map ? "whole" : warpedFaces,
  });
  const complex = curvature ? withCurvature(straight, curvature) : straight;
  const spread = (coefficient?: Coefficient): Coefficient | undefined =>
    coefficient && !coefficient.isZero ? overComplex(complex, coefficient) : undefined;
  const { density, gravity } = gravityOf(setting);
  const fluid = { viscosity: spread(material("viscosity"))!, density: spread(density), gravity };
  const terms = {
    source: spread(material("source")),
    reaction: spread(material("reaction")),
    convection: spread(material("convection")),
  };
  const own = { dim: mesh.dim, cells: numbersFrom(0, complex.meshCells), ...fluid, ...terms };
  const fractures = setting.fractures && fractureSet(complex, setting.fractures);

  const media: Medium[] = [];
  if (fractures && !embedded) {
    media.push({ ...own, ...fractures.coefficients });
  } else {
    media.push({
      ...own,
      permeability: spread(material("permeability"))!,
      aperture: spread(apertureOf(setting)),
    });
    const cells = numbersFrom(complex.meshCells, complex.cellCount);
    if (fractures) media.push({ dim: mesh.dim - 1, cells, ...fluid, ...fractures.coefficients });
  }
  return { complex, media, fractures, ...conditionsOf(complex, setting) };
}
