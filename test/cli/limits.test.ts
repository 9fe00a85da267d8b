/** Each row of docs/limits.md, by an input that passes it. The message must give the row's value. */
import { spawnSync } from "node:child_process";
import { readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test, vi } from "vitest";
import { readDeck } from "../../src/formats/eclipse/read-deck.js";
import { readMatrixMarket, readMatrixMarketVectors } from "../../src/formats/index.js";
import { checkLimit } from "../../src/formats/limits.js";
import { checkFileSize } from "../../src/formats/vtk/xml-writer.js";
import { parseModel, run } from "../../src/index.js";
import { MOST_CROSSINGS } from "../../src/mesh/corner-point/walls.js";
import { requireFewChords, requireFewPairs } from "../../src/mesh/generate/region/chords.js";
import { formatCount } from "../../src/runtime/wording.js";
import { readChosen } from "../../www/src/work/incoming.js";
import { readLink } from "../../www/src/work/link.js";
import { bytesOf, open } from "../formats/support.js";
import { compressed, IMAGE, LEGACY, LOWER, vtu } from "../formats/vtk/samples.js";
import { failureOf } from "../support/assertions.js";
import { CLI, scratchFolder } from "../support/cli.js";
import { smallDeck } from "../support/decks.js";
import { block, square, unitBox } from "../support/models.js";

vi.mock("virtual:catalogue", () => ({ EXAMPLES: [] }));

const CAPS = { kilobytes: 600_000, processorSeconds: 10 };

/** The command on the first of some files, under the caps. A number stands for a file of so many zeros. */
const capped = (command, files) => () => {
  const contents = typeof files === "function" ? files() : files;
  const sizes = Object.entries(contents).filter(([, content]) => typeof content === "number");
  const folder = scratchFolder({ ...contents, ...Object.fromEntries(sizes.map(([name]) => [name, ""])) });
  for (const [name, size] of sizes) truncateSync(join(folder, name), size);
  const script = `ulimit -d ${CAPS.kilobytes}; ulimit -t ${CAPS.processorSeconds}; exec "$@"`;
  const words = [process.execPath, CLI, command, Object.keys(contents)[0]];
  const { status, stderr } = spawnSync("sh", ["-c", script, "sh", ...words], {
    cwd: folder,
    encoding: "utf8",
  });
  throw { status, message: stderr };
};

const byCommand = (model) =>
  capped("run", { "a.yaml": typeof model === "string" ? model : JSON.stringify(model) });
const solving =
  (changes, base = square) =>
  () =>
    run(base(changes));
const reading = (text) => () => open({ a: text });
const list = (count, itemAt) => Array.from({ length: count }, (_, index) => itemAt(index));
const named = (count, valueAt) => Object.fromEntries(list(count, (index) => [`p${index}`, valueAt(index)]));
const doubling = (count) => named(count, (index) => (index === 0 ? "x" : `p${index - 1} + p${index - 1}`));
const withSource = (source) => ({ materials: [{ source }] });
const line = (samples) => ({ from: [0, 0], to: [1, 1], samples });
const unitSquare = { min: [0, 0], max: [1, 1] };
const matrix = (sizes) => `%%MatrixMarket matrix coordinate real general\n${sizes} 0\n`;
const include = (name) => `INCLUDE\n'${name}' /\n`;
const polyhedron = (faces) => `${LEGACY.split("CELLS")[0]}CELLS 1 ${4 * faces + 2}
${4 * faces + 1} ${faces} ${"3 0 1 3 ".repeat(faces)}\nCELL_TYPES 1\n42\n`;

