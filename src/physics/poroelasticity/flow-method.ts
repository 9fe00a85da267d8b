/** The scheme of the flow that a model asks for, or that suits its mesh. */
import * as z from "zod";
import { showsIndefinite } from "../../linalg/indefinite.js";
import { Vectors } from "../../linalg/vectors.js";
import { type CellKind, isStandard } from "../../mesh/kinds.js";
import { cellCount, countKinds, type Mesh, pointCount } from "../../mesh/mesh.js";
import { type Communicator, holdsOnAllRanks } from "../../runtime/communicator.js";
import { badInput, notOnRanks, PorolithError, Status } from "../../runtime/errors.js";
import { Monitor } from "../../runtime/monitor.js";
import { keys } from "../../runtime/schema.js";
import type { FaceSplit } from "../../spaces/cells/incidence.js";
import { termCount } from "../../spaces/cells/polynomials.js";
import type { SizeEstimate } from "../../spaces/estimate.js";
import { usesTime } from "../../spaces/source.js";
import { conductionOf } from "../../spaces/volumes/properties.js";
import { skewOf, SKEWS, skewsOfPart } from "../../spaces/volumes/two-point.js";
import { FaceKind, Volumes } from "../../spaces/volumes/volumes.js";
import { type Flow, flowOf } from "../darcy/flow.js";
import { orderOf } from "../darcy/mixed.js";
import { estimateMixed } from "../darcy/mixed-size.js";
import { schemeOptions } from "../darcy/scheme.js";
import { estimateVolumes } from "../darcy/volume-size.js";
import type { Conductor } from "./conductor.js";
import { MixedConductor } from "./mixed-conductor.js";
import { withGhosts } from "./ranks.js";
import type { FlowRegion } from "./region.js";
import { VolumeConductor } from "./volume-conductor.js";

const PATH = ["method", "flow"];
const typeSchema = z.enum(["tpfa", "mpfa", "mixed", "fem"]);
const { order, family, stabilization, warpedFaces } = schemeOptions;
const optionsSchema = keys({
  type: typeSchema.describe("The scheme. Only mixed takes the further keys."),
  order,
  family,
  stabilization,
  warpedFaces,
});

export const flowMethodSchema = z
  .union([typeSchema, optionsSchema])
  .optional()
  .describe(
    "The scheme of the flow, or its type with options. By default the cheapest that is consistent and stable on the mesh.",
  );

export type GivenFlow = z.output<typeof flowMethodSchema>;
export type FlowChoice = Partial<z.output<typeof optionsSchema>>;

export function flowChoice(given: GivenFlow): FlowChoice {
  const choice = typeof given === "object" ? given : { type: given };
  const misplaced = choice.type !== "mixed" && Object.keys(choice).find((key) => key !== "type");
  if (misplaced) throw badInput("applies to type: mixed only. Leave it out.", [...PATH, misplaced]);
  orderOf(choice, PATH);
  return choice;
}

/** Two-point fluxes with no more skew than this are as good as the solver's tolerance. */
const ORTHOGONAL = 1e-8;

/** Finite volumes take no condition on an inner face, and cannot be judged ahead under a tensor that may turn. */
function suitsVolumes({
  complex: { faceSlotStart, faceOfSlot },
  media: [{ permeability }],
  pressures,
  inflows,
}: Flow): boolean {
  const isInner = (slot: number): boolean =>
    faceSlotStart[faceOfSlot[slot] + 1] - faceSlotStart[faceOfSlot[slot]] > 1;
  const turns =
    permeability.options.layout!.components > 1 &&
    permeability.layers.some(({ source }) => source.type === "expressions" && usesTime(source));
  return !turns && ![...pressures, ...inflows].some(({ slots }) => slots.some(isInner));
}

