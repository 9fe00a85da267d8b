/** A quality triangulation of a plane region bounded by segments, arcs and curves. */
import { badInput, type KeyPath, pastLimit } from "../../../runtime/errors.js";
import { formatNumber, formatPoint } from "../../../runtime/wording.js";
import { requireRoom } from "../../capacity.js";
import type { Mesh } from "../../mesh.js";
import { requireRoomToRefine } from "../../refine/refine.js";
import type { SizeFunction } from "./chords.js";
import { type CurvedMesh, refineAlongCurves, withMidSideNodes } from "./curved.js";
import { between, cross, type Curve, type Point } from "./curves.js";
import { type Domain, meshedSegments, triangulateSketch } from "./domain.js";
import { harvest, meshedTriangles, requirePathsInside } from "./harvest.js";
import { boundsOf, extentOf } from "./overlaps.js";
import { LARGER_SIZE, refineDomain, WORKING_BYTES } from "./quality.js";
import { drawSketch, type Path, type Sketch } from "./sketch.js";

/** A curve of an outline, with the name of the group that the faces along it join. */
export interface RegionPiece {
  curve: Curve;
  name?: string;
  /** @internal Where it stands in the caller's input, for messages. */
  key?: KeyPath;
}

/** Pieces in order, each beginning where the one before it ends. */
export interface RegionPath {
  pieces: readonly RegionPiece[];
  /** The group of an inner region's cells, or of the faces along any other path. */
  name?: string;
  /** @internal */
  key?: KeyPath;
}

export interface RegionOptions {
  /** Closed, in either direction, as are holes and inner regions. */
  outline: RegionPath;
  holes?: readonly RegionPath[];
  regions?: readonly RegionPath[];
  /** Open paths that edges of the mesh must follow. */
  lines?: readonly RegionPath[];
  /** The typical length of an edge; by default a twentieth of the outline's extent. */
  size?: number | SizeFunction;
  /** In degrees. Only corners of the input that are sharper than 60° have smaller angles next to them. */
  minAngle?: number;
  /** 2 for six-node triangles that follow the curves. */
  order?: 1 | 2;
  /** How many times to halve every edge afterwards, following the curves. */
  refine?: number;
}

/** Above the highest, Delaunay refinement may never end. Below the lowest, curved edges could fold cells. */
export const MIN_ANGLE = { lowest: 10, usual: 28, highest: 30 };

const DEFAULT_EDGES_ACROSS = 20;
/** No size may be under this many tolerances. */
const SMALLEST_SIZE = 20;
const EQUILATERAL_AREA = Math.sqrt(3) / 4;

export function listPaths({ outline, holes = [], regions = [], lines = [] }: Partial<RegionOptions>): Path[] {
  const pathOf = (role: Path["role"], { pieces, name, key: given }: RegionPath, usual: KeyPath): Path => {
    const key = given ?? usual;
    return {
      role,
      name,
      key,
      pieces: pieces.map((piece, i) => ({ ...piece, key: piece.key ?? [...key, i] })),
    };
  };
  return [
    ...(outline ? [pathOf("outline", outline, ["outline"])] : []),
    ...holes.map((path, i) => pathOf("hole", path, ["holes", i])),
    ...regions.map((path, i) => pathOf("region", path, ["regions", i])),
    ...lines.map((path, i) => pathOf("line", path, ["lines", i])),
  ];
}

function checkedSize(size: number | SizeFunction, { tolerance }: Sketch): SizeFunction {
  const smallest = SMALLEST_SIZE * tolerance;
  return (points) => {
    const sizes = typeof size === "number" ? new Float64Array(points.length / 2).fill(size) : size(points);
    const point = sizes.findIndex((value) => !(value >= smallest));
    if (point < 0) return sizes;
    const found = `the size is ${formatNumber(sizes[point])} at ${formatPoint(points.subarray(2 * point, 2 * point + 2))}`;
    if (sizes[point] > 0)
      throw pastLimit(
        `${found}, and in this outline it must be at least ${formatNumber(smallest, 2)}. Add a constant to it.`,
      );
    throw badInput(`${found}. It must be above 0 everywhere in the region.`);
  };
}

/** About the fewest triangles that the size allows, from its largest of three samples in each coarse one. */
function estimateTriangles(domain: Domain, size: SizeFunction): number {
  const { mesh } = domain;
  const triangles = Array.from(meshedTriangles(domain), (triangle) =>
    [0, 1, 2].map((i) => mesh.point(mesh.origin[3 * triangle + i])),
  );
  const samples = (corners: Point[]): number[] =>
    corners.flatMap((corner, i) =>
      between(corner, between(corners.at(i - 1)!, corners.at(i - 2)!, 0.5), 0.25),
    );
  const sizes = size(Float64Array.from(triangles.flatMap(samples)));
  return triangles.reduce((sum, [a, b, c], i) => {
    const largest = Math.max(...sizes.subarray(3 * i, 3 * i + 3));
    return sum + cross(a, b, c) / 2 / (EQUILATERAL_AREA * largest * largest);
  }, 0);
}

export function region(options: RegionOptions): Mesh {
  return curvedRegion(options).mesh;
}

export function curvedRegion(options: RegionOptions): CurvedMesh {
  const { minAngle = MIN_ANGLE.usual, order = 1, refine = 0 } = options;
  if (!(minAngle >= MIN_ANGLE.lowest && minAngle <= MIN_ANGLE.highest)) {
    throw badInput(
      `minAngle must be from ${MIN_ANGLE.lowest} to ${MIN_ANGLE.highest} degrees; found ${formatNumber(minAngle)}.`,
    );
  }
  const paths = listPaths(options);
  const sketch = drawSketch(paths);

  // A first triangulation, of the curves alone, shows what lies inside: only there need the size be defined.
  const coarse = triangulateSketch(sketch, paths, () => undefined);
  requirePathsInside(coarse, paths);
  const segments = meshedSegments(coarse);
  const extent = extentOf(
    boundsOf(segments.flatMap(({ a, b }) => [coarse.mesh.point(a), coarse.mesh.point(b)])),
  );
  const size = checkedSize(options.size ?? extent / DEFAULT_EDGES_ACROSS, sketch);
  requireRoom(estimateTriangles(coarse, size), WORKING_BYTES, LARGER_SIZE);

  const meshedStrokes = new Set(segments.map(({ stroke }) => stroke));
  const domain = triangulateSketch(sketch, paths, (stroke) => (meshedStrokes.has(stroke) ? size : undefined));
  refineDomain(domain, size, minAngle);

  let result = harvest(domain);
  requireRoomToRefine(result.mesh, refine);
  for (let level = 0; level < refine; level++) result = refineAlongCurves(result);
  return order === 2 ? { ...result, mesh: withMidSideNodes(result) } : result;
}
