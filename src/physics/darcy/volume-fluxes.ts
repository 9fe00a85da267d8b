/** A flow's finite volumes at one time: their fluxes, their balance, and the fields of a state. */
import type { SparseMatrix } from "../../linalg/matrix.js";
import { Vectors } from "../../linalg/vectors.js";
import type { Arena, F64 } from "../../runtime/arena.js";
import type { Moment } from "../../spaces/assembly.js";
import { type CellComplex, FRAME } from "../../spaces/cells/complex.js";
import { type CellFlow, emptyFlow } from "../../spaces/cells/flow-fields.js";
import { POINT_STRIDE } from "../../spaces/cells/incidence.js";
import type { FluxOperator } from "../../spaces/volumes/fluxes.js";
import { multiPointFluxes } from "../../spaces/volumes/multi-point.js";
import { cellIntegrals, conductionOf } from "../../spaces/volumes/properties.js";
import { collocate, twoPointFluxes, valuesAtFeet } from "../../spaces/volumes/two-point.js";
import { FaceKind, Volumes } from "../../spaces/volumes/volumes.js";
import type { Well } from "../wells/well.js";
import type { FaceData } from "./conditions.js";
import type { Flow } from "./flow.js";
import { faceKindsOf, inconsistency, instability, type SchemeKey, type VolumeType } from "./volume-faces.js";

/** All that depends on the medium and not on the loads. */
interface Discrete {
  readonly operator: FluxOperator;
  readonly atFeet: boolean;
  /** ∫reaction over each cell. */
  readonly leakage: Float64Array;
}

export class VolumeFluxes {
  readonly kinds: Uint8Array;
  private discrete?: Discrete;
  private hasWarned = false;

  constructor(
    readonly flow: Flow,
    private readonly type: VolumeType,
    private readonly keyOf: SchemeKey,
  ) {
    this.kinds = faceKindsOf(flow, type, keyOf);
  }

  /** Whether the fluxes must be found again at each time. */
  get usesTime(): boolean {
    const { permeability, viscosity, reaction, density, gravity } = this.flow.media[0];
    return [permeability, viscosity, reaction, density, gravity].some((one) => one?.usesTime);
  }

  get operator(): FluxOperator {
    return this.discrete!.operator;
  }

  get leakage(): Float64Array {
    return this.discrete!.leakage;
  }

  /** Evaluates all that `discretise` would. */
  async check(moment: Moment): Promise<void> {
    const { complex, media } = this.flow;
    await complex.arena.scopeAsync(async (scratch) => {
      const volumes = await this.volumesAt(scratch, moment.time);
      if (this.type === "tpfa") this.collocate(volumes, moment);
    });
    await cellIntegrals(complex, media[0].cells, media[0].reaction, moment.time);
  }

  /** Frees the fluxes of any earlier time. */
  async discretise(moment: Moment): Promise<void> {
    const { complex, media } = this.flow;
    this.discrete?.operator.volumes.arena.release();
    const volumes = await this.volumesAt(complex.arena.child(), moment.time);
    const leakage = await cellIntegrals(complex, media[0].cells, media[0].reaction, moment.time);
    const atFeet = this.type === "tpfa" && this.collocate(volumes, moment);
    const operator =
      this.type === "tpfa"
        ? twoPointFluxes(volumes, atFeet)
        : await multiPointFluxes(volumes, moment.monitor);
    this.discrete = { operator, atFeet, leakage };
  }

  /** What leaves each cell, through its faces and by the reaction, for a unit of each cell's pressure. */
  balanceMatrix(arena: Arena, moment: Moment, operator = this.operator): SparseMatrix {
    const { leakage } = this;
    const matrix = operator.balanceMatrix(arena);
    const [start, index, values] = [matrix.start.view, matrix.index.view, matrix.values.view];
    const unstable: number[] = [];
    for (let cell = 0; cell < matrix.rows; cell++) {
      const diagonal = index.indexOf(cell, start[cell]);
      if (values[diagonal] < 0) unstable.push(cell);
      values[diagonal] += leakage[cell];
    }
    if (unstable.length > 0) this.warnOnce(moment, instability(this.flow.complex, unstable, this.keyOf));
    return matrix;
  }

