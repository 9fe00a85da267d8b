// Sparse matrix times vector: y = addend + scale·A·x, where `addend` may be y, or 0 for none.

import { at, get, set } from "../runtime/array";
import { mulAdd, pair, setPair, twice } from "../runtime/simd";
import { Matrix } from "./matrix";
import { addScalarRow, lanes, rowStripTimes, storeStrip, stripTimes, sumOfLanes } from "./strip";

function scalarProduct<T extends number>(
  begin: i32,
  end: i32,
  matrix: Matrix,
  x: usize,
  scale: T,
  addend: usize,
  y: usize,
): void {
  const start = matrix.start;
  const index = matrix.index;
  const values = matrix.values;
  for (let row = begin; row < end; row++) {
    const sums = addScalarRow<T>(
      i32x4.splat(0),
      index,
      values,
      get<i32>(start, row),
      get<i32>(start, row + 1),
      x,
    );
    const product = <T>(scale * sumOfLanes<T>(sums));
    set<T>(y, row, addend ? <T>(get<T>(addend, row) + product) : product);
  }
}


@inline
function blockProduct<T>(
  begin: i32,
  end: i32,
  matrix: Matrix,
  height: i32,
  width: i32,
  x: usize,
  scale: T,
  addend: usize,
  y: usize,
): void {
  const scales = v128.splat<T>(scale);
  for (let row = begin; row < end; row++) {
    for (let offset = 0; offset < height; offset += lanes<T>()) {
      let result = v128.mul<T>(scales, rowStripTimes<T>(matrix, row, offset, height, width, x));
      if (addend) result = v128.add<T>(v128.load(at<T>(addend, row * height + offset)), result);
      storeStrip<T>(at<T>(y, row * height + offset), result, height - offset);
    }
  }
}

/** 3 × 3 blocks of doubles, whose nine entries are read as four pairs and one more. */
function nodeBlockProduct(
  begin: i32,
  end: i32,
  matrix: Matrix,
  x: usize,
  scale: f64,
  addend: usize,
  y: usize,
): void {
  const index = matrix.index;
  let block = at<f64>(matrix.values, 9 * matrix.first(begin));
  for (let row = begin; row < end; row++) {
    let rows01 = f64x2.splat(0);
    let rows20 = rows01;
    let rows12 = rows01;
    let row2: f64 = 0;
    for (let entry = matrix.first(row), last = matrix.last(row); entry < last; entry++, block += 72) {
      const node = at<f64>(x, 3 * get<i32>(index, entry));
      const third = twice(node, 2);
      rows01 = f64x2.add(rows01, mulAdd(f64x2.mul(pair(block, 0), twice(node, 0)), pair(block, 6), third));
      rows20 = mulAdd(rows20, pair(block, 2), pair(node, 0));
      rows12 = mulAdd(rows12, pair(block, 4), twice(node, 1));
      row2 += get<f64>(block, 8) * f64x2.extract_lane(third, 0);
    }
    let upper = f64x2.mul(f64x2.splat(scale), f64x2.add(rows01, f64x2.shuffle(rows20, rows12, 1, 2)));
    let lower = scale * (row2 + f64x2.extract_lane(rows20, 0) + f64x2.extract_lane(rows12, 1));
    if (addend) {
      upper = f64x2.add(pair(addend, 3 * row), upper);
      lower += get<f64>(addend, 3 * row + 2);
    }
    setPair(y, 3 * row, upper);
    set<f64>(y, 3 * row + 2, lower);
  }
}

/** 6 × 3 blocks of doubles, the transposed rigid motions of nodes. Their rows are long, and are read only once. */
function modeBlockProduct(
  begin: i32,
  end: i32,
  matrix: Matrix,
  x: usize,
  scale: f64,
  addend: usize,
  y: usize,
): void {
  for (let row = begin; row < end; row++) {
    let top = f64x2.splat(0);
    let middle = top;
    let bottom = top;
    let block = matrix.block<f64>(matrix.first(row));
    for (let entry = matrix.first(row), last = matrix.last(row); entry < last; entry++, block += 144) {
      const node = at<f64>(x, 3 * matrix.column(entry));
      top = f64x2.add(top, stripTimes<f64>(block, 6, 3, node));
      middle = f64x2.add(middle, stripTimes<f64>(block + 16, 6, 3, node));
      bottom = f64x2.add(bottom, stripTimes<f64>(block + 32, 6, 3, node));
    }
    for (let i = 0; i < 6; i += 2) {
      const product = f64x2.mul(f64x2.splat(scale), i == 0 ? top : i == 2 ? middle : bottom);
      setPair(y, 6 * row + i, addend ? f64x2.add(pair(addend, 6 * row + i), product) : product);
    }
  }
}

