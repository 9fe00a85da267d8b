/**
 * A porous solid that yields. Its state is the effective stress, so the pore pressure is one more load. The volumes
 * that it gives the flow hold their plastic part, and the fixed-stress term is the elastic one: a flow solve thus
 * freezes both the mean total stress and the plastic change of volume (Zhao and Jha 2021).
 */
import type { SparseMatrix } from "../../linalg/matrix.js";
import type { NonlinearReport } from "../../linalg/nonlinear/driver.js";
import { Vectors } from "../../linalg/vectors.js";
import { cellCount } from "../../mesh/mesh.js";
import type { Arena, F64 } from "../../runtime/arena.js";
import type { Moment } from "../../spaces/assembly.js";
import type { Coefficient } from "../../spaces/coefficient.js";
import { recoverAtNodes } from "../../spaces/recovery.js";
import type { NonlinearSolid, PoreRock } from "../coupling/sides.js";
import type { FaultObserver } from "../faults/faults.js";
import type { GroupTotals, NodalFields, SavedState, Step } from "../problem.js";
import { Equilibrium, type EquilibriumSettings } from "../solid/equilibrium.js";
import type { InelasticSolid, StressPart } from "../solid/solid.js";
import { givenStress } from "./given-stress.js";
import { displacementAtNodes, inSituLoads, stressFields } from "./in-situ.js";
import type { Pores } from "./pores.js";
import type { Skeleton } from "./skeleton.js";
import { Swelling } from "./swelling.js";

/** Writes the capillary pressure of the flow's state at hand, for each cell of the mesh. */
export type Capillarity = (out: Float64Array) => void;

export class InelasticPorousSolid implements NonlinearSolid {
  readonly rock: PoreRock;
  readonly equilibrium: Equilibrium;
  private readonly arena: Arena;
  private readonly vectors: Vectors;
  private readonly toVolumes: SparseMatrix;
  private readonly poreLoads: F64;
  /** At the nodes: biot × the initial pressure. */
  private initialPore?: F64;
  /** At finite strain; with what it had added to the volumes at the start. */
  private swelling?: Swelling;
  private swollenAtStart?: F64;

  constructor(
    private readonly skeleton: Skeleton,
    private readonly solid: InelasticSolid,
    private readonly pores: Pores,
    private readonly settings: EquilibriumSettings,
    private readonly capillarity?: Capillarity,
  ) {
    const { space, problem, plates, nonlinear } = skeleton;
    this.arena = space.arena;
    this.rock = pores.rock;
    this.equilibrium = new Equilibrium(solid, problem, { ...settings, isCoupled: true, nonlinear, plates });
    this.vectors = new Vectors(this.arena, solid.displacement.length);
    this.toVolumes = pores.coupling.transpose(this.arena);
    this.poreLoads = this.arena.f64(solid.displacement.length);
    if (capillarity) solid.capillary = this.arena.f64(cellCount(space.input));
  }

  /** Takes the initial state. `pressure` is the initial pore pressure. */
  async start(pressure: Coefficient | undefined): Promise<this> {
    const { arena, solid, equilibrium } = this;
    const { space, inSitu, biot } = this.skeleton;
    const moment = { time: 0, monitor: this.settings.monitor };
    const parts: StressPart[] = inSitu.stress ? [{ stress: inSitu.stress }] : [];
    if (pressure && !inSitu.isEffective) parts.push({ stress: pressure, factor: biot });
    this.capillarity?.(solid.capillary!.view);
    await solid.initialise(parts, inSitu.stress?.layers[0].path ?? ["initial", "pressure"], moment);
    if (pressure)
      this.initialPore = (await recoverAtNodes(arena, space, givenStress(pressure, 1, biot), moment)).values;
    if (!solid.kinematics.isLinear) equilibrium.follow((this.swelling = new Swelling(this.pores, pressure)));
    await equilibrium.start(inSituLoads(space, inSitu, { biot, pressure }));
    if (inSitu.displacement)
      await equilibrium.displace(await displacementAtNodes(arena, space, inSitu.displacement));
    if (inSitu.equilibrium) await equilibrium.settle();
    if (inSitu.equilibrium && this.swelling) {
      this.swollenAtStart = arena.f64(this.toVolumes.rows);
      await this.swelling.addVolumes(solid.displacement, this.swollenAtStart, moment);
    }
    return this;
  }

  get faults(): FaultObserver | undefined {
    return this.equilibrium.faults?.observer;
  }

  begin(step: Step): Promise<void> {
    return this.equilibrium.begin(step);
  }

  solve(pressures: F64): Promise<NonlinearReport> {
    this.capillarity?.(this.solid.capillary!.view);
    this.pores.coupling.apply(pressures, this.poreLoads);
    const { faults } = this.equilibrium;
    if (faults) {
      const inCells = this.arena.scope((scratch) => this.pores.inCells(scratch, pressures).toArray());
      faults.pressureChange = (cell) => inCells[this.pores.terms * cell];
    }
    this.swelling?.press(pressures);
    return this.equilibrium.solve(this.poreLoads);
  }

  async volumes(out: F64): Promise<void> {
    const { arena, equilibrium, swollenAtStart } = this;
    arena.scope((scratch) => this.toVolumes.apply(equilibrium.sinceStart(scratch), out));
    await this.swelling?.addVolumes(equilibrium.atNodes(equilibrium.displacement), out, equilibrium.moment);
    if (swollenAtStart) out.view.set(out.view.map((volume, pore) => volume - swollenAtStart.view[pore]));
  }

  accept(): Promise<void> {
    return this.equilibrium.accept();
  }

  save(): SavedState {
    const { capillary } = this.solid;
    return { ...this.equilibrium.save(), ...(capillary && { solidCapillary: capillary.toArray() }) };
  }

  restore(saved: SavedState): void {
    this.equilibrium.restore(saved);
    this.solid.capillary?.view.set(saved.solidCapillary);
  }

  forget(): void {
    this.equilibrium.forget();
  }

  async fields(arena: Arena, pressures: F64, moment: Moment): Promise<NodalFields> {
    const { solid, pores, initialPore } = this;
    const { values, integrals } = await solid.stress(arena, moment);
    const stresses = await stressFields(arena, pores, { effective: values, initialPore, pressures }, moment);
    return {
      values: { displacement: this.equilibrium.sinceStart(arena), ...stresses },
      integrals,
      cells: await solid.cellFields(moment),
    };
  }

  finish(): void {
    this.equilibrium.finish();
  }

  groupTotals(): Promise<GroupTotals> {
    return this.equilibrium.groupTotals();
  }
}
