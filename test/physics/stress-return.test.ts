/** The materials and the solid's kernel: tangents against differences, and returns against the textbook's surfaces. */
import { describe, expect, it } from "vitest";
import { prepare } from "../../src/model/prepare.js";
import { moduliOf } from "../../src/physics/moduli.js";
import { rockOf } from "../../src/physics/solid/rock.js";
import { InelasticSolid } from "../../src/physics/solid/solid.js";
import { Monitor } from "../../src/runtime/monitor.js";
import { seededRandom } from "../../src/runtime/random.js";
import { assembleMatrix } from "../../src/spaces/assembly.js";
import { emptyMatrix } from "../../src/spaces/pattern.js";
import { expectClose, relativeDifference } from "../support/assertions.js";
import { inArena, range, timesVector, toDense, transposed } from "../support/matrices.js";
import { bentBox, unitBox } from "../support/models.js";
import { CUBES } from "../support/standard-meshes.js";

const [YOUNG, POISSON] = [1000, 0.3];
const [SHEAR, BULK] = [YOUNG / (2 + 2 * POISSON), YOUNG / (3 - 6 * POISSON)];
const MOHR = { model: "mohr-coulomb", cohesion: 1, frictionAngle: 30, dilationAngle: 10 };
const DRUCKER = { ...MOHR, model: "drucker-prager" };
const sine = (degrees) => Math.sin((degrees * Math.PI) / 180);

function withSolid(mesh, method, plasticity, action) {
  return inArena(1, async (arena) => {
    const moment = { time: 0, monitor: new Monitor() };
    const model = {
      physics: "elasticity",
      mesh,
      method,
      materials: [{ young: YOUNG, poisson: POISSON, plasticity }],
      boundaries: [{ group: "boundary", displacement: 0 }],
    };
    const surroundings = { arena, monitor: moment.monitor, readFile: () => undefined, limits: {} };
    const { space, entries } = await prepare(model, surroundings);
    const solid = new InelasticSolid(space, rockOf(space, entries, moduliOf(space, entries, undefined)));
    const at = (values) => arena.f64(values);
    return action({
      solid,
      space,
      arena,
      moment,
      commit: (values) => solid.commit(at(values), moment),
      async forces(values) {
        const forces = arena.f64(values.length);
        await solid.addForces(at(values), forces, moment);
        return [...forces.view];
      },
      async tangent(values) {
        const matrix = emptyMatrix(arena, space, space.mesh.dim);
        await assembleMatrix(space, [solid.stiffness(at(values))], matrix, moment);
        return toDense(matrix);
      },
      /** For cells with one point. */
      stresses() {
        const state = solid.save().solidState0;
        return range(state.length / 8).map((point) => [...state.subarray(8 * point, 8 * point + 6)]);
      },
    });
  });
}

/** A displacement with normal strains along the axes, and noise at each node. */
function displace({ coordinates, mesh }, strains, noise, random) {
  return [...coordinates.view].map((x, k) => strains[k % mesh.dim] * x + noise * (random() - 0.5));
}

const plus = (a, factor, b) => a.map((value, i) => value + factor * b[i]);

async function tangentError({ forces, tangent }, at, random, step = 1e-8) {
  const direction = at.map(() => random() - 0.5);
  const [ahead, behind] = [await forces(plus(at, step, direction)), await forces(plus(at, -step, direction))];
  const slope = plus(ahead, -1, behind).map((change) => change / (2 * step));
  return relativeDifference(timesVector(await tangent(at), direction), slope);
}

function invariants([xx, yy, zz, xy, yz, xz]) {
  const mean = (xx + yy + zz) / 3;
  const [a, b, c] = [xx - mean, yy - mean, zz - mean];
  const shear = Math.sqrt((a * a + b * b + c * c) / 2 + xy * xy + yz * yz + xz * xz);
  const third = a * b * c + 2 * xy * yz * xz - a * yz * yz - b * xz * xz - c * xy * xy;
  const tripleSine = shear > 0 ? (-1.5 * Math.sqrt(3) * third) / shear ** 3 : 0;
  return { mean, shear, lode: Math.asin(Math.max(-1, Math.min(1, tripleSine))) / 3 };
}

