import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { run } from "../../src/index.js";
import { expectClose, failureOf } from "../support/assertions.js";
import { crackedPlane, faultRows, on } from "../support/faults.js";
import { CELLS } from "../support/models.js";

const [YOUNG, POISSON, SHEAR, LAMBDA] = [100, 0.25, 40, 40];
const each = (dim, value) => Array(dim).fill(value);
const solid = (more) => ({
  physics: "elasticity",
  materials: [{ young: YOUNG, poisson: POISSON }],
  solver: { tolerance: 1e-11 },
  ...more,
});

describe("a fault that sticks", () => {
  const GRADIENT = [
    [-0.02, 0.003, 0.002],
    [0.001, -0.03, -0.001],
    [0.002, 0.004, -0.025],
  ];
  const indices = (dim) => [...Array(dim).keys()];
  const linear = (dim) =>
    indices(dim).map((i) =>
      indices(dim)
        .map((j) => `(${GRADIENT[i][j]})*${"xyz"[j]}`)
        .join(" + "),
    );
  const tractionOn = (normal) => {
    const axes = indices(normal.length);
    const trace = axes.reduce((sum, i) => sum + GRADIENT[i][i], 0);
    const stress = (i, j) => SHEAR * (GRADIENT[i][j] + GRADIENT[j][i]) + (i === j ? LAMBDA * trace : 0);
    return axes.map((i) => axes.reduce((sum, j) => sum + stress(i, j) * normal[j], 0));
  };
  // One fault cuts the body in two, one crosses it and has a tip, and one ends on it.
  const network = (cell) => ({
    box: {
      min: each(CELLS[cell], 0),
      max: each(CELLS[cell], 1),
      cells: [6, 6, 3].slice(0, CELLS[cell]),
      cell,
    },
    map: ["x + 0.3*y", "y", "z + 0.1*sin(pi*z)*cos(3*x + y)"].slice(0, CELLS[cell]),
    groups: {
      through: { faces: on("x - 0.3*y", 0.5) },
      crossing: { faces: `${on("y", "2/3")} && x - 0.3*y > 0.1` },
      branch: { faces: `${on("y", "1/3")} && x - 0.3*y < 0.51` },
    },
  });
  const faults = ["through", "crossing", "branch"].map((group) => ({ group, friction: 0.8 }));

  test.each([
    ["triangle", { order: 1 }],
    ["quadrilateral", { order: 3 }],
    ["quadrilateral", { type: "vem" }],
    ["tetrahedron", { order: 1 }],
    ["tetrahedron", { order: 2 }],
    ["hexahedron", { order: 1 }],
    ["hexahedron", { order: 2, serendipity: true }],
    ["hexahedron", { type: "vem" }],
  ])("passes the patch test with tips and crossings: %s, %o", async (cell, method) => {
    const dim = CELLS[cell];
    const displacement = linear(dim);
    const boundaries = [{ group: "boundary", displacement }];
    const result = await run(
      solid({ mesh: network(cell), method, faults, boundaries, exact: { displacement } }),
    );
    const { errors, faults: found, mesh } = result.summary;
    expect(errors.displacement.h1).toBeLessThan(1e-10);
    expect(result.field("displacement").values.length).toBe(dim * mesh.points);
    const slanted = [1, -0.3, 0].map((part) => part / Math.hypot(1, 0.3));
    for (const [name, normal] of [
      ["through", slanted],
      ["crossing", [0, 1, 0]],
      ["branch", [0, 1, 0]],
    ]) {
      const traction = tractionOn(normal.slice(0, dim));
      const across = traction.reduce((sum, part, i) => sum + part * normal[i], 0);
      const along = Math.sqrt(Math.hypot(...traction) ** 2 - across ** 2);
      const { normalTraction, shearTraction, distanceToFailure, slippedArea } = found[name];
      expectClose(Object.values(normalTraction), [across, across], 1e-7);
      expectClose(Object.values(shearTraction), [along, along], 1e-6);
      expectClose(distanceToFailure.min, -0.8 * across - along, 1e-7);
      expect(slippedArea).toBe(0);
    }
    expectClose(found.through.area, Math.hypot(1, 0.3), 1e-10);
  });

  test.each(["quadrilateral", "hexahedron"])(
    "leaves any solution as it is without the fault: %s",
    async (cell) => {
      const dim = CELLS[cell];
      const whole = solid({
        mesh: network(cell),
        materials: [
          { young: `${YOUNG}*(1 + x*y)`, poisson: POISSON, bodyForce: ["y", "-x", "x*y"].slice(0, dim) },
        ],
        initial: { stress: -50, equilibrium: false },
        boundaries: [
          { group: "boundary", normalTraction: -50 },
          { group: "ymin", displacement: each(dim, 0) },
          { group: "xmin", displacement: { x: 0 } },
        ],
      });
      const [plain, faulted] = [await run(whole), await run({ ...whole, faults })];
      expectClose(faulted.field("displacement").values, plain.field("displacement").values, 1e-8);
      expectClose(faulted.summary.groups.ymin.reaction, plain.summary.groups.ymin.reaction, 1e-8);
    },
  );
});

