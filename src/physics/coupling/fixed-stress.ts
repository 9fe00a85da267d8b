/** The fixed-stress split: the flow under a frozen mean stress, then the solid under the new pressures. */
import type { Arena, F64 } from "../../runtime/arena.js";
import type { Sweeper } from "./iteration.js";
import { fitColumns } from "./least-squares.js";
import { INNER_MARGIN, LinearSweep } from "./linear-sweep.js";
import type { PoreWeights } from "./norms.js";
import { FLOW_REDUCTION, type Pair } from "./pair.js";

/** Of the solid's residual in a sweep, which the next one takes further. */
export const SOLID_REDUCTION = 1e-3;
/** A Krylov method aims this far below the tolerance, so that the sweep after it passes. */
const AIM = 0.7;
/** Sweeps that Anderson's method remembers. */
const WINDOW = 10;

/** Finishes a linear flow and a linear solid that were solved loosely. */
export async function concludeSweeps(pair: Pair): Promise<void> {
  if (pair.flow.isLinear && pair.plan.flowSteps === 1) await pair.balanceFlow();
  if (pair.elastic) await pair.solveSolid(0, pair.plan.tolerance);
}

/** Anderson's (1965) mixing of the frozen volumes, which on a linear problem is GMRES. */
function anderson(arena: Arena, pair: Pair, weights: PoreWeights): Sweeper["prepareNext"] {
  const { pores, frozen } = pair;
  type Sample = { readonly image: F64; readonly mismatch: F64 };
  const differences: Sample[] = [];
  let last: Sample | undefined;
  return async () => {
    pair.freeze();
    const now = { image: arena.clone(frozen), mismatch: arena.f64(pores.size) };
    pores.multiplyEntries(now.mismatch, weights.volumeToEnergy, pair.mismatch);
    if (last) {
      for (const part of ["image", "mismatch"] as const)
        pores.combine(last[part], 1, now[part], -1, last[part]);
      differences.unshift(last);
    }
    last = now;
    for (const old of differences.splice(WINDOW)) for (const vector of Object.values(old)) vector.free();
    const mismatches = differences.map(({ mismatch }) => mismatch);
    const shares = arena.scope((scratch) =>
      fitColumns(scratch, pores, mismatches, scratch.clone(now.mismatch)),
    );
    shares.forEach((share, k) => pores.combine(frozen, 1, frozen, -share, differences[k].image));
  };
}

/** A Krylov method finds the frozen volumes from which the next sweep ends the step. */
function krylov(arena: Arena, pair: Pair, weights: PoreWeights, reduction: number): Sweeper["prepareNext"] {
  const { pores, frozen, plan } = pair;
  let hasJustRun = false;
  return (excess) =>
    arena.scopeAsync(async (scratch) => {
      // That test sees the change which the Krylov method made, so a plain sweep must follow.
      hasJustRun = !(hasJustRun && plan.test === "unknowns");
      if (!hasJustRun) return pair.freeze();
      const change = scratch.f64(pores.size);
      const sweep = await LinearSweep.of(scratch, pair, reduction);
      await sweep.accelerate(weights, pair.mismatch, AIM * Math.max(plan.tolerance, 1 / excess), change);
      pores.combine(frozen, 1, frozen, 1, change);
    });
}

export function fixedStress(arena: Arena, pair: Pair, weights: PoreWeights): Sweeper {
  const { plan, flow } = pair;
  const isAccelerated = plan.acceleration !== "none";
  const isLinear = flow.isLinear && pair.elastic !== undefined && plan.flowSteps === 1;
  const tight = isAccelerated && isLinear ? INNER_MARGIN * plan.tolerance : undefined;
  return {
    async sweep() {
      await pair.solveFlow(tight ?? FLOW_REDUCTION);
      await pair.solveSolid(tight ?? SOLID_REDUCTION);
    },
    ...(isAccelerated && {
      prepareNext: tight ? krylov(arena, pair, weights, tight) : anderson(arena, pair, weights),
    }),
    conclude: () => concludeSweeps(pair),
  };
}

/** Gai's (2004) iterative coupling: a sweep has a single Newton update of the flow. */
export function iterative(_: Arena, pair: Pair): Sweeper {
  let [updates, wasSolved] = [0, false];
  return {
    async sweep() {
      await pair.startFlow();
      await pair.updateFlow(FLOW_REDUCTION);
      if (!pair.flow.isLinear && !wasSolved) {
        pair.newtonSteps = Math.max(pair.newtonSteps, ++updates);
        wasSolved = pair.isFlowSolved();
      }
      await pair.solveSolid(SOLID_REDUCTION);
    },
    conclude: () => concludeSweeps(pair),
  };
}
