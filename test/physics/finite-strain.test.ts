import { describe, expect, test, vi } from "vitest";
import { run } from "../../src/index.js";
import { Equilibrium } from "../../src/physics/solid/equilibrium.js";
import { expectClose, failureOf } from "../support/assertions.js";
import { randomVector } from "../support/matrices.js";

const MEASURES = ["finite", "large-rotation"];
const solver = { tolerance: 1e-11 };
const rollers = (...sides) => sides.map((group) => ({ group, displacement: { [group[0]]: 0 } }));
const box = (dim, cells = 2, cell = undefined) => ({
  box: { min: Array(dim).fill(0), max: Array(dim).fill(1), cells: Array(dim).fill(cells), cell },
});
const voronoi = (dim) => ({ voronoi: { min: Array(dim).fill(0), max: Array(dim).fill(1), cells: 7 } });
const ELEMENTS = [
  ["quadrilaterals", 2, { mesh: box(2) }],
  ["triangles of order 2", 2, { mesh: box(2, 2, "triangle"), method: { order: 2 } }],
  ["polygons", 2, { mesh: voronoi(2) }],
  ["hexahedra", 3, { mesh: box(3) }],
  ["polyhedra", 3, { mesh: voronoi(3) }],
];
const MISES = { model: "drucker-prager", cone: "plane-strain", cohesion: 1, frictionAngle: 0 };

async function solved(model) {
  const materials = [{ young: 100, poisson: 0.3 }];
  return (await run({ physics: "elasticity", deformation: "finite", materials, solver, ...model })).summary;
}

/** Each component of a field that should be the same everywhere. */
function expectUniform({ min, max }, expected, tolerance) {
  for (const values of [min, max]) expectClose(values, expected, tolerance);
}

/** At the end of a model's second step: the matrix times a direction, and its differences. */
async function tangentAndDifferences(model) {
  const { accept } = Equilibrium.prototype;
  let found;
  const spy = vi.spyOn(Equilibrium.prototype, "accept").mockImplementation(async function (
    this: Equilibrium,
  ) {
    const { arena } = this.solid.space;
    if (this.moment.time < 1 || found) return accept.call(this);
    const direction = arena.f64(randomVector(this.size, 5));
    const residualAt = async (length) => {
      const [at, out] = [arena.clone(this.displacement), arena.f64(this.size)];
      at.view.set(at.view.map((value, i) => value + length * direction.view[i]));
      await this.residual(at, out);
      return out.toArray();
    };
    const [ahead, behind] = [await residualAt(1e-7), await residualAt(-1e-7)];
    await residualAt(0);
    const product = arena.f64(this.size);
    const system = await this.matrix("tangent");
    if (system !== "unchanged") system.matrix.apply(direction, product);
    const differences = ahead.map((value, i) => (value - behind[i]) / 2e-7);
    found = { product: product.toArray(), differences, yields: this.yields };
    return accept.call(this);
  });
  await solved({ ...model, time: { end: 1, step: 0.5 }, solver: {} }).finally(() => spy.mockRestore());
  return found;
}

/** Sheared, stretched and bent by tens of percent, with a pressure on one side. */
const wrenched = (dim, plasticity) => ({
  materials: [{ young: 40, poisson: 0.3, plasticity }],
  boundaries: [
    { group: "ymin", displacement: Array(dim).fill(0) },
    { group: "ymax", displacement: ["0.25*t", "t*(0.1*x - 0.2)", "0.1*x*t"].slice(0, dim) },
    { group: "xmax", normalTraction: "-(1 + y)*t" },
  ],
});
const FRICTIONAL = ["mohr-coulomb", "drucker-prager"].map((model) => ({
  model,
  cohesion: 1.5,
  frictionAngle: 20,
  dilationAngle: 10,
}));

