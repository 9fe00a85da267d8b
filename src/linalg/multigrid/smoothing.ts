/** Any preconditioner as the smoother of a multigrid level, in double precision. */
import type { Arena, Pointer } from "../../runtime/arena.js";
import { type Choice, createPreconditioner } from "../catalogue.js";
import { inherited, type Traits } from "../combine.js";
import { estimateSpectrum } from "../krylov/cg.js";
import type { LinearSystem, Preconditioner } from "../system.js";
import { Vectors } from "../vectors.js";
import type { Smoother } from "./smoother.js";

export type SmootherChoice = Choice | ((arena: Arena, system: LinearSystem) => Preconditioner);

const LANCZOS_STEPS = 10;
/** A symmetric smoother is damped so that M⁻¹A has no eigenvalue above this: at 2 it would stop smoothing. */
const LARGEST_EIGENVALUE = 1.5;

function dampingFor(arena: Arena, system: LinearSystem, preconditioner: Preconditioner): number {
  if (!system.symmetric || !preconditioner.symmetric || preconditioner.nonlinear) return 1;
  const { largest } = estimateSpectrum(
    arena,
    { system, matrix: system.matrix, preconditioner },
    LANCZOS_STEPS,
  );
  return largest > LARGEST_EIGENVALUE ? LARGEST_EIGENVALUE / largest : 1;
}

/** A sweep that has a direction goes the other way after the correction. `traits` are those that the cycle gets. */
export function nestedSmoother(
  arena: Arena,
  system: LinearSystem,
  choice: SmootherChoice,
  [before, after]: readonly [number, number],
): Smoother & { traits: Traits } {
  const { matrix } = system;
  const part =
    typeof choice === "function" ? choice(arena, system) : createPreconditioner(arena, system, choice);
  const damping = dampingFor(arena, system, part);
  const reverses = system.symmetric && !part.symmetric && part.applyTransposed !== undefined;
  const vectors = new Vectors(arena, matrix.size);
  const [remainder, change] = [arena.f64(matrix.size), arena.f64(matrix.size)];
  const relax = (residual: Pointer, x: Pointer, reversed: boolean): void => {
    if (reversed) part.applyTransposed!(residual, change);
    else part.apply(residual, change);
    vectors.combine(x, 1, x, damping, change);
  };
  return {
    traits: { ...inherited([part]), symmetric: before === after && (part.symmetric || reverses) },
    before(b, x, residual) {
      vectors.clear(x);
      vectors.copy(residual, b);
      for (let sweep = 0; sweep < before; sweep++) {
        relax(residual, x, false);
        matrix.multiplyAdd(b, -1, x, residual);
      }
    },
    after(b, x) {
      for (let sweep = 0; sweep < after; sweep++) {
        matrix.multiplyAdd(b, -1, x, remainder);
        relax(remainder, x, reverses);
      }
    },
  };
}
