import { expect, it } from "vitest";
import { transposeLists } from "../../src/linalg/transposition.js";
import { seededRandom } from "../../src/runtime/random.js";
import { openArena } from "../../src/runtime/runtime.js";
import { range } from "../support/matrices.js";

it.each([1, 3])("lists are transposed as by a plain loop, on %i threads", async (threads) => {
  const random = seededRandom(threads);
  const [rows, columns] = [30_000, 9_000];
  const near = (row) => (Math.floor((row * columns) / rows) + Math.floor(50 * random())) % columns;
  const lists = range(rows).map((row) => range(Math.floor(10 * random())).map(() => near(row)));
  const start = [0];
  const expected = range(columns).map(() => []);
  lists.forEach((list, row) => {
    list.forEach((column, k) => expected[column].push([row, start[row] + k]));
    start.push(start[row] + list.length);
  });

  const arena = openArena(threads);
  try {
    await arena.runtime.startThreads();
    const [index, sources] = [arena.i32(lists.flat()), arena.i32(start[rows])];
    const found = transposeLists(arena, { rows, columns, start: arena.i32(start), index }, sources);
    expect(found.index.toArray()).toEqual(Int32Array.from(expected.flat(), ([row]) => row));
    expect(sources.toArray()).toEqual(Int32Array.from(expected.flat(), ([, entry]) => entry));
    const firsts = found.start.view;
    expect(range(columns).map((column) => firsts[column + 1] - firsts[column])).toEqual(
      expected.map(({ length }) => length),
    );
  } finally {
    arena.release();
  }
});
