import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Scope } from "../../src/expression/compile.js";
import { addBurden } from "../../src/mesh/burden/burden.js";
import { cornerPointMesh } from "../../src/mesh/corner-point/mesh.js";
import { cellMeasures, totalMeasure } from "../../src/mesh/geometry.js";
import { cellCount, countKinds } from "../../src/mesh/mesh.js";
import { boundaryFaces, locateEntities } from "../../src/mesh/topology.js";
import { buildMesh, meshSchema } from "../../src/model/mesh/index.js";
import { validate } from "../../src/runtime/schema.js";
import { corpus, readCorpus } from "../support/corpus.js";
import { expectClosedCells, gridOptions, randomGrid } from "../support/grids.js";
import { expectSound } from "./soundness.js";

const build = (keys, readFile?) => buildMesh(validate(meshSchema, keys), { scope: new Scope({}), readFile });
const areaOf = (mesh, name) => totalMeasure({ ...mesh, cells: mesh.groups.get(name).faces });
const volumeOf = (mesh, name) => {
  const measures = cellMeasures(mesh);
  return mesh.groups.get(name).cells.reduce((sum, cell) => sum + measures[cell], 0);
};

/** The reservoir is as it was, and the only faces that no second cell has are the outer ones. */
function expectBuried(mesh, reservoir) {
  const measures = cellMeasures(mesh);
  const changes = cellMeasures(reservoir).map((measure, cell) => Math.abs(measures[cell] / measure - 1));
  expect(changes.reduce((a, b) => Math.max(a, b))).toBeLessThan(1e-7);
  expect(mesh.groups.get("reservoir").cells.length).toBe(cellCount(reservoir));
  const outer = ["top", "bottom", "sides"].map((name) => mesh.groups.get(name).faces.kinds.length);
  expect(boundaryFaces(mesh).kinds.length).toBe(outer[0] + outer[1] + outer[2]);
  for (const { faces } of mesh.groups.values())
    if (faces) expect(locateEntities(mesh, "faces", faces).cells.includes(-1)).toBe(false);
  return measures;
}

describe("the burden of a mesh", () => {
  const burden = { over: { layers: 2 }, under: { thickness: 3, layers: 1 }, side: { width: 2, layers: 2 } };
  const corners = { min: [0, 0, -6], max: [4, 2, -5] };
  const polygons = {
    voronoi: { min: [0, 0], max: [4, 2], cells: 12 },
    extrude: { from: -6, layers: [{ to: -5, cells: 2 }] },
  };

  it.each([
    ["hexahedra", { box: { ...corners, cells: [3, 2, 2] } }],
    ["tetrahedra", { box: { ...corners, cells: [2, 2, 1], cell: "tetrahedron" } }],
    ["a dome", { box: { ...corners, cells: [4, 2, 1] }, map: ["x", "y", "z + (z + 6)*x*(4 - x)/8"] }],
    ["prisms", polygons],
  ])("fills the box around %s", (_, keys) => {
    const mesh = build({ ...keys, burden });
    expectBuried(mesh, build(keys));
    expectSound(mesh, { measure: 8 * 6 * 9, boundary: 2 * (8 * 6 + 6 * 9 + 8 * 9) });
    expect(["xmin", "ymax", "top"].map((name) => areaOf(mesh, name))).toEqual(
      [54, 72, 48].map((area) => expect.closeTo(area, 9)),
    );
    expect(volumeOf(mesh, "underburden")).toBeCloseTo(3 * 48, 9);
  });

  it("follows the sides of a turned box", () => {
    const mesh = build({
      box: { ...corners, cells: [3, 2, 1] },
      map: ["0.6*x - 0.8*y", "0.8*x + 0.6*y", "z"],
      burden,
    });
    expectSound(mesh, { measure: 8 * 6 * 9 });
    expect(areaOf(mesh, "xmax")).toBeCloseTo(54, 9);
  });

  it("surrounds a section in 2D, and is refined with it", () => {
    const keys = { box: { min: [0, -6], max: [4, -5], cells: [3, 1] }, burden };
    const mesh = build(keys);
    expectSound(mesh, { measure: 8 * 9, boundary: 34 });
    expect(["xmin", "ymax", "bottom", "reservoirTop"].map((name) => areaOf(mesh, name))).toEqual(
      [9, 8, 8, 4].map((area) => expect.closeTo(area, 9)),
    );
    expect(cellCount(build({ ...keys, refine: 1 }))).toBe(4 * cellCount(mesh));
  });

  it.each([
    [{}, /give over, under or side/],
    [{ under: {} }, /burden\.under: give one of to and thickness/],
    [{ over: { to: -5.5 } }, /ends at -5\.5, and the mesh reaches -5/],
    [{ side: { width: -1 } }, /side\.width/],
    [{ over: { layers: 1e8 } }, /Take fewer layers/],
  ])("refuses %j", (given, message) =>
    expect(() => build({ box: { ...corners, cells: [3, 2, 2] }, burden: given })).toThrow(message),
  );
});

