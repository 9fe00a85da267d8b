/** Elastic states with closed forms. */
import { run } from "../../src/index.js";

export const lame = (young, poisson) => ({
  lambda: (young * poisson) / ((1 + poisson) * (1 - 2 * poisson)),
  mu: young / (2 * (1 + poisson)),
});

/** Where each row of a stress tensor is among xx, yy, zz, xy, yz, xz. */
const ROWS = [
  [0, 3, 5],
  [3, 1, 4],
  [5, 4, 2],
];

/** The stress of a displacement gradient, whose entries are numbers or expressions, as expressions. */
export function hooke(gradient, { young, poisson }) {
  const { lambda, mu } = lame(young, poisson);
  const entry = (i, j) => `(${gradient[i]?.[j] ?? 0})`;
  const divergence = [0, 1, 2].map((i) => entry(i, i)).join(" + ");
  return ["00", "11", "22", "01", "12", "02"].map(
    ([i, j]) => `${mu}*(${entry(i, j)} + ${entry(j, i)})${i === j ? ` + ${lambda}*(${divergence})` : ""}`,
  );
}

/** The conditions that put a stress on some sides of a box. */
export const stressedSides = (dim, stress, sides) =>
  sides.map((group) => ({
    group,
    traction: ROWS["xyz".indexOf(group[0])]
      .slice(0, dim)
      .map((component) => `${group.endsWith("min") ? "-" : ""}(${stress[component]})`),
  }));

const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

const GRADIENT = [
  [1e-3, 2e-3, -1e-3],
  [-3e-3, 2e-3, 4e-3],
  [5e-3, 1e-3, -2e-3],
];

/**
 * The patch test: u = gradient·(x − x₀) is prescribed on the groups `held`, and `loaded(stress)` gives the other
 * conditions. Returns the largest relative errors at any node.
 */
export async function patchErrors(
  mesh,
  { gradient = GRADIENT, held = "boundary", loaded = () => [], ...more } = {},
) {
  const { dim, points } = mesh;
  const material = { young: 1, poisson: 0.25 };
  const rows = gradient.slice(0, dim).map((row) => row.slice(0, dim));
  const origin = points.subarray(dim * mesh.cells.nodes[0]);
  const displacement = rows.map((row) =>
    row.map((slope, j) => `(${slope})*(${"xyz"[j]} - (${origin[j]}))`).join(" + "),
  );
  const { lambda, mu } = lame(material.young, material.poisson);
  const trace = rows.reduce((sum, row, i) => sum + row[i], 0);
  const stress = ["00", "11", "22", "01", "12", "02"].map(
    ([i, j]) => mu * ((rows[i]?.[j] ?? 0) + (rows[j]?.[i] ?? 0)) + (i === j ? lambda * trace : 0),
  );
  const result = await run({
    physics: "elasticity",
    mesh,
    materials: [material],
    boundaries: [...loaded(stress), { group: held, displacement }],
    solver: { tolerance: 1e-14 },
    ...more,
    method: { type: "vem", ...more.method },
  });
  const [u, sigma] = ["displacement", "stress"].map((name) => result.field(name).values);
  const used = [...new Set(mesh.cells.nodes)];
  const exactAt = (point) =>
    rows.map((row) => row.reduce((sum, slope, j) => sum + slope * (points[dim * point + j] - origin[j]), 0));
  const errors = (values, exact) =>
    used.flatMap((point) => exact(point).map((value, i, all) => values[all.length * point + i] - value));
  return {
    displacement: largest(errors(u, exactAt)) / largest(used.flatMap(exactAt)),
    stress: largest(errors(sigma, () => stress)) / largest(stress),
    summary: result.summary,
  };
}
