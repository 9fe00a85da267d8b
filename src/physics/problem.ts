/** What a run asks of a discrete problem, whatever its spaces and however many fields it couples. */
import type { SolverOptions } from "../linalg/options.js";
import type { SolveReport } from "../linalg/solver.js";
import type { Expression } from "../expression/expression.js";
import type { Arena, F64 } from "../runtime/arena.js";
import type { KeyPath } from "../runtime/errors.js";
import type { Monitor } from "../runtime/monitor.js";
import type { Moment } from "../spaces/assembly.js";
import type { NodalValues } from "../spaces/constraints.js";
import type { Imposition } from "../spaces/imposition.js";
import type { Source } from "../spaces/source.js";
import type { Space } from "../spaces/space.js";
import type { FaultObserver } from "./faults/faults.js";
import type { Production } from "./production.js";

/** A step that ends at `time`. */
export interface Step {
  readonly time: number;
  readonly length: number;
  readonly theta: number;
  /** In a model without `time`, where that stays 0: the part of the load at the step's end. It is 1 unless cut back. */
  readonly share?: number;
}

/** How a step went. `iterations` counts those of all its linear solves. */
export interface StepReport extends SolveReport {
  /** For one that did not converge: whether a shorter one may. */
  retry?: boolean;
  /** Newton's, or others that grow with the step's length. They steer adaptive steps. */
  nonlinearIterations?: number;
  /** The step's largest change, over the change that one should make. It steers adaptive steps. */
  change?: number;
}

/** Copies that nothing changes afterwards, by name. */
export type SavedState = Record<string, Float64Array | Int32Array | Uint8Array>;

/** A scalar on a space whose cells share no node. */
export interface DiscontinuousField {
  readonly space: Space;
  readonly values: F64;
  readonly integral: number;
}

/** A field that is a polynomial in each cell of the mesh. */
export interface CellField {
  /** The means over the cells, interleaved. */
  readonly values: Float64Array;
  /** The same over the cells of the fractures within the rock. */
  readonly inFractures: Float64Array;
  readonly measures: Float64Array;
  at(cell: number, position: ArrayLike<number>): number[];
  /** The norms of this less `exact`, which has one expression for each component. */
  errors(exact: readonly Expression[], path: KeyPath, moment: Moment): Promise<{ l2: number; h1: number }>;
}

export interface NodalFields {
  /** By name, those that are declared to live on cells. They last as long as the arena. */
  readonly cells?: Readonly<Record<string, CellField>>;
  /** By name, over the space's nodes. */
  readonly values: Readonly<Record<string, F64>>;
  /** Where some cells are not there: the space with the blocks of the others. Nodes of none of those hold NaN. */
  readonly space?: Space;
  /** ∫φ for each node. */
  readonly integrals: F64;
  /** For a field that jumps between cells, and whose `values` are means over those at a node: itself. */
  readonly discontinuous?: Readonly<Record<string, DiscontinuousField>>;
}

/** The summary's `groups`. */
export type GroupTotals = Record<string, Record<string, number | number[]>>;

export interface SolveSettings {
  readonly solver: SolverOptions;
  readonly imposition: Imposition;
  readonly monitor: Monitor;
  /** Whether the model has `time`, so that a linear problem has a state worth saving. */
  readonly transient?: boolean;
}

/** A problem on its way through its steps. A steady one has a single step. */
export interface Evolution {
  /** May leave any state behind when it fails. `isLast` comes again if the last step is cut back. */
  advance(step: Step, isLast: boolean): Promise<StepReport>;
  /** Before the first step and after each: all that later steps, the fields, the totals and the findings depend on. */
  save?(): SavedState;
  /** After a step that failed, or at the start of a run that resumes. It must not keep the arrays to change them. */
  restore?(state: SavedState): void | Promise<void>;
  /** Whether the lengths of the saved arrays change during a run. */
  readonly resizes?: boolean;
  /**
   * For one that reuses what `save` lacks, such as an old preconditioner: drops that. It is called every few steps,
   * and checkpoints are taken only then, so that a run that resumes has the same bits.
   */
  readonly forget?: () => void;
  /** The names in a saved state whose error in time steers adaptive steps. */
  readonly tracked?: readonly string[];
  /** After each step: for each table of the result's `histories`, a row by the names of its columns. */
  histories?(): Record<string, Record<string, number>>;
  readonly faults?: FaultObserver;
  /** After each step, for a model that was made from a deck. */
  production?(time: number): Production;
  fields(arena: Arena, moment: Moment): Promise<NodalFields>;
  /** After the last step: fields that jump between cells, by name, for a model that this one is given to. */
  cellFields?(moment: Moment): Promise<Record<string, Source>>;
  /** Of the last step's matrix, if it has just one. */
  conditionNumber?(): Promise<number>;
  /** Frees the matrices and the solver, after the last step. */
  finish(): void;
  /** After the last step. */
  groupTotals(moment: Moment): Promise<GroupTotals>;
  /** After the last fields: further entries of the summary. */
  findings?(): object;
}

/** A problem that has been found well posed. */
export interface PosedProblem {
  /** Evaluates every value that a step would. With `judge`, also refuses loads that allow no solution. */
  checkValues(moment: Moment, judge: boolean): Promise<void>;
  start(settings: SolveSettings): Promise<Evolution>;
}

export interface Problem {
  /** Constrained ones included. On several ranks, this one's own. */
  readonly unknowns: number;
  /** Further entries of the summary's `method`. */
  readonly facts?: Readonly<Record<string, unknown>>;
  /** Of the domain, where that is not the one that the mesh's straight cells fill. */
  readonly measure?: number;
  /** Whether a step depends on the one before, so that there is an initial state. */
  readonly hasMemory: boolean;
  /** Times at which it changes abruptly. Steps land on them, and adaptive ones then start afresh. */
  readonly stops?: readonly number[];
  /** Whether adaptive steps keep their length at the stops instead, since each failure or change is seen at once. */
  readonly keepsPace?: boolean;
  /** The default of `time.adaptive`. */
  readonly adaptive?: boolean;
  /** Throws with status 3 if the conditions leave the problem ill-posed. */
  pose(initial: readonly NodalValues[], moment: Moment): Promise<PosedProblem>;
}
