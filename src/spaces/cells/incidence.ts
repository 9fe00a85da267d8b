/** Which faces each cell has, for the cells of a mesh and for cells of one dimension less that lie on its faces. */
import { EntityReader } from "../../mesh/entities.js";
import { Growable, growableIntegers } from "../../mesh/growable.js";
import { type Mesh, pointAt, pointCount } from "../../mesh/mesh.js";
import { skewReach, TIE } from "../../mesh/ties.js";
import { numberEntities } from "../../mesh/topology.js";
import { badInput } from "../../runtime/errors.js";
import { formatPoint } from "../../runtime/wording.js";

/** A warped face is cut into two triangles if it has four corners, or into a fan about their mean, or is left whole.
 * With `bilinear`, only one with four corners is left whole, and the others are fans. */
export const FACE_SPLITS = ["diagonal", "fan", "whole", "bilinear"] as const;
export type FaceSplit = (typeof FACE_SPLITS)[number];

/** As parts of a face's diameter: a corner this far off its plane warps it, and a face this narrow is left out. */
const WARPED = 1e-7;
const COLLAPSED = 1e-14;

/** Doubles for each point. */
export const POINT_STRIDE = 4;

export interface Incidence {
  /** From `origin`, with three coordinates and a zero each. The hubs of fans follow the mesh's points. */
  readonly points: Float64Array;
  readonly origin: readonly number[];
  /** A slot is a face as one cell has it. Cell c has those from `slotStart[c]` up to `slotStart[c + 1]`. */
  readonly slotStart: Int32Array;
  readonly faceOfSlot: Int32Array;
  readonly cellOfSlot: Int32Array;
  /** 1 where the face's corners are in the order that the cell gives them, so that its normal points out; else −1. */
  readonly signOfSlot: Int32Array;
  /** Face f has `corners[cornerStart[f]]` up to `corners[cornerStart[f + 1]]`. */
  readonly cornerStart: Int32Array;
  readonly corners: Int32Array;
  readonly isWarped: Uint8Array;
  /**
   * Face m of `numberEntities(mesh, "faces")` became those from `pieceStart[m]` up to `pieceStart[m + 1]`: one, or
   * none if it has collapsed, or several if it was cut. The last entry is where the faces of the embedded cells begin.
   */
  readonly pieceStart: Int32Array;
  /** For each embedded cell, the face that it lies on. */
  readonly hostFaces: Int32Array;
}

/** The faces so far, with the geometry that decides how to add the next. */
class Faces {
  readonly points = new Growable<Float64Array>(Float64Array);
  readonly start = growableIntegers();
  readonly corners = growableIntegers();
  readonly isWarped = new Growable<Uint8Array>(Uint8Array);
  private readonly normal = new Float64Array(3);
  private readonly span = new Float64Array(3);

  constructor({ points, spaceDim }: Mesh, origin: readonly number[]) {
    for (let first = 0; first < points.length; first += spaceDim) {
      for (let axis = 0; axis < POINT_STRIDE; axis++)
        this.points.push(axis < spaceDim ? points[first + axis] - origin[axis] : 0);
    }
    this.start.push(0);
  }

  get count(): number {
    return this.isWarped.length;
  }

  add(corners: ArrayLike<number>, count: number, isWarped = false): void {
    this.corners.append(corners, count);
    this.start.push(this.corners.length);
    this.isWarped.push(Number(isWarped));
  }

  /** Adds a face as `split` asks, unless it has collapsed. */
  addPieces(corners: Int32Array, count: number, split: FaceSplit): void {
    const diameter = this.diameter(corners, count);
    if (count < 3) return count === 1 || diameter > 0 ? this.add(corners, count) : undefined;
    const { normal, span } = this;
    normal.fill(0);
    for (let a = 2; a < count; a++) {
      this.findSpan(corners[0], corners[a - 1], corners[a]);
      for (let axis = 0; axis < 3; axis++) normal[axis] += span[axis];
    }
    const area = Math.sqrt(this.alongNormal(normal));
    if (!(area > COLLAPSED * diameter * diameter)) return;
    const isWarped = count > 3 && this.warp(corners, count) > WARPED * diameter * area;
    const staysWhole = split === "whole" || (split === "bilinear" && count === 4);
    if (!isWarped || staysWhole) this.add(corners, count, isWarped);
    else if (count === 4 && split === "diagonal") this.addHalves(corners);
    else this.addFan(corners.slice(0, count));
  }

