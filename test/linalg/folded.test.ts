import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { run } from "../../src/index.js";
import { diagonalBlocks } from "../../src/linalg/diagonal.js";
import { foldingShift } from "../../src/linalg/folded.js";
import { squareShape } from "../../src/linalg/matrix.js";
import { inPrecision } from "../../src/linalg/multigrid/coarse.js";
import { galerkinProduct } from "../../src/linalg/multigrid/galerkin.js";
import { ModeRestriction } from "../../src/linalg/multigrid/restriction.js";
import { foldedSmoother } from "../../src/linalg/multigrid/smoother.js";
import { scheduleRows } from "../../src/linalg/schedule.js";
import { invertSmall } from "../../src/mesh/reference/small-matrix.js";
import { seededRandom } from "../../src/runtime/random.js";
import { withArena } from "../../src/runtime/runtime.js";
import { expectClose } from "../support/assertions.js";
import { matrixFromRows, randomVector, range, timesVector } from "../support/matrices.js";

/** Mostly near neighbours, and some in other chunks. */
function symmetricMatrix(arena, rows, seed) {
  const random = seededRandom(seed);
  const lists = range(rows).map((row) => new Map([[row, [9, 1, 2, 1, 8, -1, 2, -1, 10]]]));
  for (let link = 0; link < 3 * rows; link++) {
    const row = Math.floor(random() * rows);
    const column = (row + 1 + Math.floor(random() * (link % 4 ? 20 : rows - 1))) % rows;
    const block = range(9).map(() => random() - 0.5);
    lists[row].set(column, block);
    lists[column].set(
      row,
      range(9).map((k) => block[3 * (k % 3) + Math.floor(k / 3)]),
    );
  }
  const sorted = lists.map((list) => [...list].sort(([one], [other]) => one - other));
  return { matrix: matrixFromRows(arena, squareShape(rows, 3), (row) => sorted[row]), sorted };
}

const holds = (check) =>
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 1024, max: 2100 }), (seed, rows) =>
      withArena((arena) => check(arena, seed, symmetricMatrix(arena, rows, seed))),
    ),
    { numRuns: 3 },
  );

describe("a folded matrix", () => {
  it("has the same products and diagonal in less memory, and unfolds to the same bits", () =>
    holds((arena, seed, { matrix }) => {
      const values = matrix.values.toArray();
      const [x, b] = [seed, seed + 1].map((each) => arena.f64(randomVector(matrix.size, each)));
      const results = () => {
        const [product, inPlace, magnitudes] = [b, b, b].map((vector) => arena.clone(vector));
        matrix.apply(x, product);
        matrix.multiplyAdd(inPlace, -2, x, inPlace);
        matrix.magnitudes(b, x, magnitudes);
        return [product, inPlace, magnitudes, diagonalBlocks(arena, matrix)].map((each) => each.toArray());
      };
      const whole = results();
      const used = arena.runtime.heap.used;
      matrix.fold();
      expect(used - arena.runtime.heap.used).toBeGreaterThan(0.2 * 8 * values.length);
      results().forEach((found, k) => expectClose(found, whole[k], 1e-14));
      expect(matrix.stored).not.toBe(matrix);
      expect(matrix.values.toArray()).toEqual(values);
      expect(results()).toEqual(whole);
    }));

  it.each([false, true])(
    "smooths as plain Gauss–Seidel does in the order of its stages: folded %s",
    (folds) =>
      holds((arena, seed, { matrix, sorted }) => {
        const { stages, shift } = scheduleRows(arena, matrix, "coloured", undefined, foldingShift(matrix));
        const chunks = stages.flatMap((stage) => [...stage.view]);
        const order = chunks.flatMap((chunk) => range(matrix.rows).filter((row) => row >> shift === chunk));
        const b = randomVector(matrix.size, seed);
        const expected = new Float64Array(matrix.size);
        const asRows = (block) => range(3).map((i) => range(3).map((j) => block[3 * j + i]));
        const residualOf = (row) =>
          sorted[row].reduce(
            (rest, [column, block]) =>
              timesVector(asRows(block), expected.subarray(3 * column, 3 * column + 3)).map(
                (term, i) => rest[i] - term,
              ),
            b.slice(3 * row, 3 * row + 3),
          );
        const inverse = invertSmall(asRows(sorted[0][0][1]));
        const relax = (row) =>
          timesVector(inverse, residualOf(row)).forEach((change, i) => (expected[3 * row + i] += change));

        if (folds) matrix.fold();
        const smoother = foldedSmoother(arena, matrix, { precision: "single", scale: 1 });
        const [rightSide, x, residual] = [b, b, b].map((values) => arena.f32(values));
        smoother.before(rightSide, x, residual);
        order.forEach(relax);
        expectClose(x.view, expected, 2e-6);
        expectClose(residual.view, range(matrix.rows).flatMap(residualOf), 2e-5);
        smoother.after(rightSide, x);
        order.reverse().forEach(relax);
        expectClose(x.view, expected, 2e-6);
      }),
  );

  it("gives the same coarse matrix and restriction from the prolongation's own blocks", () =>
    holds((arena, seed, { matrix }) => {
      const shape = { rows: matrix.rows, columns: 40, height: 3, width: 6 };
      const exact = matrixFromRows(arena, shape, (row) =>
        [0, 1].map((k) => [Math.floor(row / 60) + k, randomVector(18, seed + 2 * row + k)]),
      );
      const { prolongation } = inPrecision(arena, { prolongation: exact }, "single");
      const [plain, borrowed] = [prolongation.transpose(arena), new ModeRestriction(arena, prolongation)];
      const expected = galerkinProduct(arena, matrix, { prolongation, restriction: plain }, false);
      matrix.fold();
      const found = galerkinProduct(arena, matrix, { prolongation, restriction: borrowed }, true);
      expect(found.index.toArray()).toEqual(expected.index.toArray());
      expectClose(found.values.view, expected.values.view, 1e-13);

      const [x, one, other] = [arena.f32(randomVector(matrix.size, seed)), arena.f32(240), arena.f32(240)];
      plain.apply(x, one);
      borrowed.apply(x, other);
      expectClose(other.view, one.view, 1e-5);
    }));

  it("is whole again for a solver that follows multigrid", async () => {
    const model = {
      physics: "elasticity",
      mesh: { box: { min: [0, 0, 0], max: [4, 1, 1], cells: [24, 6, 6] } },
      materials: [{ young: 1, poisson: 0.3, bodyForce: [0, 0, -1] }],
      boundaries: [{ group: "xmin", displacement: [0, 0, 0] }],
      output: { condition: true },
    };
    const summaryWith = async (solver) => (await run({ ...model, solver })).summary;
    const [folded, whole] = [
      await summaryWith({ preconditioner: "amg" }),
      await summaryWith({ method: "cholesky" }),
    ];
    expectClose(folded.groups.xmin.reaction, whole.groups.xmin.reaction, 1e-7);
    expectClose(folded.condition, whole.condition, 1e-3);
  });
});
