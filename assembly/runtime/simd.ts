// Arithmetic on pairs of doubles. Every allocation is padded, so a load may pass the end of an array.

import { at } from "./array";


@inline
export function pair(array: usize, index: i32): v128 {
  return v128.load(at<f64>(array, index));
}


@inline
export function setPair(array: usize, index: i32, value: v128): void {
  v128.store(at<f64>(array, index), value);
}

/** One entry in both lanes. */
@inline
export function twice(array: usize, index: i32): v128 {
  return v128.load64_splat(at<f64>(array, index));
}

/** sum + a·b, rounded twice on every machine. */
@inline
export function mulAdd(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}


@inline
export function sumLanes(value: v128): f64 {
  return f64x2.extract_lane(value, 0) + f64x2.extract_lane(value, 1);
}

/** The larger of two numbers, or the first if either is NaN. Engines compile `max` and a choice of doubles to branches. */
@inline
export function higher(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}


@inline
export function lower(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(a), f64x2.splat(b)), 0);
}

/** The dot product of two arrays. */
@inline
export function dotArrays(x: usize, y: usize, count: i32): f64 {
  let low = f64x2.splat(0);
  let high = f64x2.splat(0);
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    low = mulAdd(low, pair(x, i), pair(y, i));
    high = mulAdd(high, pair(x, i + 2), pair(y, i + 2));
  }
  let sum = sumLanes(f64x2.add(low, high));
  for (; i < count; i++) sum += load<f64>(at<f64>(x, i)) * load<f64>(at<f64>(y, i));
  return sum;
}

/** y += factor·x. */
@inline
export function addScaled(y: usize, factor: f64, x: usize, count: i32): void {
  const factors = f64x2.splat(factor);
  let i = 0;
  for (; i + 2 <= count; i += 2) setPair(y, i, mulAdd(pair(y, i), factors, pair(x, i)));
  if (i < count) store<f64>(at<f64>(y, i), load<f64>(at<f64>(y, i)) + factor * load<f64>(at<f64>(x, i)));
}
