/** What a reservoir of several phases tells of itself, for a deck's summary vectors. */
import type { Phase } from "../formats/eclipse/wells.js";
import type { Communicator } from "../runtime/communicator.js";

type ByPhase = Readonly<Record<Phase, number>>;

/** A well at the end of a step. Volumes are those at the surface, and rates are positive into the ground. */
export interface WellFlow {
  readonly isShut: boolean;
  readonly bottomHolePressure: number;
  /** While it works. */
  readonly rates: ByPhase;
  readonly reservoirRate: number;
  /** The part of the time that it works. */
  readonly efficiency: number;
  readonly produced: ByPhase;
  readonly injected: ByPhase;
}

/** `oil`, `water` and `gas` are the surface volumes in place. */
export type CellValue = "pressure" | "poreVolume" | "dissolvedGas" | `${Phase}Saturation` | Phase;

/** A reservoir at the end of a step, in SI. */
export interface Production {
  readonly time: number;
  /** Of the ranks that share the cells. Each knows all wells. */
  readonly communicator: Communicator;
  /** Undefined for one that is never open. */
  well(name: string): WellFlow | undefined;
  /** Over the mesh's cells. */
  cells(name: CellValue): Float64Array;
}
