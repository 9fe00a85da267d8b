/** One product with the matrix of the elastic cube, in double precision on one thread, beside PETSc and the memory's speed. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { SparseMatrix } from "../src/linalg/matrix.js";
import { Vectors } from "../src/linalg/vectors.js";
import "../src/node/platform.js";
import type { F64 } from "../src/runtime/arena.js";
import { formatCount } from "../src/runtime/wording.js";
import { withSystem } from "../test/support/systems.js";
import { cube, elastic } from "./support/problems.js";
import { hasPythonModule, PYTHON, runForJson, scratchPath } from "./support/processes.js";
import { fastestOf, printTable } from "./support/report.js";

const REPEATS = 30;

interface Product {
  readonly seconds: number;
  readonly norm: number;
}

type PeerRun = Record<"baij" | "sbaij" | "aij", Product> & { readonly bytesPerSecond: number };

function fastestSeconds(action: () => void): number {
  const timed = (): number => {
    const started = performance.now();
    action();
    return (performance.now() - started) / 1000;
  };
  return fastestOf(REPEATS, timed, (seconds) => seconds);
}

function runPeer({ start, index, values }: SparseMatrix, x: F64): PeerRun {
  const files = Object.entries({ start, index, values, x }).map(([name, array]) => {
    const file = scratchPath(`product-${name}.bin`);
    writeFileSync(file, array.view);
    return file;
  });
  return runForJson(PYTHON, [join(import.meta.dirname, "peers", "product.py"), ...files, String(REPEATS)]);
}

const hasPeer = hasPythonModule("petsc4py", "python3-petsc4py");
const rows: string[][] = [];
for (const cells of [48, 69]) {
  await withSystem(elastic(cube("hexahedron", cells)), async ({ arena, system: { matrix } }) => {
    const vectors = new Vectors(arena, matrix.size);
    const [x, y] = [arena.f64(matrix.size), arena.f64(matrix.size)];
    vectors.randomise(x, 1);
    const peer = hasPeer ? runPeer(matrix, x) : undefined;
    const measure = (): Product => ({
      seconds: fastestSeconds(() => matrix.apply(x, y)),
      norm: vectors.norm(y),
    });

    const blocks = matrix.index.length;
    const whole = measure();
    matrix.fold();
    const products: [name: string, found: Product | undefined, bytes: number][] = [
      ["Porolith, folded", measure(), matrix.stored.bytes],
      ["Porolith, whole blocks", whole, (9 * 8 + 4) * blocks],
      ["PETSc BAIJ", peer?.baij, (9 * 8 + 4) * blocks],
      ["PETSc SBAIJ", peer?.sbaij, ((9 * 8 + 4) * (blocks + matrix.rows)) / 2],
      ["PETSc AIJ", peer?.aij, 9 * (8 + 4) * blocks],
    ];
    for (const [name, found, bytes] of products) {
      if (!found) continue;
      if (!(Math.abs(found.norm / whole.norm - 1) < 1e-10)) throw new Error(`${name} gives another product`);
      const rate = (bytes + x.bytes + y.bytes) / found.seconds;
      rows.push([
        formatCount(matrix.size),
        name,
        (1000 * found.seconds).toFixed(1),
        peer ? (found.seconds / peer.baij.seconds).toFixed(2) : "",
        (rate / 1e9).toFixed(1),
        peer
          ? `${Math.round((100 * rate) / peer.bytesPerSecond)}% of ${(peer.bytesPerSecond / 1e9).toFixed(1)}`
          : "",
      ]);
    }
  });
}
printTable(["Unknowns", "Product", "ms", "Ratio to BAIJ", "GB/s", "Of the bandwidth"], rows);
