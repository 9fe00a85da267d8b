/** Mixed virtual elements (Beirão da Veiga, Brezzi, Marini and Russo 2016), condensed to their traces. */
import type { SparseMatrix } from "../../linalg/matrix.js";
import type { Arena, F64, I32 } from "../../runtime/arena.js";
import type { Moment } from "../assembly.js";
import { numbersFrom } from "../cells/complex.js";
import { type CellFlow, emptyFlow } from "../cells/flow-fields.js";
import { type Medium, MEDIUM_KEYS } from "../cells/medium.js";
import { pointCounter, POINTS_PER_BATCH, PointSet, runsOf } from "../cells/points.js";
import { CellPolynomials, powerTable } from "../cells/polynomials.js";
import type { Traces } from "./traces.js";

export const FAMILIES = ["rt", "bdm"] as const;
export const MIXED_STABILIZATIONS = ["faces", "moments"] as const;
export const HIGHEST_MIXED_ORDER = 5;

export interface MixedOptions {
  /** In the mesh's own cells. Those on its faces are always `rt`, whose pressure is a trace of the same order. */
  readonly family: (typeof FAMILIES)[number];
  readonly stabilization: (typeof MIXED_STABILIZATIONS)[number];
}

/** What the cells conduct at one moment. */
export interface Conduction {
  readonly media: readonly Medium[];
  /** For each slot: the pressure lost for a unit of outflow through a unit of its face. */
  readonly resistances?: F64;
  /** A further factor on the permeability, as `PointSet.evaluate` would give it. */
  scaling?(points: PointSet): I32;
}

export interface MixedFlow extends CellFlow {
  readonly divergence: CellPolynomials;
  /** For each unknown, what all cells send into it: the system's residual, but for the inflows. */
  readonly arriving: F64;
  /** The same from each cell, in the order of `Traces.cellUnknowns`. */
  readonly sent: F64;
}

const ELEMENT_HEADER_WORDS = 40;
/** The entries of cell matrices that cost as much room as a quadrature point. */
const ENTRIES_PER_POINT = 16;
/** What a rule gains where a coefficient varies within cells. */
const EXTRA_DEGREE = 2;

interface MixedBatch {
  readonly arena: Arena;
  readonly cells: Int32Array;
  readonly grain: number;
  /** What kernels take: `MixedBatch` of assembly/spaces/mixed/element.ts. */
  readonly handle: I32;
}

export class MixedElements {
  constructor(
    readonly traces: Traces,
    private readonly options: MixedOptions,
  ) {}

  /** Adds to the right side, and to the matrix if there is one. With neither, only evaluates the coefficients. */
  assemble(conduction: Conduction, moment: Moment, rightSide?: F64, matrix?: SparseMatrix): Promise<void> {
    return this.overBatches(conduction, moment, ({ arena, cells, grain, handle }) => {
      if (!rightSide) return;
      const start = new Int32Array(cells.length + 1);
      const unknownStart = this.traces.cellStart.view;
      cells.forEach((cell, index) => {
        const size = unknownStart[cell + 1] - unknownStart[cell];
        start[index + 1] = start[index] + size * (size + 1);
      });
      const rows = arena.f64(start[cells.length]);
      arena.runtime.parallel("condenseMixed", cells.length, grain, handle, arena.i32(start), rows);
      arena.runtime.kernels.scatterMixed(handle, cells.length, rows, matrix?.handle ?? 0, rightSide);
    });
  }

