/** A multigrid cycle over the levels that a coarsening gives. */
import type { Arena, Pointer } from "../../runtime/arena.js";
import { totalOverRanks } from "../../runtime/communicator.js";
import { badInput } from "../../runtime/errors.js";
import { inherited, inSequence, type Traits } from "../combine.js";
import { diagonalRange } from "../diagonal.js";
import { isWorthFolding } from "../folded.js";
import type { SparseMatrix } from "../matrix.js";
import { keepOwnRows } from "../ranks/coarse.js";
import { isWorthGathering, onEveryRank } from "../ranks/gathered.js";
import { isShared, wholeSize } from "../ranks/shared-matrix.js";
import { smootherOnRanks } from "../ranks/smoother.js";
import type { LinearSystem, Preconditioner, Subspace } from "../system.js";
import { allocateReals, type Precision, Vectors } from "../vectors.js";
import { clusterSolver, withClusters } from "./clusters.js";
import { coarseSolver, coarseSystem, inPrecision } from "./coarse.js";
import type { CycleOptions } from "./options.js";
import { ModeRestriction } from "./restriction.js";
import { type Arithmetic, foldedSmoother, gaussSeidelSmoother, type Smoother } from "./smoother.js";
import { nestedSmoother, type SmootherChoice } from "./smoothing.js";
import { isOfHighOrder, supervariableSmoother } from "./supervariables.js";

/** Past this ratio on the diagonal, single precision would lose the soft parts beside the stiff ones. */
const LARGEST_SINGLE_CONTRAST = 1e10;
/** Past this order, it would lose the differences between the basis functions of a cell. */
const HIGHEST_SINGLE_ORDER = 6;
/** A level that keeps more than this part of the nodes is not worth having. */
const LEAST_USEFUL_RATIO = 0.9;
/** A W cycle visits a level twice only if it has at most this part of the unknowns, so its cost stays bounded. */
const TWICE_VISITED_RATIO = 0.45;

/** The prolongation belongs to `arena`; what only the next level's set-up needs, to `hintArena`. */
export type Coarsening = (
  arena: Arena,
  hintArena: Arena,
  system: LinearSystem,
  precision: Precision,
) => Subspace | undefined;

interface Smoothing {
  readonly smoother?: SmootherChoice;
  readonly sweeps: CycleOptions["sweeps"];
}

export interface HierarchyPlan extends Smoothing, Omit<Partial<CycleOptions>, keyof Smoothing> {
  readonly coarseSize: number;
  readonly levels: number;
  readonly coarsen: Coarsening;
  /** For the first level, and for its subspace of first-order elements. */
  readonly finest?: Smoothing;
  /** Whether the smoother also solves stiff clusters. */
  readonly clusters?: boolean;
}

/** x ≈ (scale·A)⁻¹ b on one level, with vectors in the cycle's precision. */
type Cycle = (b: Pointer, x: Pointer) => void;

function sweepCounts({ sweeps }: Smoothing): [before: number, after: number] {
  return typeof sweeps === "number" ? [sweeps, sweeps] : sweeps;
}

/** Whether the built-in smoother does it, which keeps its own copy of the matrix in either precision. */
function isBuiltIn(smoothing: Smoothing): boolean {
  const [before, after] = sweepCounts(smoothing);
  return !smoothing.smoother && before === after;
}

function needsMatrices(plan: HierarchyPlan): boolean {
  return plan.clusters || plan.cycle === "W" || plan.finest !== undefined || !isBuiltIn(plan);
}

function hasFoldedSweeps(
  { matrix, symmetric }: LinearSystem,
  { precision }: Arithmetic,
  sweeps: number,
): boolean {
  return symmetric && precision === "single" && sweeps === 1 && isWorthFolding(matrix);
}

function chooseArithmetic(system: LinearSystem, plan: HierarchyPlan): Arithmetic {
  const { matrix, hints } = system;
  const { precision = "auto", coarseSize } = plan;
  if (precision === "single" && needsMatrices(plan))
    throw badInput("single precision needs a V cycle with the default smoother. Leave precision out.");
  const { smallest, largest } = diagonalRange(matrix);
  const isBenign =
    largest <= LARGEST_SINGLE_CONTRAST * smallest && (hints?.order ?? 1) <= HIGHEST_SINGLE_ORDER;
  const singleWillDo = !needsMatrices(plan) && wholeSize(system) > coarseSize && isBenign;
  const chosen = precision === "auto" ? (singleWillDo ? "single" : "double") : precision;
  return { precision: chosen, scale: chosen === "single" ? 1 / largest : 1 };
}

