/** The systems of units that a deck may be written in. */

export const FOOT = 0.3048;
/** In m². One centipoise flows at 1 cm/s through one darcy under 1 atm/cm. */
export const MILLIDARCY = 1e-10 / 101325;
export const CENTIPOISE = 1e-3;
export const ATMOSPHERE = 101325;
export const DAY = 86400;

const POUND = 0.45359237;
const INCH = FOOT / 12;
const CUBIC_FOOT = FOOT * FOOT * FOOT;
const BARREL = 0.158987294928;

/** `liquid` and `gas` are volumes at the surface, and `reservoir` a volume in the rock. */
export type Measure = "length" | "time" | "pressure" | "density" | "liquid" | "gas" | "reservoir";

/** The size of each unit in SI. */
export interface UnitSystem extends Readonly<Record<Measure, number>> {
  /** As summary files give it. */
  readonly code: number;
  readonly names: Readonly<Record<Exclude<Measure, "length" | "density">, string>>;
}

const METRIC: UnitSystem = {
  code: 1,
  length: 1,
  time: DAY,
  pressure: 1e5,
  density: 1,
  liquid: 1,
  gas: 1,
  reservoir: 1,
  names: { time: "DAY", pressure: "BARSA", liquid: "SM3", gas: "SM3", reservoir: "RM3" },
};

const FIELD: UnitSystem = {
  code: 2,
  length: FOOT,
  time: DAY,
  pressure: (POUND * 9.80665) / (INCH * INCH),
  density: POUND / CUBIC_FOOT,
  liquid: BARREL,
  gas: 1000 * CUBIC_FOOT,
  reservoir: BARREL,
  names: { time: "DAY", pressure: "PSIA", liquid: "STB", gas: "MSCF", reservoir: "RB" },
};

const LAB: UnitSystem = {
  code: 3,
  length: 0.01,
  time: 3600,
  pressure: ATMOSPHERE,
  density: 1000,
  liquid: 1e-6,
  gas: 1e-6,
  reservoir: 1e-6,
  names: { time: "HR", pressure: "ATMA", liquid: "SCC", gas: "SCC", reservoir: "RCC" },
};

const PVT_M: UnitSystem = {
  ...METRIC,
  code: 4,
  pressure: ATMOSPHERE,
  names: { ...METRIC.names, pressure: "ATMA" },
};

export const UNIT_SYSTEMS: ReadonlyMap<string, UnitSystem> = new Map(
  Object.entries({ METRIC, FIELD, LAB, "PVT-M": PVT_M }),
);

/** In m³: the unit of a transmissibility and of a well's connection factor. */
export function transmissibilityUnit({ reservoir, time, pressure }: UnitSystem): number {
  return (CENTIPOISE * reservoir) / (time * pressure);
}
