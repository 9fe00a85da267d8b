import { describe, expect, test } from "vitest";
import { readFractureTable } from "../../src/formats/fracture-table.js";
import { check, run } from "../../src/index.js";
import { cutMesh } from "../../src/mesh/cut/cut.js";
import { box, cellCentroids, cellCount, kindOf } from "../../src/mesh/index.js";
import { surfacesOf } from "../../src/model/result.js";
import { summaryLines } from "../../src/node/summary-text.js";
import { Scene } from "../../src/view/draw/scene.js";
import { pack, unpack } from "../../src/view/report/embedded.js";
import { firstSettings } from "../../src/view/state/settings.js";
import { makeSubject } from "../../src/view/state/subject.js";
import { expectClose, failureOf } from "../support/assertions.js";
import { corpus, readCorpus } from "../support/corpus.js";
import { fractureMeasures, randomDiscs, randomSegments, worstFractureBalance } from "../support/cuts.js";
import { TIGHT, unitBox } from "../support/models.js";
import { latticeFractures, rectangle } from "../support/networks.js";
import { POLYGON_FAMILIES, POLYHEDRON_FAMILIES } from "../support/polytopes.js";

const encode = (text) => new TextEncoder().encode(text);
const OPEN = { aperture: 0.01, permeability: 100 };
const line = (...points) => ({ points, ...OPEN });

const flow = (cell, fractures, changes = {}) => ({
  physics: "darcy",
  mesh: unitBox(cell, 3),
  materials: [{ permeability: 1 }],
  fractures,
  boundaries: [
    { group: "xmin", pressure: 1 },
    { group: "xmax", pressure: 0 },
  ],
  solver: TIGHT,
  ...changes,
});

/** The largest error of a pressure with this gradient at the centroids of the rock and of the fractures. */
async function linearError(mesh, fractures, gradient) {
  const pressure = gradient.map((slope, axis) => `${slope}*${"xyz"[axis]}`).join(" + ");
  const result = await run(
    flow("triangle", fractures, {
      mesh,
      method: { warpedFaces: "fan" },
      boundaries: [{ group: "boundary", pressure }],
    }),
  );
  const errors = [result, surfacesOf(result)].flatMap(({ mesh: part, frames }) => {
    const centroids = cellCentroids(part);
    const exact = (cell) =>
      gradient.reduce((sum, slope, axis) => sum + slope * centroids[mesh.dim * cell + axis], 0);
    // The centroid of a whole hexahedron is that of its map, and not of the fans that the solver sees.
    const isMapped = (cell) => kindOf(part.cells.kinds[cell]).shape === "hexahedron";
    return Array.from(frames[0].values.pressure, (value, cell) =>
      isMapped(cell) ? 0 : Math.abs(value - exact(cell)),
    );
  });
  return Math.max(...errors);
}

describe("random networks reproduce a linear pressure", () => {
  const idle = (fractures) => fractures.map((shape) => ({ ...shape, aperture: 1e-7, permeability: 1e-7 }));

  test.each(Object.entries(POLYGON_FAMILIES))("that fractures do not disturb, on %s", async (_, family) => {
    expect(await linearError(family(4, 2), idle(randomSegments(7, 10)), [1, -2])).toBeLessThan(1e-9);
  });

  test.each(Object.entries(POLYHEDRON_FAMILIES))(
    "that fractures do not disturb, on %s",
    async (_, family) => {
      expect(await linearError(family(3, 2), idle(randomDiscs(3, 4)), [1, -2, 0.5])).toBeLessThan(1e-9);
    },
  );

  test.each([0, 3e-7, 1e-5])("among near misses of %d", async (jitter) => {
    const fractures = idle(latticeFractures(6, 6, jitter)).filter(({ points }) =>
      points[0].every((_, axis) => points.some((point) => point[axis] > 0.01)),
    );
    expect(await linearError(POLYHEDRON_FAMILIES.cubes(4), fractures, [1, -2, 0.5])).toBeLessThan(
      1e-9 + 10 * jitter,
    );
  });

  test.each(["tetrahedra", "voronoi3d"])("along fractures that conduct or seal, on %s", async (name) => {
    const upright = randomSegments(2, 6).map(({ points: [a, b] }, i) => ({
      points: [[...a, 0], [...b, 0], [...b, 1], [...a, 1]],
      aperture: 0.01,
      permeability: 10 ** (4 - 2 * i),
      normalPermeability: 10 ** (4 - 2 * i),
    })); // prettier-ignore
    expect(await linearError(POLYHEDRON_FAMILIES[name](3), upright, [0, 0, 1])).toBeLessThan(1e-8);
  });
});

