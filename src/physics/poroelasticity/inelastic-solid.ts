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
import { StagedEquilibrium } from "../solid/stages.js";
import { givenStress, stressTerm } from "./given-stress.js";
import { displacementAtNodes, inSituLoads, stressFields } from "./in-situ.js";
import type { Pores } from "./pores.js";
import type { Skeleton } from "./skeleton.js";
import { Swelling } from "./swelling.js";

/** Writes the capillary pressure of the flow's state at hand, for each cell of the mesh. */
export type Capillarity = (out: Float64Array) => void;

/** What belongs to the pores of one flow. It lives in the arena of their space. */
interface Wetted {
  readonly pores: Pores;
  readonly capillarity?: Capillarity;
  readonly toVolumes: SparseMatrix;
  /** What the pores had opened when they came, from which their volumes count. */
  readonly origin: F64;
  /** At finite strain. */
  readonly swelling?: Swelling;
  /** At the nodes: biot × the initial pressure. */
  readonly initialPore?: F64;
}

export class InelasticPorousSolid implements NonlinearSolid {
  readonly equilibrium: Equilibrium;
  private readonly arena: Arena;
  private readonly poreLoads: F64;
  private wetted!: Wetted;

  /** `pressure` is the initial pore pressure. */
  constructor(
    private readonly skeleton: Skeleton,
    private readonly solid: InelasticSolid,
    private readonly pressure: Coefficient | undefined,
    private readonly settings: EquilibriumSettings,
  ) {
    const { space, problem, plates, nonlinear, stages, biot } = skeleton;
    const own = { ...settings, isCoupled: true, nonlinear, plates };
    const staged = stages && new StagedEquilibrium(solid, problem, own, stages);
    if (staged && pressure) staged.cellLoads = [stressTerm(space, 1, pressure, biot)];
    this.equilibrium = staged ?? new Equilibrium(solid, problem, own);
    this.arena = space.arena;
    this.poreLoads = this.arena.f64(solid.displacement.length);
  }

  get rock(): PoreRock {
    return this.wetted.pores.rock;
  }

  /** Takes the initial state. */
  async start(pores: Pores, capillarity?: Capillarity): Promise<this> {
    const { arena, solid, equilibrium, pressure } = this;
    const { space, inSitu, biot } = this.skeleton;
    const moment = { time: 0, monitor: this.settings.monitor };
    const parts: StressPart[] = inSitu.stress ? [{ stress: inSitu.stress }] : [];
    if (pressure && !inSitu.isEffective) parts.push({ stress: pressure, factor: biot });
    if (capillarity) capillarity((solid.capillary = arena.f64(cellCount(space.input))).view);
    await solid.initialise(parts, inSitu.stress?.layers[0].path ?? ["initial", "pressure"], moment);
    await this.takePores(pores, capillarity);
    await equilibrium.start(inSituLoads(space, inSitu, { biot, pressure }));
    if (inSitu.displacement)
      await equilibrium.displace(await displacementAtNodes(arena, space, inSitu.displacement));
    if (!inSitu.equilibrium) return this;
    await equilibrium.settle();
    await this.wetted.swelling?.addVolumes(solid.displacement, this.wetted.origin, moment);
    return this;
  }

  /** Goes on with the pores of another flow. `enterStage` or `restore` must follow. */
  async takePores(pores: Pores, capillarity?: Capillarity): Promise<this> {
    const { pressure, skeleton, settings } = this;
    const { space, coupling } = pores;
    const { arena } = space;
    const moment = { time: 0, monitor: settings.monitor };
    const initial =
      pressure && (await recoverAtNodes(arena, space, givenStress(pressure, 1, skeleton.biot), moment));
    const swelling = this.solid.kinematics.isLinear ? undefined : new Swelling(pores, pressure);
    this.equilibrium.follow(swelling);
    const [toVolumes, origin] = [coupling.transpose(arena), arena.f64(coupling.columns)];
    this.wetted = { pores, capillarity, toVolumes, origin, swelling, initialPore: initial?.values };
    return this;
  }

  /** Begins the next stage, whose pores it has taken. These have some pressures, and are to have some volumes. */
  async enterStage(pressures: F64, volumes: F64): Promise<void> {
    const staged = this.equilibrium as StagedEquilibrium;
    staged.furtherLoadsNow = () => this.press(pressures);
    await staged.enterNext();
    await this.arena.scopeAsync(async (scratch) => {
      const found = scratch.f64(volumes.length);
      await this.volumes(found);
      new Vectors(scratch, found.length).combine(this.wetted.origin, 1, found, -1, volumes);
    });
  }

  get faults(): FaultObserver | undefined {
    return this.equilibrium.faults?.observer;
  }

  begin(step: Step): Promise<void> {
    return this.equilibrium.begin(step);
  }

  solve(pressures: F64): Promise<NonlinearReport> {
    return this.equilibrium.solve(this.press(pressures));
  }

  async volumes(out: F64): Promise<void> {
    const { arena, equilibrium } = this;
    const { toVolumes, swelling, origin } = this.wetted;
    arena.scope((scratch) => toVolumes.apply(equilibrium.sinceStart(scratch), out));
    await swelling?.addVolumes(equilibrium.atNodes(equilibrium.displacement), out, equilibrium.moment);
    arena.scope((scratch) => new Vectors(scratch, out.length).combine(out, 1, out, -1, origin));
  }

  accept(): Promise<void> {
    return this.equilibrium.accept();
  }

  save(): SavedState {
    const { capillary } = this.solid;
    return {
      ...this.equilibrium.save(),
      solidOrigin: this.wetted.origin.toArray(),
      ...(capillary && { solidCapillary: capillary.toArray() }),
    };
  }

  restore(saved: SavedState): void {
    this.equilibrium.restore(saved);
    this.wetted.origin.view.set(saved.solidOrigin);
    this.solid.capillary?.view.set(saved.solidCapillary);
  }

  forget(): void {
    this.equilibrium.forget();
  }

  async fields(arena: Arena, pressures: F64, moment: Moment): Promise<NodalFields> {
    const { solid } = this;
    const { pores, initialPore } = this.wetted;
    const { values, integrals } = await solid.stress(arena, moment);
    const stresses = await stressFields(arena, pores, { effective: values, initialPore, pressures }, moment);
    return {
      values: { displacement: this.equilibrium.sinceStart(arena), ...stresses },
      integrals,
      cells: await solid.cellFields(moment),
    };
  }

  shown(arena: Arena, fields: NodalFields): NodalFields {
    return this.equilibrium.shown(arena, fields);
  }

  finish(): void {
    this.equilibrium.finish();
  }

  groupTotals(): Promise<GroupTotals> {
    return this.equilibrium.groupTotals();
  }

  /** Hands the flow's state to all that feels it, and returns the forces of its pressures. */
  private press(pressures: F64): F64 {
    const { pores, capillarity, swelling } = this.wetted;
    capillarity?.(this.solid.capillary!.view);
    pores.coupling.apply(pressures, this.poreLoads);
    const { faults } = this.equilibrium;
    if (faults) {
      const inCells = this.arena.scope((scratch) => pores.inCells(scratch, pressures).toArray());
      faults.pressureChange = (cell) => inCells[pores.terms * cell];
    }
    swelling?.press(pressures);
    return this.poreLoads;
  }
}
