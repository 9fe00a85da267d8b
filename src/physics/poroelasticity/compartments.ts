/** Refuses a fluid whose pressure nothing sets. */
import { holdsOnAllRanks } from "../../runtime/communicator.js";
import { DisjointSets } from "../../runtime/disjoint-sets.js";
import { notSolved } from "../../runtime/errors.js";
import { formatPoint } from "../../runtime/wording.js";
import { cellPosition } from "../../mesh/geometry.js";
import { atCentroids } from "../../spaces/cells/points.js";
import { joinOverRanks } from "../../linalg/ranks/parts.js";
import type { Reservoir } from "./reservoir.js";
import type { Skeleton } from "./skeleton.js";
import type { ReservoirWells } from "./wells.js";

/** A pressure whose forces on the free nodes cancel to this part of their size moves nothing. */
const CANCELLED = 1e-9;

/** Sets of cells between which fluid can pass. */
interface Compartments {
  /** For each pore that is a cell's mean, its set, or −1 if that has a pressure condition or a reaction. */
  readonly of: Int32Array;
  readonly count: number;
}

async function closedCompartments(reservoir: Reservoir, wells?: ReservoirWells): Promise<Compartments> {
  const { conductor, offset, terms, poreCount, unknownOfCell, cellOfPore } = reservoir;
  const { halo } = wells ?? reservoir;
  const outside = halo?.count ?? poreCount;
  const sets = new DisjointSets(outside + 1);
  for (let onFace = poreCount; halo && onFace < reservoir.unknowns; onFace++) sets.join(onFace, outside);
  cellOfPore.forEach((cell, pore) => unknownOfCell[cell] !== pore && sets.join(pore, outside));
  if (conductor) {
    const { complex, pressureAt, media } = conductor.flow;
    const { faceOfSlot, cellOfSlot, faceSlots, faceSlotStart } = complex;
    const poreOf = (cell: number): number => offset + terms * cell;
    faceOfSlot.forEach((face, slot) => {
      const other = pressureAt[face] >= 0 ? outside : poreOf(cellOfSlot[faceSlots[faceSlotStart[face]]]);
      sets.join(poreOf(cellOfSlot[slot]), other);
    });
    const [{ cells, reaction }] = media;
    const rates = reaction ? await atCentroids(complex, "cells", cells, reaction, 0) : [];
    rates.forEach((rate, cell) => rate !== 0 && sets.join(poreOf(cell), outside));
  }
  for (const { unknowns, hasPressure } of wells?.wells.layout ?? [])
    for (const pore of unknowns) sets.join(pore, hasPressure ? outside : unknowns[0]);
  const own = sets.labels();
  const { count, of } = joinOverRanks(halo, { ...own, of: own.of.subarray(0, outside) });
  const drained = own.of.indexOf(own.of[outside]);
  const { communicator } = reservoir.pores.space.arena.runtime;
  const open = new Set(
    communicator.gather(drained < outside ? [of[drained]] : []).flatMap((found) => [...found]),
  );
  return { count, of: of.subarray(0, poreCount).map((set) => (open.has(set) ? -1 : set)) };
}

/** Flags the sets whose uniform pressure pushes on some node that can move. */
function pushing(
  { constraints, space }: Skeleton,
  { pores: { coupling } }: Reservoir,
  { of, count }: Compartments,
): Float64Array {
  const [start, index, values] = [coupling.start.view, coupling.index.view, coupling.values.view];
  const dim = coupling.height;
  const [pushes, forces] = [new Float64Array(count), new Float64Array(count)];
  for (let node = 0; node < coupling.rows; node++) {
    if (space.halo?.isGhost[node]) continue;
    let size = 0;
    for (let k = start[node] * dim; k < start[node + 1] * dim; k++) size += Math.abs(values[k]);
    for (let axis = 0; axis < dim; axis++) {
      if (constraints.fixed[node * dim + axis]) continue;
      for (let entry = start[node]; entry < start[node + 1]; entry++)
        if (of[index[entry]] >= 0) forces[of[index[entry]]] += values[entry * dim + axis];
      for (let entry = start[node]; entry < start[node + 1]; entry++) {
        const set = of[index[entry]];
        if (set < 0) continue;
        if (Math.abs(forces[set]) > CANCELLED * size) pushes[set] = 1;
        forces[set] = 0;
      }
    }
  }
  space.arena.runtime.communicator.sum(pushes);
  return pushes;
}

function nameOf({ region, cellOfPore }: Reservoir, { of }: Compartments, pore: number): string {
  const isAll = of.every((set, other) => set === of[pore] || cellOfPore[other] === cellOfPore[other - 1]);
  return isAll
    ? "the fluid"
    : `the fluid at ${formatPoint(cellPosition(region.whole.mesh, cellOfPore[pore]))}`;
}

/** Throws with status 3 if some fluid that flows is cut off from every pressure condition. */
export async function requireDrained(
  reservoir: Reservoir,
  wayOut: string,
  wells?: ReservoirWells,
): Promise<void> {
  const closed = await closedCompartments(reservoir, wells);
  const pore = closed.of.findIndex((set, own) => set >= 0 && own >= reservoir.offset);
  if (pore < 0) return;
  throw notSolved(
    `${nameOf(reservoir, closed, pore)} is cut off from every pressure condition, so a steady flow leaves its pressure open. Give a pressure on a boundary, or ${wayOut}.`,
    ["boundaries"],
  );
}

/** Throws with status 3 if some fluid can neither leave, nor be compressed, nor move the rock. */
export async function requireRoom(
  skeleton: Skeleton,
  reservoir: Reservoir,
  wells: ReservoirWells,
): Promise<void> {
  const { storage, cellOfPore } = reservoir;
  const { communicator } = skeleton.space.arena.runtime;
  if (
    holdsOnAllRanks(
      communicator,
      cellOfPore.every((cell) => storage[cell] > 0),
    )
  )
    return;
  const { of, count } = await closedCompartments(reservoir, wells);
  const stores = new Float64Array(count);
  of.forEach((set, pore) => set >= 0 && storage[cellOfPore[pore]] > 0 && (stores[set] = 1));
  communicator.sum(stores);
  const stiff = of.map((set) => (set >= 0 && !stores[set] ? set : -1));
  if (
    holdsOnAllRanks(
      communicator,
      stiff.every((set) => set < 0),
    )
  )
    return;
  // Sets that push on each other alone can still rise together.
  for (const closed of [
    { count, of: stiff },
    { count: 1, of: stiff.map((set) => Math.min(set, 0)) },
  ]) {
    const pushes = pushing(skeleton, reservoir, closed);
    const pore = closed.of.findIndex((set) => set >= 0 && !pushes[set]);
    if (pore < 0) continue;
    throw notSolved(
      `${nameOf(reservoir, closed, pore)} is sealed in, has no storage, and cannot move the rock, so nothing sets its pressure. Give it a storage, give a pressure on a boundary, or let a boundary move.`,
      ["boundaries"],
    );
  }
}
