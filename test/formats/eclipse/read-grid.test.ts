import { describe, expect, it } from "vitest";
import { readMesh } from "../../../src/formats/read-mesh.js";
import { writeVtu } from "../../../src/formats/vtk/write-vtu.js";
import { cellCentroids, cellMeasures, totalMeasure } from "../../../src/mesh/geometry.js";
import { groupNamed, groupNames } from "../../../src/mesh/groups.js";
import { cellCount } from "../../../src/mesh/mesh.js";
import { overlappingCells } from "../../../src/mesh/orient.js";
import { expectClose, failureOf } from "../../support/assertions.js";
import { corpus, facts, readCorpus } from "../../support/corpus.js";
import { BLOCKS, FAULTED } from "./samples.js";

const bytesOf = (text) => (typeof text === "string" ? new TextEncoder().encode(text) : text);
const read = (text, files = {}) =>
  readMesh(bytesOf(text), "a/g.grdecl", (name) => files[name] && bytesOf(files[name]));
const valuesOf = (mesh, name) => [...mesh.cellData.get(name).values];
const FOOT = 0.3048;
const MILLIDARCY = 9.869233e-16;

describe("corner points", () => {
  it("give a conforming mesh with z upwards, its groups and its data", () => {
    const mesh = read(`${FAULTED}FAULTS\n'Main fault' 1 1 1 1 1 2 X /\n'Main fault' 2 2 1 1 1 1 I- /\n/\n`);
    expectClose(cellMeasures(mesh), [400, 400, 400, 400]);
    expectClose(cellCentroids(mesh), [5, 10, -101, 15, 10, -102, 5, 10, -103, 15, 10, -104]);
    const sizes = Object.fromEntries(
      groupNames(mesh).map((name) => [name, groupNamed(mesh, name).faces.kinds.length]),
    );
    expect(sizes).toEqual({
      imin: 2,
      imax: 2,
      jmin: 4,
      jmax: 4,
      top: 2,
      bottom: 2,
      faults: 3,
      "Main fault": 4,
      boundary: 18,
    });
    expect(valuesOf(mesh, "PORO")).toEqual([0.1, 0.2, 0.3, 0.3]);
    expect([...groupNamed(mesh, "K=2").cells]).toEqual([2, 3]);
    expect(mesh.warnings).toEqual([]);
  });

  it("leave out inactive cells, whatever their depths", () => {
    const mesh = read(`${FAULTED.replace("2*1.04D2", "2*0")}ACTNUM\n1 1 0 1 /`);
    expect(valuesOf(mesh, "PORO")).toEqual([0.1, 0.2, 0.3]);
    expect(valuesOf(mesh, "I")).toEqual([1, 2, 2]);
  });

  it("are placed on the map, in metres", () => {
    // The grid's x axis points north and its y axis east: a mirror image.
    const map = "MAPUNITS\n'CM' /\nMAPAXES\n900 700 500 700 500 800 /\n";
    expectClose(cellCentroids(read(`${map}GRIDUNIT\nFEET /\n${FAULTED}`)).subarray(0, 3), [
      5 + 10 * FOOT,
      7 + 5 * FOOT,
      -101 * FOOT,
    ]);
    expect(read(`${map}GRIDUNIT\nMETRES MAP /\n${FAULTED}`).points).toEqual(read(FAULTED).points);
  });

  it.each([
    ["Windows line ends", FAULTED.replaceAll("\n", "\r\n")],
    ["UTF-16", Buffer.from(`\ufeff${FAULTED}`, "utf16le")],
    ["lower case", FAULTED.toLowerCase()],
    ["data beside its keyword", FAULTED.replace(/(?<=[A-Z])\n/g, " ")],
    ["commas", FAULTED.replace("0.1 0.2 ", "0.1, 0.2, ")],
    ["commas without spaces", FAULTED.replace("0.1 0.2 ", "0.1,0.2,")],
    ["rules after sections", `RUNSPEC =====\nOIL\nGRID =====\n=====\n${FAULTED}`],
    [
      "a known keyword beside its data after a skipped one",
      FAULTED.replace("PORO\n", "GRIDFILE\n2 /\nPORO "),
    ],
    ["skipped parts", `${FAULTED}SKIP\nPORO\n4*1 /\nENDSKIP\nRPTGRID\nPORO\n/\nEND\nPORO\n4*1 /`],
  ])("are the same with %s", (_, text) => expect(read(text)).toEqual(read(FAULTED)));
});

