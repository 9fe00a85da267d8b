// Two-point fluxes, with each phase's mobility taken from the cell upstream.

import { at, get, increase, set } from "../../runtime/array";
import { threadScratch } from "../../runtime/thread";
import { halfOf, NO_CELL, Volumes } from "../../spaces/volumes/volumes";
import { addToRow, Balances, setRow } from "./balance";
import { Cells, DENSITY, MOBILITY, MOST_PHASES, OIL, phaseOf, PRESSURE } from "./cells";
import { addTimes, chainBoth, dualAt, setConstant, valueOf } from "./dual";

/** Written by src/physics/multiphase/two-point.ts. */
@unmanaged
class Links {
  /** For each entry (i, j) of the Jacobian: the transmissibility between the two, and the entry (j, i). */
  transmissibilities: usize;
  mirrors: usize;
  /** Cell c has the open faces from `openStart[c]` up to `openStart[c + 1]`, whose rows follow from `firstOutside`. */
  openStart: usize;
  firstOutside: i32;
  openTransmissibilities: usize;
  /** For each open face and component, the rate of surface volume that leaves. */
  outflows: usize;
}

/** What drives a phase from one row to another that lies `descent` deeper. */
@inline
export function dropOf(own: usize, other: usize, phase: i32, descent: f64): f64 {
  const densities = valueOf(phaseOf(own, phase, DENSITY)) + valueOf(phaseOf(other, phase, DENSITY));
  const difference = valueOf(phaseOf(own, phase, PRESSURE)) - valueOf(phaseOf(other, phase, PRESSURE));
  return difference + 0.5 * descent * densities;
}

/** Each component's flow from a cell to another row for a unit of transmissibility, by the cell's own unknowns. */
@inline
function flowBetween(cells: Cells, phases: i32, cell: i32, row: i32, flows: usize): void {
  const own = cells.record(cell);
  const other = cells.record(row);
  const descent = cells.depth(row) - cells.depth(cell);
  let oilLeaves = false;
  for (let phase = 0; phase < phases; phase++) {
    const flow = dualAt(flows, phase);
    const drop = dropOf(own, other, phase, descent);
    const leaves = drop > 0 || (drop == 0 && cell < row);
    if (phase == OIL) oilLeaves = leaves;
    const mobility = valueOf(phaseOf(select(own, other, leaves), phase, MOBILITY));
    const weight = 0.5 * descent * mobility;
    chainBoth(flow, 0, mobility, phaseOf(own, phase, PRESSURE), weight, phaseOf(own, phase, DENSITY));
    chainBoth(flow, mobility * drop, 1, flow, select<f64>(drop, 0, leaves), phaseOf(own, phase, MOBILITY));
  }
  if (!cells.isLive) return;
  const carried = dualAt(flows, phases);
  const dissolved = valueOf(select(own, other, oilLeaves));
  chainBoth(
    carried,
    dissolved * valueOf(flows),
    dissolved,
    flows,
    select<f64>(valueOf(flows), 0, oilLeaves),
    own,
  );
  addTimes(dualAt(flows, cells.gas), 1, carried);
}


@inline
function addFluxesOf(
  cell: i32,
  phases: i32,
  balances: Balances,
  links: Links,
  length: f64,
  flows: usize,
): void {
  const jacobian = balances.jacobian;
  const totals = dualAt(flows, MOST_PHASES + 1);
  for (let component = 0; component < phases; component++) setConstant(dualAt(totals, component), 0);
  const firstOpen = get<i32>(links.openStart, cell);
  const last = jacobian.last(cell);
  // The open faces follow the row's entries.
  for (
    let entry = jacobian.first(cell);
    entry < last + get<i32>(links.openStart, cell + 1) - firstOpen;
    entry++
  ) {
    const isOpen = entry >= last;
    const face = firstOpen + entry - last;
    const row = isOpen ? links.firstOutside + face : jacobian.column(entry);
    if (row == cell) continue;
    const transmissibility = isOpen
      ? get<f64>(links.openTransmissibilities, face)
      : get<f64>(links.transmissibilities, entry);
    flowBetween(balances.cells, phases, cell, row, flows);
    for (let component = 0; component < phases; component++) {
      const flow = dualAt(flows, component);
      const factor = length * transmissibility * balances.scale(component);
      addTimes(dualAt(totals, component), factor, flow);
      if (isOpen) {
        set<f64>(links.outflows, face * phases + component, transmissibility * valueOf(flow));
      } else {
        const mirror = at<f64>(jacobian.values, get<i32>(links.mirrors, entry) * phases * phases);
        setRow(mirror, phases, component, -factor, flow);
      }
    }
  }
  for (let component = 0; component < phases; component++) {
    increase<f64>(balances.residual, cell * phases + component, valueOf(dualAt(totals, component)));
    addToRow(balances.diagonal(cell), phases, component, 1, dualAt(totals, component));
  }
}

/** Each cell adds to its own residual and writes its own column of the Jacobian, so no two write to one place. */
export function addTwoPointFluxes(begin: i32, end: i32, balances: Balances, links: Links, length: f64): void {
  const flows = threadScratch(balances.cells.scratch);
  const phases = balances.cells.phases;
  for (let cell = begin; cell < end; cell++) addFluxesOf(cell, phases, balances, links, length, flows);
}

/** For each face, the conductance from the centre of the cell at each of its sides. */
export function findHalfConductances(
  begin: i32,
  end: i32,
  volumes: Volumes,
  scratch: usize,
  out: usize,
): void {
  for (let face = begin; face < end; face++) {
    for (let side = 0; side < 2 && volumes.cellAt(face, side) != NO_CELL; side++)
      set<f64>(out, 2 * face + side, halfOf(volumes, face, side, threadScratch(scratch), 0).conductance);
  }
}
