// Numbers that carry their derivatives, given by their address: a value, then its slope by each of a cell's unknowns.

import { at, set } from "../../runtime/array";
import { mulAdd, pair, setPair } from "../../runtime/simd";

/** Doubles in one, which allows for three unknowns. */
export const DUAL: i32 = 4;


@inline
export function dualAt(duals: usize, index: i32): usize {
  return at<f64>(duals, DUAL * index);
}


@inline
export function valueOf(dual: usize): f64 {
  return load<f64>(dual);
}


@inline
export function setConstant(out: usize, value: f64): void {
  setPair(out, 0, f64x2(value, 0));
  setPair(out, 2, f64x2.splat(0));
}


@inline
export function setUnknown(out: usize, value: f64, unknown: i32): void {
  setConstant(out, value);
  set<f64>(out, 1 + unknown, 1);
}

/** out = f(a), from the value and the slope of f. `out` may be a. */
@inline
export function chain(out: usize, value: f64, slope: f64, a: usize): void {
  const slopes = f64x2.splat(slope);
  setPair(out, 0, f64x2.replace_lane(f64x2.mul(slopes, pair(a, 0)), 0, value));
  setPair(out, 2, f64x2.mul(slopes, pair(a, 2)));
}

/** out = f(a, b) in the same way. */
@inline
export function chainBoth(out: usize, value: f64, byA: f64, a: usize, byB: f64, b: usize): void {
  const first = f64x2.splat(byA);
  const second = f64x2.splat(byB);
  setPair(out, 0, f64x2.replace_lane(mulAdd(f64x2.mul(first, pair(a, 0)), second, pair(b, 0)), 0, value));
  setPair(out, 2, mulAdd(f64x2.mul(first, pair(a, 2)), second, pair(b, 2)));
}


@inline
export function multiply(out: usize, a: usize, b: usize): void {
  const first = valueOf(a);
  const second = valueOf(b);
  chainBoth(out, first * second, second, a, first, b);
}

/** out += factor·a */
@inline
export function addTimes(out: usize, factor: f64, a: usize): void {
  setPair(out, 0, mulAdd(pair(out, 0), f64x2.splat(factor), pair(a, 0)));
  setPair(out, 2, mulAdd(pair(out, 2), f64x2.splat(factor), pair(a, 2)));
}
