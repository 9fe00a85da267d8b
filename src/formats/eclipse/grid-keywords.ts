/** What a deck says of its grid. A reader of whole decks offers each keyword here first. */
import type { Dimensions } from "../../mesh/corner-point/grid.js";
import { checkLimit, LIMITS } from "../limits.js";
import { quote } from "../scanner.js";
import { type Deck, type DeckRecord, SECTIONS } from "./deck.js";
import { GridArrays, type IndexBox, readBox } from "./grid-arrays.js";
import { FOOT, UNIT_SYSTEMS, type UnitSystem } from "./units.js";

/** Metres in each unit that GRIDUNIT and MAPUNITS name. */
const NAMED_LENGTHS = new Map(
  Object.entries({ METRES: 1, METERS: 1, METRE: 1, METER: 1, M: 1, FEET: FOOT, FT: FOOT, CM: 0.01 }),
);

/** Any other keyword of the grid is taken for an array if a number follows for each cell. */
export const CELL_ARRAYS =
  /^(D[XYZ]|TOPS|PORO|NTG|PERM[XYZ]|MULT([XYZ]-?|PV)|(ACT|SAT|PVT|EQL|FIP|ROCK|IMB|MULT|FLUX|OPER)NUM)$/;

/** A short file can repeat a value for any number of cells, each of which takes at least this much while it is meshed. */
const BYTES_PER_CELL = 400;

const BINARY_ADVICE = "binary grid files are not read. Export the grid as GRDECL text.";
const RADIAL_ADVICE = "radial grids are not read. Export the grid with Cartesian corner points.";
const EDIT_ADVICE = "this way to edit arrays is not read. Export the arrays with their final values.";
const REFUSED = new Map(
  Object.entries({
    GDFILE: BINARY_ADVICE,
    IMPORT: BINARY_ADVICE,
    RADIAL: RADIAL_ADVICE,
    SPIDER: RADIAL_ADVICE,
    OPERATE: EDIT_ADVICE,
    OPERATER: EDIT_ADVICE,
    COPYBOX: EDIT_ADVICE,
    ADDZCORN: EDIT_ADVICE,
    EQLZCORN: EDIT_ADVICE,
  }),
);

export interface FaultPatch {
  readonly name: string;
  readonly box: IndexBox;
  /** 0 to 5 for I−, I+, J−, J+, K− and K+. */
  readonly side: number;
}

export class GridKeywords {
  /** Undefined until DIMENS or SPECGRID. */
  arrays?: GridArrays;
  /** COORD, ZCORN, DXV, DYV, DZV and DEPTHZ. */
  readonly geometry = new Map<string, Float64Array>();
  readonly faults: FaultPatch[] = [];
  /** A point on the y axis, the origin, and a point on the x axis. */
  mapAxes?: number[];
  units: UnitSystem = UNIT_SYSTEMS.get("METRIC")!;
  /** Metres in the units of GRIDUNIT and of MAPUNITS. */
  readonly metres: { grid?: number; map: number } = { map: 1 };
  /** Whether GRIDUNIT says that coordinates are those of the map already. */
  isMapped = false;

  constructor(private readonly deck: Deck) {}

  /** What reads the data of this keyword, if it is one of the grid's. */
  readerOf(keyword: string): (() => void) | undefined {
    const { deck, metres } = this;
    if (REFUSED.has(keyword)) return () => this.refuse(keyword);
    if (SECTIONS.includes(keyword)) return () => this.arrays?.endBox();
    if (UNIT_SYSTEMS.has(keyword)) return () => (this.units = UNIT_SYSTEMS.get(keyword)!);
    if (keyword === "DIMENS" || keyword === "SPECGRID") return () => this.readDimensions(deck.record());
    if (keyword === "MAPUNITS") return () => (metres.map = lengthUnit(deck.record()));
    if (keyword === "GRIDUNIT") return () => this.readGridUnit(deck.record());
    if (keyword === "MAPAXES") return () => this.readMapAxes(deck.record());
    if (keyword === "FAULTS") return () => [...deck.records()].forEach((record) => this.readFault(record));
    if (/^(COORD|ZCORN|D[XYZ]V|DEPTHZ)$/.test(keyword)) return () => this.readGeometry(keyword);
    if (CELL_ARRAYS.test(keyword)) return () => this.sized().readArray(keyword);
    return GridArrays.edits(keyword) ? () => this.sized().readEdit(keyword) : undefined;
  }

