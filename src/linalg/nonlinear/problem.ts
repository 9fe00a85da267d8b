/** What the nonlinear driver asks of a problem, and what it tells of its work. */
import type { F64 } from "../../runtime/arena.js";
import type { Halo } from "../ranks/halo.js";
import type { LinearSystem } from "../system.js";

/** r(x) = 0, where r is what resists less what acts. */
export interface NonlinearProblem {
  readonly size: number;
  /** One flag for each unknown that is prescribed. The driver takes these out of the residual and the matrix. */
  readonly fixed?: Uint8Array;
  /** Across ranks: x has its values at the ghosts, and the driver takes those out of the residual. */
  readonly halo?: Halo;
  /** What the line search looks at: the work of the residual along the step, by default, or its norm. */
  readonly merit?: "energy" | "residual" | "none";
  /** Whether it can lose its stability and still have a solution, which damped steps then seek. */
  readonly mayBeUnstable?: boolean;
  /**
   * Fills r, from the state that was last committed. Returns the size against which ‖r‖ is judged, or NaN if
   * there is no residual at x.
   */
  residual(x: F64, r: F64): Promise<number>;
  /**
   * ∂r/∂x where the residual was last found, or the matrix of the problem's linear part. New values in the same
   * `SparseMatrix` may be solved under an old preconditioner. It is `unchanged` if the last answer still holds.
   * With `damping`, the tangent has that multiple of the linear part added.
   */
  matrix(kind: "tangent" | "linear", damping?: number): Promise<LinearSystem | "unchanged">;
  /** May shorten a step from x, in place. */
  limit?(x: F64, step: F64): void;
  /** Stands for `relative <= tolerance`. */
  isConverged?(relative: number, tolerance: number): boolean;
}

/** The summary's `nonlinear`. Counts are over the whole run, with its failed solves. */
export interface NonlinearSummary {
  method: string;
  solves: number;
  iterations: number;
  /** How many times the matrix was assembled, and a preconditioner or a factorisation was made. */
  matrices: number;
  setups: number;
  /** With deflation: how many times rigid bodies were sought. */
  searches?: number;
  /** Relative residuals of the last solve that iterated: at its start, and after each iteration. */
  residuals: number[];
}
