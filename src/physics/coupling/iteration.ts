/** The loop that the sweeping schemes share, with its stopping tests. */
import type { Vectors } from "../../linalg/vectors.js";
import type { Arena, F64 } from "../../runtime/arena.js";
import { formatNumber } from "../../runtime/wording.js";
import type { Peak } from "./memory.js";
import { measureResiduals, type PoreWeights } from "./norms.js";
import { distance, type Pair, ROUNDING_SLACK } from "./pair.js";
import type { CouplingPlan } from "./plan.js";
import { Setback } from "./setback.js";

/** A scheme at work on one step. */
export interface Sweeper {
  /** One iteration. It leaves the flow's residual and the mismatch up to date. */
  sweep(): Promise<void>;
  /** Prepares the next one. By default, the solid's stress is frozen as it is. */
  prepareNext?(excess: number): Promise<void>;
  /** Once the test is passed: finishes what the sweeps solved loosely. */
  conclude?(): Promise<void>;
}

/** What is left, and the step's own change in the same terms. The larger of that and its peak is the scale. */
type Gap = { readonly left: number; readonly change: number; readonly peak?: Peak };

/** A mismatch has diverged once it has grown so many times in a row, and to so many times its least. */
const DIVERGENCE = { growths: 6, factor: 10 };
/** An error that falls by less than this in a sweep may have met round-off. */
const STAGNATION = 0.95;

class StoppingTest {
  private readonly last: { pressure: F64; displacement: F64 };
  private readonly first: { frozen: F64; displacement: F64; residual: number };
  private readonly displacement: F64;

  constructor(
    private readonly arena: Arena,
    private readonly pair: Pair,
    private readonly weights: PoreWeights,
    residual: number,
  ) {
    this.displacement = pair.elastic?.side.unknowns ?? pair.volumes;
    const copy = (): F64 => arena.clone(this.displacement);
    this.last = { pressure: arena.clone(pair.before.pressure), displacement: copy() };
    this.first = { frozen: arena.clone(pair.frozen), displacement: copy(), residual };
  }

  /** The change that the last sweep made. */
  unknowns(): Gap[] {
    const { pair, last, first, displacement } = this;
    const gap = (vectors: Vectors, now: F64, before: F64, start: F64, peak: Peak): Gap => {
      const left = distance(this.arena, vectors, now, before);
      before.view.set(now.view);
      return { left, change: distance(this.arena, vectors, now, start), peak };
    };
    return [
      gap(pair.pores, pair.pressure, last.pressure, pair.before.pressure, "peakPressure"),
      gap(
        pair.elastic?.vectors ?? pair.pores,
        displacement,
        last.displacement,
        first.displacement,
        "peakDisplacement",
      ),
    ];
  }

  /** The mismatch as a mean stress, against the step's change of that or of the stress that the fluid carries. */
  stress(): Gap[] {
    const { pair, weights } = this;
    const change = Math.max(
      weights.norm(weights.volumeToStress, pair.frozen, this.first.frozen),
      weights.norm(weights.pressureToStress, pair.pressure, pair.before.pressure),
    );
    return [{ left: weights.norm(weights.volumeToStress, pair.mismatch), change, peak: "peakStress" }];
  }

  residual(): Gap[] {
    const { pair } = this;
    const { total } = measureResiduals(pair, pair.lastModel!, pair.elastic);
    return [{ left: total, change: this.first.residual, peak: "peakResidual" }];
  }

  porosity(): Gap[] {
    return [{ left: this.weights.largestPorosity(this.pair.mismatch), change: 1 }];
  }
}

function remedy({ scheme, schur, acceleration, factor }: CouplingPlan, diverges: boolean): string {
  if (scheme === "conjugateGradient") return "Use another coupling.scheme, such as auto.";
  const stronger =
    schur === "unconfined" && !factor ? "" : "set coupling.schur to unconfined with no factor, ";
  const faster = acceleration === "none" ? "use fixedStress with coupling.acceleration: gmres, " : "";
  const first = diverges
    ? `The fixed-stress term is too small: ${stronger}`
    : "Raise coupling.maxIterations, ";
  return `${first}${faster}or leave coupling to auto.`;
}

function isAtRounding(pair: Pair): boolean {
  const { total, rounding } = measureResiduals(pair, pair.lastModel!, pair.elastic);
  return total <= ROUNDING_SLACK * rounding;
}

/** Sweeps until the plan's test is passed. */
export async function iterate(
  arena: Arena,
  pair: Pair,
  weights: PoreWeights,
  sweeper: Sweeper,
): Promise<void> {
  const { plan, flow } = pair;
  const { numbers } = pair.memory;
  let residual = 0;
  if (plan.test === "residual") {
    await pair.readVolumes();
    await pair.evaluateFlow();
    residual = measureResiduals(pair, await pair.linearise(), pair.elastic).total;
  }
  const test = new StoppingTest(arena, pair, weights, residual);
  let [previous, least, growths] = [Infinity, Infinity, 0];
  for (let iteration = 1; ; iteration++) {
    await sweeper.sweep();
    numbers.iterations++;
    const gaps = test[plan.test]();
    const ratios = gaps.map(
      ({ left, change, peak }) => left && left / Math.max(change, peak ? numbers[peak] : 0),
    );
    const error = (numbers.error = Math.max(...ratios));
    const size = weights.norm(weights.volumeToEnergy, pair.mismatch);
    const isDone = error <= plan.tolerance || (size >= STAGNATION * previous && isAtRounding(pair));
    if (isDone && (flow.isLinear || pair.isFlowSolved())) {
      for (const { change, peak } of gaps) if (peak) numbers[peak] = Math.max(numbers[peak], change);
      return sweeper.conclude?.();
    }

    growths = size > previous ? growths + 1 : 0;
    [previous, least] = [size, Math.min(least, size)];
    const diverges =
      !Number.isFinite(size) || (growths >= DIVERGENCE.growths && size > DIVERGENCE.factor * least);
    if (diverges || iteration >= plan.maxIterations) {
      const ending = diverges ? "diverged after" : `reached only ${formatNumber(error, 2)} in`;
      const count = `${iteration} iteration${iteration === 1 ? "" : "s"}`;
      throw new Setback(`the ${plan.scheme} coupling ${ending} ${count}. ${remedy(plan, diverges)}`);
    }
    await pair.settings.monitor.checkpoint();
    if (sweeper.prepareNext) await sweeper.prepareNext(error / plan.tolerance);
    else pair.freeze();
  }
}
