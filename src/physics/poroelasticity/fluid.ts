/**
 * One slightly compressible fluid, by the θ scheme: storage·Δp + Δvolume = length × the weighted rates of gain. Its
 * unknowns count from the initial state, and are laid out as `Reservoir` says, with those of the wells after them.
 * A well's flow is that of the step's end whatever θ is, so that it gives exactly the volume that its schedule says.
 */
import { matrixProduct } from "../../linalg/blocks/pieces.js";
import { blockDiagonalMatrix } from "../../linalg/diagonal.js";
import type { SparseMatrix } from "../../linalg/matrix.js";
import type { Halo } from "../../linalg/ranks/halo.js";
import { matrixSum } from "../../linalg/sum.js";
import { Vectors } from "../../linalg/vectors.js";
import type { Arena, F64 } from "../../runtime/arena.js";
import { holdsOnAllRanks } from "../../runtime/communicator.js";
import type { Monitor } from "../../runtime/monitor.js";
import { numbersFrom } from "../../spaces/cells/complex.js";
import { clearFixed } from "../../spaces/constraints.js";
import type { Carry } from "../coupling/carry.js";
import type { FlowJacobian, FlowSide } from "../coupling/sides.js";
import type { SavedState, Step } from "../problem.js";
import type { SinglePhaseWells } from "../wells/single-phase.js";
import { embedded, flowSystem } from "./flow-matrix.js";
import { Ledger } from "./ledger.js";
import { selection } from "./pores.js";
import { sumOfOwn } from "./ranks.js";
import type { Reservoir } from "./reservoir.js";
import type { ReservoirWells } from "./wells.js";

export interface FluidOptions {
  /** A steady flow stores nothing, and leaves the pressure of tight cells as it was. */
  readonly transient: boolean;
  /** A factor on the storage that damps oscillations. */
  readonly stabilization: number;
}

/** The state at the end of a step. */
interface Level {
  readonly unknowns: F64;
  /** Of the pores. */
  readonly volumes: F64;
  /** What each pore gains in a unit of time. */
  readonly rates: F64;
}

/** Of a change of the permeability, as a part of itself. */
const NEWTON_RANGE = 0.3;

const LEVEL_PARTS = ["unknowns", "volumes", "rates"] as const;

export class Fluid implements FlowSide {
  readonly unknowns: F64;
  readonly origin: F64;
  readonly isLinear: boolean;
  readonly ledger: Ledger;
  readonly wells: SinglePhaseWells;
  readonly halo?: Halo;
  private readonly arena: Arena;
  private readonly fixed: Uint8Array;
  private readonly vectors: Record<"all" | "pores", Vectors>;
  private readonly storage?: SparseMatrix;
  private readonly maps: Pick<FlowJacobian, "byVolume" | "toPressure">;
  private readonly accepted: Level;
  /** Those of the last residual. */
  private readonly volumes: F64;
  private readonly rates: F64;
  private step: Step = { time: 0, length: 0, theta: 1 };
  private acceptedTime = 0;
  /** Under a law: those of the step's last Jacobian. */
  private linearisedVolumes?: Float64Array;
  private linearised?: {
    arena: Arena;
    weight: number;
    controls: string;
    conduction?: SparseMatrix;
    jacobian: FlowJacobian;
  };

  constructor(
    readonly reservoir: Reservoir,
    { wells, unknowns: size, halo }: ReservoirWells,
    { transient, stabilization }: FluidOptions,
    private readonly monitor: Monitor,
  ) {
    const { conductor, offset, poreCount } = reservoir;
    [this.wells, this.halo] = [wells, halo];
    const arena = (this.arena = reservoir.pores.space.arena);
    this.fixed = new Uint8Array(size).fill(Number(!transient), 0, offset);
    if (conductor) this.fixed.set(conductor.fixed, offset);
    halo?.exchange(this.fixed);
    [this.unknowns, this.rates, this.volumes] = [size, size, poreCount].map((length) => arena.f64(length));
    this.accepted = { unknowns: arena.f64(size), volumes: arena.f64(poreCount), rates: arena.f64(poreCount) };
    this.vectors = { all: new Vectors(arena, size), pores: new Vectors(arena, poreCount) };
    if (transient) this.storage = embedded(arena, reservoir.storageMatrix(arena, stabilization), size);
    const byVolume = selection(arena, size, numbersFrom(0, poreCount));
    this.maps = { byVolume, toPressure: byVolume.transpose(arena) };
    if (!transient) byVolume.values.view.fill(0);
    this.origin = arena.f64(size);
    if (conductor) this.origin.view.set(conductor.initial.view, offset);
    halo?.exchange(this.origin.view);
    this.isLinear = this.everywhere(!reservoir.law);
    this.ledger = new Ledger(reservoir, wells);
  }

