/** Pores on a mesh of their own. Each cell of the solid feels the projection of their pressure on its own polynomials. */
import { SparseMatrix, squareShape } from "../../linalg/matrix.js";
import { selectCells } from "../../mesh/cell-set.js";
import { cellPosition } from "../../mesh/geometry.js";
import { locatePoints } from "../../mesh/locate.js";
import { cellCount } from "../../mesh/mesh.js";
import type { Arena } from "../../runtime/arena.js";
import { badInput } from "../../runtime/errors.js";
import type { Monitor } from "../../runtime/monitor.js";
import { formatNumber, formatPoint } from "../../runtime/wording.js";
import { cellCentroid, cellComplex, measuresOf, numbersFrom } from "../../spaces/cells/complex.js";
import { type CellBases, cellBases } from "../../spaces/cells/orthonormal.js";
import { overlapsOf } from "../../spaces/cells/overlap.js";
import type { Space } from "../../spaces/space.js";
import type { PoreLayout } from "./pores.js";
import { subMesh } from "./region.js";
import type { Reservoir } from "./reservoir.js";

const PATH = ["flow", "mesh"];
/** A part of a cell that is put down to round-off. */
const NEGLIGIBLE = 1e-9;
/** Two meshes of one curved body may miss each other by this part of it without a word. */
const NOTABLE = 1e-2;

/** What a cell with fluid shares with one of the solid. */
interface Piece {
  /** Of the flow's mesh, with the first of its pores and their number. */
  readonly cell: number;
  readonly pore: number;
  readonly terms: number;
  readonly solidCell: number;
  /** As `Overlaps` has them. */
  readonly integrals: Float64Array;
}

export class OwnMesh implements PoreLayout {
  readonly cells: Int32Array;
  readonly measures: Float64Array;
  /** For each pore, that of its cell. */
  readonly centroids: Float64Array;
  readonly polynomials: PoreLayout["polynomials"];
  transfer!: SparseMatrix;
  /** By ascending pores. */
  private readonly pieces: Piece[] = [];
  private readonly solidMeasures: Float64Array;
  /** For each cell of the solid, those of the flow that it meets. */
  private flowCells?: number[][];

  private constructor(
    private readonly reservoir: Reservoir,
    private readonly solid: CellBases,
  ) {
    const { mesh, cellFrames, meshCells } = solid.complex;
    this.cells = new Int32Array(reservoir.poreCount);
    this.measures = new Float64Array(reservoir.poreCount);
    this.centroids = new Float64Array(mesh.dim * reservoir.poreCount);
    this.solidMeasures = measuresOf(cellFrames);
    if (solid.degree > 0) this.polynomials = { bases: solid, basisOfCell: numbersFrom(0, meshCells) };
  }

  static async of({ arena, input }: Space, reservoir: Reservoir, monitor: Monitor): Promise<OwnMesh> {
    const { conductor, region } = reservoir;
    const degree = conductor?.degree ?? 0;
    const scratch = arena.child();
    const whole = { warpedFaces: "whole" } as const;
    const own = new OwnMesh(
      reservoir,
      await cellBases(cellComplex(degree > 0 ? arena : scratch, input, whole), degree),
    );
    if (region.tight.length > 0)
      own.addCells(
        region.tight,
        await cellBases(cellComplex(scratch, subMesh(region.whole.mesh, region.tight), whole), 0),
      );
    if (conductor) own.addCells(region.open, conductor.bases ?? (await cellBases(conductor.flow.complex, 0)));
    scratch.release();
    own.transfer = own.projection(arena);

    const covered = own.pieces.reduce((sum, { integrals }) => sum + integrals[0], 0);
    const total = reservoir.unknownOfCell.reduce((sum, pore) => sum + (own.measures[pore] ?? 0), 0);
    if (covered < (1 - NOTABLE) * total) {
      const part = formatNumber(100 * (1 - covered / total), 2);
      monitor.warn(`${part}% of flow.mesh lies outside mesh, where the pressure moves no rock.`);
    }
    return own;
  }

