import { parseXml } from "@rgrove/parse-xml";
import { fileURLToPath } from "node:url";
import { beforeAll, describe, expect, it } from "vitest";
import { writeCsv } from "../../../src/formats/csv.js";
import { writePvd } from "../../../src/formats/vtk/write-pvd.js";
import { seriesWriter, writeVtu } from "../../../src/formats/vtk/write-vtu.js";
import { box } from "../../../src/mesh/box.js";
import { cellKind } from "../../../src/mesh/kinds.js";
import { expectClose } from "../../support/assertions.js";
import { pythonWith, runPython } from "../../support/python.js";
import { cubeAndPolyhedron, KINDS, referenceCell } from "./samples.js";

const python = pythonWith("vtkmodules");
const text = (bytes) => new TextDecoder().decode(bytes);
const AWKWARD = `a<b> & "é", 'c'`;
const MEASURES = {
  line: 1,
  triangle: 1 / 2,
  quadrilateral: 1,
  tetrahedron: 1 / 6,
  hexahedron: 1,
  wedge: 1 / 2,
  pyramid: 1 / 3,
};

describe.skipIf(!python)("VTK opens what we write", () => {
  const kinds = [...KINDS, cellKind("pyramid", 2), cellKind("pyramid", 3)];
  let found;
  beforeAll(() => {
    const files = Object.fromEntries(
      kinds.map((kind) => [`${kind.name}.vtu`, writeVtu(referenceCell(kind))]),
    );
    files["mixed.vtu"] = writeVtu(cubeAndPolyhedron());
    const square = box({ min: [0, 0], max: [1, 1], cells: [1, 1] });
    const cellData = new Map([[AWKWARD, { components: 2, values: Float64Array.of(1, 2) }]]);
    files["data.vtu"] = writeVtu({ ...square, cellData }, { groups: true });
    const script = fileURLToPath(new URL("describe_with_vtk.py", import.meta.url));
    found = JSON.parse(runPython(python, script, files).output);
  }, 60_000);

  it.each(kinds)("$name has its measure, and its nodes in place", (kind) => {
    const { measures, position } = found[`${kind.name}.vtu`];
    // VTK 9.1 gives 0 and 1/12 for these two even when they are built from its own parametric coordinates.
    if (["hexahedron27", "wedge18"].includes(kind.name)) expect(measures[0]).toBeGreaterThanOrEqual(0);
    else expectClose(measures, [MEASURES[kind.shape]], 1e-9);
    // VTK maps a cube onto its pyramid, and mirrors two of its wedges.
    if (kind.shape === "pyramid") return;
    const parametric = ["wedge", "wedge15"].includes(kind.name) ? [0.29, 0.13, 0.37] : [0.13, 0.29, 0.37];
    expectClose(position.slice(0, kind.dim), parametric.slice(0, kind.dim), 1e-9);
  });

  it("polyhedra beside standard cells", () => expectClose(found["mixed.vtu"].measures, [1, 1], 1e-9));

  it("names, padded vectors and groups", () => {
    const { cellData } = found["data.vtu"];
    expect(cellData[AWKWARD][0]).toEqual([1, 2, 0]);
    expect(cellData["group:xmax"].flat()).toEqual([0, 0, 1, 0, 0]);
  });
});

it("a series is well-formed XML whatever its files are called", () => {
  const file = `${AWKWARD}\n.vtu`;
  const root = parseXml(text(writePvd([{ time: 0.5, file: `${file}\u0001` }]))).root;
  const child = (element) => element.children.find((node) => node.type === "element");
  expect({ ...child(child(root)).attributes }).toEqual({ timestep: "0.5", part: "0", file: `${file}\ufffd` });
});

it("CSV keeps names as text and numbers as numbers", () => {
  const bytes = writeCsv(
    ["t", "=1+1", 'a,"b"', " @x"],
    [Float64Array.of(-0.1, 1e-300, NaN, 2), ["-a", 1, 2, 3]],
  );
  expect(text(bytes)).toBe(`t,'=1+1,"a,""b""",' @x\n-0.1,1e-300,,2\n'-a,1,2,3\n`);
});

it("writes each frame of a series as it would alone, though it encodes the shared arrays once", () => {
  const mesh = box({ min: [0, 0], max: [1, 1], cells: [2, 2], cell: "quadrilateral" });
  const shared = { components: 1, values: Float64Array.of(1, 2, 3, 4) };
  const fresh = (value) => ({ components: 1, values: new Float64Array(4).fill(value) });
  const write = seriesWriter();
  for (const data of [
    { a: shared, b: fresh(1) },
    { a: shared, b: fresh(2) },
    { a: fresh(3), b: shared },
    { a: shared },
  ]) {
    const frame = { ...mesh, cellData: new Map(Object.entries(data)) };
    expect(write(frame)).toEqual(writeVtu(frame));
  }
});