describe("the flux between a fracture and its neighbours", () => {
  test("one along the flow carries its own share, and one across it passes the rock's", async () => {
    const along = { ...rectangle("y", 0.4), ...OPEN, name: "along" };
    const { summary } = await run(flow("tetrahedron", [along, { ...rectangle("x", 0.7), ...OPEN }]));
    expectClose(summary.groups.xmin.inflow, 2, 1e-10);
    const { along: first, fracture2: second } = summary.fractures;
    expectClose(
      [first.measure, first.pressure, first.throughflow, first.rock, first.boundary],
      [1, 0.5, 1, 0, 0],
      1e-9,
    );
    expectClose([second.pressure, second.throughflow, second.fractures.along], [0.3, 1, 0], 1e-9);
  });

  test("every fracture balances, and what one gives another takes", async () => {
    const fractures = randomDiscs(3, 8, [0.4, 0.7]).map((shape) => ({
      ...shape,
      ...OPEN,
      normalPermeability: 1,
    }));
    const { summary } = await run(flow("hexahedron", fractures));
    expect(worstFractureBalance(summary.fractures)).toBeLessThan(1e-10);
    const pairs = Object.entries(summary.fractures).flatMap(([name, own]) =>
      Object.entries(own.fractures).map(([other, rate]) => [rate, -summary.fractures[other].fractures[name]]),
    );
    expect(pairs.length).toBeGreaterThan(10);
    expectClose(
      pairs.map(([rate]) => rate),
      pairs.map(([, rate]) => rate),
    );
  });

  test("a contrast of 1e8 needs no direct solve", async () => {
    const fractures = randomDiscs(1, 12).map((shape) => ({ ...shape, aperture: 1e-3, permeability: 1e8 }));
    const solve = async (solver) =>
      (await run(flow("hexahedron", fractures, { mesh: unitBox("hexahedron", 8), solver }))).summary;
    const [iterative, direct] = [
      await solve({ method: "cg", preconditioner: "amg" }),
      await solve({ method: "cholesky" }),
    ];
    expect(iterative.solver.iterations).toBeLessThan(100);
    expectClose(iterative.groups.xmin.inflow, direct.groups.xmin.inflow, 1e-5);
  });

  test.each(["quadrilateral", "hexahedron"])(
    "without rock, fractures in a %s mesh are pipes",
    async (cell) => {
      const paths = [[[0, 0.2], [0.6, 0.2]], [[0.5, 0.1], [0.5, 0.9]], [[0.4, 0.7], [1, 0.7]]]; // prettier-ignore
      const shapeOf = ([a, b]) => (cell === "hexahedron" ? [[...a, 0], [...b, 0], [...b, 1], [...a, 1]] : [a, b]); // prettier-ignore
      const fractures = paths.map((path) => line(...shapeOf(path)));
      const { summary } = await run(flow(cell, fractures, { materials: [{ permeability: 0 }] }));
      const { fracture1, fracture2 } = summary.fractures;
      expectClose(
        [summary.groups.xmin.inflow, fracture1.boundary, fracture2.fractures.fracture1],
        Array(3).fill(1 / 1.5),
        1e-10,
      );
    },
  );
});

