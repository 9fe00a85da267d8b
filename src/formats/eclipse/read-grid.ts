/** The grid of a GRDECL file or of a whole deck, as a mesh in SI units. */
import { type CornerPointGrid, formatCell, indicesOf } from "../../mesh/corner-point/grid.js";
import { type CornerPointMesh, cornerPointMesh } from "../../mesh/corner-point/mesh.js";
import { BOUNDARY } from "../../mesh/groups.js";
import type { DataArray, Group, Mesh } from "../../mesh/mesh.js";
import { badInput, PorolithError } from "../../runtime/errors.js";
import { formatCount, formatNumber, listNames } from "../../runtime/wording.js";
import type { MeshFile, MeshFormat } from "../files.js";
import { blockGrid } from "./block-grid.js";
import { Deck } from "./deck.js";
import { forEachInBox, type GridArrays } from "./grid-arrays.js";
import { GridKeywords } from "./grid-keywords.js";
import { MILLIDARCY } from "./units.js";

const PERMEABILITIES = ["PERMX", "PERMY", "PERMZ"];
const GEOMETRY_ARRAYS = ["DX", "DY", "DZ", "TOPS", "ACTNUM"];

/** Keywords without data, and with, that have no bearing on a mesh. */
const IDLE_FLAGS = /^(INIT|NEWTRAN|OLDTRAN|NOGGF|NONNC|NOWARN|WARN)$/;
const IDLE_KEYWORDS = /^(GDORIENT|COORDSYS|GRIDFILE|MESSAGES|FILEUNIT|TITLE|RPT\w+)$/;

const GRID_SECTIONS = ["", "RUNSPEC", "GRID", "REGIONS"];
const LATER_SECTIONS = ["SOLUTION", "SUMMARY", "SCHEDULE"];

/** Reads up to the end of REGIONS, and returns the keywords that were not applied. */
function readKeywords(deck: Deck, grid: GridKeywords): Set<string> {
  const ignored = new Set<string>();
  const knows = (keyword: string): boolean => grid.readerOf(keyword) !== undefined;
  for (let keyword = deck.next(); keyword && !LATER_SECTIONS.includes(keyword); keyword = deck.next()) {
    deck.followsIncludes = GRID_SECTIONS.includes(deck.section);
    if (!deck.followsIncludes) deck.skip(knows);
    else if (knows(keyword)) grid.readerOf(keyword)!();
    else if (IDLE_FLAGS.test(keyword)) continue;
    else if (deck.section === "RUNSPEC" || IDLE_KEYWORDS.test(keyword)) deck.skip(knows);
    else if (grid.arrays && deck.countNumbers() === grid.arrays.boxSize) grid.arrays.readArray(keyword);
    else {
      ignored.add(keyword);
      if (keyword === "CARFIN" || keyword === "REFINE") deck.skipPast("ENDFIN");
      else deck.skip(knows);
    }
  }
  return ignored;
}

/** Pillars and depths in metres, on the map if there is one. */
export function cornerPoints(
  { geometry, metres, units, mapAxes, isMapped }: GridKeywords,
  arrays: GridArrays,
): CornerPointGrid {
  const [pillars, depths] = [geometry.get("COORD"), geometry.get("ZCORN")];
  if (!pillars !== !depths)
    throw badInput(`${pillars ? "ZCORN" : "COORD"} is missing. The file may have been cut short.`);
  const given = pillars && depths ? { pillars, depths } : blockGrid(arrays, geometry);
  const unit = metres.grid ?? units.length;
  const scaled = given.pillars.map((value) => unit * value);
  if (mapAxes && !isMapped)
    placeOnMap(
      scaled,
      mapAxes.map((value) => metres.map * value),
    );
  const active = arrays.values.get("ACTNUM");
  return {
    dimensions: arrays.dimensions,
    pillars: scaled,
    depths: given.depths.map((depth) => unit * depth),
    active,
  };
}

function placeOnMap(points: Float64Array, [x1, y1, x0, y0, x2, y2]: number[]): void {
  const direction = (x: number, y: number): number[] => [x, y].map((part) => part / Math.sqrt(x * x + y * y));
  const [alongX, alongY] = [direction(x2 - x0, y2 - y0), direction(x1 - x0, y1 - y0)];
  for (let i = 0; i < points.length; i += 3) {
    const [x, y] = [points[i], points[i + 1]];
    points[i] = x0 + (x * alongX[0] + y * alongY[0]);
    points[i + 1] = y0 + (x * alongX[1] + y * alongY[1]);
  }
}