/** Measures a flow's volumes at the start, with a pressure on all their boundary. */
async function surveyed<T>(
  { complex, media, pressureAt }: Flow,
  measure: (volumes: Volumes) => T,
): Promise<T> {
  const { faceSlotStart } = complex;
  const kinds = Uint8Array.from(pressureAt, (_, face) =>
    faceSlotStart[face + 1] - faceSlotStart[face] > 1 ? FaceKind.inner : FaceKind.pressure,
  );
  const conduction = await conductionOf(complex, media[0], 0);
  return complex.arena.scope((scratch) => measure(new Volumes(scratch, complex, { kinds, ...conduction })));
}

async function isOrthogonal(flow: Flow): Promise<boolean> {
  const { inner, boundary } = await surveyed(flow, skewOf);
  return Math.max(inner.largest, boundary.largest) <= ORTHOGONAL;
}

/** On simplices a multi-point flux has so many points that mixed elements cost less. */
function defaultType({ cells, dim }: Mesh): "mpfa" | "mixed" {
  const isSimplex = (kind: CellKind): boolean =>
    isStandard(kind) && kind.reference.corners.length === dim + 1;
  return [...countKinds(cells).keys()].every(isSimplex) ? "mixed" : "mpfa";
}

async function isStable(conductor: Conductor): Promise<boolean> {
  const { arena } = conductor.flow.complex;
  try {
    await conductor.moveTo({ time: 0, monitor: new Monitor() });
  } catch (error) {
    if (error instanceof PorolithError && error.status === Status.notSolved) return false;
    throw error;
  }
  return !arena.runtime.alone(() => showsIndefinite(arena, conductor.matrix()));
}

/** Of the fluxes between ranks, the part by which their sum may miss zero through round-off. */
const CONSERVED = 1e-9;

/** Whether the two ranks at each face find the same flux, as they do unless a stencil reaches past the ghosts. */
function conservesAcrossRanks({ whole, open }: FlowRegion, conductor?: VolumeConductor): boolean {
  const { arena, cellHalo } = whole.space;
  if (!cellHalo) return true;
  const pressures = arena.scope((scratch) => {
    const inCells = scratch.f64(cellHalo.count);
    new Vectors(scratch, cellHalo.count).randomise(inCells, 1 + cellHalo.communicator.rank);
    cellHalo.exchange(inCells.view);
    return Float64Array.from(open, (cell) => inCells.view[cell]);
  });
  const totals = new Float64Array(2);
  for (const outflow of conductor?.outflowsToGhosts(pressures) ?? []) {
    totals[0] += outflow;
    totals[1] += Math.abs(outflow);
  }
  cellHalo.communicator.sum(totals);
  return Math.abs(totals[0]) <= CONSERVED * totals[1];
}

/** Here and below, a rank without open cells has no flow, and still takes part in each choice. */
async function multiPoint(flow: Flow | undefined, region: FlowRegion): Promise<Conductor | undefined> {
  const conductor = flow && new VolumeConductor(flow, "mpfa");
  if (!region.whole.space.cellHalo) return conductor;
  const monitor = new Monitor();
  await conductor?.moveTo({ time: 0, monitor });
  region.warnings.push(...monitor.warnings);
  if (conservesAcrossRanks(region, conductor)) return conductor;
  throw badInput(
    "on this mesh, mpfa reaches further into other ranks than their ghosts do. Use mixed, or run the model in one process.",
    PATH,
  );
}

async function twoPoint(flow: Flow | undefined, communicator: Communicator): Promise<Conductor | undefined> {
  if (communicator.ranks === 1) return flow && new VolumeConductor(flow, "tpfa");
  const skews = flow ? await surveyed(flow, skewsOfPart) : new Float64Array(2 * SKEWS.size);
  communicator.sum(skews);
  return flow && new VolumeConductor({ ...flow, skews }, "tpfa");
}

