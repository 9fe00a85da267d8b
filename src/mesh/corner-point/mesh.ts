/** A corner-point grid as a conforming mesh: hexahedra where cells meet whole, polyhedra at faults and pinch-outs. */
import { badInput } from "../../runtime/errors.js";
import { formatCount, formatPoint } from "../../runtime/wording.js";
import { CellChecker } from "../cell-check.js";
import { CellProbe, type MeshGeometry } from "../cell-probe.js";
import { CellSetBuilder, uniformCells } from "../cell-set.js";
import { cellMeasures } from "../geometry.js";
import { cellKind } from "../kinds.js";
import type { CellSet, Mesh } from "../mesh.js";
import { type Columns, columnsOf } from "./columns.js";
import { CellFaces, K_MINUS } from "./faces.js";
import { type CornerPointGrid, type Dimensions, formatCell } from "./grid.js";
import { facesOn, gridGroups } from "./groups.js";
import { NEGLIGIBLE_VOLUME, planBends, restoreVolume } from "./volumes.js";
import type { Walls } from "./walls.js";

const HEXAHEDRON = cellKind("hexahedron");

export interface CornerPointMesh {
  /** z is −depth. Its cells are the grid's active ones that have a volume, in the grid's order. */
  readonly mesh: Mesh;
  /** The grid's index of each cell of the mesh. */
  readonly gridCells: Int32Array;
  /** The faces on some sides of cells, each given as 6 × grid cell + 0 to 5 for I−, I+, J−, J+, K− and K+. */
  facesOn(sides: Iterable<number>): CellSet;
  readonly columns: Columns;
  readonly walls: Walls;
}

/** What a mesh was made from. */
export interface GridOrigin {
  readonly grid: CornerPointGrid;
  readonly columns: Columns;
  readonly points: Float64Array;
  /** For the faces that `facesOn` has given. */
  readonly sidesOf: WeakMap<CellSet, number[]>;
}

/** Beside the meshes, which are plain data, and for as long as their cells last. */
const ORIGINS = new WeakMap<CellSet, GridOrigin>();

/** Of a mesh whose cells and points are still those of a grid. */
export function originOf({ cells, points }: Mesh): GridOrigin | undefined {
  const origin = ORIGINS.get(cells);
  return origin?.points === points ? origin : undefined;
}

/** Whether I, J and K are right-handed, by the signed areas of the cells seen from above. */
function isRightHanded({ points, cells, corners, downwards }: Columns): boolean {
  const step = (cell: number, from: number, to: number, axis: number): number =>
    points.values[3 * corners[8 * cell + to] + axis] - points.values[3 * corners[8 * cell + from] + axis];
  let area = 0;
  for (const cell of cells)
    area += step(cell, 0, 3, 0) * step(cell, 1, 2, 1) - step(cell, 0, 3, 1) * step(cell, 1, 2, 0);
  return area * downwards < 0;
}

/** `polyhedral` flags the grid's cells that must not be hexahedra. */
function buildCells(faces: CellFaces, gridCells: Int32Array, polyhedral: Uint8Array): CellSet {
  const cells = new CellSetBuilder();
  const nodes = new Int32Array(8);
  for (const cell of gridCells) {
    if (faces.asHexahedron(cell, nodes) && !polyhedral[cell]) cells.add(HEXAHEDRON, nodes);
    else cells.addPolyhedron(faces.all(cell));
  }
  return cells.build();
}

interface Survey {
  /** Of the grid's cells, as trilinear ones. */
  volumes: Float64Array;
  /** 1 where no trilinear map covers the cell one to one. */
  polyhedral: Uint8Array;
}

