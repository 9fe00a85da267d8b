// A batch of cells of one kind with a quadrature rule, and the map from the reference cell to each of them.

import { at, get, set } from "../runtime/array";
import { dotArrays, mulAdd, pair, setPair, twice } from "../runtime/simd";
import { threadScratch } from "../runtime/thread";
import { mapSimplex } from "./simplex";
import { mapPolytope } from "./virtual/map";
import { openPolytope, Polytope, Polytopes } from "./virtual/polytope";

/** A basis table has, for each point, this many rows over the nodes: three derivatives, then the values. */
export const ROWS: i32 = 4;
export const VALUES: i32 = 3;

/** The length of a row over `nodes`, which kernels read in pairs. The padding is zero. */
@inline
export function padded(nodes: i32): i32 {
  return (nodes + 1) & ~1;
}

/** Written by src/spaces/batches.ts. Cells of one batch that run on different threads share no node. */
@unmanaged
export class Batch {
  /** The batch's cells are those of these chunks of 2^shift cells of the block. */
  chunks: usize;
  shift: i32;
  nodes: usize;
  nodesPerCell: i32;
  /** A cell's first nodes give its geometry: its corners, or all if it is curved. */
  geometryNodes: i32;
  coordinates: usize;
  spaceDim: i32;
  dim: i32;
  /** Nonzero if the Jacobian is the same at all points of a cell. */
  affine: i32;
  points: i32;
  weights: usize;
  basis: usize;
  geometryBasis: usize;
  /** Per thread: `cellScratchBytes`, and after that what the kernel asks for. */
  scratch: usize;
  /** For virtual elements, which have none of the three tables above; otherwise 0. */
  polytopes: Polytopes;


  @inline
  get isVirtual(): bool {
    return changetype<usize>(this.polytopes) != 0;
  }

  /** The row of a basis table that holds the values: VALUES, unless there are more than three axes. */
  @inline
  get valueRow(): i32 {
    return max(VALUES, this.spaceDim);
  }


  @inline
  get rows(): i32 {
    return this.valueRow + 1;
  }

  /** The place in the block of the batch's cell `item`. */
  @inline
  placeOf(item: i32): i32 {
    return (get<i32>(this.chunks, item >> this.shift) << this.shift) | (item & ((1 << this.shift) - 1));
  }


  @inline
  nodesOf(item: i32): usize {
    return at<i32>(this.nodes, this.placeOf(item) * this.nodesPerCell);
  }

  /** The basis functions' values at a point, on standard cells. `Cell.valuesAt` serves all. */
  @inline
  valuesAt(point: i32): usize {
    return at<f64>(this.basis, (point * this.rows + this.valueRow) * padded(this.nodesPerCell));
  }
}

/** One thread's current cell. */
@unmanaged
export class Cell {
  /** Four doubles for each geometry node: its position relative to the first, padded with zeros. */
  offsets: usize;
  /** For each point, its weight times the Jacobian's determinant. */
  weights: usize;
  /** For each point of a face, its outward unit normal, as four doubles. */
  normals: usize;
  /** A basis table with derivatives by x, y and z. Its rows of values are filled by `copyValues` only. */
  gradients: usize;
  /** The kernel's own scratch space. */
  work: usize;
  /** The table that has the values: the batch's, or for virtual elements `gradients`. */
  basis: usize;
  /** For virtual elements. */
  polytope: Polytope;

  /** The values of the basis functions, or of their projections, at a point of the mapped cell. */
  @inline
  valuesAt(batch: Batch, point: i32): usize {
    return at<f64>(this.basis, (point * batch.rows + batch.valueRow) * padded(batch.nodesPerCell));
  }
}

const CELL_HEADER_BYTES: i32 = 32;

/** Past three dimensions, `mapSimplex` keeps two square matrices there. */
function offsetsLength(nodes: i32, spaceDim: i32): i32 {
  return spaceDim > 3 ? 2 * spaceDim * spaceDim : 4 * nodes;
}

