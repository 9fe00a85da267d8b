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
    "On several ranks: graph cuts the fewest faces, and columns cuts no vertical column of cells. By default columns for an extruded mesh or a deck.",
  );

export type Partition = z.output<typeof partitionSchema>;

/** Who shares the mesh, and how. */
export interface Sharing {
  readonly communicator: Communicator;
  readonly partition: Partition;
  /** Of a mesh that is divided once it is whole. One that is made in parts has a single layer. */
  readonly ghostLayers?: number;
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
    const division = { subdomains: ranks, partition: sharing.partition };
    return labelsOf(divideNodes(arena, { hints }, cellGraph(arena, mesh), division), cellCount(mesh));
  });
  if (new Set(owners).size < ranks) throw tooManyRanks(ranks);
  return partOfMesh(
    mesh,
    { rank, owners, keys: new Float64Array(owners.length).map((_, cell) => cell) },
    sharing.ghostLayers,
  );
}
