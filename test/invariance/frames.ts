/** The same model in other units, at another place, or with its mesh numbered otherwise. */
import { Scope } from "../../src/expression/compile.js";
import { CellSetBuilder, polyhedronFacesOf } from "../../src/mesh/cell-set.js";
import { kindOf, nodesAt } from "../../src/mesh/kinds.js";
import { cellCount, cellNodes, pickData, pickItems, pointCount } from "../../src/mesh/mesh.js";
import { buildMesh, meshSchema } from "../../src/model/mesh/index.js";
import { fileReader } from "../../src/model/run.js";
import { seededRandom } from "../../src/runtime/random.js";

/**
 * What a model is written with: a metre, a second, a pascal and a kelvin in its units, and `at` for a position that
 * is given in metres from `origin`. In expressions, `X`, `Y` and `Z` are those metres, and `T` is in seconds.
 */
export function frameOf({ m = 1, s = 1, Pa = 1, K = 1, origin = [0, 0, 0] } = {}) {
  const along = (axis, metres) => (origin[axis] + metres) * m;
  const [X, Y, Z] = ["x", "y", "z"].map((name, axis) => `((${name} - (${along(axis, 0)}))/${m})`);
  const at = (...metres) => metres.map((value, axis) => along(axis, value));
  const derived = { day: 86400 * s, kg: Pa * m * s * s, mD: 1e-15 * m * m, cP: 1e-3 * Pa * s };
  return { m, s, Pa, K, kPa: 1e3 * Pa, MPa: 1e6 * Pa, ...derived, along, at, X, Y, Z, T: `(t/${s})` };
}

export const FRAMES = {
  "mm, MPa and days on a map": frameOf({ m: 1e3, s: 1 / 86400, Pa: 1e-6, K: 1.8, origin: [1e7, -1e7, 1e7] }),
  "tiny numbers": frameOf({ m: 1e-9, s: 1e-12, Pa: 1e-20, K: 1e-15 }),
  "huge numbers": frameOf({ m: 1e9, s: 1e12, Pa: 1e20, K: 1e15 }),
};

function permutation(count, random) {
  const order = Int32Array.from({ length: count }, (_, i) => i);
  for (let i = count - 1; i > 0; i--) {
    const j = Math.floor(random() * (i + 1));
    [order[i], order[j]] = [order[j], order[i]];
  }
  return order;
}

function inverse(order) {
  const places = new Int32Array(order.length);
  order.forEach((item, place) => (places[item] = place));
  return places;
}

/** Rotations that generate all those of a shape, on the lattice of an order. */
const TURNS = {
  triangle: [([i, j], order) => [j, order - i - j, 0]],
  quadrilateral: [([i, j], order) => [j, order - i, 0]],
  tetrahedron: [([i, j, k]) => [j, k, i], ([i, j, k], order) => [j, order - i - j - k, k]],
  hexahedron: [([i, j, k]) => [j, k, i], ([i, j, k], order) => [j, order - i, k]],
  wedge: [([i, j, k], order) => [j, order - i - j, k], ([i, j, k], order) => [j, i, order - k]],
  pyramid: [([i, j, k], order) => [j, order - k - i, k]],
};

function rolled(loop, random) {
  const first = Math.floor(random() * loop.length);
  return [...loop.slice(first), ...loop.slice(0, first)];
}

function turned(kind, nodes, random) {
  if (kind.shape === "polygon") return rolled(nodes, random);
  const turns = TURNS[kind.shape] ?? [];
  let { lattice } = kind;
  for (let left = turns.length && Math.floor(16 * random()); left > 0; left--) {
    const turn = turns[Math.floor(random() * turns.length)];
    lattice = lattice.map((point) => turn(point, kind.order));
  }
  return nodesAt(kind, lattice).map((node) => nodes[node]);
}

function renumberedCells(cells, order, newPoint, random) {
  const builder = new CellSetBuilder();
  const renamed = (nodes) => Array.from(nodes, (node) => newPoint[node]);
  for (const cell of order) {
    const kind = kindOf(cells.kinds[cell]);
    if (kind.shape === "polyhedron") {
      const faces = polyhedronFacesOf(cells, cell).map((face) => rolled(renamed(face), random));
      builder.addPolyhedron(Array.from(permutation(faces.length, random), (face) => faces[face]));
    } else builder.add(kind, turned(kind, renamed(cellNodes(cells, cell)), random));
  }
  return builder.build();
}

/** With its points and cells in a random order, and each cell and face beginning at a random corner. */
export function renumbered(mesh, seed) {
  const random = seededRandom(seed);
  const [points, cells] = [pointCount(mesh), cellCount(mesh)].map((count) => permutation(count, random));
  const [newPoint, newCell] = [inverse(points), inverse(cells)];
  const entities = (set) => renumberedCells(set, permutation(set.kinds.length, random), newPoint, random);
  const group = ({ cells, faces, edges, points, ...rest }) => ({
    ...rest,
    ...(cells && { cells: cells.map((cell) => newCell[cell]).sort() }),
    ...(faces && { faces: entities(faces) }),
    ...(edges && { edges: entities(edges) }),
    ...(points && { points: points.map((point) => newPoint[point]).sort() }),
  });
  return {
    ...mesh,
    points: pickItems({ components: mesh.spaceDim, values: mesh.points }, points).values,
    cells: renumberedCells(mesh.cells, cells, newPoint, random),
    groups: new Map([...mesh.groups].map(([name, members]) => [name, group(members)])),
    cellData: pickData(mesh.cellData, cells),
    pointData: pickData(mesh.pointData, points),
  };
}

/** A model's mesh as an object. */
export const meshOf = (model, files) =>
  buildMesh(meshSchema.parse(model.mesh), { scope: new Scope({}), readFile: fileReader(files) });
