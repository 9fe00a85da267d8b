// A folded matrix is a symmetric one of 3 × 3 blocks that has dropped the blocks above its diagonal whose row and
// column lie in one chunk of 2^shift rows. Each block below stands for its mirror image too. A chunk of a product
// still writes its own rows alone, so threads need no colours.

import { at, get, increase, set } from "../runtime/array";
import { mulAdd, pair, setPair, sumLanes } from "../runtime/simd";
import { Matrix } from "./matrix";

const SIZE = 3;
const AREA = 9;

/** Writes the length of each folded row to `start[row + 1]`, and how many of its entries come before the gap. */
export function countFolded(
  begin: i32,
  end: i32,
  matrix: Matrix,
  shift: i32,
  start: usize,
  heads: usize,
): void {
  const index = matrix.index;
  for (let row = begin; row < end; row++) {
    const chunkEnd = ((row >> shift) + 1) << shift;
    let head = 0;
    let tail = 0;
    for (let entry = matrix.first(row), last = matrix.last(row); entry < last; entry++) {
      head += <i32>(get<i32>(index, entry) <= row);
      tail += <i32>(get<i32>(index, entry) >= chunkEnd);
    }
    set<i32>(heads, row, head);
    set<i32>(start, row + 1, head + tail);
  }
}

/** Copies what each row keeps of an array with `bytes` for each entry. The two arrays may be one, if all rows go in turn. */
export function keepFolded(
  begin: i32,
  end: i32,
  matrix: Matrix,
  start: usize,
  heads: usize,
  from: usize,
  to: usize,
  bytes: usize,
): void {
  for (let row = begin; row < end; row++) {
    const first = <usize>get<i32>(start, row);
    const head = <usize>get<i32>(heads, row);
    const tail = <usize>get<i32>(start, row + 1) - first - head;
    memory.copy(to + first * bytes, from + <usize>matrix.first(row) * bytes, head * bytes);
    if (tail)
      memory.copy(to + (first + head) * bytes, from + (<usize>matrix.last(row) - tail) * bytes, tail * bytes);
  }
}

/** Fills the values of the whole matrix. */
export function unfoldRows(begin: i32, end: i32, folded: Matrix, whole: Matrix): void {
  for (let row = begin; row < end; row++) {
    for (let entry = whole.first(row); entry < whole.last(row); entry++) {
      const column = whole.column(entry);
      const kept = folded.find(row, column);
      const from = folded.block<f64>(kept >= 0 ? kept : folded.find(column, row));
      for (let j = 0; j < SIZE; j++) {
        for (let i = 0; i < SIZE; i++)
          set<f64>(
            whole.block<f64>(entry),
            j * SIZE + i,
            get<f64>(from, kept >= 0 ? j * SIZE + i : i * SIZE + j),
          );
      }
    }
  }
}

// A block's entries in pairs, each named by its two places (row, column), at these offsets in bytes.
const B00_B10 = 0;
const B20_B01 = 16;
const B11_B21 = 32;
const B02_B12 = 48;
const B22 = 64;
const BLOCK_BYTES = 72;

/** y += blockᵀ·own, for a node of y. `own` is given by three of its pairs. */
@inline
function addImage(y: usize, block: usize, own01: v128, own12: v128, own20: v128): void {
  const b00b10 = v128.load(block, B00_B10);
  const b11b21 = v128.load(block, B11_B21);
  let image01 = f64x2.mul(v128.load(block, B20_B01), own20);
  image01 = mulAdd(image01, f64x2.shuffle(b00b10, b11b21, 0, 2), own01);
  image01 = mulAdd(image01, f64x2.shuffle(b00b10, b11b21, 1, 3), own12);
  const image2 = mulAdd(f64x2.mul(v128.load(block, B02_B12), own01), v128.load64_zero(block, B22), own20);
  v128.store(y, f64x2.add(v128.load(y), image01));
  store<f64>(y, load<f64>(y, 16) + sumLanes(image2), 16);
}

/** y = addend + scale·A·x on one chunk. A row is read twice, since one loop would need more registers than there are. */
export function productFolded(
  begin: i32,
  end: i32,
  matrix: Matrix,
  x: usize,
  scale: f64,
  addend: usize,
  y: usize,
): void {
  let block = at<f64>(matrix.values, AREA * matrix.first(begin));
  let column = at<i32>(matrix.index, matrix.first(begin));
  for (let row = begin; row < end; row++) {
    const stop = at<i32>(matrix.index, matrix.last(row));
    let mirrored = column;
    let mirroredBlock = block;
    let rows01 = f64x2.splat(0);
    let rows20 = rows01;
    let rows12 = rows01;
    for (; column != stop; column += 4, block += BLOCK_BYTES) {
      const node = at<f64>(x, SIZE * load<i32>(column));
      const third = v128.load64_splat(node, 16);
      const byFirst = f64x2.mul(v128.load(block, B00_B10), v128.load64_splat(node));
      const byFirstTwo = f64x2.mul(v128.load(block, B20_B01), v128.load(node));
      rows01 = f64x2.add(rows01, mulAdd(byFirst, v128.load(block, B02_B12), third));
      rows20 = f64x2.add(rows20, mulAdd(byFirstTwo, v128.load64_zero(block, B22), third));
      rows12 = mulAdd(rows12, v128.load(block, B11_B21), v128.load64_splat(node, 8));
    }
    const scales = f64x2.splat(scale);
    const sum01 = f64x2.mul(scales, f64x2.add(rows01, f64x2.shuffle(rows20, rows12, 1, 2)));
    const sum2 = scale * (f64x2.extract_lane(rows20, 0) + f64x2.extract_lane(rows12, 1));
    setPair(y, SIZE * row, addend ? f64x2.add(pair(addend, SIZE * row), sum01) : sum01);
    set<f64>(y, SIZE * row + 2, addend ? get<f64>(addend, SIZE * row + 2) + sum2 : sum2);

    const own01 = f64x2.mul(scales, pair(x, SIZE * row));
    const own12 = f64x2.mul(scales, pair(x, SIZE * row + 1));
    const own20 = f64x2.shuffle(own12, own01, 1, 2);
    for (; mirrored != stop && load<i32>(mirrored) < begin; mirrored += 4) mirroredBlock += BLOCK_BYTES;
    for (; mirrored != stop && load<i32>(mirrored) < row; mirrored += 4, mirroredBlock += BLOCK_BYTES)
      addImage(at<f64>(y, SIZE * load<i32>(mirrored)), mirroredBlock, own01, own12, own20);
  }
}

/** y += |the dropped blocks|·|x| on one chunk. */
export function addFoldedMagnitudes(begin: i32, end: i32, matrix: Matrix, x: usize, y: usize): void {
  for (let row = begin; row < end; row++) {
    for (let entry = matrix.first(row); entry < matrix.last(row); entry++) {
      const column = matrix.column(entry);
      if (column < begin || column >= row) continue;
      for (let j = 0; j < SIZE; j++) {
        for (let i = 0; i < SIZE; i++) {
          const term = get<f64>(matrix.block<f64>(entry), j * SIZE + i) * get<f64>(x, row * SIZE + i);
          increase<f64>(y, column * SIZE + j, abs(term));
        }
      }
    }
  }
}
