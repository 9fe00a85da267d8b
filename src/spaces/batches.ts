/** Cutting a block into batches whose chunks can be integrated and scattered by threads at once. */
import { quadrature, type Rule } from "../mesh/reference/quadrature.js";
import type { Arena, F64, I32, Pointer } from "../runtime/arena.js";
import { gather } from "./source.js";
import { type Block, nodesPerCell, ownNodes, type Space } from "./space.js";
import { basisTable } from "./tables.js";
import { polytopeRule } from "./virtual/polytopes.js";

/** Quadrature points in one batch: their coefficients then stay in the cache. */
const POINTS_PER_BATCH = 1 << 15;
const FEWEST_CHUNKS_PER_BATCH = 8;
/** A chunk has about this many pairs of nodes in its cells. */
const PAIRS_PER_CHUNK = 1 << 14;
/** Cells of up to four nodes mostly wait for their rows, which are read again for each chunk that has them. */
const LARGEST_SMALL_CELL_CHUNK = 8192;
const AMPLE_CHUNKS = 256;
/** The colour of chunks that found every other one taken; each runs alone. */
const UNCOLOURED = 32;
const CHUNKS_PER_CALL = 16;

interface Colouring {
  /** A chunk has 2^shift cells. */
  readonly shift: number;
  /** Lists of chunks that share no node, each ascending. */
  readonly colours: readonly number[][];
}

const colourings = new WeakMap<Block, Colouring>();

function chunkShift(cells: number, perCell: number): number {
  const usual = PAIRS_PER_CHUNK / (perCell * perCell);
  const ample = perCell <= 4 ? Math.min(LARGEST_SMALL_CELL_CHUNK, cells / AMPLE_CHUNKS) : 0;
  return Math.max(0, 31 - Math.clz32(Math.max(usual, ample)));
}

function colourBlock(space: Space, block: Block): Colouring {
  const { cells, nodes } = block;
  const perCell = nodesPerCell(block);
  const shift = chunkShift(cells.length, perCell);
  return space.arena.scope((scratch) => {
    const colourOf = scratch.i32(Math.ceil(cells.length / (1 << shift)));
    const taken = scratch.i32(space.nodeCount);
    scratch.runtime.inTurn(
      "colourChunks",
      colourOf.length,
      CHUNKS_PER_CALL,
      nodes,
      nodes.length,
      perCell << shift,
      taken,
      colourOf,
    );
    const colours: number[][] = [];
    const alone: number[][] = [];
    colourOf.view.forEach((colour, chunk) =>
      colour === UNCOLOURED ? alone.push([chunk]) : (colours[colour] ??= []).push(chunk),
    );
    return { shift, colours: [...colours, ...alone] };
  });
}

export function isAffine({ geometry }: Block): boolean {
  return geometry.order === 1 && geometry.reference.simplex;
}

/** A rule, with what kernels need to apply it: three tables for standard cells, or else `polytopes`. */
interface Tables extends Partial<Record<"weights" | "basis" | "geometryBasis" | "polytopes", Pointer>> {
  readonly rule: Rule;
}

function tablesOf(arena: Arena, { mesh: { spaceDim } }: Space, block: Block, degree: number | Rule): Tables {
  if (block.polytopes) {
    const { rule, handle } = polytopeRule(arena, block.polytopes, degree, nodesPerCell(block));
    return { rule, polytopes: handle };
  }
  const rule = typeof degree === "number" ? quadrature(block.element.shape, degree) : degree;
  return {
    rule,
    weights: arena.f64(rule.weights),
    basis: arena.f64(basisTable(block.element, rule, spaceDim, nodesPerCell(block))),
    geometryBasis: arena.f64(basisTable(block.geometry, rule, spaceDim)),
  };
}

/** Some cells of a block, numbered from 0 as its items, with a rule. Valid until the next batch is taken. */
export class Batch {
  readonly count: number;
  /** For polytopes, that of a simplex, once for each. */
  readonly rule: Rule;
  /** Items in a chunk. */
  readonly grain: number;
  /** What kernels take: `Batch` of assembly/spaces/batch.ts. */
  readonly handle: I32;
  /** For each answer that a caller's function has yet to give, what stores it. */
  readonly pending: (() => Promise<void>)[] = [];
  private cachedPositions?: F64;

