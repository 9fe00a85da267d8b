/** Mandel's slab, squeezed between rigid plates and drained at its side: a quarter of it, and its series. */

const TERMS = 400;

/** The roots of tan θ = slope·θ, for a slope above 1. */
function roots(slope) {
  return Array.from({ length: TERMS }, (_, n) => {
    let [low, high] = [n * Math.PI + 1e-9, (n + 0.5) * Math.PI];
    for (let i = 0; i < 60; i++) {
      const middle = (low + high) / 2;
      if (Math.tan(middle) < slope * middle) low = middle;
      else high = middle;
    }
    return low;
  });
}

export function mandel({ width, height, force, ...material }) {
  const { young, poisson: nu, biot, storage, permeability, viscosity = 1 } = material;
  const shear = young / (2 * (1 + nu));
  const lambda = (2 * shear * nu) / (1 - 2 * nu);
  const skempton = biot / (storage * (lambda + (2 * shear) / 3) + biot ** 2);
  const swelling = biot * skempton * (1 - 2 * nu);
  const nuU = (3 * nu + swelling) / (3 - swelling);
  const diffusivity = permeability / viscosity / (storage + biot ** 2 / (lambda + 2 * shear));
  const angles = roots((1 - nu) / (nuU - nu));
  const sum = (t, term) =>
    angles.reduce((total, a) => {
      const decay = Math.exp((-a * a * diffusivity * t) / width ** 2);
      return total + (decay * term(a)) / (a - Math.sin(a) * Math.cos(a));
    }, 0);
  const spread = (t) => sum(t, (a) => Math.sin(a) * Math.cos(a));
  const undrained = (force * skempton * (1 + nuU)) / (3 * width);
  const stretch = force / (shear * width);
  return {
    lambda,
    shear,
    undrained,
    /** The strains along x and y at the first instant. */
    undrainedStrains: [(stretch * nuU) / 2, (-stretch * (1 - nuU)) / 2],
    pressure: (x, t) =>
      2 * undrained * sum(t, (a) => Math.sin(a) * (Math.cos((a * x) / width) - Math.cos(a))),
    displacement: (x, y, t) => [
      stretch *
        ((nu / 2 - nuU * spread(t)) * x + width * sum(t, (a) => Math.cos(a) * Math.sin((a * x) / width))),
      stretch * ((1 - nuU) * spread(t) - (1 - nu) / 2) * y,
    ],
    model: (cells, changes = {}) => ({
      physics: "poroelasticity",
      mesh: { box: { min: [0, 0], max: [width, height], cells } },
      materials: [material],
      boundaries: [
        { group: "xmin", displacement: { x: 0 } },
        { group: "ymin", displacement: { y: 0 } },
        { group: "ymax", rigidPlate: { y: -force } },
        { group: "xmax", pressure: 0 },
      ],
      ...changes,
    }),
  };
}

export const UNIT_SLAB = {
  width: 1,
  height: 0.3,
  force: 1,
  young: 1,
  poisson: 0.25,
  biot: 1,
  storage: 1,
  permeability: 1,
};

/** One column of a result's probes, over time. */
export function probeHistory({ probes: { header, rows } }, column) {
  return rows.map((row) => row[header.indexOf(column)]);
}
