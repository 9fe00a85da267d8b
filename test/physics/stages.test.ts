import { describe, expect, test } from "vitest";
import { run } from "../../src/index.js";
import { readMesh } from "../../src/formats/read-mesh.js";
import { writeVtu } from "../../src/formats/vtk/write-vtu.js";
import { meshOfFrame } from "../../src/model/result.js";
import { Scene } from "../../src/view/draw/scene.js";
import { firstSettings } from "../../src/view/state/settings.js";
import { makeSubject } from "../../src/view/state/subject.js";
import { expectClose, failureOf } from "../support/assertions.js";
import { expectToResume } from "../support/checkpoints.js";

const solver = { tolerance: 1e-11 };
const rollers = (...sides) => sides.map((group) => ({ group, displacement: { [group[0]]: 0 } }));
const column = ({ probes: { header, rows } }, name) => rows.map((row) => row[header.indexOf(name)]);
const finite = (values) => values.filter(Number.isFinite);

/** Ground under its weight, with a pit in two lifts. */
function ground(stages, more = {}) {
  const box = { min: [0, 0], max: [8, 4], cells: [8, 4] };
  const groups = {
    upper: { cells: "x < 3 && y > 3" },
    lower: { cells: "x < 3 && y > 2 && y < 3" },
    floor: { faces: "abs(y - 2) < 1e-9 && x < 3.01" },
  };
  return {
    physics: "elasticity",
    materials: [{ young: 1000, poisson: 0.3, bodyForce: [0, -2] }],
    boundaries: rollers("xmin", "xmax", "ymin"),
    stages,
    solver,
    ...more,
    mesh: { ...(more.mesh ?? { box }), groups: { ...groups, ...more.mesh?.groups } },
  };
}

/** A quarter of the ground around a tunnel of radius 1, under a horizontal and a vertical stress. */
function tunnel(stages, more = {}, [horizontal, vertical] = [1, 2]) {
  const radius = "(x < 2 ? 0.5 + x/4 : 60^((x - 2)/24))";
  return {
    physics: "elasticity",
    mesh: {
      box: { min: [0, 0], max: [26, 1], cells: [26, 12] },
      map: [`${radius}*cos(pi*y/2)`, `${radius}*sin(pi*y/2)`],
      groups: { core: { cells: "x^2 + y^2 < 1" } },
    },
    method: { order: 2 },
    materials: [{ young: 1000, poisson: 0.25 }],
    initial: { stress: [-horizontal, -vertical, -horizontal] },
    boundaries: [
      { group: "ymin", displacement: { y: 0 } },
      { group: "ymax", displacement: { x: 0 } },
      { group: "xmin", traction: [`${horizontal}*x/0.5`, `${vertical}*y/0.5`] },
      { group: "xmax", traction: [`${-horizontal}*x/60`, `${-vertical}*y/60`] },
    ],
    stages,
    output: { probes: { wall: [1, 0], crown: [0, 1], inside: [0.7, 0.1] } },
    ...more,
  };
}

