/** Darcy flow by cell-centred finite volumes. The system is the balance of each cell. */
import type { SolveReport } from "../../linalg/solver.js";
import { Vectors } from "../../linalg/vectors.js";
import type { LinearSystem } from "../../linalg/system.js";
import type { Arena, F64 } from "../../runtime/arena.js";
import { badInput } from "../../runtime/errors.js";
import type { Moment } from "../../spaces/assembly.js";
import { measuresOf } from "../../spaces/cells/complex.js";
import { type CellFlow, raisePressure } from "../../spaces/cells/flow-fields.js";
import type { Medium } from "../../spaces/cells/medium.js";
import { cellIntegrals } from "../../spaces/volumes/properties.js";
import { FaceKind } from "../../spaces/volumes/volumes.js";
import { HeldSystem } from "../held-system.js";
import type { SolveSettings } from "../problem.js";
import type { FaceData } from "./conditions.js";
import type { FloatingParts } from "./floating.js";
import type { Flow } from "./flow.js";
import type { FlowScheme, FlowSolver } from "./scheme.js";
import { tighten } from "./tighten.js";
import { asMethod, type VolumeType } from "./volume-faces.js";
import { centroidsOf, VolumeFluxes } from "./volume-fluxes.js";
import { estimateVolumes } from "./volume-size.js";

class VolumeSolver implements FlowSolver {
  readonly unknowns: number;
  readonly faceDegree = 0;
  private readonly medium: Medium;
  private readonly fluxes: VolumeFluxes;
  /** One cell of each part that floats. */
  private readonly fixed: Uint8Array;
  /** As `FluxOperator` takes it, with `level` taken from every pressure. */
  private readonly state: F64;
  private level = 0;
  private supply: Float64Array = new Float64Array(0);
  private system?: HeldSystem;
  /** For which `system` was made. */
  private floating?: FloatingParts;

  constructor(
    private readonly flow: Flow,
    type: VolumeType,
  ) {
    const { complex, media } = flow;
    [this.medium] = media;
    this.fluxes = new VolumeFluxes(flow, type, asMethod);
    this.unknowns = complex.cellCount;
    this.fixed = new Uint8Array(this.unknowns + (flow.wells?.length ?? 0));
    this.state = complex.arena.f64(complex.cellCount + complex.faceCount);
  }

  async check(data: FaceData, floating: FloatingParts | undefined, moment: Moment): Promise<void> {
    await this.fluxes.check(moment);
    await this.suppliesOf(data, floating, moment);
  }

  async solve(
    data: FaceData,
    floating: FloatingParts,
    time: number,
    settings: SolveSettings,
  ): Promise<SolveReport> {
    const moment = { time, monitor: settings.monitor };
    const { fluxes, state } = this;
    if (!this.system || fluxes.usesTime) {
      this.finish();
      await fluxes.discretise(moment);
    }
    if (floating !== this.floating) this.finish();
    this.floating = floating;
    this.system ??= this.systemOf(floating, moment, settings);
    this.supply = await this.suppliesOf(data, floating, moment);
    await this.setBoundary(data, time);
    return this.flow.complex.arena.scopeAsync(async (scratch) => {
      const { system, fixed, medium } = this;
      const { wells } = floating;
      const pressures = this.state.part(0, this.unknowns);
      // The wells' unknowns follow the cells'.
      const [solution, rightSide, sum, correction, residual] = [0, 1, 2, 3, 4].map(() =>
        scratch.f64(fixed.length),
      );
      solution.view.set(pressures.view);
      rightSide.view.set(this.supply);
      wells?.addRates(rightSide.view, () => this.level);
      pressures.view.fill(0);
      fluxes.withFluxes(state, (found) => fluxes.operator.volumes.addOutflows(found, -1, rightSide));
      const first = await system!.solve(rightSide, correction, solution);
      pressures.view.set(solution.view.subarray(0, this.unknowns));
      if (!first.converged) return first;

      const vectors = new Vectors(scratch, fixed.length);
      wells?.addRates(sum.view, () => this.level, 1, solution.view);
      const throughWells = wells ? sum.view.reduce((total, rate) => total + Math.abs(rate), 0) : 0;
      const findResidual = async (): Promise<F64> => {
        vectors.combine(sum, 1, solution, 1, correction);
        pressures.view.set(sum.view.subarray(0, this.unknowns));
        system!.findResidual(rightSide, sum, residual);
        vectors.scale(residual, -1, residual);
        return residual;
      };
      const solved = {
        system: system!,
        fixed,
        balances: medium.cells,
        givenRates: this.inAndOut() + throughWells,
        correction,
        findResidual,
      };
      return tighten(first, solved, settings);
    });
  }

