/** A small shared system, copied whole to every rank. Solving it on each costs less than the messages of further levels. */
import type { Arena, F64, Pointer } from "../../runtime/arena.js";
import { SparseMatrix, squareShape } from "../matrix.js";
import type { LinearSystem } from "../system.js";
import { allocateReals, type Precision } from "../vectors.js";
import { joined } from "./halo.js";
import type { SharedSystem } from "./shared-matrix.js";

type Solve = (b: Pointer, x: Pointer) => void;

/** The unknowns up to which that is so. */
const MOST_GATHERED = { fixed: 2000, perRank: 50 };

export function isWorthGathering({ matrix }: SharedSystem, size: number): boolean {
  return size <= MOST_GATHERED.fixed + MOST_GATHERED.perRank * matrix.halo.communicator.ranks;
}

/** A solve for the shared system, from the one that `solverFor` sets up for the whole, with vectors in `precision`. */
export function onEveryRank(
  arena: Arena,
  system: SharedSystem,
  precision: Precision,
  solverFor: (whole: LinearSystem) => Solve,
): Solve {
  const { matrix, hints } = system;
  const { halo, height } = matrix;
  const { communicator } = halo;
  const own = Array.from({ length: halo.count }, (_, node) => node).filter((node) => !halo.isGhost[node]);
  const counts = communicator.gather([own.length]).map(([count]) => count);
  const first = counts.slice(0, communicator.rank).reduce((sum, count) => sum + count, 0);
  const rows = counts.reduce((sum, count) => sum + count, 0);
  const numbers = new Int32Array(halo.count);
  own.forEach((node, place) => (numbers[node] = first + place));
  halo.exchange(numbers);

  const gatherNodal = (values: F64): F64 => {
    const width = values.length / halo.count;
    const view = values.view;
    return arena.f64(
      joined(
        communicator.gather(own.flatMap((node) => [...view.subarray(node * width, (node + 1) * width)])),
      ),
    );
  };
  const [modes, positions] = [hints?.modes?.(arena), hints?.coordinates?.(arena)];
  const allModes = modes && { ...modes, values: gatherNodal(modes.values) };
  const allPositions = positions && { ...positions, values: gatherNodal(positions.values) };

  const [start, index, values] = [matrix.start.view, matrix.index.view, matrix.values.view];
  const entriesByRow = own.map((row) =>
    Array.from({ length: start[row + 1] - start[row] }, (_, k) => start[row] + k).sort(
      (a, b) => numbers[index[a]] - numbers[index[b]],
    ),
  );
  const entries = entriesByRow.flat();
  const area = height * height;
  const [lengths, columns, blocks] = [
    entriesByRow.map(({ length }) => length),
    entries.map((entry) => numbers[index[entry]]),
    joined(entries.map((entry) => values.subarray(entry * area, (entry + 1) * area))),
  ].map((part) => joined(communicator.gather(part)));
  let end = 0;
  const starts = [0, ...lengths.map((length) => (end += length))];
  const whole = {
    ...system,
    matrix: SparseMatrix.fromArrays(arena, squareShape(rows, height), starts, columns, blocks),
    hints: {
      dim: hints?.dim,
      modes: allModes && (() => allModes),
      coordinates: allPositions && (() => allPositions),
    },
  };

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
