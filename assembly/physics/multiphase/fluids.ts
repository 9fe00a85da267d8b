// How the phases shrink and flow under pressure. Written by src/physics/multiphase/fluids.ts.

import { get } from "../../runtime/array";
import { addTimes, chain, chainBoth, dualAt, setConstant, valueOf } from "./dual";
import { Table } from "./table";

// The columns of a phase's tables: 1/B and 1/(B·viscosity), for the volume factor B.
const SHRINKAGE = 0;
const FLUIDITY = 1;

// The places of `PhaseLaw.numbers`.
const DENSITY = 0;
const REFERENCE_PRESSURE = 1;
const AT_REFERENCE = 2;
const RELATIVE_SLOPES = 4;

/** The duals of scratch space that `PhaseLaw.describe` needs. */
export const LAW_SCRATCH: i32 = 4;

/** out = base·exp(rate·(p − reference)), to second order as reservoir simulators have it. */
@inline
export function grow(out: usize, base: f64, rate: f64, reference: f64, pressure: usize): void {
  const x = rate * (valueOf(pressure) - reference);
  chain(out, base * (1 + x + 0.5 * x * x), base * rate * (1 + x), pressure);
}


@unmanaged
export class PhaseLaw {
  numbers: usize;
  /** By pressure; 0 for a phase of constant compressibility. */
  table: Table;
  /** For live oil: the bubble point by dissolved gas, its inverse, and a table by the pressure above each one. */
  bubblePoints: Table;
  solubility: Table;
  branches: usize;


  @inline
  get surfaceDensity(): f64 {
    return get<f64>(this.numbers, DENSITY);
  }

  /** The most gas that live oil holds at a pressure. */
  saturate(out: usize, pressure: usize): void {
    this.solubility.read(out, this.solubility.intervalOf(valueOf(pressure)), 0, pressure);
    if (valueOf(out) < 0) setConstant(out, 0);
  }

  /** Writes two duals in a row: the shrinkage and the fluidity. */
  describe(out: usize, pressure: usize, dissolved: usize, scratch: usize): void {
    if (this.branches) return this.describeLive(out, pressure, dissolved, scratch);
    const table = this.table;
    const numbers = this.numbers;
    if (changetype<usize>(table)) {
      const interval = table.intervalOf(valueOf(pressure));
      table.read(dualAt(out, SHRINKAGE), interval, SHRINKAGE, pressure);
      table.read(dualAt(out, FLUIDITY), interval, FLUIDITY, pressure);
      return;
    }
    for (let column = SHRINKAGE; column <= FLUIDITY; column++) {
      const rate = get<f64>(numbers, RELATIVE_SLOPES + column);
      const base = get<f64>(numbers, AT_REFERENCE + column);
      grow(dualAt(out, column), base, rate, get<f64>(numbers, REFERENCE_PRESSURE), pressure);
    }
  }

  /** Between the two branches around the oil's gas, each taken equally far above its own bubble point. */
  private describeLive(out: usize, pressure: usize, dissolved: usize, scratch: usize): void {
    const excess = dualAt(scratch, 0);
    const share = dualAt(scratch, 1);
    const low = dualAt(scratch, 2);
    const gap = dualAt(scratch, 3);
    const points = this.bubblePoints;
    const gas = valueOf(dissolved);
    const branch = points.intervalOf(gas);
    const above = valueOf(pressure) - points.value(branch, 0, gas);
    chainBoth(excess, above, 1, pressure, -points.slope(branch, 0), dissolved);
    const perGas = 1 / (points.key(branch + 1) - points.key(branch));
    chain(share, (gas - points.key(branch)) * perGas, perGas, dissolved);

    const lean = changetype<Table>(get<usize>(this.branches, branch));
    const rich = changetype<Table>(get<usize>(this.branches, branch + 1));
    const inLean = lean.intervalOf(above);
    const inRich = rich.intervalOf(above);
    for (let column = SHRINKAGE; column <= FLUIDITY; column++) {
      const result = dualAt(out, column);
      lean.read(low, inLean, column, excess);
      rich.read(gap, inRich, column, excess);
      addTimes(gap, -1, low);
      chainBoth(result, valueOf(share) * valueOf(gap), valueOf(gap), share, valueOf(share), gap);
      addTimes(result, 1, low);
    }
  }
}

export function lawScratchBytes(): i32 {
  return <i32>dualAt(0, LAW_SCRATCH + 4);
}

/** Surface volume over volume at a pressure. */
export function shrinkageAt(law: PhaseLaw, pressure: f64, dissolved: f64, scratch: usize): f64 {
  const out = dualAt(scratch, LAW_SCRATCH);
  setConstant(dualAt(out, 2), pressure);
  setConstant(dualAt(out, 3), dissolved);
  law.describe(out, dualAt(out, 2), dualAt(out, 3), scratch);
  return valueOf(out);
}

export function solubilityAt(law: PhaseLaw, pressure: f64, scratch: usize): f64 {
  setConstant(scratch, pressure);
  law.saturate(scratch, scratch);
  return valueOf(scratch);
}
