import fc from "fast-check";
import { zlibSync } from "fflate";
import { fileURLToPath } from "node:url";
import { beforeAll, describe, expect, it } from "vitest";
import { readMesh } from "../../../src/formats/read-mesh.js";
import { writeVtu } from "../../../src/formats/vtk/write-vtu.js";
import { box } from "../../../src/mesh/box.js";
import { uniformCells } from "../../../src/mesh/cell-set.js";
import { cellMeasures, totalMeasure } from "../../../src/mesh/geometry.js";
import { groupNamed, groupNames } from "../../../src/mesh/groups.js";
import { cellKind } from "../../../src/mesh/kinds.js";
import { cellCount, pointCount } from "../../../src/mesh/mesh.js";
import { seededRandom } from "../../../src/runtime/random.js";
import { expectClose, failureOf } from "../../support/assertions.js";
import { pythonWith, runPython } from "../../support/python.js";
import {
  compressed,
  cubeAndPolyhedron,
  IMAGE,
  KINDS,
  LEGACY,
  LOWER,
  NEW_POLYHEDRA,
  referenceCell,
  UPPER,
  vtu,
} from "./samples.js";

const python = pythonWith("vtkmodules");
const bytesOf = (text) => (typeof text === "string" ? new TextEncoder().encode(text) : text);
const read = (text, files = {}) =>
  readMesh(bytesOf(text), "m.vtk", (name) => files[name] && bytesOf(files[name]));

function withData(mesh, seed, names = ["vector é", "a<b>"]) {
  const random = seededRandom(seed);
  const data = (items, components) => ({
    components,
    values: Float64Array.from({ length: items * components }, () => Math.floor(4096 * random()) / 16),
  });
  const pointData = new Map([[names[0], data(pointCount(mesh), mesh.dim)]]);
  return { ...mesh, pointData, cellData: new Map([[names[1], data(cellCount(mesh), 6)]]) };
}

describe("round trips", () => {
  it.each(KINDS.filter(({ order }) => order <= 5))("$name", (kind) => {
    const mesh = referenceCell(kind);
    expect(read(writeVtu(mesh))).toEqual(mesh);
  });

  it("polyhedra", () => expect(read(writeVtu(cubeAndPolyhedron())).cells).toEqual(cubeAndPolyhedron().cells));

  it("keep data and groups, whatever their names", () => {
    const shapes = fc.constantFrom(
      ["line", 1],
      ["triangle", 2],
      ["quadrilateral", 2],
      ["tetrahedron", 3],
      ["hexahedron", 3],
    );
    const names = fc.uniqueArray(fc.string({ unit: "grapheme" }), { minLength: 3, maxLength: 3 });
    const roundTrip = ([cell, dim], counts, seed, [first, second, group]) => {
      const cells = counts.slice(0, dim);
      const mesh = withData(box({ min: cells.map(() => 0), max: cells.map(() => 1), cells, cell }), seed, [
        first,
        second,
      ]);
      mesh.groups.delete("boundary");
      const edges = dim === 3 ? { edges: uniformCells(cellKind("line"), Int32Array.of(0, 1)) } : {};
      mesh.groups.set(`a, ${group}`, { cells: Int32Array.of(0), points: Int32Array.of(1), ...edges });
      const back = read(writeVtu(mesh, { groups: true }));
      // The ends of a line are points as well as faces.
      expect({ ...back, groups: Object.fromEntries(back.groups) }).toMatchObject({
        ...mesh,
        groups: Object.fromEntries(mesh.groups),
      });
      expect(groupNames(back)).toEqual(groupNames(mesh));
    };
    const counts = fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 3, maxLength: 3 });
    fc.assert(fc.property(shapes, counts, fc.nat(), names, roundTrip));
  });
});

describe.skipIf(!python)("we open what VTK writes", () => {
  const cubes = box({ min: [0, 0, 0], max: [4, 4, 4], cells: [8, 4, 4] });
  const seeds = [withData(cubes, 1), withData(cubeAndPolyhedron(), 2)];
  let written;
  const named = (files, pattern) => Object.keys(files).filter((name) => pattern.test(name));
  beforeAll(() => {
    const script = fileURLToPath(new URL("write_with_vtk.py", import.meta.url));
    written = seeds.map((seed) => runPython(python, script, { "seed.vtu": writeVtu(seed) }).files);
  }, 60_000);

  it.each([0, 1])("in every encoding (mesh %i)", (index) => {
    const [seed, files] = [seeds[index], written[index]];
    expect(named(files, /^same/)).toHaveLength(53);
    for (const name of named(files, /^same/)) {
      const mesh = readMesh(files[name], name);
      expect(mesh.points, name).toEqual(seed.points);
      expect(mesh.cells.kinds, name).toEqual(seed.cells.kinds);
      expect(cellMeasures(mesh), name).toEqual(cellMeasures(seed));
      expect(mesh.pointData, name).toEqual(seed.pointData);
      expect(mesh.cellData.get("a<b>"), name).toEqual(seed.cellData.get("a<b>"));
      expect(mesh.cellData.get("long").values[1], name).toBe(1 - 2 ** 40);
      expect(mesh.cellData.get("byte").values[1], name).toBe(1);
    }
  });

  it("in every kind of dataset and cell", () => {
    const [files] = written;
    expect(named(files, /^six/)).toHaveLength(42);
    for (const name of named(files, /^six/)) {
      const mesh = readMesh(files[name], name);
      expect(totalMeasure(mesh), name).toBeCloseTo(6, 5);
      if (/image|voxels/.test(name))
        expect([...mesh.cellData.get("bit").values], name).toEqual([1, 0, 0, 1, 1, 0]);
    }
    expect(pointCount(read(files["six-pieces.vtu"]))).toBe(24);
  });
});