describe("excavation", () => {
  test("a tunnel has Kirsch's stresses and displacements", async () => {
    const { probes } = (await run(tunnel([{ remove: "core" }]))).summary;
    expectClose(probes.wall.stress[1], -(3 * 2 - 1), 0.02);
    expectClose(probes.crown.stress[0], -(3 * 1 - 2), 0.04);
    // u = −(a/4G)·(σh + σv ± (σh − σv)(3 − 4ν)), with G = 400.
    expectClose(probes.wall.displacement[0], -(3 - 2) / 1600, 0.015);
    expectClose(probes.crown.displacement[1], -(3 + 2) / 1600, 0.005);
  });

  test("a plastic ring round a tunnel has the radial displacement of its closed form", async () => {
    const [cohesion, pressure, shear] = [1, 2.5, 1000 / (2 * 1.499)];
    const plasticity = { model: "drucker-prager", cone: "plane-strain", cohesion, frictionAngle: 0 };
    const { probes } = (
      await run(
        tunnel(
          [{ remove: "core" }],
          {
            materials: [{ young: 1000, poisson: 0.499, plasticity }],
          },
          [pressure, pressure],
        ),
      )
    ).summary;
    const ringSquared = Math.exp(pressure / cohesion - 1);
    expectClose(probes.wall.displacement[0], (-cohesion * ringSquared) / (2 * shear), 0.01);
  });

  test.each([
    ["quadrilaterals", {}],
    [
      "triangles of order 2",
      { mesh: { box: { min: [0, 0], max: [8, 4], cells: [8, 4], cell: "triangle" } }, method: { order: 2 } },
    ],
    ["virtual elements", { method: { type: "vem" } }],
  ])("elastic ground ends alike in one stage or in several, on %s", async (_, more) => {
    const atOnce = await run(ground([{ remove: ["upper", "lower"] }], more));
    const inTurn = await run(ground([{}, { remove: "upper", release: 0.3 }, { remove: "lower" }], more));
    for (const name of ["displacement", "stress"])
      expectClose(finite(inTurn.field(name).values), finite(atOnce.field(name).values), 1e-9);
    expectClose(inTurn.summary.groups.ymin.reaction[1], 2 * (32 - 6), 1e-9);
  });

  test("displacement counts from the initial equilibrium, if that is asked for", async () => {
    const output = { probes: { floor: [0, 2] } };
    const stages = [{ remove: ["upper", "lower"] }, { add: "lower" }];
    const settled = await run(ground(stages, { output, initial: { equilibrium: true } }));
    const loaded = column(await run(ground([{}, ...stages], { output })), "floor.displacement.y");
    expectClose(
      column(settled, "floor.displacement.y"),
      loaded.slice(1).map((value) => value - loaded[1]),
      1e-9,
    );
  });

  test("polyhedra bear only the weight of those that are left", async () => {
    const { summary } = await run({
      physics: "elasticity",
      mesh: { voronoi: { min: [0, 0, 0], max: [1, 1, 1], cells: 40 }, groups: { top: { cells: "z > 0.7" } } },
      materials: [{ young: 100, poisson: 0.3, bodyForce: [0, 0, -1] }],
      boundaries: [{ group: "zmin", displacement: [0, 0, 0] }],
      stages: [{}, { remove: "top" }],
    });
    expect(summary.fields.present.integral).toBeLessThan(0.9);
    expectClose(summary.groups.zmin.reaction[2], summary.fields.present.integral, 1e-7);
  });

  test("the forces of what is removed fade over the stage, and as far as release says", async () => {
    const time = { end: 4, step: 1 };
    const result = await run(tunnel([{ remove: "core", release: 0.6 }, { from: 2 }], { time }));
    const crown = column(result, "crown.displacement.y");
    expectClose(
      crown.map((value) => value / crown[4]),
      [0, 0.3, 0.6, 0.8, 1],
      1e-7,
    );
  });

  test("a load goes with its face, and one on a wall pushes on what is left", async () => {
    const boundaries = [
      ...rollers("xmin", "xmax", "ymin"),
      { group: "ymax", normalTraction: -1 },
      { group: "floor", normalTraction: "t > 1 ? -10 : 0" },
    ];
    const { groups } = (await run(ground([{}, { remove: ["upper", "lower"] }], { boundaries }))).summary;
    expectClose([groups.ymax.load[1], groups.floor.load[1]], [-5, -30]);
    const fromBelow = ground([{}, { remove: "cave" }], { boundaries });
    fromBelow.mesh.groups.cave = { cells: "x < 3 && y > 1 && y < 2" };
    expectClose((await run(fromBelow)).summary.groups.floor.load[1], 30);
  });
});