  private offset(from: number, to: number, axis: number): number {
    const { values } = this.points;
    return values[POINT_STRIDE * to + axis] - values[POINT_STRIDE * from + axis];
  }

  /** Within a factor of 2. */
  private diameter(corners: Int32Array, count: number): number {
    let largest = 0;
    for (let a = 1; a < count; a++) {
      for (let axis = 0; axis < 3; axis++)
        largest = Math.max(largest, Math.abs(this.offset(corners[0], corners[a], axis)));
    }
    return largest;
  }

  /** Leaves twice the area vector of a triangle in `span`. */
  private findSpan(a: number, b: number, c: number): Float64Array {
    for (let axis = 0; axis < 3; axis++) {
      const next = (axis + 1) % 3;
      const last = (axis + 2) % 3;
      this.span[axis] =
        this.offset(a, b, next) * this.offset(a, c, last) - this.offset(a, b, last) * this.offset(a, c, next);
    }
    return this.span;
  }

  private alongNormal(vector: Float64Array): number {
    return vector[0] * this.normal[0] + vector[1] * this.normal[1] + vector[2] * this.normal[2];
  }

  /** The largest height of a corner over the first, times the length of `normal`. */
  private warp(corners: Int32Array, count: number): number {
    let largest = 0;
    for (let a = 1; a < count; a++) {
      for (let axis = 0; axis < 3; axis++) this.span[axis] = this.offset(corners[0], corners[a], axis);
      largest = Math.max(largest, Math.abs(this.alongNormal(this.span)));
    }
    return largest;
  }

  /** Along the diagonal whose smaller half is the larger, or else that from the first corner in a fixed direction. */
  private addHalves([a, b, c, d]: Int32Array): void {
    const smaller = (halves: number[][]): number =>
      Math.min(...halves.map(([p, q, r]) => this.alongNormal(this.findSpan(p, q, r))));
    const one = [[a, b, c], [a, c, d]]; // prettier-ignore
    const other = [[b, c, d], [b, d, a]]; // prettier-ignore
    const gain = smaller(other) - smaller(one);
    const reachOf = (corner: number): number =>
      skewReach([0, 1, 2].map((axis) => this.offset(a, corner, axis)));
    const isOther =
      Math.abs(gain) > TIE * Math.abs(smaller(one))
        ? gain > 0
        : Math.min(reachOf(b), reachOf(d)) < Math.min(reachOf(a), reachOf(c));
    for (const half of isOther ? other : one) this.add(half, 3);
  }

  private addFan(loop: Int32Array): void {
    const hub = this.points.length / POINT_STRIDE;
    for (let axis = 0; axis < POINT_STRIDE; axis++) {
      const sum = loop.reduce((total, corner) => total + this.points.values[POINT_STRIDE * corner + axis], 0);
      this.points.push(sum / loop.length);
    }
    loop.forEach((corner, a) =>
      this.addPieces(Int32Array.of(hub, corner, loop[(a + 1) % loop.length]), 3, "whole"),
    );
  }
}

class Slots {
  readonly start = growableIntegers();
  readonly faces = growableIntegers();
  readonly cells = growableIntegers();
  readonly signs = growableIntegers();

  constructor() {
    this.start.push(0);
  }

  add(face: number, agrees: boolean): void {
    this.faces.push(face);
    this.cells.push(this.start.length - 1);
    this.signs.push(agrees ? 1 : -1);
  }

  endCell(): void {
    this.start.push(this.faces.length);
  }
}

/** Adds the faces of the mesh in the order of their numbers. Returns `pieceStart`, and the first two corners of each. */
function addMeshFaces(
  mesh: Mesh,
  faces: Faces,
  splitOf: (face: number) => FaceSplit,
): [Int32Array, Int32Array] {
  const { count, start, ids } = numberEntities(mesh, "faces");
  const reader = new EntityReader(mesh.cells, "faces");
  const [cellOf, localOf] = [new Int32Array(count), new Int32Array(count)];
  for (let cell = start.length - 2; cell >= 0; cell--) {
    for (let slot = start[cell]; slot < start[cell + 1]; slot++) {
      cellOf[ids[slot]] = cell;
      localOf[ids[slot]] = slot - start[cell];
    }
  }
  const [pieceStart, leads] = [new Int32Array(count + 1), new Int32Array(2 * count)];
  for (let face = 0; face < count; face++) {
    const corners = reader.read(cellOf[face], localOf[face]);
    leads[2 * face] = reader.corners[0];
    leads[2 * face + 1] = reader.corners[1];
    faces.addPieces(reader.corners, corners, splitOf(face));
    pieceStart[face + 1] = faces.count;
  }
  return [pieceStart, leads];
}

