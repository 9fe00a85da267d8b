/** Parts of a domain in which nothing gives a scalar its level. */
import { gatherData } from "../runtime/communicator.js";
import { DisjointSets } from "../runtime/disjoint-sets.js";
import { notSolved } from "../runtime/errors.js";
import type { Monitor } from "../runtime/monitor.js";
import { formatNumber, formatPoint } from "../runtime/wording.js";
import { assembleVector, type Moment, type VectorTerm } from "../spaces/assembly.js";
import { Coefficient } from "../spaces/coefficient.js";
import { loadTerm } from "../spaces/load.js";
import type { Presence } from "../spaces/presence.js";
import { constantLayer } from "../spaces/source.js";
import { nodePosition, nodesPerCell, type Space } from "../spaces/space.js";
import { joinOverRanks, type Parts } from "../linalg/ranks/parts.js";
import type { Gauge } from "./physics.js";

/** An imbalance up to this part of all that flows is put down to quadrature and to the mesh's boundary. */
export const TOLERATED_IMBALANCE = 1e-2;
const UNREMARKED_IMBALANCE = 1e-6;

const WAY_OUT = "Give a value or a transfer on a boundary";

/** Refuses a part that has no steady state, from the sum of what enters it and that of the magnitudes. */
export function judgeImbalance(
  part: string,
  net: number,
  gross: number,
  wayOut: string,
  monitor: Monitor,
): void {
  const found = `sources and inflows in ${part} add up to ${formatNumber(net)}`;
  if (Math.abs(net) > TOLERATED_IMBALANCE * gross) {
    throw notSolved(
      `there is no steady state: ${found}, and nothing lets that in or out. ${wayOut}, or make them balance.`,
    );
  }
  if (Math.abs(net) > UNREMARKED_IMBALANCE * gross)
    monitor.warn(`${found}; a uniform source takes that away.`);
}

export function connectedParts({ blocks, nodeCount, halo }: Space): Parts {
  const sets = new DisjointSets(nodeCount);
  for (const block of blocks) sets.joinRuns(block.nodes.view, nodesPerCell(block));
  return joinOverRanks(halo, sets.labels());
}

/** Of the cells that are there. The nodes of none are in the part −1. */
export function partsWithin(space: Space, presence: Presence): Parts {
  const { arena, nodeCount, halo } = space;
  const sets = new DisjointSets(nodeCount);
  arena.scope((scratch) => {
    for (const block of presence.within(scratch, space.blocks))
      sets.joinRuns(block.nodes.view, nodesPerCell(block));
  });
  const firstAbsent = presence.nodes.indexOf(0);
  presence.nodes.forEach((isThere, node) => isThere || sets.join(firstAbsent, node));
  const { count, of } = joinOverRanks(halo, sets.labels());
  const sizes = new Float64Array(count);
  of.forEach((part, node) => (sizes[part] += presence.nodes[node]));
  arena.runtime.communicator.sum(sizes);
  let kept = 0;
  const labels = sizes.map((size) => (size > 0 ? kept++ : -1));
  return { count: kept, of: of.map((part) => labels[part]) };
}

/** For each part, a position by which to name it, and its node there unless that is another rank's. */
export function firstNodes(space: Space, parts: Parts): { position: number[]; node?: number }[] {
  const { communicator } = space.arena.runtime;
  const own = new Map<number, number>();
  for (let node = 0; node < parts.of.length && own.size < parts.count; node++) {
    const part = parts.of[node];
    if (part >= 0 && !space.halo?.isGhost[node] && !own.has(part)) own.set(part, node);
  }
  const offers = gatherData(
    communicator,
    [...own].map(([part, node]) => ({ part, node, position: nodePosition(space, node) })),
  );
  const firsts: { position: number[]; node?: number }[] = [];
  offers.forEach((offered, rank) => {
    for (const { part, node, position } of offered)
      firsts[part] ??= rank === communicator.rank ? { position, node } : { position };
  });
  return firsts;
}

