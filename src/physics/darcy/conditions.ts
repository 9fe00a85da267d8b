/** Pressures and inflows on the faces of a complex. A fracture takes those of the boundary that it meets, and any pressure. */
import { cellNodes, type CellSet, type Group, pointCount } from "../../mesh/mesh.js";
import { atKey, badInput } from "../../runtime/errors.js";
import { type CellComplex, measuresOf, meshFaceNumbers, slotsOfFace } from "../../spaces/cells/complex.js";
import { atCentroids } from "../../spaces/cells/points.js";
import { projectOnFaces, termCount } from "../../spaces/cells/polynomials.js";
import type { Coefficient } from "../../spaces/coefficient.js";
import type { GroupValue, Setting } from "../physics.js";
import type { Flow } from "./flow.js";

const KEYS = ["pressure", "inflow"];

/** One group's value on faces of one dimension. */
export interface Condition {
  readonly group: string;
  readonly value: Coefficient;
  /** Which of the flow's media has the faces. */
  readonly medium: number;
  /** One for each face of the mesh, and every one at the rim of a fracture. */
  readonly slots: Int32Array;
  /** The part of each that the group covers: a rim between two boundary faces lies half in each. */
  readonly shares: Float64Array;
}

export interface Conditions {
  readonly pressures: readonly Condition[];
  readonly inflows: readonly Condition[];
  /** For each face, the last of `pressures` that covers it, or −1. Such a face takes no inflow. */
  readonly pressureAt: Int32Array;
  /** Without rock, the groups with a condition that no fracture reaches. */
  readonly unreached: readonly string[];
}

/** Finds the faces of fractures, which are edges in 3D and points in 2D, from their corners. */
class Rims {
  private readonly faces = new Map<number, number>();
  private readonly points: number;

  constructor(private readonly complex: CellComplex) {
    const { corners, cornerStart, meshFaces, faceCount } = complex;
    this.points = pointCount(complex.mesh);
    for (let face = meshFaces; face < faceCount; face++)
      this.faces.set(this.keyOf(corners[cornerStart[face]], corners[cornerStart[face + 1] - 1]), face);
  }

  /** Those among the sides, or in 2D the ends, of a face. */
  around(loop: Int32Array): number[] {
    if (this.faces.size === 0) return [];
    const ends = (a: number): number => (this.complex.mesh.dim === 2 ? loop[a] : loop[(a + 1) % loop.length]);
    return Array.from(loop, (corner, a) => this.between(corner, ends(a))).flat();
  }

  /** Those that a group lists itself. */
  listedIn({ edges, points = new Int32Array(0) }: Group): number[] {
    if (this.complex.mesh.dim === 2) return [...points].flatMap((point) => this.between(point, point));
    const lines = edges ? Array.from(edges.kinds, (_, edge) => cellNodes(edges, edge)) : [];
    return lines.flatMap(([from, to]) => this.between(from, to));
  }

  private between(one: number, other: number): number[] {
    const face = this.faces.get(this.keyOf(one, other));
    return face === undefined ? [] : [face];
  }

  private keyOf(one: number, other: number): number {
    return Math.min(one, other) * this.points + Math.max(one, other);
  }
}

/** `taken` has the faces of the mesh that the entry's earlier groups covered. */
function conditionsOn(
  complex: CellComplex,
  rims: Rims,
  given: GroupValue,
  isPressure: boolean,
  taken: Set<number>,
): Condition[] {
  const { name, group, path, value } = given;
  const rimShares = new Map(rims.listedIn(group).map((rim) => [rim, 1]));
  const faces: CellSet | undefined = rimShares.size > 0 ? group.faces : given.faces();
  const slots: number[] = [];
  const numbers = faces ? atKey(path, () => meshFaceNumbers(complex.mesh, faces)) : [];
  numbers.forEach((number: number, index: number) => {
    if (taken.has(number)) return;
    taken.add(number);
    let isBoundary = false;
    for (let face = complex.pieceStart[number]; face < complex.pieceStart[number + 1]; face++) {
      const own = slotsOfFace(complex, face);
      slots.push(own[0]);
      isBoundary = own.length === 1;
    }
    for (const rim of isBoundary || isPressure ? rims.around(cellNodes(faces!, index)) : [])
      rimShares.set(rim, Math.min(1, (rimShares.get(rim) ?? 0) + 0.5));
  });

  const onRims = [...rimShares].flatMap(([rim, share]) =>
    Array.from(slotsOfFace(complex, rim), (slot) => [slot, share]),
  );
  const conditions = [slots.map((slot) => [slot, 1]), onRims].map((pairs, medium) => ({
    group: name,
    value,
    medium,
    slots: Int32Array.from(pairs, ([slot]) => slot),
    shares: Float64Array.from(pairs, ([, share]) => share),
  }));
  return conditions.filter((condition) => condition.medium === 0 || condition.slots.length > 0);
}

