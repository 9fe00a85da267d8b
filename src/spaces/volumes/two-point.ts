/** Two-point fluxes: where they put the pressures, and how far they are from being consistent. */
import { SparseMatrix } from "../../linalg/matrix.js";
import { SEED_ARRAY } from "../../mesh/mesh.js";
import type { Arena, F64, I32 } from "../../runtime/arena.js";
import { FRAME } from "../cells/complex.js";
import { POINT_STRIDE } from "../cells/incidence.js";
import { overPoints } from "../cells/points.js";
import type { Coefficient } from "../coefficient.js";
import { FluxOperator, stencilShape } from "./fluxes.js";
import { FaceKind, ITEMS_PER_CHUNK, type Volumes } from "./volumes.js";

/** A skew below this is put down to the rounding of a mesh file's coordinates. */
const NEGLIGIBLE_SKEW = 1e-3;

/**
 * A face's skew is the largest error in the two-point flux of a linear pressure, as a part of the flux that the same
 * gradient drives along the normal. With an isotropic mobility it is the tangent of the angle between the normal and
 * the line that joins the two pressures.
 */
export interface Skew {
  readonly largest: number;
  /** The face that has it. */
  readonly worst: number;
  /** The number of faces at which it is not negligible. */
  readonly count: number;
  readonly sum: number;
}

function halves(arena: Arena): I32 {
  return arena.perThread(arena.runtime.kernels.twoPointScratchBytes());
}

/** Over the inner faces, and over those of the boundary. */
export function skewOf({ arena, faces, handle, kinds }: Volumes): { inner: Skew; boundary: Skew } {
  const [inner, boundary] = [0, 1].map(() => ({ largest: 0, worst: 0, count: 0, sum: 0 }));
  arena.scope((scratch) => {
    const found = scratch.f64(faces);
    arena.runtime.parallel("measureSkew", faces, ITEMS_PER_CHUNK, handle, halves(scratch), found);
    const skews = found.view;
    for (let face = 0; face < faces; face++) {
      const total = kinds[face] === FaceKind.inner ? inner : boundary;
      total.sum += skews[face];
      if (skews[face] > NEGLIGIBLE_SKEW) total.count++;
      if (skews[face] > total.largest) [total.largest, total.worst] = [skews[face], face];
    }
  });
  return { inner, boundary };
}

/** Those of the mesh's array. A coordinate that it lacks, as after an extrusion, is the centroid's. */
function seedsOf({ arena, complex, cells }: Volumes): F64 | undefined {
  const given = complex.mesh.cellData.get(SEED_ARRAY);
  if (!given) return undefined;
  const seeds = arena.f64(POINT_STRIDE * cells);
  const [view, frames] = [seeds.view, complex.cellFrames.view];
  complex.origin.forEach((shift, axis) => {
    for (let cell = 0; cell < cells; cell++) {
      view[POINT_STRIDE * cell + axis] =
        axis < given.components
          ? given.values[given.components * cell + axis] - shift
          : frames[FRAME.size * cell + axis];
    }
  });
  return seeds;
}

export interface Collocation {
  /**
   * Whether a boundary face takes its pressure where the cell's two-point flux meets it, instead of at its centroid.
   * That makes the boundary consistent, so it is done if the inner faces are.
   */
  readonly atFeet: boolean;
  /** Of the inner faces. */
  readonly skew: Skew;
}

/** Moves the pressures to the mesh's seeds if each lies within its cell and they make the fluxes more consistent. */
/** The places of what `collocate` decides by: first for the centroids, then for the seeds. */
export const SKEWS = { innerSum: 0, innerCount: 1, boundarySum: 2, size: 3 } as const;

function skewsAt(volumes: Volumes, seeds: F64 | undefined): { figures: Float64Array; inner: Skew[] } {
  const both = [skewOf(volumes)];
  if (seeds) volumes.collocateAt(seeds);
  both.push(seeds ? skewOf(volumes) : both[0]);
  const figures = both.flatMap(({ inner, boundary }) => [inner.sum, inner.count, boundary.sum]);
  return { figures: Float64Array.from(figures), inner: both.map(({ inner }) => inner) };
}

/** These add up over the parts of a mesh. The volumes are of no further use. */
export function skewsOfPart(volumes: Volumes): Float64Array {
  return skewsAt(volumes, seedsOf(volumes)).figures;
}

/** A part of a mesh is given the sum of `skewsOfPart`, so that all parts decide alike. */
export function collocate(volumes: Volumes, ofWhole?: Float64Array): Collocation {
  const seeds = seedsOf(volumes);
  const { figures, inner } = skewsAt(volumes, seeds);
  const [centred, seeded] = [0, SKEWS.size].map((first) => (ofWhole ?? figures).subarray(first));
  const atSeeds =
    seeded[SKEWS.innerSum] < centred[SKEWS.innerSum] && Number.isFinite(seeded[SKEWS.boundarySum]);
  if (seeds && !atSeeds) volumes.collocateAt();
  const chosen = atSeeds ? seeded : centred;
  return {
    atFeet: chosen[SKEWS.innerCount] === 0 && chosen[SKEWS.boundarySum] > 0,
    skew: inner[Number(atSeeds)],
  };
}

export function twoPointFluxes(volumes: Volumes, atFeet = false): FluxOperator {
  const { arena, faces, handle } = volumes;
  const { runtime } = arena;
  const start = arena.i32(faces + 1);
  runtime.parallel("countTwoPoint", faces, ITEMS_PER_CHUNK, handle, start);
  const [stencils, drift] = [SparseMatrix.fromCounts(arena, stencilShape(volumes), start), arena.f64(faces)];
  arena.scope((scratch) =>
    runtime.parallel(
      "fillTwoPoint",
      faces,
      ITEMS_PER_CHUNK,
      handle,
      atFeet,
      halves(scratch),
      stencils.handle,
      drift,
    ),
  );
  return new FluxOperator(volumes, stencils, drift, true);
}

/** For some slots of the boundary, a value that varies in space at the feet of their cells. */
export async function valuesAtFeet(
  { complex, handle }: Volumes,
  slots: Int32Array,
  value: Coefficient,
  time: number,
): Promise<Float64Array> {
  const all = new Float64Array(slots.length);
  await overPoints(complex, "slots", slots, 0, async (points, first) => {
    const { arena, count, grain } = points;
    arena.runtime.parallel("moveToFeet", count, grain, handle, points.handle, halves(arena));
    const values = points.evaluate(value, time);
    await points.settle();
    const out = arena.f64(count);
    arena.runtime.parallel("integrateOverItems", count, grain, points.handle, values, out);
    all.set(out.view, first);
  });
  return all;
}
