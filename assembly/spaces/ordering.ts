// Numbering nodes and cells so that neighbours in space are neighbours in memory.

import { at, get, increase, set } from "../runtime/array";

/** Spreads the low 10 bits to every third bit. */
@inline
function spreadByThree(value: u32): u32 {
  let bits = (value | (value << 16)) & 0x030000ff;
  bits = (bits | (bits << 8)) & 0x0300f00f;
  bits = (bits | (bits << 4)) & 0x030c30c3;
  return (bits | (bits << 2)) & 0x09249249;
}

/** Spreads the low 15 bits to every second bit. */
@inline
function spreadByTwo(value: u32): u32 {
  let bits = (value | (value << 8)) & 0x00ff00ff;
  bits = (bits | (bits << 4)) & 0x0f0f0f0f;
  bits = (bits | (bits << 2)) & 0x33333333;
  return (bits | (bits << 1)) & 0x55555555;
}

/** Spreads the low 30 / stride bits to every stride-th bit. */
function spread(value: u32, stride: i32): u32 {
  if (stride == 2) return spreadByTwo(value);
  if (stride == 3) return spreadByThree(value);
  let bits: u32 = 0;
  for (let bit = 0; bit * stride < 30; bit++) bits |= ((value >> bit) & 1) << (bit * stride);
  return bits;
}

/** The 30-bit place of each of `chosen` points along a Z-order curve through the cube at `low`. */
export function mortonKeys(
  begin: i32,
  end: i32,
  points: usize,
  dim: i32,
  chosen: usize,
  low: usize,
  side: f64,
  keys: usize,
): void {
  const steps = <f64>((1 << (30 / dim)) - 1) / side;
  for (let i = begin; i < end; i++) {
    const point = at<f64>(points, get<i32>(chosen, i) * dim);
    let key: u32 = 0;
    for (let axis = 0; axis < dim; axis++) {
      const step = <u32>((get<f64>(point, axis) - get<f64>(low, axis)) * steps);
      key |= spread(step, dim) << axis;
    }
    set<u32>(keys, i, key);
  }
}

/**
 * One stable pass of a radix sort, by `bits` bits of each key from bit `shift`. `tally` has 2^bits + 1
 * entries. `items` may be 0 for 0, 1, 2…, and `sortedKeys` may be 0.
 */
export function sortByDigit(
  count: i32,
  keys: usize,
  items: usize,
  shift: i32,
  bits: i32,
  tally: usize,
  sortedKeys: usize,
  sortedItems: usize,
): void {
  const mask = (1 << bits) - 1;
  memory.fill(tally, 0, (<usize>(mask + 2)) << 2);
  for (let i = 0; i < count; i++) increase<i32>(tally, ((get<i32>(keys, i) >> shift) & mask) + 1, 1);
  for (let digit = 0; digit < mask; digit++) increase<i32>(tally, digit + 1, get<i32>(tally, digit));
  for (let i = 0; i < count; i++) {
    const key = get<i32>(keys, i);
    const place = get<i32>(tally, (key >> shift) & mask);
    set<i32>(tally, (key >> shift) & mask, place + 1);
    if (sortedKeys) set<i32>(sortedKeys, place, key);
    set<i32>(sortedItems, place, items ? get<i32>(items, i) : i);
  }
}

/** Sets the flag of each of `points`. */
export function flagPoints(begin: i32, end: i32, points: usize, flags: usize): void {
  for (let i = begin; i < end; i++) set<u8>(flags, get<i32>(points, i), 1);
}

/** Replaces each of `points` by its node. */
export function renumberPoints(begin: i32, end: i32, points: usize, nodeOfPoint: usize): void {
  for (let i = begin; i < end; i++) set<i32>(points, i, get<i32>(nodeOfPoint, get<i32>(points, i)));
}

/** A cell's nodes in a list that `start` divides. If that is 0, all cells have `perCell`. */
@inline
function nodesOfCell(nodes: usize, start: usize, perCell: i32, cell: i32): usize {
  return at<i32>(nodes, start ? get<i32>(start, cell) : cell * perCell);
}

/** The lowest of the first `corners` nodes of each of `cells`, which is 0 for all cells. */
export function lowestNodes(
  begin: i32,
  end: i32,
  cells: usize,
  start: usize,
  nodes: usize,
  perCell: i32,
  corners: i32,
  lowest: usize,
): void {
  for (let i = begin; i < end; i++) {
    const own = nodesOfCell(nodes, start, perCell, cells ? get<i32>(cells, i) : i);
    let node = get<i32>(own, 0);
    for (let corner = 1; corner < corners; corner++) node = min(node, get<i32>(own, corner));
    set<i32>(lowest, i, node);
  }
}

/** Writes the nodes of `cells` in a row. */
export function gatherCellNodes(
  begin: i32,
  end: i32,
  cells: usize,
  start: usize,
  nodes: usize,
  perCell: i32,
  gathered: usize,
): void {
  for (let i = begin; i < end; i++) {
    const from = nodesOfCell(nodes, start, perCell, get<i32>(cells, i));
    const to = at<i32>(gathered, i * perCell);
    let a = 0;
    for (; a + 4 <= perCell; a += 4) v128.store(at<i32>(to, a), v128.load(at<i32>(from, a)));
    for (; a < perCell; a++) set<i32>(to, a, get<i32>(from, a));
  }
}

/** Gives each node the coordinates of its point, and each point its node. */
export function placeNodes(
  begin: i32,
  end: i32,
  pointOfNode: usize,
  points: usize,
  dim: i32,
  coordinates: usize,
  nodeOfPoint: usize,
): void {
  for (let node = begin; node < end; node++) {
    const point = get<i32>(pointOfNode, node);
    set<i32>(nodeOfPoint, point, node);
    for (let axis = 0; axis < dim; axis++)
      set<f64>(coordinates, node * dim + axis, get<f64>(points, point * dim + axis));
  }
}

/**
 * Colours chunks of `perChunk` entries of `nodes` so that two of one colour share no node. `taken` holds a
 * bit for each colour at each node, and starts as zeros. A chunk that finds all 32 taken gets the colour 32.
 */
export function colourChunks(
  begin: i32,
  end: i32,
  nodes: usize,
  length: i32,
  perChunk: i32,
  taken: usize,
  colours: usize,
): void {
  for (let chunk = begin; chunk < end; chunk++) {
    const first = chunk * perChunk;
    const last = min(first + perChunk, length);
    let around = 0;
    for (let i = first; i < last; i++) around |= get<i32>(taken, get<i32>(nodes, i));
    const colour = ctz(~around);
    set<i32>(colours, chunk, colour);
    if (colour == 32) continue;
    for (let i = first; i < last; i++) {
      const node = get<i32>(nodes, i);
      set<i32>(taken, node, get<i32>(taken, node) | (1 << colour));
    }
  }
}
