/** The fluid that each cell starts with. */
import { badInput } from "../../runtime/errors.js";
import { formatNumber } from "../../runtime/wording.js";
import type { Setting } from "../physics.js";
import { atRest, equilibriumOf } from "./equilibrium.js";
import { multiphaseInitial, type MultiphaseOptions } from "./keys.js";
import { byRow, describeRow, overCells, regionsOf, type Rock } from "./rock.js";
import type { Condition, Laws } from "./state.js";
import { Reader } from "./tables.js";

/** By which saturations may pass 1 together through the rounding of their digits. */
export const ROUNDED_SATURATION = 1e-6;

type Key = keyof typeof multiphaseInitial;
type Given = Partial<Record<Key, Float64Array>>;

function givenConditions(
  rock: Rock,
  { phases, curves, curveRegions }: Laws,
  given: Given,
): (row: number) => Condition {
  const { pressure, waterSaturation, gasSaturation, dissolvedGas } = given;
  if (!pressure) throw badInput("a multiphase model needs a start. Give initial.pressure, or equilibrium.");
  const needs = [
    ["waterSaturation", phases.names.includes("water"), "water"],
    ["gasSaturation", phases.names.includes("gas"), "gas"],
    ["dissolvedGas", phases.isLive, "live oil"],
  ] as const;
  for (const [key, isThere, name] of needs)
    if (!isThere && given[key]?.some((value) => value > 0))
      throw badInput(`needs ${name} among the fluids.`, ["initial", key]);

  const hasOil = phases.names.includes("oil");
  return (row) => {
    const gas = gasSaturation?.[row] ?? 0;
    const lowest = curves[curveRegions[row]].water[0]?.[0] ?? 0;
    const water = waterSaturation?.[row] ?? (gasSaturation && !hasOil ? 1 - gas : lowest);
    const excess = water + gas - 1;
    if ((gasSaturation && !hasOil ? Math.abs(excess) : excess) > ROUNDED_SATURATION)
      throw badInput(
        `the saturations of water and gas add up to ${formatNumber(water + gas)} in ${describeRow(rock, row)}. They ${hasOil ? "may reach 1 at most" : "must make 1"}.`,
        ["initial", "gasSaturation"],
      );
    return {
      pressure: pressure[row],
      water,
      gas: Math.min(gas, 1 - water),
      dissolved: dissolvedGas?.[row] ?? Infinity,
    };
  };
}

export async function initialConditions(
  setting: Setting<MultiphaseOptions>,
  rock: Rock,
  laws: Laws,
): Promise<(row: number) => Condition> {
  const given: Given = {};
  for (const [key, property] of Object.entries(multiphaseInitial)) {
    const value = setting.option(["initial", key], property);
    if (value) given[key as Key] = byRow(rock, await overCells(rock.complex, value));
  }
  const { equilibrium } = setting.options;
  if (!equilibrium) return givenConditions(rock, laws, given);

  const [clash] = Object.keys(given);
  if (clash)
    throw badInput("does not go with equilibrium, which gives it. Leave one out.", ["initial", clash]);
  if (rock.gravity.every((part) => part === 0))
    throw badInput("needs gravity. Without it, give the start under initial.", ["equilibrium"]);
  const equilibria = new Reader(setting.scope, ["equilibrium"]).each(equilibrium, (entry, reader) =>
    equilibriumOf(entry, laws.phases, reader),
  );
  const regions = await regionsOf(rock, setting, "equilibriumRegion", "equilibrium", equilibria.length);
  return atRest(rock, laws, equilibria, regions);
}
