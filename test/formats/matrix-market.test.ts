import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import {
  readMatrixMarket,
  readMatrixMarketVectors,
  writeMatrixMarket,
  writeMatrixMarketVectors,
} from "../../src/formats/index.js";
import { multiply, solve } from "../../src/linalg/index.js";
import { expectClose, failureOf } from "../support/assertions.js";
import { porolith, scratchFolder } from "../support/cli.js";
import { corpus, facts, readCorpus } from "../support/corpus.js";
import { range } from "../support/matrices.js";

/** Lines are separated by semicolons here. */
const file = (text) => `%%MatrixMarket ${text.replaceAll("; ", "\n")}\n`;
const columnsOf = (matrix) =>
  range(matrix.columns).map((j) => [
    ...multiply(
      matrix,
      range(matrix.columns).map((k) => +(k === j)),
    ),
  ]);

const SAMPLES = [
  [
    "matrix coordinate real general; % note; 2 3 3; 1 3 1.5D0; 2 1 2; 2 1 1",
    [
      [0, 3],
      [0, 0],
      [1.5, 0],
    ],
  ],
  [
    "matrix coordinate integer symmetric; 2 2 2; 1 1 4; 2 1 -1",
    [
      [4, -1],
      [-1, 0],
    ],
  ],
  [
    "matrix coordinate real symmetric; 2 2 1; 1 2 0.1",
    [
      [0, 0.1],
      [0.1, 0],
    ],
  ],
  [
    "matrix coordinate real skew-symmetric; 2 2 1; 2 1 3",
    [
      [0, 3],
      [-3, 0],
    ],
  ],
  [
    "matrix coordinate pattern symmetric; 2 2 2; 2 1; 2 2",
    [
      [0, 1],
      [1, 1],
    ],
  ],
  [
    "matrix array real general; 2 2; 1; 2; 3; 4e-300",
    [
      [1, 2],
      [3, 4e-300],
    ],
  ],
  [
    "matrix array integer symmetric; 2 2; 1; 2; 3",
    [
      [1, 2],
      [2, 3],
    ],
  ],
  [
    "matrix array real skew-symmetric; 3 3; 1; 2; 3",
    [
      [0, 1, 2],
      [-1, 0, 3],
      [-2, -3, 0],
    ],
  ],
];

describe("Matrix Market", () => {
  it.each(SAMPLES)("reads and writes %s", (text, expected) => {
    const matrix = readMatrixMarket(file(text));
    expect(columnsOf(matrix)).toEqual(expected);
    const [, format, field, symmetry] = text.split(/[ ;]/);
    expect(readMatrixMarket(writeMatrixMarket(matrix, { format, field, symmetry }))).toEqual(matrix);
    expect(readMatrixMarket(Buffer.from(`\ufeff${file(text).replaceAll("\n", "\r\n")}`, "utf16le"))).toEqual(
      matrix,
    );
  });

  it("keeps every digit of vectors", () => {
    const vectors = [Float64Array.of(Math.PI, 0, -1e-310), Float64Array.of(1 / 3, 1e308, 7)];
    expect(readMatrixMarketVectors(writeMatrixMarketVectors(vectors))).toEqual(vectors);
    expect(readMatrixMarketVectors(file("vector coordinate real general; 3 1; 2 5"))).toEqual([
      Float64Array.of(0, 5, 0),
    ]);
  });

  it.each([
    ["matrix coordinate complex general; 1 1 1; 1 1 1 0", /A.mtx, line 1: the matrix is complex/],
    ["matrix coordinate real symetric; 1 1 0", /Did you mean "symmetric"/],
    ["matrix coordinate real general; 2 2 1; 0 1 1", /line 3: the row is 0, and must be from 1 to 2/],
    ["matrix coordinate real general; 2 2 2; 1 1; 2 2 1", /line 3: the line ends where the value/],
    ["matrix coordinate real general; 2 2 1; 1 1 1,5", /Write decimals with a point/],
    ["matrix coordinate real general; 2 2 1; 1 1 nan", /must be finite/],
    ["matrix coordinate real general; 2 2 2; 1 1 1", /cut short/],
    ["matrix coordinate real general; 2 2 1; 1 1 1; 2 2 1", /line 4: more follows/],
    ["matrix coordinate real symmetric; 2 2 2; 1 2 1; 2 1 1", /both \(2, 1\) and \(1, 2\)/],
    ["matrix array real general; 2 2; 1 2; 3 4", /expected the end of the line/],
    ["matrix array real general; 9999999 9999999; 1", /announced/],
  ])("refuses %s", async (text, message) => {
    expect(await failureOf(() => readMatrixMarket(file(text), "A.mtx"))).toMatchObject({
      status: 2,
      message: expect.stringMatching(message),
    });
  });

  it("refuses to write a matrix as what it is not", () => {
    const matrix = readMatrixMarket(file(SAMPLES[5][0]));
    expect(() => writeMatrixMarket(matrix, { symmetry: "symmetric" })).toThrow(/not symmetric at \(1, 2\)/);
    expect(() => writeMatrixMarket(matrix, { field: "integer" })).toThrow(/no whole number/);
  });
});

