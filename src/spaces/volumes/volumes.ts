/** The cells of a mesh as finite volumes, each with one pressure and one mobility. */
import type { Arena, F64, I32, Pointer } from "../../runtime/arena.js";
import type { CellComplex } from "../cells/complex.js";
import { POINT_STRIDE } from "../cells/incidence.js";

/** What is known of the flow through a face. All but `inner` are on the boundary. */
export const FaceKind = { inner: 0, sealed: 1, pressure: 2, inflow: 3 } as const;

export const ITEMS_PER_CHUNK = 1024;
export const NO_CELL = -1;

/** In each cell, velocity = −mobility·(∇p − weight). */
export interface Conduction {
  /** A `FaceKind` for each face. */
  readonly kinds: Uint8Array;
  /** For each cell a scalar, or a symmetric tensor of 3 × 3. */
  readonly mobility: Float64Array;
  /** Three components for each cell: the fluid's density times gravity. */
  readonly weight?: Float64Array;
}

/** The word of the kernels' `Volumes` that has the seeds. */
const SEEDS = 4;

/** Of a complex that fills its space and has no embedded cells. A flux is out of the first cell at its face. */
export class Volumes {
  readonly cells: number;
  readonly faces: number;
  readonly kinds: Uint8Array;
  /** For each face, the cell that its flux leaves and the one that it enters, or −1. */
  readonly sides: I32;
  /** What kernels take: `Volumes` of assembly/spaces/volumes/volumes.ts. */
  readonly handle: I32;
  /** Where the pressures are, if not at the centroids. */
  seeds?: F64;

  constructor(
    readonly arena: Arena,
    readonly complex: CellComplex,
    { kinds, mobility, weight }: Conduction,
  ) {
    const { runtime } = arena;
    [this.cells, this.faces, this.kinds] = [complex.meshCells, complex.meshFaces, kinds];
    this.sides = arena.i32(2 * this.faces);
    this.sides.view.fill(NO_CELL);
    const normals = arena.f64(POINT_STRIDE * this.faces);
    arena.scope((scratch) => {
      const firstSlots = scratch.i32(this.faces);
      runtime.kernels.findSides(complex.handle, this.sides, firstSlots);
      runtime.parallel("findNormals", this.faces, ITEMS_PER_CHUNK, complex.handle, firstSlots, normals);
    });
    const coefficient = (values?: Float64Array): I32 => {
      const components = (values?.length ?? 0) / this.cells;
      return arena.struct(values ? arena.f64(values) : 0, components, components, 0);
    };
    const properties = [mobility, weight].map(coefficient);
    this.handle = arena.struct(complex.handle, this.sides, normals, arena.u8(kinds), 0, ...properties);
  }

  /** Puts the pressures at other points than the centroids, given like the complex's points; none puts them back. */
  collocateAt(seeds?: F64): void {
    this.seeds = seeds;
    this.handle.view[SEEDS] = Number(seeds ?? 0);
  }

  /** out += factor·(what leaves each cell), from a flux for each face. */
  addOutflows(fluxes: Pointer, factor: number, out: Pointer): void {
    this.arena.runtime.parallel(
      "addNetOutflows",
      this.cells,
      ITEMS_PER_CHUNK,
      this.handle,
      fluxes,
      factor,
      out,
    );
  }

  /** The mean in each cell, `POINT_STRIDE` numbers apart. */
  velocities(arena: Arena, fluxes: Pointer): F64 {
    const { runtime } = arena;
    const out = arena.f64(POINT_STRIDE * this.cells);
    arena.scope((scratch) => {
      const spare = scratch.perThread(runtime.kernels.velocityScratchBytes());
      runtime.parallel("cellVelocities", this.cells, ITEMS_PER_CHUNK, this.handle, fluxes, spare, out);
    });
    return out;
  }

  /** Writes the coefficients of `CellPolynomials` of degree 1: each cell's pressure, with the slope of its velocity. */
  linearPressures(pressures: Pointer, velocities: Pointer, out: Pointer): void {
    const { runtime } = this.arena;
    this.arena.scope((scratch) => {
      const spare = scratch.perThread(runtime.kernels.linearScratchBytes());
      runtime.parallel(
        "linearPressures",
        this.cells,
        ITEMS_PER_CHUNK,
        this.handle,
        pressures,
        velocities,
        spare,
        out,
      );
    });
  }
}
