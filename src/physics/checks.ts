/** What values a material may have. */
import { badInput } from "../runtime/errors.js";
import { formatNumber } from "../runtime/wording.js";
import type { Coefficient } from "../spaces/coefficient.js";
import { type Check, uniformValues } from "../spaces/source.js";

export function inRange(rule: string, holds: (value: number) => boolean): () => Check {
  return () => (values, offset) =>
    holds(values[offset]) ? undefined : `must be ${rule}, but is ${formatNumber(values[offset])}`;
}

export const positive = inRange("positive", (value) => value > 0);
export const notNegative = inRange("zero or positive", (value) => value >= 0);

export function between(low: number, high: number): () => Check {
  return inRange(`above ${low} and below ${high}`, (value) => value > low && value < high);
}

export function fromTo(low: number, high: number): () => Check {
  return inRange(`from ${low} to ${high}`, (value) => value >= low && value <= high);
}

/** Whether that is plain from a scalar's constants. */
export function isNeverNegative({ usesTime, layers }: Coefficient): boolean {
  return !usesTime && layers.every(({ source }) => (uniformValues(source, 0)?.[0] ?? -1) >= 0);
}

/** For what a porous solid reads once. A caller's function is asked for its values at t = 0. */
export function requireConstant(coefficients: readonly Coefficient[]): void {
  for (const { source, path } of coefficients.flatMap(({ layers }) => layers)) {
    if (source.type === "expressions" && source.expressions.some(({ usesTime }) => usesTime))
      throw badInput("cannot change with time in a porous solid. Leave t out of it.", path);
  }
}

const SYMMETRY_TOLERANCE = 1e-12;

/** A positive scalar, or a symmetric tensor whose pivots are positive. */
export function positiveDefinite(components: number, dim: number): Check {
  if (components === 1) return positive();
  const stride = Math.sqrt(components);
  const work = new Float64Array(components);
  return (values, offset) => {
    for (let k = 0; k < components; k++) work[k] = values[offset + k];
    for (let k = 0; k < dim; k++) {
      const pivot = work[k * stride + k];
      if (!(pivot > 0)) return "must be positive definite, but is not";
      for (let i = k + 1; i < dim; i++) {
        const asymmetry = Math.abs(values[offset + i * stride + k] - values[offset + k * stride + i]);
        if (asymmetry > SYMMETRY_TOLERANCE * (pivot + Math.abs(work[i * stride + i])))
          return "must be symmetric, but is not";
        for (let j = k + 1; j < dim; j++)
          work[i * stride + j] -= (work[i * stride + k] * work[k * stride + j]) / pivot;
      }
    }
    return undefined;
  };
}

/** What is added to a tensor's diagonal, as a part of its trace, to tell a zero pivot from a negative one. */
const ZERO_PIVOT = 1e-12;

/** The same, where some directions or all may have nothing. */
export function positiveSemidefinite(components: number, dim: number): Check {
  if (components === 1) return notNegative();
  const isDefinite = positiveDefinite(components, dim);
  const stride = Math.sqrt(components);
  const raised = new Float64Array(components);
  return (values, offset) => {
    let trace = 0;
    for (let k = 0; k < components; k++) raised[k] = values[offset + k];
    for (let k = 0; k < dim; k++) trace += Math.abs(raised[k * stride + k]);
    for (let k = 0; k < dim; k++) raised[k * stride + k] += ZERO_PIVOT * trace + Number.MIN_VALUE;
    return isDefinite(raised, 0)?.replace("definite", "semidefinite");
  };
}
