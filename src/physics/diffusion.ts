/** capacity·∂u/∂t − div(diffusivity ∇u) + velocity·∇u + reaction·u = source */
import * as z from "zod";
import { HIGHEST_ORDER } from "../mesh/kinds.js";
import { loadTerm } from "../spaces/load.js";
import { recoverAtNodes } from "../spaces/recovery.js";
import { isNeverNegative, notNegative, positiveDefinite } from "./checks.js";
import { zeroMeanGauge } from "./floating-parts.js";
import { flux, lumpingOptions, operatorTerms } from "./operator.js";
import { definePhysics } from "./physics.js";
import { stabiliser, STABILIZATIONS, warnOfOscillations } from "./transport.js";
import { hasJumps, jumpDiffusivity } from "./velocity-jumps.js";

/** u may be a temperature, a concentration, a head, a pressure or a voltage. Each reading has its units. */
const READINGS = [
  { u: "K", amount: "J" },
  { u: "1", amount: "m^3" },
  { u: "K", amount: "K m^3" },
  { u: "kg/m^3", amount: "kg" },
  { u: "mol/m^3", amount: "mol" },
  { u: "m", amount: "m^3" },
  { u: "Pa", amount: "m^3" },
  { u: "Pa", amount: "Pa m^3" },
  { u: "V", amount: "A s" },
];

/** The units of amount/per, or with `perValue` of amount/(per·u), in every reading; `named` ones come first. */
function unitsOf(named: string[], per: string, perValue: boolean): string[] {
  return [...named, ...READINGS.map(({ u, amount }) => `(${amount})/(${per}${perValue ? ` (${u})` : ""})`)];
}

const VALUE_UNITS = [...new Set(READINGS.map(({ u }) => u))];
const FLUX_UNITS = unitsOf(["W/m^2"], "m^2 s", false);

