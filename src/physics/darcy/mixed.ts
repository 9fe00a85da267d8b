/** Darcy flow by mixed virtual elements. The system is that of the pressure's traces, and is definite without convection. */
import type { SolveReport } from "../../linalg/solver.js";
import { flaggedIndices } from "../../mesh/groups.js";
import type { Arena, F64 } from "../../runtime/arena.js";
import { badInput } from "../../runtime/errors.js";
import type { Moment } from "../../spaces/assembly.js";
import { type CellComplex, measuresOf } from "../../spaces/cells/complex.js";
import { raisePressure } from "../../spaces/cells/flow-fields.js";
import { type Conduction, MixedElements, type MixedFlow } from "../../spaces/mixed/elements.js";
import { Traces } from "../../spaces/mixed/traces.js";
import { isNeverNegative } from "../checks.js";
import { HeldSystem } from "../held-system.js";
import type { SolveSettings } from "../problem.js";
import type { FaceData } from "./conditions.js";
import { warnOfConvection } from "./convection.js";
import type { FloatingParts } from "./floating.js";
import type { Flow } from "./flow.js";
import { resistancesOf } from "./fractures.js";
import { countFreedoms, estimateMixed } from "./mixed-size.js";
import type { FlowMethod, FlowScheme, FlowSolver } from "./scheme.js";
import { tighten } from "./tighten.js";

export function orderOf(
  { family, order = family === "bdm" ? 1 : 0 }: FlowMethod,
  within = ["method"],
): number {
  if (family === "bdm" && order === 0)
    throw badInput("bdm begins at order 1. Raise the order, or use family: rt.", [...within, "order"]);
  return order;
}

/** For each slot, an equal share of its cell's measure; nothing in the fractures within rock. */
function slotWeights({ slotStart, cellOfSlot, meshCells, cellFrames }: CellComplex): Float64Array {
  const measures = measuresOf(cellFrames);
  return Float64Array.from(cellOfSlot, (cell) =>
    cell < meshCells ? measures[cell] / (slotStart[cell + 1] - slotStart[cell]) : 0,
  );
}

/** For each face, a cell that has it, and its share of the measure of the mesh's cells. */
function cellsAtFaces(complex: CellComplex): { cells: Int32Array; weights: Float64Array } {
  const { faceOfSlot, cellOfSlot, faceCount } = complex;
  const [cells, weights] = [new Int32Array(faceCount), new Float64Array(faceCount)];
  slotWeights(complex).forEach((weight, slot) => {
    cells[faceOfSlot[slot]] = cellOfSlot[slot];
    weights[faceOfSlot[slot]] += weight;
  });
  return { cells, weights };
}

/** The source that balances a floating part is solved for on the faces. This counts it in the cells that it stands for. */
function bookSource(complex: CellComplex, sourceAtFaces: Float64Array, found: MixedFlow): void {
  const [outflow, supply] = [found.outflow.view, found.supply.view];
  slotWeights(complex).forEach((weight, slot) => {
    const rate = weight * sourceAtFaces[complex.faceOfSlot[slot]];
    outflow[slot] += rate;
    supply[complex.cellOfSlot[slot]] += rate;
  });
}

function addTo({ view }: F64, values: Float64Array): void {
  for (let i = 0; i < values.length; i++) view[i] += values[i];
}

class MixedSolver implements FlowSolver {
  readonly unknowns: number;
  readonly faceDegree: number;
  readonly facts: FlowSolver["facts"];
  private readonly traces: Traces;
  private readonly elements: MixedElements;
  private readonly solution: F64;
  private resistances?: F64;
  private system?: HeldSystem;
  private fixed: Uint8Array = new Uint8Array(0);
  /** What was taken from every pressure, so that the residual is measured against differences. */
  private level = 0;
  /** At each face, the uniform source that balances its floating part. */
  private balancingSource?: Float64Array;
  private found?: { arena: Arena; flow: MixedFlow };