describe("construction", () => {
  const layers = (count) => Array.from({ length: count }, (_, k) => `layer${k}`);
  const fill = (stages, more = {}) => ({
    physics: "elasticity",
    mesh: {
      box: { min: [0, 0], max: [1, 4], cells: [1, 4] },
      groups: Object.fromEntries(layers(4).map((name, k) => [name, { cells: `abs(y - ${k + 0.5}) < 0.5` }])),
    },
    materials: [{ young: 100, poisson: 0, bodyForce: [0, -1] }],
    boundaries: rollers("xmin", "xmax", "ymin"),
    output: { probes: Object.fromEntries([1, 2, 3, 4].map((y) => [`at${y}`, [0.5, y]])) },
    stages,
    solver,
    ...more,
  });

  test.each(["fem", "vem"])("a fill settles most at half its height, by %s", async (type) => {
    const { probes } = (
      await run(
        fill(
          layers(4).map((add) => ({ add })),
          { method: { type } },
        ),
      )
    ).summary;
    // A node at height y settles under its own layer, and by y/E for each one above. Each stands on a settled one.
    const settlements = [1, 2, 3, 4].map((y) => -((4 - y) * y + y - 0.5) / 100);
    expectClose(
      [1, 2, 3, 4].map((y) => probes[`at${y}`].displacement[1]),
      settlements,
      1e-9,
    );
  });

  test("what is put back starts free of stress", async () => {
    const materials = [
      { young: 1000, poisson: 0.3, bodyForce: [0, -2] },
      { group: "upper", bodyForce: [0, 0] },
    ];
    const output = { probes: { fill: [1, 3.9], side: [5, 4] } };
    const result = await run(ground([{}, { remove: "upper" }, { add: "upper" }], { materials, output }));
    const side = column(result, "side.displacement.y");
    expectClose(side[3], side[2], 1e-9);
    const top = result.summary.probes.fill;
    expect(Math.abs(result.field("stress").values[6 * (4 * 9 + 1)])).toBeLessThan(1e-9);
    expect(top.present).toBe(1);
  });

  test("an interface comes and goes with its cells, and bears only what comes after it", async () => {
    const model = fill([{}, { add: "layer3" }], {
      interfaces: [{ group: "joint", normalStiffness: 10, shearStiffness: 10 }],
      output: { probes: { top: [0.5, 4] } },
    });
    model.mesh.groups.joint = { faces: "abs(y - 3) < 1e-9" };
    expectClose((await run(model)).summary.probes.top.displacement[1], -(3.5 / 100 + 1 / 10), 1e-9);
    const removed = await run({ ...model, stages: [{}, { remove: "layer3" }], output: {} });
    expectClose(removed.summary.fields.displacement.min[1], -4.5 / 100, 1e-9);
  });
});

describe("stages of ground that yields at finite strain", () => {
  const plasticity = { model: "drucker-prager", cohesion: 0.8, frictionAngle: 15, dilationAngle: 5 };
  const model = ground([{}, { remove: ["upper", "lower"], release: 0.9 }, { add: "lower" }], {
    deformation: "finite",
    materials: [{ young: 200, poisson: 0.3, bodyForce: [0, -2], plasticity }],
    time: { end: 3, step: 0.25 },
    solver: { tolerance: 1e-8 },
  });

  test("resume from a checkpoint, and run on threads, to the same bits", async () => {
    await expectToResume(model);
    const [one, three] = [await run(model, { threads: 1 }), await run(model, { threads: 3 })];
    expect(one.summary.fields.plasticStrain.max).toBeGreaterThan(1e-3);
    expect(three.summary.digest).toBe(one.summary.digest);
  });

  test("end alike by every nonlinear method", async () => {
    const endOf = async (method) =>
      finite((await run({ ...model, time: undefined, nonlinear: { method } })).field("displacement").values);
    const newton = await endOf("newton");
    for (const method of ["modified-newton", "linear-stiffness", "constant-stiffness", "bfgs", "crisfield"])
      expectClose(await endOf(method), newton, 1e-5);
  });
});