/** Refuses cells that are inside out or flat. */
function surveyCells(
  { points, cells, corners }: Columns,
  faces: CellFaces,
  dimensions: Dimensions,
  isCore: Uint8Array,
): Survey {
  const nodes = new Int32Array(8);
  const checker = new CellChecker({
    spaceDim: 3,
    points: points.values,
    cells: uniformCells(HEXAHEDRON, nodes),
  });
  const survey = {
    volumes: new Float64Array(corners.length / 8),
    polyhedral: new Uint8Array(corners.length / 8),
  };
  for (const cell of cells) {
    faces.asHexahedron(cell, nodes);
    const verdict = checker.check(0);
    const volume = checker.probe.measure();
    if (!(volume > 0) && !isCore[cell]) {
      throw badInput(
        `the pillars near ${formatPoint(points.values.subarray(3 * nodes[0], 3 * nodes[0] + 3))} cross outside the active cells, so no rock can be put between them. Correct the pillars there.`,
      );
    }
    if (isCore[cell] && (!(volume > 0) || verdict === "flat")) {
      const fault =
        verdict === "flat"
          ? "has no volume: its corners lie in one plane"
          : "is inside out: its pillars cross";
      throw badInput(
        `${formatCell(dimensions, cell)} ${fault}. Correct the pillars, or make the cell inactive.`,
      );
    }
    survey.volumes[cell] = volume;
    survey.polyhedral[cell] = verdict === "sound" ? 0 : 1;
  }
  return survey;
}

/** Cells that meet face to face, each with the volume that it has in the grid. */
function conformingCells(
  columns: Columns,
  faces: CellFaces,
  gridCells: Int32Array,
  survey: Survey,
  isCore: Uint8Array,
): MeshGeometry {
  const { volumes, polyhedral } = survey;
  const build = (chosen: Int32Array): MeshGeometry => {
    const cells = buildCells(faces, chosen, polyhedral);
    return { spaceDim: 3, cells, points: columns.points.toArray() };
  };
  const nodes = new Int32Array(8);
  const cut = gridCells.filter((cell) => isCore[cell] && !faces.asHexahedron(cell, nodes));
  const measures = cellMeasures(build(cut));
  const wrong = new Set(
    cut.filter((cell, i) => Math.abs(measures[i] / volumes[cell] - 1) > NEGLIGIBLE_VOLUME),
  );
  const bends = planBends(columns, isCore, (cell) => wrong.has(cell));

  const middles = bends.map(([cell, side]) => faces.middleOf(cell, side));
  const layerSize = columns.start.length - 1;
  for (const [cell, side] of bends) {
    polyhedral[cell] = 1;
    const beyond = cell + (side === K_MINUS ? -layerSize : layerSize);
    if (isCore[beyond] === 0) polyhedral[beyond] = 1;
  }
  const meshCell = new Int32Array(volumes.length);
  gridCells.forEach((cell, index) => (meshCell[cell] = index));
  const probe = new CellProbe(build(gridCells));
  bends.forEach(([cell], index) => restoreVolume(probe, meshCell[cell], middles[index], volumes[cell]));
  return probe.mesh;
}

export function cornerPointMesh(grid: CornerPointGrid): CornerPointMesh {
  const { dimensions } = grid;
  const columns = columnsOf(grid);
  if (columns.cells.length === 0) throw badInput("the grid has no active cell with a volume.");
  const isCore = new Uint8Array(grid.depths.length / 8).fill(Number(!grid.core));
  for (const cell of grid.core?.cells ?? []) isCore[cell] = 1;
  const gridCells = columns.cells.toSorted();
  if (grid.core) {
    gridCells.set(
      gridCells.filter((cell) => !isCore[cell]),
      grid.core.cells.length,
    );
    gridCells.set(grid.core.cells);
  }
  const faces = new CellFaces(columns, dimensions[0] * dimensions[1], isRightHanded(columns));
  if (!columns.points.values.every(Number.isFinite))
    throw badInput("the pillars and depths give points that are not finite.");
  const { points, cells } = conformingCells(
    columns,
    faces,
    gridCells,
    surveyCells(columns, faces, dimensions, isCore),
    isCore,
  );

  const groups = gridGroups(dimensions, columns, faces, isCore);
  const warnings = columns.collapsed
    ? [`Active cells without a volume are left out: ${formatCount(columns.collapsed)}.`]
    : [];
  const mesh = {
    dim: 3,
    spaceDim: 3,
    points,
    cells,
    groups,
    cellData: new Map(),
    pointData: new Map(),
    warnings,
  };
  const sidesOf = new WeakMap<CellSet, number[]>();
  ORIGINS.set(cells, { grid, columns, points, sidesOf });
  const facesOnSides = ([...sides]: Iterable<number>): CellSet => {
    const found = facesOn(faces, sides);
    sidesOf.set(found, sides);
    return found;
  };
  return { mesh, gridCells, facesOn: facesOnSides, columns, walls: faces.walls };
}
