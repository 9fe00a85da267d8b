/** Plastic solids from a model, against closed forms. */
import { describe, expect, it } from "vitest";
import { run } from "../../src/index.js";
import { footingModel } from "../cases/failure/footing-model.js";
import { expectClose, failureOf } from "../support/assertions.js";
import { bentBox, block, unitBox } from "../support/models.js";

const sine = (degrees) => Math.sin((degrees * Math.PI) / 180);
const flowNumber = (degrees) => (1 + sine(degrees)) / (1 - sine(degrees));
const SOIL = { model: "mohr-coulomb", cohesion: 1, frictionAngle: 30, dilationAngle: 10 };
const ELASTIC = { young: 1000, poisson: 0.25 };
const ROLLERS = ["x", "y", "z"].map((axis) => ({ group: `${axis}min`, displacement: { [axis]: 0 } }));
const voronoi = (dim, cells) => ({
  voronoi: { min: Array(dim).fill(0), max: Array(dim).fill(1), cells, seed: 1 },
});

/** A sample under a pressure of 5 on its sides, whose top moves. */
async function sampleTest(mesh, dim, plasticity, strain, more = {}) {
  const top = dim === 3 ? "z" : "y";
  const { summary } = await run({
    physics: "elasticity",
    mesh,
    materials: [{ ...ELASTIC, plasticity }],
    initial: { stress: -5 },
    boundaries: [
      ...ROLLERS.slice(0, dim),
      { group: ["xmax", "ymax"].slice(0, dim - 1), normalTraction: -5 },
      { group: `${top}max`, displacement: { [top]: `${strain}*t` } },
    ],
    time: { end: 1, step: 0.2 },
    ...more,
  });
  return { summary, axial: -summary.groups[`${top}max`].reaction[dim - 1] };
}

describe("a sample fails at its strength", () => {
  const compressed = 5 * flowNumber(30) + 2 * Math.sqrt(flowNumber(30));
  const extended = 5 / flowNumber(30) - 2 / Math.sqrt(flowNumber(30));

  it.each([
    ["hexahedra", bentBox("hexahedron", 2)],
    ["tetrahedra", unitBox("tetrahedron", 1)],
    ["polyhedra", voronoi(3, 6)],
  ])("in triaxial compression on %s", async (_name, mesh) => {
    const { axial, summary } = await sampleTest(mesh, 3, SOIL, -0.05);
    expectClose(axial, compressed, 6e-3);
    expect(axial).toBeLessThan(compressed);
    expect(summary.fields.distanceToYield.max).toBe(0);
    expect(summary.warnings).toEqual([]);
    const cone = await sampleTest(mesh, 3, { ...SOIL, model: "drucker-prager" }, -0.05);
    expectClose(cone.axial, compressed, 1e-7);
  });

  it("in triaxial extension", async () => {
    const mesh = unitBox("hexahedron", 1);
    expect(Math.abs((await sampleTest(mesh, 3, SOIL, 0.05)).axial - extended)).toBeLessThan(0.01);
    const cone = { ...SOIL, model: "drucker-prager", cone: "extension" };
    expectClose((await sampleTest(mesh, 3, cone, 0.05)).axial, extended, 1e-6);
  });

  it.each([
    ["quadrilaterals", bentBox("quadrilateral", 3), "implicit"],
    ["triangles", unitBox("triangle", 2), "implicit"],
    ["polygons", voronoi(2, 8), "implicit"],
    ["quadrilaterals by cutting planes", unitBox("quadrilateral", 2), "cutting-plane"],
  ])("in plane strain on %s, and dilates as its angle says", async (_name, mesh, stressReturn) => {
    const { axial, summary } = await sampleTest(
      mesh,
      2,
      { ...SOIL, apexRounding: 0, return: stressReturn },
      -0.05,
    );
    expectClose(axial, compressed, 1e-7);
    const shortening = 0.05 - ((compressed - 5) * (1 - 0.25 ** 2)) / 1000;
    expectClose(summary.fields.plasticVolumeStrain.integral, shortening * (flowNumber(10) - 1), 1e-6);
    expectClose(
      summary.fields.plasticStrain.max,
      shortening * Math.sqrt((2 + 2 * flowNumber(10) ** 2) / 3),
      1e-6,
    );
  });

  it("in plane strain, with the cone that matches there", async () => {
    const cone = { ...SOIL, model: "drucker-prager", cone: "plane-strain" };
    expectClose((await sampleTest(unitBox("quadrilateral", 1), 2, cone, -2)).axial, compressed, 1e-6);
  });

  it.each(["mohr-coulomb", "drucker-prager"])("in hydrostatic tension, at the apex of %s", async (model) => {
    const { summary } = await run({
      physics: "elasticity",
      mesh: unitBox("hexahedron", 2),
      materials: [{ ...ELASTIC, plasticity: { ...SOIL, model } }],
      boundaries: [{ group: "boundary", displacement: ["0.01*x", "0.01*y", "0.01*z"] }],
    });
    const apex = Math.sqrt(3) * (model === "mohr-coulomb" ? 0.95 : 1);
    expectClose(summary.fields.stress.max, [apex, apex, apex, 0, 0, 0], 1e-6);
  });
});

