const box = (cells, more = {}, cell = cells.length === 2 ? "quadrilateral" : "hexahedron") => ({
  box: { min: cells.map(() => 0), max: cells.map(() => 1), cells, cell },
  ...more,
});
const WARPED = { map: ["x + 0.1*sin(pi*y)*x*z", "y", "z + 0.05*sin(pi*x)*y"] };
const POLYGONS = { voronoi: { min: [0, 0], max: [1, 1], cells: 300, seed: 1 } };
const ROCK = { young: 1, poisson: 0.25, biot: 0.9, permeability: 1, viscosity: 1, storage: 0.1 };
const HELD = { group: "xmin", displacement: 0 };
const LOADED = { group: "xmax", normalTraction: "-y", pressure: "0.1*y" };
const FED = { group: "ymin", inflow: "x" };
const ONE_STEP = { time: { end: 0.01, step: 0.01 } };
const BY_BLOCKS = { scheme: "monolithic", solid: { preconditioner: "amg" }, flow: { preconditioner: "amg" } };

const porous = (mesh, more = {}) => ({
  physics: "poroelasticity",
  mesh,
  materials: [{ ...ROCK, source: "x*y" }],
  boundaries: [HELD, LOADED, FED],
  time: { end: 0.02, step: 0.01 },
  solver: { tolerance: 1e-10 },
  ...more,
});

/** In the corner of one rank. */
const POCKET = box([12, 12], { groups: { pocket: { cells: "x > 0.75 && y > 0.75" } } });
const HEAVY = { gravity: [0, 0, -1], materials: [{ ...ROCK, density: 2, fluidDensity: 1 }] };

export const POROUS_BY_MULTIGRID = {
  "two-point fluxes": porous(box([32, 32]), {
    coupling: BY_BLOCKS,
    exact: { pressure: "x", velocity: ["y", 0] },
    output: { probes: { inside: [0.51, 0.49] } },
  }),
  "a mixed flow on triangles": porous(box([18, 18], {}, "triangle"), { coupling: BY_BLOCKS }),
};

export const POROUS = {
  "multi-point fluxes from a steady flow": porous(box([6, 5, 4], WARPED), {
    ...HEAVY,
    boundaries: [HELD, { ...LOADED, pressure: "0.1*y + 10*t" }, FED],
    initial: { pressure: "steady", equilibrium: true },
  }),
  "a mixed flow through warped faces": porous(box([6, 4, 4], WARPED), {
    method: { flow: "mixed" },
    initial: { pressure: "x*z" },
    time: { end: 0.02, step: 0.01, theta: 0.5 },
  }),
  "two-point fluxes on polygons": porous(POLYGONS, {
    method: { flow: "tpfa" },
    coupling: "fixedStress",
    ...ONE_STEP,
  }),
  "uneven polygons that store nothing": porous(POLYGONS, {
    materials: [{ ...ROCK, storage: 0, young: "2 + 1.5*sin(40*x*y)" }],
    coupling: { scheme: "fixedStress", acceleration: "gmres", tolerance: 1e-9 },
    ...ONE_STEP,
  }),
  "a scheme that one corner decides": porous(POCKET, {
    materials: [
      ROCK,
      {
        group: "pocket",
        permeability: [
          [2, 0.5],
          [0.5, 1],
        ],
      },
    ],
    method: { order: 2 },
    coupling: { scheme: "iterative", tolerance: 1e-9 },
    ...ONE_STEP,
  }),
  "ranks without fluid": porous(POCKET, {
    flow: { group: "pocket" },
    initial: { pressure: "steady" },
    exact: { pressure: "x" },
  }),
  "ranks of tight rock": porous(POCKET, {
    materials: [
      { ...ROCK, permeability: 0, source: 1 },
      { group: "pocket", permeability: 1 },
    ],
    method: { flow: "mixed" },
  }),
  "a permeability law in one corner": porous(POCKET, {
    materials: [ROCK, { group: "pocket", permeabilityLaw: { type: "exponential", sensitivity: 1 } }],
  }),
  "rock that yields around a well": porous(box([8, 8]), {
    materials: [
      {
        ...ROCK,
        plasticity: { model: "drucker-prager", cohesion: 0.01, frictionAngle: 20, dilationAngle: 20 },
      },
    ],
    boundaries: [{ group: ["xmin", "xmax", "ymin", "ymax"], displacement: 0 }],
    wells: { numbered: { cells: [45], radius: 0.001, rate: -1 } },
    coupling: { tolerance: 1e-8 },
    ...ONE_STEP,
  }),
  "explicit coupling": porous(box([12, 12]), { coupling: "explicit" }),
  "the fully coupled scheme": porous(box([12, 12]), {
    coupling: { scheme: "fullyCoupled", tolerance: 1e-9 },
  }),
  "wells across ranks": porous(box([7, 6, 4]), {
    ...HEAVY,
    boundaries: [HELD],
    initial: { pressure: { hydrostatic: 2 }, stressRatio: 0.7 },
    wells: {
      slanted: {
        path: [
          [0.97, 0.9, 0.95],
          [0.04, 0.13, 0.2],
        ],
        radius: 0.001,
        rate: 1,
        bottomHolePressure: 1.6,
      },
      upright: { at: [0.2, 0.8], radius: 0.001, rate: -0.2 },
    },
  }),
  "steady wells in the plane": porous(box([12, 12]), {
    time: undefined,
    boundaries: [HELD, { group: "xmax", normalTraction: -1 }],
    wells: {
      in: { at: [0.1, 0.1], radius: 0.001, rate: 1, bottomHolePressure: 9 },
      out: { at: [0.9, 0.8], radius: 0.001, bottomHolePressure: 1 },
    },
  }),
  "multi-point fluxes across a fault": {
    ...porous({ file: "examples/field-subsidence/sand.grdecl", partition: "columns" }),
    materials: [{ ...ROCK, permeability: 1e5, bodyForce: { z: -1e-5 } }],
    boundaries: [{ group: "boundary", displacement: 0 }],
    method: { flow: "mpfa" },
    wells: {
      listed: {
        cells: [
          [2, 2, 1],
          [12, 8, 2],
        ],
        radius: 0.1,
        rate: 1e6,
      },
    },
    time: { end: 1, step: 1 },
  },
  "adaptive steps of consolidation": porous(box([10, 10]), {
    time: { end: 0.02, step: 0.002, adaptive: { tolerance: 0.05 } },
  }),
};

const small = (more) => porous(box([8, 8]), more);

export const POROUS_REFUSED = [
  [small({ coupling: "conjugateGradient" }), 2, /conjugateGradient scheme does not run on several ranks/],
  [small({ solver: { method: "lu" } }), 2, /as one matrix does not run on several ranks/],
  [
    small({ method: { flow: { type: "mixed", order: 1 } } }),
    2,
    /above order 0 does not run on several ranks/,
  ],
  [small({ flow: { mesh: box([4, 4]) } }), 2, /a mesh of its own does not run on several ranks/],
  [small({ method: { flow: "fem" }, time: undefined }), 2, /mixture element does not run on several ranks/],
  [small({ time: undefined, boundaries: [HELD] }), 3, /cut off from every pressure condition/],
  [
    small({ materials: [{ ...ROCK, storage: 0 }], boundaries: [{ group: "boundary", displacement: 0 }] }),
    3,
    /sealed in, has no storage/,
  ],
];
