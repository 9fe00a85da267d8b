/** Refines cells of the standard kinds by their patterns. */
import type { CellSetBuilder } from "../cell-set.js";
import { growableIntegers } from "../growable.js";
import type { StandardKind } from "../kinds.js";
import type { CellSet, Mesh } from "../mesh.js";
import { skewSquaredLength } from "../ties.js";
import { type Child, type Pattern, type PatternNode, patternOf } from "./patterns.js";
import { type RefinedPoints, UNSET } from "./points.js";

export class StandardRefiner {
  private readonly patterns: Pattern[] = [];
  /** The point of each node of the current cell's pattern. */
  private readonly placed = growableIntegers();
  private readonly picked = growableIntegers();

  constructor(
    private readonly mesh: Mesh,
    private readonly points: RefinedPoints,
  ) {}

  refine(cells: CellSet, cell: number, kind: StandardKind, children: CellSetBuilder): void {
    const { nodes, ways } = (this.patterns[kind.code] ??= patternOf(kind, this.mesh.dim, this.points.order));
    this.placed.length = 0;
    for (const node of nodes) this.placed.push(this.place(node, cells.nodes, cells.start[cell]));
    let best = ways[0];
    for (let way = 1; way < ways.length; way++)
      if (this.diagonal(ways[way]) < this.diagonal(best)) best = ways[way];
    for (const child of best)
      children.add(child.kind, this.pick(this.placed.values, 0, child.nodes), child.nodes.length);
  }

  private pick(values: Int32Array, offset: number, indices: readonly number[]): Int32Array {
    this.picked.reserve(indices.length);
    const picked = this.picked.values;
    for (let i = 0; i < indices.length; i++) picked[i] = values[offset + indices[i]];
    return picked;
  }

  private place({ sources, weights, shared }: PatternNode, nodes: Int32Array, first: number): number {
    const { points } = this;
    const entry = shared ? points.entry(this.pick(nodes, first, shared.corners), shared.weights) : UNSET;
    if (shared && sources.length > 1 && points.pointAt(entry) !== UNSET) return points.pointAt(entry);
    const point =
      sources.length === 1
        ? nodes[first + sources[0]]
        : points.blend(this.pick(nodes, first, sources), weights);
    return shared ? points.setPoint(entry, point) : point;
  }

  /** The squared length of a tetrahedron's inner diagonal. The shortest keeps shapes from degrading (Zhang 1995). */
  private diagonal(way: readonly Child[]): number {
    const { nodes } = way[way.length - 1];
    const placed = this.placed.values;
    return skewSquaredLength(this.points.coordinates, 3, placed[nodes[0]], placed[nodes[1]]);
  }
}
