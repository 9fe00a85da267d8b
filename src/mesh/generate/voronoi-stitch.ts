/**
 * Joins separately clipped Voronoi cells into one mesh. A vertex is known by the sites and sides that meet
 * at it, never by its position, so the mesh is watertight whenever every cell finds the vertices it should.
 */
import { SIDE_NAMES } from "../box.js";
import { CellSetBuilder, entityKind, joinCells } from "../cell-set.js";
import { BOUNDARY, flaggedIndices } from "../groups.js";
import { Growable, growableDoubles, growableIntegers } from "../growable.js";
import { cellKind } from "../kinds.js";
import { type DataArray, type Group, type Mesh, meshFrom, SEED_ARRAY } from "../mesh.js";
import {
  NEIGHBOURS,
  OTHER_PLANES,
  PLANES,
  type Sites,
  VERTEX_DOUBLES,
  VERTEX_WORDS,
} from "./voronoi-sites.js";

/** For each cell, in 2D and 3D: a little over the averages for random sites. */
export const TYPICAL = {
  2: { points: 2, nodes: 6, faces: 0, faceNodes: 0 },
  3: { points: 6.8, nodes: 27.2, faces: 15.6, faceNodes: 81.6 },
};

const MISSING = -1;

class Stitcher {
  private readonly dim: 2 | 3;
  private readonly coordinates: Growable<Float64Array>;
  /** A point is owned by the first of its chosen sites. Site s owns those from `firstOwned[s]` up to `firstOwned[s + 1]`. */
  private readonly firstOwned: Int32Array;
  /** For each point: its three other planes in ascending order, and how many of its sites have yet to find it. */
  private readonly keys: Growable<Int32Array>;
  private readonly awaited: Growable<Uint8Array>;
  private readonly start: Int32Array;
  private readonly nodes: Growable<Int32Array>;
  private readonly firstFace: Int32Array;
  private readonly faceStart: Growable<Int32Array>;
  private readonly faceNodes: Growable<Int32Array>;
  private readonly sides: CellSetBuilder[];
  /** For each vertex of the current cell, a bit for each of its planes whose face has been traced. */
  private readonly traced = growableIntegers();

  constructor(
    private readonly sites: Sites,
    private readonly corners: readonly (readonly number[])[],
    private readonly shortestEdge: number,
    /** The sites whose cells are wanted, and flags of them. */
    private readonly chosen: Int32Array,
    private readonly isChosen: Uint8Array,
  ) {
    this.dim = corners[0].length as 2 | 3;
    const typical = TYPICAL[this.dim];
    const room = (perCell: number): number => Math.ceil(perCell * (chosen.length + 2));
    this.coordinates = growableDoubles(room(this.dim * typical.points));
    this.keys = growableIntegers(room(3 * typical.points));
    this.awaited = new Growable<Uint8Array>(Uint8Array, room(typical.points));
    this.nodes = growableIntegers(room(typical.nodes));
    this.faceStart = growableIntegers(room(typical.faces));
    this.faceNodes = growableIntegers(room(typical.faceNodes));
    this.faceStart.push(0);
    this.firstOwned = new Int32Array(sites.count + 1);
    this.start = new Int32Array(chosen.length + 1);
    this.firstFace = new Int32Array(this.dim === 3 ? chosen.length + 1 : 0);
    this.sides = Array.from({ length: 2 * this.dim }, () => new CellSetBuilder());
  }

  run(): Mesh | undefined {
    for (let cell = 0; cell < this.chosen.length; cell++) if (!this.addCell(cell)) return undefined;
    if (this.awaited.toArray().some((sites) => sites !== 0)) return undefined;
    const faces = this.sides.map((side) => side.build());
    const groups = new Map<string, Group>(faces.map((side, i) => [SIDE_NAMES.flat()[i], { faces: side }]));
    groups.set(BOUNDARY, { faces: joinCells(faces) });
    const kinds = new Uint8Array(this.chosen.length).fill(
      cellKind(this.dim === 2 ? "polygon" : "polyhedron").code,
    );
    const polyhedronFaces = {
      cellStart: this.firstFace,
      start: this.faceStart.toArray(),
      nodes: this.faceNodes.toArray(),
    };
    const cells = {
      kinds,
      start: this.start,
      nodes: this.nodes.toArray(),
      ...(this.dim === 3 && { polyhedronFaces }),
    };
    const mesh = meshFrom(this.dim, this.coordinates.toArray(), cells, groups);
    return { ...mesh, cellData: new Map([[SEED_ARRAY, this.seeds()]]) };
  }

  private seeds(): DataArray {
    const { dim, sites, corners, chosen } = this;
    const [positions, values] = [sites.positions.view, new Float64Array(dim * chosen.length)];
    for (let cell = 0; cell < chosen.length; cell++)
      for (let axis = 0; axis < dim; axis++)
        values[dim * cell + axis] = corners[0][axis] + positions[3 * chosen[cell] + axis];
    return { components: dim, values };
  }

  private addCell(cell: number): boolean {
    const site = this.chosen[cell];
    this.firstOwned[site] = this.awaited.length;
    const address = this.sites.findCell(site);
    if (address === 0) return false;
    const count = this.sites.vertexCount;
    for (let vertex = 0; vertex < count; vertex++) {
      const point = this.pointOf(site, address / 4 + VERTEX_WORDS * vertex);
      if (point === MISSING) return false;
      this.nodes.push(point);
    }
    this.firstOwned[site + 1] = this.awaited.length;
    this.start[cell + 1] = this.nodes.length;
    if (this.dim === 2) this.addSides(cell, address / 4, count);
    else this.addFaces(cell, address / 4, count);
    return !this.hasShortEdge(address, count);
  }

