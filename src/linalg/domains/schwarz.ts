/** Overlapping Schwarz methods (Dolean, Jolivet and Nataf 2015). */
import * as z from "zod";
import type { Arena } from "../../runtime/arena.js";
import { definePreconditioner } from "../catalogue.js";
import { inSequence, summed } from "../combine.js";
import { Graph } from "../graph/graph.js";
import { coarseLevelOnRanks, firstLevelOnRanks } from "../ranks/schwarz.js";
import { isShared, type SharedSystem } from "../ranks/shared-matrix.js";
import type { LinearSystem, Preconditioner } from "../system.js";
import { coarseLevel, type LocalVectors, subdomainModes } from "./coarse-level.js";
import { additiveCorrections, multiplicativeCorrections } from "./corrections.js";
import { geneoVectors, MOST_EIGENVECTORS } from "./geneo.js";
import { type GrownSets, growSets, setCount } from "./sets.js";
import { divideNodes, divisionOptions, localOption, solverForPart } from "./subdomains.js";

const options = {
  ...divisionOptions,
  overlap: z
    .int()
    .min(0)
    .max(100)
    .default(1)
    .describe("Layers of neighbouring nodes added to each subdomain."),
  variant: z
    .enum(["additive", "restricted", "multiplicative"])
    .default("additive")
    .describe(
      "additive sums the local solutions, and is symmetric; restricted keeps each on its own nodes; multiplicative takes them a colour at a time.",
    ),
  local: localOption,
  coarse: z
    .enum(["none", "modes", "geneo"])
    .default("none")
    .describe(
      "The second level: the rigid-body modes or constants of each subdomain, or its lowest eigenvectors, which cope with contrast.",
    ),
  eigenvectors: z.int().min(1).max(MOST_EIGENVECTORS).default(10).describe("For each subdomain, with geneo."),
  threshold: z
    .number()
    .min(0)
    .lt(1)
    .default(0)
    .describe("With geneo, also take every further eigenvector whose eigenvalue is below this."),
  correction: z
    .enum(["balanced", "additive", "multiplicative"])
    .default("balanced")
    .describe(
      "The second level acts before and after the first, beside it, or only before it, which is not symmetric.",
    ),
};

type Options = z.output<z.ZodObject<typeof options>>;

function firstLevel(
  arena: Arena,
  system: LinearSystem,
  graph: Graph,
  sets: GrownSets,
  { variant, local }: Options,
): Preconditioner {
  const solver = solverForPart("a subdomain", local);
  if (variant === "multiplicative") {
    return multiplicativeCorrections(arena, system, { graph, sets }, solver, { direction: "forward" });
  }
  const weights =
    variant === "restricted"
      ? arena.f64(sets.distances.map((distance) => Number(distance === 0)))
      : undefined;
  return additiveCorrections(arena, system, sets, solver, { weights });
}

interface Levels {
  readonly subdomains: number;
  first(): Preconditioner;
  coarse(): Preconditioner;
}

function levelsInProcess(arena: Arena, system: LinearSystem, chosen: Options): Levels {
  const graph = Graph.ofMatrix(arena, system.matrix, system.symmetric);
  const owned = divideNodes(arena, system, graph, chosen);
  const sets = growSets(graph, owned, chosen.overlap);
  const vectors = (scratch: Arena): LocalVectors =>
    chosen.coarse === "geneo"
      ? geneoVectors(scratch, system, sets, chosen)
      : subdomainModes(scratch, system, owned);
  return {
    subdomains: setCount(sets),
    first: () => firstLevel(arena, system, graph, sets, chosen),
    coarse: () => arena.scope((scratch) => coarseLevel(arena, system, vectors(scratch))),
  };
}

function levelsOnRanks(arena: Arena, system: SharedSystem, chosen: Options): Levels {
  return {
    subdomains: system.matrix.halo.communicator.ranks,
    first: () => firstLevelOnRanks(arena, system, solverForPart("a subdomain", chosen.local), chosen),
    coarse: () => coarseLevelOnRanks(arena, system, chosen.coarse === "geneo" ? chosen : undefined),
  };
}

export const schwarz = definePreconditioner({
  name: "schwarz",
  spansRanks: true,
  description: "Overlapping domain decomposition, on one level or two.",
  options,
  create(arena, system, chosen) {
    const levels = isShared(system)
      ? levelsOnRanks(arena, system, chosen)
      : levelsInProcess(arena, system, chosen);
    const details = { subdomains: levels.subdomains };
    if (chosen.coarse === "none") return { ...levels.first(), details };

    const coarse = levels.coarse();
    const first = levels.first();
    const stages = chosen.correction === "balanced" ? [coarse, first, coarse] : [coarse, first];
    const both =
      chosen.correction === "additive" ? summed(arena, stages) : inSequence(arena, system.matrix, stages);
    return { ...both, details: { ...details, ...coarse.details } };
  },
});
