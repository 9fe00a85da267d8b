// A permeability that follows the volume of the pores.

import { Matrix } from "../../linalg/matrix";
import { at, get, set } from "../../runtime/array";
import { dotArrays } from "../../runtime/simd";
import { threadScratch } from "../../runtime/thread";
import { rowAt, scaleRow } from "../../spaces/cells/basis";
import { CellBases } from "../../spaces/cells/orthonormal";
import { PointSet } from "../../spaces/cells/points";
import { halfOf, INNER, PRESSURE, Volumes } from "../../spaces/volumes/volumes";

/** The factor on a cell's permeability is exp(rate·volume), or with an exponent (1 + rate·volume)^exponent. */
@unmanaged
class Law {
  rate: f64;
  exponent: f64;
  /** The factor stays between this and its reciprocal. */
  limit: f64;

  factorAt(volume: f64): f64 {
    const change = this.rate * volume;
    const free = this.exponent == 0 ? Math.exp(change) : Math.pow(max(1 + change, 0), this.exponent);
    return min(max(free, 1 / this.limit), this.limit);
  }

  slopeAt(volume: f64, factor: f64): f64 {
    if (factor <= 1 / this.limit || factor >= this.limit) return 0;
    return this.rate * factor * (this.exponent == 0 ? 1 : this.exponent / (1 + this.rate * volume));
  }
}


@inline
function lawOf(laws: usize, cell: i32): Law {
  return changetype<Law>(laws + <usize>cell * offsetof<Law>());
}

/** For each cell, the factor at the first of its volumes, and its derivative. */
export function lawInCells(begin: i32, end: i32, laws: usize, volumes: usize, terms: i32, out: usize): void {
  for (let cell = begin; cell < end; cell++) {
    const volume = get<f64>(volumes, cell * terms);
    const factor = lawOf(laws, cell).factorAt(volume);
    set<f64>(out, 2 * cell, factor);
    set<f64>(out, 2 * cell + 1, lawOf(laws, cell).slopeAt(volume, factor));
  }
}

/** The factor at each point, from the volumes of each cell's terms. `scratch` holds a double for each term. */
export function lawAtPoints(
  begin: i32,
  end: i32,
  laws: usize,
  volumes: usize,
  bases: CellBases,
  points: PointSet,
  scratch: usize,
  out: usize,
): void {
  const values = threadScratch(scratch);
  for (let index = begin; index < end; index++) {
    const cell = points.item(index);
    for (let point = points.first(index); point < points.first(index + 1); point++) {
      bases.valuesAt(cell, points.position(point), values);
      const volume = dotArrays(rowAt(volumes, cell, bases.terms), values, bases.terms);
      set<f64>(out, point, lawOf(laws, cell).factorAt(volume));
    }
  }
}

/**
 * Writes each face's factor: the harmonic mean of its cells', weighted by their resistances. `inCells` is what
 * `lawInCells` writes. Unless they are 0, the rows of `stencils` are multiplied by the factors, and `derivatives`,
 * which has the pattern of two-point fluxes, gets those of the factor times the plain flux by the cells' volumes.
 */
export function scaleFluxes(
  begin: i32,
  end: i32,
  volumes: Volumes,
  inCells: usize,
  scratch: usize,
  factors: usize,
  stencils: Matrix,
  fluxes: usize,
  derivatives: Matrix,
): void {
  const memory = threadScratch(scratch);
  for (let face = begin; face < end; face++) {
    const kind = volumes.kind(face);
    set<f64>(factors, face, 1);
    if (kind != INNER && kind != PRESSURE) continue;

    const one = rowAt(inCells, volumes.cellAt(face, 0), 2);
    const other = kind == INNER ? rowAt(inCells, volumes.cellAt(face, 1), 2) : one;
    let share: f64 = 1;
    if (kind == INNER) {
      const beyond = halfOf(volumes, face, 1, memory, 1).conductance;
      share = beyond / (halfOf(volumes, face, 0, memory, 0).conductance + beyond);
    }
    const factor = 1 / (share / load<f64>(one) + (1 - share) / load<f64>(other));
    set<f64>(factors, face, factor);
    if (changetype<usize>(stencils))
      scaleRow(
        at<f64>(stencils.values, stencils.first(face)),
        factor,
        stencils.last(face) - stencils.first(face),
      );
    if (!changetype<usize>(derivatives)) continue;
    for (let side = 0; side < 2; side++) {
      const own = side ? other : one;
      const ratio = factor / load<f64>(own);
      const byFactor = (side ? 1 - share : share) * ratio * ratio;
      set<f64>(
        derivatives.values,
        derivatives.first(face) + side,
        get<f64>(fluxes, face) * byFactor * get<f64>(own, 1),
      );
    }
  }
}