  /** The pores' pressures in the accepted state. */
  get acceptedPressures(): F64 {
    return this.accepted.unknowns.part(0, this.reservoir.poreCount);
  }

  /** The conductor's unknowns in the accepted state. */
  get acceptedChange(): F64 {
    return this.conducted(this.accepted.unknowns);
  }

  /** Takes the volumes that the pores have in the initial state. */
  async start(volumes: F64): Promise<void> {
    this.vectors.pores.copy(this.accepted.volumes, volumes);
    await this.deform(volumes, 0);
  }

  async begin(step: Step): Promise<void> {
    const { conductor } = this.reservoir;
    this.step = this.storage ? step : { ...step, length: 1, theta: 1 };
    this.vectors.all.copy(this.unknowns, this.accepted.unknowns);
    await conductor?.moveTo({ time: step.time, monitor: this.monitor });
    conductor?.prescribe(this.conducted(this.unknowns));
    this.halo?.exchange(this.unknowns.view);
    const supply = await this.reservoir.tightSupply(step.time);
    this.rates.view.set(supply);
    this.wells.begin(step);
    this.linearisedVolumes = undefined;
  }

  revise(): boolean {
    return this.wells.review(this.pressureOf);
  }

  pressures(out: F64): void {
    this.vectors.pores.copy(out, this.unknowns);
  }

  /** An equation of a face holds at the step's end: as a mean of both ends, it would swing for ever. */
  async residual(volumes: F64, out: F64): Promise<void> {
    const { all, pores } = this.vectors;
    const { length, theta } = this.step;
    pores.copy(this.volumes, volumes);
    await this.deform(volumes, this.step.time);
    this.findRates();
    all.scale(out, theta * length, this.rates);
    if (theta < 1) pores.combine(out, 1, out, (1 - theta) * length, this.accepted.rates);
    this.wells.addRates(out.view, this.initialOf, length, this.unknowns.view);
    this.withGains((gains) => all.combine(out, 1, out, -1, gains));
    clearFixed(out, this.fixed);
  }

  async jacobian(): Promise<FlowJacobian> {
    const { reservoir, wells, storage, linearised } = this;
    const weight = this.step.theta * this.step.length;
    const conduction = reservoir.conductor?.matrix();
    const controls = `${this.step.theta} ${wells.matrixKey}`;
    const isCurrent =
      linearised?.weight === weight &&
      linearised.conduction === conduction &&
      linearised.controls === controls;
    if (this.everywhere(isCurrent)) return linearised!.jacobian;
    this.finish();
    const arena = this.arena.child();
    const empty = (): SparseMatrix => blockDiagonalMatrix(arena, arena.f64(1), 1);
    const further = wells.count > 0 ? [wells.extend(arena, empty(), 1 / this.step.theta)] : [];
    const jacobian = {
      ...this.maps,
      system: flowSystem(arena, reservoir, this.fixed, { storage, weight, further, halo: this.halo }),
    };
    if (this.everywhere(this.isNearEnough()) && reservoir.law)
      jacobian.byVolume = await this.byVolumeUnderLaw(arena, weight);
    this.linearised = { arena, weight, controls, conduction, jacobian };
    return jacobian;
  }

  accept(): void {
    const { accepted, vectors, reservoir } = this;
    this.findRates();
    const inTight = sumOfOwn(this.rates.view.subarray(0, reservoir.offset), this.halo?.isGhost);
    let stored = 0;
    this.withGains(({ view }) => {
      for (const unknown of reservoir.unknownOfCell)
        if (unknown >= 0 && !this.halo?.isGhost[unknown]) stored += view[unknown];
    });
    this.ledger.record(this.step, this.conducted(this.unknowns), this.conducted(this.rates), {
      stored,
      inTight,
    });
    this.wells.accept(this.pressureOf, this.step.length);
    vectors.all.copy(accepted.unknowns, this.unknowns);
    vectors.pores.copy(accepted.volumes, this.volumes);
    vectors.pores.copy(accepted.rates, this.rates);
    this.acceptedTime = this.step.time;
    const warning = reservoir.law?.warningAt(this.volumes.part(reservoir.offset));
    if (warning) this.monitor.warn(warning);
  }

  mark(): () => void {
    const saved = this.save();
    return () => this.load(saved);
  }

