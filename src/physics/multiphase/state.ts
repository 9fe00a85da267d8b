/** The unknowns of the cells, and what the kernels find from them. */
import type { Arena, F64, I32, U8 } from "../../runtime/arena.js";
import type { CurveSet } from "./curves.js";
import type { FluidSet, Phases } from "./fluids.js";

export const CELLS_PER_CHUNK = 512;

/** As in assembly/physics/multiphase/cells.ts and dual.ts: the places of a phase's duals, and the doubles in one. */
export const Place = { pressure: 0, density: 1, shrinkage: 2, mobility: 3, perPhase: 4, size: 4 } as const;

/** What the fluids and the rock are like, and which of them each cell has. */
export interface Laws {
  readonly phases: Phases;
  readonly fluids: readonly FluidSet[];
  readonly curves: readonly CurveSet[];
  readonly fluidRegions: Int32Array;
  readonly curveRegions: Int32Array;
}

/** The fluid in one place. Saturations of phases that are not there are ignored. */
export interface Condition {
  pressure: number;
  water: number;
  gas: number;
  /** It counts only where there is no free gas, and only up to what the oil can hold. */
  dissolved: number;
}

/** The rows are the cells, the wells, and then the fluid outside each open face. */
export class State {
  /** For each row the pressure and the saturations after the first phase's; see `isUndersaturated`. */
  readonly unknowns: F64;
  /** Whether a row has no free gas, so that its last unknown is the gas dissolved. */
  readonly isUndersaturated: U8;
  /** The most gas that each row may dissolve, whatever its pressure. */
  readonly ceilings: F64;
  readonly depths: F64;
  readonly records: F64;
  /** For each row and component, a dual: the surface volume in a unit of pore volume. */
  readonly contents: F64;
  /** What kernels take: `Cells` of assembly/physics/multiphase/cells.ts. */
  readonly handle: I32;
  readonly cells: number;
  readonly size: number;
  private readonly fluidRegions: Int32Array;
  private readonly recordSize: number;

  /** `owners` has, for each row after the cells, the cell whose regions it shares. */
  constructor(
    private readonly arena: Arena,
    readonly laws: Laws,
    depths: Float64Array,
    owners: readonly number[],
  ) {
    const { names, water, gas, isLive } = laws.phases;
    this.cells = laws.fluidRegions.length;
    this.size = names.length;
    const rows = this.cells + owners.length;
    const extended = (regions: Int32Array): Int32Array =>
      Int32Array.from(
        { length: rows },
        (_, row) => regions[row < this.cells ? row : owners[row - this.cells]],
      );
    this.fluidRegions = extended(laws.fluidRegions);
    this.recordSize = Place.size * (1 + Place.perPhase * this.size);
    this.unknowns = arena.f64(rows * this.size);
    this.isUndersaturated = arena.u8(rows);
    this.ceilings = arena.f64(rows);
    this.ceilings.view.fill(Infinity);
    this.depths = arena.f64(rows);
    this.depths.view.set(depths);
    this.records = arena.f64(rows * this.recordSize);
    this.contents = arena.f64(rows * this.size * Place.size);
    this.handle = arena.struct(
      this.size,
      water,
      gas,
      Number(isLive),
      arena.struct(...laws.fluids.flatMap((set) => set.laws.map(({ handle }) => handle))),
      arena.struct(...laws.curves.map(({ handle }) => handle)),
      arena.i32(this.fluidRegions),
      arena.i32(extended(laws.curveRegions)),
      this.unknowns,
      this.isUndersaturated,
      this.ceilings,
      this.depths,
      this.records,
      this.contents,
      arena.perThread(arena.runtime.kernels.fluidScratchBytes()),
    );
  }

  fluidsOf(row: number): FluidSet {
    return this.laws.fluids[this.fluidRegions[row]];
  }

  set(row: number, { pressure, water, gas, dissolved }: Condition): void {
    const { phases } = this.laws;
    const hasOil = (phases.water ? water : 0) < 1;
    const isUndersaturated =
      phases.isLive && gas === 0 && hasOil && dissolved < this.fluidsOf(row).solubility(pressure);
    const own = [pressure];
    if (phases.water) own.push(water);
    if (phases.gas) own.push(isUndersaturated ? dissolved : gas);
    this.unknowns.view.set(own, row * this.size);
    this.isUndersaturated.view[row] = Number(isUndersaturated);
  }

  /** Brings the records of some rows up to date with their unknowns. */
  describe(first = 0, count = this.cells): void {
    this.arena.runtime.parallel("describeCells", count, CELLS_PER_CHUNK, this.handle, first);
  }

  /** Where `records` has a row's dual of dissolved gas, and one of a phase. */
  dissolvedAt(row: number): number {
    return row * this.recordSize;
  }

  placeOf(row: number, phase: number, property: number): number {
    return row * this.recordSize + Place.size * (1 + Place.perPhase * phase + property);
  }

  /** For each cell, the value at one place of the first record. */
  column(place: number): Float64Array {
    const [values, records] = [new Float64Array(this.cells), this.records.view];
    for (let row = 0; row < values.length; row++) values[row] = records[row * this.recordSize + place];
    return values;
  }

  pressures(phase = 0): Float64Array {
    return this.column(this.placeOf(0, phase, Place.pressure));
  }

  /** For each cell, that of each phase. */
  saturations(): Float64Array {
    return this.arena.scope((scratch) => {
      const out = scratch.f64(this.cells * this.size);
      scratch.runtime.parallel("findCellSaturations", this.cells, CELLS_PER_CHUNK, this.handle, out);
      return out.toArray();
    });
  }
}