describe("a tunnel in Mohr–Coulomb rock", () => {
  const [far, outer] = [6, 40];
  const tunnel = (cell, cells, method, more = {}) => ({
    physics: "elasticity",
    mesh: {
      box: { min: [0, 0], max: [1, 1], cells, cell },
      map: [`${outer}^x*cos(pi*y/2)`, `${outer}^x*sin(pi*y/2)`],
    },
    method,
    materials: [{ young: 1000, poisson: 0.4, plasticity: { ...SOIL, apexRounding: 0 } }],
    initial: { stress: -far },
    boundaries: [
      { group: "ymin", displacement: { y: 0 } },
      { group: "ymax", displacement: { x: 0 } },
      { group: "xmax", normalTraction: -far },
    ],
    output: { probes: { wall: [1, 0], yielded: [1.25, 0], intact: [3, 0] } },
    ...more,
  });

  // Salençon's (1969) solution, with compression positive.
  const [k, dilation, poisson, shear] = [flowNumber(30), flowNumber(10), 0.4, 1000 / 2.8];
  const shift = (2 * Math.sqrt(k)) / (k - 1);
  const radius = ((2 * (far + shift)) / ((k + 1) * shift)) ** (1 / (k - 1));
  const atRadius = shift * (radius ** (k - 1) - 1);
  const closure =
    ((2 * poisson - 1) * (far + shift) +
      (((1 - poisson) * (k * k - 1)) / (k + dilation)) * shift * radius ** (k + dilation) +
      (((1 - poisson) * (k * dilation + 1)) / (k + dilation) - poisson) * shift) /
    (2 * shear);

  it.each([
    ["quadrilaterals", "quadrilateral", [60, 10], { order: 1 }],
    ["quadrilaterals of order 2", "quadrilateral", [30, 8], { order: 2 }],
    ["triangles", "triangle", [30, 12], {}],
    ["virtual elements", "quadrilateral", [60, 10], { type: "vem" }],
  ])("closes as Salençon found, on %s", async (_name, cell, cells, method) => {
    const { probes } = (await run(tunnel(cell, cells, method))).summary;
    expectClose(-probes.wall.displacement[0], closure, 0.02);
    expectClose(-probes.yielded.stress[1], shift * (k * 1.25 ** (k - 1) - 1), 0.02);
    expectClose(-probes.intact.stress[0], far - (far - atRadius) * (radius / 3) ** 2, 0.01);
    expect([probes.yielded.distanceToYield, probes.intact.plasticStrain]).toEqual([0, 0]);
  });

  it.each([
    ["fem", "mohr-coulomb"],
    ["vem", "mohr-coulomb"],
    ["fem", "drucker-prager"],
    ["vem", "drucker-prager"],
  ])("is found by Newton's method at its quadratic rate, with %s and %s", async (type, model) => {
    const uneven = tunnel("quadrilateral", [20, 6], { type }, { nonlinear: { tolerance: 1e-12 } });
    uneven.materials[0].plasticity.model = model;
    uneven.boundaries[2].normalTraction = `-${far} - 2*(x/${outer})^2`;
    const { residuals } = (await run(uneven)).summary.nonlinear;
    const [before, last] = residuals.filter((residual) => residual > 1e-13).slice(-2);
    expect(Math.log(last) / Math.log(before)).toBeGreaterThan(1.7);
    expect(last).toBeLessThan(1e-7);
    expect(residuals.length).toBeLessThan(12);
  });

  it("has the same bits on two threads", async () => {
    const model = tunnel("quadrilateral", [70, 32], {});
    const [one, two] = [await run(model, { threads: 1 }), await run(model, { threads: 2 })];
    expect(two.summary.digest).toBe(one.summary.digest);
  });
});

