/** A small shared system, copied whole to every rank. Solving it on each costs less than the messages of further levels. */
import type { Arena, Pointer } from "../../runtime/arena.js";
import { largestOverRanks } from "../../runtime/communicator.js";
import { squareShape } from "../matrix.js";
import type { Grid, LinearSystem } from "../system.js";
import { allocateReals, type Precision } from "../vectors.js";
import { Blocks, packRows } from "./block-rows.js";
import { wholeGrid } from "./grid.js";
import type { Halo } from "./halo.js";
import type { SharedSystem } from "./shared-matrix.js";

type Solve = (b: Pointer, x: Pointer) => void;

/** The unknowns up to which that is so. */
const MOST_GATHERED = { fixed: 2000, perRank: 50 };

export function isWorthGathering({ matrix }: SharedSystem, size: number): boolean {
  return size <= MOST_GATHERED.fixed + MOST_GATHERED.perRank * matrix.halo.communicator.ranks;
}

const LEFT_OUT = -1;

/** Each node's number in the whole: its place in the grid if there is one, as in one process; else rank after rank. */
function numbersInWhole({ communicator, count }: Halo, own: Int32Array, grid: Grid | undefined): Int32Array {
  if (grid) return grid.places!;
  const counts = communicator.gather([own.length]).slice(0, communicator.rank);
  const first = counts.reduce((sum, [length]) => sum + length, 0);
  const numbers = new Int32Array(count).fill(LEFT_OUT);
  own.forEach((node, place) => (numbers[node] = first + place));
  return numbers;
}

/** The whole system, from the rows of the `own` nodes of all ranks. */
function gatherSystem(
  arena: Arena,
  system: SharedSystem,
  own: Int32Array,
  numbers: Int32Array,
  grid: Grid | undefined,
): LinearSystem {
  const { matrix, hints } = system;
  const { communicator, count } = matrix.halo;
  const targets = communicator.gather(own.map((node) => numbers[node])).map((rows) => Int32Array.from(rows));
  const rows = targets.reduce((sum, { length }) => sum + length, 0);
  const blocks = new Blocks();
  communicator
    .gather(packRows(matrix, own, numbers))
    .forEach((parcel, rank) =>
      blocks.addRows(targets[rank], parcel, (number) => (number === LEFT_OUT ? undefined : number)),
    );

  const gatherNodal = (values: Float64Array | Uint8Array): Float64Array => {
    const width = values.length / count;
    const all = new Float64Array(rows * largestOverRanks(communicator, width || 0));
    for (const node of own) all.set(values.subarray(node * width, (node + 1) * width), numbers[node] * width);
    communicator.sum(all);
    return all;
  };
  const [modes, positions] = [hints?.modes?.(arena), hints?.coordinates?.(arena)];
  const allModes = modes && { ...modes, values: arena.f64(gatherNodal(modes.values.view)) };
  const allPositions = positions && { ...positions, values: arena.f64(gatherNodal(positions.values.view)) };
  return {
    ...system,
    matrix: blocks.toMatrix(arena, squareShape(rows, matrix.height)),
    hints: {
      dim: hints?.dim,
      modes: allModes && (() => allModes),
      coordinates: allPositions && (() => allPositions),
      fixed: hints?.fixed && Uint8Array.from(gatherNodal(hints.fixed)),
      grid: grid && (() => ({ counts: grid.counts })),
    },
  };
}

/**
 * A solve for the shared system, from the one that `solverFor` sets up for the whole, with vectors in `precision`.
 * If each rank gives `some` of its own nodes, the whole is the rows and columns of those alone.
 */
export function onEveryRank(
  arena: Arena,
  system: SharedSystem,
  precision: Precision,
  solverFor: (whole: LinearSystem) => Solve,
  some?: Int32Array,
): Solve {
  const { halo, height } = system.matrix;
  const { communicator } = halo;
  const own = some ?? Int32Array.from(halo.isGhost.keys()).filter((node) => !halo.isGhost[node]);
  const grid = some ? undefined : wholeGrid(system);
  const numbers = numbersInWhole(halo, own, grid);
  halo.exchange(numbers);
  const whole = gatherSystem(arena, system, own, numbers, grid);
  const { rows } = whole.matrix;

  const { runtime } = arena;
  const solve = runtime.alone(() => solverFor(whole));
  const channel = halo.channel(arena, height, precision);
  const [wholeB, wholeX] = [0, 1].map(() => allocateReals(arena, precision, rows * height));
  const summed = arena.f64(rows * height);
  return (b, x) => {
    const [given, sums] = [channel.view(b), summed.view.fill(0)];
    for (const node of own)
      for (let i = 0; i < height; i++) sums[numbers[node] * height + i] = given[node * height + i];
    communicator.sum(sums);
    wholeB.view.set(sums);
    runtime.alone(() => solve(wholeB, wholeX));
    const [found, target] = [wholeX.view, channel.view(x).fill(0)];
    for (const node of own)
      for (let i = 0; i < height; i++) target[node * height + i] = found[numbers[node] * height + i];
  };
}
