/**
 * Any number of coupled scalar equations. Equation i sums, over the unknowns j,
 * capacity·∂uⱼ/∂t − div(diffusivity ∇uⱼ − drift·uⱼ) + velocity·∇uⱼ + reaction·uⱼ, and equals its source.
 */
import * as z from "zod";
import type { F64 } from "../runtime/arena.js";
import { badInput, type KeyPath } from "../runtime/errors.js";
import { AS_LIMIT } from "../runtime/schema.js";
import { unknownName } from "../runtime/wording.js";
import { Coefficient } from "../spaces/coefficient.js";
import { loadTerm } from "../spaces/load.js";
import { recoverAtNodes } from "../spaces/recovery.js";
import { constantLayer } from "../spaces/source.js";
import { joinGauges, zeroMeanGauge } from "./floating-parts.js";
import { flux, isPresent, lumpingOptions, operatorTerms } from "./operator.js";
import { definePhysics, type Entries, type FaceCondition, type Property, type Setting } from "./physics.js";
import { warnOfOscillations } from "./transport.js";

const MOST_UNKNOWNS = 16;

const gradientOf = (name: string): string => `${name}Gradient`;

const term = (shape: Property["shape"], description: string): Property => ({
  description,
  shape,
  default: 0,
});
const condition = (description: string, more = {}): Property => ({ description, shape: "scalar", ...more });

/** The coefficients with which one unknown enters one equation. */
interface Coupling extends Record<
  "diffusivity" | "drift" | "velocity" | "reaction" | "capacity",
  Coefficient
> {
  readonly entry: readonly [row: number, column: number];
  readonly transfers: FaceCondition[];
}

/** Keys that belong to an equation as a whole. */
const OF_THE_EQUATION = ["value", "inflow"];

/** The equation and the unknown that an entry of `materials` or `boundaries` is about. */
function placeOf(
  unknowns: readonly string[],
  entry: Readonly<Record<string, unknown>>,
  path: KeyPath,
): [number, number] {
  const indexOf = (key: string, fallback: number): number => {
    const index = entry[key] === undefined ? fallback : unknowns.indexOf(entry[key] as string);
    if (index >= 0) return index;
    const problem =
      entry[key] === undefined
        ? `say which equation this is for: ${unknowns.join(", ")}.`
        : unknownName("name", String(entry[key]), unknowns);
    throw badInput(problem, [...path, key]);
  };
  const row = indexOf("equation", unknowns.length === 1 ? 0 : -1);
  const column = indexOf("unknown", row);
  const misplaced = OF_THE_EQUATION.find(
    (key) => entry[key] !== undefined && row !== column && entry.transfer === undefined,
  );
  if (misplaced)
    throw badInput(`${misplaced} belongs to an equation alone. Leave this key out.`, [...path, "unknown"]);
  return [row, column];
}

function couplingsOf({ options: { unknowns }, where }: Setting<{ unknowns: string[] }, unknown>): Coupling[] {
  return unknowns.flatMap((_, row) =>
    unknowns.map((_, column) => {
      const { material, faceConditions } = where(
        (entry, path) => placeOf(unknowns, entry, path).join() === [row, column].join(),
      );
      const [diffusivity, drift, velocity, reaction, capacity] = [
        "diffusivity",
        "drift",
        "velocity",
        "reaction",
        "capacity",
      ].map(material);
      return {
        entry: [row, column] as const,
        diffusivity,
        drift,
        velocity,
        reaction,
        capacity,
        transfers: faceConditions("transfer"),
      };
    }),
  );
}

function componentOf(target: F64, field: F64, size: number, component: number): F64 {
  const [to, from] = [target.view, field.view];
  for (let node = 0; node < to.length; node++) to[node] = from[node * size + component];
  return target;
}

