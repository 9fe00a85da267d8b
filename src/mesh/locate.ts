/** Finding the cells that hold given points, and interpolating there. */
import { isStandard, kindOf, type StandardKind } from "./kinds.js";
import { cellNodes, type Mesh } from "./mesh.js";
import { PolytopeInterpolator } from "./polytope-weights.js";
import { evaluateBasis } from "./reference/basis.js";
import { boundAt, referenceCentre } from "./reference/shapes.js";
import { invertSmall } from "./reference/small-matrix.js";
import { precedenceOf, roundOffAt, TIE } from "./ties.js";

export interface Location {
  readonly cell: number;
  /** The basis functions of the cell's nodes at the point. */
  readonly weights: Float64Array;
  /** How far the point is from the cell, as a fraction of the cell's size; 0 inside. */
  readonly outside: number;
  /** Present if the cell holds the point but for round-off. Of several such cells, that with the least has it. */
  readonly precedence?: number;
}

/** As a part of a cell's size. */
const ON_THE_CELL = 1e-12;
/** By default, a point further than this outside every cell is not located. */
const REACH = 1e-3;
/** A curved cell may bulge past its nodes by this part of its size. */
const BULGE = 0.15;
const NEWTON_STEPS = 25;

const dot = (a: ArrayLike<number>, b: ArrayLike<number>): number =>
  Array.from(a).reduce((sum, value, i) => sum + value * b[i], 0);

/** Inverts a standard cell's map by Gauss–Newton, which also finds the nearest point of a curve or a surface. */
export function locateInCell(mesh: Mesh, cell: number, target: Float64Array, size: number): Location {
  const kind = kindOf(mesh.cells.kinds[cell]) as StandardKind;
  const nodes = cellNodes(mesh.cells, cell);
  const offsets = Array.from(target, (value, axis) =>
    Array.from(nodes, (node) => mesh.points[node * mesh.spaceDim + axis] - value),
  );
  const directions = [...Array(kind.dim).keys()];
  const position = referenceCentre(kind.reference);
  for (let step = 0, moved = 1; step < NEWTON_STEPS && moved > 1e-14; step++) {
    const { values, gradients } = evaluateBasis(kind, position);
    const miss = offsets.map((row) => dot(row, values));
    const tangents = directions.map((d) =>
      offsets.map((row) =>
        row.reduce((sum, value, a) => sum + value * gradients[position.length * a + d], 0),
      ),
    );
    const inverse = invertSmall(tangents.map((one) => tangents.map((other) => dot(one, other))));
    const change = inverse.map((row) =>
      dot(
        row,
        tangents.map((tangent) => dot(tangent, miss)),
      ),
    );
    moved = Math.max(...change.map(Math.abs));
    // A singular map, as at a pyramid's apex, ends the search where it stands.
    if (!Number.isFinite(moved)) break;
    change.forEach((amount, d) => (position[d] = Math.min(1.5, Math.max(-0.5, position[d] - amount))));
  }
  const weights = evaluateBasis(kind, position).values;
  const distance = Math.max(...offsets.map((row) => Math.abs(dot(row, weights))));
  return {
    cell,
    weights,
    outside: Math.max(distance / size, ...kind.reference.bounds.map((bound) => -boundAt(bound, position))),
  };
}

function firstAtLeast(sorted: number[], value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * Locates points with `spaceDim` interleaved coordinates, in one pass over the cells. One on a face, an edge or a corner
 * goes to a cell that is chosen by position alone.
 */
export function locatePoints(mesh: Mesh, targets: Float64Array, reach = REACH): (Location | undefined)[] {
  const { spaceDim, points, cells } = mesh;
  const found = Array<Location | undefined>(targets.length / spaceDim).fill(undefined);
  if (found.length === 0) return found;
  const order = [...found.keys()].sort((a, b) => targets[a * spaceDim] - targets[b * spaceDim]);
  const abscissae = order.map((index) => targets[index * spaceDim]);
  const [low, high] = [new Float64Array(spaceDim), new Float64Array(spaceDim)];

  for (let cell = 0; cell < cells.kinds.length; cell++) {
    const kind = kindOf(cells.kinds[cell]);
    // The faces of a standard cell among polyhedra are fanned as theirs are, or gaps would open where they warp.
    const hasMap = isStandard(kind) && !(cells.polyhedronFaces && kind.order === 1);
    let polytope: PolytopeInterpolator | undefined;
    let size = 0;
    let thinnest = Infinity;
    for (let axis = 0; axis < spaceDim; axis++) {
      let least = Infinity;
      let most = -Infinity;
      for (let i = cells.start[cell]; i < cells.start[cell + 1]; i++) {
        const value = points[cells.nodes[i] * spaceDim + axis];
        if (value < least) least = value;
        if (value > most) most = value;
      }
      low[axis] = least;
      high[axis] = most;
      size = Math.max(size, most - least);
      thinnest = Math.min(thinnest, most - least);
    }
    const margin = size * Math.max(kind.order > 1 ? BULGE : 0, reach);
    for (
      let i = firstAtLeast(abscissae, low[0] - margin);
      i < order.length && abscissae[i] <= high[0] + margin;
      i++
    ) {
      const first = order[i] * spaceDim;
      let axis = 1;
      while (
        axis < spaceDim &&
        targets[first + axis] >= low[axis] - margin &&
        targets[first + axis] <= high[axis] + margin
      )
        axis++;
      if (axis < spaceDim) continue;
      const best = found[order[i]];
      const target = targets.subarray(first, first + spaceDim);
      const precedence = precedenceOf(mesh, cell, target);
      if (precedence >= (best?.precedence ?? Infinity)) continue;
      const slack = Math.min(TIE, ON_THE_CELL + roundOffAt(target) / thinnest);
      const furthest = Math.max(slack, best?.precedence === undefined ? (best?.outside ?? reach) : 0);
      const candidate = hasMap
        ? locateInCell(mesh, cell, target, size)
        : (polytope ??= new PolytopeInterpolator(mesh, cell, size)).at(target, furthest);
      if (candidate && candidate.outside < furthest)
        found[order[i]] = { ...candidate, cell, ...(candidate.outside < slack && { precedence }) };
    }
  }
  return found;
}

/** The value of a field with `components` for each point. */
export function interpolateAt(
  mesh: Mesh,
  { cell, weights }: Location,
  values: Float64Array,
  components: number,
): number[] {
  const nodes = cellNodes(mesh.cells, cell);
  return Array.from({ length: components }, (_, i) =>
    weights.reduce((sum, weight, a) => sum + weight * values[nodes[a] * components + i], 0),
  );
}