/** Two layers in simple shear, which a spring of this stiffness stands for. */
const [SPRING, NORMAL] = [SHEAR / 2, 10];
function slider(dim, top, fault, more = {}) {
  const vertical = "xyz"[dim - 1];
  const stress = dim === 2 ? [0, -NORMAL, 0] : [0, 0, -NORMAL];
  return solid({
    mesh: {
      box: { min: [...each(dim - 1, 0), -1], max: [...each(dim - 1, 3), 1], cells: [...each(dim - 1, 3), 2] },
      groups: { fault: { faces: on(vertical) } },
    },
    initial: { stress },
    faults: [{ group: "fault", ...fault }],
    boundaries: [
      { group: "boundary", displacement: { [vertical]: 0 } },
      { group: `${vertical}min`, displacement: each(dim, 0) },
      { group: `${vertical}max`, displacement: [...top, 0] },
    ],
    ...more,
  });
}
const column = ({ histories: { faults } }, name) =>
  faults.rows.map((row) => row[faults.header.indexOf(`fault.${name}`)]);

describe("a sliding block", () => {
  const STRENGTH = 1 + 0.5 * NORMAL;

  test.each([{ type: "fem" }, { type: "vem" }])(
    "slides along the push, at Coulomb's limit: %o",
    async (method) => {
      const result = await run(slider(3, [0.3, 0.4], { friction: 0.5, cohesion: 1 }, { method }));
      const slip = 0.5 - STRENGTH / SPRING;
      for (const { value } of faultRows(result, "slip"))
        expectClose(value, [0.6 * slip, 0.8 * slip, 0], 1e-8);
      const { fault } = result.summary.faults;
      expectClose(
        result.summary.groups.zmax.reaction.slice(0, 2),
        [0.6, 0.8].map((part) => 9 * STRENGTH * part),
        1e-8,
      );
      expectClose([fault.slippedArea, fault.moment], [9, 9 * SHEAR * slip], 1e-8);
      expectClose(fault.momentMagnitude, (2 / 3) * Math.log10(1e7 * fault.moment) - 10.7, 1e-3);
      expectClose(fault.hypocentre.time, STRENGTH / (0.5 * SPRING), 1e-6);
    },
  );

  test("sticks when the push turns, and then slides back", async () => {
    const time = { end: 3, step: 0.25 };
    const result = await run(slider(2, ["0.5*(1 - abs(t - 1))"], { friction: 0.5, cohesion: 1 }, { time }));
    const [most, elastic] = [0.5 - STRENGTH / SPRING, STRENGTH / SPRING];
    const expected = result.histories.faults.rows.map(([t]) => {
      const push = 0.5 * (1 - Math.abs(t - 1));
      return Math.abs(t <= 1 ? Math.max(0, push - elastic) : Math.min(most, push + elastic));
    });
    expectClose(column(result, "slip"), expected, 1e-8);
    expect(result.summary.faults.fault.radiatedEnergy).toBeLessThan(1e-9);
  });

  test("is set off by the pressure in the fault", async () => {
    const fault = { friction: 0.5, pressure: "5*t", biot: 0.8 };
    const result = await run(slider(2, [0.2], fault, { time: { end: 1, step: 0.2 } }));
    const { slip, hypocentre, normalTraction } = result.summary.faults.fault;
    expectClose([slip.max, normalTraction.max], [0.2 - (0.5 * (NORMAL - 4)) / SPRING, 4 - NORMAL], 1e-8);
    expectClose(hypocentre.time, 0.5, 1e-6);
  });

  test.each([
    [3, 3, 0],
    [7, 5, 0.5 - 5 / SPRING],
  ])("in rock of strength %d, yields or slides, whichever comes first", async (cohesion, borne, slip) => {
    const plasticity = { model: "drucker-prager", cone: "plane-strain", cohesion, frictionAngle: 0 };
    const model = slider(
      2,
      ["0.5*t"],
      { friction: 0.5 },
      { time: { end: 1, step: 0.25 }, initial: { stress: -NORMAL } },
    );
    model.boundaries.push({ group: ["xmin", "xmax"], normalTraction: -NORMAL });
    const { summary } = await run({ ...model, materials: [{ ...model.materials[0], plasticity }] });
    expectClose([summary.faults.fault.shearTraction.max, summary.faults.fault.slip.max], [borne, slip], 1e-7);
  });

  test("slides as far at finite strain, where the strain is small", async () => {
    const materials = [{ young: 1e4 * YOUNG, poisson: POISSON }];
    const { summary } = await run(
      slider(3, [3e-5, 4e-5], { friction: 0.5 }, { materials, deformation: "finite", solver: {} }),
    );
    expectClose(summary.faults.fault.slip.max, 1e-4 * (0.5 - 5 / SPRING), 1e-3);
  });

  test("warns at finite strain once it has turned, and not while it is only squeezed", async () => {
    const warningsUnder = async (displacement) => {
      const more = { deformation: "finite", boundaries: [{ group: "boundary", displacement }] };
      return (await run(slider(2, [0], { friction: 0.5 }, more))).summary.warnings;
    };
    expect(await warningsUnder(["-0.2*x", "-0.2*y"])).toEqual([]);
    expect(await warningsUnder(["x*(cos(0.1) - 1) - y*sin(0.1)", "x*sin(0.1) + y*(cos(0.1) - 1)"])).toEqual([
      expect.stringMatching(/"fault" has turned/),
    ]);
  });

  test("warns of a friction that looks like an angle", async () => {
    const { warnings } = (await run(slider(2, [0.1], { friction: 30 }))).summary;
    expect(warnings).toEqual([expect.stringMatching(/friction of 30.*give its tangent/)]);
  });

  test("is unclamped by a pressure change in the rock", async () => {
    const materials = [{ young: YOUNG, poisson: POISSON, pressureChange: "y > 0 ? 5*t : 0", biot: 0.8 }];
    const model = slider(2, [0], { friction: 0.5 }, { materials, time: { end: 1, step: 0.5 } });
    model.boundaries = [
      { group: "ymin", displacement: [0, 0] },
      { group: ["xmin", "xmax"], displacement: { x: 0 } },
      { group: "ymax", displacement: [0, 0] },
    ];
    // The two confined layers share the upper one's swelling: σ = −NORMAL − 2, and b·p = 4.
    expectClose((await run(model)).summary.faults.fault.normalTraction.max, 2 - NORMAL, 1e-8);
  });

  test("on a slope stands up to its angle of friction, and beyond it by its cohesion", async () => {
    const slope = (degrees, cohesion) => {
      const angle = (degrees * Math.PI) / 180;
      const model = slider(2, [0], { friction: Math.tan(Math.PI / 6), cohesion }, { initial: {} });
      model.materials[0].bodyForce = [`y > 0 ? ${Math.sin(angle)} : 0`, -Math.cos(angle)];
      return run({ ...model, boundaries: [model.boundaries[1]] });
    };
    expectClose(
      (await slope(29, 0)).summary.groups.ymin.reaction[0],
      -3 * Math.sin((29 * Math.PI) / 180),
      1e-8,
    );
    expect((await failureOf(() => slope(31, 0))).status).toBe(3);
    // At 45°, the part of the weight that the cohesion holds.
    const { summary } = await failureOf(() => slope(45, 0.15));
    expectClose(summary.load, 0.15 / (Math.SQRT1_2 * (1 - Math.tan(Math.PI / 6))), 0.01);
  });

  test("parts under tension, and closes again", async () => {
    const model = slider(2, [0], { friction: 0.5, cohesion: 1 }, { time: { end: 2, step: 1 } });
    model.boundaries = [
      { group: ["xmin", "xmax"], displacement: { x: 0 } },
      { group: "ymin", displacement: [0, 0] },
      { group: "ymax", displacement: [0, "t < 1.5 ? 0.5 : 0.05"] },
    ];
    const result = await run(model);
    const confined = LAMBDA + 2 * SHEAR;
    expectClose(result.frames[1].onFaults.opening, each(4, 0.5 - (2 * NORMAL) / confined), 1e-8);
    expect(column(result, "openArea")).toEqual([expect.closeTo(3), 0]);
    expectClose(result.summary.faults.fault.normalTraction.min, (0.05 * confined) / 2 - NORMAL, 1e-8);
  });

  test("that nothing but friction holds ends with the load that it bore", async () => {
    const model = slider(2, [0], { friction: 0.5 });
    model.boundaries[2] = { group: "ymax", traction: [8, 0] };
    const error = await failureOf(() => run(model));
    expect(error.status).toBe(3);
    expect(error.message).toContain("fault");
    expectClose(error.summary.load, 5 / 8, 0.01);
  });
});