export const system = definePhysics({
  name: "system",
  description: "Coupled linear second-order equations of your own.",
  options: {
    unknowns: z
      .array(
        z
          .string()
          .regex(/^\p{L}[\p{L}\d_]*$/u, "a name is made of letters, digits and _, and begins with a letter."),
      )
      .min(1)
      .max(MOST_UNKNOWNS, AS_LIMIT)
      .default(["u"])
      .describe("The names of the scalar unknowns. Each has an equation of the same name."),
  },
  methodOptions: lumpingOptions,
  selectors: {
    equation: z
      .string()
      .optional()
      .describe("The equation that this entry is part of; needed if there are several."),
    unknown: z
      .string()
      .optional()
      .describe("The unknown that its terms act on; the equation's own if left out."),
  },
  materials: {
    diffusivity: term("tensor", "A in −div(A ∇u): a scalar, a diagonal or any matrix."),
    drift: term("vector", "b in div(b u)."),
    velocity: term("vector", "c in c·∇u."),
    reaction: term("scalar", "a in a·u."),
    capacity: term("scalar", "m in m·∂u/∂t. Used with time only."),
    source: { ...term("scalar", "The equation's right-hand side."), isLoad: true },
  },
  boundaries: {
    value: condition("The value of the equation's own unknown."),
    inflow: condition("g in Σ (A∇u − b u)·n + transfer·(u − ambient) = g, summed over the unknowns.", {
      isLoad: true,
    }),
    transfer: condition("The Robin coefficient of one unknown in that condition."),
    ambient: condition("The outside value of that unknown; 0 if left out.", {
      needs: "transfer",
      isLoad: true,
    }),
  },
  pointLoad: { key: "source", ...condition("A rate of supply to the equation at the point.") },
  takesAnyDimension: true,
  fields({ unknowns }) {
    const names = [...unknowns, ...unknowns.map(gradientOf)];
    const repeated = names.find((name, index) => names.indexOf(name) < index);
    if (repeated) throw badInput(`two fields would be named ${repeated}. Choose another name.`, ["unknowns"]);
    return names.map((name, index) =>
      index < unknowns.length ? { name, shape: "scalar", isUnknown: true } : { name, shape: "vector" },
    );
  },

  define(setting) {
    const {
      space,
      transient,
      method,
      options: { unknowns },
    } = setting;
    const { blocks } = space;
    const size = unknowns.length;
    const couplings = couplingsOf(setting);
    const equations = unknowns.map((_, row): Entries =>
      setting.where((entry, path) => placeOf(unknowns, entry, path)[0] === row),
    );
    const hasTerms = ({ diffusivity, drift, velocity, reaction, capacity }: Coupling): boolean =>
      [diffusivity, drift, velocity, reaction].some(isPresent) || (transient && isPresent(capacity));
    unknowns.forEach((name, index) => {
      const [inRow, inColumn] = [0, 1].map((side) =>
        couplings.some((coupling) => coupling.entry[side] === index && hasTerms(coupling)),
      );
      if (!inRow || !inColumn)
        throw badInput(
          `${inRow ? "no equation has a term in" : "no entry gives a term to the equation"} ${name}. Add one, such as a diffusivity.`,
          ["materials"],
        );
    });

    const gaugeOf = (component: number): Parameters<typeof zeroMeanGauge>[2] => {
      const [inRow, inColumn] = [0, 1].map((side) =>
        couplings.filter(({ entry }) => entry[side] === component),
      );
      const rates = ({ reaction, capacity }: Coupling): Coefficient[] =>
        transient ? [reaction, capacity] : [reaction];
      return {
        name: unknowns[component],
        size,
        component,
        anchors: inColumn.flatMap((coupling) => [
          ...rates(coupling).map((rate) => loadTerm(blocks, rate, { size: 1 })),
          ...coupling.transfers.map((transfer) => loadTerm(transfer.blocks, transfer.value, { size: 1 })),
        ]),
        heldOtherwise: inColumn.some(({ drift }) => isPresent(drift)),
        conserved: inRow.every(
          (coupling) =>
            !isPresent(coupling.velocity) &&
            (coupling.entry[1] === component ||
              (!rates(coupling).some(isPresent) && coupling.transfers.length === 0)),
        ),
      };
    };

    return {
      size,
      stiffness: couplings.flatMap(({ entry, transfers, capacity: _capacity, ...operator }) => [
        ...operatorTerms(space, blocks, operator, { entry, lumped: method.reaction === "lumped" }),
        ...transfers.flatMap((transfer) =>
          operatorTerms(space, transfer.blocks, { reaction: transfer.value }, { entry }),
        ),
      ]),
      mass: transient
        ? couplings.flatMap(({ entry, capacity }) =>
            operatorTerms(space, blocks, { reaction: capacity }, { entry, lumped: method.mass === "lumped" }),
          )
        : [],
      loads: equations.flatMap(({ material, faceConditions, pointLoads }, component) => [
        { term: loadTerm(blocks, material("source"), { size, component }) },
        ...pointLoads({ size, component }),
        ...faceConditions("inflow").map(({ group, blocks, value }) => ({
          group,
          term: loadTerm(blocks, value, { size, component }),
        })),
        ...faceConditions("ambient").map(({ group, blocks, value, beside }) => ({
          group,
          term: loadTerm(blocks, value, { size, component, factor: beside("transfer") }),
        })),
      ]),
      exchanges: couplings.flatMap(({ entry: [row, column], transfers }) =>
        transfers.map(({ group, blocks, value }) => ({
          group,
          equation: row,
          term: loadTerm(blocks, value, { size, component: column }),
        })),
      ),
      prescriptions: equations.flatMap(({ prescriptions }, component) =>
        prescriptions("value").map((given) => ({ ...given, components: [component] })),
      ),
      modes: {
        count: size,
        write(_position, values, offset) {
          for (let i = 0; i < size; i++) values[offset + i * size + i] = 1;
        },
      },
      async checkPosed(fixed, moment) {
        const gauges = [];
        for (const component of unknowns.keys())
          gauges.push(await zeroMeanGauge(space, fixed, gaugeOf(component), moment));
        for (const { entry, diffusivity, velocity, reaction } of couplings) {
          if (entry[0] !== entry[1] || !isPresent(diffusivity)) continue;
          // Its own reaction may be balanced by another unknown's, so only advection is watched.
          await warnOfOscillations(
            space,
            { diffusivity, velocity },
            reaction,
            { advection: false, reaction: true },
            moment,
            { name: unknowns[entry[0]], remedy: "Raise its diffusivity" },
          );
        }
        return joinGauges(gauges);
      },
      async fields(arena, solution, moment) {
        const values: Record<string, F64> = {};
        const minusOne = new Coefficient([constantLayer(-1)]);
        let integrals!: F64;
        for (const [component, name] of unknowns.entries()) {
          values[name] = componentOf(arena.f64(space.nodeCount), solution, size, component);
          ({ values: values[gradientOf(name)], integrals } = await recoverAtNodes(
            arena,
            space,
            flux(space, minusOne, solution, size, component),
            moment,
          ));
        }
        return { values, integrals };
      },
      describeGroup(reaction, load) {
        const inflows = reaction.map((value, component) => value + load[component]);
        return { inflow: size === 1 ? inflows[0] : inflows };
      },
    };
  },
});