export function cellData(
  { values, dimensions }: Pick<GridArrays, "values" | "dimensions">,
  gridCells: Int32Array,
  warnings: string[],
): Map<string, DataArray> {
  const data = new Map<string, DataArray>();
  const add = (
    name: string,
    components: number,
    valueOf: (cell: number, component: number) => number,
  ): void => {
    const array = new Float64Array(components * gridCells.length);
    for (let i = 0; i < array.length; i++)
      array[i] = valueOf(gridCells[Math.floor(i / components)], i % components);
    data.set(name, { components, values: array });
  };
  for (const [name, array] of values) {
    if (GEOMETRY_ARRAYS.includes(name)) continue;
    const unit = /^PERM([XYZIJK]|XX|YY|ZZ|XY|YZ|ZX|XZ)$/.test(name) ? MILLIDARCY : 1;
    add(name, 1, (cell) => unit * array[cell]);
    const missing = gridCells.filter((cell) => Number.isNaN(array[cell]));
    if (missing.length === 0) continue;
    warnings.push(
      `Cells without a value of ${name}: ${formatCount(missing.length)}, such as ${formatCell(dimensions, missing[0])}.`,
    );
  }
  const diagonal = PERMEABILITIES.flatMap((name) => values.get(name) ?? []);
  if (diagonal.length === 3) add("PERM", 3, (cell, axis) => MILLIDARCY * diagonal[axis][cell]);
  ["I", "J", "K"].forEach((name, axis) => add(name, 1, (cell) => indicesOf(dimensions, cell)[axis]));
  return data;
}

/** The mesh's own groups, and one for each fault that FAULTS names. */
export function withNamedFaults(
  { mesh, facesOn }: CornerPointMesh,
  { faults, arrays }: GridKeywords,
): Map<string, Group> {
  const sidesOf = new Map<string, Set<number>>();
  for (const { name, box, side } of faults) {
    const sides = sidesOf.get(name) ?? new Set();
    forEachInBox(arrays!.dimensions, box, (cell) => sides.add(6 * cell + side));
    sidesOf.set(name, sides);
  }
  const groups = new Map(mesh.groups);
  for (const [name, sides] of sidesOf) {
    const faces = facesOn(sides);
    if (faces.kinds.length > 0)
      groups.set(groups.has(name) || name === BOUNDARY ? `file:${name}` : name, { faces });
  }
  return groups;
}

function meshOf(grid: GridKeywords, ignored: Set<string>): Mesh {
  const { arrays } = grid;
  if (!arrays) throw badInput("the grid has no size: SPECGRID or DIMENS is missing.");
  for (const name of arrays.values.keys()) arrays.fillDownwards(name);
  const built = cornerPointMesh(cornerPoints(grid, arrays));
  const warnings = [...built.mesh.warnings];
  const unit = grid.metres.grid ?? grid.units.length;
  if (unit !== 1)
    warnings.push(`Its lengths are converted to metres, at ${formatNumber(unit)} m to the unit.`);
  if (ignored.size > 0) warnings.push(`Keywords that are not applied to the mesh: ${listNames(ignored)}.`);
  const data = cellData(arrays, built.gridCells, warnings);
  return { ...built.mesh, groups: withNamedFaults(built, grid), cellData: data, warnings };
}

/** Puts a file's name in front of the message of a failure. */
export function inFile<T>(name: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof PorolithError
      ? new PorolithError(error.status, `${name}: ${error.message}`)
      : error;
  }
}

function read(file: MeshFile): Mesh {
  const deck = new Deck(file);
  const grid = new GridKeywords(deck);
  const ignored = readKeywords(deck, grid);
  const mesh = inFile(file.name, () => meshOf(grid, ignored));
  return { ...mesh, warnings: mesh.warnings.map((warning) => `${file.name}: ${warning}`) };
}

export const eclipseGrid: MeshFormat = {
  name: "GRDECL",
  recognises: (head) =>
    /^[ \t]*((RUNSPEC|SPECGRID|DIMENS|ZCORN|MAPAXES|MAPUNITS|GRIDUNIT)\b|(COORD|INCLUDE)[ \t]*($|--|'))/im.test(
      head,
    ),
  read,
};