/** The yield function, or with the dilation angle the potential, as Abbo and others (2011) write it. */
function surface({ model, cohesion, apexRounding = 0.05, transitionAngle = 29.5 }, angle, stress) {
  const { mean, shear, lode } = invariants(stress);
  const [s, strength] = [sine(angle), cohesion * sine(90 - angle)];
  if (model === "drucker-prager") return shear + (6 * (s * mean - strength)) / (Math.sqrt(3) * (3 - s));
  const sharp = (t) => Math.cos(t) - (s * Math.sin(t)) / Math.sqrt(3);
  const t = (Math.sign(lode) * transitionAngle * Math.PI) / 180;
  const [slope, rate] = [-Math.sin(t) - (s * Math.cos(t)) / Math.sqrt(3), 3 * Math.cos(3 * t)];
  const quadratic = (-sharp(t) + (9 * slope * Math.sin(3 * t)) / rate) / (2 * rate * rate);
  const excess = Math.sin(3 * lode) - Math.sin(3 * t);
  const shape =
    Math.abs(lode) <= Math.abs(t) ? sharp(lode) : sharp(t) + (slope / rate + quadratic * excess) * excess;
  return s * mean + Math.hypot(shear * shape, apexRounding * strength) - strength;
}

const VORONOI = (dim) => ({
  voronoi: { min: Array(dim).fill(0), max: Array(dim).fill(1), cells: 5, seed: 2 },
});
const ELEMENTS = [
  ["triangles", bentBox("triangle", 2), { order: 2 }],
  ["quadrilaterals", bentBox("quadrilateral", 2), { order: 1 }],
  ["quadrilaterals of order 3", bentBox("quadrilateral", 1), { order: 3 }],
  ["tetrahedra", bentBox("tetrahedron", 1), { order: 2 }],
  ["hexahedra", bentBox("hexahedron", 2), { order: 1 }],
  ["hexahedra of order 2", bentBox("hexahedron", 1), { order: 2 }],
  ...Object.entries(CUBES).flatMap(([name, make]) =>
    /wedge|pyramid/.test(name)
      ? [1, 2].map((order) => [`${name} of order ${order}`, make(1), { order }])
      : [],
  ),
  ["polygons", VORONOI(2), { type: "vem" }],
  ["polyhedra", VORONOI(3), { type: "vem" }],
];

describe("the tangent is the derivative of the forces", () => {
  it.each(ELEMENTS)("on %s", async (_name, mesh, method) => {
    for (const plasticity of [MOHR, DRUCKER]) {
      await withSolid(mesh, method, plasticity, async (kit) => {
        const random = seededRandom(1);
        const first = displace(kit.space, [6e-3, -9e-3, 0], 1e-4, random);
        await kit.commit(first);
        const second = plus(first, 1, displace(kit.space, [2e-3, -4e-3, 1e-3], 2e-4, random));
        const elastic = await kit.tangent(first);
        expect(relativeDifference((await kit.tangent(second)).flat(), elastic.flat())).toBeGreaterThan(0.05);
        expect(await tangentError(kit, second, random)).toBeLessThan(1e-6);
      });
    }
  });

  it.each([
    ["on the edge of compression", MOHR, [4e-3, 4e-3, -12e-3], 0],
    ["on the edge of extension", MOHR, [-6e-3, -6e-3, 10e-3], 0],
    ["beside an edge", { ...MOHR, transitionAngle: 25 }, [4e-3, 4e-3, -12e-3], 1e-3],
    ["at the rounded apex", MOHR, [1e-3, 1.5e-3, 2e-3], 1e-4],
    ["with no friction", { ...MOHR, frictionAngle: 0, dilationAngle: 0 }, [4e-3, 0, -3e-3], 1e-3],
    ["with no cohesion", { ...MOHR, cohesion: 0 }, [4e-3, -1e-3, -8e-3], 1e-3],
  ])("%s", (_name, plasticity, strains, noise) =>
    withSolid(unitBox("tetrahedron", 1), { order: 1 }, plasticity, async (kit) => {
      const random = seededRandom(2);
      const at = displace(kit.space, strains, noise, random);
      expect(await tangentError(kit, at, random)).toBeLessThan(1e-6);
      await kit.commit(at);
      expect(Math.max(...(await kit.solid.survey(kit.moment)).distanceToYield)).toBe(0);
    }),
  );

  it.each([MOHR, DRUCKER])("of a vanishing step, for cutting planes on $model", (plasticity) =>
    withSolid(
      unitBox("tetrahedron", 1),
      { order: 1 },
      { ...plasticity, return: "cutting-plane" },
      async (kit) => {
        const random = seededRandom(3);
        const first = displace(kit.space, [7e-3, -2e-3, -9e-3], 1e-3, random);
        expect(await tangentError(kit, first, random)).toBeGreaterThan(1e-2);
        const continuum = await kit.tangent(first);
        await kit.commit(first);
        const further = plus(first, 1e-6, first);
        expect(await tangentError(kit, further, random, 1e-10)).toBeLessThan(1e-4);
        expectClose((await kit.tangent(further)).flat(), continuum.flat(), 1e-4);
      },
    ),
  );

  it.each([MOHR, DRUCKER])("and is symmetric for associated $model", (plasticity) =>
    withSolid(bentBox("hexahedron", 1), {}, { ...plasticity, dilationAngle: 30 }, async (kit) => {
      const matrix = await kit.tangent(displace(kit.space, [9e-3, -9e-3, 0], 4e-3, seededRandom(4)));
      expectClose(matrix.flat(), transposed(matrix).flat(), 1e-10);
    }),
  );
});

