/** What a deck says of the cells that hold fluid: which they are, their pore volumes and their connections. */
import { type CornerPointGrid, type Dimensions, formatCell } from "../../mesh/corner-point/grid.js";
import { type CornerPointMesh, cornerPointMesh } from "../../mesh/corner-point/mesh.js";
import { cellMeasures } from "../../mesh/geometry.js";
import type { Mesh } from "../../mesh/mesh.js";
import { badInput } from "../../runtime/errors.js";
import { formatNumber, nearest } from "../../runtime/wording.js";
import { quote } from "../scanner.js";
import { type Deck, type DeckRecord, errorAt, type Origin } from "./deck.js";
import { forEachInBox, type GridArrays } from "./grid-arrays.js";
import { CELL_ARRAYS, type GridKeywords } from "./grid-keywords.js";
import { cellData, cornerPoints, inFile, withNamedFaults } from "./read-grid.js";
import type { Readers, Runspec } from "./runspec.js";
import { STATE_ARRAYS } from "./solution.js";
import { type Pinch, type Rock, visitContacts } from "./transmissibilities.js";
import { MILLIDARCY, transmissibilityUnit } from "./units.js";
import { matchingNames } from "./wells.js";

const AXES = ["X", "Y", "Z"];
const TRANSMISSIBILITIES = AXES.map((axis) => `TRAN${axis}`);
const SIDE_MULTIPLIERS = AXES.flatMap((axis) => [`MULT${axis}-`, `MULT${axis}`]);

/** The sections in which each kind of array may change. */
function sectionsOf(name: string): string[] {
  if (name === "PORV" || TRANSMISSIBILITIES.includes(name)) return ["EDIT"];
  if (STATE_ARRAYS.includes(name)) return ["SOLUTION"];
  if (/^(SAT|PVT|EQL|ROCK|IMB|MULT|FLUX|OPER)NUM$|^FIP\w+$/.test(name))
    return ["GRID", "EDIT", "PROPS", "REGIONS", "SOLUTION"];
  if (name.startsWith("MULT")) return CELL_ARRAYS.test(name) ? ["GRID", "EDIT"] : [];
  return CELL_ARRAYS.test(name) ? ["GRID"] : [];
}

/** In the deck's unit: cells with less pore volume are left out. */
const LEAST_PORE_VOLUME = 1e-6;

export interface Connections {
  /** Pairs of the mesh's cells. */
  readonly cells: Int32Array;
  /** In m³. */
  readonly transmissibilities: Float64Array;
}

export class FlowGrid {
  readonly readers: Readers;
  private leastPoreVolume = LEAST_PORE_VOLUME;
  private pinch?: Pinch;
  private readonly faultMultipliers = new Map<string, number>();
  private readonly extraConnections: DeckRecord[] = [];
  /** The multipliers of the GRID section, once EDIT has begun. Those of EDIT act on top of them. */
  private sideFactors?: Float64Array;
  private volumeFactors?: Float64Array;
  /** The mesh of the cells that ACTNUM leaves, and then of those that have enough pore volume. */
  private current?: CornerPointMesh;
  private tooSmall?: Uint8Array;
  private numbers?: Int32Array;

  constructor(
    private readonly deck: Deck,
    private readonly keywords: GridKeywords,
    private readonly runspec: Runspec,
    private readonly fileName: string,
  ) {
    const { arrays } = this;
    arrays.admit = (name, origin) => this.admit(name, origin);
    arrays.derive = (name) => this.derive(name);
    const readLeast = (): number =>
      (this.leastPoreVolume = deck.record().endsAfter(1).notNegative(0, LEAST_PORE_VOLUME));
    this.readers = {
      MINPV: readLeast,
      MINPORV: readLeast,
      PINCH: () => this.readPinch(deck.record()),
      MULTFLT: () => [...deck.records()].forEach((record) => this.readFaultMultiplier(record)),
      NNC: () => this.extraConnections.push(...deck.records()),
    };
  }

  static isArray(keyword: string): boolean {
    return sectionsOf(keyword).length > 0 && keyword !== "FIPOWG" && keyword !== "FIPSEP";
  }

  get arrays(): GridArrays {
    return this.keywords.sized();
  }

  get dimensions(): Dimensions {
    return this.arrays.dimensions;
  }

  get built(): CornerPointMesh {
    return (this.current ??= inFile(this.fileName, () => cornerPointMesh(this.cornerPoints())));
  }

  has(name: string): boolean {
    return this.arrays.values.has(name);
  }

  originOf(name: string): Origin {
    return this.arrays.origins.get(name) ?? (() => this.fileName);
  }

  /** The mesh's cell at a cell of the grid, or −1. */
  meshCell(cell: number): number {
    if (!this.numbers) {
      const numbers = (this.numbers = new Int32Array(this.size).fill(-1));
      this.built.gridCells.forEach((gridCell, index) => (numbers[gridCell] = index));
    }
    return this.numbers[cell];
  }

