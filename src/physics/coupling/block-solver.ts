/** Solves the linearised coupled problem: by blocks, or as one matrix with the solver that a model names. */
import { type Choice, methods, nameOf } from "../../linalg/catalogue.js";
import { AUTO, type SolverOptions } from "../../linalg/options.js";
import { LinearSolver, type SolveReport } from "../../linalg/solver.js";
import type { Preconditioner } from "../../linalg/system.js";
import type { Arena, F64 } from "../../runtime/arena.js";
import { largestOverRanks } from "../../runtime/communicator.js";
import { badInput } from "../../runtime/errors.js";
import type { BlockSystem } from "./block-system.js";
import { runKrylov } from "./krylov.js";
import { fitColumns } from "./least-squares.js";
import type { Pair } from "./pair.js";
import { wantsWholeMatrix } from "./plan.js";
import type { SideSolver } from "./side-solver.js";

/**
 * `cycles` preconditions by one multigrid cycle or one substitution for each side, `solves` by a loose solve of each,
 * and `whole` hands the assembled matrix to a plain solver.
 */
export type Route = "cycles" | "solves" | "whole";

/** By dimension: up to so many unknowns, factoring a linear problem once beats iterating at each step. */
const MOST_DIRECT_UNKNOWNS = [Infinity, 30_000, 4000];
/** Beyond so many, a factorisation is no way out. */
const MOST_FALLBACK_UNKNOWNS = [Infinity, 2_000_000, 250_000];
const INNER_REDUCTION = 1e-3;
/** A plain solver is always asked for this much, so that a factorisation is always used. */
const LEAST_REDUCTION = 0.1;
/** The methods that need neither a definite matrix nor its transpose. */
const FITTING = ["gmres", "fom", "bicgstab", "idr", "minres", "richardson"];
/** The fewest steps between restarts at which GMRES pays, the most, and the doubles that its first basis may hold. */
const RESTART = { short: 15, long: 80, doubles: 1.4e7 };
/** Iterations of the first method, after which GMRES takes the memory of a long basis. */
const FIRST_STAGE = 40;
const MOST_ITERATIONS = { cycles: 400, solves: 300, named: 10_000 };

/** The routes to try in turn. */
export function routesFor({ plan, flow, settings, elastic, solid }: Pair): Route[] {
  const { method, preconditioner, maxIterations } = settings.solver;
  const namesBlocks = [plan.solid, plan.flow].some(
    (own) => own.method !== AUTO || own.preconditioner !== AUTO || own.tolerance !== undefined,
  );
  if (nameOf(method) === "cholesky")
    throw badInput("the matrix of a flow and a solid is not definite. Use ldlt or lu.", ["solver", "method"]);
  if (wantsWholeMatrix(settings.solver)) {
    if (!namesBlocks && !plan.form) return ["whole"];
    throw badInput(
      "its form, solid and flow shape the block preconditioner, but solver names another way. Leave one of them out.",
      ["coupling"],
    );
  }
  if (typeof preconditioner !== "string") {
    throw badInput(
      "here block takes its options from coupling.form, coupling.solid and coupling.flow. Write just its name.",
      ["solver", "preconditioner"],
    );
  }
  const isNamed = namesBlocks || plan.form || method !== AUTO || preconditioner !== AUTO;
  if (isNamed || maxIterations !== undefined) return ["cycles"];
  if (!flow.isLinear || flow.halo) return ["cycles", "solves"];
  const unknowns = elastic!.vectors.size + flow.unknowns.length;
  const { dim } = solid.rock;
  if (unknowns <= MOST_DIRECT_UNKNOWNS[dim - 1]) return ["whole"];
  return unknowns <= MOST_FALLBACK_UNKNOWNS[dim - 1] ? ["cycles", "solves", "whole"] : ["cycles", "solves"];
}

/** Methods, each with the count of iterations at which it gives way. Most steps end before they need a long basis. */
function stagesFor(size: number): (readonly [Choice, number])[] {
  const restart = Math.min(RESTART.long, Math.floor(RESTART.doubles / (2 * size)));
  const first = restart < RESTART.short ? "bicgstab" : { type: "gmres", restart };
  return [
    [first, Math.max(restart, FIRST_STAGE)],
    [{ type: "gmres", restart: RESTART.long }, Infinity],
  ];
}

/** For as long as the matrices of both sides stay. */
export class BlockSolver {
  private whole?: LinearSolver;
  /** The matrix times the changes of earlier steps. */
  private readonly images = new Map<Float64Array, F64>();

  constructor(
    private readonly pair: Pair,
    readonly system: BlockSystem,
  ) {}