describe("slip weakening", () => {
  const [PEAK, RESIDUAL] = [0.6 * NORMAL, 0.2 * NORMAL];
  const weak = (distance) => ({ friction: 0.6, weakening: { friction: 0.2, distance } });

  test("is quiet while the rock is the stiffer", async () => {
    const result = await run(slider(2, ["t"], weak(0.4), { time: { end: 0.7, step: 0.05 } }));
    const softening = (PEAK - RESIDUAL) / 0.4;
    const slipAt = (push) =>
      Math.max(0, Math.min((SPRING * push - PEAK) / (SPRING - softening), push - RESIDUAL / SPRING));
    expectClose(
      column(result, "slip"),
      result.histories.faults.rows.map(([t]) => slipAt(t)),
      1e-8,
    );
    const { work, radiatedEnergy } = result.summary.faults.fault;
    expectClose(work, 3 * (RESIDUAL * slipAt(0.7) + ((PEAK - RESIDUAL) * 0.4) / 2), 1e-8);
    expect(radiatedEnergy).toBeLessThan(1e-8 * work);
  });

  test("snaps where the fault is the stiffer, and radiates what friction does not take", async () => {
    const push = PEAK / SPRING;
    const top = [`t < 1.5 ? ${push * (1 - 1e-6)} : ${push * (1 + 1e-6)}`];
    const { summary } = await run(slider(2, top, weak(0.1), { time: { end: 2, step: 1 } }));
    const { slip, radiatedEnergy } = summary.faults.fault;
    const drop = PEAK - RESIDUAL;
    expectClose(slip.max, drop / SPRING, 1e-5);
    expectClose(radiatedEnergy, (3 * drop * (drop / SPRING - 0.1)) / 2, 1e-4);
  });

  test("balances the energy of a rupture that runs from a weak spot", async () => {
    const [cells, shear, distance] = [32, 4.5, 0.01];
    const result = await run(
      solid({
        mesh: crackedPlane(cells, 4),
        initial: { stress: [-NORMAL, -NORMAL, -NORMAL, shear, 0, 0] },
        faults: [{ group: "crack", ...weak(distance), pressure: "abs(x - 0.25) < 0.126 ? 4*t : 0" }],
        boundaries: [{ group: "boundary", displacement: [0, 0] }],
        time: { end: 1, step: 0.025 },
      }),
    );
    const { crack } = result.summary.faults;
    expectClose(crack.slippedArea, 2);
    expect(Math.abs(crack.hypocentre.position[0] - 0.25)).toBeLessThan(0.1);

    // The strain energy that the rectangles have lost, by Gauss's rule.
    const { points, cells: own } = result.mesh;
    const u = result.frames.at(-1).values.displacement;
    let released = 0;
    for (let cell = 0; cell < own.kinds.length; cell++) {
      const [a, b, c, d] = own.nodes.subarray(4 * cell, 4 * cell + 4);
      const [width, height] = [points[2 * b] - points[2 * a], points[2 * d + 1] - points[2 * a + 1]];
      for (const [s, t] of [
        [-1, -1],
        [-1, 1],
        [1, -1],
        [1, 1],
      ].map((signs) => signs.map((sign) => 0.5 + sign / Math.sqrt(12)))) {
        const byX = (i) =>
          ((1 - t) * (u[2 * b + i] - u[2 * a + i]) + t * (u[2 * c + i] - u[2 * d + i])) / width;
        const byY = (i) =>
          ((1 - s) * (u[2 * d + i] - u[2 * a + i]) + s * (u[2 * c + i] - u[2 * b + i])) / height;
        const [xx, yy, xy] = [byX(0), byY(1), byX(1) + byY(0)];
        const elastic = (LAMBDA * (xx + yy) ** 2) / 2 + SHEAR * (xx ** 2 + yy ** 2 + xy ** 2 / 2);
        released -= ((elastic - NORMAL * (xx + yy) + shear * xy) * width * height) / 4;
      }
    }
    expectClose(crack.work, released, 1e-6);

    // Friction has taken ∫ strength·d(slip), under the pressure of each step.
    let taken = 0;
    const workTo = (slip) =>
      0.2 * slip + 0.4 * (Math.min(slip, distance) - Math.min(slip, distance) ** 2 / (2 * distance));
    result.frames.slice(1).forEach(({ onFaults }, step) => {
      const before = result.frames[step].onFaults;
      onFaults.faultPressure.forEach((pressure, point) => {
        const effective = NORMAL - (pressure + before.faultPressure[point]) / 2;
        taken +=
          (2 / cells) * effective * (workTo(onFaults.slip[2 * point]) - workTo(before.slip[2 * point]));
      });
    });
    expect(crack.radiatedEnergy).toBeGreaterThan(0.2 * released);
    expectClose(crack.radiatedEnergy + taken, released, 2e-3);
  });
});

