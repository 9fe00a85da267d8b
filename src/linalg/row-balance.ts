/**
 * A few huge rows, such as those of a boundary with a large transfer coefficient, can make up nearly all of ‖b‖.
 * An iteration then meets its tolerance before it has solved the other rows, which the residual over the diagonal shows.
 */
import type { Arena, F64 } from "../runtime/arena.js";
import type { Monitor } from "../runtime/monitor.js";
import { MACHINE_PRECISION } from "./attempt.js";
import { methods } from "./catalogue.js";
import { diagonalOf } from "./direct/scaling.js";
import type { LinearSolver, SolveReport } from "./solver.js";
import type { LinearSystem } from "./system.js";
import { Vectors } from "./vectors.js";

/** Rows of like size leave ‖D⁻¹r‖ below this many tolerances of ‖x‖. */
const SLACK = 10;
/** Two at the default tolerance take the huge rows to round-off, after which they no longer count. */
const MOST_CORRECTIONS = 6;

export class RowBalancer {
  private inverseDiagonal?: F64;

  constructor(
    private readonly arena: Arena,
    private readonly system: LinearSystem,
    private readonly solver: LinearSolver,
    private readonly tolerance: number,
    private readonly monitor: Monitor,
  ) {}

  /** Corrects the x of a solve until its small rows are solved too. The report then counts all iterations. */
  async improve(report: SolveReport, b: F64, x: F64): Promise<SolveReport> {
    // A coupled problem comes with its rows scaled, and has zeros on its diagonal.
    if (!report.converged || methods.resolve(report.method).part.direct || this.system.blocks) return report;
    this.inverseDiagonal ??= this.invertDiagonal();
    return this.arena.scopeAsync(async (scratch) => {
      const vectors = new Vectors(scratch, x.length);
      const [residual, work] = [scratch.f64(x.length), scratch.f64(x.length)];
      const isSolved = (): boolean => {
        vectors.multiplyEntries(work, this.inverseDiagonal!, residual);
        return !(vectors.norm(work) > SLACK * this.tolerance * vectors.norm(x));
      };
      let improved = report;
      for (let pass = 0; ; pass++) {
        this.system.matrix.multiplyAdd(b, -1, x, residual);
        for (const vector of [b, residual]) this.system.hints?.halo?.clear(vector.view);
        if (pass > 0) improved = { ...improved, residual: vectors.norm(residual) / vectors.norm(b) };
        if (pass === MOST_CORRECTIONS || isSolved()) return improved;
        this.dropRoundoff(b, x, residual, work);
        if (isSolved()) return improved;
        vectors.clear(work);
        const next = await this.solver.solve(residual, work, this.monitor);
        improved = { ...next, iterations: improved.iterations + next.iterations };
        if (!next.converged) return improved;
        vectors.combine(x, 1, x, 1, work);
      }
    });
  }

  private invertDiagonal(): F64 {
    const diagonal = diagonalOf(this.arena, this.system.matrix);
    const entries = diagonal.view;
    for (let i = 0; i < entries.length; i++) entries[i] = entries[i] === 0 ? 0 : 1 / entries[i];
    return diagonal;
  }

  private dropRoundoff(b: F64, x: F64, residual: F64, work: F64): void {
    this.system.matrix.magnitudes(b, x, work);
    const [entries, magnitudes] = [residual.view, work.view];
    for (let i = 0; i < entries.length; i++) {
      if (Math.abs(entries[i]) <= MACHINE_PRECISION * magnitudes[i]) entries[i] = 0;
    }
  }
}
