/** Stiff clusters across ranks. Each rank solves those inside its part, and all solve those at the cuts together. */
import type { Arena } from "../../runtime/arena.js";
import { holdsOnAllRanks, largestOverRanks, totalOverRanks } from "../../runtime/communicator.js";
import type { Cluster } from "../multigrid/clusters.js";
import type { LinearSystem, Preconditioner } from "../system.js";
import { Vectors } from "../vectors.js";
import { onEveryRank } from "./gathered.js";
import type { Halo } from "./halo.js";
import { setUpAlone } from "./local.js";
import { joinOverRanks, NO_PART } from "./parts.js";
import type { SharedSystem } from "./shared-matrix.js";

/** What is done with clusters in one process. */
export interface ClusterRules {
  isWorthSolving(cluster: Omit<Cluster, "nodes">): boolean;
  /** Undefined if that costs too much. */
  solve(system: LinearSystem, clusters: Int32Array[]): Preconditioner | undefined;
}

/** The clusters of which the ranks have found these pieces, each with this rank's own nodes. */
function joinPieces(halo: Halo, pieces: readonly Cluster[]): Cluster[] {
  const pieceOf = new Int32Array(halo.count).fill(NO_PART);
  pieces.forEach(({ nodes }, piece) => nodes.forEach((node) => (pieceOf[node] = piece)));
  const { count, of } = joinOverRanks(halo, { count: pieces.length, of: pieceOf });
  const members = Array.from({ length: count }, (): number[] => []);
  const totals = new Float64Array(2 * count);
  const [sizes, fullNodes] = [totals.subarray(0, count), totals.subarray(count)];
  of.forEach((cluster, node) => {
    if (cluster === NO_PART || halo.isGhost[node]) return;
    members[cluster].push(node);
    sizes[cluster]++;
    fullNodes[cluster] += pieces[pieceOf[node]].fullness;
  });
  halo.communicator.sum(totals);
  return members.map((nodes, cluster) => ({
    nodes: Int32Array.from(nodes),
    size: sizes[cluster],
    fullness: fullNodes[cluster] / sizes[cluster],
  }));
}

/** The smallest clusters, up to so many nodes in all. */
function smallestOf(clusters: readonly Cluster[], room: number): Cluster[] {
  return clusters.toSorted((a, b) => a.size - b.size).filter(({ size }) => (room -= size) >= 0);
}

/** One exact solve for the nodes of all these clusters, from a copy of their rows on every rank. */
function solveTogether(
  arena: Arena,
  system: SharedSystem,
  clusters: readonly Cluster[],
  rules: ClusterRules,
): Preconditioner["apply"] | undefined {
  if (clusters.length === 0) return undefined;
  const own = Int32Array.from(clusters.flatMap(({ nodes }) => [...nodes])).sort();
  let exact: Preconditioner | undefined;
  const solverFor = (whole: LinearSystem): Preconditioner["apply"] => {
    exact = rules.solve(whole, [new Int32Array(whole.matrix.rows).map((_, node) => node)]);
    return (b, x) => exact!.apply(b, x);
  };
  const solve = onEveryRank(arena, system, "double", solverFor, own);
  return holdsOnAllRanks(arena.runtime.communicator, exact !== undefined) ? solve : undefined;
}

/** `found` are the clusters of this rank's rows, which end at the ghosts. */
export function clustersOnRanks(
  arena: Arena,
  system: SharedSystem,
  found: readonly Cluster[],
  rules: ClusterRules,
): Preconditioner | undefined {
  const { halo, size } = system.matrix;
  const { communicator } = halo;
  if (holdsOnAllRanks(communicator, found.length === 0)) return undefined;
  const isAtCut = halo.isGhost.slice();
  for (const node of halo.sharedItems()) isAtCut[node] = 1;
  const reachesCut = ({ nodes }: Cluster): boolean => nodes.some((node) => isAtCut[node]);

  const inside = found
    .filter((cluster) => !reachesCut(cluster) && rules.isWorthSolving(cluster))
    .map(({ nodes }) => nodes);
  const local = setUpAlone(arena, () => rules.solve(system, inside));
  // The copy has no more nodes than one rank's part.
  const crossing = joinPieces(halo, found.filter(reachesCut)).filter(rules.isWorthSolving);
  const copied = smallestOf(crossing, largestOverRanks(communicator, halo.ownCount));
  const together = solveTogether(arena, system, copied, rules);
  const stiffClusters =
    totalOverRanks(communicator, Number(local?.details?.stiffClusters ?? 0)) + (together ? copied.length : 0);
  if (stiffClusters === 0) return undefined;

  const [vectors, change] = [new Vectors(arena, size), arena.f64(size)];
  return {
    size,
    symmetric: true,
    details: { stiffClusters },
    apply(b, x) {
      if (together) together(b, x);
      else vectors.clear(x);
      if (!local) return;
      arena.runtime.alone(() => local.apply(b, change));
      vectors.combine(x, 1, x, 1, change);
    },
  };
}