describe("the key", () => {
  test("points, a group and a file give the same flow", async () => {
    const mesh = { ...unitBox("triangle", 4), groups: { crack: { faces: "abs(x - y) < 1e-9 && x < 0.8" } } };
    const entries = [{ points: [[0, 0], ["75 cm", 0.75]] }, { group: "crack" }, { file: "a.csv", name: "set" }]; // prettier-ignore
    const summaries = [];
    for (const entry of entries) {
      const files = { "a.csv": encode("FID,START_X,START_Y,END_X,END_Y\n1,0,0,0.75,0.75\n") };
      summaries.push((await run(flow("triangle", [{ ...entry, ...OPEN }], { mesh }), { files })).summary);
    }
    expect(summaries.flatMap(({ fractures }) => Object.keys(fractures))).toEqual([
      "fracture1",
      "crack",
      "set1",
    ]);
    for (const { groups } of summaries)
      expectClose(groups.xmin.inflow, summaries[0].groups.xmin.inflow, 1e-10);
  });

  test("of a random set, those that miss the domain are dropped", async () => {
    const random = { count: 8, radius: 0.2, min: [0, 0, 0], max: [3, 1, 1] };
    const model = flow("hexahedron", [{ random, ...OPEN }]);
    const { summary } = await run(model);
    expect(Object.keys(summary.fractures).length).toBeLessThan(8);
    expect((await check(model)).cut).toEqual(summary.cut);
    const far = flow("hexahedron", [{ random: { ...random, min: [2, 0, 0] }, ...OPEN }]);
    await expect(run(far)).rejects.toThrow("every fracture lies outside the domain");
  });

  test("the picture has the fractures inside clear rock, or beside the side that a cut keeps", async () => {
    const result = await run(flow("hexahedron", [{ ...rectangle("y", 0.4), ...OPEN }]));
    const scene = new Scene(makeSubject(result.mesh, result));
    const drawn = (changes) => [...scene.shapes({ ...firstSettings(scene.subject), ...changes }, 500).keys()];
    const among = (changes) =>
      ["fractures", "glass", "fill 0"].filter((name) => drawn(changes).includes(name));
    expect([{}, { cut: true }, { fractures: false }].map(among)).toEqual([
      ["fractures", "glass"],
      ["fractures", "fill 0"],
      ["fill 0"],
    ]);
    expect(drawn({ arrows: scene.subject.vectors[0] })).toContain("arrows in fractures");
    const aperture = scene.subject.fields.find(({ name }) => name === "aperture");
    expect(
      scene.colouring({ ...firstSettings(scene.subject), field: aperture }).scale.max,
    ).toBeGreaterThanOrEqual(0.01);
  });

  test("an array over the cells of the uncut mesh goes to their pieces", async () => {
    const permeability = Float64Array.from({ length: 9 }, (_, cell) => 1 + Math.floor(cell / 3));
    const { summary } = await run(
      flow("quadrilateral", [line([0, 0.5], [1, 0.5])], { materials: [{ permeability }] }),
    );
    expectClose(summary.groups.xmin.inflow, 3, 1e-10);
  });

  test("fields come back over the cells of the uncut mesh, also to a later model", async () => {
    const { mesh, ...fractured } = flow("quadrilateral", [line([0, 0.5], [1, 0.5])]);
    const means = [5, 3, 1, 5, 3, 1, 5, 3, 1].map((sixths) => sixths / 6);
    const result = await run({ mesh, ...fractured });
    expect([result.summary.mesh.cells, result.summary.cut]).toEqual([9, { cells: 12, fractureCells: 3 }]);
    expectClose(result.field("pressure").values, means, 1e-10);
    const later = { physics: "diffusion", mesh, boundaries: [{ group: "xmin", value: 0 }] };
    const materials = [{ diffusivity: 1, source: { field: "flow.pressure" } }];
    const { summary } = await run({ ...later, materials, given: { flow: fractured } });
    expectClose(summary.groups.xmin.inflow, -0.5, 1e-7);
  });

  test("an array over the points of the uncut mesh is interpolated", async () => {
    const source = Float64Array.from({ length: 16 }, (_, point) => Math.floor(point / 4) / 3);
    const { summary } = await run(
      flow("triangle", [line([0, 0.5], [1, 0.4])], { materials: [{ permeability: 1, source }] }),
    );
    expectClose(summary.groups.xmin.inflow + summary.groups.xmax.inflow, -0.5, 1e-2);
  });

  test("the result, its report and its table hold the fractures", async () => {
    const result = await run(
      flow("quadrilateral", [{ ...line([0, 0.5], [1, 0.5]), aperture: "0.01*(y > 0)" }]),
    );
    for (const own of [result, unpack(pack(result))].map(surfacesOf)) {
      expect([own.mesh.dim, cellCount(own.mesh), own.mesh.points.length]).toEqual([1, 3, 8]);
      expectClose(own.frames[0].values.velocity, [100, 0, 100, 0, 100, 0], 1e-7);
      expectClose(own.mesh.cellData.get("aperture").values, [0.01, 0.01, 0.01], 1e-7);
    }
    expect(summaryLines(result).join("\n")).toMatch(/fracture +throughflow.*\nfracture1 +1\b/);
  });

  const good = line([0, 0.2], [1, 0.3]);
  test.each([
    [{ points: good.points, permeability: 1, name: "b" }, "fractures[1]: fracture 2 (b) has no aperture"],
    [{ ...good, aperture: "0.5 - x" }, "fractures[1].aperture: the aperture of fracture 2 must be above 0"],
    [{ ...good, permeability: "1 Pa" }, "fractures[1].permeability"],
    [line([2, 2], [3, 3]), "fractures[1]: fracture 2 lies outside the domain"],
    [line([0, 0], [1, 1], [0, 1]), "needs 2 points; found 3"],
    [{ ...good, group: "xmin" }, "give exactly one of"],
    [{ group: "xmin", ...OPEN }, "needs rock on both sides"],
    [{ group: "crak", ...OPEN }, "fractures[1].group"],
    [{ file: "none.csv", ...OPEN }, 'fractures[1].file: there is no file "none.csv"'],
    [{ ...good, name: "fracture1" }, 'the name "fracture1" is taken'],
  ])("is refused with the fracture's name: %#", async (entry, message) => {
    const error = await failureOf(() => run(flow("triangle", [line([0.2, 0], [0.3, 1]), entry])));
    expect([error.status, error.message]).toEqual([2, expect.stringContaining(message)]);
  });
});