  /** The faces' part of a state. */
  async boundaryState({ pressure, inflow }: FaceData, time: number): Promise<Float64Array> {
    const { operator, atFeet } = this.discrete!;
    const state = pressure.map((value, face) =>
      this.kinds[face] === FaceKind.pressure ? value : inflow[face],
    );
    for (const { slots, value } of atFeet ? this.flow.pressures : []) {
      const values = await valuesAtFeet(operator.volumes, slots, value, time);
      slots.forEach((slot, i) => (state[this.flow.complex.faceOfSlot[slot]] = values[i]));
    }
    return state;
  }

  /** Those of a state last as long as the action. */
  withFluxes<T>(state: F64, action: (fluxes: F64) => T): T {
    const { arena, faceCount } = this.flow.complex;
    return arena.scope((scratch) => {
      const fluxes = scratch.f64(faceCount);
      this.operator.apply(state, fluxes);
      return action(fluxes);
    });
  }

  /** `supply` is what sources give each cell. Each flux is multiplied by its face's factor, if there are any. */
  fieldsOf(arena: Arena, state: F64, supply: Float64Array, factors?: F64): CellFlow {
    const { volumes } = this.operator;
    const found = emptyFlow(arena, this.flow.complex, { pressure: 1, reconstruction: 1, velocity: 0 });
    arena.scope((scratch) => {
      const fluxes = scratch.f64(volumes.faces);
      this.operator.apply(state, fluxes);
      let velocities = volumes.velocities(scratch, fluxes);
      volumes.linearPressures(state, velocities, found.pressure.coefficients);
      if (factors) {
        new Vectors(scratch, volumes.faces).multiplyEntries(fluxes, fluxes, factors);
        velocities = volumes.velocities(scratch, fluxes);
      }
      writeOutflows(volumes, fluxes.view, found);
      writeMeans(velocities.view, found);
    });
    const [net, pressures, { leakage }] = [found.supply.view, state.view, this];
    supply.forEach((rate, cell) => (net[cell] = rate - leakage[cell] * pressures[cell]));
    return found;
  }

  private warnOnce({ monitor }: Moment, message: string): void {
    if (!this.hasWarned) monitor.warn(message);
    this.hasWarned = true;
  }

  private async volumesAt(arena: Arena, time: number): Promise<Volumes> {
    const { complex, media } = this.flow;
    return new Volumes(arena, complex, {
      kinds: this.kinds,
      ...(await conductionOf(complex, media[0], time)),
    });
  }

  /** Returns whether the boundary's pressures are taken at the feet of the cells. */
  private collocate(volumes: Volumes, moment: Moment): boolean {
    const { atFeet, skew } = collocate(volumes, this.flow.skews);
    if (skew.count > 0) this.warnOnce(moment, inconsistency(volumes.complex, skew, this.keyOf));
    return atFeet;
  }
}

export function centroidsOf(
  arena: Arena,
  { cellFrames, cellCount, mesh: { dim } }: CellComplex,
  wells: readonly Well[] = [],
): { dim: number; values: F64 } {
  const values = arena.f64(dim * (cellCount + wells.length));
  const [view, frames] = [values.view, cellFrames.view];
  for (let cell = 0; cell < cellCount; cell++)
    for (let axis = 0; axis < dim; axis++) view[dim * cell + axis] = frames[FRAME.size * cell + axis];
  wells.forEach(({ perforations: [{ cell } = { cell: 0 }] }, well) =>
    view.copyWithin(dim * (cellCount + well), dim * cell, dim * (cell + 1)),
  );
  return { dim, values };
}

function writeOutflows({ complex, sides }: Volumes, fluxes: Float64Array, found: CellFlow): void {
  const { faceOfSlot, cellOfSlot } = complex;
  const [outflow, cells] = [found.outflow.view, sides.view];
  for (let slot = 0; slot < outflow.length; slot++) {
    const face = faceOfSlot[slot];
    outflow[slot] = cells[2 * face] === cellOfSlot[slot] ? fluxes[face] : -fluxes[face];
  }
}

/** The rest of what is found, from the velocities and the linear pressure. */
function writeMeans(velocities: Float64Array, found: CellFlow): void {
  const { complex, stride, coefficients } = found.pressure;
  const { dim } = complex.mesh;
  const [linear, pressure, velocity] = [coefficients.view, found.meanPressure.view, found.meanVelocity.view];
  for (let cell = 0; cell < complex.cellCount; cell++) {
    pressure[cell] = linear[stride * cell];
    for (let axis = 0; axis < dim; axis++)
      velocity[dim * cell + axis] = velocities[POINT_STRIDE * cell + axis];
  }
  found.reconstruction.coefficients.view.set(linear);
  found.velocity.coefficients.view.set(velocity);
}