  private refuse(keyword: string): never {
    throw this.deck.error(REFUSED.get(keyword)!);
  }

  sized(): GridArrays {
    if (this.arrays) return this.arrays;
    throw this.deck.error(
      "the grid has no size yet. Put SPECGRID or DIMENS first, or open the file that includes this one.",
    );
  }

  private readDimensions(record: DeckRecord): void {
    const along = (axis: number): number => record.integer(axis, 1, Number.MAX_SAFE_INTEGER);
    const dimensions: Dimensions = [along(0), along(1), along(2)];
    const cells = dimensions[0] * dimensions[1] * dimensions[2];
    if (cells * BYTES_PER_CELL > LIMITS.bytes) checkLimit("bytes", cells * BYTES_PER_CELL, this.deck.place());
    if (record.number(3, 1) !== 1)
      throw record.error("a grid of several reservoirs is not read. Export each alone.");
    if (record.word(4, "F").startsWith("T")) throw record.error(RADIAL_ADVICE);
    this.arrays ??= new GridArrays(this.deck, dimensions);
    const [now, before] = [dimensions, this.arrays.dimensions].map((counts) => counts.join(" × "));
    if (now !== before) throw record.error(`the grid has ${now} cells here, but ${before} above.`);
  }

  private readGridUnit(record: DeckRecord): void {
    this.metres.grid = lengthUnit(record);
    this.isMapped = record.word(1, "") === "MAP";
  }

  private readMapAxes(record: DeckRecord): void {
    const axes = Array.from({ length: 6 }, (_, index) => record.number(index));
    const [x1, y1, x0, y0, x2, y2] = axes;
    // Some programs write six zeros where there is no map.
    if (axes.every((value) => value === 0)) return;
    if ((x2 - x0) * (y1 - y0) === (y2 - y0) * (x1 - x0))
      throw record.error("its three points lie on one line.");
    this.mapAxes = axes;
  }

  private readFault(record: DeckRecord): void {
    const box = readBox(record, 1, this.sized().dimensions);
    const [, letter, sign] = /^([XIYJZK])([+-]?)$/.exec(record.word(7)) ?? [];
    if (!letter)
      throw record.error(`the face must be X, Y, Z, X-, Y- or Z-, but is ${quote(record.text(7))}.`);
    const axis = "XIYJZK".indexOf(letter) >> 1;
    this.faults.push({ name: record.text(0), box, side: 2 * axis + (sign === "-" ? 0 : 1) });
  }

  private readGeometry(keyword: string): void {
    const [nx, ny, nz] = this.sized().dimensions;
    const pillars = (nx + 1) * (ny + 1);
    const lengths: Record<string, number> = {
      COORD: 6 * pillars,
      ZCORN: 8 * nx * ny * nz,
      DXV: nx,
      DYV: ny,
      DZV: nz,
      DEPTHZ: pillars,
    };
    const values = this.deck.numbers(lengths[keyword]);
    const missing = values.findIndex(Number.isNaN);
    if (missing >= 0) throw this.deck.error(`value ${missing + 1} is left to a default, but has none.`);
    this.geometry.set(keyword, values);
  }
}

function lengthUnit(record: DeckRecord): number {
  const metres = NAMED_LENGTHS.get(record.word(0, "METRES"));
  if (metres !== undefined) return metres;
  throw record.error(`unknown unit ${quote(record.text(0))}. Choose from: METRES, FEET, CM.`);
}
