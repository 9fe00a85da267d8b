/** Schwarz methods in which each rank is a subdomain, and its ghosts are the overlap. */
import type { Arena } from "../../runtime/arena.js";
import { largestOverRanks } from "../../runtime/communicator.js";
import { badInput } from "../../runtime/errors.js";
import { type LocalVectors, prolongationOf, subdomainModes } from "../domains/coarse-level.js";
import type { LocalSolver } from "../domains/corrections.js";
import { geneoVectors, type Selection } from "../domains/geneo.js";
import { joinSets } from "../domains/sets.js";
import type { LevelFactors } from "../factors/level.js";
import { coarseSolver } from "../multigrid/coarse.js";
import type { LinearSystem, Preconditioner } from "../system.js";
import { Vectors } from "../vectors.js";
import { keepOwnRows, sharedCoarseSystem } from "./coarse.js";
import { onEveryRank } from "./gathered.js";
import { onOwnBlock, overlappingBlock, setUpAlone } from "./local.js";
import type { SharedSystem } from "./shared-matrix.js";

export function firstLevelOnRanks(
  arena: Arena,
  system: SharedSystem,
  solver: LocalSolver,
  { overlap, variant }: { overlap: number; variant: string },
): Preconditioner & Partial<LevelFactors> {
  if (overlap > 1 || variant === "multiplicative")
    throw badInput("on several ranks, schwarz takes an overlap of 0 or 1, and is additive or restricted.");
  if (overlap === 0) return onOwnBlock(arena, system, (block) => solver(arena, block));
  const { runtime } = arena;
  const { size, borderProduct } = system.matrix;
  const { channel } = borderProduct;
  const block = overlappingBlock(arena, system);
  const local: Preconditioner & Partial<LevelFactors> = setUpAlone(arena, () => solver(arena, block));
  const { refactor } = local;
  const [vectors, extended] = [new Vectors(arena, size), arena.f64(size)];
  return {
    size,
    symmetric: local.symmetric && variant === "additive",
    variable: local.variable,
    nonlinear: local.nonlinear,
    refactor:
      refactor &&
      (() => {
        block.refill();
        setUpAlone(arena, refactor);
      }),
    apply(b, x) {
      vectors.copy(extended, b);
      channel.exchange(extended);
      runtime.alone(() => local.apply(extended, x));
      if (variant === "additive") channel.accumulate(x);
      else channel.clear(x);
    },
  };
}

/** The same vectors, followed by as many zero ones as it takes to have `count`. */
function filledUp(arena: Arena, vectors: LocalVectors, count: number, height: number): LocalVectors {
  const places = vectors.sets.nodes.length;
  const values = arena.f64(places * count * height);
  const [from, to, each] = [vectors.values.view, values.view, vectors.count * height];
  for (let place = 0; place < places; place++)
    to.set(from.subarray(place * each, (place + 1) * each), place * count * height);
  return { ...vectors, count, values };
}

function ownVectors(arena: Arena, system: SharedSystem, geneo: Selection | undefined): LocalVectors {
  const { halo } = system.matrix;
  const nodes = Int32Array.from(halo.isGhost.keys());
  if (!geneo) return subdomainModes(arena, system, joinSets([nodes.filter((node) => !halo.isGhost[node])]));
  const block: LinearSystem = overlappingBlock(arena, system);
  const sets = { ...joinSets([nodes]), distances: Int32Array.from(halo.isGhost) };
  return arena.runtime.alone(() => geneoVectors(arena, block, sets, { ...geneo, overlap: 1 }));
}

/** Z (ZᵀAZ)⁻¹ Zᵀ, with each rank's modes or, for a `geneo` selection, its lowest eigenvectors. */
export function coarseLevelOnRanks(arena: Arena, system: SharedSystem, geneo?: Selection): Preconditioner {
  const { matrix } = system;
  const { halo } = matrix;
  const prolongation = arena.scope((scratch) => {
    const own = ownVectors(scratch, system, geneo);
    const count = largestOverRanks(halo.communicator, own.count);
    return prolongationOf(arena, matrix, filledUp(scratch, own, count, matrix.height));
  });
  keepOwnRows(prolongation, halo);
  const restriction = prolongation.transpose(arena);
  const coarse = sharedCoarseSystem(
    arena,
    system,
    { prolongation, hints: {} },
    { prolongation, restriction },
  );
  const solve = onEveryRank(arena, coarse, "double", (whole) => coarseSolver(arena, whole).apply);
  const [coarseB, coarseX] = [arena.f64(coarse.matrix.size), arena.f64(coarse.matrix.size)];
  return {
    size: matrix.size,
    symmetric: true,
    details: { coarseUnknowns: halo.communicator.ranks * prolongation.width },
    apply(b, x) {
      restriction.apply(b, coarseB);
      solve(coarseB, coarseX);
      prolongation.apply(coarseX, x);
    },
  };
}