  /** The point of the vertex at a word of memory. */
  private pointOf(site: number, word: number): number {
    const { words } = this.sites;
    let a = words[word + PLANES];
    let b = words[word + PLANES + 1];
    let c = words[word + PLANES + 2];
    const owner = Math.min(site, this.chosenOr(a, site), this.chosenOr(b, site), this.chosenOr(c, site));
    if (a === owner) a = site;
    else if (b === owner) b = site;
    else if (c === owner) c = site;
    const low = Math.min(a, b, c);
    const high = Math.max(a, b, c);
    const middle = a + b + c - low - high;
    if (owner === site) return this.addPoint(site, word, [low, middle, high]);
    const keys = this.keys.values;
    for (let point = this.firstOwned[owner]; point < this.firstOwned[owner + 1]; point++) {
      if (keys[3 * point + 1] !== middle || keys[3 * point + 2] !== high || keys[3 * point] !== low) continue;
      this.awaited.values[point]--;
      return point;
    }
    return MISSING;
  }

  /** A plane's site, unless that is not chosen or the plane is a side of the box. */
  private chosenOr(plane: number, other: number): number {
    return plane >= 0 && this.isChosen[plane] ? plane : other;
  }

  private addPoint(site: number, word: number, planes: readonly number[]): number {
    const { doubles, positions } = this.sites;
    const { coordinates, corners, dim } = this;
    const first = coordinates.length;
    for (let axis = 0; axis < dim; axis++) {
      coordinates.push(
        corners[0][axis] + (doubles[positions.address / 8 + 3 * site + axis] + doubles[word / 2 + axis]),
      );
    }
    let others = 0;
    for (const plane of planes) {
      const side = -1 - plane;
      if (plane >= 0) others += this.isChosen[plane];
      else if (plane > -OTHER_PLANES) coordinates.values[first + (side >> 1)] = corners[side & 1][side >> 1];
    }
    this.keys.append(planes);
    this.awaited.push(others);
    return this.awaited.length - 1;
  }

  private addSides(cell: number, firstWord: number, count: number): void {
    const nodes = this.nodes.values;
    const first = this.start[cell];
    for (let vertex = 0; vertex < count; vertex++) {
      const plane = this.sites.words[firstWord + VERTEX_WORDS * vertex + PLANES + 1];
      if (plane < 0)
        this.sides[-1 - plane].add(entityKind(2), [
          nodes[first + vertex],
          nodes[first + ((vertex + 1) % count)],
        ]);
    }
  }

  private addFaces(cell: number, firstWord: number, count: number): void {
    this.traced.reserve(count);
    const traced = this.traced.values.fill(0, 0, count);
    for (let vertex = 0; vertex < count; vertex++) {
      for (let k = 0; k < 3; k++)
        if (!(traced[vertex] & (1 << k))) this.traceFace(cell, firstWord, vertex, k);
    }
    this.firstFace[cell + 1] = this.faceStart.length - 1;
  }

  /** Follows the edges that have a vertex's plane k on their left. */
  private traceFace(cell: number, firstWord: number, vertex: number, k: number): void {
    const { words } = this.sites;
    const { faceNodes } = this;
    const traced = this.traced.values;
    const plane = words[firstWord + VERTEX_WORDS * vertex + PLANES + k];
    const begin = faceNodes.length;
    while (!(traced[vertex] & (1 << k))) {
      traced[vertex] |= 1 << k;
      faceNodes.push(this.nodes.values[this.start[cell] + vertex]);
      vertex = words[firstWord + VERTEX_WORDS * vertex + NEIGHBOURS + k];
      const planes = firstWord + VERTEX_WORDS * vertex + PLANES;
      k = words[planes] === plane ? 0 : words[planes + 1] === plane ? 1 : 2;
    }
    this.faceStart.push(faceNodes.length);
    if (plane >= 0) return;
    this.sides[-1 - plane].add(
      entityKind(faceNodes.length - begin),
      faceNodes.values.subarray(begin, faceNodes.length),
    );
  }

  private hasShortEdge(address: number, count: number): boolean {
    const { words, doubles } = this.sites;
    for (let vertex = 0; vertex < count; vertex++) {
      for (let k = 0; k < (this.dim === 2 ? 1 : 3); k++) {
        const other =
          this.dim === 2 ? (vertex + 1) % count : words[address / 4 + VERTEX_WORDS * vertex + NEIGHBOURS + k];
        const [a, b] = [address / 8 + VERTEX_DOUBLES * vertex, address / 8 + VERTEX_DOUBLES * other];
        const length =
          Math.abs(doubles[a] - doubles[b]) +
          Math.abs(doubles[a + 1] - doubles[b + 1]) +
          Math.abs(doubles[a + 2] - doubles[b + 2]);
        if (length < this.shortestEdge) return true;
      }
    }
    return false;
  }
}

/**
 * The mesh of the chosen sites' cells in the box between two corners. Undefined if too many sites are almost on
 * one circle or sphere, so that cells disagree about a vertex or have an edge under `shortestEdge`.
 */
export function stitchCells(
  sites: Sites,
  min: readonly number[],
  max: readonly number[],
  shortestEdge: number,
  isChosen: Uint8Array,
): Mesh | undefined {
  return new Stitcher(sites, [min, max], shortestEdge, flaggedIndices(isChosen), isChosen).run();
}