describe.each(MEASURES)("deformation: %s", (deformation) => {
  test.each(ELEMENTS)("the tangent is the derivative of the forces, on %s", async (_, dim, elements) => {
    for (const plasticity of [undefined, ...FRICTIONAL]) {
      const { product, differences, yields } = await tangentAndDifferences({
        ...elements,
        deformation,
        ...wrenched(dim, plasticity),
      });
      expect(yields).toBe(plasticity !== undefined);
      expectClose(product, differences, 1e-7);
    }
  });

  test("Newton's method has order 2 in plastic flow", async () => {
    const { residuals } = (
      await solved({
        mesh: box(2, 3),
        deformation,
        ...wrenched(2, FRICTIONAL[1]),
        time: { end: 1, step: 1 },
        solver: { tolerance: 1e-14 },
      })
    ).nonlinear;
    const near = residuals.slice(0, -1).flatMap((r, k) => (r < 1e-2 ? [[r, residuals[k + 1]]] : []));
    expect(near.length).toBeGreaterThan(1);
    for (const [before, after] of near) expect(after).toBeLessThan(Math.max(30 * before ** 2, 1e-14));
  });

  test.each(ELEMENTS)("a rigid turn of 120° only turns the stress, on %s", async (_, dim, elements) => {
    const turned = ["x*(cos(t) - 1) - y*sin(t)", "x*sin(t) + y*(cos(t) - 1)", 0].slice(0, dim);
    const model = {
      ...elements,
      deformation,
      materials: [{ young: 100, poisson: 0.3, plasticity: MISES }],
      boundaries: [{ group: "boundary", displacement: turned }],
      time: { end: (2 * Math.PI) / 3, step: Math.PI / 6 },
    };
    const { stress, plasticStrain } = (await solved(model)).fields;
    expect(Math.max(...stress.max, ...stress.min.map(Math.abs))).toBeLessThan(1e-10);
    expect(plasticStrain.max).toBe(0);
    const [c, s] = [-0.5, Math.sqrt(0.75)];
    const stressed = await solved({ ...model, initial: { stress: [1, 0, 0] } });
    expectUniform(stressed.fields.stress, [c * c, s * s, 0, c * s, 0, 0], 1e-9);
  });

  test.each(ELEMENTS)("a pressure follows the faces that it squeezes, on %s", async (_, dim, elements) => {
    const sides = ["x", "y", "z"].slice(0, dim);
    const { fields, nonlinear, groups } = await solved({
      ...elements,
      deformation,
      boundaries: [
        ...rollers(...sides.map((axis) => `${axis}min`)),
        { group: sides.map((axis) => `${axis}max`), normalTraction: -20 },
      ],
    });
    for (const values of [fields.stress.min, fields.stress.max])
      expectClose(
        values.slice(0, dim),
        sides.map(() => -20),
        1e-9,
      );
    expectClose(groups.xmax.load[0], -20 * (1 + fields.displacement.min[0]) ** (dim - 1), 1e-9);
    expect(nonlinear.iterations).toBeLessThanOrEqual(5);
  });

  test("small loads give the answer of small strain, plastic flow included", async () => {
    const plasticity = { model: "mohr-coulomb", cohesion: 1, frictionAngle: 20, dilationAngle: 10 };
    for (const type of ["fem", "vem"]) {
      const model = {
        mesh: box(2, 4),
        method: { type },
        materials: [{ young: 1e9, poisson: 0.3, plasticity }],
        boundaries: [
          { group: "ymin", displacement: [0, 0] },
          { group: "ymax", displacement: ["5e-9*t", "-3e-9*t"] },
        ],
        time: { end: 1, step: 0.5 },
      };
      const [small, large] = [
        await solved({ ...model, deformation: "small" }),
        await solved({ ...model, deformation }),
      ];
      expect(small.fields.plasticStrain.max).toBeGreaterThan(1e-9);
      expectClose(large.groups.ymax.reaction, small.groups.ymax.reaction, 1e-6);
    }
  });

  test("a cantilever bends into the elastica", async () => {
    const [depth, load] = [0.01, 5];
    const { probes } = await solved({
      deformation,
      mesh: { box: { min: [0, 0], max: [1, depth], cells: [24, 1] } },
      method: { order: 3 },
      materials: [{ young: 12 / depth ** 3, poisson: 0 }],
      boundaries: [
        { group: "xmin", displacement: [0, 0] },
        { group: "xmax", traction: [0, `${load / depth}*t`] },
      ],
      time: { end: 1, step: 0.25 },
      output: { probes: { tip: [1, depth / 2] } },
      solver: {},
    });
    expectClose(probes.tip.displacement, elasticaTip(load), 5e-4);
  });
});

