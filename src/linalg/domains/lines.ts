/** Vertical lines of nodes. The last coordinate is the vertical one. */
import type { Arena } from "../../runtime/arena.js";
import { badInput } from "../../runtime/errors.js";
import type { Graph } from "../graph/graph.js";
import type { LinearSystem } from "../system.js";
import { joinSets, type NodeSets } from "./sets.js";

/** A step sideways costs this many times a step up, so that a line follows a leaning pillar. */
const SIDEWAYS_COST = 10;

/** For each node the cheapest neighbour within 45° of straight up (`sign` 1) or down (−1), or −1. */
function nextInLine(graph: Graph, points: Float64Array, dim: number, sign: number): Int32Array {
  const [start, index] = [graph.start.view, graph.index.view];
  const next = new Int32Array(graph.vertices).fill(-1);
  for (let node = 0; node < graph.vertices; node++) {
    let lowestCost = Infinity;
    for (let edge = start[node]; edge < start[node + 1]; edge++) {
      const neighbour = index[edge];
      const rise = sign * (points[neighbour * dim + dim - 1] - points[node * dim + dim - 1]);
      if (!(rise > 0)) continue;
      let squared = 0;
      for (let axis = 0; axis < dim - 1; axis++) {
        const offset = points[neighbour * dim + axis] - points[node * dim + axis];
        squared += offset * offset;
      }
      const cost = rise + SIDEWAYS_COST * Math.sqrt(squared);
      if (squared > rise * rise || cost >= lowestCost) continue;
      lowestCost = cost;
      next[node] = neighbour;
    }
  }
  return next;
}

/** Chains of nodes that choose each other, each from the bottom up. Every node is in exactly one. */
export function verticalLines(arena: Arena, system: Pick<LinearSystem, "hints">, graph: Graph): NodeSets {
  return arena.scope((scratch) => {
    const coordinates = system.hints?.coordinates?.(scratch);
    if (!coordinates) {
      throw badInput(
        "vertical lines need the positions of the nodes, which this matrix lacks. Choose other blocks.",
      );
    }
    const [above, below] = [1, -1].map((sign) =>
      nextInLine(graph, coordinates.values.view, coordinates.dim, sign),
    );
    const lines: number[][] = [];
    for (let first = 0; first < graph.vertices; first++) {
      if (above[below[first]] === first) continue;
      const line = [first];
      for (let node = first; below[above[node]] === node; node = above[node]) line.push(above[node]);
      lines.push(line);
    }
    return joinSets(lines);
  });
}
