/**
 * For each component, ∂(porosity·amount)/∂t + div(flow) = source, where each phase carries its own component by
 * Darcy's law with its relative permeability, and the oil also carries the gas that it has dissolved.
 */
import { cellCount, type Mesh } from "../../mesh/mesh.js";
import { numberEntities } from "../../mesh/topology.js";
import { badInput } from "../../runtime/errors.js";
import { FRAME, spaceWithoutNodes } from "../../spaces/cells/complex.js";
import { withSolver } from "../../spaces/estimate.js";
import { definePhysics, type Discretisation } from "../physics.js";
import { buildReservoir } from "./build.js";
import { multiphaseProblem } from "./evolution.js";
import { phasesOf } from "./fluids.js";
import {
  multiphaseBoundaries,
  multiphaseInitial,
  multiphaseMaterials,
  type MultiphaseMethod,
  multiphaseMethod,
  type MultiphaseOptions,
  multiphaseOptions,
  wellControls,
} from "./keys.js";
import { fieldsOf } from "./results.js";

/** In the complex, the records and the incomplete factors. */
const BYTES = { perSlot: 32, perFace: 8 * FRAME.size + 96, perCell: 8 * FRAME.size + 256, perUnknown: 220 };
/** A nonlinear flux reaches this many times as many cells. */
const WIDER_STENCIL = 4;

interface OtherKeys {
  readonly time?: { readonly theta: number };
  readonly output: { readonly condition: boolean };
}

function refuseUnsupported(mesh: Mesh, method: object, { time, output }: OtherKeys): void {
  if (mesh.dim < mesh.spaceDim || mesh.dim > 3)
    throw badInput("multiphase flow needs a mesh that fills a line, the plane or space.", ["mesh"]);
  if (!time) throw badInput("multiphase flow has no steady form. Add time: { end, step }.", ["physics"]);
  if (time.theta !== 1)
    throw badInput("multiphase flow takes backward Euler steps only. Leave this out.", ["time", "theta"]);
  if (output.condition)
    throw badInput("is not estimated for multiphase flow, whose unknowns have different units.", [
      "output",
      "condition",
    ]);
  const unused = ["order", "serendipity", "projector", "warpedFaces"].find(
    (key) => (method as Record<string, unknown>)[key] !== undefined,
  );
  if (unused) throw badInput("does not apply to finite volumes. Leave it out.", ["method", unused]);
}

function discretiseCells(
  mesh: Mesh,
  method: MultiphaseMethod,
  model: object,
): Discretisation & { type: string } {
  refuseUnsupported(mesh, method, model as OtherKeys);
  const size = phasesOf((model as MultiphaseOptions).fluids).names.length;
  const { count: faces, ids } = numberEntities(mesh, "faces");
  const cells = cellCount(mesh);
  const blocks = (cells + ids.length) * (method.type === "ntpfa" ? WIDER_STENCIL : 1);
  const others =
    BYTES.perSlot * ids.length + BYTES.perFace * faces + (BYTES.perCell + size * BYTES.perUnknown) * cells;
  return {
    type: method.type,
    elements: { order: 0 },
    estimate: withSolver(size * cells, blocks * (8 * size * size + 16), others),
    space: spaceWithoutNodes,
  };
}

export const multiphase = definePhysics({
  name: "multiphase",
  description: "Water, oil and gas in porous rock: two phases, or three with gas that dissolves in the oil.",
  options: multiphaseOptions,
  methodOptions: multiphaseMethod,
  materials: multiphaseMaterials,
  boundaries: multiphaseBoundaries,
  wells: { controls: wellControls },
  initial: (valueOf) =>
    Object.fromEntries(Object.entries(multiphaseInitial).map(([key, property]) => [key, valueOf(property)])),
  fields: ({ fluids }) => fieldsOf(phasesOf(fluids)),
  spansRanks: true,
  discretiseCells,
  define: async (setting) => multiphaseProblem(setting, await buildReservoir(setting)),
});