describe("VTU", () => {
  it("joins pieces, in one file or in several", () => {
    const list = `<VTKFile><PUnstructuredGrid><Piece Source="a.vtu"/><Piece Source="b.vtu"/></PUnstructuredGrid></VTKFile>`;
    for (const mesh of [read(vtu(LOWER + UPPER)), read(list, { "a.vtu": vtu(LOWER), "b.vtu": vtu(UPPER) })]) {
      expect([pointCount(mesh), totalMeasure(mesh), ...mesh.cellData.get("k").values]).toEqual([4, 1, 1, 2]);
      expect(mesh.warnings.join()).toMatch(/Joined its 2 pieces/);
    }
  });

  it("reads the newer layout of polyhedra", () =>
    expectClose(cellMeasures(read(NEW_POLYHEDRA)), [1 / 6, 1 / 6, 1 / 6]));

  it("reads the Lagrange hexahedra of VTK 8", () => {
    const mesh = referenceCell(cellKind("hexahedron", 3));
    const text = new TextDecoder().decode(writeVtu(mesh));
    const old = text.replace(/(?<="connectivity".*\n).*/, (code) => {
      const nodes = new Int32Array(Uint8Array.from(Buffer.from(code, "base64")).buffer);
      nodes.set([nodes[31], nodes[32], nodes[29], nodes[30]], 29);
      return Buffer.from(nodes.buffer).toString("base64");
    });
    expect(old).not.toBe(text);
    expect(read(old)).toEqual(mesh);
  });

  it("reads a compressed block", () => expect(totalMeasure(read(compressed([1, 72, 0])))).toBe(0.5));
});

describe("legacy files", () => {
  it("give labels as unlisted groups, and any array's values by name", async () => {
    const mesh = read(LEGACY);
    expect(groupNames(mesh)).toEqual(["boundary"]);
    expect([...mesh.cellData.get("material").values]).toEqual([1, 2]);
    expect([...groupNamed(mesh, "2").cells]).toEqual([1]);
    expect([...groupNamed(mesh, "7").faces.nodes]).toEqual([0, 3]);
    expect([...groupNamed(mesh, "rock type=4").cells]).toEqual([0]);
    expect((await failureOf(() => groupNamed(mesh, "rock type=6"))).message).toMatch(
      /values of that array are: 4, 5/,
    );
    expect((await failureOf(() => groupNamed(mesh, "3"))).message).toMatch(/1, 2, 7, boundary/);
  });

  it.each([
    ["Windows line ends", LEGACY.replaceAll("\n", "\r\n")],
    ["no blank lines", LEGACY.replaceAll("\n\n", "\n")],
    ["lower-case keywords", LEGACY.toLowerCase()],
    ["UTF-16", Buffer.from(`\ufeff${LEGACY}`, "utf16le")],
  ])("are the same with %s", (_, text) => expect(read(text)).toEqual(read(LEGACY)));
});

it.each([
  [2, /line 5: 666,666 points are announced/, LEGACY.replace("POINTS 6", "POINTS 666666")],
  [2, /line 12: 3 cells take 12 values, not the 13/, LEGACY.replace("2 0 3", "1 0 3")],
  [2, /cell 1 uses point 6/, LEGACY.replace("2 5 4", "2 6 4")],
  [2, /cell 1 uses point 1.5/, LEGACY.replace("4 1 2", "4 1.5 2")],
  [2, /cell 1 has VTK type 12 and 4 points/, LEGACY.replace("9 9 3", "9 12 3")],
  [2, /cell 0 .* is tangled/, LEGACY.replace("0 1 4 3", "0 1 3 4")],
  [2, /ends without CELL_TYPES/, LEGACY.split("CELL_TYPES")[0]],
  [2, /line 23: the array "rock type" has 2 items/, LEGACY.replace("1 3 int", "1 2 int")],
  [4, /DIMENSIONS 9000 9000 9000: .* limit/, `${IMAGE}9000 9000 9000`],
  [2, /cut short/, vtu(LOWER).slice(0, -30)],
  [2, /line 4: array "k": it has 2 values where 1 are needed/, vtu(LOWER.replace(">1<", ">1 2<"))],
  [2, /list of faces is missing/, NEW_POLYHEDRA.replace("4 5 6<", "4 5 7<")],
  [2, /DOCTYPE/, vtu(LOWER).replace("<!--", '<!DOCTYPE a [<!ENTITY b "c">]><!--')],
  [2, /"ImageData" has no <UnstructuredGrid>/, '<VTKFile type="ImageData"/>'],
  [2, /unknown compressor "vtkZstd"/, compressed([1, 72, 0]).replace("vtkZLibDataCompressor", "vtkZstd")],
  [2, /500,000,000 values where 9 are needed/, compressed([1, 4e9, 0])],
  [2, /block 1 is damaged/, compressed([1, 72, 0], zlibSync(new Uint8Array(1e6)))],
  [2, /compressed bytes cannot hold/, compressed([1, 24e6, 0]).replace('Points="3"', 'Points="1000000"')],
  [4, /unpacked: .* limit/, compressed([1, 2.4e9, 0]).replace('Points="3"', 'Points="100000000"')],
  [4, /points are more than the limit/, vtu(LOWER.replace('Points="3"', 'Points="9000000000"'))],
  [4, /levels are more than the limit/, vtu("<a>".repeat(1e5))],
])("refuses with status %i and %s", async (status, message, text) => {
  const error = await failureOf(() => read(text));
  expect(error.message).toMatch(message);
  expect([error.status, error.message.startsWith("m.vtk")]).toEqual([status, true]);
});