  async recover(arena: Arena): Promise<CellFlow> {
    const found = this.fluxes.fieldsOf(arena, this.state, this.supply);
    raisePressure(found, () => this.level);
    return found;
  }

  conditionNumber(): Promise<number> {
    return this.system!.conditionNumber();
  }

  finish(): void {
    this.system?.arena.release();
    this.system = undefined;
  }

  /** The sum of the magnitudes of the sources and of the fluxes through the boundary. */
  private inAndOut(): number {
    const { kinds } = this.fluxes;
    return this.fluxes.withFluxes(this.state, ({ view }) => {
      let total = this.supply.reduce((sum, rate) => sum + Math.abs(rate), 0);
      for (let face = 0; face < kinds.length; face++)
        if (kinds[face] !== FaceKind.inner) total += Math.abs(view[face]);
      return total;
    });
  }

  private systemOf({ pins, wells }: FloatingParts, moment: Moment, settings: SolveSettings): HeldSystem {
    const { arena, mesh } = this.flow.complex;
    const { operator, leakage } = this.fluxes;
    const own = arena.child();
    const matrix = this.fluxes.balanceMatrix(own, moment);
    const { fixed } = this;
    fixed.fill(0);
    for (const cell of pins) fixed[cell] = 1;
    const symmetric = operator.isTwoPoint;
    const system: LinearSystem = {
      matrix: wells?.extend(own, matrix) ?? matrix,
      symmetric,
      definite: (symmetric && leakage.every((rate) => rate >= 0)) || undefined,
      hints: {
        dim: mesh.dim,
        fixed,
        coordinates: (into) => centroidsOf(into, this.flow.complex, this.flow.wells),
      },
    };
    return new HeldSystem(own, system, fixed, settings);
  }

  /** What sources give each cell. With `floating`, they are made to balance the inflows of such parts. */
  private async suppliesOf(
    { inflow }: FaceData,
    floating: FloatingParts | undefined,
    { time, monitor }: Moment,
  ): Promise<Float64Array> {
    const { complex } = this.flow;
    const { cells, source } = this.medium;
    const supply = await cellIntegrals(complex, cells, source, time);
    if (!floating?.pins.length) return supply;
    // Sources and then faces, so that an inflow does not hide the source of its own cell.
    const [rates, weights] = [0, 1].map(() => new Float64Array(cells.length + inflow.length));
    const owners = new Int32Array(rates.length);
    rates.set(supply);
    rates.set(inflow, cells.length);
    weights.set(measuresOf(complex.cellFrames));
    owners.set(cells);
    complex.faceOfSlot.forEach((face, slot) => (owners[cells.length + face] = complex.cellOfSlot[slot]));
    floating.balance(rates, owners, weights, monitor);
    return rates.slice(0, cells.length);
  }

  /** Sets `level` too, so that the residual is measured against differences of pressure. */
  private async setBoundary(given: FaceData, time: number): Promise<void> {
    const { kinds } = this.fluxes;
    const data = await this.fluxes.boundaryState(given, time);
    let least = Infinity;
    for (let face = 0; face < kinds.length; face++)
      if (kinds[face] === FaceKind.pressure) least = Math.min(least, data[face]);
    this.level = least < Infinity && !this.medium.reaction ? least : 0;
    const view = this.state.view.subarray(this.unknowns);
    for (let face = 0; face < kinds.length; face++)
      view[face] = kinds[face] === FaceKind.pressure ? data[face] - this.level : data[face];
  }
}

function finiteVolumes(type: VolumeType): FlowScheme {
  return {
    type,
    keys: [],
    plan(mesh) {
      if (mesh.dim < mesh.spaceDim)
        throw badInput(
          `${type} needs a mesh that fills its space, not one of surfaces or lines. Use ${asMethod("mixed")}.`,
          ["method", "type"],
        );
      return { order: 0, estimate: estimateVolumes(mesh, type) };
    },
    warpedFaces: () => "whole",
    start: (flow) => new VolumeSolver(flow, type),
  };
}

export const tpfa = finiteVolumes("tpfa");
export const mpfa = finiteVolumes("mpfa");
