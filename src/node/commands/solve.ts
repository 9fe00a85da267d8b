/** `porolith solve`: a linear system in Matrix Market files. */
import { type Command, InvalidArgumentError } from "commander";
import { parse } from "yaml";
import { readMatrixMarket, readMatrixMarketVectors } from "../../formats/matrix-market/read.js";
import { writeMatrixMarketVectors } from "../../formats/matrix-market/write.js";
import { parseNumber } from "../../formats/scanner.js";
import { checkSquare } from "../../linalg/api/checks.js";
import { type Choice, createSolver, type CsrMatrix, type Solution } from "../../linalg/index.js";
import { digestOf } from "../../model/field-summary.js";
import { badInput } from "../../runtime/errors.js";
import { formatCount, formatNumber } from "../../runtime/wording.js";
import { readFile, writeFiles } from "../files.js";
import { unpacked } from "../gzip.js";
import { wholeNumber } from "../model-input.js";
import { describeSolver } from "../summary-text.js";
import { columns, printJson, printLines, printWarnings, watched } from "../terminal.js";

interface SolveFlags {
  rhs?: string;
  out?: string;
  json?: boolean;
  method?: Choice;
  preconditioner?: Choice;
  tolerance?: number;
  maxIterations?: number;
  blockSize?: number;
  threads?: number;
}

function choice(text: string): Choice {
  try {
    return parse(text, { logLevel: "error" }) ?? text;
  } catch {
    throw new InvalidArgumentError("It must be a name, or JSON or YAML such as '{type: ilu, level: 1}'");
  }
}

function realNumber(text: string): number {
  const value = parseNumber(text.trim());
  if (value === undefined) throw new InvalidArgumentError("It must be a number, such as 1e-10");
  return value;
}

/** Collections of matrices serve their files compressed. */
const readUnpacked = (path: string): Promise<Uint8Array> => unpacked(readFile(path), path);

async function readRightSides(path: string | undefined, rows: number): Promise<Float64Array[]> {
  if (path === undefined) return [new Float64Array(rows).fill(1)];
  const vectors = readMatrixMarketVectors(await readUnpacked(path), path);
  if (vectors[0].length === rows) return vectors;
  throw badInput(
    `${path} has ${formatCount(vectors[0].length)} rows, and the matrix has ${formatCount(rows)}.`,
  );
}

async function solveAll(
  matrix: CsrMatrix,
  rightSides: Float64Array[],
  flags: SolveFlags,
): Promise<Solution[]> {
  const { rhs, out, json, ...settings } = flags;
  return watched(async (watch) => {
    const solver = createSolver(matrix, { ...settings, ...watch });
    try {
      const solved: Solution[] = [];
      for (const b of rightSides) solved.push(await solver.solve(b));
      return solved;
    } finally {
      solver.dispose();
    }
  });
}

/** The keys of a model's summary, where they apply. Of several solves, `solver` tells of the least accurate. */
function summarise(
  matrix: CsrMatrix,
  solved: Solution[],
): { json: { warnings: string[] }; rows: string[][] } {
  const reports = solved.map(({ report }) => report);
  const { converged, seconds, warnings, ...solver } = reports.reduce((a, b) =>
    b.residual > a.residual ? b : a,
  );
  const spent = (stage: "setup" | "solve"): number =>
    reports.reduce((sum, report) => sum + report.seconds[stage], 0);
  const all = new Float64Array(matrix.rows * solved.length);
  solved.forEach(({ solution }, j) => all.set(solution, j * matrix.rows));
  const [min, max] = [Math.min, Math.max].map((pick) => all.reduce((best, value) => pick(best, value)));
  const json = {
    version: 1,
    converged,
    unknowns: matrix.rows,
    entries: matrix.values.length,
    solver,
    seconds: { setup: spent("setup"), solve: spent("solve") },
    solution: { min, max },
    digest: digestOf([all]),
    warnings: [...new Set(reports.flatMap((report) => report.warnings))],
  };
  const rows = [
    ["matrix", `${formatCount(matrix.rows)} unknowns, ${formatCount(json.entries)} entries`],
    ["solver", describeSolver(solver)],
    ...(solver.reason ? [["because", solver.reason]] : []),
    ["seconds", `setup ${spent("setup").toFixed(2)}, solve ${spent("solve").toFixed(2)}`],
    ["solution", `from ${formatNumber(min)} to ${formatNumber(max)}`],
  ];
  return { json, rows };
}

async function solveFile(path: string, flags: SolveFlags): Promise<void> {
  const matrix = readMatrixMarket(await readUnpacked(path), path);
  checkSquare(matrix, `the matrix in ${path}`);
  const solved = await solveAll(matrix, await readRightSides(flags.rhs, matrix.rows), flags);
  if (flags.out) writeFiles([[flags.out, writeMatrixMarketVectors(solved.map(({ solution }) => solution))]]);
  const { json, rows } = summarise(matrix, solved);
  printWarnings(json.warnings);
  if (flags.json) printJson(json);
  else printLines([...columns(rows), ...(flags.out ? ["", `written to ${flags.out}`] : [])]);
}

export function addSolveCommand(program: Command): void {
  program
    .command("solve")
    .description("solve a linear system in Matrix Market files")
    .argument("<matrix>", "a square real matrix, as .mtx or .mtx.gz")
    .option("--rhs <file>", "the right-hand side, or several as columns; all ones by default")
    .option("--out <file>", "where to write the solution")
    .option("--method <choice>", "a name, or JSON or YAML such as '{type: gmres, restart: 100}'", choice)
    .option("--preconditioner <choice>", "a name, or JSON or YAML such as '{type: ilu, level: 1}'", choice)
    .option("--tolerance <t>", "the bound on the relative residual; 1e-8 by default", realNumber)
    .option("--max-iterations <n>", "give up after this many iterations", wholeNumber)
    .option("--block-size <n>", "the unknowns of one node, if they are numbered together", wholeNumber)
    .option("--threads <n>", "the number of threads; the result does not depend on it", wholeNumber)
    .option("--json", "print one JSON value and nothing else")
    .action(solveFile);
}
