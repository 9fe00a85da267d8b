/** Quadrature points in cells or on their faces, and the values of coefficients there. */
import { VECTOR_GRAIN } from "../../linalg/vectors.js";
import { cellNodes, type DataArray, type Mesh, pickData } from "../../mesh/mesh.js";
import { quadrature } from "../../mesh/reference/quadrature.js";
import type { Arena, F64, I32 } from "../../runtime/arena.js";
import { Coefficient, evaluateUnlessZero, type Sites } from "../coefficient.js";
import type { Source } from "../source.js";
import { barycentricRule } from "../virtual/polytopes.js";
import { type CellComplex, cellDimension, meshCellOf, numbersFrom } from "./complex.js";

const SIMPLICES = ["vertex", "line", "triangle", "tetrahedron"] as const;
const DOUBLES_PER_VECTOR = 4;
const VECTORS_PER_POINT = { cells: 1, slots: 3 };
/** Points that are evaluated together, so that their values stay in the cache. */
export const POINTS_PER_BATCH = 1 << 16;
const CHUNKS_PER_BATCH = 32;

/** Where the points lie: in cells, or on faces as their cells have them. */
export type Place = keyof typeof VECTORS_PER_POINT;

/** What places the points of a complex whose cells are curved. A rule of degree 0 is the centroid there too. */
export interface Rules {
  counter(place: Place, degree: number): (item: number) => number;
  place(points: PointSet, degree: number): void;
}

/** What a rule gains for the area of a curved face, whose element is a square root. */
export const AREA_DEGREE = 8;

/** How many points a cell or a slot gets. Up to degree 1 its centroid is enough. */
export function pointCounter(
  complex: CellComplex,
  place: Place,
  dim: number,
  degree: number,
): (item: number) => number {
  if (complex.rules && degree > 0) return complex.rules.counter(place, degree);
  if (degree <= 1) return () => 1;
  const perSimplex = quadrature(SIMPLICES[dim], degree).weights.length;
  const { cellSimplices, faceSimplices, faceOfSlot } = complex;
  if (place === "cells") return (cell) => perSimplex * cellSimplices[cell];
  return (slot) => perSimplex * faceSimplices[faceOfSlot[slot]];
}

/** Of a cell, or of a slot's face. */
export function itemDimension(complex: CellComplex, place: Place, item: number): number {
  return place === "cells"
    ? cellDimension(complex, item)
    : cellDimension(complex, complex.cellOfSlot[item]) - 1;
}

/** A rule exact to `degree` on each of some cells or slots of one dimension. */
export class PointSet {
  readonly dim: number;
  /** Item i has the points from `start[i]` up to `start[i + 1]`. */
  readonly start: Int32Array;
  /** The most that an item has. */
  readonly most: number = 0;
  /** Items in a chunk of a parallel loop. */
  readonly grain: number;
  /** As `PointSet` of assembly/spaces/cells/points.ts lays them out. */
  readonly records: F64;
  /** What kernels take. */
  readonly handle: I32;
  private readonly pending: (() => Promise<void>)[] = [];
  private cached: { positions?: F64; cells?: Int32Array } = {};

  constructor(
    readonly arena: Arena,
    readonly complex: CellComplex,
    readonly place: Place,
    readonly items: Int32Array,
    degree: number,
  ) {
    this.dim = itemDimension(complex, place, items[0]);
    const pointsOf = pointCounter(complex, place, this.dim, degree);
    this.start = new Int32Array(items.length + 1);
    for (let i = 0; i < items.length; i++) {
      this.start[i + 1] = this.start[i] + pointsOf(items[i]);
      this.most = Math.max(this.most, this.start[i + 1] - this.start[i]);
    }
    this.grain = Math.ceil(items.length / CHUNKS_PER_BATCH);
    this.records = arena.f64(this.count * DOUBLES_PER_VECTOR * VECTORS_PER_POINT[place]);
    this.handle = arena.struct(
      arena.i32(items),
      arena.i32(this.start),
      this.records,
      VECTORS_PER_POINT[place],
    );

    if (complex.rules && degree > 0) {
      complex.rules.place(this, degree);
      return;
    }
    const rule = degree > 1 ? quadrature(SIMPLICES[this.dim], degree) : { points: [], weights: [] };
    const table = arena.struct(rule.weights.length, arena.f64(barycentricRule(rule)));
    const kernel = place === "cells" ? "placeInCells" : "placeOnSlots";
    arena.runtime.parallel(kernel, items.length, this.grain, complex.handle, table, this.handle);
  }

  /** Of all the points. */
  get count(): number {
    return this.start[this.items.length];
  }

  /**
   * What kernels take, to be read by the index of an item and that of a point in the whole set. The coefficient is one
   * from `overComplex`, or needs no cell. It is complete after `settle`.
   */
  evaluate(coefficient: Coefficient | undefined, time: number): I32 {
    const atPoints = coefficient?.variesWithinCells ?? false;
    const handle = evaluateUnlessZero(coefficient, this.sites(atPoints), time);
    const [values, components, siteStride] = handle.view;
    if (atPoints) handle.view.set([values, components, 0, siteStride]);
    return handle;
  }

  /** Waits for the answers of a caller's functions. */
  async settle(): Promise<void> {
    for (const receive of this.pending.splice(0)) await receive();
  }

