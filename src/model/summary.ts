import type { NonlinearSummary } from "../linalg/nonlinear/problem.js";
import type { MeshSummary } from "../mesh/describe.js";
import type { FaultSummary } from "../physics/faults/faults.js";
import type { CouplingSummary } from "../physics/coupling/coupler.js";
import type { FractureFlow } from "../physics/fractures.js";
import type { FluidBalance } from "../physics/poroelasticity/ledger.js";
import type { ComponentBalance } from "../physics/multiphase/ledger.js";
import type { WellSummary } from "../physics/wells/well.js";
import type { Stage } from "../runtime/monitor.js";

export const SUMMARY_VERSION = 1;

/** A number for a scalar field, an array for any other. */
export type FieldValue = number | number[];

/** One solve of a model with `adapt`. */
export interface Cycle {
  cells: number;
  unknowns: number;
  hangingNodes: number;
  /** The largest index of a hanging node. */
  hangingIndex: number;
  /** Of the linear solver. */
  iterations: number;
  /** Of the error in the energy norm. */
  estimate: number;
  /** The estimate over the energy norm of the solution: what `adapt.tolerance` bounds. */
  relative: number;
  errors?: Summary["errors"];
}

export interface Adaptation {
  /** The key of `adapt` that ended the loop, or that cells became too small. Absent where a solve failed. */
  stopped?: "tolerance" | "maxUnknowns" | "maxCycles" | "precision";
  cycles: Cycle[];
}

/** What `summary.json` holds. Values are those of the final time. */
export interface Summary {
  version: number;
  converged: boolean;
  physics: string;
  method: {
    type: string;
    order: number;
    elements?: string;
    stabilization?: string;
    system?: string;
    family?: string;
    /** For poroelasticity: the scheme of the flow, and the degree of its pressure. */
    flow?: { type: string; order: number };
    freedoms?: Record<string, number>;
  };
  mesh: MeshSummary;
  /** Present for a model with `fractures`: the cells of the rock once it is cut, and of the fractures. */
  cut?: { cells: number; fractureCells: number };
  /** Constrained ones included. */
  unknowns: number;
  /** Of the last linear solve. */
  solver: {
    method: string;
    preconditioner: string;
    iterations: number;
    residual: number;
    details?: Record<string, unknown>;
  };
  /** Present for a model with `time`. Iterations are summed over all steps, those that were cut back included. */
  time?: { end: number; steps: number; iterations: number; nonlinearIterations?: number; cutBacks?: number };
  /** Present for a nonlinear solid. */
  nonlinear?: NonlinearSummary;
  /** Present if a model without `time` failed under its whole load: the part of it that these results are for. */
  load?: number;
  /** Present where a flow and a solid are coupled. */
  coupling?: CouplingSummary;
  /** Present for a model with `adapt`. The rest of the summary is that of its last cycle. */
  adapt?: Adaptation;
  /** Present for a model with `given`: the summaries of the models that were solved first. */
  given?: Record<string, Summary>;
  /** Present if `output.condition` asks for it. */
  condition?: number;
  /** In each process. */
  threads: number;
  /** Present under an MPI launcher. */
  ranks?: number;
  /** On several ranks: the most that one of them has sent or held. */
  perRank?: { messages: number; bytesSent: number; collectives: number; peakBytes: number };
  seconds: Record<Stage | "total", number>;
  fields: Record<string, { min: FieldValue; max: FieldValue; integral: FieldValue }>;
  /** Present if the model was written with units: the SI unit of each field that has one, the faults' too. */
  units?: Record<string, string>;
  probes: Record<string, Record<string, FieldValue>>;
  groups: Record<string, Record<string, FieldValue>>;
  /** For poroelasticity: the volumes that have entered and that are stored. In a steady flow, rates. */
  fluid?: FluidBalance;
  /** For Darcy flow: all that enters, and the most by which one cell fails to balance. */
  balance?: { throughflow: number; largestImbalance: number };
  /** For Darcy flow: by name, what each fracture exchanges with its neighbours. */
  fractures?: Record<string, FractureFlow>;
  /** Present for a model with `faults`, by their names. */
  faults?: Record<string, FaultSummary>;
  /** For a deck: its summary vectors in its own units, by keys such as `FOPR`, `WBHP:INJ` and `BPR:1,1,1`. */
  vectors?: Record<string, number>;
  /** For multiphase flow: the balance of each component. */
  components?: Record<string, ComponentBalance>;
  /** Present for a model with `wells`. */
  wells?: Record<string, WellSummary>;
  /** Present for a model with `exact`. Absolute; `h1` is the seminorm. */
  errors?: Record<string, { l2: number; h1: number }>;
  /** A hash of the solution's bytes. */
  digest: string;
  warnings: string[];
}
