/** The contact equations on all faults. Their unknowns follow the displacement, with a block row for each point. */
import { SparseMatrix } from "../../linalg/matrix.js";
import { cellPosition } from "../../mesh/geometry.js";
import type { Arena, F64, I32 } from "../../runtime/arena.js";
import type { Moment } from "../../spaces/assembly.js";
import type { Coefficient } from "../../spaces/coefficient.js";
import { matrixOfItems } from "../../spaces/pattern.js";
import { Constraints, type Prescription } from "../../spaces/constraints.js";
import type { Space } from "../../spaces/space.js";
import type { Moduli } from "../moduli.js";
import { type Face, FaultFaces, isThere, WIDTH } from "./faces.js";
import type { Fault, Faults, PressureRule } from "./faults.js";
import { ContactPoints, dot, lengthOf, type Stencil } from "./points.js";
import { columnOf, ContactState, Law, Outcome } from "./records.js";
import { redundantGaps } from "./redundancy.js";

/** The rock about the faults. */
export interface Surroundings {
  readonly moduli: Moduli;
  readonly prescriptions: readonly Prescription[];
  /** The terms of the total stress at the start. */
  readonly stress: readonly {
    readonly stress: Coefficient;
    readonly factor?: Coefficient;
    readonly sign?: number;
  }[];
  readonly biot?: Coefficient;
  /** In the pores at the start. */
  readonly pressure?: Coefficient;
}

/**
 * The stiffness in the trial traction, over that of the cells. It changes no solution. More would suit the Schur
 * complement, and less the multigrid cycle and a high friction.
 */
const AUGMENTATION = 1 / 3;

const RULES: Record<PressureRule, (one: number, other: number) => number> = {
  max: Math.max,
  mean: (one, other) => (one + other) / 2,
  min: Math.min,
};

/** The stiffness of the cells at a face, for a unit of modulus and of area. It is that of their shortest side. */
function stiffnessFactor(points: ContactPoints, face: Face): number {
  const { input, order } = points.faces.space;
  const [one, other] = face.cells.map((cell) => cellPosition(input, cell));
  const own = points.pointsOf(face);
  const between = Float64Array.from(one, (value, axis) => other[axis] - value);
  const thickness = Math.max(
    Math.abs(dot(between, points.vectorAt(points.normals, own[0]))),
    lengthOf(between) / 10,
  );
  const area = points.areaOf(face);
  const [origin, ...rest] = Array.from(own, (point) => points.positionOf(point));
  const reach = Math.max(...rest.map((position) => lengthOf(position.map((value, i) => value - origin[i]))));
  const shortest = Math.min(thickness, points.dim === 2 ? area : area / reach);
  return (AUGMENTATION * order * order * thickness) / (shortest * shortest);
}

/** From a stencil for each row and component. */
function diagonalBlocks(arena: Arena, rows: readonly (readonly Stencil[])[], columns: number): SparseMatrix {
  const [start, index, values] = [[0], [] as number[], [] as number[]];
  for (const components of rows) {
    const own = [...new Set(components.flatMap((stencil) => [...stencil.keys()]))].sort((a, b) => a - b);
    for (const column of own) values.push(...components.map((stencil) => stencil.get(column) ?? 0));
    index.push(...own);
    start.push(index.length);
  }
  const shape = { rows: rows.length, columns, height: rows[0].length, width: 1 };
  return SparseMatrix.fromArrays(arena, shape, start, index, values);
}

export class Contact {
  /** Block rows: the nodes, and then the points. */
  readonly rows: number;
  readonly jumps: readonly Stencil[];
  /** Whether the equations of points that stick are symmetric. */
  readonly isRegular: boolean;
  /** As in `Contact` of assembly/physics/faults/contact.ts. */
  readonly areas: F64;
  readonly slid: F64;
  readonly laws: F64;
  readonly gaps: F64;
  readonly tractions: F64;
  readonly tangents: F64;
  readonly outcomes: F64;
  /** Of the fluid at each point. */
  readonly pressures: Float64Array;
  /** The faces that are there, and the part of each point's area that lies in them. */
  faces: readonly Face[];
  bearing: Float64Array;
  private readonly gap: SparseMatrix;
  private readonly handle: I32;
  private biots = new Float64Array();
  private givenPressures = new Float64Array();
  private lawTime?: number;