  constructor(
    private readonly flow: Flow,
    method: FlowMethod,
  ) {
    const { family = "rt", stabilization = "faces", ordering = "locality" } = method;
    const order = (this.faceDegree = orderOf(method));
    this.traces = new Traces(flow.complex, order, ordering);
    this.elements = new MixedElements(this.traces, { family, stabilization });
    this.unknowns = this.traces.count;
    this.solution = flow.complex.arena.f64(this.unknowns);
    this.facts = { freedoms: countFreedoms(flow, order, family === "bdm" ? order - 1 : order) };
  }

  private get conduction(): Conduction {
    return { media: this.flow.media, resistances: this.resistances };
  }

  async check(data: FaceData, floating: FloatingParts | undefined, moment: Moment): Promise<void> {
    await this.findResistances(moment.time);
    if (!floating?.pins.length) return this.elements.assemble(this.conduction, moment);
    await this.flow.complex.arena.scopeAsync(async (scratch) => {
      const rightSide = scratch.f64(this.unknowns);
      await this.elements.assemble(this.conduction, moment, rightSide);
      await this.inflowsOf(rightSide, data, floating, moment);
    });
  }

  async solve(
    data: FaceData,
    floating: FloatingParts,
    time: number,
    settings: SolveSettings,
  ): Promise<SolveReport> {
    const { complex, media } = this.flow;
    const { monitor } = settings;
    await monitor.enter("assemble");
    if (!this.found) await warnOfConvection(this.flow, this.faceDegree, { time, monitor });
    if (this.matrixUsesTime()) this.finish();
    const own = this.system ? undefined : complex.arena.child();
    if (own) await this.findResistances(time);
    const matrix = own && this.traces.emptyMatrix(own);
    return complex.arena.scopeAsync(async (scratch) => {
      const rightSide = scratch.f64(this.unknowns);
      await this.elements.assemble(this.conduction, { time, monitor }, rightSide, matrix);
      const { inflows, givenRates } = await this.inflowsOf(rightSide, data, floating, { time, monitor });
      addTo(rightSide, inflows);
      if (matrix) {
        const hints = this.hints(floating);
        const symmetric = !media.some(({ convection }) => convection);
        const definite = symmetric && media.every(({ reaction }) => !reaction || isNeverNegative(reaction));
        const system = { matrix, symmetric, definite: definite || undefined, hints };
        this.fixed = hints.fixed;
        this.system = new HeldSystem(own, system, hints.fixed, settings);
      }
      const { solution, fixed, traces } = this;
      const report = await this.system!.solve(rightSide, this.prescribed(scratch, data), solution);
      if (!report.converged) return report;

      const correction = scratch.f64(this.unknowns);
      const findResidual = async (): Promise<F64> => {
        const { arriving } = await this.findFields(correction, { time, monitor });
        addTo(arriving, inflows);
        return arriving;
      };
      const solved = {
        system: this.system!,
        fixed,
        balances: traces.firstOf,
        givenRates,
        correction,
        findResidual,
      };
      return tighten(report, solved, settings);
    });
  }

  /** The solve has found them already, to check their balance. They last until the next. */
  async recover(): Promise<MixedFlow> {
    return this.found!.flow;
  }

  conditionNumber(): Promise<number> {
    return this.system!.conditionNumber();
  }

  finish(): void {
    this.system?.arena.release();
    this.system = undefined;
  }

  private matrixUsesTime(): boolean {
    const used = this.flow.media.flatMap((own) => [
      own.permeability,
      own.viscosity,
      own.aperture,
      own.reaction,
      own.convection,
    ]);
    return used.some((coefficient) => coefficient?.usesTime);
  }

  private async findResistances(time: number): Promise<void> {
    const { complex, media, fractures } = this.flow;
    const found = await resistancesOf(complex, fractures, media[media.length - 1], time);
    this.resistances?.free();
    this.resistances = found && complex.arena.f64(found);
  }

  private hints({ pins }: FloatingParts): ReturnType<Traces["hints"]> {
    const { complex, pressureAt } = this.flow;
    return this.traces.hints(
      new Uint8Array(pressureAt.map((condition) => Number(condition >= 0))),
      pins.map((cell) => complex.faceOfSlot[complex.slotStart[cell]]),
    );
  }

