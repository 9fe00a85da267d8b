import { describe, expect, test } from "vitest";
import { cellCount, countKinds, pointAt, pointCount } from "../../src/mesh/mesh.js";
import { locateEntities } from "../../src/mesh/topology.js";
import { expectClose } from "../support/assertions.js";
import { ABAQUS } from "./samples.js";
import { groupsOf, measureOf, open, refusal } from "./support.js";

const job = (text) => ({ "job.inp": text });
const CUBE = "*NODE\n1,0,0,0\n2,1,0,0\n3,1,1,0\n4,0,1,0\n5,0,0,1\n6,1,0,1\n7,1,1,1\n8,0,1,1\n";
const SQUARE = "*NODE\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n*ELEMENT,TYPE=CPS4,ELSET=E\n1,1,2,3,4\n";

describe("Abaqus files", () => {
  test("move an instance, then turn it", () => {
    const mesh = open(job(ABAQUS));
    expect([pointCount(mesh), cellCount(mesh)]).toEqual([16, 2]);
    expect([3, 8, 14].map((point) => [...pointAt(mesh, point)])).toEqual([
      [0, 1, 0],
      [0, 3, 0],
      [-1, 4, 1],
    ]);
    expect(mesh.warnings).toEqual(["job.inp: Its 2 instances share no nodes, so they are separate bodies."]);
    const oblique = open(job(ABAQUS.replace("0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 90.0", "1, 1, 1, 3, 3, 3, 120")));
    expectClose(pointAt(oblique, 14), [1, 4, 1]);
  });

  test("take empty fields as zeros", () => {
    expect([...pointAt(open(job(ABAQUS.replace("3.0, 0.0, 0.0", " ,, 7"))), 8)]).toEqual([0, 0, 7]);
  });

  test("name the sets of parts, instances and the assembly apart", () => {
    expect(groupsOf(open(job(ABAQUS)))).toEqual({
      "Set-1": { points: [8, 9] },
      "A.Set-1": { points: [4, 7] },
      "B.Set-1": { points: [12, 15] },
      "both feet": { points: [0, 1, 2, 3, 12] },
      Bottom: { points: [0, 1, 2, 3, 8, 9, 10, 11] },
      "A.Bottom": { points: [0, 1, 2, 3] },
      "B.Bottom": { points: [8, 9, 10, 11] },
      Körper: { cells: [0, 1] },
      "A.Körper": { cells: [0] },
      "B.Körper": { cells: [1] },
      _Top_S2: { cells: [1] },
      Top: { faces: ["1 2 5 6", "12 13 14 15"] },
      A: { cells: [0] },
      B: { cells: [1] },
    });
  });

  test.each([
    ["C3D8", "1,2,3,4,5,6,7,8", ["0 1 2 3", "4 5 6 7", "0 1 4 5", "1 2 5 6", "2 3 6 7", "0 3 4 7"]],
    ["C3D6", "1,2,4,5,6,8", ["0 1 3", "4 5 7", "0 1 4 5", "1 3 5 7", "0 3 4 7"]],
    ["C3D5", "1,2,3,4,5", ["0 1 2 3", "0 1 4", "1 2 4", "2 3 4", "0 3 4"]],
    ["DC3D4", "1,2,4,5", ["0 1 3", "0 1 4", "1 3 4", "0 3 4"]],
    ["CPE4R", "1,2,3,4", ["0 1", "1 2", "2 3", "0 3"]],
    ["CPS3", "1,3,2", ["0 2", "1 2", "0 1"]],
  ])("number the faces of a %s", (type, nodes, faces) => {
    const surfaces = faces.map((_, face) => `*SURFACE,NAME=F${face}\n1,S${face + 1}\n`).join("");
    const groups = groupsOf(open(job(`${CUBE}*ELEMENT,TYPE=${type}\n1,${nodes}\n${surfaces}`)));
    expect(faces.map((_, face) => groups[`F${face}`].faces[0])).toEqual(faces);
  });

  test("take a surface without a face's label as the free faces, and unite surfaces", () => {
    const elements = "*ELEMENT,TYPE=C3D6,ELSET=A\n1,1,2,4,5,6,8\n*ELEMENT,TYPE=C3D6\n2,2,3,4,6,7,8\n";
    const surfaces =
      "*SURFACE,NAME=Free\nA,\n*SURFACE,NAME=Lid\n2,S2\n*SURFACE,NAME=U,COMBINE=UNION\nFree,Lid\n";
    const groups = groupsOf(open(job(`${CUBE}${elements}${surfaces}*NSET,NSET=N,ELSET=A\n`)));
    expect(groups.Free.faces).toEqual(["0 1 3", "0 1 4 5", "0 3 4 7", "4 5 7"]);
    expect(groups.U.faces).toHaveLength(5);
    expect(groups.N.points).toEqual([0, 1, 3, 4, 5, 7]);
  });

  test("read a brick with repeated nodes as a wedge, on whose faces a surface lies", () => {
    const mesh = open(job(`${CUBE}*ELEMENT,TYPE=C3D8\n1,1,2,3,3,5,6,7,7\n*SURFACE,NAME=S\n1,S1\n1,S5\n`));
    expect([...countKinds(mesh.cells).keys()].map((kind) => kind.name)).toEqual(["wedge"]);
    expect([...locateEntities(mesh, "faces", mesh.groups.get("S").faces).cells]).toEqual([0]);
  });

  test("follow includes, in which data may go on", () => {
    const mesh = open({
      "run/job.inp":
        "*NODE\n1,0,0\n*INCLUDE, INPUT=mesh\\nodes.inp\n4,0,1\n*ELEMENT,TYPE=CPS4,INPUT=cells.txt\n",
      "run/mesh/nodes.inp": "\ufeff2,1,0\n3,1,1",
      "run/cells.txt": "1,1,2,3,4\n",
    });
    expectClose(measureOf(mesh), 1);
    expect(refusal(job("*INCLUDE,INPUT=job.inp"), 4)).toMatch(/line 1: "job.inp" includes itself/);
    expect(refusal(job("*INCLUDE,INPUT=lost.inp"))).toMatch(/line 1: cannot find the included file lost.inp/);
    const chain = Array.from({ length: 40 }, (_, level) => [
      `${level}.inp`,
      `*INCLUDE,INPUT=${level + 1}.inp`,
    ]);
    expect(refusal(Object.fromEntries(chain), 4)).toMatch(/33 levels .* limit of 32/);
  });

  test("place nodes in local and cylindrical systems", () => {
    const nodes = "*SYSTEM\n5,0,0,5,1,0\n*NODE\n1,0,0\n2,2,0\n*SYSTEM\n*NODE,SYSTEM=C\n3,2,60\n";
    const mesh = open(job(`${nodes}*ELEMENT,TYPE=CPS3\n1,1,2,3\n`));
    expectClose(mesh.points, [5, 0, 5, 2, 1, Math.sqrt(3)]);
  });

  test("generate rows of nodes and elements", () => {
    const corners = "*NODE\n1,0,0\n5,4,0\n21,0,3\n25,4,3\n*NGEN,NSET=LOW\n1,5\n*NGEN,NSET=HIGH\n21,25,1\n";
    const fill =
      "*NFILL,BIAS=2\nLOW,HIGH,2,10\n*ELEMENT,TYPE=CPE4\n1,1,2,12,11\n*ELGEN,ELSET=ALL\n1,4,1,1,2,10,100\n";
    const mesh = open(
      job(`${corners}${fill}*NSET,NSET=MIDDLE\n13\n*ELSET,ELSET=UP,GENERATE\n100,2000000000\n`),
    );
    expect([pointCount(mesh), groupsOf(mesh).ALL.cells.length, groupsOf(mesh).UP.cells]).toEqual([
      15,
      8,
      [4, 5, 6, 7],
    ]);
    expectClose(measureOf(mesh), 12);
    expectClose(pointAt(mesh, mesh.groups.get("MIDDLE").points[0]), [2, 2]);
    expect(refusal(job(`${SQUARE}*ELGEN\n1,9999,1,1,9999,1,1`), 4)).toMatch(/limit/);
  });

  test("say what they leave out", () => {
    const { warnings } = open(job(`${SQUARE}*ELEMENT,TYPE=MASS,ELSET=M\n9,1\n*TIE,NAME=T\nA,B\n`));
    expect(warnings).toEqual([
      expect.stringMatching(/MASS have no shape/),
      expect.stringMatching(/TIE is ignored/),
    ]);
  });

  test.each([
    [SQUARE.replace("1,1,2,3,4", "1,1,2,3"), /line 7: element 1 has 3 of the 4 nodes of a CPS4/],
    [SQUARE.replace("1,1,2,3,4", "1,1,2,3,4,1"), /line 7: element 1 has more than the 4 nodes/],
    [SQUARE.replace("1,1,2,3,4", "1,1,2,3,9"), /line 6: element 1 uses node 9, which is not defined/],
    [SQUARE.replace("4,0,1", "3,0,1"), /two nodes have the number 3/],
    [SQUARE.replace("CPS4", "U77"), /line 6: element type "U77" is not supported/],
    [SQUARE.replace("2,1,0", "2,1,5,0,5,0,0"), /line 3: .*decimals/],
    [`${SQUARE}*NSET,NSET=N\n5`, /line 8: "N" lists node 5, which is not defined/],
    [`${SQUARE}*ELSET,ELSET=F\nG`, /line 8: there is no element set "G"/],
    [`${SQUARE}*SURFACE,NAME=S\nE,S5`, /line 8: "S" asks for face "S5" of element 1/],
    [`${SQUARE}*NCOPY`, /line 8: \*NCOPY is not supported/],
    [`*PART,NAME=P\n${SQUARE}`, /line 1: \*PART has no \*END PART/],
    [ABAQUS.replace("7, 1, 2, 3, 4", "7, 1, 2, 4, 3"), /element 7 of instance A .* is tangled/],
  ])("refuse what is broken (%#)", (text, message) => expect(refusal(job(text))).toMatch(message));
});
