/** Multi-point fluxes, which are exact for linear pressures on any cells and for any mobility. */
import type { SparseMatrix } from "../../linalg/matrix.js";
import { transposeLists } from "../../linalg/transposition.js";
import type { Arena, F64, I32, U8 } from "../../runtime/arena.js";
import { notSolved } from "../../runtime/errors.js";
import type { Monitor } from "../../runtime/monitor.js";
import { formatPoint } from "../../runtime/wording.js";
import { cellCentroid } from "../cells/complex.js";
import { POINT_STRIDE } from "../cells/incidence.js";
import { FluxOperator, listedMatrix, stencilShape } from "./fluxes.js";
import { skewOf, twoPointFluxes } from "./two-point.js";
import { ITEMS_PER_CHUNK, NO_CELL, type Volumes } from "./volumes.js";

/** The O-method serves a vertex at which no more faces meet than this, since its work grows with their cube. */
const MOST_FACES = 128;
/** A square corner has a spread of 1, and one whose faces lie in a plane has 0. */
const LEAST_SPREAD = 0.02;
/** Pressures of ±1 in the cells at a vertex may give its faces this much. More tells of nearly singular equations. */
const MOST_AMPLIFICATION = 20;
/** With no more skew than round-off, the further points of a flux would have no weight. */
const ORTHOGONAL = 1e-12;
const VERTICES_PER_CHUNK = 128;

/** The faces at each vertex, and whether the O-method serves it. */
class Vertices {
  readonly count: number;
  readonly isRegular: U8;
  readonly capacity: number = 0;
  /** What kernels take: `Vertices` of assembly/spaces/volumes/region.ts. */
  readonly handle: I32;
  private readonly donors: I32;

  constructor(
    private readonly arena: Arena,
    private readonly volumes: Volumes,
  ) {
    const { runtime } = arena;
    const { points, cornerStart, corners } = volumes.complex;
    this.count = points.length / POINT_STRIDE;
    const { start, index: faces } = arena.scope((scratch) =>
      transposeLists(arena, {
        rows: volumes.faces,
        columns: this.count,
        start: scratch.i32(cornerStart),
        index: scratch.i32(corners),
      }),
    );
    const first = start.view;
    for (let vertex = 0; vertex < this.count; vertex++)
      this.capacity = Math.max(this.capacity, Math.min(first[vertex + 1] - first[vertex], MOST_FACES));
    this.isRegular = arena.u8(this.count);
    const regions = arena.perThread(runtime.kernels.regionBytes(this.capacity));
    this.donors = arena.i32(volumes.cells);
    this.handle = arena.struct(start, faces, this.isRegular, this.capacity, regions, this.donors);
    runtime.parallel(
      "classifyVertices",
      this.count,
      ITEMS_PER_CHUNK,
      volumes.handle,
      this.handle,
      LEAST_SPREAD,
    );
  }

  get regularCount(): number {
    return this.isRegular.view.reduce((sum, flag) => sum + flag, 0);
  }

  /** A cell whose neighbours are all in a line, as one held in a U is, uses the gradient of the nearest that has one. */
  findDonors(spare: I32): void {
    const { cells, handle, sides, complex } = this.volumes;
    this.arena.runtime.parallel("judgeFits", cells, ITEMS_PER_CHUNK, handle, spare, this.donors);
    const [donors, beside] = [this.donors.view, sides.view];
    if (!donors.includes(NO_CELL)) return;
    const queue = [...donors.filter((donor) => donor !== NO_CELL)];
    for (const cell of queue) {
      for (const face of complex.faceOfSlot.subarray(complex.slotStart[cell], complex.slotStart[cell + 1])) {
        const other = beside[2 * face] + beside[2 * face + 1] - cell;
        if (other === NO_CELL || donors[other] !== NO_CELL) continue;
        donors[other] = donors[cell];
        queue.push(other);
      }
    }
    if (queue.length === cells) return;
    const position = formatPoint(cellCentroid(complex, donors.indexOf(NO_CELL)));
    throw notSolved(
      `mpfa finds no pressure gradient in the cell at ${position}. Use method: { type: mixed }.`,
    );
  }

  /** The regular vertices, in lists within which no two share a face. */
  byColour(): I32[] {
    const { arena, count } = this;
    const colours = arena.scope((scratch) => {
      const [marks, found] = [scratch.i32(count + 2), scratch.i32(count)];
      arena.runtime.kernels.colourVertices(this.volumes.handle, this.handle, count, marks, found);
      return found.toArray();
    });
    const lists: number[][] = [];
    colours.forEach((colour, vertex) => colour > 0 && (lists[colour - 1] ??= []).push(vertex));
    return lists.map((list) => arena.i32(list));
  }
}

/** Undefined if a vertex proves not to be regular after all, which changes the stencils around it. */
async function regularFluxes(
  volumes: Volumes,
  vertices: Vertices,
  scratch: Arena,
  monitor: Monitor,
): Promise<[SparseMatrix, F64] | undefined> {
  const { arena, faces } = volumes;
  const { runtime } = arena;
  const handles = [volumes.handle, vertices.handle] as const;
  const stencils = listedMatrix(arena, stencilShape(volumes), (...rows) =>
    runtime.parallel("listStencils", faces, ITEMS_PER_CHUNK, ...handles, ...rows),
  );
  const drift = arena.f64(faces);
  const expected = vertices.regularCount;
  const forms = scratch.perThread(runtime.kernels.formsBytes(vertices.capacity));
  for (const list of vertices.byColour()) {
    const job = [list, MOST_AMPLIFICATION, forms, stencils.handle, drift] as const;
    runtime.parallel("addRegionFluxes", list.length, VERTICES_PER_CHUNK, ...handles, ...job);
    await monitor.checkpoint();
  }
  if (vertices.regularCount === expected) return [stencils, drift];
  stencils.free();
  drift.free();
  return undefined;
}

/** MPFA-O, with corrected two-point fluxes at the vertices where that is not defined. Pressures are at the centroids. */
export async function multiPointFluxes(volumes: Volumes, monitor: Monitor): Promise<FluxOperator> {
  const { inner, boundary } = skewOf(volumes);
  if (Math.max(inner.largest, boundary.largest) <= ORTHOGONAL) return twoPointFluxes(volumes);
  const { arena, faces, handle } = volumes;
  return arena.scopeAsync(async (scratch) => {
    const vertices = new Vertices(scratch, volumes);
    let found: [SparseMatrix, F64] | undefined;
    const spare = scratch.perThread(arena.runtime.kernels.correctedScratchBytes());
    while (!found) {
      if (vertices.regularCount < vertices.count) vertices.findDonors(spare);
      found = await regularFluxes(volumes, vertices, scratch, monitor);
    }
    const [stencils, drift] = found;
    const job = [handle, vertices.handle, spare, stencils.handle, drift] as const;
    arena.runtime.parallel("addCorrectedFluxes", faces, ITEMS_PER_CHUNK, ...job);
    return new FluxOperator(volumes, stencils, drift, false);
  });
}