  private async findFields(correction: F64, moment: Moment): Promise<MixedFlow> {
    await moment.monitor.enter("output");
    this.found?.arena.release();
    const arena = this.flow.complex.arena.child();
    const flow = await this.elements.recover(arena, this.conduction, [this.solution, correction], moment);
    flow.sent.free();
    raisePressure(flow, () => this.level);
    if (this.balancingSource) bookSource(this.flow.complex, this.balancingSource, flow);
    this.found = { arena, flow };
    return flow;
  }

  /** What the cells' right side lacks, and the sum of the magnitudes of all the rates that are given. */
  private async inflowsOf(
    rightSide: F64,
    { inflow, stride }: FaceData,
    floating: FloatingParts,
    moment: Moment,
  ): Promise<{ inflows: Float64Array; givenRates: number }> {
    const { firstOf } = this.traces;
    const rates = await this.sourcesAtFaces(rightSide, moment);
    const inflows = new Float64Array(this.unknowns);
    for (let face = 0; face < firstOf.length; face++) {
      rates[face] += inflow[stride * face];
      for (let j = this.traces.termsOn(face) - 1; j >= 0; j--)
        inflows[firstOf[face] + j] = inflow[stride * face + j];
    }
    if (floating.pins.length > 0) {
      const balanced = rates.slice();
      const { cells, weights } = cellsAtFaces(this.flow.complex);
      floating.balance(balanced, cells, weights, moment.monitor);
      firstOf.forEach((first, face) => (inflows[first] += balanced[face] - rates[face]));
      this.balancingSource = weights.map((weight, face) => weight && (balanced[face] - rates[face]) / weight);
    }
    return { inflows, givenRates: rates.reduce((sum, rate) => sum + Math.abs(rate), 0) };
  }

  /** What the sources bring to each face. Gravity brings nothing in all, but would hide them in the right side. */
  private async sourcesAtFaces(rightSide: F64, moment: Moment): Promise<Float64Array> {
    const { complex, media } = this.flow;
    const { firstOf } = this.traces;
    const ofMeans = ({ view }: F64): Float64Array => Float64Array.from(firstOf, (first) => view[first]);
    if (!media.some(({ source }) => source)) return new Float64Array(firstOf.length);
    if (!media.some(({ gravity }) => gravity)) return ofMeans(rightSide);
    return complex.arena.scopeAsync(async (scratch) => {
      const loads = scratch.f64(this.unknowns);
      const weightless = media.map((medium) => ({ ...medium, gravity: undefined, density: undefined }));
      await this.elements.assemble({ ...this.conduction, media: weightless }, moment, loads);
      return ofMeans(loads);
    });
  }

  /** Sets `level`. Only without a reaction or convection does a constant change nothing. */
  private prescribed(arena: Arena, { pressure, stride }: FaceData): F64 {
    const { media, pressureAt } = this.flow;
    const { firstOf } = this.traces;
    const faces = flaggedIndices(pressureAt.map((condition) => condition + 1));
    const isFree = faces.length > 0 && media.every(({ reaction, convection }) => !reaction && !convection);
    this.level = isFree
      ? faces.reduce((least, face) => Math.min(least, pressure[stride * face]), Infinity)
      : 0;
    const values = arena.f64(this.unknowns);
    const view = values.view;
    for (const face of faces) {
      view.set(pressure.subarray(stride * face, stride * face + this.traces.termsOn(face)), firstOf[face]);
      view[firstOf[face]] -= this.level;
    }
    return values;
  }
}

export const mixed: FlowScheme = {
  type: "mixed",
  keys: ["order", "family", "stabilization", "warpedFaces", "geometry"],
  plan(mesh, method) {
    const order = orderOf(method);
    return { order, estimate: estimateMixed(mesh, order), facts: { family: method.family ?? "rt" } };
  },
  warpedFaces: ({ warpedFaces = "diagonal" }) => warpedFaces,
  start: (flow, method) => new MixedSolver(flow, method),
};
