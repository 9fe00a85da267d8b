/** Cutting any mesh of two or three dimensions by fractures. */
import { atKey, badInput, type KeyPath } from "../../runtime/errors.js";
import { formatPoint, listNames } from "../../runtime/wording.js";
import { requireRoom } from "../capacity.js";
import { CellSetBuilder, entityKind } from "../cell-set.js";
import { cellPosition } from "../geometry.js";
import { cellKind, kindOf } from "../kinds.js";
import { cellCount, cellNodes, type CellSet, type Group, type Mesh, meshOrder, pickData } from "../mesh.js";
import { cellsPerFace, locateEntities, numberEntities } from "../topology.js";
import type { Vector } from "../vector.js";
import { extendToPoints } from "./carry.js";
import { CellTree } from "./cell-tree.js";
import type { CutMesh } from "./cut-mesh.js";
import type { Cutter, Outline } from "./cutter.js";
import { polygonThrough, traceThrough } from "./outlines.js";
import { PolygonCutter, splitLines } from "./polygons.js";
import { PolyhedronCutter } from "./polyhedra.js";
import { Wireframe } from "./wireframe.js";

/** A segment in 2D or a plane polygon in 3D, which may reach out of the mesh; or inner faces of the mesh. */
export type FractureShape = ({ readonly points: readonly Vector[] } | { readonly faces: CellSet }) & {
  /** What messages call it after the word "fracture"; by default its number, from 1. */
  readonly label?: string;
  /** Where it stands in a model. */
  readonly key?: KeyPath;
  /** Whether it may lie wholly outside the domain, as one that is placed at random may. */
  readonly mayMiss?: boolean;
};

/** What a piece takes while a mesh is cut. */
const WORKING_BYTES = 800;

const labelOf = (fractures: readonly FractureShape[], index: number): string =>
  fractures[index].label ?? String(index + 1);

export function requireCuttable({ dim, spaceDim }: Mesh): void {
  if (dim === spaceDim && (dim === 2 || dim === 3)) return;
  const wayOut =
    dim < spaceDim
      ? " Such cells are fractures themselves: give their aperture and permeability in materials."
      : "";
  throw badInput(
    `only a plane or a 3D mesh can be cut, and this has cells of dimension ${dim} in a space of ${spaceDim}.${wayOut}`,
  );
}

function straightened(mesh: Mesh): Mesh {
  if (meshOrder(mesh) === 1) return mesh;
  const cells = new CellSetBuilder();
  mesh.cells.kinds.forEach((code, cell) => {
    const kind = cellKind(kindOf(code).shape);
    cells.add(kind, cellNodes(mesh.cells, cell), kind.lattice.length);
  });
  const warning =
    "the cells are of a higher order, and are taken by their corners alone to be cut by fractures.";
  return { ...mesh, cells: cells.build(), warnings: [...mesh.warnings, warning] };
}

function requireInner(mesh: Mesh, faces: CellSet, name: string): void {
  const { start, ids } = numberEntities(mesh, "faces");
  const uses = cellsPerFace(mesh);
  const { cells, local } = locateEntities(mesh, "faces", faces);
  const outer = cells.findIndex((cell, face) => cell < 0 || uses[ids[start[cell] + local[face]]] !== 2);
  if (outer < 0) return;
  const place = formatPoint(cellPosition({ ...mesh, cells: faces }, outer));
  throw badInput(
    `${name} needs rock on both sides, and its face at ${place} has not. Choose inner faces only.`,
  );
}

function cutGroups(
  mesh: Mesh,
  firstPiece: Int32Array,
  frame: Wireframe,
  cutter: Cutter<Outline>,
): Map<string, Group> {
  const piecesOf = (cells: Int32Array): Int32Array => {
    const pieces: number[] = [];
    for (const cell of cells)
      for (let piece = firstPiece[cell]; piece < firstPiece[cell + 1]; piece++) pieces.push(piece);
    return Int32Array.from(pieces);
  };
  const cutGroup = ({ cells, faces, edges, ...rest }: Group): Group => ({
    ...rest,
    ...(cells && { cells: piecesOf(cells) }),
    ...(faces && { faces: cutter.partsOf(faces) }),
    ...(edges && { edges: splitLines(frame, edges) }),
  });
  return new Map([...mesh.groups].map(([name, group]) => [name, cutGroup(group)]));
}