export function productDouble(
  begin: i32,
  end: i32,
  matrix: Matrix,
  x: usize,
  scale: f64,
  addend: usize,
  y: usize,
): void {
  const height = matrix.height;
  const width = matrix.width;
  if (height == 1 && width == 1) scalarProduct<f64>(begin, end, matrix, x, scale, addend, y);
  else if (height == 2 && width == 2) blockProduct<f64>(begin, end, matrix, 2, 2, x, scale, addend, y);
  else if (height == 3 && width == 3) nodeBlockProduct(begin, end, matrix, x, scale, addend, y);
  else if (height == 3 && width == 6) blockProduct<f64>(begin, end, matrix, 3, 6, x, scale, addend, y);
  else if (height == 6 && width == 3) modeBlockProduct(begin, end, matrix, x, scale, addend, y);
  else if (height == 3 && width == 1) blockProduct<f64>(begin, end, matrix, 3, 1, x, scale, addend, y);
  else if (height == 1 && width == 3) blockProduct<f64>(begin, end, matrix, 1, 3, x, scale, addend, y);
  else blockProduct<f64>(begin, end, matrix, height, width, x, scale, addend, y);
}

/** The same with the matrix and all vectors in single precision, for the shapes that multigrid meets. */
export function productSingle(
  begin: i32,
  end: i32,
  matrix: Matrix,
  x: usize,
  scale: f32,
  addend: usize,
  y: usize,
): void {
  const height = matrix.height;
  const width = matrix.width;
  if (height == 1 && width == 1) scalarProduct<f32>(begin, end, matrix, x, scale, addend, y);
  else if (height == 2 && width == 2) blockProduct<f32>(begin, end, matrix, 2, 2, x, scale, addend, y);
  else if (height == 2 && width == 3) blockProduct<f32>(begin, end, matrix, 2, 3, x, scale, addend, y);
  else if (height == 3 && width == 2) blockProduct<f32>(begin, end, matrix, 3, 2, x, scale, addend, y);
  else if (height == 3 && width == 3) blockProduct<f32>(begin, end, matrix, 3, 3, x, scale, addend, y);
  else if (height == 3 && width == 6) blockProduct<f32>(begin, end, matrix, 3, 6, x, scale, addend, y);
  else if (height == 6 && width == 3) blockProduct<f32>(begin, end, matrix, 6, 3, x, scale, addend, y);
  else if (height == 6 && width == 6) blockProduct<f32>(begin, end, matrix, 6, 6, x, scale, addend, y);
  else blockProduct<f32>(begin, end, matrix, height, width, x, scale, addend, y);
}

/** y = A·x for a matrix in single precision and vectors in double, which is linear to the last digit. */
export function productMixed(begin: i32, end: i32, matrix: Matrix, x: usize, y: usize): void {
  const height = matrix.height;
  const width = matrix.width;
  if (height == 2 && width == 2) return pairProductMixed(begin, end, matrix, x, y);
  for (let row = begin; row < end; row++) {
    for (let i = 0; i < height; i++) {
      let sum: f64 = 0;
      for (let entry = matrix.first(row), last = matrix.last(row); entry < last; entry++) {
        const node = at<f64>(x, matrix.column(entry) * width);
        const block = at<f32>(matrix.values, entry * height * width);
        for (let j = 0; j < width; j++) sum += <f64>get<f32>(block, j * height + i) * get<f64>(node, j);
      }
      set<f64>(y, row * height + i, sum);
    }
  }
}

function pairProductMixed(begin: i32, end: i32, matrix: Matrix, x: usize, y: usize): void {
  const index = matrix.index;
  const values = matrix.values;
  for (let row = begin, entry = matrix.first(begin); row < end; row++) {
    let left = f64x2.splat(0);
    let right = left;
    for (const last = matrix.last(row); entry < last; entry++) {
      const node = at<f64>(x, 2 * get<i32>(index, entry));
      const block = at<f32>(values, 4 * entry);
      left = mulAdd(left, f64x2.promote_low_f32x4(v128.load64_zero(block)), twice(node, 0));
      right = mulAdd(right, f64x2.promote_low_f32x4(v128.load64_zero(block, 8)), twice(node, 1));
    }
    setPair(y, 2 * row, f64x2.add(left, right));
  }
}

/** y = |b| + |A|·|x|: the size of the terms whose round-off limits a residual. */
export function productOfMagnitudes(
  begin: i32,
  end: i32,
  matrix: Matrix,
  x: usize,
  b: usize,
  y: usize,
): void {
  const height = matrix.height;
  const width = matrix.width;
  for (let row = begin; row < end; row++) {
    for (let i = 0; i < height; i++) {
      let sum = abs(get<f64>(b, row * height + i));
      for (let entry = matrix.first(row); entry < matrix.last(row); entry++) {
        const node = at<f64>(x, matrix.column(entry) * width);
        for (let j = 0; j < width; j++)
          sum += abs(get<f64>(matrix.block<f64>(entry), j * height + i) * get<f64>(node, j));
      }
      set<f64>(y, row * height + i, sum);
    }
  }
}
