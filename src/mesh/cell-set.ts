/** Building and slicing cell sets. */
import { Growable, growableIntegers } from "./growable.js";
import { type CellKind, cellKind, kindOf } from "./kinds.js";
import { cellNodes, type CellSet } from "./mesh.js";

const POLYHEDRON = cellKind("polyhedron");
const ENTITY_KINDS = (["vertex", "line", "triangle", "quadrilateral", "polygon"] as const).map((shape) =>
  cellKind(shape),
);

/** The first-order kind of a point, an edge or a face with this many corners. */
export function entityKind(corners: number): CellKind {
  return ENTITY_KINDS[Math.min(corners, ENTITY_KINDS.length) - 1];
}

/** Up to so many values, searching a list is faster than keeping a set. */
const FEW_VALUES = 200;

/** In the order in which they first come. */
function distinct(values: Int32Array, first: number, end: number): number[] {
  if (end - first > FEW_VALUES) return [...new Set(values.subarray(first, end))];
  const found: number[] = [];
  for (let i = first; i < end; i++) if (!found.includes(values[i])) found.push(values[i]);
  return found;
}

export class CellSetBuilder {
  private readonly kinds = new Growable<Uint8Array>(Uint8Array);
  private readonly start = growableIntegers();
  private readonly nodes = growableIntegers();
  private readonly cellStart = growableIntegers();
  private readonly faceStart = growableIntegers();
  private readonly faceNodes = growableIntegers();

  constructor() {
    for (const offsets of [this.start, this.cellStart, this.faceStart]) offsets.push(0);
  }

  get count(): number {
    return this.kinds.length;
  }

  reserve(cells: number, nodes: number): void {
    this.kinds.reserve(cells);
    this.start.reserve(cells);
    this.nodes.reserve(nodes);
  }

  /** Adds a cell with the first `count` of `nodes`. Polyhedra go through `addPolyhedron`. */
  add(kind: CellKind, nodes: ArrayLike<number>, count: number = nodes.length): void {
    this.kinds.push(kind.code);
    this.nodes.append(nodes, count);
    this.start.push(this.nodes.length);
  }

  /** Adds cells of one standard kind, from their nodes in a row. */
  addUniform(kind: CellKind, nodes: Int32Array): void {
    const perCell = kind.lattice.length;
    const count = nodes.length / perCell;
    this.kinds.appendSteps(kind.code, 0, count);
    this.start.appendSteps(this.nodes.length + perCell, perCell, count);
    this.nodes.appendAll(nodes);
  }

  addPolyhedron(faces: readonly ArrayLike<number>[]): void {
    this.closeCellsWithoutFaces();
    const first = this.faceNodes.length;
    for (const face of faces) {
      this.faceNodes.append(face);
      this.faceStart.push(this.faceNodes.length);
    }
    this.cellStart.push(this.faceStart.length - 1);
    this.add(POLYHEDRON, distinct(this.faceNodes.values, first, this.faceNodes.length));
  }

  addFrom(cells: CellSet, cell: number): void {
    if (cells.kinds[cell] === POLYHEDRON.code) this.addPolyhedron(polyhedronFacesOf(cells, cell));
    else this.add(kindOf(cells.kinds[cell]), cellNodes(cells, cell));
  }

  build(): CellSet {
    const cells = { kinds: this.kinds.toArray(), start: this.start.toArray(), nodes: this.nodes.toArray() };
    if (this.faceNodes.length === 0) return cells;
    this.closeCellsWithoutFaces();
    const cellStart = this.cellStart.toArray();
    return {
      ...cells,
      polyhedronFaces: { cellStart, start: this.faceStart.toArray(), nodes: this.faceNodes.toArray() },
    };
  }

  private closeCellsWithoutFaces(): void {
    while (this.cellStart.length <= this.count) this.cellStart.push(this.faceStart.length - 1);
  }
}

export function polyhedronFacesOf(cells: CellSet, cell: number): Int32Array[] {
  const { cellStart, start, nodes } = cells.polyhedronFaces!;
  const faces: Int32Array[] = [];
  for (let face = cellStart[cell]; face < cellStart[cell + 1]; face++) {
    faces.push(nodes.subarray(start[face], start[face + 1]));
  }
  return faces;
}

/** Cells of one standard kind, from their nodes in a row. */
export function uniformCells(kind: CellKind, nodes: Int32Array): CellSet {
  const perCell = kind.lattice.length;
  const count = nodes.length / perCell;
  const start = new Int32Array(count + 1);
  for (let cell = 1; cell <= count; cell++) start[cell] = cell * perCell;
  return { kinds: new Uint8Array(count).fill(kind.code), start, nodes };
}

function offsetsFromZero(offsets: Int32Array): Int32Array {
  const shifted = new Int32Array(offsets.length);
  for (let i = 0, shift = offsets[0]; i < offsets.length; i++) shifted[i] = offsets[i] - shift;
  return shifted;
}

/** The cells from `first` up to `end`. They may share their arrays with `cells`. */
export function sliceCells(cells: CellSet, first: number, end: number): CellSet {
  if (end - first === cells.kinds.length) return cells;
  if (cells.polyhedronFaces)
    return selectCells(
      cells,
      new Int32Array(end - first).map((_, i) => first + i),
    );
  const nodes = cells.nodes.subarray(cells.start[first], cells.start[end]);
  const start = offsetsFromZero(cells.start.subarray(first, end + 1));
  return { kinds: cells.kinds.subarray(first, end), start, nodes };
}

function selectWithoutFaces(cells: CellSet, chosen: Int32Array): CellSet {
  const kinds = new Uint8Array(chosen.length);
  const start = new Int32Array(chosen.length + 1);
  for (let i = 0; i < chosen.length; i++) {
    kinds[i] = cells.kinds[chosen[i]];
    start[i + 1] = start[i] + cells.start[chosen[i] + 1] - cells.start[chosen[i]];
  }
  const nodes = new Int32Array(start[chosen.length]);
  for (let i = 0; i < chosen.length; i++) {
    const shift = cells.start[chosen[i]] - start[i];
    for (let place = start[i]; place < start[i + 1]; place++) nodes[place] = cells.nodes[place + shift];
  }
  return { kinds, start, nodes };
}

export function selectCells(cells: CellSet, chosen: Iterable<number>): CellSet {
  if (chosen instanceof Int32Array && !cells.polyhedronFaces) return selectWithoutFaces(cells, chosen);
  const builder = new CellSetBuilder();
  for (const cell of chosen) builder.addFrom(cells, cell);
  return builder.build();
}

export function joinCells(sets: readonly CellSet[]): CellSet {
  if (sets.length === 1) return sets[0];
  const builder = new CellSetBuilder();
  for (const cells of sets) {
    for (let cell = 0; cell < cells.kinds.length; cell++) builder.addFrom(cells, cell);
  }
  return builder.build();
}
