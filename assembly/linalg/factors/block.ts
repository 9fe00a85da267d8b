// Arithmetic on the square blocks of incomplete factors, with the usual sizes unrolled.

import { at, get, increase, set } from "../../runtime/array";
import { dotArrays, pair, setPair } from "../../runtime/simd";
import { addBlockProduct, invertBlock } from "../dense/block";
import { stripTimes } from "../strip";


@inline
function subtractColumn(c: usize, a: usize, b: usize, size: i32): void {
  setPair(c, 0, f64x2.sub(pair(c, 0), stripTimes<f64>(a, size, size, b)));
  if (size == 3) increase<f64>(c, 2, -f64x2.extract_lane(stripTimes<f64>(at<f64>(a, 2), 3, 3, b), 0));
}

function subtractLargerProduct(c: usize, a: usize, b: usize, size: i32): void {
  if (size == 2) {
    subtractColumn(c, a, b, 2);
    subtractColumn(at<f64>(c, 2), a, at<f64>(b, 2), 2);
  } else if (size == 3) {
    subtractColumn(c, a, b, 3);
    subtractColumn(at<f64>(c, 3), a, at<f64>(b, 3), 3);
    subtractColumn(at<f64>(c, 6), a, at<f64>(b, 6), 3);
  } else {
    addBlockProduct<f64>(c, -1, a, b, size, size, size);
  }
}

/** c −= a·b */
@inline
export function subtractProduct(c: usize, a: usize, b: usize, size: i32): void {
  if (size == 1) increase<f64>(c, 0, -load<f64>(a) * load<f64>(b));
  else subtractLargerProduct(c, a, b, size);
}

/** Faster than `memory.fill` on a few numbers. */
@inline
export function clearBlock(block: usize, area: i32): void {
  for (let i = 0; i < area; i++) set<f64>(block, i, 0);
}


@inline
function setColumn(c: usize, a: usize, b: usize): void {
  setPair(c, 0, stripTimes<f64>(a, 3, 3, b));
  set<f64>(c, 2, f64x2.extract_lane(stripTimes<f64>(at<f64>(a, 2), 3, 3, b), 0));
}

/** c = a·b */
export function setProduct(c: usize, a: usize, b: usize, size: i32): void {
  if (size == 3) {
    for (let first = 0; first < 9; first += 3) setColumn(at<f64>(c, first), a, at<f64>(b, first));
    return;
  }
  clearBlock(c, size * size);
  subtractProduct(c, a, b, size);
  for (let i = 0; i < size * size; i++) set<f64>(c, i, -get<f64>(c, i));
}

export function copyBlock(to: usize, from: usize, area: i32): void {
  for (let i = 0; i < area; i++) set<f64>(to, i, get<f64>(from, i));
}

/** Cofactors lose too many digits where the determinant is less than this part of its terms. */
const LEAST_DETERMINANT: f64 = 1e-6;

/** Inverts a block of 3 × 3 by its cofactors, unless that would be inaccurate. */
function invertByCofactors(inverse: usize, block: usize): bool {
  for (let j = 0; j < 3; j++) {
    const next = at<f64>(block, j == 2 ? 0 : 3 * j + 3);
    const last = at<f64>(block, j == 0 ? 6 : 3 * j - 3);
    set<f64>(inverse, j, get<f64>(next, 1) * get<f64>(last, 2) - get<f64>(next, 2) * get<f64>(last, 1));
    set<f64>(inverse, 3 + j, get<f64>(next, 2) * get<f64>(last, 0) - get<f64>(next, 0) * get<f64>(last, 2));
    set<f64>(inverse, 6 + j, get<f64>(next, 0) * get<f64>(last, 1) - get<f64>(next, 1) * get<f64>(last, 0));
  }
  const first = get<f64>(block, 0) * get<f64>(inverse, 0);
  const second = get<f64>(block, 1) * get<f64>(inverse, 3);
  const third = get<f64>(block, 2) * get<f64>(inverse, 6);
  const determinant = first + second + third;
  const factor = 1 / determinant;
  if (!(abs(determinant) > LEAST_DETERMINANT * (abs(first) + abs(second) + abs(third)) && isFinite(factor)))
    return false;
  for (let i = 0; i < 9; i++) set<f64>(inverse, i, factor * get<f64>(inverse, i));
  return true;
}

/** Inverts a block that need not be definite, and leaves it as it is. `work` holds one block. */
export function invertCopy(inverse: usize, block: usize, work: usize, size: i32): bool {
  if (size == 3 && invertByCofactors(inverse, block)) return true;
  copyBlock(work, block, size * size);
  return invertBlock(inverse, work, size, false);
}

export function transposeBlock(to: usize, from: usize, size: i32): void {
  for (let j = 0; j < size; j++) {
    for (let i = 0; i < size; i++) set<f64>(to, i * size + j, get<f64>(from, j * size + i));
  }
}

/** The sum of the squares of `count` numbers. */
export function sumOfSquares(values: usize, count: i32): f64 {
  return dotArrays(values, values, count);
}

/** y += sign·(block)·x, where an x of 0 stands for ones. */
export function addBlockTimes(y: usize, sign: f64, block: usize, x: usize, size: i32): void {
  for (let j = 0; j < size; j++) {
    const factor = x ? sign * get<f64>(x, j) : sign;
    for (let i = 0; i < size; i++) increase<f64>(y, i, factor * get<f64>(block, j * size + i));
  }
}
