// Each component's balance in each cell over a step: scale·(gain in amount + length·(outflow − supply)).

import { Matrix } from "../../linalg/matrix";
import { at, get, increase, set } from "../../runtime/array";
import { threadScratch } from "../../runtime/thread";
import { Cells, OIL, phaseOf, PRESSURE, SHRINKAGE } from "./cells";
import { chain, dualAt, multiply, valueOf } from "./dual";
import { grow } from "./fluids";

/** Written by src/physics/multiphase/equations.ts. */
@unmanaged
export class Balances {
  cells: Cells;
  jacobian: Matrix;
  /** The entry of each row's diagonal block. */
  diagonals: usize;
  residual: usize;
  /** For each component, a typical volume factor, which turns its equations into volumes of the reservoir. */
  scales: usize;
  /** For each cell. */
  referenceVolumes: usize;
  compressibilities: usize;
  referencePressures: usize;
  /** What a solid adds to the pore volume. */
  extraVolumes: usize;
  poreVolumes: usize;
  /** For each cell and component, in surface volumes: what it holds, what it held, and the rate of its sources. */
  amounts: usize;
  earlierAmounts: usize;
  supplies: usize;


  @inline
  diagonal(cell: i32): usize {
    return this.jacobian.block<f64>(get<i32>(this.diagonals, cell));
  }


  @inline
  scale(component: i32): f64 {
    return get<f64>(this.scales, component);
  }
}

/** Sets one row of a block to the derivatives of a dual, times a factor. */
@inline
function setRow(block: usize, size: i32, row: i32, factor: f64, dual: usize): void {
  for (let unknown = 0; unknown < size; unknown++)
    set<f64>(block, unknown * size + row, factor * get<f64>(dual, 1 + unknown));
}


@inline
export function addToRow(block: usize, size: i32, row: i32, factor: f64, dual: usize): void {
  for (let unknown = 0; unknown < size; unknown++)
    increase<f64>(block, unknown * size + row, factor * get<f64>(dual, 1 + unknown));
}

/** Begins each cell's residual and diagonal block with what it stores and what its sources supply. */
export function storeInCells(begin: i32, end: i32, balances: Balances, length: f64): void {
  const cells = balances.cells;
  const phases = cells.phases;
  const volume = threadScratch(cells.scratch);
  const amount = dualAt(volume, 1);
  for (let cell = begin; cell < end; cell++) {
    const pressure = phaseOf(cells.record(cell), OIL, PRESSURE);
    const base = get<f64>(balances.referenceVolumes, cell);
    const rate = get<f64>(balances.compressibilities, cell);
    grow(volume, base, rate, get<f64>(balances.referencePressures, cell), pressure);
    const total = valueOf(volume) + get<f64>(balances.extraVolumes, cell);
    chain(volume, total, 1, volume);
    set<f64>(balances.poreVolumes, cell, total);

    for (let component = 0; component < phases; component++) {
      const place = cell * phases + component;
      multiply(amount, volume, cells.content(cell, component));
      set<f64>(balances.amounts, place, valueOf(amount));
      const gain = valueOf(amount) - get<f64>(balances.earlierAmounts, place);
      const scale = balances.scale(component);
      set<f64>(balances.residual, place, scale * (gain - length * get<f64>(balances.supplies, place)));
      setRow(balances.diagonal(cell), phases, component, scale, amount);
    }
  }
}

/**
 * Where nothing is compressible, only differences of pressure may be determined. Raising each cell's derivatives by
 * its own pressure by a `part` of themselves keeps the Jacobian regular, and changes no solution.
 */
export function anchorPressures(begin: i32, end: i32, balances: Balances, part: f64): void {
  for (let cell = begin; cell < end; cell++) {
    const block = balances.diagonal(cell);
    let sum: f64 = 0;
    for (let component = 0; component < balances.cells.phases; component++) {
      sum += abs(get<f64>(block, component));
      increase<f64>(block, component, part * get<f64>(block, component));
    }
    if (sum == 0) set<f64>(block, 0, part * get<f64>(balances.referenceVolumes, cell));
  }
}

// What `surveyCells` finds in a chunk: these, and then for each component the sums of its residuals and its amounts.
const WORST = 0;
const WORST_CELL = 1;
const UNSOUND_CELL = 2;
const SUMS = 3;

/** The worst residual is taken as a part of its cell's pore volume. A cell is unsound if a volume is not positive. */
export function surveyCells(begin: i32, end: i32, balances: Balances, grain: i32, findings: usize): void {
  const cells = balances.cells;
  const phases = cells.phases;
  const found = at<f64>(findings, (begin / grain) * (SUMS + 2 * phases));
  for (let i = 0; i < SUMS + 2 * phases; i++) set<f64>(found, i, i == UNSOUND_CELL ? -1 : 0);
  for (let cell = begin; cell < end; cell++) {
    const volume = get<f64>(balances.poreVolumes, cell);
    for (let component = 0; component < phases; component++) {
      const residual = get<f64>(balances.residual, cell * phases + component);
      const shrinkage = valueOf(phaseOf(cells.record(cell), component, SHRINKAGE));
      if (!(volume > 0 && shrinkage > 0 && isFinite(residual))) set<f64>(found, UNSOUND_CELL, cell);
      if (abs(residual) > get<f64>(found, WORST) * volume) {
        set<f64>(found, WORST, abs(residual) / volume);
        set<f64>(found, WORST_CELL, cell);
      }
      increase<f64>(found, SUMS + 2 * component, residual);
      increase<f64>(found, SUMS + 2 * component + 1, get<f64>(balances.amounts, cell * phases + component));
    }
  }
}
