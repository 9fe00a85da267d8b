import { describe, expect, it } from "vitest";
import { check, run } from "../../src/index.js";
import { buildMesh } from "../../src/model/mesh/index.js";
import { Scope } from "../../src/expression/compile.js";
import { pierce } from "../../src/mesh/pierce.js";
import { norm } from "../../src/mesh/vector.js";
import { checkModel } from "../../src/model/schema.js";
import { bentBox, TIGHT } from "../support/models.js";

const RADIUS = 0.001;
const slab = (cells, more = {}) => ({ box: { min: [-1, -1, 0], max: [1, 1, 0.5], cells, ...more } });

/** A well that takes 1 from each unit of its length, with the pressure of a line source on the sides. */
function radial({ mesh, well, kx = 1, ky = 1, ...others }) {
  const mean = Math.sqrt(kx * ky);
  const [a, b] = [(ky / kx) ** 0.25, (kx / ky) ** 0.25];
  const model = {
    physics: "darcy",
    mesh,
    materials: [{ permeability: [kx, ky, 7].slice(0, (mesh.box ?? mesh.voronoi).min.length), viscosity: 2 }],
    boundaries: [
      {
        group: ["xmin", "xmax", "ymin", "ymax"],
        pressure: `log(sqrt((${a}*x)^2 + (${b}*y)^2))/(pi*${mean})`,
      },
    ],
    wells: { W: { radius: RADIUS, ...well } },
    solver: TIGHT,
    ...others,
  };
  // In the stretched plane the bore is an ellipse, which acts as a circle of its mean radius.
  return { model, exact: (Math.log((RADIUS * (a + b)) / 2) - (well.skin ?? 0)) / (Math.PI * mean) };
}

describe("Peaceman's index", () => {
  const square = (cells, cell) => ({ box: { min: [-1, -1], max: [1, 1], cells, cell } });
  it.each([
    ["squares", { mesh: square([21, 21]), well: { at: [0, 0], rate: -1 } }, 0.002],
    ["oblongs, with skin", { mesh: square([41, 11]), well: { at: [0, 0], rate: -1, skin: 3 } }, 0.002],
    ["anisotropic rock", { mesh: slab([21, 31, 2]), kx: 5, well: { at: [0, 0], rate: -0.5 } }, 0.002],
    ["triangles", { mesh: square([20, 20], "triangle"), well: { at: [0.03, 0.01], rate: -1 } }, 0.07],
    [
      "polygons",
      {
        mesh: { voronoi: { min: [-1, -1], max: [1, 1], cells: 400, lloyd: 20 } },
        well: { at: [0, 0], rate: -1 },
      },
      0.03,
    ],
    [
      "dipping cells",
      {
        mesh: { ...slab([21, 21, 2]), map: ["x", "y", "z + 0.1*x"] },
        well: { cells: [220, 661], rate: -0.5 },
      },
      0.01,
    ],
  ])("gives the radial solution's pressure at the bore, on %s", async (_, keys, tolerance) => {
    const { model, exact } = radial(keys);
    const { wells, balance } = (await run(model)).summary;
    expect(Math.abs(wells.W.bottomHolePressure / exact - 1)).toBeLessThan(tolerance);
    expect(balance.largestImbalance).toBeLessThan(1e-10);
  });

  it("is the same when the whole model is turned", async () => {
    const pressureOf = async (c, s) => {
      const turned = ([x, y, z]) => [c * x - s * z, y, s * x + c * z];
      const [kx, kz] = [5, 0.5];
      const { summary } = await run({
        physics: "darcy",
        mesh: { ...slab([5, 5, 3]), map: [`${c}*x - ${s}*z`, "y", `${s}*x + ${c}*z`] },
        materials: [
          {
            permeability: [
              [c * c * kx + s * s * kz, 0, c * s * (kx - kz)],
              [0, 2, 0],
              [c * s * (kx - kz), 0, s * s * kx + c * c * kz],
            ],
          },
        ],
        boundaries: [{ group: "xmin", pressure: 0 }],
        wells: {
          W: {
            path: [
              [0.1, 0, 0.5],
              [0.3, 0.1, 0.2],
              [0.9, 0.5, 0.1],
            ].map(turned),
            radius: RADIUS,
            rate: 1,
          },
        },
        solver: TIGHT,
      });
      return summary.wells.W.bottomHolePressure;
    };
    expect(await pressureOf(0.6, 0.8)).toBeCloseTo(await pressureOf(1, 0), 8);
  });
});

describe("a path", () => {
  it.each([
    ["hexahedron", [0.1, 0.2, -1], [0.9, 0.7, 2], 1 / 3],
    ["tetrahedron", [0, 0, 0], [1, 1, 1], 1],
    ["hexahedron", [0, 0, 0], [0, 0, 1], 1],
  ])("has all its length within the mesh in cells of the kind %s", (cell, from, to, part) => {
    const { mesh: keys } = checkModel({ physics: "darcy", mesh: bentBox(cell, 4) });
    const passages = pierce(buildMesh(keys, { scope: new Scope({}) }), from, to);
    const whole = norm(to.map((value, axis) => value - from[axis]));
    expect(passages.reduce((sum, { span }) => sum + norm(span), 0)).toBeCloseTo(part * whole, 7);
  });
});