/** Refuses a fracture that has no face, and returns a warning for those that have lost some to another. */
function reviewClaims(
  fractures: readonly FractureShape[],
  fractureOf: Int32Array,
  { overlaps }: Cutter<Outline>,
): string[] {
  const present = new Set(fractureOf);
  const hiddenBy = new Map(overlaps.filter(([earlier, later]) => earlier !== later));
  const absent = [...fractures.keys()].filter(
    (index) => !present.has(index) && !hiddenBy.has(index) && !fractures[index].mayMiss,
  );
  if (absent.length > 0) {
    const labels = absent.map((index) => labelOf(fractures, index));
    const subject =
      absent.length > 1 ? `fractures ${listNames(labels, 8)} lie` : `fracture ${labels[0]} lies`;
    throw badInput(
      `${subject} outside the domain, or along its boundary. Check the coordinates and their unit.`,
      fractures[absent[0]].key,
    );
  }
  const pairs = [...hiddenBy].map((pair) => pair.map((index) => labelOf(fractures, index)).join(" and "));
  return pairs.length > 0
    ? [`where fractures overlap, only the later one counts: ${listNames(pairs, 8)}.`]
    : [];
}

const FEWEST_FOR_A_FORECAST = 50;

function cutWith<Shape extends Outline>(
  mesh: Mesh,
  fractures: readonly FractureShape[],
  shapeThrough: (points: readonly Vector[], name: string) => Shape,
  Kind: new (mesh: Mesh, frame: Wireframe) => Cutter<Shape>,
): CutMesh {
  const tree = new CellTree(mesh);
  const frame = new Wireframe(mesh, (cell) => tree.thickness(cell));
  const cutter = new Kind(mesh, frame);
  // All are checked before the first is cut.
  const steps = fractures.map((fracture, index) =>
    atKey(fracture.key ?? [], (): (() => void) => {
      const name = `fracture ${labelOf(fractures, index)}`;
      if ("faces" in fracture) {
        requireInner(mesh, fracture.faces, name);
        return () => cutter.claim(fracture.faces, index);
      }
      const shape = shapeThrough(fracture.points, name);
      return () => cutter.cut(shape, index, tree.near(shape.box, shape.plane));
    }),
  );
  const lastOfSet = new Map(fractures.map(({ key }, index) => [key, index]));
  let set = { first: 0, cellsBefore: 0 };
  steps.forEach((step, index) => {
    const { key, mayMiss } = fractures[index];
    if (index === 0 || key !== fractures[index - 1].key) set = { first: index, cellsBefore: cutter.cells };
    atKey(key ?? [], step);
    // Random fractures are alike, and later ones meet more cells: half of the pace so far is a safe forecast.
    const [done, left] = [index + 1 - set.first, lastOfSet.get(key)! - index];
    const pace = mayMiss && done >= FEWEST_FOR_A_FORECAST ? (cutter.cells - set.cellsBefore) / done : 0;
    requireRoom(
      cutter.cells + Math.floor((pace / 2) * left),
      WORKING_BYTES,
      "Use a coarser mesh or fewer fractures.",
    );
  });

  const cells = new CellSetBuilder();
  const firstPiece = new Int32Array(cellCount(mesh) + 1);
  const parents = new Int32Array(cutter.cells);
  for (let cell = 0; cell < cellCount(mesh); cell++) {
    cutter.addPieces(cell, cells);
    firstPiece[cell + 1] = cells.count;
    parents.fill(cell, firstPiece[cell], cells.count);
  }
  const found = cutter.fractureFaces().sort((a, b) => a.fracture - b.fracture);
  const faces = new CellSetBuilder();
  for (const { corners } of found)
    faces.add(corners.length > 3 ? cellKind("polygon") : entityKind(corners.length), corners);
  const fractureOf = Int32Array.from(found, ({ fracture }) => fracture);
  const groups = cutGroups(mesh, firstPiece, frame, cutter);
  const { points, newPoints } = frame.finish();
  const rock = {
    ...mesh,
    points,
    cells: cells.build(),
    groups,
    pointData: new Map([...mesh.pointData].map(([name, data]) => [name, extendToPoints(newPoints, data)])),
    cellData: pickData(mesh.cellData, parents),
    warnings: [...mesh.warnings, ...reviewClaims(fractures, fractureOf, cutter)],
  };
  return { mesh: rock, parents, newPoints, faces: faces.build(), fractureOf };
}

/**
 * Cuts a mesh so that every fracture is made of faces. A cell in which a fracture ends is cut right through, and the
 * rest of that cut is an ordinary face. No point is moved.
 */
export function cutMesh(mesh: Mesh, fractures: readonly FractureShape[]): CutMesh {
  requireCuttable(mesh);
  return mesh.dim === 2
    ? cutWith(straightened(mesh), fractures, traceThrough, PolygonCutter)
    : cutWith(straightened(mesh), fractures, polygonThrough, PolyhedronCutter);
}