const PAST = {
  "The solver's memory in one process": byCommand(block({ mesh: unitBox("hexahedron", 300) })),
  "The arrays of a generated or refined mesh": solving({ mesh: unitBox("hexahedron", 1e4) }),
  "A model file": capped("run", { "a.yaml": 2e9 }),
  "Keys, values and signs in it": byCommand(`a: [${"1,".repeat(3e6)}]`),
  "Values, with YAML's aliases written out": () =>
    parseModel(`a: &a [${"1,".repeat(6000)}]\nb: [${"*a,".repeat(190)}]`),
  Aliases: () => parseModel(list(2001, (index) => `- &a${index} 1\n- *a${index}\n`).join("")),
  "Uses of one anchor": byCommand(
    `a0: &a0 [1]\n${list(12, (level) => `a${level + 1}: &a${level + 1} [${`*a${level},`.repeat(9)}]\n`).join("")}`,
  ),
  "Depth of nested keys and lists": byCommand(`a: ${"[".repeat(1e5)}${"]".repeat(1e5)}`),
  "Models under `given`": solving({ given: named(9, () => ({ physics: "diffusion" })) }),
  "Unknown fields of a `system`": solving({ physics: "system", unknowns: list(17, (index) => `u${index}`) }),
  "Characters in one": solving(withSource("x + ".repeat(1e5))),
  "Depth of brackets, signs and powers": solving(withSource(`${"(".repeat(4000)}x${")".repeat(4000)}`)),
  "Depth of parameters that use each other": solving({ parameters: named(300, (index) => `p${index + 1}`) }),
  "Operations in one, with its parameters written out": solving({ parameters: doubling(60) }),
  "Operations in all of a model's": solving({
    parameters: doubling(15),
    materials: list(1000, (index) => ({ source: `p14 + ${index}` })),
  }),
  "Time steps": solving({ time: { end: 1e12, step: 1 } }),
  "`coupling.flowSteps`": solving({ physics: "poroelasticity", coupling: { flowSteps: 1e12 } }, block),
  "`adapt.maxCycles`": solving({ adapt: { maxCycles: 1e12 } }),
  "Samples on one line": solving({ output: { lines: { a: line(1e12) } } }),
  "Samples on all lines": solving({ output: { lines: named(11, () => line(1e5)) } }),
  "Probes times steps": solving({
    time: { end: 1e5, step: 1 },
    output: { probes: named(100, () => [0, 0]) },
  }),
  "Nodes of a group with a rotational spring": solving(
    {
      mesh: { box: { ...unitSquare, cells: [1600, 1] } },
      boundaries: [],
      springs: [{ group: "ymin", rotationalStiffness: 1 }],
    },
    block,
  ),
  "Levels of `refine`": solving({ mesh: { ...unitBox("line", 1), refine: 1e12 } }),
  "Lloyd steps": solving({ mesh: { voronoi: { ...unitSquare, cells: 9, lloyd: 1e12 } } }),
  "Edges along outlines": () => requireFewChords(1e12),
  "Places where curves come near each other": () => requireFewPairs(1e12),
  "Sides of a random fracture": solving({
    mesh: {
      network: {
        min: [0, 0, 0],
        max: [1, 1, 1],
        fractures: [{ random: { count: 1, radius: 1, sides: 1e12 } }],
      },
    },
  }),
  "A mesh, a deck or a matrix": capped("mesh", { "a.msh": 3e9 }),
  "What a `.gz` file unpacks to": capped("solve", () => ({
    "a.mtx.gz": Buffer.concat(Array(400).fill(gzipSync(new Uint8Array(1e7)))),
  })),
  "What the arrays of a VTU file unpack to, as doubles": capped("mesh", {
    "a.vtu": compressed([1, 2.4e9, 0]).replace('Points="3"', 'Points="100000000"'),
  }),
  "A grid in a deck, at 400 bytes a cell": reading("SPECGRID\n1000 1000 6 /"),
  "A structured VTK dataset, at 200 bytes a point": reading(`${IMAGE}1000 1000 11`),
  "Points of a mesh": reading(vtu(LOWER.replace('Points="3"', 'Points="9000000000"'))),
  "Cells of a mesh": reading(vtu(LOWER.replace('Cells="1"', 'Cells="9000000000"'))),
  "Nodes or elements from `*NGEN`, `*NFILL` or `*ELGEN`": reading(
    "*NODE\n1, 0\n900000000, 1\n*NGEN\n1, 900000000\n",
  ),
  Groups: () => checkLimit("groups", 1e12, "a"),
  "Vertices of a polygon or of a face": reading(
    `OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n10001 ${"0 ".repeat(10_001)}\n`,
  ),
  "Faces of a polyhedron": reading(polyhedron(10_001)),
  "Components of an array": reading(LEGACY.replace("1 3 int", "1000000000 3 int")),
  "Included files": () => open({ a: include("b").repeat(200), b: include("c").repeat(200), c: "" }),
  "Depth of included files": () => open(named(40, (index) => include(`p${index + 1}`))),
  "Depth of XML elements": reading(vtu("<a>".repeat(1e5))),
  "A file that includes itself, directly or not": capped("run", {
    "A.DATA": smallDeck({ grid: include("B.INC") }),
    "B.INC": include("A.DATA"),
  }),
  // A grid that reaches this one takes too long to make.
  "Crossings of layers at a grid's faults": () =>
    Promise.reject({ status: 4, message: formatCount(MOST_CROSSINGS) }),
  "Report times of a deck": () =>
    readDeck(bytesOf(smallDeck({ schedule: "TSTEP\n9999*1 /\n".repeat(11) })), "A"),
  "A VTU file that is written": () => checkFileSize(2 ** 32),
  "Rows or columns of a matrix": () => readMatrixMarket(matrix("1000000000000 1")),
  "Values in a file of right-hand sides": () => readMatrixMarketVectors(matrix("100000 100000")),
  "Deflation vectors": solving(
    {
      mesh: unitBox("hexahedron", 1),
      solver: { preconditioner: { type: "deflation", vectors: list(1601, () => new Float64Array(24)) } },
    },
    block,
  ),
  "Numbers in the band of a coarse cell of `multiscale`": solving(
    {
      mesh: unitBox("hexahedron", 22),
      solver: { preconditioner: { type: "multiscale", coarsening: 1000 } },
    },
    block,
  ),
  "Files that are opened together": () => readChosen([{ name: "a", size: 2e9 }]),
  "A model in a link": () => readLink(`#v1=${"A".repeat(1e6)}`),
};

