import fc from "fast-check";
import { expect, it } from "vitest";
import { cornerPointMesh } from "../../src/mesh/corner-point/mesh.js";
import { cellMeasures } from "../../src/mesh/geometry.js";
import { countKinds } from "../../src/mesh/mesh.js";
import { boundaryFaces, locateEntities } from "../../src/mesh/topology.js";
import { expectClosedCells, gridOf, gridOptions, randomGrid } from "../support/grids.js";

/** The volume of a trilinear cell by Gauss's rule, straight from the grid's arrays. */
function trilinearVolume({ dimensions: [nx, ny], pillars, depths }, cell) {
  const [i, j, k] = [cell % nx, Math.floor(cell / nx) % ny, Math.floor(cell / nx / ny)];
  const bits = Array.from({ length: 8 }, (_, corner) => [corner & 1, (corner >> 1) & 1, corner >> 2]);
  const corners = bits.map(([a, b, c]) => {
    const z = depths[2 * i + a + 2 * nx * (2 * j + b + 2 * ny * (2 * k + c))];
    const [x1, y1, z1, x2, y2, z2] = pillars.subarray(6 * (i + a + (nx + 1) * (j + b)));
    return [x1 + ((x2 - x1) * (z - z1)) / (z2 - z1), y1 + ((y2 - y1) * (z - z1)) / (z2 - z1), z];
  });
  let volume = 0;
  for (const point of bits) {
    const weight = (corner, axis) => 0.5 + (corner[axis] === point[axis] ? 0.5 : -0.5) / Math.sqrt(3);
    const slope = (corner, along) =>
      (2 * corner[along] - 1) * weight(corner, (along + 1) % 3) * weight(corner, (along + 2) % 3);
    const [u, v, w] = [0, 1, 2].map((along) =>
      [0, 1, 2].map((axis) =>
        bits.reduce((sum, corner, n) => sum + slope(corner, along) * corners[n][axis], 0),
      ),
    );
    for (let a = 0; a < 3; a++)
      volume += (u[a] * (v[(a + 1) % 3] * w[(a + 2) % 3] - v[(a + 2) % 3] * w[(a + 1) % 3])) / 8;
  }
  return Math.abs(volume);
}

const runs = { numRuns: Number(process.env.POROLITH_MUTATIONS ?? 100) };

it("faulted grids with gaps and holes have closed cells with their trilinear volumes", () => {
  const check = (chosen) => {
    const grid = randomGrid(chosen);
    const volumes = grid.active.map((active, cell) => active * trilinearVolume(grid, cell));
    fc.pre(volumes.some((volume) => volume > 1e-9));
    const { mesh, gridCells } = cornerPointMesh(grid);
    expect([...gridCells]).toEqual([...volumes.keys()].filter((cell) => volumes[cell] > 1e-9));
    cellMeasures(mesh).forEach((measure, cell) =>
      expect(measure / volumes[gridCells[cell]]).toBeCloseTo(1, 9),
    );
    expectClosedCells(mesh);
    for (const { faces } of mesh.groups.values())
      expect(locateEntities(mesh, "faces", faces).cells).not.toContain(-1);
  };
  fc.assert(fc.property(gridOptions(false), check), runs);
}, 600_000);

it("a faulted box is watertight: its boundary is its six sides", () => {
  const check = (chosen) => {
    const { mesh } = cornerPointMesh(randomGrid({ ...chosen, solid: true }));
    expectClosedCells(mesh);
    const sides = ["imin", "imax", "jmin", "jmax", "top", "bottom"].map(
      (name) => mesh.groups.get(name).faces,
    );
    expect(boundaryFaces(mesh).kinds.length).toBe(sides.reduce((sum, faces) => sum + faces.kinds.length, 0));
    // The nodes on pillars have the lowest numbers.
    const heightOf = (faces) => mesh.points[3 * Math.min(...faces.nodes) + 2];
    expect(heightOf(sides[4]) - heightOf(sides[5])).toBeCloseTo(10, 9);
  };
  fc.assert(fc.property(gridOptions(true), check), runs);
}, 600_000);

it("a scissor fault is cut where its layers cross", () => {
  // The second column's horizons fall from −0.5 to +0.5 along J, through those of the first.
  const depthAt = (column, corner, k) => ((k + 1) >> 1) + (column === 0 ? 0 : corner < 2 ? -0.5 : 0.5);
  const { mesh } = cornerPointMesh(gridOf([2, 1, 2], (i, j) => [i, j, 0, i, j, 1], depthAt));
  const points = Array.from({ length: mesh.points.length / 3 }, (_, i) => [
    ...mesh.points.subarray(3 * i, 3 * i + 3),
  ]);
  expect(points.filter(([, y]) => y === 0.5)).toEqual([
    [1, 0.5, 0],
    [1, 0.5, -1],
    [1, 0.5, -2],
  ]);
  const { start } = mesh.groups.get("faults").faces;
  expect([...start.subarray(1)].map((end, face) => end - start[face])).toEqual([6, 3, 3, 6]);
});

it("columns meet across one without width, and may be triangles", () => {
  const flat = (_column, _corner, k) => k;
  const slit = cornerPointMesh(
    gridOf([3, 1, 1], (i, j) => [0, 1].flatMap((z) => [[0, 1, 1, 2][i], j, z]), flat),
  ).mesh;
  expect([...countKinds(slit.cells)].map(([kind, count]) => [kind.name, count])).toEqual([["hexahedron", 2]]);
  expect(boundaryFaces(slit).kinds.length).toBe(10);
  const fan = cornerPointMesh(gridOf([1, 2, 1], (i, j) => [0, 1].flatMap((z) => [i, i * j, z]), flat)).mesh;
  expectClosedCells(fan);
  for (const volume of cellMeasures(fan)) expect(volume).toBeCloseTo(0.5, 12);
  expect(boundaryFaces(fan).kinds.length).toBe(8);
});
