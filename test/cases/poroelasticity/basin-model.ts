/** The layered basin of Coulet (2019), in overpressure: a sealed reservoir that is drained at one corner for a year. */
export const BASIN_NOTE =
  "The source's grid is lost. The stand-in is 5 × 3.75 × 2.4 km on pillars, with folded horizons, warped faces and a " +
  "sandstone lens that pinches out. Its reservoir is 300 m thick, which gives the published compaction. The overpressure " +
  "rises from 0 to 100 bar through the cap rock, and the well is the outer twelfth of the reservoir's side at one corner.";

export const [LENGTH, WIDTH, OVERPRESSURE] = [5000, 3750, 1e7];
const YEAR = 365.25 * 86400;
export const STEP = YEAR / 20;

const FOLD = "90*sin(x/900)*cos(y/800) + 25*sin((x + 2*y)/500)";
const horizon = (depth: number, relief: number) => `(${-depth} + ${relief}*(${FOLD}))`;
export const HORIZONS = {
  cover: horizon(500, 0.6),
  lens: `(${horizon(900, 0.8)} + 520*((x + y)/${LENGTH + WIDTH})^3)`,
  sand: horizon(1100, 1),
  cap: horizon(1300, 1),
  reservoir: horizon(1600, 1),
  floor: horizon(1800, 0.8),
};

const rock = (mobility: number, porosity: number, young: number) => ({
  permeability: 1e-3 * mobility,
  storage: 4.5e-10 * porosity,
  young,
});

/** `fineness` 4 has about 300,000 unknowns. */
export function basin(fineness: number, steps: number, changes: object = {}) {
  const { cover, lens, sand, cap, reservoir, floor } = HORIZONS;
  const layer = (name: string, to: string | number, cells = 1) => ({
    name,
    to,
    cells: Math.ceil(cells * fineness),
  });
  const wellWidth = WIDTH / (12 * Math.min(1, fineness));
  const inReservoir = `z < ${cap} + 0.01 && z > ${reservoir} - 0.01`;
  return {
    physics: "poroelasticity",
    mesh: {
      box: { min: [0, 0], max: [LENGTH, WIDTH], cells: [16 * fineness, 12 * fineness] },
      extrude: {
        layers: [
          layer("sandstone", cover, 0.75),
          layer("sandstone", lens, 0.5),
          layer("sandstone", sand, 0.75),
          layer("shale", cap),
          layer("reservoir", reservoir, 1.25),
          layer("shale", floor),
          layer("sandstone", -2400),
        ],
      },
      groups: {
        well: { faces: `x > ${LENGTH - 0.01} && y > ${WIDTH - wellWidth - 0.01} && ${inReservoir}` },
      },
    },
    method: { type: "vem", flow: "mpfa" },
    materials: [
      { poisson: 0.3, viscosity: 1e-3 },
      { group: "sandstone", ...rock(1e-9, 0.2, 5e9) },
      { group: "shale", ...rock(1e-15, 0.1, 5e9) },
      { group: "reservoir", ...rock(1e-9, 0.3, 1e9) },
    ],
    boundaries: [
      { group: ["xmin", "xmax"], displacement: { x: 0 } },
      { group: ["ymin", "ymax"], displacement: { y: 0 } },
      { group: "zmin", displacement: { z: 0 } },
      { group: ["zmax", "well"], pressure: 0 },
    ],
    initial: { pressure: `${OVERPRESSURE}*min(1, max(0, 2*(${sand} - z)/200 - 0.5))` },
    time: { end: steps * STEP, step: STEP },
    ...changes,
  };
}

/** The same rock with no fluid, under its own weight: what an elastic solve costs here. */
export function dryBasin(fineness: number) {
  const { mesh, materials, boundaries } = basin(fineness, 1);
  return {
    physics: "elasticity",
    mesh,
    method: { type: "vem" },
    materials: [
      ...materials.map(({ group, young, poisson }: { group?: string; young?: number; poisson?: number }) => ({
        group,
        young,
        poisson,
      })),
      { bodyForce: [0, 0, -2e4] },
    ],
    boundaries: boundaries.filter((boundary) => "displacement" in boundary),
  };
}