class HierarchyBuilder {
  readonly unknowns: number[] = [];
  /** Of the parts that were nested. */
  readonly traits: Traits[] = [];
  readonly storedValues: number[] = [];
  /** The coarse correction of the level that was finished last, and so in the end of the finest. */
  correction?: Cycle;

  constructor(
    private readonly arena: Arena,
    private readonly plan: HierarchyPlan,
    private readonly arithmetic: Arithmetic,
    /** The finest matrix, if it is to be folded as soon as its prolongation is known. */
    private readonly foldable?: SparseMatrix,
  ) {}

  /** The cycle of a level. Coarser levels come first, so that their matrices are gone before its copy is made. */
  cycle(system: LinearSystem, isFinest: boolean, clusters?: Preconditioner): Cycle {
    const { arena, plan, arithmetic } = this;
    const { matrix } = system;
    const size = wholeSize(system);
    const isLast = size <= plan.coarseSize || this.unknowns.length + 1 === plan.levels;
    if (isShared(system) && (isLast || (this.unknowns.length > 0 && isWorthGathering(system, size))))
      return onEveryRank(arena, system, arithmetic.precision, (whole) => this.cycle(whole, isFinest));
    this.unknowns.push(size);
    this.storedValues.push(totalOverRanks(arena.runtime.communicator, matrix.values.length));
    if (isLast) return this.lastCycle(system);

    const correct = (this.correction = this.coarseCorrection(system));
    const sweeps = this.smoother(system, (isFinest && plan.finest) || plan);
    if (plan.clusters) clusters ??= clusterSolver(arena, system);
    const smoother = clusters ? withClusters(arena, matrix, sweeps, clusters) : sweeps;
    const residual = allocateReals(arena, arithmetic.precision, matrix.size);
    return (b, x) => {
      smoother.before(b, x, residual);
      correct?.(residual, x);
      smoother.after(b, x);
    };
  }

  private smoother(system: LinearSystem, smoothing: Smoothing): Smoother {
    const sweeps = sweepCounts(smoothing);
    if (isBuiltIn(smoothing)) {
      const given = [this.arena, system.matrix, this.arithmetic, sweeps[0]] as const;
      const create = (): Smoother =>
        (isOfHighOrder(system) ? supervariableSmoother(...given) : undefined) ??
        (hasFoldedSweeps(system, this.arithmetic, sweeps[0])
          ? foldedSmoother(this.arena, system.matrix, this.arithmetic)
          : gaussSeidelSmoother(...given));
      return isShared(system)
        ? smootherOnRanks(this.arena, system.matrix, this.arithmetic, create)
        : create();
    }
    const smoother = nestedSmoother(this.arena, system, smoothing.smoother ?? "gauss-seidel", sweeps);
    this.traits.push(smoother.traits);
    return smoother;
  }

  private lastCycle(system: LinearSystem): Cycle {
    const { arena } = this;
    const { precision, scale } = this.arithmetic;
    const inverse = coarseSolver(arena, system, this.plan.coarse);
    if (this.plan.coarse) this.traits.push(inverse);
    if (precision === "double") return (b, x) => inverse.apply(b, x);
    const vectors = new Vectors(arena, inverse.size);
    const [exactB, exactX] = [arena.f64(inverse.size), arena.f64(inverse.size)];
    return (b, x) => {
      vectors.widen(exactB, 1 / scale, b);
      inverse.apply(exactB, exactX);
      vectors.narrow(x, 1, exactX);
    };
  }