/** Undefined where they would be inconsistent, unstable or costly. */
async function fittingVolumes(
  flow: Flow | undefined,
  region: FlowRegion,
): Promise<{ conductor?: Conductor } | undefined> {
  const { communicator } = region.whole.space.arena.runtime;
  const everywhere = (holds: boolean): boolean => holdsOnAllRanks(communicator, holds);
  if (!everywhere(!flow || suitsVolumes(flow))) return undefined;
  if (everywhere(!flow || (await isOrthogonal(flow))))
    return { conductor: await twoPoint(flow, communicator) };
  if (everywhere(!flow || defaultType(flow.complex.mesh) === "mixed")) return undefined;
  const conductor = flow && new VolumeConductor(flow, "mpfa");
  if (!everywhere(!conductor || (await isStable(conductor)))) return undefined;
  if (conservesAcrossRanks(region, conductor)) return { conductor };
  region.warnings.push(
    "on several ranks this mesh takes the mixed flow, where one process takes mpfa. Give method: { flow: mixed } for the same answer on both.",
  );
  return undefined;
}

/** Undefined if no cell is open. A warped face is a fan, as it is for the solid, so that both see the same volumes. */
export async function conductorOf(region: FlowRegion, choice: FlowChoice): Promise<Conductor | undefined> {
  const { open, inOpen } = region;
  const { space } = inOpen;
  const { communicator } = space.arena.runtime;
  if (communicator.ranks > 1 && orderOf(choice) > 0) throw notOnRanks("a mixed flow above order 0", PATH);
  const flowWith = (faces: FaceSplit, setting = inOpen): Flow | undefined =>
    open.length > 0 ? withGhosts(flowOf(setting, faces), region) : undefined;
  const { type, warpedFaces = "fan" } = choice;
  if (type === "tpfa") return twoPoint(flowWith("whole"), communicator);
  if (type === "mpfa") return multiPoint(flowWith("whole"), region);
  if (!type) {
    const arena = space.arena.child();
    const found = await fittingVolumes(flowWith("whole", { ...inOpen, space: { ...space, arena } }), region);
    if (found) return found.conductor;
    arena.release();
  }
  const flow = flowWith(warpedFaces);
  return flow && MixedConductor.of(flow, choice);
}

/** The flow's matrices beside that of a step: the conduction, and the step's with the fixed-stress term. */
const FURTHER_FLOW_MATRICES = 2;
/** Vectors over all unknowns: the Krylov basis, the earlier steps and the states. */
const COUPLED_VECTORS = 70;
/** The coupling, its transpose, and the part of each that the solver keeps. */
const COUPLING_COPIES = 3;
/** The mixture element's matrix is put together from copies, and its preconditioner is as large again. */
const MIXTURE_COPIES = 2;
/** A cell's neighbours through its vertices, for each cell that meets at a vertex. */
const NEIGHBOURS = 3.3;

/** Of the coupled problem, as if every cell of `flowMesh` were open. */
export function estimateCoupled(
  solid: SizeEstimate,
  mesh: Mesh,
  flowMesh: Mesh,
  choice: FlowChoice,
): SizeEstimate {
  const { type = defaultType(flowMesh) } = choice;
  if (type === "fem") return { ...solid, bytes: MIXTURE_COPIES * solid.bytes };
  const terms = type === "mixed" ? termCount(mesh.dim, orderOf(choice)) : 1;
  const flow = type === "mixed" ? estimateMixed(flowMesh, orderOf(choice)) : estimateVolumes(flowMesh, type);
  const pores = terms * cellCount(flowMesh);
  const atVertex = mesh.cells.nodes.length / pointCount(mesh);
  const nodesPerCell = ((solid.unknowns / mesh.dim) * atVertex) / cellCount(mesh);
  const coupling = COUPLING_COPIES * pores * nodesPerCell * (8 * mesh.dim + 4);
  const inOneCell = flowMesh === mesh ? 0 : (terms * pores) / cellCount(mesh);
  const storage = 12 * cellCount(flowMesh) * (NEIGHBOURS * atVertex + inOneCell);
  const unknowns = solid.unknowns + flow.unknowns + (type === "mixed" ? pores : 0);
  const matrices =
    coupling + (1 + FURTHER_FLOW_MATRICES) * storage + FURTHER_FLOW_MATRICES * flow.matrixBytes;
  return {
    unknowns,
    matrixBytes: solid.matrixBytes + flow.matrixBytes + matrices,
    bytes: solid.bytes + flow.bytes + matrices + 8 * COUPLED_VECTORS * unknowns,
  };
}