  private constructor(
    private readonly arena: Arena,
    readonly points: ContactPoints,
    private readonly rock: Surroundings,
    readonly stiffnesses: Float64Array,
    readonly shearModuli: Float64Array,
    readonly initial: Float64Array,
    /** For either side, the initial pore pressure in each slot. */
    private readonly porePressures: readonly Float64Array[],
  ) {
    const { dim, count, normals, areas } = points;
    const { nodeCount } = points.faces.space;
    this.rows = nodeCount + count;
    this.jumps = points.jumps();
    const { fixed } = new Constraints(points.faces.space, dim, rock.prescriptions);
    const further = Array.from({ length: dim }, (_, axis) =>
      redundantGaps(points, stiffnesses, (node) => !fixed[dim * node + axis]),
    );
    this.isRegular = further.every(({ size }) => size === 0);
    const withFurther = (stencil: Stencil, onPoints: Stencil = new Map()): Stencil =>
      new Map([...stencil, ...[...onPoints].map(([point, weight]) => [nodeCount + point, weight] as const)]);
    const gaps = this.jumps.map((stencil, point) =>
      further.map((own) => withFurther(stencil, own.get(point))),
    );
    const jump = diagonalBlocks(
      arena,
      this.jumps.map((stencil) => further.map(() => stencil)),
      this.rows,
    );
    this.gap = diagonalBlocks(arena, gaps, this.rows);

    [this.slid, this.gaps, this.tractions] = [0, 1, 2].map(() => arena.f64(dim * count));
    this.laws = arena.f64(Law.length * count);
    this.tangents = arena.f64(dim * dim * count);
    this.outcomes = arena.f64(Outcome.length * count);
    this.pressures = new Float64Array(count);
    this.setLaw(Law.frozenPath, () => -1);
    this.faces = points.faces.all;
    this.bearing = new Float64Array(count).fill(1);
    this.areas = arena.f64(areas);
    const given = [arena.f64(normals), this.areas, arena.f64(stiffnesses), arena.f64(initial)];
    const own = [this.slid, this.laws, this.gaps, this.tractions, this.tangents, this.outcomes];
    this.handle = arena.struct(dim, nodeCount, jump.handle, this.gap.handle, ...given, ...own);
  }

  static async of(space: Space, faults: Faults, rock: Surroundings, moment: Moment): Promise<Contact> {
    const faces = new FaultFaces(space, faults.list);
    const points = await ContactPoints.of(faces, moment);
    const moduli = await faces.integrals("moduli", () => rock.moduli, moment);
    const ofFaces = new Map(faces.all.map((face) => [face, stiffnessFactor(points, face)]));
    const factors = points.meansOver((face) => ofFaces.get(face)!);
    const stiffnesses = points.means(moduli, 0).map((modulus, point) => modulus * factors[point]);
    const initial = new Float64Array(points.normals.length);
    for (const { stress, factor, sign = 1 } of rock.stress) {
      const tractions = points.tractions(await faces.integrals("traction", () => stress, moment, { factor }));
      tractions.forEach((traction, k) => (initial[k] += sign * traction));
    }
    const pressures: Float64Array[] = [];
    for (const side of [0, 1]) {
      const integrals = await faces.integrals("value", () => rock.pressure, moment, { side });
      pressures.push(points.shares.map((share, slot) => integrals[WIDTH * slot] / share));
    }
    return new Contact(space.arena, points, rock, stiffnesses, points.means(moduli, 1), initial, pressures);
  }

  /** Goes on with the faces between some cells. A point in none of them keeps its area, as a scale for its equation. */
  keep(present: Uint8Array): void {
    const { points } = this;
    this.faces = points.faces.all.filter((face) => isThere(face, present));
    this.bearing = points.meansOver(() => 1, this.faces).subarray(0, points.count);
    this.areas.view.set(this.bearing.map((part, point) => (part || 1) * points.areas[point]));
    this.setLaw(Law.idle, (point) => Number(this.bearing[point] === 0));
  }

  setLaw(entry: number, valueOf: (point: number) => number): void {
    const laws = this.laws.view;
    for (let point = 0; point < this.points.count; point++) laws[Law.length * point + entry] = valueOf(point);
  }

