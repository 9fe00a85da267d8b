/** What cutting a mesh by fractures gives. */
import type { CellSet, Mesh } from "../mesh.js";

/** Point `first + p` is the mean of the earlier points `sources[start[p]]` up to `sources[start[p + 1]]`, with `weights`. */
export interface NewPoints {
  readonly first: number;
  readonly start: Int32Array;
  readonly sources: Int32Array;
  readonly weights: Float64Array;
}

/**
 * A mesh in which every fracture is made of faces. It is conforming in faces and in edges: two cells that touch list the
 * same corners for the face between them, and a point within an edge is a corner of every face along that edge. So cells
 * near a fracture are polygons or polyhedra, which may have faces in one plane and corners in one line.
 */
export interface CutMesh {
  /** The rock. It begins with the points of the uncut mesh, and has its groups and data. */
  readonly mesh: Mesh;
  /** For each cell, the cell of the uncut mesh that it is a piece of. Ascending. */
  readonly parents: Int32Array;
  readonly newPoints: NewPoints;
  /**
   * The cells of the fractures, over the points of `mesh`: lines in 2D, and in 3D polygons that turn the same way within
   * one plane fracture. Each is a face between two cells of `mesh`, and is listed once. Fractures that cross share the
   * edges, or in 2D the point, where they do.
   */
  readonly faces: CellSet;
  /** For each of `faces`, the index of its fracture. Ascending. */
  readonly fractureOf: Int32Array;
}

/** The fractures alone, as a mesh of one dimension less over the same points. */
export function fractureMesh(cut: CutMesh): Mesh {
  const { curvature, ...mesh } = cut.mesh;
  const { faces } = cut;
  return { ...mesh, dim: mesh.dim - 1, cells: faces, groups: new Map(), cellData: new Map(), warnings: [] };
}
