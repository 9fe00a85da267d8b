/** Extrudes a plane mesh along z in layers, between level or curved horizons. */
import { badInput, type KeyPath } from "../../runtime/errors.js";
import { bytesPerCell, requireRoom } from "../capacity.js";
import { CellSetBuilder, entityKind } from "../cell-set.js";
import { addCollapsed, withoutRepeats } from "../collapsed-cells.js";
import { BOUNDARY, flaggedIndices } from "../groups.js";
import { growableIntegers } from "../growable.js";
import { type CellKind, cellKind, kindOf, nodesAt } from "../kinds.js";
import {
  cellCount,
  cellNodes,
  type CellSet,
  countKinds,
  type Group,
  type Mesh,
  meshFrom,
  meshOrder,
  pickData,
  pointCount,
} from "../mesh.js";
import { Pillars, requireStack, slabsOf, type Stack } from "./pillars.js";

export interface ExtrudeOptions extends Stack {
  /** The groups of the lowest and the highest faces; `zmin` and `zmax` by default. */
  bottom?: string;
  top?: string;
  /** @internal Where these options stand in the caller's input, for messages. */
  key?: KeyPath;
}

/** A cell of the plane mesh, or half of one, and so the column of cells above it. */
interface Columns {
  readonly bases: CellSet;
  /** The plane's cell of each. */
  readonly parents: Int32Array;
}

/** The standard cell over a standard base, with the base's node and the step upwards for each of its nodes. */
interface Prism {
  readonly kind: CellKind;
  readonly feet: readonly number[];
  readonly steps: readonly number[];
}

function prismOver(base: CellKind, serendipity: boolean): Prism {
  const kind = cellKind(base.shape === "triangle" ? "wedge" : "hexahedron", base.order, serendipity);
  const feet = nodesAt(
    base,
    kind.lattice.map(([i, j]) => [i, j, 0]),
  );
  return { kind, feet, steps: kind.lattice.map(([, , k]) => k) };
}

function cornersOf(cells: CellSet, cell: number): number[] {
  return Array.from(cellNodes(cells, cell)).slice(0, kindOf(cells.kinds[cell]).reference?.corners.length);
}

/**
 * A hexahedron pinched along one side is a wedge, but pinched in any other way it is no standard cell. Such a
 * quadrilateral is cut into two triangles, whose prisms pinch to pyramids and tetrahedra.
 */
function chooseColumns({ cells }: Mesh, pillars: Pillars): Columns {
  const bases = new CellSetBuilder();
  const parents = growableIntegers();
  for (let cell = 0; cell < cells.kinds.length; cell++) {
    const [a, b, c, d] = cellNodes(cells, cell);
    const isAwkward = ({ begin }: { begin: number }): boolean => {
      const [atA, atB, atC, atD] = [a, b, c, d].map((pillar) => pillars.isPinched(begin, pillar));
      return !((atA === atB && atC === atD) || (atB === atC && atD === atA));
    };
    if (kindOf(cells.kinds[cell]).shape === "quadrilateral" && pillars.spans.some(isAwkward)) {
      bases.add(cellKind("triangle"), [a, b, c]);
      bases.add(cellKind("triangle"), [a, c, d]);
    } else bases.addFrom(cells, cell);
    while (parents.length < bases.count) parents.push(cell);
  }
  return { bases: bases.build(), parents: parents.toArray() };
}

class Extrusion {
  readonly cells = new CellSetBuilder();
  /** The plane's cell under each cell. */
  readonly parents = growableIntegers();
  /** Slab s has the cells from `firstCell[s]` up to `firstCell[s + 1]`. */
  readonly firstCell = [0];
  private readonly columns: Columns;
  private readonly isFilled: Uint8Array;
  private readonly prisms: Prism[] = [];
  private readonly nodes = growableIntegers();

  constructor(
    plane: Mesh,
    private readonly pillars: Pillars,
  ) {
    const kinds = [...countKinds(plane.cells).keys(), cellKind("triangle")].filter((kind) => kind.reference);
    const serendipity = kinds.some((kind) => kind.serendipity);
    for (const kind of kinds) this.prisms[kind.code] = prismOver(kind, serendipity);
    this.columns = chooseColumns(plane, pillars);
    this.isFilled = new Uint8Array(this.columns.parents.length);
    for (let slab = 0; slab < pillars.slabs; slab++) {
      for (let column = 0; column < this.isFilled.length; column++) this.addCell(slab, column);
      this.firstCell.push(this.cells.count);
    }
  }

  /** The faces at the bottom of a slab. */
  level(slab: number): CellSet {
    const faces = new CellSetBuilder();
    for (const column of flaggedIndices(this.isFilled)) {
      const loop = cornersOf(this.columns.bases, column).map((pillar) => this.pillars.point(slab, pillar));
      faces.add(entityKind(loop.length), loop);
    }
    return faces.build();
  }

  /** A group of the plane, one dimension up: faces from its faces, and upright edges from its points. */
  lift({ cells, faces, points, unlisted }: Group, planeCells: number): Group {
    const isChosen = new Uint8Array(planeCells);
    for (const cell of cells ?? []) isChosen[cell] = 1;
    const sides = faces && Array.from(faces.kinds, (_, face) => cornersOf(faces, face));
    return {
      ...(cells && { cells: flaggedIndices(this.parents.toArray().map((parent) => isChosen[parent])) }),
      ...(unlisted && { unlisted }),
      ...(sides && { faces: this.walls(sides) }),
      ...(points && { edges: this.walls(Array.from(points, (point) => [point])) }),
    };
  }

