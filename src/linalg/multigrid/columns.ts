/** Gauss–Seidel on the vertical lines of a grid, in an order that depends neither on the numbering nor on the ranks. */
import type { Arena } from "../../runtime/arena.js";
import { correctionsByColour, type LocalSolver } from "../domains/corrections.js";
import { joinSets, type NodeSets } from "../domains/sets.js";
import { levelFactors } from "../factors/level.js";
import { planesOfNodes } from "../ranks/grid.js";
import { listFor } from "../ranks/halo.js";
import { setUpAlone } from "../ranks/local.js";
import type { Grid, LinearSystem, Preconditioner } from "../system.js";

/** A line's colour says on which horizontal axes its plane is odd. Each has its own nodes from the bottom up. */
function linesByColour({ matrix, hints }: LinearSystem, grid: Grid): NodeSets[] {
  const axes = grid.counts.length;
  const planes = planesOfNodes(grid, matrix.rows);
  const colours = Array.from({ length: 1 << (axes - 1) }, () => new Map<number, number[]>());
  for (let node = 0; node < matrix.rows; node++) {
    if (hints?.halo?.isGhost[node]) continue;
    let [line, colour] = [0, 0];
    for (let axis = axes - 2; axis >= 0; axis--) {
      line = line * grid.counts[axis] + planes[node * axes + axis];
      colour = 2 * colour + (planes[node * axes + axis] % 2);
    }
    listFor(colours[colour], line).push(node);
  }
  const heightOf = (node: number): number => planes[(node + 1) * axes - 1];
  return colours.map((lines) =>
    joinSets([...lines.values()].map((nodes) => nodes.sort((a, b) => heightOf(a) - heightOf(b)))),
  );
}

/** Eliminating a line from the bottom up makes no fill. */
const exact: LocalSolver = (arena, line) => levelFactors(arena, line, { level: 0 });

export function columnSweep(arena: Arena, system: LinearSystem, grid: Grid): Preconditioner {
  const colours = linesByColour(system, grid);
  const channel = system.hints?.halo?.channel(arena, system.matrix.height);
  const create = (): Preconditioner =>
    correctionsByColour(arena, system, colours, exact, { direction: "forward", channel });
  return channel ? setUpAlone(arena, create) : create();
}
