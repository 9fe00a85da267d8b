/** The keys of a multiphase model. */
import * as z from "zod";
import { keys } from "../../runtime/schema.js";
import { inRange, notNegative, positiveSemidefinite } from "../checks.js";
import type { Property } from "../physics.js";

export const PHASES = ["oil", "water", "gas"] as const;
export type Phase = (typeof PHASES)[number];

const scalar = z.union([z.number(), z.string()]);
const pair = z.tuple([scalar, scalar]);
const rows = (columns: number, fewest: number): z.ZodArray<z.ZodArray<typeof scalar>> =>
  z.array(z.array(scalar).length(columns)).min(fewest);

/** One set for all cells, or a list from which each cell's region chooses. */
function byRegion<Schema extends z.ZodType>(schema: Schema): z.ZodUnion<[Schema, z.ZodArray<Schema>]> {
  return z.union([schema, z.array(schema).min(1)]);
}

const phaseKeys = {
  density: scalar.describe("At the surface."),
  viscosity: scalar.optional().describe("At referencePressure."),
  volumeFactor: scalar
    .optional()
    .describe("Volume at referencePressure over volume at the surface. Default: 1."),
  compressibility: scalar.optional().describe("The density's relative rise with pressure. Default: 0."),
  viscosibility: scalar.optional().describe("The viscosity's relative rise with pressure. Default: 0."),
  referencePressure: scalar.optional().describe("At which viscosity and volumeFactor hold. Default: 0."),
  table: rows(3, 2).optional().describe("Instead of those: rows of pressure, volume factor and viscosity."),
};

const phaseSchema = keys(phaseKeys);

const oilSchema = keys({
  ...phaseKeys,
  live: z
    .array(
      keys({
        dissolvedGas: scalar.describe("Over the oil, both as surface volumes. It rises from entry to entry."),
        table: rows(3, 1).describe(
          "Rows of pressure, volume factor and viscosity. The last entry needs two or more.",
        ),
      }),
    )
    .min(2)
    .optional()
    .describe("Oil that dissolves gas: for each amount, a table whose first row is at the bubble point."),
});

const fluidsSchema = keys({
  water: phaseSchema.optional().describe("The phase that wets the rock most."),
  oil: oilSchema.optional().describe("Dead oil, or with live, oil that dissolves gas."),
  gas: phaseSchema.optional().describe("The phase that wets the rock least."),
});

const vanGenuchten = {
  model: z.literal("van-genuchten").describe("Van Genuchten's curves, with Mualem's exponent of ½."),
  n: scalar.describe("Van Genuchten's exponent."),
};

const curveSchema = keys({
  table: rows(4, 2)
    .optional()
    .describe(
      "Rows of its saturation, its relative permeability, the other phase's, and capillary pressure.",
    ),
  residuals: pair.optional().describe("The saturations below which it and the other phase do not flow."),
  endPoints: pair.optional().describe("The largest relative permeabilities of the two. Default: 1."),
  relativePermeability: z
    .discriminatedUnion("model", [
      keys({
        model: z.literal("corey").describe("Powers of the scaled saturations."),
        exponents: pair.describe("Its own, and the other phase's."),
      }),
      keys(vanGenuchten),
    ])
    .optional()
    .describe("By default Corey's, with exponents of 2."),
  capillaryPressure: z
    .discriminatedUnion("model", [
      keys({
        model: z
          .literal("brooks-corey")
          .describe("pressure·s^(−1/lambda), for the scaled wetting saturation s."),
        pressure: scalar.describe("The entry pressure."),
        lambda: scalar.describe("The index of the pores' sizes."),
      }),
      keys({ ...vanGenuchten, pressure: scalar.describe("The scale in pressure·(s^(n/(1−n)) − 1)^(1/n).") }),
    ])
    .optional()
    .describe("By default none."),
});

const curvesSchema = keys({
  water: curveSchema.optional().describe("Water against oil, or against gas where there is no oil."),
  gas: curveSchema.optional().describe("Gas against oil, with the water at its lowest saturation."),
});

const byHeight = z.union([z.number(), z.string(), rows(2, 1)]);

const equilibriumSchema = keys({
  datum: scalar.describe("A height: the coordinate that runs against gravity."),
  pressure: scalar.describe("At the datum, of the phase that lies there."),
  waterContact: scalar.optional().describe("The height below which water lies. Default: below all cells."),
  gasContact: scalar.optional().describe("The height above which gas lies on oil. Default: above all cells."),
  waterCapillaryPressure: scalar.optional().describe("At the water contact. Default: 0."),
  gasCapillaryPressure: scalar.optional().describe("At the gas contact. Default: 0."),
  dissolvedGas: byHeight.optional().describe("A value, or rows of height and value."),
  bubblePoint: byHeight.optional().describe("The same as a pressure. Default: the datum's."),
  levels: z
    .int()
    .min(1)
    .max(100)
    .default(1)
    .describe("A cell's saturations are means over so many heights. Only 1 starts exactly at rest."),
});

/** What only a program can give. */
const arrayOf = <T>(): z.ZodCustom<T, T> => z.custom<T>((value) => ArrayBuffer.isView(value));

export const GRAVITY: Property = {
  description: "The acceleration of gravity, such as [0, 0, -9.81].",
  shape: "vector",
  units: ["m/s^2"],
};