  private walls(feet: readonly number[][]): CellSet {
    const walls = new CellSetBuilder();
    for (let slab = 0; slab < this.pillars.slabs; slab++) {
      for (const foot of feet) {
        if (foot.every((pillar) => this.pillars.isPinched(slab, pillar))) continue;
        const loop = this.wall(slab, foot);
        walls.add(entityKind(loop.length), loop);
      }
    }
    return walls.build();
  }

  private wall(slab: number, foot: readonly number[]): number[] {
    const lower = foot.map((pillar) => this.pillars.point(slab, pillar));
    const upper = foot.map((pillar) => this.pillars.point(slab + 1, pillar));
    return withoutRepeats([...lower, ...upper.reverse()]);
  }

  private addCell(slab: number, column: number): void {
    const { pillars, nodes } = this;
    const { bases, parents } = this.columns;
    const [first, end] = [bases.start[column], bases.start[column + 1]];
    let pinched = 0;
    for (let i = first; i < end; i++) if (pillars.isPinched(slab, bases.nodes[i])) pinched++;
    if (pinched === end - first) return;
    this.isFilled[column] = 1;
    this.parents.push(parents[column]);

    const prism = this.prisms[bases.kinds[column]];
    if (!prism) return this.addPolyhedron(slab, cornersOf(bases, column));
    nodes.length = 0;
    for (let i = 0; i < prism.feet.length; i++)
      nodes.push(pillars.point(slab, bases.nodes[first + prism.feet[i]], prism.steps[i]));
    if (pinched === 0) this.cells.add(prism.kind, nodes.values, nodes.length);
    else addCollapsed(this.cells, prism.kind, nodes.values);
  }

  private addPolyhedron(slab: number, base: readonly number[]): void {
    const [lower, upper] = [slab, slab + 1].map((level) =>
      base.map((pillar) => this.pillars.point(level, pillar)),
    );
    const walls = base.map((pillar, i) => this.wall(slab, [base.at(i - 1)!, pillar]));
    this.cells.addPolyhedron([lower.reverse(), upper, ...walls.filter((wall) => wall.length > 2)]);
  }
}

function requireRoomToExtrude(plane: Mesh, { layers, refine }: Stack, order: number): void {
  const cells = cellCount(plane);
  const slabs = layers.reduce((sum, layer) => sum + slabsOf(layer, refine), 0);
  const isPolyhedral = countKinds(plane.cells).has(cellKind("polygon"));
  const indices = ((isPolyhedral ? 9 : order + 1) * plane.cells.nodes.length) / cells;
  requireRoom(cells * slabs, bytesPerCell(indices, (order * pointCount(plane)) / cells, 3));
}

/** The plane's groups, then those of the layers, their surfaces and the two ends. */
function nameParts(
  plane: Mesh,
  options: ExtrudeOptions,
  pillars: Pillars,
  extrusion: Extrusion,
): Map<string, Group> {
  const { layers, bottom = "zmin", top = "zmax", key = [] } = options;
  const inherited = [...plane.groups].filter(([name]) => name !== BOUNDARY);
  const groups = new Map(inherited.map(([name, group]) => [name, extrusion.lift(group, cellCount(plane))]));
  const add = (name: string, group: Group, path: KeyPath): void => {
    if (name === BOUNDARY || groups.has(name)) {
      throw badInput(`the mesh already has a group "${name}". Give another name here.`, [...key, ...path]);
    }
    groups.set(name, group);
  };
  add(bottom, { faces: extrusion.level(0) }, ["bottom"]);
  add(top, { faces: extrusion.level(pillars.slabs) }, ["top"]);

  const layerCells = new Map<string, Int32Array>();
  pillars.spans.forEach(({ layer: { name, surface }, begin, end }, span) => {
    const path = ["layers", pillars.upwards ? span : layers.length - 1 - span];
    const [first, last] = [extrusion.firstCell[begin], extrusion.firstCell[end]];
    if (first === last) {
      const direction = pillars.upwards ? "above" : "below";
      throw badInput(`this layer has no thickness anywhere: it must end ${direction} the one before it.`, [
        ...key,
        ...path,
        "to",
      ]);
    }
    if (surface !== undefined)
      add(surface, { faces: extrusion.level(pillars.upwards ? end : begin) }, [...path, "surface"]);
    if (name === undefined) return;
    // Layers of one name, such as two beds of one rock, are one group.
    const below = layerCells.get(name) ?? new Int32Array();
    if (below.length > 0) groups.delete(name);
    const cells = Int32Array.from(
      { length: below.length + last - first },
      (_, i) => below[i] ?? first + i - below.length,
    );
    layerCells.set(name, cells);
    add(name, { cells }, [...path, "name"]);
  });
  return groups;
}

/** Triangles become wedges, quadrilaterals hexahedra and polygons polyhedra. Groups and data are kept. */
export function extrude(plane: Mesh, options: ExtrudeOptions): Mesh {
  if (plane.dim !== 2 || plane.spaceDim !== 2) {
    const found = plane.dim === 2 ? "is a surface in space" : `is ${plane.dim}D`;
    throw badInput(`only a mesh in the x-y plane can be extruded, and this one ${found}.`);
  }
  requireStack(options);
  const order = meshOrder(plane);
  requireRoomToExtrude(plane, options, order);
  const pillars = new Pillars(plane, options, order);
  const extrusion = new Extrusion(plane, pillars);
  const groups = nameParts(plane, options, pillars, extrusion);
  return {
    ...meshFrom(3, pillars.coordinates.toArray(), extrusion.cells.build(), groups),
    cellData: pickData(plane.cellData, extrusion.parents.toArray()),
    pointData: pickData(plane.pointData, pillars.feet.toArray()),
    warnings: plane.warnings,
  };
}
