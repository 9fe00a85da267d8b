/** The sites of a Voronoi mesh, in Wasm memory, and the cells that the kernel finds for them. */
import type { Arena, F64, I32 } from "../../runtime/arena.js";
import { pow } from "../../runtime/math.js";

/** The layout of the kernel's `Vertex`: its position in doubles, its planes and neighbours in integers. */
export const VERTEX_DOUBLES = 8;
export const VERTEX_WORDS = 16;
export const PLANES = 10;
export const NEIGHBOURS = 13;
/** The planes that are no site's: the box's six sides, and none. */
export const OTHER_PLANES = 7;
/** The word of the kernel's `Cell` that counts its vertices. */
const CELL_COUNT = 3;

/** A bin's width in spacings: wide enough that a cell's neighbours are nearly always in the bins next to it. */
const BIN_WIDTH = 1.6;

/** The usual distance between `count` sites. An axis that is shorter than it does not share them out. */
function spacingOf(lengths: readonly number[], count: number): number {
  const longest = Math.max(...lengths);
  const measure = lengths.reduce((product, length) => (product * length) / longest, 1);
  const spacing = longest * pow(measure / count, 1 / lengths.length);
  const wide = lengths.filter((length) => length >= spacing);
  return wide.length < lengths.length && wide.length > 0 ? spacingOf(wide, count) : spacing;
}

export class Sites {
  readonly spacing: number;
  /** Three coordinates for each site, from the box's lowest corner. */
  readonly positions: F64;
  /** Where the sites are to go, before they are sorted into `positions`. */
  private readonly moved: F64;
  private readonly cell: I32;
  private readonly job: I32;
  /** All of Wasm memory, which nothing grows while these sites are in use. */
  readonly doubles: Float64Array;
  readonly words: Int32Array;

  constructor(
    private readonly arena: Arena,
    private readonly lengths: readonly number[],
    readonly count: number,
  ) {
    const { kernels, heap } = arena.runtime;
    this.spacing = spacingOf(lengths, count);
    const bins = [0, 1, 2].map((axis) =>
      Math.max(1, Math.round((lengths[axis] ?? 0) / (BIN_WIDTH * this.spacing))),
    );
    this.positions = arena.f64(3 * count);
    this.moved = arena.f64(3 * count);
    const [vertices, spare] = [0, 1].map(() => arena.u8(kernels.voronoiScratchBytes()));
    this.cell = arena.struct(vertices, spare, arena.i32(OTHER_PLANES + count).at(OTHER_PLANES), 0, 0);
    this.job = arena.struct(
      lengths.length,
      count,
      arena.f64([0, 1, 2].map((axis) => lengths[axis] ?? 1)),
      arena.i32(bins),
      this.positions,
      arena.i32(bins[0] * bins[1] * bins[2] + 2),
      arena.i32(count),
      arena.i32(kernels.voronoiRanks()),
      this.cell,
    );
    this.doubles = new Float64Array(heap.memory.buffer);
    this.words = new Int32Array(heap.memory.buffer);
  }

  /** Moves every site the given share of the way to a random point of the box. */
  scatter(random: () => number, share: number): void {
    const [from, to] = [this.positions.view, this.moved.view];
    for (let site = 0; site < this.count; site++) {
      for (let axis = 0, i = 3 * site; axis < this.lengths.length; axis++, i++) {
        to[i] = from[i] + share * (random() * this.lengths[axis] - from[i]);
      }
    }
    this.arena.runtime.kernels.sortSites(this.job, this.moved);
  }

  /** Moves every site to the centroid of its cell. */
  relax(): void {
    const { kernels } = this.arena.runtime;
    kernels.voronoiCentroids(this.job, this.spacing, this.moved);
    kernels.sortSites(this.job, this.moved);
  }

  /** Finds a site's cell. Returns the address of its vertices, or 0 if round-off has broken it. */
  findCell(site: number): number {
    return this.arena.runtime.kernels.voronoiCell(this.job.address, site, this.spacing) >>> 0;
  }

  /** Flags some sites, and all whose cells share a vertex with theirs. */
  withNeighbours(isCentre: (site: number) => boolean): Uint8Array {
    const flags = new Uint8Array(this.count);
    for (let site = 0; site < this.count; site++) {
      if (!isCentre(site)) continue;
      flags[site] = 1;
      const first = this.findCell(site) / 4;
      for (let vertex = 0; first > 0 && vertex < this.vertexCount; vertex++) {
        for (let k = 0; k < 3; k++) {
          const plane = this.words[first + VERTEX_WORDS * vertex + PLANES + k];
          if (plane >= 0) flags[plane] = 1;
        }
      }
    }
    return flags;
  }

  /** How many vertices the last cell has. */
  get vertexCount(): number {
    return this.words[this.cell.address / 4 + CELL_COUNT];
  }
}
