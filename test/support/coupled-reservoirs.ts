/** Reservoirs of several phases in rock that deforms. */

export const ROLLERS = [
  { group: ["xmin", "xmax"], displacement: { x: 0 } },
  { group: ["ymin", "ymax"], displacement: { y: 0 } },
  { group: "zmin", displacement: { z: 0 } },
];

const row = (pressure, factor, viscosity) => [`${pressure} psi`, factor, `${viscosity} cP`];
const branch = (gas, ...rows) => ({ dissolvedGas: `${gas} Mscf/stb`, table: rows });

/** Gai's quarter of a five-spot, with fluids, curves and layers of our own. */
export function fiveSpot(cells, time, coupling) {
  const corner = (1056 / cells[0] / 2) * 0.3048;
  const bore = { radius: "0.25 ft" };
  return {
    physics: "multiphase",
    parameters: { layer: "20 ft", typical: "100 mD" },
    gravity: [0, 0, -9.80665],
    mesh: { box: { min: [0, 0, 0], max: ["1056 ft", "1056 ft", "160 ft"], cells } },
    fluids: {
      water: {
        density: "63 lb/ft^3",
        viscosity: "0.5 cP",
        compressibility: "3e-6 /psi",
        referencePressure: "3000 psi",
      },
      oil: {
        density: "51 lb/ft^3",
        live: [
          branch(0.05, row(200, 1.08, 1.6)),
          branch(0.35, row(1500, 1.22, 1.05)),
          branch(0.7, row(3000, 1.38, 0.75), row(5000, 1.35, 0.85)),
          branch(1.1, row(4500, 1.56, 0.58), row(6500, 1.52, 0.68)),
        ],
      },
      gas: {
        density: "0.06 lb/ft^3",
        table: [
          row(200, 0.089, 0.012),
          row(1500, 0.011, 0.015),
          row(3000, 0.0055, 0.021),
          row(6500, 0.0033, 0.034),
        ],
      },
    },
    curves: { water: { residuals: [0.2, 0.2] }, gas: { residuals: [0.03, 0.2] } },
    equilibrium: { datum: "160 ft", pressure: "3050 psi", bubblePoint: "3000 psi" },
    materials: [
      {
        young: "3.095e4 psi",
        poisson: 0.3,
        porosity: 0.3,
        permeability: "typical * (1 + 0.6*sin(2*floor(z/layer)))",
      },
    ],
    initial: { stress: ["-4300 psi", "-4300 psi", "-6000 psi"] },
    boundaries: [...ROLLERS, { group: "zmax", normalTraction: "-6000 psi" }],
    wells: {
      injector: { at: [corner, corner], ...bore, injects: "water", rate: "500 stb/day" },
      producer: { at: [1056 * 0.3048 - corner, 1056 * 0.3048 - corner], ...bore, oilRate: "-750 stb/day" },
    },
    time,
    coupling,
  };
}

/** Daïm's core, held at both ends, with water injected at the bottom. */
export function floodedColumn(cells, time, coupling) {
  const liquid = (density, viscosity, compressibility) => ({ density, viscosity, compressibility });
  return {
    physics: "multiphase",
    mesh: { box: { min: [0, 0], max: [0.04, 0.4], cells: [1, cells] } },
    method: { order: 2 },
    fluids: { oil: liquid(950, 5e-3, 1e-8), water: liquid(1000, 1e-3, 4e-10) },
    materials: [{ young: 1.2e7, poisson: 0.25, porosity: 0.3, permeability: 2e-14 }],
    initial: { pressure: 1e5, waterSaturation: 0 },
    boundaries: [
      { group: ["xmin", "xmax"], displacement: { x: 0 } },
      { group: "ymin", displacement: { y: 0 }, waterInflow: 3e-5 },
      { group: "ymax", displacement: { y: 0 }, pressure: 1e5 },
    ],
    nonlinear: { tolerance: 1e-7 },
    time,
    coupling,
  };
}
