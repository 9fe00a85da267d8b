// Newton's update of each cell, shortened where it goes too far, with the change of unknown as gas comes and goes.

import { at, get, set } from "../../runtime/array";
import { threadScratch } from "../../runtime/thread";
import { Cells, OIL, phaseOf, SHRINKAGE } from "./cells";
import { setConstant, valueOf } from "./dual";

/** The most that a saturation changes at once (Appleyard's chop), and a pressure as a part of itself. */
const SATURATION_STEP: f64 = 0.2;
const PRESSURE_STEP: f64 = 0.3;
/** Less oil than this cannot tell how much gas it holds. */
const LEAST_OIL: f64 = 1e-6;


@inline
function clamp(value: f64, low: f64, high: f64): f64 {
  return value < low ? low : value > high ? high : value;
}

/** Moves what the update has put beyond saturation, or below no gas at all, into the other unknown. */
function switchGas(cells: Cells, cell: i32, water: f64, scratch: usize): void {
  const state = cells.state(cell);
  const record = cells.record(cell);
  const gas = get<f64>(state, cells.gas);
  const wasUndersaturated = get<u8>(cells.isUndersaturated, cell) != 0;
  const oil = 1 - water;
  if (!wasUndersaturated && (gas >= 0 || oil < LEAST_OIL)) return;
  setConstant(scratch, get<f64>(state, 0));
  cells.saturate(scratch, cell, scratch);
  const most = valueOf(scratch);
  if (wasUndersaturated && gas <= most && oil >= LEAST_OIL) return;

  // The saturation of the gas that a unit of dissolved gas stands for.
  const freed =
    (oil * valueOf(phaseOf(record, OIL, SHRINKAGE))) / valueOf(phaseOf(record, cells.gas, SHRINKAGE));
  set<f64>(
    state,
    cells.gas,
    wasUndersaturated ? min((gas - most) * freed, SATURATION_STEP) : most + gas / freed,
  );
  set<u8>(cells.isUndersaturated, cell, <u8>!wasUndersaturated);
}

/** Adds `factor` times a change. With a `pressureFloor`, a pressure moves by a part of itself or of that at most. */
export function updateCells(
  begin: i32,
  end: i32,
  cells: Cells,
  changes: usize,
  factor: f64,
  pressureFloor: f64,
): void {
  const phases = cells.phases;
  for (let cell = begin; cell < end; cell++) {
    const state = cells.state(cell);
    const change = at<f64>(changes, cell * phases);
    const pressure = get<f64>(state, 0);
    const reach = pressureFloor > 0 ? PRESSURE_STEP * max(abs(pressure), pressureFloor) : Infinity;
    set<f64>(state, 0, pressure + clamp(factor * get<f64>(change, 0), -reach, reach));

    const hasFreeGas = cells.gas != 0 && get<u8>(cells.isUndersaturated, cell) == 0;
    const ofWater = cells.water ? factor * get<f64>(change, cells.water) : 0;
    const ofGas = hasFreeGas ? factor * get<f64>(change, cells.gas) : 0;
    const largest = max(max(abs(ofWater), abs(ofGas)), abs(ofWater + ofGas));
    const chop = largest > SATURATION_STEP ? SATURATION_STEP / largest : 1;
    let water: f64 = 0;
    if (cells.water) {
      water = clamp(get<f64>(state, cells.water) + chop * ofWater, 0, 1);
      set<f64>(state, cells.water, water);
    }
    if (!cells.gas) continue;

    set<f64>(state, cells.gas, get<f64>(state, cells.gas) + chop * factor * get<f64>(change, cells.gas));
    if (cells.isLive) switchGas(cells, cell, water, threadScratch(cells.scratch));
    const most = get<u8>(cells.isUndersaturated, cell) ? Infinity : 1 - water;
    set<f64>(state, cells.gas, clamp(get<f64>(state, cells.gas), 0, most));
  }
}
