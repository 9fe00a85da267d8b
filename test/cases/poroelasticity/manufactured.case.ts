import { run } from "../../../src/index.js";
import { ROCK } from "../../support/biot.js";
import { cubes, lloyd, squares, tetrahedra, triangles, twisted, voronoi3d } from "../../support/polytopes.js";
import { atLeast, atMost, defineCase } from "../case.js";
import { inTurn, logSlope, summaryOf } from "../finite-elements/support.js";

const source = "Coulet 2019";
/** The thesis has no term against oscillations. */
const plain = (flow) => ({ type: "vem", flow, pressureStabilization: 0 });
const withoutSeeds = (mesh) => ({ ...mesh, cellData: new Map() });

/** The L² errors of the displacement, the pressure and the velocity. The load is α∇p, or its potential. */
async function patchErrors(mesh, flow, { byPotential = false, biot = 1 } = {}) {
  const cut = (list) => list.slice(0, mesh.dim);
  const pressure = mesh.dim === 2 ? "-x + 2*y" : "-x + 2*y + 3*z";
  const displacement = mesh.dim === 2 ? ["3*x - 2*y", "x + y"] : ["3*x - 2*y + z", "x + y", "y - 2*z"];
  const load = byPotential
    ? { potential: `-${biot}*(${pressure})` }
    : { bodyForce: cut([-biot, 2 * biot, 3 * biot]) };
  const { errors } = await summaryOf({
    physics: "poroelasticity",
    mesh,
    method: plain(flow),
    materials: [{ ...ROCK, biot, storage: 0.5, ...load }],
    boundaries: [{ group: "boundary", displacement, pressure }],
    exact: { displacement, pressure, velocity: cut([1, -2, -3]) },
  });
  return [errors.displacement.l2, errors.pressure.l2, errors.velocity.l2];
}

const patch = defineCase({
  id: "biot-patch",
  title: "A linear displacement and pressure, and which schemes reproduce them",
  source,
  note: "The meshes are regenerated. Errors are those of the displacement, the pressure and the velocity.",
  async run({ size }) {
    const n = size === "small" ? 4 : 16;
    const worst = async (meshes, flow, options) => {
      const all = await inTurn(meshes, (mesh) => patchErrors(mesh, flow, options));
      return [0, 1, 2].map((field) => Math.max(...all.map((errors) => errors[field])));
    };
    const [voronoi, skewed] = [lloyd(n), twisted(n)];
    const [atSeeds, nodalLoad] = [await patchErrors(voronoi, "tpfa"), await worst([voronoi, skewed], "mpfa")];
    const solids = [cubes, tetrahedra, voronoi3d].map((family) => family(size === "small" ? 2 : 5));
    return [
      atMost("tpfa on squares", await patchErrors(squares(n), "tpfa"), 1e-10),
      atLeast(
        "tpfa at the centroids of Voronoi cells",
        await patchErrors(withoutSeeds(voronoi), "tpfa"),
        1e-6,
      ),
      atMost("tpfa at their seeds: the flow", atSeeds.slice(1), 1e-10),
      atLeast("tpfa at their seeds: the displacement", atSeeds[0], 1e-7),
      atMost("the same with biot = 0", await patchErrors(voronoi, "tpfa", { biot: 0 }), 1e-10),
      atMost("mpfa on squares and triangles", await worst([squares(n), triangles(n)], "mpfa"), 1e-10),
      atMost("mpfa on Voronoi and twisted cells: the flow", nodalLoad.slice(1), 1e-10),
      atLeast("the same: the displacement", nodalLoad[0], 1e-7),
      atMost(
        "the same with the load as a potential",
        await worst([voronoi, skewed], "mpfa", { byPotential: true }),
        1e-10,
      ),
      atMost(
        "that on cubes, tetrahedra and polyhedra",
        await worst(solids, "mpfa", { byPotential: true }),
        1e-10,
      ),
    ];
  },
});

const WAVE = "exp(-t)*sin(x/sqrt(2))*sin(y/sqrt(2))";
const SLOPE = [
  "exp(-t)*cos(x/sqrt(2))*sin(y/sqrt(2))/sqrt(2)",
  "exp(-t)*sin(x/sqrt(2))*cos(y/sqrt(2))/sqrt(2)",
];
const DECAYING = { displacement: ["0.01*exp(-t)*x^2*y", "-0.01*exp(-t)*x*y^2"], pressure: WAVE };

