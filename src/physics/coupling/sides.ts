/**
 * The two sides of a coupled problem. They meet in the *pores*: one number for each cell that holds fluid, or for
 * each coefficient of a polynomial pressure. The flow gives the pores a pressure, and the solid gives them a volume,
 * ∫ biot·div u·q for the pore's basis function q.
 *
 * On several ranks, unknowns and their changes have their owners' values at the ghosts, from which those of the pores
 * follow. A side's residual need be right in its own rows only; the schemes clear the others.
 */
import type { SparseMatrix } from "../../linalg/matrix.js";
import type { SolverOptions } from "../../linalg/options.js";
import type { Halo } from "../../linalg/ranks/halo.js";
import type { LinearSystem } from "../../linalg/system.js";
import type { F64 } from "../../runtime/arena.js";
import type { Step, StepReport } from "../problem.js";

interface Side {
  /** Goes back to the last accepted state, and takes the loads and prescribed values of a step. */
  begin(step: Step): Promise<void>;
  /** The state at hand is the end of the step. */
  accept(): void | Promise<void>;
}

/** For each pore, the elastic rock around it. The fixed-stress term comes from these. */
export interface PoreRock {
  /** Of the mesh; the last axis is the vertical one. */
  readonly dim: number;
  /** ∫ q², which for a cell's own pressure is its measure. */
  readonly measures: Float64Array;
  readonly biot: Float64Array;
  /** Lamé's moduli. Under plane stress, the `lambda` that acts in the plane. */
  readonly lambda: Float64Array;
  readonly shear: Float64Array;
}

/** stiffness·unknowns = loads + coupling·pressure. The coupling schemes solve it. */
export interface LinearSolid extends Side {
  readonly rock: PoreRock;
  /** Prescribed ones included, which `begin` sets. */
  readonly unknowns: F64;
  /** The stiffness, with the unknowns of `hints.fixed` eliminated. The same object while its values stay. */
  readonly system: LinearSystem;
  /** Unknowns × pores in blocks one wide, with the rows of fixed unknowns. The volumes are couplingᵀ·unknowns. */
  readonly coupling: SparseMatrix;
  /** out = loads + coupling·pressure − stiffness·unknowns. What it holds at fixed unknowns is ignored. */
  residual(pressure: F64, out: F64): void;
}

/** A solid that yields, slips or turns, and brings itself to equilibrium. */
export interface NonlinearSolid extends Side {
  readonly rock: PoreRock;
  /** Is called again and again in a step. Its history is that of the accepted state, and its guess the last answer. */
  solve(pressure: F64): Promise<StepReport>;
  /** Of the state at hand, their plastic part included. */
  volumes(out: F64): void | Promise<void>;
}

export type SolidSide = LinearSolid | NonlinearSolid;

/** The derivatives of a flow's equations, which are the negated residual. */
export interface FlowJacobian {
  /** By the unknowns at fixed volumes, with those of `hints.fixed` eliminated. */
  readonly system: LinearSystem;
  /** By the volumes: unknowns × pores in blocks one wide, with nothing in the rows of fixed unknowns. */
  readonly byVolume: SparseMatrix;
  /** Of the pores' pressures by the unknowns: pores × unknowns in blocks one high. */
  readonly toPressure: SparseMatrix;
  /** What suits this system where `coupling.flow` leaves it to auto, such as a CPR preconditioner. */
  readonly solver?: Partial<Pick<SolverOptions, "method" | "preconditioner" | "tolerance">>;
}

/**
 * A flow's equations over one step, for given volumes of the pores. They count amounts, not rates: for one fluid,
 * storage·Δp + Δvolume + length·outflow = length·source. The schemes add the fixed-stress term themselves.
 */
export interface FlowSide extends Side {
  /** Any number for each cell, and those of faces and wells. Prescribed ones included, which `begin` sets. */
  readonly unknowns: F64;
  /** What the unknowns count from, if not from zero. It sets the round-off of the residual. */
  readonly origin?: F64;
  /** On several ranks, that of its Jacobian's `hints`. Its answers to the schemes must be the same on all ranks. */
  readonly halo?: Halo;
  /** Whether one update solves it. */
  readonly isLinear: boolean;
  /** out = the pores' pressures in the state at hand. */
  pressures(out: F64): void;
  /** out = what each equation lacks, zero at fixed unknowns. `accept` keeps the fluid content of the last call. */
  residual(volumes: F64, out: F64): void | Promise<void>;
  /** At the last residual. It is the same object only while its values stay, and lasts until the next call. */
  jacobian(): FlowJacobian | Promise<FlowJacobian>;
  /** Takes a Newton update, which it may damp. Without this, the update is added to the unknowns. */
  update?(change: F64): void | Promise<void>;
  /** Whether the last residual passes the flow's own tests. Without this, it must fall by the tolerance. */
  isConverged?(): boolean;
  /** After a solve: changes any control whose limit it has passed, such as a well's, and returns whether it did. */
  revise?(): boolean;
  /** Returns a way back to the accepted state of now, sums over time included, for several flow steps in one. */
  mark(): () => void;
}
