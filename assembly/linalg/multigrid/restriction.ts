// The product with Pᵀ, read from the blocks of P itself.

import { at, get, set } from "../../runtime/array";
import { Matrix } from "../matrix";

const SIZE = 3;
const MODES = 6;
const CACHE_LINE = 64;

/**
 * Reads a word of each cache line of some blocks, in order, which the processor streams. WebAssembly has no prefetch.
 * The result means nothing, but must be stored, or the reads would be dropped.
 */
function preload(blocks: usize, first: i32, last: i32): i32 {
  const stop = at<f32>(blocks, SIZE * MODES * last);
  let seen = 0;
  for (let line = at<f32>(blocks, SIZE * MODES * first); line < stop; line += CACHE_LINE)
    seen |= load<i32>(line);
  return seen;
}

/**
 * y = Pᵀ·x for blocks of 3 × 6 in single precision. `mirror` is the pattern of Pᵀ, with P's entries in place of its values.
 * Each number of a block is summed in a lane of its own, and the three of a mode are added when the row ends.
 */
export function restrictToModes(
  begin: i32,
  end: i32,
  mirror: Matrix,
  blocks: usize,
  x: usize,
  y: usize,
): void {
  const index = mirror.index;
  const sources = mirror.values;
  // Aggregates are numbered in the order of their nodes, so most blocks that these rows are the first to need lie here.
  set<i32>(y, MODES * begin, preload(blocks, mirror.first(begin), mirror.first(end)));
  for (let row = begin; row < end; row++) {
    let mode0 = f32x4.splat(0);
    let mode1 = mode0;
    let mode2 = mode0;
    let mode3 = mode0;
    let mode4 = mode0;
    let mode5 = mode0;
    for (let entry = mirror.first(row), last = mirror.last(row); entry < last; entry++) {
      const node = v128.load(at<f32>(x, SIZE * get<i32>(index, entry)));
      const block = at<f32>(blocks, SIZE * MODES * get<i32>(sources, entry));
      mode0 = f32x4.add(mode0, f32x4.mul(v128.load(block), node));
      mode1 = f32x4.add(mode1, f32x4.mul(v128.load(block, 12), node));
      mode2 = f32x4.add(mode2, f32x4.mul(v128.load(block, 24), node));
      mode3 = f32x4.add(mode3, f32x4.mul(v128.load(block, 36), node));
      mode4 = f32x4.add(mode4, f32x4.mul(v128.load(block, 48), node));
      mode5 = f32x4.add(mode5, f32x4.mul(v128.load(block, 60), node));
    }
    const coarse = at<f32>(y, MODES * row);
    set<f32>(coarse, 0, sumOfThree(mode0));
    set<f32>(coarse, 1, sumOfThree(mode1));
    set<f32>(coarse, 2, sumOfThree(mode2));
    set<f32>(coarse, 3, sumOfThree(mode3));
    set<f32>(coarse, 4, sumOfThree(mode4));
    set<f32>(coarse, 5, sumOfThree(mode5));
  }
}


@inline
function sumOfThree(lanes: v128): f32 {
  return f32x4.extract_lane(lanes, 0) + f32x4.extract_lane(lanes, 1) + f32x4.extract_lane(lanes, 2);
}