  /** The fields in every cell, from traces that are the sum of a solution and a far smaller correction. */
  async recover(
    arena: Arena,
    conduction: Conduction,
    [solution, correction]: [F64, F64],
    moment: Moment,
  ): Promise<MixedFlow> {
    const { complex, order } = this.traces;
    const flow = emptyFlow(arena, complex, { pressure: order, reconstruction: order + 1, velocity: order });
    const divergence = new CellPolynomials(arena, complex, order);
    const sent = arena.f64(this.traces.cellUnknowns.length);
    const fields = arena.struct(
      complex.mesh.spaceDim,
      ...[flow.pressure, flow.reconstruction, flow.velocity, divergence].map(
        ({ coefficients }) => coefficients,
      ),
      flow.meanPressure,
      flow.meanVelocity,
      flow.supply,
      flow.outflow,
      sent,
    );
    await this.overBatches(conduction, moment, ({ cells, grain, handle }) =>
      arena.runtime.parallel("recoverMixed", cells.length, grain, handle, solution, correction, fields),
    );
    const arriving = arena.f64(this.traces.count);
    const [sums, parts, unknowns] = [arriving.view, sent.view, this.traces.cellUnknowns.view];
    for (let i = 0; i < parts.length; i++) sums[unknowns[i]] += parts[i];
    return { ...flow, divergence, arriving, sent };
  }

  private async overBatches(
    conduction: Conduction,
    moment: Moment,
    visit: (batch: MixedBatch) => void,
  ): Promise<void> {
    const { complex, order } = this.traces;
    const unknownStart = this.traces.cellStart.toArray();
    for (const medium of conduction.media) {
      const varies = MEDIUM_KEYS.some((key) => medium[key]?.variesWithinCells);
      const degree = 2 * order + 1 + (varies ? EXTRA_DEGREE : 0);
      const pointsIn = pointCounter(complex, "cells", medium.dim, degree);
      const cost = (cell: number): number => {
        const size = unknownStart[cell + 1] - unknownStart[cell];
        return pointsIn(cell) + 2 * size + (size * size) / ENTRIES_PER_POINT;
      };
      for (const [, cells] of runsOf(medium.cells, cost, 4 * POINTS_PER_BATCH)) {
        await complex.arena.scopeAsync(async (scratch) => {
          const inCells = new PointSet(scratch, complex, "cells", cells, degree);
          visit(await this.batchOf(inCells, medium, conduction, moment.time));
        });
        await moment.monitor.report({ fraction: (cells[cells.length - 1] + 1) / complex.cellCount });
      }
    }
  }

  private async batchOf(
    inCells: PointSet,
    medium: Medium,
    { resistances, scaling }: Conduction,
    time: number,
  ): Promise<MixedBatch> {
    const { complex, order, cellTerms, cellStart, cellUnknowns } = this.traces;
    const { arena, items: cells, dim, grain } = inCells;
    const { slotStart } = complex;
    const slots = numbersFrom(slotStart[cells[0]], slotStart[cells[cells.length - 1] + 1]);
    const onSlots = new PointSet(arena, complex, "slots", slots, 2 * order + 1);
    const fields = [
      complex.handle,
      dim,
      order,
      this.options.family === "bdm" && dim === complex.mesh.dim ? order - 1 : order,
      Number(this.options.stabilization === "moments"),
      inCells.handle,
      onSlots.handle,
      arena.i32(powerTable(dim, order + 1)),
      arena.i32(powerTable(dim - 1, order)),
      ...MEDIUM_KEYS.map((key) => inCells.evaluate(medium[key], time)),
      scaling?.(inCells) ?? inCells.evaluate(undefined, time),
      cellTerms,
      resistances ?? 0,
      cellStart,
      cellUnknowns,
    ];
    await inCells.settle();
    const mostSlots = cells.reduce((most, cell) => Math.max(most, slotStart[cell + 1] - slotStart[cell]), 0);
    const [bare, header] = [arena.struct(...fields, 0), arena.i32(ELEMENT_HEADER_WORDS)];
    const bytes = arena.runtime.kernels.mixedScratchBytes(
      bare,
      mostSlots,
      inCells.most,
      onSlots.most,
      header,
    );
    return { arena, cells, grain, handle: arena.struct(...fields, arena.perThread(bytes)) };
  }
}