export const diffusion = definePhysics({
  name: "diffusion",
  spansRanks: true,
  description: "Heat conduction, diffusion and potential flow, with advection and reaction.",
  options: {},
  methodOptions: {
    stabilization: z
      .enum(STABILIZATIONS)
      .default("none")
      .describe("Against oscillations where advection dominates. Only supg keeps the order of accuracy."),
    ...lumpingOptions,
  },
  materials: {
    diffusivity: {
      description: "Conductivity or diffusion coefficient: a scalar, a diagonal or a symmetric matrix.",
      shape: "tensor",
      units: unitsOf(["W/(m K)", "m^2/s", "m/s"], "m s", true),
      default: 1,
      check: positiveDefinite,
    },
    capacity: {
      description: "What a unit of volume stores for a unit of u. Used with time only.",
      shape: "scalar",
      units: unitsOf(["J/(m^3 K)", "1", "1/m"], "m^3", true),
      default: 1,
      check: notNegative,
    },
    velocity: {
      description: "The velocity that carries u, times the carrier's capacity.",
      shape: "vector",
      units: unitsOf(["m/s", "W/(m^2 K)"], "m^2 s", true),
      default: 0,
    },
    reaction: {
      description: "The rate of loss for a unit of u.",
      shape: "scalar",
      units: unitsOf(["1/s", "W/(m^3 K)"], "m^3 s", true),
      default: 0,
    },
    source: {
      description: "The rate of supply to a unit of volume.",
      isLoad: true,
      shape: "scalar",
      units: unitsOf(["W/m^3", "1/s"], "m^3 s", false),
      default: 0,
    },
  },
  boundaries: {
    value: { description: "The value of u.", shape: "scalar", units: VALUE_UNITS },
    inflow: {
      description: "The rate into the domain through a unit of area.",
      isLoad: true,
      shape: "scalar",
      units: FLUX_UNITS,
    },
    transfer: {
      description: "The inflow is transfer × (ambient − u).",
      shape: "scalar",
      units: unitsOf(["W/(m^2 K)", "m/s"], "m^2 s", true),
      check: notNegative,
    },
    ambient: {
      description: "The value outside, for transfer; 0 if left out.",
      shape: "scalar",
      units: VALUE_UNITS,
      needs: "transfer",
      isLoad: true,
    },
  },
  pointLoad: { key: "source", description: "A rate of supply at the point.", shape: "scalar" },
  takesAnyDimension: true,
  virtual: { highestOrder: (dim) => (dim === 2 ? HIGHEST_ORDER : 1), projector: "boundaryMean" },
  fields: [
    { name: "u", shape: "scalar", units: VALUE_UNITS, isUnknown: true },
    { name: "flux", shape: "vector", units: FLUX_UNITS },
  ],

  define({ space, method, transient, material, prescriptions, faceConditions, pointLoads }) {
    const { blocks } = space;
    const [diffusivity, velocity, reaction, capacity] = [
      "diffusivity",
      "velocity",
      "reaction",
      "capacity",
    ].map(material);
    const transfers = faceConditions("transfer");
    const scalar = { size: 1 };
    const exchanges = transfers.map(({ group, blocks, value }) => ({
      group,
      equation: 0,
      term: loadTerm(blocks, value, scalar),
    }));
    // Each of these, where it is not zero, gives u a level.
    const rates = [reaction, ...(transient ? [capacity] : [])].map((rate) => loadTerm(blocks, rate, scalar));
    const anchors = [...rates, ...exchanges.map(({ term }) => term)];

    const stabilising = stabiliser(method.stabilization, { diffusivity, velocity });
    // SUPG weighs the whole residual, so the capacity and the source see its test functions too.
    const wind = stabilising?.kind === "supg" ? stabilising : undefined;
    const dampsJumps = stabilising && stabilising.kind !== "upwind" && hasJumps(space, velocity);
    const [lumpsReaction, lumpsMass] = [method.reaction === "lumped", method.mass === "lumped"];

    return {
      size: 1,
      symmetric: velocity.isZero,
      definite: velocity.isZero && isNeverNegative(reaction) ? true : undefined,
      stiffness: [
        ...operatorTerms(
          space,
          blocks,
          { diffusivity, velocity, reaction },
          { stabiliser: stabilising, lumped: lumpsReaction },
        ),
        ...(dampsJumps
          ? operatorTerms(space, blocks, { diffusivity: jumpDiffusivity(space, velocity) })
          : []),
        ...transfers.flatMap((transfer) =>
          operatorTerms(space, transfer.blocks, { reaction: transfer.value }),
        ),
      ],
      mass: transient
        ? operatorTerms(space, blocks, { reaction: capacity }, { stabiliser: wind, lumped: lumpsMass })
        : [],
      loads: [
        { term: loadTerm(blocks, material("source"), { ...scalar, wind }) },
        ...pointLoads(scalar),
        ...faceConditions("inflow").map(({ group, blocks, value }) => ({
          group,
          term: loadTerm(blocks, value, scalar),
        })),
        ...faceConditions("ambient").map(({ group, blocks, value, beside }) => ({
          group,
          term: loadTerm(blocks, value, { ...scalar, factor: beside("transfer") }),
        })),
      ],
      exchanges,
      prescriptions: prescriptions("value"),
      modes: { count: 1, write: (_position, values, offset) => (values[offset] = 1) },
      async checkPosed(fixed, moment) {
        const gauge = await zeroMeanGauge(
          space,
          fixed,
          { name: "u", size: 1, component: 0, anchors, conserved: velocity.isZero },
          moment,
        );
        await warnOfOscillations(
          space,
          { diffusivity, velocity },
          reaction,
          { advection: Boolean(stabilising), reaction: lumpsReaction },
          moment,
        );
        return gauge;
      },
      async fields(arena, u, moment) {
        const { values, integrals } = await recoverAtNodes(arena, space, flux(space, diffusivity, u), moment);
        return { values: { u, flux: values }, integrals };
      },
      derived: (u) => ({ flux: flux(space, diffusivity, u) }),
      describeGroup: ([reaction], [load]) => ({ inflow: reaction + load }),
    };
  },
});