describe("a load", () => {
  const pressed = (mesh, load, more = {}) => ({
    physics: "elasticity",
    mesh,
    materials: [{ ...ELASTIC, plasticity: { ...SOIL, apexRounding: 0 } }],
    boundaries: [...ROLLERS.slice(0, 2), { group: "ymax", normalTraction: load }],
    ...more,
  });
  const strength = 2 * Math.sqrt(3);

  it.each([
    ["finite", unitBox("quadrilateral", 2)],
    ["virtual", voronoi(2, 6)],
  ])("past collapse ends with the last that %s elements bore", async (_name, mesh) => {
    const error = await failureOf(() => run(pressed(mesh, -5)));
    expect(error.status).toBe(3);
    expect(error.message).toMatch(/beyond 0\.69\d* of the load.*more than it can bear/);
    expectClose(5 * error.result.summary.load, strength, 5e-3);
    expectClose(error.result.summary.groups.ymin.reaction[1], 5 * error.result.summary.load, 1e-7);
    expectClose(error.result.summary.groups.ymax.load[1], -5 * error.result.summary.load, 1e-7);
  });

  it("past collapse in time ends at the time of collapse", async () => {
    const error = await failureOf(() =>
      run(pressed(unitBox("quadrilateral", 2), "-t", { time: { end: 5, step: 1 } })),
    );
    expect(error.status).toBe(3);
    expectClose(error.result.summary.time.end, strength, 1e-3);
  });

  it("that is taken off leaves the plastic strain, here against a spring", async () => {
    const model = pressed(unitBox("quadrilateral", 2), "-15*(t < 1 ? t : max(0, 2 - t))", {
      materials: [{ ...ELASTIC, plasticity: { ...SOIL, cohesion: 3, apexRounding: 0 } }],
      springs: [{ group: "ymax", stiffnessPerArea: [0, 100] }],
      time: { end: 3, step: 0.5 },
    });
    const { summary } = await run(model);
    const peak = (15 - 3 * strength) / 100;
    expectClose(summary.fields.displacement.min[1], -(peak - 15 / (100 + 1000 / (1 - 0.25 ** 2))), 1e-6);
  });
});

it.each([
  ["", undefined],
  [" beside a fault", [{ group: "joint", friction: 0.6, cohesion: 100 }]],
])("a footing%s on soil that does not dilate gets past what stops Newton's method", async (_name, faults) => {
  const model = {
    ...footingModel({ cells: 6, plasticity: { frictionAngle: 30 } }),
    faults,
    time: { end: faults ? 0.02 : 0.04, step: 0.02, minStep: 0.02 },
  };
  model.mesh.groups.joint = { faces: "abs(x - 1) < 1e-9 && y < -1" };
  expect((await failureOf(() => run({ ...model, nonlinear: { maxIterations: 40 } }))).status).toBe(3);
  const { groups, fields } = (await run(model)).summary;
  expectClose(groups.strip.reaction[1], -groups.ymin.reaction[1], 1e-7);
  expect(fields.distanceToYield.min).toBe(0);
});

it.each(["fem", "vem"])(
  "sand with no cohesion settles under its weight at Rankine's active stress, by %s",
  async (type) => {
    const { summary } = await run({
      physics: "elasticity",
      mesh: unitBox("quadrilateral", 4),
      method: { type },
      materials: [{ young: 1000, poisson: 0.1, bodyForce: [0, -2], plasticity: { ...SOIL, cohesion: 0 } }],
      boundaries: [...ROLLERS.slice(0, 2), { group: "xmax", displacement: { x: 0 } }],
    });
    expectClose(summary.groups.xmin.reaction[0], 1 / flowNumber(30), 0.01);
  },
);

describe("without yielding", () => {
  it.each([
    ["finite elements", { mesh: bentBox("hexahedron", 2), method: { order: 2 } }],
    ["virtual elements", { mesh: voronoi(3, 8) }],
  ])("%s with no yield surface give the elastic answer", async (_name, changes) => {
    const materials = [{ young: 10, poisson: 0.3, plasticity: { model: "none" } }];
    const [linear, other] = [await run(block(changes)), await run(block({ ...changes, materials }))];
    for (const field of ["displacement", "stress"])
      expectClose(other.field(field).values, linear.field(field).values, 1e-7);
    expect(Object.keys(linear.summary.fields)).toEqual(["displacement", "stress", "vonMises"]);
  });

  const ground = (changes) => ({
    physics: "elasticity",
    mesh: unitBox("quadrilateral", 4),
    materials: [{ ...ELASTIC, bodyForce: [0, -2], plasticity: { ...SOIL, cohesion: 0 } }],
    initial: { stress: ["y - 1", "2*(y - 1)", "y - 1"] },
    boundaries: [...ROLLERS.slice(0, 2), { group: "xmax", displacement: { x: 0 } }],
    ...changes,
  });

  it.each([
    ["a box", {}],
    ["bent cells", { mesh: bentBox("quadrilateral", 4) }],
    ["triangles", { mesh: bentBox("triangle", 3) }],
  ])("a stress that bears the weight moves nothing, on %s", async (_name, changes) => {
    const { fields, groups } = (await run(ground(changes))).summary;
    expect(Math.max(...fields.displacement.max, ...fields.displacement.min.map(Math.abs))).toBeLessThan(
      1e-14,
    );
    expectClose(groups.ymin.reaction[1], 2);
    expect(fields.distanceToYield.min).toBeGreaterThan(0.15);
  });

  it("a small load is solved to its own digits, however large the stress that it adds to", async () => {
    const model = (stress) =>
      block({
        mesh: unitBox("hexahedron", 2),
        materials: [{ ...ELASTIC, plasticity: { model: "none" } }],
        initial: { stress: [stress, 0, 0] },
        boundaries: [
          ...ROLLERS,
          { group: "xmax", displacement: { x: 0 } },
          { group: "zmax", normalTraction: "-z*y" },
        ],
        solver: { method: "cg", preconditioner: "jacobi" },
      });
    const [plain, stressed] = [await run(model(0)), await run(model(-1e5))];
    expectClose(stressed.field("displacement").values, plain.field("displacement").values, 1e-6);
  });

  it("one that does not is released, before the start if equilibrium is asked for", async () => {
    const model = { ...ground(), materials: [ELASTIC] };
    expect((await run(model)).summary.fields.displacement.max[1]).toBeGreaterThan(1e-4);
    const held = await run({ ...model, initial: { ...model.initial, equilibrium: true } });
    expect(held.summary.fields.displacement.max[1]).toBe(0);
    expect(Math.abs(held.summary.fields.stress.min[1])).toBeLessThan(0.3);
  });
});