  /** x = the solution for b, to a norm of the residual. It starts from the best mixture of the `guesses`. */
  async solve(
    route: Route,
    b: F64,
    x: F64,
    target: number,
    guesses: readonly Float64Array[],
  ): Promise<SolveReport> {
    const { system, pair } = this;
    const { solver, monitor } = pair.settings;
    system.vectors.clear(x);
    if (route === "whole") {
      if (!this.whole) {
        await monitor.enter("setup");
        const whole = system.assemble(system.arena);
        const direct = { ...solver, method: whole.symmetric ? "ldlt" : "lu" };
        this.whole = new LinearSolver(system.arena, whole, wantsWholeMatrix(solver) ? solver : direct);
      }
      return this.whole.solve(b, x, monitor, Math.min(LEAST_REDUCTION, target / system.vectors.norm(b) || 1));
    }
    return system.arena.scopeAsync((scratch) => {
      const residual = scratch.clone(b);
      this.guess(scratch, guesses, residual, x);
      return this.iterate(route, solver, { residual, correction: x }, target);
    });
  }

  private guess(scratch: Arena, guesses: readonly Float64Array[], residual: F64, x: F64): void {
    const { system, images } = this;
    const { vectors } = system;
    const weighted = scratch.f64(system.size);
    const load = (guess: Float64Array): F64 => {
      weighted.view.set(guess);
      vectors.multiplyEntries(weighted, weighted, system.inverseWeights);
      return weighted;
    };
    const newestFirst = guesses.toReversed();
    for (const [guess, image] of images) {
      if (guesses.length === 0 || guesses.includes(guess)) continue;
      image.free();
      images.delete(guess);
    }
    for (const guess of guesses.filter((guess) => !images.has(guess))) {
      images.set(guess, system.arena.f64(system.size));
      system.apply(load(guess), images.get(guess)!);
    }
    const columns = newestFirst.map((guess) => images.get(guess)!);
    fitColumns(scratch, vectors, columns, residual).forEach((share, k) =>
      vectors.combine(x, 1, x, share, load(newestFirst[k])),
    );
  }

  private async iterate(
    route: Exclude<Route, "whole">,
    { method: named, maxIterations }: SolverOptions,
    vectors: { residual: F64; correction: F64 },
    target: number,
  ): Promise<SolveReport> {
    const { system, pair } = this;
    const { elastic, model } = system;
    const { plan, settings, memory } = pair;
    const method = named === AUTO ? "gmres" : named;
    const { needsSymmetry } = methods.resolve(method).part;
    const form = plan.form ?? (needsSymmetry ? "diagonal" : "triangular");
    const inverseOf = (side: SideSolver, tolerance?: number): Promise<Preconditioner> =>
      route === "solves" || tolerance !== undefined
        ? side.inverse(INNER_REDUCTION)
        : side.approximateInverse();
    const preconditioner = system.preconditioner(
      await inverseOf(elastic.solver, plan.solid.tolerance),
      await inverseOf(model.solver, plan.flow.tolerance),
      form === "triangular",
    );
    if (
      !FITTING.includes(nameOf(method)) ||
      (needsSymmetry && !(model.symmetric && preconditioner.symmetric))
    ) {
      throw badInput(
        `${nameOf(method)} does not suit this coupled problem and its block preconditioner. Use gmres or bicgstab; minres needs a symmetric flow and the diagonal form.`,
        ["solver", "method"],
      );
    }

    await settings.monitor.enter("solve");
    const limit = maxIterations ?? MOST_ITERATIONS[named === AUTO ? route : "named"];
    const problem = {
      ...vectors,
      system: { ...elastic.system, symmetric: false },
      matrix: system,
      preconditioner,
    };
    const size = largestOverRanks(system.arena.runtime.communicator, system.size);
    let [iterations, converged, last] = [0, false, nameOf(method)];
    for (const [chosen, upTo] of named === AUTO ? stagesFor(size) : [[named, Infinity] as const]) {
      if (converged || iterations === limit) break;
      const goal = { method: chosen, target, maxIterations: Math.min(limit, upTo) - iterations };
      const ending = await runKrylov(system.arena, problem, goal, settings.monitor);
      [iterations, converged, last] = [iterations + ending.iterations, ending.converged, nameOf(chosen)];
    }
    const describe = ({ report }: typeof memory.solid): object => {
      const isDirect = report?.preconditioner === "none";
      return { preconditioner: isDirect ? report.method : report?.preconditioner, ...report?.details };
    };
    return {
      converged,
      method: last,
      preconditioner: "block",
      iterations,
      residual: 1,
      details: { form, solid: describe(memory.solid), flow: describe(memory.flow) },
      ...(!converged && {
        failure: `${last} with block did not converge in ${iterations} iterations. Raise solver.maxIterations, give coupling.solid and coupling.flow a tolerance, or choose the solver.method lu.`,
      }),
    };
  }
}