export const multiphaseOptions = {
  gravity: z.array(scalar).min(1).max(3).optional().describe(GRAVITY.description),
  fluids: byRegion(fluidsSchema).describe("Two or three phases; or a list of such sets, for fluidRegion."),
  curves: byRegion(curvesSchema)
    .prefault({})
    .describe("Relative permeabilities and capillary pressures; or a list of such sets, for curveRegion."),
  equilibrium: byRegion(equilibriumSchema)
    .optional()
    .describe("Start at rest under gravity, instead of from initial; or a list, for equilibriumRegion."),
  maxDissolutionRate: scalar
    .optional()
    .describe("The fastest that dissolvedGas may rise. Default: no limit."),
  nonlinear: keys({
    tolerance: z
      .number()
      .gt(0)
      .lt(1)
      .default(1e-3)
      .describe("The largest imbalance of a cell over a step, as a part of its pore volume."),
    maxIterations: z.int().min(1).default(20).describe("Cut a step back after this many iterations."),
    inexact: z
      .boolean()
      .default(true)
      .describe("Solve each linear system only as well as the iteration can use, not to solver.tolerance."),
  })
    .prefault({})
    .describe("Newton's method."),
  connections: keys({
    cells: arrayOf<Int32Array>().describe("An Int32Array with two cells for each connection."),
    transmissibilities: arrayOf<Float64Array>().describe("A Float64Array with one for each, in m³."),
  })
    .optional()
    .describe(
      "Through the API: pairs of cells, from 0, that exchange fluid instead of those that share a face.",
    ),
};

export const multiphaseMethod = {
  type: z
    .enum(["tpfa", "ntpfa"])
    .default("tpfa")
    .describe("Two-point fluxes, or nonlinear ones for full tensors and skewed cells."),
};

export type MultiphaseOptions = z.output<z.ZodObject<typeof multiphaseOptions>>;
export type MultiphaseMethod = z.output<z.ZodObject<typeof multiphaseMethod>>;
export type FluidsEntry = z.output<typeof fluidsSchema>;
export type PhaseEntry = z.output<typeof oilSchema>;
export type CurveEntry = z.output<typeof curveSchema>;
export type EquilibriumEntry = z.output<typeof equilibriumSchema>;

/** What a well or an entry of its schedule may have beside the keys of every well. */
export const wellControls = {
  injects: z.enum(PHASES).optional().describe("Makes it an injector of this phase; else it produces."),
  oilRate: scalar.optional().describe("A limit at the surface, negative out of the ground."),
  waterRate: scalar.optional().describe("The same for water."),
  gasRate: scalar.optional().describe("The same for gas, free and dissolved."),
  liquidRate: scalar.optional().describe("The same for oil and water together."),
  reservoirRate: scalar.optional().describe("The same for all phases, at the reservoir's mean pressure."),
  crossFlow: z.boolean().optional().describe("Whether a connection may flow backwards. Default: true."),
  efficiency: z.number().gt(0).max(1).optional().describe("The part of the time that it works. Default: 1."),
};

export const fraction = inRange("from 0 to 1", (value) => value >= 0 && value <= 1);

const plain = (description: string, fallback?: number, check = notNegative): Property => ({
  description,
  shape: "scalar",
  units: ["1"],
  default: fallback,
  check,
});

const perPhase = (suffix: string, property: (phase: Phase) => Property): Record<string, Property> =>
  Object.fromEntries(PHASES.map((phase) => [phase + suffix, property(phase)]));

export const multiphaseMaterials: Record<string, Property> = {
  porosity: plain("At referencePressure. A cell with none takes no part in the flow.", undefined, fraction),
  permeability: {
    description: "A scalar, a diagonal or a symmetric matrix.",
    shape: "tensor",
    units: ["m^2"],
    check: positiveSemidefinite,
  },
  rockCompressibility: {
    description: "The pore volume's relative rise with pressure.",
    shape: "scalar",
    units: ["1/Pa"],
    default: 0,
    check: notNegative,
  },
  referencePressure: {
    description: "At which the porosity holds; the initial pressure if left out.",
    shape: "scalar",
    units: ["Pa"],
  },
  netToGross: plain("A factor on the pore volume and on the horizontal permeability.", 1),
  poreVolumeMultiplier: plain("A factor on the pore volume alone.", 1),
  fluidRegion: plain("Which of the list of fluids the cell has, from 1.", 1),
  curveRegion: plain("Which of the list of curves the cell has, from 1.", 1),
  equilibriumRegion: plain("Which of the list under equilibrium the cell starts from, from 1.", 1),
  ...perPhase("Source", (phase) => ({
    description: `The surface volume of ${phase} supplied to a unit of volume in a unit of time.`,
    shape: "scalar",
    units: ["1/s"],
    default: 0,
  })),
};

export const multiphaseInitial = {
  pressure: {
    description: "Of the oil, or of the gas where there is no oil.",
    shape: "scalar",
    units: ["Pa"],
  },
  waterSaturation: plain("By default the lowest of the water's curve.", undefined, fraction),
  gasSaturation: plain("Of the free gas; by default there is none.", undefined, fraction),
  dissolvedGas: plain("Over the oil, both as surface volumes; by default all that it can hold."),
} satisfies Record<string, Property>;

export const multiphaseBoundaries: Record<string, Property> = {
  pressure: {
    description: "Of the fluid outside, whose saturations are by default those that the cell starts with.",
    shape: "scalar",
    units: ["Pa"],
  },
  waterSaturation: { ...plain("Of the fluid outside.", undefined, fraction), needs: "pressure" },
  gasSaturation: { ...plain("Of the fluid outside.", undefined, fraction), needs: "pressure" },
  ...perPhase("Inflow", (phase) => ({
    description: `The surface volume of ${phase} into the domain through a unit of area in a unit of time.`,
    shape: "scalar",
    units: ["m/s"],
  })),
  transmissibilityMultiplier: plain(
    "A factor on the flow through these faces, inner ones too. 0 seals them.",
  ),
};
