/** Matrix Market files (Boisvert, Pozo and Remington 1996): every real variant. */
import { MOST_ROWS } from "../../linalg/api/checks.js";
import { type CsrMatrix, matrixFromTriplets } from "../../linalg/api/csr.js";
import { pastLimit } from "../../runtime/errors.js";
import { formatCount, unknownName } from "../../runtime/wording.js";
import { Scanner } from "../scanner.js";
import { narrowBytes } from "../text.js";
import { FIELDS, FORMATS, MIRROR_FACTORS, SYMMETRIES, topOfColumn, type Variant } from "./variant.js";

/** Other programs' words for those of the specification. A real Hermitian matrix is symmetric. */
const SYNONYMS: Record<string, string> = {
  double: "real",
  "unsigned-integer": "integer",
  hermitian: "symmetric",
};

interface Header extends Variant {
  readonly rows: number;
  readonly columns: number;
  readonly entries: number;
}

function readBanner(scanner: Scanner): Variant & { isVector: boolean } {
  let [line, position] = ["", 0];
  while (line === "" && scanner.position < scanner.bytes.length)
    [position, line] = [scanner.position, scanner.line()];
  const words = /^%+\s*matrixmarket\s+(.*)$/.exec(line.toLowerCase())?.[1].split(/\s+/);
  if (!words) {
    const example = "%%MatrixMarket matrix coordinate real general";
    throw scanner.error(
      `this is not a Matrix Market file, which begins with a line such as "${example}".`,
      position,
    );
  }
  if (words[2] === "complex") {
    throw scanner.error(
      "the matrix is complex, and only real ones are supported. Write (A + iB)(x + iy) as the real system [A −B; B A].",
      position,
    );
  }
  const choose = <Choice extends string>(what: string, place: number, choices: readonly Choice[]): Choice => {
    const word = (words[place] ?? "").slice(0, 40);
    const found = choices.find((choice) => choice === word || choice === SYNONYMS[word]);
    if (found) return found;
    throw scanner.error(
      word
        ? unknownName(what, word, choices)
        : `the first line lacks the ${what}: one of ${choices.join(", ")}.`,
      position,
    );
  };
  const isVector = choose("object", 0, ["matrix", "vector"]) === "vector";
  const [format, field] = [choose("format", 1, FORMATS), choose("field", 2, FIELDS)];
  if (format === "array" && field === "pattern")
    throw scanner.error("an array cannot be a pattern. Write coordinate, or real.", position);
  const symmetry = isVector ? "general" : choose("symmetry", 3, SYMMETRIES);
  return { isVector, format, field, symmetry };
}

/** Refuses a line that ends before `what`, so that a missing number is not taken from the next. */
function stayOnLine(scanner: Scanner, what: string): string {
  if (scanner.atLineEnd()) throw scanner.error(`the line ends where ${what} should follow.`);
  return what;
}

function endLine(scanner: Scanner): void {
  if (!scanner.atLineEnd()) throw scanner.expected("the end of the line");
}

function readHeader(scanner: Scanner): Header & { isVector: boolean } {
  const variant = readBanner(scanner);
  const rows = scanner.integer("the number of rows");
  const columns = variant.isVector ? 1 : scanner.integer(stayOnLine(scanner, "the number of columns"));
  const size = `${formatCount(rows)} × ${formatCount(columns)}`;
  if (rows < 1 || columns < 1) throw scanner.error(`a matrix of ${size} is empty.`);
  if (Math.max(rows, columns) > MOST_ROWS)
    throw pastLimit(
      `${scanner.place()}: ${size} is past the limit of ${formatCount(MOST_ROWS)} rows and columns.`,
    );
  if (variant.symmetry !== "general" && rows !== columns)
    throw scanner.error(`a ${variant.symmetry} matrix is square, and ${size} is not.`);
  const inArray = {
    general: rows * columns,
    symmetric: (rows * (rows + 1)) / 2,
    "skew-symmetric": (rows * (rows - 1)) / 2,
  };
  const entries =
    variant.format === "array"
      ? inArray[variant.symmetry]
      : scanner.integer(stayOnLine(scanner, "the number of entries"));
  endLine(scanner);
  return { ...variant, rows, columns, entries: scanner.checkCount(entries, "entries", 2) };
}

function readValue(scanner: Scanner): number {
  const value = scanner.number("a value");
  if (!Number.isFinite(value)) throw scanner.error(`the value is ${value}, and must be finite.`);
  return value;
}

function readIndex(scanner: Scanner, what: string, count: number): number {
  const index = scanner.integer(what);
  if (index < 1 || index > count)
    throw scanner.error(`${what} is ${index}, and must be from 1 to ${formatCount(count)}.`);
  return index - 1;
}

type Add = (row: number, column: number, value: number) => void;

