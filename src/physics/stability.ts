/** Steps with θ below 1/2 are stable only while they are short. */
import type { SparseMatrix } from "../linalg/matrix.js";
import type { Halo } from "../linalg/ranks/halo.js";
import { Vectors } from "../linalg/vectors.js";
import type { Arena, F64 } from "../runtime/arena.js";
import { notSolved } from "../runtime/errors.js";
import { formatNumber } from "../runtime/wording.js";
import type { Step } from "./problem.js";

/** A step that is at the limit, as on a uniform grid it may well be, is not refused for round-off. */
const SLACK = 1 + 1e-6;

export const UNCHECKED_STABILITY =
  "with time.theta below 0.5, transport may be unstable at any step. Compare with a run at theta 0.5.";

/**
 * A mode of Kv = λMv grows when (1 − 2θ) λ Δt > 2, and soon makes up most of a step's `change`. The Rayleigh
 * quotient of that change never exceeds the largest λ, so a stable step is never refused.
 */
export function requireStable(
  arena: Arena,
  { stiffness, mass, halo }: { stiffness: SparseMatrix; mass: SparseMatrix; halo?: Halo },
  change: F64,
  { time, length, theta }: Step,
): void {
  const vectors = new Vectors(arena, change.length);
  const product = arena.f64(change.length);
  const energy = (matrix: SparseMatrix): number => {
    matrix.apply(change, product);
    halo?.clear(product.view);
    return vectors.dot(change, product);
  };
  const rate = (1 - 2 * theta) * (energy(stiffness) / energy(mass));
  if (!(rate * length > 2 * SLACK)) return;
  throw notSolved(
    `steps of ${formatNumber(length)} are unstable with theta ${formatNumber(theta)}: errors are growing by t = ${formatNumber(time)}. Set time.theta to 0.5 or more, or take steps well below ${formatNumber(2 / rate, 2)}.`,
    ["time", "step"],
  );
}
