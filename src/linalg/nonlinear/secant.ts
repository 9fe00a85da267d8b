/**
 * The BFGS update of an inverse stiffness, applied through its pairs of steps and changes of the residual (Nocedal
 * 1980). With the last pair alone it is Crisfield's secant method.
 */
import type { Arena, F64 } from "../../runtime/arena.js";
import type { Vectors } from "../vectors.js";

/** A pair whose step and change are nearer to a right angle than this would make the inverse nearly singular. */
const LEAST_COSINE = 1e-8;

interface Pair {
  readonly step: F64;
  readonly change: F64;
  readonly curvature: number;
}

export class SecantUpdates {
  private readonly pairs: Pair[] = [];

  constructor(
    private readonly arena: Arena,
    private readonly vectors: Vectors,
    private readonly mostPairs: number,
  ) {}

  /** Learns that `step` changed the residual by `change`. */
  add(step: F64, change: F64): void {
    const { arena, vectors, pairs } = this;
    const curvature = vectors.dot(step, change);
    if (!(curvature > LEAST_COSINE * vectors.norm(step) * vectors.norm(change))) return;
    if (pairs.length === this.mostPairs) {
      const oldest = pairs.shift()!;
      oldest.step.free();
      oldest.change.free();
    }
    pairs.push({ step: arena.clone(step), change: arena.clone(change), curvature });
  }

  /** x = H·b, where `solve` does that for the inverse before any update. Overwrites b. */
  async apply<Result>(b: F64, x: F64, solve: () => Promise<Result>): Promise<Result> {
    const { vectors, pairs } = this;
    const weights: number[] = [];
    for (let k = pairs.length - 1; k >= 0; k--) {
      weights[k] = vectors.dot(pairs[k].step, b) / pairs[k].curvature;
      vectors.combine(b, 1, b, -weights[k], pairs[k].change);
    }
    const result = await solve();
    pairs.forEach(({ step, change, curvature }, k) =>
      vectors.combine(x, 1, x, weights[k] - vectors.dot(change, x) / curvature, step),
    );
    return result;
  }
}