test("the iterations of field-split hardly grow with the mesh", async () => {
  const counts = [];
  for (const cells of [16, 64]) {
    const { summary } = await run(
      solid({
        mesh: {
          box: { min: [-1, -1], max: [1, 1], cells: [cells, cells] },
          groups: { crack: { faces: `${on("y")} && abs(x) < 0.8` } },
        },
        initial: { stress: [-NORMAL, -NORMAL, -NORMAL, 8, 0, 0] },
        faults: [{ group: "crack", friction: 0.6 }],
        boundaries: [{ group: "boundary", displacement: [0, 0] }],
        nonlinear: { inexact: false, reuse: false },
        solver: { method: "gmres" },
      }),
    );
    expect(summary.solver.preconditioner).toBe("field-split");
    counts.push(summary.solver.iterations / summary.nonlinear.iterations);
  }
  expect(counts[1]).toBeLessThan(Math.min(25, 1.4 * counts[0]));
});

test("a crack under pressure opens to Sneddon's ellipse", async () => {
  const result = await run(
    solid({
      mesh: crackedPlane(24),
      method: { order: 2 },
      initial: { stress: -2 },
      faults: [{ group: "crack", friction: 0.6, pressure: 3 }],
      boundaries: [{ group: "boundary", displacement: [0, 0] }],
    }),
  );
  const rows = faultRows(result, "opening").filter(({ at }) => Math.abs(at[0]) < 0.8);
  const ellipse = ({ at }) => ((4 * (1 - POISSON ** 2)) / YOUNG) * Math.sqrt(1 - at[0] ** 2);
  expectClose(
    rows.map(({ value }) => value[0]),
    rows.map(ellipse),
    0.02,
  );
  expectClose(result.summary.faults.crack.openArea, 2);
});

