const block = (cells, more = {}, cell = undefined) => ({
  box: { min: cells.map(() => 0), max: cells.map(() => 1), cells, cell },
  ...more,
});
const CLAY = { model: "mohr-coulomb", cohesion: 1, frictionAngle: 20, dilationAngle: 20 };
const ELASTIC = { young: 1000, poisson: 0.3 };
const BASE = { group: "ymin", displacement: 0 };

const solid = (mesh, more) => ({
  physics: "elasticity",
  mesh,
  materials: [ELASTIC],
  solver: { tolerance: 1e-10 },
  ...more,
});

/** Each has its plasticity, its load or its stages at one rank's end of the mesh. */
const CORNER = { corner: { cells: "x > 0.7 && y > 0.7" }, pad: { faces: "x > 0.7 && y > 0.999" } };

export const SOLIDS = {
  "a corner that yields": solid(block([8, 8], { groups: CORNER }), {
    materials: [ELASTIC, { group: "corner", plasticity: { ...CLAY, dilationAngle: 10 } }],
    boundaries: [BASE, { group: "pad", displacement: { y: "-0.003*t" } }],
    time: { end: 2, step: 1 },
  }),
  "an initial stress that settles": solid(block([5, 5], {}, "triangle"), {
    materials: [{ ...ELASTIC, bodyForce: { y: -2 }, plasticity: CLAY }],
    initial: { stress: ["y - 1", "y - 1", "y - 1"], equilibrium: true },
    boundaries: [BASE, { group: "ymax", normalTraction: "-0.5*t*x" }],
    time: { end: 1, step: 1 },
  }),
  "a pressure that follows": solid(block([8, 8], { groups: CORNER }), {
    deformation: "finite",
    boundaries: [BASE, { group: "pad", normalTraction: -60 }],
  }),
  "digging and filling": solid(block([8, 8], { groups: { pit: { cells: "x > 0.3 && y > 0.6" } } }), {
    materials: [{ ...ELASTIC, bodyForce: { y: -1 } }],
    initial: { equilibrium: true },
    springs: [{ group: "xmax", stiffnessPerArea: 300 }],
    boundaries: [BASE],
    stages: [{ remove: "pit", release: 0.6 }, { add: "pit" }, { remove: "pit" }],
  }),
  "a bed of springs": solid(block([4, 4, 4]), {
    boundaries: [{ group: "zmax", traction: ["y", 0, "-x"] }],
    springs: [
      { group: "zmin", stiffnessPerArea: 500 },
      { name: "prop", at: [1, 1, 1], stiffness: 20 },
      { group: "xmin", stiffness: { x: 3 } },
    ],
  }),
};

export const SOLIDS_REFUSED = [
  [
    solid(block([8, 8], { groups: { slot: { cells: "abs(y - 0.5) < 0.1" } } }), {
      boundaries: [BASE],
      stages: [{ remove: "slot" }],
    }),
    3,
    /stages\[0\].* can still move freely/,
  ],
  [
    solid(block([8, 8]), { springs: [{ at: [0.99, 0.9], stiffness: 1 }] }),
    2,
    /no node is at \(0.99, 0.9\). The nearest is at \(1, 0.875\)/,
  ],
  [
    solid(block([8, 8]), { springs: [{ at: [0, 0], to: [1, 1], stiffness: 1 }] }),
    2,
    /a spring with to does not run on several ranks/,
  ],
];