/** Groups that have nothing to hold a condition. Only where there is no rock is that no mistake. */
function unreachedGroups(rims: Rims, { groupValues, fractures }: Setting<unknown>): string[] {
  const empty = KEYS.flatMap((key) => groupValues(key).flat()).filter(
    (given) => rims.listedIn(given.group).length === 0 && given.faces().kinds.length === 0,
  );
  if (empty.length > 0 && (!fractures || fractures.faces))
    throw badInput(`"${empty[0].name}" has no face of any cell.`, empty[0].path);
  return [...new Set(empty.map(({ name }) => name))];
}

export function conditionsOf(complex: CellComplex, setting: Setting<unknown>): Conditions {
  const rims = new Rims(complex);
  const unreached = unreachedGroups(rims, setting);
  const [pressures, inflows] = KEYS.map((key) =>
    setting.groupValues(key).flatMap((groups) => {
      const taken = new Set<number>();
      return groups.flatMap((given) => conditionsOn(complex, rims, given, key === "pressure", taken));
    }),
  );
  const pressureAt = new Int32Array(complex.faceCount).fill(-1);
  pressures.forEach(({ slots }, index) =>
    slots.forEach((slot) => (pressureAt[complex.faceOfSlot[slot]] = index)),
  );
  return { pressures, inflows, pressureAt, unreached };
}

/** The conditions at one time, against each face's orthonormal polynomials, of which the first is 1. */
export interface FaceData {
  /** Numbers for each face; the rim of a fracture uses fewer. */
  readonly stride: number;
  /** The coefficients of the pressure, where `pressureAt` gives one. */
  readonly pressure: Float64Array;
  /** The integrals of the inflow times each polynomial. */
  readonly inflow: Float64Array;
  /** For each of the flow's `inflows`, its whole rate. */
  readonly rates: readonly number[];
}

export async function faceDataOf(flow: Flow, degree: number, time: number): Promise<FaceData> {
  const { complex, media, pressureAt } = flow;
  const { faceOfSlot, faceCount } = complex;
  const stride = termCount(complex.mesh.dim - 1, degree);
  const [pressure, inflow] = [new Float64Array(stride * faceCount), new Float64Array(stride * faceCount)];
  for (const { slots, value } of flow.pressures) {
    const given = await projectOnFaces(complex, slots, value, degree, time);
    const terms = given.length / slots.length;
    slots.forEach((slot, i) =>
      pressure.set(given.subarray(i * terms, (i + 1) * terms), stride * faceOfSlot[slot]),
    );
  }

  const rates: number[] = [];
  const measures = measuresOf(complex.faceFrames);
  for (const { slots, shares, value, medium } of flow.inflows) {
    const given = await projectOnFaces(complex, slots, value, degree, time, true);
    const terms = given.length / slots.length;
    const { aperture } = media[medium];
    const thickness = aperture && (await atCentroids(complex, "slots", slots, aperture, time));
    let rate = 0;
    slots.forEach((slot, i) => {
      const face = faceOfSlot[slot];
      const area = pressureAt[face] < 0 ? shares[i] * measures[face] * (thickness?.[i] ?? 1) : 0;
      for (let j = 0; j < terms; j++) inflow[stride * face + j] += area * given[i * terms + j];
      if (!flow.ghosts?.faces[face]) rate += area * given[i * terms];
    });
    rates.push(rate);
  }
  return { stride, pressure, inflow, rates };
}