test.each(["quadrilateral", "hexahedron", "tetrahedron"])(
  "crossing faults slide without passing through each other: %s",
  async (cell) => {
    const dim = CELLS[cell];
    const result = await run(
      solid({
        mesh: {
          box: { min: each(dim, -1), max: each(dim, 1), cells: [8, 8, 2].slice(0, dim), cell },
          groups: {
            weak: { faces: `${on("y")} && abs(x) < 0.8` },
            strong: { faces: `${on("x")} && abs(y) < 0.8` },
          },
        },
        initial: { stress: [-NORMAL, -NORMAL, -NORMAL, 4, 0, 0], equilibrium: true },
        faults: [
          { group: "weak", friction: "0.5 - 0.4*t" },
          { group: "strong", friction: "0.5 - 0.15*t" },
        ],
        boundaries: [{ group: ["xmin", "xmax", "ymin", "ymax"], displacement: each(dim, 0) }],
        time: { end: 1, step: 0.5 },
      }),
    );
    const { weak, strong } = result.summary.faults;
    expect(weak.slip.max).toBeGreaterThan(Math.max(0.03, strong.slip.max));
    expect(Math.min(weak.distanceToFailure.min, strong.distanceToFailure.min)).toBeGreaterThan(-1e-8);

    // The centre of each quadrant's cell tells which copy of the crossing it has.
    const { points, cells } = result.mesh;
    const u = result.frames.at(-1).values.displacement;
    const copies = {};
    for (let own = 0; own < cells.kinds.length; own++) {
      const nodes = [...cells.nodes.subarray(cells.start[own], cells.start[own + 1])];
      const centre = nodes.find((node) =>
        points.subarray(dim * node, dim * node + dim).every((x) => Math.abs(x) < 1e-9),
      );
      const side = (axis) => Math.sign(nodes.reduce((sum, node) => sum + points[dim * node + axis], 0));
      if (centre !== undefined) copies[[side(0), side(1)]] = u.subarray(dim * centre);
    }
    for (const side of [-1, 1]) {
      expect(copies[[side, 1]][1] - copies[[side, -1]][1]).toBeGreaterThan(-0.01 * weak.slip.max);
      expect(copies[[1, side]][0] - copies[[-1, side]][0]).toBeGreaterThan(-0.01 * weak.slip.max);
    }
    expect(copies[[1, 1]][0] - copies[[1, -1]][0]).toBeGreaterThan(0.5 * weak.slip.max);
  },
);

