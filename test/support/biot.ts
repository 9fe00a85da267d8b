/** Consolidation problems, with their closed forms. */
import { CELLS } from "./models.js";

export const ROCK = { young: 2.5, poisson: 0.25, permeability: 1 };
/** λ + 2μ of that rock. */
export const CONFINED = 3;

const AXES = ["x", "y", "z"];

/** Rollers on all sides of a box but its top, which is the end of its last axis. */
export function rollers(dim) {
  return AXES.slice(0, dim).map((axis, index) => ({
    group: index < dim - 1 ? [`${axis}min`, `${axis}max`] : `${axis}min`,
    displacement: { [axis]: 0 },
  }));
}

/** A column of unit height, drained and loaded by 1 at its top. */
export function column(mesh, changes = {}) {
  const dim = (mesh.box ?? mesh.voronoi).min.length;
  return {
    physics: "poroelasticity",
    mesh,
    materials: [ROCK],
    boundaries: [...rollers(dim), { group: `${AXES[dim - 1]}max`, normalTraction: -1, pressure: 0 }],
    ...changes,
  };
}

export function columnMesh(cell, layers, across = 1) {
  const others = Array(CELLS[cell] - 1);
  const [min, max] = [0, across / layers].map((value) => [...others.fill(value), Number(value > 0)]);
  return { box: { min, max, cells: [...others.fill(across), layers], cell } };
}

/** Terzaghi's series for that column: the pressure at a height, and the top's displacement. */
export function terzaghi(time, { biot = 1, storage = 0 } = {}) {
  const capacity = storage + biot ** 2 / CONFINED;
  const undrained = biot / CONFINED / capacity;
  const sum = (term) => {
    let total = 0;
    for (let n = 0; n < 400; n++) {
      const k = (n + 0.5) * Math.PI;
      total += (2 / k) * (-1) ** n * Math.exp((-k * k * time) / capacity) * term(k);
    }
    return undrained * total;
  };
  return {
    undrained,
    pressure: (height) => sum((k) => Math.cos(k * height)),
    settlement: (biot * sum((k) => Math.sin(k) / k) - 1) / CONFINED,
  };
}
