import type { SolveReport } from "../../linalg/solver.js";

/** Ends a step that did not converge. A side may throw it, and it never leaves the coupler: a step's report carries its message. */
export class Setback extends Error {
  constructor(
    message: string,
    /** Of the solve that failed, if one did. */
    readonly report?: SolveReport,
  ) {
    super(message);
  }
}