async function decayError(mesh, flow, step) {
  const { errors } = await summaryOf({
    physics: "poroelasticity",
    mesh,
    method: plain(flow),
    materials: [
      {
        ...ROCK,
        storage: 0.5,
        source: `0.5*${WAVE}`,
        bodyForce: [`${SLOPE[0]} - 0.02*exp(-t)*y`, `${SLOPE[1]} + 0.02*exp(-t)*x`],
      },
    ],
    boundaries: [{ group: "boundary", ...DECAYING }],
    initial: DECAYING,
    time: { end: 1, step },
    exact: { ...DECAYING, velocity: SLOPE.map((part) => `-${part}`) },
    solver: { tolerance: 1e-9 },
    output: { every: 1000 },
  });
  return Math.hypot(errors.displacement.h1, errors.pressure.l2, errors.velocity.l2);
}

const manufactured = defineCase({
  id: "biot-mms",
  title: "A manufactured solution that decays, on four families of cells",
  source,
  note:
    "The error joins that of the displacement in H¹ with those of the pressure and the velocity in L², at the final " +
    "time, where the thesis takes a discrete norm over all steps. The step is halved with the cells.",
  async run({ size }) {
    const counts = size === "small" ? [6, 12] : [10, 20, 40, 80];
    const order = async (family, flow) => {
      const errors = await inTurn(counts, (n) => decayError(family(n), flow, 2 / n));
      return -logSlope(counts.slice(-3), errors.slice(-3));
    };
    const families = size === "small" ? [triangles] : [squares, triangles, lloyd, twisted];
    return [
      atLeast(
        "order of tpfa on squares and Voronoi cells",
        await inTurn([squares, lloyd], (family) => order(family, "tpfa")),
        0.9,
      ),
      atMost("order of tpfa on twisted cells", await order(twisted, "tpfa"), 0.4),
      atLeast("order of mpfa", await inTurn(families, (family) => order(family, "mpfa")), 0.9),
    ];
  },
});

/** A layer of unit height, drained at its base and its top, under a load that grows at a unit rate. */
const LAYER = { young: 1, poisson: 0.25, storage: 1, permeability: 1 };
const COMPLIANCE = 1 / 1.2;

const layer = (mesh, changes) => ({
  physics: "poroelasticity",
  mesh,
  method: plain("tpfa"),
  materials: [LAYER],
  boundaries: [
    { group: ["xmin", "xmax"], displacement: { x: 0 } },
    { group: "ymin", displacement: { y: 0 }, pressure: 0 },
    { group: "ymax", normalTraction: "-t", pressure: 0 },
  ],
  output: { every: 1000 },
  ...changes,
});

function layerPressure(y, t) {
  let pressure = y - y * y;
  for (let omega = Math.PI; omega < 200; omega += 2 * Math.PI)
    pressure -= (8 * Math.sin(omega * y) * Math.exp((-omega * omega * t) / (1 + COMPLIANCE))) / omega ** 3;
  return (COMPLIANCE / 2) * pressure;
}

const compaction = defineCase({
  id: "compaction",
  title: "A layer that compacts under growing sediment",
  source,
  note:
    "The materials are lost. Here E = 1, ν = 0.25, and all else is 1. Orders are taken once the pressure is steady. " +
    "The velocity's error stands for the thesis's discrete norm of the gradient, and the stress is that at the nodes.",
  async run({ size }) {
    const counts = size === "small" ? [8, 16] : [25, 50, 100];
    const steady = `${COMPLIANCE / 2}*(y - y^2)`;
    const exact = {
      pressure: steady,
      displacement: [0, `${COMPLIANCE}*(-t*y + ${COMPLIANCE / 2}*(y^2/2 - y^3/3))`],
      velocity: [0, `${COMPLIANCE}*(y - 0.5)`],
      effectiveStress: [`(${steady} - t)/3`, `${steady} - t`, `(${steady} - t)/3`, 0, 0, 0],
    };
    const orders = async (family) => {
      const found = await inTurn(counts, (n) =>
        summaryOf(layer(family(n), { time: { end: 40, step: 8 }, exact })),
      );
      return Object.keys(exact).map(
        (name) =>
          -logSlope(
            counts,
            found.map(({ errors }) => errors[name].l2),
          ),
      );
    };
    const mesh = { box: { min: [0, 0], max: [0.025, 1], cells: [1, 40] } };
    const early = (await run(layer(mesh, { time: { end: 0.2, step: 1e-3 } }))).field("pressure").values;
    const series = Array.from(early, (_, i) => layerPressure((i + 0.5) / 40, 0.2));
    const least = size === "small" ? [1.7, 1.7, 0.85, 0.85] : [1.85, 1.85, 0.85, 0.85];
    return [
      atLeast("orders on squares: pressure, displacement, velocity, stress", await orders(squares), least),
      atLeast("the same on Voronoi cells", await orders(lloyd), least),
      atMost(
        "relative error of the pressure at t = 0.2",
        Math.hypot(...series.map((p, i) => p - early[i])) / Math.hypot(...series),
        1.5e-3,
      ),
    ];
  },
});

export default [patch, manufactured, compaction];
