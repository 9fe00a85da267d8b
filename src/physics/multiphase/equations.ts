/** The balance of each component in each cell: its arrays, and how far they are from being met. */
import type { SparseMatrix } from "../../linalg/matrix.js";
import type { Halo } from "../../linalg/ranks/halo.js";
import type { Arena, F64, I32 } from "../../runtime/arena.js";
import type { Rock } from "./rock.js";
import { CELLS_PER_CHUNK, type State } from "./state.js";

/** As `surveyCells` of assembly/physics/multiphase/balance.ts writes them. */
const Found = { worst: 0, worstCell: 1, unsoundCell: 2, sums: 3 } as const;

/** By which `anchorPressures` raises the diagonal. */
const ANCHOR = 1e-10;

/** Of the whole reservoir. A row is numbered as on the rank beside it. */
export interface Survey {
  /** The largest residual as a part of its cell's pore volume, and that cell's row. */
  readonly worst: number;
  readonly worstRow: number;
  readonly worstRank: number;
  /** One whose pore volume or fluid has left the range of its law. */
  readonly unsoundRow?: number;
  readonly unsoundRank: number;
  /** For each component, in surface volumes: the sum of the residuals, and what all cells hold. */
  readonly imbalances: readonly number[];
  readonly inPlace: readonly number[];
}

export class Equations {
  /** scale·(gain in amount + length·(outflow − supply)), for each row and component. */
  readonly residual: F64;
  /** For each component, a typical volume factor, which turns its equations into volumes of the reservoir. */
  readonly scales: F64;
  /** For each cell: what a solid adds to its pore volume, and the whole. */
  readonly extraVolumes: F64;
  readonly poreVolumes: F64;
  /** For each cell and component, in surface volumes: what it holds, what it held, and the rate of its sources. */
  readonly amounts: F64;
  readonly earlierAmounts: F64;
  readonly supplies: F64;
  /** What kernels take: `Balances` of assembly/physics/multiphase/balance.ts. */
  readonly handle: I32;
  private readonly findings: F64;
  /** For each cell: a pore volume, its compressibility, and the pressure at which it holds. */
  private readonly poreLaw: F64[];

  /** The state has been described, and is the initial one. */
  constructor(
    private readonly arena: Arena,
    rock: Rock,
    private readonly state: State,
    jacobian: SparseMatrix,
    private readonly halo?: Halo,
  ) {
    const { cells, size } = state;
    this.residual = arena.f64(jacobian.size);
    this.scales = arena.f64(size);
    [this.extraVolumes, this.poreVolumes] = [arena.f64(cells), arena.f64(cells)];
    [this.amounts, this.earlierAmounts, this.supplies] = [0, 1, 2].map(() => arena.f64(cells * size));
    this.findings = arena.f64(Math.ceil(cells / CELLS_PER_CHUNK) * (Found.sums + 2 * size));

    const [start, index] = [jacobian.start.view, jacobian.index.view];
    const diagonals = Int32Array.from(rock.cells, (_, row) => index.indexOf(row, start[row]));
    const references = state.pressures();
    rock.referencePressures.forEach(
      (given, row) => (references[row] = Number.isNaN(given) ? references[row] : given),
    );
    this.poreLaw = [rock.poreVolumes, rock.compressibilities, references].map((values) => arena.f64(values));
    this.handle = arena.struct(
      state.handle,
      jacobian.handle,
      arena.i32(diagonals),
      this.residual,
      this.scales,
      ...this.poreLaw,
      this.extraVolumes,
      this.poreVolumes,
      this.amounts,
      this.earlierAmounts,
      this.supplies,
    );
  }

  /** Finds the pore volumes and the amounts, and begins the residual and the diagonal blocks. */
  store(length: number): void {
    this.arena.runtime.parallel("storeInCells", this.state.cells, CELLS_PER_CHUNK, this.handle, length);
  }

  /** Keeps the pore volumes of the last assembly, and lets them follow other compressibilities from there. */
  rebase(compressibilities: Float64Array): void {
    const law = [this.poreVolumes.toArray(), compressibilities, this.state.pressures()];
    this.poreLaw.forEach((array, index) => array.view.set(law[index]));
  }

  /** Keeps the Jacobian regular where nothing fixes the level of the pressure. */
  anchor(): void {
    this.arena.runtime.parallel("anchorPressures", this.state.cells, CELLS_PER_CHUNK, this.handle, ANCHOR);
  }

  /** It leaves zeros in the residual at the ghosts. */
  survey(): Survey {
    const { cells, size } = this.state;
    this.halo?.clear(this.residual.view);
    this.arena.runtime.parallel(
      "surveyCells",
      cells,
      CELLS_PER_CHUNK,
      this.handle,
      CELLS_PER_CHUNK,
      this.findings,
    );
    const [found, scales] = [this.findings.view, this.scales.view];
    const [imbalances, inPlace] = [Array<number>(size).fill(0), Array<number>(size).fill(0)];
    let [worst, worstRow] = [0, 0];
    let unsoundRow: number | undefined;
    for (let first = 0; first < found.length; first += Found.sums + 2 * size) {
      if (found[first + Found.worst] > worst)
        [worst, worstRow] = [found[first + Found.worst], found[first + Found.worstCell]];
      if (found[first + Found.unsoundCell] >= 0) unsoundRow ??= found[first + Found.unsoundCell];
      for (let component = 0; component < size; component++) {
        imbalances[component] += found[first + Found.sums + 2 * component] / scales[component];
        inPlace[component] += found[first + Found.sums + 2 * component + 1];
      }
    }
    const own = { worst, worstRow, worstRank: 0, unsoundRow, unsoundRank: 0, imbalances, inPlace };
    return this.halo ? this.overRanks(this.halo, own) : own;
  }

  private overRanks({ communicator, ghosts }: Halo, own: Survey): Survey {
    const { cells, size } = this.state;
    const [amounts, held] = [this.amounts.view, [...own.inPlace]];
    for (const row of ghosts)
      for (let component = 0; component < size && row < cells; component++)
        held[component] -= amounts[row * size + component];
    const all = communicator.gather([
      own.worst,
      own.worstRow,
      own.unsoundRow ?? -1,
      ...own.imbalances,
      ...held,
    ]);
    const totals = (first: number): number[] =>
      held.map((_, component) => all.reduce((sum, found) => sum + found[first + component], 0));
    const worst = Math.max(...all.map((found) => found[Found.worst]));
    const worstRank = all.findIndex((found) => found[Found.worst] === worst);
    const unsoundRank = all.findIndex((found) => found[Found.unsoundCell] >= 0);
    return {
      worst,
      worstRow: all[worstRank][Found.worstCell],
      worstRank,
      unsoundRow: all[unsoundRank]?.[Found.unsoundCell],
      unsoundRank,
      imbalances: totals(Found.sums),
      inPlace: totals(Found.sums + size),
    };
  }
}