describe("under random paths", () => {
  const materials = [MOHR, DRUCKER].flatMap((base) => [
    base,
    { ...base, dilationAngle: 0 },
    { ...base, cohesion: 0, frictionAngle: 40, dilationAngle: 40 },
    { ...base, frictionAngle: 0, dilationAngle: 0 },
    { ...base, frictionAngle: 65, dilationAngle: 1, transitionAngle: 20 },
    { ...base, apexRounding: 0, transitionAngle: 29.9 },
    { ...base, return: "cutting-plane" },
  ]);

  it.each(materials.map((one) => [JSON.stringify(one), one]))(
    "stresses stay on the surface of %s",
    (_name, material) =>
      withSolid(
        unitBox("tetrahedron", 2),
        { order: 1 },
        material,
        async ({ solid, space, commit, stresses, moment }) => {
          const random = seededRandom(5);
          let [at, before, returns] = [[...solid.displacement.view], await solid.survey(moment), 0];
          for (let step = 0; step < 30; step++) {
            const size = 10 ** (-4 + 4 * random());
            const swell = size * (random() - 0.3);
            at = plus(at, 1, displace(space, [swell, swell, swell], step % 10 === 0 ? 0 : size, random));
            await commit(at);
            const after = await solid.survey(moment);
            stresses().forEach((stress, place) => {
              const cell = space.blocks[0].cells[place];
              const excess =
                surface(material, material.frictionAngle, stress) /
                (1 + Math.hypot(...stress) + YOUNG * size);
              const hasYielded = after.plasticStrain[cell] > before.plasticStrain[cell];
              if (!((hasYielded ? Math.abs(excess) : excess) < 1e-10))
                expect.fail(`${stress} is off by ${excess}`);
              returns += Number(hasYielded);
            });
            before = after;
          }
          expect(returns).toBeGreaterThan(200);
        },
      ),
  );

  it.each([MOHR, DRUCKER])(
    "the plastic strain of $model follows the potential's gradient",
    async (material) => {
      const strained = (plasticity) =>
        withSolid(
          unitBox("tetrahedron", 2),
          { order: 1 },
          plasticity,
          async ({ space, commit, stresses }) => {
            await commit(displace(space, [-2e-3, -2e-3, -2e-3], 2e-2, seededRandom(6)));
            return stresses();
          },
        );
      const [trials, returned] = [await strained({ model: "none" }), await strained(material)];
      const unit = (vector) => vector.map((value) => value / Math.hypot(...vector));
      let checked = 0;
      returned.forEach((stress, point) => {
        const relief = plus(trials[point], -1, stress);
        if (Math.hypot(...relief) < 1e-3 || invariants(stress).shear < 0.05) return;
        const { mean } = invariants(relief);
        const strain = relief.map((own, i) =>
          i < 3 ? (own - mean) / (2 * SHEAR) + mean / (3 * BULK) : own / SHEAR,
        );
        const gradient = range(6).map((i) => {
          const shifted = (by) => surface(material, material.dilationAngle, stress.with(i, stress[i] + by));
          return shifted(1e-6) - shifted(-1e-6);
        });
        expectClose(unit(strain), unit(gradient), 1e-5);
        checked++;
      });
      expect(checked).toBeGreaterThan(15);
    },
  );
});

it.each([MOHR, DRUCKER])("capillary pressure strengthens $model", (material) => {
  const plasticity = {
    ...material,
    frictionAngle: 0,
    dilationAngle: 0,
    apexRounding: 0,
    capillaryFactor: 0.5,
  };
  return withSolid(
    unitBox("triangle", 1),
    { order: 1 },
    plasticity,
    async ({ solid, space, arena, commit, stresses }) => {
      solid.capillary = arena.f64([3, 3]);
      await commit(displace(space, [0.1, -0.1], 0, () => 0));
      expectClose(stresses()[0][0], (material === MOHR ? 1 : 2 / Math.sqrt(3)) + 0.5 * 3);
    },
  );
});
