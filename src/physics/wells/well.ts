/** A model's wells as a physics gets them: where each is open, and how it is run at each time. */
import type { CellShape } from "../../mesh/cell-simplices.js";
import type { Vector } from "../../mesh/vector.js";
import type { KeyPath } from "../../runtime/errors.js";
import type { Step } from "../problem.js";

/** The part of a well within one cell. */
export interface Perforation extends CellShape {
  readonly cell: number;
  /** On several ranks, each has all of every well. This one owns the cell, and `cell` is the number there. */
  readonly rank?: number;
  /** Its straight pieces. In 2D there is one, of unit length across the plane. */
  readonly spans: readonly Vector[];
  readonly radius?: number;
  readonly skin: number;
  /** If the model gives it. */
  readonly index?: number;
}

/** From its time until the next one's. */
export interface Period {
  readonly from: number;
  /** Nothing flows, not even from one connection to another. */
  readonly shut: boolean;
  /** Positive into the ground. */
  readonly rate?: number;
  readonly bottomHolePressure?: number;
  /** On the index of each connection. */
  readonly factors?: readonly number[];
  readonly path: KeyPath;
  /** As the model has it, with the physics's own keys. */
  readonly entry: Readonly<Record<string, unknown>>;
  /** One of those keys in SI. */
  number(key: string, units: readonly string[]): number | undefined;
}

export interface Well {
  readonly name: string;
  readonly path: KeyPath;
  /** Of the mesh. */
  readonly dim: number;
  /** The last coordinate at which its pressure holds, if the model gives it. */
  readonly datum?: number;
  /** Whether the model lists its cells, so that each is a connection even where nothing can flow. */
  readonly isListed: boolean;
  /** Whether the cells that it draws from may all be absent, as in a stage. */
  readonly mayBeDry?: boolean;
  readonly perforations: readonly Perforation[];
  /** Ascending. The first is from 0. */
  readonly periods: readonly Period[];
}

/** The flow into its cell is index·mobility·(the well's pressure + its fluid's weight·offset − the cell's pressure). */
export interface Connection {
  readonly cell: number;
  readonly index: number;
  /** The cell's centroid. */
  readonly position: number[];
  /** The same from the point at which the well's pressure holds. */
  readonly offset: number[];
}

/** Steps land on the periods' times, so the middle of one tells. */
export function periodAt({ periods }: Well, { time, length }: Pick<Step, "time" | "length">): Period {
  return periods.findLast(({ from }) => from <= time - length / 2) ?? periods[0];
}

/** For `Problem.stops`. */
export function wellStops(wells: readonly Well[]): number[] {
  return wells.flatMap(({ periods }) => periods.slice(1).map(({ from }) => from));
}

/** A well in the summary. Rates and volumes are positive into the ground. */
export interface WellSummary {
  control: string;
  rate: number;
  bottomHolePressure: number;
  /** Since the start, for a model with `time`. */
  volume?: number;
  connections: number;
  /** In multiphase flow, for each phase that there is, at the surface. */
  waterRate?: number;
  oilRate?: number;
  gasRate?: number;
  waterVolume?: number;
  oilVolume?: number;
  gasVolume?: number;
}