describe("decks", () => {
  it("give blocks in the deck's units", () => {
    const mesh = read(
      `${BLOCKS}PERMX\n6*100 /\nPROPS\nINCLUDE\n'absent' /\nREGIONS\nSATNUM\n6*1 6*2 /\nSCHEDULE\n?`,
    );
    expectClose(totalMeasure(mesh), 60 * 10 * 3 * FOOT ** 3);
    expectClose(cellCentroids(mesh).subarray(-3), [45 * FOOT, 7.5 * FOOT, -1002 * FOOT]);
    expectClose(valuesOf(mesh, "PERMX"), Array(12).fill(100 * MILLIDARCY), 1e-7);
    expect(groupNamed(mesh, "SATNUM=2").cells).toHaveLength(6);
  });

  it("stack blocks whose tops are rounded", () => {
    expect(read(BLOCKS.replace("6*1000", "6*1000 3*1000.99 3*1001.01").replace("6*2", "6*3")).points).toEqual(
      read(BLOCKS.replace("6*2", "6*3")).points,
    );
  });

  it("edit arrays in boxes and regions", () => {
    const mesh = read(`${BLOCKS}EQUALS
      PERMX 1 /
      'PORO' 0.2 4* 2 2 /
      PERMX 5 /
      PORO 0.1 4* 1 1 /
      /
      BOX
      1 2 1 1 1 1 /
      PERMX
      1* 7 /
      MULTNUM
      2*2 /
      ENDBOX
      COPY
      PERMX PERMY /
      PERMX PERMZ /
      /
      MULTIPLY
      PERMZ 0.5 /
      /
      ADDREG
      PERMY 2 2 M /
      /
      FACIES
      12*3 /
      MULTFLT
      F1 0.1 /
      /`);
    const inMillidarcies = (name) => valuesOf(mesh, name).map((value) => value / MILLIDARCY);
    expectClose(inMillidarcies("PERMX"), [1, 7, 1, 1, 1, 1, 5, 5, 5, 5, 5, 5], 1e-7);
    expectClose(inMillidarcies("PERM").slice(0, 9), [1, 3, 0.5, 7, 9, 3.5, 1, 1, 0.5], 1e-7);
    expect(valuesOf(mesh, "PORO").slice(5, 7)).toEqual([0.1, 0.2]);
    expect(valuesOf(mesh, "FACIES")[11]).toBe(3);
    expect(mesh.warnings).toEqual([
      "a/g.grdecl: Its lengths are converted to metres, at 0.3048 m to the unit.",
      "a/g.grdecl: Keywords that are not applied to the mesh: MULTFLT.",
    ]);
  });

  it("include files by any path", () => {
    const [grid, porosity] = FAULTED.split(/(?=PORO)/);
    const files = { "a/in c/grid.inc": `${grid}INCLUDE\nsub/poro.inc /`, "a/in c/sub/poro.inc": porosity };
    expect(read("PATHS\n'G' 'in c' /\n/\nINCLUDE\n'$G\\grid.inc' /", files)).toEqual(read(FAULTED));
  });
});

