import { describe, expect, it } from "vitest";
import { readFractureTable } from "../../src/formats/fracture-table.js";
import { totalMeasure } from "../../src/mesh/geometry.js";
import {
  cellMeasures,
  cellNodes,
  describeMesh,
  groupNamed,
  network,
  pointCount,
  randomFractures,
  refine,
} from "../../src/mesh/index.js";
import { cross, dot, minus, plus, scaled, unit } from "../../src/mesh/vector.js";
import { expectClose, failureOf } from "../support/assertions.js";
import { corpus, readCorpus } from "../support/corpus.js";
import {
  across,
  expectConforming,
  fractureArea,
  latticeFractures,
  lengthOfGroup,
  moved,
  pointOf,
  rectangle,
  turned,
  UNIT_BOX,
} from "../support/networks.js";

const floor = rectangle("z", 0.5);
const U_SHAPE = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0.7, 1],
  [0.7, 0.3],
  [0.3, 0.3],
  [0.3, 1],
  [0, 1],
];
const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const tracePairs = (mesh) => [...mesh.groups.keys()].filter((name) => /^trace\d/.test(name));

describe("a network of fractures", () => {
  it.each([
    ["a crossing on a grid line", [rectangle("x", 0.5)], 1],
    ["a trace that ends inside", [rectangle("x", 0.43, [0.21, 0.66])], 0.45],
    ["a trace that ends inside both", [rectangle("x", 0.43, [0.37, 1.5])], 0.63],
    ["a triple point", [rectangle("x", 0.31), rectangle("y", 0.62)], 3],
    ["one that ends on another", [rectangle("x", 0.31, [0, 1], [0.5, 1])], 1],
    ["two that share a side", [rectangle("x", 1, [0.2, 1.4], [0.5, 1])], 0.8],
    ["neighbours in one plane", [rectangle("z", 0.5, [1, 2], [0.33, 1.2])], 0.67],
    [
      "three planes through one line",
      [
        rectangle("x", 0.5),
        {
          points: [
            [0, 0, 0],
            [0, 1, 0],
            [1, 1, 1],
            [1, 0, 1],
          ],
        },
      ],
      1,
    ],
    ["a polygon that crosses twice", [across("x", 0.4, U_SHAPE)], 0.6],
    [
      "a side that runs on as a chord",
      [
        across("x", 0.4, [
          [0, 0],
          [1, 0],
          [1, 0.5],
          [0.5, 0.5],
          [0.5, 1],
          [0, 1],
        ]),
      ],
      1,
    ],
    ["traces a hair apart", [rectangle("x", 0.5), rectangle("x", 0.50001)], 2],
    [
      "a crossing at a very shallow angle",
      [
        {
          points: [
            [0, 0, 0.4999],
            [1, 0, 0.5001],
            [1, 1, 0.5001],
            [0, 1, 0.4999],
          ],
        },
      ],
      1,
    ],
  ])("conforms at %s, however it is turned", (_, others, traceLength) => {
    for (const fractures of [[floor, ...others], moved([floor, ...others], turned)]) {
      const mesh = network({ fractures, size: 0.125 });
      expectConforming(mesh, fractures);
      expectClose(lengthOfGroup(mesh, "traces"), traceLength, 1e-10);
      expect(mesh.warnings).toEqual([]);
    }
  });

  it("meshes rectangles that cross on grid lines into squares", () => {
    const mesh = network({
      fractures: moved([floor, rectangle("x", 0.5), rectangle("y", 0.25)], turned),
      size: 0.125,
    });
    expectClose(cellMeasures(mesh), Array(3 * 64).fill(1 / 64));
    expect(pointCount(mesh)).toBe(3 * 81 - 3 * 9 + 1);
  });

  it("gives coarse cells the nodes of a finer neighbour as vertices", () => {
    const fractures = [floor, rectangle("x", 0.5, [0, 1], [0, 1], { size: 1 / 16 })];
    const mesh = network({ fractures, size: 0.25 });
    expectConforming(mesh, fractures);
    expect(mesh.groups.get("traces").faces.kinds.length).toBe(16);
    const corners = [...mesh.groups.get("fracture1").cells].map((cell) => cellNodes(mesh.cells, cell).length);
    expect(Math.max(...corners)).toBeGreaterThan(5);
    expect(corners.length).toBeLessThan(24);
  });

  it("closes a gap under the tolerance, and leaves a wider one or a point of contact open", () => {
    const clustersAt = (gap, tolerance) =>
      Math.max(
        ...network({
          fractures: [floor, rectangle("x", 0.3, [0, 1], [0.5 + gap, 1])],
          size: 0.5,
          tolerance,
        }).cellData.get("cluster").values,
      );
    expect([clustersAt(1e-7), clustersAt(1e-5), clustersAt(1e-5, 1e-4)]).toEqual([1, 2, 1]);
    const tip = network({
      fractures: [
        floor,
        across("x", 0.5, [
          [0.5, 0.5],
          [1, 1],
          [0, 1],
        ]),
      ],
      size: 0.5,
    });
    const nodesOf = (name) =>
      new Set([...tip.groups.get(name).cells].flatMap((cell) => [...cellNodes(tip.cells, cell)]));
    expect(nodesOf("fracture1").size + nodesOf("fracture2").size).toBe(pointCount(tip));
  });

  it("clips to a box, in which a polygon may fall apart", () => {
    const mesh = network({
      min: [-1, 0.5, 0],
      max: [0.9, 0.8, 1],
      fractures: [across("z", 0.5, U_SHAPE, { name: "fork" }), rectangle("z", 3)],
      size: 0.1,
    });
    expectClose(totalMeasure(mesh), 0.3 * 0.5);
    expectClose(
      ["ymin", "ymax", "xmax", "fork.edge4", "fork.edges"]
        .map((name) => lengthOfGroup(mesh, name).toFixed(12))
        .map(Number),
      [0.5, 0.5, 0.3, 0.3, 2.2],
    );
    expectClose(mesh.cellData.get("area").values[0], 0.72);
    expect(mesh.warnings.join()).toMatch(/outside the box.*fracture 2\..*2 clusters/);
  });

  it("names its parts, and lists only the names that were chosen", () => {
    const fractures = [
      rectangle("z", 0.5, [0, 1], [0, 1], { name: "bed", aperture: 2 }),
      ...[0.25, 0.75].map((x) => rectangle("x", x, [0.2, 0.8], [0.2, 0.8], { name: "joints", aperture: x })),
    ];
    const mesh = network({ fractures, size: 0.2 });
    expect(describeMesh(mesh).groups.sort().join(" ")).toBe(
      "bed bed.edge1 bed.edge2 bed.edge3 bed.edge4 bed.edges bed.traces boundary joints joints.edges joints.traces traces",
    );
    expect([...mesh.groups.get("bed.edge2").faces.nodes].every((node) => pointOf(mesh, node)[0] === 1)).toBe(
      true,
    );
    expectClose(
      ["trace1-3", "fracture2.edges", "bed.traces"].map((name) => lengthOfGroup(mesh, name)),
      [0.6, 2.4, 1.2],
    );
    expect(groupNamed(mesh, "fracture=3").cells).toEqual(groupNamed(mesh, "fracture3").cells);
    expect(mesh.cellData.get("aperture").values[groupNamed(mesh, "fracture3").cells[0]]).toBe(0.75);
  });

  it("reports clusters, and keeps those that are asked for", () => {
    const fractures = [
      rectangle("z", 0.1, [0, 1], [0, 0.2]),
      rectangle("z", 0.5, [0, 0.9]),
      rectangle("x", 0.5, [0, 1], [0.4, 0.6], { name: "well" }),
    ];
    const kept = (keep) => network({ ...UNIT_BOX, fractures, size: 0.5, keep });
    const members = (keep) => [...new Set(kept(keep).cellData.get("fracture").values)];
    expect(kept("all").warnings.join()).toMatch(/2 clusters.*fracture 1\./);
    expect([["xmin", "xmax"], ["well"], ["xmin"], "largest"].map(members)).toEqual([
      [1],
      [2, 3],
      [1, 2, 3],
      [2, 3],
    ]);
    expect(kept("largest").warnings).toEqual([]);
    expect(() => kept(["well", "xmax"])).toThrow(/no cluster.*well and xmax/);
    expect(() => kept(["wel"])).toThrow(/Did you mean "well"/);
  });

  it("warns of fractures that overlap in a plane", () => {
    for (const other of [floor, rectangle("z", 0.5, [0.2, 0.4], [0.2, 0.4])])
      expect(network({ fractures: [floor, other], size: 0.5 }).warnings.join()).toMatch(
        /overlapping.*fractures 1, 2/,
      );
  });

  it.each([
    [
      {
        points: [
          [0, 0, 0],
          [1, 0, 0],
          [1, 1, 0.01],
          [0, 1, 0],
        ],
        name: "bent",
      },
      /fracture 2 \(bent\) is not plane.*0\.0025 off/,
    ],
    [
      {
        points: [
          [0, 0, 0],
          [1, 1, 1],
          [0.5, 0.5, 0.5],
        ],
      },
      /fracture 2 has no area/,
    ],
    [
      across("x", 0, [
        [0, 0],
        [1, 1],
        [1, 0],
        [0, 0.5],
      ]),
      /fracture 2 crosses itself: sides 1 and 3/,
    ],
    [
      {
        points: [
          [0, 0, 0],
          [1, 1, 1],
        ],
      },
      /fracture 2 needs 3 points/,
    ],
    [rectangle("x", NaN), /fracture 2 needs 3 finite/],
    [{ ...floor, aperture: 1 }, /fracture 1 has no aperture/],
    [{ ...floor, name: "traces" }, /another name/],
  ])("names a fracture that cannot be meshed: %#", async (fracture, message) => {
    const error = await failureOf(() => network({ fractures: [floor, fracture] }));
    expect([error.status, error.message]).toEqual([2, expect.stringMatching(message)]);
  });

  it("refuses a size that could not be held", async () => {
    expect((await failureOf(() => network({ fractures: [floor], size: 1e-5 }))).status).toBe(4);
  });

  it.each([0, 1e-12, 4e-7, 2e-6, 1e-4])("conforms where lattice polygons miss each other by %d", (jitter) => {
    for (let seed = 1; seed <= 4; seed++) {
      const fractures = moved(latticeFractures(seed, 10, jitter), seed % 3 === 0 ? turned : (point) => point);
      const box = seed % 3 === 1 ? { min: [0, 0, 0.25], max: [0.75, 0.6, 1] } : undefined;
      const mesh = network({ fractures, size: 0.3, cell: seed % 2 ? "polygon" : "triangle", ...box });
      expectConforming(mesh, fractures, { margin: jitter > 1e-9 ? 3e-5 : 1e-9, box });
    }
  });

  it("conforms on random polygons, far from the origin and after refinement too", () => {
    for (let seed = 1; seed <= 2; seed++) {
      const fractures = randomFractures({
        ...UNIT_BOX,
        count: 15,
        radius: [0.2, 0.6],
        sides: 2 + seed,
        seed,
      });
      const mesh = network({ fractures, size: 0.3 });
      expectConforming(refine(mesh), fractures);
      const far = network({
        fractures: moved(fractures, (point) => plus([5e5, 6e6, -2e3], point, 100)),
        size: 30,
      });
      expectClose(lengthOfGroup(far, "traces"), 100 * lengthOfGroup(mesh, "traces"), 1e-8);
      expectClose(totalMeasure(far), 1e4 * totalMeasure(mesh), 1e-8);
    }
  });

  it("conserves area when a box is cut in two", () => {
    const fractures = [
      ...latticeFractures(5, 12),
      ...randomFractures({ ...UNIT_BOX, count: 8, radius: 0.4 }),
    ];
    const areaIn = (from, to) =>
      totalMeasure(network({ fractures, size: 1, min: [-9, from, -9], max: [9, to, 9] }));
    expectClose(areaIn(-9, 0.55) + areaIn(0.55, 9), fractures.length * mean(fractures.map(fractureArea)));
  });
});

