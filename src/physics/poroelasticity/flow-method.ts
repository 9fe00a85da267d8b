/** The scheme of the flow that a model asks for, or that suits its mesh. */
import * as z from "zod";
import { cellCount, type Mesh, pointCount } from "../../mesh/mesh.js";
import { badInput } from "../../runtime/errors.js";
import { keys } from "../../runtime/schema.js";
import { termCount } from "../../spaces/cells/polynomials.js";
import type { SizeEstimate } from "../../spaces/estimate.js";
import { conductionOf } from "../../spaces/volumes/properties.js";
import { skewOf } from "../../spaces/volumes/two-point.js";
import { FaceKind, Volumes } from "../../spaces/volumes/volumes.js";
import { type Flow, flowOf } from "../darcy/flow.js";
import { mixed, orderOf } from "../darcy/mixed.js";
import { estimateMixed } from "../darcy/mixed-size.js";
import { schemeOptions } from "../darcy/scheme.js";
import { estimateVolumes } from "../darcy/volume-size.js";
import type { Conductor } from "./conductor.js";
import { MixedConductor } from "./mixed-conductor.js";
import type { FlowRegion } from "./region.js";
import { VolumeConductor } from "./volume-conductor.js";

const PATH = ["method", "flow"];
const typeSchema = z.enum(["tpfa", "mpfa", "mixed"]);
const { order, family, stabilization, warpedFaces } = schemeOptions;
const optionsSchema = keys({ type: typeSchema, order, family, stabilization, warpedFaces });

export const flowMethodSchema = z
  .union([typeSchema, optionsSchema])
  .optional()
  .describe(
    "The scheme of the flow, or its type with options. By default tpfa where that is exact for a linear pressure, and mixed elsewhere.",
  );

type Given = z.output<typeof flowMethodSchema>;
type FlowChoice = Partial<z.output<typeof optionsSchema>>;

export function flowChoice(given: Given): FlowChoice {
  const choice = typeof given === "object" ? given : { type: given };
  const misplaced = choice.type !== "mixed" && Object.keys(choice).find((key) => key !== "type");
  if (misplaced) throw badInput("applies to type: mixed only. Leave it out.", [...PATH, misplaced]);
  orderOf(choice, PATH);
  return choice;
}

/** Two-point fluxes with no more skew than this are as good as the solver's tolerance. */
const ORTHOGONAL = 1e-8;

async function suitsTwoPoints({ complex, media, pressures, inflows, pressureAt }: Flow): Promise<boolean> {
  const { faceSlotStart, faceOfSlot } = complex;
  const isInner = (face: number): boolean => faceSlotStart[face + 1] - faceSlotStart[face] > 1;
  if ([...pressures, ...inflows].some(({ slots }) => slots.some((slot) => isInner(faceOfSlot[slot]))))
    return false;
  const { permeability } = media[0];
  // A tensor may turn.
  if (permeability.usesTime && permeability.options.layout!.components > 1) return false;
  const kinds = Uint8Array.from(pressureAt, (_, face) =>
    isInner(face) ? FaceKind.inner : FaceKind.pressure,
  );
  const conduction = await conductionOf(complex, media[0], 0);
  const { inner, boundary } = complex.arena.scope((scratch) =>
    skewOf(new Volumes(scratch, complex, { kinds, ...conduction })),
  );
  return Math.max(inner.largest, boundary.largest) <= ORTHOGONAL;
}

/** Undefined if no cell is open. */
export async function conductorOf(
  { open, inOpen }: FlowRegion,
  choice: FlowChoice,
): Promise<Conductor | undefined> {
  if (open.length === 0) return undefined;
  const { type } = choice;
  if (type === "tpfa" || type === "mpfa") return new VolumeConductor(flowOf(inOpen, "whole"), type);
  const flow = flowOf(inOpen, mixed.warpedFaces(choice));
  return !type && (await suitsTwoPoints(flow))
    ? new VolumeConductor(flow, "tpfa")
    : MixedConductor.of(flow, choice);
}

/** The flow's matrices beside that of a step: the conduction, and the step's with the fixed-stress term. */
const FURTHER_FLOW_MATRICES = 2;
/** Vectors over all unknowns: the Krylov basis, the earlier steps and the states. */
const COUPLED_VECTORS = 40;
/** The coupling, its transpose, and the part of each that the solver keeps. */
const COUPLING_COPIES = 3;
/** A cell's neighbours through its vertices, for each cell that meets at a vertex. */
const NEIGHBOURS = 3.3;

/** Of the coupled problem, as if every cell of `flowMesh` were open. Without a type, as if the default were mixed. */
export function estimateCoupled(
  solid: SizeEstimate,
  mesh: Mesh,
  flowMesh: Mesh,
  choice: FlowChoice,
): SizeEstimate {
  const { type = "mixed" } = choice;
  const terms = type === "mixed" ? termCount(mesh.dim, orderOf(choice)) : 1;
  const flow = type === "mixed" ? estimateMixed(flowMesh, orderOf(choice)) : estimateVolumes(flowMesh, type);
  const pores = terms * cellCount(flowMesh);
  const atVertex = mesh.cells.nodes.length / pointCount(mesh);
  const nodesPerCell = ((solid.unknowns / mesh.dim) * atVertex) / cellCount(mesh);
  const coupling = COUPLING_COPIES * pores * nodesPerCell * (8 * mesh.dim + 4);
  const storage = 12 * cellCount(flowMesh) * NEIGHBOURS * atVertex;
  const unknowns = solid.unknowns + flow.unknowns + (type === "mixed" ? pores : 0);
  const matrices =
    coupling + (1 + FURTHER_FLOW_MATRICES) * storage + FURTHER_FLOW_MATRICES * flow.matrixBytes;
  return {
    unknowns,
    matrixBytes: solid.matrixBytes + flow.matrixBytes + matrices,
    bytes: solid.bytes + flow.bytes + matrices + 8 * COUPLED_VECTORS * unknowns,
  };
}