/** Column by column; of a matrix with symmetry, the lower triangle. */
function readArray(scanner: Scanner, header: Header, add: Add): void {
  const { rows, columns } = header;
  for (let column = 0; column < columns; column++) {
    for (let row = topOfColumn(header, column); row < rows; row++) {
      const value = readValue(scanner);
      // A table written row by row would be read transposed.
      if (columns > 1) endLine(scanner);
      if (value !== 0) add(row, column, value);
    }
  }
}

function readCoordinates(scanner: Scanner, header: Header & { isVector: boolean }, add: Add): void {
  for (let entry = 0; entry < header.entries; entry++) {
    if (scanner.atEnd())
      throw scanner.expected(`entry ${formatCount(entry + 1)} of ${formatCount(header.entries)}`);
    const row = readIndex(scanner, "the row", header.rows);
    const column = header.isVector
      ? 0
      : readIndex(scanner, stayOnLine(scanner, "the column"), header.columns);
    if (header.field !== "pattern") stayOnLine(scanner, "the value");
    // Some published patterns still carry their values, which the header says to ignore.
    else if (!scanner.atLineEnd()) scanner.number();
    const value = header.field === "pattern" ? 1 : readValue(scanner);
    endLine(scanner);
    if (header.symmetry === "skew-symmetric" && row === column && value !== 0)
      throw scanner.error("a skew-symmetric matrix has zeros on its diagonal.");
    add(row, column, value);
  }
}

/** A file with symmetry may give an entry in either triangle. One that gives both could mean it once or twice. */
function refuseBothTriangles(
  scanner: Scanner,
  { rows, symmetry }: Header,
  rowIndex: Int32Array,
  columnIndex: Int32Array,
): void {
  const above = new Set<number>();
  if (!rowIndex.some((row, k) => row > columnIndex[k])) return;
  rowIndex.forEach((row, k) => row < columnIndex[k] && above.add(columnIndex[k] * rows + row));
  const twice = above.size > 0 ? rowIndex.findIndex((row, k) => above.has(row * rows + columnIndex[k])) : -1;
  if (twice < 0) return;
  const [i, j] = [rowIndex[twice] + 1, columnIndex[twice] + 1];
  throw scanner.error(
    `the matrix is ${symmetry}, yet both (${i}, ${j}) and (${j}, ${i}) are given. Keep one triangle, or write general.`,
    0,
  );
}

/**
 * The whole matrix, with both triangles where the file has one. A pattern has ones, and entries at one place are
 * added up. `name` is used in messages.
 */
export function readMatrixMarket(content: Uint8Array | string, name = "matrix"): CsrMatrix {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  const scanner = new Scanner(narrowBytes(bytes), name, { comments: "%" });
  const header = readHeader(scanner);
  const factor = MIRROR_FACTORS[header.symmetry];
  const capacity = header.entries * (factor === 0 ? 1 : 2);
  const [rowIndex, columnIndex, values] = [
    new Int32Array(capacity),
    new Int32Array(capacity),
    new Float64Array(capacity),
  ];
  let count = 0;
  const add: Add = (row, column, value) => {
    rowIndex[count] = row;
    columnIndex[count] = column;
    values[count++] = value;
  };
  (header.format === "array" ? readArray : readCoordinates)(scanner, header, add);
  if (!scanner.atEnd())
    throw scanner.error(`more follows the ${formatCount(header.entries)} entries that the header announces.`);

  if (factor !== 0) {
    refuseBothTriangles(scanner, header, rowIndex.subarray(0, count), columnIndex.subarray(0, count));
    for (let k = 0, given = count; k < given; k++)
      if (rowIndex[k] !== columnIndex[k]) add(columnIndex[k], rowIndex[k], factor * values[k]);
  }
  const { rows, columns } = header;
  return matrixFromTriplets({
    rows,
    columns,
    rowIndex: rowIndex.subarray(0, count),
    columnIndex: columnIndex.subarray(0, count),
    values: values.subarray(0, count),
  });
}

const MOST_DENSE_VALUES = 250_000_000;

/** The columns of a file, such as right-hand sides, as dense vectors. A single row counts as one vector. */
export function readMatrixMarketVectors(content: Uint8Array | string, name = "vectors"): Float64Array[] {
  const { rows, columns, rowStart, columnIndex, values } = readMatrixMarket(content, name);
  if (rows * columns > MOST_DENSE_VALUES)
    throw pastLimit(
      `${name}: ${formatCount(columns)} vectors of ${formatCount(rows)} entries are more than the limit of ${formatCount(MOST_DENSE_VALUES)} values. Split the file.`,
    );
  const all = new Float64Array(rows * columns);
  for (let row = 0; row < rows; row++) {
    for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++)
      all[columnIndex[entry] * rows + row] = values[entry];
  }
  return rows === 1
    ? [all]
    : Array.from({ length: columns }, (_, j) => all.subarray(j * rows, (j + 1) * rows));
}
