/** Conduction by mixed elements. The unknowns are the terms of each cell's pressure, and then its traces on the faces. */
import { SparseMatrix } from "../../linalg/matrix.js";
import { Vectors } from "../../linalg/vectors.js";
import type { Arena, F64 } from "../../runtime/arena.js";
import type { Moment } from "../../spaces/assembly.js";
import { FRAME } from "../../spaces/cells/complex.js";
import type { CellFlow } from "../../spaces/cells/flow-fields.js";
import { type CellBases, cellBases, projectInCells } from "../../spaces/cells/orthonormal.js";
import { atCentroids } from "../../spaces/cells/points.js";
import { projectOnFaces } from "../../spaces/cells/polynomials.js";
import { Coefficient } from "../../spaces/coefficient.js";
import { type Conduction, MixedElements, type MixedFlow } from "../../spaces/mixed/elements.js";
import { faceCentroids, Traces } from "../../spaces/mixed/traces.js";
import { type FaceData, faceDataOf } from "../darcy/conditions.js";
import type { Flow } from "../darcy/flow.js";
import { orderOf } from "../darcy/mixed.js";
import type { FlowMethod } from "../darcy/scheme.js";
import { centroidsOf } from "../darcy/volume-fluxes.js";
import type { Conductor } from "./conductor.js";
import type { PermeabilityLaw } from "./permeability-law.js";

/** The part by which a difference quotient changes the permeability. */
const NUDGE = 1e-7;
/** A direction along which no two faces of a cell lie level, but by chance. */
const ASKEW = [1, 0.7548776662466927, 0.5698402909980532];

export class MixedConductor implements Conductor {
  readonly type = "mixed";
  readonly symmetric = true;
  readonly unknowns: number;
  readonly degree: number;
  readonly fixed: Uint8Array;
  readonly means: Int32Array;
  readonly initial: F64;
  data!: FaceData;
  private readonly traces: Traces;
  private readonly elements: MixedElements;
  private readonly vectors: Vectors;
  /** What the sources and gravity give each unknown; and with the inflows, what it gains in the initial state. */
  private readonly loads: F64;
  private readonly baseRates: F64;
  private readonly conduction: SparseMatrix;
  /** The same values, in an object that is new whenever they are. */
  private current!: SparseMatrix;
  private deformed?: { law: PermeabilityLaw; volumes: F64 };
  private time?: number;

  private constructor(
    readonly flow: Flow,
    readonly bases: CellBases,
    method: FlowMethod,
  ) {
    const { family = "rt", stabilization = "faces", ordering = "locality" } = method;
    const { complex, pressureAt, media } = flow;
    const { arena } = complex;
    const traces = (this.traces = new Traces(complex, orderOf(method), ordering, bases.terms));
    this.elements = new MixedElements(traces, { family, stabilization });
    [this.unknowns, this.degree] = [traces.count, bases.degree];
    this.fixed = traces.flagsOf(Uint8Array.from(pressureAt, (condition) => Number(condition >= 0)));
    this.means = new Int32Array(complex.cellCount + complex.faceCount);
    this.means.set(media[0].cells.map((cell) => bases.terms * cell));
    this.means.set(
      traces.faces.map((face) => traces.firstOf[face]),
      complex.cellCount,
    );
    [this.initial, this.loads, this.baseRates] = [0, 1, 2].map(() => arena.f64(traces.count));
    this.vectors = new Vectors(arena, traces.count);
    this.conduction = traces.emptyMatrix(arena);
  }

  static async of(flow: Flow, method: FlowMethod): Promise<MixedConductor> {
    const degree = orderOf(method) - Number(method.family === "bdm");
    return new MixedConductor(flow, await cellBases(flow.complex, degree), method);
  }

  positions(): Float64Array {
    const { complex } = this.flow;
    const { dim } = complex.mesh;
    const all = new Float64Array(dim * this.means.length);
    complex.arena.scope((scratch) => all.set(centroidsOf(scratch, complex).values.view));
    all.set(faceCentroids(complex, this.traces.faces), dim * complex.cellCount);
    return all;
  }

