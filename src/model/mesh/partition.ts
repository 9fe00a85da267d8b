/** `mesh.partition`: how the cells are shared out among ranks. */
import * as z from "zod";
import { divideNodes } from "../../linalg/domains/subdomains.js";
import { labelsOf } from "../../linalg/domains/sets.js";
import { Graph } from "../../linalg/graph/graph.js";
import { cellCentroids } from "../../mesh/geometry.js";
import { cellCount, type Mesh } from "../../mesh/mesh.js";
import { isPart } from "../../mesh/ownership.js";
import { partOfMesh } from "../../mesh/part.js";
import { numberEntities } from "../../mesh/topology.js";
import type { Arena } from "../../runtime/arena.js";
import type { Communicator } from "../../runtime/communicator.js";
import { badInput, type PorolithError } from "../../runtime/errors.js";
import { withArena } from "../../runtime/runtime.js";

export const partitionSchema = z
  .enum(["graph", "columns"])
  .describe(
    "On several ranks: graph cuts the fewest faces, and columns cuts no vertical column of cells. By default columns for an extruded mesh, a burden, a deck, a 3D model with wells, or super-coarsening.",
  );

export type Partition = z.output<typeof partitionSchema>;

/** What a model ties together by the numbers of cells. */
export interface Bonds {
  /** Each set goes to one rank. */
  readonly sets: readonly (readonly number[])[];
  /** The owner of one cell of a pair holds the other too. */
  readonly pairs?: Int32Array;
}

/** Who shares the mesh, and how. */
export interface Sharing {
  readonly communicator: Communicator;
  /** `wells` is by columns in space, and by the graph in a plane. */
  readonly partition: Partition | "wells";
  /** Of a mesh that is divided once it is whole. One that is made in parts has a single layer. */
  readonly ghostLayers?: number;
  /** Asked of a mesh that is divided once it is whole. */
  readonly bonds?: (whole: Mesh) => Bonds;
}

/** What a model asks of the division of its mesh. `partition` is for a mesh that names none and has no columns. */
export interface Division extends Omit<Sharing, "communicator"> {
  /** Whether the mesh must be whole before it is divided. */
  readonly needsWhole: boolean;
}

export function partitionIn(dim: number, { partition }: Sharing): Partition {
  if (partition !== "wells") return partition;
  return dim === 3 ? "columns" : "graph";
}

/** Sets that have a cell in common end on the lowest of their ranks. */
function keepTogether(owners: Int32Array, sets: Bonds["sets"]): void {
  for (let hasMoved = true; hasMoved;) {
    hasMoved = false;
    for (const cells of sets) {
      const lowest = Math.min(...cells.map((cell) => owners[cell]));
      hasMoved ||= cells.some((cell) => owners[cell] > lowest);
      for (const cell of cells) owners[cell] = lowest;
    }
  }
}

export function tooManyRanks(ranks: number): PorolithError {
  return badInput(`it is too small to give each of ${ranks} ranks a part. Use fewer ranks.`, ["mesh"]);
}

/** Cells are neighbours if they share a face. */
function cellGraph(arena: Arena, mesh: Mesh): Graph {
  const { start, ids, count } = numberEntities(mesh, "faces");
  const firstCell = new Int32Array(count).fill(-1);
  const pairs = new Int32Array(2 * (ids.length - count));
  const degrees = new Int32Array(cellCount(mesh) + 1);
  for (let cell = 0, next = 0; cell < cellCount(mesh); cell++) {
    for (let slot = start[cell]; slot < start[cell + 1]; slot++) {
      if (firstCell[ids[slot]] < 0) {
        firstCell[ids[slot]] = cell;
        continue;
      }
      degrees[1 + (pairs[next++] = cell)]++;
      degrees[1 + (pairs[next++] = firstCell[ids[slot]])]++;
    }
  }
  for (let cell = 1; cell < degrees.length; cell++) degrees[cell] += degrees[cell - 1];
  const [neighbours, next] = [new Int32Array(pairs.length), degrees.slice()];
  for (let end = 0; end < pairs.length; end++) neighbours[next[pairs[end]]++] = pairs[end ^ 1];
  return new Graph(arena, arena.i32(degrees), arena.i32(neighbours));
}

/** This rank's part of a mesh that every rank has whole. All find the same division. */
export function ownPart(mesh: Mesh, sharing: Sharing | undefined): Mesh {
  if (!sharing || isPart(mesh)) return mesh;
  const { rank, ranks } = sharing.communicator;
  const owners = withArena((arena) => {
    const hints = { coordinates: () => ({ dim: mesh.spaceDim, values: arena.f64(cellCentroids(mesh)) }) };
    const division = { subdomains: ranks, partition: partitionIn(mesh.spaceDim, sharing) };
    return labelsOf(divideNodes(arena, { hints }, cellGraph(arena, mesh), division), cellCount(mesh));
  });
  const { sets = [], pairs } = sharing.bonds?.(mesh) ?? {};
  keepTogether(owners, sets);
  if (new Set(owners).size < ranks) throw tooManyRanks(ranks);
  return partOfMesh(
    mesh,
    { rank, owners, keys: new Float64Array(owners.length).map((_, cell) => cell) },
    sharing.ghostLayers,
    pairs,
  );
}