test("any network of faults under any stress comes to rest within Coulomb's cone", () => {
  const part = fc.integer({ min: -100, max: 100 }).map((value) => value / 100);
  return fc.assert(
    fc.asyncProperty(
      part,
      part,
      part,
      fc.integer({ min: 0, max: 10 }),
      async (tilt, stretch, shear, tenths) => {
        const lines = [
          {
            name: "a",
            path: [
              [-1.5, -tilt],
              [1.5, tilt],
            ],
          },
          {
            name: "b",
            path: [
              [0.2, -2],
              [-0.3, 1.5],
            ],
          },
          {
            name: "c",
            path: [
              [-1, -1.6],
              [0.9, -1.2],
              [1.3, 1.4],
            ],
          },
        ];
        const result = await run(
          solid({
            mesh: {
              region: {
                outline: [
                  [-2, -2],
                  [2, -2],
                  [2, 2],
                  [-2, 2],
                ],
                lines,
                size: 0.4,
              },
            },
            initial: { stress: [-1 + 1.5 * stretch, -1, -1, shear, 0, 0] },
            faults: [{ group: ["a", "b", "c"], friction: tenths / 10 }],
            boundaries: [{ group: "boundary", displacement: [0, 0] }],
            solver: {},
          }),
        );
        const { distanceToFailure, normalTraction, work } = result.summary.faults.a;
        expect(distanceToFailure.min).toBeGreaterThan(-1e-7);
        expect(normalTraction.max).toBeLessThan(1e-7);
        expect(work).toBeGreaterThan(-1e-9);
      },
    ),
    { numRuns: 6 },
  );
});

describe("bad faults", () => {
  const withFaults = (faults, groups = {}) => {
    const model = slider(2, [0], {}, { faults });
    return { ...model, mesh: { ...model.mesh, groups: { ...model.mesh.groups, ...groups } } };
  };
  const fault = { group: "fault", friction: 0.5 };
  test.each([
    [
      [{ ...fault, group: "xmin" }],
      {},
      /faults\[0\]\.group: .*inner faces.*2 of the 2 in "xmin".*\(0\.5, -0\.5\)/,
    ],
    [
      [{ ...fault, group: "top" }],
      { top: { cells: "y > 0" } },
      /faults\[0\]\.group: a fault needs a group of faces/,
    ],
    [[{ ...fault, group: "short" }], { short: { faces: `${on("y")} && x > 0.9 && x < 2.1` } }, /cannot open/],
    [[{ ...fault, friction: "0.5 - x" }], {}, /faults\[0\]\.friction: must be zero or positive.* at \(/],
    [[{ ...fault, cohesion: "1 m" }], {}, /faults\[0\]\.cohesion/],
    [[{ ...fault, weakening: { friction: 0.2, distance: 0 } }], {}, /weakening\.distance: must be positive/],
    [[{ group: "fault" }], {}, /faults\[0\]\.friction: this key is required/],
    [[fault, fault], {}, /faults\[0\]: later faults have all of its faces/],
  ])("%j", async (faults, groups, message) => {
    const error = await failureOf(() => run(withFaults(faults, groups)));
    expect(error.message).toMatch(message);
    expect(error.status).toBe(2);
  });
});
