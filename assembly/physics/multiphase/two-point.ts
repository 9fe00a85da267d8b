// Two-point fluxes, with each phase's mobility taken from the cell upstream.

import { at, get, increase, set } from "../../runtime/array";
import { mulAdd, pair, setPair, twice } from "../../runtime/simd";
import { threadScratch } from "../../runtime/thread";
import { halfOf, NO_CELL, Volumes } from "../../spaces/volumes/volumes";
import { addToRow, Balances } from "./balance";
import { Cells, DENSITY, MOBILITY, MOST_PHASES, OIL, phaseOf, PRESSURE } from "./cells";
import { dualAt, setConstant, valueOf } from "./dual";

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

/** One pair of a flow's dual, from its derivatives by the phase's pressure, density and mobility in a cell. */
@inline
function slopesOf(
  record: usize,
  phase: i32,
  first: i32,
  byPressure: v128,
  byDensity: v128,
  byMobility: v128,
): v128 {
  const ofPressure = f64x2.mul(byPressure, pair(phaseOf(record, phase, PRESSURE), first));
  const ofDrop = mulAdd(ofPressure, byDensity, pair(phaseOf(record, phase, DENSITY), first));
  return mulAdd(ofDrop, byMobility, pair(phaseOf(record, phase, MOBILITY), first));
}

/**
 * Adds each component's flow from a cell to another row to the cell's totals, with its derivatives by the cell's own
 * unknowns. Those are also negated into `mirror`, the other row's block; at an open face, the rates go to `outflows`.
 * A dual is held as two pairs: its value with the first slope, and the other two slopes.
 */
@inline
function addFlows(
  cells: Cells,
  cell: i32,
  row: i32,
  transmissibility: f64,
  sums: usize,
  mirror: usize,
  outflows: usize,
): void {
  const phases = cells.phases;
  const carrier = cells.isLive ? cells.gas : -1;
  const own = cells.record(cell);
  const other = cells.record(row);
  const descent = cells.depth(row) - cells.depth(cell);
  let dissolvedLow = f64x2.splat(0);
  let dissolvedHigh = dissolvedLow;
  for (let phase = 0; phase < phases; phase++) {
    const drop = dropOf(own, other, phase, descent);
    const leaves = (<i32>(drop > 0)) | ((<i32>(drop == 0)) & (<i32>(cell < row)));
    const upstream = select(own, other, leaves);
    const mobility = transmissibility * valueOf(phaseOf(upstream, phase, MOBILITY));
    const byPressure = f64x2.splat(mobility);
    const byDensity = f64x2.splat(0.5 * descent * mobility);
    const byMobility = f64x2.splat(<f64>leaves * transmissibility * drop);
    let low = f64x2.replace_lane(
      slopesOf(own, phase, 0, byPressure, byDensity, byMobility),
      0,
      mobility * drop,
    );
    let high = slopesOf(own, phase, 2, byPressure, byDensity, byMobility);
    if (phase == OIL) {
      const byFlow = twice(upstream, 0);
      const byDissolved = f64x2.splat(<f64>leaves * mobility * drop);
      dissolvedLow = mulAdd(f64x2.mul(byFlow, low), byDissolved, f64x2.replace_lane(pair(own, 0), 0, 0));
      dissolvedHigh = mulAdd(f64x2.mul(byFlow, high), byDissolved, pair(own, 2));
    } else if (phase == carrier) {
      low = f64x2.add(low, dissolvedLow);
      high = f64x2.add(high, dissolvedHigh);
    }
    if (outflows) set<f64>(outflows, phase, f64x2.extract_lane(low, 0));

    const total = dualAt(sums, phase);
    const weight = twice(dualAt(sums, MOST_PHASES), phase);
    low = f64x2.mul(weight, low);
    high = f64x2.mul(weight, high);
    setPair(total, 0, f64x2.sub(pair(total, 0), low));
    setPair(total, 2, f64x2.sub(pair(total, 2), high));
    if (!mirror) continue;
    v128.store64_lane(at<f64>(mirror, phase), low, 1);
    v128.store64_lane(at<f64>(mirror, phases + phase), high, 0);
    if (phases == MOST_PHASES) v128.store64_lane(at<f64>(mirror, 2 * phases + phase), high, 1);
  }
}

/** Each cell adds to its own residual and writes its own column of the Jacobian, so no two write to one place. */
export function addTwoPointFluxes(begin: i32, end: i32, balances: Balances, links: Links, length: f64): void {
  const cells = balances.cells;
  const jacobian = balances.jacobian;
  const phases = cells.phases;
  // A dual for each component's total, and then what turns its flow into a term of the other row's equation.
  const sums = threadScratch(cells.scratch);
  for (let component = 0; component < phases; component++)
    set<f64>(dualAt(sums, MOST_PHASES), component, -length * balances.scale(component));

  for (let cell = begin; cell < end; cell++) {
    for (let component = 0; component < phases; component++) setConstant(dualAt(sums, component), 0);
    for (let entry = jacobian.first(cell), last = jacobian.last(cell); entry < last; entry++) {
      const row = jacobian.column(entry);
      const mirror = at<f64>(jacobian.values, get<i32>(links.mirrors, entry) * phases * phases);
      if (row != cell) addFlows(cells, cell, row, get<f64>(links.transmissibilities, entry), sums, mirror, 0);
    }
    for (let face = get<i32>(links.openStart, cell); face < get<i32>(links.openStart, cell + 1); face++) {
      const transmissibility = get<f64>(links.openTransmissibilities, face);
      addFlows(
        cells,
        cell,
        links.firstOutside + face,
        transmissibility,
        sums,
        0,
        at<f64>(links.outflows, face * phases),
      );
    }
    for (let component = 0; component < phases; component++) {
      increase<f64>(balances.residual, cell * phases + component, valueOf(dualAt(sums, component)));
      addToRow(balances.diagonal(cell), phases, component, 1, dualAt(sums, component));
    }
  }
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