const chain = Object.fromEntries(Array.from({ length: 40 }, (_, i) => [`a/${i}`, `INCLUDE\n'${i + 1}' /`]));
it.each([
  [2, /line 12: PORO: it has 5 values where 4 are needed/, FAULTED.replace("2*0.3", "3*0.3")],
  [2, /it has 9,000,000,002 values/, FAULTED.replace("2*0.3", "9000000000*0.3")],
  [2, /line 13: .*"0,2".*decimals with a point/, FAULTED.replace("0.2", "0,2")],
  [2, /line 12: expected a number or "\/" in ZCORN, but found "PORO"/, FAULTED.replace("105/", "105")],
  [2, /cut short/, FAULTED.slice(0, FAULTED.indexOf("105"))],
  [2, /ZCORN is missing/, FAULTED.split("ZCORN")[0]],
  [2, /cell \(1, 1, 2\) is tangled: .* 102 m .* 101 m/, FAULTED.replace("2*1.04D2", "104 101")],
  [2, /cell \(1, 1, 2\) overlaps cell \(1, 1, 1\)/, FAULTED.replace("layer\n2*102", "layer\n2*101")],
  [2, /cell \(2, 1, 1\) is inside out/, FAULTED.replace(/20 (2?0) 0 20 /g, "9 $1 0 9 ")],
  [2, /no active cell/, `${FAULTED}ACTNUM\n4*0 /`],
  [2, /radial grids/, FAULTED.replace(" F ", " T ")],
  [2, /line 15: COPY: PERMX has no values yet/, `${FAULTED}COPY\nPERMX PERMY /\n/`],
  [2, /BOX: item 2 must be a whole number from 1 to 2, but is 3/, `${FAULTED}BOX\n1 3 1 1 1 1 /`],
  [2, /MAPAXES: its three points lie on one line/, `${FAULTED}MAPAXES\n0 1 0 0 0 2 /`],
  [2, /DY differs between cell \(1, 1, 1\) and cell \(3, 1, 1\)/, BLOCKS.replace("12*5", "2*5 10*6")],
  [2, /cannot find "a\/b.inc"/, "INCLUDE\n'b.inc' /"],
  [4, /includes itself/, "INCLUDE\n'g.grdecl' /", { "a/g.grdecl": "INCLUDE\n'g.grdecl' /" }],
  [4, /levels are more than the limit/, "INCLUDE\n'0' /", chain],
  [4, /SPECGRID: .* more than the limit/, "SPECGRID\n9000 9000 9000 /"],
])("refuses with status %i and %s", async (status, message, text, files = {}) => {
  const error = await failureOf(() => read(text, files));
  expect(error.message).toMatch(message);
  expect([error.status, error.message.startsWith("a/")]).toEqual([status, true]);
});

describe.skipIf(!corpus)("public grids", () => {
  it.each(Object.keys(facts).filter((name) => facts[name].dims))("%s opens with its facts", (name) => {
    const fact = facts[name];
    const mesh = readMesh(readCorpus(name), name, readCorpus);
    // The facts are in the file's units, and count the cells that have no volume.
    const unit = /^(FIELD|\s*'FEET)/m.test(Buffer.from(readCorpus(name)).toString()) ? FOOT ** 3 : 1;
    expect(cellCount(mesh)).toBe(fact.active - (fact.collapsed_active ?? 0));
    expectClose(totalMeasure(mesh), fact.measure * unit, 1e-9);
    if (fact.volume_times_poro) {
      const porosity = mesh.cellData.get("PORO").values;
      const pores = cellMeasures(mesh).reduce((sum, volume, cell) => sum + volume * porosity[cell], 0);
      expectClose(pores, fact.volume_times_poro * unit, 1e-9);
    }
    if (fact.faulted_pairs !== undefined) expect(mesh.groups.has("faults")).toBe(fact.faulted_pairs > 0);
    expect(overlappingCells(mesh)).toBeUndefined();
    const converted = readMesh(writeVtu(mesh, { groups: true }), "converted.vtu");
    expect(groupNames(converted)).toEqual(groupNames(mesh));
    expectClose(totalMeasure(converted), totalMeasure(mesh));
  });
});
