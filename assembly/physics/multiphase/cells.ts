// The state of a reservoir's cells, and all that follows from it within each one.

import { at, get, set } from "../../runtime/array";
import { threadScratch } from "../../runtime/thread";
import { CAPILLARY, Curves, OIL_FLOW, OWN_FLOW } from "./curves";
import { addTimes, chain, chainBoth, dualAt, multiply, setConstant, setUnknown, valueOf } from "./dual";
import { LAW_SCRATCH, PhaseLaw } from "./fluids";

// A cell's record has its dissolved gas, and then these duals for each phase.
export const PRESSURE: i32 = 0;
export const DENSITY: i32 = 1;
export const SHRINKAGE: i32 = 2;
/** Relative permeability × shrinkage / viscosity. */
export const MOBILITY: i32 = 3;
const PER_PHASE: i32 = 4;

/** The place of the phase whose pressure is the first unknown: oil, or gas where there is no oil. */
export const OIL: i32 = 0;
export const MOST_PHASES: i32 = 3;


@inline
export function phaseOf(record: usize, phase: i32, property: i32): usize {
  return dualAt(record, 1 + PER_PHASE * phase + property);
}

/**
 * Written by src/physics/multiphase/state.ts. Phase k has a cell's equation k and, after the pressure, its unknown k:
 * its saturation, or for gas in a cell with none free, the amount dissolved. The rows are the cells, the wells, and
 * then the fluid outside each open face.
 */
@unmanaged
export class Cells {
  phases: i32;
  /** The places of those phases, or 0 for one that is not there beside the first. */
  water: i32;
  gas: i32;
  isLive: i32;
  /** For each region, a `PhaseLaw` for each phase; and a `Curves` for each region. */
  laws: usize;
  curves: usize;
  fluidRegions: usize;
  curveRegions: usize;
  unknowns: usize;
  /** A byte for each row: whether its unknown for gas is the amount dissolved. */
  isUndersaturated: usize;
  /** The most gas that each may dissolve in this step, whatever its pressure. */
  ceilings: usize;
  /** gravity·position */
  depths: usize;
  records: usize;
  /** For each row and phase, the surface volume of that component in a unit of pore volume: a dual. */
  contents: usize;
  /** Per thread, `fluidScratchBytes`. */
  scratch: usize;


  @inline
  record(row: i32): usize {
    return dualAt(this.records, row * (1 + PER_PHASE * this.phases));
  }


  @inline
  content(row: i32, phase: i32): usize {
    return dualAt(this.contents, row * this.phases + phase);
  }


  @inline
  state(row: i32): usize {
    return at<f64>(this.unknowns, row * this.phases);
  }


  @inline
  law(row: i32, phase: i32): PhaseLaw {
    return changetype<PhaseLaw>(
      get<usize>(this.laws, get<i32>(this.fluidRegions, row) * this.phases + phase),
    );
  }


  @inline
  depth(row: i32): f64 {
    return get<f64>(this.depths, row);
  }

  /** The most gas that the oil of a row can hold now. */
  saturate(out: usize, row: i32, pressure: usize): void {
    this.law(row, OIL).saturate(out, pressure);
    if (valueOf(out) > get<f64>(this.ceilings, row)) setConstant(out, get<f64>(this.ceilings, row));
  }
}

export function fluidScratchBytes(): i32 {
  return <i32>dualAt(0, 2 * MOST_PHASES + LAW_SCRATCH);
}

function findSaturations(cells: Cells, row: i32, saturations: usize): void {
  const state = cells.state(row);
  const record = cells.record(row);
  const pressure = phaseOf(record, OIL, PRESSURE);
  const isUndersaturated = get<u8>(cells.isUndersaturated, row) != 0;
  setUnknown(pressure, get<f64>(state, 0), 0);
  setConstant(saturations, 1);
  for (let phase = 1; phase < cells.phases; phase++) {
    const own = dualAt(saturations, phase);
    if (phase == cells.gas && isUndersaturated) setConstant(own, 0);
    else setUnknown(own, get<f64>(state, phase), phase);
    addTimes(saturations, -1, own);
  }
  if (isUndersaturated) setUnknown(record, get<f64>(state, cells.gas), cells.gas);
  else if (cells.isLive) cells.saturate(record, row, pressure);
}

