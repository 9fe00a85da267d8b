/** What the schemes do with a linear solid. */
import { diagonalOf } from "../../linalg/direct/scaling.js";
import type { SparseMatrix } from "../../linalg/matrix.js";
import type { LinearSystem } from "../../linalg/system.js";
import { Vectors } from "../../linalg/vectors.js";
import type { Arena, F64, Pointer } from "../../runtime/arena.js";
import type { SolveSettings } from "../problem.js";
import { reciprocals } from "./norms.js";
import type { InnerOptions } from "./options.js";
import { SideSolver, type Tally } from "./side-solver.js";
import type { LinearSolid } from "./sides.js";

/** For a 3D solid that serves many steps: it takes twice as long to set up, and up to a third fewer iterations. */
const LASTING_MULTIGRID = { type: "amg", threshold: 0.25, energySteps: 2 } as const;

/** The solid for as long as its matrices stay. */
export class Elastic {
  readonly system: LinearSystem;
  readonly coupling: SparseMatrix;
  /** The coupling's transpose: from displacements to the pores' volumes. */
  readonly divergence: SparseMatrix;
  readonly solver: SideSolver;
  readonly vectors: Vectors;
  /** 1 at each unknown that is neither prescribed nor a ghost, and else 0. */
  readonly free: F64;
  /** 1/√diagonal. The square of a weighted force is an energy, whatever the units and the contrasts. */
  readonly weights: F64;
  readonly inverseWeights: F64;
  readonly residual: F64;
  private readonly change: F64;

  constructor(
    readonly arena: Arena,
    readonly side: LinearSolid,
    options: InnerOptions,
    tally: Tally,
    { solver, monitor, transient }: SolveSettings,
  ) {
    const { system, coupling, unknowns } = side;
    [this.system, this.coupling] = [system, coupling];
    this.divergence = coupling.transpose(arena);
    this.vectors = new Vectors(arena, unknowns.length);
    [this.free, this.residual, this.change] = [0, 1, 2].map(() => arena.f64(unknowns.length));
    this.weights = diagonalOf(arena, system.matrix);
    const [free, weights, fixed] = [this.free.view, this.weights.view, system.hints?.fixed];
    for (let i = 0; i < free.length; i++) {
      free[i] = fixed?.[i] ? 0 : 1;
      weights[i] = 1 / Math.sqrt(Math.abs(weights[i]) || 1);
    }
    system.hints?.halo?.clear(free);
    system.hints?.halo?.exchange(weights);
    this.inverseWeights = reciprocals(arena, this.weights);
    const chosen = { ...options, tolerance: options.tolerance ?? solver.tolerance };
    const isLasting = transient && system.matrix.height === 3 && !system.hints?.halo;
    const tuned = isLasting ? { ...system, amg: LASTING_MULTIGRID } : system;
    this.solver = new SideSolver(arena, "solid", tuned, chosen, options.tolerance, tally, monitor);
  }

  get isCurrent(): boolean {
    return this.side.system === this.system && this.side.coupling === this.coupling;
  }

  /** out = addend + the forces of these pressures on the free unknowns. `addend` may be `out`, or 0 for none. */
  addForces(addend: Pointer, pressure: Pointer, out: Pointer, scale = 1): void {
    this.coupling.multiplyAdd(addend, scale, pressure, out);
    this.vectors.multiplyEntries(out, out, this.free);
  }

  evaluate(pressure: F64): void {
    this.side.residual(pressure, this.residual);
    this.vectors.multiplyEntries(this.residual, this.residual, this.free);
  }

  move(change: Pointer, factor = 1): void {
    const { unknowns } = this.side;
    this.vectors.combine(unknowns, 1, unknowns, factor, change);
  }

  /** change = stiffness⁻¹·residual, to a relative residual. Returns false if none is needed. */
  findChange(change: F64, reduction: number): Promise<boolean> {
    return this.solver.correct(this.residual, this.side.unknowns, change, reduction, this.free);
  }

  /** Reduces the residual under these pressures by a factor, or only as far as `tolerance` of all the loads. */
  async solve(pressure: F64, reduction: number, tolerance: number): Promise<void> {
    this.evaluate(pressure);
    const enough = this.solver.reductionTo(tolerance, this.residual, this.side.unknowns, this.free);
    if (await this.findChange(this.change, Math.max(reduction, enough))) this.move(this.change);
  }
}
