/** Quantities such as `210 GPa`, converted to SI. Angles are held in degrees. */
import { badInput } from "../runtime/errors.js";
import { nearest } from "../runtime/wording.js";

/** Exponents of mass, length, time, temperature, amount, current and angle. */
export type Dimension = readonly number[];

export interface Quantity {
  readonly value: number;
  readonly dimension: Dimension;
}

const BASE_UNITS = ["kg", "m", "s", "K", "mol", "A", "deg"];
const NO_DIMENSION: Dimension = BASE_UNITS.map(() => 0);

/** Each unit in terms of earlier ones. */
const DEFINITIONS: [names: string, value: number, unit: string][] = [
  ["g", 1e-3, "kg"],
  ["t tonne", 1e3, "kg"],
  ["lb lbm", 0.45359237, "kg"],
  ["in inch", 0.0254, "m"],
  ["ft foot feet", 0.3048, "m"],
  ["mi mile", 1609.344, "m"],
  ["acre", 43560, "ft^2"],
  ["L l", 1e-3, "m^3"],
  ["bbl stb STB rb RB", 0.158987294928, "m^3"],
  ["scf SCF", 1, "ft^3"],
  ["Mscf MSCF", 1e3, "ft^3"],
  ["MMscf MMSCF", 1e6, "ft^3"],
  ["sm3 rm3", 1, "m^3"],
  ["sec second seconds", 1, "s"],
  ["min minute minutes", 60, "s"],
  ["h hr hour hours", 3600, "s"],
  ["d day days", 86400, "s"],
  ["week weeks", 7, "day"],
  ["yr year years", 365.25, "day"],
  ["month months", 1 / 12, "year"],
  ["Hz", 1, "1/s"],
  ["N", 1, "kg m/s^2"],
  ["lbf", 9.80665, "lb m/s^2"],
  ["Pa", 1, "N/m^2"],
  ["bar", 1e5, "Pa"],
  ["atm", 101325, "Pa"],
  ["psi psia", 1, "lbf/in^2"],
  ["ksi", 1e3, "psi"],
  ["J", 1, "N m"],
  ["cal", 4.184, "J"],
  ["Btu BTU", 1055.05585262, "J"],
  ["W", 1, "J/s"],
  ["V", 1, "W/A"],
  ["S", 1, "A/V"],
  ["P", 0.1, "Pa s"],
  ["cp", 1e-3, "Pa s"],
  // One centipoise flows at 1 cm/s through one darcy under 1 atm/cm.
  ["D darcy", 1e-7 / 101325, "m^2"],
  ["md", 1e-3, "D"],
  ["degC °C", 1, "K"],
  ["degF °F degR", 5 / 9, "K"],
  ["° degree degrees", 1, "deg"],
  ["rad", 180 / Math.PI, "deg"],
  ["%", 0.01, "1"],
];

/** Added before scaling, when a temperature scale is the whole unit. */
const ZERO_OFFSETS = new Map([
  ["degC", 273.15],
  ["°C", 273.15],
  ["degF", 459.67],
  ["°F", 459.67],
]);

const PREFIXES = new Map(
  Object.entries({
    p: 1e-12,
    n: 1e-9,
    u: 1e-6,
    µ: 1e-6,
    μ: 1e-6,
    m: 1e-3,
    c: 1e-2,
    d: 0.1,
    h: 100,
    k: 1e3,
    M: 1e6,
    G: 1e9,
    T: 1e12,
  }),
);
const TAKE_PREFIXES = new Set("m g s mol A L l N Pa bar J cal W V S P D Hz rad yr".split(" "));

const units = new Map<string, Quantity>(
  BASE_UNITS.map((name) => [
    name,
    { value: 1, dimension: BASE_UNITS.map((other) => Number(other === name)) },
  ]),
);

function unitNamed(name: string): Quantity | undefined {
  const prefix = PREFIXES.get(name[0]);
  if (units.has(name) || prefix === undefined || !TAKE_PREFIXES.has(name.slice(1))) return units.get(name);
  const { value, dimension } = units.get(name.slice(1))!;
  return { value: prefix * value, dimension };
}

function multiply(a: Quantity, b: Quantity, exponent: number): Quantity {
  let { value } = a;
  for (let i = 0; i < Math.abs(exponent); i++) value = exponent > 0 ? value * b.value : value / b.value;
  return { value, dimension: a.dimension.map((own, base) => own + exponent * b.dimension[base]) };
}

