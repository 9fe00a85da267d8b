// What the kernels of a solid with a history are given. Both are written by src/physics/solid/solid.ts.

import { at, get } from "../../runtime/array";
import { Batch } from "../../spaces/batch";
import { Target } from "../../spaces/scatter";
import { HISTORY_DOUBLES, Laws, loadMaterial, Material } from "../materials/material";
import { STRESS_COMPONENTS } from "../moduli";

/** A point's state begins with its effective stress and its history. */
export const HISTORY: i32 = STRESS_COMPONENTS;
export const POINT_DOUBLES: i32 = HISTORY + HISTORY_DOUBLES;

/** A block of cells with its committed state, and the laws of one of its batches. */
@unmanaged
export class SolidBlock {
  laws: Laws;
  /** For each place in the block, its cell in the mesh. */
  cells: usize;
  /** For each place, `cellDoubles`: `pointDoubles` for each point, then a virtual element's stabilising forces. */
  state: usize;
  cellDoubles: i32;
  pointDoubles: i32;
  /** The values at the points of each of the polynomials on which the change of volume is projected. */
  volumeBasis: usize;
  volumeTerms: i32;
  stabilization: i32;
  /** For each cell of the mesh, or 0: whether it is there, and its capillary pressure. */
  active: usize;
  capillary: usize;


  @inline
  cellOf(batch: Batch, item: i32): i32 {
    return get<i32>(this.cells, batch.placeOf(item));
  }

  /** That of the stabilising forces follows the last point's. */
  @inline
  stateOf(batch: Batch, item: i32, point: i32): usize {
    return at<f64>(this.state, batch.placeOf(item) * this.cellDoubles + point * this.pointDoubles);
  }


  @inline
  isActive(cell: i32): bool {
    return !this.active || get<u8>(this.active, cell) != 0;
  }

  /** For the points of a cell, in their order. */
  load(material: Material, item: i32, cell: i32, point: i32): void {
    if (point > 0 && !this.laws.variesWithinCells) return;
    loadMaterial(material, this.laws, item, point);
    if (this.capillary) material.capillary = get<f64>(this.capillary, cell);
  }
}

/** One pass over the cells, which strains them from the committed displacement to another. */
@unmanaged
export class SolidPass {
  displacement: usize;
  committed: usize;
  /** What it adds to, each of which may be 0: the internal forces, and their derivative. */
  forces: usize;
  target: Target;
  /** Whether no stress is returned, so that the derivative is the elastic stiffness. */
  staysElastic: i32;
  /** Whether what it finds becomes the committed state. */
  commits: i32;
  /** Unless 0, a byte for each cell of the mesh: whether one of its points yields. */
  yielding: usize;


  @inline
  get wantsMatrix(): bool {
    return changetype<usize>(this.target) != 0;
  }
}
