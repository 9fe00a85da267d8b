// What passes between a well and one of its cells, in surface volumes times each component's scale. A well's unknowns
// are its pressure, and the shares of the components after the first in the mixture that it holds.

import { get, increase, set } from "../../runtime/array";
import { threadScratch } from "../../runtime/thread";
import { addToRow, Balances } from "./balance";
import { Cells, MOBILITY, MOST_PHASES, OIL, phaseOf, PRESSURE, SHRINKAGE } from "./cells";
import { addTimes, chain, chainBoth, DUAL, dualAt, multiply, setConstant, valueOf } from "./dual";

// A flow is two duals in a row, by the cell's unknowns and by the well's. Only the first holds its value.

@inline
function flowAt(flows: usize, component: i32): usize {
  return dualAt(flows, 2 * component);
}


@inline
function byWell(flow: usize): usize {
  return dualAt(flow, 1);
}

/** For each component a flow, and then one for their sum and one for a term of an equation. */
export function flowsBytes(): i32 {
  return <i32>flowAt(0, MOST_PHASES + 2);
}

function shareOf(cells: Cells, well: i32, component: i32): f64 {
  if (component > 0) return get<f64>(cells.state(well), component);
  let rest: f64 = 1;
  for (let other = 1; other < cells.phases; other++) rest -= get<f64>(cells.state(well), other);
  return rest;
}


@inline
function divide(out: usize, a: usize, b: usize): void {
  const inverse = 1 / valueOf(b);
  const quotient = valueOf(a) * inverse;
  chainBoth(out, quotient, inverse, a, -quotient * inverse, b);
}

/** Into the well, each phase flows by its own mobility. */
function findIntake(cells: Cells, cell: i32, scales: usize, flows: usize): void {
  const record = cells.record(cell);
  for (let component = 0; component < cells.phases; component++) {
    const flow = flowAt(flows, component);
    setConstant(flow, 0);
    setConstant(byWell(flow), 0);
    if (cells.isLive && component == cells.gas) multiply(flow, record, phaseOf(record, OIL, MOBILITY));
    addTimes(flow, 1, phaseOf(record, component, MOBILITY));
    chain(flow, get<f64>(scales, component) * valueOf(flow), get<f64>(scales, component), flow);
  }
}

/** The volume in the cell that a unit of each component's share takes up. The mixture's oil dissolves gas if it can. */
function findVolumes(cells: Cells, well: i32, cell: i32, scales: usize, volumes: usize, spare: usize): void {
  const record = cells.record(cell);
  for (let component = 0; component < cells.phases; component++) {
    setConstant(spare, 1 / get<f64>(scales, component));
    divide(dualAt(volumes, component), spare, phaseOf(record, component, SHRINKAGE));
  }
  if (!cells.isLive) return;
  const oil = shareOf(cells, well, OIL) / get<f64>(scales, OIL);
  if (shareOf(cells, well, cells.gas) / get<f64>(scales, cells.gas) < oil * valueOf(record)) {
    setConstant(dualAt(volumes, cells.gas), 0);
  } else {
    divide(spare, record, phaseOf(record, cells.gas, SHRINKAGE));
    addTimes(volumes, -1 / get<f64>(scales, OIL), spare);
  }
}

/** Out of the well, its mixture enters with the cell's total mobility. */
function findOutlet(cells: Cells, well: i32, cell: i32, scales: usize, flows: usize): void {
  const record = cells.record(cell);
  const volumes = threadScratch(cells.scratch);
  const volume = dualAt(volumes, MOST_PHASES);
  const total = dualAt(volume, 1);
  const spare = dualAt(volume, 2);
  findVolumes(cells, well, cell, scales, volumes, spare);
  setConstant(volume, 0);
  setConstant(total, 0);
  for (let phase = 0; phase < cells.phases; phase++) {
    addTimes(volume, shareOf(cells, well, phase), dualAt(volumes, phase));
    divide(spare, phaseOf(record, phase, MOBILITY), phaseOf(record, phase, SHRINKAGE));
    addTimes(total, 1, spare);
  }
  divide(total, total, volume);

  for (let component = 0; component < cells.phases; component++) {
    const flow = flowAt(flows, component);
    const share = shareOf(cells, well, component);
    chain(flow, share * valueOf(total), share, total);
    setConstant(byWell(flow), 0);
    for (let other = 1; other < cells.phases; other++) {
      const ofShare = <f64>(<i32>(component == other) - <i32>(component == 0));
      const swelling = (valueOf(dualAt(volumes, other)) - valueOf(volumes)) / valueOf(volume);
      set<f64>(byWell(flow), 1 + other, (ofShare - share * swelling) * valueOf(total));
    }
  }
}