/** Writes the relative permeabilities, and the pressures of the phases after the first. */
function readCurves(cells: Cells, row: i32, saturations: usize, flows: usize, scratch: usize): void {
  const record = cells.record(row);
  const curves = changetype<Curves>(get<usize>(cells.curves, get<i32>(cells.curveRegions, row)));
  const oilPressure = phaseOf(record, OIL, PRESSURE);
  for (let phase = 1; phase < cells.phases; phase++) {
    const table = phase == cells.water ? curves.water : curves.gas;
    const sign: f64 = phase == cells.water ? -1 : 1;
    const own = dualAt(saturations, phase);
    const interval = table.intervalOf(valueOf(own));
    table.read(dualAt(flows, phase), interval, OWN_FLOW, own);
    const pressure = valueOf(oilPressure) + sign * table.value(interval, CAPILLARY, valueOf(own));
    const slope = sign * table.slope(interval, CAPILLARY);
    chainBoth(phaseOf(record, phase, PRESSURE), pressure, 1, oilPressure, slope, own);
    if (cells.phases < MOST_PHASES) table.read(flows, interval, OIL_FLOW, own);
  }
  if (cells.phases == MOST_PHASES)
    curves.oilAmongThree(flows, dualAt(saturations, cells.water), dualAt(saturations, cells.gas), scratch);
}

/** Fills the records and the contents of the rows from `first + begin` on. */
export function describeCells(begin: i32, end: i32, cells: Cells, first: i32): void {
  const saturations = threadScratch(cells.scratch);
  const flows = dualAt(saturations, MOST_PHASES);
  const scratch = dualAt(flows, MOST_PHASES);
  for (let row = first + begin; row < first + end; row++) {
    const record = cells.record(row);
    findSaturations(cells, row, saturations);
    readCurves(cells, row, saturations, flows, scratch);
    for (let phase = 0; phase < cells.phases; phase++) {
      const law = cells.law(row, phase);
      const shrinkage = phaseOf(record, phase, SHRINKAGE);
      const mobility = phaseOf(record, phase, MOBILITY);
      law.describe(shrinkage, phaseOf(record, phase, PRESSURE), record, scratch);
      multiply(mobility, mobility, dualAt(flows, phase));
      multiply(cells.content(row, phase), shrinkage, dualAt(saturations, phase));
      const density = law.surfaceDensity;
      chain(phaseOf(record, phase, DENSITY), density * valueOf(shrinkage), density, shrinkage);
    }
    if (!cells.isLive) continue;
    multiply(scratch, record, phaseOf(record, OIL, SHRINKAGE));
    addTimes(phaseOf(record, OIL, DENSITY), cells.law(row, cells.gas).surfaceDensity, scratch);
    multiply(scratch, record, cells.content(row, OIL));
    addTimes(cells.content(row, cells.gas), 1, scratch);
  }
}

/** For each row, the saturation of each phase. */
export function findCellSaturations(begin: i32, end: i32, cells: Cells, out: usize): void {
  for (let row = begin; row < end; row++) {
    let oil: f64 = 1;
    for (let phase = 1; phase < cells.phases; phase++) {
      const isAbsent = phase == cells.gas && get<u8>(cells.isUndersaturated, row) != 0;
      const saturation = isAbsent ? 0 : get<f64>(cells.state(row), phase);
      set<f64>(out, row * cells.phases + phase, saturation);
      oil -= saturation;
    }
    set<f64>(out, row * cells.phases, max(oil, 0));
  }
}
