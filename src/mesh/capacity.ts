/** The limit on the size of a generated mesh, checked before anything is allocated. */
import { pastLimit } from "../runtime/errors.js";
import { formatBytes, formatCount, formatNumber } from "../runtime/wording.js";
import type { Mesh } from "./mesh.js";

/** Half of WebAssembly's memory, so that every offset fits 32 bits and a copy can be made. */
const LARGEST_MESH_BYTES = 2e9;

/** A cell's kind and its offset. */
const BYTES_BESIDE_NODES = 5;

/** What a cell takes with its share of the points. `indices` counts its nodes, and those of a polyhedron's faces. */
export function bytesPerCell(indices: number, pointsPerCell: number, dim: number): number {
  return BYTES_BESIDE_NODES + 4 * indices + 8 * dim * pointsPerCell;
}

/** A smaller mesh is built in about the time that a forecast would save. */
const FEWEST_CELLS_TO_FORECAST = 200_000;

/** What the caller sets for the mesh that is being built. */
export interface MeshBudget {
  readonly cells?: number;
  /** May refuse a large mesh before it is built. `miniature` makes a small one of the same cells. */
  readonly forecast?: (cells: number, miniature: () => Mesh) => void;
}

let budget: MeshBudget = {};

export function mostCells(): number {
  return budget.cells ?? Infinity;
}

/** Builds a mesh under a budget. Building never waits, so no other mesh can come under it. */
export function withBudget<T>({ cells = budget.cells, forecast }: MeshBudget, build: () => T): T {
  const before = budget;
  budget = { cells, forecast };
  try {
    return build();
  } finally {
    budget = before;
  }
}

export function withMostCells<T>(cells: number | undefined, build: () => T): T {
  return withBudget({ cells }, build);
}

/** Lets the caller refuse a mesh of which it could make no use. */
export function announceMesh(cells: number, miniature: () => Mesh): void {
  const { forecast } = budget;
  if (forecast && cells >= FEWEST_CELLS_TO_FORECAST) withBudget({}, () => forecast(cells, miniature));
}

/** Refuses a mesh of `cells` cells of `bytes` each that could not be held. */
export function requireRoom(cells: number, bytes: number, wayOut = "Ask for fewer cells."): void {
  const cellLimit = mostCells();
  if (cells * bytes <= LARGEST_MESH_BYTES && cells <= cellLimit) return;
  const count = cells < 1e15 ? formatCount(Math.round(cells)) : formatNumber(cells, 3);
  if (cells > cellLimit)
    throw pastLimit(
      `${count} cells are more than the limit of ${formatCount(cellLimit)} that is set here. ${wayOut}`,
    );
  throw pastLimit(
    `a mesh of ${count} cells would take about ${formatBytes(cells * bytes)}, ` +
      `and the limit is ${formatBytes(LARGEST_MESH_BYTES)}. ${wayOut}`,
  );
}