  /** The grid's cell at the I, J and K that a record has from item `first` on. */
  cellIn(record: DeckRecord, first: number): number {
    const [i, j, k] = this.dimensions.map((count, axis) => record.integer(first + axis, 1, count) - 1);
    return i + this.dimensions[0] * (j + this.dimensions[1] * k);
  }

  /** An array over the mesh's cells, in the deck's units. One that the deck leaves out is all ones. */
  cellValues(name: string, least: number, most = Infinity): Float64Array {
    const values = this.arrays.values.get(name);
    return Float64Array.from(this.built.gridCells, (cell) => {
      const value = values?.[cell] ?? 1;
      if (value >= least && value <= most && (Number.isInteger(value) || !/NUM$/.test(name))) return value;
      const where = `${name} of ${formatCell(this.dimensions, cell)}`;
      const range = most === Infinity ? `at least ${least}` : `from ${least} to ${most}`;
      const fault = Number.isNaN(value) ? "is not given" : `must be ${range}, but is ${formatNumber(value)}`;
      throw errorAt(this.originOf(name), `${where} ${fault}.`);
    });
  }

  endGridSection(): void {
    const { values } = this.arrays;
    for (const name of values.keys()) this.arrays.fillDownwards(name);
    for (const name of ["PORO", "PERMX", "PERMY", "PERMZ"]) {
      if (!values.has(name)) throw badInput(`${this.fileName}: the GRID section needs ${name}.`);
    }
    if (this.has("ACTNUM"))
      values.set(
        "ACTNUM",
        values.get("ACTNUM")!.map((flag) => (flag === 0 ? 0 : 1)),
      );
    this.cellValues("PORO", 0, 1);
    for (const name of ["PERMX", "PERMY", "PERMZ", "NTG"]) this.cellValues(name, 0);
    this.takeMultipliers();
  }

  /** Leaves out the cells that have too little pore volume, and gives the pore volumes of the rest, in m³. */
  endEditSection(): { volumes: Float64Array; poreVolumes: Float64Array } {
    const { units } = this.keywords;
    const { gridCells, mesh } = this.built;
    const volumes = cellMeasures(mesh);
    const edited = this.has("PORV") ? this.cellValues("PORV", 0) : undefined;
    const factors = this.cellValues("MULTPV", 0);
    const poreVolumes = volumes.map(
      (volume, cell) =>
        factors[cell] *
        (edited ? edited[cell] * units.reservoir : volume * this.netPorosity(gridCells[cell])),
    );
    const isKept = (_: number, cell: number): boolean =>
      poreVolumes[cell] > 0 && poreVolumes[cell] >= this.leastPoreVolume * units.reservoir;
    if (gridCells.every(isKept)) return { volumes, poreVolumes };

    const active = new Uint8Array(this.size);
    const tooSmall = (this.tooSmall = new Uint8Array(this.size));
    gridCells.forEach((gridCell, cell) => ((isKept(gridCell, cell) ? active : tooSmall)[gridCell] = 1));
    this.current = inFile(this.fileName, () => cornerPointMesh({ ...this.cornerPoints(), active }));
    this.numbers = undefined;
    return { volumes: volumes.filter(isKept), poreVolumes: poreVolumes.filter(isKept) };
  }

  /** In m², along I, J or K. */
  permeability(cell: number, axis: number): number {
    return MILLIDARCY * this.arrays.values.get(`PERM${AXES[axis]}`)![cell];
  }

  netToGross(cell: number): number {
    return this.arrays.values.get("NTG")?.[cell] ?? 1;
  }

  connections(): Connections {
    const unit = transmissibilityUnit(this.keywords.units);
    const edited = TRANSMISSIBILITIES.map((name) => (this.has(name) ? this.cellValues(name, 0) : undefined));
    const later = this.multipliers();
    const cells: number[] = [];
    const transmissibilities: number[] = [];
    const connect = (first: number, second: number, transmissibility: number): void => {
      if (transmissibility === 0 || this.meshCell(first) < 0 || this.meshCell(second) < 0) return;
      cells.push(this.meshCell(first), this.meshCell(second));
      transmissibilities.push(transmissibility);
    };
    const takesOthers = !this.runspec.has("NONNC");
    visitContacts(this.built, this.rock(), ({ first, second, axis, areNeighbours, transmissibility }) => {
      if (!areNeighbours && !takesOthers) return;
      const own =
        areNeighbours && edited[axis] ? unit * edited[axis][this.meshCell(first)] : transmissibility;
      connect(first, second, own * later[6 * first + 2 * axis + 1] * later[6 * second + 2 * axis]);
    });
    for (const record of this.extraConnections) {
      if (!takesOthers) throw record.error("RUNSPEC has NONNC, which forbids this. Remove one of them.");
      for (let item = 7; item < record.length; item++)
        record.unsupported(item, "a property of the connection", 0);
      const [first, second] = [this.cellIn(record, 0), this.cellIn(record, 3)];
      if (first === second) throw record.error("it connects a cell to itself.");
      connect(first, second, unit * record.notNegative(6, 0));
    }
    return { cells: Int32Array.from(cells), transmissibilities: Float64Array.from(transmissibilities) };
  }

