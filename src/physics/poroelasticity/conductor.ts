/** Darcy's law in the permeable cells, by some scheme, as the balance of a stored fluid needs it. */
import type { SparseMatrix } from "../../linalg/matrix.js";
import type { Arena, F64 } from "../../runtime/arena.js";
import type { Moment } from "../../spaces/assembly.js";
import type { CellFlow } from "../../spaces/cells/flow-fields.js";
import type { CellBases } from "../../spaces/cells/orthonormal.js";
import type { Coefficient } from "../../spaces/coefficient.js";
import type { FaceData } from "../darcy/conditions.js";
import type { Flow } from "../darcy/flow.js";
import type { PermeabilityLaw } from "./permeability-law.js";

/**
 * Its unknowns are the `terms` of each cell's pressure, of which the first is the mean, and then any on faces. Each
 * has an equation for the rate that it gains. A `change` is of all of them, from the initial state.
 */
export interface Conductor {
  readonly flow: Flow;
  readonly type: string;
  readonly unknowns: number;
  /** Of the pressure in a cell. */
  readonly degree: number;
  /** For a pressure that is a polynomial. */
  readonly bases?: CellBases;
  readonly fixed: Uint8Array;
  /** Those that a uniform pressure sets, ascending. */
  readonly means: Int32Array;
  /** Whether its matrix is symmetric; known after `moveTo`. */
  readonly symmetric: boolean;
  /** Those of the time of `moveTo`. */
  readonly data: FaceData;
  /** The initial state, which is zero until it is set. */
  readonly initial: F64;
  /** Of the `means`, from the complex's origin. */
  positions(): Float64Array;
  /** Those in a cell and on its faces, in an order that is the same on every rank. */
  unknownsOf(cell: number): Int32Array;
  /** Evaluates every value that `moveTo` would. */
  check(moment: Moment): Promise<void>;
  /** Takes the medium and the loads of a time. */
  moveTo(moment: Moment): Promise<void>;
  /** After `moveTo`: sets the initial state, from a pressure over the complex's cells or from all unknowns. */
  startFrom(pressure: Coefficient | F64): Promise<void>;
  /** From now on the permeability follows a law, at these volumes of the cells' terms. */
  deform(law: PermeabilityLaw, volumes: F64, moment: Moment): Promise<void>;
  /** After `deform`: what each unknown loses for a unit of each volume. */
  byVolume(arena: Arena, change: F64, moment: Moment): Promise<SparseMatrix>;
  /** Sets the fixed unknowns. */
  prescribe(change: F64): void;
  /** What each unknown loses for a unit of each. It is the same object only while its values stay. */
  matrix(): SparseMatrix;
  findRates(change: F64, out: F64): void;
  /** What enters through some faces that have a pressure. `rates` are those of the change. */
  inflowsAt(faces: Int32Array, change: F64, rates: F64): Float64Array;
  /** What sources give all cells, less what the reaction takes. On several ranks, a share of that. */
  supplied(change: F64, rates: F64): number;
  recover(arena: Arena, change: F64, moment: Moment): Promise<CellFlow>;
}
