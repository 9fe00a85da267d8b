/** What a model says of the fluid in its rock: where it is, how much is stored, and how it is conducted. */
import { blockDiagonalMatrix } from "../../linalg/diagonal.js";
import type { SparseMatrix } from "../../linalg/matrix.js";
import type { Halo } from "../../linalg/ranks/halo.js";
import { matrixSum } from "../../linalg/sum.js";
import { cellCount } from "../../mesh/mesh.js";
import type { Arena } from "../../runtime/arena.js";
import type { Moment } from "../../spaces/assembly.js";
import { valuesInCells } from "../../spaces/cells/centres.js";
import { termCount } from "../../spaces/cells/polynomials.js";
import { requireConstant } from "../checks.js";
import type { Conductor } from "./conductor.js";
import { OwnMesh } from "./own-mesh.js";
import { poreLayout } from "./pore-layout.js";
import { PermeabilityLaw } from "./permeability-law.js";
import { Pores } from "./pores.js";
import type { FlowRegion } from "./region.js";
import type { Skeleton } from "./skeleton.js";
import { stabilisingStorage } from "./stabilisation.js";

/**
 * The fluid's unknowns are the pressure of each tight cell, and then those of the conductor. The pores come first
 * among them: the tight cells, and the terms of the open ones.
 */
export class Reservoir {
  /** Of an open cell's pressure. */
  readonly terms: number;
  readonly poreCount: number;
  readonly unknowns: number;
  /** For each cell of the region's mesh, the unknown that is its mean pressure, or −1. */
  readonly unknownOfCell: Int32Array;
  /** For each pore, its cell of that mesh. */
  readonly cellOfPore: Int32Array;
  pores!: Pores;
  /** For each cell of that mesh, the material's. */
  storage!: Float64Array;
  law?: PermeabilityLaw;
  /** If that mesh is not the solid's. */
  ownMesh?: OwnMesh;

  private constructor(
    readonly region: FlowRegion,
    /** Absent if no cell is open. */
    readonly conductor: Conductor | undefined,
    /** Over the unknowns, on several ranks. */
    readonly halo: Halo | undefined,
  ) {
    const { tight, open, whole } = region;
    this.terms = termCount(whole.mesh.dim, conductor?.degree ?? 0);
    this.poreCount = tight.length + this.terms * open.length;
    this.unknowns = tight.length + (conductor?.unknowns ?? 0);
    this.cellOfPore = new Int32Array(this.poreCount).map(
      (_, pore) => tight[pore] ?? open[Math.floor((pore - tight.length) / this.terms)],
    );
    this.unknownOfCell = new Int32Array(cellCount(whole.mesh)).fill(-1);
    for (let pore = this.poreCount - 1; pore >= 0; pore--) this.unknownOfCell[this.cellOfPore[pore]] = pore;
  }

  static async of(
    skeleton: Skeleton,
    region: FlowRegion,
    conductor: Conductor | undefined,
    halo: Halo | undefined,
    moment: Moment,
  ): Promise<Reservoir> {
    const { space, problem, biot } = skeleton;
    const { whole, tight, open } = region;
    const reservoir = new Reservoir(region, conductor, halo);
    if (region.hasOwnMesh) reservoir.ownMesh = await OwnMesh.of(space, reservoir, moment.monitor);
    const layout = reservoir.ownMesh ?? poreLayout(space, reservoir);
    reservoir.pores = await Pores.of(space, { moduli: problem.moduli, biot }, layout, moment);
    const given = whole.material("storage");
    requireConstant([given]);
    reservoir.storage = new Float64Array(cellCount(whole.mesh));
    for (const cells of [tight, open]) {
      const values = await valuesInCells(space.arena, whole.mesh, given, { cells });
      cells.forEach((cell, i) => (reservoir.storage[cell] = values[i]));
    }
    reservoir.law = await PermeabilityLaw.of(reservoir);
    return reservoir;
  }

  /** The first of the conductor's unknowns. */
  get offset(): number {
    return this.region.tight.length;
  }

  /** For each pore, a number that tells its cell and its term. */
  get poreKeys(): Int32Array {
    const { cellOfPore, unknownOfCell } = this;
    return cellOfPore.map((cell, pore) => cell + unknownOfCell.length * (pore - unknownOfCell[cell]));
  }

  /** What sources give each tight cell. */
  async tightSupply(time: number): Promise<Float64Array> {
    const { whole, tight } = this.region;
    if (tight.length === 0) return new Float64Array(0);
    const rates = await valuesInCells(this.pores.space.arena, whole.mesh, whole.material("source"), {
      cells: tight,
      time,
    });
    return rates.map((rate, pore) => rate * this.pores.rock.measures[pore]);
  }

  /** Over the pores: the fluid that a change of pressure adds where the rock cannot deform. */
  storageMatrix(arena: Arena, stabilization: number): SparseMatrix {
    const { pores, storage, cellOfPore } = this;
    const own = pores.rock.measures.map((measure, pore) => measure * storage[cellOfPore[pore]]);
    return arena.scope((scratch) => {
      const terms = stabilization > 0 ? stabilisingStorage(scratch, this) : [];
      return terms.reduce(
        (sum, term, i) => matrixSum(i === terms.length - 1 ? arena : scratch, sum, stabilization, term),
        blockDiagonalMatrix(arena, arena.f64(own), 1),
      );
    });
  }
}
