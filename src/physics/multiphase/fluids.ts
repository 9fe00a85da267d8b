/** The phases of a model, and how each shrinks, flows and takes up gas under pressure. */
import type { Arena, F64, I32 } from "../../runtime/arena.js";
import { listNames } from "../../runtime/wording.js";
import { notNegative, positive } from "../checks.js";
import { type FluidsEntry, type Phase, type PhaseEntry, PHASES } from "./keys.js";
import { type Reader, type Rows, type Scalar, writeTable } from "./tables.js";

/** Phase k has a cell's equation k. The pressure that is solved for is that of the first. */
export interface Phases {
  readonly names: readonly Phase[];
  /** The places of those two, or 0 for one that is not there beside the first. */
  readonly water: number;
  readonly gas: number;
  /** Whether the oil dissolves gas. */
  readonly isLive: boolean;
}

export function phasesOf(fluids: FluidsEntry | FluidsEntry[]): Phases {
  const [first] = [fluids].flat();
  const order: readonly Phase[] = first.oil ? PHASES : ["gas", "water"];
  const names = order.filter((name) => first[name]);
  const placeOf = (name: Phase): number => Math.max(0, names.indexOf(name));
  return { names, water: placeOf("water"), gas: placeOf("gas"), isLive: first.oil?.live !== undefined };
}

interface PhaseLaw {
  readonly density: number;
  /** `PhaseLaw` of assembly/physics/multiphase/fluids.ts. */
  readonly handle: I32;
  /** The highest pressure of its tables, if it has any. */
  readonly range?: number;
  readonly isCompressible: boolean;
}

const CONSTANT_KEYS = [
  "viscosity",
  "volumeFactor",
  "compressibility",
  "viscosibility",
  "referencePressure",
] as const;

/** Rows of pressure, 1/B and 1/(B·viscosity), which are what is interpolated. */
function pressureTable(given: Scalar[][], reader: Reader): Rows {
  const rows = reader.rows(given, ["Pa", "1", "Pa s"], [undefined, positive, positive]);
  reader.requireOrder(rows, 0, "the pressure", "rise");
  reader.requireOrder(rows, 1, "the volume factor", "not rise");
  return rows.map(([pressure, factor, viscosity]) => [pressure, 1 / factor, 1 / (factor * viscosity)]);
}

/** The tables of live oil. A branch with only its bubble point changes by the same ratios as the next richer one. */
function liveTables(arena: Arena, live: NonNullable<PhaseEntry["live"]>, reader: Reader): [I32[], number] {
  const tables = live.map(({ table }, i) => pressureTable(table, reader.at(i, "table")));
  const points = live.map(({ dissolvedGas }, i) => [
    reader.at(i, "dissolvedGas").number(dissolvedGas, "1", notNegative),
    tables[i][0][0],
  ]);
  reader.requireOrder(points, 0, "dissolvedGas", "rise");
  reader.requireOrder(points, 1, "the bubble point", "rise");
  if (tables.at(-1)!.length < 2)
    throw reader
      .at(live.length - 1, "table")
      .error("needs a row above the bubble point, as the last of the tables.");

  const branches = tables.map(([own], i) => {
    const model = tables.find((rows, j) => j >= i && rows.length > 1)!;
    const [base] = model;
    const rows = model.map((row) => [
      row[0] - base[0],
      (own[1] * row[1]) / base[1],
      (own[2] * row[2]) / base[2],
    ]);
    return writeTable(arena, rows);
  });
  const solubility = points.map(([gas, pressure]) => [pressure, gas]);
  const parts = [writeTable(arena, points), writeTable(arena, solubility), arena.struct(...branches)];
  return [parts, tables.at(-1)!.at(-1)![0]];
}

