/** Conduction by finite volumes, with one pressure in each cell. */
import { SparseMatrix } from "../../linalg/matrix.js";
import { Vectors } from "../../linalg/vectors.js";
import type { Arena, F64 } from "../../runtime/arena.js";
import type { Moment } from "../../spaces/assembly.js";
import { valuesInCells } from "../../spaces/cells/centres.js";
import { FRAME } from "../../spaces/cells/complex.js";
import type { CellFlow } from "../../spaces/cells/flow-fields.js";
import { POINT_STRIDE } from "../../spaces/cells/incidence.js";
import { Coefficient } from "../../spaces/coefficient.js";
import { FluxOperator } from "../../spaces/volumes/fluxes.js";
import { cellIntegrals } from "../../spaces/volumes/properties.js";
import { twoPointFluxes } from "../../spaces/volumes/two-point.js";
import { ITEMS_PER_CHUNK, NO_CELL } from "../../spaces/volumes/volumes.js";
import { type FaceData, faceDataOf } from "../darcy/conditions.js";
import type { Flow } from "../darcy/flow.js";
import type { SchemeKey, VolumeType } from "../darcy/volume-faces.js";
import { VolumeFluxes } from "../darcy/volume-fluxes.js";
import type { Conductor } from "./conductor.js";
import type { PermeabilityLaw } from "./permeability-law.js";
import { sumOfOwn } from "./ranks.js";

const asFlowMethod: SchemeKey = (type) => `method: { flow: ${type} }`;

export class VolumeConductor implements Conductor {
  readonly unknowns: number;
  readonly degree = 0;
  readonly fixed: Uint8Array;
  readonly means: Int32Array;
  readonly initial: F64;
  data!: FaceData;
  private readonly fluxes: VolumeFluxes;
  /** The initial pressures with the boundary's data of the time, and the fluxes of that state. */
  private readonly base: F64;
  private readonly baseFluxes: F64;
  private supply: Float64Array = new Float64Array(0);
  private balance?: { arena: Arena; matrix: SparseMatrix };
  /** Under a law: each cell's factor and its derivative, each face's factor, and the matrix once it is asked for. */
  private deformed?: { arena: Arena; inCells: F64; factors: F64; moment: Moment; matrix?: SparseMatrix };
  private time?: number;

  constructor(
    readonly flow: Flow,
    readonly type: VolumeType,
  ) {
    const { arena, cellCount, faceCount } = flow.complex;
    this.fluxes = new VolumeFluxes(flow, type, asFlowMethod);
    this.unknowns = cellCount;
    this.fixed = new Uint8Array(cellCount);
    this.means = flow.media[0].cells;
    this.base = arena.f64(cellCount + faceCount);
    this.baseFluxes = arena.f64(faceCount);
    this.initial = this.base.part(0, cellCount);
  }

  get symmetric(): boolean {
    return this.fluxes.operator.isTwoPoint;
  }

  positions(): Float64Array {
    const { cellFrames, mesh } = this.flow.complex;
    const { seeds } = this.fluxes.operator.volumes;
    const [all, stride] = seeds ? [seeds.view, POINT_STRIDE] : [cellFrames.view, FRAME.size];
    return new Float64Array(this.unknowns * mesh.dim).map(
      (_, i) => all[stride * Math.floor(i / mesh.dim) + (i % mesh.dim)],
    );
  }

  unknownsOf(cell: number): Int32Array {
    return Int32Array.of(cell);
  }

  async check(moment: Moment): Promise<void> {
    const { complex, media } = this.flow;
    await this.fluxes.check(moment);
    await faceDataOf(this.flow, 0, moment.time);
    await cellIntegrals(complex, media[0].cells, media[0].source, moment.time);
  }

  async moveTo(moment: Moment): Promise<void> {
    const { flow, fluxes } = this;
    const { complex, media, pressures, inflows } = flow;
    const { time } = moment;
    const isFirst = this.time === undefined;
    if (time === this.time) return;
    if (isFirst || fluxes.usesTime) {
      await fluxes.discretise(moment);
      this.balance?.arena.release();
      const arena = complex.arena.child();
      this.balance = { arena, matrix: fluxes.balanceMatrix(arena, moment) };
    }
    if (isFirst || media[0].source?.usesTime)
      this.supply = await cellIntegrals(complex, media[0].cells, media[0].source, time);
    if (isFirst || fluxes.usesTime || [...pressures, ...inflows].some(({ value }) => value.usesTime)) {
      this.data = await faceDataOf(flow, 0, time);
      const onFaces = await fluxes.boundaryState(this.data, time);
      this.base.view.set(onFaces, this.unknowns);
      fluxes.operator.apply(this.base, this.baseFluxes);
    }
    this.time = time;
  }

  async startFrom(pressure: Coefficient | F64): Promise<void> {
    const { arena, mesh, origin } = this.flow.complex;
    const positions = this.positions().map((offset, i) => origin[i % mesh.dim] + offset);
    const values =
      pressure instanceof Coefficient
        ? await valuesInCells(arena, mesh, pressure, { cells: this.means, positions })
        : pressure.view;
    this.initial.view.set(values);
    this.fluxes.operator.apply(this.base, this.baseFluxes);
  }

  prescribe(): void {}

