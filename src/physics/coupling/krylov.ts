/** The library's Krylov methods on operators that have no matrix. */
import { type Choice, methods, type Problem } from "../../linalg/catalogue.js";
import { onSide, type Side } from "../../linalg/krylov/side.js";
import { Vectors } from "../../linalg/vectors.js";
import type { Arena } from "../../runtime/arena.js";
import { atKey } from "../../runtime/errors.js";
import { log } from "../../runtime/math.js";
import type { Monitor } from "../../runtime/monitor.js";

/** A cycle that leaves more than this part of its residual has stalled. */
const LEAST_PROGRESS = 0.9;
const DIVERGENCE = 1e10;

export interface KrylovGoal {
  readonly method: Choice;
  /** For the norm of the residual. */
  readonly target: number;
  readonly maxIterations: number;
}

export interface KrylovEnding {
  readonly iterations: number;
  /** By the method's own estimate. The caller recomputes the residual. */
  readonly converged: boolean;
}

/** Adds to `problem.correction` the x with matrix·x = residual, and overwrites the residual. */
export function runKrylov(
  arena: Arena,
  problem: Problem,
  { method, target, maxIterations }: KrylovGoal,
  monitor: Monitor,
): Promise<KrylovEnding> {
  return arena.scopeAsync(async (scratch) => {
    const { matrix, correction: sum, residual: remaining } = problem;
    const vectors = new Vectors(scratch, matrix.size);
    const cycle = { ...problem, correction: scratch.f64(matrix.size), residual: scratch.f64(matrix.size) };
    const { part, options } = methods.resolve(method);
    const iteration = atKey(["solver"], () =>
      onSide(scratch, cycle, (options.side as Side | undefined) ?? "right", (seen) =>
        part.create(scratch, seen, options),
      ),
    );
    const first = vectors.norm(remaining);
    let iterations = 0;
    for (let reached = first; !(reached <= target);) {
      vectors.copy(cycle.residual, remaining);
      vectors.clear(cycle.correction);
      iteration.start();
      const last = Math.min(maxIterations, iterations + (iteration.cycleLength ?? Infinity));
      let estimate = reached;
      while (estimate > target && estimate < DIVERGENCE * first && iterations < last) {
        estimate = iteration.step();
        const residual = estimate / first;
        const fraction = Math.max(0, Math.min(1, log(residual) / log(target / first) || 0));
        await monitor.report({ fraction, iteration: ++iterations, residual });
      }
      iteration.finish?.();
      if (!(vectors.norm(cycle.correction) < Infinity)) return { iterations, converged: false };
      if (estimate <= target) {
        vectors.combine(sum, 1, sum, 1, cycle.correction);
        break;
      }

      matrix.apply(cycle.correction, cycle.residual);
      vectors.combine(cycle.residual, 1, remaining, -1, cycle.residual);
      const before = reached;
      reached = vectors.norm(cycle.residual);
      // Another method may go on from here, so a cycle that did harm is dropped.
      if (reached < before) {
        vectors.combine(sum, 1, sum, 1, cycle.correction);
        vectors.copy(remaining, cycle.residual);
      }
      const isStuck = iterations >= maxIterations || !(reached < LEAST_PROGRESS * before);
      if (isStuck && !(reached <= target)) return { iterations, converged: false };
    }
    return { iterations, converged: true };
  });
}
