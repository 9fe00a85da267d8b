/** A solid as a pore pressure meets it, whatever flows in the pores and however the solid deforms. */
import { matrixProduct } from "../../linalg/blocks/pieces.js";
import { SparseMatrix } from "../../linalg/matrix.js";
import { cellCount } from "../../mesh/mesh.js";
import type { Arena, F64, I32 } from "../../runtime/arena.js";
import { integrate, type Moment, ruleDegree, type Term } from "../../spaces/assembly.js";
import type { Batch } from "../../spaces/batches.js";
import type { CellBases } from "../../spaces/cells/orthonormal.js";
import type { Coefficient } from "../../spaces/coefficient.js";
import { type Block, nodesPerCell, type Space } from "../../spaces/space.js";
import type { PoreRock } from "../coupling/sides.js";
import type { Moduli } from "../moduli.js";
import { givenStress, type PointValues } from "./given-stress.js";
import type { Recoverable } from "../../spaces/recovery.js";

/** The places in a cell's record, which begins with its centroid; as in assembly/physics/pores/divergence.ts. */
export const ROCK = { measure: 3, biot: 4, bulk: 5, confined: 6, size: 7 } as const;

/** A pressure that is a polynomial in the solid's cells. */
export interface PolynomialPressure {
  readonly bases: CellBases;
  /** For each cell of the mesh, the one of `bases` that it is, or −1 where the pressure is a constant. */
  readonly basisOfCell: Int32Array;
}

/** The pores of a flow among the solid's cells. */
export interface PoreLayout {
  /** From the pores' pressures to the terms of each cell of the mesh. Absent where those are the same. */
  readonly transfer?: SparseMatrix;
  /** For each pore, the cell of the mesh that it is in; for one that spans several, that with the most of it. */
  readonly cells: Int32Array;
  /** Of each pore's own cell, if that is not the mesh's. */
  readonly measures?: Float64Array;
  readonly polynomials?: PolynomialPressure;
}

/** The matrix with a 1 in each column, in the row that is listed for it. No row is listed twice. */
export function selection(arena: Arena, rows: number, rowOfColumn: Int32Array): SparseMatrix {
  const start = arena.i32(rows + 1);
  const counts = start.view;
  for (const row of rowOfColumn) counts[row + 1] = 1;
  const matrix = SparseMatrix.fromCounts(
    arena,
    { rows, columns: rowOfColumn.length, height: 1, width: 1 },
    start,
  );
  const [first, index] = [start.view, matrix.index.view];
  rowOfColumn.forEach((row, column) => (index[first[row]] = column));
  matrix.values.view.fill(1);
  return matrix;
}

/** One pore in each of some cells of the mesh. */
export function poresInCells(space: Space, cells: Int32Array): PoreLayout {
  const count = cellCount(space.input);
  const isWhole = cells.length === count && cells.every((cell, pore) => cell === pore);
  return isWhole ? { cells } : { cells, transfer: selection(space.arena, count, cells) };
}

export class Pores {
  /** Of the pressure in one cell of the mesh. */
  readonly terms: number;
  /** A `ROCK` for each cell of the mesh. */
  readonly records: F64;
  /** Nodes × pores: ∫ biot·q·div v. */
  coupling!: SparseMatrix;
  rock!: PoreRock;
  private readonly cellsOfBlocks: ReadonlyMap<Block, I32>;
  private readonly basisOfCell?: I32;

  private constructor(
    readonly space: Space,
    readonly biot: Coefficient,
    readonly layout: PoreLayout,
  ) {
    const { polynomials } = layout;
    const { arena, blocks, input } = space;
    this.terms = polynomials?.bases.terms ?? 1;
    this.records = arena.f64(ROCK.size * cellCount(input));
    this.cellsOfBlocks = new Map(blocks.map((block) => [block, arena.i32(block.cells)]));
    this.basisOfCell = polynomials && arena.i32(polynomials.basisOfCell);
  }

