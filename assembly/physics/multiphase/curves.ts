// Relative permeabilities and capillary pressures. Written by src/physics/multiphase/curves.ts.

import { addTimes, chain, chainBoth, dualAt, valueOf } from "./dual";
import { Table } from "./table";

// The columns of a curve, by the saturation of water or of gas.
export const OWN_FLOW: i32 = 0;
export const OIL_FLOW: i32 = 1;
export const CAPILLARY: i32 = 2;

/** Keeps the share of gas defined in a cell that has only oil and connate water. */
const TRACE: f64 = 1e-9;


@unmanaged
export class Curves {
  water: Table;
  gas: Table;

  /**
   * Oil's relative permeability among three phases, as if water and gas lay apart and each met oil of the cell's own
   * saturation (Baker 1988). It takes three duals of scratch space.
   */
  oilAmongThree(out: usize, water: usize, gas: usize, scratch: usize): void {
    const others = dualAt(scratch, 0);
    const gap = dualAt(scratch, 1);
    const share = dualAt(scratch, 2);
    // The first key only makes the curve flat below its range.
    const connate = this.water.key(1);
    const isAbove = valueOf(water) >= connate;
    const displaced = valueOf(gas) + (isAbove ? valueOf(water) - connate : 0);
    chainBoth(others, displaced, 1, gas, isAbove ? 1 : 0, water);
    this.gas.read(gap, this.gas.intervalOf(displaced), OIL_FLOW, others);

    const inWater = this.water.intervalOf(connate + displaced);
    const againstWater = this.water.value(inWater, OIL_FLOW, connate + displaced);
    chain(out, againstWater, this.water.slope(inWater, OIL_FLOW), others);
    addTimes(gap, -1, out);

    const inverse = 1 / (displaced + TRACE);
    const part = valueOf(gas) * inverse;
    chainBoth(share, part, inverse, gas, -part * inverse, others);
    chainBoth(gap, part * valueOf(gap), part, gap, valueOf(gap), share);
    addTimes(out, 1, gap);
  }
}