describe("the burden of a corner-point grid", () => {
  it("closes every gap and scarp, and leaves the cells as they were", () => {
    const check = (chosen) => {
      const grid = randomGrid(chosen);
      let reservoir;
      try {
        reservoir = cornerPointMesh(grid).mesh;
      } catch {
        fc.pre(false);
      }
      const blankets = { over: { to: 30, fractions: [0.3, 1] }, under: { to: -30, fractions: [1] } };
      const mesh = addBurden(reservoir, { ...blankets, side: { width: 50, fractions: [1] } });
      const measures = expectBuried(mesh, reservoir);
      expectClosedCells(mesh);
      if (chosen.tilt > 0) return;
      expect(measures.every((measure) => measure > 0)).toBe(true);
      expect(totalMeasure(mesh) / areaOf(mesh, "top")).toBeCloseTo(60, 8);
    };
    fc.assert(fc.property(gridOptions(false), check), {
      numRuns: Number(process.env.POROLITH_MUTATIONS ?? 25),
      seed: 4,
    });
  });

  const STEP = `DIMENS\n2 1 2 /\nDX\n4*10 /\nDY\n4*10 /\nDZ\n4*2 /\nTOPS\n100 TOP /\nPORO\n4*0.25 /\nFAULTS\nF 1 1 1 1 1 2 X /\n/\n`;
  const stepped = (top, more = {}) =>
    build({ file: "a.grdecl", burden: { over: {}, under: { to: -200 } }, ...more }, () =>
      new TextEncoder().encode(STEP.replace("100 TOP", `100 ${top}`)),
    );

  it("keeps the grid's data and named faults, and hexahedra where there is no throw", () => {
    const mesh = stepped(101);
    expect([...mesh.cellData.get("PORO").values]).toEqual([...Array(4).fill(0.25), ...Array(16).fill(0)]);
    expect(["F", "faults", "imin", "reservoirTop"].map((name) => areaOf(mesh, name))).toEqual(
      [40, 50, 2000, 200].map((area) => expect.closeTo(area, 8)),
    );
    expect([...countKinds(stepped(100).cells).keys()].map(({ name }) => name)).toEqual(["hexahedron"]);
    expect(totalMeasure(stepped(101, { refine: 1 }))).toBeCloseTo(200 * 200, 6);
    expect(() => stepped(101, { map: ["2*x", "y", "z"] })).toThrow(/top is not one surface/);
  });

  it.skipIf(!corpus).each(["Simple10x10x3_Fault.grdecl", "CORNERPOINT_ACTNUM.DATA", "xtgeo_banal5.grdecl"])(
    "surrounds %s",
    (name) => {
      const keys = { file: `grdecl/${name}` };
      const burden = { over: { thickness: 1000 }, under: { thickness: 1000 }, side: { width: 2000 } };
      const measures = expectBuried(build({ ...keys, burden }, readCorpus), build(keys, readCorpus));
      expect(measures.every((measure) => measure > 0)).toBe(true);
    },
  );
});
