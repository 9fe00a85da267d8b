import type { Arena, I32 } from "../../runtime/arena.js";
import { SparseMatrix, squareShape } from "../matrix.js";
import { unitedPattern } from "../sum.js";
import { transposeLists } from "../transposition.js";

/**
 * Adjacency lists in Wasm memory: vertex v has the neighbours `index[start[v]]` up to `index[start[v + 1]]`.
 * Each edge is listed once at each of its ends. A vertex may list itself.
 */
export class Graph {
  readonly vertices: number;
  /** What kernels take: `Graph` of assembly/linalg/graph/graph.ts. */
  readonly handle: I32;

  constructor(
    arena: Arena,
    readonly start: I32,
    readonly index: I32,
  ) {
    this.vertices = start.length - 1;
    this.handle = arena.struct(this.vertices, start, index);
  }

  /** The graph of the blocks of A + Aᵀ. With a symmetric pattern it shares the matrix's arrays. */
  static ofMatrix(arena: Arena, matrix: SparseMatrix, symmetricPattern: boolean): Graph {
    if (symmetricPattern) return new Graph(arena, matrix.start, matrix.index);
    return arena.scope((scratch) => {
      const lists = transposeLists(scratch, matrix);
      const mirror = new SparseMatrix(
        scratch,
        squareShape(matrix.rows),
        lists.start,
        lists.index,
        scratch.f64(0),
      );
      const { start, index } = unitedPattern(arena, matrix, mirror);
      return new Graph(arena, start, index);
    });
  }
}

/** 0, 1, 2, … */
export function counting(arena: Arena, length: number): I32 {
  const numbers = arena.i32(length);
  const { view } = numbers;
  for (let i = 0; i < length; i++) view[i] = i;
  return numbers;
}
