/** Cutting a 3D mesh by plane polygons. A cell that a fracture enters is cut right through, by the fracture's plane. */
import { CellSetBuilder, entityKind } from "../cell-set.js";
import { EntityReader } from "../entities.js";
import type { Plane, Polygon } from "../generate/network/polygon.js";
import type { Point } from "../generate/region/curves.js";
import { cellCount, cellNodes, type CellSet, type Mesh } from "../mesh.js";
import { type EntityNumbering, locateEntities, numberEntities } from "../topology.js";
import type { Cutter, FractureFace } from "./cutter.js";
import { addSection, leaningSide } from "./divide.js";
import { faceOf, FaceTable, isInward, NO_FRACTURE, reversed, type Use } from "./faces.js";
import { Footprint } from "./footprint.js";
import { facesUp, halveSolid, type Piece, type Solid } from "./halve.js";
import { mendJunctions } from "./junctions.js";
import { ABOVE, BELOW, BOTH, type Loop, type Wireframe } from "./wireframe.js";

const UNREAD = -1;

/** Whether some corners go round a face as its loop does. */
function turnsAlike(corners: ArrayLike<number>, loop: Loop): boolean {
  const place = (i: number): number =>
    (loop.indexOf(corners[i]) - loop.indexOf(corners[0]) + loop.length) % loop.length;
  return place(1) < place(2);
}

export class PolyhedronCutter implements Cutter<Polygon> {
  cells: number;
  readonly overlaps: [number, number][] = [];
  private readonly table: FaceTable;
  private readonly numbering: EntityNumbering;
  private readonly reader: EntityReader;
  /** For each face of the uncut mesh, how the first cell that was read has it, and that cell. */
  private readonly firstUse: Int32Array;
  private readonly firstCell: Int32Array;
  private readonly pieces: (Solid[] | undefined)[];

  constructor(
    private readonly mesh: Mesh,
    private readonly frame: Wireframe,
  ) {
    this.cells = cellCount(mesh);
    this.table = new FaceTable(frame);
    this.numbering = numberEntities(mesh, "faces");
    this.reader = new EntityReader(mesh.cells, "faces");
    this.firstUse = new Int32Array(this.numbering.count).fill(UNREAD);
    this.firstCell = new Int32Array(this.numbering.count);
    this.pieces = Array<Solid[] | undefined>(this.cells).fill(undefined);
    mendJunctions(mesh, frame);
  }

  cut(polygon: Polygon, fracture: number, cells: Int32Array): void {
    const footprint = new Footprint(polygon);
    const solids = Array.from(cells, (cell) => this.pieces[cell] ?? [this.solidOf(cell)]);
    this.frame.fitTolerance((visit) => {
      for (const solid of solids.flat())
        for (const use of this.table.current(solid)) visit(this.table.cornersOf(use));
    }, polygon.plane);
    const placed = solids.flatMap((before, index) => {
      const after = before.flatMap((solid) => this.place(solid, polygon.plane, footprint));
      if (after.length > before.length) this.pieces[cells[index]] = after.map(({ solid }) => solid);
      this.cells += after.length - before.length;
      return after;
    });
    for (const use of this.facesBetweenSides(placed, polygon.plane))
      for (const part of this.covered(use, polygon.plane, footprint)) this.give(part, fracture);
  }

  claim(faces: CellSet, fracture: number): void {
    for (const use of this.table.current(this.usesOf(faces))) this.give(use, fracture);
  }

  addPieces(cell: number, cells: CellSetBuilder): void {
    const pieces = this.pieces[cell] ?? (this.hasChanged(cell) ? [this.solidOf(cell)] : []);
    if (pieces.length === 0) cells.addFrom(this.mesh.cells, cell);
    for (const solid of pieces)
      cells.addPolyhedron(this.table.current(solid).map((use) => this.table.outwardLoop(use)));
  }

  partsOf(faces: CellSet): CellSet {
    const parts = new CellSetBuilder();
    for (const use of this.table.current(this.usesOf(faces))) {
      const loop = this.table.outwardLoop(use);
      parts.add(entityKind(loop.length), loop);
    }
    return parts.build();
  }

  fractureFaces(): FractureFace[] {
    const { faces } = this.table;
    const found: FractureFace[] = [];
    // Refreshing a warped face adds its triangles to the list, where this loop comes to them.
    for (let face = 0; face < faces.length; face++) {
      const { fracture, isAgainst, endPart } = faces[face];
      if (fracture === NO_FRACTURE || endPart > 0) continue;
      const [use] = this.table.current([2 * face + Number(isAgainst)]);
      if (faceOf(use) === face) found.push({ corners: this.table.outwardLoop(use), fracture });
    }
    return found;
  }

