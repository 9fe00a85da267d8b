/** One flow through each face, what each group lets in, and how well each cell then balances. */
import type { CellFlow } from "../../spaces/cells/flow-fields.js";
import type { GroupTotals } from "../problem.js";
import type { FaceData } from "./conditions.js";
import type { Flow } from "./flow.js";

/** The summary's `balance`. */
export interface Balance {
  /** All that enters, through the boundaries and from sources. */
  throughflow: number;
  /** The most by which what leaves one cell differs from what it is supplied with. */
  largestImbalance: number;
}

/** For each face, what the cells at it send into it, plus its inflow. */
function arrivals({ complex }: Flow, outflow: Float64Array, { inflow, stride }: FaceData): Float64Array {
  const arriving = new Float64Array(complex.faceCount);
  for (let face = 0; face < arriving.length; face++) arriving[face] = inflow[stride * face];
  for (let slot = 0; slot < outflow.length; slot++) arriving[complex.faceOfSlot[slot]] += outflow[slot];
  return arriving;
}

/**
 * A solve leaves a residual between the outflows at a face. This shares it out in proportion to their sizes, so that
 * what leaves one cell enters the others. That of a face with a fracture on it is the fracture cell's.
 */
function reconcile(flow: Flow, outflow: Float64Array, data: FaceData): void {
  const { faceOfSlot, faceCount, hostFaces } = flow.complex;
  const excess = arrivals(flow, outflow, data);
  for (const face of hostFaces) excess[face] = 0;
  const gross = new Float64Array(faceCount);
  for (let slot = 0; slot < outflow.length; slot++) gross[faceOfSlot[slot]] += Math.abs(outflow[slot]);
  for (let slot = 0; slot < outflow.length; slot++) {
    const face = faceOfSlot[slot];
    if (flow.pressureAt[face] < 0 && gross[face] > 0)
      outflow[slot] -= excess[face] * (Math.abs(outflow[slot]) / gross[face]);
  }
}

/** Reconciles the outflows that a scheme found. */
export function balanceFlow(
  flow: Flow,
  found: CellFlow,
  data: FaceData,
): { groups: GroupTotals; balance: Balance } {
  const { complex, pressureAt, pressures, inflows } = flow;
  const [outflow, supply] = [found.outflow.view, found.supply.view];
  reconcile(flow, outflow, data);
  const surplus = supply.slice();
  for (let slot = 0; slot < outflow.length; slot++) surplus[complex.cellOfSlot[slot]] -= outflow[slot];
  const arriving = arrivals(flow, outflow, data);
  complex.hostFaces.forEach((face, own) => {
    const cell = complex.meshCells + own;
    arriving[face] += surplus[cell];
    surplus[cell] = pressureAt[face] < 0 ? arriving[face] : 0;
  });

  const totals = new Map([...pressures, ...inflows].map(({ group }) => [group, 0]));
  inflows.forEach(({ group }, index) => totals.set(group, totals.get(group)! + data.rates[index]));
  let throughflow = supply.reduce((sum, rate) => sum + Math.max(rate, 0), 0);
  pressureAt.forEach((condition, face) => {
    const rate = condition < 0 ? data.inflow[data.stride * face] : -arriving[face];
    throughflow += Math.max(rate, 0);
    if (condition >= 0)
      totals.set(pressures[condition].group, totals.get(pressures[condition].group)! + rate);
  });
  return {
    groups: Object.fromEntries([...totals].map(([group, inflow]) => [group, { inflow }])),
    balance: {
      throughflow,
      largestImbalance: surplus.reduce((most, rate) => Math.max(most, Math.abs(rate)), 0),
    },
  };
}
