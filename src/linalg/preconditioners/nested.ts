/** A whole solver as a preconditioner. */
import * as z from "zod";
import type { Arena } from "../../runtime/arena.js";
import { Attempt } from "../attempt.js";
import {
  createPreconditioner,
  definePreconditioner,
  methods,
  preconditioners,
  supplied,
} from "../catalogue.js";
import { presumedDefinite } from "../character.js";
import type { Plan } from "../options.js";
import { complete } from "../steps.js";
import type { LinearSystem, Preconditioner } from "../system.js";
import { Vectors } from "../vectors.js";

function innerSolver(arena: Arena, system: LinearSystem, plan: Plan, tolerance: number): Preconditioner {
  const { size } = system.matrix;
  const attempt = new Attempt(arena, system, plan);
  complete(attempt.prepare());
  const { part } = methods.resolve(plan.method);
  if (part.direct) return { size, symmetric: true, apply: (b, x) => attempt.solveOnce(b, x) };
  const vectors = new Vectors(arena, size);
  let innerIterations = 0;
  return {
    size,
    symmetric: part.needsSymmetry ?? false,
    variable: true,
    nonlinear: true,
    get details() {
      return { innerIterations };
    },
    apply(b, x) {
      vectors.clear(x);
      const steps = attempt.solve(b, x, tolerance);
      while (!steps.next().done) innerIterations++;
    },
  };
}

export const solver = definePreconditioner({
  name: "solver",
  spansRanks: true,
  description:
    "An inner solve, direct or to a loose tolerance. The outer cg or gmres turns flexible by itself.",
  options: {
    method: methods.schema.optional().describe("By default cg where it fits, else gmres."),
    preconditioner: preconditioners.schema.default("ilu0").describe("Of the inner method."),
    tolerance: z
      .number()
      .gt(0)
      .lt(1)
      .default(0.01)
      .describe("The inner solve ends at this relative residual."),
    maxIterations: z.int().min(1).default(100).describe("Or after this many iterations."),
  },
  create(arena, system, { method, preconditioner, tolerance, maxIterations }) {
    const part = method && methods.resolve(method).part;
    const seen = !part || part.needsSymmetry ? presumedDefinite(arena, system) : system;
    const inner = createPreconditioner(
      arena,
      seen,
      part && (part.direct || part.stationary) ? "none" : preconditioner,
    );
    method ??= seen.symmetric && seen.definite && inner.symmetric ? "cg" : "gmres";
    return innerSolver(arena, system, { method, preconditioner: supplied(inner), maxIterations }, tolerance);
  },
});