  constructor(
    readonly arena: Arena,
    readonly space: Space,
    readonly block: Block,
    private readonly chunks: number[],
    private readonly shift: number,
    tables: Tables,
    scratch: I32,
  ) {
    const { element, geometry, cells, nodes } = block;
    this.rule = tables.rule;
    this.grain = 1 << shift;
    const inLastChunk = Math.min(this.grain, cells.length - (chunks[chunks.length - 1] << shift));
    this.count = ((chunks.length - 1) << shift) + inLastChunk;
    this.handle = arena.struct(
      arena.i32(chunks),
      shift,
      nodes,
      nodesPerCell(block),
      geometry.lattice.length,
      space.coordinates,
      space.mesh.spaceDim,
      element.dim,
      Number(isAffine(block)),
      this.rule.weights.length,
      tables.weights ?? 0,
      tables.basis ?? 0,
      tables.geometryBasis ?? 0,
      scratch,
      tables.polytopes ?? 0,
    );
  }

  /** Stores a late answer when the assembly asks for it, and so never after a failure has freed the batch. */
  await<T>(answer: Promise<T>, store: (value: T) => void): void {
    answer.catch(() => {});
    this.pending.push(() => answer.then(store));
  }

  /** An item's place in the block. */
  placeOf(item: number): number {
    return (this.chunks[item >> this.shift] << this.shift) | (item & (this.grain - 1));
  }

  /** An item's cell in the mesh. */
  cellOf(item: number): number {
    return this.block.cells[this.placeOf(item)];
  }

  /** The own nodes of some items. */
  nodesOf(items: readonly number[]): Int32Array {
    const [nodes, perCell, own] = [this.block.nodes.view, nodesPerCell(this.block), ownNodes(this.block)];
    const chosen = new Int32Array(items.length * own);
    items.forEach((item, k) => {
      for (let a = 0; a < own; a++) chosen[k * own + a] = nodes[this.placeOf(item) * perCell + a];
    });
    return chosen;
  }

  /** The position of each node of some items. */
  nodePositions(items: readonly number[]): Float64Array {
    return gather(this.space.coordinates.view, this.nodesOf(items), this.space.mesh.spaceDim);
  }

  /** The position of each point of each item. */
  get positions(): F64 {
    if (!this.cachedPositions) {
      this.cachedPositions = this.arena.f64(this.count * this.rule.weights.length * this.space.mesh.spaceDim);
      const kernel = this.block.polytopes ? "polytopePoints" : "batchPoints";
      this.arena.runtime.parallel(kernel, this.count, this.grain, this.handle, this.cachedPositions);
    }
    return this.cachedPositions;
  }
}

/**
 * The batches of a block, in an order that depends on the mesh alone, with a rule exact to `degree`.
 * `scratchDoubles` is what the kernel needs on each thread.
 */
export function* batchesOf(
  space: Space,
  block: Block,
  degree: number | Rule,
  scratchDoubles: (nodes: number, points: number) => number,
): Generator<Batch> {
  if (!colourings.has(block)) colourings.set(block, colourBlock(space, block));
  const { shift, colours } = colourings.get(block)!;
  const arena = space.arena.child();
  try {
    const tables = tablesOf(arena, space, block, degree);
    const [nodes, points] = [nodesPerCell(block), tables.rule.weights.length];
    const chunksPerBatch = Math.max(
      FEWEST_CHUNKS_PER_BATCH,
      Math.floor(POINTS_PER_BATCH / (points << shift)),
    );
    const scratch = arena.perThread(
      arena.runtime.kernels.cellScratchBytes(nodes, points, space.mesh.spaceDim) +
        8 * scratchDoubles(nodes, points),
    );
    for (const chunks of colours) {
      for (let first = 0; first < chunks.length; first += chunksPerBatch) {
        const own = arena.child();
        yield new Batch(
          own,
          space,
          block,
          chunks.slice(first, first + chunksPerBatch),
          shift,
          tables,
          scratch,
        );
        own.release();
      }
    }
  } finally {
    arena.release();
  }
}
