import { RESERVOIRS_REFUSED } from "./reservoir-models.js";
import { POROUS, POROUS_BY_MULTIGRID, POROUS_REFUSED } from "./porous-models.js";
import { SOLIDS, SOLIDS_REFUSED } from "./solid-models.js";

const cube = (cells, cell = "hexahedron") => ({
  box: { min: [0, 0, 0], max: [1, 1, 1], cells, cell },
  map: ["x + 0.05*sin(pi*y)*x", "y", "z + 0.05*sin(pi*x)"],
});
const square = (cells, cell = "triangle") => ({
  box: { min: [0, 0], max: [1, 1], cells: [cells, cells], cell },
});
const AMG = { method: "cg", preconditioner: "amg", tolerance: 1e-10 };

const poisson = (mesh, more = {}) => ({
  physics: "diffusion",
  mesh,
  materials: [{ source: 1 }],
  boundaries: [{ group: "boundary", value: "x*y" }],
  solver: AMG,
  ...more,
});

const beam = (mesh, more = {}) => ({
  physics: "elasticity",
  mesh,
  materials: [{ young: 1, poisson: 0.3, bodyForce: { y: -1 } }],
  boundaries: [
    { group: "xmin", displacement: 0 },
    { group: "xmax", normalTraction: "y" },
  ],
  solver: AMG,
  ...more,
});

const solvedBy = (preconditioner, method = "cg") => ({
  solver: { method, preconditioner, tolerance: 1e-10 },
});

/** These must also take about the iterations of one process. */
export const BY_MULTIGRID = {
  tetrahedra: poisson(cube([12, 12, 12], "tetrahedron"), {
    exact: { u: "x*y" },
    output: {
      probes: { middle: [0.5, 0.5, 0.5] },
      lines: { across: { from: [-0.1, 0, 0.1], to: [1, 1, 1], samples: 9 } },
    },
  }),
  triangles: poisson(square(120), { loads: [{ at: [0.5, 0.5], source: 1 }] }),
  "fourth order": poisson(square(24), { method: { order: 4 } }),
  hexahedra: beam(
    { ...cube([10, 9, 8]), groups: { stiff: { cells: "x > 0.8 && y > 0.8" } } },
    {
      materials: [
        { young: 1, poisson: 0.3, bodyForce: { y: -1 } },
        { group: "stiff", young: 20 },
      ],
      output: { probes: { corner: [1, 1, 0.5], cut: [0.5, 0, 0.5] } },
    },
  ),
  "a stiff skin and stiff grains": beam(square(40, "quadrilateral"), {
    materials: [{ young: "y > 0.975 || sin(30*x)*sin(30*y) > 0.8 ? 1e4 : 1", poisson: 0.3 }],
    solver: { ...AMG, tolerance: 1e-9 },
  }),
  "a file, second order": {
    ...beam({ file: "examples/plate-with-hole/plate-with-hole.msh" }),
    boundaries: [{ group: "boundary", displacement: ["x*y", 0, "z*z"] }],
  },
  polygons: beam({ voronoi: { min: [0, 0], max: [1, 1], cells: 800, seed: 1 } }),
  polyhedra: beam({ voronoi: { min: [0, 0, 0], max: [1, 1, 1], cells: 400, seed: 1 } }),
  "virtual order 2": poisson(
    { voronoi: { min: [0, 0], max: [1, 1], cells: 400, seed: 2 } },
    { method: { order: 2 }, exact: { u: "x*y" } },
  ),
  layers: beam({
    ...square(8),
    extrude: {
      layers: [
        { to: "0.3 + 0.1*x", cells: 5 },
        { to: 1, cells: 5 },
      ],
    },
  }),
  "super-coarsening of second order": beam(cube([5, 4, 3]), {
    ...solvedBy("super-coarsening"),
    method: { order: 2 },
  }),
  "super-coarsening with a shared plane": poisson(
    { box: { min: [0, 0, 0], max: [100, 90, 1], cells: [100, 90, 1] } },
    {
      ...solvedBy("super-coarsening"),
      boundaries: [{ group: "xmin", value: "y" }],
    },
  ),
  "super-coarsening without a grid": beam(
    { ...cube([8, 8, 2]), burden: { over: { thickness: 1, layers: 2 } } },
    solvedBy("super-coarsening"),
  ),
  ...POROUS_BY_MULTIGRID,
};

export const OTHERS = {
  "refined polygons": poisson({ voronoi: { min: [0, 0], max: [2, 1], cells: 400 }, refine: 1 }),
  "a file that is refined in parts": poisson({
    file: "examples/fichera-corner/fichera-corner.msh",
    refine: 2,
  }),
  "a burden": poisson({ ...cube([4, 4, 2]), burden: { over: { thickness: 1, layers: 2 } } }),
  "a support that ends at a cut": poisson(
    { ...square(12), groups: { pad: { faces: "y < 1e-9 && x < 0.42" } } },
    {
      boundaries: [
        { group: "pad", value: 1 },
        { group: "ymax", transfer: 3, ambient: "x" },
      ],
    },
  ),
  "pure Neumann": poisson(square(20), { materials: [{ source: "x - 0.5" }], boundaries: [] }),
  "adaptive steps of transport": poisson(square(16), {
    materials: [{ capacity: 1, velocity: [5, "3*x"] }],
    method: { stabilization: "supg" },
    time: { end: 0.1, step: 0.002, adaptive: { tolerance: 0.02 } },
    solver: { tolerance: 1e-10 },
  }),
  "block Jacobi": beam(square(20), solvedBy("ic0")),
  "one-level Schwarz": beam(square(20), solvedBy({ type: "schwarz", variant: "restricted" }, "gmres")),
  "Schwarz with modes": beam(square(20), solvedBy({ type: "schwarz", coarse: "modes" })),
  GenEO: beam(square(20), solvedBy({ type: "schwarz", coarse: "geneo" })),
  ...SOLIDS,
  ...POROUS,
};

export const REFUSED = [
  [{ physics: "stokes", mesh: square(8) }, 2, /stokes does not run on several ranks/],
  [poisson(square(8), { adapt: { tolerance: 0.1 } }), 2, /adapt does not run on several ranks/],
  [poisson(square(8), { solver: { method: "cholesky" } }), 2, /cholesky does not run on several ranks/],
  [poisson(square(1)), 2, /too small to give each of \d ranks a part/],
  [
    poisson(square(8), { output: { probes: { far: [2, 0] } } }),
    2,
    /outside the mesh, which lies within \(0, 0\) to \(1, 1\)/,
  ],
  [poisson({ ...square(8), groups: { none: { cells: "x > 2" } } }), 2, /chooses no cells/],
  [poisson(square(8), { boundaries: [] }), 3, /no steady state.* add up to 1,/],
  [
    beam(square(8), { boundaries: [{ group: "xmin", displacement: { x: 0 } }] }),
    3,
    /the body can still move freely.* y/,
  ],
  ...SOLIDS_REFUSED,
  ...POROUS_REFUSED,
  ...RESERVOIRS_REFUSED,
].map(([model, status, message]) => ({ model: { ...model, title: "refused" }, status, message }));