  /** With the rock's arrays and the regions as its data. */
  mesh(): Mesh {
    const { built, dimensions } = this;
    const isShown = (name: string): boolean => /^(PORO|NTG|PERM.|FIP\w+|\w+NUM)$/.test(name);
    const values = new Map([...this.arrays.values].filter(([name]) => isShown(name)));
    return {
      ...built.mesh,
      groups: withNamedFaults(built, this.keywords),
      cellData: cellData({ values, dimensions }, built.gridCells, []),
    };
  }

  private get size(): number {
    return this.dimensions[0] * this.dimensions[1] * this.dimensions[2];
  }

  private cornerPoints(): CornerPointGrid {
    return cornerPoints(this.keywords, this.arrays);
  }

  private netPorosity(cell: number): number {
    return this.arrays.values.get("PORO")![cell] * this.netToGross(cell) * this.volumeFactors![cell];
  }

  private rock(): Rock {
    const along = AXES.map((axis) => this.arrays.values.get(`PERM${axis}`)!);
    const net = this.arrays.values.get("NTG");
    return {
      dimensions: this.dimensions,
      permeability: (cell, axis) => MILLIDARCY * along[axis][cell] * (net && axis < 2 ? net[cell] : 1),
      multiplier: (side) => this.sideFactors![side],
      pinch: this.pinch,
      isTooSmall: (cell) =>
        this.tooSmall?.[cell] === 1 ||
        (this.meshCell(cell) < 0 && this.arrays.values.get("ACTNUM")?.[cell] !== 0),
    };
  }

  /** For each side of each cell of the grid, from the section that is being read. */
  private multipliers(): Float64Array {
    const factors = new Float64Array(6 * this.size).fill(1);
    SIDE_MULTIPLIERS.forEach((name, side) => {
      if (this.has(name)) this.cellValues(name, 0);
      this.arrays.values.get(name)?.forEach((factor, cell) => (factors[6 * cell + side] = factor));
    });
    for (const { name, box, side } of this.keywords.faults) {
      const factor = this.faultMultipliers.get(name) ?? 1;
      forEachInBox(this.dimensions, box, (cell) => (factors[6 * cell + side] *= factor));
    }
    return factors;
  }

  private takeMultipliers(): void {
    const { values } = this.arrays;
    this.cellValues("MULTPV", 0);
    this.sideFactors = this.multipliers();
    this.volumeFactors = values.get("MULTPV") ?? new Float64Array(this.size).fill(1);
    for (const name of [...SIDE_MULTIPLIERS, "MULTPV"]) values.delete(name);
    this.faultMultipliers.clear();
  }

  private admit(name: string, origin: Origin): void {
    const sections = sectionsOf(name);
    if (sections.length === 0) throw errorAt(origin, `the array ${quote(name)} is not supported.`);
    if (!sections.includes(this.deck.section))
      throw errorAt(origin, `${name} belongs in the ${sections.join(" or ")} section.`);
  }

  private derive(name: string): Float64Array | undefined {
    if (!/^(PORV|TRAN[XYZ])$/.test(name) || this.deck.section !== "EDIT") return undefined;
    const { units } = this.keywords;
    const { built } = this;
    const values = new Float64Array(this.size);
    if (name === "PORV") {
      const volumes = cellMeasures(built.mesh);
      built.gridCells.forEach(
        (cell, index) => (values[cell] = (volumes[index] * this.netPorosity(cell)) / units.reservoir),
      );
      return values;
    }
    visitContacts(built, this.rock(), ({ first, axis, areNeighbours, transmissibility }) => {
      if (areNeighbours && name === TRANSMISSIBILITIES[axis])
        values[first] = transmissibility / transmissibilityUnit(units);
    });
    return values;
  }

  private readPinch(record: DeckRecord): void {
    const { length } = this.keywords.units;
    record.endsAfter(5).unsupported(3, "a transmissibility through the left-out cells", "TOPBOT");
    this.pinch = {
      threshold: length * record.notNegative(0, 0.001),
      acrossSmallCells: record.choice(1, ["GAP", "NOGAP"], "GAP") === "GAP",
      widestGap: length * record.notNegative(2, Infinity),
      takesAllMultipliers: record.choice(4, ["TOP", "ALL"], "TOP") === "ALL",
    };
  }

  private readFaultMultiplier(record: DeckRecord): void {
    const names = new Set(this.keywords.faults.map(({ name }) => name));
    const matching = matchingNames(record.endsAfter(3).text(0), names);
    if (matching.length === 0) {
      const guess = nearest(record.text(0), names);
      throw record.error(
        `FAULTS has named no fault ${quote(record.text(0))} so far.${guess ? ` Did you mean "${guess}"?` : ""}`,
      );
    }
    for (const name of matching) this.faultMultipliers.set(name, record.notNegative(1, 1));
  }
}
