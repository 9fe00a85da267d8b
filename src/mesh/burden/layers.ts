/** What is asked of the rock around a reservoir, and what the steps that add it hand on. */
import type { Mesh } from "../mesh.js";

/** `fractions` rise to 1: how far each layer's outer side is along the way. */
export interface Blanket {
  /** The last coordinate of its level outer side. */
  readonly to: number;
  readonly fractions: readonly number[];
}

export interface Burden {
  readonly over?: Blanket;
  readonly under?: Blanket;
  readonly side?: { readonly width: number; readonly fractions: readonly number[] };
}

/** Where a cell is. The last fills a grid's gaps and inactive cells. */
export const ZONES = ["reservoir", "overburden", "underburden", "sideburden", "interburden"] as const;
export const Zone = { reservoir: 0, over: 1, under: 2, side: 3, inner: 4 } as const;

/** A face by its corners, facing outwards. */
export type Loop = readonly number[];

/** A mesh whose first cells are the reservoir's, in their order. Its data are still the reservoir's alone. */
export interface Wrapped {
  readonly mesh: Mesh;
  readonly zones: readonly number[];
  readonly top: readonly Loop[];
  readonly bottom: readonly Loop[];
  readonly sides: readonly Loop[];
  readonly reservoirTop: readonly Loop[];
  readonly reservoirBottom: readonly Loop[];
}

/** Part of the way to a target, and exactly there at the end. */
export const towards = (from: number, to: number, fraction: number): number =>
  fraction === 1 ? to : from + fraction * (to - from);
