/** One set of models for every runtime. It imports nothing, so that each can bring its own entry of the package. */

const MODELS = {
  transcendental: {
    physics: "diffusion",
    mesh: {
      box: { min: [0, 0], max: [1, 1], cells: [12, 12], grading: [3, 0.4] },
      map: ["x + 0.05*sin(3*y)", "y*exp(x/7)"],
    },
    method: { order: 3 },
    materials: [
      { diffusivity: "1 + tanh(5*x)^2 + log(2 + y)", source: "cos(7*x)*(1.1 + y)^1.7 + atan(x - y)" },
    ],
    boundaries: [{ group: "boundary", value: "sinh(x)*sqrt(1 + y)" }],
  },
  gmshFile: {
    physics: "diffusion",
    mesh: { file: "plate.msh", unit: "mm" },
    materials: [{ diffusivity: 45 }, { group: "bush", diffusivity: 60, velocity: [0, 900, 0] }],
    boundaries: [
      { group: "bore", value: "90 degC" },
      { group: "end", transfer: 500, ambient: "20 degC" },
    ],
  },
  generatedMesh: {
    physics: "elasticity",
    mesh: {
      region: {
        outline: [[0, 0], { to: [2, 0] }, { to: [2, 1] }, { curve: ["t", "1 + 0.1*sin(pi*t)"], t: [2, 0] }],
        holes: [{ name: "pin", outline: [{ center: [0.8, 0.45], radius: 0.2 }] }],
        size: 0.1,
        order: 2,
      },
    },
    materials: [{ young: 1, poisson: 0.3, bodyForce: [0, -1] }],
    boundaries: [{ group: "pin", displacement: [0, 0] }],
  },
  multigrid: {
    physics: "elasticity",
    mesh: { box: { min: [0, 0, 0], max: [2, 1, 1], cells: [24, 12, 12] } },
    materials: [{ young: "1 + x*y", poisson: 0.3, bodyForce: [0, 0, -1] }],
    boundaries: [{ group: "xmin", displacement: [0, 0, 0] }],
    solver: { method: "cg", preconditioner: "amg" },
  },
  virtualSolid: {
    physics: "elasticity",
    mesh: { voronoi: { min: [0, 0, 0], max: [2, 1, 1], cells: 80 } },
    materials: [{ young: "1 + x*y", poisson: 0.3, potential: "z" }],
    boundaries: [{ group: "xmin", displacement: [0, 0, 0] }],
    solver: { preconditioner: "amg" },
  },
  adaptive: {
    physics: "diffusion",
    mesh: { box: { min: [0, 0, 0], max: [1, 1, 1], cells: [2, 2, 2], cell: "tetrahedron" } },
    materials: [{ source: "exp(5*x - 3*y)" }],
    boundaries: [{ group: "xmax", value: "sin(y*z)" }],
    adapt: { maxCycles: 8, hangingIndex: 2 },
  },
  fractureNetwork: {
    physics: "diffusion",
    mesh: {
      network: {
        min: [0, 0, 0],
        max: [1, 1, 1],
        size: 0.2,
        keep: ["xmin"],
        fractures: [
          { random: { count: 12, radius: [0.3, 0.7], exponent: 2.5, normal: [0, 1, 2], concentration: 2 } },
        ],
      },
    },
    materials: [{ diffusivity: { field: "area", power: 0.3 }, source: 1 }],
    boundaries: [{ group: "xmin", value: 0 }],
  },
  virtualFlow: {
    physics: "stokes",
    mesh: { voronoi: { min: [0, 0], max: [1, 1], cells: 200 } },
    method: { reduced: true },
    materials: [{ drag: "exp(3*x)", bodyForce: ["sin(4*y)", 0] }],
    boundaries: [{ group: "boundary", velocity: 0 }],
  },
  virtualElements: {
    physics: "diffusion",
    mesh: { voronoi: { min: [0, 0], max: [1, 1], cells: 60, lloyd: 3 } },
    method: { order: 3, stabilization: "supg" },
    materials: [{ diffusivity: "0.01*(1 + x)", velocity: [1, "x"], source: 1 }],
    boundaries: [{ group: "xmin", value: "y" }],
  },
  polyhedra: {
    physics: "diffusion",
    mesh: { voronoi: { min: [0, 0, 0], max: [1, 1, 1], cells: 40 } },
    materials: [{ reaction: 1, source: "x" }],
    boundaries: [{ group: "xmin", transfer: 2 }],
  },
  darcy: {
    physics: "darcy",
    mesh: { voronoi: { min: [0, 0, 0], max: [1, 1, 1], cells: 80 } },
    method: { order: 1 },
    materials: [{ permeability: ["1 + x", 2, 3], source: "sin(4*y)" }],
    boundaries: [{ group: "xmin", pressure: "exp(z)" }],
  },
  volumes: {
    physics: "darcy",
    mesh: { voronoi: { min: [0, 0, 0], max: [1, 1, 1], cells: 80 } },
    method: { type: "mpfa" },
    materials: [{ permeability: ["1 + x", 2, 3], source: "sin(4*y)" }],
    boundaries: [{ group: "xmin", pressure: "exp(z)" }],
  },
  plastic: {
    physics: "elasticity",
    mesh: { box: { min: [0, 0, 0], max: [1, 1, 1], cells: [3, 3, 3] } },
    materials: [
      {
        young: 1000,
        poisson: 0.3,
        plasticity: { model: "mohr-coulomb", cohesion: 1, frictionAngle: "25 + 5*x", dilationAngle: 15 },
      },
    ],
    boundaries: [
      { group: "zmin", displacement: 0 },
      { group: "zmax", displacement: [0, 0, -0.005] },
    ],
  },
  poroelastic: {
    physics: "poroelasticity",
    mesh: { box: { min: [0, 0], max: [1, 1], cells: [5, 5] }, map: ["x + 0.2*y", "y"] },
    materials: [
      {
        young: 100,
        poisson: 0.3,
        permeability: 0.01,
        permeabilityLaw: { type: "exponential", sensitivity: 0.1 },
      },
    ],
    boundaries: [
      { group: "ymin", displacement: 0 },
      { group: "ymax", normalTraction: -1, pressure: 0 },
    ],
    time: { end: 1, step: 0.5 },
  },
  waterflood: {
    physics: "multiphase",
    mesh: { box: { min: [0, 0], max: [100, 100], cells: [5, 5] } },
    fluids: {
      water: { density: 1000, viscosity: "1 cP", compressibility: 4e-10 },
      oil: { density: 850, viscosity: "3 cP", compressibility: 1e-9 },
    },
    curves: { water: { relativePermeability: { model: "corey", exponents: [2.5, 1.7] } } },
    materials: [{ porosity: 0.2, permeability: "100 mD" }],
    initial: { pressure: "200 bar" },
    boundaries: [{ group: "xmax", pressure: "200 bar" }],
    wells: { injector: { at: [10, 10], radius: 0.1, injects: "water", rate: 1e-5 } },
    time: { end: "100 day", step: "30 day" },
  },
  transient: {
    physics: "diffusion",
    mesh: { box: { min: [0, 0], max: [1, 1], cells: [10, 10], cell: "triangle" } },
    materials: [{ capacity: 1, source: "sin(5*t)" }],
    boundaries: [{ group: "xmin", value: "exp(-t)" }],
    time: { end: 1, step: 0.02, growth: 1.3, theta: 0.5 },
  },
};

/** The digest of each model, and how many of the three threads that were asked for took part. */
export async function solveAll(run, meshText, threads = 3) {
  const found = { digests: {}, threads: 0 };
  for (const [name, model] of Object.entries(MODELS)) {
    const { summary } = await run(model, { threads, files: { "plate.msh": meshText } });
    found.digests[name] = summary.digest;
    found.threads = summary.threads;
  }
  return found;
}
