/** What the domain decomposition methods share: how the nodes are divided, and how the parts are solved. */
import * as z from "zod";
import type { Arena } from "../../runtime/arena.js";
import { Breakdown, Singular } from "../breakdown.js";
import { type Choice, createPreconditioner, preconditioners } from "../catalogue.js";
import { factorise } from "../direct/factorise.js";
import { Graph } from "../graph/graph.js";
import { partitionGraph } from "../graph/partition.js";
import type { LinearSystem } from "../system.js";
import type { LocalSolver } from "./corrections.js";
import { verticalLines } from "./lines.js";
import {
  joinSets,
  labelsOf,
  membersOf,
  type NodeSets,
  partitionNodes,
  setCount,
  setsByLabel,
} from "./sets.js";

export const divisionOptions = {
  subdomains: z
    .int()
    .min(1)
    .max(100_000)
    .default(8)
    .describe("How many. Unrelated to the number of threads."),
  partition: z
    .enum(["graph", "columns"])
    .default("graph")
    .describe("graph cuts the fewest couplings; columns does so without cutting a vertical line."),
};

export type Division = z.output<z.ZodObject<typeof divisionOptions>>;

export const localOption = preconditioners.schema
  .optional()
  .describe("The solver within each subdomain. By default a direct one.");

/** The graph that has a vertex for each of some disjoint sets. */
function quotientGraph(arena: Arena, graph: Graph, sets: NodeSets, setOf: Int32Array): Graph {
  const [start, index] = [graph.start.view, graph.index.view];
  const lists = Array.from({ length: setCount(sets) }, (_, set) => {
    const neighbours = new Set<number>();
    for (const node of membersOf(sets, set)) {
      for (let edge = start[node]; edge < start[node + 1]; edge++) neighbours.add(setOf[index[edge]]);
    }
    return [...neighbours];
  });
  const joined = joinSets(lists);
  return new Graph(arena, arena.i32(joined.start), arena.i32(joined.nodes));
}

/** Disjoint sets that cover the nodes. */
export function divideNodes(
  arena: Arena,
  system: Pick<LinearSystem, "hints">,
  graph: Graph,
  { subdomains, partition }: Division,
): NodeSets {
  if (partition === "graph") return partitionNodes(arena, graph, subdomains);
  return arena.scope((scratch) => {
    const lines = verticalLines(scratch, system, graph);
    const lineOf = labelsOf(lines, graph.vertices);
    const weights = scratch.i32(lines.start.subarray(1).map((end, line) => end - lines.start[line]));
    const parts = Math.min(subdomains, setCount(lines));
    const partOf = partitionGraph(scratch, quotientGraph(scratch, graph, lines, lineOf), parts, {
      weights,
    }).view;
    return setsByLabel(
      lineOf.map((line) => partOf[line]),
      parts,
    );
  });
}

/** The chosen preconditioner, or a direct solver, for a part of a system that `what` names. */
export function solverForPart(what: string, choice: Choice | undefined): LocalSolver {
  return (arena, system) => {
    try {
      return choice ? createPreconditioner(arena, system, choice) : factorise(arena, system);
    } catch (error) {
      // That a part is singular says nothing of the whole.
      if (error instanceof Singular) throw new Breakdown(`the matrix of ${what} is singular`);
      throw error;
    }
  };
}