  /** The pieces of a warped face come in the order of its first cell, which a rank may lack, so they go by position. */
  unknownsOf(cell: number): Int32Array {
    const { complex } = this.flow;
    const faces = complex.faceOfSlot.subarray(complex.slotStart[cell], complex.slotStart[cell + 1]);
    const frames = complex.faceFrames.view;
    const height = (face: number): number =>
      complex.origin.reduce((sum, _, axis) => sum + ASKEW[axis] * frames[FRAME.size * face + axis], 0);
    const traces = faces.toSorted((a, b) => height(a) - height(b)).map((face) => this.traces.firstOf[face]);
    return Int32Array.of(this.means[cell], ...traces);
  }

  async check(moment: Moment): Promise<void> {
    await faceDataOf(this.flow, this.traces.order, moment.time);
    await this.elements.assemble(this.flow, moment);
  }

  async moveTo(moment: Moment): Promise<void> {
    const { flow } = this;
    const { permeability, viscosity, reaction, source, density, gravity } = flow.media[0];
    const isFirst = this.time === undefined;
    if (moment.time === this.time) return;
    const changes = (values: (Coefficient | undefined)[]): boolean =>
      isFirst || values.some((value) => value?.usesTime);
    if (changes([...flow.pressures, ...flow.inflows].map(({ value }) => value)))
      this.data = await faceDataOf(flow, this.traces.order, moment.time);
    const withMatrix = changes([permeability, viscosity, reaction]);
    if (withMatrix || changes([source, density, gravity])) await this.assemble(moment, withMatrix);
    this.findBaseRates();
    this.time = moment.time;
  }

  /** The traces store nothing, so theirs is only where the first solve starts. */
  async startFrom(pressure: Coefficient | F64): Promise<void> {
    const { complex } = this.flow;
    const { order, firstOf } = this.traces;
    if (pressure instanceof Coefficient) {
      await projectInCells(this.bases, pressure, this.initial);
      const slots = firstOf.map((_, face) => complex.faceSlots[complex.faceSlotStart[face]]);
      const values = await (order > 0
        ? projectOnFaces(complex, slots, pressure, order, 0)
        : atCentroids(complex, "slots", slots, pressure, 0));
      this.forEachTrace(this.initial, (_, place) => values[place]);
    } else {
      this.vectors.copy(this.initial, pressure);
    }
    this.findBaseRates();
  }

  async deform(law: PermeabilityLaw, volumes: F64, moment: Moment): Promise<void> {
    this.deformed ??= { law, volumes: this.flow.complex.arena.f64(volumes.length) };
    this.deformed.volumes.view.set(volumes.view);
    await this.assemble(moment, true);
    this.findBaseRates();
  }

  /** By differences, one term of all cells at a time, since each cell's volumes change only what that cell sends. */
  byVolume(arena: Arena, change: F64, moment: Moment): Promise<SparseMatrix> {
    const { law, volumes } = this.deformed!;
    const { terms } = this.bases;
    const nudges = law.scales().map((scale) => (scale < Infinity ? NUDGE * scale : 1));
    const [cellStart, cellUnknowns] = [this.traces.cellStart.toArray(), this.traces.cellUnknowns.toArray()];
    const sentAt = (own: F64): Promise<Float64Array> =>
      arena.scopeAsync(async (scratch) => (await this.fieldsAt(scratch, own, change, moment)).sent.toArray());
    return arena.scopeAsync(async (scratch) => {
      const start = new Int32Array(volumes.length + 1);
      for (let pore = 0, cell = 0; pore < volumes.length; cell = Math.floor(++pore / terms))
        start[pore + 1] = start[pore] + cellStart[cell + 1] - cellStart[cell];
      const [index, values] = [
        new Int32Array(start[volumes.length]),
        new Float64Array(start[volumes.length]),
      ];
      const sent = await sentAt(volumes);
      for (let term = 0; term < terms; term++) {
        const nudged = scratch.clone(volumes);
        const own = nudged.view;
        nudges.forEach((nudge, cell) => (own[terms * cell + term] += nudge));
        const other = await sentAt(nudged);
        nudges.forEach((nudge, cell) => {
          for (
            let i = cellStart[cell], entry = start[terms * cell + term];
            i < cellStart[cell + 1];
            i++, entry++
          ) {
            index[entry] = cellUnknowns[i];
            values[entry] = (sent[i] - other[i]) / nudge;
          }
        });
      }
      // Transposing puts the columns in order.
      const shape = { rows: volumes.length, columns: this.unknowns, height: 1, width: 1 };
      return SparseMatrix.fromArrays(scratch, shape, start, index, values).transpose(arena);
    });
  }

