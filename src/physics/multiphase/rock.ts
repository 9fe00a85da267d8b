/** The cells that hold fluid, and what the materials give each. They are the first rows of the equations. */
import type { Halo } from "../../linalg/ranks/halo.js";
import { type Communicator, holdsOnAllRanks } from "../../runtime/communicator.js";
import { badInput } from "../../runtime/errors.js";
import { formatNumber, formatPoint } from "../../runtime/wording.js";
import {
  cellCentroid,
  type CellComplex,
  FRAME,
  measuresOf,
  numbersFrom,
} from "../../spaces/cells/complex.js";
import { atCentroids, overComplex } from "../../spaces/cells/points.js";
import type { Coefficient } from "../../spaces/coefficient.js";
import type { Entries, Setting } from "../physics.js";

export const NO_ROW = -1;

export interface Rock {
  readonly complex: CellComplex;
  readonly communicator: Communicator;
  /** On several ranks, over the mesh's cells. */
  readonly cellHalo?: Halo;
  /** Three components. */
  readonly gravity: Float64Array;
  /** Of the mesh's cells. */
  readonly measures: Float64Array;
  /** The mesh's cell of each row, and the row of each cell or `NO_ROW`. */
  readonly cells: Int32Array;
  readonly rowOfCell: Int32Array;
  /** The rest is by row. 1 for a cell that another rank owns. */
  readonly isGhost: Uint8Array;
  /** At the reference pressure. */
  readonly poreVolumes: Float64Array;
  readonly compressibilities: Float64Array;
  /** NaN where it is the initial pressure. */
  readonly referencePressures: Float64Array;
  /** gravity·position, from the complex's origin. */
  readonly depths: Float64Array;
}

/** A value at the centroid of each cell of the mesh. */
export function overCells(complex: CellComplex, value: Coefficient, time = 0): Promise<Float64Array> {
  return atCentroids(complex, "cells", numbersFrom(0, complex.meshCells), overComplex(complex, value), time);
}

/** The same for a material that cannot change. */
async function fixedMaterial(complex: CellComplex, value: Coefficient): Promise<Float64Array> {
  const changing = value.layers.find(
    ({ source }) => source.type === "expressions" && source.expressions.some(({ usesTime }) => usesTime),
  );
  if (changing) throw badInput("is read once, so it may not depend on t.", changing.path);
  return overCells(complex, value);
}

export function byRow({ cells }: Pick<Rock, "cells">, values: Float64Array): Float64Array {
  const picked = new Float64Array(cells.length);
  for (let row = 0; row < cells.length; row++) picked[row] = values[cells[row]];
  return picked;
}

/** gravity·centroid for one of some frames. */
export function depthOf(frames: Float64Array, item: number, gravity: Float64Array): number {
  const first = FRAME.size * item;
  return frames[first] * gravity[0] + frames[first + 1] * gravity[1] + frames[first + 2] * gravity[2];
}

export function describeRow({ complex, cells }: Rock, row: number): string {
  return `the cell at ${formatPoint(cellCentroid(complex, cells[row]))}`;
}