  private useOf(cell: number, local: number): Use {
    const face = this.numbering.ids[this.numbering.start[cell] + local];
    if (this.firstUse[face] === UNREAD) {
      const loop = Array<number>(this.reader.read(cell, local));
      for (let i = 0; i < loop.length; i++) loop[i] = this.reader.corners[i];
      this.firstUse[face] = this.table.addOriginal(loop);
      this.firstCell[face] = cell;
    }
    return this.firstCell[face] === cell ? this.firstUse[face] : reversed(this.firstUse[face]);
  }

  /** A cell of the uncut mesh. */
  private solidOf(cell: number): Solid {
    const solid: Use[] = [];
    for (let local = 0, count = this.reader.count(cell); local < count; local++)
      solid.push(this.useOf(cell, local));
    return solid;
  }

  /** Faces of the uncut mesh, turned as they are given. One that no cell has stands alone. */
  private usesOf(faces: CellSet): Use[] {
    const { cells, local } = locateEntities(this.mesh, "faces", faces);
    return Array.from(cells, (cell, face) => {
      const corners = cellNodes(faces, face);
      if (cell < 0) return this.table.add([...corners]);
      const use = this.useOf(cell, local[face]);
      return turnsAlike(corners, this.table.outwardLoop(use)) ? use : reversed(use);
    });
  }

  /** For a cell that has not been cut itself. */
  private hasChanged(cell: number): boolean {
    const { start, nodes } = this.mesh.cells;
    let touched = 0;
    for (let i = start[cell]; i < start[cell + 1]; i++) touched += this.frame.touched[nodes[i]];
    if (touched < 2) return false;
    return this.solidOf(cell).some((use, local) => {
      const [first] = this.table.current([use]);
      return first !== use || this.table.cornersOf(use).length !== this.reader.read(cell, local);
    });
  }

  /** A solid or, if the fracture enters it, its pieces. */
  private place(whole: Solid, plane: Plane, footprint: Footprint): Piece[] {
    const { frame, table } = this;
    const solid = table.current(whole);
    let sides = 0;
    for (const use of solid) sides |= frame.sidesOf(table.cornersOf(use), plane);
    if (sides === BOTH && this.isEntered(solid, plane, footprint)) return halveSolid(table, solid, plane);
    if (sides !== 0) return [{ solid, side: sides }];
    const corners = solid.flatMap((use) => table.cornersOf(use));
    return [{ solid, side: leaningSide(frame, corners, plane) }];
  }

  private isEntered(solid: Solid, plane: Plane, footprint: Footprint): boolean {
    const section: Point[] = [];
    for (const use of solid) addSection(this.frame, this.table.cornersOf(use), plane, section);
    return footprint.overlaps(section, this.frame.tolerance(this.table.cornersOf(solid[0])[0]));
  }

  /** The faces that have a piece on each side of a plane, as the piece below has them. So they leave no gap. */
  private facesBetweenSides(placed: readonly Piece[], plane: Plane): Use[] {
    const { frame, table } = this;
    const sideAt = new Map<number, number>();
    const found: Use[] = [];
    for (const { solid, side: own } of placed) {
      for (const use of table.current(solid)) {
        if (!frame.liesIn(table.cornersOf(use), plane)) continue;
        const side = own !== BOTH ? own : facesUp(table, use, plane) ? BELOW : ABOVE;
        if ((side | (sideAt.get(faceOf(use)) ?? 0)) === BOTH)
          found.push(side === BELOW ? use : reversed(use));
        sideAt.set(faceOf(use), side);
      }
    }
    return found;
  }

  /** Divides a face in a fracture's plane along the fracture's sides, and returns the parts within them. */
  private covered(use: Use, plane: Plane, footprint: Footprint): Use[] {
    const { frame, table } = this;
    const outlineOf = (part: Use): Point[] =>
      table.cornersOf(part).map((point) => frame.flatten(point, plane));
    const tolerance = frame.tolerance(table.cornersOf(use)[0]);
    let parts = table.current([use]);
    for (const rim of footprint.rimsNear(outlineOf(use))) {
      parts = parts.flatMap((part) =>
        footprint.runsThrough(rim, outlineOf(part), tolerance) ? table.divided([part], rim) : [part],
      );
    }
    return parts.filter((part) => footprint.covers(outlineOf(part)));
  }

  private give(use: Use, fracture: number): void {
    const face = this.table.faces[faceOf(use)];
    if (face.fracture !== NO_FRACTURE) this.overlaps.push([face.fracture, fracture]);
    face.fracture = fracture;
    face.isAgainst = isInward(use);
  }
}