export function cellScratchBytes(nodes: i32, points: i32, spaceDim: i32): i32 {
  const table = points * (max(VALUES, spaceDim) + 1) * padded(nodes);
  return CELL_HEADER_BYTES + 8 * (offsetsLength(nodes, spaceDim) + padded(points) + 4 * points + table);
}

export function openCell(batch: Batch): Cell {
  const scratch = threadScratch(batch.scratch);
  const cell = changetype<Cell>(scratch);
  cell.offsets = scratch + CELL_HEADER_BYTES;
  cell.weights = at<f64>(cell.offsets, offsetsLength(batch.nodesPerCell, batch.spaceDim));
  cell.normals = at<f64>(cell.weights, padded(batch.points));
  cell.gradients = at<f64>(cell.normals, 4 * batch.points);
  cell.work = scratch + cellScratchBytes(batch.nodesPerCell, batch.points, batch.spaceDim);
  cell.basis = batch.isVirtual ? cell.gradients : batch.basis;
  if (batch.isVirtual) cell.polytope = openPolytope(batch.polytopes);
  return cell;
}

/** Completes the cell's table with the values, which are the same for all cells. */
export function copyValues(batch: Batch, cell: Cell): void {
  if (batch.isVirtual) return;
  const row = padded(batch.nodesPerCell);
  for (let q = 0; q < batch.points; q++) {
    memory.copy(
      at<f64>(cell.gradients, (q * batch.rows + batch.valueRow) * row),
      batch.valuesAt(q),
      (<usize>row) << 3,
    );
  }
}

/** Relative positions keep their digits at coordinates of map size. */
@inline
function gatherOffsets(batch: Batch, nodes: usize, offsets: usize): void {
  const dim = batch.spaceDim;
  const all = i64x2.splat(-1);
  const keepXy = dim > 1 ? all : i64x2.replace_lane(all, 1, 0);
  const keepZ = dim > 2 ? all : i64x2.splat(0);
  const origin = at<f64>(batch.coordinates, get<i32>(nodes, 0) * dim);
  for (let a = 1; a < batch.geometryNodes; a++) {
    const point = at<f64>(batch.coordinates, get<i32>(nodes, a) * dim);
    setPair(offsets, 4 * a, v128.and(keepXy, f64x2.sub(pair(point, 0), pair(origin, 0))));
    setPair(
      offsets,
      4 * a + 2,
      v128.and(keepZ, f64x2.sub(v128.load64_zero(point, 16), v128.load64_zero(origin, 16))),
    );
  }
}

/** target = a·∂/∂ξ + b·∂/∂η + c·∂/∂ζ, over a row of nodes. */
@inline
function writeGradientRow(target: usize, reference: usize, row: i32, a: f64, b: f64, c: f64): void {
  const byXi = f64x2.splat(a);
  const byEta = f64x2.splat(b);
  const byZeta = f64x2.splat(c);
  for (let i = 0; i < row; i += 2) {
    const sum = mulAdd(f64x2.mul(byXi, pair(reference, i)), byEta, pair(reference, row + i));
    setPair(target, i, mulAdd(sum, byZeta, pair(reference, 2 * row + i)));
  }
}

/** What `mapCell` works out beside the weights. */
export const enum Want {
  Weights,
  Normals,
  Gradients,
}

/**
 * Maps the rule onto a cell. With the tangents s, t, u along ξ, η, ζ, the gradients of ξ, η, ζ are
 * t×u, u×s, s×t over the determinant. A surface takes its unit normal for u, and a line has ∇ξ = s/|s|².
 * It is one function so that the Jacobian stays in registers.
 */
