/** How a well is run in one period of its schedule. */
import { badInput } from "../../../runtime/errors.js";
import type { Period } from "../../wells/well.js";
import type { Phases } from "../fluids.js";
import type { Phase } from "../keys.js";

/** The keys that limit a rate, with the components that each counts. */
const COUNTED = {
  rate: ["oil", "water", "gas"],
  oilRate: ["oil"],
  waterRate: ["water"],
  gasRate: ["gas"],
  liquidRate: ["oil", "water"],
  reservoirRate: ["oil", "water", "gas"],
} satisfies Record<string, Phase[]>;

type RateKey = keyof typeof COUNTED;

/** What rules a well. One that is `stopped` would flow backwards at its pressure; its cells still feed each other. */
export const RULES = [
  "shut",
  "stopped",
  "bottomHolePressure",
  ...(Object.keys(COUNTED) as RateKey[]),
] as const;
export type Rule = (typeof RULES)[number];

export interface RateLimit {
  readonly key: RateKey;
  /** For each component, 1 if it counts. */
  readonly counted: readonly number[];
  /** In the well's own direction. */
  readonly most: number;
}

export interface Control {
  readonly period: Period;
  /** 1 into the ground, −1 out of it. */
  readonly direction: 1 | -1;
  /** The place of the phase that an injector is fed. */
  readonly injected?: number;
  readonly limits: readonly RateLimit[];
  readonly crossFlow: boolean;
  readonly efficiency: number;
}

export function controlOf(period: Period, { names }: Phases, dim: number): Control {
  const { entry, path } = period;
  const injects = entry.injects as Phase | undefined;
  if (injects && !names.includes(injects))
    throw badInput(`there is no ${injects} among the fluids.`, [...path, "injects"]);
  const direction = injects ? 1 : -1;

  const limits: RateLimit[] = [];
  for (const [key, phases] of Object.entries(COUNTED) as [RateKey, Phase[]][]) {
    const rate = period.number(key, dim === 2 ? ["m^3/s", "m^2/s"] : ["m^3/s"]);
    if (rate === undefined) continue;
    const fail = (problem: string): Error => badInput(problem, [...path, key]);
    if (rate * direction < 0)
      throw fail(
        injects
          ? "must not be negative in a well that injects: rates count into the ground."
          : "is positive, which means into the ground. Name the phase with injects, or make it negative.",
      );
    const counted = names.map((name) => Number(phases.includes(name)));
    if (injects && !phases.includes(injects))
      throw fail(`does not limit a well that injects ${injects}. Use rate.`);
    if (!counted.includes(1)) throw fail(`there is no ${phases.join(" or ")} among the fluids.`);
    limits.push({ key, counted, most: Math.abs(rate) });
  }
  if (!period.shut && limits.length === 0 && period.bottomHolePressure === undefined)
    throw badInput("gives no control. Add a rate, a bottomHolePressure or shut: true.", path);
  return {
    period,
    direction,
    injected: injects && names.indexOf(injects),
    limits,
    crossFlow: entry.crossFlow !== false,
    efficiency: (entry.efficiency as number | undefined) ?? 1,
  };
}