describe("random fractures", () => {
  const draw = (options) =>
    randomFractures({ ...UNIT_BOX, count: 2000, radius: 1, sides: 4, ...options }).map(
      ({ points }) => points,
    );
  const normalOf = ([a, b, c]) => unit(cross(minus(b, a), minus(c, a)));

  it("follow a power law", () => {
    const radii = (exponent) =>
      draw({ radius: [1, 4], exponent }).map(([a, , c]) => Math.hypot(...minus(a, c)) / 2);
    expectClose(
      [0, 1, 3].map((exponent) => mean(radii(exponent))),
      [2.5, 3 / Math.log(4), 1.6],
      0.02,
    );
  });

  it("follow Fisher's distribution, or none", () => {
    const normal = [1, 2, -2];
    const cosines = (options) => draw(options).map((points) => dot(normalOf(points), scaled(normal, 1 / 3)));
    expectClose(mean(cosines({ normal, concentration: 5 })), 1 / Math.tanh(5) - 1 / 5, 0.015);
    expectClose(Math.min(...cosines({ normal })), 1);
    expectClose(mean(cosines({}).map((cosine) => cosine * cosine)), 1 / 3, 0.05);
  });

  it("depend on the seed, and not on their number", () => {
    expect(draw({ count: 5 }).slice(0, 2)).toEqual(draw({ count: 2 }));
    expect(draw({ count: 1, seed: 2 })).not.toEqual(draw({ count: 1 }));
  });
});

