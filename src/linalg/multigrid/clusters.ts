/**
 * Clusters of nodes that are far stiffer than their surroundings. Stiff cells that meet at an edge or a corner
 * make a hinge, which neither a sweep nor an aggregate's rigid motions can turn. So the smoother solves them exactly.
 */
import type { Arena } from "../../runtime/arena.js";
import { TooLarge } from "../breakdown.js";
import { analysisOf, factorise } from "../direct/factorise.js";
import { type LocalSolver, multiplicativeCorrections } from "../domains/corrections.js";
import { joinSets } from "../domains/sets.js";
import { Graph } from "../graph/graph.js";
import type { SparseMatrix } from "../matrix.js";
import { type ClusterRules, clustersOnRanks } from "../ranks/clusters.js";
import { isShared } from "../ranks/shared-matrix.js";
import { complete } from "../steps.js";
import type { LinearSystem, Preconditioner } from "../system.js";
import { Vectors } from "../vectors.js";
import type { Smoother } from "./smoother.js";
import { diagonalNorms } from "./strength.js";

/** The least ratio of two neighbours' diagonal blocks that counts as a jump in stiffness. */
const JUMP = 50;
/** A cluster with more nodes is large. If it is also this full it is a solid body, which aggregates well. */
const LARGE = 1000;
const SOLID = 0.6;
/** Large clusters are left out if factoring them takes more operations than either of these. */
const MOST_OPERATIONS = { perStoredNumber: 20_000, inAll: 3e11 };

export interface Cluster {
  /** Ascending. On several ranks, those that one of them holds. */
  readonly nodes: Int32Array;
  readonly size: number;
  /** The part of its rows' blocks that join its nodes. */
  readonly fullness: number;
}

function smallest(values: Float64Array): number {
  let least = Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] < least) least = values[i];
  return least;
}

function findClusters(arena: Arena, matrix: SparseMatrix): Cluster[] {
  const { rows, handle } = matrix;
  return arena.scope((scratch) => {
    const norms = diagonalNorms(scratch, matrix);
    const range = new Vectors(scratch, rows).largest(norms) / smallest(norms.view);
    if (range < JUMP) return [];
    const [start, members, fullness] = [scratch.i32(rows + 1), scratch.i32(rows), scratch.f64(rows)];
    const count = arena.runtime.kernels.findClusters(
      handle,
      norms,
      JUMP,
      scratch.u8(rows),
      start,
      members,
      fullness,
    );
    const [starts, nodes, parts] = [start.view, members.view, fullness.view];
    return Array.from({ length: count }, (_, c) => ({
      nodes: nodes.slice(starts[c], starts[c + 1]).sort(),
      size: starts[c + 1] - starts[c],
      fullness: parts[c],
    }));
  });
}

function solveExactly(
  arena: Arena,
  system: LinearSystem,
  clusters: Int32Array[],
): Preconditioner | undefined {
  if (clusters.length === 0) return undefined;
  const small = clusters.filter(({ length }) => length <= LARGE);
  const most = Math.min(MOST_OPERATIONS.perStoredNumber * system.matrix.values.length, MOST_OPERATIONS.inAll);
  const budget = small.length < clusters.length ? most : Infinity;
  const exact: LocalSolver = (owner, local) => {
    if (complete(analysisOf(owner, local)).operations > budget)
      throw new TooLarge("a stiff cluster is too large");
    return factorise(owner, local, { checkSingular: false });
  };
  const own = arena.child();
  try {
    const graph = Graph.ofMatrix(own, system.matrix, true);
    const sets = joinSets(clusters);
    const corrections = multiplicativeCorrections(own, system, { graph, sets }, exact, {
      direction: "symmetric",
    });
    return { ...corrections, details: { stiffClusters: clusters.length } };
  } catch (error) {
    own.release();
    if (!(error instanceof TooLarge)) throw error;
    return small.length < clusters.length ? solveExactly(arena, system, small) : undefined;
  }
}

/** The exact corrections on the clusters, if there are any. */
export function clusterSolver(arena: Arena, system: LinearSystem): Preconditioner | undefined {
  if (!system.symmetric) return undefined;
  const hasHinges = system.matrix.height > 1;
  const rules: ClusterRules = {
    isWorthSolving: ({ size, fullness }) => size > 1 && (size <= LARGE || (hasHinges && fullness < SOLID)),
    solve: (whole, clusters) => solveExactly(arena, whole, clusters),
  };
  const found = findClusters(arena, system.matrix);
  if (isShared(system)) return clustersOnRanks(arena, system, found, rules);
  const chosen = found.filter(rules.isWorthSolving).map(({ nodes }) => nodes);
  return rules.solve(system, chosen);
}

/** A smoother in double precision, with `clusters` on the side of the coarse correction. */
export function withClusters(
  arena: Arena,
  matrix: SparseMatrix,
  smoother: Smoother,
  clusters: Preconditioner,
): Smoother {
  const vectors = new Vectors(arena, matrix.size);
  const [remainder, change] = [arena.f64(matrix.size), arena.f64(matrix.size)];
  return {
    before(b, x, residual) {
      smoother.before(b, x, residual);
      clusters.apply(residual, change);
      vectors.combine(x, 1, x, 1, change);
      matrix.multiplyAdd(residual, -1, change, residual);
    },
    after(b, x) {
      matrix.multiplyAdd(b, -1, x, remainder);
      clusters.apply(remainder, change);
      vectors.combine(x, 1, x, 1, change);
      smoother.after(b, x);
    },
  };
}