  law(entry: number): Float64Array {
    return columnOf(this.laws.view, Law, entry);
  }

  outcome(entry: number): Float64Array {
    return columnOf(this.outcomes.view, Outcome, entry);
  }

  /** Takes the faults' values at a time. */
  async readLaws(moment: Moment): Promise<void> {
    const { points, rock } = this;
    const { faces } = points;
    const given = (fault: Fault): Coefficient | undefined =>
      typeof fault.pressure === "string" ? undefined : fault.pressure;
    const sources = [
      [Law.friction, (fault) => fault.friction],
      [Law.finalFriction, (fault) => fault.weakening?.friction ?? fault.friction],
      [Law.distance, (fault) => fault.weakening?.distance],
      [Law.cohesion, (fault) => fault.cohesion],
    ] as [number, (fault: Fault) => Coefficient | undefined][];
    const usesTime = faces.faults.some((fault) =>
      [given(fault), fault.biot, ...sources.map(([, sourceOf]) => sourceOf(fault))].some(
        (one) => one?.usesTime,
      ),
    );
    if (this.lawTime === moment.time || (this.lawTime !== undefined && !usesTime)) return;
    const means = async (
      sourceOf: (fault: Fault) => Coefficient | undefined,
    ): Promise<Float64Array<ArrayBuffer>> =>
      Float64Array.from(points.means(await faces.integrals("value", sourceOf, moment)));
    for (const [entry, sourceOf] of sources) {
      const values = await means(sourceOf);
      this.setLaw(entry, (point) => values[point]);
    }
    const withoutBiot = points.meansOver((face) => Number(!(faces.faults[face.fault].biot ?? rock.biot)));
    this.biots = (await means((fault) => fault.biot ?? rock.biot)).map(
      (biot, point) => biot + withoutBiot[point],
    );
    this.givenPressures = await means(given);
    this.lawTime = moment.time;
  }

  /** `change` is that of the pore pressure in a cell. `share` scales it, and the pressures that are given. */
  setPressures(change: (cell: number) => number = () => 0, share = 1): void {
    const { points, pressures, biots, givenPressures, bearing } = this;
    const [first, second] = this.porePressures;
    const fromSides = points.meansOver(({ fault, cells: [one, other] }, slot) => {
      const { pressure } = points.faces.faults[fault];
      if (typeof pressure !== "string") return 0;
      return RULES[pressure](first[slot] + share * change(one), second[slot] + share * change(other));
    }, this.faces);
    bearing.forEach(
      (part, point) => (pressures[point] = part && fromSides[point] / part + share * givenPressures[point]),
    );
    this.setLaw(Law.fluid, (point) => biots[point] * pressures[point]);
  }

  /** Adds the change of the contact forces to the displacement's rows, and fills the points' own. */
  addResidual(unknowns: F64, residual: F64): void {
    this.arena.runtime.kernels.addContactResidual(this.handle, unknowns, residual);
  }

  addTangent(matrix: SparseMatrix): void {
    this.arena.runtime.kernels.addContactTangent(this.handle, matrix.handle);
  }

  /** Adds what some tractions, one for each point, ask of the displacement's rows. */
  addForces(tractions: Float64Array, factor: number, forces: Float64Array): void {
    const { dim, areas } = this.points;
    this.jumps.forEach((stencil, point) => {
      const area = this.bearing[point] * areas[point];
      for (const [node, weight] of stencil) {
        for (let i = 0; i < dim; i++)
          forces[dim * node + i] += factor * weight * area * tractions[dim * point + i];
      }
    });
  }

  get slides(): boolean {
    return this.outcome(Outcome.state).some((state) => state !== ContactState.stuck);
  }

  /** A matrix with the places that `addTangent` needs. */
  pattern(arena: Arena): SparseMatrix {
    const { count, faces } = this.points;
    const [start, index] = [this.gap.start.toArray(), this.gap.index.toArray()];
    const items = Array.from({ length: count }, (_, point) => [
      ...new Set([...index.subarray(start[point], start[point + 1]), faces.space.nodeCount + point]),
    ]);
    let end = 0;
    return matrixOfItems(arena, this.rows, 1, (scratch) => ({
      count,
      start: scratch.i32([0, ...items.map((item) => (end += item.length))]),
      nodes: scratch.i32(items.flat()),
    }));
  }
}
