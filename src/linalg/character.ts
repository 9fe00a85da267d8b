/** What a quick look at a matrix tells of the kind of problem behind it. */
import type { Arena } from "../runtime/arena.js";
import { holdsOnAllRanks } from "../runtime/communicator.js";
import { diagonalOf } from "./direct/scaling.js";
import type { SparseMatrix } from "./matrix.js";
import type { LinearSystem } from "./system.js";

/**
 * `definite`: symmetric, and nothing speaks against its being positive definite.
 * `saddle`: zeros or both signs on the diagonal, or symmetric and known not to be definite.
 */
export type Character = "definite" | "saddle" | "general";

export function characterOf(arena: Arena, { matrix, symmetric, definite, hints }: LinearSystem): Character {
  if (symmetric && definite !== undefined) return definite ? "definite" : "saddle";
  return arena.scope((scratch) => {
    const diagonal = diagonalOf(scratch, matrix).view;
    hints?.halo?.exchange(diagonal);
    const hasSign = (sign: number): boolean =>
      holdsOnAllRanks(
        scratch.runtime.communicator,
        diagonal.every((value) => sign * value > 0),
      );
    if (hasSign(1)) return symmetric ? "definite" : "general";
    return hasSign(-1) ? "general" : "saddle";
  });
}

/**
 * The system as the preconditioner of a symmetric method should see it. Those methods need a definite one, so
 * incomplete factors must shift rather than accept a negative pivot wherever the matrix may be definite.
 */
export function presumedDefinite(arena: Arena, system: LinearSystem): LinearSystem {
  return characterOf(arena, system) === "definite" ? { ...system, definite: true } : system;
}

/** How many nodes lie within 0, 1, 2, … steps of the first, in the largest connected part of the block graph. */
function ballSizes(matrix: SparseMatrix): number[] {
  const [start, index] = [matrix.start.view, matrix.index.view];
  const [seen, queue] = [new Uint8Array(matrix.rows), new Int32Array(matrix.rows)];
  let largest = [0];
  for (let seed = 0; seed < matrix.rows; seed++) {
    if (seen[seed]) continue;
    const sizes: number[] = [];
    [seen[seed], queue[0]] = [1, seed];
    for (let visited = 0, reached = 1; visited < reached;) {
      sizes.push(reached);
      for (const levelEnd = reached; visited < levelEnd; visited++) {
        for (let entry = start[queue[visited]]; entry < start[queue[visited] + 1]; entry++) {
          if (!seen[index[entry]]) queue[reached++] = index[entry];
          seen[index[entry]] = 1;
        }
      }
    }
    if (sizes.at(-1)! > largest.at(-1)!) largest = sizes;
  }
  return largest;
}

/** The dimension d of the mesh, or else of the graph: a ball of twice the radius holds 2^d times the nodes. */
export function dimensionOf({ matrix, hints }: LinearSystem): number {
  if (hints?.dim !== undefined) return hints.dim;
  const sizes = ballSizes(matrix);
  const radius = sizes.length >> 2;
  const growth = sizes[2 * radius] / sizes[radius];
  if (growth < 2 * Math.SQRT2) return 1;
  return growth < 4 * Math.SQRT2 ? 2 : 3;
}