  /** x += P (coarse cycle) Pᵀ residual */
  private coarseCorrection(system: LinearSystem): Cycle | undefined {
    const { arena, plan } = this;
    const { precision } = this.arithmetic;
    return arena.scope((scratch) => {
      const given = system.hints?.subspace?.(arena, precision);
      const keeper = needsMatrices(plan) || plan.coarse || (given && isOfHighOrder(given)) ? arena : scratch;
      const found = given ?? plan.coarsen(arena, keeper, system, precision);
      if (!found) return undefined;
      const subspace = inPrecision(arena, found, precision);
      const { prolongation } = subspace;
      const [columns, rows] = [prolongation.columns, prolongation.rows].map((count) =>
        totalOverRanks(arena.runtime.communicator, count),
      );
      const ratio = (columns * prolongation.width) / (rows * prolongation.height);
      if (columns > LEAST_USEFUL_RATIO * rows) return undefined;

      if (isShared(system)) keepOwnRows(prolongation, system.matrix.halo);
      if (system.matrix === this.foldable) system.matrix.fold();
      const restriction = ModeRestriction.suits(prolongation)
        ? new ModeRestriction(arena, prolongation)
        : prolongation.transpose(arena);
      const coarse = coarseSystem(keeper, system, subspace, restriction);
      const depth = this.unknowns.length;
      const once = this.cycle(coarse, given !== undefined);
      const isLast = this.unknowns.length === depth + 1;
      const isTwice = plan.cycle === "W" && !isLast && ratio <= TWICE_VISITED_RATIO;
      const coarseCycle = isTwice ? twice(arena, coarse.matrix, once) : once;
      const coarseB = allocateReals(arena, precision, coarse.matrix.size);
      const coarseX = allocateReals(arena, precision, coarse.matrix.size);
      const channel = coarse.hints?.halo?.channel(arena, prolongation.width, precision);
      return (residual, x) => {
        restriction.apply(residual, coarseB);
        channel?.accumulate(coarseB);
        coarseCycle(coarseB, coarseX);
        channel?.exchange(coarseX);
        prolongation.multiplyAdd(x, 1, coarseX, x);
      };
    });
  }
}

function twice(arena: Arena, matrix: SparseMatrix, apply: Cycle): Cycle {
  const visit = { size: matrix.size, symmetric: true, apply };
  return inSequence(arena, matrix, [visit, visit]).apply;
}

/** Wraps a single-precision cycle for vectors of doubles, scaled so that they stay within its range. */
function underDoubles(arena: Arena, cycle: Cycle, size: number, scale: number): Cycle {
  const vectors = new Vectors(arena, size);
  const [roundedB, roundedX] = [arena.f32(size), arena.f32(size)];
  return (b, x) => {
    const largest = vectors.largest(b) || 1;
    vectors.narrow(roundedB, 1 / largest, b);
    cycle(roundedB, roundedX);
    vectors.widen(x, largest * scale, roundedX);
  };
}

export function multigrid(arena: Arena, given: LinearSystem, wanted: HierarchyPlan): Preconditioner {
  const system: LinearSystem = { ...given, mayFold: false };
  const { size } = system.matrix;
  // Coarser levels have clusters only where the finest has, and most problems have none.
  const mayCluster =
    wanted.clusters && wanted.precision !== "single" && wholeSize(system) > wanted.coarseSize;
  const clusters = mayCluster ? clusterSolver(arena, system) : undefined;
  const plan = { ...wanted, clusters: clusters !== undefined };
  const arithmetic = chooseArithmetic(system, plan);
  const { precision, scale } = arithmetic;
  const folds =
    given.mayFold && hasFoldedSweeps(system, arithmetic, sweepCounts(plan)[0]) && !isOfHighOrder(system);
  const builder = new HierarchyBuilder(arena, plan, arithmetic, folds ? system.matrix : undefined);
  const cycle = builder.cycle(system, true, clusters);
  const onDoubles = (inner: Cycle): Cycle =>
    precision === "single" ? underDoubles(arena, inner, size, scale) : inner;
  const { correction } = builder;
  const coarseSolution: Cycle = (b, x) => {
    const bytes = size * (precision === "single" ? 4 : 8);
    new Uint8Array(arena.runtime.heap.memory.buffer, Number(x), bytes).fill(0);
    correction!(b, x);
  };
  const stored = builder.storedValues.reduce((sum, count) => sum + count);
  const complexity = Math.round((100 * stored) / builder.storedValues[0]) / 100;
  return {
    size,
    ...inherited([...builder.traits, { symmetric: true, variable: precision === "single" }]),
    details: { levels: builder.unknowns, complexity, precision, ...clusters?.details },
    apply: onDoubles(cycle),
    start: plan.start && correction ? onDoubles(coarseSolution) : undefined,
  };
}
