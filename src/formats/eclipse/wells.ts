/** A deck's wells as its schedule changes them, and their connections by Peaceman's (1983) formula. */
import { cellSpans } from "../../mesh/corner-point/contacts.js";
import { formatCell } from "../../mesh/corner-point/grid.js";
import { exp, log } from "../../runtime/math.js";
import type { DeckRecord, Origin } from "./deck.js";
import type { FlowGrid } from "./flow-grid.js";
import { FOOT, MILLIDARCY, transmissibilityUnit, type UnitSystem } from "./units.js";

export type Phase = "oil" | "water" | "gas";

/** Sizes in SI, whichever way the well flows. An injector's `surface` is the rate of its phase. */
export type Limits = Partial<Record<Phase | "liquid" | "surface" | "reservoir" | "pressure", number>>;

/** A well from some time on. */
export interface WellPeriod {
  readonly from: number;
  /** A stopped well is closed at the surface, and its connections may still exchange fluid. */
  readonly status: "OPEN" | "SHUT" | "STOP";
  readonly injects?: Phase;
  readonly limits: Limits;
  /** The surface rates of WCONHIST or WCONINJH. */
  readonly observed?: Limits;
  readonly crossFlow: boolean;
  readonly efficiency: number;
  /** In m³ by the mesh's cell, for the connections that are open. */
  readonly indices: ReadonlyMap<number, number>;
  readonly origin: Origin;
}

export interface DeckWell {
  readonly name: string;
  group: string;
  /** The depth at which its pressure is taken. */
  depth?: number;
  /** Without a depth, the pressure is taken at the middle of this cell of the mesh. */
  firstCell?: number;
  readonly periods: WellPeriod[];
  readonly origin: Origin;
}

/** The names that a pattern stands for, in which `*` is any text and `?` any character. */
export function matchingNames(pattern: string, names: Iterable<string>): string[] {
  const pieces = pattern.replace(/^\\/, "").split("*");
  const fitsAt = (name: string, piece: string, at: number): boolean =>
    at + piece.length <= name.length &&
    piece.split("").every((letter, i) => letter === "?" || letter === name[at + i]);
  return [...names].filter((name) => {
    let at = 0;
    for (const [index, piece] of pieces.entries()) {
      if (index > 0 && index === pieces.length - 1) at = Math.max(at, name.length - piece.length);
      else if (index > 0) while (at < name.length && !fitsAt(name, piece, at)) at++;
      if (!fitsAt(name, piece, at)) return false;
      at += piece.length;
    }
    return at === name.length;
  });
}

/** Items of COMPDAT. */
const [FACTOR, DIAMETER, KH, SKIN, DIRECTION, EQUIVALENT_RADIUS] = [7, 8, 9, 10, 12, 13];

export class WellIndices {
  private spans?: Float64Array;

  constructor(
    private readonly grid: FlowGrid,
    private readonly units: UnitSystem,
  ) {}

  /** In m³, for a record of COMPDAT and a cell of the grid. */
  of(record: DeckRecord, cell: number): number {
    const { grid, units } = this;
    const given = record.notNegative(FACTOR, 0);
    if (given > 0) return given * transmissibilityUnit(units);

    const along = "XYZ".indexOf(record.choice(DIRECTION, ["X", "Y", "Z"], "Z"));
    const across = [(along + 1) % 3, (along + 2) % 3];
    const [k1, k2] = across.map((axis) => grid.permeability(cell, axis));
    const [d1, d2] = across.map((axis) => this.extent(cell, axis));
    const givenKh = record.number(KH, -1) * MILLIDARCY * units.length;
    const kh = givenKh > 0 ? givenKh : Math.sqrt(k1 * k2) * this.extent(cell, along);
    if (kh === 0) return 0;

    const ratio = Math.sqrt(k2 / k1);
    const peaceman =
      (0.28 * Math.sqrt(ratio * d1 * d1 + (d2 * d2) / ratio)) / (Math.sqrt(ratio) + 1 / Math.sqrt(ratio));
    const equivalent = record.has(EQUIVALENT_RADIUS)
      ? units.length * record.positive(EQUIVALENT_RADIUS)
      : peaceman;
    const radius = (units.length * record.positive(DIAMETER, FOOT / units.length)) / 2;
    const skin = record.number(SKIN, 0);
    if (equivalent > radius * exp(-skin)) return (2 * Math.PI * kh) / (log(equivalent / radius) + skin);
    throw record.error(
      `the well, with its skin, is too wide for ${formatCell(grid.dimensions, cell)}. Give the connection factor, item 8.`,
    );
  }

  /** Level along I and J; the net thickness along K. */
  private extent(cell: number, axis: number): number {
    this.spans ??= cellSpans(this.grid.built.columns);
    const [x, y, z] = this.spans.subarray(9 * cell + 3 * axis);
    return axis < 2 ? Math.sqrt(x * x + y * y) : Math.abs(z) * this.grid.netToGross(cell);
  }
}
