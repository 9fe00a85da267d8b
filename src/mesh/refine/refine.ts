/** Uniform refinement of any mesh, keeping its groups and data. */
import { pow } from "../../runtime/math.js";
import { formatCount, formatPoint } from "../../runtime/wording.js";
import { announceMesh, bytesPerCell, requireRoom } from "../capacity.js";
import { CellSetBuilder, entityKind, polyhedronFacesOf } from "../cell-set.js";
import { requireWhole } from "../generate/arguments.js";
import { cellPosition } from "../geometry.js";
import { growableIntegers } from "../growable.js";
import { cellKind, isStandard, kindOf } from "../kinds.js";
import {
  cellCount,
  cellNodes,
  type CellSet,
  countKinds,
  type DataArray,
  type Group,
  type Mesh,
  meshOrder,
  pickData,
  pointCount,
} from "../mesh.js";
import { RefinedPoints } from "./points.js";
import { PolytopeRefiner } from "./polytopes.js";
import { StandardRefiner } from "./standard.js";

/** A child of a polyhedron has about nine faces and eight vertices, and one of a polygon four vertices. */
const POLYTOPE_CHILD_BYTES = [0, 0, bytesPerCell(4, 1, 3), bytesPerCell(48, 2, 3)];

const LEFT_WHOLE = "Polyhedra in which no point sees all the faces are refined on their faces only";

class Refinement {
  readonly points: RefinedPoints;
  private readonly standard: StandardRefiner;
  private readonly polytopes: PolytopeRefiner;

  constructor(private readonly mesh: Mesh) {
    const kinds = [...countKinds(mesh.cells).keys()];
    const quarterTriangles = kinds.some(({ shape }) => shape !== "polyhedron" && shape !== "hexahedron");
    this.points = new RefinedPoints(mesh, meshOrder(mesh));
    this.standard = new StandardRefiner(mesh, this.points);
    this.polytopes = new PolytopeRefiner(this.points, quarterTriangles);
  }

  run(): Mesh {
    const { mesh } = this;
    const children = new CellSetBuilder();
    const firstChild = new Int32Array(cellCount(mesh) + 1);
    const parents = growableIntegers();
    const whole: number[] = [];
    for (let cell = 0; cell < cellCount(mesh); cell++) {
      this.refineCell(cell, children);
      firstChild[cell + 1] = children.count;
      if (children.count === firstChild[cell] + 1) whole.push(cell);
      while (mesh.cellData.size > 0 && parents.length < children.count) parents.push(cell);
    }
    const groups = new Map(
      [...mesh.groups].map(([name, group]) => [name, this.refineGroup(group, firstChild)]),
    );
    const cellData = pickData(mesh.cellData, parents.toArray());
    return {
      ...mesh,
      ...this.points.finish(),
      cells: children.build(),
      groups,
      cellData,
      warnings: this.warnings(whole),
    };
  }

  /** The warning of this level takes the place of an earlier level's. */
  private warnings(whole: number[]): Mesh["warnings"] {
    const { mesh } = this;
    if (whole.length === 0) return mesh.warnings;
    const place = formatPoint(cellPosition(mesh, whole[0]));
    return [
      ...mesh.warnings.filter((warning) => !warning.startsWith(LEFT_WHOLE)),
      `${LEFT_WHOLE}: ${formatCount(whole.length)}, such as the one at ${place}.`,
    ];
  }

  private refineCell(cell: number, children: CellSetBuilder): void {
    const { cells } = this.mesh;
    const kind = kindOf(cells.kinds[cell]);
    if (isStandard(kind)) return this.standard.refine(cells, cell, kind, children);
    const nodes = cellNodes(cells, cell);
    if (kind.dim === 2) {
      for (const { loop } of this.polytopes.tiles(Array.from(nodes))) children.add(cellKind("polygon"), loop);
    } else {
      for (const faces of this.polytopes.cones(nodes, polyhedronFacesOf(cells, cell)))
        children.addPolyhedron(faces);
    }
  }

  /** The children of a group's faces or edges, which find the points that the cells have made. */
  private refineEntities(entities: CellSet): CellSet {
    const children = new CellSetBuilder();
    for (let entity = 0; entity < entities.kinds.length; entity++) {
      const kind = kindOf(entities.kinds[entity]);
      const mayBeOfPolyhedron = kind.dim === 2 && this.mesh.cells.polyhedronFaces !== undefined;
      if (isStandard(kind) && !mayBeOfPolyhedron) {
        this.standard.refine(entities, entity, kind, children);
        continue;
      }
      const tiles = this.polytopes.tiles(Array.from(cellNodes(entities, entity)));
      for (const { loop } of tiles) children.add(entityKind(loop.length), loop);
    }
    return children.build();
  }

  private refineGroup({ cells, faces, edges, ...unchanged }: Group, firstChild: Int32Array): Group {
    const children = growableIntegers();
    for (const cell of cells ?? []) {
      for (let child = firstChild[cell]; child < firstChild[cell + 1]; child++) children.push(child);
    }
    return {
      ...(cells && { cells: children.toArray() }),
      ...(faces && { faces: this.refineEntities(faces) }),
      ...(edges && { edges: this.refineEntities(edges) }),
      ...unchanged,
    };
  }
}

/** Refines once. The old points keep their numbers, and `midpoint` gives the new one on an old edge. */
export function refineOnce(mesh: Mesh): { mesh: Mesh; midpoint: (a: number, b: number) => number } {
  const refinement = new Refinement(mesh);
  return { mesh: refinement.run(), midpoint: (a, b) => refinement.points.midpoint(a, b) };
}

const MINIATURE_CELLS = 500;

function miniatureOf(mesh: Mesh): Mesh {
  const finer = refineOnce(mesh).mesh;
  return finer.cells.kinds.length < MINIATURE_CELLS ? miniatureOf(finer) : finer;
}

export function requireRoomToRefine(mesh: Mesh, levels: number): void {
  requireWhole("the number of refinements", levels, 0);
  const { kinds, start } = mesh.cells;
  const components = (arrays: ReadonlyMap<string, DataArray>): number =>
    [...arrays.values()].reduce((sum, array) => sum + array.components, 0);
  const pointsPerCell = Math.min(
    pointCount(mesh) / kinds.length,
    start[kinds.length] / kinds.length / (1 << mesh.dim),
  );
  let cells = 0;
  let bytes = 0;
  for (let cell = 0; cell < kinds.length; cell++) {
    const nodes = start[cell + 1] - start[cell];
    const standard = isStandard(kindOf(kinds[cell]));
    const children = standard ? 1 << mesh.dim : nodes;
    cells += children;
    bytes +=
      children *
      (standard ? bytesPerCell(nodes, pointsPerCell, mesh.spaceDim) : POLYTOPE_CHILD_BYTES[mesh.dim]);
  }
  const dataBytes = 8 * (components(mesh.cellData) + pointsPerCell * components(mesh.pointData));
  const perCell = bytes / cells + dataBytes;
  if (levels <= 0) return;
  const finest = cells * pow(2, mesh.dim * (levels - 1));
  requireRoom(finest, perCell, "Refine fewer times.");
  if (levels > 1) announceMesh(finest, () => miniatureOf(mesh));
}

/**
 * Halves every edge, `levels` times. Cells of higher order keep their curved shape, children inherit their
 * parent's groups and cell data, and point data is interpolated.
 */
export function refine(mesh: Mesh, levels = 1): Mesh {
  requireRoomToRefine(mesh, levels);
  for (let level = 0; level < levels; level++) mesh = refineOnce(mesh).mesh;
  return mesh;
}
