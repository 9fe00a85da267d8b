/** A corner-point grid (Ponting 1989): columns of cells between straight pillars, each cell with its own eight depths. */

/** Cells along I, J and K. Cells are numbered with I running fastest. */
export type Dimensions = readonly [number, number, number];

export interface CornerPointGrid {
  readonly dimensions: Dimensions;
  /** Two points (x, y, depth) on each pillar, with I running fastest. */
  readonly pillars: Float64Array;
  /** In the order of `cornerIndex`. */
  readonly depths: Float64Array;
  /** Zero for each cell that is left out. */
  readonly active?: ArrayLike<number>;
  /** For a reservoir with rock around it, whose depths have been merged into nodes already. */
  readonly core?: {
    /** The reservoir's cells. They come first in the mesh, in this order, and only they must keep their volumes. */
    readonly cells: Int32Array;
    /** For each pillar, the two depths beyond which it is vertical. */
    readonly envelope: Float64Array;
  };
}

/** Where `depths` holds a corner of a cell. Bits 0, 1 and 2 of `corner` are set on the far side along I, J and K. */
export function cornerIndex(dimensions: Dimensions, cell: number, corner: number): number {
  const nx = dimensions[0];
  const ny = dimensions[1];
  const row = Math.floor(cell / nx);
  const k = Math.floor(row / ny);
  const i = 2 * (cell - row * nx) + (corner & 1);
  const j = 2 * (row - k * ny) + ((corner >> 1) & 1);
  return i + 2 * nx * (j + 2 * ny * (2 * k + (corner >> 2)));
}

/** The pillar at one of the first four corners of a column. */
export function pillarOf([nx]: Dimensions, column: number, corner: number): number {
  return column + Math.floor(column / nx) + (corner & 1) + (corner >> 1) * (nx + 1);
}

/** A cell's I, J and K, counted from 1. */
export function indicesOf([nx, ny]: Dimensions, cell: number): number[] {
  return [(cell % nx) + 1, (Math.floor(cell / nx) % ny) + 1, Math.floor(cell / (nx * ny)) + 1];
}

/** `cell (3, 1, 2)` */
export function formatCell(dimensions: Dimensions, cell: number): string {
  return `cell (${indicesOf(dimensions, cell).join(", ")})`;
}
