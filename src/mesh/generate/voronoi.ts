/** Voronoi meshes of a rectangle or a box, evened out by Lloyd's method. */
import { type Communicator, holdsOnAllRanks } from "../../runtime/communicator.js";
import { badInput, pastLimit } from "../../runtime/errors.js";
import { seededRandom } from "../../runtime/random.js";
import { withArena } from "../../runtime/runtime.js";
import { formatCount } from "../../runtime/wording.js";
import { announceMesh, bytesPerCell, mostCells, requireRoom } from "../capacity.js";
import { flaggedIndices } from "../groups.js";
import type { Mesh } from "../mesh.js";
import { withOwnership } from "../ownership.js";
import { requireCorners, requireWhole } from "./arguments.js";
import { Sites } from "./voronoi-sites.js";
import { stitchCells, TYPICAL } from "./voronoi-stitch.js";

export interface VoronoiOptions {
  min: readonly number[];
  max: readonly number[];
  cells: number;
  /** The same seed gives the same mesh everywhere; 1 by default. */
  seed?: number;
  /** How many times each site moves to its cell's centroid. */
  lloyd?: number;
}

export const DEFAULT_LLOYD_STEPS = 5;
const MOST_LLOYD_STEPS = 10_000;
const MINIATURE_CELLS = 500;

/** In spacings. Among many random cells some edges are short by chance, so the bound falls with their number. */
const shortestEdge = (cells: number): number => Math.min(1e-6, 1e-4 / cells);
/** Lloyd's method can end in a lattice, whose cells meet in more than threes. The sites then move by this many spacings. */
const NUDGE = 1e-3;
const MOST_NUDGES = 8;

/** Convex polygons or polyhedra about random sites, with the groups `xmin` … `zmax`. */
export function voronoi(options: VoronoiOptions): Mesh {
  return voronoiPart(options);
}

export interface SiteDivision {
  readonly communicator: Communicator;
  /** The rank of a site, from its position as parts of the box's sides. */
  ownerAt(fractions: readonly number[]): number;
}

function stitchPart(
  sites: Sites,
  lengths: number[],
  division: SiteDivision,
  stitch: (isChosen: Uint8Array) => Mesh | undefined,
): Mesh | undefined {
  const { rank } = division.communicator;
  const positions = sites.positions.view;
  const ownerOf = (site: number): number =>
    division.ownerAt(lengths.map((length, axis) => positions[3 * site + axis] / length));
  const isChosen = sites.withNeighbours((site) => ownerOf(site) === rank);
  const mesh = stitch(isChosen);
  if (!holdsOnAllRanks(division.communicator, mesh !== undefined)) return undefined;
  const chosen = flaggedIndices(isChosen);
  return withOwnership(mesh!, { rank, owners: chosen.map(ownerOf), keys: Float64Array.from(chosen) });
}

/** With a `division`, every rank places all the sites, and joins only its own cells and their neighbours. */
export function voronoiPart(
  { min, max, cells, seed = 1, lloyd = DEFAULT_LLOYD_STEPS }: VoronoiOptions,
  division?: SiteDivision,
): Mesh {
  requireCorners(min, max, [2, 3]);
  requireWhole("cells", cells, 1);
  requireWhole("seed", seed, 0);
  requireWhole("lloyd", lloyd, 0);
  const dim = min.length as 2 | 3;
  const { nodes, faces, faceNodes, points } = TYPICAL[dim];
  requireRoom(
    Math.ceil(cells / (division?.communicator.ranks ?? 1)),
    bytesPerCell(nodes + faces + faceNodes, points, dim),
  );
  announceMesh(cells, () => voronoi({ min, max, cells: MINIATURE_CELLS, lloyd: 1 }));
  // Each step builds the cells anew, so a limit on cells bounds the steps too.
  const mostSteps = Math.min(MOST_LLOYD_STEPS, Math.floor((DEFAULT_LLOYD_STEPS * mostCells()) / cells));
  if (lloyd > mostSteps) throw pastLimit(`lloyd may be at most ${formatCount(mostSteps)}; found ${lloyd}.`);
  const lengths = min.map((from, axis) => max[axis] - from);
  const random = seededRandom(seed);
  return withArena((arena) => {
    const sites = new Sites(arena, lengths, cells);
    sites.scatter(random, 1);
    for (let step = 0; step < lloyd; step++) sites.relax();
    const stitch = (isChosen: Uint8Array): Mesh | undefined =>
      stitchCells(sites, min, max, shortestEdge(cells) * Math.min(sites.spacing, ...lengths), isChosen);
    for (let nudges = 0; nudges <= MOST_NUDGES; nudges++) {
      const mesh = division
        ? stitchPart(sites, lengths, division, stitch)
        : stitch(new Uint8Array(cells).fill(1));
      if (mesh) return mesh;
      sites.scatter(random, (NUDGE * sites.spacing) / Math.max(...lengths));
    }
    throw badInput(
      "the lengths of this box are too extreme for its cells to be told apart. Scale it with map instead.",
    );
  });
}