  static async of(
    space: Space,
    { moduli, biot }: { moduli: Moduli; biot: Coefficient },
    layout: PoreLayout,
    moment: Moment,
  ): Promise<Pores> {
    const pores = new Pores(space, biot, layout);
    const { arena } = space;
    await arena.scopeAsync(async (scratch) => {
      const byCell = await pores.integrate(scratch, moduli, moment);
      pores.coupling = layout.transfer
        ? matrixProduct(arena, byCell.transpose(scratch), layout.transfer)
        : byCell.transpose(arena);
    });
    pores.rock = pores.rockOfPores();
    return pores;
  }

  /** The coefficients of each cell's terms, from the pores' pressures. */
  inCells(arena: Arena, pressures: F64): F64 {
    const { transfer } = this.layout;
    if (!transfer) return pressures;
    const values = arena.f64(transfer.rows);
    transfer.apply(pressures, values);
    return values;
  }

  /** biot × the pressure that has these coefficients in the cells. */
  stressOf(inCells: F64): Recoverable {
    const pressure: PointValues = {
      evaluate: (batch) => {
        const { arena, count, grain, handle, rule } = batch;
        const values = arena.f64(count * rule.weights.length);
        arena.runtime.parallel(
          "pressureAtPoints",
          count,
          grain,
          handle,
          this.termsOver(batch),
          inCells,
          values,
        );
        return arena.struct(values, 1, rule.weights.length, 1);
      },
    };
    const recoverable = givenStress(pressure, 1, this.biot);
    const { poreScratch } = this.space.arena.runtime.kernels;
    return {
      ...recoverable,
      scratch: (nodes, points) => recoverable.scratch(nodes, points) + poreScratch(this.terms),
    };
  }

  /** `PressureTerms` of assembly/physics/pores/divergence.ts. */
  termsOver(batch: Batch): I32 {
    const cells = this.cellsOfBlocks.get(batch.block)!;
    const bases = this.layout.polynomials?.bases.handle ?? 0;
    return batch.arena.struct(this.terms, cells, batch.positions, bases, this.basisOfCell ?? 0);
  }

  /** Fills the records, and returns the transposed coupling over the terms of all cells. */
  private async integrate(arena: Arena, moduli: Moduli, moment: Moment): Promise<SparseMatrix> {
    const { space, terms, biot, records } = this;
    const rows = terms * cellCount(space.input);
    const start = arena.i32(rows + 1);
    const counts = start.view;
    for (const block of space.blocks) {
      const nodes = nodesPerCell(block);
      for (const cell of block.cells) counts.fill(nodes, 1 + cell * terms, 1 + (cell + 1) * terms);
    }
    const shape = { rows, columns: space.nodeCount, height: 1, width: space.mesh.dim };
    const matrix = SparseMatrix.fromCounts(arena, shape, start);
    const term: Term<I32> = {
      blocks: space.blocks,
      coefficients: [biot, ...moduli.coefficients],
      degree: (block) =>
        ruleDegree(block, "advection", [biot]) + (this.layout.polynomials?.bases.degree ?? 0),
      scratch: () => arena.runtime.kernels.poreScratch(terms),
      prepare: (batch, time) => {
        const given = [
          this.termsOver(batch),
          moduli.evaluate(batch, time),
          biot.evaluate(batch, time),
        ] as const;
        return (target) =>
          arena.runtime.parallel(
            "integratePores",
            batch.count,
            batch.grain,
            batch.handle,
            ...given,
            target,
            records,
          );
      },
    };
    await integrate(space, [term], matrix.handle, moment);
    return matrix;
  }

  private rockOfPores(): PoreRock {
    const { dim } = this.space.mesh;
    const { cells, measures } = this.layout;
    const records = this.records.view;
    const column = (place: number): Float64Array =>
      new Float64Array(cells.length).map((_, pore) => records[ROCK.size * cells[pore] + place]);
    const [bulk, confined] = [column(ROCK.bulk), column(ROCK.confined)];
    // Those of the isotropic rock that has the same two moduli.
    const shear = confined.map((modulus, pore) => ((modulus - bulk[pore]) * dim) / (2 * (dim - 1)));
    return {
      dim,
      measures: measures ?? column(ROCK.measure),
      biot: column(ROCK.biot),
      lambda: confined.map((modulus, pore) => modulus - 2 * shear[pore]),
      shear,
    };
  }
}
