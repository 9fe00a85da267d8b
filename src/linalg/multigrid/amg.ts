import * as z from "zod";
import { holdsOnAnyRank } from "../../runtime/communicator.js";
import { badInput } from "../../runtime/errors.js";
import { definePreconditioner } from "../catalogue.js";
import { isShared } from "../ranks/shared-matrix.js";
import { smoothedAggregation } from "./aggregation.js";
import { type Coarsening, multigrid } from "./hierarchy.js";
import { cycleOptions } from "./options.js";
import { hasFlatCells } from "./strength.js";

export const amg = definePreconditioner({
  name: "amg",
  spansRanks: true,
  description: "Algebraic multigrid by smoothed aggregation, with rigid-body modes for elasticity.",
  options: {
    strength: z
      .enum(["entries", "evolution"])
      .default("entries")
      .describe(
        "A connection's strength comes from its entry and its length, or from how two Jacobi steps spread.",
      ),
    threshold: z
      .number()
      .min(0)
      .lt(1)
      .optional()
      .describe(
        "A connection below this part of its row's strongest is weak. By default 0.1, and 0.25 for evolution.",
      ),
    energySteps: z
      .int()
      .min(0)
      .max(50)
      .default(0)
      .describe(
        "For a symmetric matrix: conjugate gradient steps that lower the energy of the prolongation.",
      ),
    clusters: z
      .boolean()
      .default(true)
      .describe("Solve clusters of far stiffer nodes exactly while smoothing, unless precision is single."),
    ...cycleOptions,
  },
  create(arena, system, options) {
    if (options.energySteps > 0 && isShared(system))
      throw badInput("energySteps does not run on several ranks. Leave it out.");
    // In flat cells no sweep smooths what first-order elements miss along the width, so all nodes are aggregated.
    const skipsSubspace =
      system.hints?.subspace && holdsOnAnyRank(arena.runtime.communicator, hasFlatCells(arena, system));
    const hints = skipsSubspace ? { ...system.hints, subspace: undefined } : system.hints;
    const coarsen: Coarsening = (...level) => smoothedAggregation(...level, options);
    return multigrid(arena, { ...system, hints }, { ...options, coarsen });
  },
});