describe("porolith solve", () => {
  const files = {
    "A.mtx.gz": gzipSync(file("matrix array real general; 2 2; 2; 1; 0; 4")),
    "b.mtx": file("matrix array real general; 2 2; 2; 9; 4; 2"),
    "wide.mtx": file(SAMPLES[0][0]),
    "flat.mtx": file("matrix array real symmetric; 2 2; 1; 1; 1"),
  };

  it("solves for each right-hand side with nested options", () => {
    const folder = scratchFolder(files);
    const choices = [
      "--method",
      '{"type": "gmres", "restart": 5}',
      "--preconditioner",
      "{type: ilu, level: 1}",
    ];
    const { stdout } = porolith(
      folder,
      "solve",
      "A.mtx.gz",
      "--rhs",
      "b.mtx",
      "--out",
      "x.mtx",
      "--json",
      ...choices,
    );
    expect(JSON.parse(stdout)).toMatchObject({
      converged: true,
      unknowns: 2,
      solver: { method: "gmres", preconditioner: "ilu" },
    });
    expectClose(
      readMatrixMarketVectors(readFileSync(join(folder, "x.mtx"))).flatMap((x) => [...x]),
      [1, 2, 2, 0],
    );
  });

  it.each([
    ["wide.mtx", 2, /wide.mtx has 2 rows and 3 columns, but must be square/],
    ["flat.mtx", 3, /singular/],
  ])("refuses %s", (name, status, message) => {
    expect(porolith(scratchFolder(files), "solve", name)).toMatchObject({
      status,
      stderr: expect.stringMatching(message),
    });
  });
});

describe.skipIf(!corpus)("the public matrices", () => {
  /** By their singular values in NumPy. */
  const SINGULAR = /Ragusa16|rza/;
  const real = Object.keys(facts).filter(
    (name) => name.endsWith(".mtx") && !facts[name].format.includes("complex"),
  );

  it.each(real)("%s is read, and solved if it is square and regular", async (name) => {
    const { rows, cols, nonzero_values, frobenius_norm } = facts[name];
    const matrix = readMatrixMarket(readCorpus(name), name);
    const norm = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
    expect([matrix.rows, matrix.columns, matrix.values.filter(Boolean).length]).toEqual([
      rows,
      cols,
      nonzero_values,
    ]);
    expectClose(norm(matrix.values), frobenius_norm, 1e-10);
    const b = new Float64Array(rows).fill(1);
    if (rows !== cols) return expect((await failureOf(() => solve(matrix, b))).status).toBe(2);
    if (SINGULAR.test(name))
      return expect((await failureOf(() => solve(matrix, b))).message).toMatch(/^the matrix is singular/);
    for (const method of ["auto", "lu"]) {
      const { solution } = await solve(matrix, b, { method });
      expect(norm(multiply(matrix, solution).map((value) => value - 1))).toBeLessThan(1e-8 * norm(b));
    }
  });
});
