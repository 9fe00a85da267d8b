/** Which of a fluid's cells, faces and unknowns a rank answers for. */
import type { Halo } from "../../linalg/ranks/halo.js";
import { slotsOfFace } from "../../spaces/cells/complex.js";
import { haloOfItems } from "../../spaces/halos.js";
import type { Flow } from "../darcy/flow.js";
import type { Conductor } from "./conductor.js";
import type { FlowRegion } from "./region.js";

/** A face goes with its unknowns: to the lowest rank that owns a cell at it. */
export function withGhosts(flow: Flow, { whole, open }: FlowRegion): Flow {
  const { cellHalo } = whole.space;
  if (!cellHalo) return flow;
  const { complex } = flow;
  const ownerAt = (slot: number): number => cellHalo.owners[open[complex.cellOfSlot[slot]]];
  const faces = new Uint8Array(complex.faceCount).map((_, face) =>
    Number(Math.min(...slotsOfFace(complex, face).map(ownerAt)) !== cellHalo.communicator.rank),
  );
  return { ...flow, ghosts: { cells: Uint8Array.from(open, (cell) => cellHalo.isGhost[cell]), faces } };
}

/** Over the unknowns of a `Reservoir`. Undefined in one process. */
export function haloOfFluid({ whole, tight, open }: FlowRegion, conductor?: Conductor): Halo | undefined {
  const { cellHalo } = whole.space;
  if (!cellHalo) return undefined;
  const [inTight, inOpen] = [tight, open].map((cells) => {
    const places = new Int32Array(cellHalo.count).fill(-1);
    cells.forEach((cell, place) => (places[cell] = place));
    return places;
  });
  return haloOfItems(cellHalo, tight.length + (conductor?.unknowns ?? 0), (cell) => {
    if (inOpen[cell] >= 0) return conductor!.unknownsOf(inOpen[cell]).map((own) => tight.length + own);
    return Int32Array.from(inTight[cell] >= 0 ? [inTight[cell]] : []);
  });
}

/** Of values whose flag, if there are any, is not set. */
export function sumOfOwn(values: Float64Array, isGhost: Uint8Array | undefined): number {
  return values.reduce((sum, value, item) => (isGhost?.[item] ? sum : sum + value), 0);
}
