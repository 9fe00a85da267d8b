/** The flow's equations to first order, with the fixed-stress term. */
import { scaleEntries } from "../../linalg/diagonal.js";
import { matrixProduct } from "../../linalg/blocks/pieces.js";
import { diagonalOf } from "../../linalg/direct/scaling.js";
import { SparseMatrix } from "../../linalg/matrix.js";
import { AUTO } from "../../linalg/options.js";
import { matrixSum, unitedPattern } from "../../linalg/sum.js";
import type { LinearSystem } from "../../linalg/system.js";
import { Vectors } from "../../linalg/vectors.js";
import type { Arena, F64 } from "../../runtime/arena.js";
import type { SolveSettings } from "../problem.js";
import { reciprocals } from "./norms.js";
import type { InnerOptions } from "./options.js";
import { SideSolver, type Tally } from "./side-solver.js";
import type { FlowJacobian } from "./sides.js";

/** Multi-point fluxes have many small connections. Taking fewer as strong spares a coupled solve up to a quarter of its iterations. */
const MULTI_POINT_MULTIGRID = { type: "amg", threshold: 0.25 } as const;

/** Two products that should be equal may differ by this part, through round-off. */
const ROUNDOFF = 1e-12;
/** An equation counts as holding at least this part of what the fullest of its cell does. */
const LEAST_CONTENT = 1e-2;

/** Whether byVolume is the transpose of toPressure, as it is for one fluid under a fixed permeability. */
function areTransposes(arena: Arena, { byVolume, toPressure }: FlowJacobian): boolean {
  return arena.scope((scratch) => {
    const [pores, unknowns] = [new Vectors(scratch, toPressure.size), new Vectors(scratch, byVolume.size)];
    const [probe, one, other] = [
      scratch.f64(pores.size),
      scratch.f64(unknowns.size),
      scratch.f64(unknowns.size),
    ];
    pores.randomise(probe, 1);
    byVolume.apply(probe, one);
    toPressure.transpose(scratch).apply(probe, other);
    unknowns.combine(other, 1, one, -1, other);
    return unknowns.norm(other) <= ROUNDOFF * unknowns.norm(one);
  });
}

/** matrix + byVolume·term·toPressure. It shares the matrix's pattern if it can, and so a factorisation's analysis. */
function withTerm(arena: Arena, { system, byVolume, toPressure }: FlowJacobian, term: F64): SparseMatrix {
  const { matrix } = system;
  return arena.scope((scratch) => {
    const scaled = new SparseMatrix(
      scratch,
      byVolume,
      byVolume.start,
      byVolume.index,
      scratch.clone(byVolume.values),
    );
    scaleEntries(scaled, 0, term);
    const added = matrixProduct(scratch, scaled, toPressure);
    if (unitedPattern(scratch, matrix, added).index.length > matrix.index.length)
      return matrixSum(arena, matrix, 1, added);
    const sum = new SparseMatrix(arena, matrix, matrix.start, matrix.index, arena.clone(matrix.values));
    arena.runtime.parallel("addScaledMatrix", sum.rows, sum.grain, sum.handle, 1, added.handle);
    return sum;
  });
}

/** |matrix|·x, where x is all ones if left out. */
function magnitudes(arena: Arena, matrix: SparseMatrix, x?: F64): F64 {
  const sums = arena.f64(matrix.size);
  const factors = x ?? arena.f64(matrix.columns * matrix.width);
  if (!x) factors.view.fill(1);
  arena.runtime.parallel(
    "productOfMagnitudes",
    matrix.rows,
    matrix.grain,
    matrix.handle,
    factors,
    sums,
    sums,
  );
  return sums;
}

/**
 * Weights under which the square of a residual is an energy, as the solid's is. For scalars, 1/√diagonal. The
 * equation of a component is first divided by its amount in a unit volume, and its diagonal is its response to pressure.
 */
function weightsOf(arena: Arena, matrix: SparseMatrix, { byVolume, toPressure }: FlowJacobian): F64 {
  const weights = diagonalOf(arena, matrix);
  const { height } = matrix;
  if (height > 1) {
    arena.scope((scratch) => {
      const contents = magnitudes(scratch, byVolume);
      const responses = magnitudes(scratch, matrix, magnitudes(scratch, toPressure.transpose(scratch)));
      const [content, response, squares] = [contents.view, responses.view, weights.view];
      for (let first = 0; first < squares.length; first += height) {
        let most = first;
        for (let i = first + 1; i < first + height; i++) if (content[i] > content[most]) most = i;
        const fullest = content[most];
        const compliance = response[most] / fullest;
        for (let i = first; i < first + height && fullest > 0; i++) {
          const held = Math.max(content[i], LEAST_CONTENT * fullest);
          squares[i] = held * Math.max(response[i], held * compliance);
        }
      }
    });
  }
  const values = weights.view;
  for (let i = 0; i < values.length; i++) values[i] = 1 / Math.sqrt(Math.abs(values[i]) || 1);
  return weights;
}

export class FlowModel {
  /** With the fixed-stress term. */
  readonly system: LinearSystem;
  readonly solver: SideSolver;
  readonly weights: F64;
  readonly inverseWeights: F64;
  /** Whether the flow and a linear solid make a symmetric matrix together. */
  readonly symmetric: boolean;

  constructor(
    readonly arena: Arena,
    readonly jacobian: FlowJacobian,
    readonly term: F64,
    options: InnerOptions,
    tally: Tally,
    settings: SolveSettings,
  ) {
    const { system, solver: preferred } = jacobian;
    const symmetric = system.symmetric && areTransposes(arena, jacobian);
    const matrix = withTerm(arena, jacobian, term);
    this.symmetric = symmetric;
    // The term may make a matrix definite that was not.
    const definite = (symmetric && system.definite) || undefined;
    const amg = !system.symmetric && matrix.height === 1 ? MULTI_POINT_MULTIGRID : undefined;
    this.system = { ...system, matrix, symmetric, definite, amg };
    this.weights = weightsOf(arena, matrix, jacobian);
    system.hints?.halo?.exchange(this.weights.view);
    this.inverseWeights = reciprocals(arena, this.weights);
    const isLeftOpen = options.method === AUTO && options.preconditioner === AUTO;
    const chosen = { ...options, ...(isLeftOpen && preferred), tolerance: settings.solver.tolerance };
    this.solver = new SideSolver(
      arena,
      "flow",
      this.system,
      chosen,
      options.tolerance,
      tally,
      settings.monitor,
    );
  }
}