function lawOf(arena: Arena, entry: PhaseEntry, reader: Reader): PhaseLaw {
  const density = reader.at("density").number(entry.density, "kg/m^3", notNegative);
  const form = (["live", "table"] as const).find((key) => entry[key]);
  const clash =
    form && [...CONSTANT_KEYS, "table" as const].find((key) => key !== form && entry[key] !== undefined);
  if (clash) throw reader.at(clash).error(`does not go with ${form}, which gives it. Leave it out.`);
  if (entry.live) {
    const [tables, range] = liveTables(arena, entry.live, reader.at("live"));
    return { density, range, isCompressible: true, handle: arena.struct(arena.f64([density]), 0, ...tables) };
  }
  if (entry.table) {
    const rows = pressureTable(entry.table, reader.at("table"));
    const handle = arena.struct(arena.f64([density]), writeTable(arena, rows), 0, 0, 0);
    return { density, handle, range: rows.at(-1)![0], isCompressible: rows.at(-1)![1] > rows[0][1] };
  }

  if (entry.viscosity === undefined) throw reader.error("needs a viscosity or a table.");
  const viscosity = reader.at("viscosity").number(entry.viscosity, "Pa s", positive);
  const factor = reader.at("volumeFactor").number(entry.volumeFactor ?? 1, "1", positive);
  const reference = reader.at("referencePressure").number(entry.referencePressure ?? 0, "Pa");
  const compressibility = reader
    .at("compressibility")
    .number(entry.compressibility ?? 0, "1/Pa", notNegative);
  const viscosibility = reader.at("viscosibility").number(entry.viscosibility ?? 0, "1/Pa");
  const atReference = [1 / factor, 1 / (factor * viscosity)];
  const numbers = arena.f64([
    density,
    reference,
    ...atReference,
    compressibility,
    compressibility - viscosibility,
  ]);
  return { density, handle: arena.struct(numbers, 0, 0, 0, 0), isCompressible: compressibility > 0 };
}

/** The phases of one region, in their places. */
export class FluidSet {
  readonly laws: readonly PhaseLaw[];
  private readonly scratch: F64;

  constructor(
    private readonly arena: Arena,
    readonly phases: Phases,
    entry: FluidsEntry,
    reader: Reader,
  ) {
    const own = phasesOf(entry);
    if (own.names.length < 2)
      throw reader.error(
        "needs two or three of water, oil and gas. For one fluid, use darcy or poroelasticity.",
      );
    if (own.names.join() !== phases.names.join() || own.isLive !== phases.isLive)
      throw reader.error(
        `must have the phases of the first set: ${listNames(phases.names)}, with oil of its kind.`,
      );
    if (own.isLive && !own.gas) throw reader.at("oil", "live").error("needs gas among the fluids.");
    this.laws = phases.names.map((name) => lawOf(arena, entry[name]!, reader.at(name)));
    this.scratch = arena.f64(arena.runtime.kernels.lawScratchBytes() / 8);
  }

  /** Surface volume over volume at a pressure. */
  shrinkage(phase: number, pressure: number, dissolved = 0): number {
    return this.arena.runtime.kernels.shrinkageAt(this.laws[phase].handle, pressure, dissolved, this.scratch);
  }

  /** The most gas that the oil holds. */
  solubility(pressure: number): number {
    if (!this.phases.isLive) return 0;
    return this.arena.runtime.kernels.solubilityAt(this.laws[0].handle, pressure, this.scratch);
  }

  density(phase: number, pressure: number, dissolved = 0): number {
    const gas = phase === 0 ? dissolved * this.laws[this.phases.gas].density : 0;
    return (this.laws[phase].density + gas) * this.shrinkage(phase, pressure, dissolved);
  }

  /** Of some surface volumes of the components together, with as much of the gas dissolved as can be. */
  mixtureDensity(amounts: readonly number[], pressure: number): number {
    const dissolved =
      amounts[0] > 0 ? Math.min(this.solubility(pressure), amounts[this.phases.gas] / amounts[0]) : 0;
    let [mass, volume] = [0, 0];
    amounts.forEach((amount, phase) => {
      const free = phase > 0 && phase === this.phases.gas ? amount - dissolved * amounts[0] : amount;
      mass += amount * this.laws[phase].density;
      if (free > 0) volume += free / this.shrinkage(phase, pressure, dissolved);
    });
    return volume > 0 ? mass / volume : 0;
  }
}
