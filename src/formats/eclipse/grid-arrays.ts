/** A deck's arrays with a value for each cell, and the keywords that edit them. */
import type { Dimensions } from "../../mesh/corner-point/grid.js";
import { checkLimit, LIMITS } from "../limits.js";
import type { Deck, DeckRecord, Origin } from "./deck.js";

/** First and last index along I, then J, then K, counted from 1. */
export type IndexBox = readonly number[];

/** What a cell has until the deck says otherwise. Other arrays begin undefined, as NaN. */
function defaultOf(name: string): number {
  return /^(NTG|MULT([XYZ]-?|PV)|\w+NUM)$/.test(name) ? 1 : NaN;
}

/** These may be given for the top layer alone. */
const FROM_TOP_LAYER = /^(D[XYZ]|TOPS|PORO|PERM[XYZ])$/;

const OPERATIONS: ReadonlyMap<string, (old: number, value: number) => number> = new Map([
  ["EQUALS", (_old: number, value: number) => value],
  ["ADD", (old: number, value: number) => old + value],
  ["MULTIPLY", (old: number, value: number) => old * value],
  ["MINVALUE", Math.max],
  ["MAXVALUE", Math.min],
]);

/** The operations that act on a region rather than a box. */
const REGION_OPERATIONS = new Map(
  Object.entries({ EQUALREG: "EQUALS", ADDREG: "ADD", MULTIREG: "MULTIPLY", COPYREG: "COPY" }),
);
const REGION_ARRAYS = new Map(Object.entries({ M: "MULTNUM", F: "FLUXNUM", O: "OPERNUM" }));

/** Six items from `first` on. Those left out come from `fallback`, if there is one. */
export function readBox(
  record: DeckRecord,
  first: number,
  dimensions: Dimensions,
  fallback?: IndexBox,
): IndexBox {
  return dimensions.flatMap((count, axis) => {
    const low = record.integer(first + 2 * axis, 1, count, fallback?.[2 * axis]);
    return [low, record.integer(first + 2 * axis + 1, low, count, fallback?.[2 * axis + 1])];
  });
}

export function forEachInBox([nx, ny]: Dimensions, box: IndexBox, visit: (cell: number) => void): void {
  const [i1, i2, j1, j2, k1, k2] = box;
  for (let k = k1 - 1; k < k2; k++) {
    for (let j = j1 - 1; j < j2; j++) for (let i = i1 - 1; i < i2; i++) visit(i + nx * (j + ny * k));
  }
}

export class GridArrays {
  /** In the deck's units, with NaN where it gives no value. */
  readonly values = new Map<string, Float64Array>();
  /** The keyword that last changed each array. */
  readonly origins = new Map<string, Origin>();
  /** Called before an array is changed, which it may refuse. */
  admit?: (name: string, origin: Origin) => void;
  /** The first values of an array that follows from others. */
  derive?: (name: string) => Float64Array | undefined;
  private readonly whole: IndexBox;
  private box: IndexBox;

  constructor(
    private readonly deck: Deck,
    readonly dimensions: Dimensions,
  ) {
    this.box = this.whole = dimensions.flatMap((count) => [1, count]);
  }

  /** The number of cells in the current box. */
  get boxSize(): number {
    const [i1, i2, j1, j2, k1, k2] = this.box;
    return (i2 - i1 + 1) * (j2 - j1 + 1) * (k2 - k1 + 1);
  }

  endBox(): void {
    this.box = this.whole;
  }

  /** Reads the values of the current box. */
  readArray(name: string): void {
    const [nx, ny] = this.dimensions;
    const mayBeLayer = FROM_TOP_LAYER.test(name) && this.box === this.whole;
    const given = this.deck.numbers(this.boxSize, ...(mayBeLayer ? [nx * ny] : []));
    const values = this.changed(name, this.deck.origin());
    let next = 0;
    forEachInBox(this.dimensions, this.box, (cell) => {
      if (next < given.length && !Number.isNaN(given[next])) values[cell] = given[next];
      next++;
    });
  }

  /** Whether the keyword is BOX, EQUALS, COPY or one of their like. */
  static edits(keyword: string): boolean {
    return /^(BOX|ENDBOX|COPY)$/.test(keyword) || OPERATIONS.has(keyword) || REGION_OPERATIONS.has(keyword);
  }

  readEdit(keyword: string): void {
    const { deck, dimensions } = this;
    if (keyword === "BOX") this.box = readBox(deck.record(), 0, dimensions, this.whole);
    else if (keyword === "ENDBOX") this.endBox();
    else if (keyword === "COPY" || OPERATIONS.has(keyword)) {
      // A record without a box keeps that of the record before it. A part of one is completed from the whole grid.
      let { box } = this;
      for (const record of deck.records()) {
        const hasBox = [2, 3, 4, 5, 6, 7].some((item) => record.has(item));
        box = readBox(record.endsAfter(8), 2, dimensions, hasBox ? this.whole : box);
        forEachInBox(dimensions, box, this.editOf(keyword, record));
      }
    } else {
      for (const record of deck.records()) this.editRegion(REGION_OPERATIONS.get(keyword)!, record);
    }
  }

  /** Gives cells without a value that of the cell above, in the arrays where the format does so. */
  fillDownwards(name: string): void {
    const values = this.values.get(name);
    if (!values || !FROM_TOP_LAYER.test(name) || name === "TOPS") return;
    const layer = this.dimensions[0] * this.dimensions[1];
    for (let cell = layer; cell < values.length; cell++)
      if (Number.isNaN(values[cell])) values[cell] = values[cell - layer];
  }

  private changed(name: string, origin: Origin): Float64Array {
    this.admit?.(name, origin);
    this.origins.set(name, origin);
    return this.array(name);
  }

  private array(name: string): Float64Array {
    if (!this.values.has(name)) {
      const cells = this.dimensions[0] * this.dimensions[1] * this.dimensions[2];
      const bytes = (this.values.size + 1) * cells * Float64Array.BYTES_PER_ELEMENT;
      if (bytes > LIMITS.bytes) checkLimit("bytes", bytes, this.deck.place());
      this.values.set(name, this.derive?.(name) ?? new Float64Array(cells).fill(defaultOf(name)));
    }
    return this.values.get(name)!;
  }

  private existing(record: DeckRecord, name: string): Float64Array {
    const isNew = !this.values.has(name);
    const values = this.array(name);
    if (!isNew || !values.every(Number.isNaN)) return values;
    throw record.error(`${name} has no values yet. Give it before this keyword.`);
  }

  private editOf(operation: string, record: DeckRecord): (cell: number) => void {
    const name = record.word(0);
    if (operation === "COPY") {
      const [source, target] = [this.existing(record, name), this.changed(record.word(1), record.origin)];
      return (cell) => (target[cell] = source[cell]);
    }
    this.admit?.(name, record.origin);
    if (operation !== "EQUALS") this.existing(record, name);
    const values = this.changed(name, record.origin);
    const [apply, value] = [OPERATIONS.get(operation)!, record.number(1)];
    return (cell) => (values[cell] = apply(values[cell], value));
  }

  private editRegion(operation: string, record: DeckRecord): void {
    const regions = this.values.get(REGION_ARRAYS.get(record.word(3, "M")[0]) ?? "");
    if (!regions)
      throw record.error("its regions are not given. Give MULTNUM (M), FLUXNUM (F) or OPERNUM (O) first.");
    const [edit, wanted] = [this.editOf(operation, record), record.number(2)];
    regions.forEach((region, cell) => region === wanted && edit(cell));
  }
}
