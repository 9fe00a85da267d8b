/** Which cells of two meshes may overlap, told from their bounding boxes. */
import { cellCount, type Mesh } from "./mesh.js";

/** Boxes that overlap by less than this part of the narrower one only touch. */
const TOUCHING = 1e-9;
/** The grid has at most this many bins for each cell that is looked for. */
const BINS_PER_CELL = 4;

/** For each cell and axis, the least and the greatest coordinate. */
function boxesOf(mesh: Mesh): Float64Array {
  const { cells, points, dim } = mesh;
  const boxes = new Float64Array(2 * dim * cellCount(mesh));
  for (let cell = 0, at = 0; at < boxes.length; cell++) {
    for (let axis = 0; axis < dim; axis++) {
      let [low, high] = [Infinity, -Infinity];
      for (let i = cells.start[cell]; i < cells.start[cell + 1]; i++) {
        low = Math.min(low, points[cells.nodes[i] * dim + axis]);
        high = Math.max(high, points[cells.nodes[i] * dim + axis]);
      }
      boxes[at++] = low;
      boxes[at++] = high;
    }
  }
  return boxes;
}

interface Axis {
  readonly low: number;
  readonly width: number;
  bins: number;
}

/** Bins of about the size of the boxes, over all of them. */
function gridOver(boxes: Float64Array, dim: number): Axis[] {
  const count = boxes.length / (2 * dim);
  const axes = Array.from({ length: dim }, (_, axis) => {
    let [low, high, total] = [Infinity, -Infinity, 0];
    for (let at = 2 * axis; at < boxes.length; at += 2 * dim) {
      low = Math.min(low, boxes[at]);
      high = Math.max(high, boxes[at + 1]);
      total += boxes[at + 1] - boxes[at];
    }
    return { low, width: high - low, bins: Math.ceil(((high - low) * count) / total) };
  });
  while (axes.reduce((product, { bins }) => product * bins, 1) > BINS_PER_CELL * count)
    for (const axis of axes) axis.bins = Math.ceil(axis.bins / 2);
  return axes;
}

function forEachBin(
  axes: Axis[],
  boxes: Float64Array,
  cell: number,
  visit: (bin: number) => void,
  axis = 0,
  bin = 0,
): void {
  if (axis === axes.length) return visit(bin);
  const { low, width, bins } = axes[axis];
  const at = 2 * (axes.length * cell + axis);
  const first = Math.max(0, Math.floor(((boxes[at] - low) / width) * bins));
  const last = Math.min(bins - 1, Math.floor(((boxes[at + 1] - low) / width) * bins));
  for (let place = first; place <= last; place++)
    forEachBin(axes, boxes, cell, visit, axis + 1, bin * bins + place);
}

/** Cell i of `mesh` may overlap `cells[start[i]]` up to `cells[start[i + 1]]` of `other`, which ascend. */
export function boxPairs(mesh: Mesh, other: Mesh): { start: Int32Array; cells: Int32Array } {
  const { dim } = mesh;
  const [own, theirs] = [boxesOf(mesh), boxesOf(other)];
  const axes = gridOver(own, dim);
  const bins: number[][] = [];
  for (let cell = 0; cell < cellCount(other); cell++)
    forEachBin(axes, theirs, cell, (bin) => (bins[bin] ??= []).push(cell));

  const overlap = (cell: number, candidate: number): boolean =>
    axes.every((_, axis) => {
      const [i, j] = [2 * (dim * cell + axis), 2 * (dim * candidate + axis)];
      const shared = Math.min(own[i + 1], theirs[j + 1]) - Math.max(own[i], theirs[j]);
      return shared > TOUCHING * Math.min(own[i + 1] - own[i], theirs[j + 1] - theirs[j]);
    });
  const [start, seenBy] = [new Int32Array(cellCount(mesh) + 1), new Int32Array(cellCount(other)).fill(-1)];
  const cells: number[] = [];
  for (let cell = 0; cell + 1 < start.length; cell++) {
    const found: number[] = [];
    forEachBin(axes, own, cell, (bin) => {
      for (const candidate of bins[bin] ?? []) {
        if (seenBy[candidate] !== cell && overlap(cell, candidate)) found.push(candidate);
        seenBy[candidate] = cell;
      }
    });
    for (const candidate of found.sort((a, b) => a - b)) cells.push(candidate);
    start[cell + 1] = cells.length;
  }
  return { start, cells: Int32Array.from(cells) };
}