  /** Over the pores: ∫ density·p·q, for a density that has one value in each of the solid's cells. */
  mass(arena: Arena, density: Float64Array): SparseMatrix {
    const { poreCount, offset, terms: openTerms } = this.reservoir;
    const start = new Int32Array(poreCount + 1);
    for (let pore = 0; pore < poreCount; pore++)
      start[pore + 1] = start[pore] + (pore < offset ? 1 : openTerms);
    const [index, values] = [new Int32Array(start[poreCount]), new Float64Array(start[poreCount])];
    for (const { pore, terms, solidCell, integrals } of this.pieces) {
      for (let b = 0; b < terms; b++) {
        for (let c = 0; c < terms; c++) {
          index[start[pore + b] + c] = pore + c;
          values[start[pore + b] + c] +=
            density[solidCell] * integrals[b * (this.solid.terms + terms) + this.solid.terms + c];
        }
      }
    }
    return SparseMatrix.fromArrays(arena, squareShape(poreCount), start, index, values);
  }

  /** Sets the cells of the solid that hold fluid to the means, over that, of values in the flow's cells. */
  average(values: Float64Array, inSolid: Float64Array): Float64Array {
    const components = inSolid.length / this.solidMeasures.length;
    const wet = new Float64Array(this.solidMeasures.length);
    for (const { cell, solidCell, integrals } of this.pieces) {
      const share = integrals[0] / (wet[solidCell] += integrals[0]);
      for (let i = 0, at = solidCell * components; i < components; i++, at++)
        inSolid[at] = (1 - share) * inSolid[at] + share * values[cell * components + i];
    }
    return inSolid;
  }

  /** The flow's cell at a position in a cell of the solid, if fluid is there. */
  cellAt(solidCell: number, position: ArrayLike<number>): number | undefined {
    if (!this.flowCells) {
      this.flowCells = [];
      for (const piece of this.pieces) (this.flowCells[piece.solidCell] ??= []).push(piece.cell);
    }
    const [{ mesh }, near] = [this.reservoir.region.whole, this.flowCells[solidCell]];
    const [found] = near
      ? locatePoints({ ...mesh, cells: selectCells(mesh.cells, near) }, Float64Array.from(position))
      : [];
    return found && near[found.cell];
  }

  /** Sums up the pieces by the solid's terms, which transposing puts in order. */
  private projection(arena: Arena): SparseMatrix {
    const { pieces, solid, solidMeasures } = this;
    const [start, index, values]: number[][] = [[0], [], []];
    for (let first = 0, end = 0; first < pieces.length; first = end) {
      while (pieces[end]?.pore === pieces[first].pore) end++;
      const { terms } = pieces[first];
      for (let b = 0; b < terms; b++) {
        for (const { solidCell, integrals } of pieces.slice(first, end)) {
          for (let a = 0; a < solid.terms; a++) {
            index.push(solidCell * solid.terms + a);
            values.push(integrals[b * (solid.terms + terms) + a] / solidMeasures[solidCell]);
          }
        }
        start.push(index.length);
      }
    }
    const shape = {
      rows: this.cells.length,
      columns: solid.terms * cellCount(solid.complex.mesh),
      height: 1,
      width: 1,
    };
    return arena.scope((scratch) =>
      SparseMatrix.fromArrays(scratch, shape, start, index, values).transpose(arena),
    );
  }

  /** `cells` are those of the flow's mesh that the bases are on. */
  private addCells(cells: Int32Array, bases: CellBases): void {
    const { unknownOfCell, region } = this.reservoir;
    const { terms, complex } = bases;
    const found = overlapsOf(bases, this.solid);
    const size = terms * (this.solid.terms + terms);
    const measures = measuresOf(complex.cellFrames);
    cells.forEach((cell, i) => {
      const pore = unknownOfCell[cell];
      let largest = 0;
      for (let pair = found.start[i]; pair < found.start[i + 1]; pair++) {
        const [solidCell, integrals] = [
          found.cells[pair],
          found.integrals.subarray(size * pair, size * (pair + 1)),
        ];
        if (integrals[0] <= NEGLIGIBLE * Math.min(measures[i], this.solidMeasures[solidCell])) continue;
        this.pieces.push({ cell, pore, terms, solidCell, integrals });
        if (integrals[0] > largest) this.cells.fill(solidCell, pore, pore + terms);
        largest = Math.max(largest, integrals[0]);
      }
      if (largest === 0) {
        const position = formatPoint(cellPosition(region.whole.mesh, cell));
        throw badInput(
          `its cell at ${position} lies outside mesh. Extend that, or leave the cell out of flow.group.`,
          PATH,
        );
      }
      this.measures.fill(measures[i], pore, pore + terms);
      this.centroids.set(cellCentroid(complex, i), complex.mesh.dim * pore);
    });
  }
}
