import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Division } from "../../src/linalg/graph/division.js";
import { Graph } from "../../src/linalg/graph/graph.js";
import { minimumDegree, nestedDissection } from "../../src/linalg/graph/ordering.js";
import { partitionGraph } from "../../src/linalg/graph/partition.js";
import { complete } from "../../src/linalg/steps.js";
import { seededRandom } from "../../src/runtime/random.js";
import { withArena } from "../../src/runtime/runtime.js";
import { fivePoint, range } from "../support/matrices.js";

const grid = (arena, n) => Graph.ofMatrix(arena, fivePoint(arena, n).matrix, false);

function listsOf({ start, index, vertices }) {
  const [starts, indices] = [start.view, index.view];
  return range(vertices).map((v) => [...indices.subarray(starts[v], starts[v + 1])]);
}

/** Random edges; with `hub`, vertex 0 touches all others. */
function randomGraph(arena, { vertices, density, hub, seed }) {
  const random = seededRandom(seed);
  const lists = range(vertices).map(() => new Set());
  const join = (a, b) => lists[a].add(b) && lists[b].add(a);
  const any = () => Math.floor(random() * vertices);
  for (let k = 0; k < density * vertices; k++) join(any(), any());
  if (hub) for (let v = 1; v < vertices; v++) join(0, v);
  const start = [0];
  for (const list of lists) start.push(start.at(-1) + list.size);
  return new Graph(arena, arena.i32(start), arena.i32(lists.flatMap((list) => [...list])));
}

const graphs = fc.record({
  vertices: fc.integer({ min: 1, max: 700 }),
  density: fc.constantFrom(0, 0.4, 1, 3, 40),
  hub: fc.boolean(),
  seed: fc.nat(),
});

/** Entries below the diagonal of the factor, by playing the elimination. */
function fill(graph, order) {
  const position = [];
  order.forEach((v, k) => (position[v] = k));
  const lists = listsOf(graph);
  const later = [...order].map((v, k) => new Set(lists[v].map((u) => position[u]).filter((p) => p > k)));
  for (const column of later) {
    const parent = Math.min(...column);
    for (const row of column) if (row > parent) later[parent].add(row);
  }
  return later.reduce((sum, column) => sum + column.size, 0);
}

const orderings = {
  minimumDegree,
  nestedDissection: (arena, graph) => complete(nestedDissection(arena, graph)),
};

describe.each(Object.entries(orderings))("%s", (_, order) => {
  it("is a permutation of any graph", () => {
    const isPermutation = (shape) =>
      withArena((arena) =>
        order(arena, randomGraph(arena, shape))
          .toArray()
          .sort()
          .every((v, k) => v === k),
      );
    fc.assert(fc.property(graphs, isPermutation), { numRuns: 100 });
  });

  it("fills under a quarter of a grid's band", () =>
    withArena((arena) => {
      const n = 100;
      const graph = grid(arena, n);
      expect(fill(graph, order(arena, graph).toArray())).toBeLessThan(n ** 3 / 4);
    }));
});

describe("partitionGraph", () => {
  it.each([2, 7, 16])("cuts a grid into %i even parts with a short boundary", (parts) =>
    withArena((arena) => {
      const n = 80;
      const graph = grid(arena, n);
      const partOf = partitionGraph(arena, graph, parts).toArray();
      const sizes = range(parts).map((part) => partOf.filter((p) => p === part).length);
      expect(Math.max(...sizes)).toBeLessThanOrEqual((1.035 * n * n) / parts);
      const cut = listsOf(graph).flatMap((list, v) => list.filter((u) => partOf[u] < partOf[v])).length;
      const cutOfSquares = 2 * n * (Math.sqrt(parts) - 1);
      expect(cut).toBeLessThan(1.5 * cutOfSquares);
    }),
  );

  it("balances any graph, and leaves no part empty", () => {
    const check = (shape, parts) =>
      withArena((arena) => {
        const partOf = partitionGraph(arena, randomGraph(arena, shape), parts).toArray();
        const sizes = range(parts).map((part) => partOf.filter((p) => p === part).length);
        expect(sizes.filter(Boolean).length).toBe(Math.min(parts, shape.vertices));
        expect(Math.max(...sizes)).toBeLessThanOrEqual((1.03 * shape.vertices) / parts + 2);
      });
    fc.assert(fc.property(graphs, fc.integer({ min: 1, max: 20 }), check), { numRuns: 100 });
  });
});

/** The side of the vertices whose removal leaves no edge between sides 0 and 1. */
const SEPARATOR = 2;
const SEPARATOR_SLACK = 0.05;

/** The side of each vertex: 0, 1 or `SEPARATOR`. */
function vertexSeparator(arena, graph) {
  const sideOf = arena.i32(graph.vertices);
  if (graph.vertices === 0) return sideOf;
  arena.scope((scratch) => {
    const division = new Division(scratch, graph);
    const [, second] = division.bisect({ begin: 0, count: graph.vertices }, 0.5, SEPARATOR_SLACK, true);
    const [result, members] = [sideOf.view, division.members.view];
    for (let i = second.begin; i < graph.vertices; i++)
      result[members[i]] = i < second.begin + second.count ? 1 : SEPARATOR;
  });
  return sideOf;
}

it("a vertex separator leaves no edge between its sides", () => {
  const separates = (shape) =>
    withArena((arena) => {
      const graph = randomGraph(arena, shape);
      const side = vertexSeparator(arena, graph).toArray();
      return listsOf(graph).every((list, v) => list.every((u) => side[u] !== 0 || side[v] !== 1));
    });
  fc.assert(fc.property(graphs, separates));
  const sides = withArena((arena) => vertexSeparator(arena, grid(arena, 60)).toArray());
  expect(sides.filter((side) => side === SEPARATOR).length).toBeLessThanOrEqual(66);
});