@inline
export function mapCell(batch: Batch, cell: Cell, nodes: usize, want: Want): void {
  if (batch.isVirtual) return mapPolytope(batch, cell, nodes, want);
  const offsets = cell.offsets;
  const geometryRow = padded(batch.geometryNodes);
  const row = padded(batch.nodesPerCell);
  const dim = batch.dim;
  gatherOffsets(batch, nodes, offsets);

  let measure: f64 = 1;
  let normalX: f64 = 0,
    normalY: f64 = 0,
    normalZ: f64 = 0;
  let xiX: f64 = 0,
    xiY: f64 = 0,
    xiZ: f64 = 0;
  let etaX: f64 = 0,
    etaY: f64 = 0,
    etaZ: f64 = 0;
  let zetaX: f64 = 0,
    zetaY: f64 = 0,
    zetaZ: f64 = 0;
  for (let q = 0; q < batch.points; q++) {
    if (dim > 0 && (q == 0 || !batch.affine)) {
      const table = at<f64>(batch.geometryBasis, q * ROWS * geometryRow);
      let sXy = f64x2.splat(0),
        sZ = sXy,
        tXy = sXy,
        tZ = sXy,
        uXy = sXy,
        uZ = sXy;
      for (let a = 1; a < batch.geometryNodes; a++) {
        const xy = pair(offsets, 4 * a);
        const z = pair(offsets, 4 * a + 2);
        const byXi = twice(table, a);
        const byEta = twice(table, geometryRow + a);
        const byZeta = twice(table, 2 * geometryRow + a);
        sXy = mulAdd(sXy, byXi, xy);
        sZ = mulAdd(sZ, byXi, z);
        tXy = mulAdd(tXy, byEta, xy);
        tZ = mulAdd(tZ, byEta, z);
        uXy = mulAdd(uXy, byZeta, xy);
        uZ = mulAdd(uZ, byZeta, z);
      }
      const sx = f64x2.extract_lane(sXy, 0),
        sy = f64x2.extract_lane(sXy, 1),
        sz = f64x2.extract_lane(sZ, 0);
      const tx = f64x2.extract_lane(tXy, 0),
        ty = f64x2.extract_lane(tXy, 1),
        tz = f64x2.extract_lane(tZ, 0);
      let ux = f64x2.extract_lane(uXy, 0),
        uy = f64x2.extract_lane(uXy, 1),
        uz = f64x2.extract_lane(uZ, 0);

      if (dim == 1) {
        const squared = sx * sx + sy * sy + sz * sz;
        measure = sqrt(squared);
        xiX = sx / squared;
        xiY = sy / squared;
        xiZ = sz / squared;
        normalX = sy / measure;
        normalY = -sx / measure;
      } else {
        const crossX = sy * tz - sz * ty;
        const crossY = sz * tx - sx * tz;
        const crossZ = sx * ty - sy * tx;
        if (dim == 2) {
          const area = sqrt(crossX * crossX + crossY * crossY + crossZ * crossZ);
          ux = normalX = crossX / area;
          uy = normalY = crossY / area;
          uz = normalZ = crossZ / area;
        }
        measure = crossX * ux + crossY * uy + crossZ * uz;
        if (want == Want.Gradients) {
          const inverse = 1 / measure;
          xiX = (ty * uz - tz * uy) * inverse;
          xiY = (tz * ux - tx * uz) * inverse;
          xiZ = (tx * uy - ty * ux) * inverse;
          etaX = (uy * sz - uz * sy) * inverse;
          etaY = (uz * sx - ux * sz) * inverse;
          etaZ = (ux * sy - uy * sx) * inverse;
          zetaX = crossX * inverse;
          zetaY = crossY * inverse;
          zetaZ = crossZ * inverse;
        }
      }
    }

    set<f64>(cell.weights, q, get<f64>(batch.weights, q) * measure);
    if (want == Want.Normals) {
      set<f64>(cell.normals, 4 * q, dim == 0 ? 1 : normalX);
      set<f64>(cell.normals, 4 * q + 1, normalY);
      set<f64>(cell.normals, 4 * q + 2, normalZ);
    } else if (want == Want.Gradients) {
      const reference = at<f64>(batch.basis, q * ROWS * row);
      const target = at<f64>(cell.gradients, q * ROWS * row);
      writeGradientRow(target, reference, row, xiX, etaX, zetaX);
      writeGradientRow(at<f64>(target, row), reference, row, xiY, etaY, zetaY);
      writeGradientRow(at<f64>(target, 2 * row), reference, row, xiZ, etaZ, zetaZ);
    }
  }
}