/** A name or a bracket, with an exponent as in `m^3`, `m3` or `s-1`; or an operator. */
const UNIT_TOKEN = /\s*(?:([*./(])|([sr]m3|[\p{L}°%]+|1|\))(?:\^?(-?\d)|\^\((-?\d)\))?)/uy;

/**
 * Reads a unit. Factors joined by a space bind tighter than `/`, so `W/m K` is `W/(m K)`.
 * Returns the first name that is no unit instead, or "" when the text has another form.
 */
function readUnit(text: string): Quantity | string {
  const plain = text.replace(/⁻/g, "-").replace(/¹/g, "1").replace(/²/g, "2").replace(/³/g, "3");
  const one: Quantity = { value: 1, dimension: NO_DIMENSION };
  const open = [{ product: one, sign: 1 }];
  let endsInOperator = true;
  for (UNIT_TOKEN.lastIndex = 0; UNIT_TOKEN.lastIndex < plain.length;) {
    const match = UNIT_TOKEN.exec(plain);
    if (!match) return "";
    const [, operator, name, exponent = match[4] ?? "1"] = match;
    if (operator === "(") open.push({ product: one, sign: 1 });
    else if (operator && endsInOperator && operator !== "/") return "";
    else if (operator === "/") open[open.length - 1].sign = -1;
    endsInOperator = Boolean(operator);
    if (operator) continue;
    if (name === ")" && open.length === 1) return "";
    const factor = name === ")" ? open.pop()!.product : name === "1" ? one : unitNamed(name);
    if (!factor) return name;
    const level = open[open.length - 1];
    level.product = multiply(level.product, factor, level.sign * Number(exponent));
  }
  return open.length === 1 && !endsInOperator ? open[0].product : "";
}

function unknownUnit(name: string): Error {
  const prefixed = [...TAKE_PREFIXES].flatMap((unit) =>
    ["k", "M", "G", "m", "c"].map((prefix) => prefix + unit),
  );
  const guess = nearest(name, [...units.keys(), ...prefixed]);
  return badInput(
    `unknown unit "${name}".${guess ? ` Did you mean "${guess}"?` : ""} The units are listed in docs/values.md.`,
  );
}

/** The size of a unit such as `mm` or `kg/m^3` in SI. */
export function parseUnit(text: string): Quantity {
  const unit = readUnit(text.trim());
  if (typeof unit === "string") throw unknownUnit(unit || text);
  return unit;
}

for (const [names, value, unit] of DEFINITIONS) {
  const size = parseUnit(unit);
  for (const name of names.split(" "))
    units.set(name, { value: value * size.value, dimension: size.dimension });
}

const NUMBER_THEN_UNIT =
  /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)(?![\d.])\s*((?:[\p{L}°%/]|1\/).*)$/u;

/**
 * Reads a number followed by a unit; returns undefined for anything else, such as an expression.
 * `isVariable` tells which names an expression could mean.
 */
export function parseQuantity(
  text: string,
  isVariable: (name: string) => boolean = () => false,
): Quantity | undefined {
  const match = NUMBER_THEN_UNIT.exec(text);
  if (!match) return undefined;
  const [, digits, unitText] = match;
  // `2/d` is a quotient if d is a parameter, and `2e5` is no quantity.
  const names = unitText.replace(/(?<=[\d.])e[+-]?\d+/gi, "").match(/[\p{L}_][\p{L}\d_]*/gu) ?? [];
  const isQuotient = unitText.startsWith("/") && (names.length === 0 || names.some(isVariable));
  if (isQuotient || /^[eE][+-]?\d/.test(unitText)) return undefined;
  const unit = readUnit(unitText);
  if (typeof unit === "string") {
    if (unit === "" || isVariable(unit)) return undefined;
    throw unknownUnit(unit);
  }
  return {
    value: (Number(digits) + (ZERO_OFFSETS.get(unitText) ?? 0)) * unit.value,
    dimension: unit.dimension,
  };
}

export function sameDimension(a: Dimension, b: Dimension): boolean {
  return a.every((exponent, base) => exponent === b[base]);
}

/**
 * Throws unless `quantity`, written as `text`, converts to one of `accepted`, such as `["Pa"]`.
 * The message leaves out those that begin with a bracket.
 */
export function requireUnits(quantity: Quantity, text: string, accepted: readonly string[]): void {
  if (accepted.some((unit) => sameDimension(parseUnit(unit).dimension, quantity.dimension))) return;
  const wanted =
    accepted.join() === "1"
      ? "a plain number"
      : `a unit such as ${accepted.filter((unit) => !unit.startsWith("(")).join(" or ")}`;
  throw badInput(`"${text}" has the wrong unit here: give ${wanted}.`);
}