  prescribe(change: F64): void {
    const [{ fixed, data }, initial, before] = [this, this.initial.view, change.view];
    this.forEachTrace(change, (unknown, place) =>
      fixed[unknown] ? data.pressure[place] - initial[unknown] : before[unknown],
    );
  }

  matrix(): SparseMatrix {
    return this.current;
  }

  findRates(change: F64, out: F64): void {
    this.conduction.multiplyAdd(this.baseRates, -1, change, out);
  }

  inflowsAt(faces: Int32Array, _change: F64, { view }: F64): Float64Array {
    return Float64Array.from(faces, (face) => -view[this.traces.firstOf[face]]);
  }

  /** What a cell sends to a face, the face gains. */
  supplied(_change: F64, { view }: F64): number {
    const { source, reaction } = this.flow.media[0];
    const { ghosts, complex } = this.flow;
    if (!source && !reaction && !ghosts) return 0;
    const isGhost = (place: number): number | undefined =>
      place < complex.cellCount
        ? ghosts?.cells[place]
        : ghosts?.faces[this.traces.faces[place - complex.cellCount]];
    const gained = this.means.reduce(
      (sum, unknown, place) => (isGhost(place) ? sum : sum + view[unknown]),
      0,
    );
    return this.data.rates.reduce((left, rate) => left - rate, gained);
  }

  recover(arena: Arena, change: F64, moment: Moment): Promise<CellFlow> {
    return this.fieldsAt(arena, this.deformed?.volumes, change, moment);
  }

  private conductionAt(volumes: F64 | undefined): Conduction {
    const { flow, deformed, bases } = this;
    return {
      media: flow.media,
      scaling: volumes && ((points) => deformed!.law.atPoints(points, bases, volumes)),
    };
  }

  private fieldsAt(arena: Arena, volumes: F64 | undefined, change: F64, moment: Moment): Promise<MixedFlow> {
    return this.elements.recover(arena, this.conductionAt(volumes), [this.initial, change], moment);
  }

  private async assemble(moment: Moment, withMatrix: boolean): Promise<void> {
    const { conduction, loads } = this;
    this.vectors.clear(loads);
    if (withMatrix) {
      conduction.values.view.fill(0);
      this.current?.handle.free();
      this.current = new SparseMatrix(
        conduction.arena,
        conduction,
        conduction.start,
        conduction.index,
        conduction.values,
      );
    }
    await this.elements.assemble(
      this.conductionAt(this.deformed?.volumes),
      moment,
      loads,
      withMatrix ? conduction : undefined,
    );
  }

  private findBaseRates(): void {
    this.conduction.multiplyAdd(this.loads, -1, this.initial, this.baseRates);
    const rates = this.baseRates.view;
    this.forEachTrace(this.baseRates, (unknown, place) => rates[unknown] + this.data.inflow[place]);
  }

  /** Sets the faces' unknowns of a vector. `place` is that of a term in `FaceData`. */
  private forEachTrace({ view }: F64, valueOf: (unknown: number, place: number) => number): void {
    const { firstOf } = this.traces;
    const terms = this.traces.termsOn(0);
    for (let face = 0; face < firstOf.length; face++)
      for (let j = 0; j < terms; j++) view[firstOf[face] + j] = valueOf(firstOf[face] + j, terms * face + j);
  }
}