/** θ″ = −load·cos θ with θ(0) = 0 and θ′(1) = 0, by shooting. */
function elasticaTip(load) {
  const steps = 4000;
  const shoot = (start) => {
    let [angle, curvature, x, y] = [0, start - load / steps / 2, 0, 0];
    for (let step = 0; step < steps; step++) {
      const middle = angle + curvature / steps / 2;
      [x, y, angle] = [x + Math.cos(middle) / steps, y + Math.sin(middle) / steps, angle + curvature / steps];
      curvature -= (load * Math.cos(angle) * (step === steps - 1 ? 0.5 : 1)) / steps;
    }
    return { curvature, tip: [x - 1, y] };
  };
  let [low, high] = [0, Math.sqrt(2 * load)];
  for (let halving = 0; halving < 40; halving++) {
    const middle = (low + high) / 2;
    [low, high] = shoot(middle).curvature > 0 ? [low, middle] : [middle, high];
  }
  return shoot(low).tip;
}

describe("closed forms", () => {
  const stretched = (stretch, more) =>
    solved({
      mesh: box(3, 1),
      boundaries: [
        ...rollers("xmin", "ymin", "zmin"),
        { group: "xmax", displacement: { x: `${stretch - 1}*t` } },
      ],
      time: { end: 1, step: 0.25 },
      ...more,
    });

  test.each([0.4, 2.5])("Hencky's bar at a stretch of %d", async (stretch) => {
    const { fields, groups } = await stretched(stretch);
    const kirchhoff = 100 * Math.log(stretch);
    expectClose(groups.xmax.reaction[0], kirchhoff / stretch, 1e-9);
    expectClose(fields.displacement.min[1] + fields.displacement.max[1], stretch ** -0.3 - 1, 1e-9);
    expectUniform(fields.stress, [kirchhoff / stretch ** 0.4, 0, 0, 0, 0, 0], 1e-9);
  });

  test("Saint Venant and Kirchhoff's bar", async () => {
    const { groups } = await stretched(1.5, { deformation: "large-rotation" });
    expectClose(groups.xmax.reaction[0], (1.5 * 100 * (1.5 ** 2 - 1)) / 2, 1e-9);
  });

  test.each([
    [MISES, Math.sqrt(3)],
    [{ model: "drucker-prager", cohesion: 1, frictionAngle: 30 }, (2 * Math.cos(Math.PI / 6)) / 0.5],
  ])("a bar of %j that flows keeps its volume and its Kirchhoff stress", async (plasticity, strength) => {
    const { fields, groups } = await stretched(0.5, {
      materials: [{ young: 100, poisson: 0.3, plasticity: { ...plasticity, dilationAngle: 0 } }],
    });
    expectClose(groups.xmax.reaction[0], -strength / 0.5, 1e-8);
    expectClose(fields.plasticStrain.max, Math.log(2) - strength / 100, 1e-8);
    expectClose(0.5 * (1 + fields.displacement.max[1]) ** 2, Math.exp((-0.4 * strength) / 100), 1e-8);
  });

  test.each(ELEMENTS)("simple shear of 2 on %s, in any steps", async (_, dim, elements) => {
    const boundaries = [{ group: "boundary", displacement: ["2*y*t", 0, 0].slice(0, dim) }];
    const { fields } = await solved({ ...elements, boundaries, time: { end: 1, step: [0.3, 0.7] } });
    const shear = ((4 * 100) / 2.6) * (Math.asinh(1) / Math.sqrt(8));
    expectUniform(fields.stress, [shear, -shear, 0, shear, 0, 0], 1e-9);
  });

  test.each(["fem", "vem"])("a tube that flows at constant volume does not lock, by %s", async (type) => {
    const { groups } = await solved({
      mesh: { box: { min: [1, 0], max: [2, 1], cells: [8, 8] }, map: ["x*cos(pi*y/2)", "x*sin(pi*y/2)"] },
      method: { type },
      materials: [{ young: 3000, poisson: 0.49, plasticity: MISES }],
      boundaries: [
        { group: "xmin", displacement: ["x*t", "y*t"] },
        { group: "ymin", displacement: { y: 0 } },
        { group: "ymax", displacement: { x: 0 } },
      ],
      time: { end: 1, step: 0.05 },
      solver: {},
    });
    // The radii have become 2 and √7, and the pressure is 2c times the log of their ratio.
    expectClose(
      groups.xmin.reaction[0] + groups.xmin.reaction[1],
      2 * 2 * 2 * Math.log(Math.sqrt(7) / 2),
      0.01,
    );
  });
});

