// Operations on vectors of doubles.

import { at, get, set } from "../runtime/array";
import { dotArrays, mulAdd, pair, setPair, twice } from "../runtime/simd";

/** out = a·x + b·y. `out` may be either of the others. */
export function combineVectors(begin: i32, end: i32, out: usize, a: f64, x: usize, b: f64, y: usize): void {
  const aPair = f64x2.splat(a);
  const bPair = f64x2.splat(b);
  let i = begin;
  for (; i + 2 <= end; i += 2) setPair(out, i, mulAdd(f64x2.mul(aPair, pair(x, i)), bPair, pair(y, i)));
  if (i < end) set<f64>(out, i, a * get<f64>(x, i) + b * get<f64>(y, i));
}

/** out = x·y, entry by entry. */
export function multiplyEntries(begin: i32, end: i32, out: usize, x: usize, y: usize): void {
  let i = begin;
  for (; i + 2 <= end; i += 2) setPair(out, i, f64x2.mul(pair(x, i), pair(y, i)));
  if (i < end) set<f64>(out, i, get<f64>(x, i) * get<f64>(y, i));
}

/** One chunk's part of x·y, into `partials[begin / grain]`. */
export function partialDot(begin: i32, end: i32, x: usize, y: usize, partials: usize, grain: i32): void {
  set<f64>(partials, begin / grain, dotArrays(at<f64>(x, begin), at<f64>(y, begin), end - begin));
}

/** Adds in order, so that a sum does not depend on which thread made each part. */
export function sumPartials(partials: usize, count: i32): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < count; i++) sum += get<f64>(partials, i);
  return sum;
}

/** One chunk's largest magnitude, into `partials[begin / grain]`. */
export function partialLargest(begin: i32, end: i32, x: usize, partials: usize, grain: i32): void {
  let pairs = f64x2.splat(0);
  let i = begin;
  for (; i + 2 <= end; i += 2) pairs = f64x2.pmax(pairs, f64x2.abs(pair(x, i)));
  const largest = max(f64x2.extract_lane(pairs, 0), f64x2.extract_lane(pairs, 1));
  set<f64>(partials, begin / grain, i < end ? max(largest, abs(get<f64>(x, i))) : largest);
}

/** Numbers in [−1, 1) that depend on their index and the seed alone. */
export function fillRandom(begin: i32, end: i32, x: usize, seed: i32): void {
  for (let i = begin; i < end; i++) {
    let bits = <u32>(i + seed * 0x3c6ef372 + 1) * 0x9e3779b9;
    bits = (bits ^ (bits >> 16)) * 0x85ebca6b;
    bits = (bits ^ (bits >> 13)) * 0xc2b2ae35;
    set<f64>(x, i, <f64>(<i32>(bits ^ (bits >> 16))) / 2147483648.0);
  }
}

/** out = factor·x in single precision. */
export function narrowVector(begin: i32, end: i32, out: usize, factor: f64, x: usize): void {
  const factors = f64x2.splat(factor);
  let i = begin;
  for (; i + 2 <= end; i += 2) {
    v128.store64_lane(at<f32>(out, i), f32x4.demote_f64x2_zero(f64x2.mul(factors, pair(x, i))), 0);
  }
  if (i < end) set<f32>(out, i, <f32>(factor * get<f64>(x, i)));
}

/** out = factor·x, from single precision. */
export function widenVector(begin: i32, end: i32, out: usize, factor: f64, x: usize): void {
  const factors = f64x2.splat(factor);
  let i = begin;
  for (; i + 2 <= end; i += 2) {
    setPair(out, i, f64x2.mul(factors, f64x2.promote_low_f32x4(v128.load64_zero(at<f32>(x, i)))));
  }
  if (i < end) set<f64>(out, i, factor * <f64>get<f32>(x, i));
}

/** Copies every `fromStride`th double to every `toStride`th place. */
export function copyStrided(
  begin: i32,
  end: i32,
  to: usize,
  toStride: i32,
  from: usize,
  fromStride: i32,
): void {
  for (let i = begin; i < end; i++) set<f64>(to, i * toStride, get<f64>(from, i * fromStride));
}

/** Writes the least and the greatest entry to `range`. Both are NaN if any entry is. */
export function valueRange(x: usize, count: i32, range: usize): void {
  let least = twice(x, count - 1);
  let greatest = least;
  let unordered = f64x2.ne(least, least);
  for (let i = 0; i + 2 <= count; i += 2) {
    const values = pair(x, i);
    least = f64x2.pmin(least, values);
    greatest = f64x2.pmax(greatest, values);
    unordered = v128.or(unordered, f64x2.ne(values, values));
  }
  const flaw: f64 = v128.any_true(unordered) ? NaN : 0;
  set<f64>(range, 0, flaw + min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1)));
  set<f64>(range, 1, flaw + max(f64x2.extract_lane(greatest, 0), f64x2.extract_lane(greatest, 1)));
}