describe("results", () => {
  test("have nothing where nothing is", async () => {
    const output = {
      probes: { floor: [1, 3], air: [1, 3.5] },
      lines: { down: { from: [1, 4], to: [1, 0], samples: 5 } },
    };
    const exact = { displacement: [0, 0] };
    const result = await run(ground([{}, { remove: "upper" }], { output, exact }));
    const { summary, lines } = result;
    expect(Object.keys(summary.probes)).toEqual(["floor"]);
    expect(column(result, "air.displacement.y").map(Number.isFinite)).toEqual([true, true, false]);
    expect(lines.down.rows.map((row) => Number.isFinite(row[4]))).toEqual([false, true, true, true, true]);
    expect(summary.fields.present.integral).toBeCloseTo(29, 12);
    expect(JSON.stringify(summary)).not.toContain("null");
    expect(result.field("displacement").values.filter(Number.isNaN)).toHaveLength(2 * 3);

    const ghosts = readMesh(writeVtu(meshOfFrame(result, result.frames[2])), "result.vtu").cellData.get(
      "vtkGhostType",
    );
    expect([...ghosts.values].map((flag) => Number(flag === 0))).toEqual([...result.field("present").values]);

    const subject = makeSubject(result.mesh, result);
    const scene = new Scene(subject);
    const triangles = (frame) =>
      scene.shapes({ ...firstSettings(subject), frame }, 100).get("fill 0").indices.length;
    expect(triangles(2) / triangles(1)).toBe(29 / 32);
  });

  test("of a collapse name the stage, and show the last state that stood", async () => {
    const plasticity = { model: "mohr-coulomb", cohesion: 0.25, frictionAngle: 10 };
    const materials = [{ young: 1000, poisson: 0.45, bodyForce: [0, -2], plasticity }];
    const error = await failureOf(() =>
      run(
        ground([{}, { name: "dig", remove: ["upper", "lower"] }], {
          materials,
          solver: {},
          time: { end: 2, step: 1, minStep: 0.1 },
        }),
      ),
    );
    expect([error.status, error.message]).toEqual([3, expect.stringContaining('stage "dig"')]);
    expect(error.summary.time.end).toBeGreaterThan(1);
    expect(error.result.summary.fields.present.integral).toBeCloseTo(26, 12);
  });
});

test.each([
  [[{ remove: "uper" }], {}, 2, /stages\[0\]\.remove.*"upper"/],
  [[{ remove: "xmin" }], {}, 2, /needs a group of cells/],
  [[{ remove: "upper" }, { remove: "upper" }], {}, 2, /stages\[1\]\.remove: none of "upper" is there/],
  [[{ add: "upper" }, { add: "upper" }], {}, 2, /stages\[1\]\.add: all of "upper" is there/],
  [[{ remove: "upper", add: "upper" }], {}, 2, /Add it in the next/],
  [[{}], { physics: "darcy" }, 2, /^stages: are for a physics with a solid/],
  [[{ from: 2 }], {}, 2, /stages\[0\]\.from: needs time/],
  [
    [{}, {}],
    { time: { end: 1, step: 1 } },
    2,
    /stages\[1\]\.from: is 1 if left out, so the stage would never come/,
  ],
  [[{ from: 2 }, { from: 1 }], { time: { end: 3, step: 1 } }, 2, /must be after the 2/],
  [[{}], { materials: [{ young: 1, poisson: 0, potential: "y" }] }, 2, /potential.*bodyForce/],
  [
    [{}, { remove: "lower" }, { remove: "gap" }],
    {
      mesh: {
        box: { min: [0, 0], max: [8, 4], cells: [8, 4] },
        groups: { gap: { cells: "x > 3 && x < 4 && y > 2" } },
      },
    },
    3,
    /stages\[2\]: .* can still move freely/,
  ],
])("%j is refused", async (stages, more, status, message) => {
  const error = await failureOf(() => run(ground(stages, more)));
  expect([error.status, error.message]).toEqual([status, expect.stringMatching(message)]);
});