export function mapGradients(batch: Batch, cell: Cell, nodes: usize): void {
  if (batch.spaceDim > 3) mapSimplex(batch, cell, nodes);
  else mapCell(batch, cell, nodes, Want.Gradients);
}

/** Positions on straight triangles and tetrahedra, with the edges from corner 0 kept in registers. */
@inline
function simplexPoints(begin: i32, end: i32, batch: Batch, positions: usize, dim: i32): void {
  const coordinates = batch.coordinates;
  const lastCorner = batch.geometryNodes == 4 ? 3 : 0;
  const firstValues = at<f64>(batch.geometryBasis, VALUES * 4);
  const stop = at<f64>(firstValues, batch.points * ROWS * 4);
  let position = at<f64>(positions, begin * batch.points * dim);
  for (let item = begin; item < end; item++) {
    const nodes = batch.nodesOf(item);
    const origin = at<f64>(coordinates, get<i32>(nodes, 0) * dim);
    const first = at<f64>(coordinates, get<i32>(nodes, 1) * dim);
    const second = at<f64>(coordinates, get<i32>(nodes, 2) * dim);
    const third = at<f64>(coordinates, get<i32>(nodes, lastCorner) * dim);
    const from = pair(origin, 0);
    const s = f64x2.sub(pair(first, 0), from),
      t = f64x2.sub(pair(second, 0), from),
      u = f64x2.sub(pair(third, 0), from);
    const fromZ = get<f64>(origin, 2);
    const sz = get<f64>(first, 2) - fromZ,
      tz = get<f64>(second, 2) - fromZ,
      uz = get<f64>(third, 2) - fromZ;
    for (let values = firstValues; values < stop; values = at<f64>(values, ROWS * 4)) {
      const xi = twice(values, 1),
        eta = twice(values, 2),
        zeta = twice(values, 3);
      setPair(position, 0, f64x2.add(from, mulAdd(mulAdd(f64x2.mul(xi, s), eta, t), zeta, u)));
      if (dim == 3) {
        const inPlane = f64x2.extract_lane(xi, 0) * sz + f64x2.extract_lane(eta, 0) * tz;
        set<f64>(position, 2, fromZ + (inPlane + f64x2.extract_lane(zeta, 0) * uz));
      }
      position = at<f64>(position, dim);
    }
  }
}

/** Writes the position of every point of every cell, `spaceDim` coordinates each. */
export function batchPoints(begin: i32, end: i32, batch: Batch, positions: usize): void {
  if (batch.affine && !batch.isVirtual && batch.dim >= 2) {
    if (batch.spaceDim == 2) return simplexPoints(begin, end, batch, positions, 2);
    if (batch.spaceDim == 3) return simplexPoints(begin, end, batch, positions, 3);
  }
  const offsets = openCell(batch).offsets;
  const dim = batch.spaceDim;
  const row = padded(batch.geometryNodes);
  for (let item = begin; item < end; item++) {
    const nodes = batch.nodesOf(item);
    for (let axis = 0; axis < dim; axis++) {
      const coordinates = at<f64>(batch.coordinates, axis);
      const origin = get<f64>(coordinates, get<i32>(nodes, 0) * dim);
      for (let a = 0; a < batch.geometryNodes; a++)
        set<f64>(offsets, a, get<f64>(coordinates, get<i32>(nodes, a) * dim) - origin);
      for (let q = 0; q < batch.points; q++) {
        const values = at<f64>(batch.geometryBasis, (q * batch.rows + batch.valueRow) * row);
        set<f64>(
          positions,
          (item * batch.points + q) * dim + axis,
          origin + dotArrays(values, offsets, batch.geometryNodes),
        );
      }
    }
  }
}