/** One of the `size` unknowns of a node, and its equation. */
export interface Scalar {
  readonly name: string;
  readonly size: number;
  readonly component: number;
  /** Scalar loads that are not zero where a constant added to the unknown changes some equation. */
  readonly anchors: readonly VectorTerm[];
  /** Whether such a constant may matter in yet another way, so that it must be left to the solver. */
  readonly heldOtherwise?: boolean;
  /** Whether the equation's left-hand side integrates to zero over a floating part. */
  readonly conserved: boolean;
}

/**
 * The gauge that gives each floating part a zero mean, or undefined if none floats. A part floats if it has
 * no fixed node, and no anchor is other than zero in it.
 */
export async function zeroMeanGauge(
  space: Space,
  fixed: Uint8Array,
  scalar: Scalar,
  moment: Moment,
): Promise<Gauge | undefined> {
  const { name, size, component, anchors } = scalar;
  if (scalar.heldOtherwise) return undefined;
  const at = (node: number): number => node * size + component;
  const parts = connectedParts(space);
  const sumOverParts = (term: (node: number) => number): Float64Array => {
    const sums = new Float64Array(parts.count);
    for (let node = 0; node < space.nodeCount; node++)
      if (!space.halo?.isGhost[node]) sums[parts.of[node]] += term(node);
    space.arena.runtime.communicator.sum(sums);
    return sums;
  };
  const fixedNodes = sumOverParts((node) => fixed[at(node)]);
  if (!fixedNodes.includes(0)) return undefined;
  // One by one, since those of opposite signs or of different equations would cancel in a sum.
  const anchoring = new Float64Array(space.nodeCount);
  for (const anchor of anchors) {
    const weights = await assembleVector(space, [anchor], 1, moment);
    weights.forEach((weight, node) => (anchoring[node] += Math.abs(weight)));
  }
  const floats = sumOverParts((node) => fixed[at(node)] + anchoring[node]).map((held) => Number(held === 0));
  if (!floats.includes(1)) return undefined;

  const firsts = firstNodes(space, parts);
  const floating = [...floats.keys()].filter((part) => floats[part]);
  const pinned = floating.flatMap((part) => firsts[part].node ?? []);
  const nameOf = (part: number): string =>
    parts.count === 1 ? "the domain" : `the part at ${formatPoint(firsts[part].position)}`;
  if (!scalar.conserved)
    throw notSolved(`nothing gives ${name} a level in ${nameOf(floats.indexOf(1))}. ${WAY_OUT}.`);
  moment.monitor.warn(
    `nothing gives ${name} a level in ${nameOf(floats.indexOf(1))}, so its mean there is set to zero.`,
  );

  const weights = await assembleVector(
    space,
    [loadTerm(space.blocks, new Coefficient([constantLayer(1)]), { size: 1 })],
    1,
    moment,
  );
  const measures = sumOverParts((node) => weights[node]);
  return {
    pins: [{ ...constantLayer(0), nodes: Int32Array.from(pinned), components: [component] }],
    balance(load, { monitor }) {
      const view = load.view;
      const [net, gross] = [
        sumOverParts((node) => view[at(node)]),
        sumOverParts((node) => Math.abs(view[at(node)])),
      ];
      for (const part of floating) judgeImbalance(nameOf(part), net[part], gross[part], WAY_OUT, monitor);
      parts.of.forEach(
        (part, node) => (view[at(node)] -= (floats[part] * net[part] * weights[node]) / measures[part]),
      );
    },
    normalise(solution) {
      const view = solution.view;
      const integrals = sumOverParts((node) => weights[node] * view[at(node)]);
      parts.of.forEach((part, node) => (view[at(node)] -= (floats[part] * integrals[part]) / measures[part]));
    },
  };
}

export function joinGauges(candidates: readonly (Gauge | undefined)[]): Gauge | undefined {
  const gauges = candidates.filter((gauge) => gauge !== undefined);
  if (gauges.length === 0) return undefined;
  return {
    pins: gauges.flatMap(({ pins }) => pins),
    balance: (load, moment) => gauges.forEach((gauge) => gauge.balance(load, moment)),
    normalise: (solution) => gauges.forEach((gauge) => gauge.normalise(solution)),
  };
}