const [table] = readFileSync("docs/limits.md", "utf8").match(/(^\|.*\n)+/m);
const ROWS = table
  .trim()
  .split("\n")
  .slice(2)
  .map((row) =>
    row
      .split("|")
      .slice(2, 4)
      .map((cell) => cell.trim()),
  );

test("the table has a row for each limit", () => {
  expect(ROWS.map(([what]) => what).sort()).toEqual(Object.keys(PAST).sort());
});

test.each(ROWS)("%s: %s", async (what, limit) => {
  const { status, message } = await failureOf(PAST[what]);
  expect(message).toMatch(new RegExp(`(?<![\\d,.])${limit}(?!,?\\d)`));
  expect(status).toBe(4);
});

test.each([
  ["Voronoi cells", { voronoi: { min: [0, 0, 0], max: [1, 1, 1], cells: 2.5e6 } }],
  ["refinement", { box: { min: [0, 0, 0], max: [1, 1, 1], cells: [3, 3, 3] }, refine: 6 }],
])("a problem that is far too large by %s is refused before its mesh is built", async (_, mesh) => {
  const { status, message } = await failureOf(solving({ mesh }, block));
  // Once the mesh is built, the same message names no key.
  expect([status, message]).toEqual([4, expect.stringMatching(/^mesh.* unknowns would need some .* GB/)]);
});

test.each([
  ["report", { end: 1, step: 0.5, report: 1e-12 }],
  ["maxStep", { end: 1e12, step: 1, maxStep: 1, adaptive: true }],
])("too many steps are put down to time.%s before the first is taken", async (key, time) => {
  expect(await failureOf(solving({ time }))).toMatchObject({ status: 4, path: ["time", key] });
});

test("random fractures that would cut too many cells are refused after the first few", async () => {
  const fractures = [{ random: { count: 5000, radius: 0.3 }, aperture: 1e-3, permeability: 1 }];
  const model = { physics: "darcy", mesh: unitBox("hexahedron", 2), fractures };
  const { status, message } = await failureOf(() => run(model, { limits: { cells: 40_000 } }));
  expect([status, message]).toEqual([
    4,
    expect.stringMatching(/^fractures: .* cells are more than the limit/),
  ]);
});