/** Each component's flow for a unit of the well's index and of the difference in pressure. */
export function findResponse(balances: Balances, well: i32, cell: i32, leaves: bool, flows: usize): void {
  if (leaves) findOutlet(balances.cells, well, cell, balances.scales, flows);
  else findIntake(balances.cells, cell, balances.scales, flows);
}

function addFlow(sum: usize, factor: f64, flow: usize): void {
  addTimes(sum, factor, flow);
  addTimes(byWell(sum), factor, byWell(flow));
}

function addToEquation(
  balances: Balances,
  row: i32,
  equation: i32,
  factor: f64,
  flow: usize,
  well: i32,
  cell: i32,
): void {
  const jacobian = balances.jacobian;
  const phases = balances.cells.phases;
  increase<f64>(balances.residual, row * phases + equation, factor * valueOf(flow));
  addToRow(jacobian.block<f64>(jacobian.find(row, cell)), phases, equation, factor, flow);
  addToRow(jacobian.block<f64>(jacobian.find(row, well)), phases, equation, factor, byWell(flow));
}

/** Turns the responses in `flows` into the rates into the cell, with their sum after them. */
export function findRates(
  balances: Balances,
  well: i32,
  cell: i32,
  index: f64,
  head: f64,
  flows: usize,
): void {
  const cells = balances.cells;
  const pressure = phaseOf(cells.record(cell), OIL, PRESSURE);
  const drive = index * (get<f64>(cells.state(well), 0) + head - valueOf(pressure));
  const total = flowAt(flows, MOST_PHASES);
  for (let i = 0; i < 2 * DUAL; i++) set<f64>(total, i, 0);
  for (let component = 0; component < cells.phases; component++) {
    const flow = flowAt(flows, component);
    const conductance = index * valueOf(flow);
    chainBoth(flow, drive * valueOf(flow), drive, flow, -conductance, pressure);
    chain(byWell(flow), 0, drive, byWell(flow));
    set<f64>(byWell(flow), 1, conductance);
    addFlow(total, 1, flow);
  }
}

/**
 * Adds those rates to the cell's equations and to the well's. The well's first counts them by `weights`. Its others
 * say that its net flow is made of the component that is `injected`, or if that is negative, of its mixture.
 */
export function addConnection(
  balances: Balances,
  well: i32,
  cell: i32,
  flows: usize,
  weights: usize,
  injected: i32,
  length: f64,
  efficiency: f64,
): void {
  const total = flowAt(flows, MOST_PHASES);
  const term = flowAt(total, 1);
  for (let component = 0; component < balances.cells.phases; component++) {
    const flow = flowAt(flows, component);
    addToEquation(balances, cell, component, -length * efficiency, flow, well, cell);
    addToEquation(balances, well, 0, length * get<f64>(weights, component), flow, well, cell);
    if (component == 0) continue;
    for (let i = 0; i < 2 * DUAL; i++) set<f64>(term, i, get<f64>(flow, i));
    addFlow(
      term,
      injected < 0 ? -shareOf(balances.cells, well, component) : -(<f64>(<i32>(component == injected))),
      total,
    );
    if (injected < 0) increase<f64>(byWell(term), 1 + component, -valueOf(total));
    addToEquation(balances, well, component, length, term, well, cell);
  }
}