describe("tables of fractures", () => {
  const read = (text) => readFractureTable(new TextEncoder().encode(text), "f.csv");

  it("skip comments, a header and the box", () => {
    expect(read("# note\r\nx0;y0;z0\r\n0,0,0,1,1,1\r\n\r\n0,0,0, 1e0,0,0, 0,.5,0,, # last")).toEqual([
      [
        [0, 0, 0],
        [1, 0, 0],
        [0, 0.5, 0],
      ],
    ]);
  });

  it("may be parted by blanks, or have decimal commas", () => {
    for (const line of ["0 0 0  1 0 0  0 0.5 0", "0;0;0;1;0;0;0;0,5;0", "0\t0\t0\t1\t0\t0\t0\t0,5\t0"])
      expect(read(line)[0][2]).toEqual([0, 0.5, 0]);
  });

  it("name the line at fault", () => {
    expect(() => read("\n0,0,0,1,0,0,0,1")).toThrow(/f.csv, line 2.*found 8 numbers/);
    expect(() => read("0,0,0,1,0,0,0,1,x")).toThrow(/line 1.*"x"/);
    expect(() => read("#REF!,0,0,1,0,0,0,1,0")).toThrow(/line 1.*"#REF!"/);
    expect(() => read("# none")).toThrow(/holds no fracture/);
  });

  // The number of traces and their length were recomputed with NumPy, from the overlaps of each pair's sections.
  it.skipIf(!corpus)("give the field case of Berre and others (2021)", () => {
    const name = "fractures/3d-case4-field/fracture_network.csv";
    const fractures = readFractureTable(readCorpus(name), name).map((points) => ({ points }));
    const mesh = network({ fractures, size: 200 });
    expect([fractures.length, tracePairs(mesh).length, mesh.warnings]).toEqual([52, 106, []]);
    expectClose(totalMeasure(mesh), 52 * mean(fractures.map(fractureArea)), 1e-6);
    expectClose(lengthOfGroup(mesh, "traces"), 23578.867, 1e-7);
  });
});