  private cellOf(index: number): number {
    return this.place === "cells" ? this.items[index] : this.complex.cellOfSlot[this.items[index]];
  }

  private cellOfPoint(point: number): number {
    if (!this.cached.cells) {
      const cells = (this.cached.cells = new Int32Array(this.count));
      for (let i = 0; i < this.items.length; i++)
        cells.fill(this.cellOf(i), this.start[i], this.start[i + 1]);
    }
    return this.cached.cells[point];
  }

  private positions(): F64 {
    if (!this.cached.positions) {
      const { arena, complex, count, handle } = this;
      const dim = complex.mesh.spaceDim;
      this.cached.positions = arena.f64(count * dim);
      const origin = arena.f64(complex.origin);
      arena.runtime.parallel(
        "pointPositions",
        count,
        VECTOR_GRAIN,
        handle,
        origin,
        dim,
        this.cached.positions,
      );
    }
    return this.cached.positions;
  }

  /** Each point, or each item, as a site with one point. */
  private sites(atPoints: boolean): Sites {
    const positions = (): F64 => this.positions();
    const dim = this.complex.mesh.spaceDim;
    return {
      arena: this.arena,
      space: this.complex,
      rule: { weights: [1] },
      count: atPoints ? this.count : this.items.length,
      cellOf: (site) => (atPoints ? this.cellOfPoint(site) : this.cellOf(site)),
      get positions(): F64 {
        return positions();
      },
      positionOf: (site) => {
        const first = dim * (atPoints ? site : this.start[site]);
        return positions().view.subarray(first, first + dim);
      },
      await: (answer, store) => {
        answer.catch(() => {});
        this.pending.push(() => answer.then(store));
      },
    };
  }
}

/** Cuts items into runs of about `most` by some cost, each with at least one. */
export function* runsOf(
  items: Int32Array,
  cost: (item: number) => number,
  most: number,
): Generator<[number, Int32Array]> {
  for (let first = 0, end = 0; first < items.length; first = end) {
    for (let total = 0; end < items.length && total < most; end++) total += cost(items[end]);
    yield [first, items.subarray(first, end)];
  }
}

/** Calls `visit` with point sets that cover some items of one dimension, and with the index of each set's first. */
export async function overPoints(
  complex: CellComplex,
  place: Place,
  items: Int32Array,
  degree: number,
  visit: (points: PointSet, first: number) => Promise<void>,
): Promise<void> {
  if (items.length === 0) return;
  const pointsOf = pointCounter(complex, place, itemDimension(complex, place, items[0]), degree);
  for (const [first, run] of runsOf(items, pointsOf, POINTS_PER_BATCH))
    await complex.arena.scopeAsync((scratch) =>
      visit(new PointSet(scratch, complex, place, run, degree), first),
    );
}

/** A coefficient's components at the centroids of some cells, or of the faces of some slots, of one dimension. */
export async function atCentroids(
  complex: CellComplex,
  place: Place,
  items: Int32Array,
  coefficient: Coefficient,
  time: number,
): Promise<Float64Array> {
  const components = coefficient.options.layout?.components ?? 1;
  const all = new Float64Array(items.length * components);
  if (coefficient.isZero) return all;
  await overPoints(complex, place, items, 0, async (points, first) => {
    const handle = points.evaluate(coefficient, time);
    await points.settle();
    const [address, , itemStride, pointStride] = handle.view;
    const stride = itemStride + pointStride;
    const values = points.arena.runtime.doubles(address >>> 0, stride * (points.count - 1) + components);
    for (let i = 0; i < points.count; i++)
      for (let k = 0; k < components; k++) all[(first + i) * components + k] = values[i * stride + k];
  });
  return all;
}

/** The mean over each cell's nodes. */
function cellMeans(mesh: Mesh, { data, cells = mesh.cells }: Extract<Source, { type: "points" }>): DataArray {
  const { components } = data;
  const values = new Float64Array(cells.kinds.length * components);
  for (let cell = 0; cell < cells.kinds.length; cell++) {
    const nodes = cellNodes(cells, cell);
    for (const node of nodes) {
      for (let i = 0; i < components; i++)
        values[cell * components + i] += data.values[node * components + i] / nodes.length;
    }
  }
  return { components, values };
}

/** A coefficient of the mesh on all cells of a complex. Point data are averaged in each cell. */
export function overComplex(complex: CellComplex, coefficient: Coefficient): Coefficient {
  const owners = numbersFrom(0, complex.cellCount).map((cell) => meshCellOf(complex, cell));
  return overCells(complex.mesh, coefficient, owners);
}

/** The same on cells that each take the value of their owner in the mesh. */
export function overCells(mesh: Mesh, { layers, options }: Coefficient, owners: Int32Array): Coefficient {
  const extended = (source: Source): Source => {
    if (source.type !== "cells" && source.type !== "points") return source;
    const data = source.type === "cells" ? source.data : cellMeans(mesh, source);
    return { type: "cells", data: pickData(new Map([["", data]]), owners).get("")! };
  };
  return new Coefficient(
    layers.map(({ source, path }) => ({ source: extended(source), path })),
    {
      ...options,
      sampling: "quadrature",
      layerOfCell: options.layerOfCell && owners.map((cell) => options.layerOfCell![cell]),
    },
  );
}
