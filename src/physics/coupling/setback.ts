import type { SolveReport } from "../../linalg/solver.js";

/** Ends a step that did not converge. A side may throw it too; the coupler turns it into the step's report. */
export class Setback extends Error {
  constructor(
    message: string,
    /** Of the solve that failed, if one did. */
    readonly report?: SolveReport,
  ) {
    super(message);
  }
}