describe("tables of segments", () => {
  test.each([
    "0,1,2,3.5\n",
    "FID,X0,Y0,X1,Y1\r\n7,0,1,2,3.5\r\n",
    "id;x0;y0;x1;y1\nF7;0;1;2;3,5\n",
    "# a comment\n0 1 2 3.5",
  ])(
    "%j",
    (text) => expect(readFractureTable(encode(text), "a.csv", 2)).toEqual([[[0, 1], [2, 3.5]]]), // prettier-ignore
  );

  test.each([
    ["0,1,2\n", "line 1: in a plane mesh a fracture needs"],
    ["1,0,1,2,3\n2,0,1,2\n", "line 2: expected 5 fields"],
    ["id,x0,y0,x1,y1\n1,0,1,2,\n", "line 2: expected 5 fields"],
    ["x0,y0,x1,y1,aperture\n0,1,2,3,0.1\n", "aperture"],
  ])("%j is refused", (text, message) =>
    expect(() => readFractureTable(encode(text), "a.csv", 2)).toThrow(message),
  );
});

test.skipIf(!corpus)("the 52 fractures of a field case keep their area", () => {
  const table = readFractureTable(readCorpus("fractures/3d-case4-field/fracture_network.csv"), "field");
  const mesh = box({ min: [-500, 100, -100], max: [350, 1500, 500], cells: [4, 7, 3], cell: "hexahedron" });
  const cut = cutMesh(
    mesh,
    table.map((points) => ({ points })),
  );
  expectClose(
    fractureMeasures(cut, 52).reduce((a, b) => a + b),
    6074075.005,
    1e-7,
  );
});
