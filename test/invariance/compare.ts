/** Results in SI and in no order, so that those of two frames can be compared. */
import { cellCentroids } from "../../src/mesh/geometry.js";
import { surfacesOf } from "../../src/model/result.js";

/** The unit of each name in a result. All other numbers have none. */
function unitsOf({ m, s, Pa, K }, { physics, mesh: { dim }, fractures, cut }) {
  const [area, volume] = [m ** (dim - 1), m ** dim];
  // Darcy flow in a network passes through its apertures.
  const flow = (fractures && physics === "darcy" && !cut ? m * volume : volume) / s;
  const isScalar = physics === "diffusion" || physics === "system";
  const byUnit = [
    [1, "waterSaturation oilSaturation gasSaturation dissolvedGas porosity plasticStrain yielding present"],
    [m, "displacement slip opening"],
    [area, "area slippedArea openArea"],
    [volume, "volume stored initial inPlace supplied oilVolume waterVolume gasVolume"],
    [s, "time end"],
    [K, "u w"],
    [K / m, "uGradient wGradient"],
    [(K * m) / s, "flux"],
    [K * Math.sqrt(volume / s), "estimate"],
    [m / s, "velocity"],
    [(isScalar ? K : 1) * flow, "inflow throughflow rate rock boundary source"],
    [volume / s, "oilRate waterRate gasRate oilInflow waterInflow gasInflow"],
    [Pa, "pressure bottomHolePressure stress effectiveStress vonMises faultPressure"],
    [Pa, "normalTraction shearTraction distanceToFailure"],
    [Pa * area, "reaction load force"],
    [Pa * volume, "work moment"],
  ];
  return new Map(byUnit.flatMap(([unit, names]) => names.split(" ").map((name) => [name, unit])));
}

/** What tells of the solve and not of its answer, or is round-off, or means something in SI alone. */
const UNCOMPARED = new Set(
  `method solver seconds threads nonlinear coupling iterations nonlinearIterations given imbalance largestImbalance error
  radiatedEnergy momentMagnitude`.split(/\s+/),
);

/** The kind of the number at a path of the summary, and its value in SI. */
function measured(path, value, summary, frame, units) {
  const { m, along } = frame;
  const [first, , third] = path;
  const volume = m ** summary.mesh.dim;
  const name = path.findLast((key) => units.has(key)) ?? path.filter(isNaN).join(".");
  const inSi = value / (units.get(name) ?? 1);
  if (path.includes("integral")) return [name, inSi / summary.mesh.measure];
  if (path.includes("position")) return ["position", (value - along(Number(path.at(-1)), 0)) / m];
  if (path.includes("measure"))
    return [path.join("."), value / (first === "fractures" && summary.cut ? volume / m : volume)];
  if (first === "time" && name !== "end") return [path.join("."), value];
  if (first === "fluid" && summary.time) return ["volume", value / volume];
  if (first === "fractures" && third === "fractures") return ["rock", value / units.get("rock")];
  if (path.includes("hypocentre") && !summary.time) return ["share of the load", value];
  return [name, inSi];
}

function numbersIn(value, path = []) {
  if (typeof value === "number") return [[path, value]];
  const entries = typeof value === "object" ? Object.entries(value) : [];
  return entries.flatMap(([key, inner]) => (UNCOMPARED.has(key) ? [] : numbersIn(inner, [...path, key])));
}

/** The places of a result, in metres from the frame's origin, each with its values in SI. */
function placesOf(result, frame, location) {
  const { mesh, summary } = result;
  const units = unitsOf(frame, summary);
  const coordinates = location === "cell" ? cellCentroids(mesh) : mesh.points;
  const fields = result.fields.filter((field) => field.location === location);
  const { values } = result.frames.at(-1);
  const dim = mesh.spaceDim;
  return Array.from({ length: fields.length && coordinates.length / dim }, (_, i) => ({
    position: [...coordinates.subarray(dim * i, dim * (i + 1))].map(
      (x, axis) => (x - frame.along(axis, 0)) / frame.m,
    ),
    values: fields.flatMap(({ name, components }) =>
      [...values[name].subarray(components * i, components * (i + 1))].map((value) => [
        name,
        value / (units.get(name) ?? 1),
      ]),
    ),
  }));
}

export function neutralForm(result, frame) {
  const lists = {};
  const units = unitsOf(frame, result.summary);
  for (const [path, value] of numbersIn(result.summary)) {
    const [kind, inSi] = measured(path, value, result.summary, frame, units);
    (lists[kind] ??= []).push([path.join("."), inSi]);
  }
  for (const [line, { header, rows }] of Object.entries(result.lines)) {
    header.forEach((column, k) => {
      const name = column.split(".")[0];
      if (!result.fields.some((field) => field.name === name)) return;
      rows.forEach((row, i) =>
        (lists[name] ??= []).push([`${line}[${i}].${column}`, row[k] / (units.get(name) ?? 1)]),
      );
    });
  }
  const parts = [result, surfacesOf(result)].filter(Boolean);
  const places = parts.flatMap((part) =>
    ["point", "cell"].map((location) => placesOf(part, frame, location)),
  );
  // Numbers in a warning have units.
  const warnings = result.summary.warnings.map((text) => text.replace(/[-−]?\d[\d.,]*(e[-+]?\d+)?,?/g, "#"));
  return { lists, places, warnings };
}

/** In metres. The models are some tens of metres wide. */
const SAME_PLACE = 1e-4;

/** The largest difference, as a part of the largest value of its kind, and where it is. */
export function largestDifference(actual, expected) {
  const scales = {};
  const widen = (name, value) => (scales[name] = Math.max(scales[name] ?? 0, Math.abs(value) || 0));
  for (const [name, list] of Object.entries(expected.lists)) for (const [, value] of list) widen(name, value);
  for (const { values } of expected.places.flat()) for (const [name, value] of values) widen(name, value);
  const between = (name, a, b) => (Object.is(a + 0, b + 0) ? 0 : Math.abs(a - b) / (scales[name] || 1));

  let largest = { size: 0, where: "" };
  const note = (size, where) => {
    if (!(size <= largest.size)) largest = { size: Number.isNaN(size) ? Infinity : size, where: where() };
  };
  for (const [name, list] of Object.entries(expected.lists)) {
    const found = new Map(actual.lists[name]);
    for (const [path, value] of list)
      note(between(name, found.get(path), value), () => `${path}: ${found.get(path)} for ${value}`);
  }
  expected.places.forEach((places, part) => {
    for (const { position, values } of places) {
      // The two sides of a fault have their points in one place.
      const twins = actual.places[part].filter((other) =>
        other.position.every((x, axis) => Math.abs(x - position[axis]) < SAME_PLACE),
      );
      const gaps = twins.map((other) =>
        values.map(([name, value], k) => between(name, other.values[k][1], value)),
      );
      const best = gaps.toSorted((a, b) => Math.max(...a) - Math.max(...b))[0];
      if (best) best.forEach((gap, k) => note(gap, () => `${values[k][0]} at ${position}`));
      else note(Infinity, () => `nothing at ${position}`);
    }
  });
  return largest;
}