/** The sides of a polygon, or the ends of a segment, are shared by all embedded cells that have them. */
function addEmbeddedCells(hostFaces: Int32Array, points: number, faces: Faces, slots: Slots): void {
  // The sides so far are chained by their lower end.
  const [firstSide, latestAt, earlier] = [faces.count, new Int32Array(points).fill(-1), growableIntegers()];
  const side = new Int32Array(2);
  for (const host of hostFaces) {
    const [first, end] = [faces.start.values[host], faces.start.values[host + 1]];
    const isSegment = end - first === 2;
    for (let a = first; a < end; a++) {
      const corner = faces.corners.values[a];
      const next = isSegment ? corner : faces.corners.values[a + 1 < end ? a + 1 : first];
      side[0] = Math.min(corner, next);
      side[1] = Math.max(corner, next);
      let face = latestAt[side[0]];
      while (face >= 0 && faces.corners.values[faces.start.values[face + 1] - 1] !== side[1])
        face = earlier.values[face - firstSide];
      if (face < 0) {
        face = faces.count;
        faces.addPieces(side, isSegment ? 1 : 2, "whole");
        if (faces.count === face) continue;
        earlier.push(latestAt[side[0]]);
        latestAt[side[0]] = face;
      }
      slots.add(face, isSegment ? a > first : corner < next);
    }
    slots.endCell();
  }
}

/** `embedded` has the faces on which further cells lie, as `numberEntities` numbers them. Those stay whole. */
export function incidenceOf(mesh: Mesh, embedded: Int32Array, split: FaceSplit): Incidence {
  const { count, start, ids } = numberEntities(mesh, "faces");
  const first = mesh.cells.nodes[0] * mesh.spaceDim;
  const origin = [...mesh.points.subarray(first, first + mesh.spaceDim)];
  const [faces, slots] = [new Faces(mesh, origin), new Slots()];
  const isHost = new Uint8Array(count);
  for (const face of embedded) isHost[face] = 1;
  const [pieceStart, leads] = addMeshFaces(mesh, faces, (face) => (isHost[face] ? "whole" : split));

  const reader = new EntityReader(mesh.cells, "faces");
  for (let cell = 0; cell + 1 < start.length; cell++) {
    for (let slot = start[cell]; slot < start[cell + 1]; slot++) {
      const face = ids[slot];
      const corners = reader.read(cell, slot - start[cell]);
      const agrees =
        mesh.dim === 1
          ? slot > start[cell]
          : runsFrom(reader.corners, corners, leads[2 * face], leads[2 * face + 1]);
      for (let piece = pieceStart[face]; piece < pieceStart[face + 1]; piece++) slots.add(piece, agrees);
    }
    slots.endCell();
  }
  const collapsed = embedded.find((face) => pieceStart[face + 1] === pieceStart[face]);
  if (collapsed !== undefined) {
    const position = formatPoint(pointAt(mesh, leads[2 * collapsed]));
    throw badInput(`a fracture has a face with no area at ${position}. Mend the mesh there.`);
  }
  const hostFaces = embedded.map((face) => pieceStart[face]);
  addEmbeddedCells(hostFaces, pointCount(mesh), faces, slots);

  return {
    points: faces.points.toArray(),
    origin,
    slotStart: slots.start.toArray(),
    faceOfSlot: slots.faces.toArray(),
    cellOfSlot: slots.cells.toArray(),
    signOfSlot: slots.signs.toArray(),
    cornerStart: faces.start.toArray(),
    corners: faces.corners.toArray(),
    isWarped: faces.isWarped.toArray(),
    pieceStart,
    hostFaces,
  };
}

/** Whether a loop or a segment goes from one of its corners straight to another. */
function runsFrom(corners: Int32Array, count: number, from: number, to: number): boolean {
  return count === 2 ? corners[0] === from : corners[(corners.indexOf(from) + 1) % count] === to;
}