export async function rockOf(
  complex: CellComplex,
  entries: Entries & Pick<Setting<unknown>, "present">,
  gravity: Float64Array,
  cellHalo?: Halo,
): Promise<Rock> {
  const { communicator } = complex.arena.runtime;
  const measures = measuresOf(complex.cellFrames);
  const volumes = measures.slice();
  for (const key of ["porosity", "netToGross", "poreVolumeMultiplier"])
    (await fixedMaterial(complex, entries.material(key))).forEach(
      (factor, cell) => (volumes[cell] *= factor),
    );
  cellHalo?.exchange(volumes);
  const cells = numbersFrom(0, complex.meshCells).filter(
    (cell) => volumes[cell] > 0 && entries.present?.[cell] !== 0,
  );
  if (entries.present && cells.length === 0)
    throw badInput("at some time, no cell with pores is there. Keep one.", ["stages"]);
  if (holdsOnAllRanks(communicator, cells.length === 0))
    throw badInput("no cell has any pore volume. Give a porosity above 0.", ["materials"]);
  const rowOfCell = new Int32Array(complex.meshCells).fill(NO_ROW);
  cells.forEach((cell, row) => (rowOfCell[cell] = row));

  const references = await fixedMaterial(complex, entries.materialOr("referencePressure", 0));
  const givenBy = entries.latestEntry("referencePressure");
  for (const cell of cells) if (!givenBy || givenBy[cell] < 0) references[cell] = NaN;
  const compressibilities = await fixedMaterial(complex, entries.material("rockCompressibility"));
  const frames = complex.cellFrames.view;
  return {
    complex,
    communicator,
    cellHalo,
    gravity,
    measures,
    cells,
    rowOfCell,
    isGhost: cellHalo
      ? Uint8Array.from(cells, (cell) => cellHalo.isGhost[cell])
      : new Uint8Array(cells.length),
    poreVolumes: byRow({ cells }, volumes),
    compressibilities: byRow({ cells }, compressibilities),
    referencePressures: byRow({ cells }, references),
    depths: Float64Array.from(cells, (cell) => depthOf(frames, cell, gravity)),
  };
}

/** For each row, which of the `count` entries under `list` it has, from 0. */
export async function regionsOf(
  rock: Rock,
  entries: Entries,
  key: string,
  list: string,
  count: number,
): Promise<Int32Array> {
  const given = byRow(rock, await fixedMaterial(rock.complex, entries.material(key)));
  const row = given.findIndex((region) => !(Number.isInteger(region) && region >= 1 && region <= count));
  if (row < 0) return Int32Array.from(given, (region) => region - 1);
  throw badInput(
    `is ${formatNumber(given[row])} in ${describeRow(rock, row)}, but must be a whole number from 1 to ${count}, the number of entries under ${list}.`,
    ["materials", entries.latestEntry(key)![rock.cells[row]], key],
  );
}

/** For each cell of the mesh 1 or 9 components, with the net-to-gross ratio on those across the last axis. */
export async function permeabilityOf(
  complex: CellComplex,
  entries: Entries,
  time: number,
): Promise<Float64Array> {
  const given = await overCells(complex, entries.material("permeability"), time);
  if (!entries.latestEntry("netToGross")) return given;
  const ratios = await overCells(complex, entries.material("netToGross"));
  const vertical = complex.mesh.dim === 1 ? -1 : complex.mesh.dim - 1;
  const tensors = new Float64Array(9 * ratios.length);
  ratios.forEach((ratio, cell) => {
    const root = (axis: number): number => (axis === vertical ? 1 : Math.sqrt(ratio));
    tensorAt(given, ratios.length, cell).forEach((value, place) => {
      tensors[9 * cell + place] = value * root(place % 3) * root(Math.floor(place / 3));
    });
  });
  return tensors;
}

/** Nine components from the permeabilities of `count` cells. */
export function tensorAt(permeability: Float64Array, count: number, cell: number): Float64Array {
  if (permeability.length > count) return permeability.subarray(9 * cell, 9 * cell + 9);
  const value = permeability[cell];
  return Float64Array.of(value, 0, 0, 0, value, 0, 0, 0, value);
}

/** For each row, the trace of one permeability over that of another; 1 where that has none. */
export function relativeSizes(
  { cells, rowOfCell }: Rock,
  permeability: Float64Array,
  reference: Float64Array,
): Float64Array {
  const trace = (values: Float64Array, cell: number): number =>
    values.length > rowOfCell.length
      ? values[9 * cell] + values[9 * cell + 4] + values[9 * cell + 8]
      : 3 * values[cell];
  return Float64Array.from(cells, (cell) =>
    trace(reference, cell) > 0 ? trace(permeability, cell) / trace(reference, cell) : 1,
  );
}
