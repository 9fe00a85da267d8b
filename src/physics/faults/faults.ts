/** What a physics is told of a model's `faults`, and what it finds out about them. */
import type { Mesh } from "../../mesh/mesh.js";
import type { KeyPath } from "../../runtime/errors.js";
import type { Coefficient } from "../../spaces/coefficient.js";
import type { Block } from "../../spaces/space.js";
import type { Entries, FieldDeclaration } from "../physics.js";

export const PRESSURE_RULES = ["max", "mean", "min"] as const;
export type PressureRule = (typeof PRESSURE_RULES)[number];

/** Faces of one kind as the cells of either side have them, node for node. Their normals point out of the first. */
export type Sides = readonly [Block, Block];

export interface Fault {
  readonly name: string;
  readonly path: KeyPath;
  readonly faces: readonly Sides[];
  readonly friction: Coefficient;
  readonly cohesion: Coefficient;
  readonly weakening?: { readonly friction: Coefficient; readonly distance: Coefficient };
  /** Of the fluid in it: how it follows from those of the two sides, or its value. */
  readonly pressure: PressureRule | Coefficient;
  /** If left out, that of the rock. */
  readonly biot?: Coefficient;
}

export interface Faults {
  readonly list: readonly Fault[];
  /** The model as flow sees it: on the same cells, which are split along the sealing faults alone. */
  readonly flow: Entries & { readonly mesh: Mesh };
  /** Whether a sealing fault lies between two cells. */
  seals(cell: number, other: number): boolean;
}

export const FAULT_FIELDS = [
  { name: "slip", shape: "vector", units: ["m"] },
  { name: "opening", shape: "scalar", units: ["m"] },
  { name: "normalTraction", shape: "scalar", units: ["Pa"] },
  { name: "shearTraction", shape: "vector", units: ["Pa"] },
  { name: "faultPressure", shape: "scalar", units: ["Pa"] },
  { name: "distanceToFailure", shape: "scalar", units: ["Pa"] },
  { name: "friction", shape: "scalar" },
  { name: "displacement", shape: "vector", units: ["m"] },
] as const satisfies readonly FieldDeclaration[];

/** The faults in the last accepted state. */
export interface FaultObserver {
  readonly mesh: Mesh;
  /** `FAULT_FIELDS` over the points of that mesh. */
  values(): Record<string, Float64Array>;
  summaries(): Record<string, FaultSummary>;
}

interface Extremes {
  min: number;
  max: number;
}

/** A fault's entry in the summary. In 2D an area is a length, and work and moment are for a unit of thickness. */
export interface FaultSummary {
  area: number;
  /** What has slid at any time, and what is open now. */
  slippedArea: number;
  openArea: number;
  /** The mean is over the slipped area. */
  slip: { max: number; mean: number };
  opening: { max: number };
  /** Effective, with tension positive. */
  normalTraction: Extremes;
  shearTraction: Extremes;
  /** The strength less the shear traction. */
  distanceToFailure: Extremes;
  /** The point that failed first, and when. */
  hypocentre?: { position: number[]; time: number };
  /** ∫ mean shear traction·slip over the steps: what the rock has given up to the fault. */
  work: number;
  /** The part of it that friction has not taken. */
  radiatedEnergy: number;
  /** ∫ shear modulus·slip */
  moment: number;
  /** In 3D, once it has slipped, and for a moment in N·m. */
  momentMagnitude?: number;
}
