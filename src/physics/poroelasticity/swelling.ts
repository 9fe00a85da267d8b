/** What finite strain adds between a solid and its pores, beyond their coupling at small strain. */
import type { F64, I32, Pointer } from "../../runtime/arena.js";
import {
  integrate,
  type MatrixTerm,
  type Moment,
  type Term,
  type VectorTerm,
} from "../../spaces/assembly.js";
import { type Coefficient, evaluateUnlessZero } from "../../spaces/coefficient.js";
import { recoveryDegree } from "../../spaces/recovery.js";
import type { Follower } from "../solid/deformation.js";
import type { Pores } from "./pores.js";

type Targets = [volumes: Pointer, forces: Pointer, matrix: Pointer];

export class Swelling implements Follower {
  readonly isSymmetric = true;
  /** The pressure's change, in the terms of each cell. */
  private readonly changes: F64;

  constructor(
    private readonly pores: Pores,
    private readonly initialPressure?: Coefficient,
  ) {
    this.changes = pores.space.arena.f64(pores.layout.transfer?.rows ?? pores.coupling.columns);
  }

  /** Takes the pores' pressures since the start. */
  press(pressures: F64): void {
    const { pores, changes } = this;
    pores.space.arena.scope((scratch) => {
      const inCells = pores.inCells(scratch, pressures);
      changes.view.set(inCells.view);
    });
  }

  forces(displacement: F64, factor: number): VectorTerm {
    return this.term<F64>(displacement, factor, (forces) => [0, forces, 0]);
  }

  matrix(displacement: F64, factor: number): MatrixTerm {
    return this.term<I32>(displacement, factor, (target) => [0, 0, target]);
  }

  /** Adds ∫ biot·q·(det F − 1 − div u) to the volume of each pore. */
  addVolumes(displacement: F64, volumes: F64, moment: Moment): Promise<void> {
    const { space, layout } = this.pores;
    return space.arena.scopeAsync(async (scratch) => {
      const inCells = layout.transfer ? scratch.f64(this.changes.length) : volumes;
      await integrate(space, [this.term<F64>(displacement, 1, (own) => [own, 0, 0])], inCells, moment);
      layout.transfer?.transpose(scratch).multiplyAdd(volumes, 1, inCells, volumes);
    });
  }

  private term<Target>(
    displacement: F64,
    factor: number,
    targets: (target: Target) => Targets,
  ): Term<Target> {
    const { pores, changes, initialPressure } = this;
    const { runtime } = pores.space.arena;
    return {
      blocks: pores.space.blocks,
      coefficients: [pores.biot],
      degree: (block) => recoveryDegree(block, [pores.biot]) + (pores.layout.polynomials?.bases.degree ?? 0),
      scratch: (nodes) => runtime.kernels.swellingScratch(nodes, pores.terms),
      prepare(batch) {
        const given = [
          pores.termsOver(batch),
          pores.biot.evaluate(batch, 0),
          evaluateUnlessZero(initialPressure, batch, 0),
        ];
        return (target) => {
          const swelling = batch.arena.struct(...given, changes, displacement, ...targets(target));
          runtime.parallel("addSwelling", batch.count, batch.grain, batch.handle, swelling, factor);
        };
      },
    };
  }
}
