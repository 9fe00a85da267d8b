/** Where the sides of the faults touch: a point for each pair of nodes that face each other. */
import { cellPosition } from "../../mesh/geometry.js";
import { badInput } from "../../runtime/errors.js";
import { formatPoint } from "../../runtime/wording.js";
import type { Moment } from "../../spaces/assembly.js";
import { Coefficient } from "../../spaces/coefficient.js";
import { constantLayer } from "../../spaces/source.js";
import { nodePosition } from "../../spaces/space.js";
import { END_SHARE, type Face, type FaultFaces, WIDTH } from "./faces.js";

/** A point's area must be this part of its face's at least. */
const LEAST_SHARE = 1e-9;

/** Weights on nodes, or on further block rows. */
export type Stencil = Map<number, number>;

const slotsOf = ({ firstSlot, slots }: Face): number[] =>
  Array.from({ length: slots }, (_, a) => firstSlot + a);

export const lengthOf = (vector: ArrayLike<number>): number =>
  Math.sqrt(Array.from(vector).reduce((sum, value) => sum + value * value, 0));

export const dot = (a: Float64Array, b: Float64Array): number =>
  a.reduce((sum, value, i) => sum + value * b[i], 0);

/**
 * The first `count` points have two nodes. The rest lie on tips, where the sides share one, and are only shown.
 * A normal points from the first node's side to the second's: upwards, on the whole, and else along the first axis
 * that it has a part in.
 */
export class ContactPoints {
  readonly dim: number;
  readonly count: number;
  /** Each point's two nodes. */
  readonly pairs: [number, number][] = [];
  readonly ofSlot: Int32Array;
  /** For each slot, 1 if its face's normal is the point's, and else −1. */
  readonly signs: Int8Array;
  /** For each point, the faces that have it. */
  readonly facesAt: Face[][] = [];
  /** The length of ∫ φ·n, and its direction, so that a uniform stress has the same forces as on a whole body. */
  readonly areas: Float64Array;
  readonly normals: Float64Array;
  /** ∫ φ for each point. */
  private readonly weights: Float64Array;

  private constructor(
    readonly faces: FaultFaces,
    /** ∫ φ for each slot. */
    readonly shares: Float64Array,
    directed: Float64Array,
  ) {
    const [first, second] = faces.nodes;
    const dim = (this.dim = faces.space.mesh.dim);
    this.ofSlot = new Int32Array(first.length);
    this.signs = new Int8Array(first.length);
    this.numberSlots((slot) => first[slot] !== second[slot]);
    this.count = this.pairs.length;
    this.numberSlots((slot) => first[slot] === second[slot]);
    for (const face of faces.all)
      for (const point of this.pointsOf(face)) (this.facesAt[point] ??= []).push(face);
    this.orient(directed);

    this.weights = new Float64Array(this.pairs.length);
    shares.forEach((share, slot) => (this.weights[this.ofSlot[slot]] += share));
    const sums = this.directedSums(directed);
    this.areas = this.weights.map((_, point) => lengthOf(this.vectorAt(sums, point)));
    this.normals = sums.map((sum, k) => sum / this.areas[Math.floor(k / dim)]);
  }

  static async of(faces: FaultFaces, moment: Moment): Promise<ContactPoints> {
    const one = new Coefficient([constantLayer(1)]);
    const shares = (await faces.integrals("value", () => one, moment)).filter((_, k) => k % WIDTH === 0);
    for (const face of faces.all) {
      const own = slotsOf(face).map((slot) => shares[slot]);
      if (Math.min(...own) > LEAST_SHARE * Math.max(...own)) continue;
      const near = formatPoint(cellPosition(faces.space.input, face.cells[0]));
      throw badInput(
        `contact needs a share of the area at each node, and a face near ${near} has none for some. Use a lower method.order, or cells that are less distorted.`,
        faces.faults[face.fault].path,
      );
    }
    return new ContactPoints(faces, shares, await faces.integrals("traction", () => one, moment));
  }

  pointsOf({ firstSlot, slots }: Face): Int32Array {
    return this.ofSlot.subarray(firstSlot, firstSlot + slots);
  }

  areaOf({ firstSlot, slots }: Face): number {
    return this.shares.subarray(firstSlot, firstSlot + slots).reduce((sum, share) => sum + share);
  }

  /** The points with two nodes that share a face with one. */
  neighboursOf(point: number): number[] {
    const all = new Set(this.facesAt[point].flatMap((face) => [...this.pointsOf(face)]));
    return [...all].filter((other) => other !== point && other < this.count);
  }

  /** For each node of the space: −1 if it is the first of a point, 1 if the second, and else 0. */
  sides(): Int8Array {
    const sides = new Int8Array(this.faces.space.nodeCount);
    for (const [first, second] of this.pairs.slice(0, this.count)) [sides[first], sides[second]] = [-1, 1];
    return sides;
  }

  positionOf(point: number): number[] {
    return nodePosition(this.faces.space, this.pairs[point][0]);
  }