it("simplices take order 2, and order 1 warns that it locks", async () => {
  const model = block({
    mesh: unitBox("tetrahedron", 1),
    materials: [{ ...ELASTIC, plasticity: { ...SOIL, cohesion: 9 } }],
  });
  expect((await run(model)).summary.method.order).toBe(2);
  for (const method of [{ order: 1 }, { type: "vem" }])
    expect((await run({ ...model, method })).summary.warnings.join()).toMatch(/lock in plastic flow/);
});

it("a later entry overrides one key, in its group only", async () => {
  const mesh = {
    ...unitBox("quadrilateral", 2),
    groups: { weak: { cells: "x < 0.5" }, rigid: { cells: "x > 0.5" } },
  };
  const materials = [
    { ...ELASTIC, plasticity: { ...SOIL, cohesion: "9 Pa", frictionAngle: "30 deg" } },
    { group: "weak", plasticity: { cohesion: 1 } },
    { group: "rigid", plasticity: { model: "none" } },
  ];
  const { summary } = await sampleTest(mesh, 2, SOIL, -0.05, {
    materials,
    output: { probes: { a: [0.2, 0.2], b: [0.8, 0.2] } },
  });
  expect([summary.probes.a.distanceToYield, summary.probes.b.distanceToYield]).toEqual([0, 1]);
});

const identity = [0, 1, 2, 3, 4, 5].map((i) => [0, 1, 2, 3, 4, 5].map((j) => Number(i === j)));
const plastic = (changes) => ({ materials: [{ ...ELASTIC, plasticity: { ...SOIL, ...changes } }] });

it.each([
  [plastic({ model: "cam-clay" }), /materials\[0\]\.plasticity\.model.*mohr-coulomb/],
  [plastic({ model: undefined }), /materials\[0\]\.plasticity: the cell at .* has no model/],
  [plastic({ cohesion: undefined }), /has no cohesion/],
  [plastic({ cohesion: -1 }), /plasticity\.cohesion: must be zero or positive/],
  [plastic({ cohesion: "1 m" }), /plasticity\.cohesion/],
  [plastic({ frictionAngle: 90 }), /plasticity\.frictionAngle: must be at least 0 and below 90/],
  [plastic({ frictionangle: 30 }), /Did you mean "frictionAngle"/],
  [
    plastic({ dilationAngle: "40*x" }),
    /plasticity\.dilationAngle: is above the friction angle in the cell at \(0\.83/,
  ],
  [plastic({ cohesion: 0, frictionAngle: 0, dilationAngle: 0 }), /bears no shear/],
  [{ materials: [{ stiffness: identity, plasticity: SOIL }] }, /needs young and poisson/],
  [
    { ...plastic(), mesh: unitBox("quadrilateral", 2), plane: "stress", boundaries: ROLLERS.slice(0, 2) },
    /^plane: /,
  ],
  [
    { ...plastic(), initial: { stress: [-1, -1, "-9*z"] } },
    /^initial\.stress: is outside the yield surface in 9 cells: at \(.*, 0\.83\d*\) the shear is \d+% above/,
  ],
  [{ ...plastic(), initial: { stress: 5 } }, /outside the yield surface in 27 cells.*tension/],
])("bad input is refused: %#", async (changes, message) => {
  const error = await failureOf(() => run(block(changes)));
  expect([error.status, error.message]).toEqual([2, expect.stringMatching(message)]);
});