describe("a well's controls", () => {
  const pair = (injector, producer, others = {}) => ({
    physics: "darcy",
    mesh: slab([7, 7, 3]),
    method: { type: "tpfa" },
    materials: [{ permeability: 1, fluidDensity: 3 }],
    wells: {
      I: { at: [-0.8, -0.8], radius: RADIUS, ...injector },
      P: { at: [0.8, 0.8], radius: RADIUS, ...producer },
    },
    solver: TIGHT,
    ...others,
  });
  const wellsOf = async (...keys) => (await run(pair(...keys))).summary.wells;

  it("give the same flow by rate and by pressure, in a closed reservoir", async () => {
    const byRate = await wellsOf({ rate: 2 }, { rate: -2 });
    expect(byRate.I.bottomHolePressure).toBeCloseTo(-byRate.P.bottomHolePressure, 9);
    const drop = 2 * byRate.I.bottomHolePressure;
    const { I, P } = await wellsOf({ bottomHolePressure: 100 + drop }, { bottomHolePressure: 100 });
    expect([I.rate, P.rate]).toEqual([expect.closeTo(2, 8), expect.closeTo(-2, 8)]);
  });

  it("take whichever of a rate and a limit gives less flow", async () => {
    const { I, P } = await wellsOf(
      { rate: 3, bottomHolePressure: 500 },
      { rate: -2, bottomHolePressure: 100 },
    );
    expect(I).toMatchObject({ control: "bottomHolePressure", rate: expect.closeTo(2, 8) });
    expect(P).toMatchObject({ control: "rate", rate: -2 });
    const stopped = await wellsOf({ bottomHolePressure: 50 }, { rate: -2, bottomHolePressure: 100 });
    expect(stopped.P).toMatchObject({
      control: "stopped",
      rate: 0,
      bottomHolePressure: expect.closeTo(50, 8),
    });
  });

  it("leave a fluid at rest under gravity, whatever the datum", async () => {
    const model = pair({ bottomHolePressure: 40, datum: 0 }, { bottomHolePressure: 10, datum: 1 });
    const { wells, fields } = (await run({ ...model, gravity: [0, 0, -10] })).summary;
    expect(wells.I.rate).toBeCloseTo(0, 9);
    expect(Math.max(...fields.velocity.max)).toBeLessThan(1e-9);
  });

  it("follow a schedule, on whose times the steps land", async () => {
    const schedule = [
      { from: 0.5, rate: 2 },
      { from: 1.25, shut: true },
      { from: 2, rate: 1 },
    ];
    const { histories, summary } = await run(
      pair({ schedule }, { bottomHolePressure: 0 }, { time: { end: 3, step: 1 } }),
    );
    const column = (name) => histories.wells.rows.map((row) => row[histories.wells.header.indexOf(name)]);
    expect(column("time")).toEqual([0.5, 1, 1.25, 2, 3]);
    expect(column("I.rate")).toEqual([0, 2, 2, 0, 1]);
    expect(summary.wells.P.volume).toBeCloseTo(-2.5, 8);
  });

  it("close cells by their factors", async () => {
    const producer = { bottomHolePressure: 0 };
    const closed = await wellsOf({ at: undefined, cells: [0, 49], factors: [0, 1], rate: 1 }, producer);
    expect(closed.I).toEqual({
      ...(await wellsOf({ at: undefined, cells: [49], rate: 1 }, producer)).I,
      bottomHolePressure: expect.closeTo(closed.I.bottomHolePressure, 9),
    });
  });

  it.each([
    [{}, 2, /wells\.I: gives no control/],
    [{ rate: "3 bar" }, 2, /wells\.I\.rate/],
    [{ rate: 1, radius: undefined }, 2, /radius: this key is required/],
    [{ rate: 1, radius: 0.2 }, 2, /too small for this radius/],
    [{ rate: 1, at: [5, 0] }, 2, /wells\.I\.at: misses the mesh/],
    [{ rate: 1, cells: [1] }, 2, /one of at, path and cells/],
    [{ rate: 1, at: undefined, cells: [[1, 1, 1]] }, 2, /no I, J and K/],
    [{ rate: 1, at: undefined, cells: [147] }, 2, /147 cells, counted from 0/],
    [{ rate: 1, group: "xmin" }, 2, /needs a group of cells/],
    [{ schedule: [{ from: 1, rate: 1 }] }, 2, /needs a model with time/],
    [{ rate: 5 }, 3, /the domain/],
  ])("refuse %j", (injector, status, message) =>
    expect(check(pair(injector, { rate: -1 }))).rejects.toMatchObject({
      status,
      message: expect.stringMatching(message),
    }),
  );
});