  vectorAt(vectors: Float64Array, point: number): Float64Array {
    return vectors.subarray(point * this.dim, (point + 1) * this.dim);
  }

  /** From one component of `FaultFaces.integrals` to the mean at each point. */
  means(integrals: Float64Array, component = 0): Float64Array {
    return this.meansOfSlots((slot) => integrals[WIDTH * slot + component]);
  }

  /** The same from a value in each slot of some faces, and 0 in the others. */
  meansOver(
    valueOf: (face: Face, slot: number) => number,
    faces: readonly Face[] = this.faces.all,
  ): Float64Array {
    const values = new Float64Array(this.shares.length);
    for (const face of faces)
      for (let slot = face.firstSlot; slot < face.firstSlot + face.slots; slot++)
        values[slot] = valueOf(face, slot);
    return this.meansOfSlots((slot) => this.shares[slot] * values[slot]);
  }

  /** From the integrals of a traction to its value at each point. */
  tractions(integrals: Float64Array): Float64Array {
    return this.directedSums(integrals).map((sum, k) => sum / this.areas[Math.floor(k / this.dim)]);
  }

  /** For each point, the jump of the displacement from the first side to the second, in the faces' basis. */
  jumps(): Stencil[] {
    const across = (point: number, weight: number): [number, number][] =>
      point < this.count ? this.pairs[point].map((node, side) => [node, side ? weight : -weight]) : [];
    const stencils = this.pairs.slice(0, this.count).map((_, point) => new Map(across(point, 1)));
    const own = 1 / (1 - 2 * END_SHARE);
    for (const face of this.faces.all) {
      for (const places of face.middles) {
        const [middle, ...ends] = places.map((place) => this.pointsOf(face)[place]);
        if (middle >= this.count) continue;
        stencils[middle] = new Map([
          ...across(middle, own),
          ...ends.flatMap((end) => across(end, -END_SHARE * own)),
        ]);
      }
    }
    return stencils;
  }

  private meansOfSlots(integralOf: (slot: number) => number): Float64Array {
    const means = new Float64Array(this.pairs.length);
    this.ofSlot.forEach((point, slot) => (means[point] += integralOf(slot)));
    return means.map((sum, point) => sum / this.weights[point]);
  }

  private directedSums(integrals: Float64Array): Float64Array {
    const { dim } = this;
    const sums = new Float64Array(dim * this.pairs.length);
    this.ofSlot.forEach((point, slot) => {
      for (let i = 0; i < dim; i++) sums[dim * point + i] += this.signs[slot] * integrals[WIDTH * slot + i];
    });
    return sums;
  }

  /** Tips of different faults stay apart, since their fields differ. */
  private numberSlots(isWanted: (slot: number) => boolean): void {
    const [first, second] = this.faces.nodes;
    const known = new Map<string, number>();
    for (const face of this.faces.all) {
      for (const slot of slotsOf(face).filter(isWanted)) {
        const [low, high] = [first[slot], second[slot]].sort((a, b) => a - b);
        const key = low === high ? `tip ${low} ${face.fault}` : `${low} ${high}`;
        if (!known.has(key)) known.set(key, this.pairs.push([low, high]) - 1);
        this.ofSlot[slot] = known.get(key)!;
      }
    }
  }

  /** Gives the faces of each connected sheet one sense. */
  private orient(directed: Float64Array): void {
    const [first, second] = this.faces.nodes;
    const isSet = new Uint8Array(this.count);
    const senseOf = (face: Face): number => {
      const slot = slotsOf(face).find((own) => isSet[this.ofSlot[own]]);
      return slot === undefined || first[slot] === this.pairs[this.ofSlot[slot]][0] ? 1 : -1;
    };
    const reached = new Set<Face>();
    for (const seed of this.faces.all) {
      if (reached.has(seed)) continue;
      const [sheet, points, sum] = [[seed], [] as number[], new Float64Array(WIDTH)];
      reached.add(seed);
      for (const face of sheet) {
        const sense = senseOf(face);
        for (const slot of slotsOf(face)) {
          const point = this.ofSlot[slot];
          for (let i = 0; i < WIDTH; i++) sum[i] += sense * directed[WIDTH * slot + i];
          this.signs[slot] = sense;
          if (point >= this.count) continue;
          if (!isSet[point]) {
            this.pairs[point] = sense > 0 ? [first[slot], second[slot]] : [second[slot], first[slot]];
            isSet[point] = 1;
            points.push(point);
          }
          this.signs[slot] = first[slot] === this.pairs[point][0] ? 1 : -1;
          for (const next of this.facesAt[point])
            if (!reached.has(next) && reached.add(next)) sheet.push(next);
        }
      }
      const leading = [sum[this.dim - 1], ...sum].find(
        (part) => Math.abs(part) > LEAST_SHARE * lengthOf(sum),
      );
      if (!(leading! < 0)) continue;
      for (const point of points) this.pairs[point].reverse();
      for (const slot of sheet.flatMap(slotsOf)) this.signs[slot] *= -1;
    }
  }
}
