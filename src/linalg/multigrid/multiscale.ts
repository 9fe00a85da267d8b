/** The multiscale finite element preconditioner (Figueiredo 2019), in two and three dimensions. */
import * as z from "zod";
import type { Arena } from "../../runtime/arena.js";
import { badInput, pastLimit } from "../../runtime/errors.js";
import { formatCount } from "../../runtime/wording.js";
import { type Choice, createPreconditioner, definePreconditioner, preconditioners } from "../catalogue.js";
import { inherited, inSequence, summed } from "../combine.js";
import type { SparseMatrix } from "../matrix.js";
import type { LinearSystem, Preconditioner, Subspace } from "../system.js";
import { coarseSolver, coarseSystem, inPrecision } from "./coarse.js";
import {
  AXES,
  evenPlanes,
  gridOption,
  GridTransfer,
  perAxis,
  product,
  requireGrid,
  sequence,
  withGrid,
} from "./grid.js";
import { startOption } from "./options.js";

const DEFAULT_COARSENING = { plane: 8, solid: 4 };
/** Fine nodes in one chunk of the local solves. */
const NODES_PER_CHUNK = 2000;
/** Right-hand sides are padded to a multiple of this. */
const GROUP = 8;
/** The band of one coarse cell may hold this many numbers. */
const LARGEST_BAND = 3e7;

/** The basis functions, as the columns of a prolongation. Its hints live as long as `arena`. */
export function multiscaleBasis(
  arena: Arena,
  system: LinearSystem,
  coarsening?: number | number[],
): Subspace & { prolongation: SparseMatrix } {
  const { runtime } = arena;
  const { rows, height, handle } = system.matrix;
  const grid = requireGrid(system, "multiscale");
  const dim = grid.counts.filter((count) => count > 1).length;
  const factors = perAxis("coarsening", coarsening ?? DEFAULT_COARSENING[dim < 3 ? "plane" : "solid"], grid);
  const rules = grid.counts.map((count, axis) => ({
    planes: evenPlanes(count, factors[axis]),
    ticks: sequence(count),
  }));
  // Bounds for the largest local problem.
  const sides = grid.counts.map((count, axis) => Math.max(1, Math.min(count - 1, factors[axis]) - 1));
  const order = height * product(sides);
  const stride = height * sides.reduce((sum, _, axis) => sum + product(sides.slice(0, axis)), 1) + 1;
  if (order * stride > LARGEST_BAND)
    throw pastLimit(
      `coarse cells of ${factors.join(" × ")} are too large to solve: the band of one may hold ${formatCount(LARGEST_BAND)} numbers. Use a smaller coarsening.`,
    );

  return arena.scope((scratch) => {
    const transfer = new GridTransfer(scratch, system, grid, rules);
    const prolongation = transfer.prolongation(arena);
    const planes = scratch.i32(AXES * Math.max(...transfer.coarseCounts));
    rules.forEach((rule, axis) =>
      rule.planes.forEach((plane, kept) => (planes.view[kept * AXES + axis] = plane)),
    );
    const bytes = [
      runtime.kernels.pieceRecordBytes(),
      4 * 2 * AXES,
      8 * order * stride,
      8 * order * ((height << dim) + GROUP),
      8 * height * height,
    ];
    const work = bytes.map((count) => scratch.perThread(count));
    const job = scratch.struct(transfer.handle, planes, dim, handle, prolongation.handle, ...work);
    const pieces = product(transfer.coarseCounts.map((count) => 2 * count - 1));
    const grain = Math.ceil((NODES_PER_CHUNK * pieces) / rows);
    for (let extent = 1; extent <= dim; extent++) runtime.parallel("extendBasis", pieces, grain, job, extent);
    return { prolongation, hints: transfer.hints };
  });
}

/** Any basis gives a sound coarse stage, and one in single precision halves what each step reads. */
function roundedBasis(arena: Arena, system: LinearSystem, coarsening?: number | number[]): Subspace {
  return inPrecision(arena, multiscaleBasis(arena, system, coarsening), "single");
}

/** P (PᵀAP)⁻¹ Pᵀ. Elements of higher order go through the first-order space within them. */
function coarseStage(
  arena: Arena,
  system: LinearSystem,
  options: { coarsening?: number | number[]; coarse?: Choice },
): Preconditioner {
  const firstOrder = system.hints?.subspace?.(arena, "double");
  const subspace = firstOrder ?? roundedBasis(arena, system, options.coarsening);
  const { prolongation } = subspace;
  const restriction = prolongation.transpose(arena);
  const coarse = coarseSystem(arena, system, subspace, restriction);
  const inverse = firstOrder
    ? coarseStage(arena, coarse, options)
    : coarseSolver(arena, coarse, options.coarse);
  const [coarseB, coarseX] = [arena.f64(inverse.size), arena.f64(inverse.size)];
  return {
    size: system.matrix.size,
    ...inherited([inverse]),
    details: firstOrder ? inverse.details : { coarseUnknowns: inverse.size },
    apply(b, x) {
      restriction.applyToDoubles(b, coarseB);
      inverse.apply(coarseB, coarseX);
      prolongation.applyToDoubles(coarseX, x);
    },
  };
}

const factor = z.int().min(1).max(1000);

export const multiscale = definePreconditioner({
  name: "multiscale",
  description:
    "A coarse stage, on basis functions that solve the equations within coarse cells, and a local one. For a symmetric matrix on a logically rectangular mesh.",
  options: {
    coarsening: z
      .union([factor, z.array(factor).min(1).max(AXES)])
      .optional()
      .describe("The most fine cells along a coarse one, or that for each axis. By default 8, and 4 in 3D."),
    stages: z
      .enum(["additive", "multiplicative", "balanced"])
      .default("additive")
      .describe(
        "The coarse stage acts beside the local one; before it, which is not symmetric; or before and after it.",
      ),
    local: preconditioners.schema.default("ilu0").describe("The local stage."),
    coarse: preconditioners.schema
      .optional()
      .describe(
        "What solves the coarse system: by default a factorisation, or an inexact solver, or multiscale.",
      ),
    start: startOption,
    grid: gridOption,
  },
  create(arena, given, options) {
    if (!given.symmetric)
      throw badInput("multiscale needs a symmetric matrix, and this one is not. Use amg.");
    const system = withGrid(given, options.grid);
    const coarse = coarseStage(arena, system, options);
    const local = createPreconditioner(arena, system, options.local);
    const stages = options.stages === "balanced" ? [coarse, local, coarse] : [coarse, local];
    const both =
      options.stages === "additive" ? summed(arena, stages) : inSequence(arena, system.matrix, stages);
    return { ...both, details: coarse.details, start: options.start ? coarse.apply : undefined };
  },
});