describe("with a pore fluid", () => {
  const porous = { physics: "poroelasticity", solver: { tolerance: 1e-10 }, coupling: { tolerance: 1e-9 } };
  const rock = { young: 100, poisson: 0, permeability: 0.01, viscosity: 1 };

  test.each([
    ["quadrilaterals", 2, { mesh: box(2) }],
    [
      "elements of order 2 and linear pressures",
      2,
      { mesh: box(2), method: { order: 2, flow: { type: "mixed", order: 1 } } },
    ],
    ["polyhedra", 3, { mesh: voronoi(3) }],
  ])("the tangent holds the pressure's stiffness, on %s", async (_, dim, elements) => {
    const { product, differences } = await tangentAndDifferences({
      ...wrenched(dim, undefined),
      ...elements,
      physics: "poroelasticity",
      materials: [{ ...rock, young: 40, biot: 0.8, storage: 0.01 }],
      initial: { pressure: "2 + x" },
    });
    expectClose(product, differences, 1e-7);
  });

  test("a rigid turn changes neither the pressure nor the stress", async () => {
    const { fields } = await solved({
      ...porous,
      mesh: box(2),
      materials: [{ ...rock, storage: 0.01 }],
      initial: { pressure: 5, stress: -8 },
      boundaries: [
        { group: "xmin", displacement: ["-y*sin(t)", "y*(cos(t) - 1)"] },
        { group: "boundary", normalTraction: -8 },
      ],
      time: { end: 1.5, step: 0.5 },
    });
    expectUniform(fields.pressure, 5, 1e-7);
    expectUniform(fields.stress, [-8, -8, -8, 0, 0, 0], 1e-7);
  });

  /** The top's settlement, where the stretch λ obeys ∂λ/∂t = ∂/∂Y(k(λ)·∂p/∂Y), with p = load + E·log λ/λ. */
  function settlement(load, end, permeabilityAt) {
    const [cells, steps] = [20, 1500];
    const stretches = new Float64Array(cells).fill(1);
    for (let step = 0; step < steps; step++) {
      const pressures = stretches.map((stretch) => load + (100 * Math.log(stretch)) / stretch);
      const resistances = stretches.map((stretch) => 1 / (2 * cells * permeabilityAt(stretch)));
      for (let cell = 0; cell < cells; cell++) {
        const flux =
          (pressures[cell] - (pressures[cell + 1] ?? 0)) / (resistances[cell] + (resistances[cell + 1] ?? 0));
        stretches[cell] -= (flux * cells * end) / steps;
        if (cell + 1 < cells) stretches[cell + 1] += (flux * cells * end) / steps;
      }
    }
    return 1 - stretches.reduce((sum, stretch) => sum + stretch) / cells;
  }

  test("a column consolidates as Gibson's equation says, with a permeability that follows its porosity", async () => {
    const { probes, fields, fluid } = await solved({
      ...porous,
      mesh: { box: { min: [0, 0], max: [1, 1], cells: [1, 12] } },
      coupling: { tolerance: 1e-7 },
      method: { flow: "tpfa", pressureStabilization: 0 },
      materials: [{ ...rock, permeabilityLaw: { type: "power", porosity: 0.6, exponent: 2 } }],
      boundaries: [...rollers("xmin", "xmax", "ymin"), { group: "ymax", normalTraction: -50, pressure: 0 }],
      time: { end: 0.2, step: 0.005, growth: 1.4, theta: 0.5 },
      output: { probes: { top: [0.5, 1] } },
    });
    const sunk = -probes.top.displacement[1];
    expectClose(
      sunk,
      settlement(50, 0.2, (stretch) => 0.01 * (1 + (stretch - 1) / 0.6) ** 2),
      0.01,
    );
    expectClose(1 - fields.volumeRatio.integral, sunk, 1e-9);
    expectClose(fluid.stored, -sunk, 1e-5);
  });

  test("two fluids leave a squeezed rock, whose porosity is that of its deformed volume", async () => {
    const fluid = { density: 1000, viscosity: 1e-3 };
    const { fields } = await solved({
      physics: "multiphase",
      mesh: box(2),
      fluids: { oil: fluid, water: fluid },
      materials: [{ young: 1e7, poisson: 0, permeability: 1e-10, porosity: 0.4 }],
      initial: { pressure: 0, waterSaturation: 0.5 },
      boundaries: [
        ...rollers("xmin", "xmax", "ymin"),
        { group: "ymax", normalTraction: (1e7 * Math.log(0.8)) / 0.8, pressure: 0 },
      ],
      time: { end: 3e4, step: 1e4, adaptive: false },
      solver: {},
    });
    expectUniform(fields.volumeRatio, 0.8, 1e-5);
    expectUniform(fields.porosity, (0.4 - 0.2) / 0.8, 1e-4);
  });

  test("an undrained block keeps its volume, however far it is squashed", async () => {
    const { fields } = await solved({
      ...porous,
      mesh: box(2),
      materials: [rock],
      boundaries: [...rollers("xmin", "ymin"), { group: "ymax", displacement: { y: "-0.5*t" } }],
      time: { end: 1, step: 0.25 },
    });
    expectUniform(fields.volumeRatio, 1, 1e-7);
    expectUniform(fields.pressure, 100 * Math.log(2), 1e-7);
  });
});

test("a load that would turn cells inside out ends with status 3", async () => {
  const boundaries = [...rollers("xmin", "ymin"), { group: "xmax", displacement: { x: -1.5 } }];
  const error = await failureOf(() => solved({ mesh: box(2), boundaries }));
  expect([error.status, error.message]).toEqual([3, expect.stringContaining("inside out")]);
});

test.each([
  [{ plane: "stress" }, /deformation: .*plane strain/],
  [{ mesh: box(1) }, /deformation: .*plane strain/],
  [
    {
      materials: [
        {
          stiffness: Array.from({ length: 6 }, (_, i) =>
            Array.from({ length: 6 }, (_, j) => Number(i === j)),
          ),
        },
      ],
    },
    /large-rotation/,
  ],
  [{ materials: [{ young: 1, poisson: 0, potential: "y" }] }, /potential.*bodyForce/],
])("%j is refused", async (more, message) => {
  const error = await failureOf(() => solved({ mesh: box(2), boundaries: [], ...more }));
  expect([error.status, error.message]).toEqual([2, expect.stringMatching(message)]);
});