  /** `pressure` has all the unknowns but the wells', which jump when a control changes. */
  save(): SavedState {
    const [all, poreVolumes, poreRates] = LEVEL_PARTS.map((part) => this.accepted[part].toArray());
    const [pressure, inWells] = [
      all.subarray(0, this.reservoir.unknowns),
      all.subarray(this.reservoir.unknowns),
    ];
    const fluidTime = Float64Array.of(this.acceptedTime);
    return {
      pressure,
      inWells,
      poreVolumes,
      poreRates,
      fluidTime,
      ledger: this.ledger.state.slice(),
      ...this.wells.save(),
    };
  }

  async restore(saved: SavedState): Promise<void> {
    this.load(saved);
    await this.reservoir.conductor?.moveTo({ time: this.acceptedTime, monitor: this.monitor });
    await this.deform(this.accepted.volumes, this.acceptedTime);
  }

  /** Goes on from the fluid of other cells. Pores that are new have the initial state. */
  carryOn(before: Fluid, carry: Carry): Promise<void> {
    const [earlier, state] = [before.save(), this.save()];
    for (const name of ["pressure", "poreVolumes", "poreRates"]) carry(earlier[name], state[name].fill(0));
    const { pressure, poreVolumes, poreRates } = state;
    return this.restore({ ...earlier, pressure, poreVolumes, poreRates, inWells: state.inWells });
  }

  /** Frees the matrix. */
  finish(): void {
    this.linearised?.arena.release();
    this.linearised = undefined;
  }

  private load(saved: SavedState): void {
    const { pressure, inWells, poreVolumes, poreRates, fluidTime, ledger } = saved;
    [pressure, poreVolumes, poreRates].forEach((values, i) => this.accepted[LEVEL_PARTS[i]].view.set(values));
    this.accepted.unknowns.view.set(inWells, pressure.length);
    this.vectors.all.copy(this.unknowns, this.accepted.unknowns);
    this.wells.restore(saved);
    this.ledger.state.set(ledger);
    this.acceptedTime = fluidTime[0];
  }

  private readonly initialOf = (unknown: number): number => this.origin.view[unknown];

  private readonly pressureOf = (unknown: number): number =>
    this.initialOf(unknown) + this.unknowns.view[unknown];

  private everywhere(holds: boolean): boolean {
    return holdsOnAllRanks(this.arena.runtime.communicator, holds);
  }

  private conducted(vector: F64): F64 {
    return vector.part(this.reservoir.offset, this.reservoir.unknowns);
  }

  private async deform(volumes: F64, time: number): Promise<void> {
    const { law, conductor, offset } = this.reservoir;
    if (law) await conductor!.deform(law, volumes.part(offset), { time, monitor: this.monitor });
  }

  /**
   * Whether to take the law's derivative. It multiplies the fluxes, which a new condition makes far too large at first,
   * so the permeability is only lagged until an iteration changes it little.
   */
  private isNearEnough(): boolean {
    const { law, offset } = this.reservoir;
    if (!law) return true;
    const [before, now] = [this.linearisedVolumes, this.volumes.part(offset).toArray()];
    this.linearisedVolumes = now;
    return before !== undefined && law.largestChange(before, now) < NEWTON_RANGE;
  }

  /** The volumes change what is conducted, as well as what is held. */
  private byVolumeUnderLaw(arena: Arena, weight: number): Promise<SparseMatrix> {
    const { fixed, unknowns, monitor, step } = this;
    const { conductor, offset, poreCount } = this.reservoir;
    return arena.scopeAsync(async (scratch) => {
      const own = await conductor!.byVolume(scratch, this.conducted(unknowns), { time: step.time, monitor });
      const rows = selection(scratch, fixed.length, numbersFrom(offset, offset + own.rows));
      rows.values.view.set(conductor!.fixed.map((isFixed) => 1 - isFixed));
      const columns = selection(scratch, poreCount, numbersFrom(offset, poreCount)).transpose(scratch);
      return matrixSum(
        arena,
        this.maps.byVolume,
        weight,
        matrixProduct(scratch, rows, matrixProduct(scratch, own, columns)),
      );
    });
  }

  private findRates(): void {
    this.reservoir.conductor?.findRates(this.conducted(this.unknowns), this.conducted(this.rates));
  }

  /** With what each unknown has come to hold in the step. */
  private withGains(action: (gains: F64) => void): void {
    const { storage, accepted, unknowns } = this;
    const { all, pores } = this.vectors;
    if (!storage) return;
    this.arena.scope((scratch) => {
      const [change, gains] = [scratch.f64(unknowns.length), scratch.f64(unknowns.length)];
      all.combine(change, 1, unknowns, -1, accepted.unknowns);
      pores.combine(gains, 1, this.volumes, -1, accepted.volumes);
      storage.multiplyAdd(gains, 1, change, gains);
      action(gains);
    });
  }
}
