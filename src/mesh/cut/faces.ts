/** The faces of a 3D mesh while it is cut. A face is divided once, and the cells on both sides learn of that later. */
import { clipEars } from "../refine/polytopes.js";
import { meanOf, normalOf } from "../refine/star-centre.js";
import { dot, norm, unit } from "../vector.js";
import { divideLoop } from "./divide.js";
import { type Blade, BOTH, type Loop, type Wireframe } from "./wireframe.js";

/** A face as a cell has it: twice its number, and 1 more if its loop faces into the cell. */
export type Use = number;

export const faceOf = (use: Use): number => use >> 1;
export const isInward = (use: Use): boolean => (use & 1) === 1;
export const reversed = (use: Use): Use => use ^ 1;

export const NO_FRACTURE = -1;

/** A face is warped if it leaves its plane by more than this share of its size. */
const FLATNESS = 1e-10;
/** As a share of a coordinate. */
const ROUND_OFF = 4e-15;

export interface Face {
  /** It may lack points that have come to lie within its edges. */
  loop: Loop;
  /** The frame's, when the loop last lacked none. */
  revision: number;
  /** Such a face stands for the fan of triangles about the mean of its corners, and becomes that before any change. */
  readonly isWarped: boolean;
  /** Once divided, it is the faces from `firstPart` up to `endPart`, which turn as it does. */
  firstPart: number;
  endPart: number;
  fracture: number;
  /** Whether its fracture turns the other way. */
  isAgainst: boolean;
}

export class FaceTable {
  readonly faces: Face[] = [];

  constructor(readonly frame: Wireframe) {}

  /** Adds a plane face, or a part of another. */
  add(loop: Loop, whole?: Face, isWarped = false): Use {
    const fracture = whole?.fracture ?? NO_FRACTURE;
    const isAgainst = whole?.isAgainst ?? false;
    return (
      2 *
      (this.faces.push({ loop, revision: -1, isWarped, firstPart: 0, endPart: 0, fracture, isAgainst }) - 1)
    );
  }

  addOriginal(loop: Loop): Use {
    return this.add(loop, undefined, loop.length > 3 && this.isWarped(loop));
  }

  /** The corners of a face, in either direction. */
  cornersOf(use: Use): Loop {
    return this.faces[faceOf(use)].loop;
  }

  /** The corners of a face, counter-clockwise from outside its cell. */
  outwardLoop(use: Use): Loop {
    return isInward(use) ? this.cornersOf(use).toReversed() : this.cornersOf(use);
  }

  /** The undivided faces that some faces have become, with their loops refreshed. */
  current(uses: readonly Use[]): Use[] {
    const found: Use[] = [];
    for (const use of uses) this.collect(use, found);
    return found;
  }

  /** The same, after dividing those that lie on both sides of a plane. */
  divided(uses: readonly Use[], blade: Blade): Use[] {
    const found: Use[] = [];
    for (const use of uses) this.collect(use, found, blade);
    return found;
  }

  private collect(use: Use, found: Use[], blade?: Blade): void {
    const face = this.faces[faceOf(use)];
    if (face.endPart === 0) {
      const loop = face.revision === this.frame.revision ? face.loop : this.frame.refreshed(face.loop);
      const isCrossed = blade !== undefined && this.frame.sidesOf(loop, blade) === BOTH;
      if (face.isWarped && (isCrossed || loop !== face.loop)) this.replace(face, this.triangles(face.loop));
      else if (isCrossed) this.replace(face, divideLoop(this.frame, loop, blade));
      else {
        face.loop = loop;
        face.revision = this.frame.revision;
        found.push(use);
        return;
      }
    }
    for (let part = face.firstPart; part < face.endPart; part++)
      this.collect(2 * part + (use & 1), found, blade);
  }

  private replace(face: Face, parts: readonly Loop[]): void {
    this.frame.touch(face.loop);
    face.firstPart = this.faces.length;
    for (const part of parts) this.add(part, face);
    face.endPart = this.faces.length;
  }

  private isWarped(loop: Loop): boolean {
    const { frame } = this;
    const [origin, area] = [frame.position(loop[0]), frame.areaVector(loop)];
    const [normal, noise] = [unit(area), ROUND_OFF * norm(origin)];
    const size = Math.sqrt(norm(area));
    return loop.some((point) => Math.abs(frame.along(point, origin, normal)) > FLATNESS * size + noise);
  }

  /** The fan, which keeps the volume on both sides, unless that would overlap itself. */
  private triangles(loop: Loop): Loop[] {
    const corners = loop.map((point) => this.frame.position(point));
    const [mean, normal] = [meanOf(corners), normalOf(corners)];
    const overlaps = corners.some(
      (corner, i) => dot(normal, normalOf([mean, corners.at(i - 1)!, corner])) <= 0,
    );
    const ears = overlaps && clipEars(corners);
    if (ears) return ears.map((ear) => ear.map((i) => loop[i]));
    const centre = this.frame.blend(
      loop,
      loop.map(() => 1 / loop.length),
    );
    return loop.map((point, i) => [centre, loop.at(i - 1)!, point]);
  }
}