  /** A flux is multiplied by the harmonic mean of its two cells' factors, which is exact for two-point fluxes. */
  async deform(law: PermeabilityLaw, volumes: F64, moment: Moment): Promise<void> {
    this.deformed?.arena.release();
    const arena = this.flow.complex.arena.child();
    this.deformed = {
      arena,
      moment,
      inCells: law.inCells(arena, volumes),
      factors: arena.f64(this.baseFluxes.length),
    };
    this.scale({});
  }

  async byVolume(arena: Arena, change: F64): Promise<SparseMatrix> {
    const derivatives = twoPointFluxes(this.fluxes.operator.volumes);
    this.withPlainFluxes(change, (fluxes) => this.scale({ fluxes, derivatives: derivatives.stencils }));
    const matrix = derivatives.balanceMatrix(arena);
    for (const part of [derivatives.stencils, derivatives.drift]) part.free();
    return matrix;
  }

  matrix(): SparseMatrix {
    const { deformed, fluxes } = this;
    if (!deformed) return this.balance!.matrix;
    const { volumes, stencils, drift, isTwoPoint } = fluxes.operator;
    return (deformed.matrix ??= deformed.arena.scope((scratch) => {
      const scaled = new SparseMatrix(
        scratch,
        stencils,
        stencils.start,
        stencils.index,
        scratch.clone(stencils.values),
      );
      this.scale({ stencils: scaled });
      return fluxes.balanceMatrix(
        deformed.arena,
        deformed.moment,
        new FluxOperator(volumes, scaled, drift, isTwoPoint),
      );
    }));
  }

  findRates(change: F64, out: F64): void {
    out.view.set(this.netSupply(change));
    this.withFluxes(change, (fluxes) => this.fluxes.operator.volumes.addOutflows(fluxes, -1, out));
  }

  supplied(change: F64): number {
    const { source, reaction } = this.flow.media[0];
    return source || reaction ? sumOfOwn(this.netSupply(change), this.flow.ghosts?.cells) : 0;
  }

  inflowsAt(faces: Int32Array, change: F64): Float64Array {
    return this.withFluxes(change, ({ view }) => Float64Array.from(faces, (face) => -view[face]));
  }

  /** What these pressures alone drive out of this rank's cells into those of others, face by face. */
  outflowsToGhosts(pressures: Float64Array): Float64Array {
    const { complex, ghosts } = this.flow;
    return complex.arena.scope((scratch) => {
      const [state, fluxes] = [scratch.f64(this.base.length), scratch.f64(complex.faceCount)];
      state.view.set(pressures);
      this.fluxes.operator.stencils.apply(state, fluxes);
      const sides = this.fluxes.operator.volumes.sides.view;
      return fluxes.view.map((flux, face) => {
        const [from, to] = [sides[2 * face], sides[2 * face + 1]];
        return from === NO_CELL || to === NO_CELL ? 0 : (ghosts!.cells[to] - ghosts!.cells[from]) * flux;
      });
    });
  }

  async recover(arena: Arena, change: F64): Promise<CellFlow> {
    const state = arena.clone(this.base);
    new Vectors(arena, this.unknowns).combine(state, 1, state, 1, change);
    return this.fluxes.fieldsOf(arena, state, this.supply, this.deformed?.factors);
  }

  private netSupply(change: F64): Float64Array {
    if (!this.flow.media[0].reaction) return this.supply;
    const [initial, own, { leakage }] = [this.initial.view, change.view, this.fluxes];
    return this.supply.map((rate, cell) => rate - leakage[cell] * (initial[cell] + own[cell]));
  }

  /** Finds the faces' factors, and what else `scaleFluxes` is given room for. */
  private scale({
    stencils,
    fluxes,
    derivatives,
  }: {
    stencils?: SparseMatrix;
    fluxes?: F64;
    derivatives?: SparseMatrix;
  }): void {
    const { arena, inCells, factors } = this.deformed!;
    const { faces, handle } = this.fluxes.operator.volumes;
    arena.scope((scratch) => {
      const spare = scratch.perThread(arena.runtime.kernels.twoPointScratchBytes());
      const wanted = [stencils?.handle ?? 0, fluxes ?? 0, derivatives?.handle ?? 0] as const;
      arena.runtime.parallel(
        "scaleFluxes",
        faces,
        ITEMS_PER_CHUNK,
        handle,
        inCells,
        spare,
        factors,
        ...wanted,
      );
    });
  }

  private withFluxes<T>(change: F64, action: (fluxes: F64) => T): T {
    const { deformed } = this;
    return this.withPlainFluxes(change, (fluxes) => {
      deformed?.arena.scope((scratch) =>
        new Vectors(scratch, fluxes.length).multiplyEntries(fluxes, fluxes, deformed.factors),
      );
      return action(fluxes);
    });
  }

  /** Without the law's factors. */
  private withPlainFluxes<T>(change: F64, action: (fluxes: F64) => T): T {
    return this.flow.complex.arena.scope((scratch) => {
      const [state, fluxes] = [scratch.f64(this.base.length), scratch.f64(this.baseFluxes.length)];
      state.view.set(change.view);
      this.fluxes.operator.stencils.multiplyAdd(this.baseFluxes, 1, state, fluxes);
      return action(fluxes);
    });
  }
}
