import { indexOnOwner, ownerOf } from "../linalg/ranks/halo.js";
import { cellKind } from "../mesh/kinds.js";
import type { Location } from "../mesh/locate.js";
import { cellNodes } from "../mesh/mesh.js";
import type { VectorTerm } from "./assembly.js";
import { invalidValue, type Layer, sampleSource, usesTime } from "./source.js";
import type { LoadOptions } from "./load.js";
import type { Space } from "./space.js";
import { basisOnTriangle, isSubdivided } from "./virtual/on-triangles.js";

interface Shares {
  readonly nodes: ArrayLike<number>;
  readonly weights: ArrayLike<number>;
}

function sharesAt(space: Space, location: Location): Shares {
  if (isSubdivided(space)) return basisOnTriangle(space, location);
  const nodes = cellNodes(space.mesh.cells, location.cell).map((point) => space.nodeOfPoint[point]);
  return { nodes, weights: location.weights };
}

/** The rank that has the position tells the others, and each keeps the nodes that it owns. */
function ownShares(space: Space, location: Location | undefined): Shares {
  const { halo } = space;
  const found = location ? sharesAt(space, location) : { nodes: [], weights: [] };
  if (!halo) return found;
  const known = halo.ids;
  const [ids, weights] = [Array.from(found.nodes, (node) => known[node]), found.weights].map((own) =>
    halo.communicator.gather(own).flatMap((values) => [...values]),
  );
  const isOwn = (_: number, k: number): boolean => ownerOf(ids[k]) === halo.communicator.rank;
  return { nodes: ids.filter(isOwn).map(indexOnOwner), weights: weights.filter(isOwn) };
}

/** A load concentrated at a position: each basis function takes its value there times the load. */
export function pointLoadTerm(
  space: Space,
  position: readonly number[],
  location: Location | undefined,
  layer: Layer,
  options: Pick<LoadOptions, "size" | "component">,
): VectorTerm {
  const { arena, mesh } = space;
  const { size, component = 0 } = options;
  const { nodes, weights } = ownShares(space, location);
  const vertex = cellKind("vertex");
  return {
    // One item, so that the assembly calls it once.
    blocks: [
      {
        element: vertex,
        geometry: vertex,
        cells: Int32Array.of(location?.cell ?? 0),
        nodes: arena.i32([nodes[0] ?? 0]),
        normalSign: 1,
      },
    ],
    coefficients: [],
    usesTime: usesTime(layer.source),
    degree: () => 0,
    scratch: () => 0,
    prepare(batch, time) {
      const given = sampleSource(
        batch.arena,
        layer,
        Float64Array.from(position),
        mesh.spaceDim,
        time,
      ) as Float64Array;
      const stray = given.find((value) => !Number.isFinite(value));
      if (stray !== undefined)
        throw invalidValue(layer.path, `must be a finite number, but is ${stray}`, position, time);
      return ({ view }) =>
        Array.from(nodes).forEach((node, a) =>
          given.forEach((value, i) => (view[node * size + component + i] += weights[a] * value)),
        );
    },
  };
}
