/** Corner-point grids at random, and what every mesh of one must satisfy. */
import fc from "fast-check";
import { expect } from "vitest";
import { polyhedronFacesOf } from "../../src/mesh/cell-set.js";
import { overlappingCells } from "../../src/mesh/orient.js";
import { cellsPerFace } from "../../src/mesh/topology.js";
import { seededRandom } from "../../src/runtime/random.js";

/** `pillarAt(i, j)` gives six numbers, and `depthAt(column, corner, horizon, isBottom)` one. */
export function gridOf([nx, ny, nz], pillarAt, depthAt) {
  const pillars = [];
  for (let j = 0; j <= ny; j++) for (let i = 0; i <= nx; i++) pillars.push(...pillarAt(i, j));
  const depths = [];
  for (let k = 0; k < 2 * nz; k++) {
    for (let j = 0; j < 2 * ny; j++) {
      for (let i = 0; i < 2 * nx; i++)
        depths.push(depthAt((i >> 1) + nx * (j >> 1), (i % 2) + 2 * (j % 2), k));
    }
  }
  return {
    dimensions: [nx, ny, nz] as const,
    pillars: Float64Array.from(pillars),
    depths: Float64Array.from(depths),
  };
}

/**
 * Every column has depths of its own, so that every wall is a fault. On a coarse lattice of depths, nodes often
 * coincide and cells pinch out or collapse. With `solid`, the cells fill a box 10 deep.
 */
export function randomGrid({ dimensions, seed, lattice, tilt, mirror, upwards, solid }) {
  const random = seededRandom(seed);
  const [nx, ny, nz] = dimensions;
  const level = () => (lattice ? (10 * Math.floor(random() * (lattice + 1))) / lattice : 10 * random());
  const stacks = Array.from({ length: 4 * nx * ny }, () => {
    const levels = Array.from({ length: solid ? nz - 1 : 2 * nz }, level).sort((a, b) => a - b);
    return solid ? [0, ...levels.flatMap((each) => [each, each]), 10] : levels;
  });
  const pillarAt = (i, j) => {
    const lean = () => (solid && (i % nx === 0 || j % ny === 0) ? 0 : tilt * (random() - 0.5));
    return [0, upwards ? -10 : 10].flatMap((depth) => [
      (mirror ? -30 : 30) * i + lean(),
      20 * j + lean(),
      depth,
    ]);
  };
  const grid = gridOf(
    dimensions,
    pillarAt,
    (column, corner, k) => (upwards ? -1 : 1) * stacks[4 * column + corner][k],
  );
  return {
    ...grid,
    active: Array.from({ length: nx * ny * nz }, (_, cell) => +(solid || cell === 0 || random() > 0.15)),
  };
}

/** Each polyhedron runs along each of its edges once in each direction, and no face has three cells. */
export function expectClosedCells(mesh) {
  for (let cell = 0; mesh.cells.polyhedronFaces && cell < mesh.cells.kinds.length; cell++) {
    const edges = polyhedronFacesOf(mesh.cells, cell).flatMap((face) =>
      [...face].map((node, i) => [node, face[(i + 1) % face.length]]),
    );
    expect(edges.map(String).sort()).toEqual(edges.map((edge) => String(edge.toReversed())).sort());
    expect(new Set(edges.map(String)).size).toBe(edges.length);
  }
  expect(Math.max(...cellsPerFace(mesh))).toBeLessThanOrEqual(2);
  expect(overlappingCells(mesh)).toBeUndefined();
}

const size = fc.integer({ min: 1, max: 4 });
export const gridOptions = (solid) =>
  fc.record({
    dimensions: fc.tuple(size, size, size),
    seed: fc.nat(),
    lattice: fc.constantFrom(0, 3, 8),
    tilt: fc.constantFrom(0, 4),
    mirror: fc.boolean(),
    upwards: fc.boolean(),
    solid: fc.constant(solid),
  });
