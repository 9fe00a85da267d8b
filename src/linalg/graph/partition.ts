/** Balanced parts with few edges between them, by multilevel recursive bisection. */
import type { Arena, I32 } from "../../runtime/arena.js";
import { Division, type Piece } from "./division.js";
import type { Graph } from "./graph.js";

export interface PartitionOptions {
  /** Whole numbers, one for each vertex, whose sum is below 2³⁰. Ones by default. */
  readonly weights?: I32;
  /** The fraction by which a part may outweigh the mean, as far as whole vertices allow. */
  readonly imbalance?: number;
}

/**
 * The part of each vertex, from 0 to `parts` − 1. It depends on the graph alone. No part is empty unless
 * there are fewer vertices than parts; a part need not be connected.
 */
export function partitionGraph(
  arena: Arena,
  graph: Graph,
  parts: number,
  { weights, imbalance = 0.03 }: PartitionOptions = {},
): I32 {
  const partOf = arena.i32(graph.vertices);
  const depth = 32 - Math.clz32(parts - 1);
  arena.scope((scratch) => {
    const division = new Division(scratch, graph, weights);
    const divide = ({ begin, count }: Piece, firstPart: number, wanted: number): void => {
      if (wanted === 1 || count <= wanted) {
        const [result, members] = [partOf.view, division.members.view];
        for (let i = 0; i < count; i++) result[members[begin + i]] = firstPart + (wanted === 1 ? 0 : i);
        return;
      }
      const half = wanted >> 1;
      const share = half / wanted;
      const [side] = division.bisect({ begin, count }, share, (share * imbalance) / depth, false);
      const first = Math.min(Math.max(side.count, half), count - (wanted - half));
      divide({ begin, count: first }, firstPart, half);
      divide({ begin: begin + first, count: count - first }, firstPart + half, wanted - half);
    };
    divide({ begin: 0, count: graph.vertices }, 0, parts);
  });
  return partOf;
}
