/** Newton's method over one step of a reservoir. */
import { nameOf } from "../../linalg/catalogue.js";
import { ReusedSolver } from "../../linalg/nonlinear/reuse.js";
import { AUTO, type SolverOptions } from "../../linalg/options.js";
import { NO_SOLVE, type SolveReport } from "../../linalg/solver.js";
import { methods } from "../../linalg/tables.js";
import type { F64 } from "../../runtime/arena.js";
import { holdsOnAllRanks } from "../../runtime/communicator.js";
import type { Monitor } from "../../runtime/monitor.js";
import { formatNumber } from "../../runtime/wording.js";
import type { StepReport } from "../problem.js";
import type { MultiphaseOptions } from "./keys.js";
import { toldBy } from "./ranks.js";
import type { Reservoir } from "./reservoir.js";
import { describeRow } from "./rock.js";

/** What `auto` stands for. */
export const FLOW_SOLVER = {
  method: "gmres",
  preconditioner: { type: "cpr", pressure: { type: "amg", coarseSize: 40, clusters: false } },
  tolerance: 1e-3,
} as const;

/** A linear solve that needs more belongs to a step that is too long. */
const LINEAR_ITERATIONS = 200;

/** By which an inexact solve lowers the residual. The curves have kinks, so no more would be of use. */
const FORCING = 5e-3;
/** A step that is longer or shorter by this factor has a pressure equation too unlike the last. */
const STALE_LENGTH = 1.4;

function withDefaults(given: SolverOptions): SolverOptions {
  if (given.preconditioner !== AUTO) return given;
  const maxIterations = given.maxIterations ?? LINEAR_ITERATIONS;
  if (given.method === AUTO) return { ...given, ...FLOW_SOLVER, tolerance: given.tolerance, maxIterations };
  const { direct, stationary } = methods.resolve(given.method).part;
  return direct || stationary
    ? given
    : { ...given, preconditioner: FLOW_SOLVER.preconditioner, maxIterations };
}

export class Newton {
  private readonly solver: ReusedSolver;
  private readonly change: F64;
  /** Of the step that the solver's set-up was made for. */
  private length = 0;

  constructor(
    private readonly reservoir: Reservoir,
    private readonly options: MultiphaseOptions["nonlinear"],
    solver: SolverOptions,
    private readonly monitor: Monitor,
  ) {
    const { arena } = reservoir.parts;
    const chosen = withDefaults(solver);
    this.solver = new ReusedSolver(arena, chosen, nameOf(chosen.preconditioner) === "cpr");
    this.change = arena.f64(reservoir.jacobian.size);
  }

  /** Drops what the linear solver keeps from earlier steps. */
  forget(): void {
    this.solver.reset();
    this.length = 0;
  }

  /** From a step that has begun. It is left to the caller to accept. */
  async solve(): Promise<StepReport> {
    const { reservoir, monitor } = this;
    let last: SolveReport = NO_SOLVE;
    let iterations = 0;
    for (let nonlinearIterations = 0; ; nonlinearIterations++) {
      await monitor.enter("assemble");
      reservoir.assemble();
      if (reservoir.isConverged()) return { ...last, iterations, nonlinearIterations };
      let failure =
        reservoir.trouble ??
        (nonlinearIterations === this.options.maxIterations ? this.shortfall() : undefined);
      if (!failure) {
        last = await this.iterate();
        iterations += last.iterations;
        failure = last.failure;
      }
      if (failure)
        return {
          ...last,
          converged: false,
          retry: true,
          failure: failure + this.advice(),
          iterations,
          nonlinearIterations,
        };
    }
  }

  private async iterate(): Promise<SolveReport> {
    const { reservoir, solver, options, change } = this;
    const { equations, length } = reservoir;
    if (length > STALE_LENGTH * this.length || STALE_LENGTH * length < this.length) {
      solver.forget();
      this.length = length;
    }
    solver.take(reservoir.system);
    change.view.fill(0);
    const tolerance = options.inexact ? FORCING : undefined;
    const report = await solver.solve(equations.residual, change, this.monitor, tolerance);
    if (report.converged) reservoir.update(change, -1);
    return report;
  }

  private shortfall(): string {
    const { rock, survey } = this.reservoir;
    const cell = toldBy(rock, survey.worstRank, () => describeRow(rock, survey.worstRow));
    return `after ${this.options.maxIterations} of Newton's iterations, ${cell} is out of balance by ${formatNumber(survey.worst, 2)} of its pore volume. Check that what is taken out is there to take, or raise nonlinear.maxIterations.`;
  }

  private advice(): string {
    const { isRigid, parts, rock } = this.reservoir;
    return isRigid && holdsOnAllRanks(rock.communicator, parts.boundaries.open.length === 0)
      ? " Where nothing is compressible, as much must leave as enters: give a compressibility, or a pressure on a boundary or at a well."
      : "";
  }
}
